//! The tokens that no rule makes: stand-ins, and those of line breaks and indentation.

use super::lexed::Lexed;
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Indentation, StandIn};

const BLANKS: [char; 2] = [' ', '\t'];

/// The token that the parser gets for `token` where `next` follows.
pub fn stand_in_for(stand_ins: &[StandIn], token: Terminal, next: Terminal) -> Terminal {
    let applies = |it: &&StandIn| it.replaces == token && it.before.contains(&next);
    stand_ins.iter().find(applies).map_or(token, |stand_in| stand_in.token)
}

pub fn put_stand_ins(stand_ins: &[StandIn], lexed: &mut Lexed) {
    for at in 1..lexed.tokens.len() {
        lexed.tokens[at - 1] = stand_in_for(stand_ins, lexed.tokens[at - 1], lexed.tokens[at]);
    }
    // What the last token is may depend on the text that did not lex.
    let is_open = |last: &Terminal| stand_ins.iter().any(|stand_in| stand_in.replaces == *last);
    if lexed.error.is_some() && lexed.tokens.last().is_some_and(is_open) {
        lexed.tokens.pop();
        lexed.ranges.pop();
    }
}

/// Where a new line starts in some skipped text. A backslash joins lines, and so does a comment
/// that goes on after its last line break.
pub fn line_start_in(skipped: &str) -> Option<usize> {
    let start = skipped.rfind('\n')? + 1;
    let is_joined = skipped.trim_start().starts_with('\\');
    (!is_joined && skipped[start..].trim_start_matches(BLANKS).is_empty()).then_some(start)
}

/// Whether some skipped text ends a line, or may.
pub fn would_end_line(skipped: &str) -> bool {
    line_start_in(skipped).is_some() || has_odd_break(skipped)
}

/// How many brackets are open after a token.
pub fn depth_after(indentation: &Indentation, depth: usize, token: Terminal) -> usize {
    if indentation.openers.contains(&token) {
        depth + 1
    } else {
        depth.saturating_sub(usize::from(indentation.closers.contains(&token)))
    }
}

/// Adds the tokens of Python's rule: a line that holds tokens ends in `newline`, and a change of its
/// indentation makes one `indent`, or a `dedent` for each block that it leaves.
pub fn put_indentation(rule: &Indentation, text: &str, line_starts: &[usize], out: &mut Lexed) {
    let (tokens, ranges) = (std::mem::take(&mut out.tokens), std::mem::take(&mut out.ranges));
    let mut blocks = Blocks { rule, open: vec![""], out };
    let (mut depth, mut last_end) = (0, 0);
    for (index, (token, range)) in tokens.into_iter().zip(ranges).enumerate() {
        if depth == 0 {
            if has_odd_break(&text[last_end..range.start]) {
                return blocks.give_up(last_end);
            }
            let passed = line_starts.partition_point(|&start| start <= range.start);
            let line_start = line_starts[..passed].last().copied().unwrap_or(0);
            if index == 0 || line_start > last_end {
                if index > 0 {
                    blocks.put(rule.newline, last_end);
                }
                if !blocks.start_line(&text[line_start..range.start], range.start) {
                    return;
                }
            }
        }
        depth = depth_after(rule, depth, token);
        last_end = range.end;
        blocks.out.tokens.push(token);
        blocks.out.ranges.push(range);
    }
    if blocks.out.error.is_some() {
        return;
    }
    let rest = &text[last_end..];
    if has_odd_break(rest) || rest.trim_end().ends_with('\\') {
        return blocks.give_up(last_end);
    }
    if !blocks.out.tokens.is_empty() {
        blocks.put(rule.newline, last_end);
    }
    blocks.start_line("", text.len());
}

/// Whether skipped text holds a form feed or a lone carriage return, on which languages differ.
fn has_odd_break(gap: &str) -> bool {
    gap.contains('\x0c') || gap.matches('\r').count() != gap.matches("\r\n").count()
}

struct Blocks<'a> {
    rule: &'a Indentation,
    /// The indentation of each open block.
    open: Vec<&'a str>,
    out: &'a mut Lexed,
}

impl<'a> Blocks<'a> {
    fn put(&mut self, token: Terminal, at: usize) {
        self.out.tokens.push(token);
        self.out.ranges.push(at..at);
    }

    fn give_up(&mut self, at: usize) {
        self.out.error = Some(at);
        self.out.unsure = true;
    }

    /// Opens or closes blocks for a line with this margin. False if lexing stops at it.
    fn start_line(&mut self, margin: &'a str, at: usize) -> bool {
        let mut has_closed = false;
        loop {
            let current = self.open[self.open.len() - 1];
            let is_deeper = margin.starts_with(current);
            // How wide a tab is differs between languages, so margins compare only as prefixes.
            let is_comparable = is_deeper || current.starts_with(margin);
            if !is_comparable || !margin.trim_start_matches(BLANKS).is_empty() {
                self.give_up(at);
                return false;
            }
            if margin == current {
                return true;
            }
            if is_deeper && has_closed {
                self.out.error = Some(at);
                self.out.unsure = false;
                return false;
            }
            if is_deeper {
                self.open.push(margin);
                self.put(self.rule.indent, at);
            } else {
                self.open.pop();
                self.put(self.rule.dedent, at);
                has_closed = true;
            }
        }
    }
}
