//! The rules of an EBNF file, read in one style.

use rustc_hash::FxHashSet;

use super::scan::{Scanner, Style};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};
use crate::grammar::pattern::code_points;
use crate::notation::ast::cursor::Cursor;
use crate::notation::ast::rules::{Atom, Level, Production, leaves};
use crate::notation::ast::{Count, Expr};

type Parsed<T> = Result<T, Diagnostic>;

#[derive(Default)]
pub struct File {
    pub productions: Vec<Production>,
    pub notes: Vec<Diagnostic>,
    /// It says which rules are tokens, or what is skipped.
    pub has_tokens: bool,
    pub has_commas: bool,
    /// It has `{ }` or `<name>`, which the W3C's style lacks.
    pub has_braces: bool,
    pub first_bracket: Option<Span>,
    /// The rules that are marked `/* ws: explicit */`, and the marks.
    pub explicit: Vec<(String, Span)>,
    /// The names of the rules whose body is a comment that describes something.
    pub described: Vec<Span>,
    /// See [`Scanner::numbered_comment`].
    pub numbered_comment: Option<usize>,
}

impl File {
    /// A class that looks like an option: it holds a defined name, or it is one quoted string.
    pub fn sign_of_options(&self) -> Option<Span> {
        let defined: FxHashSet<_> =
            self.productions.iter().map(|rule| rule.name.as_str()).collect();
        let is_option = |span: &&Span| {
            let text = &span.source().text()[span.range()];
            let Some(inside) = text.strip_prefix('[').map(|text| text[..text.len() - 1].trim())
            else {
                return false;
            };
            let quoted = |quote| {
                inside.len() > 2 && inside.starts_with(quote) && inside[1..].contains(quote)
            };
            let mut words = inside.split([' ', '<', '>', '|', '(', ')']);
            quoted('"')
                || quoted('\'')
                || words.any(|word| word.len() > 1 && defined.contains(word))
        };
        let classes = self.productions.iter().flat_map(|rule| leaves(&rule.body));
        classes
            .filter(|(atom, _)| matches!(atom, Atom::Class(_)))
            .map(|(_, span)| span)
            .find(is_option)
            .cloned()
    }
}

pub fn file(source: &Source, style: Style, limits: &Limits) -> Parsed<File> {
    let mut parser = Parser::at_first_rule(source, style, limits)?;
    let mut level = Level::Syntax;
    while parser.scan.cursor.peek().is_some() {
        let (cursor, start) = (parser.scan.cursor, parser.scan.cursor.at);
        if parser.scan.cursor.eat("@terminals") || parser.scan.cursor.eat("<?TOKENS?>") {
            level = Level::Token;
            parser.file.has_tokens = true;
        } else if parser.scan.cursor.eat("@pass") {
            parser.rule("@pass".to_owned(), parser.scan.cursor.since(start), Level::Gap)?;
        } else if let Some(head) = parser.scan.head() {
            parser.file.has_braces |= cursor.sees("<");
            parser.rule(head.name, head.span, level)?;
        } else {
            return Err(parser.unexpected("a rule, such as `name ::= …` or `name = … ;`"));
        }
        parser.scan.skip()?;
    }
    Ok(File { numbered_comment: parser.scan.numbered_comment, ..parser.file })
}

pub fn first_arrow(source: &Source, limits: &Limits) -> Option<&'static str> {
    Some(Parser::at_first_rule(source, Style::ISO, limits).ok()?.scan.head()?.arrow)
}

/// Whether a line starts with a comment, and one that does not say that there is nothing.
fn is_description(text: &str) -> bool {
    let line = text.lines().next().unwrap_or("").trim().to_lowercase();
    ["/*", "(*", "//", "#"].iter().any(|mark| line.starts_with(mark))
        && !["empty", "nothing", "epsilon", "ε"].iter().any(|word| line.contains(word))
}

struct Parser<'a> {
    scan: Scanner<'a>,
    file: File,
}

impl<'a> Parser<'a> {
    fn at_first_rule(source: &'a Source, style: Style, limits: &'a Limits) -> Parsed<Self> {
        let mut scan = Scanner {
            cursor: Cursor::new(source, limits),
            style,
            labelled: false,
            white_space: None,
            numbered_comment: None,
        };
        let mut file = File::default();
        scan.skip()?;
        scan.cursor.skip_title(&mut file.notes);
        scan.skip()?;
        scan.labelled = scan.cursor.sees("[");
        Ok(Self { scan, file })
    }

    fn since(&self, start: usize) -> Span {
        self.scan.cursor.since(start)
    }

    /// Takes one of these, and what is skipped after it.
    fn eat(&mut self, texts: &[&str]) -> Parsed<bool> {
        let eaten = texts.iter().any(|text| self.scan.cursor.eat(text));
        self.scan.skip().map(|()| eaten)
    }

    fn rule(&mut self, name: String, span: Span, mut level: Level) -> Parsed<()> {
        self.scan.white_space = None;
        let after_arrow = self.scan.cursor.rest();
        let body = self.choice()?;
        if body.parts().is_empty() && is_description(after_arrow) {
            self.file.described.push(span.clone());
        }
        if !self.eat(&[";", "."])? && !self.at_end_of_rule() {
            return Err(self.unexpected("the end of the rule"));
        }
        match self.scan.white_space {
            Some((_, "definition")) => level = Level::Gap,
            Some((at, "explicit")) => {
                self.file.explicit.push((name.clone(), span.source().span(at..at + 2)))
            }
            _ => {}
        }
        self.file.has_tokens |= level == Level::Gap;
        self.file.productions.push(Production { level, ..Production::new(name, span, body) });
        Ok(())
    }

    fn at_end_of_rule(&self) -> bool {
        let cursor = &self.scan.cursor;
        cursor.peek().is_none() || cursor.sees("@") || cursor.sees("<?") || self.scan.at_head()
    }

    fn choice(&mut self) -> Parsed<Expr<Atom>> {
        self.scan.skip()?;
        let separators: &[&str] =
            if self.scan.style == Style::ISO { &["|", "/", "!"] } else { &["|"] };
        let (start, mut options) = (self.scan.cursor.at, vec![self.sequence()?]);
        while !self.scan.cursor.sees("/)") && self.eat(separators)? {
            options.push(self.sequence()?);
        }
        Ok(Expr::choice(options, self.since(start)))
    }

    fn sequence(&mut self) -> Parsed<Expr<Atom>> {
        let (start, mut parts) = (self.scan.cursor.at, Vec::new());
        loop {
            match self.term()? {
                Some(term) => parts.push(term),
                None if self.eat(&[","])? => self.file.has_commas = true,
                None => return Ok(Expr::sequence(parts, self.since(start))),
            }
        }
    }

    fn term(&mut self) -> Parsed<Option<Expr<Atom>>> {
        let (start, outer) = (self.scan.cursor.at, self.scan.cursor);
        let Some(mut term) = self.factor()? else { return Ok(None) };
        while self.eat(&["-", "–", "−"])? {
            self.scan.cursor.enter()?;
            let taken = match self.factor()? {
                Some(taken) => taken,
                None if self.scan.style.classes => return Err(self.unexpected("what to take away")),
                None => Expr::empty(self.since(start)),
            };
            term = Expr::atom(Atom::Except(Box::new([term, taken])), self.since(start));
        }
        self.scan.cursor.leave(outer.depth());
        Ok(Some(term))
    }

    fn factor(&mut self) -> Parsed<Option<Expr<Atom>>> {
        let (start, times) = (self.scan.cursor.at, self.scan.cursor.take_count()?);
        self.scan.skip()?;
        if times.is_some() && !self.eat(&["*"])? {
            let error = Diagnostic::error("a number has to be followed by `*` and what it repeats");
            return Err(error.at(self.since(start)).help("a terminal stands in quotes"));
        }
        let Some(mut factor) = self.primary()? else {
            return Ok(times.map(|_| Expr::empty(self.since(start))));
        };
        self.scan.skip()?;
        let mut repeats = None;
        while let Some(count) = self.suffix() {
            // `a+?` and `a**` are `a*`.
            repeats =
                Some(if repeats.is_none_or(|known| known == count) { count } else { Count::ANY });
            self.scan.skip()?;
        }
        for count in repeats.into_iter().chain(times.map(|times| Count::new(times, Some(times)))) {
            factor = factor.repeated(count, self.since(start));
        }
        Ok(Some(factor))
    }

    fn suffix(&mut self) -> Option<Count> {
        let cursor = &mut self.scan.cursor;
        let special = self.scan.style == Style::ISO && cursor.sees("?") && cursor.at > cursor.end;
        let count = cursor.peek().filter(|_| !special).and_then(Count::of_suffix)?;
        cursor.take(1);
        Some(count)
    }

    fn primary(&mut self) -> Parsed<Option<Expr<Atom>>> {
        if self.at_end_of_rule() {
            return Ok(None);
        }
        let (start, style) = (self.scan.cursor.at, self.scan.style);
        let atom = match self.scan.cursor.peek() {
            Some('[') if style.classes => Atom::Class(self.scan.class()?),
            Some('(' | '[' | '{') => return self.group().map(Some),
            Some('#') => {
                let code = self.scan.code_point().unwrap_or(0);
                Atom::Class(code_points(code, code).map_err(|error| error.at(self.since(start)))?)
            }
            Some('?') if !style.classes => {
                self.scan.cursor.take(1);
                self.scan.cursor.take_while(|c| c != '?');
                if !self.scan.cursor.eat("?") {
                    return Err(self.scan.cursor.unclosed(start, "special sequence"));
                }
                Atom::Prose("special sequence")
            }
            Some('$') if style.classes && self.scan.cursor.eat("$") => Atom::End,
            _ => match self.scan.cursor.take_quoted()? {
                Some(text) => self.text_or_range(text, start)?,
                None => match self.scan.name(style.spaced_names) {
                    Some(name) if name == "ε" => Atom::Text(String::new()),
                    Some(name) => Atom::Name(name),
                    None => return Ok(None),
                },
            },
        };
        Ok(Some(Expr::atom(atom, self.since(start))))
    }

    /// A string, or a range such as `"a" … "z"`.
    fn text_or_range(&mut self, text: &str, start: usize) -> Parsed<Atom> {
        self.scan.skip()?;
        if !self.eat(&["...", "..", "…"])? {
            return Ok(Atom::Text(text.to_owned()));
        }
        let code = |text: &str| text.parse::<char>().ok().map(u32::from);
        let ends = code(text).zip(self.scan.cursor.take_quoted()?.and_then(code));
        let ends = ends
            .ok_or_else(|| Diagnostic::error("a range runs from one quoted character to another"));
        let set = ends.and_then(|(first, last)| code_points(first, last));
        set.map(Atom::Class).map_err(|error| error.at(self.since(start)))
    }

    fn group(&mut self) -> Parsed<Expr<Atom>> {
        const BRACKETS: [(&str, &str, Option<Count>); 5] = [
            ("(/", "/)", Some(Count::OPTIONAL)),
            ("(:", ":)", Some(Count::ANY)),
            ("[", "]", Some(Count::OPTIONAL)),
            ("{", "}", Some(Count::ANY)),
            ("(", ")", None),
        ];
        let start = self.scan.cursor.at;
        let depth = self.scan.cursor.enter()?;
        let here = self.scan.cursor.here();
        let cursor = &mut self.scan.cursor;
        let opens = |open: &str| cursor.sees(open) && !cursor.sees("(/*") || open == "(";
        let (open, close, count) =
            BRACKETS.into_iter().find(|(open, ..)| opens(open)).unwrap_or(BRACKETS[4]);
        cursor.take(open.len());
        self.file.has_braces |= open == "{";
        if open == "[" {
            self.file.first_bracket.get_or_insert(here);
        }
        let inner = self.choice()?;
        if !self.scan.cursor.eat(close) {
            let ended = self.at_end_of_rule() || self.scan.cursor.sees(";");
            let unclosed = self.scan.cursor.unclosed(start, &format!("`{open}`"));
            return Err(if ended { unclosed } else { self.unexpected(&format!("`{close}`")) });
        }
        self.scan.cursor.leave(depth);
        Ok(count.into_iter().fold(inner, |inner, count| inner.repeated(count, self.since(start))))
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let cursor = &self.scan.cursor;
        let unsupported = [
            ("&", "lookahead with `&`"),
            ("<<", "a preference between tokens"),
            (">>", "a preference between tokens"),
            ("\\\\", "a delimiter between tokens"),
            ("<?", "a processing instruction"),
            ("/", "ordered choice with `/`"),
            ("^", "a context with `^`"),
        ];
        match unsupported.into_iter().find(|(mark, _)| cursor.sees(mark)) {
            Some((_, what)) => cursor
                .error(format!("{what} is not supported"))
                .help("it is an extension, which neither W3C EBNF nor ISO 14977 has"),
            None if cursor.sees(".") || cursor.sees("…") => {
                cursor.expected(wanted).help("write a range or any character as a class")
            }
            None => cursor.expected(wanted),
        }
    }
}
