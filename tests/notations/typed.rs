//! Textbook grammars as people type them: each is read as it is meant, or gets a warning.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use sentential::Grammar;

use super::{analyze, decides};
use crate::common::{Folder, Run};

fn rules(run: &Run) -> String {
    let predict = run.json()["predict"].as_array().unwrap().clone();
    Vec::from_iter(predict.iter().map(|rule| rule["text"].as_str().unwrap())).join("; ")
}

fn warnings(run: &Run) -> Vec<String> {
    let warnings = run.json()["warnings"].as_array().unwrap().clone();
    warnings.iter().map(|warning| warning["message"].as_str().unwrap().to_owned()).collect()
}

/// A grammar that reads without a warning.
#[track_caller]
fn quietly(grammar: &str) -> Run {
    let run = analyze("g.cfg", grammar).exits(0);
    assert!(warnings(&run).is_empty(), "{grammar}\n{}", run.stderr);
    run
}

#[test]
fn arrows_labels_sets_and_markup() {
    for grammar in [
        "S := x T | ε\nT := y",
        "S ==> x T | ε\nT ➔ y",
        "S ::== x T | ε\nT :: y",
        "S = x T | ε\nT = y\n%symbols spaced",
        "a. S -> x T\nb. S -> ε\nc. T -> y",
        "(i) S -> x T | ε\n(ii) T -> y",
        "R1: S -> x T | ε\nR2: T -> y",
        "G[S]: S -> x T | ε\nT -> y",
        "P:\nS -> x T | ε\n-- the tail\nT -> y",
        "P = { S -> xT | ε, T -> y }",
        "G = (V, Σ, P, S)\nV = {S, T}\nP = {\n  S -> x T | ε,\n  T -> y\n}\nΣ = {x, y}",
        "G = ({S, T}, {x, y}, {S -> xT, S -> ε, T -> y}, S)",
        "$S \\rightarrow xT \\mid \\epsilon$\n$T \\to y$",
        "\\begin{align*}\nS &\\to x\\,T \\\\\n&\\mid \\varepsilon \\\\ T &\\to \\text{y}\n\\end{align*}",
        "\\langle S \\rangle $\\longrightarrow$ x \\langle T \\rangle | $\\lambda$\n\\langle T \\rangle \\to y",
        "P = {S ® xT, S ® ε, T ® y}",
        "$$\nS = x \\, T \\mid \\epsilon \\\\\nT = y\n$$",
        "$S → xT | ε$\n$T → y$",
        "S -&gt; xT | &epsilon;<br>\nT -&gt; y",
        "- `S -> xT | ε`\n- `T -> y`",
    ] {
        let read = rules(&quietly(grammar)).replace(['<', '>'], "");
        assert_eq!(read, "S → x T; S → ε; T → y", "{grammar}");
    }
}

#[test]
fn the_only_reading_that_makes_sense_is_taken_with_a_note() {
    for (grammar, expected, note) in [
        ("S -> aS/b", "S → a S; S → b", "`/` is read as `|`"),
        ("S -> x / ε", "S → x; S → ε", "beside ε"),
        ("T -> T*n / T/n / n", "T → T * n; T → T / n; T → n", "`/` is read as `|`"),
        ("S -> a \\mid b", "S → a; S → b", "`\\mid` is read as `|`"),
        ("S -> aSb or ε", "S → a S b; S → ε", "`or` is read as `|`"),
        ("l:\n  x\n  l , x", "l → x; l → l , x", "a line break is read as `|`"),
        ("S -> aSb | e", "S → a S b; S → ε", "%terminals e"),
        ("S -> aS | #", "S → a S; S → ε", "`#` is read as ε"),
        ("S -> aS | ^", "S → a S; S → ε", "`^` is read as ε"),
        ("S -> aS | €", "S → a S; S → ε", "`€` is read as ε"),
        ("S -> aS / Lambda", "S → a S; S → ε", "`Lambda` is read as ε"),
        ("S -> aS | empty string", "S → a S; S → ε", "is read as ε"),
        ("<s> ::= a <s> | <empty>", "<s> → a <s>; <s> → ε", "`<empty>` is read as ε"),
        ("R → pRq|ε.", "R → p R q; R → ε", "closes a rule"),
        ("S -> aA,\nA -> b.", "S → a A; A → b", "closes a rule"),
        ("l ::= l , x  /* one more */\n  | x", "l → l , x; l → x", "read as a comment"),
        ("L -> L x (* one more *) | x", "L → L x; L → x", "read as a comment"),
        ("S ::= show( V )\nV ::= id", "S → show ( V ); V → id", "show ( )"),
        ("< e > ::= < e > + x | x", "< e > → < e > + x; < e > → x", ""),
        ("⟨a list⟩ ::= x ⟨a list⟩ | x", "⟨a list⟩ → x ⟨a list⟩; ⟨a list⟩ → x", ""),
        ("T -> eps T y | x\neps -> ε", "T → eps T y; T → x; eps → ε", ""),
    ] {
        assert_eq!(rules(&quietly(grammar).notes(note)), expected, "{grammar}");
    }
}

#[test]
fn ebnf_is_taken_where_nothing_else_makes_sense() {
    let sum = "<sum> ::= <atom> { (\"plus\" | \"minus\") <atom> }\n<atom> ::= \"n\"";
    let product = "<e> -> <f> {(* | /) <f>}\n<f> -> id | ( <e> )";
    for (grammar, valid, invalid) in [
        (sum, &["n", "n plus n minus n"][..], &["n plus", ""][..]),
        (product, &["id * ( id / id )"], &["id id", "( id"]),
        ("S -> (a|b)*abb", &["abb", "baabb"], &["ab"]),
        ("S -> (a|b)*c*d+", &["d", "abccdd"], &["c", "cad"]),
        ("list -> x [ , list ]", &["x", "x , x"], &["x ,"]),
        ("S -> a S?", &["a", "aa"], &[""]),
        ("%ebnf\nname -> [a-c] ( [a-c] | 0 )* x? { y } [ z ]", &["a", "cb0xyyz"], &["0", "azz"]),
        ("%ebnf\n%terminals { }\nblock -> { x* }", &["{ }", "{ x x }"], &["x"]),
    ] {
        quietly(grammar);
        decides("g.cfg", grammar, valid, invalid);
    }
    let guessed = analyze("g.cfg", "s -> ( a | b ) c | { l }\nl -> s l | ε");
    assert!(warnings(&guessed)[0].contains("`{ }` is read as EBNF's repeat"));
    let deep = format!("%ebnf\nS -> {}a{}", "x [ ".repeat(5000), " ]".repeat(5000));
    analyze("g.cfg", &deep).exits(2).notes("--max-nesting");
}

/// The grammar, the line that keeps it as it is read, the line for the other reading, and a text
/// that only that reading accepts.
const TWO_READINGS: [(&str, &str, &str, &str); 24] = [
    ("<w> ::= \"on\" | <l>+\n<l> ::= \"o\" | \"n\"", "%terminals +", "%ebnf", "ooo"),
    ("E -> T { + T }\nT -> id", "%terminals { }", "%ebnf", "id"),
    ("S -> a*b*", "%terminals *", "%ebnf", "aab"),
    ("l -> x ( , x )*", "%terminals ( ) *", "%ebnf", "x , x"),
    ("s -> IF c [ ELSE c ]", "%terminals [ ]", "%ebnf", "IF c"),
    ("program -> { stmt }\nstmt -> go", "%terminals { }", "%ebnf", "go go"),
    ("sexp -> atom | ( sexp* )", "%terminals *", "%ebnf", "( atom atom )"),
    ("Pair -> Hex \":\" Hex\nHex -> [0-9a-f]", "%terminals [0-9a-f]", "%ebnf", "3:c"),
    ("S → xP / xQ\nP → y / z\nQ → y", "%terminals /", "%bar /", "xz"),
    ("answer -> yes / no", "%terminals /", "%bar /", "no"),
    ("stmt:\n  go x\n  stop", "%bar |", "%bar newline", "stop"),
    ("S -> P x\nP -> x | #", "%terminals #", "%epsilon #", "x"),
    ("S -> M M\nM -> m | empty", "%terminals empty", "%epsilon empty", "m"),
    ("S -> 0S0 | 1S1 | #", "%terminals #", "%epsilon #", "00"),
    ("S -> Aa | b\nA -> Ac | Sd | e", "%terminals e", "%epsilon e", "a"),
    ("S -> S + S | e", "%terminals e", "%epsilon e", "+"),
    ("S -> aA\nA -> b | &", "%terminals &", "%epsilon &", "a"),
    ("S -> aA\nA -> b | vazio", "%terminals vazio", "%epsilon vazio", "a"),
    ("l -> x l | null", "%terminals null", "%epsilon null", "x"),
    ("L -> L x | x -- last", "%terminals --", "%comment --", "x"),
    ("L -> L x | x # list", "%terminals #", "%comment #", "x"),
    ("L -> L x | x (* items *)", "%terminals (*", "%comment (*", "x"),
    ("L -> L \"k\" | .", "%terminals .", "%stop .", "kk"),
    ("S -> aA;\nA -> bB;\nB -> c", "%terminals ;", "%stop ;", "abc"),
];

#[test]
fn a_doubt_names_the_lines_that_settle_it_either_way() {
    for (grammar, keep, other, text) in TWO_READINGS {
        let doubted =
            analyze("g.cfg", grammar).notes(&format!("`{keep}`")).notes(&format!("`{other}`"));
        assert_eq!(warnings(&doubted).len(), 1, "{grammar}\n{}", doubted.stderr);
        assert_eq!(rules(&quietly(&format!("{keep}\n{grammar}"))), rules(&doubted));
        for (line, code) in [(keep, 1), (other, 0)] {
            let folder = Folder::with("g.cfg", format!("{line}\n{grammar}"));
            let run = folder.run(&["parse", "g.cfg", "--input", text]).exits(code);
            assert!(!run.stdout.contains("in doubt"), "{line}\n{grammar}");
        }
    }
}

#[test]
fn what_the_notation_cannot_say_gets_a_warning() {
    for (grammar, warning) in [
        ("n -> /[0-9]+/", "%token"),
        ("n -> \\d", "%token"),
        ("digit -> [0123]", "%token"),
        ("S -> a S | \"ε\"", "%epsilon"),
        ("S -> **if** S | x", "markup"),
        ("<prog> ::= <stmt> *\n<stmt> ::= x", "%ebnf"),
        ("stmt -> return [ e ] ;\ne -> e + x | x", "%ebnf"),
        ("c -> [^x]", "%token"),
        ("d -> 0-9", "0 | ... | 9"),
        ("d -> 'a'..'z'", "a | ... | z"),
        ("d -> a | b | ...", "ellipsis"),
        ("c -> any letter", "description"),
        ("L -> L x | x (left recursive)", "comment"),
        ("E -> E + n { $$ = $1 + $3 } | n", "comment"),
        ("L -> L x /* 1 */ | x", "%comment /*"),
        ("L -> L x | x ; base case", "%comment ;"),
        ("L -> L x | x % last", "%comment %"),
        ("S -> a ε b", "among other symbols"),
        ("stmt -> print(x) | y", "one terminal"),
        ("expr ::=\n  | a\n  | b", "empty alternative"),
        ("S->aA A->b", "a line of its own"),
        ("<e> ::= <t> + e | <t>\n<t> ::= x", "did you mean `<e>`"),
        ("s -> a ( b | ) c", "EBNF's group"),
        ("R -> ( R | R ) | a", "EBNF's group"),
    ] {
        let run = analyze("g.cfg", grammar).exits(0).notes(warning);
        assert!(!warnings(&run).is_empty(), "{grammar}");
    }
}

#[test]
fn a_grammar_that_spells_its_spaces_is_told_of_skip_none() {
    let grammar = "<cmd> ::= 'set' ' ' <name>\n<name> ::= 'x' | 'x' <name>";
    assert!(warnings(&analyze("g.bnf", grammar))[0].contains("`%skip none`"));
    quietly(&format!("%skip /[ \\t\\r\\n]+/\n{grammar}"));
    decides("g.bnf", &format!("%skip none\n{grammar}"), &["set xx"], &["set x\n"]);
}

#[test]
fn ordinary_grammars_get_no_warning() {
    for grammar in include_str!("ordinary.txt").split("\n\n") {
        let run = quietly(grammar);
        assert!(!run.stderr.contains(", since "), "{grammar}\n{}", run.stderr);
    }
}

#[test]
fn a_doubt_stands_beside_the_verdict() {
    let folder = Folder::with("g.cfg", "S -> P x\nP -> x | #");
    let doubt = "g.cfg:2: `#` is read as a terminal, and not as the empty string ε";
    for args in [
        &["analyze", "g.cfg", "--ambiguity"][..],
        &["table", "g.cfg", "--summary"],
        &["parse", "g.cfg", "--input", "x x"],
        &["check", "g.cfg", "--cases", "20"],
        &["diff", "g.cfg", "g.cfg"],
    ] {
        let run = folder.run(args).exits(0);
        assert!(run.stdout.ends_with(&format!("in doubt: {doubt}\n")), "{run:#?}");
        assert_eq!(folder.run(&[args, &["--json"]].concat()).json()["warnings"][0]["line"], 2);
    }
    folder.run(&["report", "g.cfg", "-o", "-", "--cases", "20"]).prints("In doubt");
    for args in [&["generate", "g.cfg"][..], &["table", "g.cfg", "--format", "csv"]] {
        assert!(!folder.run(args).exits(0).stdout.contains("in doubt"));
    }
}

#[test]
fn transform_writes_what_reads_back_without_a_doubt() {
    for (grammar, keep, ..) in TWO_READINGS {
        let folder = Folder::with("g.cfg", format!("{keep}\n{grammar}"));
        quietly(&folder.run(&["transform", "g.cfg"]).exits(0).stdout);
    }
}

#[test]
fn transform_keeps_steering_lines_or_says_that_it_does_not() {
    let lines = "%prefer n /[1-3]/\n%avoid -\n%avoid /22/\n%weight E 0.5\n";
    let grammar = format!("E -> E + n | E - n | n\nU -> u\n%token n /[0-9]+/\n{lines}%avoid U");
    let folder = Folder::with("g.cfg", grammar);
    let transform = |args: &[&str]| folder.run(&[&["transform", "g.cfg"], args].concat()).exits(0);
    transform(&["--remove-left-recursion"]).prints(lines);
    transform(&["--remove-useless"]).prints(lines).notes("a steering line is left out");
    transform(&["--to", "yacc"]).notes("no place for 5 steering lines");
    transform(&["--to", "ebnf"]).notes("no place for 5 steering lines");
}

/// The readers' guesses meet each other here. `SENTENTIAL_SOUPS` sets how many files are tried.
#[test]
fn any_mixture_of_marks_is_read_or_refused() {
    const PIECES: &str = "S A <a> a e id eps ε # / | || ( ) [ ] { } * + ? . , ; ... [a-c] 'x' \"+\" '' ’ é e\u{301} \
        \u{200b} /* */ (* *) -- $ \\ \\mid \\to \\\\ \\text{ \\rangle & -> := = : ⟨ ⟩ ； %prec null";
    const OPENINGS: [&str; 8] = [
        "\nS -> ",
        "\nA -> ",
        "\n<a> ::= ",
        "\n  ",
        "\nP = { S -> ",
        "\n$S \\to ",
        "\nA : ",
        "\n%ebnf\nS → ",
    ];
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let count = std::env::var("SENTENTIAL_SOUPS").map_or(500, |count| count.parse().unwrap());
    let (mut rng, mut read) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
    for _ in 0..count {
        let mut text = String::new();
        for _ in 0..rng.random_range(1..4) {
            text += OPENINGS[rng.random_range(0..OPENINGS.len())];
            for _ in 0..rng.random_range(0..10) {
                // The first pieces are symbols, bars and brackets, of which a rule needs most.
                let among = if rng.random() { 21 } else { pieces.len() };
                text += pieces[rng.random_range(0..among)];
                text += ["", " "][rng.random_range(0..2)];
            }
        }
        let outcome = std::panic::catch_unwind(|| Grammar::reader().read("g.cfg", &text).is_ok());
        read += usize::from(outcome.unwrap_or_else(|_| panic!("{text:?}")));
    }
    assert!(read > count / 4, "only {read} of {count} were read");
}
