//! `%prefer`, `%avoid` and `%weight`.

use crate::common::{Folder, Run};

const LISTS: &str = r#"
list -> item | list , item
item -> name | num | str | ( list ) | tag
tag -> @ name | @ name . tag
%token name /[a-z]+/
%token num /[0-9]+/
%token str /"[^"]*"/
"#;
const ANTLR: &str =
    "grammar G; s: ID+ EOF; ID: [a-z]+; WS: ' ' -> skip; NOTE: '#' ~[#]* '#' -> skip;";
const ABNF: &str = "list = word *(\",\" word)\nword = 1*ALPHA / note\nnote = \"#\" *DIGIT\n";

/// Runs a command on a grammar with a lexicon that holds only some steering lines.
fn steered(name: &str, grammar: &str, lines: &str, args: &[&str]) -> Run {
    let folder = Folder::with(name, grammar);
    folder.write("steer.lex", lines);
    folder.run(&[&[args[0], name, "--lexicon", "steer.lex"], &args[1..]].concat())
}

fn texts(name: &str, grammar: &str, lines: &str, args: &[&str]) -> Vec<String> {
    let args = [&["generate", "--json", "-n", "400"], args].concat();
    let run = steered(name, grammar, lines, &args).exits(0);
    run.json_lines().iter().map(|line| line["text"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn what_is_avoided_is_in_no_text_valid_or_not() {
    for (name, grammar, line, gone) in [
        ("g.cfg", LISTS, r"%avoid /\x00/", "\0"),
        ("g.cfg", LISTS, "%avoid /a[a-e]|,/", ","),
        ("g.cfg", LISTS, "%avoid /[0-9]0/", "90"),
        ("g.cfg", LISTS, "%avoid '('\n%avoid str", "( "),
        ("G.g4", ANTLR, "%avoid NOTE", "##"),
        ("g.abnf", ABNF, "%avoid /#/", "#"),
    ] {
        let holds =
            |lines, args| texts(name, grammar, lines, args).iter().any(|t| t.contains(gone));
        assert!(holds("%avoid /~~~~/", &[]), "{line}");
        assert!(!holds(line, &[]) && !holds(line, &["--invalid"]), "{line}");
    }
    let sentences = texts("g.cfg", LISTS, "%avoid tag\n%avoid str", &["--strategy", "plain"]);
    assert!(sentences.iter().all(|text| !text.contains('@')));
}

#[test]
fn a_preferred_pattern_spells_its_token_or_rule() {
    let words = |texts: Vec<String>| {
        let words = texts.iter().flat_map(|text| text.split(|c: char| !c.is_ascii_alphabetic()));
        let words: std::collections::BTreeSet<_> = words.filter(|word| !word.is_empty()).collect();
        Vec::from_iter(words).join(" ")
    };
    assert_eq!(words(texts("g.cfg", LISTS, "%prefer name /x|y|zz/\n%avoid str", &[])), "x y zz");
    assert_eq!(words(texts("g.abnf", ABNF, "%prefer word /foo|bar/", &[])), "bar foo");
    let tags = texts("g.cfg", LISTS, "%prefer tag /@q\\.@r/\n%avoid str", &[]).concat();
    assert!(tags.contains('@') && !tags.replace("@q.@r", "").contains('@'));
}

#[test]
fn a_weight_multiplies_the_chance_of_the_alternatives_that_hold_its_symbol() {
    for strategy in ["plain", "mixed"] {
        for (line, share) in
            [("%weight a 1", 160..240), ("%weight a 9", 330..390), ("%weight b 0.1", 330..390)]
        {
            let drawn = texts("g.cfg", "S -> a | B\nB -> b", line, &["--strategy", strategy]);
            let count = drawn.iter().filter(|text| *text == "a").count();
            let share = if strategy == "mixed" && line.ends_with(" 1") { 130..240 } else { share };
            assert!(share.contains(&count), "{strategy} {line}: {count}");
        }
    }
    let notes = |line| texts("G.g4", ANTLR, line, &[]).concat().matches('#').count();
    assert!(notes("%weight NOTE 0.1") * 3 < notes("%weight NOTE 1"));
}

#[test]
fn steering_changes_no_verdict() {
    // Without a lexicon, `%skip none` makes the literals stand for their characters.
    let grammar = "S -> ab c | a bc d\n%skip none\n%symbols spaced\n%avoid d";
    steered("g.cfg", grammar, "%weight S 2", &["parse", "--input", "abcd"]).exits(0);
    steered("g.cfg", LISTS, "%prefer num /1/\n%avoid name", &["parse", "--input", "22,a"]).exits(0);
}

#[test]
fn a_line_that_cannot_be_followed_is_refused_where_it_stands() {
    for (line, message) in [
        ("%prefer num /[0-9]+x?/", "which is no `num`"),
        ("%prefer tag /@[a-z]*/", "matches \"@\", which is no `tag`"),
        ("%avoid nane", "did you mean `name`?"),
        ("%weight num often", "%weight SYMBOL N"),
        ("%prefer num", "%prefer SYMBOL /regex/"),
    ] {
        steered("g.cfg", LISTS, line, &["generate"]).exits(2).notes(message).notes("steer.lex:1");
    }
    steered("g.cfg", LISTS, "%avoid item", &["generate"]).exits(2).notes("every sentence holds");
}

#[test]
fn a_caseless_pattern_is_spelled_in_ascii_unless_it_asks_for_more() {
    let is_ascii = |pattern| {
        texts("g.cfg", &format!("S -> word\n%token word {pattern}"), "%weight S 1", &[])
            .concat()
            .is_ascii()
    };
    assert!(is_ascii("/select|kiss/i") && is_ascii("/[a-z]+/i"));
    assert!(!is_ascii("/ſ|s/"));
}
