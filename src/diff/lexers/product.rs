//! The product of two lexers' automata: what each makes of a text that starts a lexeme in both.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::nesting::{Advice, Alive, Nesting};
use super::shapes::Shape;
use crate::base::graph::Graph;
use crate::diff::letters::Letters;
use crate::diff::side::{Both, Budget, Side};
use crate::grammar::lexicon::{Lexicon, Mode};
use crate::lexer::{Dfa, State};

/// The steps of all the products together, and the memory of one automaton.
const STEPS: usize = 8_000_000;
const MOST_WORDS: usize = 12 << 20;

/// A text on which a rule of one lexer or of both has matched.
pub struct Match {
    /// Empty also where no text is known.
    pub text: String,
    pub states: Both<State>,
    pub rules: Both<Option<usize>>,
    /// It matches so only where the text ends.
    pub at_end: bool,
}

#[derive(Default)]
pub struct Matches {
    /// The shortest text for each two rules that win on one text.
    pub joint: Vec<Match>,
    /// The texts that are the other lexer's longest match, while this one's can be longer. The
    /// empty text stands for no match.
    pub longer: Both<Vec<Match>>,
}

struct Node {
    states: Both<State>,
    alive: Option<Alive>,
    /// The node before, and the letter that leads here.
    way: Option<(usize, char)>,
}

pub struct Product<'a> {
    pub lexicons: Both<&'a Lexicon>,
    pub shapes: &'a Both<Vec<Shape>>,
    pub dfas: Both<Dfa>,
    pub letters: Rc<[char]>,
    /// False once some states had to be left out.
    pub is_complete: bool,
    known: FxHashMap<Both<Mode>, Rc<Matches>>,
    budget: Budget,
}

impl<'a> Product<'a> {
    pub fn new(lexicons: Both<&'a Lexicon>, shapes: &'a Both<Vec<Shape>>) -> Self {
        Self {
            lexicons,
            shapes,
            dfas: Both::each(|side| Dfa::new(lexicons[side])),
            letters: Letters::new(lexicons).examples.values().skip(1).copied().collect(),
            is_complete: true,
            known: FxHashMap::default(),
            budget: Budget(STEPS),
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.dfas.any(|dfa| dfa.words() > MOST_WORDS)
    }

    pub fn matches(&mut self, modes: Both<Mode>) -> Rc<Matches> {
        if let Some(known) = self.known.get(&modes) {
            return known.clone();
        }
        let mut nesting = Nesting::new(self.lexicons, self.shapes, modes);
        let mut matches = Matches::default();
        let (nodes, backwards, is_cut) = self.explore(modes, &mut nesting);
        matches.joint = self.joint(&nodes);
        for side in Side::BOTH {
            matches.longer[side] = self.longer(side, &nodes, &backwards);
        }
        // Any unchanged rule may yet win in the states that were left out.
        for rules in nesting.iter().filter(|_| is_cut).flat_map(|nesting| &nesting.unchanged) {
            let rules = Both::each(|side| Some(rules[side]));
            if matches.joint.iter().all(|known| known.rules != rules) {
                let states = Both::each(|_| State::DEAD);
                matches.joint.push(Match { text: String::new(), states, rules, at_end: false });
            }
        }
        self.known.entry(modes).or_insert(Rc::new(matches)).clone()
    }

    /// The nodes by the length of their texts, their edges reversed, and whether some were left
    /// out because both lexers go on alike there.
    fn explore(
        &mut self,
        modes: Both<Mode>,
        nesting: &mut Option<Nesting>,
    ) -> (Vec<Node>, Graph, bool) {
        let states = Both::each(|side| self.dfas[side].start(modes[side]));
        let alive = nesting.as_ref().map(|nesting| nesting.start);
        let mut nodes = vec![Node { states, alive, way: None }];
        let mut numbers = FxHashMap::default();
        let mut edges = Vec::new();
        let mut is_cut = false;
        for from in 0.. {
            let Some(&Node { states, alive, .. }) = nodes.get(from) else { break };
            if self.budget.spend(self.letters.len()).is_none() || self.is_too_large() {
                self.is_complete = false;
                break;
            }
            match nesting.as_mut().zip(alive).map(|(nesting, alive)| nesting.advise(alive)) {
                None | Some(Advice::Follow) => {}
                Some(Advice::Unchanged) => {
                    is_cut = true;
                    continue;
                }
                Some(Advice::TooDeep) => {
                    self.is_complete = false;
                    continue;
                }
            }
            for &letter in self.letters.iter() {
                let next = Both::each(|side| self.dfas[side].step(states[side], letter));
                if next.any(|&state| state == State::OVERFLOW) {
                    self.is_complete = false;
                } else if next.any(|&state| state != State::DEAD) {
                    let to = *numbers.entry(next).or_insert_with(|| {
                        let nesting = nesting.as_mut().zip(alive);
                        let alive = nesting.map(|(nesting, alive)| nesting.step(alive, letter));
                        nodes.push(Node { states: next, alive, way: Some((from, letter)) });
                        nodes.len() as u32 - 1
                    });
                    if edges.last() != Some(&(to, from as u32)) {
                        edges.push((to, from as u32));
                    }
                }
            }
        }
        let backwards = Graph::new(nodes.len(), &edges);
        (nodes, backwards, is_cut)
    }

    fn accepted(&self, node: &Node) -> Both<Option<usize>> {
        Both::each(|side| node.way.and(self.dfas[side].accepted(node.states[side])))
    }

    fn accepted_at_end(&mut self, node: &Node) -> Both<Option<usize>> {
        let within = self.accepted(node);
        Both::each(|side| {
            node.way.and(self.dfas[side].accepted_at_end(node.states[side])).or(within[side])
        })
    }

    fn joint(&mut self, nodes: &[Node]) -> Vec<Match> {
        let (mut joint, mut seen) = (Vec::new(), FxHashSet::default());
        for node in nodes {
            for (rules, at_end) in
                [(self.accepted(node), false), (self.accepted_at_end(node), true)]
            {
                let is_news = !seen.contains(&(rules, false)) && !seen.contains(&(rules, at_end));
                if rules.all(Option::is_some) && is_news {
                    seen.insert((rules, at_end));
                    joint.push(Match {
                        text: text(nodes, node),
                        states: node.states,
                        rules,
                        at_end,
                    });
                }
            }
        }
        joint
    }

    fn longer(&mut self, side: Side, nodes: &[Node], backwards: &Graph) -> Vec<Match> {
        let mut pending = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let is_alone =
                |rules: Both<Option<usize>>| rules[side].is_some() && rules[side.other()].is_none();
            if is_alone(self.accepted(node)) || is_alone(self.accepted_at_end(node)) {
                pending.push(index);
            }
        }
        // Back from each text that only this side matches, to the last that the other does.
        let (mut seen, mut ends) = (vec![false; nodes.len()], Vec::new());
        while let Some(index) = pending.pop() {
            for before in backwards.successors(index).iter().map(|&before| before as usize) {
                if std::mem::replace(&mut seen[before], true) {
                    continue;
                }
                if before == 0 || self.accepted(&nodes[before])[side.other()].is_some() {
                    ends.push(before);
                } else {
                    pending.push(before);
                }
            }
        }
        ends.sort_unstable();
        let as_match = |node: &Node| Match {
            text: text(nodes, node),
            states: node.states,
            rules: self.accepted(node),
            at_end: false,
        };
        ends.into_iter().map(|index| as_match(&nodes[index])).collect()
    }
}

fn text(nodes: &[Node], last: &Node) -> String {
    let ways = std::iter::successors(last.way, |&(before, _)| nodes[before].way);
    let backwards: Vec<char> = ways.map(|(_, letter)| letter).collect();
    backwards.into_iter().rev().collect()
}
