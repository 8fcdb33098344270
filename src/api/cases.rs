//! Valid and invalid texts: from a seed, from a fuzzer's bytes, and for proptest.

use std::fmt;

use super::grammar::Grammar;
use crate::base::choices::Rng;
use crate::base::diagnostic::Error;
#[cfg(feature = "proptest")]
use crate::fuzz::proptest::TextStrategy;
use crate::generate::Texts;
#[cfg(feature = "proptest")]
use crate::parser::oracle::Validity;

/// A seeded source of texts. One release gives the same texts for a seed on every platform.
///
/// ```
/// use sentential::{Grammar, Validity};
///
/// let grammar: Grammar = "list -> num | list , num \n %token num /[0-9]+/".parse()?;
/// let mut cases = grammar.cases(7)?;
/// assert_eq!(grammar.validity(&cases.valid().unwrap()), Validity::Valid);
/// assert_eq!(grammar.validity(&cases.invalid().unwrap()), Validity::Invalid);
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone)]
pub struct Cases {
    texts: Texts,
    rng: Rng,
}

impl Cases {
    /// A sentence, from tiny to deeply nested. `None` if many tries in a row had no text.
    pub fn valid(&mut self) -> Option<String> {
        self.texts.valid(&mut self.rng).map(|case| case.text)
    }

    /// A near miss that the Earley parser has rejected. `None` if many tries in a row were valid.
    pub fn invalid(&mut self) -> Option<String> {
        self.texts.invalid(&mut self.rng).map(|case| case.text)
    }
}

impl fmt::Debug for Cases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cases").finish_non_exhaustive()
    }
}

impl Grammar {
    /// A source of valid and invalid texts.
    ///
    /// # Errors
    ///
    /// If the language is empty, no sentence has a text, or the shortest passes a limit.
    pub fn cases(&self, seed: u64) -> Result<Cases, Error> {
        Ok(Cases { texts: self.texts()?.clone(), rng: Rng::new(seed) })
    }
}

#[cfg(feature = "arbitrary")]
impl Grammar {
    /// A sentence whose every choice is drawn from a fuzzer's bytes. No bytes give a shortest one.
    ///
    /// ```
    /// let grammar: sentential::Grammar = "S -> a S b | c".parse()?;
    /// let text = grammar.arbitrary_valid(&mut arbitrary::Unstructured::new(&[])).unwrap();
    /// assert_eq!(text, "c");
    /// # Ok::<(), sentential::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `IncorrectFormat` if the grammar gives no such text. [`Self::cases`] says why.
    pub fn arbitrary_valid(
        &self,
        bytes: &mut arbitrary::Unstructured<'_>,
    ) -> arbitrary::Result<String> {
        let case =
            self.with_texts(|texts| texts.valid(bytes).or_else(|| texts.valid(&mut Rng::new(0))));
        case.ok().flatten().map(|case| case.text).ok_or(arbitrary::Error::IncorrectFormat)
    }

    /// The same for a near miss that the Earley parser has rejected.
    ///
    /// # Errors
    ///
    /// `IncorrectFormat` if the grammar gives no such text.
    pub fn arbitrary_invalid(
        &self,
        bytes: &mut arbitrary::Unstructured<'_>,
    ) -> arbitrary::Result<String> {
        let case = self
            .with_texts(|texts| texts.invalid(bytes).or_else(|| texts.invalid(&mut Rng::new(0))));
        case.ok().flatten().map(|case| case.text).ok_or(arbitrary::Error::IncorrectFormat)
    }
}

#[cfg(feature = "proptest")]
impl Grammar {
    /// A proptest strategy for sentences, which shrink on their derivations.
    ///
    /// ```
    /// let grammar: sentential::Grammar = "S -> ( S ) S | ε".parse()?;
    /// proptest::proptest!(|(text in grammar.valid_strategy()?)| {
    ///     assert_eq!(text.matches('(').count(), text.matches(')').count());
    /// });
    /// # Ok::<(), sentential::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::cases`].
    pub fn valid_strategy(
        &self,
    ) -> Result<
        impl proptest::strategy::Strategy<Value = String> + Clone + Send + Sync + use<>,
        Error,
    > {
        Ok(TextStrategy::new(self.texts()?.clone(), Validity::Valid))
    }

    /// The same for near misses, which stay invalid as they shrink.
    ///
    /// # Errors
    ///
    /// As for [`Self::cases`].
    pub fn invalid_strategy(
        &self,
    ) -> Result<
        impl proptest::strategy::Strategy<Value = String> + Clone + Send + Sync + use<>,
        Error,
    > {
        Ok(TextStrategy::new(self.texts()?.clone(), Validity::Invalid))
    }
}
