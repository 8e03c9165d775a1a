//! The small elements of a monoid as bits. With many small generators, this is quicker than an
//! Apéry set.

use super::Semigroup;

/// Adds `generator` to the monoid whose elements are the set bits of `words`, low bits first.
#[inline]
pub fn add(words: &mut [u64], generator: usize) {
    // Shifts by n, 2n, 4n, … give every multiple.
    let mut shift = generator;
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

/// The semigroup of the ascending `listed`. `None` unless they are small, and its Frobenius number
/// is at most about the largest of them. Then it is within every limit.
pub fn reduce(listed: &[u64]) -> Option<Semigroup> {
    const MOST_WORDS: usize = 16;
    let (a, largest) = (listed[0], listed[listed.len() - 1]);
    let mut buffer = [0; MOST_WORDS];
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
    })
}
