//! Random scanners, compiled by flex: wherever we give a verdict, its tokens are the same.

use std::process::Command;

use sentential::{Grammar, Validity};

use crate::common::{Folder, has_tool};

/// `SENTENTIAL_SCANNERS` asks for more.
const SCANNERS: u64 = 30;
const TEXTS: usize = 150;

/// Every `A` needs another token after it, so that a wrong token can change the verdict.
const GRAMMAR: &str = "%token A B C D\n%%\ns: %empty | s t | s A t;\nt: B | C | D | 'a' | ';';";

/// Prints a line of token names for each text, which comes in hexadecimal.
const DRIVER: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
enum { A = 258, B, C, D };
static void yyerror(const char *message) { exit(1); }
#include "lex.c"
int main(int count, char **texts) {
  for (int i = 1; i < count; i++) {
    int status, token;
    unsigned byte;
    fflush(stdout);
    if (fork() == 0) {
      alarm(5);
      yyin = tmpfile();
      yyout = tmpfile();
      for (char *at = texts[i]; sscanf(at, "%2x", &byte) == 1; at += 2) fputc(byte, yyin);
      rewind(yyin);
      while ((token = yylex()) > 0) {
        if (token != 'a' && token != ';' && token < A) exit(1);
        printf("%c ", token < A ? token : token - A + 'A');
      }
      exit(0);
    }
    wait(&status);
    puts(status == 0 ? "" : WIFEXITED(status) ? "error" : "killed");
  }
}
"#;

const PROLOGUE: &str = r#"%option noyywrap stack
%{
#define GIVE(name) return name
#define ENTER(condition) do { BEGIN(condition); } while (0)
static int depth, caller;
static int by_length(int length) { switch (length) { case 1: return A; case 2: return B; } return C; }
%}
"#;

const CONDITIONS: [&str; 3] = ["INITIAL", "S", "T"];
const LETTERS: [&str; 14] =
    ["a", "a", "b", "b", "c", "A", ";", "\"", " ", "\n", "\n", "é", "€", "😀"];
const ATOMS: [&str; 28] = [
    "a",
    "a",
    "b",
    "b",
    "c",
    ";",
    "\\\"",
    "\" \"",
    "\\n",
    "\"ab\"",
    ".",
    "[ab]",
    "[a-c;]",
    "[^a]",
    "[^\"\\n]",
    "[[:alpha:]]",
    "[[:^lower:]]",
    "[a-c]{-}[b]",
    "(?i:a)",
    "(?s:.)",
    "(?x: a /* b */ c )",
    "a(?# b)",
    "é",
    "[\\x80-\\xff]",
    "[\\xc2-\\xdf][\\x80-\\xbf]",
    "\\342..",
    "{ONE}",
    "{TWO}",
];
/// `@` stands for a start condition, and `$` for a token.
const STEPS: [&str; 14] = [
    "BEGIN(@);",
    "BEGIN @;",
    "ENTER(@);",
    "yy_push_state(@);",
    "yy_pop_state();",
    "yyless(1);",
    "if (yyleng > 1) yyless(yyleng - 1);",
    "yymore();",
    "depth++;",
    "if (depth > 0 && --depth == 0) BEGIN(@);",
    "caller = YY_START; BEGIN(@);",
    "BEGIN(caller);",
    "if (YY_START == S) { yyless(0); BEGIN(INITIAL); }",
    "{ int c; while ((c = input()) > 0 && c != ';') if (c == 'c') { unput(c); break; } }",
];
const ENDS: [&str; 20] = [
    "",
    "",
    "",
    "",
    "return $;",
    "return $;",
    "return $;",
    "return $;",
    "return $;",
    "GIVE($);",
    "return yytext[0];",
    "return yyleng > 2 ? $ : $;",
    "if (yytext[yyleng - 1] == 'b') return $;",
    "return by_length(yyleng);",
    "if (depth) return $;",
    "if (getpid() % 2) return $;",
    "if (yyleng == 2) REJECT; return $;",
    "return 1;",
    "yyerror(\"no\");",
    "yyterminate();",
];
const AT_END: [&str; 5] = [
    "yyterminate();",
    "yyerror(\"open\");",
    "if (YY_START == INITIAL) return 0; BEGIN(INITIAL); return $;",
    "if (YY_START == INITIAL) return 0; BEGIN(INITIAL);",
    "static int once; return once++ ? 0 : $;",
];

/// xorshift64*
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    /// One of the first `atoms` atoms, or a few of them put together.
    fn pattern(&mut self, depth: usize, atoms: usize) -> String {
        match if depth == 0 { 0 } else { self.below(8) } {
            0..3 => self.pick(&ATOMS[..atoms]).to_owned(),
            3..5 => self.pattern(depth - 1, atoms) + &self.pattern(depth - 1, atoms),
            5 => format!("({}|{})", self.pattern(depth - 1, atoms), self.pattern(depth - 1, atoms)),
            _ => format!(
                "({}){}",
                self.pattern(depth - 1, atoms),
                self.pick(&["+", "+", "*", "?", "{1,2}"])
            ),
        }
    }

    fn code(&mut self, template: &str) -> String {
        let fill = |c: char| match c {
            '@' => self.pick(&CONDITIONS).to_owned(),
            '$' => self.pick(&["A", "B", "C", "D", "';'"]).to_owned(),
            _ => c.to_string(),
        };
        template.chars().map(fill).collect()
    }

    fn rule(&mut self) -> String {
        let anchor = if self.below(10) == 0 { "^" } else { "" };
        let pattern = self.pattern(2, ATOMS.len());
        let context = match self.below(14) {
            0 => "$".to_owned(),
            1 => format!("/{}", self.pattern(1, ATOMS.len())),
            _ => String::new(),
        };
        let steps: Vec<_> =
            (0..self.below(4) / 2 + self.below(5) / 4).map(|_| self.pick(&STEPS)).collect();
        let action = steps.join(" ") + self.pick(&ENDS);
        let rule = format!("{anchor}{pattern}{context} {{ {} }}\n", self.code(&action));
        match self.below(12) {
            0 => format!("<S>{{ /* a scope */\n  {rule}}}\n"),
            1 => format!("{} |\n{rule}", self.pattern(1, ATOMS.len())),
            _ => self.pick(&["", "", "", "<S>", "<T>", "<INITIAL,T>", "<*>"]).to_owned() + &rule,
        }
    }

    fn scanner(&mut self) -> String {
        let mut text = PROLOGUE.to_owned();
        text += self.pick(&[
            "",
            "",
            "",
            "%option caseless\n",
            "%option nodefault\n",
            "%option posix-compat\n",
        ]);
        text += &format!("{} S\n{} T\n", self.pick(&["%s", "%x"]), self.pick(&["%s", "%x"]));
        let plain = ATOMS.len() - 2;
        text += &format!(
            "ONE {}\nTWO {}|{{ONE}}\n%%\n",
            self.pattern(1, plain),
            self.pattern(1, plain)
        );
        for _ in 0..4 + self.below(8) {
            text += &self.rule();
        }
        for conditions in ["<S>", ""] {
            if self.below(4) == 0 {
                let action = self.pick(&AT_END);
                text += &format!("{conditions}<<EOF>> {{ {} }}\n", self.code(action));
            }
        }
        text
    }

    fn text(&mut self) -> String {
        (0..self.below(9)).map(|_| self.pick(&LETTERS)).collect()
    }
}

/// What the real scanner makes of each text. `None` if flex refuses it.
fn real_tokens(scanner: &str, texts: &[&str]) -> Option<Vec<String>> {
    let folder = Folder::with("scanner.l", scanner);
    folder.write("driver.c", DRIVER);
    let run = |command: &mut Command| command.current_dir(folder.path()).output().unwrap();
    if !run(Command::new("flex").args(["-o", "lex.c", "scanner.l"])).status.success() {
        return None;
    }
    let built = run(Command::new("cc").args(["-w", "driver.c", "-o", "driver"]));
    assert!(built.status.success(), "{scanner}{}", String::from_utf8_lossy(&built.stderr));
    let hex = |text: &&str| text.bytes().map(|byte| format!("{byte:02x}")).collect::<String>();
    let output = run(Command::new(folder.path().join("driver")).args(texts.iter().map(hex)));
    Some(String::from_utf8(output.stdout).unwrap().lines().map(|it| it.trim().to_owned()).collect())
}

fn is_sentence(tokens: &str) -> bool {
    !(tokens.ends_with("error") || tokens.ends_with('A') || tokens.contains("A A"))
}

#[test]
fn no_verdict_differs_from_that_of_flex() {
    if !has_tool("flex") || !has_tool("cc") {
        return;
    }
    let scanners = std::env::var("SENTENTIAL_SCANNERS").map_or(SCANNERS, |it| it.parse().unwrap());
    let (mut drawn, mut judged, mut generated) = (0, 0, 0);
    for seed in 1..=scanners {
        let mut dice = Dice(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let scanner = dice.scanner();
        let grammar = match Grammar::reader().lexicon(&scanner).read("g.y", GRAMMAR) {
            Ok(grammar) => grammar,
            Err(error) => {
                assert!(real_tokens(&scanner, &[]).is_none(), "{scanner}{error}");
                continue;
            }
        };
        let random = (0..TEXTS).map(|_| dice.text());
        let mut cases: Vec<_> = random.map(|text| (grammar.validity(&text), text)).collect();
        cases.retain(|(validity, _)| *validity != Validity::Unsure);
        let random = cases.len();
        if let Ok(mut source) = grammar.cases(seed) {
            cases.extend((0..20).map_while(|_| source.valid()).map(|it| (Validity::Valid, it)));
            cases.extend((0..10).map_while(|_| source.invalid()).map(|it| (Validity::Invalid, it)));
        }
        let texts: Vec<_> = cases.iter().map(|(_, text)| text.as_str()).collect();
        let Some(real) = real_tokens(&scanner, &texts) else { continue };
        assert_eq!(real.len(), cases.len());
        for ((validity, text), real) in cases.iter().zip(real) {
            let ours = Vec::from_iter(grammar.tokens(text).names().map(str::to_owned)).join(" ");
            let context =
                format!("scanner {seed} on {text:?}: ours {ours:?}, real {real:?}\n{scanner}");
            assert_eq!(*validity == Validity::Valid, is_sentence(&real), "{context}");
            assert!(ours == real || real.ends_with("error"), "{context}");
        }
        (drawn, judged, generated) =
            (drawn + TEXTS, judged + random, generated + cases.len() - random);
    }
    println!("a verdict on {judged} of {drawn} random texts, and on {generated} generated ones");
    assert!(
        drawn as u64 > scanners * TEXTS as u64 / 2 && judged > drawn / 2 && generated > judged / 10
    );
}
