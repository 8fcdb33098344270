//! The places in a derivation at which white space can stand, be it implicit or written in a rule.

use rustc_hash::FxHashMap;

use crate::grammar::peg::Operator;
use crate::grammar::{Derivation, Node, Nonterminal, Terminal};
use crate::lexer::Lexer;
use crate::parser::peg::{Departure, Matcher};

/// So many positions from a departure on are looked at for a gap, and so many gaps are tried.
const MOST_POSITIONS: usize = 32;
const MOST_CANDIDATES: usize = 6;

#[derive(Clone)]
pub struct Gaps {
    /// The tokens of a space and of a line break.
    blanks: [Terminal; 2],
    /// It is apart from the caller's, whose departures have to stay valid.
    matcher: Matcher,
    trees: FxHashMap<(Nonterminal, Terminal), Option<Derivation>>,
}

impl Gaps {
    pub fn new(matcher: Matcher) -> Self {
        let mut lexer = Lexer::new(matcher.cfg());
        let blanks = [" ", "\n"].map(|blank| lexer.lex(blank).tokens[0]);
        Self { blanks, matcher, trees: FxHashMap::default() }
    }

    /// The tree of a blank, if an empty node can be that.
    fn tree(&mut self, node: &Node, blank: Terminal) -> Option<&Derivation> {
        let head = self.matcher.cfg()[node.rule].head;
        if !node.tokens.is_empty() || self.matcher.cfg().operator(head) != Operator::Greedy {
            return None;
        }
        let parse = || self.matcher.parse(head, None, &[blank]).ok().flatten();
        self.trees.entry((head, blank)).or_insert_with(parse).as_ref()
    }

    /// The edits that end some departures by putting a blank into an empty node.
    pub fn that_separate(
        &mut self,
        matcher: &mut Matcher,
        nodes: &[Node],
        mut tokens: Vec<Terminal>,
        departures: &[Departure],
    ) -> Vec<(usize, Derivation)> {
        let (mut edits, mut untouched) = (Vec::new(), tokens.len());
        // From the right, so that each departure keeps its position.
        for departure in departures.iter().rev() {
            let start = nodes[departure.node].tokens.start;
            if !edits.is_empty() && !matcher.still_departs(departure, &tokens) {
                continue;
            }
            let end = departure.rival.map_or(start + MOST_POSITIONS, |rival| rival.end);
            let positions = start..end.min(start + MOST_POSITIONS).min(untouched + 1);
            for (node, blank) in self.candidates(nodes, departure.node, positions) {
                let at = nodes[node].tokens.start;
                tokens.insert(at, blank);
                if !matcher.still_departs(departure, &tokens) {
                    edits.extend(self.tree(&nodes[node], blank).map(|tree| (node, tree.clone())));
                    untouched = at;
                    break;
                }
                tokens.remove(at);
            }
        }
        edits
    }

    /// The empty nodes after the one at `from` that can take a blank. Of those at one position only
    /// the first counts, since it is greedy.
    fn candidates(
        &mut self,
        nodes: &[Node],
        from: usize,
        positions: std::ops::Range<usize>,
    ) -> Vec<(usize, Terminal)> {
        let first = nodes.partition_point(|node| node.tokens.start < positions.start);
        let last = nodes.partition_point(|node| node.tokens.start < positions.end);
        let (mut candidates, mut seen) = (Vec::new(), Vec::new());
        for (index, node) in nodes.iter().enumerate().take(last).skip(first) {
            if candidates.len() >= MOST_CANDIDATES {
                break;
            }
            for blank in self.blanks {
                let place = (node.tokens.start, blank);
                if index != from && self.tree(node, blank).is_some() && !seen.contains(&place) {
                    seen.push(place);
                    if index > from {
                        candidates.push((index, blank));
                    }
                }
            }
        }
        candidates
    }
}
