use super::*;

fn combined(rules: &str) -> String {
    format!("grammar g;\n{rules}")
}

fn split(parser: &str, lexer: &str) -> Folder {
    let folder =
        Folder::with("P.g4", format!("parser grammar P;\noptions {{ tokenVocab = L; }}\n{parser}"));
    folder.write("L.g4", format!("lexer grammar L;\n{lexer}"));
    folder
}

#[test]
fn the_longest_match_wins_and_then_the_earlier_rule() {
    let rules = "s : 'if' ID EOF; UNUSED : 'no'; ID : [a-z]+; LATE : 'late'; WS : ' ' -> skip;";
    decides("g.g4", &combined(rules), &["if iffy", "if late"], &["ifx", "if if", "if no"]);
}

#[test]
fn lazy_and_recursive_rules() {
    let rules = r"s : (A | B)+; A : '<' .*? '>'; B : '{' (B | ~[{}])* '}'; C : '#' ~'\n'* ('\n' | EOF) -> skip;";
    decides("g.g4", &combined(rules), &["<a><{>", "{{}<}#x"], &["<a>>", "{{}"]);
}

#[test]
fn sets_escapes_and_properties() {
    let rules = r"s : A B C; A : [\p{Lu}\]\-]; B : ~('a'..'c' | [\P{Ll}]); C : '\u{1F600}' | '\uD83D\uDE01' | '\'';";
    decides("g.g4", &combined(rules), &["Éd😀", "]é😁", "-z'"], &["Ab'", "A1'", "ed'"]);
}

#[test]
fn case_can_be_ignored_and_minded_again() {
    let rules = "options { caseInsensitive = true; } s : 'go' A B;\n\
        A : ~[a-y!]; B options { caseInsensitive = false; } : '!' 'n';";
    decides("g.g4", &combined(rules), &["GoZ!n"], &["goA!n", "goz!N"]);
}

#[test]
fn modes_more_type_and_channels() {
    let lexer = r#"tokens { TEXT } OPEN : '"' -> more, pushMode(IN); NOTE : '#' -> channel(HIDDEN);
        BARE : [0-9] -> type(TEXT); CLOSE : ')' -> popMode;
        mode IN; END : '"' -> type(TEXT), popMode; CHAR : [a-z#] -> more;"#;
    let folder = split("s : TEXT+ ')'? EOF;", lexer);
    decides_in(&folder, &["P.g4"], &[r##"#"a#"1"##], &[r#""1""#, "a", "1)"]);
    assert!(round_trips(&folder, "P.g4").iter().any(|text| text.contains(char::is_alphabetic)));
}

#[test]
fn an_empty_match_can_leave_a_mode() {
    let lexer = r"ID : [a-z] -> mode(AFTER); PLUS : '+'; NL : '\n' -> skip;
        mode AFTER; END : '\n' -> mode(DEFAULT_MODE); OTHER : -> skip, mode(DEFAULT_MODE);";
    let folder = split("s : (ID ('+' ID)* END)+;", lexer);
    decides_in(&folder, &["P.g4"], &["a+\nb\n\nc\n"], &["a\n+b\n"]);
    assert!(round_trips(&folder, "P.g4").iter().any(|text| text.contains('+')));
    let circle =
        split("s : X;", "A : -> skip, mode(M); X : 'x'; mode M; B : -> skip, mode(DEFAULT_MODE);");
    decides_in(&circle, &["P.g4"], &["x"], &["y"]);
}

#[test]
fn comments_that_nest_in_two_ways_do_not_hang() {
    let rules =
        "s : C; C : A | B; fragment A : '(+' (C | .)*? ')'; fragment B : '(' (C | .)*? ')';";
    let folder = Folder::with("g.g4", combined(rules));
    round_trips(&folder, "g.g4");
    assert_ne!(folder.run(&["parse", "g.g4", "--input", &"(+".repeat(60)]).code, 0);
}

#[test]
fn wildcards_negation_and_eof_in_parser_rules() {
    let rules = "s : line+; line : '<' ~('>' | NL)*? '>' . (NL | EOF); NL : '\\n'; X : 'x';";
    decides("g.g4", &combined(rules), &["<x<>x", "<>>\n<>x\n"], &["<\n>x", "<>x<>x"]);
}

#[test]
fn imports_add_what_is_not_defined() {
    let folder = Folder::with("g.g4", combined("import A, B; s : a b; b : 'own';"));
    folder.write("A.g4", "parser grammar A; import C; b : 'a';");
    folder.write("B.g4", "grammar B; import g; a : 'b'; WS : ' ' -> skip;");
    folder.write("C.g4", "parser grammar C; a : 'c';");
    decides_in(&folder, &["g.g4"], &["c own"], &["b own", "c a"]);
    folder.write("B.g4", "lexer grammar B; WS : ' ' -> skip;");
    let checked = folder.run(&["check", ".", "--json", "--cases", "20"]).exits(0);
    assert_eq!(checked.json_lines().len(), 1, "only the whole grammar is checked");
}

#[test]
fn trees_group_by_the_order_of_alternatives() {
    let folder = Folder::with("g.g4", shipped("Query.g4"));
    let shape = |text: &str| {
        let tree = folder.run(&["parse", "g.g4", "--tree", "--input", text]).exits(0).stdout;
        let operators = tree.lines().filter(|line| line.contains('\''));
        operators
            .map(|line| (line.chars().position(|c| c == '\'').unwrap() / 3 - 1).to_string())
            .collect::<String>()
    };
    // Each digit is the depth of one operator.
    for (text, depths) in [
        ("1+2*3", "12"),
        ("1*2+3", "21"),
        ("1-2-3", "21"),
        ("1^2^3", "12"),
        ("not 1=2 and 3", "231"),
        ("1*not 2+3", "123"),
    ] {
        assert_eq!(shape(text), depths, "{text}");
    }
}

#[test]
fn labels_and_code_are_dropped_with_a_warning() {
    let rules = r#"@header { import x; } s[int n] returns [int[] v] locals [int i] @init { f("}"); }
        : a=X b+=t[1] {ok()}?<fail='no'> # One | ( options { greedy = true; } : X ) # Two ; catch [E e] { }
        t : X<node=Y>; X : 'x' {count++;};"#;
    decides("g.g4", &combined(rules), &["xx", "x"], &["xxx"]);
    let run = analyze("g.g4", &combined(rules));
    run.notes("may reject text that is called valid")
        .notes("both `valid` and `invalid` may be wrong");
}

#[test]
fn the_start_is_the_rule_with_eof() {
    let folder = Folder::with("g.g4", combined("item : 'x'; file : item item EOF;"));
    decides_in(&folder, &["g.g4"], &["xx"], &["x"]);
    decides_in(&folder, &["g.g4", "--start", "item"], &["x"], &["xx"]);
}

#[test]
fn a_lexicon_takes_the_place_of_the_rule_that_it_replaces() {
    let rules = "options { caseInsensitive = true; } tokens { NEW } s : IF ID NEW; IF : 'if'; ID : [a-z]; WS : ' ' -> skip;";
    let folder = Folder::with("g.g4", combined(rules));
    folder.run(&["analyze", "g.g4"]).notes("no lexer rule makes these tokens");
    folder.write("words", "%token ID /[a-z]+/\n%token NEW \"!\"");
    decides_in(&folder, &["g.g4", "--lexicon", "words"], &["if abc!"], &["if if!"]);
}

#[test]
fn what_cannot_be_read_is_located() {
    for (rules, place, message) in [
        ("s : A; A : A 'x' | 'x';", "2:8", "left-recursive"),
        ("s : valeu; value : 'x';", "2:5", "did you mean `value`?"),
        ("s : A; A : B;", "2:12", "no lexer rule defines `B`"),
        ("s : A; A : ~'ab';", "2:13", "only single characters"),
        (r"s : A; A : [\p{InArabic}];", "2:13", "not supported"),
        (r"s : '\q';", "2:6", "no such escape"),
        ("s : A; A : 'a' -> pushMode(M);", "2:28", "no mode `M`"),
        ("s : 'a'\nt : 'b';", "3:1", "expected `;` at the end of `s`"),
        ("s : A -> ^(A);", "2:7", "ANTLR 3"),
        ("import Gone; s : 'a';", "2:8", "cannot read Gone.g4"),
    ] {
        refuses("g.g4", &combined(rules), place, message);
    }
    let folder = split("s : 'b';", "A : 'a';");
    folder.run(&["analyze", "P.g4"]).exits(2).notes("no lexer rule is exactly this literal");
    folder.run(&["analyze", "L.g4"]).exits(2).notes("this is a lexer grammar");
}
