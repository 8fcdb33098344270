//! What the closure of a fuzz target is given.

use std::cell::{Cell, OnceCell};
use std::fmt;

use crate::api::grammar::Grammar;
use crate::api::tree::Tree;
use crate::parser::oracle::Validity;

/// The closure of a fuzz target.
pub type Body<'a> = &'a mut dyn FnMut(&FuzzInput<'_>);

/// Answers an input's questions about the grammar.
pub trait Judge {
    fn grammar(&self) -> &Grammar;

    fn validity(&self, text: &str) -> Validity {
        self.grammar().validity(text)
    }
}

/// One input of a [`fuzz_grammar!`](crate::fuzz_grammar) target.
pub struct FuzzInput<'a> {
    text: &'a str,
    judge: &'a dyn Judge,
    validity: OnceCell<Validity>,
    /// Where the parser's verdict goes if it is only to be noted, since it may be a known difference.
    verdict: Option<&'a Cell<Option<bool>>>,
}

/// Runs the closure on a text. A disagreement is a panic.
pub fn run(body: Body<'_>, text: &str, judge: &dyn Judge) {
    body(&FuzzInput { text, judge, validity: OnceCell::new(), verdict: None });
}

/// Runs the closure on a text, and gives whether the parser accepts it, if the closure tells.
pub fn verdict(body: Body<'_>, text: &str, judge: &dyn Judge) -> Option<bool> {
    let verdict = Cell::new(None);
    body(&FuzzInput { text, judge, validity: OnceCell::new(), verdict: Some(&verdict) });
    verdict.get()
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
        *self.validity.get_or_init(|| self.judge.validity(self.text))
    }

    /// Whether a parser has to accept it. Not being valid is not yet being invalid: see [`Validity`].
    pub fn is_valid(&self) -> bool {
        self.validity() == Validity::Valid
    }

    /// Its derivation, if it is valid: see [`Grammar::tree`].
    pub fn tree(&self) -> Option<Tree> {
        self.is_valid().then(|| self.judge.grammar().tree(self.text)).flatten()
    }

    /// Holds a parser's verdict to the grammar's.
    ///
    /// # Panics
    ///
    /// If it rejected a valid text or accepted an invalid one, and that is no known difference.
    #[track_caller]
    pub fn assert_agrees(&self, accepted: bool) {
        const HELP: &str =
            "if that is meant, `sentential fuzz run TARGET --update-known` records it";
        if let Some(verdict) = self.verdict {
            // Of several parsers, one that disagrees counts.
            if verdict.get().is_none() || accepted != self.is_valid() {
                verdict.set(Some(accepted));
            }
            return;
        }
        let text = self.text;
        match (self.validity(), accepted) {
            (Validity::Valid, false) => {
                panic!(
                    "rejects-valid: the parser rejects {text:?}, a sentence of the grammar\n{HELP}"
                )
            }
            (Validity::Invalid, true) => {
                panic!(
                    "accepts-invalid: the parser accepts {text:?}, which the grammar rejects\n{HELP}"
                )
            }
            _ => {}
        }
    }
}

impl fmt::Debug for FuzzInput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}
