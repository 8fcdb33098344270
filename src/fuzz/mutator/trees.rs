//! The edits that make a sentence of a sentence.

use super::corpus::Entry;
use super::editor::Editor;
use super::pool::{Subtree, any};
use crate::base::choices::Choices;
use crate::generate::recursion;
use crate::grammar::{Node, Nonterminal, Terminal};

/// Of a new entry, so many subtrees go to the pool, if they have no more than so many tokens.
const POOLED: usize = 6;
const MOST_POOLED_TOKENS: usize = 12;

impl Editor {
    fn head(&self, node: &Node) -> Nonterminal {
        self.texts.oracle.earley.cfg()[node.rule].head
    }

    pub fn pool_subtrees(&mut self, entry: &Entry) {
        for _ in 0..POOLED {
            if let Some(node) = any(&entry.nodes, &mut self.rng)
                && node.tokens.len() <= MOST_POOLED_TOKENS
            {
                let subtree = Subtree {
                    text: entry.text_of(&node.tokens).to_owned(),
                    tokens: entry.tokens[node.tokens.clone()].to_vec(),
                };
                self.pool.add_subtree(self.head(node), subtree, &mut self.rng);
            }
        }
    }

    /// Writes a sentence that owes nothing to the corpus.
    pub fn generate(&mut self, _: &Entry) -> Option<()> {
        let most = self.texts.plan().shortest_length() + 16;
        self.texts.generator.mixed(most, &mut self.rng, &mut self.sentence);
        let text = self.texts.write(&self.sentence, &mut self.rng)?;
        self.out.replace_validly(&Entry::default(), &(0..0), &text, &self.sentence.tokens);
        Some(())
    }

    /// Derives one subtree anew.
    pub fn regrow(&mut self, base: &Entry) -> Option<()> {
        let spare = self.rng.scale(8);
        self.regrow_with(base, spare)
    }

    /// Makes one subtree as short as it can be.
    pub fn prune(&mut self, base: &Entry) -> Option<()> {
        self.regrow_with(base, 0)
    }

    fn regrow_with(&mut self, base: &Entry, spare: usize) -> Option<()> {
        let node = any(&base.nodes, &mut self.rng)?;
        let head = self.head(node);
        if self.texts.plan().choices[head].is_empty() {
            return None;
        }
        self.texts.generator.sized(head, spare, &mut self.rng, &mut self.sentence);
        let text = self.texts.write_part(&self.sentence, &mut self.rng)?;
        self.out.replace_validly(base, &node.tokens, &text, &self.sentence.tokens);
        let subtree = Subtree { text, tokens: self.sentence.tokens.clone() };
        self.pool.add_subtree(head, subtree, &mut self.rng);
        Some(())
    }

    /// Swaps a subtree for one from the pool.
    pub fn swap(&mut self, base: &Entry) -> Option<()> {
        let node = any(&base.nodes, &mut self.rng)?;
        let other = self.pool.subtree(self.head(node), &mut self.rng)?;
        self.out.replace_validly(base, &node.tokens, &other.text, &other.tokens);
        Some(())
    }

    /// Swaps a subtree for one of the donor's, or for another of the text's own.
    pub fn graft(&mut self, base: &Entry) -> Option<()> {
        let node = any(&base.nodes, &mut self.rng)?;
        let is_own = self.donor.nodes.is_empty() || self.rng.one_in(4);
        let donor = if is_own { base } else { &self.donor };
        let (before, after) = donor.nodes.split_at(self.rng.below(donor.nodes.len()));
        let mut near = after.iter().chain(before).take(32);
        let other = &near.find(|other| self.head(other) == self.head(node))?.tokens;
        self.out.replace_validly(
            base,
            &node.tokens,
            donor.text_of(other),
            &donor.tokens[other.clone()],
        );
        Some(())
    }

    /// Puts a descendant in the place of a node like it.
    pub fn hoist(&mut self, base: &Entry) -> Option<()> {
        self.repeat_recursion(base, |_, _| 0)
    }

    /// Nests or lengthens a little.
    pub fn pump(&mut self, base: &Entry) -> Option<()> {
        self.repeat_recursion(base, |editor, _| 2 + editor.rng.below(3))
    }

    /// Nests or lengthens by as much as the search has come to.
    pub fn pump_far(&mut self, base: &Entry) -> Option<()> {
        self.repeat_recursion(base, |editor, room| editor.depth.repeats(room, &mut editor.rng))
    }

    /// Repeats what lies between a node and a descendant like it. `times` is told how often that fits.
    fn repeat_recursion(
        &mut self,
        base: &Entry,
        times: fn(&mut Self, usize) -> usize,
    ) -> Option<()> {
        if base.nodes.is_empty() {
            return None;
        }
        let (outer, inner) = recursion(self.texts.oracle.earley.cfg(), &base.nodes, &mut self.rng)?;
        let (outer, inner) = (&base.nodes[outer].tokens, &base.nodes[inner].tokens);
        let (before, after) = (outer.start..inner.start, inner.end..outer.end);
        let opening = self.out.repeatable(base.text_of(&before));
        let closing = self.out.repeatable(base.text_of(&after));
        let room =
            self.most.saturating_sub(base.text.len() + 4) / (opening.len() + closing.len()).max(1);
        let times = times(self, room);
        for part in [&opening.repeat(times), base.text_of(inner), &closing.repeat(times)] {
            self.out.push(part);
        }
        let text = std::mem::take(&mut self.out.text);
        let tokens = [
            base.tokens[before].repeat(times),
            base.tokens[inner.clone()].to_vec(),
            base.tokens[after].repeat(times),
        ];
        self.out.replace_validly(base, outer, &text, &tokens.concat());
        Some(())
    }

    /// Gives one token another text.
    pub fn respell(&mut self, base: &Entry) -> Option<()> {
        let at = self.rng.below(base.tokens.len().max(1));
        let token = *base.tokens.get(at).filter(|&&token| token != Terminal::END)?;
        let text = self.texts.speller.draw_token(token, &mut self.rng);
        if base.nodes.is_empty() {
            self.out.replace(base, &(at..at + 1), &text);
        } else {
            self.out.replace_validly(base, &(at..at + 1), &text, &[token]);
        }
        Some(())
    }
}
