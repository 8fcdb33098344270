//! Near misses: sentences with one thing wrong. Some are still valid, so Earley has the last word.

use super::derive::{Generator, Sentence};
use crate::base::choices::Choices;
use crate::grammar::Terminal;

impl Generator {
    /// Replaces `out` by a sentence with one token edited, or with one subtree damaged.
    pub fn near_miss(
        &mut self,
        sentence: &Sentence,
        choices: &mut impl Choices,
        out: &mut Vec<Terminal>,
    ) {
        out.clone_from(&sentence.tokens);
        let Some(&other) =
            (!self.plan.alphabet.is_empty()).then(|| choices.pick(&self.plan.alphabet))
        else {
            return;
        };
        let (length, edit) = (out.len(), choices.below(16));
        if length == 0 {
            return out.push(other);
        }
        // In a large alphabet, a token from the sentence itself is the likelier slip.
        let other = if choices.one_in(3) { *choices.pick(&sentence.tokens) } else { other };
        let at = choices.below(length);
        match edit {
            0..3 => drop(out.remove(at)),
            3..7 => out.insert(choices.below(length + 1), other),
            7..10 => out[at] = other,
            10 => out.swap(at, (at + 1) % length),
            11 => out.insert(at, out[at]),
            12 => out.truncate(at),
            _ if sentence.derivation.is_empty() => out.insert(at, other),
            _ => self.damage(sentence, choices, out),
        }
    }

    /// Derives as if one rule had lost a symbol, doubled it, or had another in its place.
    fn damage(&mut self, sentence: &Sentence, choices: &mut impl Choices, out: &mut Vec<Terminal>) {
        let nodes = sentence.derivation.nodes(&self.plan.cfg);
        let range = choices.pick(&nodes).tokens.clone();
        let mut other = Sentence::default();
        match choices.below(3) {
            0 => {}
            1 => other.tokens = sentence.tokens[range.clone()].repeat(2),
            _ => {
                let head = self.plan.cfg[*choices.pick(&self.plan.rules)].head;
                self.sized(head, choices.below(4), choices, &mut other);
            }
        }
        out.splice(range, other.tokens);
    }
}
