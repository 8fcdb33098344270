//! Sorts the lines of a file into directives, comments and the rest, and finds the file's arrows.

use std::ops::Range;

use super::arrows::{Arrows, RARE_ARROWS, is_weak};
use super::groups::{self, Line};
use super::head::Group;
use super::set;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::notation::directive::{self, Directive};

pub fn read(
    source: &Source,
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> (Vec<Group>, Vec<Directive>) {
    let mut ranges = Vec::new();
    let mut directives = Vec::new();
    let mut in_comment = false;
    let last_close = source.text().rfind("*/");
    for (offset, whole) in source.lines() {
        let blank = |c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}';
        let text = whole.trim_matches(blank);
        let start = offset + whole.len() - whole.trim_start_matches(blank).len();
        if in_comment || (text.starts_with("/*") && last_close > Some(start)) {
            in_comment = !text.contains("*/");
            if let Some((_, after)) = text.split_once("*/").filter(|(_, after)| !after.is_empty()) {
                let span = source.span(start + text.len() - after.len()..start + text.len());
                notes.push(Diagnostic::error("a comment takes its lines for itself").at(span));
            }
        } else if directive::is_directive(text) {
            match directive::parse(source, start..start + text.len(), limits) {
                Ok(directive) => directives.push(directive),
                Err(error) => notes.push(error),
            }
        } else if !text.is_empty() && !["#", "//", "```"].iter().any(|mark| text.starts_with(mark))
        {
            ranges.push(start..start + text.len());
        }
    }
    set::unwrap(source.text(), &mut ranges);
    let mut lines = with_arrows(source, &ranges, Arrows::USUAL);
    let arrows = arrows_of(&lines);
    if !arrows.0.is_empty() {
        lines = with_arrows(source, &ranges, arrows);
    }
    (groups::read(source, &lines, arrows, notes), directives)
}

fn with_arrows<'a>(source: &'a Source, ranges: &[Range<usize>], arrows: Arrows) -> Vec<Line<'a>> {
    let text = source.text();
    let line = |range: &Range<usize>| Line {
        text: &text[range.clone()],
        start: range.start,
        indent: text[..range.start].chars().rev().take_while(|&c| c != '\n').count(),
        rule: arrows.opening(&text[range.clone()], range.start),
    };
    let mut lines: Vec<_> = ranges.iter().map(line).collect();
    // Among rules with colons, `P : a -> b` is one more of them.
    let labelled = |line: &Line<'_>| arrows.opening_after_label(line.text, line.start);
    let has_colon_rules = lines.iter().any(|line| {
        line.rule.as_ref().is_some_and(|rule| rule.arrow == ":")
            && line.has_body()
            && labelled(line).is_none()
    });
    if !has_colon_rules {
        for line in &mut lines {
            line.rule = labelled(line).or(line.rule.take());
        }
    }
    lines
}

/// A rare arrow is the file's if no rule has a usual one.
fn arrows_of(lines: &[Line<'_>]) -> Arrows {
    let is_usual = |line: &Line<'_>| match &line.rule {
        Some(rule) => !is_weak(rule.arrow) || line.has_body(),
        None => Arrows::USUAL.at(line.text).is_some(),
    };
    if lines.iter().any(is_usual) {
        return Arrows::USUAL;
    }
    // What is indented below `name:` is a body.
    let margin = lines.iter().filter(|line| line.rule.is_some()).map(|line| line.indent).min();
    let opens_a_rule = |arrows: &Arrows| {
        let mut outer = lines.iter().filter(|line| margin.is_none_or(|own| line.indent <= own));
        outer.any(|line| line.rule.is_none() && arrows.opening(line.text, 0).is_some())
    };
    // With `=`, these are the marks of ABNF and of ISO's EBNF.
    let is_other_notation = |line: &Line<'_>| {
        ["\"", " '", "='", "%"].iter().any(|mark| line.text.contains(mark))
            || line.text.ends_with([';', '.'])
    };
    let equals = (!lines.iter().any(is_other_notation)).then_some(Arrows(&["="]));
    let rare = (0..RARE_ARROWS.len()).map(|at| Arrows(&RARE_ARROWS[at..=at]));
    rare.chain(equals).find(opens_a_rule).unwrap_or(Arrows::USUAL)
}
