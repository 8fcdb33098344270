//! Adapters for libFuzzer, `arbitrary` and proptest.

#[cfg(feature = "arbitrary")]
pub mod arbitrary;
pub mod fatal;
pub mod mutator;
#[cfg(feature = "proptest")]
pub mod proptest;
pub mod protocol;
pub mod recorder;
pub mod stack;
