//! The semigroups that a hunt has tried, in bounded memory.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;

use nsurvey_math::semigroup::Semigroup;

/// The entries of one generation, of 17 bytes each. This many fill a table of 2²³ places.
const GENERATION: usize = 7_000_000;

/// 128 bits that stand for a semigroup. The lowest two say how.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(u128);

impl Fingerprint {
    /// The gaps as bits, of which 1 always is one and 0 never.
    const GAPS: u128 = 0b10;
    /// The generators side by side.
    const GENERATORS: u128 = 0b01;
    const HASH: u128 = 0b11;

    pub fn of(semigroup: &Semigroup) -> Self {
        let generators = semigroup.generators();
        if let Some(gaps) = semigroup.gaps_as_bits() {
            return Self(Self::GAPS | gaps);
        }
        let width = semigroup.max_generator().ilog2() + 1;
        if generators.len() * width as usize <= 120 {
            let packed = generators
                .iter()
                .fold(0, |packed, &n| packed << width | u128::from(n));
            return Self(packed << 8 | u128::from(width) << 2 | Self::GENERATORS);
        }
        let [low, high] =
            [0, 1].map(|seed| u128::from(FixedState::with_seed(seed).hash_one(generators)));
        Self(high << 64 | low | Self::HASH)
    }

    /// Whether no other semigroup can have it.
    pub fn is_exact(self) -> bool {
        self.0 & 0b11 != Self::HASH
    }
}

/// Once the newer generation is full, the older is forgotten, and its semigroups may be tried
/// again.
#[derive(Default)]
pub struct Visited {
    newer: HashSet<Fingerprint>,
    older: HashSet<Fingerprint>,
}

impl Visited {
    pub fn contains(&self, fingerprint: Fingerprint) -> bool {
        self.newer.contains(&fingerprint) || self.older.contains(&fingerprint)
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, fingerprint: Fingerprint) -> bool {
        if self.newer.len() == GENERATION {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        !self.older.contains(&fingerprint) && self.newer.insert(fingerprint)
    }
}
