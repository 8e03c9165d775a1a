//! The small elements of a monoid as bits. With many small generators, this is quicker than an
//! Apéry set.

use super::Semigroup;

/// The positions of the set bits, ascending.
#[inline]
pub fn ones(mut bits: u128) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        position
    })
}

/// Adds `generator` to the monoid whose elements are the set bits of `words`, low bits first.
#[inline]
pub fn add(words: &mut [u64], generator: usize) {
    // Shifts by n, 2n, 4n, … give every multiple.
    let mut shift = generator;
    // Two words are the usual case in a long list, and stay in registers.
    if let [low, high] = words {
        let mut bits = u128::from(*high) << 64 | u128::from(*low);
        while shift < 128 {
            (bits, shift) = (bits | bits << shift, 2 * shift);
        }
        (*low, *high) = (bits as u64, (bits >> 64) as u64);
    }
    while shift < 64 * words.len() {
        let (whole, bits) = (shift / 64, shift % 64);
        for index in (whole + 1..words.len()).rev() {
            let pair =
                u128::from(words[index - whole]) << 64 | u128::from(words[index - whole - 1]);
            words[index] |= (pair << bits >> 64) as u64;
        }
        words[whole] |= words[0] << bits;
        shift *= 2;
    }
}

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
}

/// The semigroup of the ascending `listed`. `None` unless they are small enough for the `buffer` of
/// zeros, and its Frobenius number is at most about the largest of them.
pub fn reduce(listed: &[u64], buffer: &mut [u64]) -> Option<Semigroup> {
    let (a, largest) = (listed[0], listed[listed.len() - 1]);

    let words = buffer.get_mut(
        ..(largest.saturating_add(a).saturating_add(a) / 64 + 1)
            .try_into()
            .ok()?,
    )?;
    words[0] = 1;
    let mut generators = Vec::with_capacity(listed.len());
    for &n in listed {
        if words[n as usize / 64] >> (n % 64) & 1 == 0 {
            generators.push(n as u32);
            add(words, n as usize);
        }
    }
    let last = words.iter().rposition(|&word| word != u64::MAX)?;
    let frobenius = 64 * last as i64 + i64::from((!words[last]).ilog2());
    let genus = words.iter().map(|word| i64::from(word.count_zeros())).sum();
    let gaps = (frobenius < 128)
        .then(|| !(u128::from(*words.get(1).unwrap_or(&u64::MAX)) << 64 | u128::from(words[0])));
    // After a elements in a row, there is no gap.
    (frobenius + (a as i64) < 64 * words.len() as i64).then_some(Semigroup {
        generators,
        frobenius,
        genus,
        gaps,
        large: None,
    })
}

/// The bits of the one word that holds the gaps of a small semigroup.
pub const BITS: i64 = u128::BITS as i64;

/// The bits from 0 to `last`, which is below 128.
pub fn up_to(last: i64) -> u128 {
    u128::MAX >> (BITS - 1 - last)
}

/// The numbers up to `last`, which is below 128, that are no sums of the positive `numbers`.
pub fn gaps_up_to(last: i64, numbers: impl Iterator<Item = i64>) -> u128 {
    let mut elements = 1u128;
    for n in numbers {
        // Shifts by n, 2n, 4n, … give every multiple.
        let mut shift = n;
        while shift <= last {
            elements |= elements << shift;
            shift *= 2;
        }
    }
    !elements & up_to(last)
}

/// From the gaps of a numerical semigroup. `None` if there are none, or if a generator may be past
/// 127.
pub fn with_gaps(gaps: u128) -> Option<Semigroup> {
    let (frobenius, positive) = (i64::from(gaps.checked_ilog2()?), !gaps & !1);
    if frobenius + i64::from(positive.trailing_zeros()) >= BITS {
        return None;
    }
    // The least element that is no earlier generator plus an element is the next generator.
    let (mut generators, mut left) = (
        Vec::with_capacity(positive.trailing_zeros() as usize),
        positive,
    );
    while left != 0 {
        let generator = left.trailing_zeros();
        generators.push(generator);
        left &= !(!gaps << generator);
    }
    Some(Semigroup {
        generators,
        frobenius,
        genus: gaps.count_ones().into(),
        gaps: Some(gaps),
        large: None,
    })
}

/// The semigroup of `numbers`, which are above 1. `None` unless its Frobenius number and its
/// multiplicity add up to less than 128.
pub fn in_one_word(numbers: &[i64]) -> Option<Semigroup> {
    // If they do, then the bits end with a full run of residues, and no later number is a gap.
    with_gaps(gaps_up_to(BITS - 1, numbers.iter().copied()))
}

impl Semigroup {
    /// Bit n is set if n is a gap. `None` if there is a gap past one word.
    #[doc(hidden)]
    pub fn gaps_as_bits(&self) -> Option<u128> {
        let listed = || gaps_up_to(BITS - 1, self.generators.iter().map(|&n| n.into()));
        (self.frobenius < BITS).then(|| self.gaps.unwrap_or_else(listed))
    }
}
