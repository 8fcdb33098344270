//! Recognition of E/T/F from tokens in memory, against Bison's C parser and `bnf`'s Earley parser.

use sentential::{Grammar, Kind, Parser};

use crate::support::{best, bnf_rate, command, compile, output, repository, scratch, seconds};

const BISON: &str = r#"%{
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
static char text[1 << 24], *at = text;
static inline int yylex(void) { int c = *at++; return c == '\n' ? 0 : c; }
static void yyerror(const char *message) { exit(1); }
%}
%%
E: E '+' T | T;
T: T '*' F | F;
F: '(' E ')' | 'x';
%%
int main(int argc, char **argv) {
    size_t length = fread(text, 1, sizeof text, fopen(argv[1], "r"));
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    while (at < text + length) yyparse();
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("%f", end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9);
}
"#;

/// Different sentences, too many for a branch predictor to learn. Each character is a token.
fn sentences() -> Vec<String> {
    let words = "generate --strategy uniform --length 101 -n 40000";
    let text = output(&mut command(
        crate::support::BINARY,
        words,
        &[&repository("grammars/expressions.cfg")],
    ))
    .stdout;
    String::from_utf8_lossy(&text)
        .lines()
        .map(|line| line.replace("id", "x").replace(' ', ""))
        .collect()
}

fn grammar(name: &str) -> Grammar {
    let text = std::fs::read_to_string(repository(name)).expect("the grammar is shipped");
    text.replace("id", "x").parse().expect("the grammar reads")
}

pub fn run() {
    let sentences = sentences();
    let millions =
        |sentences: &[String]| sentences.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let rate = |grammar: &Grammar, mut parser: Parser| {
        let inputs: Vec<_> = sentences.iter().map(|text| grammar.tokens(text)).collect();
        millions(&sentences)
            / seconds(|| {
                assert!(inputs.iter().all(|tokens| matches!(parser.first_error(tokens), Ok(None))))
            })
    };
    let (source, input) =
        (scratch("peer.y", BISON), scratch("sentences.txt", sentences.join("\n") + "\n"));
    output(&mut command("bison", "-o peer.c", &[&source]));
    let program = compile(&source.with_extension("c"));
    let bison = millions(&sentences)
        / best(|| {
            String::from_utf8_lossy(&output(&mut command(&program, "", &[&input])).stdout)
                .parse()
                .expect("it prints seconds")
        });
    let (left, right) =
        (grammar("grammars/expressions.cfg"), grammar("grammars/expressions-ll1.cfg"));
    for (grammar, kind) in [(&left, Kind::Lalr), (&right, Kind::Ll1)] {
        let ours = rate(grammar, grammar.parser(kind).expect("the table is small"));
        println!("{kind}: {ours:.0} M tokens/s, Bison {bison:.0}: {:.2}x", ours / bison);
    }
    let peer = scratch(
        "peer.bnf",
        "<E> ::= <E> '+' <T> | <T>\n<T> ::= <T> '*' <F> | <F>\n<F> ::= '(' <E> ')' | 'x'",
    );
    let theirs = bnf_rate(&[&peer, &scratch("sample.txt", sentences[..2000].join("\n"))]);
    let ours = rate(&left, left.earley());
    println!("Earley: {ours:.1} M tokens/s, bnf {theirs:.2} (with a tree): {:.0}x", ours / theirs);
}
