//! A polynomial in several variables for each class of their values.
//!
//! One polynomial is tried first, and then ever more classes. Each class must meet the rule for one
//! polynomial, and have three more values of each periodic variable than its degree.

use std::collections::BTreeMap;

use nsurvey_math::support::error::Result;

use super::polynomial::{Fitting, Point, distinct_values, least_polynomial};
use super::search::MAX_DEGREE;
use crate::formula::factors::Term;

pub const MAX_PERIOD: i64 = 12;
pub const MAX_CLASSES: i64 = 72;
/// The highest degree where there are several classes.
pub const MAX_DEGREE_OF_A_CLASS: usize = 4;
/// So many points of one class mostly rule out a choice of periods.
const TRIAL_POINTS: usize = 300;

pub struct Classes {
    /// That of each variable.
    pub periods: Vec<i64>,
    /// Each polynomial once, with the remainders of its classes.
    pub cases: Vec<(Vec<Term>, Vec<Vec<i64>>)>,
    pub degree: usize,
    pub shaped_by: usize,
}

/// The fewest classes first.
fn choices_of_periods(variables: usize) -> Vec<Vec<i64>> {
    let mut choices = vec![Vec::new()];
    for _ in 0..variables {
        let longer = |it: &Vec<i64>| {
            Vec::from_iter((1..=MAX_PERIOD).map(|period| [&it[..], &[period]].concat()))
        };
        choices = choices.iter().flat_map(longer).collect();
        choices.retain(|it| it.iter().product::<i64>() <= MAX_CLASSES);
    }
    choices.sort_by_key(|it| it.iter().product::<i64>());
    choices
}

fn of_class(periods: &[i64], points: &[Point]) -> Result<Option<Fitting>> {
    let periodic = (0..periods.len()).filter(|&it| periods[it] > 1);
    match periodic.map(|it| distinct_values(it, points)).min() {
        None => least_polynomial(periods.len(), MAX_DEGREE, points),
        Some(0..3) => Ok(None),
        Some(fewest) => {
            least_polynomial(periods.len(), MAX_DEGREE_OF_A_CLASS.min(fewest - 3), points)
        }
    }
}

impl Classes {
    fn with_periods(periods: Vec<i64>, points: &[Point]) -> Result<Option<Self>> {
        let class = |point: &Point| {
            Vec::from_iter(point.0.iter().zip(&periods).map(|(x, &p)| x.rem_euclid(p)))
        };
        let of_first = points.iter().filter(|it| class(it) == class(&points[0]));
        let trial = Vec::from_iter(of_first.take(TRIAL_POINTS).cloned());
        if periods.iter().any(|&it| it > 1) && of_class(&periods, &trial)?.is_none() {
            return Ok(None);
        }
        let mut by_class = BTreeMap::<_, Vec<Point>>::new();
        points
            .iter()
            .for_each(|it| by_class.entry(class(it)).or_default().push(it.clone()));
        let mut found = Self {
            periods,
            cases: Vec::new(),
            degree: 0,
            shaped_by: 0,
        };
        for (remainders, own) in by_class {
            let Some(Fitting {
                terms,
                degree,
                shaped_by,
            }) = of_class(&found.periods, &own)?
            else {
                return Ok(None);
            };
            (found.degree, found.shaped_by) =
                (found.degree.max(degree), found.shaped_by + shaped_by);
            match found.cases.iter_mut().find(|it| it.0 == terms) {
                Some((_, classes)) => classes.push(remainders),
                None => found.cases.push((terms, vec![remainders])),
            }
        }
        Ok(Some(found).filter(|it| !it.cases.is_empty()))
    }

    pub fn fit(variables: usize, mut points: Vec<Point>) -> Result<Option<Self>> {
        // Points in their own order lie along lines, and so determine little.
        fastrand::Rng::with_seed(0).shuffle(&mut points);
        let with_periods = |periods| Self::with_periods(periods, &points).transpose();
        choices_of_periods(variables)
            .into_iter()
            .find_map(with_periods)
            .transpose()
    }
}
