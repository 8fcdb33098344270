//! Finds the parser, the input and the conventions under which the fewest rows of a trace are wrong.

use indexmap::{IndexMap, IndexSet};

use super::candidates::{NamedParser, is_token_only};
use super::layout::Layout;
use super::machine::Machine;
use super::replay::{Evidence, Replay};
use super::walk::{Walk, starts_well, walk};
use crate::grammar::Terminal;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::read::trace_action::Verb;
use crate::key::claim::read::trace_rows::Row;
use crate::key::claim::read::trace_stack::{StackReader, StateNames, Vote};

/// The wrong rows that may be followed in one round of guesses.
const MOST_ROWS: usize = 3_000;

#[derive(Clone)]
pub struct Guess<'a> {
    pub named: &'a NamedParser,
    pub tokens: &'a [Terminal],
    grammar: &'a Grammar,
    rows: &'a [Row<'a>],
    late: bool,
    top_first: bool,
    token_only: bool,
    /// Both are learned from the trace, if the guess is followed.
    names: Option<StateNames>,
    layouts: Option<Vec<Layout>>,
}

impl Guess<'_> {
    pub fn replay(&self) -> Replay<'_> {
        let Self { named, grammar, rows, tokens, late, top_first, token_only, .. } = *self;
        Replay {
            machine: Machine { cfg: grammar.cfg(), parser: &named.parser, tokens },
            stack: StackReader { grammar, names: self.names.as_ref().unwrap_or(&named.names) },
            rows,
            numbering: &named.numbering,
            layouts: self.layouts.as_deref(),
            top_first,
            late,
            token_only,
        }
    }

    /// Follows the trace loosely to learn its layouts and names, and then strictly by those.
    fn follow(&mut self, most: usize) -> Walk {
        let loose = walk(&self.replay(), most);
        if loose.wrong_rows > most {
            return loose;
        }
        let columns = 0..self.rows[0].stacks.len();
        self.layouts = Some(columns.map(|column| usual_layout(column, &loose.evidence)).collect());
        let votes = walk(&self.replay(), most).evidence.votes;
        self.names = Some(with_usual_names(self.named.names.clone(), votes));
        walk(&self.replay(), most)
    }
}

/// Every guess, the likeliest first.
pub fn all<'a>(
    rows: &'a [Row<'a>],
    parsers: &'a [NamedParser],
    inputs: &'a IndexSet<Vec<Terminal>>,
    grammar: &'a Grammar,
) -> Vec<Guess<'a>> {
    let may_be_late = rows[0].stated.iter().any(|stated| stated.verb == Verb::Blank);
    let token_only = is_token_only(rows);
    let mut guesses = Vec::new();
    for tokens in inputs {
        for named in parsers {
            for (late, top_first) in [(false, false), (false, true), (true, true), (true, false)] {
                if may_be_late || !late {
                    guesses.push(Guess {
                        named,
                        tokens,
                        grammar,
                        rows,
                        late,
                        top_first,
                        token_only,
                        names: None,
                        layouts: None,
                    });
                }
            }
        }
    }
    guesses
}

/// Most traces are right or nearly so, and a wrong guess is then given up within a row or two.
/// So the number of wrong rows that is allowed grows from round to round.
pub fn best<'a>(guesses: &[Guess<'a>]) -> Option<(Guess<'a>, Walk)> {
    let rows = guesses.first()?.rows.len();
    [0, 1, 2, 4, 10, rows].into_iter().find_map(|most| best_within(guesses, most))
}

fn best_within<'a>(guesses: &[Guess<'a>], bound: usize) -> Option<(Guess<'a>, Walk)> {
    let promising = guesses.iter().filter(|guess| bound < 4 || starts_well(&guess.replay()));
    let (mut best, mut most) = (None, bound);
    for guess in promising.take(MOST_ROWS / (bound + 1) + 8) {
        let mut guess = guess.clone();
        let walk = guess.follow(most);
        if walk.wrong_rows == 0 {
            return Some((guess, walk));
        } else if walk.wrong_rows <= most {
            most = walk.wrong_rows - 1;
            best = Some((guess, walk));
        }
    }
    best
}

fn usual_layout(column: usize, evidence: &Evidence) -> Layout {
    let (mut usual, mut most) = (Layout::Symbols, 0);
    for layout in Layout::ALL {
        let hits = evidence.layouts.iter().filter(|&&hit| hit == (column, layout)).count();
        if hits > most {
            (usual, most) = (layout, hits);
        }
    }
    usual
}

/// Adds, for each state without a name, the one that it is given most often.
fn with_usual_names(mut names: StateNames, votes: Vec<Vote>) -> StateNames {
    let mut counts = IndexMap::<Vote, usize>::new();
    for vote in votes {
        *counts.entry(vote).or_default() += 1;
    }
    counts.sort_by_cached_key(|_, &count| std::cmp::Reverse(count));
    for (state, name) in counts.into_keys() {
        if names.allow(state, &name) {
            names.0.insert(state, name);
        }
    }
    names
}
