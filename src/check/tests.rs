use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parser_set::CheckedTable;
use super::*;
use crate::base::budget::Budget;
use crate::base::choices::{Choices, Rng};
use crate::grammar::{Cfg, Nonterminal, RuleId, Symbol, Terminal};
use crate::parser::lr::State;
use crate::parser::{Action, Cell, Kind, TableParser};
use crate::random_grammars::*;

fn check(parser_set: &ParserSet, cases: Option<usize>) -> Outcome {
    run(
        parser_set,
        &Options { budget: Budget { cases, ..Budget::default() }, ..Options::default() },
    )
    .unwrap()
}

#[test]
fn sound_parsers_never_disagree_on_random_grammars() {
    let mut lost = 0;
    for seed in 0..700 {
        let precedence =
            ["", "", "%left 'a'\n%right 'b'\n", "%nonassoc 'a' 'b'\n"][seed as usize % 4];
        let text = format!("{precedence}{}", random_grammar(seed));
        let tables = tables(&text);
        if tables.language().rule_count() == 0 {
            continue;
        }
        for finding in check(&ParserSet::all(tables.clone()), Some(300)).findings {
            assert!(!finding.fault.is_disagreement(), "{text}{finding:?}");
            let ParserId::Table(kind) = finding.who else { panic!("{finding:?}") };
            assert_eq!(tables.earley().accepts(&finding.tokens), Some(true));
            assert!(!tables.machine(kind).unwrap().verdict(&finding.tokens).accepts());
            lost += 1;
        }
    }
    assert!(lost > 300, "{lost}");
}

/// One cell of a table, changed.
#[derive(Clone, Copy, Debug)]
enum Spoil {
    Action(Cell, Action),
    Goto(State, Nonterminal, State),
}

impl Spoil {
    /// Two parsers run alike until the sound one comes to the cell, or takes the goto.
    fn may_touch(self, machine: &TableParser, cell: Cell) -> bool {
        match (self, machine) {
            (Self::Goto(state, on, _), TableParser::Lr(_, table)) => {
                table.automaton().goto(state, Symbol::N(on)) == Some(State(cell.row))
            }
            _ => matches!(self, Self::Action(own, _) if own == cell),
        }
    }
}

/// One spoil for each cell: a wrong action in it, or none where it had one.
fn spoils(cfg: &Cfg, machine: &TableParser, rng: &mut Rng) -> Vec<Spoil> {
    let (mut spoils, rows) = (Vec::new(), machine.rows(cfg));
    for cell in (0..rows as u32).flat_map(|row| {
        cfg.alphabet().chain([Terminal::END]).map(move |lookahead| Cell { row, lookahead })
    }) {
        let mut draws = std::iter::repeat_with(|| match (machine, rng.below(8)) {
            (_, 0..3) => Action::Error,
            (TableParser::Ll(_), _) => {
                Action::Apply(*rng.pick(cfg.alternatives(Nonterminal(cell.row))))
            }
            (_, 3..5) => Action::Apply(RuleId(rng.below(cfg.rule_count()) as u32)),
            (_, 5..7) => Action::Shift(State(1 + rng.below(rows - 1) as u32)),
            _ => Action::Accept(None),
        });
        spoils.extend(
            draws
                .find(|&action| action != machine.chosen(cell))
                .map(|action| Spoil::Action(cell, action)),
        );
    }
    if let TableParser::Lr(_, table) = machine {
        for state in table.automaton().states() {
            for (symbol, to) in table.automaton().transitions(state) {
                if let Symbol::N(on) = symbol {
                    spoils.push(Spoil::Goto(
                        state,
                        on,
                        State((to.0 + 1 + rng.below(rows - 1) as u32) % rows as u32),
                    ));
                }
            }
        }
    }
    spoils
}

fn spoiled(machine: &TableParser, spoil: Spoil) -> TableParser {
    let mut machine = machine.clone();
    match (&mut machine, spoil) {
        (TableParser::Ll(table), Spoil::Action(cell, Action::Apply(rule))) => {
            Arc::make_mut(table).set(cell, Some(rule))
        }
        (TableParser::Ll(table), Spoil::Action(cell, _)) => Arc::make_mut(table).set(cell, None),
        (TableParser::Lr(driver, _), Spoil::Action(cell, action)) => driver.set(cell, action),
        (TableParser::Lr(driver, _), Spoil::Goto(state, on, to)) => driver.set_goto(state, on, to),
        _ => unreachable!(),
    }
    machine
}

/// An input, and the cells that the sound parser consults on it.
type Probe = (Vec<Terminal>, Vec<(Cell, usize)>);

/// Inputs that put a sound parser in each of its first few thousand stacks, with each lookahead.
fn probes(cfg: &Cfg, machine: &TableParser) -> Vec<Probe> {
    let mut pending = VecDeque::from([Vec::new()]);
    let mut seen = FxHashSet::default();
    let mut probes = vec![Vec::new()];
    while let Some(prefix) =
        pending.pop_front().filter(|prefix| seen.len() < 6000 && prefix.len() < 30)
    {
        for token in cfg.alphabet() {
            let input = [&prefix[..], &[token]].concat();
            let stack = machine
                .trace(cfg, &input)
                .1
                .find(|step| step.position == input.len())
                .map(|step| (step.symbols, step.states));
            if stack.is_some_and(|stack| seen.insert(stack)) {
                pending.push_back(input.clone());
            }
            probes.push(input);
        }
    }
    probes.into_iter().map(|input| (input.clone(), machine.path(&input).1)).collect()
}

/// Spoils single cells across `grammars/`: a few of each table, or `SENTENTIAL_SPOILS` many.
///
/// A fault that the check misses has to leave verdict, error position and tree as they were on
/// every probe, an exploration that shares nothing with the check's own cases.
#[test]
fn every_spoiled_cell_that_matters_is_caught_and_shrunk() {
    let most = std::env::var("SENTENTIAL_SPOILS").map_or(3, |most| most.parse().unwrap());
    let mut rng = Rng::new(5);
    let mut caught = 0;
    let mut harmless = 0;
    let mut missed = Vec::new();
    let mut longest = 0;
    for (name, text) in shipped() {
        let tables = tables(&text);
        let (cfg, sound) = (tables.cfg(), ParserSet::of(tables.clone(), &Kind::ALL));
        for (at, checked_table) in sound.checked_tables.iter().enumerate() {
            let (machine, probes) = (&*checked_table.machine, std::cell::OnceCell::new());
            let mut spoils = spoils(cfg, machine, &mut rng);
            while spoils.len() > most {
                spoils.swap_remove(rng.below(spoils.len()));
            }
            for spoil in spoils {
                let (mut parser_set, broken) = (sound.clone(), Arc::new(spoiled(machine, spoil)));
                parser_set.checked_tables[at] = CheckedTable::new(&tables, broken.clone());
                // The last table stays, since the cases are aimed at its states.
                parser_set
                    .checked_tables
                    .drain(at + 1..(sound.checked_tables.len() - 1).max(at + 1));
                parser_set.checked_tables.drain(..at);
                let disagreement = |cases| {
                    check(&parser_set, cases)
                        .findings
                        .into_iter()
                        .find(|finding| finding.fault.is_disagreement())
                };
                let behaviour = |machine: &TableParser, input| {
                    (machine.verdict(input).position(), machine.parse(cfg, input).1)
                };
                if let Some(finding) = disagreement(None) {
                    assert_eq!(finding.who, ParserId::Table(machine.kind()), "{name} {spoil:?}");
                    let mut judge = Judge::new(&parser_set);
                    for gone in 0..finding.tokens.len() {
                        judge.judge(
                            &[&finding.tokens[..gone], &finding.tokens[gone + 1..]].concat(),
                            None,
                        );
                        assert!(
                            !judge.faults.contains(&(finding.who, finding.fault)),
                            "{name} {spoil:?} {finding:?}"
                        );
                    }
                    caught += 1;
                    longest = longest.max(finding.tokens.len());
                } else if let Some((input, _)) = (probes
                    .get_or_init(|| self::probes(cfg, machine))
                    .iter())
                .filter(|(_, path)| path.iter().any(|&(cell, _)| spoil.may_touch(machine, cell)))
                .find(|(input, _)| behaviour(machine, input) != behaviour(&broken, input))
                {
                    missed.push(format!(
                        "{name} {} {spoil:?} on {}",
                        machine.kind(),
                        cfg.show_tokens(input)
                    ));
                } else {
                    harmless += 1;
                }
            }
        }
    }
    println!(
        "{caught} caught (longest finding {longest} tokens), {harmless} harmless, {} missed",
        missed.len()
    );
    assert_eq!(missed, Vec::<String>::new());
    assert!(caught > 100);
}
