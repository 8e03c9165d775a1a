//! The route for three generators, in time that follows the number of terms. A continued fraction
//! gives all of their relations, and the χ numerator of l is 1 − t^(n₂(b − a)/d).

use super::short::{Parts, Short};
use super::{Measures, PerLength, Polynomial};
use crate::semigroup::Semigroup;
use crate::semigroup::triple::{BestFactorizations, least_multiple, relations};
use crate::support::error::Result;

/// The base numerator of l is the sum of t^(j·n₂) for j < `staircases`, so l is harmonic unless one
/// of these holds both a and b.
fn is_count_harmonic([a, middle, b]: [i64; 3], staircases: i64) -> Result<bool> {
    let with_both = relations(a, b, middle)
        .skip(1)
        .take_while(|relation| !relation.as_ref().is_ok_and(|it| it.x == 0));
    let sum_of_ends = a / num_integer::gcd(a, middle) + b / num_integer::gcd(b, middle);
    Ok(least_multiple(with_both)?.min(sum_of_ends) >= staircases)
}

pub fn numerators(semigroup: &Semigroup) -> Result<Short> {
    let generators @ [a, middle, b] = [0, 1, 2].map(|index| i64::from(semigroup.generators[index]));
    let (longest, shortest) = (
        BestFactorizations::new(a, middle, b)?,
        BestFactorizations::new(b, middle, a)?,
    );
    let staircases = (b - a) / i64::from(semigroup.length_gcd());
    let harmonic = PerLength::new(
        longest.is_harmonic,
        shortest.is_harmonic,
        is_count_harmonic(generators, staircases)?,
    );
    let count = Polynomial(vec![(0, 1), (middle * staircases, -1)]);
    Short::new(
        semigroup,
        Parts {
            longest: longest.terms,
            shortest: shortest.terms,
            count,
            harmonic,
        },
    )
}

pub fn measure(semigroup: &Semigroup) -> Result<Measures> {
    Ok(numerators(semigroup)?.measures(semigroup, semigroup.cm_type()))
}
