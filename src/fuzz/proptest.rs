//! A proptest strategy whose values shrink on their derivations.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use proptest::prelude::Rng as _;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rustc_hash::FxHashSet;

use crate::base::choices::{Rng, stable_hash};
use crate::generate::Texts;
use crate::parser::oracle::Validity;
use crate::shrink::shrink_bytes;

/// Valid or invalid texts of a grammar, which stay so as they shrink.
#[derive(Clone)]
pub struct TextStrategy {
    texts: Arc<Mutex<Texts>>,
    validity: Validity,
}

impl TextStrategy {
    pub(crate) fn new(texts: Texts, validity: Validity) -> Self {
        Self { texts: Arc::new(Mutex::new(texts)), validity }
    }
}

impl fmt::Debug for TextStrategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TextStrategy").field("validity", &self.validity).finish_non_exhaustive()
    }
}

impl Strategy for TextStrategy {
    type Tree = TextTree;
    type Value = String;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut texts = self.texts.lock().unwrap_or_else(PoisonError::into_inner);
        let rng = &mut Rng::new(runner.rng().next_u64());
        let case =
            if self.validity == Validity::Valid { texts.valid(rng) } else { texts.invalid(rng) };
        let text = case.ok_or("the grammar gives no such text")?.text;
        Ok(TextTree {
            strategy: self.clone(),
            failing: text,
            candidate: None,
            passing: FxHashSet::default(),
        })
    }
}

/// A value of a [`TextStrategy`].
pub struct TextTree {
    strategy: TextStrategy,
    /// The simplest text that is known to fail.
    failing: String,
    /// The text that is being tried in its place.
    candidate: Option<String>,
    passing: FxHashSet<u64>,
}

impl TextTree {
    /// proptest asks for one candidate at a time, where the shrinker wants to do the asking.
    /// So the shrinker starts again, and is stopped at the first question that is new.
    fn propose(&mut self) {
        let mut texts = self.strategy.texts.lock().unwrap_or_else(PoisonError::into_inner);
        let mut oracle = texts.oracle.clone();
        self.candidate = None;
        shrink_bytes(self.failing.as_bytes(), &mut texts, 1, |bytes| {
            let text = std::str::from_utf8(bytes).ok()?;
            let new = self.passing.insert(stable_hash(text.as_bytes()))
                && oracle.judge(text) == self.strategy.validity;
            new.then(|| self.candidate = Some(text.to_owned())).map(|()| false)
        });
    }
}

impl ValueTree for TextTree {
    type Value = String;

    fn current(&self) -> String {
        self.candidate.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(failed) = self.candidate.take() {
            self.failing = failed;
        }
        self.propose();
        self.candidate.is_some()
    }

    fn complicate(&mut self) -> bool {
        self.candidate.is_some() && {
            self.propose();
            true
        }
    }
}
