//! Valid and invalid cases as real text.

use std::borrow::Cow;
use std::sync::Arc;

use super::derive::{Generator, Sentence};
use super::peg::Adjuster;
use super::plan::Plan;
use super::steering::Steering;
use super::typos::Typos;
use super::usable::{Exclusion, Unspelled, Usable};
use crate::base::choices::Choices;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::grammar::{Derivation, Nonterminal, Terminal};
use crate::lexer::{Lexed, Piece, PieceKind, Spacing, Speller, Style};
use crate::parser::Tables;
use crate::parser::oracle::{Oracle, Validity};

/// How often a draw is tried before it is given up.
const TRIES: usize = 40;
/// How often one sentence is spelled in search of a text that the steering lines allow.
const STEERED_TRIES: usize = 8;

/// A text, and what the grammar says of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub text: String,
    pub validity: Validity,
}

/// Draws texts. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Texts {
    pub generator: Generator,
    pub speller: Speller,
    pub oracle: Oracle,
    /// For a parsing expression grammar, whose rules derive more than it matches.
    pub adjuster: Option<Adjuster>,
    steering: Steering,
    /// Why each token that no text holds is left out.
    pub excluded: Arc<IdVec<Terminal, Option<Exclusion>>>,
    typos: Arc<Typos>,
    pub style: Style,
    /// The most tokens in a sentence.
    pub most: usize,
    sentence: Sentence,
    tokens: Vec<Terminal>,
}

impl Texts {
    /// Sentences are drawn from the part of the language that has text. `notes` says what is left out.
    pub fn new(
        tables: Arc<Tables>,
        unspelled: Unspelled,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut steering = Steering::new(&tables)?;
        let mut speller = steering.speller(tables.cfg());
        let Usable { language, excluded } =
            Usable::new(&tables, unspelled, &mut steering, &mut speller, notes)?;
        let mut plan = Plan::unshared(language, *tables.limits())?;
        plan.weights = steering.weights(&plan.cfg);
        plan.alphabet.retain(|&token| excluded[token].is_none());
        let oracle = Oracle::new(tables);
        let adjuster = oracle.matcher.clone().map(|matcher| Adjuster::new(matcher, plan.clone()));
        let plan = adjuster.as_ref().map_or_else(|| Arc::new(plan), |it| it.plan().clone());
        Ok(Self {
            typos: Arc::new(Typos::new(steering.drawn())),
            style: Style::VARIED,
            most: 2 * plan.shortest_length() + 500,
            generator: Generator::new(plan),
            steering,
            excluded: Arc::new(excluded),
            speller,
            oracle,
            adjuster,
            sentence: Sentence::default(),
            tokens: Vec::new(),
        })
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.generator.plan
    }

    /// Whether the grammar has steering lines.
    #[cfg(feature = "cli")]
    pub fn is_steered(&self) -> bool {
        !self.oracle.cfg().parts().steering.is_empty()
    }

    /// Whether a text holds nothing that `%avoid` names.
    pub fn allows(&mut self, text: &str) -> bool {
        self.steering.allows(text, &mut self.oracle.lexer)
    }

    /// The same test, apart from this generator.
    pub fn avoider(&self) -> impl FnMut(&str) -> bool + use<> {
        let mut own = self
            .steering
            .avoids_anything()
            .then(|| (self.steering.clone(), self.oracle.lexer.clone()));
        move |text| own.as_mut().is_none_or(|(steering, lexer)| steering.allows(text, lexer))
    }

    /// Whether each text is made by the rules of its derivation, and none by a preferred pattern
    /// or an adjustment.
    pub fn follows_derivations(&self) -> bool {
        !self.steering.prefers_rules() && self.adjuster.is_none()
    }

    /// Whether `%prefer` gives a nonterminal its text.
    pub fn is_preferred(&self, head: Nonterminal) -> bool {
        self.steering.preferred(head).is_some()
    }

    /// The derivation of the last sentence that [`Self::valid`] gave.
    pub fn last_derivation(&self) -> &Derivation {
        &self.sentence.derivation
    }

    /// The text of a sentence, unless its tokens cannot stand so or its author's parser loses them.
    pub fn spell(&mut self, sentence: &Sentence, choices: &mut impl Choices) -> Option<Case> {
        if self.oracle.is_lost(&sentence.tokens) {
            return None;
        }
        Some(Case { text: self.write(sentence, choices)?, validity: Validity::Valid })
    }

    /// The text of a sentence, as the steering lines want it.
    pub fn write(&mut self, sentence: &Sentence, choices: &mut impl Choices) -> Option<String> {
        if self.follows_derivations() {
            return self.write_part(sentence, choices);
        }
        let adjusted = self.adjusted(sentence, choices)?;
        let tries = if self.steering.prefers_rules() { STEERED_TRIES } else { 1 };
        (0..tries).find_map(|_| {
            self.write_adjusted(&adjusted, choices)
                .filter(|text| self.oracle.judge(text) == Validity::Valid)
        })
    }

    /// The sentence itself, or for a parsing expression grammar one like it that is matched.
    fn adjusted<'a>(
        &mut self,
        sentence: &'a Sentence,
        choices: &mut impl Choices,
    ) -> Option<Cow<'a, Sentence>> {
        let Some(adjuster) = &mut self.adjuster else { return Some(Cow::Borrowed(sentence)) };
        let is_spread = self.style.spacing == Spacing::Varied && !self.style.one_line;
        adjuster.adjust(sentence, is_spread, choices).map(Cow::Owned)
    }

    fn write_adjusted(
        &mut self,
        sentence: &Sentence,
        choices: &mut impl Choices,
    ) -> Option<String> {
        let text = self.write_part(sentence, choices)?;
        Some(match &self.adjuster {
            Some(adjuster) => adjuster.respell(sentence, text),
            None => text,
        })
    }

    /// The same for the yield of any nonterminal. A preferred text may not fit its neighbours.
    pub fn write_part(&mut self, part: &Sentence, choices: &mut impl Choices) -> Option<String> {
        let tries = if self.steering.avoids_anything() { STEERED_TRIES } else { 1 };
        (0..tries).find_map(|tried| {
            // A long text has many chances to hold what is avoided, and a plain one the fewest.
            let style = if tried + 1 == STEERED_TRIES { Style::PLAIN } else { self.style };
            let mut text = self.speller.spell(&part.tokens, style, choices)?.to_owned();
            if self.steering.prefers_rules() {
                self.put_preferred(part, &mut text, choices)?;
            }
            self.allows(&text).then_some(text)
        })
    }

    /// Replaces the text of each outermost node that has a preferred pattern.
    fn put_preferred(
        &mut self,
        part: &Sentence,
        text: &mut String,
        choices: &mut impl Choices,
    ) -> Option<()> {
        let (cfg, ranges) = (&self.generator.plan.cfg, self.oracle.lexer.lex(text).ranges);
        let nodes = part.derivation.nodes(cfg);
        let (mut edits, mut at) = (Vec::new(), 0);
        while let Some(node) = nodes.get(at) {
            let Some(sampler) = self.steering.preferred(cfg[node.rule].head) else {
                at += 1;
                continue;
            };
            let start = ranges.get(node.tokens.start).map_or(text.len(), |first| first.start);
            let end =
                if node.tokens.is_empty() { start } else { ranges.get(node.tokens.end - 1)?.end };
            edits.push((start..end, sampler.draw(choices)));
            at = node.end;
        }
        for (range, preferred) in edits.into_iter().rev() {
            text.replace_range(range, &preferred);
        }
        Some(())
    }

    /// A sentence of mixed shape. `None` if many draws in a row had no text.
    pub fn valid(&mut self, choices: &mut impl Choices) -> Option<Case> {
        let mut sentence = std::mem::take(&mut self.sentence);
        let case = (0..TRIES).find_map(|tries| {
            self.generator.mixed(self.shrinking(self.most, tries), choices, &mut sentence);
            self.spell(&sentence, choices)
        });
        self.sentence = sentence;
        case
    }

    /// A near miss that the oracle has rejected. `None` if many draws in a row were valid.
    pub fn invalid(&mut self, choices: &mut impl Choices) -> Option<Case> {
        let mut sentence = std::mem::take(&mut self.sentence);
        let case = (0..TRIES).find_map(|tries| {
            // One slip in a long text is mostly hidden by what else is there, so these stay short.
            let most = self
                .most
                .min(self.plan().shortest_length() + if choices.one_in(8) { 100 } else { 24 });
            self.generator.mixed(self.shrinking(most, tries), choices, &mut sentence);
            self.spoil(&sentence, choices)
        });
        self.sentence = sentence;
        case
    }

    /// A bound that falls with each failed try.
    fn shrinking(&self, most: usize, tries: usize) -> usize {
        most.min(self.plan().shortest_length() + (most >> (tries / 4)).max(8))
    }

    /// A near miss of this sentence that the oracle has rejected, if a few tries find one.
    pub fn spoil(&mut self, sentence: &Sentence, choices: &mut impl Choices) -> Option<Case> {
        // A sentence of the shadow that the matcher rejects is the nearest miss of all.
        let adjusted = self.adjusted(sentence, choices);
        if self.adjuster.is_some()
            && (adjusted.is_none() || choices.one_in(4))
            && let Some(case) =
                self.write_part(sentence, choices).and_then(|it| self.as_invalid(it))
        {
            return Some(case);
        }
        let sentence = &*adjusted?;
        let real_text = self.oracle.cfg().lexicon().is_declared();
        let inside = real_text && choices.one_in(2);
        (0..12).find_map(|tries| {
            // Where every string of tokens is a sentence, only a foreign character is wrong.
            let text = if inside || (tries >= 10 && self.is_full()) {
                self.mistype(sentence, choices)
            } else {
                self.misplace(sentence, choices)
            }?;
            self.as_invalid(text)
        })
    }

    /// A text as a case, if the steering lines allow it and the oracle rejects it.
    pub fn as_invalid(&mut self, text: String) -> Option<Case> {
        // At the start of a file, U+FEFF would be taken for a mark of its encoding.
        let fits = !(text.starts_with('\u{feff}')
            || (self.style.one_line && text.contains(crate::base::wording::is_unprintable)));
        (fits && self.allows(&text) && self.oracle.judge(&text) == Validity::Invalid)
            .then_some(Case { text, validity: Validity::Invalid })
    }

    /// Whether all short strings of tokens are sentences.
    fn is_full(&mut self) -> bool {
        let alphabet = &self.generator.plan.alphabet;
        let pairs = alphabet
            .iter()
            .flat_map(|&first| alphabet.iter().map(move |&second| vec![first, second]));
        let mut short = [Vec::new()]
            .into_iter()
            .chain(alphabet.iter().map(|&token| vec![token]))
            .chain(pairs)
            .take(200);
        short.all(|tokens| self.oracle.earley.accepts(&tokens) == Some(true))
    }

    fn misplace(&mut self, sentence: &Sentence, choices: &mut impl Choices) -> Option<String> {
        if self.steering.prefers_rules() {
            return self.misplace_in_text(sentence, choices);
        }
        self.generator.near_miss(sentence, choices, &mut self.tokens);
        let fits = self.tokens.len() <= self.most;
        self.speller.spell(&self.tokens, self.style, choices).filter(|_| fits).map(str::to_owned)
    }

    /// Spells only the tokens that the slip changes, so that the preferred texts around them stay.
    fn misplace_in_text(
        &mut self,
        sentence: &Sentence,
        choices: &mut impl Choices,
    ) -> Option<String> {
        let mut text = self.write_adjusted(sentence, choices)?;
        let Lexed { tokens, ranges, .. } = self.oracle.lexer.lex(&text);
        let written = Sentence { tokens, ..Sentence::default() };
        self.generator.near_miss(&written, choices, &mut self.tokens);
        let (old, new) = (&written.tokens, &self.tokens);
        let before = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let ends = old[before..].iter().rev().zip(new[before..].iter().rev());
        let after = ends.take_while(|(old, new)| old == new).count();
        let start_of = |token: usize| ranges.get(token).map_or(text.len(), |range| range.start);
        let range = start_of(before)..start_of(old.len() - after);
        let gap = if self.speller.gaps().is_empty() { "" } else { " " };
        let middle = self.speller.spell(&new[before..new.len() - after], self.style, choices)?;
        text.replace_range(range, &format!("{gap}{middle}{gap}"));
        Some(text)
    }

    fn mistype(&mut self, sentence: &Sentence, choices: &mut impl Choices) -> Option<String> {
        let mut text = self.write_adjusted(sentence, choices)?;
        let pieces = self.oracle.lexer.pieces(&text);
        let (range, slip) = self.slip(&text, &pieces, choices);
        text.replace_range(range, &slip);
        Some(text)
    }

    /// A range of a text and a slip to put in its place, most often inside a token with a pattern.
    pub fn slip(
        &mut self,
        text: &str,
        pieces: &[Piece],
        choices: &mut impl Choices,
    ) -> (std::ops::Range<usize>, String) {
        let mut range = text.len()..text.len();
        for _ in 0..if pieces.is_empty() || choices.one_in(16) { 0 } else { 1 + choices.below(6) } {
            let piece = choices.pick(pieces);
            range = piece.range.clone();
            if let PieceKind::Token(token) = piece.kind
                && let Some(damaged) = self.typos.damaged(token, choices)
            {
                let slip = if choices.one_in(3) {
                    self.typos.mistype(&text[range.clone()], &damaged, choices)
                } else {
                    damaged
                };
                return (range, slip);
            }
        }
        let slip = self.typos.mistype(&text[range.clone()], "", choices);
        (range, slip)
    }
}
