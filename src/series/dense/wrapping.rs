//! Counting terms in lanes that wrap.
//!
//! A residue that is not zero proves a term. A zero residue modulo 2^w proves a zero only if the coefficient is known to be
//! below 2^w in size. True zeros lie near the two ends, where coefficients are small. So before the first pass that may
//! wrap, we note how large they are there, and carry bounds through the other passes. Between the two ends that these
//! bounds cover, every residue must be non-zero. Otherwise the row is *in doubt*, and goes on in wider lanes.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::passes::{Lane, MAX_LANES, Numerators, Polynomials};
use crate::series::{Length, Measures};

/// Exponents that share a bound.
const BLOCK: usize = MAX_LANES;

/// How many exponents from one end stay below `modulus` in size, after passes by `generators`. On entry, `bounds` has a
/// bound for each block from that end.
///
/// Seen from either end, a pass by n adds to each coefficient ± the one that is n nearer to that end. So if each bound
/// also covers the blocks before it, the pass adds at most the bound ⌊n/BLOCK⌋ blocks back.
fn proven(bounds: &mut Vec<i64>, generators: &[u32], modulus: i64) -> usize {
    let mut largest = 0;
    for bound in bounds.iter_mut() {
        largest = largest.max(*bound);
        *bound = largest;
    }
    for shift in generators.iter().map(|&n| n as usize / BLOCK) {
        while bounds.pop_if(|bound| *bound >= modulus).is_some() {}
        for block in (shift..bounds.len()).rev() {
            bounds[block] += bounds[block - shift];
        }
    }
    BLOCK * bounds.partition_point(|&bound| bound < modulus)
}

/// Polynomials in lanes of one width.
#[derive(Default)]
pub struct Width<T> {
    pub rows: Polynomials<T>,
    /// After a doubt, the rows as they last were exact.
    pub saved: Polynomials<T>,
    from_bottom: Vec<i64>,
    from_top: Vec<i64>,
}

impl<T: Lane> Width<T> {
    const MODULUS: i64 = 2 * (T::LIMIT + 1);

    /// The vectors in which a zero proves nothing, once the exact rows have taken the passes of `generators`.
    ///
    /// Each polynomial that is counted is K, or a sum of K and at most four other rows. Besides, λK gains from K as much
    /// as r more copies of K would, in r passes.
    #[inline(always)]
    fn unproven<S: Simd>(&mut self, simd: S, generators: &[u32]) -> Range<usize> {
        let (rows, lanes, passes) = (&mut self.rows, T::Native::<S>::LEN, generators.len());
        let others = rows.rows_in_use() as i64 - 1;
        let combined = |[hilbert, other]: [i64; 2]| others * other + (1 + passes as i64) * hilbert;
        let stays_exact = |bound: i64| bound < Self::MODULUS >> passes.min(62);
        if stays_exact(combined([rows.hilbert_bound, rows.bound])) {
            return 0..0;
        }
        let (vectors, per_block) = (rows.len.div_ceil(lanes), BLOCK / lanes);
        self.from_bottom.clear();
        for first in (0..vectors).step_by(per_block) {
            self.from_bottom.push(combined(rows.largest(simd, first..vectors.min(first + per_block))));
        }
        if self.from_bottom.iter().all(|&bound| stays_exact(bound)) {
            return 0..0;
        }
        self.from_top.clear();
        self.from_top.extend(self.from_bottom.iter().rev());
        let top = BLOCK * self.from_top.len() + (rows.final_len - rows.len);
        let start = proven(&mut self.from_bottom, generators, Self::MODULUS);
        let end = rows.final_len.min(top - proven(&mut self.from_top, generators, Self::MODULUS));
        if start < end { start / lanes..end.div_ceil(lanes) } else { 0..0 }
    }

    /// Takes the passes of `generators` from exact rows, and fills in `measures`. Returns false after a doubt.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S, generators: &[u32], measures: &mut Measures) -> bool {
        let middle = self.unproven(simd, generators);
        if !middle.is_empty() {
            self.saved.copy_from::<S, T>(&self.rows, self.rows.len);
        }
        self.rows.passes(simd, generators);
        let (zero, mut any_zero) =
            (T::Native::<S>::splat(simd, T::default()), <T::Native<S> as SimdBase<S>>::Mask::splat(simd, false));
        self.rows.for_each_vector(
            simd,
            middle.clone(),
            #[inline(always)]
            |Numerators { hilbert, lambda, chi }| {
                any_zero |= hilbert.simd_eq(zero);
                for f in Length::ALL {
                    any_zero |= chi[f].simd_eq(zero) | chi[f].simd_eq(lambda);
                }
            },
        );
        if any_zero.any_true() {
            return false;
        }
        self.rows.count(simd, middle, measures);
        true
    }
}
