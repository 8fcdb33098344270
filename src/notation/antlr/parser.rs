//! ANTLR's parser rules as a grammar.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::lexer::{self, LexerRules};
use super::syntax::{Atom, File, FileKind, Rule, is_token_name};
use super::{ignored, precedence};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::graph::Graph;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::wording::some_of;
use crate::grammar::ignored::Ignored;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Draft, Nonterminal, NonterminalInfo, Symbol, Terminal, TerminalInfo};
use crate::notation::ast::lower::{Alternative, OneOf, lower};
use crate::notation::ast::{Expr, Kind, start};
use crate::notation::options::Options;

type Rules<'a> = IndexMap<&'a str, &'a Rule>;

pub fn draft(file: &File, options: &Options, notes: &mut Vec<Diagnostic>) -> Result<Draft> {
    let syntax = file.rules.iter().filter(|rule| !rule.is_lexical());
    let rules: Rules<'_> = syntax.map(|rule| (rule.name.text.as_str(), rule)).collect();
    let (lexer, uses) = (LexerRules::new(file)?, uses(&rules));
    let start = match &options.start {
        Some(name) => rules
            .get_index_of(name.as_str())
            .ok_or_else(|| start::unknown(name, rules.keys().copied()))?,
        None => choose_start(&rules, &uses, notes),
    };
    let aliases = file
        .rules
        .iter()
        .rev()
        .filter_map(|rule| Some((rule.literal.as_deref()?, rule.name.text.as_str())));
    let (terminals, draft) = Default::default();
    let mut builder = DraftBuilder {
        file,
        rules: &rules,
        lexer: &lexer,
        aliases: aliases.collect(),
        terminals,
        draft,
    };
    builder.declare(start)?;
    let start_is_used =
        (0..rules.len()).any(|rule| uses.successors(rule).contains(&(start as u32)));
    let mut alternatives = Vec::new();
    for (index, rule) in rules.values().enumerate() {
        for (written, precedence) in
            rule.alternatives.iter().zip(precedence::of_alternatives(rule, alternatives.len()))
        {
            let mut body = written.body.clone();
            // Every sentence reaches to the end of the input as it is.
            if let [before @ .., Expr { kind: Kind::Atom(Atom::End), .. }] = written.body.parts()
                && index == start
                && !start_is_used
            {
                body.kind = Kind::Sequence(before.to_vec());
            }
            let body =
                body.substitute(&mut |atom, span| builder.resolve(atom, span).map(Kind::Atom))?;
            alternatives.push(Alternative { head: Nonterminal::new(index), body, precedence });
        }
    }
    notes.extend(builder.unproduced().filter(|_| options.lexicons.is_empty()));
    builder.spell(options)?;
    let mut draft =
        precedence::rank_operators(lower(builder.draft, &alternatives, &options.limits)?);
    let symbols = further_starts(&rules, &uses, start);
    let starts =
        (options.start.is_none() && !symbols.is_empty()).then(|| draft.further_starts(symbols));
    let declared_tokens = file.tokens.iter().map(|token| token.text.clone()).collect();
    draft.ignored = Ignored {
        code: ignored::code(file),
        starts,
        declared_tokens,
        prefers_first: true,
        operators: rules.values().flat_map(|rule| precedence::operators(rule)).flatten().collect(),
        expected: None,
    };
    Ok(draft)
}

/// The other rules that hold `EOF`, and that no rule uses.
fn further_starts(rules: &Rules<'_>, uses: &Graph, start: usize) -> Vec<Nonterminal> {
    let is_used = |rule: usize| {
        (0..rules.len()).any(|user| user != rule && uses.successors(user).contains(&(rule as u32)))
    };
    let ends = |rule: usize| atoms(rules[rule]).any(|(atom, _)| matches!(atom, Atom::End));
    let others = (0..rules.len()).filter(|&rule| rule != start && ends(rule) && !is_used(rule));
    others.map(Nonterminal::new).collect()
}

fn atoms(rule: &Rule) -> impl Iterator<Item = (&Atom, &Span)> {
    rule.alternatives.iter().flat_map(|alternative| alternative.body.atoms())
}

fn uses(rules: &Rules<'_>) -> Graph {
    let mut edges = Vec::new();
    for (rule, user) in rules.values().zip(0..) {
        let used = |(atom, _): (&Atom, _)| {
            if let Atom::Name(name) = atom { rules.get_index_of(name.as_str()) } else { None }
        };
        edges.extend(atoms(rule).filter_map(used).map(|used| (user, used as u32)));
    }
    Graph::new(rules.len(), &edges)
}

/// The first rule with `EOF` that leads to much of the grammar. One that other rules use comes
/// second, and only if it always ends so.
fn choose_start(rules: &Rules<'_>, uses: &Graph, notes: &mut Vec<Diagnostic>) -> usize {
    let mut used = vec![false; rules.len()];
    for user in 0..rules.len() {
        for &rule in uses.successors(user).iter() {
            used[rule as usize] |= rule as usize != user;
        }
    }
    let ends = |&rule: &usize| {
        let mut lasts = rules[rule].alternatives.iter().map(|each| each.body.parts().last());
        lasts.all(|last| matches!(last.and_then(Expr::as_atom), Some(Atom::End)))
            || !used[rule] && atoms(rules[rule]).any(|(atom, _)| matches!(atom, Atom::End))
    };
    let mut candidates: Vec<_> = (0..rules.len()).filter(ends).collect();
    candidates.sort_by_key(|&rule| used[rule]);
    let (start, why) = match start::first_wide(uses, candidates) {
        Some(start) => (start, "which ends with `EOF`"),
        None => (start::first_or_top(uses), "which leads to the most rules"),
    };
    let name = &rules[start].name;
    if start > 0 {
        notes.push(start::chosen(&name.text, why, &name.span));
    }
    start
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Token {
    Named(String),
    /// A literal in a parser rule that no lexer rule spells.
    Implicit(String),
}

struct DraftBuilder<'a> {
    file: &'a File,
    rules: &'a Rules<'a>,
    lexer: &'a LexerRules<'a>,
    /// For each literal that is all of a lexer rule, that rule's name.
    aliases: FxHashMap<&'a str, &'a str>,
    terminals: IndexMap<Token, Terminal>,
    draft: Draft,
}

impl DraftBuilder<'_> {
    /// Makes the nonterminals, and the terminals that the rules name.
    fn declare(&mut self, start: usize) -> Result<(), Diagnostic> {
        self.draft.start = Nonterminal::new(start);
        for rule in self.rules.values() {
            self.draft
                .nonterminals
                .push(NonterminalInfo::named(&rule.name.text, Some(rule.name.span.clone())));
            for (atom, span) in atoms(rule) {
                let inner =
                    if let Atom::Not(set) = atom { set.atoms() } else { vec![(atom, span)] };
                for (atom, span) in inner {
                    self.token(atom, span)?;
                }
            }
        }
        Ok(())
    }

    /// The terminal of an atom that names one.
    fn token(&mut self, atom: &Atom, span: &Span) -> Result<Option<Terminal>, Diagnostic> {
        let (token, literal) = match atom {
            Atom::Name(name) if is_token_name(name) => (Token::Named(name.clone()), None),
            Atom::Literal(text) => match self.aliases.get(text.as_str()) {
                Some(&name) => (Token::Named(name.to_owned()), Some(text)),
                None if self.file.kind == FileKind::Combined || self.lexer.is_empty() => {
                    (Token::Implicit(text.clone()), None)
                }
                None => {
                    let error =
                        Diagnostic::error("no lexer rule is exactly this literal").at(span.clone());
                    return Err(
                        error.help("only a combined grammar makes tokens of its own for literals")
                    );
                }
            },
            Atom::End => return Ok(Some(Terminal::END)),
            _ => return Ok(None),
        };
        Ok(Some(self.terminal(token, literal, span)))
    }

    /// A token that is first written as a literal is shown so.
    fn terminal(&mut self, token: Token, literal: Option<&String>, span: &Span) -> Terminal {
        *self.terminals.entry(token).or_insert_with_key(|token| {
            self.draft.terminals.push(match token {
                Token::Implicit(text) => TerminalInfo::quoted(text, Some(span.clone())),
                Token::Named(name) => {
                    let rule = self.lexer.rule(name);
                    let mut info = TerminalInfo::named(
                        name,
                        Some(rule.map_or(span, |rule| &rule.name.span).clone()),
                    );
                    info.alias = rule.and_then(|rule| rule.literal.clone());
                    info.label =
                        literal.map_or(info.label, |text| TerminalInfo::quoted(text, None).label);
                    info
                }
            })
        })
    }

    fn resolve(&mut self, atom: &Atom, span: &Span) -> Result<OneOf, Diagnostic> {
        if let Some(token) = self.token(atom, span)? {
            return Ok(vec![Symbol::T(token)]);
        }
        let mut excluded = IndexSet::new();
        match atom {
            Atom::Name(name) => {
                let rule = self.rules.get_index_of(name.as_str()).ok_or_else(|| {
                    let error =
                        Diagnostic::error(format!("no rule defines `{name}`")).at(span.clone());
                    start::suggest(error, name, self.rules.keys().copied())
                });
                return Ok(vec![Symbol::N(Nonterminal::new(rule?))]);
            }
            Atom::Not(set) => {
                for option in set.clone().into_options() {
                    let token = option
                        .as_atom()
                        .map(|atom| self.token(atom, &option.span))
                        .transpose()?
                        .flatten();
                    let error = || {
                        Diagnostic::error("in a parser rule, `~` takes only tokens")
                            .at(option.span.clone())
                    };
                    excluded.insert(token.ok_or_else(error)?);
                }
            }
            Atom::Any => {}
            // A literal with half of a surrogate pair.
            _ => return Ok(Vec::new()),
        }
        for name in self.lexer.tokens() {
            self.terminal(Token::Named(name.to_owned()), None, span);
        }
        Ok(self
            .terminals
            .values()
            .filter(|&token| !excluded.contains(token))
            .map(|&token| Symbol::T(token))
            .collect())
    }

    /// Warns of tokens that no lexer rule defines.
    fn unproduced(&self) -> Option<Diagnostic> {
        let produced = self.lexer.tokens();
        let missing = self.terminals.iter().filter(|(token, _)| match token {
            Token::Named(name) => {
                !produced.contains(name.as_str())
                    && self.lexer.rule(name).is_none_or(|rule| rule.fragment)
            }
            Token::Implicit(_) => false,
        });
        let missing: Vec<_> = missing.map(|(_, &token)| &self.draft.terminals[token]).collect();
        let names = some_of(missing.iter().map(|info| format!("`{}`", info.name)), ", ", 12);
        let effect = if self.lexer.is_empty() {
            "each is spelled by its name"
        } else {
            "no text holds them"
        };
        let warning =
            Diagnostic::warning(format!("no lexer rule makes these tokens, so {effect}: {names}"));
        Some(warning.at(missing.first()?.span.clone()).help("--lexicon can spell them"))
    }

    /// The literals of the parser rules come before every lexer rule.
    fn spell(&mut self, options: &Options) -> Result<(), Diagnostic> {
        let lexicon = &mut self.draft.lexicon;
        for (token, &terminal) in &self.terminals {
            let (pattern, provenance) = match token {
                Token::Implicit(text) => {
                    (lexer::literal(text, self.file.case_insensitive), Provenance::Implied)
                }
                Token::Named(name) if self.lexer.is_empty() => {
                    (Pattern::literal(name), Provenance::Placeholder)
                }
                Token::Named(_) => continue,
            };
            let span = self.draft.terminals[terminal].span.clone();
            lexicon.rules.push(LexRule {
                span,
                ..LexRule::new(pattern, Effect::Token(terminal), provenance)
            });
        }
        if self.lexer.is_empty() {
            lexicon.rules.sort_by_key(|rule| rule.provenance == Provenance::Placeholder);
            // Without a lexer nothing says how the names are kept apart.
            let named = self.file.kind == FileKind::Parser || !lexicon.unspelled().is_empty();
            lexicon.rules.extend(named.then(LexRule::white_space));
        }
        let terminal = |name: &str| self.terminals.get(&Token::Named(name.to_owned())).copied();
        self.lexer.add_to(lexicon, terminal, &options.limits)
    }
}
