//! `generate --strategy plain` against the `bnf` crate and against the grammar compiled to C.

use std::fmt::Write;

use crate::support::{BINARY, bnf_rate, command, compile, output, process_seconds, scratch};

const SENTENCES: usize = 500_000;

/// An array of 32 JSON values, character by character. Literals are quoted.
fn rules() -> Vec<(&'static str, Vec<String>)> {
    let listed =
        |alternatives: &str| alternatives.split(" | ").map(str::to_owned).collect::<Vec<_>>();
    let characters =
        |range: std::ops::RangeInclusive<char>| range.map(|c| format!("'{c}'")).collect();
    vec![
        ("start", vec![format!("'[' {} ']'", ["value"; 32].join(" ',' "))]),
        ("value", listed("object | array | string | number | 'true' | 'false' | 'null'")),
        ("object", listed("'{' '}' | '{' members '}'")),
        ("members", listed("pair | pair ',' members")),
        ("pair", listed("string ':' value")),
        ("array", listed("'[' ']' | '[' elements ']'")),
        ("elements", listed("value | value ',' elements")),
        ("string", listed("'\"' chars '\"'")),
        ("chars", listed("letter | letter chars")),
        ("letter", characters('a'..='z')),
        ("number", listed("digits | '-' digits | digits '.' digits")),
        ("digits", listed("digit | digit digits")),
        ("digit", characters('1'..='9')),
    ]
}

fn bnf() -> String {
    let symbol =
        |word: &str| if word.starts_with('\'') { word.to_owned() } else { format!("<{word}>") };
    let body = |body: &String| body.split(' ').map(symbol).collect::<Vec<_>>().join(" ");
    rules()
        .iter()
        .map(|(head, bodies)| {
            format!("<{head}> ::= {}\n", bodies.iter().map(body).collect::<Vec<_>>().join(" | "))
        })
        .collect()
}

/// A function for each nonterminal, a switch on a xorshift number, and literals copied inline.
fn compiled() -> String {
    let mut code = String::from(
        "#include <stdio.h>\n#include <string.h>\nstatic char buffer[1 << 20], *out = buffer;\nstatic unsigned long long state = 88172645463325252ull;\n\
         static inline unsigned below(unsigned n) { state ^= state << 13; state ^= state >> 7; state ^= state << 17; return (state >> 32) * n >> 32; }\n",
    );
    rules().iter().for_each(|(head, _)| _ = writeln!(code, "static void make_{head}(void);"));
    for (head, bodies) in rules() {
        let step =
            |word: &str| match word.strip_prefix('\'').and_then(|word| word.strip_suffix('\'')) {
                Some(text) => format!("memcpy(out, {text:?}, {0}); out += {0};", text.len()),
                None => format!("make_{word}();"),
            };
        let cases: String = bodies
            .iter()
            .enumerate()
            .map(|(at, body)| {
                format!("case {at}: {} break;\n", body.split(' ').map(step).collect::<String>())
            })
            .collect();
        let choice =
            if bodies.len() == 1 { "0".to_owned() } else { format!("below({})", bodies.len()) };
        _ = writeln!(code, "static void make_{head}(void) {{ switch ({choice}) {{\n{cases}}} }}");
    }
    code + &format!(
        "int main(void) {{ for (int i = 1; i <= {SENTENCES}; i++) {{ make_start(); *out++ = '\\n';\n\
         if (out - buffer > 1 << 16 || i == {SENTENCES}) {{ fwrite(buffer, 1, out - buffer, stdout); out = buffer; }} }} }}\n"
    )
}

pub fn run() {
    let (grammar, words) = (
        scratch("json-bench.bnf", format!("%skip none\n{}", bnf())),
        format!("generate --strategy plain --jobs 1 -n {SENTENCES}"),
    );
    let native = compile(&scratch("generator.c", compiled()));
    let rate = |make: &dyn Fn() -> std::process::Command| {
        let bytes = (output(&mut make()).stdout.len() - SENTENCES) as f64;
        (bytes / 1e6 / process_seconds(make()), bytes / SENTENCES as f64)
    };
    let ((ours, our_mean), (theirs, their_mean)) =
        (rate(&|| command(BINARY, &words, &[&grammar])), rate(&|| command(&native, "", &[])));
    let crate_rate = bnf_rate(&[&scratch("peer.bnf", bnf())]);
    println!("generate: {ours:.0} MB/s (mean {our_mean:.0} bytes)");
    println!("  bnf {crate_rate:.1} MB/s: {:.1}x", ours / crate_rate);
    println!("  compiled C {theirs:.0} MB/s (mean {their_mean:.0} bytes): {:.2}x", ours / theirs);
}
