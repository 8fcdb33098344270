//! Sources of choices: whatever generates draws from one, and so serves every kind of fuzzer.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng as _, SeedableRng};

/// A stream of choices. Choice 0 should be the plainest, because an exhausted source gives 0.
pub trait Choices {
    /// A number below `bound`, which is at least 1.
    fn below(&mut self, bound: usize) -> usize;

    /// True about once in `times`.
    #[inline]
    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `options`, which is not empty.
    #[inline]
    fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }

    /// A number up to `most` whose order of magnitude is uniform.
    fn scale(&mut self, most: usize) -> usize {
        let bits = self.below((usize::BITS - most.leading_zeros()) as usize + 1);
        let least = (1usize << bits) / 2;
        least + self.below(least.min(most - least + 1).max(1))
    }
}

/// The seeded generator, xoshiro256++. Its stream is the same on every platform.
#[derive(Clone, Debug)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A stream of its own for the case numbered `index`, so that cases can run in any order.
    pub fn for_case(seed: u64, index: u64) -> Self {
        Self::new(mix(mix(seed).wrapping_add(index)))
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }
}

impl Choices for Rng {
    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }
}

/// Always the plainest choice.
pub struct Plainest;

impl Choices for Plainest {
    fn below(&mut self, _: usize) -> usize {
        0
    }
}

/// A bijection that spreads every bit over the word.
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let word = (word ^ word >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    word ^ word >> 32
}

/// A hash that is the same on every platform and in every release: it names files and shards.
pub fn stable_hash(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    mix(bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_pinned() {
        let mut rng = Rng::for_case(7, 3);
        assert_eq!([rng.below(1000), rng.below(1000), rng.below(1000)], [446, 176, 683]);
        assert_eq!(stable_hash(b"sentential"), 0x1cb9_1294_fd76_6b87);
    }

    #[test]
    fn scale_reaches_both_ends_and_no_further() {
        let mut rng = Rng::new(1);
        for most in [0, 1, 5, 8] {
            let drawn: Vec<_> = (0..500).map(|_| rng.scale(most)).collect();
            assert_eq!((drawn.iter().min(), drawn.iter().max()), (Some(&0), Some(&most)));
        }
    }
}
