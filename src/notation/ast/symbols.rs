//! The terminals, nonterminals and lexicon of ABNF and EBNF rules.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::alphabet::{self, Alphabet};
use super::lower::{Alternative, OneOf, lower};
use super::rules::{Atom, Level, Production, Rules, Terminals};
use super::{Count, Expr, Kind, calls};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Limits;
use crate::base::source::Span;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::{CharSet, Fragment, Pattern, only_char, single};
use crate::grammar::{Draft, Nonterminal, NonterminalInfo, Role, Symbol, Terminal, TerminalInfo};
use crate::notation::regex::bounded;

/// The grammar of rules that hold no difference and no prose.
pub fn draft(
    rules: &Rules,
    start: usize,
    terminals: Terminals,
    limits: &Limits,
) -> Result<Draft, Diagnostic> {
    let all = || rules.productions.values().enumerate();
    let syntax = || all().filter(|(_, rule)| rule.level == Level::Syntax);
    let characters = terminals == Terminals::Characters;
    let mut sets = Vec::new();
    for (atom, _) in syntax().flat_map(|(_, rule)| rule.body.atoms()) {
        match atom {
            Atom::Text(text) if characters || text.chars().count() == 1 => {
                sets.extend(text.chars().map(single))
            }
            Atom::Class(set) => sets.push(set.clone()),
            _ => {}
        }
    }
    let (alphabet, nullable) = (Alphabet::new(&sets, limits)?, rules.nullable());
    let (draft, heads, known) = Default::default();
    let mut builder = DraftBuilder { rules, characters, alphabet, nullable, draft, heads, known };
    for (index, rule) in syntax() {
        builder.declare(index, rule);
    }
    builder.draft.start = builder.heads[&start];
    let mut alternatives = Vec::new();
    for (index, rule) in syntax() {
        let role = rule.owner.map_or(Role::Written, |owner| Role::Helper(builder.heads[&owner]));
        builder.draft.nonterminals[builder.heads[&index]].role = role;
        for option in rule.body.clone().into_options() {
            let body = option.substitute(&mut |atom, span| Ok(builder.resolve(atom, span)))?;
            alternatives.push(Alternative { head: builder.heads[&index], body, precedence: None });
        }
    }
    builder.draft.lexicon.character_level = characters;
    if !characters {
        builder.spell_tokens(limits)?;
    }
    lower(builder.draft, &alternatives, limits)
}

/// What makes two uses the same terminal.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Block(usize),
    Literal(String),
    Rule(usize),
    Undefined(String),
}

struct DraftBuilder<'a> {
    rules: &'a Rules,
    characters: bool,
    alphabet: Alphabet,
    nullable: Vec<bool>,
    draft: Draft,
    heads: FxHashMap<usize, Nonterminal>,
    known: FxHashMap<Key, Terminal>,
}

impl DraftBuilder<'_> {
    fn declare(&mut self, index: usize, rule: &Production) {
        let mut info = NonterminalInfo::named(&rule.name, Some(rule.span.clone()));
        if let Some(owner) = rule.owner.filter(|_| rule.name.starts_with('⟨')) {
            info.name = format!("{}_state_{index}", self.rules.productions[owner].name);
        }
        self.heads.insert(index, self.draft.nonterminals.push(info));
    }

    fn resolve(&mut self, atom: &Atom, span: &Span) -> Kind<OneOf> {
        match atom {
            Atom::Name(name) => match self.rules.find(name) {
                Some(rule) if self.heads.contains_key(&rule) => {
                    Kind::Atom(vec![Symbol::N(self.heads[&rule])])
                }
                // The lexer makes no empty token, so such a token may be absent.
                Some(rule) if self.nullable[rule] => {
                    let token =
                        Expr::atom(vec![self.terminal(Key::Rule(rule), span)], span.clone());
                    Kind::Repeat(Box::new(token), Count::OPTIONAL)
                }
                Some(rule) => Kind::Atom(vec![self.terminal(Key::Rule(rule), span)]),
                None => Kind::Atom(vec![self.terminal(Key::Undefined(name.clone()), span)]),
            },
            Atom::Text(text) if self.characters || text.chars().count() < 2 => Kind::Sequence(
                text.chars()
                    .map(|c| Expr::atom(self.class(&single(c), span), span.clone()))
                    .collect(),
            ),
            Atom::Text(text) => Kind::Atom(vec![self.terminal(Key::Literal(text.clone()), span)]),
            Atom::Class(set) => Kind::Atom(self.class(set, span)),
            Atom::End => Kind::Atom(vec![Symbol::T(Terminal::END)]),
            Atom::Except(_) | Atom::Prose(_) => {
                unreachable!("these are replaced or refused before")
            }
        }
    }

    fn class(&mut self, set: &CharSet, span: &Span) -> OneOf {
        self.alphabet
            .blocks_of(set)
            .into_iter()
            .map(|block| self.terminal(Key::Block(block), span))
            .collect()
    }

    fn terminal(&mut self, key: Key, span: &Span) -> Symbol {
        if let Some(&known) = self.known.get(&key) {
            return Symbol::T(known);
        }
        let place = || Some(span.clone());
        let literal = |text: &str| {
            (
                TerminalInfo::quoted(text, place()),
                Some((Pattern::literal(text), Provenance::Implied)),
            )
        };
        let (info, spelling) = match &key {
            Key::Literal(text) => literal(text),
            &Key::Block(block) => {
                match (only_char(&self.alphabet.blocks[block]), &self.alphabet.blocks[block]) {
                    (Some(c), _) => literal(&c.to_string()),
                    (None, set) => (
                        TerminalInfo::named(&alphabet::name(set), place()),
                        Some((Pattern::Class(set.clone()), Provenance::Declared)),
                    ),
                }
            }
            &Key::Rule(rule) => {
                let Production { name, span, .. } = &self.rules.productions[rule];
                (TerminalInfo::named(name, Some(span.clone())), None)
            }
            Key::Undefined(name) => {
                let name = name.replace(' ', "_");
                (
                    TerminalInfo::named(&name, place()),
                    Some((Pattern::literal(&name), Provenance::Placeholder)),
                )
            }
        };
        let token = self.draft.terminals.push(info);
        self.known.insert(key, token);
        self.draft.lexicon.rules.extend(spelling.map(|(pattern, provenance)| LexRule {
            span: place(),
            ..LexRule::new(pattern, Effect::Token(token), provenance)
        }));
        Symbol::T(token)
    }

    /// Adds the token rules, which lose a tie with the literals, and what is skipped.
    fn spell_tokens(&mut self, limits: &Limits) -> Result<(), Diagnostic> {
        let rules = self.rules;
        let lexicon = &mut self.draft.lexicon;
        let mut called = IndexSet::new();
        // A name that only stands in for a token must not hide a keyword.
        lexicon.rules.sort_by_key(|rule| rule.provenance == Provenance::Placeholder);
        let pattern = |rule: &Production, called: &mut IndexSet<usize>| {
            let pattern =
                rules.pattern(&rule.body, &mut |rule| Fragment::new(called.insert_full(rule).0))?;
            bounded(pattern, limits).map_err(|refusal| refusal.at(rule.span.clone()))
        };
        for (index, rule) in rules.productions.values().enumerate() {
            let token = self.known.get(&Key::Rule(index)).map(|&token| Effect::Token(token));
            if let Some(effect) = token.or((rule.level == Level::Gap).then_some(Effect::Skip)) {
                called.insert(index);
                let lexical =
                    LexRule::new(pattern(rule, &mut called)?, effect, Provenance::Declared);
                lexicon.rules.push(LexRule { span: Some(rule.span.clone()), ..lexical });
            }
        }
        if rules.productions.values().all(|rule| rule.level != Level::Gap) {
            lexicon.rules.push(LexRule::white_space());
        }
        while let Some(&rule) = called.get_index(lexicon.fragments.len()) {
            lexicon.fragments.push(pattern(&rules.productions[rule], &mut called)?);
        }
        let describe = |fragment: Fragment| {
            let rule = &rules.productions[called[fragment.index()]];
            (rule.name.as_str(), &rule.span)
        };
        calls::check(&lexicon.fragments, describe, limits)
    }
}
