//! Adds the text that is skipped between tokens.

use super::state::{Catalog, Cursor, Spacing, Speller, Style};
use crate::base::choices::Choices;
use crate::base::wording::run_together;
use crate::grammar::Terminal;
use crate::grammar::lexicon::Effect;

impl Speller {
    /// Adds a gap and a token, trying the style's own gap first and then every other.
    pub(super) fn add_token(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        token: Terminal,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let space = |speller: &mut Self| speller.append(from, " ", Effect::Skip);
        let preferred = match style.spacing {
            _ if catalog.gaps.is_empty() => None,
            Spacing::Spaced if from.length > 0 => space(self),
            Spacing::Varied => Some(self.add_random_gap(catalog, from, style, choices)),
            _ => None,
        };
        let mut finish = |speller: &mut Self, gap: Option<Cursor>| {
            speller.add_lexemes(catalog, gap?, token, style, choices)
        };
        let first = finish(self, preferred).or_else(|| finish(self, Some(from)));
        // Longest match may well part `1` from `if` in `1if`, but people and many lexers do not.
        let (before, after) = self.text.split_at(from.length);
        if first.is_some() && (catalog.gaps.is_empty() || !run_together(before, after)) {
            return first;
        }
        for text in [" ".into(), "\n".into()].into_iter().chain(self.gaps()) {
            let gap = self.append(from, &text, Effect::Skip);
            if let Some(cursor) = finish(self, gap) {
                return Some(cursor);
            }
        }
        first.and_then(|_| finish(self, Some(from)))
    }

    pub(super) fn add_random_gap(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        style: Style,
        choices: &mut impl Choices,
    ) -> Cursor {
        let mut cursor = from;
        match choices.below(8) {
            _ if catalog.gaps.is_empty() => {}
            0..3 => {}
            3..6 => cursor = self.append(cursor, " ", Effect::Skip).unwrap_or(cursor),
            _ => {
                for _ in 0..=choices.below(3) {
                    cursor = self.add_any_gap(catalog, cursor, style, choices).unwrap_or(cursor);
                }
            }
        }
        cursor
    }

    /// Adds one piece of skipped text, which may be a comment that has a mode of its own.
    fn add_any_gap(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        if self.lexicon().modes.is_empty() {
            let rule = *choices.pick(&catalog.gaps);
            return self.add_drawn(catalog, from, rule, style, choices);
        }
        let gaps = self.in_mode(&catalog.gaps, self.mode(from));
        let openers = catalog.bridges(self.mode(from));
        if !openers.is_empty() && choices.one_in(2) {
            let opener = *choices.pick(openers);
            return self.add_comment(catalog, from, opener, style, choices);
        }
        let rule = *gaps.get(choices.below(gaps.len().max(1)))?;
        self.add_drawn(catalog, from, rule, style, choices)
    }
}
