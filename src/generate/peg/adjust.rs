//! Changes a derivation of the shadow as little as it takes for the matcher to accept its text.

use std::sync::Arc;

use super::copies::Copied;
use super::edit::{parents, replace_subtrees};
use super::gaps::Gaps;
use crate::base::choices::Choices;
use crate::base::diagnostic::Diagnostic;
use crate::generate::derive::{Generator, Sentence};
use crate::generate::plan::Plan;
use crate::grammar::peg::Operator;
use crate::grammar::{Cfg, Derivation, Node, Nonterminal};
use crate::parser::peg::{Departure, Matcher};

/// How often parts of one sentence are drawn anew.
const MOST_ROUNDS: usize = 16;
/// Larger sentences get fewer rounds, so that about so many nodes are looked at, and so many parts
/// drawn anew.
const MOST_NODES: usize = 8000;
const MOST_REDRAWN: usize = 48;
/// A sentence may grow to twice its length, and by so many tokens more.
const MOST_GROWTH: usize = 40;
/// A gap can make another necessary, so gaps are looked for this often.
const GAP_ROUNDS: usize = 3;

/// A sentence in the written rules, with the white space that it needs.
#[derive(Clone)]
pub struct Separated {
    pub sentence: Sentence,
    /// Those that no white space ends.
    pub departures: Vec<Departure>,
    pub is_accepted: bool,
}

/// It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Adjuster {
    cfg: Arc<Cfg>,
    matcher: Matcher,
    gaps: Gaps,
    /// It draws implicit white space too, as the generator of whole sentences does not.
    generator: Generator,
    /// Its plan draws none.
    tight: Generator,
    reads_stack: bool,
}

impl Adjuster {
    pub fn new(matcher: Matcher, plan: Plan) -> Self {
        let cfg = matcher.cfg().clone();
        let skip = cfg.peg().and_then(|peg| peg.skip);
        Self {
            tight: Generator::new(Arc::new(plan.with_shortest(|own| Some(own) == skip))),
            generator: Generator::new(Arc::new(plan)),
            reads_stack: cfg.peg().is_some_and(|peg| peg.reads_stack()),
            gaps: Gaps::new(matcher.clone()),
            matcher,
            cfg,
        }
    }

    /// The plan for whole sentences. Implicit white space would take most of their tokens, so it is
    /// left empty, and put in afterwards.
    pub fn plan(&self) -> &Arc<Plan> {
        &self.tight.plan
    }

    /// A sentence like this one whose tokens the matcher accepts, both in the rules of the plan. If
    /// it `is_spread`, it gets more white space than it needs. One without a derivation stays as it is.
    pub fn adjust(
        &mut self,
        sentence: &Sentence,
        is_spread: bool,
        choices: &mut impl Choices,
    ) -> Option<Sentence> {
        if sentence.derivation.is_empty() {
            return Some(sentence.clone());
        }
        let mut derivation = sentence.derivation.as_written(&self.plan().cfg);
        if is_spread {
            derivation = self.spread(derivation, choices);
        }
        let is_done = |separated: &Separated| separated.is_accepted;
        let adjusted =
            self.redraw_until(derivation, is_done, |_| true, choices).ok().filter(is_done)?;
        let derivation = adjusted.sentence.derivation.in_language(&self.cfg, &self.plan().cfg)?;
        Some(Sentence { derivation, ..adjusted.sentence })
    }

    /// Tries to make the lookaheads, the anchors and the stack allow a derivation in the written
    /// rules, and leaves it to order and greed whether it is accepted.
    pub fn satisfy_conditions(
        &mut self,
        derivation: Derivation,
        choices: &mut impl Choices,
    ) -> Result<Separated, Diagnostic> {
        let is_condition = |departure: &Departure| departure.rival.is_none();
        let is_done = |separated: &Separated| {
            separated.is_accepted || !separated.departures.iter().any(is_condition)
        };
        self.redraw_until(derivation, is_done, is_condition, choices)
    }

    fn redraw_until(
        &mut self,
        derivation: Derivation,
        is_done: impl Fn(&Separated) -> bool,
        is_redrawn: impl Fn(&Departure) -> bool,
        choices: &mut impl Choices,
    ) -> Result<Separated, Diagnostic> {
        let mut separated = self.separate(derivation)?;
        let most_tokens = 2 * separated.sentence.tokens.len() + MOST_GROWTH;
        let mut rounds = MOST_ROUNDS.min(MOST_NODES / separated.sentence.derivation.len());
        for round in 0.. {
            if round >= rounds
                || is_done(&separated)
                || separated.sentence.tokens.len() > most_tokens
            {
                break;
            }
            // Each departure gets several chances, and many of them are seldom all mended.
            rounds = rounds.min(round + MOST_REDRAWN / separated.departures.len().max(1));
            let nodes = separated.sentence.derivation.nodes(&self.cfg);
            let (parents, mut edits) = (parents(&nodes), Vec::new());
            for departure in separated.departures.iter().filter(|it| is_redrawn(it)) {
                let node = self.part_to_redraw(&nodes, &parents, departure, round, choices);
                let (head, length) = (self.cfg[nodes[node].rule].head, nodes[node].tokens.len());
                edits.extend(self.draw(head, length, choices).map(|subtree| (node, subtree)));
            }
            separated =
                self.separate(replace_subtrees(&separated.sentence.derivation, &nodes, edits))?;
        }
        Ok(separated)
    }

    /// Puts in the white space that keeps the matcher to a derivation in the written rules, and changes nothing else but
    /// what is recalled from the stack. An `Err` if the matcher has no verdict.
    pub fn separate(&mut self, mut derivation: Derivation) -> Result<Separated, Diagnostic> {
        let mut round = 0;
        loop {
            if self.reads_stack {
                derivation = Copied::new(&self.cfg, &derivation).derivation;
            }
            let sentence = Sentence::of(&self.cfg, derivation);
            let departures = self.matcher.departures(&sentence.derivation, &sentence.tokens)?;
            if departures.is_empty() {
                return Ok(Separated { sentence, departures, is_accepted: true });
            }
            let (nodes, tokens) = (sentence.derivation.nodes(&self.cfg), sentence.tokens.clone());
            let edits = self.gaps.that_separate(&mut self.matcher, &nodes, tokens, &departures);
            if edits.is_empty() || round == GAP_ROUNDS {
                let is_accepted = self.matcher.recognize(None, &sentence.tokens)?.accepts();
                return Ok(Separated { sentence, departures, is_accepted });
            }
            derivation = replace_subtrees(&sentence.derivation, &nodes, edits);
            round += 1;
        }
    }

    /// Puts white space and comments into none, some or all of the places that skip them.
    fn spread(&mut self, derivation: Derivation, choices: &mut impl Choices) -> Derivation {
        let skip = self.cfg.peg().and_then(|peg| peg.skip);
        let (Some(skip), Some(one_in)) = (skip, *choices.pick(&[None, Some(12), Some(4), Some(2)]))
        else {
            return derivation;
        };
        let nodes = derivation.nodes(&self.cfg);
        let mut edits = Vec::new();
        let mut filled = None;
        for (index, node) in nodes.iter().enumerate() {
            let is_first_here = self.cfg[node.rule].head == skip
                && filled.replace(node.tokens.start) != Some(node.tokens.start);
            if is_first_here && node.tokens.is_empty() && choices.one_in(one_in) {
                let mut gap = Sentence::default();
                let spare = 1 + choices.scale(2) * choices.scale(4);
                self.generator.sized(skip, spare, choices, &mut gap);
                edits.push((index, gap.derivation.as_written(&self.generator.plan.cfg)));
            }
        }
        replace_subtrees(&derivation, &nodes, edits)
    }

    /// A spelling of a sentence's tokens, changed so that what it recalls is what it has pushed.
    pub fn respell(&self, sentence: &Sentence, text: String) -> String {
        if !self.reads_stack
            || text.chars().count() != sentence.tokens.len()
            || sentence.derivation.is_empty()
        {
            return text;
        }
        Copied::new(&self.cfg, &sentence.derivation.as_written(&self.plan().cfg)).respell(&text)
    }

    /// A node above a departure, or above the text that causes it. Later rounds go higher.
    fn part_to_redraw(
        &self,
        nodes: &[Node],
        parents: &[usize],
        departure: &Departure,
        round: usize,
        choices: &mut impl Choices,
    ) -> usize {
        let (mut node, start) = (departure.node, nodes[departure.node].tokens.start);
        if choices.one_in(2) {
            let reach = departure.rival.map_or(1, |rival| rival.end - start).max(1);
            let position = start + choices.below(reach);
            let before = nodes.partition_point(|node| node.tokens.start <= position);
            let mut near = (0..before).rev();
            node = near.find(|&index| nodes[index].tokens.contains(&position)).unwrap_or(node);
        }
        let has_choice = |node: usize| {
            let head = self.cfg[nodes[node].rule].head;
            let is_choice = matches!(self.cfg.operator(head), Operator::Choice | Operator::Greedy);
            is_choice && self.tight.plan.choices[head].len() > 1
        };
        let mut levels = choices.below(1 + round / 2);
        while node > 0 && (levels > 0 || !has_choice(node)) {
            levels -= usize::from(has_choice(node));
            node = parents[node];
        }
        node
    }

    /// A subtree of about this many tokens. `None` for what only a lookahead derives.
    fn draw(
        &mut self,
        head: Nonterminal,
        length: usize,
        choices: &mut impl Choices,
    ) -> Option<Derivation> {
        let plan = self.tight.plan.clone();
        // Every alternative gets its chance, however much longer than the shortest it is.
        let options = Some(&plan.choices[head]).filter(|options| !options.is_empty())?;
        let rule = plan.pick(options, |option| option.rule, choices).rule;
        let (mut subtree, mut part) = (Derivation(vec![rule]), Sentence::default());
        let mut spare = length.saturating_sub(plan.smallest.of_rule(rule).tokens as usize) + 1;
        for child in plan.cfg[rule].nonterminals() {
            self.tight.sized(child, choices.below(spare + 1), choices, &mut part);
            spare = spare.saturating_sub(part.tokens.len() - plan.least(child));
            subtree.extend_from_slice(&part.derivation);
        }
        Some(subtree.as_written(&plan.cfg))
    }
}
