//! The plainest factors of a polynomial: those that are linear in one variable.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::quasipolynomial::Rational;

/// The exponents of a monomial, and its coefficient.
pub type Term = (Vec<usize>, Rational);

/// A polynomial with coprime integer coefficients, and its power.
pub type Factor = (Vec<Term>, usize);

/// The numerators over the least denominator of all, and that.
pub fn over_one_denominator<'a>(
    numbers: impl Iterator<Item = &'a Rational> + Clone,
) -> (Vec<BigInt>, BigInt) {
    let bottom = numbers
        .clone()
        .fold(BigInt::one(), |bottom, it| bottom.lcm(it.denom()));
    (
        numbers
            .map(|it| it.numer() * &bottom / it.denom())
            .collect(),
        bottom,
    )
}

/// The quotient by qx + p, where x is this `variable`, if there is no remainder.
fn divided(terms: &[Term], variable: usize, [p, q]: &[Rational; 2]) -> Option<Vec<Term>> {
    let by_power = |(exponents, c): &Term| ((exponents[variable], exponents.clone()), c.clone());
    let (mut rest, mut quotient) = (BTreeMap::from_iter(terms.iter().map(by_power)), Vec::new());
    while let Some(((power, mut exponents), coefficient)) = rest.pop_last() {
        if !coefficient.is_zero() {
            exponents[variable] = power.checked_sub(1)?;
            let share = coefficient / q;
            let lower = rest
                .entry((power - 1, exponents.clone()))
                .or_insert_with(Rational::zero);
            *lower = &*lower - &share * p;
            quotient.push((exponents, share));
        }
    }
    quotient.sort_by_key(|(exponents, _)| {
        std::cmp::Reverse((exponents.iter().sum::<usize>(), exponents.clone()))
    });
    Some(quotient)
}

/// A number, the factors qx + p with small p and q, and what is left. `None` if that is one factor.
/// The highest of the `terms` comes first.
pub fn linear_factors(terms: &[Term]) -> Option<(Rational, Vec<Factor>)> {
    let (whole, bottom) = over_one_denominator(terms.iter().map(|term| &term.1));
    let top = whole.iter().fold(BigInt::zero(), |gcd, it| gcd.gcd(it)) * whole.first()?.signum();
    let content = Rational::new(top, bottom);
    let mut rest = Vec::from_iter(
        terms
            .iter()
            .map(|(exponents, c)| (exponents.clone(), c / &content)),
    );
    let (variables, mut factors) = (terms[0].0.len(), Vec::new());
    let candidates = || (1..=6).flat_map(|q| (0..=24).flat_map(move |p: i32| [[-p, q], [p, q]]));
    for variable in 0..variables {
        for pair in candidates().filter(|[p, q]| p.gcd(q) == 1) {
            let (pair, mut power) = (pair.map(|it| Rational::from(BigInt::from(it))), 0);
            while let Some(quotient) = divided(&rest, variable, &pair) {
                (rest, power) = (quotient, power + 1);
            }
            let term = |power: usize| {
                (
                    Vec::from_iter((0..variables).map(|it| power * usize::from(it == variable))),
                    pair[power].clone(),
                )
            };
            let factor = || {
                [1, 0]
                    .map(term)
                    .into_iter()
                    .filter(|term| !term.1.is_zero())
                    .collect()
            };
            factors.extend((power > 0).then(|| (factor(), power)));
        }
    }
    factors.extend((rest.len() > 1).then_some((rest, 1)));
    // A bare variable goes before any parenthesis.
    factors.sort_by_key(|factor: &Factor| factor.0.len() > 1);
    (factors.iter().map(|it| it.1).sum::<usize>() > 1).then_some((content, factors))
}
