//! The route for three generators, in time that follows the number of terms.
//!
//! For f = M or m, write Σ u^f(n) tⁿ = K_f(u, t) / ∏ (1 − u·t^nᵢ). Then K is K_f at u = 1, and the
//! χ̂ numerator is ∂K_f/∂u there. K has at most six terms, so λK is a few arithmetic runs. The χ
//! numerator of l is 1 − t^(n₂(b − a)/d).

use super::sparse::{Expansion, MAX_TERMS};
use super::{Length, Measures, PerLength, Polynomial, Profile};
use crate::semigroup::Semigroup;
use crate::semigroup::triple::{BestFactorizations, least_multiple, relations};
use crate::support::error::{Result, refuse};

/// K, λK, and for each function one numerator that is short: χ̂ for M and m, and χ for l.
pub struct Three {
    pub hilbert: Polynomial,
    lambda: Polynomial,
    short: PerLength<Polynomial>,
    harmonic: PerLength<bool>,
}

/// Estimated nanoseconds. λK has about F/n terms for a generator n, unless the Frobenius number is
/// unusually small.
pub fn cost(semigroup: &Semigroup) -> i64 {
    1500 + 25 * (semigroup.frobenius / semigroup.multiplicity()).min(MAX_TERMS as i64)
}

/// The base numerator of l is the sum of t^(j·n₂) for j < `staircases`, so l is harmonic unless one
/// of these holds both a and b.
fn is_count_harmonic([a, middle, b]: [i64; 3], staircases: i64) -> Result<bool> {
    let with_both = relations(a, b, middle)
        .skip(1)
        .take_while(|relation| !relation.as_ref().is_ok_and(|it| it.x == 0));
    let sum_of_ends = a / num_integer::gcd(a, middle) + b / num_integer::gcd(b, middle);
    Ok(least_multiple(with_both)?.min(sum_of_ends) >= staircases)
}

impl Three {
    pub fn new(semigroup: &Semigroup) -> Result<Self> {
        let generators @ [a, middle, b] =
            [0, 1, 2].map(|index| i64::from(semigroup.generators[index]));
        let (longest, shortest) = (
            BestFactorizations::new(a, middle, b)?,
            BestFactorizations::new(b, middle, a)?,
        );
        let hilbert = Polynomial::collect(longest.terms.iter().map(|term| (term.value, term.sign)));
        let chihat = |best: &BestFactorizations| {
            Polynomial::collect(
                best.terms
                    .iter()
                    .map(|term| (term.value, term.sign * term.length)),
            )
        };
        let mut lambda = Polynomial::default();
        // The runs of the largest generator are the shortest.
        for n in [b, middle, a] {
            let Some(runs) = hilbert.undifferenced(n, MAX_TERMS - lambda.0.len()) else {
                refuse!("the χ numerators are past the limit of {MAX_TERMS} terms");
            };
            lambda = lambda.plus(&runs, n);
        }
        let staircases = (b - a) / i64::from(semigroup.length_gcd());
        Ok(Self {
            short: PerLength::new(
                chihat(&longest),
                chihat(&shortest),
                Polynomial(vec![(0, 1), (middle * staircases, -1)]),
            ),
            harmonic: PerLength::new(
                longest.is_harmonic,
                shortest.is_harmonic,
                is_count_harmonic(generators, staircases)?,
            ),
            hilbert,
            lambda,
        })
    }

    fn profile(&self, semigroup: &Semigroup, f: Length) -> Profile {
        let short = &self.short[f];
        let ((chi_terms, chi_degree), (chihat_terms, chihat_degree)) = match f {
            Length::Count => (
                (short.terms(), short.degree()),
                self.lambda.size_of_sum(short, -1),
            ),
            _ => (
                self.lambda.size_of_sum(short, 1),
                (short.terms(), short.degree()),
            ),
        };
        let of_base = Profile::of_base(
            semigroup,
            chi_degree - i64::from(semigroup.generators[1]),
            !self.harmonic[f],
        );
        Profile {
            chi_terms,
            chihat_terms,
            chihat_degree,
            ..of_base
        }
    }

    pub fn expand(&self, semigroup: &Semigroup, f: Length) -> Expansion<i64> {
        let short = self.short[f].clone();
        let (chi, chihat) = match f {
            Length::Count => (short.clone(), short.minus(&self.lambda, 0)),
            _ => (short.plus(&self.lambda, 0), short),
        };
        Expansion {
            chi,
            chihat,
            profile: self.profile(semigroup, f),
        }
    }
}

pub fn measure(semigroup: &Semigroup) -> Result<Measures> {
    let three = Three::new(semigroup)?;
    let lengths = PerLength::from_fn(|f| three.profile(semigroup, f));
    Ok(Measures {
        cm_type: semigroup.cm_type(),
        hilbert_terms: three.hilbert.terms(),
        lengths,
    })
}
