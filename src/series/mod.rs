//! The augmented Hilbert series of one semigroup, by three routes: `reference`, `dense`, `sparse`.
//!
//! Notation, as in docs/mathematics.md: the generators are a = n₁ < … < n_k = b, with sum σ, and
//! D = ∏ (1 − t^nᵢ). H is the Hilbert series, K = D·H, and λ = Σ t^nᵢ / (1 − t^nᵢ).
//!
//! Both fast routes first find the *seed* Q_f = (1 − t^a)(1 − t^b) · Σ f(n) tⁿ, a short
//! polynomial, and then multiply it by 1 − tⁿ for each middle generator n.

pub(crate) mod dense;
pub(crate) mod element;
mod length;
mod numerator;
mod polynomial;
pub(crate) mod quasipolynomial;
#[cfg(test)]
pub(crate) mod reference;
pub(crate) mod sparse;
#[cfg(test)]
mod tests;

pub use length::Length;
pub(crate) use length::PerLength;
pub use numerator::{Numerator, Series};
pub(crate) use polynomial::Polynomial;

use crate::error::Result;
use crate::semigroup::Semigroup;
use dense::Dense;

/// What a survey records about one function f.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Profile {
    pub harmonic: bool,
    pub dissonance: i64,
    pub chi_terms: i64,
    pub chihat_terms: i64,
    pub chi_degree: i64,
    pub chihat_degree: i64,
}

impl Profile {
    /// The fields that follow from the degree of the seed, and from whether it has a term tⁿ with
    /// n − a − b in S.
    ///
    /// The difference e = f − g ends in zeros and has Q(n + a + b) = e(n + a + b) − e(n + a) −
    /// e(n + b) + e(n). So the last n with e(n) ≠ 0 is deg Q − a − b. And as S is closed under
    /// adding a and b, e vanishes on S exactly when Q vanishes on S + a + b.
    fn of_seed(semigroup: &Semigroup, degree: i64, meets_shifted_semigroup: bool) -> Self {
        let last = degree - semigroup.multiplicity() - semigroup.max_generator();
        Self {
            harmonic: !meets_shifted_semigroup,
            dissonance: last.max(semigroup.frobenius),
            chi_degree: last + semigroup.generator_sum(),
            ..Self::default()
        }
    }
}

/// What a survey records about every semigroup, beyond what its enumerator knows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Measures {
    pub cm_type: i64,
    pub hilbert_terms: i64,
    pub lengths: PerLength<Profile>,
}

/// Estimated nanoseconds for the seeds on the dense route and on the sparse route.
fn seed_costs(semigroup: &Semigroup) -> (i64, i64) {
    let (k, b) = (semigroup.embedding_dim(), semigroup.max_generator());
    let levels = (2 + 4 * b / (k * k) + semigroup.frobenius / semigroup.multiplicity()).min(1 << 16);
    (400 + levels * b * (levels + 4 * k) / 32, 1000 + 5 * b * k * (5 + k))
}

/// The same with the passes.
fn route_costs(semigroup: &Semigroup) -> (i64, i64) {
    let (k, (dense, sparse)) = (semigroup.embedding_dim(), seed_costs(semigroup));
    let passes = k * semigroup.generator_sum() * (1 + k / 8) / 24;
    (dense + passes, sparse + 40 * passes)
}

/// Estimated nanoseconds for [`measure_seeds`].
pub(crate) fn seed_cost(semigroup: &Semigroup) -> f64 {
    let (dense, sparse) = seed_costs(semigroup);
    dense.min(sparse) as f64
}

/// Estimated nanoseconds for [`measure`].
pub(crate) fn cost(semigroup: &Semigroup) -> f64 {
    let (dense, sparse) = route_costs(semigroup);
    dense.min(sparse) as f64
}

fn prefers_dense(semigroup: &Semigroup) -> bool {
    semigroup.embedding_dim().pow(2) >= semigroup.max_generator() || {
        let (dense, sparse) = route_costs(semigroup);
        dense <= sparse
    }
}

/// Whether the sparse route surely stays within its limits. Otherwise only running it can tell.
///
/// A search keeps at most b² factorizations: one for each value below b², or b − a corners in each of
/// b − a staircases. No degree passes 2b² + σ. With two generators, both numbers are below 4b.
pub(crate) fn is_surely_within_limits(semigroup: &Semigroup) -> bool {
    semigroup.embedding_dim() == 2 || semigroup.max_generator() <= 2700
}

/// Measures `semigroup` on the route with the lower estimated cost.
pub(crate) fn measure(dense: &mut Dense, semigroup: &Semigroup) -> Result<Measures> {
    if prefers_dense(semigroup)
        && let Some(measures) = dense.measure(semigroup)
    {
        return Ok(measures);
    }
    sparse::measure(semigroup)
}

/// As [`measure`], without the term counts and the degrees of χ̂.
pub(crate) fn measure_seeds(dense: &mut Dense, semigroup: &Semigroup) -> Result<Measures> {
    if prefers_dense(semigroup)
        && let Some(measures) = dense.measure_until(semigroup, dense::Stage::Seeds)
    {
        return Ok(measures);
    }
    sparse::measure_seeds(semigroup)
}

/// Measures `semigroup` on the route that [`measure`] does not take, if that can reach it.
pub(crate) fn measure_otherwise(dense: &mut Dense, semigroup: &Semigroup) -> Result<Option<Measures>> {
    match dense.measure(semigroup) {
        Some(_) if prefers_dense(semigroup) => sparse::measure(semigroup).map(Some),
        by_dense => Ok(by_dense),
    }
}

/// An entry of a table that is 0 before its start, and that rises by 1 each `period` past its end.
pub(crate) fn continued(table: &[i32], index: i64, period: i64) -> i64 {
    let steps = (index.max(0) - table.len() as i64 + period).max(0) / period;
    usize::try_from(index - steps * period).map_or(0, |index| i64::from(table[index]) + steps)
}
