//! From the rules of an ABNF or EBNF file to a grammar: its start, its faults and its terminals.

use indexmap::IndexMap;

use super::rules::{Atom, Level, Production, Rules, Terminals, leaves, unreadable};
use super::{except, start, symbols};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::Span;
use crate::base::wording::{count, some_of};
use crate::grammar::Draft;
use crate::notation::options::Options;

impl Rules {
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
        if start > 0 {
            notes.push(start::chosen(name, "which leads to the most rules", span));
        }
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
            for production in self.productions.values_mut() {
                production.level = Level::Syntax;
            }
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
