//! flex files as lexicons: each row is a scanner, and what is said of some texts.

use sentential::{Grammar, Validity};

use crate::common::Folder;

/// The declarations and rules of a grammar, a flex file, and its valid, invalid and unsure texts.
type Row = (&'static str, &'static str, [&'static [&'static str]; 3]);

const SUM: &str = "%token NUM\n%%\ns: NUM | s '+' NUM;";
const LIST: &str = "%token NUM ID STR IF\n%%\ns: NUM | ID | STR | IF ID | s ',' s;";

/// The grammar gives these verdicts, and says the same of the texts that it generates.
#[track_caller]
pub fn judges(name: &str, grammar: &str, lexicons: &[&str], texts: [&[&str]; 3]) -> Grammar {
    let reader = lexicons.iter().fold(Grammar::reader(), |reader, text| reader.lexicon(text));
    let grammar = reader.read(name, grammar).unwrap();
    for (texts, expected) in
        texts.iter().zip([Validity::Valid, Validity::Invalid, Validity::Unsure])
    {
        for text in *texts {
            assert_eq!(grammar.validity(text), expected, "{text:?} with\n{}", lexicons.join("\n"));
        }
    }
    if !texts[0].is_empty() {
        let mut cases = grammar.cases(0).unwrap();
        for _ in 0..15 {
            let text = cases.valid().unwrap_or_else(|| panic!("no text with {lexicons:#?}"));
            assert_eq!(
                grammar.validity(&text),
                Validity::Valid,
                "{text:?} with\n{}",
                lexicons.join("\n")
            );
        }
    }
    grammar
}

#[track_caller]
fn all_hold(rows: &[Row]) {
    for &(grammar, scanner, texts) in rows {
        judges("g.y", grammar, &[scanner], texts);
    }
}

fn warnings(grammar: &str, scanner: &str) -> String {
    let grammar = Grammar::reader().lexicon(scanner).read("g.y", grammar).unwrap();
    grammar.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

#[test]
fn no_word_of_an_action_is_taken_for_a_token() {
    let (grammar, scanner) = (
        "%token NUM RETURN \"return\"\n%%\ns: \"return\" ';' | \"return\" NUM ';';",
        "%%\n\"return\" return RETURN;\n[0-9]+ return NUM;\n[ \\t\\n]+ ;\n. return yytext[0];",
    );
    assert_eq!(warnings(grammar, scanner), "");
    all_hold(&[
        (grammar, scanner, [&["return 1;"], &["@;"], &["return;é"]]),
        (
            "%token NUM IF \"if\"\n%%\ns: NUM | \"if\" s;",
            "%{\nint trace;\n%}\n%%\nif return IF;\n[0-9]+ return NUM;\n\" \" { if (trace) puts(\"blank\"); }",
            [&["0 ", "if 0"], &["0 if"], &[]],
        ),
        (
            "%token NUM\n%%\ns: NUM '\\n';",
            "%%\n[0-9]+ return NUM;\n\\n return '\\n';\n\
             \"/*\"[^*]*\"*/\" { for (char *p = yytext; *p; p++) if (*p == '\\n') yylineno++; }",
            [&["0/*\n*/\n"], &["0/**/"], &[]],
        ),
        (
            SUM,
            "%{\nint error_column;\n%}\n%%\n[0-9]+ return NUM;\n\" \"+ error_column += yyleng;\n\\+ return '+';",
            [&["1 + 2"], &["1 2"], &[]],
        ),
    ]);
}

#[test]
fn patterns_match_bytes() {
    const ONE: &str = "%token T\n%%\ns: T;";
    all_hold(&[
        (ONE, "%%\n'[^'\\\\\\n]' return T;\n.|\\n return 1;", [&["'e'"], &["'é'"], &[]]),
        (ONE, "%%\n'..' return T;\n.|\\n return 1;", [&["'é'", "'ab'"], &["'€'", "'éé'"], &[]]),
        (
            ONE,
            "%%\n([a-z]|[\\xC2-\\xDF][\\x80-\\xBF])+ return T;\n.|\\n return 1;",
            [&["aé"], &["€"], &[]],
        ),
        (ONE, "%%\n[a-z\\200-\\377]+ return T;\n.|\\n return 1;", [&["é€😀"], &["é1"], &[]]),
        (ONE, "%%\n→ return T;\n. ;", [&["é→😀"], &["←"], &[]]),
        (ONE, "%%\n. return T;", [&["e"], &["ee"], &["é"]]),
    ]);
}

#[test]
fn patterns_and_files_read_as_in_flex() {
    const ONE: &str = "%token T\n%%\ns: T;";
    all_hold(&[
        (
            ONE,
            "%%\n(?x: [0-9] +\n  /* c */ ) return T;\n_(?# a comment) return T;\n[[:Alpha:]] return T;",
            [&["12", "_", "a"], &["1 2"], &[]],
        ),
        (
            ONE,
            "D ^#[a-z]+\n%%\n{D} return T;\n\\n ;\n. return 1;",
            [&["#a", "\n#a"], &["^#a"], &[]],
        ),
        (
            ONE,
            "%option lex-compat\nD ab\n%%\n{D}+ return T;\n. return 1;",
            [&["abb"], &["abab"], &[]],
        ),
        (ONE, "%%\na$ return T;\n\\n ;\n. return 1;", [&["a\n"], &["a"], &[]]),
        (
            "%token T\n%%\ns: T '(';",
            "%%\n[a-z]+/\" \"*\\( return T;\n\" \" ;\n. return *yytext;",
            [&["ab ("], &["ab "], &[]],
        ),
        (ONE, "%%\na+/a*b return T;\nc return T;\n. return 1;", [&["c"], &["a"], &["aab"]]),
        (SUM, "%%\n[0-9]+ return NUM;\n  \"#\".* ;\n.|\\n return 1;", [&["1#x"], &["1x"], &[]]),
        (SUM, "%%\n[0-9]+ return NUM;\n\"+\" return '+';", [&["1 + 2", "1?"], &["1 2"], &[]]),
        (SUM, "%option nodefault\n%%\n[0-9]+ return NUM;", [&["1"], &["1?"], &[]]),
        (
            SUM,
            "%x C\n%%\n[0-9]+ return NUM;\n<C>{ /* inside */\n  .|\\n ;\n}\n.|\\n return 1;",
            [&["0"], &["}0"], &[]],
        ),
    ]);
}

#[test]
fn start_conditions_are_followed() {
    all_hold(&[
        (
            LIST,
            "%x S\n%%\n\\\" BEGIN(S);\n<S>[^\"\\n]* ;\n<S>\\\" { BEGIN 0; return STR; }\n\
             <S>\\n yyerror(\"open\");\n, return ',';",
            [&["\"a,é\",\"\"", "\"a\"\"open"], &["\"a\n\"", "\"open"], &[]],
        ),
        (
            SUM,
            "%x C\n%{\nint depth = 0;\n%}\n%%\n[0-9]+ return NUM;\n<INITIAL,C>\"(*\" { depth++; BEGIN(C); }\n\
             <C>\"*)\" if (--depth == 0) BEGIN(INITIAL);\n<C>.|\\n ;\n<C><<EOF>> return 1;\n. return 1;",
            [&["(* (* é *) *)1"], &["1(* (* *)", "(* *) *)1"], &["(*(*(*(*(*(*(*(**)1"]],
        ),
        (
            "%token TEXT\n%%\ns: '\"' parts '\"'; parts: %empty | parts TEXT | parts '{' s '}';",
            "%option stack\n%x S\n%%\n\\\" { yy_push_state(S); return '\"'; }\n\\} { yy_pop_state(); return '}'; }\n\
             <S>\\{ { yy_push_state(INITIAL); return '{'; }\n<S>\\\" { yy_pop_state(); return '\"'; }\n<S>[^\"{]+ return TEXT;",
            [&["\"a}{ \"b\" }\""], &["}", "\"{\""], &[]],
        ),
        (
            LIST,
            "%x Q\n%%\n' { yymore(); BEGIN(Q); }\n<Q>[^']+ yymore();\n<Q>' { BEGIN(INITIAL); return STR; }",
            [&["'a'"], &["'a''b'"], &[]],
        ),
    ]);
}

#[test]
fn actions_are_run_with_the_macros_and_functions_of_the_file() {
    all_hold(&[
        (
            LIST,
            "%{\n#define NAME return ID\n%}\n%%\n[0-9]+ return NUM;\n[a-z]+ NAME;",
            [&["a"], &["a0"], &[]],
        ),
        (LIST, "%{\n#define T(x) { return N##x; }\n%}\n%%\n[0-9]+ T(UM)", [&["1"], &["1 1"], &[]]),
        (
            LIST,
            "%%\n[0-9]+ return small(yytext);\n%%\nint small(char *s) { return atoi(s) < 256 ? NUM : YYUNDEF; }",
            [&["255"], &["256"], &["99999999999"]],
        ),
        (
            LIST,
            "%%\n[a-z]+ { if (!(yylval.s = strdup(yytext))) abort(); if (yyleng > 3) yyerror(\"long\"); return ID; }",
            [&["abc"], &["abcd"], &[]],
        ),
        (
            LIST,
            "%%\n[a-z]+ { if (strlen(yytext) >= NAME_LEN) return 1; return ID; }",
            [&["abc"], &[], &["abcdefghijklmnopq"]],
        ),
        (
            LIST,
            "%%\n['\"] { int quote = *yytext, c; while ((c = input()) != quote) if (c == '\\n') return 1; return STR; }",
            [&["'a\"é'"], &["'a\n'", "'a''b'"], &["'a"]],
        ),
        (
            "%token NUM\n%%\ns: NUM ';';",
            "%%\n[0-9]+ return NUM;\n\";\"+ return *yytext;",
            [&["1;;"], &["1; ;"], &[]],
        ),
        (
            SUM,
            "%%\n[0-9]+ return NUM;\n\\n yyterminate();\n\\+ return '+';",
            [&["1\n+"], &["1+\n1"], &[]],
        ),
    ]);
}

#[test]
fn an_action_that_is_not_understood_has_no_verdict() {
    for action in [
        "return lookup(yytext);",
        "{ int k = strcmp(yytext, \"if\") ? 0 : IF; return k ? k : ID; }",
        "if (strict) return ID;",
        "if (strict) yyerror(\"no\"); return ID;",
        "{ bool ok = true; check(yytext, ok); if (ok) return ID; }",
        "IDENTIFIER_ACTION;",
        "RETURN_IF_KEYWORD(); return ID;",
        "read_rest(yytext);",
        "lexical_error(yytext); return ID;",
        "driver.report(\"what is this\");",
        "return UNHEARD_OF;",
        "REJECT;",
        "unput('x'); return ID;",
        "BEGIN(undeclared);",
        "BEGIN(7);",
        "assert(0);",
        "goto elsewhere;",
        "{\n#ifdef NAMES\nreturn ID;\n#endif\n}",
        "for (;;) ;",
        "if return ID;",
    ] {
        let scanner = format!("%%\n[0-9]+ return NUM;\n[a-z]+ {action}\n");
        judges("g.y", LIST, &[&scanner], [&["1"], &["1 1"], &["ab", "1 ab"]]);
        assert!(warnings(LIST, &scanner).contains("not understood (line 3)"), "{action}");
    }
}

#[test]
fn the_end_of_the_text_has_rules_too() {
    const LINE: &str = "%token NUM\n%%\ns: NUM '\\n';";
    const AGAIN: &str = "%%\n[0-9]+ return NUM;\n<<EOF>> return END;";
    const OPEN: &str = "%%\n[0-9]+ return NUM;\n<<EOF>> return last_token();";
    all_hold(&[
        (
            LINE,
            "%%\n[0-9]+ return NUM;\n\\n return '\\n';\n<<EOF>> { static int once; return once++ ? 0 : '\\n'; }",
            [&["0"], &["0\n"], &[]],
        ),
        ("%token NUM END 0\n%%\ns: NUM END;", AGAIN, [&["1"], &[""], &[]]),
        ("%token NUM END\n%%\ns: NUM END { YYACCEPT; };", AGAIN, [&["1"], &[""], &[]]),
        ("%token NUM END\n%%\ns: NUM END;", AGAIN, [&[], &[], &["1"]]),
        (
            SUM,
            "%%\n[0-9]+ return NUM;\n<<EOF>> { yypop_buffer_state(); if (!YY_CURRENT_BUFFER) yyterminate(); }",
            [&["1"], &[""], &[]],
        ),
        (SUM, OPEN, [&[], &[], &["1"]]),
    ]);
    assert!(warnings(SUM, OPEN).contains("`%eof`"));
    judges("g.y", SUM, &[OPEN, "%eof"], [&["1"], &[""], &[]]);
}

#[test]
fn tokens_have_the_names_that_bison_gives_them() {
    const PREFIXED: &str =
        "%define api.token.prefix {SQL_}\n%token NUM ID 300 UNUSED\n%%\ns: NUM | ID ID;";
    all_hold(&[
        (SUM, "%{\n#define NUM 258\n%}\n%%\n[0-9]+ return NUM;", [&["1"], &[""], &[]]),
        (
            PREFIXED,
            "%%\n[0-9]+ return SQL_NUM;\nx return 300;\n! return SQL_UNUSED;\ny return NUM;",
            [&["1", "xx"], &["1!"], &["y"]],
        ),
        (
            PREFIXED,
            "%%\n[0-9]+ return yy::parser::make_NUM(std::stoi(yytext), loc);\nx return yy::parser::token::SQL_ID;\n\
             y return parser::symbol_type(token::SQL_ID, loc);\n\" \" loc.step();\n\
             . throw yy::parser::syntax_error(loc, \"invalid character\");\n<<EOF>> return yy::parser::make_YYEOF(loc);",
            [&["1", "x y"], &["1?"], &[]],
        ),
    ]);
}

#[test]
fn an_alias_spells_nothing_beside_a_scanner() {
    const ALIASED: &str = "%token NUM STR _(\"string-literal\") PLUS \"+\" IF \"if\"\n%%\ns: NUM | STR | s \"+\" s | \"if\" s;";
    all_hold(&[
        (
            ALIASED,
            "%%\n[0-9]+ return NUM;\n.|\\n return 1;",
            [&["1"], &["string-literal", "1+1", "if1"], &[]],
        ),
        (
            ALIASED,
            "%%\n[0-9]+ return NUM;\n[a-z]+ return lookup(yytext);",
            [&["if 1"], &["if"], &["iffy 1"]],
        ),
        (
            "%token ID\n%%\ns: ID | error \"include\";",
            "%%\n[a-z]+ return ID;",
            [&["include"], &[], &[]],
        ),
    ]);
    assert!(
        warnings(ALIASED, "%%\n[0-9]+ return NUM;")
            .contains("no spelling for 3 tokens: STR PLUS IF")
    );
}

#[test]
fn code_outside_the_actions_is_followed_or_warned_of() {
    let entered =
        "%x S\n%%\n  BEGIN(S);\n<S>[0-9]+ { BEGIN(INITIAL); return NUM; }\n<S>\\+ return '+';";
    judges("g.y", SUM, &[entered], [&["1+2"], &["1+"], &[]]);
    let first_token = "%%\n  if (start) return start;\n[0-9]+ return NUM;";
    assert!(warnings(SUM, first_token).contains("the code before the first flex rule"));
    let switched = "%x S\n%%\n[0-9]+ return NUM;\n%%\nvoid enter(void) { BEGIN(S); }";
    assert!(warnings("%token NUM\n%%\ns: NUM { enter(); };", switched).contains("it names enter"));
}

#[test]
fn strings_and_comments_are_generated() {
    let scanner = "%x S C\n%%\n\\\" BEGIN(S);\n<S>[a-z]+ ;\n<S>\\\\n ;\n<S>\\\" { BEGIN(INITIAL); return STR; }\n\
                   \"/*\" BEGIN(C);\n<C>\"*/\" BEGIN(INITIAL);\n<C>[0-9] ;\n\" \" ;\n, return ',';";
    let mut cases = judges("g.y", LIST, &[scanner], [&["\"a\""], &[], &[]]).cases(0).unwrap();
    let all: String = (0..100).map(|_| cases.valid().unwrap()).collect();
    for part in ["\"a", "\\n", "/*1", "*/"] {
        assert!(all.contains(part), "{part} in {all}");
    }
    let preferred =
        judges("g.y", LIST, &[scanner, "%prefer STR /\"x(\\\\n)?\"/"], [&["\"a\""], &[], &[]]);
    let mut cases = preferred.cases(0).unwrap();
    let strings: String = (0..50).map(|_| cases.valid().unwrap()).collect();
    assert!(strings.contains("\"x\\n\"") && !strings.contains('a'), "{strings}");
    assert!(!all.contains(['?', '@', 'N']), "what only the default rule skips is in {all}");
}

#[test]
fn a_change_of_a_prefixed_keyword_is_seen() {
    let folder = Folder::with(
        "old.y",
        "%define api.token.prefix {SQL_}\n%token ID SELECT\n%%\ns: SELECT ID;",
    );
    folder.write("new.y", "%define api.token.prefix {SQL_}\n%token ID SELECT ROWS\n%%\ns: SELECT ID | SELECT ID ROWS;");
    let rest =
        "select return SQL_SELECT;\n[a-z]+ { yylval->s = strdup(yytext); return SQL_ID; }\n\" \" ;";
    folder.write("old.l", format!("%%\n{rest}"));
    folder.write("new.l", format!("%%\nrows return SQL_ROWS;\n{rest}"));
    let run =
        folder.run(&["diff", "old.y", "new.y", "--old-lexicon", "old.l", "--lexicon", "new.l"]);
    assert_eq!(run.exits(1).prints("select rows").stderr, "");
}

#[test]
fn bad_files_are_refused_with_a_place() {
    let doubling: String = (0..40).map(|n| format!("D{n} {{D{0}}}{{D{0}}}\n", n + 1)).collect();
    for (scanner, message) in [
        ("%%\n(a return NUM;".to_owned(), "2:1: bad flex pattern: a `(` is not closed"),
        ("%%\n{D} return NUM;".to_owned(), "`D` is not defined"),
        ("%%\n[z-a] ;".to_owned(), "ends before it starts"),
        ("%%\n\"a ;".to_owned(), "ends too early"),
        ("%option lex-compat\nD {D}\n%%\n{D} ;".to_owned(), "--max-repeat"),
        ("D ({D})\n%%\n{D} ;".to_owned(), "--max-nesting"),
        (format!("{doubling}D40 a\n%%\n{{D0}} ;"), "--max-repeat"),
    ] {
        let error = Grammar::reader().lexicon(&scanner).read("g.y", SUM).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let macros: String = (0..40).map(|n| format!("#define M{n} M{0} M{0}\n", n + 1)).collect();
    let deep = |open: &str, close: &str| format!("{}1{};", open.repeat(5000), close.repeat(5000));
    for action in [
        "M0;".to_owned(),
        format!("return {}", deep("(", ")")),
        deep("{", ";}"),
        format!("return {}", deep("-", "")),
    ] {
        let scanner = format!("%{{\n{macros}%}}\n%%\n[0-9] {action}");
        judges("g.y", SUM, &[&scanner], [&[], &[], &["1"]]);
    }
}

#[test]
fn a_plain_scanner_is_written_out_as_lines_and_as_a_program() {
    let folder = Folder::with("g.y", "%token NUM\n%%\ns: NUM | '+' s;");
    folder.write("g.l", "%%\n[0-9]+ return NUM;\n\" \" ;\n.|\\n return yytext[0];");
    let run = folder.run(&["transform", "g.y", "--lexicon", "g.l"]).exits(0);
    assert_eq!(run.stdout, "s -> NUM | + s\n%token NUM /[0-9]+/\n%skip /\\x{20}/\n");
    folder.run(&["table", "g.y", "--lexicon", "g.l", "--format", "python"]).exits(0).prints("def ");
}
