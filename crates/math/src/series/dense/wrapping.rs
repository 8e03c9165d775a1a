//! Counting terms in lanes that wrap.
//!
//! A residue that is not zero proves a term. A zero residue modulo 2^w proves a zero only if the
//! coefficient is known to be below 2^w in size. True zeros lie near the two ends, where
//! coefficients are small. So before the first pass that may wrap, we note how large they are
//! there, and carry bounds through the other passes. Between the two ends that these bounds cover,
//! a zero residue is *in doubt*: it is settled exactly, or the row goes on in wider lanes.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::passes::{Lane, MAX_LANES, Numerators, Polynomials};
use crate::series::{Length, Measures};

/// Exponents that share a bound.
const BLOCK: usize = MAX_LANES;

/// Bounds on the coefficients in each block from one end, as far as they stay below the modulus.
///
/// Seen from either end, a pass by n adds to each coefficient ± the one that is n nearer to that
/// end. So if each bound also covers the blocks before it, the pass adds at most the bound
/// ⌊n/BLOCK⌋ blocks back.
#[derive(Default)]
struct End {
    /// For each block, its bound before the first pass and after each.
    bounds: Vec<i64>,
}

impl End {
    /// Takes the next block, whose coefficients are at most `bound` now. Returns whether they stay
    /// below `modulus`.
    #[inline(always)]
    fn admits(&mut self, bound: i64, generators: &[u32], modulus: i64) -> bool {
        let (stride, start) = (generators.len() + 1, self.bounds.len());
        let mut bound = start
            .checked_sub(stride)
            .map_or(bound, |before| bound.max(self.bounds[before]));
        for (pass, &n) in generators.iter().enumerate() {
            self.bounds.push(bound);
            let back = (start + pass).checked_sub(n as usize / BLOCK * stride);
            bound = bound.saturating_add(back.map_or(0, |place| self.bounds[place]));
        }
        self.bounds.push(bound);
        bound < modulus
    }
}

/// Polynomials in lanes of one width.
#[derive(Default)]
pub struct Width<T> {
    pub rows: Polynomials<T>,
    /// After a doubt, the rows as they last were exact.
    pub saved: Polynomials<T>,
    /// The vectors that have a zero which proves nothing.
    pub doubtful: Vec<usize>,
    end: End,
}

impl<T: Lane> Width<T> {
    const MODULUS: i64 = 2 * (T::LIMIT + 1);

    /// The vectors in which a zero proves nothing, once the exact rows have taken the passes of
    /// `generators`.
    ///
    /// Each polynomial that is counted is K, or a sum of K and at most four other rows. Besides, λK
    /// gains from K as much as r more copies of K would, in r passes.
    #[inline(always)]
    fn unproven<S: Simd>(&mut self, simd: S, generators: &[u32]) -> Range<usize> {
        let (rows, lanes, passes) = (&mut self.rows, T::Native::<S>::LEN, generators.len());
        let others = rows.rows_in_use as i64 - 1;
        let combined = |[hilbert, other]: [i64; 2]| others * other + (1 + passes as i64) * hilbert;
        let stays_exact = |bound: i64| bound < Self::MODULUS >> passes.min(62);
        if stays_exact(combined([rows.hilbert_bound, rows.bound])) {
            return 0..0;
        }
        let (vectors, per_block, mut proven) = (rows.len.div_ceil(lanes), BLOCK / lanes, [0; 2]);
        let blocks = vectors.div_ceil(per_block);
        for (from_top, proven) in [false, true].into_iter().zip(&mut proven) {
            self.end.bounds.clear();
            while *proven < blocks {
                let first = per_block
                    * if from_top {
                        blocks - 1 - *proven
                    } else {
                        *proven
                    };
                let bound = combined(rows.largest(simd, first..vectors.min(first + per_block)));
                if !self.end.admits(bound, generators, Self::MODULUS) {
                    break;
                }
                *proven += 1;
            }
            // A bound on every block covers the whole row.
            if *proven == blocks && stays_exact(self.end.bounds[(blocks - 1) * (passes + 1)]) {
                return 0..0;
            }
        }
        let [start, from_top] = proven.map(|blocks| BLOCK * blocks);
        let end = rows
            .final_len
            .min(BLOCK * blocks + (rows.final_len - rows.len) - from_top);
        if start < end {
            start / lanes..end.div_ceil(lanes)
        } else {
            0..0
        }
    }

    /// Takes the passes of `generators` from exact rows, and fills in `measures`. Returns false
    /// after a doubt, and then `measures` count each doubtful zero as a term.
    #[inline(always)]
    pub fn finish<S: Simd>(
        &mut self,
        simd: S,
        generators: &[u32],
        measures: &mut Measures,
    ) -> bool {
        let middle = self.unproven(simd, generators);
        if !middle.is_empty() {
            self.saved.copy_from::<S, T>(&self.rows, self.rows.len);
        }
        self.rows.passes(simd, generators);
        let (zero, mut vector) = (T::Native::<S>::splat(simd, T::default()), middle.start);
        self.doubtful.clear();
        self.rows.for_each_vector(
            simd,
            middle.clone(),
            #[inline(always)]
            |Numerators {
                 hilbert,
                 lambda,
                 chi,
             }| {
                let mut any_zero = hilbert.simd_eq(zero);
                for f in Length::ALL {
                    any_zero |= chi[f].simd_eq(zero) | chi[f].simd_eq(lambda);
                }
                if any_zero.any_true() {
                    self.doubtful.push(vector);
                }
                vector += 1;
            },
        );
        self.rows.count(simd, middle, measures);
        self.doubtful.is_empty()
    }
}
