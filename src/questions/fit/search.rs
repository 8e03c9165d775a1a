//! Finding the quasipolynomial that a sequence ends as.
//!
//! A function is a polynomial of degree at most d on each class modulo p exactly where its
//! (d + 1)-th differences with step p vanish. The least p, and then the least d, is taken for which
//! they vanish on the last half of the range, and on at least (d + 3)·p values. So each class is
//! confirmed by two values that did not shape it. Above degree 4, there must be d + 1 such values in all.

use std::ops::RangeInclusive;

use super::quasipolynomial::{Quasipolynomial, interpolate};

pub const MAX_DEGREE: usize = 12;

/// The fewest values on which a formula must hold.
fn least_values(period: usize, degree: usize) -> usize {
    let for_high_degree = if degree > 4 { 2 * degree + 2 } else { 0 };
    ((degree + 3) * period).max(for_high_degree)
}

/// A value of at most 110 bits, so that no difference overflows, or none, for each n of a range.
#[derive(Clone)]
pub struct Sequence {
    first: i64,
    values: Vec<Option<i128>>,
}

impl Sequence {
    pub fn new(range: RangeInclusive<i64>) -> Self {
        Self {
            first: *range.start(),
            values: vec![None; range.count()],
        }
    }

    pub fn set(&mut self, n: i64, value: Option<i128>) {
        self.values[(n - self.first) as usize] = value;
    }

    pub fn range(&self) -> RangeInclusive<i64> {
        self.first..=self.first + self.values.len() as i64 - 1
    }

    pub fn known(&self) -> impl Iterator<Item = (i64, i128)> {
        self.range()
            .zip(&self.values)
            .filter_map(|(n, value)| Some((n, (*value)?)))
    }

    pub fn longest_period(&self, degree: usize) -> usize {
        Some(self.values.len())
            .filter(|&it| it >= least_values(1, degree))
            .unwrap_or(0)
            / (degree + 3)
    }

    /// Whether the (`degree` + 1)-th difference that starts at `place` is 0. So it is if none of
    /// its terms has a value, and it is not if only some have.
    fn difference_vanishes(&self, place: usize, period: usize, degree: usize) -> bool {
        let (order, has_values) = (degree as i128 + 1, self.values[place].is_some());
        let (mut sum, mut weight) = (0, 1);
        for (step, value) in (0..=order).zip(self.values[place..].iter().step_by(period)) {
            if value.is_some() != has_values {
                return false;
            }
            sum += weight * value.unwrap_or(0);
            weight = -weight * (order - step) / (step + 1);
        }
        sum == 0
    }

    /// The least place from which this period and degree hold, if that is early enough.
    fn start(&self, period: usize, degree: usize) -> Option<usize> {
        let length = self.values.len();
        let latest = length.checked_sub(least_values(period, degree).max(length.div_ceil(2)))?;
        let fails = |&place: &usize| !self.difference_vanishes(place, period, degree);
        // A sequence that has not settled yet shows that soonest at the earliest place.
        if (latest..length - (degree + 1) * period).any(|place| fails(&place)) {
            return None;
        }
        Some((0..latest).rfind(fails).map_or(0, |place| place + 1))
    }

    fn formula(&self, period: usize, degree: usize) -> Option<Quasipolynomial> {
        let start = self.start(period, degree)?;
        let mut classes = vec![None; period];
        for place in start..start + period {
            let places = (place..).step_by(period).take(degree + 1);
            let points: Option<Vec<_>> = places
                .map(|at| Some((self.first + at as i64, self.values[at]?)))
                .collect();
            classes[(self.first + place as i64).rem_euclid(period as i64) as usize] =
                points.as_deref().map(interpolate);
        }
        let mut formula = Quasipolynomial {
            degree,
            classes,
            from: self.first + start as i64,
            confirmed_by: 0,
        };
        formula.confirmed_by = self.values[start..].iter().flatten().count() - formula.shaped_by();
        (degree <= 4 || formula.confirmed_by > degree).then_some(formula)
    }

    pub fn fit(&self) -> Option<Quasipolynomial> {
        // With no value in the last half, every period would do.
        self.values[self.values.len() / 2..]
            .iter()
            .flatten()
            .next()?;
        if self
            .values
            .iter()
            .flatten()
            .any(|value| value.unsigned_abs() >> 110 > 0)
        {
            return None;
        }
        let of_period = |period| (0..=MAX_DEGREE).find_map(|degree| self.formula(period, degree));
        (1..=self.longest_period(0)).find_map(of_period)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use nsurvey_math::testing::seeded;

    fn sequence(
        range: RangeInclusive<i64>,
        mut value: impl FnMut(i64) -> Option<i128>,
    ) -> Sequence {
        let mut sequence = Sequence::new(range.clone());
        range.for_each(|n| sequence.set(n, value(n)));
        sequence
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_planted_formula_comes_back(
            classes in prop::collection::vec(prop::array::uniform5(-9..9i128), 1..7),
            settled in -20..30i64,
        ) {
            let class = |n: i64| classes[n.rem_euclid(classes.len() as i64) as usize];
            let planted = |n: i64| {
                class(n)
                    .iter()
                    .rev()
                    .fold(0, |sum, c| sum * i128::from(n) + c)
            };
            let found = sequence(-20..=100, |n| Some(planted(n) + i128::from(n < settled)))
                .fit()
                .unwrap();
            prop_assert_eq!(found.from, settled);
            for n in 0..found.period() {
                let expected = class(n as i64).map(|c| c.to_string());
                prop_assert_eq!(
                    found.coefficients()[n].clone().unwrap(),
                    &expected[..=found.degree]
                );
            }
        }

        #[test]
        fn random_values_get_no_fit(seed in any::<u64>(), length in 40..400i64, size in 2..50i128) {
            let mut random = fastrand::Rng::with_seed(seed);
            prop_assert!(
                sequence(1..=length, |_| Some(random.i128(0..size)))
                    .fit()
                    .is_none()
            );
        }
    }
}
