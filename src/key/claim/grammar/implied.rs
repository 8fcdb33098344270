//! The grammar that item sets, an LL(1) table, PREDICT sets or a trace spell out.

use indexmap::{IndexMap, IndexSet};

use crate::key::claim::outline::item_set::ItemSet;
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

/// A collection with more rules is not taken for a grammar.
const MOST_RULES: usize = 2_000;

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

/// How often the items of a collection show a rule.
#[derive(Clone, Copy, Default)]
struct Sightings {
    dot_at_start: usize,
    dot_further_on: usize,
}

/// Closure brings in every rule with its dot at the start. But an item may be mistaken: a rule that
/// no dot moves through is left out where the other items of its nonterminal speak against it.
fn of_items(sets: &[ItemSet]) -> Vec<Rule> {
    let listed: Vec<_> = sets.iter().filter(|set| !set.items.is_empty()).collect();
    if listed.len() < FEWEST_SETS {
        return Vec::new();
    }
    let mut seen = IndexMap::<Rule, (String, Sightings)>::new();
    for (head, item) in items(&listed) {
        let (body, is_at_start) = without_dot(item);
        let entry = seen.entry((head.to_owned(), squeeze(&body))).or_default();
        if entry.0.is_empty() || (is_at_start && entry.1.dot_at_start == 0) {
            entry.0 = body;
        }
        entry.1.dot_at_start += usize::from(is_at_start);
        entry.1.dot_further_on += usize::from(!is_at_start);
    }
    if seen.len() > MOST_RULES {
        return Vec::new();
    }
    let of_head = |head: &str| -> Vec<Sightings> {
        seen.iter().filter(|(rule, _)| rule.0 == head).map(|(_, own)| own.1).collect()
    };
    let mut rules = Vec::new();
    for ((head, _), (body, own)) in &seen {
        let others = of_head(head);
        let is_lone = |own: &Sightings| own.dot_at_start == 1 && own.dot_further_on == 0;
        let is_never_started = |own: &Sightings| own.dot_at_start == 0;
        let is_contradicted =
            others.iter().any(|other| other.dot_at_start > 1 || is_never_started(other));
        let is_mistaken = is_lone(own) && !body.is_empty() && is_contradicted;
        let is_misspelled_at_start = is_never_started(own) && others.iter().any(is_lone);
        if (own.dot_at_start > 0 && !is_mistaken) || is_misspelled_at_start {
            rules.push((head.clone(), body.clone()));
        }
    }
    // The first item is of the start symbol, even if it is mistaken.
    let start = seen.keys().next().map(|(head, _)| head);
    rules.sort_by_key(|(head, _)| Some(head) != start);
    rules
}

/// The head and the dotted body of each item, without its lookaheads.
fn items<'a>(sets: &[&'a ItemSet]) -> Vec<(&'a str, &'a str)> {
    let lines = || sets.iter().flat_map(|set| &set.items);
    let looks_ahead = lines().take(3).any(|line| pattern!(r",\s*\{?[$#]").is_match(&line.text));
    let lookaheads = pattern!(r",\s*(?:\{[^{}]*\}|[^\s,]+(?:\s*[/|]\s*\S+)*)[\s\]}]*$");
    let mut items = Vec::new();
    for (head, rest) in lines().flat_map(|line| rules_in(without_remark(&line.text))) {
        let mut rest = rest.trim_end_matches([' ', ',', '[']);
        if looks_ahead {
            rest = lookaheads
                .find(rest)
                .map_or(rest.trim_end_matches(']'), |found| &rest[..found.start()]);
        } else if !rest.contains('{') {
            rest = rest.trim_end_matches([' ', '}']);
        }
        let dotted = split_unquoted(rest, '|').into_iter().filter(|item| item.contains(['•', '.']));
        items.extend(dotted.map(|item| (head, item.trim())));
    }
    items
}

/// The body of an item, and whether its dot was at the start.
fn without_dot(item: &str) -> (String, bool) {
    let dot = if item.contains('•') { '•' } else { '.' };
    let body = item.replacen(dot, "", 1).trim().to_owned();
    if words::EMPTY.is(&body) { (String::new(), true) } else { (body, item.starts_with(dot)) }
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
