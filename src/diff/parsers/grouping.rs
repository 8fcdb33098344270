//! Whether two trees group the same tokens differently.
//!
//! A group is the span of a node. Names do not count, and nor does a group that one tree merely
//! adds, as when a part of a rule is given a name. The trees clash where each has a group that the
//! other lacks, and the two overlap.

use std::collections::BTreeMap;

use crate::diff::side::{Both, Side};
use crate::grammar::{Cfg, Derivation, Role, RuleId};

/// The first token, and the one after the last.
type Span = (usize, usize);

/// Each group of several tokens, with its innermost rule that the author wrote.
pub struct Groups(BTreeMap<Span, RuleId>);

impl Groups {
    pub fn new(cfg: &Cfg, tree: &Derivation) -> Self {
        let nodes = tree.nodes(cfg).into_iter();
        let shown = nodes
            .filter(|node| node.tokens.len() > 1 && cfg[cfg[node.rule].head].role == Role::Written);
        Self(shown.map(|node| ((node.tokens.start, node.tokens.end), node.rule)).collect())
    }
}

/// The rules of two groups that clash, and that `count` by their ends and their rules.
pub fn clash(
    groups: &Both<Groups>,
    count: impl Fn(Both<usize>, Both<RuleId>) -> bool,
) -> Option<Both<RuleId>> {
    let lacks = |side: Side, span: &Span| !groups[side].0.contains_key(span);
    let own = Both::each(|side| {
        Vec::from_iter(groups[side].0.keys().filter(|span| lacks(side.other(), span)))
    });
    let within = |inner: &Span, outer: &Span| outer.0 <= inner.0 && inner.1 <= outer.1;
    let rules = |old: &Span, new: &Span| Both { old: groups.old.0[old], new: groups.new.0[new] };
    let clashes = |&(old, new): &(&Span, &Span)| {
        // A group that both have keeps what lies inside it apart from what lies outside.
        let mut shared = groups.old.0.keys().filter(|span| !lacks(Side::New, span));
        old.0 < new.1
            && new.0 < old.1
            && shared.all(|span| within(old, span) == within(new, span))
            && count(Both { old: old.1, new: new.1 }, rules(old, new))
    };
    let (old, new) =
        own.old.iter().flat_map(|&old| own.new.iter().map(move |&new| (old, new))).find(clashes)?;
    Some(rules(old, new))
}
