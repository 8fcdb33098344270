//! Tells a grammar's notation from its content.

use super::ast::cursor::is_word;
use super::options::Notation;
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::base::source::Source;

/// Only this much of a line is looked at.
const MOST_BYTES: usize = 400;

pub fn notation(source: &Source) -> Notation {
    let text = source.text();
    if text.trim_start().starts_with("<?xml")
        || text.trim_start().starts_with("<structure>") && text.contains("</structure>")
    {
        return Notation::Jflap;
    }
    if super::antlr::is_antlr(source) {
        return Notation::Antlr;
    }
    if lines(text).any(|line| line.starts_with("%%")) {
        return Notation::Yacc;
    }
    match rules(text).find_map(arrow) {
        Some("=") if is_iso(text) => Notation::Ebnf,
        Some("=") => Notation::Abnf,
        Some("::=") if rules(text).any(is_w3c) => Notation::Ebnf,
        _ => Notation::Textbook,
    }
}

/// Whether a line starts with `grammar` and no name, and a rule with `=` follows a `;`.
pub fn is_lalrpop(source: &Source) -> bool {
    let is_header = |line: &str| {
        let rest = line.trim_start().strip_prefix("grammar").unwrap_or("");
        rest.starts_with([';', '('])
            || rest.starts_with("<'")
            || (rest.starts_with('<') && rest.contains('('))
    };
    let header = source.lines().find(|(_, line)| is_header(line));
    let below = header.and_then(|(start, _)| source.text()[start..].split_once(';'));
    below.is_some_and(|(header, rules)| {
        !header.contains("::=") && rules.contains("pub") && rules.contains('=')
    })
}

/// Whether the first rule is written with `=`, as few textbook grammars are.
pub fn has_equals_sign(source: &Source) -> bool {
    rules(source.text()).find_map(arrow) == Some("=")
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let trimmed = without_opening_comments(text).lines().map(str::trim);
    trimmed.map(|line| line.get(..MOST_BYTES).unwrap_or(line))
}

fn rules(text: &str) -> impl Iterator<Item = &str> {
    lines(text).filter(|line| !line.starts_with(['#', '%', ';']) && !line.starts_with("//"))
}

fn flag(notation: Notation) -> String {
    format!("--notation {notation:?}").to_lowercase()
}

/// For a file that reads as the textbook notation, which its extension gives, and as another.
pub fn looks_like(source: &Source, other: Notation) -> Diagnostic {
    Diagnostic::doubt(
        Doubt::Notation,
        format!("{} was read in the textbook notation, and reads in another too", source.name()),
    )
    .help(format!("pass `{}` to read it so, or `--notation textbook` to keep this", flag(other)))
}

pub fn read_instead(source: &Source, other: Notation) -> Diagnostic {
    Diagnostic::note(format!(
        "{} is not in the textbook notation, and was read as with `{}`",
        source.name(),
        flag(other)
    ))
}

pub fn read_as_grmtools(source: &Source) -> Diagnostic {
    let name = source.name();
    Diagnostic::note(format!(
        "Bison allows no names in single quotes, so {name} was read as a grmtools file"
    ))
    .help("pass `--notation grmtools` to keep this, or `--notation yacc` for Bison's errors")
}

fn without_opening_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    let comments = [("/*", "*/"), ("(*", "*)")];
    while let Some((_, below)) =
        comments.iter().find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close))
    {
        rest = below.trim_start();
    }
    rest
}

/// The arrow after the name with which a line starts.
fn arrow(line: &str) -> Option<&'static str> {
    let name = |c: char| is_word(c) || " \t\u{a0}[]<>.'".contains(c);
    let mut rest = line.trim_start_matches(name);
    while rest.starts_with('-') && rest[1..].starts_with(is_word) {
        rest = rest[1..].trim_start_matches(name);
    }
    ["::=", "=>", "=", "->", "-->", "→", "⟶", ":"].into_iter().find(|arrow| rest.starts_with(arrow))
}

/// Outside its strings and before any `;`, ABNF has none of ISO's marks.
fn is_iso(text: &str) -> bool {
    let code = |line: &str| -> String { line.split('"').step_by(2).collect::<Vec<_>>().join("_") };
    let marked = |line: &str| {
        let code = code(line);
        let (before, after) = code.split_once(';').unwrap_or((&code, "none"));
        let before = before.split('<').next().unwrap_or(before);
        let ends = !before.trim().is_empty() && after.trim().is_empty();
        before.contains(['|', ',', '{', '\''])
            || before.trim_start().starts_with("(* ")
            || ends
            || before.trim_end().ends_with('.')
    };
    let abnf = |line: &str| ["%x", "%d", "=/"].iter().any(|mark| code(line).contains(mark));
    !text.lines().any(abnf)
        && text.lines().skip_while(|line| !line.contains(['=', '*'])).any(marked)
}

/// Whether a line has what would make no sense in the textbook notation.
fn is_w3c(line: &str) -> bool {
    let bare: String = line.split(['"', '\'']).step_by(2).collect::<Vec<_>>().join("\"");
    let range = |window: &[u8]| matches!(window, [b'[', first, b'-', last] if first.is_ascii_alphanumeric() && first < last);
    let suffix = |window: &[u8]| matches!(window, [b')' | b'"', b'*' | b'+' | b'?']);
    line.starts_with("@terminals")
        || line.starts_with("@pass")
        || bare.contains("#x")
        || bare.contains("[^")
        || bare.as_bytes().windows(4).any(range)
        || (bare.contains('"')
            && line.matches(['"', '\'']).count() > 1
            && !bare.contains('<')
            && bare.as_bytes().windows(2).any(suffix))
}
