//! Tokens to text that lexes back to the same tokens.
//!
//! The text grows one lexeme at a time. Each earlier lexeme whose automaton is still alive is
//! run over the new one, and if it would match further the two would be glued: another gap or
//! another spelling is tried. So the text is right by construction, in linear time. Only
//! where a lexicon looks ahead or at the layout is the finished text lexed again.

mod gaps;
mod lexeme;
mod lines;
mod modes;
mod state;
mod steer;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use state::{Spacing, Speller, Style};

use super::sample::Sampler;
use super::scan::Lexer;
use crate::base::choices::{Choices, Rng};
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, Lexicon, Mode, Provenance};
use crate::grammar::{Cfg, Terminal};
use state::{Catalog, Cursor, Place, Word};

impl Speller {
    pub fn new(cfg: &Cfg) -> Self {
        let lexicon = cfg.lexicon();
        let emitters = IdVec::filled(Vec::new(), cfg.terminal_count());
        let mut catalog = Catalog {
            sampler: Sampler::new(lexicon),
            emitters,
            gaps: vec![],
            bridges: FxHashMap::default(),
            fillers: vec![],
            preferred: vec![],
            is_plain: lexicon.is_plain(),
        };
        for (index, rule) in lexicon.rules.iter().enumerate() {
            match rule.effect {
                _ if !rule.is_drawn || !lexicon.is_active(rule) => {}
                Effect::Token(token) => catalog.emitters[token].push(index),
                Effect::Skip | Effect::More if !rule.changes.is_empty() => {
                    catalog.bridges.entry(rule.mode).or_default().push(index)
                }
                Effect::Skip => catalog.gaps.push(index),
                Effect::More => catalog.fillers.push(index),
                Effect::Reject | Effect::Unread | Effect::End => {}
            }
        }
        Self {
            lexer: Lexer::new(cfg),
            catalog: Arc::new(catalog),
            plainest: vec![None; lexicon.rules.len()],
            modes: Vec::new(),
            open: Vec::new(),
            cursors: Vec::new(),
            text: String::new(),
            drawn: String::new(),
            routes: Default::default(),
            words: Vec::new(),
            avoids_names: false,
            keeps_line: false,
        }
    }

    /// From now on, a token that has only its name has no text.
    pub fn avoid_names(&mut self) {
        self.avoids_names = true;
    }

    pub fn lexer(&mut self) -> &mut Lexer {
        &mut self.lexer
    }

    fn lexicon(&self) -> &Lexicon {
        &self.lexer.lexicon
    }

    /// The plainest text of a token, or `None` if no text was found that lexes to it. It is empty
    /// for a token that the layout or the end of the text makes.
    pub fn token(&mut self, token: Terminal) -> Option<Arc<str>> {
        let (catalog, lexicon) = (self.catalog.clone(), self.lexer.lexicon.clone());
        for &index in &catalog.emitters[token] {
            let rule = &lexicon.rules[index];
            if self.avoids_names && rule.provenance == Provenance::Placeholder {
                continue;
            }
            let Some(matched) = self.plainest(index) else { continue };
            // A rule of another mode may only end the token, as a closing quote does.
            if rule.mode != Mode::default()
                && let Some(whole) = self.plain(&[token])
            {
                return Some(whole.into());
            }
            return Some(
                rule.cut
                    .as_ref()
                    .and_then(|cut| cut.apply(&matched))
                    .map_or(matched.clone(), Arc::from),
            );
        }
        let stand_in = lexicon.stand_ins.iter().find(|stand_in| stand_in.token == token);
        if let Some(stand_in) = stand_in {
            return self.token(stand_in.replaces);
        }
        let mut layout =
            lexicon.indentation.iter().flat_map(|it| [it.indent, it.dedent, it.newline]);
        (layout.any(|made| made == token) || self.can_end(token)).then(|| "".into())
    }

    /// Whether the end of the text can make a token.
    fn can_end(&self, token: Terminal) -> bool {
        self.lexicon().endings.iter().any(|ending| ending.effect == Effect::Token(token))
    }

    /// A text of a token, drawn from its pattern. It is not checked against other rules.
    pub fn draw_token(&self, token: Terminal, choices: &mut impl Choices) -> String {
        let (mut text, rules) = (String::new(), &self.catalog.emitters[token]);
        if !rules.is_empty() {
            self.catalog.sampler.draw(*choices.pick(rules), choices, &mut text);
        }
        text
    }

    /// The plainest text of each kind that is skipped.
    pub fn gaps(&mut self) -> Vec<Arc<str>> {
        let mut rules = self.catalog.gaps.clone();
        rules.dedup();
        rules.into_iter().filter_map(|rule| self.plainest(rule)).collect()
    }

    /// The plainest text of some tokens, or `None` if none was found that lexes to them.
    pub fn plain(&mut self, tokens: &[Terminal]) -> Option<&str> {
        self.spell(tokens, Style::PLAIN, &mut Rng::new(0))
    }

    /// A text that lexes to exactly these tokens, or `None` if none was found.
    pub fn spell(
        &mut self,
        tokens: &[Terminal],
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<&str> {
        // Whole texts differ in their habits, as people's do.
        let spacing = match style.spacing {
            Spacing::Varied => {
                *choices.pick(&[Spacing::Spaced, Spacing::Tight, Spacing::Varied, Spacing::Varied])
            }
            fixed => fixed,
        };
        let style = Style { spacing, ..style };
        let mut words = std::mem::take(&mut self.words);
        let mut is_spelled = false;
        if lines::arrange(self.lexicon(), tokens, &mut words) {
            // The end of the text may make the last token by itself.
            let left_to_end = words.last().is_some_and(|last| self.can_end(last.token));
            is_spelled = (0..=usize::from(left_to_end)).rev().any(|left| {
                let last = self.add_words(&words[..words.len() - left], style, choices);
                last.is_some_and(|last| self.finish(last, tokens, style, choices))
            });
        }
        self.words = words;
        is_spelled.then_some(&self.text)
    }

    /// Starts a text with these words, going back a few of them where one does not fit.
    fn add_words(
        &mut self,
        words: &[Word],
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        self.lexer.dfa.trim();
        self.text.clear();
        self.open.clear();
        self.modes.clear();
        self.modes.push((Mode::default(), None));
        self.cursors.clear();
        self.cursors.push(Cursor::default());
        let catalog = self.catalog.clone();
        let varies_margin = style.vary_tokens && self.lexicon().indentation.is_some();
        let margin = if varies_margin { *choices.pick(&["    ", "  ", " ", "\t"]) } else { "    " };
        let (mut furthest, mut setbacks) = (0, 0);
        while let Some(&word) = words.get(self.cursors.len() - 1) {
            let done = self.cursors.len() - 1;
            if done > furthest {
                furthest = done;
                setbacks = 0;
            }
            let style = Style { vary_tokens: style.vary_tokens || setbacks > 0, ..style };
            let from = self.cursors[done];
            self.keeps_line = word.place == Place::SameLine;
            let added = match word.place {
                Place::Free | Place::SameLine => {
                    self.add_token(&catalog, from, word.token, style, choices)
                }
                Place::NewLine(blocks) => {
                    let blanks = "\n".repeat(done.min(1)) + &margin.repeat(blocks);
                    self.add_blanks(from, &blanks)
                        .and_then(|at| self.add_lexemes(&catalog, at, word.token, style, choices))
                }
            };
            match added {
                Some(cursor) => self.cursors.push(cursor),
                None if setbacks == 12 => return None,
                None => {
                    setbacks += 1;
                    self.cursors
                        .truncate((furthest.saturating_sub(1 + setbacks / 4) + 1).min(done + 1));
                }
            }
        }
        Some(self.cursors[words.len()])
    }

    /// Ends the text, and tells whether it lexes to these tokens.
    fn finish(
        &mut self,
        mut last: Cursor,
        tokens: &[Terminal],
        style: Style,
        choices: &mut impl Choices,
    ) -> bool {
        let catalog = self.catalog.clone();
        self.keeps_line = false;
        if self.lexicon().indentation.is_some() {
            last = self.add_blanks(last, "\n").unwrap_or(last);
        } else if style.spacing == Spacing::Varied && choices.one_in(4) {
            last = self.add_random_gap(&catalog, last, style, choices);
        }
        self.text.truncate(last.length);
        // A rule may match the end of the text, and so take over a lexeme that was still open.
        // And an empty lexeme, which leaves its mode's start open, is not made there at all.
        let (dfa, open) = (&mut self.lexer.dfa, &self.open[last.open.0..last.open.1]);
        let ends_empty = open.last().is_some_and(|open| dfa.is_start(open.state));
        let is_sure = catalog.is_plain
            && !ends_empty
            && open.iter().all(|open| dfa.accepted_at_end(open.state).is_none());
        if is_sure || self.lexes_to(tokens) {
            return true;
        }
        // The last token may stand only before a line break.
        self.text.push('\n');
        !catalog.is_plain && self.lexes_to(tokens)
    }

    fn lexes_to(&mut self, tokens: &[Terminal]) -> bool {
        let lexed = self.lexer.lex(&self.text);
        lexed.error.is_none() && lexed.tokens == tokens
    }
}
