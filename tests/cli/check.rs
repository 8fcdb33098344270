use super::{cfg, found};
use crate::common::{Folder, repository};

const NOT_LALR: &str = "P -> p X m | p Y n | q Y m | q X n\nX -> z\nY -> z";

#[test]
fn the_shipped_grammars_and_their_corpus_pass_with_every_rule_used() {
    let run = Folder::new()
        .run(&["check", &repository("grammars"), "--corpus", &repository("corpus"), "--json"])
        .exits(0);
    assert!(run.json_lines().len() >= 15);
    for grammar in run.json_lines() {
        assert!(
            grammar["valid"].as_u64() > Some(0) && grammar["invalid"].as_u64() > Some(0),
            "{grammar}"
        );
        assert_eq!(grammar["rules"]["used"], grammar["rules"]["all"], "{grammar}");
    }
}

#[test]
fn lost_sentences_fail_only_when_denied_and_are_then_saved_and_replayed() {
    let folder = Folder::with("g.cfg", NOT_LALR);
    folder
        .run(&["check", "g.cfg"])
        .exits(0)
        .prints("lost: LALR(1) rejects  p z n")
        .prints("accepted by LR(1), LL(1) transformed, Earley");
    assert!(!folder.path().join("corpus").exists());
    folder
        .run(&["check", "g.cfg", "--parser", "lr1", "--deny", "lost", "--deny", "conflicts"])
        .exits(0);
    let first = folder
        .run(&["check", "g.cfg", "--parser", "lalr", "--deny", "lost", "--json"])
        .exits(1)
        .json();
    let file = first["findings"][0]["file"].as_str().unwrap();
    assert_eq!((file.starts_with("corpus/g/accept/"), folder.read(file).as_str()), (true, "p z n"));
    let replayed = folder
        .run(&["check", "g.cfg", "--parser", "lalr", "--deny", "lost", "--cases", "0", "--json"])
        .exits(1);
    assert_eq!(found(&replayed, "lost"), ["p z n", "q z m"]);
    assert_eq!(
        first["findings"][0]["command"],
        "sentential parse g.cfg --parser lalr --trace --input 'p z n'"
    );
    folder
        .run(&["parse", "g.cfg", "--parser", "lalr", "--trace", "--input", "p z n"])
        .exits(1)
        .notes("loses it");
}

#[test]
fn denied_conflicts_come_with_a_sentence() {
    let run = cfg(
        "S -> i S | i S e S | x",
        "check",
        &["--parser", "lalr", "--deny", "conflicts", "--json"],
    )
    .exits(1);
    assert_eq!(
        (found(&run, "conflicts"), found(&run, "lost")),
        (vec!["i x e x".to_owned()], vec![])
    );
}

#[test]
fn nonassoc_is_told_apart() {
    let run = cfg(
        "%nonassoc <\nE -> E < E | n",
        "check",
        &["--parser", "lalr", "--deny", "lost", "--json"],
    )
    .exits(0)
    .json();
    assert_eq!(
        (
            run["intended"][0]["sentence"]["text"].as_str(),
            run["findings"].as_array().unwrap().len()
        ),
        (Some("n < n < n"), 0)
    );
}

#[test]
fn peoples_own_files_are_held_against_the_grammar() {
    let folder = Folder::with("g.cfg", "S -> a S | b");
    folder.write("corpus/g/accept/mine.txt", "a a b\n");
    folder.write("corpus/g/reject/mine.txt", "a ?");
    folder.run(&["check", "g.cfg"]).exits(0).prints("2 from the corpus");
    folder.write("corpus/g/accept/wrong.txt", "b b");
    folder.write("corpus/g/reject/wrong.tokens", "a b");
    assert_eq!(
        found(&folder.run(&["check", "g.cfg", "--json"]).exits(1), "disagreement"),
        ["b b", "a b"]
    );
}

#[test]
fn checking_nothing_never_passes() {
    cfg("S -> a", "check", &["--cases", "0"]).exits(2).notes("nothing was checked");
    Folder::with("notes.txt", "Some prose.")
        .run(&["check", "."])
        .exits(2)
        .notes("holds no grammar");
    cfg(NOT_LALR, "check", &["--parser", "lr1", "--max-states", "5"])
        .exits(2)
        .notes("LR(1) is skipped");
    let folder = Folder::with("good.cfg", "S -> a");
    folder.write("bad.cfg", "S -> 'a");
    folder.run(&["check", "."]).exits(2).prints("1 ok, 0 with findings, 1 not checked");
}

#[test]
fn shards_add_up_to_the_whole() {
    let counts = |args: &[&str]| {
        let run = cfg(NOT_LALR, "check", &[&["--cases", "1000", "--json"], args].concat()).json();
        [run["valid"].as_u64().unwrap(), run["invalid"].as_u64().unwrap()]
    };
    let (whole, parts) =
        (counts(&[]), ["1/3", "2/3", "3/3"].map(|shard| counts(&["--shard", shard])));
    assert_eq!(whole, [0, 1].map(|at| parts.iter().map(|part| part[at]).sum::<u64>()));
    assert_eq!(whole[0] + whole[1], 1000);
    cfg(NOT_LALR, "check", &["--shard", "0/3"]).exits(2);
}

#[test]
fn the_compacted_and_the_transformed_parser_join_in() {
    let run =
        Folder::new().run(&["check", &repository("grammars/expressions.cfg"), "--json"]).json();
    let kinds: Vec<_> = run["parsers"]
        .as_array()
        .unwrap()
        .iter()
        .map(|parser| parser["kind"].as_str().unwrap())
        .collect();
    assert_eq!(kinds, ["ll1", "lr0", "slr", "lalr", "lr1", "slr-compact", "ll1-transformed"]);
}
