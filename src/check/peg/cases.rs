//! The inputs for a parsing expression grammar. The kinds take turns, so that a small budget has
//! some of each.

use std::sync::Arc;

use crate::base::choices::Choices;
use crate::check::cases::Stage;
use crate::generate::peg::Overlaps;
use crate::generate::{Cover, Generator, Plan, Sentence};
use crate::grammar::{Cfg, Derivation, Terminal};

/// The tokens that a random sentence may have beyond the shortest.
const MOST_SPARE: usize = 80;

pub enum Case {
    /// A sentence of the shadow, in the written rules.
    Derived(Derivation),
    Tokens(Vec<Terminal>),
}

pub struct Cases {
    generator: Generator,
    cover: Cover,
    overlaps: Overlaps,
    /// Those that the covering sentences so far have led to.
    aimed: Vec<Derivation>,
}

impl Cases {
    pub fn new(cfg: &Arc<Cfg>, plan: Arc<Plan>) -> Self {
        let cover = Cover::new(plan.clone(), usize::MAX);
        Self {
            generator: Generator::new(plan),
            cover,
            overlaps: Overlaps::new(cfg),
            aimed: Vec::new(),
        }
    }

    /// Every number has to be asked for, in order.
    pub fn next(&mut self, number: u64, choices: &mut impl Choices) -> (Stage, Case) {
        let (plan, turn) = (self.generator.plan.clone(), number % 8);
        if turn < 2
            && let Some(sentence) = self.cover.next()
        {
            let derivation = sentence.derivation.as_written(&plan.cfg);
            self.aimed.extend(self.overlaps.in_places_of(&derivation));
            return (Stage::Cover, Case::Derived(derivation));
        }
        if turn < 6
            && let Some(derivation) = self.aimed.pop()
        {
            return (Stage::Aimed, Case::Derived(derivation));
        }
        let (mut sentence, mut tokens) = (Sentence::default(), Vec::new());
        self.generator.mixed(plan.shortest_length() + MOST_SPARE, choices, &mut sentence);
        if choices.one_in(4) {
            self.generator.near_miss(&sentence, choices, &mut tokens);
            return (Stage::NearMiss, Case::Tokens(tokens));
        }
        (Stage::Random, Case::Derived(sentence.derivation.as_written(&plan.cfg)))
    }
}
