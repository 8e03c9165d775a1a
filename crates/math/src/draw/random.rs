//! Uniform integers from ChaCha8, whose output its specification fixes.

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub struct Random(ChaCha8Rng);

impl Random {
    /// The key is `seed`, low byte first and then zeros. Each `stream` is independent of the
    /// others.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(stream);
        Self(generator)
    }

    /// The high half of a word times `bound`. The 2³² mod `bound` words that would favour some
    /// results are rejected.
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        loop {
            let product = u64::from(self.0.next_u32()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as u32;
            }
        }
    }

    /// As many bits as the positive `bound` has, until they are below it.
    pub fn below_big(&mut self, bound: &BigUint) -> BigUint {
        let words = bound.bits().div_ceil(32);
        loop {
            let mut digits: Vec<u32> = (0..words).map(|_| self.0.next_u32()).collect();
            digits[words as usize - 1] >>= 32 * words - bound.bits();
            let number = BigUint::new(digits);
            if number < *bound {
                return number;
            }
        }
    }
}

/// Items, each to be drawn in proportion to its weight.
pub struct Weighted<T> {
    pub total: BigUint,
    /// Each with the sum of the weights up to its own.
    items: Vec<(BigUint, T)>,
}

impl<T> Weighted<T> {
    pub fn new(weighted: impl Iterator<Item = (BigUint, T)>) -> Self {
        let mut total = BigUint::ZERO;
        let running = weighted
            .filter(|(weight, _)| weight.bits() > 0)
            .map(|(weight, item)| {
                total += weight;
                (total.clone(), item)
            });
        let items = running.collect();
        Self { total, items }
    }

    /// An item, and a uniform number below its weight.
    pub fn draw(&self, random: &mut Random) -> (&T, BigUint) {
        let number = random.below_big(&self.total);
        let (end, item) = &self.items[self.items.partition_point(|(end, _)| *end <= number)];
        (item, end - number - 1u8)
    }
}
