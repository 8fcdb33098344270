//! A `cargo fuzz` target from a grammar and a closure.

pub mod description;
mod input;
mod start;
mod target;

pub use input::FuzzInput;
pub use start::{FuzzBytes, IntoGrammar, start};
pub use target::FuzzTarget;

/// Defines a `cargo fuzz` target whose inputs are mutated along their parse trees.
///
/// It takes a [`Grammar`](crate::Grammar) or a `Result` of one, and a closure over a [`FuzzInput`].
/// The corpus and the artifacts are plain text. Input that is not UTF-8 never reaches the closure.
/// Failures with the cause of a [known difference](crate::Test::corpus) are passed over, and to tell
/// those the closure is also called on other texts. An input that overflows the stack is saved, with
/// or without a sanitizer. The fuzz crate has to depend on `libfuzzer-sys` 0.4.10 or later.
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
        fn sentential_body(input: &$crate::FuzzInput<'_>) {
            _ = input.pass_to($body);
        }

        fn sentential_target() -> &'static $crate::__private::FuzzTarget {
            static TARGET: ::std::sync::OnceLock<$crate::__private::FuzzTarget> = ::std::sync::OnceLock::new();
            TARGET.get_or_init(|| {
                let grammar = || $crate::__private::IntoGrammar::into_grammar($grammar);
                $crate::__private::start(grammar, sentential_body, ::std::option_env!("CARGO_MANIFEST_DIR"))
            })
        }

        /// cargo-fuzz shows an input by the `Debug` of this type.
        struct SententialBytes<'a>($crate::__private::FuzzBytes<'a>);

        impl ::std::fmt::Debug for SententialBytes<'_> {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Debug::fmt(&self.0, f)
            }
        }

        impl<'a> ::libfuzzer_sys::arbitrary::Arbitrary<'a> for SententialBytes<'a> {
            fn arbitrary(all: &mut ::libfuzzer_sys::arbitrary::Unstructured<'a>) -> ::libfuzzer_sys::arbitrary::Result<Self> {
                all.bytes(all.len()).map(|bytes| Self($crate::__private::FuzzBytes(bytes)))
            }
        }

        ::libfuzzer_sys::fuzz_target!(init: { sentential_target(); }, |data: SententialBytes<'_>| -> ::libfuzzer_sys::Corpus {
            if sentential_target().run(data.0.0, &mut sentential_body) { ::libfuzzer_sys::Corpus::Keep } else { ::libfuzzer_sys::Corpus::Reject }
        });

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            sentential_target().mutate(data, size, most, seed, ::libfuzzer_sys::fuzzer_mutate)
        });

        ::libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            sentential_target().cross(first, second, out, seed, ::libfuzzer_sys::fuzzer_mutate)
        });
    };
}
