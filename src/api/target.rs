//! A `cargo fuzz` target from a grammar and a closure.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Grammar;
use crate::base::diagnostic::Error;
use crate::fuzz::mutator::{Bytewise, Mutator};
use crate::oracle::Validity;
use crate::test::{Closure, Excuser, Failing, Response, Subject};

/// Defines a `cargo fuzz` target whose inputs are mutated along their parse trees.
///
/// It takes a [`Grammar`] or a `Result` of one, and a closure over a [`FuzzInput`]. The corpus and
/// the artifacts are plain text. Input that is not UTF-8 never reaches the closure. Failures with the
/// cause of a [known difference](crate::Test::corpus) are passed over, and to tell those the closure
/// is also called on other texts. The fuzz crate has to depend on `libfuzzer-sys`, as every one that `cargo fuzz init` makes does.
///
/// ```ignore
/// #![no_main]
///
/// sentential::fuzz_grammar!(sentential::Grammar::load("json.cfg"), |input| {
///     input.assert_agrees(my_crate::parse(input.text()).is_ok());
/// });
/// ```
#[macro_export]
macro_rules! fuzz_grammar {
    ($grammar:expr, $body:expr $(,)?) => {
        fn sentential_target() -> &'static $crate::__private::FuzzTarget {
            static TARGET: ::std::sync::OnceLock<$crate::__private::FuzzTarget> = ::std::sync::OnceLock::new();
            TARGET.get_or_init(|| $crate::__private::FuzzTarget::new($grammar))
        }

        ::libfuzzer_sys::fuzz_target!(init: { sentential_target(); }, |data: &[u8]| -> ::libfuzzer_sys::Corpus {
            if sentential_target().run(data, |input| input.pass_to($body)) { ::libfuzzer_sys::Corpus::Keep } else { ::libfuzzer_sys::Corpus::Reject }
        });

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            sentential_target().mutate(data, size, most, seed, ::libfuzzer_sys::fuzzer_mutate)
        });

        ::libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            sentential_target().cross(first, second, out, seed)
        });
    };
}

/// One input of a [`fuzz_grammar!`] target.
pub struct FuzzInput<'a> {
    text: &'a str,
    target: &'a FuzzTarget,
    validity: OnceCell<Validity>,
    /// Where the parser's verdict goes if it is only to be noted, since it may be a known difference.
    verdict: Option<&'a Cell<Option<bool>>>,
}

impl FuzzInput<'_> {
    /// Gives the macro's closure the type of its argument.
    #[doc(hidden)]
    pub fn pass_to<R>(&self, body: impl FnOnce(&FuzzInput<'_>) -> R) -> R {
        body(self)
    }

    /// The text, exactly as it stands in the corpus.
    pub fn text(&self) -> &str {
        self.text
    }

    /// What the grammar says of it. That is worked out only if it is asked for.
    pub fn validity(&self) -> Validity {
        *self.validity.get_or_init(|| self.target.mutator().judge(self.text))
    }

    /// Whether a parser has to accept it. Not being valid is not yet being invalid: see [`Validity`].
    pub fn is_valid(&self) -> bool {
        self.validity() == Validity::Valid
    }

    /// Holds a parser's verdict to the grammar's.
    ///
    /// # Panics
    ///
    /// If it rejected a valid text or accepted an invalid one, and that is no known difference.
    #[track_caller]
    pub fn assert_agrees(&self, accepted: bool) {
        if let Some(verdict) = self.verdict {
            // Of several parsers, one that disagrees counts.
            if verdict.get().is_none() || accepted != self.is_valid() {
                verdict.set(Some(accepted));
            }
            return;
        }
        match (self.validity(), accepted) {
            (Validity::Valid, false) => panic!(
                "rejects-valid: the parser rejects {:?}, a sentence of the grammar",
                self.text
            ),
            (Validity::Invalid, true) => panic!(
                "accepts-invalid: the parser accepts {:?}, which the grammar rejects",
                self.text
            ),
            _ => {}
        }
    }
}

impl fmt::Debug for FuzzInput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

/// What [`fuzz_grammar!`] takes for a grammar.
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

/// The state behind [`fuzz_grammar!`].
pub struct FuzzTarget {
    mutator: Mutex<Mutator>,
    /// `None` if no difference is known.
    excuser: Option<Mutex<Excuser>>,
}

impl FuzzTarget {
    /// Without a grammar there is nothing to fuzz. A panic would be saved as a crash of the
    /// parser, so this ends the process instead.
    pub fn new(grammar: impl IntoGrammar) -> Self {
        Self::with_corpus(grammar, None).unwrap_or_else(|error| {
            eprintln!("error: {error}");
            std::process::exit(2)
        })
    }

    /// The same with the known differences of a corpus other than the default one.
    pub fn with_corpus(grammar: impl IntoGrammar, corpus: Option<&Path>) -> Result<Self, Error> {
        let grammar = grammar.into_grammar()?;
        let (texts, known) = (grammar.texts()?, grammar.known(corpus)?);
        let excuser = (!known.is_empty()).then(|| Mutex::new(Excuser::new(texts.clone(), known)));
        Ok(Self { mutator: Mutex::new(Mutator::new(texts.clone())), excuser })
    }

    fn mutator(&self) -> MutexGuard<'_, Mutator> {
        self.mutator.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells whether the input is worth keeping: it is text, and shows no known difference.
    pub fn run<R>(&self, data: &[u8], mut body: impl FnMut(&FuzzInput<'_>) -> R) -> bool {
        let Ok(text) = std::str::from_utf8(data) else { return false };
        if let Some(excuser) = &self.excuser {
            let mut excuser = excuser.lock().unwrap_or_else(PoisonError::into_inner);
            let mut noted = Closure::new(|text: &str| self.note(text, &mut body));
            let response = if excuser.may_excuse_crashes() {
                noted.run(data)
            } else {
                Ok(noted.run_uncaught(text))
            };
            let validity = self.mutator().judge(text);
            let failing = response.ok().and_then(|own| Failing::new(data.to_vec(), validity, own));
            let Some(failing) = failing else { return true };
            if excuser.is_known(&failing, &mut noted).unwrap_or(false) {
                return false;
            }
        }
        body(&FuzzInput { text, target: self, validity: OnceCell::new(), verdict: None });
        true
    }

    /// What the target's body says of a text, where a disagreement does not end the process.
    fn note<R>(&self, text: &str, body: &mut impl FnMut(&FuzzInput<'_>) -> R) -> Response {
        let verdict = Cell::new(None);
        body(&FuzzInput { text, target: self, validity: OnceCell::new(), verdict: Some(&verdict) });
        match verdict.get() {
            Some(accepted) => Response::of_verdict(accepted),
            // It has no opinion, but it did not crash either.
            None if self.mutator().judge(text) == Validity::Valid => Response::Accept,
            None => Response::OtherError(String::new()),
        }
    }

    /// libFuzzer's custom mutator.
    pub fn mutate(
        &self,
        data: &mut [u8],
        size: usize,
        most: usize,
        seed: u32,
        bytewise: Bytewise,
    ) -> usize {
        self.mutator().mutate(data, size, most.min(data.len()), seed.into(), bytewise)
    }

    /// libFuzzer's custom crossover.
    pub fn cross(&self, first: &[u8], second: &[u8], room: &mut [u8], seed: u32) -> usize {
        self.mutator().cross(first, second, room, seed.into())
    }
}
