//! The whole automaton of a lexicon's first mode, for a reader that needs its states.

use indexmap::IndexSet;

use super::dfa::{Dfa, State};
use crate::grammar::lexicon::{Lexicon, Mode};

pub struct Explored {
    /// The rule that wins on the texts that lead here.
    pub rule: Option<usize>,
    /// The index of a letter, and that of the state to which it leads.
    pub moves: Vec<(usize, usize)>,
}

/// The states that `letters` lead to, the start first. `None` if they outgrow `most` plain states.
pub fn explore(lexicon: &Lexicon, letters: &[char], most: usize) -> Option<Vec<Explored>> {
    const WORDS_PER_STATE: usize = 200;
    let mut dfa = Dfa::new(lexicon);
    let (mut states, mut explored) = (IndexSet::from([dfa.start(Mode::default())]), Vec::new());
    while let Some(&state) = states.get_index(explored.len()) {
        let mut moves = Vec::new();
        for (letter, &c) in letters.iter().enumerate() {
            match dfa.step(state, c) {
                State::DEAD => {}
                State::OVERFLOW => return None,
                next => moves.push((letter, states.insert_full(next).0)),
            }
            if states.len().max(dfa.words() / WORDS_PER_STATE) > most {
                return None;
            }
        }
        explored.push(Explored { rule: dfa.accepted(state), moves });
    }
    Some(explored)
}
