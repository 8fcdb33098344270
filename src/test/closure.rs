//! A function in this process as the parser under test.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::{Response, Subject};
use crate::base::diagnostic::Result;

thread_local! {
    /// `Some` while this thread runs a parser, and then what its panic said.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// A function that tells whether it accepts a text.
pub struct Closure<F>(F);

impl<F: FnMut(&str) -> bool> Closure<F> {
    /// Shrinking makes a parser panic hundreds of times. A hook keeps those panics quiet, and
    /// passes every other on to the hook that was there before.
    pub fn new(accepts: F) -> Self {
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
        Self(accepts)
    }
}

impl<F: FnMut(&str) -> bool> Subject for Closure<F> {
    fn run(&mut self, input: &[u8]) -> Result<Response> {
        let Ok(text) = std::str::from_utf8(input) else {
            return Ok(Response::Reject(String::new()));
        };
        PANIC.set(Some(String::new()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| (self.0)(text)));
        let said = PANIC.take().unwrap_or_default();
        Ok(match outcome {
            Ok(true) => Response::Accept,
            Ok(false) => Response::Reject(String::new()),
            Err(_) => Response::Crash(said),
        })
    }
}
