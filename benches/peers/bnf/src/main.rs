//! Times the `bnf` crate, and prints millions of bytes a second.
//!
//! `bnf-peer GRAMMAR` generates. `bnf-peer GRAMMAR SENTENCES` parses each line of a file.

use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let files: Vec<String> =
        std::env::args().skip(1).map(std::fs::read_to_string).collect::<Result<_, _>>()?;
    let grammar: bnf::Grammar = files.first().ok_or("name a grammar")?.parse()?;
    let (parser, start) = (grammar.build_parser()?, Instant::now());
    let bytes: usize = match files.get(1) {
        Some(sentences) => sentences
            .lines()
            .map(|line| parser.parse_input(line).next().map(|_| line.len()))
            .sum::<Option<_>>()
            .ok_or("a sentence was rejected")?,
        None => {
            (0..20_000).map(|_| grammar.generate().map(|text| text.len())).sum::<Result<_, _>>()?
        }
    };
    println!("{}", bytes as f64 / 1e6 / start.elapsed().as_secs_f64());
    Ok(())
}
