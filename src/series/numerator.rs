//! The numerators of one semigroup, in full: the library's view of the series.

use num_bigint::BigInt;

use super::sparse::Seeds;
use super::{Polynomial, Profile};
use crate::error::Error;
use crate::semigroup::Semigroup;

/// A function of the set of factorization lengths of an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Length {
    /// The longest length: M in the paper, `max_len` in a survey.
    Max,
    /// The shortest length: m in the paper, `min_len` in a survey.
    Min,
    /// The number of lengths: l in the paper, `num_len` in a survey.
    Count,
}

impl Length {
    pub(crate) const ALL: [Self; 3] = [Self::Max, Self::Min, Self::Count];

    pub(crate) fn name(self) -> &'static str {
        ["max_len", "min_len", "num_len"][self as usize]
    }

    /// A period of the quasipolynomial that the function ends as.
    pub(crate) fn period(self, semigroup: &Semigroup) -> i64 {
        let (a, b) = (semigroup.multiplicity(), semigroup.max_generator());
        [a, b, a * b][self as usize]
    }
}

/// A polynomial in t with exact coefficients, over the denominator ∏ (1 − t^nᵢ).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Numerator(pub(crate) Polynomial<BigInt>);

impl Numerator {
    /// The terms (exponent, coefficient) whose coefficient is not zero, ascending.
    pub fn terms(&self) -> &[(i64, BigInt)] {
        &self.0.0
    }
}

/// The Hilbert series of a semigroup and its augmented Hilbert series.
#[derive(Debug, Clone)]
pub struct Series {
    hilbert: Numerator,
    lengths: Vec<(Numerator, Numerator, Profile)>,
}

impl Series {
    /// Computes every numerator of `semigroup`.
    ///
    /// # Errors
    /// [`Error::Input`] if a polynomial on the way passes the limit on terms.
    pub fn new(semigroup: &Semigroup) -> Result<Self, Error> {
        let seeds = Seeds::new(semigroup)?;
        let (hilbert, expansions) = seeds.expand(semigroup, &seeds.lengths)?;
        let lengths = expansions.into_iter().map(|e| (Numerator(e.chi), Numerator(e.chihat), e.profile));
        Ok(Self { hilbert: Numerator(hilbert), lengths: lengths.collect() })
    }

    /// K = Σ χ(Δₙ) tⁿ.
    pub fn hilbert(&self) -> &Numerator {
        &self.hilbert
    }

    /// Σ χ_f(Δₙ) tⁿ.
    pub fn chi(&self, f: Length) -> &Numerator {
        &self.lengths[f as usize].0
    }

    /// Σ χ̂_f(Δₙ) tⁿ.
    pub fn chihat(&self, f: Length) -> &Numerator {
        &self.lengths[f as usize].1
    }

    /// Whether f equals its eventual quasipolynomial on the whole semigroup.
    pub fn is_harmonic(&self, f: Length) -> bool {
        self.lengths[f as usize].2.harmonic
    }

    /// The larger of the Frobenius number and the last n at which f differs from its quasipolynomial.
    pub fn dissonance(&self, f: Length) -> i64 {
        self.lengths[f as usize].2.dissonance
    }
}
