//! A function in this process as the parser under test.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::subject::{Response, Subject};
use crate::base::diagnostic::Result;

thread_local! {
    /// `Some` while this thread runs a parser, and then what its panic said.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// A function that gives its response to a text.
pub struct Closure<F>(F);

impl<F: FnMut(&str) -> Response> Closure<F> {
    /// Shrinking makes a parser panic hundreds of times. A hook keeps those panics quiet, and
    /// passes every other on to the hook that was there before.
    pub fn new(respond: F) -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let before = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                let ours = PANIC.try_with(|said| {
                    said.borrow_mut().as_mut().map(|said| *said = info.to_string()).is_some()
                });
                if ours != Ok(true) {
                    before(info);
                }
            }));
        });
        Self(respond)
    }

    /// The response to a text, where a panic is to take its usual course.
    pub fn run_uncaught(&mut self, text: &str) -> Response {
        (self.0)(text)
    }
}

impl<F: FnMut(&str) -> Response> Subject for Closure<F> {
    fn run(&mut self, input: &[u8]) -> Result<Response> {
        let Ok(text) = std::str::from_utf8(input) else {
            return Ok(Response::Reject(String::new()));
        };
        PANIC.set(Some(String::new()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| (self.0)(text)));
        let said = PANIC.take().unwrap_or_default();
        Ok(outcome.unwrap_or(Response::Crash(said)))
    }
}
