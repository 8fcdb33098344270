//! Sorts the lines of a file into rules, their continuations, directives, comments and a title.

use std::ops::Range;

use super::body::{Word, WordKind};
use super::words::{ARROWS, is_letter_name};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::notation::directive::{self, Directive, normalize};

/// A head with all that follows its arrow.
pub struct Group {
    pub head: Word,
    pub arrow: &'static str,
    /// The stretches of text that make up the alternatives, one a line.
    pub parts: Vec<Range<usize>>,
}

/// A trimmed line that is not blank, a comment or a directive.
#[derive(Clone)]
struct Line<'a> {
    text: &'a str,
    start: usize,
    indent: usize,
    /// The head, the arrow and where the body starts, if the line looks like a rule.
    rule: Option<(Word, &'static str, usize)>,
}

impl Line<'_> {
    fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

fn is_weak(arrow: &str) -> bool {
    arrow == ":" || arrow == "=>"
}

pub fn read(
    source: &Source,
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> (Vec<Group>, Vec<Directive>) {
    let (mut lines, mut directives, mut in_comment) = (Vec::new(), Vec::new(), false);
    for (offset, whole) in source.lines() {
        let blank = |c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}';
        let (text, indent) =
            (whole.trim_matches(blank), whole.len() - whole.trim_start_matches(blank).len());
        let start = offset + indent;
        if in_comment || (text.starts_with("/*") && source.text()[start..].contains("*/")) {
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
        } else if !(text.is_empty()
            || text.starts_with('#')
            || text.starts_with("//")
            || text.starts_with("```"))
        {
            lines.push(Line {
                text,
                start,
                indent: whole[..indent].chars().count(),
                rule: rule_at(text, start),
            });
        }
    }
    (group(source, &lines, notes), directives)
}

/// The arrow that a text starts with.
fn arrow_at(text: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| text.starts_with(arrow)).filter(|_| !text.starts_with(":="))
}

/// A text without the rule number or bullet that it starts with.
fn unnumbered(text: &str) -> &str {
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let after = inner.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = if after.len() < inner.len() {
        after.strip_prefix([')', ']', '.', ':', ' ', '\t', '\u{a0}'])
    } else {
        None
    };
    let bulleted =
        || text.strip_prefix(['-', '*', '•']).filter(|rest| rest.starts_with(char::is_whitespace));
    rest.or_else(bulleted).map_or(text, str::trim_start)
}

/// The name that a text starts with, and the rest, trimmed.
fn head_at(text: &str) -> Option<(&str, &str)> {
    let angled = text.strip_prefix('<').and_then(|rest| rest.find('>')).map(|close| close + 2);
    let from = angled.unwrap_or(0);
    let ends = |&(at, c): &(usize, char)| {
        c.is_whitespace() || c == '|' || arrow_at(&text[from + at..]).is_some()
    };
    let length =
        from + text[from..].char_indices().find(ends).map_or(text.len() - from, |(at, _)| at);
    let named = text.starts_with(|c: char| {
        c.is_alphanumeric() || "_<$@".contains(c) || (!c.is_ascii() && !"‘’“”".contains(c))
    });
    (named && length > 0).then(|| (&text[..length], text[length..].trim_start()))
}

fn head_word(name: &str, start: usize) -> Word {
    let kind = if name.len() > 2 && name.starts_with('<') && name.ends_with('>') {
        WordKind::Angle
    } else {
        WordKind::Bare
    };
    Word { text: normalize(name), kind, range: start..start + name.len() }
}

fn rule_at(line: &str, start: usize) -> Option<(Word, &'static str, usize)> {
    [unnumbered(line), line].into_iter().find_map(|text| {
        let (name, rest) = head_at(text)?;
        let arrow = arrow_at(rest)?;
        let end = start + line.len();
        Some((head_word(name, end - text.len()), arrow, end - rest.len() + arrow.len()))
    })
}

fn group(source: &Source, lines: &[Line<'_>], notes: &mut Vec<Diagnostic>) -> Vec<Group> {
    let strong =
        lines.iter().any(|line| line.rule.as_ref().is_some_and(|(_, arrow, _)| !is_weak(arrow)));
    let (mut groups, mut head_indent) = (Vec::<Group>::new(), 0);
    let mut at = 0;
    while let Some(line) = lines.get(at) {
        at += 1;
        let end = line.range().end;
        let plain = unnumbered(line.text);
        // As in yacc, a head may stand alone above its arrow.
        let lone = head_at(plain).filter(|(_, rest)| rest.is_empty()).zip(lines.get(at));
        if let Some(((name, _), next)) = lone
            && let Some(arrow) = arrow_at(next.text)
        {
            let body = next.start + arrow.len()..next.range().end;
            groups.push(Group {
                head: head_word(name, end - plain.len()),
                arrow,
                parts: vec![body],
            });
            (head_indent, at) = (line.indent, at + 1);
            continue;
        }
        let indented = !groups.is_empty() && line.indent > head_indent;
        let doubtful = |head: &Word, arrow: &str| {
            is_weak(arrow)
                && strong
                && (indented || (groups.is_empty() && is_caption(head, &lines[at..])))
        };
        match (
            line.rule.clone().filter(|(head, arrow, _)| !doubtful(head, arrow)),
            groups.last_mut(),
        ) {
            (Some((head, arrow, body)), _) => {
                groups.extend(rules_on_line(
                    source,
                    Group { head, arrow, parts: std::iter::once(body..end).collect() },
                ));
                head_indent = line.indent;
            }
            (None, Some(last)) if plain.starts_with(last.arrow) => {
                let body = end - plain.len() + last.arrow.len()..end;
                let next = Group { head: last.head.clone(), arrow: last.arrow, parts: vec![body] };
                groups.push(next);
            }
            (None, Some(last)) if plain.starts_with('|') => last.parts.push(end - plain.len()..end),
            (None, Some(last))
                if !has_arrow(line, last.arrow)
                    && (indented || line.text == ";" || is_open(source, last)) =>
            {
                last.parts.push(line.range());
            }
            (None, None) if is_title(line, &lines[at..]) => {
                notes.push(
                    Diagnostic::note("this line is not a rule, and was skipped as a title")
                        .at(source.span(line.range())),
                );
            }
            _ => notes.push(not_a_rule(source, line)),
        }
    }
    groups
}

/// Whether a line has this arrow as a word of its own, and so is a broken rule and no continuation.
fn has_arrow(line: &Line<'_>, arrow: &str) -> bool {
    let code = line.text.split("//").next().unwrap_or("");
    !is_weak(arrow) && code.split_whitespace().any(|word| word == arrow)
}

/// Whether a rule's last line ends in its arrow or a bar.
fn is_open(source: &Source, group: &Group) -> bool {
    let last = group.parts.last().map_or("", |part| source.text()[part.clone()].trim());
    last.is_empty() || last.ends_with('|')
}

/// `Grammar:` above rules with a proper arrow.
fn is_caption(head: &Word, below: &[Line<'_>]) -> bool {
    let used = |line: &Line<'_>| {
        line.text.split(|c: char| !c.is_alphanumeric()).any(|word| word == head.text)
    };
    head.kind == WordKind::Bare
        && (head.text == "G" || !is_letter_name(&head.text))
        && !below.iter().any(used)
}

/// A first rule with a slip in its arrow must not vanish as a title.
fn is_title(line: &Line<'_>, below: &[Line<'_>]) -> bool {
    let mut words = unnumbered(line.text).split_whitespace();
    let (first, second) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
    let defined = |word: &str| {
        below.iter().any(|line| line.rule.as_ref().is_some_and(|(head, ..)| head.text == word))
    };
    let prose =
        second.chars().count() > 3 && second.chars().all(char::is_alphabetic) && !defined(second);
    let named = first.starts_with('<') || ((is_letter_name(first) || defined(first)) && !prose);
    let arrowed = ARROWS.iter().any(|arrow| !is_weak(arrow) && line.text.contains(arrow))
        || ["=", ":=", ">", "-", "<-", "←", "::"].contains(&second)
            && (second != "-" || line.text.contains('>'))
        || first.contains(['=', '>']);
    let tuple = first == "G" && second == "=";
    let followed =
        below.iter().take(50).any(|line| line.rule.is_some() || arrow_at(line.text).is_some());
    followed && !line.text.contains('|') && (tuple || !(named || arrowed))
}

fn not_a_rule(source: &Source, line: &Line<'_>) -> Diagnostic {
    let error = Diagnostic::error("this line is not a rule").at(source.span(line.range()));
    match ARROWS[..ARROWS.len() - 2].iter().find_map(|arrow| line.text.find(arrow)) {
        Some(0) => error.help("a nonterminal must stand before the arrow"),
        Some(_) => error.help("one nonterminal stands before the arrow; write a name with spaces as <long name>"),
        None if line.text.starts_with('|') => error.help("`|` continues a rule, and there is none above"),
        None => error.help("write `A -> b C`, indent the line to continue the rule above, or start a comment with #"),
    }
}

/// Parts `S -> aA; A -> b` and `S -> aA, A -> b`. In `T -> ( T , T -> T )` the arrow is a terminal.
fn rules_on_line(source: &Source, first: Group) -> Vec<Group> {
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
        let (after, attached) =
            (text[at + 1..].trim_start(), text[..at].ends_with(|c: char| !c.is_whitespace()));
        let balanced =
            text[..at].matches(['(', '[']).count() == text[..at].matches([')', ']']).count();
        let next = rule_at(after, range.end - after.len())
            .filter(|&(_, own, _)| own == arrow && (mark == ";" || (attached && balanced)));
        if let (Some((head, _, body)), Some(last)) = (next, groups.last_mut())
            && last.parts[0].start <= range.start + at
        {
            last.parts[0].end = range.start + at;
            groups.push(Group { head, arrow, parts: std::iter::once(body..range.end).collect() });
        }
    }
    groups
}
