//! A fuzzer's bytes as a source of choices.

use arbitrary::Unstructured;

use crate::base::choices::Choices;

/// When the bytes run out, every choice is the plainest.
impl Choices for Unstructured<'_> {
    fn below(&mut self, bound: usize) -> usize {
        // The width of the integer decides how many bytes are read, and must not be the platform's.
        self.int_in_range(0..=bound as u64 - 1).unwrap_or(0) as usize
    }
}
