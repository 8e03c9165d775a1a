//! A sequence that grows exponentially: a short linear recurrence, and if the roots of that are integers,
//! a sum of polynomials times powers.
//!
//! The least order is taken at which the last values determine a recurrence in integers. It must hold on
//! the last half of the range. At least as many values as its order, and two, must be left to confirm it, and they
//! must have [`LEAST_BITS`] in all. One that does not grow is left to the rules for quasipolynomials.

use nsurvey_language::syntax::quoted;
use nsurvey_math::support::text::joined;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::search::Sequence;
use crate::formula::expression::signed_sum;
use crate::formula::factors::over_one_denominator;
use crate::formula::quasipolynomial::Rational;

pub const MAX_ORDER: usize = 8;
const LEAST_BITS: u64 = 24;
/// The largest size of a root that is looked for, and of a first n for which powers are written.
const MAX_ROOT: i64 = 10_000;
const MAX_FIRST: i64 = 200;

/// The coefficient of n^`degree`·`base`ⁿ.
pub struct Power {
    coefficient: Rational,
    degree: u32,
    base: i64,
}

pub struct Growing {
    /// Those of the values before a value, the nearest first.
    pub weights: Vec<BigInt>,
    /// The least n from which it holds, and as many values from there as it has weights.
    pub from: i64,
    pub initial: Vec<BigInt>,
    pub confirmed_by: usize,
    pub powers: Option<Vec<Power>>,
}

/// The one solution of as many equations as unknowns. Each row ends in its right side.
fn solved(mut rows: Vec<Vec<Rational>>) -> Option<Vec<Rational>> {
    for step in 0..rows.len() {
        let found = (step..rows.len()).find(|&it| !rows[it][step].is_zero())?;
        rows.swap(step, found);
        let pivot = Vec::from_iter(rows[step].iter().map(|it| it / &rows[step][step]));
        for row in &mut rows {
            *row = row
                .iter()
                .zip(&pivot)
                .map(|(own, it)| own - it * &row[step])
                .collect();
        }
        rows[step] = pivot;
    }
    rows.into_iter().map(|mut row| row.pop()).collect()
}

fn next(weights: &[BigInt], earlier: &[BigInt]) -> BigInt {
    weights
        .iter()
        .zip(earlier.iter().rev())
        .map(|(p, q)| p * q)
        .sum()
}

/// Whether some root is larger than 1. If none is, all are roots of unity (Kronecker), and then no solution
/// grows faster than n⁷.
fn grows(weights: &[BigInt]) -> bool {
    const STEPS: usize = 4000;
    let mut values = vec![BigInt::one()];
    while values.len() < STEPS && values.last().is_some_and(|it| it.bits() < 200) {
        values.push(next(weights, &values));
    }
    values.len() < STEPS
}

/// The roots of the characteristic polynomial, each as often as it is one, if all are integers.
fn roots(weights: &[BigInt]) -> Option<Vec<i64>> {
    let (mut rest, mut roots) = (Vec::from_iter(weights.iter().map(|it| -it)), Vec::new());
    for root in (1..=MAX_ROOT).rev().flat_map(|it| [it, -it]) {
        while rest.last().is_some_and(|it| (it % root).is_zero()) {
            let horner = |sum: &mut BigInt, it: &BigInt| {
                *sum = &*sum * root + it;
                Some(sum.clone())
            };
            let mut quotient = Vec::from_iter(rest.iter().scan(BigInt::one(), horner));
            if quotient.pop_if(|it| it.is_zero()).is_none() {
                break;
            }
            rest = quotient;
            roots.push(root);
        }
    }
    rest.is_empty().then_some(roots)
}

fn powers(weights: &[BigInt], from: i64, initial: &[BigInt]) -> Option<Vec<Power>> {
    let roots = roots(weights).filter(|_| from.abs() <= MAX_FIRST)?;
    let of_root =
        |same: &[i64]| Vec::from_iter((0..same.len() as u32).rev().map(|it| (it, same[0])));
    let terms = Vec::from_iter(roots.chunk_by(i64::eq).flat_map(of_root));
    let row = |(n, value): (i64, &BigInt)| {
        let at = |&(degree, base): &(u32, i64)| {
            Rational::from(BigInt::from(base)).pow(n as i32) * BigInt::from(n).pow(degree)
        };
        terms.iter().map(at).chain([value.clone().into()]).collect()
    };
    let coefficients = solved((from..).zip(initial).map(row).collect())?;
    let power = |(coefficient, (degree, base))| Power {
        coefficient,
        degree,
        base,
    };
    Some(
        coefficients
            .into_iter()
            .zip(terms)
            .map(power)
            .filter(|it| !it.coefficient.is_zero())
            .collect(),
    )
}

impl Growing {
    /// The `values` are the last of a range of this `length`, and end at the `last` n.
    fn of_order(order: usize, values: &[BigInt], last: i64, length: usize) -> Option<Self> {
        let shaping = &values[values.len().checked_sub(2 * order)?..];
        let row = |it: &[BigInt]| {
            it[..order]
                .iter()
                .rev()
                .chain(&it[order..])
                .cloned()
                .map(Rational::from)
                .collect()
        };
        let weights = solved(shaping.windows(order + 1).map(row).collect())?;
        let weights = weights
            .iter()
            .map(|it| it.is_integer().then(|| it.to_integer()));
        let weights: Vec<BigInt> = weights.collect::<Option<_>>()?;
        let follows = |it: &&[BigInt]| next(&weights, &it[..order]) == it[order];
        let holding = values.windows(order + 1).rev().take_while(follows).count() + order;
        let (held, confirmed_by) = (&values[values.len() - holding..], holding - 2 * order);
        let bits: u64 = held[2 * order..].iter().map(BigInt::bits).sum();
        let is_confirmed =
            2 * holding >= length && confirmed_by >= order.max(2) && bits >= LEAST_BITS;
        let (from, initial) = (last + 1 - holding as i64, held[..order].to_vec());
        (is_confirmed && !weights[order - 1].is_zero() && grows(&weights)).then(|| Self {
            powers: powers(&weights, from, &initial),
            weights,
            from,
            initial,
            confirmed_by,
        })
    }

    pub fn fit(sequence: &Sequence) -> Option<Self> {
        let (known, range) = (Vec::from_iter(sequence.known()), sequence.range());
        let unbroken = known.chunk_by(|p, q| p.0 + 1 == q.0).next_back()?;
        let last = unbroken
            .last()
            .map(|it| it.0)
            .filter(|it| it == range.end())?;
        let (values, length) = (
            Vec::from_iter(unbroken.iter().map(|it| it.1.into())),
            range.count(),
        );
        (1..=MAX_ORDER).find_map(|order| Self::of_order(order, &values, last, length))
    }

    /// The right side of the recurrence, where `earlier` names the value so many places before.
    pub fn recurrence(&self, times: &str, earlier: impl Fn(usize) -> String) -> String {
        let term = |(back, weight): (usize, &BigInt)| {
            let factor = if weight.abs().is_one() {
                String::new()
            } else {
                format!("{}{times}", weight.abs())
            };
            (weight.is_negative(), factor + &earlier(back))
        };
        signed_sum(
            (1..)
                .zip(&self.weights)
                .filter(|it| !it.1.is_zero())
                .map(term),
        )
    }

    /// An expression for it, from its start on.
    pub fn formula(&self, variable: &str) -> String {
        let n = quoted(variable);
        let Some(powers) = &self.powers else {
            let [last, step] = ["last", "step"].map(|it| quoted(&format!("{it}_{variable}")));
            let order = self.weights.len();
            let kept = (2..=order).map(|it| format!("{last}[{it}]"));
            let new = self.recurrence("*", |back| format!("{last}[{}]", order + 1 - back));
            return format!(
                "list_reduce(range({}, {n}), lambda {last}, {step}: [{}], [{}])[1]",
                self.from,
                joined(kept.chain([new]), ", "),
                joined(&self.initial, ", ")
            );
        };
        let (tops, bottom) = over_one_denominator(powers.iter().map(|it| &it.coefficient));
        let term = |(&Power { degree, base, .. }, top): (&Power, BigInt)| {
            let factors = [
                (!top.abs().is_one() || (degree, base) == (0, 1)).then(|| top.abs().to_string()),
                (degree > 0).then(|| {
                    if degree == 1 {
                        n.clone()
                    } else {
                        format!("{n}^{degree}")
                    }
                }),
                (base != 1).then(|| {
                    if base < 0 {
                        format!("({base})^{n}")
                    } else {
                        format!("{base}^{n}")
                    }
                }),
            ];
            (
                top.is_negative(),
                joined(factors.into_iter().flatten(), "*"),
            )
        };
        let sum = signed_sum(powers.iter().zip(tops).map(term));
        if bottom.is_one() {
            sum
        } else {
            format!("({sum})/{bottom}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(first: i64, values: impl IntoIterator<Item = i128>) -> Option<Growing> {
        let values = Vec::from_iter(values);
        let mut sequence = Sequence::new(first..=first + values.len() as i64 - 1);
        (first..)
            .zip(values)
            .for_each(|(n, value)| sequence.set(n, Some(value)));
        Growing::fit(&sequence)
    }

    #[test]
    fn a_planted_sum_comes_back_from_where_it_holds() {
        let planted =
            |n: i128| 3 * n * 5i128.pow(n as u32) - (-2i128).pow(n as u32) + 7 + i128::from(n < 3);
        let found = fit(0, (0..20).map(planted)).unwrap();
        assert_eq!(
            (found.formula("n").as_str(), found.from),
            ("3*n*5^n - (-2)^n + 7", 3)
        );
    }

    #[test]
    fn sequences_without_a_recurrence_get_none() {
        let mut partitions = vec![0i128; 60];
        partitions[0] = 1;
        for part in 1..60 {
            (part..60).for_each(|n| partitions[n] += partitions[n - part]);
        }
        let by_genus = [
            1, 1, 2, 4, 7, 12, 23, 39, 67, 118, 204, 343, 592, 1001, 1693, 2857, 4806, 8045, 13467,
            22464,
        ];
        let mut random = fastrand::Rng::with_seed(45);
        for length in (3..20).chain([30, 40, 59]) {
            assert!(fit(0, partitions[..length].to_vec()).is_none());
            assert!(fit(0, by_genus.into_iter().take(length)).is_none());
            assert!(fit(0, (0..length as u32).map(|n| 3i128.pow(n) >> n)).is_none());
            for square in [2, 3, 7, 48] {
                assert!(fit(0, (0..length as i128).map(|n| (square * n * n).isqrt())).is_none());
                let noisy = (0..length).map(|n| (1 << n) + random.i128(0..10 * square));
                assert!(fit(0, noisy).is_none());
            }
        }
    }
}
