//! What a fuzz target does before libFuzzer starts.

use std::cell::LazyCell;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::description;
use super::input::{self, FuzzInput, Judge};
use super::target::FuzzTarget;
use crate::api::grammar::Grammar;
use crate::base::diagnostic::Error;
use crate::fuzz::protocol::{PANICKED, REJECTED, Task};
use crate::fuzz::stack;

/// A main thread mostly has 8 MB.
const LARGER_STACK: usize = 9 << 20;

/// What [`fuzz_grammar!`](crate::fuzz_grammar) takes for a grammar.
pub trait IntoGrammar {
    /// The grammar, or why there is none.
    fn into_grammar(self) -> Result<Grammar, Error>;
}

impl IntoGrammar for Grammar {
    fn into_grammar(self) -> Result<Grammar, Error> {
        Ok(self)
    }
}

impl IntoGrammar for Result<Grammar, Error> {
    fn into_grammar(self) -> Self {
        self
    }
}

/// An input, which `Debug` shows as text.
pub struct FuzzBytes<'a>(pub &'a [u8]);

impl fmt::Debug for FuzzBytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match std::str::from_utf8(self.0) {
            Ok(text) => text.fmt(f),
            Err(_) => write!(f, "b\"{}\"", self.0.escape_ascii()),
        }
    }
}

type Load = fn() -> Result<Grammar, Error>;

/// Makes the target of the crate in `fuzz_folder`, or does another task and ends the process.
pub fn start(load: Load, body: fn(&FuzzInput<'_>), fuzz_folder: Option<&str>) -> FuzzTarget {
    let recording = match Task::of_this_process() {
        Some(Task::Answer) => std::process::exit(answer(load, body)),
        Some(Task::AnswerOnLargerStack) => {
            let thread = std::thread::Builder::new().name("main".into()).stack_size(LARGER_STACK);
            let code =
                thread.spawn(move || answer(load, body)).ok().and_then(|own| own.join().ok());
            std::process::exit(code.unwrap_or(2))
        }
        Some(Task::Describe(folder)) => {
            let grammar = or_exit(load());
            or_exit(description::write(&grammar, &known_folder(&grammar, fuzz_folder), &folder));
            std::process::exit(0)
        }
        Some(Task::Record(recording)) => Some(recording),
        None => None,
    };
    stack::reserve_for_faults();
    let grammar = or_exit(load());
    or_exit(FuzzTarget::with_recording(&grammar, &known_folder(&grammar, fuzz_folder), recording))
}

/// A panic would be saved as a crash of the parser, so this ends the process instead.
fn or_exit<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        std::process::exit(2)
    })
}

/// The usual folder if it exists or a variable names it, and else that of the fuzzed crate, so that
/// it does not matter where in the crate `cargo fuzz` is run.
fn known_folder(grammar: &Grammar, fuzz_folder: Option<&str>) -> PathBuf {
    let usual = grammar.known_folder(None);
    let is_chosen = usual.is_dir() || std::env::var_os("SENTENTIAL_CORPUS").is_some();
    match fuzz_folder.and_then(|folder| Path::new(folder).parent()) {
        Some(root) if root.is_dir() && !is_chosen => root.join(usual),
        _ => usual,
    }
}

/// Most closures never ask for the grammar when only their verdict is wanted.
impl<F: FnOnce() -> Grammar> Judge for LazyCell<Grammar, F> {
    fn grammar(&self) -> &Grammar {
        self
    }
}

/// Runs the text on standard input, and gives the exit code.
fn answer(load: Load, mut body: fn(&FuzzInput<'_>)) -> i32 {
    // libfuzzer-sys has made a panic abort, which could not be told from a real abort.
    drop(std::panic::take_hook());
    let mut text = String::new();
    if std::io::stdin().read_to_string(&mut text).is_err() {
        return 1;
    }
    let run = move || {
        let grammar = LazyCell::new(|| or_exit(load()));
        input::verdict(&mut body, &text, &grammar)
    };
    match std::panic::catch_unwind(run) {
        Ok(Some(true)) => 0,
        Ok(Some(false)) => {
            eprintln!("{REJECTED}");
            1
        }
        Ok(None) => 1,
        Err(_) => PANICKED,
    }
}
