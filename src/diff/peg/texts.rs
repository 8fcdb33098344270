//! The texts of one side that are put to both: aimed at each rule, and then random.

use rustc_hash::FxHashSet;

use super::judges::Judges;
use super::short::letters;
use crate::base::choices::Rng;
use crate::diff::side::Side;
use crate::generate::peg::Overlaps;
use crate::generate::{Cover, Texts};
use crate::grammar::peg::Operator;
use crate::grammar::{Cfg, Derivation, Event, RuleId, Symbol};
use crate::lexer::Style;

const MOST_COVERING: usize = 20_000;
/// Random texts for each rule, and at most in all.
const RANDOM_A_RULE: usize = 5;
const MOST_RANDOM: usize = 5000;
/// The tokens that a random sentence may have beyond the shortest.
const MOST_SPARE: usize = 60;
/// Up to here, an item is repeated every number of times that a count in either grammar may tell apart.
const MOST_REPEATS: usize = 300;

pub fn compare_many(judges: &mut Judges, side: Side, texts: &mut Texts, seed: u64) {
    let cfg = judges.cfg(side).clone();
    let plan = texts.plan().clone();
    let rng = &mut Rng::new(seed);
    let mut overlaps = cfg.peg().map(|_| Overlaps::new(&cfg));
    let mut editor = Editor::new(judges, side);
    texts.style = Style::PLAIN;
    for sentence in Cover::new(plan.clone(), usize::MAX).take(MOST_COVERING) {
        if let Some(text) = texts.write(&sentence, rng) {
            judges.sample(&text, None);
            editor.compare_edits(judges, &text);
        }
        let Some(overlaps) = &mut overlaps else { continue };
        let derivation = sentence.derivation.as_written(&plan.cfg);
        for aimed in overlaps.in_places_of(&derivation).into_iter().chain([derivation]) {
            compare_as_derived(judges, side, texts, aimed, rng);
        }
    }
    texts.style = Style::VARIED;
    texts.most = plan.shortest_length() + MOST_SPARE;
    let mut most_invalid = plan.rules.len();
    for number in 0..MOST_RANDOM.min(RANDOM_A_RULE * plan.rules.len()) {
        let Some(valid) = texts.valid(rng) else { break };
        judges.sample(&valid.text, None);
        if number < most_invalid {
            match texts.invalid(rng) {
                Some(invalid) => judges.sample(&invalid.text, None),
                None => most_invalid = 0,
            }
        }
    }
}

/// A sentence of the shadow, whether its own side accepts it or not, with and without what its
/// lookaheads ask for.
fn compare_as_derived(
    judges: &mut Judges,
    side: Side,
    texts: &mut Texts,
    derivation: Derivation,
    rng: &mut Rng,
) {
    let Some(adjuster) = &mut texts.adjuster else { return };
    let Ok(mut separated) = adjuster.separate(derivation.clone()).map(|it| vec![it]) else {
        return;
    };
    if !separated[0].is_accepted {
        separated.extend(adjuster.satisfy_conditions(derivation.clone(), rng));
    }
    let derivations = separated.into_iter().map(|separated| separated.sentence.derivation);
    let mut derivations: Vec<_> = [derivation].into_iter().chain(derivations).collect();
    derivations.dedup();
    for derivation in derivations {
        if let Some(text) = texts.speller.plain(&derivation.tokens(judges.cfg(side))) {
            judges.sample(text, Some((side, &derivation)));
        }
    }
}

/// Edits a valid text once in each place that it is the first to reach.
struct Editor {
    side: Side,
    letters: Vec<char>,
    most_repeats: usize,
    /// A rule and its parent's, and a position in it.
    seen: FxHashSet<(Option<RuleId>, RuleId, usize)>,
    repeated: FxHashSet<RuleId>,
}

/// How often one nonterminal stands in one rule at most, as it does for a count.
fn greatest_count(cfg: &Cfg) -> usize {
    let skip = cfg.peg().and_then(|peg| peg.skip).map(Symbol::N);
    let count = |body: &[Symbol]| {
        let items: Vec<_> = body.iter().filter(|&&symbol| Some(symbol) != skip).collect();
        let mut runs: Vec<_> =
            items.chunk_by(|left, right| left == right).map(<[_]>::len).collect();
        runs.sort_unstable();
        runs.iter().rev().take(2).sum()
    };
    cfg.rules().map(|(_, rule)| count(&rule.body)).max().unwrap_or(0)
}

impl Editor {
    fn new(judges: &Judges, side: Side) -> Self {
        let count =
            greatest_count(judges.cfg(Side::Old)).max(greatest_count(judges.cfg(Side::New)));
        let (seen, repeated) = Default::default();
        Self {
            side,
            letters: letters(judges),
            most_repeats: count.min(MOST_REPEATS) + 1,
            seen,
            repeated,
        }
    }

    fn compare_edits(&mut self, judges: &mut Judges, text: &str) {
        let cfg = judges.cfg(self.side).clone();
        let Some(tree) = judges.tree(self.side, text) else { return };
        let lexer = &mut judges.oracles[self.side].lexer;
        let (ranges, mut edited) = (lexer.lex(text).ranges, Vec::new());
        let with = |range: &std::ops::Range<usize>, new: &str| {
            [&text[..range.start], new, &text[range.end..]].concat()
        };
        let (mut open, mut leaves) = (Vec::<(RuleId, usize)>::new(), ranges.iter());
        let mut at = 0;
        tree.walk(&cfg, |event| {
            let parent = open.iter().rev().nth(1).map(|&(rule, _)| rule);
            let is_new =
                open.last().is_some_and(|&(rule, dot)| self.seen.insert((parent, rule, dot)));
            if is_new {
                edited.extend([" ", "\n"].map(|blank| with(&(at..at), blank)));
            }
            if let Some((_, dot)) = open.last_mut() {
                *dot += 1;
            }
            match event {
                Event::Enter(rule) => open.push((rule, 0)),
                Event::Leave(_) => _ = open.pop(),
                Event::Leaf(token) => {
                    let Some(range) = leaves.next() else { return };
                    at = range.end;
                    for letter in self.letters.iter().filter(|_| is_new).map(char::to_string) {
                        if lexer.lex(&letter).tokens == [token] {
                            edited.push(with(range, &letter));
                        }
                    }
                }
            }
        });
        for node in tree.nodes(&cfg).into_iter().filter(|node| !node.tokens.is_empty()) {
            if cfg.operator(cfg[node.rule].head) == Operator::Greedy
                && self.repeated.insert(node.rule)
            {
                let range = ranges[node.tokens.start].start..ranges[node.tokens.end - 1].end;
                let item = &text[range.clone()];
                edited
                    .extend((2..=self.most_repeats).map(|times| with(&range, &item.repeat(times))));
            }
        }
        for text in edited {
            judges.sample(&text, None);
        }
    }
}
