//! The grammar that item sets, an LL(1) table, PREDICT sets or a trace spell out.

use indexmap::IndexSet;

use crate::key::claim::outline::items::ItemSet;
use crate::key::claim::outline::part::{Body, Group};
use crate::key::claim::outline::remark::without_remark;
use crate::key::claim::outline::rule_block::{Alternative, RuleBlock};
use crate::key::claim::outline::set_names::{Function, next_call};
use crate::key::claim::outline::sets::StatedSet;
use crate::key::document::block::Table;
use crate::key::text::{head_start, pattern, split_unquoted, squeeze, unquoted};
use crate::key::words::{self, state_name};

/// Fewer item sets than this may show only some of the rules.
const FEWEST_SETS: usize = 4;

/// A head and a body.
type Rule = (String, String);

pub fn spelled_out(group: &Group) -> Option<RuleBlock> {
    let rules = match &group.body {
        Body::Items(sets) => of_items(sets),
        Body::Table(table, true) => of_table(table),
        Body::Trace(table) => of_trace(table),
        Body::Sets(stated) => of_predictions(stated),
        _ => return None,
    };
    let (mut seen, mut alternatives) = (IndexSet::new(), Vec::new());
    for (head, body) in rules {
        let body = if body.is_empty() || words::EMPTY.is(&body) { "ε".to_owned() } else { body };
        if seen.insert((head.clone(), squeeze(&body))) {
            alternatives.push(Alternative {
                line: group.line,
                head,
                body,
                number: None,
                continues: false,
            });
        }
    }
    let block =
        RuleBlock { line: group.line, end_line: group.line, alternatives, ..RuleBlock::default() };
    Some(block).filter(|block| block.alternatives.len() > 1)
}

/// Each head in a text, with all that stands between its arrow and the next head.
fn rules_in(text: &str) -> Vec<(&str, &str)> {
    let heads: Vec<_> = unquoted(text, '→')
        .take(200)
        .filter_map(|arrow| Some((head_start(&text[..arrow])?, arrow)))
        .collect();
    let rule = |(at, &(start, arrow)): (usize, &(usize, usize))| {
        let from = arrow + '→'.len_utf8();
        let end = heads.get(at + 1).map_or(text.len(), |next| next.0.max(from));
        (text[start..arrow].trim(), text[from..end].trim())
    };
    heads.iter().enumerate().map(rule).collect()
}

/// Closure brings in every rule with its dot at the start, so the other items are not relied on.
fn of_items(sets: &[ItemSet]) -> Vec<Rule> {
    let listed: Vec<_> = sets.iter().filter(|set| !set.items.is_empty()).collect();
    let lines = || listed.iter().flat_map(|set| &set.items);
    let looks_ahead = lines().take(3).any(|line| pattern!(r",\s*\{?[$#]").is_match(&line.text));
    let mut rules = Vec::new();
    for line in lines().filter(|_| listed.len() >= FEWEST_SETS) {
        for (head, rest) in rules_in(without_remark(&line.text)) {
            let mut rest = rest.trim_end_matches([' ', ',', '[']);
            if looks_ahead {
                let lookaheads = pattern!(r",\s*(?:\{[^{}]*\}|[^\s,]+(?:\s*[/|]\s*\S+)*)[\s\]}]*$");
                rest = lookaheads
                    .find(rest)
                    .map_or(rest.trim_end_matches(']'), |found| &rest[..found.start()]);
            } else if !rest.contains('{') {
                rest = rest.trim_end_matches([' ', '}']);
            }
            for item in split_unquoted(rest, '|') {
                let empty =
                    item.trim().strip_suffix(['•', '.']).filter(|body| words::EMPTY.is(body));
                if let Some(body) = item.trim().strip_prefix(['•', '.']).or(empty) {
                    rules.push((head.to_owned(), body.trim().to_owned()));
                }
            }
        }
    }
    rules
}

/// The rules in the cells of an LL(1) table, each for the nonterminal of its row.
fn of_table(table: &Table) -> Vec<Rule> {
    let mut rules = Vec::new();
    for row in table.rows[1..].iter().filter(|row| !row[0].text.is_empty()) {
        let head = &row[0].text;
        if head_start(head) != Some(0) || (state_name(head).is_some() && head.len() > 1) {
            return Vec::new();
        }
        for cell in row[1..].iter().filter(|cell| !words::BLANK.is(&cell.text)) {
            let found = rules_in(&cell.text);
            if found.is_empty() && cell.text.parse::<usize>().is_ok() {
                return Vec::new();
            }
            let bodies: Vec<_> = match &found[..] {
                [] => cell.text.lines().collect(),
                _ => found.iter().map(|&(_, body)| body).collect(),
            };
            for (at, body) in bodies.iter().enumerate() {
                let is_followed = at + 1 < bodies.len();
                let body = if is_followed { body.trim_end_matches([',', '/', ';']) } else { body };
                rules.push((head.clone(), body.trim().to_owned()));
            }
        }
    }
    rules
}

fn of_predictions(all: &[StatedSet]) -> Vec<Rule> {
    let argument = |stated: &StatedSet| match &stated.of {
        Some((function, argument)) => (*function == Function::Predict).then(|| argument.clone()),
        None => next_call(&stated.text)
            .filter(|call| call.function == Some(Function::Predict))
            .map(|call| call.argument.to_owned()),
    };
    let rule = |argument: String| {
        rules_in(&argument).first().map(|&(head, body)| (head.to_owned(), body.to_owned()))
    };
    all.iter().filter_map(argument).filter_map(rule).collect()
}

/// The rules in the actions of a trace, the start symbol's first.
fn of_trace(table: &Table) -> Vec<Rule> {
    let mut rules = Vec::new();
    for cell in table.rows[1..].iter().flatten() {
        if let [(head, body)] = rules_in(without_remark(&cell.text))[..] {
            let body = pattern!(r"\s\([rR]?\d+\)$").replace(body, "");
            rules.push((head.to_owned(), body.into_owned()));
        }
    }
    if table.cells().any(|cell| words::REDUCE.occur_in(&cell.text)) {
        rules.reverse();
    }
    rules
}
