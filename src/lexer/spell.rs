//! Tokens to text that lexes back to the same tokens.
//!
//! The text grows one lexeme at a time. Each earlier lexeme whose automaton is still alive is
//! run over the new one, and if it would match further the two would be glued: another gap or
//! another spelling is tried. So the text is right by construction, in linear time.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Lexer;
use super::dfa::State;
use super::sample::Sampler;
use crate::base::choices::{Choices, Plainest, Rng};
use crate::base::id::{Id, IdVec};
use crate::grammar::lexicon::{Effect, Lexicon, Mode, ModeChange};
use crate::grammar::{Cfg, Terminal};

/// What goes between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// One space, where the lexicon skips that.
    Spaced,
    /// As little as keeps the tokens apart.
    Tight,
    /// Anything that is skipped, or nothing.
    Varied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub spacing: Spacing,
    /// Draw each token's text from its pattern, and not just the plainest.
    pub vary_tokens: bool,
    /// Avoid line breaks and control characters wherever there is a choice.
    pub one_line: bool,
}

impl Style {
    pub const PLAIN: Self = Self { spacing: Spacing::Spaced, vary_tokens: false, one_line: true };
    pub const VARIED: Self = Self { spacing: Spacing::Varied, vary_tokens: true, one_line: false };
}

/// A lexicon's rules by what they do, as indices.
struct Catalog {
    sampler: Sampler,
    emitters: IdVec<Terminal, Vec<usize>>,
    /// The rules that skip text and stay in their mode.
    gaps: Vec<usize>,
    /// The rules that change the mode without making a token.
    bridges: Vec<usize>,
}

/// A point in the text that spelling can return to.
#[derive(Clone, Copy, Default)]
struct Cursor {
    length: usize,
    /// An index into `Speller::modes`.
    modes: usize,
    /// The lexemes that could still grow, as a range of `Speller::open`.
    open: (usize, usize),
}

/// Spells tokens. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Speller {
    lexer: Lexer,
    catalog: Arc<Catalog>,
    /// For each rule, once looked for, the plainest text on which it wins.
    plainest: Vec<Option<Option<Arc<str>>>>,
    /// Stacks of modes that share their tails: a mode, and the index of the rest.
    modes: Vec<(Mode, usize)>,
    open: Vec<State>,
    cursors: Vec<Cursor>,
    text: String,
    drawn: String,
}

impl Speller {
    pub fn new(cfg: &Cfg) -> Self {
        let lexicon = cfg.lexicon();
        let emitters = IdVec::filled(Vec::new(), cfg.terminal_count());
        let mut catalog =
            Catalog { sampler: Sampler::new(lexicon), emitters, gaps: vec![], bridges: vec![] };
        for (index, rule) in lexicon.rules.iter().enumerate() {
            match rule.effect {
                Effect::Token(token) => catalog.emitters[token].push(index),
                Effect::Skip | Effect::More if !rule.changes.is_empty() => {
                    catalog.bridges.push(index)
                }
                Effect::Skip => catalog.gaps.push(index),
                Effect::More | Effect::Reject | Effect::Unread => {}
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
        }
    }

    pub fn lexer(&mut self) -> &mut Lexer {
        &mut self.lexer
    }

    fn lexicon(&self) -> &Lexicon {
        &self.lexer.lexicon
    }

    /// The plainest text of a token, or `None` if no text was found that lexes to it.
    pub fn token(&mut self, token: Terminal) -> Option<Arc<str>> {
        self.catalog.clone().emitters[token].iter().find_map(|&rule| self.plainest(rule))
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
        self.catalog.clone().gaps.iter().filter_map(|&rule| self.plainest(rule)).collect()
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
        self.lexer.dfa.trim();
        self.text.clear();
        self.open.clear();
        self.modes.clear();
        self.modes.push((Mode::default(), 0));
        self.cursors.clear();
        self.cursors.push(Cursor::default());
        let catalog = self.catalog.clone();
        // Whole texts differ in their habits, as people's do.
        let spacing = match style.spacing {
            Spacing::Varied => {
                *choices.pick(&[Spacing::Spaced, Spacing::Tight, Spacing::Varied, Spacing::Varied])
            }
            fixed => fixed,
        };
        let (mut furthest, mut setbacks) = (0, 0);
        while let Some(&token) = tokens.get(self.cursors.len() - 1) {
            let done = self.cursors.len() - 1;
            if done > furthest {
                (furthest, setbacks) = (done, 0);
            }
            let style = Style { spacing, vary_tokens: style.vary_tokens || setbacks > 0, ..style };
            match self.add_token(&catalog, self.cursors[done], token, style, choices) {
                Some(cursor) => self.cursors.push(cursor),
                None if setbacks == 12 => return None,
                None => {
                    setbacks += 1;
                    self.cursors
                        .truncate((furthest.saturating_sub(1 + setbacks / 4) + 1).min(done + 1));
                }
            }
        }
        let mut last = self.cursors[tokens.len()];
        if spacing == Spacing::Varied && choices.one_in(4) {
            last = self.add_random_gap(&catalog, last, style, choices);
        }
        self.text.truncate(last.length);
        // A rule may match the end of the text, and so take over a lexeme that was still open.
        let (dfa, open) = (&mut self.lexer.dfa, &self.open[last.open.0..last.open.1]);
        if open.iter().any(|&state| dfa.accepted_at_end(state).is_some()) {
            let lexed = self.lexer.lex(&self.text);
            return (lexed.error.is_none() && lexed.tokens == tokens).then_some(&self.text);
        }
        Some(&self.text)
    }

    /// Adds a gap and a token, trying the style's own gap first and then every other.
    fn add_token(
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
        if let Some(cursor) = finish(self, preferred).or_else(|| finish(self, Some(from))) {
            return Some(cursor);
        }
        for text in [" ".into(), "\n".into()].into_iter().chain(self.gaps()) {
            let gap = self.append(from, &text, Effect::Skip);
            if let Some(cursor) = finish(self, gap) {
                return Some(cursor);
            }
        }
        None
    }

    fn add_random_gap(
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
                    let rule = *choices.pick(&catalog.gaps);
                    cursor =
                        self.add_drawn(catalog, cursor, rule, style, choices).unwrap_or(cursor);
                }
            }
        }
        cursor
    }

    /// Adds a token, after whatever it takes to reach a mode in which it can stand.
    fn add_lexemes(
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
        for &rule in emitters[first..].iter().chain(&emitters[..first]) {
            if let Some(cursor) = self.add_rule(catalog, from, rule, style, choices) {
                return Some(cursor);
            }
        }
        let mut cursor = from;
        for rule in self.route(catalog, from, emitters)? {
            cursor = self.add_rule(catalog, cursor, rule, style, choices)?;
        }
        Some(cursor)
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
                    routes.push_back((
                        self.change_modes(modes, bridge),
                        [&route[..], &[bridge]].concat(),
                    ));
                }
            }
        }
        None
    }

    fn add_rule(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        rule: usize,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let (mode, effect) = (self.lexicon().rules[rule].mode, self.lexicon().rules[rule].effect);
        if mode != self.modes[from.modes].0 {
            return None;
        }
        let draws =
            if catalog.sampler.is_fixed(rule) { 1 } else { 3 * usize::from(style.vary_tokens) };
        (0..draws).find_map(|_| self.add_drawn(catalog, from, rule, style, choices)).or_else(|| {
            let text = self.plainest(rule)?;
            self.append(from, &text, effect)
        })
    }

    fn add_drawn(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        rule: usize,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let mut drawn = std::mem::take(&mut self.drawn);
        catalog.sampler.draw(rule, choices, &mut drawn);
        let breaks = |c: char| c != '\t' && crate::base::words::is_unprintable(c);
        let fits = !(style.one_line && drawn.contains(breaks));
        let cursor =
            if fits { self.append(from, &drawn, self.lexicon().rules[rule].effect) } else { None };
        self.drawn = drawn;
        cursor
    }

    /// Adds one lexeme, if it lexes with this effect and no earlier lexeme grows into it.
    fn append(&mut self, from: Cursor, text: &str, effect: Effect) -> Option<Cursor> {
        let dfa = &mut self.lexer.dfa;
        self.open.truncate(from.open.1);
        'open: for at in from.open.0..from.open.1 {
            let mut state = self.open[at];
            for c in text.chars() {
                state = dfa.step(state, c);
                if state == State::DEAD {
                    continue 'open;
                }
                if dfa.accepted(state).is_some() {
                    return None;
                }
            }
            if !self.open[from.open.1..].contains(&state) {
                self.open.push(state);
            }
        }
        let start = dfa.start(self.modes[from.modes].0);
        let state = text.chars().fold(start, |state, c| dfa.step(state, c));
        let rule = dfa
            .accepted(state)
            .filter(|&rule| self.lexicon().rules[rule].effect == effect && !text.is_empty())?;
        self.open.push(state);
        self.text.truncate(from.length);
        self.text.push_str(text);
        let modes = self.change_modes(from.modes, rule);
        Some(Cursor { length: self.text.len(), modes, open: (from.open.1, self.open.len()) })
    }

    fn change_modes(&mut self, mut top: usize, rule: usize) -> usize {
        for &change in &self.lexer.lexicon.rules[rule].changes {
            let below = self.modes[top].1;
            top = match change {
                ModeChange::Pop => below,
                ModeChange::Set(mode) | ModeChange::Push(mode) => {
                    self.modes
                        .push((mode, if change == ModeChange::Set(mode) { below } else { top }));
                    self.modes.len() - 1
                }
            };
        }
        top
    }

    /// The shortest text found on which a rule's effect wins in its mode.
    fn plainest(&mut self, rule: usize) -> Option<Arc<str>> {
        if let Some(known) = &self.plainest[rule] {
            return known.clone();
        }
        let Lexer { lexicon, dfa } = &mut self.lexer;
        let (mode, effect) = (lexicon.rules[rule].mode, lexicon.rules[rule].effect);
        let mut wins = |text: &str| {
            let start = dfa.start(mode);
            let state = text.chars().fold(start, |state, c| dfa.step(state, c));
            !text.is_empty()
                && dfa.accepted(state).is_some_and(|winner| lexicon.rules[winner].effect == effect)
        };
        let mut text = String::new();
        self.catalog.sampler.draw(rule, &mut Plainest, &mut text);
        let mut best = wins(&text).then(|| text.clone());
        if best.is_none() && !self.catalog.sampler.is_fixed(rule) {
            let mut rng = Rng::new(mode.index() as u64);
            let rank = |text: &str| (text.contains(|c: char| !c.is_ascii_graphic()), text.len());
            for _ in 0..400 {
                self.catalog.sampler.draw(rule, &mut rng, &mut text);
                if best.as_ref().is_none_or(|best| rank(&text) < rank(best)) && wins(&text) {
                    best = Some(text.clone());
                }
            }
        }
        self.plainest[rule].insert(best.map(Arc::from)).clone()
    }
}
