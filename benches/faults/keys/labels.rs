//! The public keys of `sources.tsv`, with the lines that were labelled in them.

use std::ops::RangeInclusive;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Set,
    /// A table, a trace, a derivation or an item set.
    Rows,
    /// It has no member or cell to spoil.
    Prose,
}

pub struct Claim {
    pub shape: Shape,
    /// Those that hold more than markup.
    pub lines: Vec<usize>,
}

pub struct Key {
    pub name: &'static str,
    pub has_mistakes_labelled: bool,
    pub lines: Vec<String>,
    pub claims: Vec<Claim>,
    pub mistakes: Vec<RangeInclusive<usize>>,
}

fn range(label: &str) -> RangeInclusive<usize> {
    let (first, last) = label.split_once('-').unwrap_or((label, label));
    first.parse().expect("a line")..=last.parse().expect("a line")
}

fn claims(labels: &str, text: &[String]) -> Vec<Claim> {
    let markup = regex::Regex::new(
        r"^\s*%.*|</?t[rdh]\b[^>]*>|\\[a-z]*(?:line|rule)\b|\\nodepart.*|[\s>|:`^-]",
    );
    let markup = markup.expect("the pattern is valid");
    let has_content = |line: &usize| !markup.replace_all(&text[line - 1], "").is_empty();
    let mut claims = Vec::new();
    for label in labels.split(' ') {
        let lines = range(label.trim_start_matches(['s', 'p'])).filter(has_content);
        match &label[..1] {
            "s" => claims.extend(lines.map(|line| Claim { shape: Shape::Set, lines: vec![line] })),
            "p" => claims.push(Claim { shape: Shape::Prose, lines: lines.collect() }),
            _ => claims.push(Claim { shape: Shape::Rows, lines: lines.collect() }),
        }
    }
    claims
}

/// The keys that a folder has, under the names that the list gives them.
pub fn keys(folder: &Path) -> Vec<Key> {
    let mut keys = Vec::new();
    for row in include_str!("sources.tsv").lines().filter(|row| !row.starts_with('#')) {
        let [part, name, _, _, _, labels, mistakes] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("not seven fields: {row}");
        };
        let Ok(text) = std::fs::read_to_string(folder.join(name)) else { continue };
        let lines: Vec<_> = text.lines().map(str::to_owned).collect();
        keys.push(Key {
            name,
            has_mistakes_labelled: part != "tuned",
            claims: claims(labels, &lines),
            mistakes: mistakes.split(' ').filter(|&label| label != "-").map(range).collect(),
            lines,
        });
    }
    keys
}
