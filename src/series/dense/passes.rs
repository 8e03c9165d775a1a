//! Multiplying the five seeds by 1 − tⁿ for each middle generator n, and counting terms.

use fearless_simd::{SimdIntElement, prelude::*};

use super::Grid;
use super::grid::Row;
use crate::semigroup::Semigroup;
use crate::series::{Length, Measures, PerLength};

/// The most lanes in a vector of coefficients.
pub const MAX_LANES: usize = 32;

/// How many coefficients, besides one of K, a pass and the final count add up.
pub const TO_PASS: i64 = 2;
pub const TO_COUNT: i64 = 3;

pub trait Lane: SimdIntElement + Into<i64> {
    /// The largest size that a coefficient may reach.
    const LIMIT: i64;
}

impl Lane for i16 {
    const LIMIT: i64 = i16::MAX as i64;
}

impl Lane for i32 {
    const LIMIT: i64 = i32::MAX as i64;
}

/// This leaves room for a carry, and for the arithmetic on bounds.
impl Lane for i64 {
    const LIMIT: i64 = 1 << 60;
}

/// The rows of [`Polynomials`]: K, λK, the χ numerators of M and m, and that of the *defect* l − (M − m + 1).
pub const HILBERT: usize = 0;
pub const LAMBDA: usize = 1;
const LONGEST: usize = 2;
const SHORTEST: usize = 3;
const DEFECT: usize = 4;
pub const POLYNOMIALS: usize = 5;

/// The row that holds the χ numerator of `f` in the end.
#[inline(always)]
pub fn row_of(f: Length) -> usize {
    match f {
        Length::Max => LONGEST,
        Length::Min => SHORTEST,
        Length::Count => DEFECT,
    }
}

/// Five polynomials, part of the way to D. Every lane from `len` to the end of its row is zero, and so is the margin.
#[derive(Default)]
pub struct Polynomials<T> {
    pub grid: Grid<T, POLYNOMIALS>,
    pub len: usize,
    /// If every length set is an interval, as in most semigroups, the defect is zero and takes no pass.
    has_defect: bool,
    /// The degree that K and λK end with, F + σ.
    pub hilbert_degree: usize,
    /// No coefficient is larger in size than `bound`, and none of K than `hilbert_bound`.
    pub bound: i64,
    pub hilbert_bound: i64,
}

impl<T: Lane> Polynomials<T> {
    /// Zero rows, for seeds of at most `len` lanes and of size at most `bound`, and all that they grow to.
    #[inline(always)]
    pub fn start(&mut self, len: usize, bound: i64, semigroup: &Semigroup) -> [Row<'_, T>; POLYNOMIALS] {
        let sum = semigroup.generator_sum();
        let middle = sum - semigroup.multiplicity() - semigroup.max_generator();
        self.hilbert_degree = (semigroup.frobenius + sum) as usize;
        self.grid.reshape(MAX_LANES, (len + middle as usize).next_multiple_of(MAX_LANES));
        self.grid.clear();
        // The seed of K is the difference of two sets.
        (self.len, self.bound, self.hilbert_bound) = (len, bound, 1);
        self.grid.rows()
    }

    /// Notes that the seeds have only `len` lanes. A defect is a sum of four seeds, K's among them.
    #[inline(always)]
    pub fn trim(&mut self, len: usize, has_defect: bool) {
        (self.len, self.has_defect) = (self.len.min(len), has_defect);
        self.bound += i64::from(has_defect) * (2 * self.bound + 1);
    }

    /// Becomes zero, in the shape of `other`.
    #[inline(always)]
    pub fn shape_like<U: Lane>(&mut self, other: &Polynomials<U>) {
        self.grid.reshape(MAX_LANES, other.grid.len());
        self.grid.clear();
        (self.len, self.hilbert_degree, self.has_defect) = (other.len, other.hilbert_degree, other.has_defect);
        (self.bound, self.hilbert_bound) = (other.bound, other.hilbert_bound);
    }

    #[inline(always)]
    pub fn widen_from<U: Lane + Into<T>>(&mut self, narrow: &Polynomials<U>) {
        self.shape_like(narrow);
        for row in 0..POLYNOMIALS {
            let from = &narrow.grid.row(row)[..narrow.len.next_multiple_of(MAX_LANES)];
            for (wide, &value) in self.grid.row_mut(row).iter_mut().zip(from) {
                *wide = value.into();
            }
        }
    }

    /// Whether a sum of `summands` coefficients and one of K cannot wrap. It goes by the bounds, and
    /// looks at the coefficients only when those say no, which is about once in ten passes.
    #[inline(always)]
    pub fn has_room<S: Simd>(&mut self, simd: S, summands: i64) -> bool {
        let fits = |this: &Self| summands * this.bound + this.hilbert_bound <= T::LIMIT;
        if fits(self) {
            return true;
        }
        let lanes = T::Native::<S>::LEN;
        assert!(self.len <= self.grid.len());
        let (rows, zero) = (self.grid.rows(), T::Native::<S>::splat(simd, T::default()));
        let (mut in_hilbert, mut in_others) = (zero, zero);
        for vector in 0..self.len.div_ceil(lanes) {
            for (index, row) in rows.iter().enumerate() {
                // SAFETY: rows hold whole vectors up to `len`, as asserted.
                let value: T::Native<S> = unsafe { row.load(simd, (vector * lanes) as isize) };
                let largest = if index == HILBERT { &mut in_hilbert } else { &mut in_others };
                *largest = (*largest).max(value.abs());
            }
        }
        self.hilbert_bound = in_hilbert.reduce_max().into();
        self.bound = self.hilbert_bound.max(in_others.reduce_max().into());
        fits(self)
    }

    /// One pass, in place and from the top down: each row is multiplied by 1 − tⁿ, and λK gains
    /// tⁿK. It needs room for [`TO_PASS`].
    #[inline(always)]
    pub fn pass<S: Simd>(&mut self, simd: S, n: u32) {
        if self.has_defect { self.pass_on::<S, POLYNOMIALS>(simd, n) } else { self.pass_on::<S, DEFECT>(simd, n) }
    }

    #[inline(always)]
    fn pass_on<S: Simd, const ROWS: usize>(&mut self, simd: S, n: u32) {
        let lanes = T::Native::<S>::LEN;
        (self.bound, self.hilbert_bound) = (2 * self.bound + self.hilbert_bound, 2 * self.hilbert_bound);
        self.len += n as usize;
        assert!(self.len <= self.grid.len());
        let rows = self.grid.rows();
        let zero = T::Native::<S>::splat(simd, T::default());
        let (vectors, whole) = (n as usize / lanes..self.len.div_ceil(lanes), (n as usize / lanes * lanes) as isize);
        // A shifted vector as wide as a cache line straddles two, which is slow to load. So it is
        // cut out of the two aligned vectors around it, the upper of which is still at hand (4% on Zen 4).
        let is_line_wide = lanes * size_of::<T>() == 64;
        let offset = ((lanes - n as usize % lanes) * size_of::<T>()) as u8;
        let cut = <T::Native<S> as SimdBase<S>>::ByteVector::from_fn(simd, |byte| byte as u8) + offset;
        // SAFETY: rows hold whole vectors up to `len`, as asserted. `at` ≥ `whole`, so no load starts
        // below −`lanes`, which the margin covers.
        unsafe {
            let mut upper = [zero; ROWS];
            for row in 0..ROWS {
                upper[row] = rows[row].load(simd, ((vectors.end - 1) * lanes) as isize - whole);
            }
            for vector in vectors.rev() {
                let at = (vector * lanes) as isize;
                let mut values = [zero; ROWS];
                for row in 0..ROWS {
                    let shifted: T::Native<S> = if is_line_wide {
                        let lower: T::Native<S> = rows[row].load(simd, at - whole - lanes as isize);
                        lower.concat_swizzle_dyn(std::mem::replace(&mut upper[row], lower), cut)
                    } else {
                        rows[row].load(simd, at - n as isize)
                    };
                    values[row] += rows[row].load::<S, T::Native<S>>(simd, at) - shifted;
                    if row == HILBERT {
                        values[LAMBDA] = shifted;
                    }
                }
                for row in 0..ROWS {
                    rows[row].store(at, values[row]);
                }
            }
        }
    }

    /// Takes passes while they cannot wrap. Returns the generators that need wider lanes.
    #[inline(always)]
    pub fn multiply<'a, S: Simd>(&mut self, simd: S, mut generators: &'a [u32]) -> &'a [u32] {
        while let [n, rest @ ..] = generators
            && self.has_room(simd, TO_PASS)
        {
            self.pass(simd, *n);
            generators = rest;
        }
        generators
    }

    /// Turns the defect into the χ numerator of l, then fills in the term counts and the degrees of
    /// χ̂ = χ − λK. It needs room for [`TO_COUNT`].
    #[inline(always)]
    pub fn count<S: Simd>(&mut self, simd: S, measures: &mut Measures) {
        let lanes = T::Native::<S>::LEN;
        assert!(self.len <= self.grid.len());
        let [hilbert, lambda, longest, shortest, defect] = self.grid.rows();
        let zero = T::Native::<S>::splat(simd, T::default());
        let (mut hilbert_terms, mut chi_terms, mut chihat_terms) =
            (0, PerLength::new(0, 0, 0), PerLength::new(0, 0, 0));
        for vector in 0..self.len.div_ceil(lanes) {
            let at = (vector * lanes) as isize;
            // SAFETY: rows hold whole vectors up to `len`, as asserted.
            unsafe {
                let (hilbert, lambda): (T::Native<S>, T::Native<S>) = (hilbert.load(simd, at), lambda.load(simd, at));
                let (max, min): (T::Native<S>, T::Native<S>) = (longest.load(simd, at), shortest.load(simd, at));
                let count = defect.load::<S, T::Native<S>>(simd, at) + (max - min + hilbert);
                defect.store(at, count);
                hilbert_terms += hilbert.simd_ne(zero).to_bitmask().count_ones();
                for (f, chi) in [(Length::Max, max), (Length::Min, min), (Length::Count, count)] {
                    chi_terms[f] += chi.simd_ne(zero).to_bitmask().count_ones();
                    chihat_terms[f] += chi.simd_ne(lambda).to_bitmask().count_ones();
                }
            }
        }
        measures.hilbert_terms = hilbert_terms.into();
        for f in Length::ALL {
            let profile = &mut measures.lengths[f];
            (profile.chi_terms, profile.chihat_terms) = (chi_terms[f].into(), chihat_terms[f].into());
            let (chi, lambda) = (self.grid.row(row_of(f)), self.grid.row(LAMBDA));
            let mut degree = self.hilbert_degree.max(profile.chi_degree as usize);
            while degree > 0 && chi[degree] == lambda[degree] {
                degree -= 1;
            }
            profile.chihat_degree = degree as i64;
        }
    }
}
