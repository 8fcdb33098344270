//! ABNF: RFC 5234, with the case-sensitive strings of RFC 7405.

use super::ast::cursor::{Cursor, composed, is_word};
use super::ast::rules::{Atom, Production, Rules, Terminals, leaves};
use super::ast::{Count, Expr};
use super::errors::no_rules;
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::grammar::Draft;
use crate::grammar::pattern::{char_set, code_points};

/// The rules that every grammar may use.
const CORE: &str = r#"ALPHA = %x41-5A / %x61-7A
BIT = "0" / "1"
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB
"#;

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let parsed = Parser::new(source, &options.limits).file(notes)?;
    if parsed.is_empty() {
        return Err(no_rules(source, r#"list = item *("," item)"#));
    }
    let core = Parser::new(&Source::new("<core rules>", CORE), &Limits::default()).file(notes)?;
    let core = |name: &str| {
        core.iter().map(|(rule, _)| rule).find(|rule| rule.name.eq_ignore_ascii_case(name))
    };
    let (mut rules, mut additions) = (Rules::new(str::to_lowercase), Vec::new());
    for (rule, definition) in parsed {
        match definition {
            Definition::Basic => {
                rules.define(rule, "`=/` adds alternatives, and names ignore case")?
            }
            Definition::Incremental => additions.push(rule),
        }
    }
    for Production { name, span, body, .. } in additions {
        if let (None, Some(rule)) = (rules.find(&name), core(&name)) {
            rules.define(rule.clone(), "")?;
        }
        let rule = rules.find(&name).ok_or_else(|| {
            let error = Diagnostic::error(format!("`=/` adds to `{name}`, which no rule defines"));
            error.at(span).help("put the rules that this file extends above it, or write `=`")
        })?;
        rules.productions[rule].add_options(body);
    }
    let mut done = 0;
    while let Some((_, rule)) = rules.productions.get_index(done) {
        let name =
            |(atom, _): (&Atom, _)| if let Atom::Name(name) = atom { core(name) } else { None };
        for used in leaves(&rule.body).into_iter().filter_map(name).collect::<Vec<_>>() {
            if rules.find(&used.name).is_none() {
                rules.define(used.clone(), "")?;
            }
        }
        done += 1;
    }
    notes.extend(byte_values(&rules));
    rules.finish(Terminals::Characters, options, notes)
}

/// Values that pass ASCII and stop at `%xFF` are most likely bytes.
fn byte_values(rules: &Rules) -> Option<Diagnostic> {
    let mut high = Vec::new();
    for (atom, span) in rules.productions.values().flat_map(|rule| leaves(&rule.body)) {
        let highest = match atom {
            Atom::Class(set) => set.ranges().last().map(|range| range.end()),
            Atom::Text(text) => text.chars().max(),
            _ => None,
        };
        let is_number = span.source().text()[span.range()].starts_with('%');
        high.extend(highest.filter(|c| is_number && !c.is_ascii()).map(|c| (c, span)));
    }
    let (_, first) = high.first().filter(|_| high.iter().all(|&(c, _)| c <= '\u{ff}'))?;
    let message = "values above %x7F are read as Unicode characters, and not as bytes: verdicts on text outside ASCII may be wrong";
    let help = "for a parser of UTF-8 bytes, widen `%x80-FF` to `%x80-10FFFF`";
    Some(Diagnostic::warning(message).at((*first).clone()).help(help))
}

enum Definition {
    /// `=`
    Basic,
    /// `=/`
    Incremental,
}

type Parsed<T> = Result<T, Diagnostic>;

struct Parser<'a> {
    cursor: Cursor<'a>,
    /// The indentation of the present rule's name.
    margin: usize,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, limits: &'a Limits) -> Self {
        Self { cursor: Cursor::new(source, limits), margin: 0 }
    }

    fn skip(&mut self) {
        self.cursor.skip_blanks();
        while self.cursor.sees(";") {
            self.cursor.skip_line();
            self.cursor.skip_blanks();
        }
    }

    fn file(mut self, notes: &mut Vec<Diagnostic>) -> Parsed<Vec<(Production, Definition)>> {
        let mut rules = Vec::new();
        self.skip();
        self.cursor.skip_title(notes);
        self.skip();
        while self.cursor.peek().is_some() {
            self.margin = self.cursor.indentation().unwrap_or(0);
            let start = self.cursor.at;
            let name = self.name().ok_or_else(|| self.unexpected("the name of a rule"))?;
            let span = self.cursor.since(start);
            self.skip();
            if !self.cursor.eat("=") {
                let help = "a line that continues a rule is indented further than the rule's name";
                return Err(self.cursor.expected(&format!("`=` after `{name}`")).help(help));
            }
            let definition =
                if self.cursor.eat("/") { Definition::Incremental } else { Definition::Basic };
            let mut rule = Production::new(name, span, self.alternation()?);
            // Older RFCs leave the name out before `=/`.
            while self.cursor.eat("=/") {
                rule.add_options(self.alternation()?);
            }
            rules.push((rule, definition));
        }
        Ok(rules)
    }

    fn name(&mut self) -> Option<String> {
        self.cursor.peek().filter(|c| c.is_alphabetic())?;
        Some(composed(self.cursor.take_while(|c| is_word(c) || c == '-')))
    }

    fn at_next_rule(&self) -> bool {
        let mut ahead = Self { cursor: self.cursor, margin: self.margin };
        let named = ahead.name().is_some();
        ahead.skip();
        let continues = ahead.cursor.sees("=/") && ahead.cursor.indentation().is_some();
        named && ahead.cursor.sees("=") && !continues
    }

    fn alternation(&mut self) -> Parsed<Expr<Atom>> {
        self.skip();
        let (start, mut options) = (self.cursor.at, vec![self.concatenation()?]);
        while self.cursor.eat("/") {
            self.skip();
            options.push(self.concatenation()?);
        }
        Ok(Expr::choice(options, self.cursor.since(start)))
    }

    fn concatenation(&mut self) -> Parsed<Expr<Atom>> {
        let (start, mut parts) = (self.cursor.at, Vec::new());
        loop {
            let ends = match self.cursor.peek() {
                None | Some('/' | ')' | ']' | '=') => true,
                Some(c) if c.is_alphabetic() => {
                    let outdented =
                        self.cursor.indentation().is_some_and(|width| width <= self.margin);
                    self.at_next_rule() || (outdented && !parts.is_empty())
                }
                Some(_) => false,
            };
            match ends {
                true if parts.is_empty() => {
                    let error = Diagnostic::error("an element has to follow here");
                    return Err(error
                        .at(self.cursor.since(start))
                        .help(r#"the empty string is `""`"#));
                }
                true => return Ok(Expr::sequence(parts, self.cursor.since(start))),
                false => parts.push(self.repetition()?),
            }
            self.skip();
        }
    }

    fn repetition(&mut self) -> Parsed<Expr<Atom>> {
        let (start, min) = (self.cursor.at, self.cursor.take_count()?);
        let count = match (self.cursor.eat("*"), min) {
            (true, _) => Count::new(min.unwrap_or(0), self.cursor.take_count()?),
            (false, Some(exact)) => Count::new(exact, min),
            (false, None) => return self.element(),
        };
        if count.max.is_some_and(|max| max < count.min) {
            return Err(Diagnostic::error("this repeat's least count is above its greatest")
                .at(self.cursor.since(start)));
        }
        self.cursor.take_while(|c| c == ' ');
        Ok(self.element()?.repeated(count, self.cursor.since(start)))
    }

    fn element(&mut self) -> Parsed<Expr<Atom>> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some(open @ ('(' | '[')) => {
                let depth = self.cursor.enter()?;
                self.cursor.take(1);
                let inner = self.alternation()?;
                if !self.cursor.eat(if open == '(' { ")" } else { "]" }) {
                    return Err(self.cursor.unclosed(start, &format!("`{open}`")));
                }
                self.cursor.leave(depth);
                Ok(if open == '(' {
                    inner
                } else {
                    inner.repeated(Count::OPTIONAL, self.cursor.since(start))
                })
            }
            Some('<') => {
                self.cursor.take_while(|c| c != '>');
                if !self.cursor.eat(">") {
                    return Err(self.cursor.unclosed(start, "`<`"));
                }
                Ok(Expr::atom(Atom::Prose("prose value"), self.cursor.since(start)))
            }
            Some('%') => {
                self.cursor.take(1);
                match self.cursor.take_char().map(|c| c.to_ascii_lowercase()) {
                    Some('s') => Ok(Expr::atom(
                        Atom::Text(self.string()?.to_owned()),
                        self.cursor.since(start),
                    )),
                    Some('i') => self.caseless(start),
                    Some('b') => self.number(start, 2),
                    Some('d') => self.number(start, 10),
                    Some('x') => self.number(start, 16),
                    _ => Err(Diagnostic::error(
                        "`%` is followed by one of `b`, `d`, `x`, `s` and `i`",
                    )
                    .at(self.cursor.since(start))),
                }
            }
            Some('"' | '“' | '”') => self.caseless(start),
            _ => match self.name() {
                Some(name) => Ok(Expr::atom(Atom::Name(name), self.cursor.since(start))),
                None => Err(self.unexpected("a name, a string, a value or a group")),
            },
        }
    }

    fn string(&mut self) -> Parsed<&'a str> {
        self.cursor.take_quoted()?.ok_or_else(|| self.cursor.expected("a string"))
    }

    fn caseless(&mut self, start: usize) -> Parsed<Expr<Atom>> {
        let first = self.cursor.at + self.cursor.peek().map_or(0, char::len_utf8);
        let text = self.string()?;
        let letter = |(at, c): (usize, char)| {
            let cases = [c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c));
            Expr::atom(
                Atom::Class(char_set(cases)),
                self.cursor.source.span(first + at..first + at + c.len_utf8()),
            )
        };
        Ok(Expr::sequence(text.char_indices().map(letter).collect(), self.cursor.since(start)))
    }

    fn number(&mut self, start: usize, radix: u32) -> Parsed<Expr<Atom>> {
        let mut parts = Vec::new();
        loop {
            let first = self.value(radix)?;
            let last =
                if parts.is_empty() && self.cursor.eat("-") { self.value(radix)? } else { first };
            let span = self.cursor.since(start);
            parts.push(Expr::atom(
                Atom::Class(code_points(first, last).map_err(|error| error.at(span.clone()))?),
                span.clone(),
            ));
            if first != last || !self.cursor.eat(".") {
                return Ok(Expr::sequence(parts, span));
            }
        }
    }

    fn value(&mut self, radix: u32) -> Parsed<u32> {
        let digits = self.cursor.take_while(|c| c.is_digit(radix));
        if digits.is_empty() || self.cursor.peek().is_some_and(is_word) {
            return Err(self.cursor.expected(&format!("a digit in base {radix}")));
        }
        Ok(u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let error = self.cursor.expected(wanted);
        match self.cursor.peek() {
            Some('|') => error.help("ABNF separates alternatives with `/`"),
            Some('\'') => error.help(r#"ABNF has double quotes only: `%s"a"` minds case"#),
            Some('#') => error
                .help(r#"HTTP's lists are not ABNF: write `1#item` as `item *(OWS "," OWS item)`"#),
            _ => error,
        }
    }
}
