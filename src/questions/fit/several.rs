//! One polynomial in several variables that gives every value.
//!
//! The least degree is taken at which the points determine a polynomial, at least as many again and
//! two more are left to confirm it, and all of them do.

use crate::formula::factors::{Term, over_one_denominator};
use nsurvey_language::print::Markup;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::interrupt;
use nsurvey_math::support::text::{counted, grouped, joined};
use nsurvey_math::value::Heading;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use serde_json::{Value, json};

use super::search::MAX_DEGREE;
use super::{Fitted, among};
use crate::formula::quasipolynomial::Rational;
use crate::formula::spelling::Spelling;
use crate::output::latex;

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

pub struct SeveralVariables {
    heading: Heading,
    variables: Vec<String>,
    restrictions: Option<String>,
    values: usize,
    /// The highest that was tried, and how many values shape a polynomial of it.
    degree: Option<(usize, usize)>,
    terms: Option<Vec<Term>>,
}

impl SeveralVariables {
    pub fn new(
        heading: Heading,
        variables: Vec<String>,
        restrictions: Option<String>,
        mut points: Vec<Point>,
    ) -> Result<Self> {
        // Points in their own order lie along lines, and so determine little.
        fastrand::Rng::with_seed(0).shuffle(&mut points);
        let mut fit = Self {
            heading,
            variables,
            restrictions,
            values: points.len(),
            degree: None,
            terms: None,
        };
        for degree in 0..=MAX_DEGREE {
            let monomials = monomials(fit.variables.len(), degree);
            if fit.terms.is_some()
                || monomials.len() > MAX_MONOMIALS
                || points.len() < 2 * monomials.len() + 2
            {
                break;
            }
            fit.degree = Some((degree, monomials.len()));
            fit.terms = polynomial(monomials, &points)?;
        }
        Ok(fit)
    }

    fn formula(&self, terms: &[Term], markup: Markup) -> String {
        Spelling::of_fit(&self.heading, &self.variables, markup).of_terms(terms)
    }
}

impl Fitted for SeveralVariables {
    fn is_found(&self) -> bool {
        self.terms.is_some()
    }

    fn text(&self) -> String {
        let (name, among, values) = (
            &self.heading.name,
            among(&self.restrictions),
            counted(self.values as u64, "value"),
        );
        match (&self.terms, self.degree) {
            (Some(terms), Some((degree, shaping))) => format!(
                "{}\nDegree {degree}. It holds for all {values}{among}: {shaping} shaped it, and {} more confirm it.",
                self.formula(terms, Markup::Text),
                grouped((self.values - shaping) as u64)
            ),
            (_, Some((degree, _))) => format!(
                "{name}{among}: no fit.\nPolynomials in {} up to degree {degree} were tried on {values}.\nOne must give every value, and the values must determine it. If the formula depends on a remainder, or starts late, choose those values with --only.",
                joined(&self.variables, ", ")
            ),
            _ => format!("{name}{among}: no fit, as {values} cannot confirm any formula."),
        }
    }

    fn latex(&self) -> String {
        let Some(terms) = &self.terms else {
            return latex::escaped(&self.text());
        };
        let among = latex::escaped(&among(&self.restrictions));
        format!(
            "For all {} that were tried{among},\n\\[\n{}\n\\]",
            counted(self.values as u64, "value"),
            self.formula(terms, Markup::Latex)
        )
    }

    fn json(&self) -> Value {
        let found = self.degree.filter(|_| self.is_found());
        let spelt = |terms: &Vec<Term>| {
            Value::from_iter(
                terms
                    .iter()
                    .map(|(exponents, c)| json!([exponents, c.to_string()])),
            )
        };
        let mut object = json!({
            "expr": self.heading.name,
            "variables": self.variables,
            "degree": found.map(|it| it.0),
            "terms": self.terms.as_ref().map(spelt),
            "confirmed": found.map(|it| self.values - it.1),
        });
        if let Some(restrictions) = &self.restrictions {
            object["among"] = json!(restrictions);
        }
        object
    }
}
