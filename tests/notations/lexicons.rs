//! Keyword tables, the lines that say what only code can, and tokens without a spelling.

use sentential::Grammar;

use super::flex::judges;
use crate::common::{Folder, has_tool};

const QUERY: &str = "%token ID SELECT FROM RESERVED\n%%\ns: SELECT ID | SELECT ID FROM ID;";
const LOOKUP: &str =
    "%%\n[a-zA-Z]+ { int k = find(yytext); if (k >= 0) return tokens[k]; return ID; }\n\" \" ;";

#[test]
fn a_keyword_table_joins_the_rule_that_looks_words_up() {
    let any_case: [&[&str]; 3] =
        [&["select a", "SELECT selects From b"], &["select from", "select all"], &[]];
    let exact: [&[&str]; 3] = [&["select a", "select FROM"], &["SELECT a", "select all"], &[]];
    let macros = "/* a \"list\" */\nKW(\"select\", SELECT, COMMON)\nKW(\"from\", FROM, COMMON)\nKW(\"all\", RESERVED, RARE)";
    let gperf = "struct word { char *name; int token; };\n%%\nselect, SELECT\n\"from\", FROM\nall, RESERVED\n%%\n";
    for (table, texts) in [
        (macros, any_case),
        (
            "SYMBOL all[] = {\n { \"SELECT\", SYM(SELECT)}, { \"FROM\",\n SYM(FROM)},\n { \"ALL\", SYM(RESERVED)} };",
            any_case,
        ),
        ("KW(SELECT, \"select\") KW(FROM, \"from\") KW(RESERVED, \"all\")", any_case),
        (
            "std::map<std::string, int> m;\nm[\"select\"] = SELECT;\nm[\"from\"] = FROM;\nm[\"all\"] = RESERVED;",
            exact,
        ),
        (gperf, exact),
        (&format!("%ignore-case\n{gperf}"), any_case),
    ] {
        judges("g.y", QUERY, &[LOOKUP, table], texts);
        judges("g.y", QUERY, &[table, LOOKUP], texts);
        judges("g.y", QUERY, &[table, "%token ID /[a-zA-Z]+/"], texts);
    }
    judges("g.y", QUERY, &[LOOKUP, macros, "%keywords exact"], exact);
    judges("g.y", QUERY, &[LOOKUP], [&[], &[], &["select a"]]);
    judges(
        "g.y",
        QUERY,
        &[LOOKUP, "KW(\"select\", SELECT)\nKW(\"as\", ELSEWHERE)"],
        [&["select a"], &[], &["select as"]],
    );
    let own = format!(
        "{LOOKUP}\n%%\nstruct word words[] = {{ {{\"select\", SELECT}}, {{\"all\", RESERVED}} }};"
    );
    judges("g.y", QUERY, &[&own], exact);
}

#[test]
fn a_header_gives_its_macros() {
    let scanner = "%%\nselect GIVE(SELECT);\n[a-z]+ GIVE(ID);";
    judges("g.y", QUERY, &[scanner], [&[], &[], &["select a"]]);
    judges("g.y", QUERY, &[scanner, "#define GIVE(t) return (t)"], [&["select a"], &["a"], &[]]);
}

#[test]
fn a_line_fills_a_gap_of_a_scanner_or_corrects_it() {
    let gap =
        "%%\nselect return SELECT;\n[a-z]+ return is_type(yytext) ? FROM : ID;\n'.*' return ID;";
    judges(
        "g.y",
        QUERY,
        &[gap, "%token ID /[a-m]+|s[a-z]*/"],
        [&["select a", "select 'x'"], &["select select"], &["select z"]],
    );
    let whole = "%%\nselect return SELECT;\n[a-z]+ return ID;";
    judges("g.y", QUERY, &[whole, "%token ID /[a-m]+/"], [&["select a"], &["select z"], &[]]);
    judges("g.y", QUERY, &["%token FROM \"<-\"", whole], [&["select a <- b"], &[], &[]]);
}

const STRINGS: &str = "e -> ID | OPEN parts CLOSE\nparts -> ε | parts TEXT | parts START e END\n";
const MODES: &str = r#"
%token ID /[a-z]+/
%token OPEN "\"" -> push STRING
%token END "}" -> pop
%token <STRING> TEXT /[^"$]+/
%token <STRING> START "${" -> push INITIAL
%token <STRING> CLOSE "\"" -> pop
%skip /\/\*/ -> push COMMENT
%skip <COMMENT> /\*\// -> pop
%skip <COMMENT> /./s
"#;

#[test]
fn lines_have_modes() {
    let texts: [&[&str]; 3] =
        [&["\"a } ${ \"${b}\" /* \" */ } c\""], &["\"${}\"", "a }", "\"a"], &["a /* b"]];
    judges("g.cfg", STRINGS, &[MODES], texts);
    judges("g.cfg", &format!("{STRINGS}{MODES}"), &[], texts);
    judges("g.cfg", "s -> <id> b\n%token <id> /[0-9]+/", &[], [&["1 b"], &["b"], &[]]);
    let scanner =
        "%x S\n%%\n\\\" { if (strings) BEGIN(S); }\n<S>[a-z]+ return ID;\n<S>\\\" BEGIN(INITIAL);";
    judges(
        "g.y",
        QUERY,
        &[scanner, "%token SELECT \"\\\"\" -> mode S"],
        [&["\"a\""], &["\"\""], &[]],
    );
}

#[test]
fn a_token_stands_in_for_another() {
    let grammar = "%token ID NOT NOT_LA IN\n%%\ne: ID | IN | NOT ID | NOT IN | ID NOT_LA IN ID;";
    let lines = "%token ID /[a-z]+/\n%token NOT \"not\"\n%token IN \"in\"\n%standin NOT_LA for NOT before IN";
    let grammar =
        judges("g.y", grammar, &[lines], [&["a not in b", "not a"], &["not in", "a not b"], &[]]);
    let mut cases = grammar.cases(0).unwrap();
    assert!(
        (0..50).any(|_| grammar.tokens(&cases.valid().unwrap()).names().any(|it| it == "NOT_LA"))
    );
}

const BLOCKS: &str = "grammar B;\ntokens { INDENT, DEDENT }\nfile : stmt* EOF ;\n\
    stmt : value NEWLINE | 'if' value ':' NEWLINE INDENT stmt+ DEDENT ;\nvalue : NAME | '(' value (',' value)* ')' ;\n\
    NAME : 'x' [a-z]* ;\nNEWLINE : '\\r'? '\\n' [ \\t]* {onNewLine();} ;\nBLANK : ([ \\t]+ | '#' ~[\\r\\n\\u0000]* | '\\\\\\n') -> skip ;";
const LAYOUT: &str = "%indent INDENT DEDENT NEWLINE\n%brackets ( )";

#[test]
fn indentation_makes_tokens() {
    let valid =
        ["", "x", "if x:\n  x\n\n # c\n  if x:\n  \tx\nx\n", "(x,\nx\n   )\nx", "if \\\n x:\r\n x"];
    let invalid = [" x", "if x:\nx", "x\n x", "if x:\n   x\n x", "x x"];
    let texts: [&[&str]; 3] = [&valid, &invalid, &["if x:\n\tx\n        x"]];
    judges("B.g4", BLOCKS, &[LAYOUT], texts);
    let textbook = "s -> ε | s x NL | s if x : NL IN s x NL OUT\n%indent IN OUT NL";
    judges("g.cfg", textbook, &[], [&["if x :\n x\nx"], &["if x : NL IN x NL OUT"], &[]]);
}

#[test]
fn python_accepts_the_blocks_that_are_generated() {
    if !has_tool("python3") {
        return;
    }
    let folder = Folder::with("B.g4", BLOCKS);
    folder.write("B.lex", LAYOUT);
    folder.run(&["generate", "B.g4", "--lexicon", "B.lex", "-n", "100", "--out", "out"]).exits(0);
    let script = "import ast, glob\n\
        def depth(node: ast.AST) -> int:\n  \
          return isinstance(node, ast.If) + max(map(depth, ast.iter_child_nodes(node)), default=0)\n\
        assert max(depth(ast.parse(open(name, newline='').read())) for name in glob.glob('out/*')) >= 3";
    let mut python = std::process::Command::new("python3");
    let output = python.args(["-c", script]).current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn mistakes_in_lines_are_located() {
    for (lines, message) in [
        ("%token ID /a/ -> push S", "1:23: no line applies in the mode `S`"),
        ("%token <S> ID /a/", "nothing enters the mode `S`"),
        ("%token ID /a/ -> push", "`->` takes"),
        ("%standin FROM SELECT ID", "%standin TOKEN for TOKEN before"),
        ("%standin FROM for SELEC before ID", "did you mean `SELECT`"),
        ("%standin FROM for FROM before ID", "a stand-in can be neither"),
        ("%indent ID ID FROM", "three different tokens"),
        ("%brackets ID FROM", "needs an `%indent`"),
        ("%keywords upper", "%keywords exact"),
        ("just some words", "a lexicon holds only"),
    ] {
        let error = Grammar::reader().lexicon(lines).read("g.y", QUERY).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_alias_is_a_spelling_unless_it_describes_its_token() {
    let grammar = "%token INT \"int\" A _(\"a\") B \"string-literal\" C \"<number>\"\n%token <int> D \"float\"\n\
                   %%\ns: INT | A | B | C | D;";
    judges("g.y", grammar, &[], [&["int"], &["a", "string-literal", "<number>", "float"], &[]]);
}

const PAIRS: &str =
    "%token ID STR\n%%\nlist: item | list ',' item;\nitem: ID '=' STR | ID | '(' list ')';";
const NO_STRINGS: &str =
    "%%\n[A-Za-z]+ return ID;\n[,=()] return yytext[0];\n\" \" ;\n\\\" { BEGIN(str); }";

#[test]
fn the_name_of_a_token_is_never_its_text() {
    judges("g.y", PAIRS, &["%token ID /[a-z]+/"], [&["a"], &["a = b"], &["a = STR", "a = \"\""]]);
    let mut cases = judges("g.y", PAIRS, &[NO_STRINGS], [&["STR"], &["a = STR"], &["a = \"\""]])
        .cases(0)
        .unwrap();
    for _ in 0..300 {
        let text = cases.valid().unwrap() + &cases.invalid().unwrap();
        assert!(!text.contains("STR"), "{text}");
    }
    let unspelled = Grammar::reader().read("g.y", PAIRS).unwrap().cases(0).err().unwrap();
    assert!(unspelled.to_string().contains("no spelling: ID STR"), "{unspelled}");
    let folder = Folder::with("g.y", PAIRS);
    folder.write("g.lex", "%token ID /[a-z]+/");
    let run = folder
        .run(&["generate", "g.y", "--lexicon", "g.lex", "-n", "200"])
        .exits(0)
        .notes("left out");
    assert!(!run.stdout.contains('='), "{run:#?}");
}

#[test]
fn the_lexicon_command_lists_spellings_and_lines_to_fill_in() {
    let folder = Folder::with("g.y", PAIRS);
    folder.write("g.l", NO_STRINGS);
    let run = |more: &[&str]| folder.run(&[&["lexicon", "g.y"], more].concat()).exits(0);
    run(&["--lexicon", "g.l"])
        .prints("ID     /[A-Za-z]+/  g.l:2")
        .prints("g.l:5: the start condition that it enters is not known")
        .prints("5 of 6 tokens and 4 of 5 rules can be spelled (80%)");
    assert_eq!(
        run(&["--missing"]).stdout,
        "# Blocks 5 rules\n%token ID //\n# Blocks 1 rule\n%token STR //\n"
    );
    let lines = run(&["--lexicon", "g.l", "--missing"]).stdout;
    folder.write("more.lex", &lines);
    folder
        .run(&["lexicon", "g.y", "--lexicon", "more.lex"])
        .exits(2)
        .notes("more.lex:2")
        .notes("is empty");
    folder.write("more.lex", lines.replace("//", "/\"[a-z]*\"/"));
    let json = run(&["--lexicon", "g.l", "--lexicon", "more.lex", "--json"]).json();
    assert_eq!(
        (&json["rules"]["spellable"], &json["unspelled"]),
        (&5.into(), &serde_json::json!([]))
    );
}
