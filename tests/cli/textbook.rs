use super::{cfg, rules};

#[track_caller]
fn reads(grammar: &str, expected: &str) -> super::Run {
    let run = cfg(grammar, "analyze", &["--json"]).exits(0);
    assert_eq!(rules(&run), expected, "{grammar}");
    run
}

#[test]
fn every_arrow_and_every_empty_body() {
    for arrow in ["->", "→", "-->", "::=", ":", "=>", "⟶"] {
        for empty in ["", "ε", "ϵ", "λ", "eps", "epsilon", "%empty", "''"] {
            reads(&format!("S {arrow} a S | {empty}"), "S → a S; S → ε");
        }
    }
}

#[test]
fn layouts() {
    let both = "S → a T; S → b; T → c";
    for grammar in [
        "(1) S -> a T\n(2) S -> b\n(3) T -> c",
        "1. S -> a T\n2) S -> b\n3. T -> c",
        "S -> a T  (1)\nS -> b  (2)\nT -> c  (3)",
        "# comment\nS -> a T // comment\n   | b\n\nT -> c",
        "S -> a\n     T |\nb\nT -> c",
        "S -> a T\n  -> b\nT -> c",
        "S : a T | b ;\nT : c ;",
        "S\n  : a T\n  | b\n  ;\nT\n  : c\n  ;",
        "S ::= a T | b.\nT ::= c.",
        "S->aT|b\nT->c",
        "S -> aT | b; T -> c",
        "S -> aT | b, T -> c",
        "Exercise 4\nGrammar: lists\nS -> a T | b\nT -> c",
        "%start S\nS -> \"a\" T | ‘b’\nT -> “c”",
    ] {
        reads(grammar, both);
    }
    reads("D -> T L ;\nT -> i\nL -> v", "D → T L ;; T → i; L → v");
    reads("s : a s | /* empty */ ;\nt : b ;", "s → a s; s → ε; t → b");
    reads("S -> x ;", "S → x ;");
    reads(
        "<a list> ::= <an item> '|' <a list> | \"if\"\n<an item> ::= ( ) * + ? [ ] { } , .",
        "<a list> → <an item> '|' <a list>; <a list> → if; <an item> → ( ) * + ? [ ] { } , .",
    );
    reads("E’ → E′ a | Ж\nЖ → 中", "E' → E' a; E' → Ж; Ж → 中");
    reads("T -> λ x . T | x", "T → 'λ' x . T; T → x");
    reads("D -> 0 | ... | 3", "D → 0; D → 1; D → 2; D → 3");
}

#[test]
fn symbols_that_run_together_come_apart_as_a_reader_would_part_them() {
    for (grammar, expected) in [
        ("S -> aSb | ab", "S → a S b; S → a b"),
        (
            "E -> TE'\nE' -> +TE' | ε\nT -> (E) | id",
            "E → T E'; E' → + T E'; E' → ε; T → ( E ); T → id",
        ),
        ("S -> iEtS | iEtSeS | a\nE -> b", "S → i E t S; S → i E t S e S; S → a; E → b"),
        ("S -> Sab | Sc | bb", "S → S a b; S → S c; S → b b"),
        ("S -> 0S1 | 01", "S → 0 S 1; S → 0 1"),
        ("S -> SS+ | SS* | a", "S → S S +; S → S S *; S → a"),
        ("S -> Fand | orS\nF -> z", "S → F and; S → or S; F → z"),
        ("S -> id:=E\nE -> E+num | num", "S → id := E; E → E + num; E → num"),
        ("R -> R'|'R | R* | a", "R → R '|' R; R → R *; R → a"),
        ("S -> if E then S | x\nE -> id<num", "S → if E then S; S → x; E → id < num"),
        ("S -> A1A2\nA1 -> a\nA2 -> b", "S → A1 A2; A1 → a; A2 → b"),
        ("%terminals pyc\nS -> Spyc | x", "S → S pyc; S → x"),
        ("expr -> not expr | (expr) | true", "expr → not expr; expr → ( expr ); expr → true"),
    ] {
        assert_eq!(
            reads(grammar, expected).stderr.matches("the terminals are").count(),
            1,
            "{grammar}"
        );
    }
}

#[test]
fn a_spaced_grammar_is_never_split() {
    for grammar in [
        "S -> if E then S\nE -> ID\nE -> NUM\nD -> Else",
        "S -> SELECT E FROM T\nE -> x\nT -> y",
        "stmt -> if-stmt ++ (* *) sq)\nif-stmt -> ab stmts",
        "S -> int float coma pyc",
        "S -> t0 t1 S\nS -> x_1",
    ] {
        reads(grammar, &grammar.replace("->", "→").replace('\n', "; "));
    }
    reads("%symbols spaced\nS -> aSb", "S → aSb");
}

#[test]
fn a_doubtful_reading_names_its_fix() {
    reads("S -> ab | ba", "S → a b; S → b a").notes("%symbols spaced");
    reads("S -> a S b | ab", "S → a S b; S → ab").notes("%symbols compact");
    assert_eq!(reads("%symbols compact\nS -> a S b | ab", "S → a S b; S → a b").stderr, "");
}

#[test]
fn a_start_rule_that_ends_in_the_marker_is_the_augmentation() {
    let table = cfg("S -> X $\nX -> ( X ) | ( )", "table", &["--kind", "lr0", "--json"]).json();
    assert_eq!(
        (&table["states"], &table["rows"][1]["action"]),
        (&6.into(), &serde_json::json!({"$": ["acc"]}))
    );
}

#[test]
fn skip_none_without_patterns_is_character_level() {
    let grammar = "%skip none\nS -> 'ab' 'c' | 'a' 'bd'";
    cfg(grammar, "parse", &["--input", "abc", "--input", "abd"]).exits(0);
    cfg(grammar, "parse", &["--input", "ab c"]).exits(1);
}

#[test]
fn errors_come_several_at_once_with_their_source() {
    let run =
        cfg("S -> a 'b\nT b c\n%tokn x /y/\n%token z /(/\nU -> a %prec P", "analyze", &[]).exits(2);
    for part in [
        "g.cfg:1:8",
        "T b c",
        "g.cfg:3:1",
        "did you mean `%token`",
        "g.cfg:4:11",
        "`P` has no precedence",
    ] {
        assert!(run.stderr.contains(part), "{part}\n{}", run.stderr);
    }
    cfg("S = a T\nT -> b", "analyze", &[]).exits(2).notes("g.cfg:1:1");
    cfg("# nothing\n", "analyze", &[]).exits(2).notes("has no rules");
    cfg("S -> a", "analyze", &["--start", "T"]).exits(2).notes("`T`");
}

#[test]
fn warnings() {
    for (grammar, warning) in [
        ("S -> a\nT -> b", "`T` is unreachable"),
        ("S -> a | T\nT -> T b", "`T` derives no string"),
        ("S -> T | a\nT -> S", "cycle"),
        ("S -> a | b\nS -> a", "duplicate rule"),
        ("expr -> term + exrp | term\nterm -> n", "did you mean `expr`"),
        ("S -> aSB | c", "no rule defines `B`"),
    ] {
        cfg(grammar, "analyze", &[]).exits(0).notes(warning);
    }
    assert_eq!(
        cfg("expr -> expr + term | term\nterm -> NUM | ( expr )", "analyze", &[]).stderr,
        ""
    );
}
