//! The lexical rules as one automaton with calls (Thompson's construction).

use crate::base::id::{Id, IdVec, id};
use crate::grammar::lexicon::{Lexicon, Mode};
use crate::grammar::pattern::{CharSet, Fragment, Greed, Pattern};

id!(NodeId);

#[derive(Clone, Debug)]
pub enum Node {
    Char(char, NodeId),
    Class(Box<CharSet>, NodeId),
    End(NodeId),
    /// Any of these, the earlier preferred.
    Fork(Vec<NodeId>, Greed),
    Call(Fragment, NodeId),
    /// Ends a fragment, or with nothing to return to, a rule.
    Return,
}

pub struct Nfa {
    pub nodes: IdVec<NodeId, Node>,
    pub fragments: IdVec<Fragment, NodeId>,
    /// For each mode its rules in order.
    pub modes: IdVec<Mode, Vec<Entry>>,
}

/// Where a rule starts.
#[derive(Clone, Copy)]
pub struct Entry {
    /// An index into the lexicon.
    pub rule: u32,
    pub node: NodeId,
    pub at_line_start: bool,
}

pub const RETURN: NodeId = NodeId(0);

impl Nfa {
    pub fn new(lexicon: &Lexicon) -> Self {
        let modes = lexicon.rules.iter().map(|rule| rule.mode.index() + 1).max().unwrap_or(1);
        let nodes = [Node::Return].into_iter().collect();
        let mut nfa =
            Self { nodes, fragments: IdVec::default(), modes: IdVec::filled(Vec::new(), modes) };
        nfa.fragments =
            lexicon.fragments.values().map(|pattern| nfa.add(pattern, RETURN)).collect();
        for (index, rule) in lexicon.rules.iter().enumerate() {
            if lexicon.is_active(rule) {
                let node = nfa.add(&rule.pattern, RETURN);
                let entry = Entry { rule: index as u32, node, at_line_start: rule.at_line_start };
                nfa.modes[rule.mode].push(entry);
            }
        }
        nfa
    }

    /// Adds the nodes that match `pattern` and go on to `next`, and gives the first.
    fn add(&mut self, pattern: &Pattern, next: NodeId) -> NodeId {
        match pattern {
            Pattern::Literal(text) => {
                text.chars().rev().fold(next, |next, c| self.nodes.push(Node::Char(c, next)))
            }
            Pattern::Class(set) => self.nodes.push(Node::Class(Box::new(set.clone()), next)),
            Pattern::Sequence(parts) => {
                parts.iter().rev().fold(next, |next, part| self.add(part, next))
            }
            Pattern::Choice(options) => {
                let entries = options.iter().map(|option| self.add(option, next)).collect();
                self.nodes.push(Node::Fork(entries, Greed::Greedy))
            }
            Pattern::Call(fragment) => self.nodes.push(Node::Call(*fragment, next)),
            Pattern::End => self.nodes.push(Node::End(next)),
            Pattern::Repeat { body, min, max, greed } => {
                let fork = |more: NodeId| match greed {
                    Greed::Greedy => Node::Fork(vec![more, next], *greed),
                    Greed::Lazy => Node::Fork(vec![next, more], *greed),
                };
                let (tail, copies) = match *max {
                    Some(max) => {
                        let optional = |after, _| {
                            let more = self.add(body, after);
                            self.nodes.push(fork(more))
                        };
                        ((*min..max).fold(next, optional), *min)
                    }
                    None => {
                        let again = self.nodes.push(Node::Return);
                        let more = self.add(body, again);
                        self.nodes[again] = fork(more);
                        (if *min == 0 { again } else { more }, min.saturating_sub(1))
                    }
                };
                (0..copies).fold(tail, |next, _| self.add(body, next))
            }
        }
    }
}
