//! The chain of rules that puts a terminal in a set.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::base::bits;
use crate::base::id::Id;
use crate::base::wording::some_of;
use crate::grammar::{Cfg, Nonterminal, RuleId, Smallest, Symbol, Terminal};
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::Member;
use crate::parser::Tables;

/// The steps of a chain that are shown.
const MOST_SHOWN: usize = 8;

/// Why a set has a member, which it does.
pub fn has(tables: &Tables, id: &SetId, member: Member) -> String {
    let cfg = tables.cfg();
    match (id, member) {
        (SetId::Nullable(symbols) | SetId::First(symbols), Member::Empty) => vanishes(cfg, symbols),
        (SetId::First(symbols), Member::Token(token)) => starts(tables, symbols, token),
        (&SetId::Follow(symbol), Member::Token(token)) => follows(tables, symbol, token),
        (&SetId::Predict(rule), Member::Token(token)) => predicts(tables, rule, token),
        _ => String::new(),
    }
}

/// Why a set lacks a member, which it does.
pub fn lacks(tables: &Tables, id: &SetId, member: Member) -> String {
    let (cfg, shown) = (tables.cfg(), member.show(tables.cfg()));
    let body = |rule: RuleId| cfg.show_symbols(cfg.written_body(rule));
    match (id, member) {
        (SetId::Nullable(_) | SetId::First(_), Member::Empty) => {
            "it derives no empty string".to_owned()
        }
        (_, Member::Empty) => "this kind of set never holds ε".to_owned(),
        (SetId::Nullable(symbols) | SetId::First(symbols), _) => {
            format!(
                "nothing that {} derives starts with {shown}",
                cfg.show_symbols(symbols.iter().copied())
            )
        }
        (&SetId::Follow(symbol), _) => {
            format!("no rule lets {shown} come right after {}", cfg[symbol].label)
        }
        (&SetId::Predict(rule), _)
            if cfg[rule].body.iter().all(|&symbol| tables.sets().vanishes(symbol)) =>
        {
            format!(
                "{shown} is neither in FIRST({}) nor in FOLLOW({})",
                body(rule),
                cfg[cfg[rule].head].label
            )
        }
        (&SetId::Predict(rule), _) => format!("{shown} is not in FIRST({})", body(rule)),
    }
}

fn vanishes(cfg: &Cfg, symbols: &[Symbol]) -> String {
    let smallest = Smallest::new(cfg);
    let mut pending: VecDeque<_> =
        symbols.iter().filter_map(|symbol| symbol.nonterminal()).collect();
    let mut rules = indexmap::IndexSet::new();
    while let Some(next) = pending.pop_front() {
        if rules.insert(smallest.rule(next)) {
            pending.extend(cfg[smallest.rule(next)].nonterminals());
        }
    }
    match some_of(rules.iter().map(|&rule| cfg.show_rule(rule)), ", ", MOST_SHOWN) {
        rules if rules.is_empty() => "it is the empty string".to_owned(),
        rules => format!("it derives ε by {rules}"),
    }
}

/// The symbols of a string that can come first.
fn corners<'a>(tables: &'a Tables, symbols: &'a [Symbol]) -> &'a [Symbol] {
    let solid = symbols.iter().position(|&symbol| !tables.sets().vanishes(symbol));
    &symbols[..solid.map_or(symbols.len(), |at| at + 1)]
}

fn can_start(tables: &Tables, symbols: &[Symbol], token: Terminal) -> bool {
    let mut first = tables.sets().empty_set();
    tables.sets().add_first(symbols, &mut first);
    bits::contains(&first, token.index())
}

/// The shortest chain of rules from some nonterminals to a rule that `ends` it.
fn chain(
    from: impl IntoIterator<Item = Nonterminal>,
    steps: impl Fn(Nonterminal) -> Vec<(RuleId, Option<Nonterminal>)>,
) -> Vec<(Nonterminal, RuleId)> {
    let mut pending: VecDeque<_> = from.into_iter().collect();
    let mut reached: FxHashMap<_, _> = pending.iter().map(|&symbol| (symbol, None)).collect();
    while let Some(symbol) = pending.pop_front() {
        for (rule, next) in steps(symbol) {
            let Some(next) = next else {
                return std::iter::successors(Some((symbol, rule)), |(symbol, _)| reached[symbol])
                    .collect();
            };
            reached.entry(next).or_insert_with(|| {
                pending.push_back(next);
                Some((symbol, rule))
            });
        }
    }
    Vec::new()
}

fn starts(tables: &Tables, symbols: &[Symbol], token: Terminal) -> String {
    let cfg = tables.cfg();
    let (shown, corners_here) =
        (cfg.show_symbols(symbols.iter().copied()), corners(tables, symbols));
    let steps = |head| {
        let step = |rule: RuleId, symbol: &Symbol| {
            (*symbol == Symbol::T(token) || symbol.nonterminal().is_some())
                .then_some((rule, symbol.nonterminal()))
        };
        cfg.alternatives(head)
            .iter()
            .flat_map(|&rule| {
                corners(tables, &cfg[rule].body).iter().filter_map(move |symbol| step(rule, symbol))
            })
            .collect()
    };
    let rules = chain(corners_here.iter().filter_map(|symbol| symbol.nonterminal()), steps);
    if corners_here.contains(&Symbol::T(token)) || rules.is_empty() {
        return format!("{shown} can start with {}", cfg[token].label);
    }
    let rules = some_of(rules.iter().rev().map(|&(_, rule)| cfg.show_rule(rule)), ", ", MOST_SHOWN);
    format!("{shown} can start with {} by {rules}", cfg[token].label)
}

fn follows(tables: &Tables, symbol: Nonterminal, token: Terminal) -> String {
    let (cfg, shown) = (tables.cfg(), &tables.cfg()[token].label);
    let ends_input = |symbol| symbol == cfg.start() && token == Terminal::END;
    let at_start = format!("{shown} follows the start symbol {}", cfg[cfg.start()].label);
    if ends_input(symbol) {
        return at_start;
    }
    let uses = cfg.uses();
    let tails = |used: Nonterminal, rule: RuleId| {
        let body = &cfg[rule].body;
        (0..body.len())
            .filter(move |&at| body[at] == Symbol::N(used))
            .map(move |at| &body[at + 1..])
    };
    let steps = |used: Nonterminal| {
        let step = |rule: RuleId, tail: &[Symbol]| match tail
            .iter()
            .all(|&next| tables.sets().vanishes(next))
        {
            last if can_start(tables, tail, token) || (last && ends_input(cfg[rule].head)) => {
                Some((rule, None))
            }
            last => last.then_some((rule, Some(cfg[rule].head))),
        };
        let rules = uses.successors(used.index()).iter().map(|&rule| RuleId(rule));
        rules.flat_map(|rule| tails(used, rule).filter_map(move |tail| step(rule, tail))).collect()
    };
    let sentence = |(at, (used, rule)): (usize, (Nonterminal, RuleId))| {
        let (name, written) = (&cfg[used].label, cfg.show_rule(rule));
        let passes = format!("{written} passes FOLLOW({}) on to {name}", cfg[cfg[rule].head].label);
        match tails(used, rule).find(|tail| can_start(tables, tail, token)) {
            _ if at > 0 => passes,
            Some([Symbol::T(_), ..]) => format!("{shown} follows {name} in {written}"),
            Some(tail) => format!(
                "in {written}, what follows {name} can start with {shown}{}",
                by(tables, tail, token)
            ),
            None => format!("{at_start}, and {passes}"),
        }
    };
    some_of(chain([symbol], steps).into_iter().enumerate().map(sentence), ", and ", MOST_SHOWN)
}

/// The rules of [`starts`] alone, in brackets.
fn by(tables: &Tables, symbols: &[Symbol], token: Terminal) -> String {
    starts(tables, symbols, token)
        .split_once(" by ")
        .map_or(String::new(), |(_, rules)| format!(" (by {rules})"))
}

fn predicts(tables: &Tables, rule: RuleId, token: Terminal) -> String {
    let (cfg, body) = (tables.cfg(), &tables.cfg()[rule].body);
    if can_start(tables, body, token) {
        return starts(tables, body, token);
    }
    let head = cfg[rule].head;
    let empty = if body.is_empty() {
        String::new()
    } else {
        format!("{} derives ε, and ", cfg.show_symbols(body.iter().copied()))
    };
    format!(
        "{empty}{} is in FOLLOW({}), since {}",
        cfg[token].label,
        cfg[head].label,
        follows(tables, head, token)
    )
}
