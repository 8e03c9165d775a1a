//! Finding the quasipolynomial that a sequence ends as.
//!
//! A function is a polynomial of degree at most d on each class modulo p exactly where its
//! (d + 1)-th differences with step p vanish. The least p, and then the least d, is taken for which
//! they vanish on the last half of the range, and on at least (d + 3)·p values. So each class is
//! confirmed by two values that did not shape it. Above degree 4, there must be d + 1 such values in all.
//!
//! If the range is too short for that, the sequence is continued by its shortest linear recurrence,
//! and the same search is made on the result. The formula must then hold on the last half of the given
//! values, and on four times as many as the order of the recurrence. For a polynomial plus one
//! periodic term, that is no fewer than the first rule asks of degree 1.

use std::ops::RangeInclusive;

use super::recurrence::Recurrence;
use crate::formula::quasipolynomial::{Quasipolynomial, interpolate};

pub const MAX_DEGREE: usize = 12;
/// How far a recurrence continues a sequence. That allows the period 5,040 with the degree 8.
const CONTINUED_LENGTH: usize = 60_000;

/// On fewer values, the many more formulas that a recurrence allows are not tried.
const LEAST_FOR_A_RECURRENCE: usize = 100;

/// A formula, with the evidence for it.
pub struct Found {
    pub formula: Quasipolynomial,
    /// The least n from which it holds.
    pub from: i64,
    /// How many values determine it.
    pub shaped_by: usize,
    /// How many more it gives rightly.
    pub confirmed_by: usize,
}

/// Whether no difference of such values overflows.
fn is_small(value: &i128) -> bool {
    value.unsigned_abs() >> 110 == 0
}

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

    fn formula(&self, period: usize, degree: usize) -> Option<Found> {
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
        let shaped_by = classes.iter().flatten().count() * (degree + 1);
        let confirmed_by = self.values[start..].iter().flatten().count() - shaped_by;
        let from = self.first + start as i64;
        (degree <= 4 || confirmed_by > degree).then_some(Found {
            formula: Quasipolynomial { degree, classes },
            from,
            shaped_by,
            confirmed_by,
        })
    }

    fn fit_by_classes(&self) -> Option<Found> {
        let of_period = |period| (0..=MAX_DEGREE).find_map(|degree| self.formula(period, degree));
        (1..=self.longest_period(0)).find_map(of_period)
    }

    fn fit_by_recurrence(&self) -> Option<Found> {
        let (length, half) = (self.values.len(), self.values.len() / 2);
        let mut later: Vec<i128> = self.values[half..].iter().copied().collect::<Option<_>>()?;
        let recurrence = Recurrence::guess(&later);
        let least_values = (4 * recurrence.order())
            .max(length - half)
            .max(LEAST_FOR_A_RECURRENCE);
        if least_values > length || length >= CONTINUED_LENGTH {
            return None;
        }
        while half + later.len() < CONTINUED_LENGTH
            && let Some(next) = recurrence.next(&later).filter(is_small)
        {
            later.push(next);
        }
        let earlier = self.values[..half].iter().copied();
        let continued = Self {
            first: self.first,
            values: earlier.chain(later.into_iter().map(Some)).collect(),
        };
        let Found { formula, from, .. } = continued.fit_by_classes()?;
        let holding = length.checked_sub((from - self.first) as usize)?;
        let shaped_by = 2 * recurrence.order();
        (holding >= least_values).then(|| Found {
            formula,
            from,
            shaped_by,
            confirmed_by: holding - shaped_by,
        })
    }

    pub fn fit(&self) -> Option<Found> {
        // With no value in the last half, every period would do.
        let has_late_value = self.values[self.values.len() / 2..]
            .iter()
            .any(Option::is_some);
        if !has_late_value || !self.values.iter().flatten().all(is_small) {
            return None;
        }
        self.fit_by_classes().or_else(|| self.fit_by_recurrence())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formula::quasipolynomial::Rational;
    use nsurvey_math::testing::seeded;

    fn sequence(
        range: RangeInclusive<i64>,
        mut value: impl FnMut(i64) -> Option<i128>,
    ) -> Sequence {
        let mut sequence = Sequence::new(range.clone());
        range.for_each(|n| sequence.set(n, value(n)));
        sequence
    }

    #[test]
    fn a_sum_of_short_periods_needs_few_values() {
        let planted = |n: i64| {
            i128::from(n * n * n + n * (n % 4) + n % 7 * (n % 7) + n / 9 + i64::from(n < 6))
        };
        let found = sequence(1..=120, |n| Some(planted(n))).fit().unwrap();
        let formula = found.formula;
        assert_eq!((formula.period(), formula.degree, found.from), (252, 3, 6));
        assert_eq!((found.shaped_by, found.confirmed_by), (48, 67));
        let parts = formula.as_sum().unwrap();
        assert_eq!(
            Vec::from_iter(parts.iter().map(Quasipolynomial::period)),
            [1, 4, 7, 9]
        );
        for n in 1000..1252 {
            let whole = |n: i128| Rational::from_integer(n.into());
            let value = |part: &Quasipolynomial| {
                let class = part.classes[n as usize % part.period()].iter().flatten();
                class.rfold(whole(0), |sum, c| sum * whole(n.into()) + c)
            };
            assert_eq!(value(&formula), whole(planted(n)));
            assert_eq!(parts.iter().map(value).sum::<Rational>(), value(&formula));
        }
        assert!(sequence(1..=104, |n| Some(planted(n))).fit().is_none());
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
            let found = found.formula;
            for n in 0..found.period() {
                let expected = class(n as i64).map(|c| c.to_string());
                prop_assert_eq!(
                    found.coefficients()[n].clone().unwrap(),
                    &expected[..=found.degree]
                );
            }
        }

        #[test]
        fn a_slope_gets_a_recurrence_only_where_it_gets_classes(square in 2..500i128, length in 20..300i64) {
            let beatty = sequence(1..=length, |n| Some((square * i128::from(n * n)).isqrt()));
            prop_assert!(beatty.fit_by_classes().is_some() || beatty.fit_by_recurrence().is_none());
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
