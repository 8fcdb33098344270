//! The conflicts of a table, each with its cause, in groups.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexMap;

use super::conflict::{Cause, Conflict};
use super::examine::Examiner;
use super::paths::Paths;
use super::schedule::examine;
use super::search_grammar::SearchGrammar;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::grammar::{Cfg, Dialect, RuleId, Symbol, Terminal};
use crate::parser::action::{Action, Cell};
use crate::parser::kind::Kind;
use crate::parser::lr::State;
use crate::parser::table_parser::TableParser;
use crate::parser::tables::Tables;

/// With more rules than this, a grammar is no exercise, and nobody wants its LR(0) table.
const MOST_COURSE_RULES: usize = 150;

/// Conflicts with one cause, between the rules of the same nonterminals.
#[derive(Clone, Debug)]
pub struct Group {
    /// The one that shows the cause best comes first.
    pub conflicts: Vec<Conflict>,
}

pub struct Explanation {
    pub machine: Arc<TableParser>,
    /// The gravest cause first, and then the largest group.
    pub groups: Vec<Group>,
}

impl Explanation {
    /// Every sentence and prefix that it holds.
    pub fn sentences(&self) -> Vec<&Vec<Terminal>> {
        let mut sentences = Vec::new();
        for conflict in self.groups.iter().flat_map(|group| &group.conflicts) {
            sentences.extend(conflict.input.iter().map(|input| &input.tokens));
            sentences.extend(conflict.examples.iter().flatten().map(|example| &example.tokens));
            sentences.extend(conflict.ambiguous.iter().map(|ambiguous| &ambiguous.tokens));
        }
        sentences
    }

    /// The conflicts that it tells of.
    pub fn count(&self) -> usize {
        self.groups.iter().map(|group| group.count(self.machine.kind())).sum()
    }
}

impl Group {
    pub fn first(&self) -> &Conflict {
        &self.conflicts[0]
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.conflicts.iter().map(|conflict| conflict.count(kind)).sum()
    }
}

/// The kind of table that a parser generator would build.
pub fn authors_kind(tables: &Tables) -> Kind {
    let canonical = tables.cfg().dialect() == Dialect::Ielr && tables.lr(Kind::Lr1).is_ok();
    if canonical { Kind::Lr1 } else { Kind::Lalr }
}

/// The conflicts that matter to a grammar's author, each under the strongest table that has it.
/// A table that passes a limit is left out.
pub fn overview(tables: &Tables, steps: usize) -> Vec<Explanation> {
    let kinds: &[Kind] = match tables.cfg().dialect() {
        Dialect::Plain if tables.cfg().rule_count() <= MOST_COURSE_RULES => {
            &[Kind::Ll1, Kind::Lr0, Kind::Slr, Kind::Lalr]
        }
        Dialect::Plain => &[Kind::Ll1, Kind::Lalr],
        _ => &[authors_kind(tables)],
    };
    let own = |&kind: &Kind| {
        let next = match kind {
            Kind::Lr0 => Some(Cause::Method(Kind::Slr)),
            Kind::Slr => Some(Cause::Method(Kind::Lalr)),
            _ => None,
        };
        explain_those(tables, kind, steps, |conflict| {
            next.is_none_or(|next| conflict.cause == next)
        })
        .ok()
    };
    kinds.iter().filter_map(own).filter(|explanation| !explanation.groups.is_empty()).collect()
}

/// Every conflict that precedence leaves in a table.
pub fn explain(tables: &Tables, kind: Kind, steps: usize) -> Result<Explanation, Diagnostic> {
    explain_those(tables, kind, steps, |_| true)
}

fn explain_those(
    tables: &Tables,
    kind: Kind,
    steps: usize,
    wanted: impl Fn(&Conflict) -> bool,
) -> Result<Explanation, Diagnostic> {
    let (cfg, machine) = (tables.cfg(), tables.machine(kind)?);
    let mut conflicts = listed(tables, &machine);
    conflicts.retain(wanted);
    let mut alike: Vec<_> = grouped(cfg, conflicts).collect();
    if !alike.is_empty() {
        let (grammar, lr0) = (SearchGrammar::new(tables), tables.automaton()?);
        let automaton =
            if let TableParser::Lr(_, table) = &*machine { table.automaton() } else { &lr0 };
        let paths = Paths::new(&grammar, automaton);
        examine(&Examiner { tables, machine: &machine, paths: &paths }, &mut alike, steps);
    }
    let conflicts = alike.into_iter().flatten().collect();
    let mut groups: Vec<_> = grouped(cfg, conflicts).map(|conflicts| Group { conflicts }).collect();
    for group in &mut groups {
        group.conflicts.sort_by_key(|conflict| {
            let input =
                conflict.input.as_ref().map(|input| (!input.as_resolved, input.tokens.len()));

            let examples = conflict.examples.iter().flatten();
            let lengths: usize = examples.clone().map(|example| example.tokens.len()).sum();
            (Reverse(examples.count()), input.is_none(), input, lengths, conflict.cell)
        });
    }
    groups.sort_by_key(|group| {
        let first = group.first();
        (first.cause, first.is_in_doubt(), first.input.is_none(), Reverse(group.count(kind)))
    });
    Ok(Explanation { machine, groups })
}

fn grouped(cfg: &Cfg, conflicts: Vec<Conflict>) -> impl Iterator<Item = Vec<Conflict>> + use<> {
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for conflict in conflicts {
        groups.entry(conflict.key(cfg)).or_default().push(conflict);
    }
    groups.into_values()
}

/// The conflicts, with the causes that take no search.
fn listed(tables: &Tables, machine: &TableParser) -> Vec<Conflict> {
    let new = |cell, actions: Vec<Action>, cause: Option<Cause>| Conflict {
        cell,
        cause: cause.unwrap_or(Cause::Unexamined),
        shape: cause.filter(|_| machine.kind() == Kind::Ll1),
        input: None,
        examples: vec![None; actions.len()],
        impossible: vec![false; actions.len()],
        ambiguous: None,
        least: Some(0),
        actions,
    };
    match machine {
        TableParser::Ll(table) => {
            let recursive = left_recursive_rules(tables);
            let conflict = |(&cell, rules): (&Cell, &Vec<RuleId>)| {
                let mut firsts: Vec<_> =
                    rules.iter().filter_map(|&rule| tables.cfg()[rule].body.first()).collect();
                firsts.sort_unstable();
                let cause = if rules.iter().any(|&rule| recursive[rule]) {
                    Some(Cause::LeftRecursion)
                } else {
                    firsts.windows(2).any(|pair| pair[0] == pair[1]).then_some(Cause::CommonPrefix)
                };
                new(cell, rules.iter().copied().map(Action::Apply).collect(), cause)
            };
            table.conflicts().iter().map(conflict).collect()
        }
        TableParser::Lr(_, table) => {
            let stronger = [Kind::Slr, Kind::Lalr].into_iter().filter(|&kind| kind > table.kind());
            let stronger: Vec<_> = stronger.filter_map(|kind| tables.lr(kind).ok()).collect();
            let contests = table.contests().iter().filter(|(_, contest)| contest.is_conflict());
            contests
                .map(|(&cell, contest)| {
                    let enough = stronger
                        .iter()
                        .find(|table| table.actions(State(cell.row), cell.lookahead).len() < 2);
                    new(
                        cell,
                        contest.remaining.clone(),
                        enough.map(|table| Cause::Method(table.kind())),
                    )
                })
                .collect()
        }
    }
}

/// The rules by which their heads derive themselves at the left.
fn left_recursive_rules(tables: &Tables) -> IdVec<RuleId, bool> {
    let cfg = tables.cfg();
    let mut cycle = IdVec::filled(None, cfg.nonterminal_count());
    for (number, members) in cfg.left_recursive().into_iter().enumerate() {
        for member in members {
            cycle[member] = Some(number);
        }
    }
    let recurs = |head, body: &[Symbol]| {
        let empty = body.iter().take_while(|&&symbol| tables.sets().vanishes(symbol)).count();
        let mut corners = body.iter().take(empty + 1).filter_map(|symbol| symbol.nonterminal());
        cycle[head].is_some() && corners.any(|corner| cycle[corner] == cycle[head])
    };
    cfg.rules().map(|(_, rule)| recurs(rule.head, &rule.body)).collect()
}
