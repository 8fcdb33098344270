//! The part of a language from which texts are drawn, and why the rest is left out.

use std::sync::Arc;

use super::steering::Steering;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::wording::some_of;
use crate::grammar::{Cfg, Symbol, Terminal};
use crate::lexer::Speller;
use crate::parser::Tables;

/// What to do with tokens that only their names spell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub enum Unspelled {
    /// Write their names, unless a lexicon file asks for real text.
    Use,
    /// Leave them out: a real lexer would not know their names.
    Avoid,
}

/// Why no generated text holds a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Exclusion {
    /// It has no spelling.
    Unspelled,
    /// Other lexical rules take every text that it has.
    Hidden,
    /// An `%avoid` line says so.
    Avoided,
}

pub struct Usable {
    /// The sentences that have text, and hold nothing that is avoided.
    pub language: Arc<Cfg>,
    pub excluded: IdVec<Terminal, Option<Exclusion>>,
}

impl Usable {
    /// `speller` is the steered one. `notes` says what is left out against the user's will.
    pub fn new(
        tables: &Tables,
        unspelled: Unspelled,
        steering: &mut Steering,
        speller: &mut Speller,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let cfg = tables.cfg();
        let mut usable = Self {
            language: tables.language().clone(),
            excluded: exclusions(cfg, unspelled, steering, speller),
        };
        if usable.language.rule_count() == 0 {
            return Ok(usable);
        }
        let spelled = |token| usable.excluded[token].is_none_or(|why| why == Exclusion::Avoided);
        if let Some(first) = cfg.alphabet().find(|&token| !spelled(token)) {
            let (reasons, place) = (usable.reasons(cfg), cfg[first].span.clone());
            usable.language = Arc::new(cfg.language_over(spelled));
            if usable.language.rule_count() == 0 {
                let message = format!("no sentence can be written as text, because {reasons}");
                let help = "`sentential lexicon` prints lines to fill in, to give with --lexicon";
                return Err(Diagnostic::error(message).at(place).help(help));
            }
            let message = format!("some sentences are left out, because {reasons}");
            notes.push(Diagnostic::warning(message).at(place));
        }
        if steering.avoids_anything() {
            usable.leave_out_avoided(cfg, steering)?;
        }
        Ok(usable)
    }

    fn reasons(&self, cfg: &Cfg) -> String {
        let mut reasons = Vec::new();
        for (exclusion, words) in [
            (Exclusion::Hidden, "no text lexes to these tokens"),
            (Exclusion::Unspelled, "these tokens have no spelling"),
        ] {
            let tokens = cfg.alphabet().filter(|&token| self.excluded[token] == Some(exclusion));
            let names = some_of(tokens.map(|token| &cfg[token].label), " ", 20);
            if !names.is_empty() {
                reasons.push(format!("{words}: {names}"));
            }
        }
        reasons.join("; ")
    }

    /// Also excludes the tokens that only avoided rules hold, so that no near miss brings them back.
    fn leave_out_avoided(&mut self, cfg: &Cfg, steering: &Steering) -> Result<(), Diagnostic> {
        let mut draft = cfg.to_draft();
        for rule in draft.rules.values_mut().filter(|rule| steering.avoids_rule(rule.head)) {
            // A rule that only repeats its head derives nothing, and keeps the others' numbers.
            rule.body = vec![Symbol::N(rule.head)];
        }
        let language = draft.finish().language_over(|token| self.excluded[token].is_none());
        if language.rule_count() == 0 {
            return Err(Diagnostic::error("every sentence holds something that `%avoid` names")
                .help("take out an `%avoid` line, or use `%weight` in its place"));
        }
        let (before, after) = (tokens_in(&self.language), tokens_in(&language));
        for token in cfg.alphabet().filter(|&token| before[token] && !after[token]) {
            self.excluded[token] = Some(Exclusion::Avoided);
        }
        self.language = Arc::new(language);
        Ok(())
    }
}

fn exclusions(
    cfg: &Cfg,
    unspelled: Unspelled,
    steering: &mut Steering,
    speller: &mut Speller,
) -> IdVec<Terminal, Option<Exclusion>> {
    let mut excluded = IdVec::filled(None, cfg.terminal_count());
    let mut unsteered = steering.avoids_anything().then(|| Speller::new(cfg));
    for token in cfg.alphabet() {
        let has_text = match speller.token(token) {
            Some(text) => {
                let mut rng = crate::base::choices::Rng::new(0);
                steering.allows_text(&text)
                    || (0..50).any(|_| steering.allows_text(&speller.draw_token(token, &mut rng)))
            }
            None => false,
        };
        let had_text = unsteered.as_mut().is_some_and(|speller| speller.token(token).is_some());
        if steering.avoids_token(token) || (had_text && !has_text) {
            excluded[token] = Some(Exclusion::Avoided);
        } else if !has_text {
            excluded[token] = Some(Exclusion::Hidden);
        }
    }
    let lexicon = cfg.lexicon();
    if lexicon.hides_names || unspelled == Unspelled::Avoid {
        speller.avoid_names();
        for token in lexicon.unspelled() {
            excluded[token] = Some(Exclusion::Unspelled);
        }
    }
    excluded
}

fn tokens_in(language: &Cfg) -> IdVec<Terminal, bool> {
    let mut used = IdVec::filled(false, language.terminal_count());
    for (_, rule) in language.rules() {
        for token in rule.body.iter().filter_map(|symbol| symbol.terminal()) {
            used[token] = true;
        }
    }
    used
}
