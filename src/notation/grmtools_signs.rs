//! Tells the files of grmtools from those of Bison and flex, which have the same extensions.
//!
//! It is there without the reader too, so that such a file is never read as another.

use super::ast::cursor::is_word;
use crate::base::source::Source;

const DECLARATIONS: [&str; 7] = [
    "%grmtools",
    "%actiontype",
    "%avoid_insert",
    "%epp",
    "%expect-unused",
    "%implicit_tokens",
    "%parse-generics",
];

/// Whether a yacc file has a declaration that only grmtools has, or starts with `Rule -> Type:`.
pub fn is_grammar(source: &Source) -> bool {
    let Some((separator, _)) = source.lines().find(|(_, line)| line.trim_start().starts_with("%%"))
    else {
        return false;
    };
    let (declarations, rules) = source.text().split_at(separator);
    let head = after_gap(&rules.trim_start()[2..]);
    let after_head = head.trim_start_matches(|c| is_word(c) || c == '.');
    let is_typed = after_head.len() < head.len()
        && after_gap(after_head).strip_prefix("->").is_some_and(starts_with_type);
    is_typed || declarations.lines().any(is_declaration)
}

/// A yacc file that is written with arrows for colons has no colon before its first `;` or `|`.
fn starts_with_type(text: &str) -> bool {
    text.split_once(':').is_some_and(|(before, _)| {
        !before.contains(['|', '{']) && (!before.contains(';') || before.contains('['))
    })
}

fn is_declaration(line: &str) -> bool {
    let (directive, rest) = line.trim_start().split_once([' ', '\t', '{']).unwrap_or((line, ""));
    let has_rust_parameter = !line.contains('{') && rest.contains(':');
    DECLARATIONS.contains(&directive) || (directive == "%parse-param" && has_rust_parameter)
}

fn after_gap(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let comments = [("/*", "*/"), ("//", "\n")];
        let comment =
            comments.iter().find_map(|(open, close)| text.strip_prefix(open)?.split_once(close));
        match comment {
            Some((_, rest)) => text = rest,
            None => return text,
        }
    }
}

/// Whether a file names a token as in `'INT'`, where Bison allows only one character.
pub fn has_quoted_name(source: &Source) -> bool {
    let is_name =
        |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_uppercase() || c == '_');
    let is_quoted_name = |word: &str| {
        word.strip_prefix('\'')
            .and_then(|rest| rest.split_once('\''))
            .is_some_and(|it| is_name(it.0))
    };
    source.text().split(|c: char| c.is_whitespace() || c == ':' || c == '|').any(is_quoted_name)
}

/// Whether most rules of a lex file end in a token's quoted name or a lone `;`, and not in C.
pub fn is_lexer(source: &Source) -> bool {
    let below = source.text().lines().skip_while(|line| !line.starts_with("%%")).skip(1);
    let mut rules = 0;
    let mut named = 0;
    let mut skipped = 0;
    for line in below.take_while(|line| !line.starts_with("%%")) {
        let last = line.split_whitespace().skip(1).last().unwrap_or("");
        let name =
            last.strip_prefix('<').and_then(|rest| rest.split_once('>')).map_or(last, |it| it.1);
        let is_quoted = |quote| name.len() > 2 && name.starts_with(quote) && name.ends_with(quote);
        if is_quoted('"') || is_quoted('\'') {
            // Those are C, and the fields of a gperf file.
            let has_fields = line.split_once(", ").is_some_and(|it| it.0.ends_with(is_word));
            named += usize::from(!line.contains(" return ") && !has_fields);
        } else if name == ";" {
            skipped += 1;
        } else if line.trim().is_empty() || line.starts_with("//") {
            continue;
        }
        rules += 1;
    }
    source.text().trim_start().starts_with("%grmtools")
        || (named > 0 && 2 * (named + skipped) > rules)
}
