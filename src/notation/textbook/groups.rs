//! Joins lines into rules, and tells a continuation from a title and from a broken rule.

use std::ops::Range;

use super::arrows::{Arrows, RARE_ARROWS, find_arrow, is_weak};
use super::head::{Group, Opening, head_word, unnumbered};
use super::set;
use super::vocabulary::is_letter_name;
use super::word::{Word, WordKind};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;

/// A trimmed line that is not blank, a comment or a directive.
pub struct Line<'a> {
    pub text: &'a str,
    pub start: usize,
    pub indent: usize,
    /// How it opens a rule, if it looks like one.
    pub rule: Option<Opening>,
}

impl Line<'_> {
    fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn has_body(&self) -> bool {
        self.rule.as_ref().is_some_and(|rule| rule.body < self.range().end)
    }
}

pub fn read(
    source: &Source,
    lines: &[Line<'_>],
    arrows: Arrows,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Group> {
    let strong = lines.iter().flat_map(|line| &line.rule).any(|rule| !is_weak(rule.arrow));
    let (mut groups, mut head_indent) = (Vec::<Group>::new(), 0);
    let mut at = 0;
    while let Some(line) = lines.get(at) {
        at += 1;
        let end = line.range().end;
        let plain = unnumbered(line.text);
        // As in yacc, a head may stand alone above its arrow.
        let lone = arrows.head_at(plain).filter(|(_, rest)| rest.is_empty()).zip(lines.get(at));
        if let Some(((name, _), next)) = lone
            && let Some(arrow) = arrows.at(next.text)
        {
            let (head, body) = (head_word(name, end - plain.len()), next.start + arrow.len());
            groups.push(Opening { head, arrow, body }.up_to(next.range().end));
            head_indent = line.indent;
            at += 1;
            continue;
        }
        let indented = !groups.is_empty() && line.indent > head_indent;
        let is_no_rule = |rule: &Opening| {
            is_weak(rule.arrow)
                && strong
                && (indented || (groups.is_empty() && is_caption(&rule.head, line, &lines[at..])))
        };
        let skipped = |what: &str| {
            Diagnostic::note(format!("this line is not a rule, and was skipped as {what}"))
                .at(source.span(line.range()))
        };
        match (line.rule.clone().filter(|rule| !is_no_rule(rule)), groups.last_mut()) {
            (Some(rule), _) => {
                groups.extend(rules_on_line(source, arrows, rule.up_to(end)));
                head_indent = line.indent;
            }
            (None, Some(last)) if plain.starts_with(last.arrow) => {
                let body = end - plain.len() + last.arrow.len();
                let next = Opening { head: last.head.clone(), arrow: last.arrow, body };
                groups.push(next.up_to(end));
            }
            (None, Some(last)) if plain.starts_with('|') => {
                let more =
                    Opening { head: last.head.clone(), arrow: last.arrow, body: end - plain.len() };
                let mut rules = rules_on_line(source, arrows, more.up_to(end)).into_iter();
                last.parts.extend(rules.next().into_iter().flat_map(|more| more.parts));
                groups.extend(rules);
            }
            (None, Some(last))
                if !has_own_arrow(line, last.arrow)
                    && (indented || line.text == ";" || is_open(source, last)) =>
            {
                last.parts.push(line.range());
            }
            (None, None) if is_title(line, &lines[at..], arrows) => notes.push(skipped("a title")),
            _ if is_comment(line.text) => {}
            _ if set::is_other_part(line.text) => notes.push(skipped("a list of symbols")),
            _ => match Arrows(&RARE_ARROWS).opening(line.text, line.start) {
                Some(rule) => {
                    groups.push(rule.up_to(end));
                    head_indent = line.indent;
                }
                None => notes.push(not_a_rule(source, line)),
            },
        }
    }
    groups
}

/// Whether a line has this arrow as a word of its own, and so is a broken rule and no continuation.
fn has_own_arrow(line: &Line<'_>, arrow: &str) -> bool {
    let code = line.text.split("//").next().unwrap_or("");
    !is_weak(arrow) && code.split_whitespace().any(|word| word == arrow)
}

/// Whether a rule's last line ends in its arrow or a bar.
fn is_open(source: &Source, group: &Group) -> bool {
    let last = group.parts.last().map_or("", |part| source.text()[part.clone()].trim());
    last.is_empty() || last.ends_with('|')
}

/// A comment of another notation, which cannot be a rule or a part of one where it stands.
fn is_comment(line: &str) -> bool {
    ["-- ", "; ", ";; ", "% "].iter().any(|mark| line.starts_with(mark))
        || (line.starts_with("(*") && line.ends_with("*)"))
}

/// `Grammar:` above rules with a proper arrow.
fn is_caption(head: &Word, line: &Line<'_>, below: &[Line<'_>]) -> bool {
    let used = |line: &Line<'_>| {
        line.text.split(|c: char| !c.is_alphanumeric()).any(|word| word == head.text)
    };
    let names_the_rules = head.text == "G" || (head.text == "P" && !line.has_body());
    head.kind == WordKind::Bare
        && (names_the_rules || !is_letter_name(&head.text))
        && !below.iter().any(used)
}

/// A first rule with a slip in its arrow must not vanish as a title.
fn is_title(line: &Line<'_>, below: &[Line<'_>], arrows: Arrows) -> bool {
    let mut words = unnumbered(line.text).split_whitespace();
    let (first, second) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
    let defined =
        |word: &str| below.iter().flat_map(|line| &line.rule).any(|rule| rule.head.text == word);
    let prose =
        second.chars().count() > 3 && second.chars().all(char::is_alphabetic) && !defined(second);
    let named = first.starts_with('<') || ((is_letter_name(first) || defined(first)) && !prose);
    let arrowed = find_arrow(line.text).is_some()
        || ["=", ":=", ">", "-", "<-", "←", "::"].contains(&second)
            && (second != "-" || line.text.contains('>'))
        || first.contains(['=', '>']);
    let tuple = first == "G" && second == "=";
    let followed =
        below.iter().take(50).any(|line| line.rule.is_some() || arrows.at(line.text).is_some());
    followed && !line.text.contains('|') && (tuple || !(named || arrowed))
}

fn not_a_rule(source: &Source, line: &Line<'_>) -> Diagnostic {
    let error = Diagnostic::error("this line is not a rule").at(source.span(line.range()));
    error.help(match find_arrow(line.text) {
        Some(0) => "a nonterminal must stand before the arrow",
        Some(_) => "one nonterminal stands before the arrow: take out any label, and write a name with spaces as <long name>",
        None if line.text.starts_with('|') => "`|` continues a rule, and there is none above",
        None => "write `A -> b C` (the arrow may be `→`, `::=`, `:=` or `:`), indent the line to continue the rule above, or start a comment with #",
    })
}

/// Parts `S -> aA; A -> b` and `S -> aA, A -> b`. In `T -> ( T , T -> T )` the arrow is a terminal.
fn rules_on_line(source: &Source, arrows: Arrows, first: Group) -> Vec<Group> {
    let (range, arrow) = (first.parts[0].clone(), first.arrow);
    let (text, mut groups) = (&source.text()[range.clone()], vec![first]);
    if is_weak(arrow)
        || !text.contains(arrow)
        || text.contains(['"', '‘', '“'])
        || text.contains(" '")
        || text.contains("//")
    {
        return groups;
    }
    for (at, mark) in text.match_indices([';', ',']) {
        let after = text[at + 1..].trim_start();
        let attached = text[..at].ends_with(|c: char| !c.is_whitespace());
        let balanced =
            text[..at].matches(['(', '[']).count() == text[..at].matches([')', ']']).count();
        let next = arrows
            .opening(after, range.end - after.len())
            .filter(|next| next.arrow == arrow && (mark == ";" || (attached && balanced)));
        if let (Some(next), Some(last)) = (next, groups.last_mut())
            && last.parts[0].start <= range.start + at
        {
            last.parts[0].end = range.start + at;
            groups.push(next.up_to(range.end));
        }
    }
    groups
}
