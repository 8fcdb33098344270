use super::{on, rules};
use crate::common::Folder;

pub const AWKWARD: &str = r#"
%{ char *s = "%}"; /* %} */ %}
%define api.value.type {std::variant<int>}
%code requires { struct a { char c = '}'; }; }
%token END 0 "end of file"
%token <std::map<int, std::vector<a->b>>> NUM 300 "number" ID _("identifier")
%left '+' "minus"
%token MINUS "minus"
%start top
%%
unused: NUM
top[result] : list END { done(); }
list: %empty | list item[it] ';' { use($it, "}", '{'); /* } */ // }
   }
   | list error ';' ; ; | list '\n'
%right POW ;
item: ID <int>{ $$ = 1; } '\x3d' { a(); } { b(); } e
e: e '+' e | e "minus" e | e POW e | MINUS e %prec POW | "number"
%%
int main() { ' "
"#;

#[test]
fn an_unedited_file_reads_as_bison_reads_it() {
    let run = on("g.y", AWKWARD, "analyze", &["--json"]).exits(0).notes("`unused` is unreachable");
    assert_eq!(
        rules(&run),
        "top → list $; list → ε; list → list item ';'; list → list error ';'; list → list '\\n'; $@1 → ε; $@2 → ε; $@3 → ε; \
         item → ID $@1 '=' $@2 $@3 e; e → e '+' e; e → e MINUS e; e → e POW e; e → MINUS e; e → NUM"
    );
    on("g.y", AWKWARD, "table", &["--summary"]).prints("no conflicts");
    on("g.y", AWKWARD, "parse", &["--tokens", "--input", "ID = number minus NUM ; \\n"]).exits(0);
    on("g.y", AWKWARD, "parse", &["--tokens", "--input", "error ;"]).exits(1);
    on("g.y", AWKWARD, "check", &[]).exits(0);
}

#[test]
fn errors_are_located() {
    let run =
        on("g.y", "%token NUM\n%%\nexpr: exrp NUM | other;\nNUM: 'a';", "analyze", &[]).exits(2);
    run.notes("g.y:3:7")
        .notes("did you mean `expr`")
        .notes("`other` is not a token")
        .notes("g.y:4:1");
    on("g.y", "%%\ns: 'a' { never closed\n", "analyze", &[]).exits(2).notes("g.y:2:8");
    on("g.y", "s: 'a';", "analyze", &[]).exits(2).notes("`%%`");
}

const CALCULATOR: &str =
    "%token NUM ID IF LE STRING\n%%\ns: IF e | e;\ne: NUM | ID | STRING | e LE NUM | '(' e ')';";

#[test]
fn a_lexicon_gives_spellings_and_lists_what_is_left() {
    let folder = Folder::with("g.y", CALCULATOR);
    folder.write(
        "g.tokens",
        "# spellings\n%token NUM /[0-9]+/\n%token ID /[a-z]+/\n%token IF \"if\"\n%skip / +/",
    );
    folder
        .run(&["parse", "g.y", "--lexicon", "g.tokens", "--input", "if (iffy)"])
        .exits(0)
        .notes("no spelling for 2 tokens: STRING LE");
    folder.run(&["parse", "g.y", "--lexicon", "g.tokens", "--input", "if if"]).exits(1);
}

#[test]
fn a_flex_file_is_a_lexicon() {
    let folder = Folder::with("g.y", CALCULATOR);
    folder.write(
        "g.l",
        r#"%option noyywrap case-insensitive
%x COMMENT
D [[:digit:]]
%{
#include "y.tab.h"
%}
%%
if          return IF;
{D}+        |
0x{D}{1,2}  { yylval = atoi(yytext);
              return(NUM); }
[a-z_]+     { return token::ID; }
"<="        return LE;
\"[^"\n]*\" { return STRING; }
[()]        return yytext[0];
"/*"        BEGIN(COMMENT);
<COMMENT>{
  "*/"      BEGIN(INITIAL);
  .|\n      ;
}
"//".*      /* a comment */
[ \t\n]+    { count(); }
<<EOF>>     return 0;
.           { yyerror("stray"); }
%%
"#,
    );
    let parse = |text| folder.run(&["parse", "g.y", "--lexicon", "g.l", "--input", text]);
    parse("IF (x_y <= 0X12) <= 7 // done").exits(0);
    parse("\"a\" \"b\"").exits(1);
    parse("1 ?").exits(1);
    parse("1 /* c */").exits(0);
    let texts =
        folder.run(&["generate", "g.y", "--lexicon", "g.l", "-n", "200", "--out", "out"]).exits(0);
    assert!(!texts.stderr.contains("no spelling"));
}
