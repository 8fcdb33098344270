//! The shortest input after which a predictive parser has to expand a nonterminal.

use super::search::{Edge, Outcome, Visit, cheapest, ranked};
use super::search_grammar::SearchGrammar;
use crate::grammar::{Nonterminal, Place, Terminal};

type Node = (Nonterminal, Option<Terminal>);

impl SearchGrammar {
    /// The places from a nonterminal up to the root, with the fewest tokens to their left and then
    /// to their right. With `follower`, that token can come next.
    pub fn context(
        &self,
        head: Nonterminal,
        follower: Option<Terminal>,
        steps: &mut usize,
    ) -> Outcome<Node, Option<Place>> {
        let start = Edge { to: (head, follower), by: None, cost: 0, estimate: 0 };
        cheapest(vec![start], steps, |&(head, owed), edges| {
            if head == self.cfg.start() && owed.is_none() {
                return Visit::Goal;
            }
            for &place in &self.uses[head] {
                edges.extend(self.over(self.after(place), owed).map(|(owed, right)| Edge {
                    to: (self.head(place), owed),
                    by: Some(place),
                    cost: ranked(self.cost(self.before(place)), right),
                    estimate: 0,
                }));
            }
            Visit::Expanded(0)
        })
    }
}
