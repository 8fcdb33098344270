//! One pattern outside any lexicon: texts drawn from it, and a search for it.

use super::dfa::Dfa;
use super::sample::Sampler;
use crate::base::choices::Choices;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, Provenance};
use crate::grammar::pattern::{Pattern, char_set};

fn lexicon_of(pattern: Pattern) -> Lexicon {
    let rule = LexRule::new(pattern, Effect::Skip, Provenance::Declared);
    Lexicon { rules: vec![rule], ..Lexicon::default() }
}

/// Draws texts from a pattern.
pub struct PatternSampler(Sampler);

impl PatternSampler {
    pub fn new(pattern: Pattern) -> Self {
        Self(Sampler::new(&lexicon_of(pattern)))
    }

    pub fn draw(&self, choices: &mut impl Choices) -> String {
        let mut text = String::new();
        self.0.draw(0, choices, &mut text);
        text
    }
}

/// Looks for a pattern in a text. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct PatternSearch(Dfa);

impl PatternSearch {
    /// A search for a pattern anywhere in a text. It may call the fragments of `lexicon`.
    pub fn within(pattern: Pattern, lexicon: &Lexicon) -> Self {
        let anything = Pattern::Class(char_set([('\0', char::MAX)])).repeat(0, None);
        Self::from_start(Pattern::Sequence(vec![anything, pattern]), lexicon)
    }

    /// The same for a pattern as the whole of a text.
    pub fn whole(pattern: Pattern, lexicon: &Lexicon) -> Self {
        Self::from_start(Pattern::Sequence(vec![pattern, Pattern::End]), lexicon)
    }

    fn from_start(pattern: Pattern, lexicon: &Lexicon) -> Self {
        Self(Dfa::new(&Lexicon { fragments: lexicon.fragments.clone(), ..lexicon_of(pattern) }))
    }

    pub fn occurs_in(&mut self, text: &str) -> bool {
        let dfa = &mut self.0;
        dfa.trim();
        let mut state = dfa.start(Mode::default());
        for c in text.chars() {
            state = dfa.step(state, c);
            if dfa.accepted(state).is_some() {
                return true;
            }
        }
        dfa.accepted_at_end(state).is_some()
    }
}
