//! Resolves names, and gives each macro call, group and repeat the nonterminal that LALRPOP would.

use std::collections::VecDeque;

use regex_automata::nfa::thompson::{NFA, pikevm::PikeVM};
use regex_syntax::ParserBuilder;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expanded::{Expanded, Growth, Nonterminal, Origin, Production, Symbol};
use super::syntax::{self, Condition, Definition, SymbolKind, TokenName};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::base::wording::count;
use crate::grammar::lint;
use crate::notation::regex;

/// A symbol with its name, by which LALRPOP tells whether it has met a macro call before.
#[derive(Clone)]
struct Named {
    name: String,
    symbol: Symbol,
}

/// A definition whose alternatives are to be those of a nonterminal.
struct Instance<'a> {
    nonterminal: usize,
    definition: &'a Definition,
    arguments: Vec<Named>,
    /// How many macro calls led to it.
    depth: usize,
}

impl Instance<'_> {
    fn argument(&self, parameter: &str) -> Option<&Named> {
        let at = self.definition.parameters.iter().position(|own| own == parameter)?;
        self.arguments.get(at)
    }
}

struct Expander<'a> {
    definitions: FxHashMap<&'a str, &'a Definition>,
    bare_tokens: FxHashSet<&'a str>,
    by_name: FxHashMap<String, usize>,
    pending: VecDeque<Instance<'a>>,
    expanded: Expanded,
    limits: &'a Limits,
    growth: Growth<'a>,
}

pub fn expand<'a>(
    definitions: &'a [Definition],
    bare_tokens: FxHashSet<&'a str>,
    limits: &'a Limits,
) -> Result<Expanded> {
    let mut expander = Expander {
        definitions: FxHashMap::default(),
        bare_tokens,
        by_name: FxHashMap::default(),
        pending: VecDeque::new(),
        expanded: Expanded::default(),
        limits,
        growth: Growth::new(limits),
    };
    for definition in definitions {
        expander.declare(definition)?;
    }
    while let Some(instance) = expander.pending.pop_front() {
        expander.fill(&instance)?;
    }
    Ok(expander.expanded)
}

fn error(span: &Span, message: String) -> Diagnostic {
    Diagnostic::error(message).at(span.clone())
}

/// Whether the regex of a condition matches somewhere in a text.
fn search(text: &str, condition: &Condition, limits: &Limits) -> Result<bool> {
    /// The bytes of its automaton. A condition tells a few words apart.
    const LARGEST: usize = 1 << 18;
    let span = &condition.span;
    let hir = regex::parse(&condition.text, ParserBuilder::new(), limits, |_| span.clone())?;
    let size = NFA::config().nfa_size_limit(Some(LARGEST));
    let built = NFA::compiler().configure(size).build_from_hir(&hir).and_then(PikeVM::new_from_nfa);
    let regex = built.map_err(|why| error(span, format!("bad pattern: {why}")))?;
    Ok(regex.is_match(&mut regex.create_cache(), text))
}

fn joined(parts: &[Named], separator: &str) -> String {
    parts.iter().map(|part| part.name.as_str()).collect::<Vec<_>>().join(separator)
}

impl<'a> Expander<'a> {
    fn declare(&mut self, definition: &'a Definition) -> Result<()> {
        let Definition { name, span, is_public, is_inline, .. } = definition;
        if self.definitions.insert(name, definition).is_some() || self.bare_tokens.contains(&**name)
        {
            return Err(error(span, format!("`{name}` is defined twice")).into());
        }
        if definition.parameters.is_empty() {
            let origin = Origin::Written { is_public: *is_public };
            let nonterminal = self.add_nonterminal(name, span, origin, *is_inline);
            let arguments = Vec::new();
            self.pending.push_back(Instance { nonterminal, definition, arguments, depth: 0 });
        }
        Ok(())
    }

    fn add_nonterminal(
        &mut self,
        name: &str,
        span: &Span,
        origin: Origin,
        is_inline: bool,
    ) -> usize {
        let all = &mut self.expanded.nonterminals;
        let (name, span) = (name.to_owned(), span.clone());
        self.by_name.insert(name.clone(), all.len());
        all.push(Nonterminal { name, span, origin, is_inline, productions: Vec::new() });
        all.len() - 1
    }

    fn add_production(&mut self, head: usize, production: Production) -> Result<()> {
        self.growth.add(1, 0, &production.span)?;
        self.expanded.nonterminals[head].productions.push(production);
        Ok(())
    }

    fn fill(&mut self, instance: &Instance<'a>) -> Result<()> {
        for alternative in &instance.definition.alternatives {
            if let Some(condition) = &alternative.condition
                && !self.holds(condition, instance)?
            {
                continue;
            }
            let parts = self.resolve_all(&alternative.symbols, instance)?;
            let production = Production {
                body: parts.iter().map(|part| part.symbol).collect(),
                span: alternative.span.clone(),
                fallible_actions: Vec::from_iter(alternative.fallible_action.clone()),
            };
            self.add_production(instance.nonterminal, production)?;
        }
        Ok(())
    }

    fn holds(&mut self, condition: &Condition, instance: &Instance<'_>) -> Result<bool> {
        let Condition { parameter, text, span, .. } = condition;
        self.growth.add(0, span.range().len(), span)?;
        let token = match instance.argument(parameter).map(|argument| argument.symbol) {
            Some(Symbol::Token(token)) => self.expanded.tokens.get_index(token),
            _ => None,
        };
        let Some((TokenName::Quoted(argument), _)) = token else {
            let message = format!("`{parameter}` has to be a parameter that is given a string");
            return Err(error(span, message).into());
        };
        let is_match = if condition.is_regex {
            search(argument, condition, self.limits)?
        } else {
            argument == text
        };
        Ok(is_match != condition.is_negated)
    }

    fn resolve_all(&mut self, all: &[syntax::Symbol], within: &Instance<'a>) -> Result<Vec<Named>> {
        all.iter().map(|symbol| self.resolve(symbol, within)).collect()
    }

    fn resolve(&mut self, symbol: &syntax::Symbol, within: &Instance<'a>) -> Result<Named> {
        let (span, owner) = (&symbol.span, within.nonterminal);
        let named = match &symbol.kind {
            SymbolKind::Name(name) => self.look_up(name, span, within)?,
            SymbolKind::Literal(token) => self.token(token.clone(), span),
            SymbolKind::Recovery => Named { name: "!".to_owned(), symbol: Symbol::Recovery },
            SymbolKind::Location(name) => {
                self.inlined((*name).to_owned(), vec![vec![]], span, owner)?
            }
            SymbolKind::Selected(binding, inner) => {
                let Named { name, symbol } = self.resolve(inner, within)?;
                Named { name: format!("<{binding}{name}>"), symbol }
            }
            SymbolKind::Group(parts) => {
                let parts = self.resolve_all(parts, within)?;
                let body = parts.iter().map(|part| part.symbol).collect();
                self.inlined(format!("({})", joined(&parts, " ")), vec![body], span, owner)?
            }
            SymbolKind::Repeat(inner, operator) => {
                let inner = self.resolve(inner, within)?;
                self.repeat(&inner, *operator, span, owner)?
            }
            SymbolKind::Macro(name, arguments) => {
                let arguments = self.resolve_all(arguments, within)?;
                self.call(name, arguments, span, within.depth + 1)?
            }
        };
        self.growth.add(0, named.name.len(), span)?;
        Ok(named)
    }

    fn token(&mut self, token: TokenName, span: &Span) -> Named {
        let name = token.label();
        let entry = self.expanded.tokens.entry(token);
        let symbol = Symbol::Token(entry.index());
        entry.or_insert_with(|| span.clone());
        Named { name, symbol }
    }

    fn look_up(&mut self, name: &str, span: &Span, within: &Instance<'_>) -> Result<Named> {
        if let Some(argument) = within.argument(name) {
            return Ok(argument.clone());
        }
        if self.bare_tokens.contains(name) {
            return Ok(self.token(TokenName::Bare(name.to_owned()), span));
        }
        self.definition(name, 0, span)?;
        Ok(Named { name: name.to_owned(), symbol: Symbol::Nonterminal(self.by_name[name]) })
    }

    /// The definition of a name that is used with so many arguments.
    fn definition(&self, name: &str, arguments: usize, span: &Span) -> Result<&'a Definition> {
        let Some(&definition) = self.definitions.get(name) else {
            let undefined = error(span, format!("`{name}` is not defined"));
            let known = self.definitions.keys().chain(&self.bare_tokens).copied();
            return Err(match lint::nearest(name, known) {
                Some(near) => undefined.help(format!("did you mean `{near}`?")).into(),
                None => undefined.into(),
            });
        };
        if definition.parameters.len() != arguments {
            let wanted = count(definition.parameters.len(), "argument");
            return Err(error(span, format!("`{name}` takes {wanted}, and has {arguments}")).into());
        }
        Ok(definition)
    }

    fn call(
        &mut self,
        name: &str,
        arguments: Vec<Named>,
        span: &Span,
        depth: usize,
    ) -> Result<Named> {
        let definition = self.definition(name, arguments.len(), span)?;
        let name = format!("{name}<{}>", joined(&arguments, ", "));
        if !self.by_name.contains_key(&name) {
            let allowed = self.limits.allow(Limit::Nesting, depth, "this macro call");
            allowed.map_err(|refusal| refusal.at(span.clone()))?;
            self.growth.add(1, 0, span)?;
            let nonterminal =
                self.add_nonterminal(&name, span, Origin::Macro, definition.is_inline);
            self.pending.push_back(Instance { nonterminal, definition, arguments, depth });
        }
        Ok(Named { symbol: Symbol::Nonterminal(self.by_name[&name]), name })
    }

    /// `X?` and `X*` are inlined, and `X+` recurses on the left.
    fn repeat(
        &mut self,
        inner: &Named,
        operator: char,
        span: &Span,
        owner: usize,
    ) -> Result<Named> {
        let name = format!("{}{operator}", inner.name);
        match operator {
            '?' => self.inlined(name, vec![vec![inner.symbol], vec![]], span, owner),
            '*' => {
                let some = self.repeat(inner, '+', span, owner)?;
                self.inlined(name, vec![vec![], vec![some.symbol]], span, owner)
            }
            _ => {
                let itself = Symbol::Nonterminal(self.expanded.nonterminals.len());
                let bodies = vec![vec![inner.symbol], vec![itself, inner.symbol]];
                self.operator(name, bodies, false, span, owner)
            }
        }
    }

    fn inlined(
        &mut self,
        name: String,
        bodies: Vec<Vec<Symbol>>,
        span: &Span,
        owner: usize,
    ) -> Result<Named> {
        self.operator(name, bodies, true, span, owner)
    }

    fn operator(
        &mut self,
        name: String,
        bodies: Vec<Vec<Symbol>>,
        is_inline: bool,
        span: &Span,
        owner: usize,
    ) -> Result<Named> {
        if !self.by_name.contains_key(&name) {
            let head = self.add_nonterminal(&name, span, Origin::Operator { owner }, is_inline);
            for body in bodies {
                let production =
                    Production { body, span: span.clone(), fallible_actions: Vec::new() };
                self.add_production(head, production)?;
            }
        }
        Ok(Named { symbol: Symbol::Nonterminal(self.by_name[&name]), name })
    }
}
