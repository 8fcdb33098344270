//! flex's regular expressions. They match bytes, so here a character below 256 stands for a byte.

use rustc_hash::FxHashMap;

use super::class::{self, Text, bad};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::pattern::{Pattern, char_set};
use crate::notation::regex;

type Parsed<T> = Result<T, Diagnostic>;

/// The left side of a rule.
#[derive(Debug)]
pub struct Matcher {
    pub at_line_start: bool,
    pub pattern: Pattern,
    pub context: Option<Context>,
}

/// What has to follow a match.
#[derive(Debug)]
pub struct Context {
    pub pattern: Pattern,
    /// flex knows its length: it has no choice and no repeat.
    pub is_rigid: bool,
    /// It is written `$`.
    pub is_line_end: bool,
}

pub struct Patterns<'a> {
    definitions: FxHashMap<&'a [u8], &'a str>,
    pub is_caseless: bool,
    /// `%option lex-compat`: definitions are not put in parentheses.
    pub is_lex: bool,
    /// As under `lex-compat`, a counted repeat takes all that comes before it.
    pub is_posix: bool,
    limits: Limits,
}

#[derive(Clone, Copy)]
struct Flags {
    is_caseless: bool,
    dot_is_any: bool,
    skips_blanks: bool,
    depth: usize,
}

impl<'a> Patterns<'a> {
    pub fn new(limits: &Limits) -> Self {
        let definitions = FxHashMap::default();
        Self { definitions, is_caseless: false, is_lex: false, is_posix: false, limits: *limits }
    }

    pub fn define(&mut self, name: &'a str, text: &'a str) {
        let text = text.trim_matches([' ', '\t']);
        let comment = text.rfind("/*").filter(|_| text.ends_with("*/"));
        let before = comment.map(|start| &text[..start]).filter(|it| it.ends_with([' ', '\t']));
        self.definitions.insert(name.as_bytes(), before.map_or(text, str::trim_end));
    }

    /// The left side of the rule that some text starts with, and its length.
    pub fn rule(&self, text: &str) -> Parsed<(Matcher, usize)> {
        let mut reader =
            Reader { patterns: self, text: Text::new(text), size: 0, is_context: false };
        let flags = Flags {
            is_caseless: self.is_caseless,
            dot_is_any: false,
            skips_blanks: false,
            depth: 0,
        };
        reader.prepare(flags)?;
        let at_line_start = reader.text.eat("^");
        let pattern = regex::bounded(reader.choice(flags)?, &self.limits)?;
        let mut context = Vec::new();
        if reader.text.eat("/") {
            reader.is_context = true;
            context.push(regex::bounded(reader.choice(flags)?, &self.limits)?);
        }
        let is_line_end = reader.text.eat("$");
        if is_line_end {
            context.push(Pattern::literal("\n"));
        }
        match reader.text.peek(0) {
            Some(b')') => return bad("a `)` has no `(`"),
            Some(b'/') => return bad("it has a second `/`"),
            _ if reader.text.is_inside_definition() => return bad("a definition holds a blank"),
            _ => {}
        }
        let context = (!context.is_empty()).then(|| Context {
            is_rigid: !self.is_lex && context.iter().all(is_rigid),
            is_line_end,
            pattern: Pattern::Sequence(context),
        });
        Ok((Matcher { at_line_start, pattern, context }, reader.text.taken()))
    }
}

fn is_rigid(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Sequence(parts) => parts.iter().all(is_rigid),
        other => matches!(other, Pattern::Literal(_) | Pattern::Class(_)),
    }
}

struct Reader<'a> {
    patterns: &'a Patterns<'a>,
    text: Text<'a>,
    /// How much has been read. Definitions that each double the last must not run away.
    size: usize,
    is_context: bool,
}

impl Reader<'_> {
    fn grow(&mut self, amount: usize) -> Parsed<()> {
        self.size += amount;
        self.patterns.limits.allow(Limit::Repeat, self.size / 100, "this pattern")
    }

    fn counts_take_all(&self) -> bool {
        self.patterns.is_lex || self.patterns.is_posix
    }

    fn is_blank_at(&self, ahead: usize) -> bool {
        matches!(self.text.peek(ahead), None | Some(b' ' | b'\t' | b'\n'))
    }

    /// Passes comments and the blanks of `(?x: )`, and puts a definition in the place of its name.
    fn prepare(&mut self, flags: Flags) -> Parsed<()> {
        loop {
            if !self.counts_take_all() && self.text.eat("(?#") {
                self.text.through(")")?;
            } else if flags.skips_blanks && self.text.eat("/*") {
                self.text.through("*/")?;
            } else if flags.skips_blanks
                && self.text.peek(0).is_some_and(|it| it.is_ascii_whitespace())
            {
                self.text.next();
            } else if self.text.peek(0) == Some(b'{')
                && self.text.peek(1).is_some_and(|it| it.is_ascii_alphabetic() || it == b'_')
            {
                self.text.next();
                self.expand(flags)?;
            } else {
                return Ok(());
            }
        }
    }

    fn expand(&mut self, flags: Flags) -> Parsed<()> {
        let name = self.text.through("}")?;
        let Some(&definition) = self.patterns.definitions.get(&name[..]) else {
            return bad(&format!("`{}` is not defined", String::from_utf8_lossy(&name)));
        };
        self.grow(1 + definition.len() / 8)?;
        let ends_context = self.is_context && self.is_blank_at(0) && !flags.skips_blanks;
        let is_anchored = definition.starts_with('^') || definition.ends_with('$');
        if self.patterns.is_lex || is_anchored || ends_context {
            self.text.put_back(definition);
        } else {
            self.text.put_back(&format!("({definition})"));
        }
        Ok(())
    }

    fn choice(&mut self, flags: Flags) -> Parsed<Pattern> {
        self.patterns.limits.allow(Limit::Nesting, flags.depth, "this pattern")?;
        let mut options = vec![self.sequence(flags)?];
        while self.text.eat("|") {
            options.push(self.sequence(flags)?);
        }
        Ok(if options.len() == 1 { options.remove(0) } else { Pattern::Choice(options) })
    }

    fn sequence(&mut self, flags: Flags) -> Parsed<Pattern> {
        let (mut parts, mut depth) = (Vec::<Pattern>::new(), flags.depth);
        loop {
            self.prepare(flags)?;
            let next = self.text.peek(0);
            let ends_line = next == Some(b'$') && self.is_blank_at(1) && flags.depth == 0;
            if self.is_blank_at(0) || ends_line || matches!(next, Some(b'|' | b')' | b'/')) {
                return Ok(joined(parts));
            }
            self.grow(1)?;
            let takes_all = next == Some(b'{') && self.counts_take_all();
            let Some((min, max)) = self.bounds()? else {
                parts.push(self.atom(flags)?);
                depth = if self.counts_take_all() { depth } else { flags.depth };
                continue;
            };
            depth += usize::from(takes_all || matches!(parts.last(), Some(Pattern::Repeat { .. })));
            self.patterns.limits.allow(Limit::Nesting, depth, "this pattern")?;
            let body =
                if takes_all { Some(joined(std::mem::take(&mut parts))) } else { parts.pop() };
            let Some(body) = body else { return bad("a repeat follows nothing") };
            parts.push(body.repeat(min, max));
        }
    }

    fn atom(&mut self, flags: Flags) -> Parsed<Pattern> {
        if self.text.eat("(") {
            let inner = self.group_flags(flags)?;
            let pattern = self.choice(inner)?;
            if self.text.eat(")") { Ok(pattern) } else { bad("a `(` is not closed") }
        } else if self.text.eat("\"") {
            let mut parts = Vec::new();
            while !self.text.eat("\"") {
                parts.push(letter(self.text.byte()?, flags));
            }
            Ok(joined(parts))
        } else if self.text.peek(0) == Some(b'[') {
            class::read(&mut self.text, flags.is_caseless).map(Pattern::Class)
        } else if self.text.eat(".") {
            let excluded = char_set((!flags.dot_is_any).then_some(('\n', '\n')));
            Ok(Pattern::Class(class::all_but(&excluded)))
        } else {
            Ok(letter(self.text.byte()?, flags))
        }
    }

    /// Takes the `?i-s:` of a group, if it has that.
    fn group_flags(&mut self, outer: Flags) -> Parsed<Flags> {
        let (mut flags, mut is_on) = (Flags { depth: outer.depth + 1, ..outer }, true);
        if self.text.eat("?") {
            for option in self.text.through(":")? {
                match option {
                    b'-' => is_on = false,
                    b'i' => flags.is_caseless = is_on,
                    b's' => flags.dot_is_any = is_on,
                    b'x' => flags.skips_blanks = is_on,
                    _ => return bad("the options of a group are `i`, `s` and `x`"),
                }
            }
        }
        Ok(flags)
    }

    fn bounds(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        for (mark, bounds) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.text.eat(mark) {
                return Ok(Some(bounds));
            }
        }
        if !(self.text.peek(1).is_some_and(|it| it.is_ascii_digit()) && self.text.eat("{")) {
            return Ok(None);
        }
        let counts = String::from_utf8_lossy(&self.text.through("}")?).into_owned();
        let (min, max) = counts.split_once(',').unwrap_or((&counts, &counts));
        match (min.parse(), max.parse()) {
            (Ok(min), _) if max.is_empty() => Ok(Some((min, None))),
            (Ok(min), Ok(max)) if min <= max => Ok(Some((min, Some(max)))),
            _ => bad("a repeat reads {2}, {2,} or {2,5}"),
        }
    }
}

fn letter(byte: u8, flags: Flags) -> Pattern {
    if flags.is_caseless && byte.is_ascii_alphabetic() {
        let cases = [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()].map(char::from);
        Pattern::Class(char_set(cases.map(|c| (c, c))))
    } else {
        Pattern::Literal(char::from(byte).to_string())
    }
}

/// A sequence, with neighbouring literals made one.
fn joined(parts: Vec<Pattern>) -> Pattern {
    let mut joined: Vec<Pattern> = Vec::new();
    for part in parts {
        match (joined.last_mut(), part) {
            (Some(Pattern::Literal(before)), Pattern::Literal(more)) => before.push_str(&more),
            (_, part) => joined.push(part),
        }
    }
    if joined.len() == 1 { joined.remove(0) } else { Pattern::Sequence(joined) }
}
