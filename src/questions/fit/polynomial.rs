//! One polynomial in several variables that gives every value.
//!
//! The least degree is taken at which the points determine a polynomial, at least as many again and
//! two more are left to confirm it, and all of them do. Each variable in it must have two more values than its
//! degree in that variable, as any function of fewer values is such a polynomial.

use std::collections::BTreeSet;

use nsurvey_math::support::error::Result;
use nsurvey_math::support::interrupt;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::formula::factors::{Term, over_one_denominator};
use crate::formula::quasipolynomial::Rational;

/// The most coefficients.
const MAX_MONOMIALS: usize = 250;
/// The coefficients must follow from so many of the points, taken at random, or there is no fit.
const MOST_DETERMINING: usize = 10_000;
/// 2⁶¹ − 1.
const PRIME: u128 = (1 << 61) - 1;

/// The values of the variables, and what is fitted there.
pub type Point = (Vec<i64>, i128);

/// Those of total degree up to `degree`.
fn monomials(variables: usize, degree: usize) -> Vec<Vec<usize>> {
    let Some(others) = variables.checked_sub(1) else {
        return vec![Vec::new()];
    };
    let with_first = |first| {
        monomials(others, degree - first)
            .into_iter()
            .map(move |rest| [vec![first], rest].concat())
    };
    (0..=degree).rev().flat_map(with_first).collect()
}

fn monomial_at(exponents: &[usize], at: &[i64]) -> BigInt {
    at.iter()
        .zip(exponents)
        .map(|(&x, &e)| BigInt::from(x).pow(e as u32))
        .product()
}

/// As many points as there are `monomials`, which determine their coefficients, if those may give the
/// other points too. A determinant that is not 0 modulo a prime is not 0, and then a solution is one
/// modulo the prime as well. So this rules out no formula but by a rank that the prime hides.
fn determining<'a>(
    monomials: &[Vec<usize>],
    points: &'a [Point],
) -> Result<Option<Vec<&'a Point>>> {
    let residue = |n: i128| n.rem_euclid(PRIME as i128) as u128;
    let (mut echelon, mut chosen) = (Vec::<(usize, Vec<u128>)>::new(), Vec::new());
    // A few more than are needed mostly show a contradiction, and all are tested exactly afterwards.
    let mut spare = 8;
    for point @ (at, value) in points.iter().take(MOST_DETERMINING) {
        interrupt::check()?;
        let of_monomial = |exponents: &Vec<usize>| {
            let factors = at
                .iter()
                .zip(exponents)
                .flat_map(|(&x, &e)| std::iter::repeat_n(x, e));
            factors.fold(1, |product, x| product * residue(x.into()) % PRIME)
        };
        let mut row = Vec::from_iter(monomials.iter().map(of_monomial).chain([residue(*value)]));
        for (pivot, earlier) in &echelon {
            let (own, other) = (earlier[*pivot], PRIME - row[*pivot]);
            row.iter_mut()
                .zip(earlier)
                .for_each(|(x, y)| *x = (*x * own + y * other) % PRIME);
        }
        match row.iter().position(|&x| x != 0) {
            Some(pivot) if pivot == monomials.len() => return Ok(None),
            Some(pivot) => {
                echelon.push((pivot, row));
                chosen.push(point);
            }
            None if chosen.len() == monomials.len() && spare == 0 => break,
            None => spare -= usize::from(chosen.len() == monomials.len()),
        }
    }
    Ok((chosen.len() == monomials.len()).then_some(chosen))
}

/// The numerators of the coefficients through `points`, and their denominator, by the elimination of
/// Bareiss, whose divisions are exact.
fn solve(monomials: &[Vec<usize>], points: &[&Point]) -> Result<(Vec<BigInt>, BigInt)> {
    let row = |(at, value): &&Point| {
        Vec::from_iter(
            monomials
                .iter()
                .map(|it| monomial_at(it, at))
                .chain([(*value).into()]),
        )
    };
    let (mut rows, mut divisor, size) = (
        Vec::from_iter(points.iter().map(row)),
        BigInt::one(),
        monomials.len(),
    );
    for step in 0..size {
        interrupt::check()?;
        let found = (step..size).find(|&it| !rows[it][step].is_zero());
        rows.swap(step, found.unwrap_or(step));
        let pivot = rows[step].clone();
        for row in &mut rows[step + 1..] {
            for column in step + 1..=size {
                row[column] =
                    (&row[column] * &pivot[step] - &row[step] * &pivot[column]) / &divisor;
            }
        }
        divisor = pivot[step].clone();
    }
    let mut numerators = vec![BigInt::zero(); size];
    for (step, row) in rows.iter().enumerate().rev() {
        let known: BigInt = (step + 1..size).map(|it| &row[it] * &numerators[it]).sum();
        numerators[step] = (&row[size] * &divisor - known) / &row[step];
    }
    Ok((numerators, divisor))
}

/// The terms of the polynomial in these `monomials` that gives every value, highest first.
fn polynomial(monomials: Vec<Vec<usize>>, points: &[Point]) -> Result<Option<Vec<Term>>> {
    let Some(chosen) = determining(&monomials, points)? else {
        return Ok(None);
    };
    let (numerators, divisor) = solve(&monomials, &chosen)?;
    let coefficients = numerators
        .into_iter()
        .map(|it| Rational::new(it, divisor.clone()));
    let mut terms = Vec::from_iter(
        monomials
            .into_iter()
            .zip(coefficients)
            .filter(|it| !it.1.is_zero()),
    );
    terms.sort_by_key(|(exponents, _)| std::cmp::Reverse(exponents.iter().sum::<usize>()));
    let (whole, bottom) = over_one_denominator(terms.iter().map(|it| &it.1));
    for (at, value) in points {
        interrupt::check()?;
        if terms
            .iter()
            .zip(&whole)
            .map(|(term, c)| c * monomial_at(&term.0, at))
            .sum::<BigInt>()
            != &bottom * value
        {
            return Ok(None);
        }
    }
    Ok(Some(terms))
}

pub fn distinct_values(variable: usize, points: &[Point]) -> usize {
    BTreeSet::from_iter(points.iter().map(|it| it.0[variable])).len()
}

pub struct Fitting {
    pub terms: Vec<Term>,
    pub degree: usize,
    /// How many values determine it.
    pub shaped_by: usize,
}

/// That of the least degree up to the `highest`. The `points` are in a random order.
pub fn least_polynomial(
    variables: usize,
    highest: usize,
    points: &[Point],
) -> Result<Option<Fitting>> {
    for degree in 0..=highest {
        let monomials = monomials(variables, degree);
        let shaped_by = monomials.len();
        if shaped_by > MAX_MONOMIALS || points.len() < 2 * shaped_by + 2 {
            break;
        } else if let Some(terms) = polynomial(monomials, points)? {
            let is_confirmed = |variable: usize| {
                let own = terms.iter().map(|it| it.0[variable]).max().unwrap_or(0);
                own == 0 || distinct_values(variable, points) >= own + 2
            };
            return Ok((0..variables).all(is_confirmed).then_some(Fitting {
                terms,
                degree,
                shaped_by,
            }));
        }
    }
    Ok(None)
}
