//! Makes the symbols and rules of a grammar from alternatives with one symbol a word.

use rustc_hash::FxHashMap;

use super::file::File;
use super::vocabulary::needs_quotes;
use super::word::{Alternative, Word, WordKind};
use super::{class, expression};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{
    Draft, Nonterminal, NonterminalInfo, Precedence, Symbol, Terminal, TerminalInfo,
};
use crate::notation::ast::lower::{self, lower};
use crate::notation::directive::{Directive, normalize};
use crate::notation::errors::find_start;

/// Each alternative becomes one rule. The rules for any groups and repeats come after all those.
pub fn draft(
    file: &File<'_>,
    alternatives: &mut [Alternative],
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let mut builder = DraftBuilder::new(file, notes);
    for group in file.groups {
        builder.define(&group.head);
    }
    builder.draft.start =
        builder.find_start().map_err(|error| notes.push(error)).unwrap_or_default();
    let head =
        |alternative: &Alternative| builder.nonterminals[&file.groups[alternative.group].head.text];
    let heads: Vec<_> = alternatives.iter().map(head).collect();
    builder.take_augmentation(&heads, alternatives);
    if alternatives.iter().flat_map(|alternative| &alternative.words).all(is_symbol) {
        for (&head, alternative) in heads.iter().zip(&*alternatives) {
            let body = alternative.words.iter().map(|word| builder.symbol(word)).collect();
            let span = file.source.span(alternative.range.clone());
            let rule = builder.draft.rule(head, body, Some(span));
            builder.draft.rules[rule].precedence = builder.precedence(alternative, notes);
        }
        return Ok(builder.draft);
    }
    let mut extended = Vec::new();
    for (&head, alternative) in heads.iter().zip(&*alternatives) {
        let body = expression::of(file, alternative, |word| builder.one_of(word))?;
        let precedence = builder.precedence(alternative, notes);
        extended.push(lower::Alternative { head, body, precedence });
    }
    Ok(lower(builder.draft, &extended, &file.options.limits)?)
}

fn is_symbol(word: &Word) -> bool {
    !matches!(word.kind, WordKind::Operator | WordKind::Class)
}

/// Turns words into symbols.
struct DraftBuilder<'a> {
    file: &'a File<'a>,
    draft: Draft,
    /// By their names as written, angle brackets included.
    nonterminals: FxHashMap<String, Nonterminal>,
    /// By their text, and whether they are a literal beside a `%token` of the same name.
    terminals: FxHashMap<(String, bool), Terminal>,
    tokens: FxHashMap<&'a str, &'a Pattern>,
    /// The names that `%token` gives to literals.
    literals: FxHashMap<&'a str, &'a str>,
    precedences: FxHashMap<&'a str, Precedence>,
}

impl<'a> DraftBuilder<'a> {
    fn new(file: &'a File<'a>, notes: &mut Vec<Diagnostic>) -> Self {
        let (draft, nonterminals, terminals, tokens, literals, precedences) = Default::default();
        let mut builder =
            Self { file, draft, nonterminals, terminals, tokens, literals, precedences };
        for (level, directive) in (1..).zip(file.directives) {
            match directive {
                Directive::Token(name, pattern, _) => {
                    builder.tokens.insert(&name.text, pattern);
                    if let Pattern::Literal(text) = pattern {
                        builder.literals.entry(text).or_insert(&name.text);
                    }
                }
                &Directive::Precedence(associativity, ref names) => {
                    for name in names {
                        if builder
                            .precedences
                            .insert(&name.text, Precedence { level, associativity })
                            .is_some()
                        {
                            notes.push(
                                Diagnostic::error(format!(
                                    "`{}` has a precedence already",
                                    name.text
                                ))
                                .at(name.span.clone()),
                            );
                        }
                    }
                }
                _ => {}
            }
        }
        builder
    }

    fn define(&mut self, head: &Word) {
        if !self.nonterminals.contains_key(&head.text) {
            let mut info =
                NonterminalInfo::named(&head.text, Some(self.file.source.span(head.range.clone())));
            if let Some(inner) = info.name.strip_prefix('<').and_then(|name| name.strip_suffix('>'))
            {
                info.name = inner.to_owned();
            }
            self.nonterminals.insert(head.text.clone(), self.draft.nonterminals.push(info));
        }
    }

    fn nonterminal(&self, word: &Word) -> Option<Nonterminal> {
        self.file.nonterminal(word).map(|name| self.nonterminals[name])
    }

    fn find_start(&self) -> Result<Nonterminal, Diagnostic> {
        let declared = self.file.directives.iter().rev().find_map(|directive| match directive {
            Directive::Start(name) => Some(name),
            _ => None,
        });
        match (&self.file.options.start, declared) {
            (Some(name), _) => find_start(&self.draft, &normalize(name)),
            (None, Some(name)) => {
                find_start(&self.draft, &name.text).map_err(|error| error.at(name.span.clone()))
            }
            (None, None) => Ok(Nonterminal::default()),
        }
    }

    /// Takes the `$` off start rules that all end in one.
    fn take_augmentation(&mut self, heads: &[Nonterminal], alternatives: &mut [Alternative]) {
        let start = self.draft.start;
        let fits = |(&head, alternative): (&Nonterminal, &Alternative)| {
            let marked = alternative.words.last().is_some_and(|word| word.is_bare("$"));
            (marked || head != start)
                && alternative.words.iter().all(|word| self.nonterminal(word) != Some(start))
        };
        self.draft.augmented =
            !self.tokens.contains_key("$") && heads.iter().zip(&*alternatives).all(fits);
        for (_, alternative) in heads
            .iter()
            .zip(alternatives)
            .filter(|&(&head, _)| self.draft.augmented && head == start)
        {
            alternative.words.pop();
        }
    }

    fn terminal(&mut self, word: &Word) -> Terminal {
        let quoted = word.kind == WordKind::Quoted;
        let declared = self.literals.get(word.text.as_str()).copied().filter(|_| quoted);
        let name = declared.unwrap_or(&word.text);
        let shadows = quoted
            && declared.is_none()
            && self.tokens.contains_key(name)
            && name.contains(char::is_alphabetic);
        *self.terminals.entry((name.to_owned(), shadows)).or_insert_with(|| {
            let span = Some(self.file.source.span(word.range.clone()));
            let quotes = shadows
                || (needs_quotes(name) && word.kind != WordKind::Angle)
                || self.nonterminals.contains_key(name);
            let mut info = if quotes {
                TerminalInfo::quoted(name, span)
            } else {
                TerminalInfo::named(name, span)
            };
            if let Some(Pattern::Literal(text)) = self.tokens.get(name).filter(|_| !shadows) {
                info.alias = Some(text.clone());
            }
            let names = [Some(name), info.alias.as_deref()];
            info.precedence =
                names.into_iter().flatten().find_map(|name| self.precedences.get(name)).copied();
            let terminal = self.draft.terminals.push(info);
            self.draft.lexicon.rules.push(LexRule::new(
                Pattern::literal(name),
                Effect::Token(terminal),
                Provenance::Implied,
            ));
            terminal
        })
    }

    fn symbol(&mut self, word: &Word) -> Symbol {
        self.nonterminal(word).map_or_else(|| Symbol::T(self.terminal(word)), Symbol::N)
    }

    /// That of `%prec`, or else of the last terminal.
    fn precedence(
        &mut self,
        alternative: &Alternative,
        notes: &mut Vec<Diagnostic>,
    ) -> Option<Precedence> {
        let Some(word) = &alternative.precedence else {
            let is_terminal = |word: &&Word| is_symbol(word) && self.nonterminal(word).is_none();
            let last = self.terminal(alternative.words.iter().rfind(is_terminal)?);
            return self.draft.terminals[last].precedence;
        };
        let precedence = self.precedences.get(word.text.as_str()).copied();
        if precedence.is_none() {
            let error = Diagnostic::error(format!("`{}` has no precedence", word.text));
            let help = "declare it with %left, %right or %nonassoc";
            notes.push(error.at(self.file.source.span(word.range.clone())).help(help));
        }
        precedence
    }

    /// The symbols that a word may be: one, or the characters of a class.
    fn one_of(&mut self, word: &Word) -> Vec<Symbol> {
        if word.kind != WordKind::Class {
            return vec![self.symbol(word)];
        }
        let member = |c: char| Word { text: c.to_string(), kind: WordKind::Quoted, ..word.clone() };
        class::members(&word.text).into_iter().map(|c| self.symbol(&member(c))).collect()
    }
}
