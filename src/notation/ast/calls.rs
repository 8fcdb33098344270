//! Makes sure that the lexer can run rules which call each other.

use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::grammar::pattern::{Fragment, Pattern};

/// The least solution of `holds`, which looks at a node's successors only.
pub fn fixed_point(graph: &Graph, holds: impl Fn(usize, &[bool]) -> bool) -> Vec<bool> {
    let edges = (0..graph.nodes())
        .flat_map(|from| graph.successors(from).iter().map(move |&to| (to, from as u32)));
    let mut edges: Vec<_> = edges.collect();
    edges.dedup();
    let users = Graph::new(graph.nodes(), &edges);
    let (mut known, mut queued) = (vec![false; graph.nodes()], vec![true; graph.nodes()]);
    let mut pending = std::collections::VecDeque::new();
    graph.components(|members| pending.extend(members));
    while let Some(node) = pending.pop_front().map(|node: u32| node as usize) {
        queued[node] = false;
        if !known[node] && holds(node, &known) {
            known[node] = true;
            let users = users.successors(node).iter();
            pending.extend(
                users.filter(|&&user| !std::mem::replace(&mut queued[user as usize], true)),
            );
        }
    }
    known
}

/// Refuses left recursion, long chains of calls, and calls that multiply before a character is read.
pub fn check<'a>(
    fragments: &IdVec<Fragment, Pattern>,
    describe: impl Fn(Fragment) -> (&'a str, &'a Span),
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let graph = |nullable: &[bool], only_first: bool| {
        let mut edges = Vec::new();
        for (caller, pattern) in fragments.iter() {
            first_calls(pattern, nullable, only_first, &mut |called| {
                edges.push((caller.0, called.0))
            });
        }
        Graph::new(fragments.len(), &edges)
    };
    let (all, mut depths) = (graph(&vec![true; fragments.len()], false), vec![0; fragments.len()]);
    all.components(|members| {
        let called = members.iter().flat_map(|&member| all.successors(member as usize));
        let depth =
            members.len() + called.map(|&called| depths[called as usize]).max().unwrap_or(0);
        for &member in members.iter() {
            depths[member as usize] = depth;
        }
    });
    for (fragment, depth) in fragments.ids().zip(depths) {
        let allowed =
            limits.allow(Limit::Nesting, depth, "with the rules that it calls, this rule");
        allowed.map_err(|refusal| refusal.at(describe(fragment).1.clone()))?;
    }
    let nullable = fixed_point(&all, |fragment, known| {
        first_calls(&fragments[Fragment::new(fragment)], known, true, &mut |_| {})
    });
    let first = graph(&nullable, true);
    if let Some(cycle) = first.cycles().first() {
        let (name, span) = describe(Fragment(cycle[0]));
        return Err(Diagnostic::error(format!("the token rule `{name}` is left-recursive"))
            .at(span.clone())
            .help("write the recursion as a repeat, or put a character before it"));
    }
    let mut widths = vec![1usize; fragments.len()];
    first.components(|members| {
        let called = first.successors(members[0] as usize).iter();
        widths[members[0] as usize] =
            called.map(|&called| widths[called as usize]).fold(1, usize::saturating_add);
    });
    for (fragment, width) in fragments.ids().zip(widths) {
        let allowed = limits.allow(Limit::Rules, width, "with its calls written out, this rule");
        allowed.map_err(|refusal| refusal.at(describe(fragment).1.clone()))?;
    }
    Ok(())
}

/// Visits the calls, or `only_first` those that can come before any character, and tells whether
/// the pattern matches empty text.
fn first_calls(
    pattern: &Pattern,
    nullable: &[bool],
    only_first: bool,
    visit: &mut impl FnMut(Fragment),
) -> bool {
    let mut inner = |part| first_calls(part, nullable, only_first, visit);
    match pattern {
        Pattern::Literal(text) => text.is_empty(),
        Pattern::Class(_) | Pattern::End => false,
        Pattern::Sequence(parts) if only_first => parts.iter().all(inner),
        Pattern::Sequence(parts) => parts.iter().filter(|part| !inner(part)).count() == 0,
        Pattern::Choice(options) => options.iter().filter(|option| inner(option)).count() > 0,
        Pattern::Repeat { body, min, .. } => inner(body) || *min == 0,
        Pattern::Call(fragment) => {
            visit(*fragment);
            nullable[fragment.index()]
        }
    }
}
