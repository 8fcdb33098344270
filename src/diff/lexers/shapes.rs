//! Numbers the patterns of two lexicons, so that those written alike have one number.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::simplify::{call_graph, calls};
use crate::base::id::{Id, IdVec, id};
use crate::diff::side::Both;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::{Fragment, Pattern};

id!(
    /// A pattern with all that it calls, whatever the fragments' names and order.
    Shape
);

type Known = IndexSet<Vec<u32>, FxBuildHasher>;

/// The shape of each rule.
pub fn of_rules(lexicons: Both<&Lexicon>) -> Both<Vec<Shape>> {
    let (fragments, mut known) = (of_fragments(lexicons), Known::default());
    Both::each(|side| {
        let patterns = lexicons[side].rules.iter().map(|rule| &rule.pattern);
        patterns.map(|pattern| number(pattern, &fragments[side], &mut known)).collect()
    })
}

/// Fragments may call each other in a circle, so they are told apart round by round.
fn of_fragments(lexicons: Both<&Lexicon>) -> Both<IdVec<Fragment, Shape>> {
    if lexicons.old.fragments == lexicons.new.fragments {
        return Both::each(|side| (0..lexicons[side].fragments.len()).map(Shape::new).collect());
    }
    let mut shapes = Both::each(|side| IdVec::filled(Shape(0), lexicons[side].fragments.len()));
    let mut count = 0;
    loop {
        let mut known = Known::default();
        shapes = Both::each(|side| {
            let patterns = lexicons[side].fragments.values();
            patterns.map(|pattern| number(pattern, &shapes[side], &mut known)).collect()
        });
        if known.len() == count {
            return shapes;
        }
        count = known.len();
    }
}

fn number(pattern: &Pattern, fragments: &IdVec<Fragment, Shape>, known: &mut Known) -> Shape {
    let mut code = Vec::new();
    encode(pattern, fragments, &mut code);
    Shape::new(known.insert_full(code).0)
}

fn encode(pattern: &Pattern, fragments: &IdVec<Fragment, Shape>, code: &mut Vec<u32>) {
    match pattern {
        Pattern::Literal(text) => {
            code.extend([0, text.chars().count() as u32]);
            code.extend(text.chars().map(u32::from));
        }
        Pattern::Class(set) => {
            code.extend([1, set.ranges().len() as u32]);
            code.extend(set.iter().flat_map(|range| [range.start(), range.end()]).map(u32::from));
        }
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            let is_choice = matches!(pattern, Pattern::Choice(_));
            code.extend([2 + u32::from(is_choice), parts.len() as u32]);
            for part in parts {
                encode(part, fragments, code);
            }
        }
        Pattern::Repeat { body, min, max, greed } => {
            code.extend([4, *min, max.unwrap_or(u32::MAX), *greed as u32]);
            encode(body, fragments, code);
        }
        Pattern::Call(fragment) => code.extend([5, fragments[*fragment].0]),
        Pattern::End => code.push(6),
    }
}

/// For each rule, whether it calls a fragment that calls itself.
pub fn recursive_rules(lexicon: &Lexicon) -> Vec<bool> {
    let graph = call_graph(lexicon);
    let mut recursive = vec![false; lexicon.fragments.len()];
    graph.components(|members| {
        let mut called = members.iter().flat_map(|&member| graph.successors(member as usize));
        let recurses = called.any(|it| recursive[*it as usize] || members.contains(it));
        for &member in members {
            recursive[member as usize] = recurses;
        }
    });
    let recurses = |pattern| calls(pattern).iter().any(|called| recursive[called.index()]);
    lexicon.rules.iter().map(|rule| recurses(&rule.pattern)).collect()
}
