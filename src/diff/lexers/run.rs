//! One lexer as a nondeterministic machine that reads a character at a time.
//!
//! It guesses where each lexeme ends, and keeps that lexeme's state open. The guess was wrong if
//! the state matches again, since the longest match wins.

use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, LexRule, Mode, ModeChange};
use crate::lexer::{Dfa, State};

/// The open states, and the modes, beyond which a run is not followed.
const MOST_KEPT: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Phase {
    Between,
    Within(State),
    /// It has parted from the other lexer, and only its open states are followed.
    Stopped,
}

/// Why a rule leads nowhere.
pub enum Halt {
    Error,
    /// What the real lexer does next is not known.
    Unknown,
    /// It pops more modes than the run holds.
    TooDeep,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Run {
    pub phase: Phase,
    pub open: Vec<State>,
    /// The top of the stack of modes, the current one last. `None` lies below the first mode.
    pub modes: Vec<Option<Mode>>,
    /// The tokens since both lexers were last in step.
    pub tokens: Vec<Terminal>,
    /// A token has been begun with `more`.
    pub has_more: bool,
}

impl Run {
    pub fn in_mode(mode: Mode) -> Self {
        Self {
            phase: Phase::Between,
            open: Vec::new(),
            modes: vec![None, Some(mode)],
            tokens: Vec::new(),
            has_more: false,
        }
    }

    pub fn mode(&self) -> Mode {
        self.modes.last().copied().flatten().unwrap_or_default()
    }

    pub fn is_too_large(&self) -> bool {
        self.open.len().max(self.modes.len()) > MOST_KEPT
    }

    pub fn stop(&mut self) {
        self.phase = Phase::Stopped;
        self.modes.clear();
        self.tokens.clear();
        self.has_more = false;
    }

    pub fn keep_open(&mut self, state: State) {
        if state != State::DEAD && !self.open.contains(&state) {
            self.open.push(state);
        }
    }

    /// Ends a lexeme as its rule says.
    pub fn obey(&mut self, rule: &LexRule) -> Result<(), Halt> {
        self.phase = Phase::Between;
        self.has_more = rule.effect == Effect::More;
        match rule.effect {
            Effect::Token(token) => self.tokens.push(token),
            Effect::Skip | Effect::More => {}
            Effect::Reject => return Err(Halt::Error),
            Effect::Unread | Effect::End => return Err(Halt::Unknown),
        }
        for &change in &rule.changes {
            if !matches!(change, ModeChange::Push(_)) {
                self.modes.pop();
            }
            match (change, self.modes.last()) {
                (ModeChange::Set(mode) | ModeChange::Push(mode), _) => self.modes.push(Some(mode)),
                (ModeChange::Pop, Some(Some(_))) => {}
                (ModeChange::Pop, Some(None)) => return Err(Halt::Error),
                (ModeChange::Pop, None) => return Err(Halt::TooDeep),
            }
        }
        Ok(())
    }

    /// Whether a letter agrees with the guesses so far.
    pub fn can_take(&self, dfa: &mut Dfa, letter: char) -> bool {
        if let Phase::Within(state) = self.phase
            && dfa.step(state, letter) == State::DEAD
        {
            return false;
        }
        self.open.iter().all(|&state| {
            let next = dfa.step(state, letter);
            dfa.accepted(next).is_none()
        })
    }

    /// The run after a letter that it can take. It does not start a lexeme.
    pub fn after(&self, dfa: &mut Dfa, letter: char) -> Self {
        let mut next = self.clone();
        next.open.clear();
        for &state in &self.open {
            next.keep_open(dfa.step(state, letter));
        }
        if let Phase::Within(state) = self.phase {
            next.phase = Phase::Within(dfa.step(state, letter));
        }
        next
    }
}
