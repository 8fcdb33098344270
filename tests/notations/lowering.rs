//! Groups, options and repeats keep their language, and bring no conflicts of their own.

use std::collections::BTreeSet;

use super::*;

const LONGEST: usize = 5;

/// An expression in ABNF and in ISO EBNF, with its sentences of up to [`LONGEST`] characters.
struct Sample {
    abnf: Option<String>,
    ebnf: String,
    sentences: BTreeSet<String>,
}

fn joined(left: &BTreeSet<String>, right: &BTreeSet<String>) -> BTreeSet<String> {
    let pairs =
        left.iter().flat_map(|left| right.iter().map(move |right| format!("{left}{right}")));
    pairs.filter(|text| text.len() <= LONGEST).collect()
}

fn sample(depth: usize, below: &mut impl FnMut(usize) -> usize) -> Sample {
    if depth == 0 {
        let text = ["a", "b", "ab"][below(3)];
        return Sample {
            abnf: Some(format!("%s\"{text}\"")),
            ebnf: format!("'{text}'"),
            sentences: [text.to_owned()].into(),
        };
    }
    let (a, b) = (sample(depth - 1, below), sample(below(depth), below));
    let both = |abnf: Option<&str>, ebnf: &str, sentences| Sample {
        abnf: abnf
            .and_then(|mark| Some(format!("({} {mark} {})", a.abnf.as_ref()?, b.abnf.as_ref()?))),
        ebnf: format!("({} {ebnf} {})", a.ebnf, b.ebnf),
        sentences,
    };
    match below(8) {
        0..2 => both(Some(""), ",", joined(&a.sentences, &b.sentences)),
        2..4 => both(Some("/"), "|", &a.sentences | &b.sentences),
        4 => both(None, "-", &a.sentences - &b.sentences),
        _ => {
            let (min, extra) = (below(3), below(2).checked_sub(1).map(|_| below(3)));
            let (mut power, mut sentences) = (BTreeSet::from([String::new()]), BTreeSet::new());
            for times in 0..=min + extra.unwrap_or(LONGEST) {
                sentences.extend(power.iter().filter(|_| times >= min).cloned());
                power = joined(&power, &a.sentences);
            }
            let max = extra.map_or(String::new(), |extra| (min + extra).to_string());
            let more =
                extra.map_or(format!("{{{}}}", a.ebnf), |extra| format!("{extra} * [{}]", a.ebnf));
            Sample {
                abnf: a.abnf.map(|a| format!("({min}*{max}{a})")),
                ebnf: format!("({min} * {}, {more})", a.ebnf),
                sentences,
            }
        }
    }
}

#[test]
fn random_expressions_keep_their_sentences() {
    let mut state = 7u64;
    let mut below = |bound: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let letters = BTreeSet::from(["", "a", "b"].map(str::to_owned));
    let texts = (1..LONGEST).fold(letters.clone(), |texts, _| joined(&texts, &letters));
    let lines: String = texts.iter().map(|text| format!("{text}\n")).collect();
    let folder = Folder::new();
    for _ in 0..120 {
        let Sample { abnf, ebnf, sentences } = sample(4, &mut below);
        for (name, body) in abnf.map(|body| ("g.abnf", body)).into_iter().chain([("g.ebnf", ebnf)])
        {
            folder.write(name, format!("s = {body}"));
            let verdicts =
                folder.feed(&["parse", name, "--lines", "--json", "-"], &lines).json_lines();
            assert_eq!(verdicts.len(), texts.len(), "{body}");
            let accepted =
                texts.iter().zip(verdicts).filter(|(_, verdict)| verdict["accepted"] == true);
            assert_eq!(
                accepted.map(|(text, _)| text.clone()).collect::<BTreeSet<_>>(),
                sentences,
                "{body}"
            );
        }
    }
}

#[test]
fn helpers_add_no_conflicts() {
    let classes = |grammar: &str| {
        let classes = analyze("g.ebnf", grammar).json()["classes"].clone();
        ["ll1", "lalr"].map(|kind| classes[kind] == true)
    };
    assert_eq!(classes("s ::= '[' ('x' (',' 'x')*)? ']' 'y'+"), [true, true]);
    assert_eq!(classes("s ::= 'x' (',' 'x')* ','?"), [false, true]);
    assert_eq!(classes("s ::= 'a' 'b'? 'c' | 'a' 'c' 'd' | ('a' | 'e') 'c' 'f'"), [false, true]);
    assert_eq!(classes("s ::= 'a'* 'b' | 'a'* 'c'"), [false, true]);
    assert_eq!(classes("s ::= 'a'* 'a'*"), [false, false]);
}

#[test]
fn trees_and_sets_hold_only_the_authors_rules() {
    let folder = Folder::with("g.ebnf", "list ::= item (',' item)*\nitem ::= 'x'");
    let tree = "list\n├─ item\n│  └─ 'x'\n├─ ','\n└─ item\n   └─ 'x'\n";
    folder.run(&["parse", "g.ebnf", "--tree", "--input", "x,x"]).prints(tree);
    let first = folder.run(&["analyze", "g.ebnf", "--json"]).json()["first"].clone();
    assert_eq!(first.as_object().unwrap().keys().collect::<Vec<_>>(), ["list", "item"]);
}
