//! Which rule is the start, in notations that have no way to say.

use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::source::Span;
use crate::grammar::lint;

/// No more rules than this are compared, each at the cost of a walk over the grammar.
const MOST_CANDIDATES: usize = 200;

/// The rules that `from` leads to, itself included.
pub fn reached(uses: &Graph, from: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; uses.nodes()], Vec::from_iter(from));
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            pending.extend(uses.successors(rule).iter().map(|&used| used as usize));
        }
    }
    reached
}

fn reach(uses: &Graph, from: usize) -> usize {
    reached(uses, [from]).into_iter().filter(|&reached| reached).count()
}

/// The earliest of the rules that lead to the most others.
fn widest(uses: &Graph) -> usize {
    // Components come after all that they reach, so the last ones are at the top.
    let mut tops = Vec::new();
    uses.components(|members| tops.extend(members.iter().min().map(|&rule| rule as usize)));
    let tops = tops.into_iter().rev().take(MOST_CANDIDATES);
    tops.min_by_key(|&rule| (std::cmp::Reverse(reach(uses, rule)), rule)).unwrap_or(0)
}

/// The first candidate that leads to at least half as many rules as any rule does.
pub fn first_wide(uses: &Graph, candidates: Vec<usize>) -> Option<usize> {
    let most = reach(uses, widest(uses));
    candidates.into_iter().take(MOST_CANDIDATES).find(|&rule| 2 * reach(uses, rule) >= most)
}

/// The first rule, unless the file is written from the bottom up: then the widest.
pub fn first_or_top(uses: &Graph) -> usize {
    let top = widest(uses);
    if reached(uses, [top])[0] { first_wide(uses, vec![0]).unwrap_or(top) } else { 0 }
}

pub fn chosen(name: &str, why: &str, span: &Span) -> Diagnostic {
    let note = Diagnostic::note(format!("the start rule is `{name}`, {why}"));
    note.at(span.clone()).help("pick another with --start")
}

/// An error or a warning about a name, with the one that was likely meant.
pub fn suggest<'a>(
    about: Diagnostic,
    name: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    match lint::nearest(name, names) {
        Some(near) => about.help(format!("did you mean `{near}`?")),
        None => about,
    }
}

pub fn unknown<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    suggest(Diagnostic::error(format!("no rule defines the start symbol `{name}`")), name, names)
}
