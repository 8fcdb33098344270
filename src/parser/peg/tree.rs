//! The trees of what has been matched. They share their subtrees, as the memo does.

use super::program::Program;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{IdVec, id};
use crate::base::limits::Limit;
use crate::grammar::shadow::RecallRules;
use crate::grammar::{Cfg, Derivation, Nonterminal, RuleId};

id!(
    /// A node of a [`Forest`].
    NodeId
);

#[derive(Clone, Default)]
pub struct Forest {
    /// Each node's rule, and the index of its first child. It has one for each nonterminal of the rule.
    nodes: IdVec<NodeId, (RuleId, usize)>,
    children: Vec<NodeId>,
}

impl Forest {
    pub fn add(&mut self, rule: RuleId, children: &[NodeId]) -> NodeId {
        let node = self.nodes.push((rule, self.children.len()));
        self.children.extend_from_slice(children);
        node
    }

    /// The tree of a nonterminal that has recalled some texts, given the source and the tree of each.
    pub fn add_recall(
        &mut self,
        cfg: &Cfg,
        head: Nonterminal,
        texts: &[(Nonterminal, NodeId)],
    ) -> NodeId {
        let rules = RecallRules::of(cfg, head);
        let mut rest = rules.list.map(|[_, end]| self.add(end, &[]));
        for &(source, node) in texts.iter().rev() {
            let entry = self.add(rules.entry_rule(cfg, source), &[node]);
            rest = Some(match (rules.list, rest) {
                (Some([more, _]), Some(rest)) => self.add(more, &[entry, rest]),
                _ => entry,
            });
        }
        self.add(rules.own, rest.as_slice())
    }

    /// Writes a tree over so many tokens out. Its empty parts can be exponentially many.
    pub fn derivation(
        &self,
        program: &Program,
        root: NodeId,
        tokens: usize,
    ) -> Result<Derivation, Diagnostic> {
        let most = program.limits.sentence.saturating_add(tokens.saturating_mul(1000));
        let (mut derivation, mut pending) = (Derivation::default(), vec![root]);
        while let Some(node) = pending.pop() {
            if derivation.len() > most {
                return Err(program.limits.refusal(Limit::Sentence, "the tree of this input"));
            }
            let (rule, first) = self.nodes[node];
            derivation.push(rule);
            let count = program.cfg[rule].nonterminals().count();
            pending.extend(self.children[first..first + count].iter().rev());
        }
        Ok(derivation)
    }
}
