//! `/regex/` as a pattern. The syntax is that of the `regex` crate.

use std::ops::Range;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::grammar::pattern::{Greed, Pattern, char_set};

/// `span` is the text between the slashes, and `flags` what follows them.
pub fn pattern(span: &Span, flags: &str, limits: &Limits) -> Result<Pattern, Diagnostic> {
    let (source, range) = (span.source(), span.range());
    let mut syntax = ParserBuilder::new();
    syntax.case_insensitive(flags.contains('i'));
    syntax.dot_matches_new_line(flags.contains('s'));
    syntax.ignore_whitespace(flags.contains('x'));
    let inside = |at: Range<usize>| source.span(range.start + at.start..range.start + at.end);
    let hir = parse(&source.text()[range.clone()], syntax, limits, inside)?;
    of_hir(&hir, span, limits)
}

/// Parses a regex. `locate` gives the place in the file of some of its bytes.
pub fn parse(
    text: &str,
    mut syntax: ParserBuilder,
    limits: &Limits,
    locate: impl Fn(Range<usize>) -> Span,
) -> Result<Hir, Diagnostic> {
    let parsed =
        syntax.nest_limit(limits.nesting.try_into().unwrap_or(u32::MAX)).build().parse(text);
    let inside = |at: &regex_syntax::ast::Span| locate(at.start.offset..at.end.offset);
    let bad = |what: String| Diagnostic::error(format!("bad pattern: {what}"));
    parsed.map_err(|error| match error {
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
        other => bad(other.to_string()).at(locate(0..text.len())),
    })
}

/// The pattern of a parsed regex, which stands at `span`.
pub fn of_hir(hir: &Hir, span: &Span, limits: &Limits) -> Result<Pattern, Diagnostic> {
    convert(hir)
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
