//! The declarations and rules of a yacc file.

use std::ops::Range;

use super::scan::{Kind, Name, Token};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::grammar::ignored::{self, Code, CodeKind};
use crate::grammar::{Associativity, Dialect, Precedence, lint};

#[derive(Clone, Copy)]
pub struct Mention<'a> {
    pub name: &'a Name<'a>,
    pub range: &'a Range<usize>,
}

/// A token in `%token` or in a precedence line.
pub struct Declaration<'a> {
    pub token: Mention<'a>,
    pub alias: Option<&'a Name<'a>>,
    /// The alias is written `_("…")`, to be translated.
    pub is_message: bool,
    /// A `<type>` gives the token a value.
    pub is_typed: bool,
    pub number: Option<u64>,
    pub precedence: Option<Precedence>,
}

pub enum Part<'a> {
    Symbol(Mention<'a>),
    /// An action that something follows.
    Action(&'a Range<usize>),
}

pub struct Rule<'a> {
    pub head: Mention<'a>,
    pub parts: Vec<Part<'a>>,
    pub precedence: Option<Mention<'a>>,
    pub range: Range<usize>,
}

#[derive(Default)]
pub struct File<'a> {
    pub declarations: Vec<Declaration<'a>>,
    /// Those of `%nterm`, which need no rules.
    pub nonterminals: Vec<Mention<'a>>,
    pub rules: Vec<Rule<'a>>,
    pub starts: Vec<Mention<'a>>,
    pub dialect: Dialect,
    pub no_default_precedence: bool,
    /// `api.token.prefix`
    pub token_prefix: String,
    /// What stands for the `yy` of `yyerror`.
    pub function_prefix: String,
    pub code: Vec<Code>,
    pub expect: Option<usize>,
    /// `%expect-rr`, and where it stands.
    pub expect_rr: Option<(usize, Range<usize>)>,
}

/// With these an action decides what the parser accepts.
const DECIDING: [&str; 5] = ["YYERROR", "YYABORT", "YYACCEPT", "YYBACKUP", "yyclearin"];

/// The directives that change nothing of the grammar or its tables.
const IGNORED: &str = "type union code destructor printer initial-action debug defines header \
    file-prefix output language skeleton require locations no-lines param lex-param parse-param \
    pure-parser token-table verbose yacc error-verbose fixed-output-files nondeterministic-parser ident";

struct Parser<'a, 'n> {
    source: &'a Source,
    rest: &'a [Token<'a>],
    file: File<'a>,
    level: u32,
    notes: &'n mut Vec<Diagnostic>,
}

pub fn parse<'a>(
    source: &'a Source,
    tokens: &'a [Token<'a>],
    notes: &mut Vec<Diagnostic>,
) -> File<'a> {
    let mut parser = Parser { source, rest: tokens, file: File::default(), level: 0, notes };
    if !tokens.iter().any(|token| token.kind == Kind::Sections) {
        let first = (0..tokens.len()).find(|&at| head_length(&tokens[at..]).is_some());
        let place = source.span(first.map_or(0..0, |at| tokens[at].range.clone()));
        parser
            .notes
            .push(Diagnostic::error("a yacc file needs a `%%` line before its rules").at(place));
    }
    while let Some(token) = parser.rest.first() {
        if head_length(parser.rest).is_some() {
            parser.rules();
            continue;
        }
        parser.rest = &parser.rest[1..];
        match token.kind {
            Kind::Directive(name) => parser.directive(name, token),
            Kind::Semicolon | Kind::Sections => {}
            _ => {
                parser.error(
                    token,
                    "expected a rule or a declaration here",
                    "a rule starts with its name and `:`",
                );
                parser.arguments();
            }
        }
    }
    parser.file
}

/// The tokens in `name:` or `name[reference]:`, if they stand here.
fn head_length(tokens: &[Token<'_>]) -> Option<usize> {
    let colon = 1 + usize::from(tokens.get(1)?.kind == Kind::Reference);
    (matches!(tokens[0].kind, Kind::Name(Name::Word(_))) && tokens.get(colon)?.kind == Kind::Colon)
        .then_some(colon + 1)
}

fn mention<'a>(token: &'a Token<'a>) -> Option<Mention<'a>> {
    if let Kind::Name(name) = &token.kind {
        Some(Mention { name, range: &token.range })
    } else {
        None
    }
}

impl<'a> Parser<'a, '_> {
    fn error(&mut self, token: &Token<'_>, message: &str, help: &str) {
        self.notes
            .push(Diagnostic::error(message).at(self.source.span(token.range.clone())).help(help));
    }

    /// Takes the tokens up to the next declaration or rule.
    fn arguments(&mut self) -> &'a [Token<'a>] {
        let ends = |&at: &usize| {
            matches!(self.rest[at].kind, Kind::Directive(_) | Kind::Sections | Kind::Semicolon)
                || head_length(&self.rest[at..]).is_some()
        };
        let (arguments, rest) =
            self.rest.split_at((0..self.rest.len()).find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        arguments
    }

    fn directive(&mut self, name: &str, token: &Token<'_>) {
        let arguments = self.arguments();
        let text = |at: usize| {
            arguments.get(at).map_or("", |token| {
                self.source.text()[token.range.clone()].trim_matches(['"', '{', '}', ' '])
            })
        };
        match name.replace('_', "-").as_str() {
            "token" | "term" | "0" => self.tokens(arguments, None),
            "left" | "<" => self.tokens(arguments, Some(Associativity::Left)),
            "right" | ">" => self.tokens(arguments, Some(Associativity::Right)),
            "nonassoc" | "binary" | "2" => self.tokens(arguments, Some(Associativity::Forbidden)),
            "precedence" => self.tokens(arguments, Some(Associativity::Unspecified)),
            "start" => self.file.starts.extend(arguments.iter().filter_map(mention)),
            "nterm" => self.file.nonterminals.extend(arguments.iter().filter_map(mention)),
            "expect" => self.file.expect = self.count(token, arguments),
            "expect-rr" => {
                self.file.expect_rr = self.count(token, arguments).zip(Some(token.range.clone()))
            }
            "glr-parser" => self.file.dialect = Dialect::Glr,
            "skeleton" if text(0).contains("glr") => self.file.dialect = Dialect::Glr,
            "define"
                if text(0) == "lr.type"
                    && text(1) != "lalr"
                    && self.file.dialect != Dialect::Glr =>
            {
                self.file.dialect = Dialect::Ielr
            }
            "define" if text(0) == "api.token.prefix" => {
                self.file.token_prefix = text(1).to_owned()
            }
            "define" if text(0) == "api.prefix" => self.file.function_prefix = text(1).to_owned(),
            "name-prefix" => {
                self.file.function_prefix = text(arguments.len().saturating_sub(1)).to_owned()
            }
            "no-default-prec" => self.file.no_default_precedence = true,
            "default-prec" => self.file.no_default_precedence = false,
            name if name == "define" || IGNORED.split(' ').any(|known| known == name) => {}
            name => match lint::nearest(
                name,
                ["token", "left", "right", "nonassoc", "precedence", "start"],
            ) {
                Some(near) => self.error(
                    token,
                    &format!("unknown directive `%{name}`"),
                    &format!("did you mean `%{near}`?"),
                ),
                None => {
                    let warning =
                        Diagnostic::warning(format!("unknown directive `%{name}`, ignored"));
                    self.notes.push(warning.at(self.source.span(token.range.clone())));
                }
            },
        }
    }

    fn count(&mut self, directive: &Token<'_>, arguments: &[Token<'_>]) -> Option<usize> {
        if let Some(Token { kind: Kind::Number(number), .. }) = arguments.first() {
            return usize::try_from(*number).ok();
        }
        let warning = Diagnostic::warning("this directive lacks its number, and is ignored");
        self.notes.push(warning.at(self.source.span(directive.range.clone())));
        None
    }

    fn tokens(&mut self, arguments: &'a [Token<'a>], associativity: Option<Associativity>) {
        self.level += u32::from(associativity.is_some());
        let precedence =
            associativity.map(|associativity| Precedence { level: self.level, associativity });
        let (first, mut is_typed) = (self.file.declarations.len(), false);
        for argument in arguments {
            match (&argument.kind, self.file.declarations[first..].last_mut()) {
                (Kind::Tag, _) => is_typed = true,
                (&Kind::Number(number), Some(last)) => last.number = Some(number),
                (Kind::Name(alias @ Name::String(_)), Some(last))
                    if precedence.is_none()
                        && last.alias.is_none()
                        && !matches!(last.token.name, Name::String(_)) =>
                {
                    last.alias = Some(alias);
                    last.is_message = self.source.text()[argument.range.clone()].starts_with('_');
                }
                (Kind::Name(name), _) => {
                    let token = Mention { name, range: &argument.range };
                    self.file.declarations.push(Declaration {
                        token,
                        alias: None,
                        is_message: false,
                        is_typed,
                        number: None,
                        precedence,
                    });
                }
                _ => {
                    return self.error(
                        argument,
                        "expected a token's name here",
                        "a declaration reads `%token <type> NAME \"alias\"`",
                    );
                }
            }
        }
    }

    /// A head and its alternatives.
    fn rules(&mut self) {
        let Some((head, length)) = mention(&self.rest[0]).zip(head_length(self.rest)) else {
            return;
        };
        let mut opener = &self.rest[length - 1];
        self.rest = &self.rest[length..];
        loop {
            let rule = self.alternative(head, opener);
            self.file.rules.push(rule);
            // Bison lets `|` continue a rule even after its semicolon.
            self.rest = &self.rest
                [self.rest.iter().take_while(|token| token.kind == Kind::Semicolon).count()..];
            match self.rest.split_first() {
                Some((bar, rest)) if bar.kind == Kind::Bar => (opener, self.rest) = (bar, rest),
                _ => return,
            }
        }
    }

    fn alternative(&mut self, head: Mention<'a>, opener: &Token<'_>) -> Rule<'a> {
        let mut rule =
            Rule { head, parts: Vec::new(), precedence: None, range: opener.range.clone() };
        let tokens = self.rest;
        let mut action = None;
        let mut empty = None;
        let mut written = None::<Range<usize>>;
        while let Some((token, rest)) =
            self.rest.split_first().filter(|_| head_length(self.rest).is_none())
        {
            let mut taken = 0;
            match token.kind {
                Kind::Name(_) => rule.parts.extend(
                    action
                        .take()
                        .map(Part::Action)
                        .into_iter()
                        .chain(mention(token).map(Part::Symbol)),
                ),
                Kind::Code(_) => rule.parts.extend(action.replace(&token.range).map(Part::Action)),
                Kind::Tag | Kind::Reference | Kind::Equals => {}
                Kind::Directive("empty") => empty = Some(token),
                Kind::Directive("prec" | "=") => {
                    rule.precedence = rest.first().and_then(mention);
                    taken = usize::from(rule.precedence.is_some());
                    if taken == 0 {
                        self.error(token, "`%prec` needs a token", "write `%prec NAME`");
                    }
                }
                Kind::Directive("dprec" | "merge" | "expect" | "expect-rr") => {
                    taken = rest.len().min(1)
                }
                Kind::Directive(_) | Kind::Bar | Kind::Semicolon | Kind::Sections => break,
                Kind::Number(_) | Kind::Colon => self.error(
                    token,
                    "this cannot stand in a rule",
                    "a literal needs quotes, as in ':'",
                ),
            }
            if matches!(token.kind, Kind::Name(_) | Kind::Directive("empty")) {
                written.get_or_insert(token.range.clone()).end = token.range.end;
            }
            self.rest = &rest[taken..];
        }
        if let Some(token) = empty.filter(|_| !rule.parts.is_empty()) {
            self.error(
                token,
                "`%empty` stands in a rule that is not empty",
                "remove it, or add a `|`",
            );
        }
        rule.range = written.unwrap_or(rule.range);
        self.record_code(&rule, &tokens[..tokens.len() - self.rest.len()]);
        rule
    }

    /// Records what bears on the language among the tokens of an alternative.
    fn record_code(&mut self, rule: &Rule<'_>, tokens: &[Token<'_>]) {
        let text = self.source.text();
        for (at, token) in tokens.iter().enumerate() {
            let mut span = self.source.span(token.range.clone());
            let kind = match token.kind {
                Kind::Code(_) if text[..token.range.start].trim_end().ends_with("%?") => {
                    CodeKind::Predicate
                }
                Kind::Code(_) if ignored::mentions(&span, &DECIDING) => CodeKind::Parser,
                Kind::Directive("dprec" | "merge") => {
                    let argument = tokens.get(at + 1).unwrap_or(token);
                    span = self.source.span(token.range.start..argument.range.end);
                    CodeKind::Merge
                }
                _ => continue,
            };
            self.file.code.push(Code {
                kind,
                span,
                rule: Some(text[rule.head.range.clone()].to_owned()),
                alternative: Some(self.source.span(rule.range.clone())),
            });
        }
    }
}
