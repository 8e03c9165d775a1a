//! The small elements of a monoid as bits, for the moves that change a semigroup as a set.

use crate::semigroup::elements::add;

/// Past this Frobenius number, a hunt changes generators only.
pub const MAX_FROBENIUS: i64 = 1 << 13;

/// The elements from 0 to `last`.
#[derive(Clone)]
pub struct Elements {
    words: Vec<u64>,
    last: i64,
}

impl Elements {
    /// The `generators` are positive.
    pub fn new(generators: impl IntoIterator<Item = i64>, last: i64) -> Self {
        let mut elements = Self {
            words: vec![0; last as usize / 64 + 1],
            last,
        };
        elements.words[0] = 1;
        generators.into_iter().for_each(|n| elements.add(n));
        elements
    }

    pub fn add(&mut self, generator: i64) {
        if generator <= self.last && !self.has(generator) {
            add(&mut self.words, generator as usize);
        }
    }

    /// Every integer past the last counts as an element.
    pub fn has(&self, n: i64) -> bool {
        n > self.last || (n >= 0 && self.words[n as usize / 64] >> (n % 64) & 1 == 1)
    }

    /// Whether `gap` would still be one with `generator` added.
    pub fn keeps_out(&self, gap: i64, generator: i64) -> bool {
        (0..=gap)
            .rev()
            .step_by(generator as usize)
            .all(|n| !self.has(n))
    }

    /// A random gap that no generator takes to a gap: a pseudo-Frobenius number. There is a gap.
    pub fn pseudo_frobenius(&self, generators: &[i64], random: &mut fastrand::Rng) -> i64 {
        let is_pseudo =
            |&n: &i64| !self.has(n) && generators.iter().all(|generator| self.has(n + generator));
        let start = random.i64(1..=self.last);
        (start..=self.last)
            .chain(1..start)
            .find(is_pseudo)
            .unwrap_or(self.last)
    }
}
