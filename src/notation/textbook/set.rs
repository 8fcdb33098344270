//! Rules that are written as a set: `P = { S -> aA, A -> b }`, on one line or on many.

use std::ops::Range;

use super::arrows::{Arrows, RARE_ARROWS, find_arrow};

/// Narrows the trimmed lines of a text to what stands inside the braces around its rules, without
/// the commas that end them.
pub fn unwrap(text: &str, lines: &mut Vec<Range<usize>>) {
    let Some((first, open)) = opening_brace(text, lines) else { return };
    let Some((last, close)) = closing_brace(text, lines, first, open) else { return };
    lines[first].start = open + 1;
    lines[last].end = close;
    for line in &mut lines[first..=last] {
        let inside = text[line.clone()].trim_start();
        line.start = line.end - inside.len();
        let inside = inside.trim_end();
        line.end = line.start + inside.strip_suffix(',').unwrap_or(inside).trim_end().len();
    }
    lines.retain(|line| !line.is_empty());
}

/// The line and the place of a brace that stands right before the first rule.
fn opening_brace(text: &str, lines: &[Range<usize>]) -> Option<(usize, usize)> {
    let arrow_in = |(at, line): (usize, &Range<usize>)| {
        let line = &text[line.clone()];
        let rare = || RARE_ARROWS.iter().find_map(|arrow| line.find(arrow));
        Some((at, find_arrow(line).or_else(rare)?))
    };
    let (first, arrow) = lines.iter().enumerate().find_map(arrow_in)?;
    let line = &text[lines[first].clone()];
    match line[..arrow].rfind('{') {
        Some(brace) if !line[brace..arrow].contains('}') => {
            let is_after_label =
                line[..brace].trim_end().ends_with(':') && line.starts_with(['P', 'G']);
            let is_in_body = Arrows::USUAL.opening(line, 0).is_some_and(|rule| rule.body <= brace);
            (is_after_label || !is_in_body).then_some((first, lines[first].start + brace))
        }
        _ => {
            let above = lines[..first].last()?;
            text[above.clone()].ends_with('{').then(|| (first - 1, above.end - 1))
        }
    }
}

/// The line and the place of the brace that closes it, if no rule follows that.
fn closing_brace(
    text: &str,
    lines: &[Range<usize>],
    first: usize,
    open: usize,
) -> Option<(usize, usize)> {
    let mut depth = 0;
    for (index, line) in lines.iter().enumerate().skip(first) {
        let start = line.start.max(open);
        for (at, brace) in text[start..line.end].match_indices(['{', '}']) {
            depth += if brace == "{" { 1 } else { -1 };
            if depth == 0 {
                let rest = start + at..lines.last()?.end;
                return find_arrow(&text[rest]).is_none().then_some((index, start + at));
            }
        }
    }
    None
}

/// Whether a line gives another part of the tuple: `V = {S, A}`, `G = (V, T, P, S)`.
pub fn is_other_part(line: &str) -> bool {
    let Some((name, value)) = line.split_once('=') else { return false };
    let value = value.trim().trim_end_matches([',', ';', '.']);
    let is_set = value.starts_with('{') && value.ends_with('}');
    let is_tuple = value.starts_with('(') && value.ends_with(')') && value.contains(',');
    (is_set || is_tuple) && !name.trim().is_empty() && find_arrow(line).is_none()
}
