//! Judges whether a grammar is LL(k), LR(0), SLR, LALR or LR(1).

use std::collections::BTreeSet;

use super::attempt::Attempt;
use super::sets::values::Values;
use crate::grammar::Symbol;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::classes::Class;
use crate::key::claim::read::set_id::SetId;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::parser::explain::{self, Finding, Proof};
use crate::parser::lr::State;
use crate::parser::{Action, Kind, Lookahead, Tables};

/// The steps of one search for a sentence with two trees.
const AMBIGUITY_STEPS: usize = 100_000;

pub fn judge(line: usize, class: Class, claimed: bool, attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    if class != Class::Ambiguous && grammar.is_expanded() {
        let reason = "the class of a grammar in EBNF depends on how its repeats are written out";
        return attempt.unread(line, Topic::Class, reason);
    }
    let (name, truth) = match class {
        Class::Ambiguous => return judge_ambiguity(line, claimed, attempt),
        Class::Table(kind) => {
            // Authors differ on whether `S' → S •` beside a shift is an LR(0) conflict.
            let all: Vec<_> = grammar
                .variants()
                .iter()
                .take(if kind == Kind::Lr0 && grammar.is_augmented_in_effect() { 2 } else { 1 })
                .map(|tables| tables.class(kind))
                .collect();
            (kind.to_string(), if all.contains(&Some(claimed)) { Some(claimed) } else { all[0] })
        }
        Class::Ll(k) => (
            format!("LL({k})"),
            match grammar.tables.least_lookahead() {
                Lookahead::Least(least) if k > 0 => Some(least <= k),
                Lookahead::MoreThanThree
                    if k <= 3 || !grammar.tables.language().left_recursive().is_empty() =>
                {
                    Some(false)
                }
                _ => None,
            },
        ),
        Class::Beyond(kind, k) => (
            kind.to_string().replace('1', &k.to_string()),
            grammar.tables.class(kind).filter(|&within| within),
        ),
    };
    let not = |holds: bool| if holds { "" } else { "not " };
    match (truth, class) {
        (None, _) => attempt.unread(
            line,
            Topic::Class,
            format!("whether the grammar is {name} could not be decided"),
        ),
        (Some(truth), _) if truth == claimed => {
            attempt.right(line, Topic::Class, format!("{}{name}", not(truth)))
        }
        (Some(true), Class::Table(Kind::Lr0)) if accepts_beside_another_item(grammar) => {
            let convention =
                "not LR(0), by the convention that the item which accepts is a reduction";
            attempt.right(line, Topic::Class, convention);
        }
        (_, Class::Table(kind)) if is_carried(kind, claimed, attempt) => {}
        (Some(truth), _) => {
            let why = match class {
                Class::Table(kind) => conflict(grammar.variants()[0], kind)
                    .unwrap_or_else(|| format!("its {name} table has no conflict")),
                Class::Ll(k) if !truth => {
                    format!("two rules of one nonterminal can start with the same {k} tokens")
                }
                _ => "less lookahead, or as much, is enough".to_owned(),
            };
            attempt.wrong(
                line,
                Topic::Class,
                format!(
                    "the grammar is said {}to be {name}, but is{}: {why}",
                    not(claimed),
                    if truth { "" } else { " not" }
                ),
            );
        }
    }
}

/// Whether the state that accepts can also go on.
fn accepts_beside_another_item(grammar: &Grammar) -> bool {
    grammar.tables.automaton().is_ok_and(|automaton| {
        let accepting = automaton.goto(State(0), Symbol::N(grammar.cfg().start()));
        accepting.is_some_and(|state| automaton.kernel(state).len() > 1)
    })
}

fn judge_ambiguity(line: usize, claimed: bool, attempt: &mut Attempt<'_>) {
    let (tables, cfg) = (&attempt.grammar.tables, attempt.cfg());
    let (is_ambiguous, why) = match explain::ambiguity(tables, &[], AMBIGUITY_STEPS)
        .map(|found| found.any)
    {
        Ok(Finding::Ambiguous { witness, .. }) if witness.tokens.is_empty() => {
            (true, "the empty sentence has two trees".to_owned())
        }
        Ok(Finding::Ambiguous { witness, .. }) => {
            (true, format!("{} has two trees", quote(&cfg.show_tokens(&witness.tokens))))
        }
        Ok(Finding::None(Proof::Lr1 | Proof::ReducedLr1)) => (false, "it is LR(1)".to_owned()),
        Ok(Finding::None(_)) => (false, "no sentence has two trees".to_owned()),
        Ok(Finding::NoneBelow(length)) => {
            let reason = format!(
                "whether the grammar is ambiguous could not be decided: no sentence of fewer than {length} tokens has two trees"
            );
            return attempt.unread(line, Topic::Class, reason);
        }
        Err(limit) => return attempt.unread(line, Topic::Class, limit.message()),
    };
    let name = |is_ambiguous| if is_ambiguous { "ambiguous" } else { "unambiguous" };
    if is_ambiguous == claimed {
        attempt.right(line, Topic::Class, format!("{}: {why}", name(claimed)));
    } else {
        attempt.wrong(
            line,
            Topic::Class,
            format!("the grammar is said to be {}, but {why}", name(claimed)),
        );
    }
}

/// Whether the claim is what the author's own wrong table or sets show.
fn is_carried(kind: Kind, claimed: bool, attempt: &Attempt<'_>) -> bool {
    let by_sets = || {
        let (cfg, values) = (
            attempt.cfg(),
            Values::new(&attempt.grammar.tables, attempt.earlier.overrides.clone()),
        );
        cfg.nonterminals().all(|head| {
            let mut seen = BTreeSet::new();
            cfg.alternatives(head)
                .iter()
                .flat_map(|&rule| values.get(&SetId::Predict(rule)))
                .all(|member| seen.insert(member))
        })
    };
    attempt.earlier.classes.get(&kind) == Some(&claimed)
        || (kind == Kind::Ll1 && !attempt.earlier.overrides.is_empty() && by_sets() == claimed)
}

/// The first conflict of a table.
fn conflict(tables: &Tables, kind: Kind) -> Option<String> {
    let (cfg, machine) = (tables.cfg(), tables.machine(kind).ok()?);
    let cell = *machine.contested().first()?;
    let show = |action| match action {
        Action::Shift(_) => "shift".to_owned(),
        action => machine.show_action(cfg, action),
    };
    let rivals = machine.rivals(cell)?.into_iter().map(show).collect::<Vec<_>>();
    if kind == Kind::Ll1 {
        return Some(format!("{} holds {}", machine.show_cell(cfg, cell), rivals.join(" and ")));
    }
    let prefix = tables.lr(kind).ok()?.automaton().prefix(State(cell.row));
    let place = if prefix.is_empty() {
        "at the start".to_owned()
    } else {
        format!("after {}", cfg.show_symbols(prefix))
    };
    Some(format!(
        "{place}, with {} next, the parser may {}",
        cfg[cell.lookahead].label,
        rivals.join(" or ")
    ))
}
