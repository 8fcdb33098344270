//! Reaches the mode in which a token can stand.

use std::collections::VecDeque;

use super::{Catalog, Cursor, Speller, Style};
use crate::base::choices::Choices;
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, ModeChange};

impl Speller {
    /// Adds a token, after whatever it takes to reach a mode in which it can stand.
    pub(super) fn add_lexemes(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        token: Terminal,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let emitters = &catalog.emitters[token];
        let first =
            if style.vary_tokens && emitters.len() > 1 { choices.below(emitters.len()) } else { 0 };
        // A rule of another mode gets its turn too, though one of this mode would do.
        let drawn = emitters.get(first..=first).filter(|_| style.vary_tokens && emitters.len() > 1);
        if let Some(drawn) =
            drawn.filter(|drawn| self.lexicon().rules[drawn[0]].mode != self.modes[from.modes].0)
            && let Some(cursor) = self.add_routed(catalog, from, drawn, style, choices)
        {
            return Some(cursor);
        }
        for &rule in emitters[first..].iter().chain(&emitters[..first]) {
            if let Some(cursor) = self.add_rule(catalog, from, rule, style, choices) {
                return Some(cursor);
            }
        }
        self.add_routed(catalog, from, emitters, style, choices)
    }

    fn add_routed(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        emitters: &[usize],
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let mut cursor = from;
        for rule in self.route(catalog, from, emitters)? {
            cursor = self.add_rule(catalog, cursor, rule, style, choices)?;
            if style.vary_tokens && self.lexicon().rules[rule].effect == Effect::More {
                cursor = self.fill(catalog, cursor, style, choices);
            }
        }
        Some(cursor)
    }

    /// Lengthens a token that `more` has begun.
    fn fill(
        &mut self,
        catalog: &Catalog,
        mut cursor: Cursor,
        style: Style,
        choices: &mut impl Choices,
    ) -> Cursor {
        let mode = self.modes[cursor.modes].0;
        let fillers: Vec<_> = catalog
            .fillers
            .iter()
            .filter(|&&rule| self.lexicon().rules[rule].mode == mode)
            .collect();
        for _ in 0..if fillers.is_empty() { 0 } else { choices.scale(8) } {
            let rule = **choices.pick(&fillers);
            cursor = self.add_drawn(catalog, cursor, rule, style, choices).unwrap_or(cursor);
        }
        cursor
    }

    /// The fewest bridges that lead to the mode of one of `emitters`, followed by that rule.
    fn route(&mut self, catalog: &Catalog, from: Cursor, emitters: &[usize]) -> Option<Vec<usize>> {
        const MOST_TRIED: usize = 64;
        let mut routes = VecDeque::from([(from.modes, Vec::new())]);
        for _ in 0..MOST_TRIED {
            let (modes, route) = routes.pop_front()?;
            let mode = self.modes[modes].0;
            let arrival = emitters.iter().find(|&&rule| self.lexicon().rules[rule].mode == mode);
            if let Some(&rule) = arrival.filter(|_| !route.is_empty()) {
                return Some([route, vec![rule]].concat());
            }
            for &bridge in &catalog.bridges {
                if self.lexicon().rules[bridge].mode == mode {
                    let next = self.change_modes(modes, bridge);
                    routes.extend(next.map(|next| (next, [&route[..], &[bridge]].concat())));
                }
            }
        }
        None
    }

    /// The stack after a rule, or `None` if the rule pops its last mode.
    pub(super) fn change_modes(&mut self, mut top: usize, rule: usize) -> Option<usize> {
        for &change in &self.lexer.lexicon.rules[rule].changes {
            let below = self.modes[top].1;
            top = match change {
                ModeChange::Pop => below?,
                ModeChange::Set(mode) | ModeChange::Push(mode) => {
                    self.modes.push((
                        mode,
                        if change == ModeChange::Set(mode) { below } else { Some(top) },
                    ));
                    self.modes.len() - 1
                }
            };
        }
        Some(top)
    }
}
