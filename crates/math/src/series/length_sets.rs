//! The sets of lengths of the integers up to some bound, as bits.

use crate::semigroup::Semigroup;
use crate::support::error::Result;
use crate::support::interrupt;

/// Bit ℓ is set if ℓ is a length.
#[derive(Clone, Copy)]
pub struct LengthSet<'a>(&'a [u64]);

impl LengthSet<'_> {
    pub fn count(self) -> i64 {
        self.0.iter().map(|word| i64::from(word.count_ones())).sum()
    }

    pub fn longest(self) -> Option<i64> {
        let last = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * last as i64 + i64::from(self.0[last].ilog2()))
    }

    /// The least that is at least `least`.
    pub fn first_from(self, least: i64) -> Option<i64> {
        let mut starts = (least as usize..64 * self.0.len()).step_by(64);
        let start = starts.find(|&start| self.bits_from(start) != 0)?;
        Some(start as i64 + i64::from(self.bits_from(start).trailing_zeros()))
    }

    /// Ascending.
    pub fn lengths(self) -> impl Iterator<Item = i64> {
        std::iter::successors(self.first_from(0), move |length| {
            self.first_from(length + 1)
        })
    }

    fn bits_from(self, start: usize) -> u64 {
        let word = |place: usize| u128::from(self.0.get(place).copied().unwrap_or(0));
        ((word(start / 64 + 1) << 64 | word(start / 64)) >> (start % 64)) as u64
    }

    /// Calls `visit` on each difference of neighbouring lengths but `least`, the least that can be.
    pub fn for_each_step_above(self, least: usize, mut visit: impl FnMut(i64)) {
        for (place, &word) in self.0.iter().enumerate().filter(|it| *it.1 != 0) {
            let mut ends = word & !self.bits_from(64 * place + least);
            while ends != 0 {
                let length = 64 * place as i64 + i64::from(ends.trailing_zeros());
                self.first_from(length + 1)
                    .inspect(|next| visit(next - length));
                ends &= ends - 1;
            }
        }
    }
}

/// The sets of the latest integers. Those of earlier ones are written over.
#[derive(Default)]
pub struct LengthSets {
    bits: Vec<u64>,
    words: usize,
    kept: usize,
}

impl LengthSets {
    /// The words of each set, up to `last`.
    pub fn words(semigroup: &Semigroup, last: i64) -> i64 {
        last / semigroup.multiplicity() / 64 + 1
    }

    /// Calls `visit` on the set of each n up to `last`, which is the union of L(n − nᵢ) + 1. It keeps
    /// the sets of `before` integers before n, which must be the largest generator or else `last`.
    pub fn fill(
        &mut self,
        semigroup: &Semigroup,
        last: i64,
        before: i64,
        mut visit: impl FnMut(LengthSet),
    ) -> Result<()> {
        let (words, kept) = (Self::words(semigroup, last) as usize, before as usize + 1);
        (self.words, self.kept) = (words, kept);
        self.bits.clear();
        self.bits.resize(words * (kept + 1), 0);
        // The union is made in a spare set at the end.
        let (sets, union) = self.bits.split_at_mut(words * kept);
        sets[0] = 1;
        for (n, place) in (0..=last as usize).zip((0..kept).cycle()).skip(1) {
            if n % 4096 == 0 {
                interrupt::check()?;
            }
            for step in semigroup
                .generators
                .iter()
                .map(|&step| step as usize)
                .take_while(|&step| step <= n)
            {
                let earlier = if step <= place {
                    place - step
                } else {
                    place + kept - step
                };
                union
                    .iter_mut()
                    .zip(&sets[earlier * words..])
                    .for_each(|(own, more)| *own |= more);
            }
            let (set, mut carry) = (&mut sets[place * words..][..words], 0);
            for (word, shorter) in set.iter_mut().zip(union.iter_mut().map(std::mem::take)) {
                (*word, carry) = (shorter << 1 | carry, shorter >> 63);
            }
            visit(LengthSet(set));
        }
        Ok(())
    }

    /// The set of an `n` that is kept.
    pub fn of(&self, n: i64) -> LengthSet<'_> {
        LengthSet(&self.bits[n as usize % self.kept * self.words..][..self.words])
    }
}
