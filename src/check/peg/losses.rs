//! The sentences that order or greed loses: one for each cause, shrunk.
//!
//! A sentence is no loss if a lookahead, an anchor or the stack rules it out, if white space between
//! two of its parts would mend it, if it only has a comment that runs on, or if a longer match goes
//! before an alternative that takes any character. Those are meant.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::choices::Plainest;
use crate::generate::peg::{Adjuster, Separated, replace_subtrees};
use crate::generate::{Generator, Sentence};
use crate::grammar::peg::Operator;
use crate::grammar::{Cfg, Derivation, Node, RuleId, Sets, Terminal, terminals_in};
use crate::lexer::Lexer;
use crate::parser::peg::Departure;

/// So many causes are shrunk, each in so many tries.
const MOST_CAUSES: usize = 200;
const MOST_TRIES: usize = 400;

pub struct Loss {
    pub tokens: Vec<Terminal>,
    /// The rule that the sentence needs, and the earlier one that the matcher takes in its place.
    pub shadowed: RuleId,
    pub rival: RuleId,
    /// The tokens that the rival matches.
    pub taken: std::ops::Range<usize>,
}

/// Where the shadowed rule and its rival are written. A rule that is written once can stand twice.
type Cause = [(usize, usize, String); 2];

pub struct Losses {
    cfg: Arc<Cfg>,
    sets: Sets,
    /// That of the last character, which a grammar takes only through `ANY`.
    last_token: Option<Terminal>,
    simplest: BTreeMap<Cause, Separated>,
}

/// Fewer departures first, since a lone one is sure to be the cause.
fn complexity(lost: &Separated) -> (usize, usize, usize) {
    (lost.departures.len(), lost.sentence.tokens.len(), lost.sentence.derivation.len())
}

impl Losses {
    pub fn new(cfg: &Arc<Cfg>) -> Self {
        let last_token = Lexer::new(cfg).lex(&char::MAX.to_string()).tokens.pop();
        Self { cfg: cfg.clone(), sets: Sets::new(cfg), last_token, simplest: BTreeMap::new() }
    }

    /// Whether a sentence is lost.
    pub fn note(&mut self, sentence: &Separated) -> bool {
        let causes = self.causes(sentence);
        for cause in &causes {
            if self.simplest.get(cause).is_none_or(|known| complexity(sentence) < complexity(known))
            {
                self.simplest.insert(cause.clone(), sentence.clone());
            }
        }
        !causes.is_empty()
    }

    /// One for each departure of a lost sentence, and none for any other sentence.
    fn causes(&self, sentence: &Separated) -> Vec<Cause> {
        if sentence.is_accepted {
            return Vec::new();
        }
        let nodes = sentence.sentence.derivation.nodes(&self.cfg);
        let place = |rule: RuleId| {
            let span = self.cfg[rule].span.as_ref()?;
            Some((span.range().start, span.range().end, span.source().name().to_owned()))
        };
        let cause = |departure: &Departure| {
            let (rival, node) = (departure.rival?, &nodes[departure.node]);
            let is_fallback = rival.end > node.tokens.end && self.takes_any_character(node);
            if is_fallback || self.is_in_layout(&nodes, departure.node) {
                return None;
            }
            Some([place(departure.rule)?, place(rival.rule)?])
        };
        sentence.departures.iter().map(cause).collect::<Option<_>>().unwrap_or_default()
    }

    fn takes_any_character(&self, node: &Node) -> bool {
        let mut first = self.sets.empty_set();
        self.sets.add_first(&self.cfg[node.rule].body, &mut first);
        node.tokens.len() == 1 && terminals_in(&first).any(|token| Some(token) == self.last_token)
    }

    /// Whether a node is a repeat inside skipped text, or one place of skipping right before another.
    fn is_in_layout(&self, nodes: &[Node], index: usize) -> bool {
        let skip = self.cfg.peg().and_then(|peg| peg.skip);
        let (own, head) = (&nodes[index], self.cfg[nodes[index].rule].head);
        let mut skipped = nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| Some(self.cfg[node.rule].head) == skip && !node.tokens.is_empty());
        if Some(head) == skip {
            return skipped.any(|(_, node)| node.tokens.start == own.tokens.start);
        }
        self.cfg.operator(head) == Operator::Greedy
            && skipped.any(|(at, node)| (at..node.end).contains(&index))
    }

    pub fn shrunk(self, adjuster: &mut Adjuster) -> Vec<Loss> {
        let mut found: Vec<_> = self.simplest.iter().collect();
        found.sort_by_key(|(_, lost)| complexity(lost));
        let shrink = |(cause, lost): (_, &Separated)| self.shrink(cause, lost.clone(), adjuster);
        let mut shrunk: Vec<_> = found.into_iter().take(MOST_CAUSES).map(shrink).collect();
        shrunk.sort_by_key(complexity);
        let mut losses = BTreeMap::new();
        for lost in shrunk {
            let causes = self.causes(&lost);
            if causes.iter().any(|cause| losses.contains_key(cause)) {
                continue;
            }
            let Departure { node, rule, rival: Some(rival), .. } = lost.departures[0] else {
                continue;
            };
            let start = lost.sentence.derivation.nodes(&self.cfg)[node].tokens.start;
            let (tokens, taken) = (lost.sentence.tokens, start..rival.end);
            losses.insert(
                causes[0].clone(),
                Loss { tokens, shadowed: rule, rival: rival.rule, taken },
            );
        }
        losses.into_values().collect()
    }

    fn shrink(&self, cause: &Cause, mut best: Separated, adjuster: &mut Adjuster) -> Separated {
        let mut generator = Generator::new(adjuster.plan().clone());
        let (mut index, mut tries) = (0, 0);
        while index < best.sentence.derivation.len() && tries < MOST_TRIES {
            let candidates = self.simpler(&best.sentence.derivation, index, &mut generator);
            tries += candidates.len();
            let mut separated = candidates.into_iter().filter_map(|it| adjuster.separate(it).ok());
            let is_better = |candidate: &Separated| {
                complexity(candidate) < complexity(&best) && self.causes(candidate).contains(cause)
            };
            match separated.find(is_better) {
                Some(better) => (best, index) = (better, 0),
                None => index += 1,
            }
        }
        best
    }

    /// A derivation with one node at its smallest, in the smallest sentence that has room for it, and
    /// with the node replaced by a descendant like it.
    fn simpler(
        &self,
        derivation: &Derivation,
        index: usize,
        generator: &mut Generator,
    ) -> Vec<Derivation> {
        let (nodes, plan) = (derivation.nodes(&self.cfg), generator.plan.clone());
        let head_of = |node: &Node| self.cfg[node.rule].head;
        let (node, head) = (&nodes[index], head_of(&nodes[index]));
        let subtree = |at: usize| Derivation(derivation[at..nodes[at].end].to_vec());
        let replaced = |new: Derivation| replace_subtrees(derivation, &nodes, vec![(index, new)]);
        if plan.choices[head].is_empty() || node.tokens.len() <= plan.least(head) {
            return Vec::new();
        }
        let (mut smallest, mut context) = (Derivation::default(), Sentence::default());
        plan.smallest.derive(&plan.cfg, head, &mut smallest);
        let mut candidates = vec![replaced(smallest.as_written(&plan.cfg))];
        generator.through(plan.smallest.rule(head), 0, &mut Plainest, &mut context);
        let context = context.derivation.as_written(&plan.cfg);
        let places = context.nodes(&self.cfg);
        if let Some(place) = places.iter().position(|place| head_of(place) == head) {
            candidates.push(replace_subtrees(&context, &places, vec![(place, subtree(index))]));
        }
        let alike = (index + 1..node.end).filter(|&inner| head_of(&nodes[inner]) == head);
        candidates.extend(alike.take(3).map(|inner| replaced(subtree(inner))));
        candidates.retain(|candidate| candidate != derivation);
        candidates
    }
}
