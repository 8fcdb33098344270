//! Our verdicts against those of lrlex and lrpar, with the tables that a build script would embed.

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use fastrand::Rng;
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{RTParserBuilder, RecoveryKind};
use lrtable::{Minimiser, from_yacc};

use crate::binary::{Counts, Grammar, jumbles};

const ORIGINAL: YaccKind = YaccKind::Original(YaccOriginalActionKind::UserAction);

#[track_caller]
fn compare(
    kind: YaccKind,
    [y, l]: [&str; 2],
    texts: impl FnOnce(&Grammar) -> Vec<String>,
    counts: &mut Counts,
) {
    let rules = YaccGrammar::new(kind, y).unwrap();
    let (_, table) = from_yacc(&rules, Minimiser::Pager).unwrap();
    let mut lexer = LRNonStreamingLexerDef::<DefaultLexerTypes>::from_str(l).expect(l);
    lexer.set_rule_ids(&rules.tokens_map().iter().map(|(&name, &id)| (name, id.into())).collect());
    let accepts = |text: &str| {
        let parser = RTParserBuilder::new(&rules, &table).recoverer(RecoveryKind::None);
        parser.parse_map(&lexer.lexer(text), &|_| (), &|_, _| ()).1.is_empty()
    };
    let grammar = Grammar::new(&[("g.y", y), ("g.l", l)], &[]);
    grammar.compare(&texts(&grammar), accepts, counts);
}

/// `pieces` has a `|` between each two.
#[track_caller]
fn agrees(kind: YaccKind, files: [&str; 2], pieces: &str) {
    let texts = jumbles(&Vec::from_iter(pieces.split('|')), 6, 400, &mut Rng::with_seed(1));
    let mut counts = Counts::default();
    let all =
        |grammar: &Grammar| [texts, grammar.sentences(100), grammar.near_misses(100)].concat();
    compare(kind, files, all, &mut counts);
    assert!(counts.valid >= 50 && counts.invalid >= 50 && counts.unsure == 0, "{counts:?}");
}

#[test]
fn the_example() {
    let files = [
        include_str!("../../../grammars/templates.y"),
        include_str!("../../../grammars/templates.l"),
    ];
    agrees(YaccKind::Grmtools, files, "{|}|{a|{#|#}|a| |\"|\n|é");
}

#[test]
fn precedence_and_resolved_conflicts() {
    let y = "%actiontype ()\n%token N\n%expect 1\n%expect-unused U\n%parse-param p: u8\n\
             %nonassoc '<'\n%left \"+\"\n%right '^' NEG\n%%\n\
             S: E | 'if' S | 'if' S 'else' S | 'if' '!' Lost '!';\nLost: %empty | Lost '!';\n\
             E: E '<' E | E '+' E { () } | E \"^\" E | '-' E %prec NEG | N | 'N' '!';\nU: '?';";
    let l =
        "%%\n[0-9] \"N\"\n\\< '<'\n\\+ '+'\n\\^ '^'\n- '-'\n! '!'\ni 'if'\ne 'else'\n[ ] ;\n. '?'";
    agrees(ORIGINAL, [y, l], "1|1<|1+|1^|-|!|i|e| |?");
}

#[test]
fn implicit_tokens() {
    let y = "%implicit_tokens WS 'NOTE'\n%%\nS: | S 'A' 'B';";
    agrees(YaccKind::Eco, [y, "%%\na 'A'\nb 'B'\n_ 'WS'\n# 'NOTE'\n"], "a|b|ab|_|#");
}

#[test]
fn flags_and_escapes() {
    let y = "%%\nS -> (): { } | S 'A' { } | S 'B' 'A' { };";
    for header in [
        "",
        "%grmtools{case_insensitive, !dot_matches_new_line, allow_wholeline_comments}\n// A note.",
        "%grmtools{posix_escapes, swap_greed, !multi_line}",
        "%grmtools{ignore_whitespace, size_limit: 1000000}",
    ] {
        let l = format!("{header}\n%%\n\\qk* \\101? 'A'\n\\<.+?> \"B\"\n\\ \\x21 ;\n\\bz ;\n");
        agrees(YaccKind::Grmtools, [y, &l], "q|Q|k|K| |A|<|>|<\n>|!|\x08|z");
    }
}

fn pick<'a>(options: &[&'a str], rng: &mut Rng) -> &'a str {
    options[rng.usize(..options.len())]
}

fn regex(depth: usize, rng: &mut Rng) -> String {
    let atoms = ["a", "b", "ab", "-", "[ab]", ".", "[bé]", r"\n", "(?i:A)", "[^a]"];
    match if depth == 0 { 0 } else { rng.usize(..7) } {
        0 => pick(&atoms, rng).to_owned(),
        1..4 => regex(depth - 1, rng) + &regex(depth - 1, rng),
        4 => format!("({}|{})", regex(depth - 1, rng), regex(depth - 1, rng)),
        _ => format!(
            "({}){}",
            regex(depth - 1, rng),
            pick(&["?", "*", "+", "??", "*?", "+?", "{1,2}"], rng)
        ),
    }
}

fn random_lexer(rng: &mut Rng) -> String {
    let mut text = "%s IN\n%x EX\n%%\n".to_owned();
    for token in ["'A'", "'B'", ";", "'C'", "'UNUSED'", ";"] {
        let states = pick(&["", "", "", "<EX>", "<IN,EX>", "<INITIAL>"], rng);
        let (before, after) = match rng.usize(..8) {
            0 => (pick(&["^", r"\b", ""], rng), pick(&["$", r"\b", ".*?$", r"\z", "(-|$)"], rng)),
            _ => ("", ""),
        };
        let target =
            pick(&["", "", "", "<+IN>", "<+EX>", "<-EX>", "<-IN>", "<EX>", "<INITIAL>"], rng);
        text +=
            &format!("{states}{before}{}{after} {target}{token}\n", regex(rng.usize(1..4), rng));
    }
    text
}

#[test]
fn random_lexers() {
    let (y, mut counts) = ("%%\nS: | S 'A' | S 'B' 'B' | 'C' 'A';", Counts::default());
    // The variable asks for a longer search.
    let lexers = std::env::var("LEXERS").map_or(60, |count| count.parse().unwrap());
    for seed in 0..lexers {
        let rng = &mut Rng::with_seed(seed);
        let (l, texts) =
            (random_lexer(rng), jumbles(&["a", "a", "b", "-", "\n", "é"], 6, 100, rng));
        compare(ORIGINAL, [y, &l], |grammar| [texts, grammar.sentences(5)].concat(), &mut counts);
    }
    assert!(
        counts.valid > 500 && counts.invalid > 500 && counts.unsure < counts.valid / 2,
        "{counts:?}"
    );
}
