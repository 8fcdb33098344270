//! The most that libFuzzer can do: an empty target with a trivial mutator.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    std::hint::black_box(data);
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    data.first_mut().into_iter().for_each(|byte| *byte = seed as u8);
    size.max(1).min(most)
});
