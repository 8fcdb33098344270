//! flex's regular expressions.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::pattern::{CharSet, Pattern, char_set};
use crate::notation::{literal, regex};

type Parsed<T> = Result<T, Diagnostic>;

pub struct Patterns<'a> {
    pub definitions: FxHashMap<&'a str, &'a str>,
    pub caseless: bool,
    limits: Limits,
    /// The atoms of this rule so far. Definitions that each double the last must not run away.
    atoms: Cell<usize>,
}

#[derive(Clone, Copy)]
struct Flags {
    caseless: bool,
    dot_is_any: bool,
    depth: usize,
}

fn bad<T>(what: &str) -> Parsed<T> {
    Err(Diagnostic::error(format!("bad flex pattern: {what}")))
}

fn eat(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

/// One character, or one escape.
fn character(text: &mut &str) -> Parsed<char> {
    let escaped = eat(text, "\\");
    let plain = text.chars().next().map(|c| (c, c.len_utf8()));
    let known = (escaped && !text.starts_with(['u', 'U'])).then(|| literal::escape(text)).flatten();
    let Some((c, length)) = known.or(plain) else { return bad("it ends too early") };
    *text = &text[length..];
    Ok(c)
}

impl<'a> Patterns<'a> {
    pub fn new(limits: &Limits) -> Self {
        Self {
            definitions: FxHashMap::default(),
            caseless: false,
            limits: *limits,
            atoms: Cell::new(0),
        }
    }

    /// The pattern that a line starts with, whether it depends on its context, and its length.
    pub fn rule(&self, line: &str) -> Parsed<(Pattern, bool, usize)> {
        let (mut text, flags) =
            (line, Flags { caseless: self.caseless, dot_is_any: false, depth: 0 });
        self.atoms.set(0);
        let anchored = eat(&mut text, "^");
        let mut pattern = self.choice(&mut text, flags)?;
        let trailing = eat(&mut text, "/");
        if trailing {
            // The context counts toward the longest match, and the rule applies only with it.
            pattern = Pattern::Sequence(vec![pattern, self.choice(&mut text, flags)?]);
        }
        let ends_line = eat(&mut text, "$");
        if text.starts_with(')') {
            return bad("a `)` has no `(`");
        }
        Ok((
            regex::bounded(pattern, &self.limits)?,
            anchored || trailing || ends_line,
            line.len() - text.len(),
        ))
    }

    fn choice(&self, text: &mut &str, flags: Flags) -> Parsed<Pattern> {
        self.limits.allow(Limit::Nesting, flags.depth, "this pattern")?;
        let mut options = vec![self.sequence(text, flags)?];
        while eat(text, "|") {
            options.push(self.sequence(text, flags)?);
        }
        Ok(if options.len() == 1 { options.remove(0) } else { Pattern::Choice(options) })
    }

    fn sequence(&self, text: &mut &str, flags: Flags) -> Parsed<Pattern> {
        let mut parts: Vec<Pattern> = Vec::new();
        let ends = |text: &str| {
            text.is_empty()
                || text.starts_with([' ', '\t', '|', ')', '/'])
                || text.split([' ', '\t']).next() == Some("$")
        };
        while !ends(text) {
            self.atoms.set(self.atoms.get() + 1);
            self.limits.allow(Limit::Repeat, self.atoms.get() / 100, "this pattern")?;
            let (mut part, mut depth) = (self.atom(text, flags)?, flags.depth);
            while let Some((min, max)) = bounds(text)? {
                depth += 1;
                self.limits.allow(Limit::Nesting, depth, "this pattern")?;
                part = part.repeat(min, max);
            }
            match (parts.last_mut(), part) {
                (Some(Pattern::Literal(before)), Pattern::Literal(more)) => before.push_str(&more),
                (_, part) => parts.push(part),
            }
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) })
    }

    fn atom(&self, text: &mut &str, flags: Flags) -> Parsed<Pattern> {
        let inner = Flags { depth: flags.depth + 1, ..flags };
        let literal = |text: &str| {
            if flags.caseless && text.contains(char::is_alphabetic) {
                Pattern::caseless(text)
            } else {
                Pattern::literal(text)
            }
        };
        if eat(text, "(") {
            let mut inner = inner;
            if let Some((options, rest)) =
                text.strip_prefix('?').and_then(|rest| rest.split_once(':'))
            {
                let (on, off) = options.split_once('-').unwrap_or((options, ""));
                if on.contains('x') {
                    return bad("`(?x:` is not supported");
                }
                inner.caseless = (inner.caseless || on.contains('i')) && !off.contains('i');
                inner.dot_is_any = (inner.dot_is_any || on.contains('s')) && !off.contains('s');
                *text = rest;
            }
            let pattern = self.choice(text, inner)?;
            if eat(text, ")") { Ok(pattern) } else { bad("a `(` is not closed") }
        } else if eat(text, "\"") {
            let mut content = String::new();
            while !eat(text, "\"") {
                content.push(character(text)?);
            }
            Ok(literal(&content))
        } else if let Some((name, rest)) =
            text.strip_prefix('{').and_then(|rest| rest.split_once('}'))
        {
            *text = rest;
            let Some(mut definition) = self.definitions.get(name).copied() else {
                return bad(&format!("`{name}` is not defined"));
            };
            self.choice(&mut definition, inner)
        } else if text.starts_with('[') {
            let mut set = class(text, flags)?;
            loop {
                match (eat(text, "{-}"), eat(text, "{+}")) {
                    (true, _) => set.difference(&class(text, flags)?),
                    (_, true) => set.union(&class(text, flags)?),
                    _ => return Ok(Pattern::Class(set)),
                }
            }
        } else if eat(text, ".") {
            let mut set = char_set((!flags.dot_is_any).then_some(('\n', '\n')));
            set.negate();
            Ok(Pattern::Class(set))
        } else {
            Ok(literal(&character(text)?.to_string()))
        }
    }
}

fn bounds(text: &mut &str) -> Parsed<Option<(u32, Option<u32>)>> {
    for (mark, bounds) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
        if eat(text, mark) {
            return Ok(Some(bounds));
        }
    }
    let counted =
        text.strip_prefix('{').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let Some((counts, rest)) = counted.and_then(|rest| rest.split_once('}')) else {
        return Ok(None);
    };
    *text = rest;
    let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
    match (min.parse(), max.parse()) {
        (Ok(min), _) if max.is_empty() => Ok(Some((min, None))),
        (Ok(min), Ok(max)) if min <= max => Ok(Some((min, Some(max)))),
        _ => bad("a repeat reads {2}, {2,} or {2,5}"),
    }
}

fn class(text: &mut &str, flags: Flags) -> Parsed<CharSet> {
    if !eat(text, "[") {
        return bad("a class must follow `{-}` or `{+}`");
    }
    let (negated, mut set, mut first) = (eat(text, "^"), CharSet::empty(), true);
    while std::mem::take(&mut first) || !eat(text, "]") {
        if let Some((name, rest)) = text.strip_prefix("[:").and_then(|rest| rest.split_once(":]")) {
            let Some(holds) = posix_class(name.trim_start_matches('^')) else {
                return bad(&format!("there is no class `[:{name}:]`"));
            };
            set.union(&char_set(
                ('\0'..='\x7f').filter(|c| holds(c) != name.starts_with('^')).map(|c| (c, c)),
            ));
            *text = rest;
            continue;
        }
        let low = character(text)?;
        let high = if !text.starts_with("-]") && eat(text, "-") { character(text)? } else { low };
        // flex reads bytes, and takes all the high ones to let every non-ASCII character through.
        set.union(&char_set([(
            low,
            if low <= '\u{80}' && high == '\u{ff}' { char::MAX } else { high },
        )]));
    }
    if flags.caseless {
        let letters = ('A'..='z').filter(|&c| crate::grammar::pattern::set_contains(&set, c));
        let both: Vec<_> = letters
            .flat_map(|c| [c.to_ascii_lowercase(), c.to_ascii_uppercase()])
            .map(|c| (c, c))
            .collect();
        set.union(&char_set(both));
    }
    if negated {
        set.negate();
    }
    Ok(set)
}

fn posix_class(name: &str) -> Option<fn(&char) -> bool> {
    Some(match name {
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "blank" => |c| " \t".contains(*c),
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |c| (' '..='~').contains(c),
        "punct" => char::is_ascii_punctuation,
        "space" => |c| c.is_whitespace(),
        "upper" => char::is_ascii_uppercase,
        "xdigit" => char::is_ascii_hexdigit,
        _ => return None,
    })
}
