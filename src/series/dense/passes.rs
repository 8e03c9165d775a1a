//! Multiplying the five seeds by 1 − tⁿ for each middle generator n, and counting terms.

use fearless_simd::{SimdIntElement, prelude::*};

use super::Grid;
use super::grid::Row;
use crate::semigroup::Semigroup;
use crate::series::Measures;

/// The most lanes in a vector of coefficients.
pub const MAX_LANES: usize = 32;

pub trait Lane: SimdIntElement + Into<i64> {
    /// A pass adds at most three coefficients, so it cannot wrap if none is larger than this.
    const SAFE: Self;
}

impl Lane for i16 {
    const SAFE: Self = Self::MAX / 3;
}

impl Lane for i32 {
    const SAFE: Self = Self::MAX / 3;
}

impl Lane for i64 {
    const SAFE: Self = Self::MAX / 4;
}

/// K, λK and the χ numerators of the three length functions, part of the way to D. Every lane
/// from `len` to the end of its row is zero, and so is the margin.
#[derive(Default)]
pub struct Polynomials<T> {
    pub grid: Grid<T, 5>,
    pub len: usize,
    /// The degree that K and λK end with, F + σ.
    pub hilbert_degree: usize,
}

impl<T: Lane> Polynomials<T> {
    /// Zero rows, for seeds of at most `len` lanes and all that they grow to.
    #[inline(always)]
    pub fn start(&mut self, len: usize, semigroup: &Semigroup) -> [Row<'_, T>; 5] {
        let sum = semigroup.generator_sum();
        let middle = sum - semigroup.multiplicity() - semigroup.max_generator();
        self.hilbert_degree = (semigroup.frobenius + sum) as usize;
        self.grid.reshape(MAX_LANES, (len + middle as usize).next_multiple_of(MAX_LANES));
        self.grid.clear();
        self.len = len;
        self.grid.rows()
    }

    /// Notes that the seeds have only `len` lanes.
    #[inline(always)]
    pub fn trim(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Becomes zero, in the shape of `other`.
    #[inline(always)]
    pub fn shape_like<U: Lane>(&mut self, other: &Polynomials<U>) {
        self.grid.reshape(MAX_LANES, other.grid.len());
        self.grid.clear();
        (self.len, self.hilbert_degree) = (other.len, other.hilbert_degree);
    }

    #[inline(always)]
    pub fn widen_from<U: Lane + Into<T>>(&mut self, narrow: &Polynomials<U>) {
        self.shape_like(narrow);
        for row in 0..5 {
            let from = &narrow.grid.row(row)[..narrow.len.next_multiple_of(MAX_LANES)];
            for (wide, &value) in self.grid.row_mut(row).iter_mut().zip(from) {
                *wide = value.into();
            }
        }
    }

    /// One pass, in place and from the top down: each row is multiplied by 1 − tⁿ, and λK gains
    /// tⁿK. No coefficient may pass [`Lane::SAFE`] before. Returns whether none does after.
    #[inline(always)]
    pub fn pass<S: Simd>(&mut self, simd: S, n: u32) -> bool {
        let lanes = T::Native::<S>::LEN;
        self.len += n as usize;
        assert!(self.len <= self.grid.len());
        let rows = self.grid.rows();
        let zero = T::Native::<S>::splat(simd, T::default());
        let mut largest = [zero; 2];
        for vector in (n as usize / lanes..self.len.div_ceil(lanes)).rev() {
            let at = (vector * lanes) as isize;
            let mut carried = zero;
            for (index, row) in rows.iter().enumerate() {
                // SAFETY: rows hold whole vectors up to `len`, as asserted. `at` − n > −`lanes`,
                // which the margin covers.
                unsafe {
                    let shifted: T::Native<S> = row.load(simd, at - n as isize);
                    let value = row.load::<S, T::Native<S>>(simd, at) - shifted + carried;
                    row.store(at, value);
                    carried = if index == 0 { shifted } else { zero };
                    largest[index % 2] = largest[index % 2].max(value.abs());
                }
            }
        }
        !largest[0].max(largest[1]).simd_gt(T::Native::<S>::splat(simd, T::SAFE)).any_true()
    }

    /// Takes passes while they are safe. Returns the generators that need wider lanes.
    #[inline(always)]
    pub fn multiply<'a, S: Simd>(&mut self, simd: S, mut generators: &'a [u32]) -> &'a [u32] {
        while let [n, rest @ ..] = generators {
            generators = rest;
            if !self.pass(simd, *n) {
                break;
            }
        }
        generators
    }

    /// Fills in the term counts and the degrees of χ̂ = χ − λK.
    #[inline(always)]
    pub fn count<S: Simd>(&mut self, simd: S, measures: &mut Measures) {
        let lanes = T::Native::<S>::LEN;
        assert!(self.len <= self.grid.len());
        let [hilbert, lambda, rows @ ..] = self.grid.rows();
        let zero = T::Native::<S>::splat(simd, T::default());
        let (mut hilbert_terms, mut chi_terms, mut chihat_terms) = (0, [0; 3], [0; 3]);
        for vector in 0..self.len.div_ceil(lanes) {
            let at = (vector * lanes) as isize;
            // SAFETY: rows hold whole vectors up to `len`, as asserted.
            unsafe {
                let lambda: T::Native<S> = lambda.load(simd, at);
                hilbert_terms += zero.simd_ne(hilbert.load::<S, T::Native<S>>(simd, at)).to_bitmask().count_ones();
                for f in 0..3 {
                    let chi: T::Native<S> = rows[f].load(simd, at);
                    chi_terms[f] += chi.simd_ne(zero).to_bitmask().count_ones();
                    chihat_terms[f] += chi.simd_ne(lambda).to_bitmask().count_ones();
                }
            }
        }
        measures.hilbert_terms = hilbert_terms.into();
        for (f, profile) in measures.lengths.iter_mut().enumerate() {
            (profile.chi_terms, profile.chihat_terms) = (chi_terms[f].into(), chihat_terms[f].into());
            let (chi, lambda) = (self.grid.row(2 + f), self.grid.row(1));
            let mut degree = self.hilbert_degree.max(profile.chi_degree as usize);
            while degree > 0 && chi[degree] == lambda[degree] {
                degree -= 1;
            }
            profile.chihat_degree = degree as i64;
        }
    }
}
