//! Valid and invalid cases as real text.

use std::sync::Arc;

use super::typist::Typist;
use super::{Generator, Plan, Sentence};
use crate::base::choices::Choices;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::words::some_of;
use crate::grammar::Terminal;
use crate::lexer::{Piece, PieceKind, Speller, Style};
use crate::oracle::{Oracle, Validity};
use crate::parser::Tables;

/// How often a draw is tried before it is given up.
const TRIES: usize = 40;

/// A text, and what the grammar says of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub text: String,
    pub validity: Validity,
}

/// What to do with tokens that only their names spell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unspelled {
    Use,
    /// Leave them out if others have real spellings: a real lexer would not know their names.
    Avoid,
}

/// Draws texts. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Texts {
    pub generator: Generator,
    pub speller: Speller,
    pub oracle: Oracle,
    typist: Arc<Typist>,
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
        let (cfg, limits) = (tables.cfg(), *tables.limits());
        let mut speller = Speller::new(cfg);
        let mut usable = IdVec::<Terminal, bool>::filled(true, cfg.terminal_count());
        let hidden: Vec<_> =
            cfg.alphabet().filter(|&token| speller.token(token).is_none()).collect();
        let nameless = if unspelled == Unspelled::Avoid && cfg.lexicon().is_declared() {
            cfg.lexicon().unspelled()
        } else {
            Vec::new()
        };
        hidden.iter().chain(&nameless).for_each(|&token| usable[token] = false);
        let names =
            |tokens: &[Terminal]| some_of(tokens.iter().map(|&token| &cfg[token].label), " ", 20);
        let mut language = tables.language().clone();
        if language.rule_count() > 0 && usable.values().any(|&usable| !usable) {
            let left_out = [
                (&hidden, "no text lexes to these tokens"),
                (&nameless, "these tokens have no spelling"),
            ];
            let left_out = left_out
                .into_iter()
                .filter(|(tokens, _)| !tokens.is_empty())
                .map(|(tokens, why)| (tokens[0], format!("{why}: {}", names(tokens))));
            let (firsts, reasons): (Vec<_>, Vec<_>) = left_out.unzip();
            let (reasons, place) = (reasons.join("; "), cfg[firsts[0]].span.clone());
            language = Arc::new(cfg.language_over(|token| usable[token]));
            if language.rule_count() == 0 {
                return Err(Diagnostic::error(format!(
                    "no sentence can be written as text, because {reasons}"
                ))
                .at(place));
            }
            notes.push(
                Diagnostic::warning(format!("some sentences are left out, because {reasons}"))
                    .at(place),
            );
        }
        let plan = Plan::new(language, limits)?;
        Ok(Self {
            typist: Arc::new(Typist::new(cfg.lexicon())),
            style: Style::VARIED,
            most: 2 * plan.shortest_length() + 500,
            generator: Generator::new(plan),
            speller,
            oracle: Oracle::new(tables),
            sentence: Sentence::default(),
            tokens: Vec::new(),
        })
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.generator.plan
    }

    /// The text of a sentence, unless its tokens cannot stand so or `%nonassoc` refuses them.
    pub fn spell(&mut self, tokens: &[Terminal], choices: &mut impl Choices) -> Option<Case> {
        if self.oracle.is_forbidden(tokens) {
            return None;
        }
        Some(Case {
            text: self.speller.spell(tokens, self.style, choices)?.to_owned(),
            validity: Validity::Valid,
        })
    }

    /// A sentence of mixed shape. `None` if many draws in a row had no text.
    pub fn valid(&mut self, choices: &mut impl Choices) -> Option<Case> {
        let mut sentence = std::mem::take(&mut self.sentence);
        let case = (0..TRIES).find_map(|tries| {
            self.generator.mixed(self.shrinking(self.most, tries), choices, &mut sentence);
            self.spell(&sentence.tokens, choices)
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
        let real_text = self.oracle.cfg().lexicon().is_declared();
        let inside = real_text && choices.one_in(2);
        (0..12).find_map(|tries| {
            // Where every string of tokens is a sentence, only a foreign character is wrong.
            let text = if inside || (tries >= 10 && self.is_full()) {
                self.mistype(sentence, choices)
            } else {
                self.misplace(sentence, choices)
            }?;
            // At the start of a file, U+FEFF would be taken for a mark of its encoding.
            let fits = !(text.starts_with('\u{feff}')
                || (self.style.one_line && text.contains(crate::base::words::is_unprintable)));
            (fits && self.oracle.judge(&text) == Validity::Invalid)
                .then_some(Case { text, validity: Validity::Invalid })
        })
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
        self.generator.near_miss(sentence, choices, &mut self.tokens);
        let fits = self.tokens.len() <= self.most;
        self.speller.spell(&self.tokens, self.style, choices).filter(|_| fits).map(str::to_owned)
    }

    fn mistype(&mut self, sentence: &Sentence, choices: &mut impl Choices) -> Option<String> {
        let mut text = self.speller.spell(&sentence.tokens, self.style, choices)?.to_owned();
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
                && let Some(damaged) = self.typist.damaged(token, choices)
            {
                let slip = if choices.one_in(3) {
                    self.typist.mistype(&text[range.clone()], &damaged, choices)
                } else {
                    damaged
                };
                return (range, slip);
            }
        }
        let slip = self.typist.mistype(&text[range.clone()], "", choices);
        (range, slip)
    }
}
