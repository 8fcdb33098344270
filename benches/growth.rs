//! How time and memory grow at ten times the size: `cargo bench --bench growth`. It needs GNU `time`.

mod support;

use sentential::{Grammar, Kind};
use support::{BINARY, command, megabytes, postgres, process_seconds, repository, seconds};

fn main() {
    type Input = fn(usize) -> String;
    let shapes: [(&str, &str, Input); 3] = [
        ("left recursion", "E -> E + x | x", |size| "x+".repeat(size / 2) + "x"),
        ("right recursion", "E -> x R\nR -> + x R | ε", |size| "x+".repeat(size / 2) + "x"),
        ("nesting", "E -> ( E ) | x", |size| "(".repeat(size / 2) + "x" + &")".repeat(size / 2)),
    ];
    for (shape, text, input) in shapes {
        let grammar: Grammar = text.parse().expect("the grammar reads");
        let kinds = [Kind::Ll1, Kind::Lalr]
            .into_iter()
            .filter(|&kind| grammar.is_in_class(kind) == Some(true));
        let parsers =
            kinds.map(|kind| (kind.to_string(), grammar.parser(kind).expect("the table is small")));
        for (name, mut parser) in parsers.chain([("Earley".to_owned(), grammar.earley())]) {
            let [small, large] = [100_000, 1_000_000].map(|size| {
                let tokens = grammar.tokens(&input(size));
                seconds(|| assert!(matches!(parser.first_error(&tokens), Ok(None))))
            });
            println!(
                "{name} on {shape}, 1,000,000 tokens against 100,000: {:.1}x the time",
                large / small
            );
        }
    }
    let [few, many] = [200_000, 2_000_000].map(|cases| {
        megabytes(&format!("check --cases {cases}"), &[&repository("grammars/json.cfg")])
    });
    println!(
        "check on JSON, 2,000,000 cases against 200,000: {many:.1} MB against {few:.1}: {:.2}x",
        many / few
    );
    for name in ["expressions", "json", "small-language"] {
        let time = process_seconds(command(
            BINARY,
            "check --jobs 1",
            &[&repository(&format!("grammars/{name}.cfg"))],
        ));
        println!("check on {name}.cfg, one thread: {:.0} ms", time * 1e3);
    }
    if let Some(grammar) = postgres("check on PostgreSQL") {
        println!(
            "check on PostgreSQL, all cores: {:.2} s, {:.0} MB",
            process_seconds(command(BINARY, "check", &[&grammar])),
            megabytes("check", &[&grammar])
        );
    }
}
