//! `A - B`, where both are regular: a class if it matches single characters, and otherwise one
//! rule for each state of its automaton.

use indexmap::IndexSet;

use super::alphabet::Alphabet;
use super::rules::{Atom, Level, Production, Rules, Terminals};
use super::start::reached;
use super::{Count, Expr, Kind, calls, excerpt};
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::id::Id;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Provenance};
use crate::grammar::pattern::{CharSet, Fragment, Pattern, single};
use crate::lexer::{Explored, explore};
use crate::notation::regex::bounded;

/// Replaces every difference.
pub fn remove(
    rules: &mut Rules,
    start: usize,
    terminals: Terminals,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let has_one = |rule: &Production| {
        rule.body.atoms().iter().any(|(atom, _)| matches!(atom, Atom::Except(_)))
    };
    if !rules.productions.values().any(has_one) {
        return Ok(());
    }
    // A rule's turn comes after those that it uses, whose differences are gone by then.
    let (uses, mut order) = (rules.uses(), Vec::new());
    uses.components(|members| order.extend(members.iter().map(|&rule| rule as usize)));
    let mut recursive = vec![false; uses.nodes()];
    for rule in uses.cycles().into_iter().flatten() {
        recursive[rule as usize] = true;
    }
    let nullable = rules.nullable();
    let mut remover = Remover { rules, terminals, limits, recursive, nullable, owner: 0 };
    for rule in order {
        if has_one(&remover.rules.productions[rule]) {
            remover.owner = rule;
            let body = remover.rules.productions[rule].body.clone();
            remover.rules.productions[rule].body = remover.rewrite(&body)?;
        }
    }
    // A rule that only differences used has done its work, and is not to be called useless.
    let (before, after) = (reached(&uses, [start]), reached(&rules.uses(), [start]));
    for (index, rule) in rules.productions.values_mut().enumerate() {
        let was_used = before[rule.owner.unwrap_or(index)];
        if was_used && !after[index] {
            rule.owner = Some(start);
        }
    }
    Ok(())
}

struct Remover<'a> {
    rules: &'a mut Rules,
    terminals: Terminals,
    limits: &'a Limits,
    /// For the author's rules only.
    recursive: Vec<bool>,
    nullable: Vec<bool>,
    owner: usize,
}

impl Remover<'_> {
    fn rewrite(&mut self, expr: &Expr<Atom>) -> Result<Expr<Atom>, Diagnostic> {
        expr.substitute(&mut |atom, span| {
            let Atom::Except(sides) = atom else { return Ok(Kind::Atom(atom.clone())) };
            // `{a}-` is how ISO 14977 writes one or more, of anything.
            if let Kind::Repeat(item, Count::ANY) = &sides[0].kind
                && sides[1].parts().is_empty()
                && !self.rules.is_nullable(item, &self.nullable)
            {
                return Ok(Kind::Repeat(Box::new(self.rewrite(item)?), Count::SOME));
            }
            let (kept, taken) = (self.rewrite(&sides[0])?, self.rewrite(&sides[1])?);
            self.difference(&kept, &taken, span)
        })
    }

    /// A lexicon in which the second rule wins exactly on the difference.
    fn lexicon(
        &self,
        kept: &Expr<Atom>,
        taken: &Expr<Atom>,
        span: &Span,
    ) -> Result<Lexicon, Diagnostic> {
        let (mut lexicon, mut called) = (Lexicon::default(), IndexSet::new());
        let pattern = |expr, called: &mut IndexSet<usize>| {
            let pattern =
                self.rules.pattern(expr, &mut |rule| Fragment::new(called.insert_full(rule).0))?;
            bounded(pattern, self.limits).map_err(|refusal| refusal.at(span.clone()))
        };
        for side in [taken, kept] {
            lexicon.rules.push(LexRule::new(
                pattern(side, &mut called)?,
                Effect::Skip,
                Provenance::Implied,
            ));
        }
        while let Some(&rule) = called.get_index(lexicon.fragments.len()) {
            let Production { name, body, .. } = &self.rules.productions[rule];
            if self.recursive.get(rule) == Some(&true) {
                let message =
                    format!("both sides of `-` have to be regular, and `{name}` is recursive");
                let help = "what is left of a context-free language need not be context-free";
                return Err(Diagnostic::error(message).at(span.clone()).help(help));
            }
            lexicon.fragments.push(pattern(body, &mut called)?);
        }
        let describe = |fragment: Fragment| {
            (self.rules.productions[called[fragment.index()]].name.as_str(), span)
        };
        calls::check(&lexicon.fragments, describe, self.limits)?;
        Ok(lexicon)
    }

    fn difference(
        &mut self,
        kept: &Expr<Atom>,
        taken: &Expr<Atom>,
        span: &Span,
    ) -> Result<Kind<Atom>, Diagnostic> {
        let lexicon = self.lexicon(kept, taken, span)?;
        let mut sets = Vec::new();
        for pattern in
            lexicon.rules.iter().map(|rule| &rule.pattern).chain(lexicon.fragments.values())
        {
            collect_sets(pattern, &mut sets).map_err(|error| error.at(span.clone()))?;
        }
        let blocks = Alphabet::new(&sets, self.limits)?.blocks;
        let letters: Vec<_> = blocks.iter().map(|block| block.ranges()[0].start()).collect();
        let states = explore(&lexicon, &letters, self.limits.states).ok_or_else(|| {
            self.limits.refusal(Limit::States, "this difference").at(span.clone())
        })?;
        let accepts = |state: usize| states[state].rule == Some(1);
        let moves = live_moves(&states, &blocks);
        if !accepts(0) && moves[0].iter().all(|&(next, _)| moves[next].is_empty()) {
            let mut class = CharSet::empty();
            for (_, set) in moves[0].iter() {
                class.union(set);
            }
            return Ok(Kind::Atom(Atom::Class(class)));
        }
        let level = self.rules.productions[self.owner].level;
        let first = self.rules.productions.len();
        if self.terminals == Terminals::Tokens && level == Level::Syntax {
            let error =
                Diagnostic::error("`-` takes text from text, and this rule is made of tokens");
            return Err(error.at(span.clone()).help("move it to a rule below `@terminals`"));
        }
        // No name that a file can hold starts with a bracket.
        let name = |state: usize| format!("⟨{}⟩{first}.{state}", excerpt(span));
        let atom = |atom| Expr::atom(atom, span.clone());
        for state in (0..states.len())
            .filter(|&state| state == 0 || accepts(state) || !moves[state].is_empty())
        {
            let step = |(next, set): &(usize, CharSet)| {
                Expr::sequence(
                    vec![atom(Atom::Class(set.clone())), atom(Atom::Name(name(*next)))],
                    span.clone(),
                )
            };
            let stop = accepts(state).then(|| Expr::empty(span.clone()));
            let body = Expr::choice(
                stop.into_iter().chain(moves[state].iter().map(step)).collect(),
                span.clone(),
            );
            let level = if level == Level::Syntax { level } else { Level::Token };
            let helper = Production {
                name: name(state),
                span: span.clone(),
                body,
                level,
                owner: Some(self.owner),
            };
            self.rules.define(helper, "")?;
            self.nullable.push(accepts(state));
        }
        let allowed = self.limits.allow(
            Limit::Rules,
            self.rules.productions.len(),
            "written out, the grammar",
        );
        allowed.map_err(|refusal| refusal.at(span.clone()))?;
        Ok(Kind::Atom(Atom::Name(name(0))))
    }
}

/// For each state, the states after it that can still accept, with the characters that lead there.
fn live_moves(states: &[Explored], blocks: &[CharSet]) -> Vec<Vec<(usize, CharSet)>> {
    let back = states
        .iter()
        .zip(0..)
        .flat_map(|(state, from)| state.moves.iter().map(move |&(_, to)| (to as u32, from)));
    let accepting = (0..states.len()).filter(|&state| states[state].rule == Some(1));
    let live = reached(&Graph::new(states.len(), &back.collect::<Vec<_>>()), accepting);
    let merged = |state: &Explored| {
        let mut moves = indexmap::IndexMap::new();
        for &(letter, next) in state.moves.iter().filter(|&&(_, next)| live[next]) {
            moves.entry(next).or_insert_with(CharSet::empty).union(&blocks[letter]);
        }
        moves.into_iter().collect()
    };
    states.iter().map(merged).collect()
}

fn collect_sets(pattern: &Pattern, sets: &mut Vec<CharSet>) -> Result<(), Diagnostic> {
    match pattern {
        Pattern::Literal(text) => sets.extend(text.chars().map(single)),
        Pattern::Class(set) => sets.push(set.clone()),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            parts.iter().try_for_each(|part| collect_sets(part, sets))?
        }
        Pattern::Repeat { body, .. } => collect_sets(body, sets)?,
        Pattern::Call(_) => {}
        Pattern::End => return Err(Diagnostic::error("`$` cannot stand in a difference")),
    }
    Ok(())
}
