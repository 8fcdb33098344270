//! Where in a key a line stands: in which passage, and under which reference to another exercise.

use rustc_hash::FxHashSet;

use crate::key::document::block::{Line, Role};
use crate::key::text::{fold, pattern};
use crate::key::words;

#[derive(Default)]
pub struct Passages {
    /// The line of the last heading, or of the last letter of a list.
    pub current: usize,
    /// The exercise whose grammar the text speaks of, if that is not in the file.
    pub cited: Option<String>,
    /// The numbers of the exercises so far.
    exercises: FxHashSet<String>,
}

fn numbers(text: &str) -> impl Iterator<Item = String> + '_ {
    pattern!(r"[0-9]+(?:\.[0-9]+)*").find_iter(text).map(|number| number.as_str().to_owned())
}

impl Passages {
    pub fn pass(&mut self, line: &Line) {
        let is_heading = line.role == Role::Heading;
        if is_heading || pattern!(r"^\(?[a-z]\)(?:\s|$)").is_match(&line.text) {
            self.current = line.number;
        }
        let text = fold(&line.text);
        let exercise =
            pattern!(format!(r"{exercise} ?([0-9]+(?:\.[0-9]+)*)", exercise = words::EXERCISE));
        let mut named = exercise.captures_iter(&text).peekable();
        // A line may open with its own number.
        let own = named.next_if(|found| found.get_match().start() < 5);
        if is_heading && numbers(&text).next().is_some() || own.is_some() {
            self.exercises.extend(numbers(&text).take(1));
            self.cited = None;
        }
        if let Some(found) = named.next().filter(|_| words::GRAMMAR.occur_in(&text)) {
            // A whole number may be that of an item in a list, which has lost its marker.
            let is_elsewhere = found[1].contains('.') && !self.exercises.contains(&found[1]);
            self.cited = is_elsewhere.then(|| found[1].to_owned());
            self.current = if is_elsewhere { line.number } else { self.current };
        }
    }

    /// The grammar that follows a reference is the one that it means.
    pub fn pass_grammar(&mut self) {
        self.cited = None;
    }
}

/// Whether a line is the title of a numbered exercise.
pub fn opens_exercise(line: &Line) -> bool {
    let title = pattern!(format!(r"^[\W\d]*{exercise}\W{{0,3}}\d", exercise = words::EXERCISE));
    (line.role == Role::Heading || line.text.len() < 40) && title.is_match(&line.text)
}

/// Whether a line speaks of a grammar that is to follow, as in `Consider the following grammar`.
pub fn announces_grammar(line: &Line) -> bool {
    let phrase = pattern!(format!(
        r"{following} ?(?:\S+ )?{grammar}|{grammar} (?:a )?{following}|{grammar} ?(?:G\S{{0,3}})?:$",
        following = words::FOLLOWING,
        grammar = words::GRAMMAR
    ));
    phrase.is_match(&line.text)
}
