//! The places at which the matcher would not follow a derivation of the shadow.

use super::memory::State;
use super::run::Run;
use super::stack::Entry;
use super::tree::NodeId;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::peg::Operator;
use crate::grammar::{Derivation, Node, Nonterminal, RuleId};

#[derive(Clone, Debug)]
pub struct Departure {
    /// The index of a node of the derivation, and its rule.
    pub node: usize,
    pub rule: RuleId,
    /// The earlier rule that the matcher takes there. `None` if the node is a lookahead, an anchor
    /// or a use of the stack, which fails.
    pub rival: Option<Rival>,
    start: State,
}

#[derive(Clone, Copy, Debug)]
pub struct Rival {
    pub rule: RuleId,
    /// The position at which its match ends.
    pub end: usize,
}

impl Departure {
    pub(super) fn recurs(&self, run: &mut Run<'_>) -> Result<bool, Diagnostic> {
        Ok(match self.rival {
            Some(rival) => run.match_rule(rival.rule, self.start)?.is_some(),
            None => run.call(run.program.cfg[self.rule].head, self.start)?.is_none(),
        })
    }
}

/// In preorder. Each node is tried with the stack that the derivation has there.
pub fn all(run: &mut Run<'_>, derivation: &Derivation) -> Result<Vec<Departure>, Diagnostic> {
    let (program, nodes) = (run.program, derivation.nodes(&run.program.cfg));
    let mut departures = Vec::new();
    let mut stack = State::default().stack;
    let mut index = 0;
    let mut open_pushes: Vec<(Nonterminal, &Node)> = Vec::new();
    while let Some(node) = nodes.get(index) {
        while let Some((source, push)) = open_pushes.pop_if(|(_, push)| push.end <= index) {
            let entry = Entry { source, range: Some(push.tokens.clone()) };
            stack = run.memory.stacks.push(stack, entry, NodeId::default());
        }
        let (head, start) = (program.cfg[node.rule].head, State { at: node.tokens.start, stack });
        let here = Departure { node: index, rule: node.rule, rival: None, start };
        index += 1;
        match program.operators[head] {
            Operator::Push => open_pushes.push((head, node)),
            Operator::Choice | Operator::Greedy => {
                let rival = rival(run, node, start)?;
                departures.extend(rival.map(|rival| Departure { rival: Some(rival), ..here }));
            }
            _ => {
                match run.call(head, start)? {
                    Some(matched) if matched.end.at == node.tokens.end => stack = matched.end.stack,
                    _ => departures.push(here),
                }
                index = node.end;
            }
        }
    }
    Ok(departures)
}

/// The first rule before a node's own that matches, unless it matches the very same text.
fn rival(run: &mut Run<'_>, node: &Node, start: State) -> Result<Option<Rival>, Diagnostic> {
    let cfg = &run.program.cfg;
    for &rule in cfg.alternatives(cfg[node.rule].head).iter().take_while(|&&it| it != node.rule) {
        if let Some(State { at: end, .. }) = run.match_rule(rule, start)? {
            return Ok((end != node.tokens.end).then_some(Rival { rule, end }));
        }
    }
    Ok(None)
}
