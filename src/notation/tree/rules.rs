//! The rules of an ABNF or EBNF file, from their names to a grammar.

use indexmap::IndexMap;

use super::{Expr, calls, except, excerpt, start, symbols};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::graph::Graph;
use crate::base::source::Span;
use crate::base::words::{count, some_of};
use crate::grammar::Draft;
use crate::grammar::pattern::{CharSet, Fragment, Pattern};
use crate::notation::Options;

#[derive(Clone, Debug)]
pub enum Atom {
    Name(String),
    Text(String),
    Class(CharSet),
    /// What the first matches and the second does not.
    Except(Box<[Expr<Atom>; 2]>),
    End,
    /// Words for people, where a program needs a rule. It holds the notation's term for them.
    Prose(&'static str),
}

/// What a rule describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Syntax,
    /// The text of a token, or a part of that.
    Token,
    /// The text between tokens.
    Gap,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub name: String,
    pub span: Span,
    pub body: Expr<Atom>,
    pub level: Level,
    /// The author's rule, if this one only serves a difference in it.
    pub owner: Option<usize>,
}

impl Production {
    pub fn new(name: String, span: Span, body: Expr<Atom>) -> Self {
        Self { name, span, body, level: Level::Syntax, owner: None }
    }

    pub fn add_options(&mut self, more: Expr<Atom>) {
        let old = std::mem::replace(&mut self.body, Expr::empty(self.span.clone()));
        let (span, mut options) = (old.span.clone(), old.into_options());
        options.extend(more.into_options());
        self.body = Expr::choice(options, span);
    }
}

/// Whether the terminals are characters or tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminals {
    Characters,
    Tokens,
    /// Tokens if a name is undefined or a lexicon is given, and otherwise characters.
    Unstated,
}

pub struct Rules {
    pub productions: IndexMap<String, Production>,
    /// What is left of a name when the differences that the notation ignores are taken out.
    key: fn(&str) -> String,
}

/// The atoms of an expression, those inside its differences included.
pub fn leaves(expr: &Expr<Atom>) -> Vec<(&Atom, &Span)> {
    let mut all = Vec::new();
    for (atom, span) in expr.atoms() {
        match atom {
            Atom::Except(sides) => all.extend(sides.iter().flat_map(leaves)),
            _ => all.push((atom, span)),
        }
    }
    all
}

impl Rules {
    pub fn new(key: fn(&str) -> String) -> Self {
        Self { productions: IndexMap::new(), key }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.productions.get_index_of(&(self.key)(name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.productions.values().map(|production| production.name.as_str())
    }

    /// Adds a rule. One that stands twice has to say the same both times.
    pub fn define(&mut self, production: Production, help: &str) -> Result<(), Diagnostic> {
        let words = |expr: &Expr<Atom>| -> Vec<String> {
            expr.span.source().text()[expr.span.range()]
                .split_whitespace()
                .map(str::to_owned)
                .collect()
        };
        match self.find(&production.name).map(|known| &self.productions[known]) {
            None => _ = self.productions.insert((self.key)(&production.name), production),
            Some(known) if words(&known.body) == words(&production.body) => {}
            Some(known) => {
                let message =
                    format!("`{}` is defined already, on line {}", known.name, known.span.line());
                return Err(Diagnostic::error(message).at(production.span).help(help));
            }
        }
        Ok(())
    }

    /// The rules that an expression names.
    pub fn used_by(&self, expr: &Expr<Atom>) -> Vec<usize> {
        let used = |(atom, _): (&Atom, _)| {
            if let Atom::Name(name) = atom { self.find(name) } else { None }
        };
        leaves(expr).into_iter().filter_map(used).collect()
    }

    pub fn uses(&self) -> Graph {
        let edges = self.productions.values().zip(0..).flat_map(|(production, user)| {
            self.used_by(&production.body).into_iter().map(move |used| (user, used as u32))
        });
        Graph::new(self.productions.len(), &edges.collect::<Vec<_>>())
    }

    /// Which rules match empty text.
    pub fn nullable(&self) -> Vec<bool> {
        calls::fixed_point(&self.uses(), |rule, known| {
            self.is_nullable(&self.productions[rule].body, known)
        })
    }

    pub fn is_nullable(&self, expr: &Expr<Atom>, known: &[bool]) -> bool {
        expr.is_nullable(&|atom| match atom {
            Atom::Name(name) => self.find(name).is_some_and(|rule| known[rule]),
            Atom::Text(text) => text.is_empty(),
            Atom::Except(sides) => {
                self.is_nullable(&sides[0], known) && !self.is_nullable(&sides[1], known)
            }
            Atom::Class(_) | Atom::End | Atom::Prose(_) => false,
        })
    }

    /// An expression without differences as a pattern, which calls each rule by its `fragment`.
    pub fn pattern(
        &self,
        expr: &Expr<Atom>,
        fragment: &mut impl FnMut(usize) -> Fragment,
    ) -> Result<Pattern, Diagnostic> {
        expr.pattern(&mut |atom, span| match atom {
            Atom::Name(name) => match self.find(name) {
                Some(rule) => Ok(Pattern::Call(fragment(rule))),
                None => Err(self.undefined(name, span)),
            },
            Atom::Text(text) => Ok(Pattern::literal(text)),
            Atom::Class(set) => Ok(Pattern::Class(set.clone())),
            Atom::End => Ok(Pattern::End),
            Atom::Except(_) | Atom::Prose(_) => Err(unreadable("text", span)),
        })
    }

    fn undefined(&self, name: &str, span: &Span) -> Diagnostic {
        let error = Diagnostic::error(format!("no rule defines `{name}`")).at(span.clone());
        start::suggest(error, name, self.names())
    }

    /// The first use of each undefined name in some rules.
    fn undefined_names(&self, among: &[bool]) -> IndexMap<&str, &Span> {
        let mut names = IndexMap::new();
        for (production, _) in self.productions.values().zip(among).filter(|(_, among)| **among) {
            for (atom, span) in leaves(&production.body) {
                if let Atom::Name(name) = atom
                    && self.find(name).is_none()
                {
                    names.entry(name.as_str()).or_insert(span);
                }
            }
        }
        names
    }

    /// What keeps some rules from being read.
    fn faults(&self, among: &[bool], terminals: Terminals) -> Vec<Diagnostic> {
        const MOST: usize = 20;
        let rules = self.productions.values().zip(among).filter(|(_, among)| **among);
        let prose = rules.flat_map(|(production, _)| leaves(&production.body)).filter_map(|leaf| {
            if let (Atom::Prose(term), span) = leaf { Some(unreadable(term, span)) } else { None }
        });
        let names =
            self.undefined_names(among).into_iter().filter(|_| terminals == Terminals::Characters);
        prose.chain(names.map(|(name, span)| self.undefined(name, span))).take(MOST).collect()
    }

    fn start(&self, options: &Options, notes: &mut Vec<Diagnostic>) -> Result<usize, Diagnostic> {
        if let Some(name) = &options.start {
            return self.find(name).ok_or_else(|| start::unknown(name, self.names()));
        }
        if self.productions.values().any(|production| production.level != Level::Syntax) {
            let first =
                self.productions.values().position(|production| production.level == Level::Syntax);
            return Ok(first.unwrap_or(0));
        }
        let start = start::first_or_top(&self.uses());
        let Production { name, span, .. } = &self.productions[start];
        notes.extend(
            (start > 0).then(|| start::chosen(name, "which leads to the most rules", span)),
        );
        Ok(start)
    }

    /// Makes the grammar. There is at least one rule.
    pub fn finish(
        mut self,
        stated: Terminals,
        options: &Options,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Draft> {
        let mut start = self.start(options, notes)?;
        let one_token = self.productions[start].level != Level::Syntax;
        let gaps = self
            .productions
            .values()
            .enumerate()
            .filter(|(_, rule)| rule.level == Level::Gap && !one_token);
        let needed = start::reached(&self.uses(), gaps.map(|(gap, _)| gap).chain([start]));
        let terminals = match stated {
            _ if one_token => Terminals::Characters,
            Terminals::Unstated
                if options.lexicons.is_empty() && self.undefined_names(&needed).is_empty() =>
            {
                Terminals::Characters
            }
            Terminals::Unstated => Terminals::Tokens,
            stated => stated,
        };
        notes.extend(self.faults(&needed, terminals));
        Error::take(notes)?;
        let unneeded: Vec<_> = needed.iter().map(|needed| !needed).collect();
        let fault = self.faults(&unneeded, terminals).into_iter().next().filter(|_| !one_token);
        if one_token || fault.is_some() {
            let name = self.productions[start].name.clone();
            notes.extend(fault.map(|fault| {
                let message = format!(
                    "{}, so the rules that `{name}` does not lead to are left out",
                    fault.message
                );
                Diagnostic::warning(message).at(fault.span)
            }));
            start = needed[..start].iter().filter(|&&needed| needed).count();
            let mut needed = needed.iter();
            self.productions.retain(|_, _| needed.next() == Some(&true));
        }
        if terminals == Terminals::Characters {
            self.productions.values_mut().for_each(|production| production.level = Level::Syntax);
        } else {
            notes.extend(self.names_as_tokens(options));
        }
        if (stated, terminals) == (Terminals::Unstated, Terminals::Tokens) {
            notes.extend(self.find_token_rules(start));
        }
        except::remove(&mut self, start, terminals, &options.limits)?;
        Ok(symbols::draft(&self, start, terminals, &options.limits)?)
    }

    fn names_as_tokens(&self, options: &Options) -> Option<Diagnostic> {
        let names = self.undefined_names(&vec![true; self.productions.len()]);
        let (_, &span) = names.first().filter(|_| options.lexicons.is_empty())?;
        let list = some_of(names.keys().map(|name| format!("`{name}`")), ", ", 12);
        let message = format!("no rule defines {list}: read as {}", count(names.len(), "token"));
        let warning = Diagnostic::warning(message).at(span.clone()).help(
            "each is spelled by its name until --lexicon spells it, and white space between tokens is skipped",
        );
        let slip = names
            .keys()
            .take(50)
            .find(|name| crate::grammar::lint::nearest(name, self.names()).is_some());
        Some(slip.into_iter().fold(warning, |warning, name| {
            start::suggest(warning.at(names[name].clone()), name, self.names())
        }))
    }

    /// Among tokens, a rule with a class or a difference can only mean the text of one.
    fn find_token_rules(&mut self, start: usize) -> Option<Diagnostic> {
        let mut found = Vec::new();
        for (_, production) in
            self.productions.values_mut().enumerate().filter(|&(rule, _)| rule != start)
        {
            let spells = |(atom, _): &(&Atom, _)| matches!(atom, Atom::Class(_) | Atom::Except(_));
            if production.level == Level::Syntax && production.body.atoms().iter().any(spells) {
                production.level = Level::Token;
                found.push((format!("`{}`", production.name), production.span.clone()));
            }
        }
        let names = some_of(found.iter().map(|(name, _)| name), ", ", 12);
        let note = Diagnostic::note(format!(
            "these rules describe characters, and were read as the text of tokens: {names}"
        ));
        Some(
            note.at(found.first()?.1.clone())
                .help("to choose them yourself, put such rules below a line `@terminals`"),
        )
    }
}

fn unreadable(term: &str, span: &Span) -> Diagnostic {
    Diagnostic::error(format!("the {term} `{}` says in words what to match", excerpt(span)))
        .at(span.clone())
        .help("put the rule that it describes in its place")
}
