//! Our verdicts and conflicts against those of LALRPOP.

use std::process::Command;

use fastrand::Rng;
use lalrpop_util::lalrpop_mod;

use crate::binary::{Counts, Grammar, jumbles};

lalrpop_mod!(
    #[allow(unused, clippy::all)]
    blanks
);
lalrpop_mod!(
    #[allow(unused, clippy::all)]
    external
);
lalrpop_mod!(
    #[allow(unused, clippy::all)]
    formulas
);
lalrpop_mod!(
    #[allow(unused, clippy::all)]
    levels
);
lalrpop_mod!(
    #[allow(unused, clippy::all)]
    macros
);
lalrpop_mod!(
    #[allow(unused, clippy::all)]
    priorities
);

/// `pieces` has a `|` between each two.
#[track_caller]
fn agrees(text: &str, start: &str, pieces: &str, accepts: impl Fn(&str) -> bool) {
    let grammar = Grammar::new(&[("g.lalrpop", text)], &["--start", start]);
    let pieces = Vec::from_iter(pieces.split('|'));
    let texts = [
        grammar.sentences(100),
        grammar.near_misses(100),
        jumbles(&pieces, 6, 500, &mut Rng::with_seed(1)),
    ]
    .concat();
    let mut counts = Counts::default();
    grammar.compare(&texts, accepts, &mut counts);
    assert!(counts.valid >= 8 && counts.invalid >= 100 && counts.unsure == 0, "{counts:?}");
    assert_eq!(has_conflicts(&grammar), Some(false));
}

fn has_conflicts(grammar: &Grammar) -> Option<bool> {
    let flags = ["--parser=lr1", "--deny=conflicts", "--cases=10", "--jobs=1"];
    let code = grammar.run("check", &flags).status.code();
    code.filter(|&code| code < 2).map(|code| code == 1)
}

#[test]
fn the_example() {
    let (text, parser) =
        (include_str!("../../../grammars/formulas.lalrpop"), formulas::SheetParser::new());
    let pieces = "let x=|LeT A1=|let A1x=|A1|1.|5|f(|)|,|<|-|;|#| |\n";
    agrees(text, "Sheet", pieces, |text| parser.parse(text).is_ok());
}

#[test]
fn macros_conditions_and_repeats() {
    let (text, pieces) = (include_str!("../grammars/macros.lalrpop"), "1|2|3|4|x|yes|eye|=|!|~|?");
    let (words, lists) = (macros::WordsParser::new(), macros::ListsParser::new());
    agrees(text, "Words", pieces, |text| words.parse(&(), text).is_ok());
    agrees(text, "Lists", pieces, |text| lists.parse(&(), text).is_ok());
}

#[test]
fn levels_of_precedence() {
    let (text, parser) =
        (include_str!("../grammars/levels.lalrpop"), levels::ExpressionParser::new());
    let pieces = "n|n<|n>|n+|n?|n:|-|[|n]|n![|(|n)";
    agrees(text, "Expression", pieces, |text| parser.parse(text).is_ok());
}

#[test]
fn priorities_renames_and_skips() {
    let (text, parser) =
        (include_str!("../grammars/priorities.lalrpop"), priorities::TokensParser::new());
    let pieces = "a|b|a1|a2|ab3|K|\u{212a}|=|é|x|7x| |\t|\n|#|;";
    agrees(text, "Tokens", pieces, |text| parser.parse(text).is_ok());
}

#[test]
fn the_default_white_space() {
    let (text, parser) = (include_str!("../grammars/blanks.lalrpop"), blanks::LinesParser::new());
    let pieces = "a|b|a b;|a\nb;|\"\";|é| |\u{3000}|\u{200b}|;";
    agrees(text, "Lines", pieces, |text| parser.parse(text).is_ok());
}

#[test]
fn external_tokens_and_recovery() {
    let parser = external::TreeParser::new();
    agrees(include_str!("../grammars/external.lalrpop"), "Tree", "x|x|(|(x|)|,|<| |!", |text| {
        let characters = text.char_indices().filter(|(_, c)| !" \t\r\n".contains(*c));
        let mut errors = Vec::new();
        let parsed = parser.parse(&mut errors, characters.map(|(at, c)| (at, c, at + 1)));
        parsed.is_ok() && errors.is_empty()
    });
}

/// A symbol that uses only `rules`.
fn symbol(rules: &[&str], depth: usize, rng: &mut Rng) -> String {
    let mut inner = || symbol(rules, depth + 1, &mut rng.fork());
    let (one, other) =
        if depth < 2 { (inner(), inner()) } else { ("\"a\"".to_owned(), "\"b\"".to_owned()) };
    match rng.usize(..20) {
        0 | 1 => format!("{one}?"),
        2 => format!("(\"c\" {one})*"),
        3 => format!("(\"c\" <{one}>)+"),
        4 => format!("M<{one}>"),
        5 => format!("({one} @L {other})"),
        6..8 if !rules.is_empty() => rules[rng.usize(..rules.len())].to_owned(),
        _ => format!("\"{}\"", rng.char('a'..='h')),
    }
}

/// No rule is recursive and each is used, so that none is useless.
fn random_grammar(rng: &mut Rng) -> String {
    let inline = |rng: &mut Rng| if rng.bool() { "#[inline] " } else { "" };
    let mut text = format!("grammar;\n{}M<T>: () = {{ => (), \"e\" T => () }};\n", inline(rng));
    for (head, rules) in [("pub S", &["A", "B"][..]), ("A", &["B"]), ("B", &[])] {
        let mut alternative =
            || (0..rng.usize(1..=2)).map(|_| symbol(rules, 0, rng) + " ").collect::<String>();
        let (one, other) = (alternative(), alternative());
        let attribute = if head == "pub S" { "" } else { inline(rng) };
        let next = rules.first().unwrap_or(&"");
        text += &format!("{attribute}{head}: () = {{ {one}{next} => (), \"d\" {other}=> () }};\n");
    }
    text
}

#[test]
fn a_random_grammar_has_conflicts_just_if_lalrpop_refuses_it() {
    let mut refused = 0;
    for seed in 0..40 {
        let text = random_grammar(&mut Rng::with_seed(seed));
        let grammar = Grammar::new(&[("g.lalrpop", &text)], &[]);
        let mut lalrpop = Command::new(env!("CARGO_BIN_EXE_generate"));
        let output = lalrpop.arg("g.lalrpop").current_dir(&grammar.folder).output().unwrap();
        let is_refused = !output.status.success();
        assert_eq!(has_conflicts(&grammar), Some(is_refused), "\n{text}");
        refused += usize::from(is_refused);
    }
    assert!((8..=32).contains(&refused), "{refused}");
}
