//! Goes through modes: to the one in which a token can stand, or through a comment and back.

use std::collections::VecDeque;

use super::state::{Catalog, Cursor, Speller, Style};
use crate::base::choices::{Choices, Plainest};
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, Mode, ModeChange};

/// The stacks of modes that the search for one route looks at.
const MOST_TRIED: usize = 128;
/// How often one token or comment leaves the shortest route, as for an escape or a nested comment.
const MOST_DETOURS: usize = 3;

/// The routes that are kept.
const MOST_ROUTES: usize = 100_000;

/// Where a route through the modes ends.
#[derive(Clone, Copy)]
enum Goal<'a> {
    /// With one of these rules.
    Token(&'a [usize]),
    /// With text that is skipped, at this stack of modes.
    Gap(usize),
}

impl Speller {
    pub(super) fn mode(&self, cursor: Cursor) -> Mode {
        self.modes[cursor.modes].0
    }

    /// Those of some rules that belong to a mode.
    pub(super) fn in_mode(&self, rules: &[usize], mode: Mode) -> Vec<usize> {
        rules.iter().copied().filter(|&rule| self.lexicon().rules[rule].mode == mode).collect()
    }

    /// Adds a token, after whatever it takes to reach a mode in which it can stand.
    pub(super) fn add_lexemes(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        token: Terminal,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        if let Some((_, sampler)) = catalog.preferred.iter().find(|(own, _)| *own == token) {
            let text =
                if style.vary_tokens { sampler.draw(choices) } else { sampler.draw(&mut Plainest) };
            return self.add_whole(from, token, &text);
        }
        let emitters = &catalog.emitters[token];
        let has_choice = style.vary_tokens && emitters.len() > 1;
        let first = if has_choice { choices.below(emitters.len()) } else { 0 };
        // A rule of another mode gets its turn too, though one of this mode would do.
        if has_choice && !self.has_twin(emitters[first], emitters, self.mode(from)) {
            let goal = Goal::Token(&emitters[first..=first]);
            if let Some(cursor) = self.add_routed(catalog, from, goal, style, choices) {
                return Some(cursor);
            }
        }
        for &rule in emitters[first..].iter().chain(&emitters[..first]) {
            if let Some(cursor) = self.add_rule(catalog, from, rule, style, choices) {
                return Some(cursor);
            }
        }
        let goal = Goal::Token(emitters);
        self.add_routed(catalog, from, goal, style, choices).or_else(|| {
            let plain = style.vary_tokens.then_some(Style { vary_tokens: false, ..style })?;
            self.add_routed(catalog, from, goal, plain, choices)
        })
    }

    /// Whether one of `rules` has the pattern of `rule`, and belongs to this mode.
    fn has_twin(&self, rule: usize, rules: &[usize], mode: Mode) -> bool {
        let all = &self.lexicon().rules;
        let is_twin = |&it: &usize| all[it].mode == mode && all[it].pattern == all[rule].pattern;
        all[rule].mode == mode || rules.iter().any(is_twin)
    }

    /// Adds skipped text that starts with a rule that changes the mode, and comes back.
    pub(super) fn add_comment(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        opener: usize,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let goal = Goal::Gap(from.modes);
        let route = self.route_through(catalog, from.modes, opener, goal)?;
        let end = self.follow(catalog, from, route, goal, style, choices)?;
        let breaks_line = self.text[from.length..end.length].contains('\n');
        (!(style.one_line && breaks_line)).then_some(end)
    }

    fn add_routed(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        goal: Goal<'_>,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let mut routes = Vec::new();
        for &bridge in catalog.bridges(self.mode(from)) {
            routes.extend(self.route_through(catalog, from.modes, bridge, goal));
        }
        let shortest = routes.iter().map(VecDeque::len).min()?;
        routes.retain(|route| route.len() == shortest);
        let has_choice = style.vary_tokens && routes.len() > 1;
        let route = routes.swap_remove(if has_choice { choices.below(routes.len()) } else { 0 });
        self.follow(catalog, from, route, goal, style, choices)
    }

    fn follow(
        &mut self,
        catalog: &Catalog,
        mut cursor: Cursor,
        mut route: VecDeque<usize>,
        goal: Goal<'_>,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let mut detours = 0;
        while let Some(rule) = route.pop_front() {
            cursor = self.add_rule(catalog, cursor, rule, style, choices)?;
            let effect = self.lexicon().rules[rule].effect;
            let is_inside = effect == Effect::More || matches!(goal, Goal::Gap(_));
            if !style.vary_tokens || !is_inside || route.is_empty() {
                continue;
            }
            let fillers = if effect == Effect::More { &catalog.fillers } else { &catalog.gaps };
            let fillers = self.in_mode(fillers, self.mode(cursor));
            for _ in 0..if fillers.is_empty() { 0 } else { choices.scale(8) } {
                let filler = *choices.pick(&fillers);
                cursor = self.add_drawn(catalog, cursor, filler, style, choices).unwrap_or(cursor);
            }
            let mut others = catalog.bridges(self.mode(cursor)).to_vec();
            others.retain(|&it| it != route[0] && self.lexicon().rules[it].effect == effect);
            if detours < MOST_DETOURS && !others.is_empty() && choices.one_in(3) {
                detours += 1;
                let bridge = *choices.pick(&others);
                route = self.route_through(catalog, cursor.modes, bridge, goal).unwrap_or(route);
            }
        }
        Some(cursor)
    }

    /// The fewest rules that lead from a stack of modes to a goal, starting with `first`.
    fn route_through(
        &mut self,
        catalog: &Catalog,
        from: usize,
        first: usize,
        goal: Goal<'_>,
    ) -> Option<VecDeque<usize>> {
        let key = match goal {
            Goal::Token(emitters) => Some((first, emitters.to_vec(), None)),
            Goal::Gap(home) => {
                (self.depth(home) == 1).then(|| (first, Vec::new(), Some(self.modes[home].0)))
            }
        };
        let Some(key) = key.filter(|_| self.depth(from) == 1) else {
            return self.search(catalog, from, first, goal);
        };
        if let Some(known) = self.routes.get(&key) {
            return known.clone();
        }
        if self.routes.len() == MOST_ROUTES {
            self.routes.clear();
        }
        let found = self.search(catalog, from, first, goal);
        self.routes.insert(key, found.clone());
        found
    }

    fn search(
        &mut self,
        catalog: &Catalog,
        from: usize,
        first: usize,
        goal: Goal<'_>,
    ) -> Option<VecDeque<usize>> {
        let mut pending = VecDeque::from([(from, vec![first])]);
        let mut seen = Vec::new();
        for _ in 0..MOST_TRIED {
            let (before, mut route) = pending.pop_front()?;
            let last = route[route.len() - 1];
            let Some(stack) = self.plainest(last).and_then(|_| self.change_modes(before, last))
            else {
                continue;
            };
            let (mode, depth) = (self.modes[stack].0, self.depth(stack));
            match goal {
                Goal::Token(emitters) => {
                    let here = self.in_mode(emitters, mode);
                    if let Some(rule) = here.into_iter().find(|&it| self.plainest(it).is_some()) {
                        route.push(rule);
                        return Some(route.into());
                    }
                }
                Goal::Gap(home) => {
                    let is_home = (mode, depth) == (self.modes[home].0, self.depth(home));
                    if is_home && self.lexicon().rules[last].effect == Effect::Skip {
                        return Some(route.into());
                    }
                }
            }
            if !seen.contains(&(mode, depth)) {
                seen.push((mode, depth));
                for &bridge in catalog.bridges(mode) {
                    pending.push_back((stack, [&route[..], &[bridge]].concat()));
                }
            }
        }
        None
    }

    fn depth(&self, stack: usize) -> usize {
        std::iter::successors(Some(stack), |&above| self.modes[above].1).count()
    }

    /// The stack after a rule, or `None` if the rule pops its last mode.
    pub(super) fn change_modes(&mut self, mut top: usize, rule: usize) -> Option<usize> {
        for &change in &self.lexer.lexicon.rules[rule].changes {
            let (mode, below) = match change {
                ModeChange::Set(mode) => (mode, self.modes[top].1),
                ModeChange::Push(mode) => (mode, Some(top)),
                ModeChange::Pop => {
                    top = self.modes[top].1?;
                    continue;
                }
            };
            self.modes.push((mode, below));
            top = self.modes.len() - 1;
        }
        Some(top)
    }
}
