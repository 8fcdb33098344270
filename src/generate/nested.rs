//! Short sentences in which one construct stands inside another, and that inside a third.
//!
//! Most of a random sentence goes into lists, and in a grammar of characters into names, strings
//! and blanks. Here the tokens are spent on one random way down the tree.

use std::sync::Arc;

use super::derive::{Generator, Sentence};
use super::plan::{Choice, Plan};
use crate::base::choices::Choices;
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::grammar::{Cfg, Derivation, Nonterminal, Place};

/// The most tokens that are spent on the way down, and on each part beside it.
const MOST_ON_THE_WAY: usize = 24;
const MOST_IN_A_PART: usize = 3;
const GROWN_ONE_IN: usize = 4;
/// Unit rules cost no tokens, so the way needs a bound of its own.
const MOST_STEPS: usize = 200;

pub struct Nested {
    /// In its plan, whatever does not nest stays at its shortest.
    generator: Generator,
    nests: IdVec<Nonterminal, bool>,
}

impl Nested {
    /// `None` if nothing in the language nests.
    pub fn new(plan: &Plan) -> Option<Self> {
        let nests = nesting(&plan.cfg);
        if !nests[plan.cfg.start()] {
            return None;
        }
        let plan = plan.with_shortest(|nonterminal| !nests[nonterminal]);
        Some(Self { generator: Generator::new(Arc::new(plan)), nests })
    }

    /// A sentence of at most `most` tokens, which is at least the shortest length.
    pub fn draw(&mut self, most: usize, choices: &mut impl Choices) -> Sentence {
        let room = most.saturating_sub(self.generator.plan.shortest_length());
        let (way, end) = self.way_down(choices.below(room.min(MOST_ON_THE_WAY) + 1), choices);
        let (last, mut sentence) = (self.generator.plan.smallest.rule(end), Sentence::default());
        self.generator.along(&way, last, 0, choices, &mut sentence);
        self.grow_some_parts(sentence, most, choices)
    }

    /// Places from the start symbol down that add at most `spare` tokens, and where they lead.
    fn way_down(&self, mut spare: usize, choices: &mut impl Choices) -> (Vec<Place>, Nonterminal) {
        let plan = &*self.generator.plan;
        let (mut head, mut way) = (plan.cfg.start(), Vec::new());
        while spare > 0 && way.len() < MOST_STEPS {
            let mut onward = plan.fitting(head, spare).to_vec();
            onward.retain(|choice| self.nesting_children(*choice).next().is_some());
            if onward.is_empty() {
                break;
            }
            let choice = plan.pick(&onward, |choice| choice.rule, choices);
            let children: Vec<_> = self.nesting_children(choice).collect();
            // The rule's own head and its later parts are often just the rest of a list.
            let first = children.iter().find(|&&(_, child)| child != head);
            let &(position, child) =
                first.filter(|_| choices.one_in(2)).unwrap_or_else(|| choices.pick(&children));
            way.push(Place { rule: choice.rule, position });
            spare -= choice.least;
            head = child;
        }
        (way, head)
    }

    /// Lets some of the parts that are at their shortest take a few tokens more.
    fn grow_some_parts(
        &mut self,
        sentence: Sentence,
        most: usize,
        choices: &mut impl Choices,
    ) -> Sentence {
        let plan = self.generator.plan.clone();
        let nodes = sentence.derivation.nodes(&plan.cfg);
        let mut room = most.saturating_sub(sentence.tokens.len());
        let mut grown = Derivation::default();
        let mut part = Sentence::default();
        let mut at = 0;
        while let Some(node) = nodes.get(at) {
            let head = plan.cfg[node.rule].head;
            if node.tokens.len() > plan.least(head) {
                grown.push(node.rule);
                at += 1;
                continue;
            }
            if self.nests[head] && choices.one_in(GROWN_ONE_IN) {
                self.generator.sized(head, room.min(MOST_IN_A_PART), choices, &mut part);
                grown.extend_from_slice(&part.derivation);
                room -= part.tokens.len() - node.tokens.len();
            } else {
                grown.extend_from_slice(&sentence.derivation[at..node.end]);
            }
            at = node.end;
        }
        Sentence::of(&plan.cfg, grown)
    }

    /// The nonterminals of a rule that nest, with their positions.
    fn nesting_children(&self, choice: Choice) -> impl Iterator<Item = (usize, Nonterminal)> {
        let body = self.generator.plan.cfg[choice.rule].body.iter().enumerate();
        let children =
            body.filter_map(|(position, symbol)| Some((position, symbol.nonterminal()?)));
        children.filter(|&(_, child)| self.nests[child])
    }
}

/// The nonterminals that lead to a recursion with something on both sides of it.
fn nesting(cfg: &Cfg) -> IdVec<Nonterminal, bool> {
    let edges: Vec<_> = cfg
        .rules()
        .flat_map(|(_, rule)| rule.nonterminals().map(|used| (rule.head.0, used.0)))
        .collect();
    let mut nests = IdVec::filled(false, cfg.nonterminal_count());
    let mut group_of = IdVec::filled(None, cfg.nonterminal_count());
    // A group is visited after those that it uses.
    Graph::new(cfg.nonterminal_count(), &edges).components(|members| {
        let group = Some(members[0]);
        let members = || members.iter().map(|&member| Nonterminal::new(member as usize));
        for member in members() {
            group_of[member] = group;
        }
        let mut grows_left = false;
        let mut grows_right = false;
        let mut uses_nesting = false;
        for &rule in members().flat_map(|member| cfg.alternatives(member)) {
            let body = &cfg[rule].body;
            for (position, symbol) in body.iter().enumerate() {
                let Some(used) = symbol.nonterminal() else { continue };
                uses_nesting |= nests[used];
                grows_left |= group_of[used] == group && position > 0;
                grows_right |= group_of[used] == group && position + 1 < body.len();
            }
        }
        for member in members() {
            nests[member] = uses_nesting || (grows_left && grows_right);
        }
    });
    nests
}
