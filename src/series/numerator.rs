//! The numerators of one semigroup, in full: the library's view of the series.

use num_bigint::BigInt;

use super::cost::{Route, route};
use super::dense::Goal;
use super::short::Short;
use super::sparse::{Bases, Expansion};
use super::{Length, PerLength, Polynomial, Profile};
use super::{few, first_effort, last_effort, three};
use crate::semigroup::Semigroup;
use crate::support::error::Error;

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
    lengths: PerLength<Augmented>,
}

#[derive(Debug, Clone)]
struct Augmented {
    chi: Numerator,
    chihat: Numerator,
    profile: Profile,
}

impl Series {
    /// Computes every numerator of `semigroup`.
    ///
    /// # Errors
    /// [`Error::Input`] if a polynomial on the way passes the limit on terms.
    pub fn new(semigroup: &Semigroup) -> Result<Self, Error> {
        let of_short = |short: Short| {
            let expansions = Length::ALL.map(|f| short.expand(semigroup, f).into_big());
            (short.hilbert.into_big(), expansions.into())
        };
        let is_few = route(semigroup, Goal::Terms) == Route::Few;
        let (hilbert, mut expansions) = match is_few
            .then(|| few::numerators(semigroup, first_effort(semigroup)))
            .flatten()
        {
            Some(short) => of_short(short),
            None if semigroup.embedding_dim() == 3 => of_short(three::numerators(semigroup)?),
            None => Bases::new(semigroup)
                .and_then(|bases| bases.expand(semigroup, bases.lengths.as_slice()))
                .or_else(|limit| {
                    few::numerators(semigroup, last_effort(semigroup, Goal::Terms))
                        .map(of_short)
                        .ok_or(limit)
                })?,
        };
        let lengths = PerLength::from_fn(|_| {
            let Expansion {
                chi,
                chihat,
                profile,
            } = expansions.remove(0);
            Augmented {
                chi: Numerator(chi),
                chihat: Numerator(chihat),
                profile,
            }
        });
        Ok(Self {
            hilbert: Numerator(hilbert),
            lengths,
        })
    }

    /// K = Σ χ(Δₙ) tⁿ.
    pub fn hilbert(&self) -> &Numerator {
        &self.hilbert
    }

    /// Σ χ_f(Δₙ) tⁿ.
    pub fn chi(&self, f: Length) -> &Numerator {
        &self.lengths[f].chi
    }

    /// Σ χ̂_f(Δₙ) tⁿ.
    pub fn chihat(&self, f: Length) -> &Numerator {
        &self.lengths[f].chihat
    }

    /// Whether f equals its eventual quasipolynomial on the whole semigroup.
    pub fn is_harmonic(&self, f: Length) -> bool {
        self.lengths[f].profile.harmonic
    }

    /// The larger of the Frobenius number and the last n at which f differs from its
    /// quasipolynomial.
    pub fn dissonance(&self, f: Length) -> i64 {
        self.lengths[f].profile.dissonance
    }
}
