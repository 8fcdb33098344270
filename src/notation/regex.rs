//! `/regex/` as a pattern. The syntax is that of the `regex` crate.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::grammar::pattern::{Greed, Pattern, char_set};

/// `span` is the text between the slashes, and `flags` what follows them.
pub fn pattern(span: &Span, flags: &str, limits: &Limits) -> Result<Pattern, Diagnostic> {
    let (source, range) = (span.source(), span.range());
    let parsed = regex_syntax::ParserBuilder::new()
        .nest_limit(limits.nesting.try_into().unwrap_or(u32::MAX))
        .case_insensitive(flags.contains('i'))
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'))
        .build()
        .parse(&source.text()[range.clone()]);
    let inside = |at: &regex_syntax::ast::Span| {
        source.span(range.start + at.start.offset..range.start + at.end.offset)
    };
    let bad = |what: String| Diagnostic::error(format!("bad pattern: {what}"));
    let hir = parsed.map_err(|error| match error {
        regex_syntax::Error::Parse(error) => match error.kind() {
            regex_syntax::ast::ErrorKind::NestLimitExceeded(_) => {
                limits.refusal(Limit::Nesting, "this pattern")
            }
            kind => bad(kind.to_string()),
        }
        .at(inside(error.span())),
        regex_syntax::Error::Translate(error) => {
            bad(error.kind().to_string()).at(inside(error.span()))
        }
        other => bad(other.to_string()).at(span.clone()),
    })?;
    convert(&hir)
        .and_then(|pattern| bounded(pattern, limits))
        .map_err(|error| error.at(span.clone()))
}

/// Refuses a pattern whose counted repeats, multiplied out, pass the limit.
pub fn bounded(pattern: Pattern, limits: &Limits) -> Result<Pattern, Diagnostic> {
    fn copies(pattern: &Pattern) -> usize {
        match pattern {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().map(copies).max().unwrap_or(1)
            }
            Pattern::Repeat { body, min, max, .. } => {
                copies(body).saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            _ => 1,
        }
    }
    limits.allow(
        Limit::Repeat,
        copies(&pattern).max(pattern.expanded_size() / 100),
        "this pattern",
    )?;
    Ok(pattern)
}

fn convert(hir: &Hir) -> Result<Pattern, Diagnostic> {
    let all = |parts: &[Hir]| parts.iter().map(convert).collect::<Result<Vec<_>, _>>();
    Ok(match hir.kind() {
        HirKind::Empty => Pattern::literal(""),
        HirKind::Literal(literal) => Pattern::literal(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(set)) => Pattern::Class(set.clone()),
        HirKind::Class(Class::Bytes(set)) => Pattern::Class(char_set(
            set.iter().map(|range| (range.start().into(), range.end().into())),
        )),
        HirKind::Look(Look::End) => Pattern::End,
        HirKind::Look(_) => {
            return Err(Diagnostic::error("a token's pattern cannot use `^`, `\\b` or another assertion")
                .help("leave it out: a pattern always starts where its token does, and the longest match wins"));
        }
        HirKind::Repetition(repeat) => Pattern::Repeat {
            body: Box::new(convert(&repeat.sub)?),
            min: repeat.min,
            max: repeat.max,
            greed: if repeat.greedy { Greed::Greedy } else { Greed::Lazy },
        },
        HirKind::Capture(group) => convert(&group.sub)?,
        HirKind::Concat(parts) => Pattern::Sequence(all(parts)?),
        HirKind::Alternation(options) => Pattern::Choice(all(options)?),
    })
}
