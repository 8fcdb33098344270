//! Adapters for libFuzzer, `arbitrary` and proptest.

#[cfg(feature = "arbitrary")]
pub mod arbitrary;
pub mod mutator;
#[cfg(feature = "proptest")]
pub mod proptest;
