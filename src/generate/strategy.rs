//! The strategies of `generate`, as one stream of sentences.

use std::sync::Arc;

use super::cover::Cover;
use super::derive::{Generator, Sentence};
use super::exact::{Exact, Weighting};
use super::plan::Plan;
use super::shortest;
use crate::base::choices::Choices;
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::{count, some_of};
use crate::grammar::{Derivation, Terminal};

/// How sentences are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Strategy {
    /// Every shape and size, from tiny to deeply nested
    #[default]
    Mixed,
    /// Each alternative with equal chance
    Plain,
    /// Each derivation of a length with equal chance
    Uniform,
    /// A set that uses every rule in every place
    Cover,
    /// The sentences in order of length
    Shortest,
}

/// The wanted number of tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Any,
    AtMost(usize),
    Exactly(usize),
}

enum Source {
    Mixed(Generator),
    Plain(Generator),
    Exact(Exact, Vec<usize>, Weighting),
    Cover(Box<Cover>),
    Listed(std::vec::IntoIter<Vec<Terminal>>),
}

pub struct Stream {
    source: Source,
    /// The most tokens in a sentence.
    pub most: usize,
}

impl Stream {
    /// `wanted` is how many sentences will be asked for. Refuses a length that no sentence has.
    pub fn new(
        plan: &Arc<Plan>,
        strategy: Strategy,
        length: Length,
        wanted: usize,
    ) -> Result<Self, Diagnostic> {
        let least = plan.shortest_length();
        let most = match (length, strategy) {
            (Length::AtMost(most) | Length::Exactly(most), _) => most,
            (Length::Any, Strategy::Mixed) => 2 * least + 200,
            (Length::Any, Strategy::Plain) => 2 * least + 1000,
            (Length::Any, Strategy::Uniform) => least + 30,
            (Length::Any, Strategy::Cover | Strategy::Shortest) => usize::MAX,
        };
        if most < least {
            return Err(Diagnostic::error(format!(
                "no sentence is that short: the shortest has {}",
                count(least, "token")
            )));
        }
        let most = most.min(plan.limits.sentence.max(least));
        let exact = |weighting| {
            let exact = Exact::new(
                plan.clone(),
                if let Length::Exactly(length) = length { length } else { most },
            )?;
            let mut lengths = exact.lengths();
            if let Length::Exactly(length) = length {
                if !lengths.contains(&length) {
                    let nearest = some_of(
                        lengths[lengths.len().saturating_sub(3)..].iter().map(usize::to_string),
                        ", ",
                        3,
                    );
                    let message = format!("no sentence has exactly {}", count(length, "token"));
                    return Err(Diagnostic::error(message)
                        .help(format!("the nearest shorter lengths are {nearest}")));
                }
                lengths = vec![length];
            }
            Ok(Source::Exact(exact, lengths, weighting))
        };
        let source = match (strategy, length) {
            (Strategy::Uniform, _) => exact(Weighting::Derivations)?,
            (Strategy::Mixed | Strategy::Plain, Length::Exactly(_)) => {
                exact(Weighting::Alternatives)?
            }
            (Strategy::Mixed, _) => Source::Mixed(Generator::new(plan.clone())),
            (Strategy::Plain, _) => Source::Plain(Generator::new(plan.clone())),
            (Strategy::Cover, Length::Exactly(_)) => {
                return Err(Diagnostic::error("a covering set has sentences of several lengths")
                    .help("use --max-length"));
            }
            (Strategy::Cover, _) => Source::Cover(Box::new(Cover::new(plan.clone(), most))),
            (Strategy::Shortest, Length::Exactly(_)) => {
                exact(Weighting::Alternatives).and_then(|_| listed(plan, wanted, most..=most))?
            }
            (Strategy::Shortest, _) => listed(plan, wanted, 0..=most)?,
        };
        Ok(Self { source, most })
    }

    /// Whether it goes through a fixed set, and ends.
    pub fn is_finite(&self) -> bool {
        matches!(self.source, Source::Cover(_) | Source::Listed(_))
    }

    /// Replaces `out` by the next sentence, or gives false. Listed sentences have no derivation.
    pub fn next(&mut self, choices: &mut impl Choices, out: &mut Sentence) -> bool {
        let drawn = match &mut self.source {
            Source::Mixed(generator) => {
                generator.mixed(self.most, choices, out);
                return true;
            }
            Source::Plain(generator) => {
                generator.plain(self.most, choices, out);
                return true;
            }
            Source::Exact(exact, lengths, weighting) => {
                (0..8).find_map(|_| exact.draw(*choices.pick(lengths), *weighting, choices))
            }
            Source::Cover(cover) => cover.next(),
            Source::Listed(listed) => {
                listed.next().map(|tokens| Sentence { tokens, derivation: Derivation::default() })
            }
        };
        drawn.map(|sentence| *out = sentence).is_some()
    }
}

fn listed(
    plan: &Plan,
    wanted: usize,
    lengths: std::ops::RangeInclusive<usize>,
) -> Result<Source, Diagnostic> {
    Ok(Source::Listed(shortest(plan, wanted, lengths)?.into_iter()))
}
