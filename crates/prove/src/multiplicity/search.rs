//! Asking the solver about the classes of a problem, on all threads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use nsurvey_math::support::interrupt::{self, Stop};
use num_bigint::BigInt;
use num_integer::Integer;
use rayon::prelude::*;

use super::problem::{Goal, Problem};
use super::solver::Solver;
use super::{Obstacle, Settled};

/// A semigroup, by its Kunz coordinates x_1, x_2, ….
#[derive(Clone)]
pub struct Point(Vec<BigInt>);

impl Point {
    /// Without the element 0.
    fn apery_set(&self) -> impl Iterator<Item = BigInt> {
        let m = self.0.len() + 1;
        self.0.iter().zip(1..m).map(move |(x, r)| x * m + r)
    }

    pub fn frobenius(&self) -> BigInt {
        self.apery_set().max().unwrap_or_default() - (self.0.len() + 1)
    }

    /// The minimal ones, ascending.
    pub fn generators(&self) -> Vec<BigInt> {
        let all = Vec::from_iter(self.apery_set());
        let is_minimal = |w: &&BigInt| !all.iter().any(|it| all.contains(&(*w - it)));
        let mut generators = Vec::from_iter(all.iter().filter(is_minimal).cloned());
        generators.push((self.0.len() + 1).into());
        generators.sort();
        generators
    }
}

pub struct Search<'a> {
    pub problem: &'a Problem,
    pub solver: &'a Solver,
    pub stop: &'a Stop,
    /// Is told many times a second how many cases are done, and how many there are.
    pub report: &'a (dyn Fn(usize, usize) + Sync),
}

type Ask<'a> = &'a dyn Fn(Option<&BigInt>) -> Settled<Option<Point>>;

impl Search<'_> {
    /// Does `work` for each class, with a way to ask for an example in it under a bound. Once one of them
    /// gives a result, the others are stopped.
    fn in_each<T: Send>(
        &self,
        goal: Goal,
        classes: Vec<usize>,
        work: impl Fn(usize, Ask) -> Settled<Option<T>> + Sync,
    ) -> Settled<Option<T>> {
        let (is_found, done, unknowns) = (
            AtomicBool::new(false),
            AtomicUsize::new(0),
            self.problem.unknowns(),
        );
        let goes_on = || {
            (self.report)(done.load(Ordering::Relaxed), classes.len());
            let is_due = is_found.load(Ordering::Relaxed)
                || self.stop.is_due()
                || interrupt::check().is_err();
            if is_due {
                Err(Obstacle::Interrupted)
            } else {
                Ok(())
            }
        };
        let in_class = |&class: &usize| {
            let ask = |bound: Option<&BigInt>| {
                goes_on()?;
                match self.problem.of_class(goal, class, bound) {
                    Some(text) => Ok(self.solver.solve(text, &unknowns, &goes_on)?.map(Point)),
                    None => Ok(None),
                }
            };
            let result = work(class, &ask);
            is_found.fetch_or(matches!(result, Ok(Some(_))), Ordering::Relaxed);
            done.fetch_add(1, Ordering::Relaxed);
            result
        };
        let mut results: Vec<_> = classes
            .iter()
            .par_bridge()
            .map(in_class)
            .filter_map(Result::transpose)
            .collect();
        results.sort_by_key(Result::is_ok);
        results.pop().transpose()
    }

    /// `None` if no member of the family is as the `goal` asks.
    pub fn example(&self, goal: Goal) -> Settled<Option<Point>> {
        self.in_each(goal, self.problem.classes(), |_, ask| ask(None))
    }

    /// From a `known` example, one with a Frobenius number as small as can be found, and whether none has
    /// a smaller.
    pub fn least(&self, goal: Goal, known: Point) -> (Point, bool) {
        let (m, best) = (self.problem.multiplicity, Mutex::new(known));
        let lock = || best.lock().unwrap_or_else(PoisonError::into_inner);
        // The largest x for which F = m·x + class − m is at most a bound.
        let coordinate = |class: usize, bound: BigInt| (bound + m - class).div_floor(&m.into());
        let bisect = |class: usize, ask: Ask| {
            // No example has a coordinate below `low`. Most classes have none below the best at all.
            let (mut low, mut is_first) = (BigInt::from(1), true);
            loop {
                let high = coordinate(class, lock().frobenius() - 1);
                if high < low {
                    return Ok(None::<()>);
                }
                let bound = if std::mem::take(&mut is_first) {
                    high
                } else {
                    (&low + high) / 2
                };
                match ask(Some(&bound))? {
                    Some(point) if point.frobenius() > &bound * m + class - m => {
                        return Err(Obstacle::Beyond("z3 did not keep a bound".into()));
                    }
                    Some(point) => {
                        let mut best = lock();
                        if point.frobenius() < best.frobenius() {
                            *best = point;
                        }
                    }
                    None => low = bound + 1,
                }
            }
        };
        let is_least = self.in_each(goal, (1..m).collect(), bisect).is_ok();
        let best = lock().clone();
        // Asked once more with just this bound, the solver gives the same example on every run.
        let class =
            (1..m).filter(|&it| is_least && (best.frobenius() - it).is_multiple_of(&m.into()));
        let again = self.in_each(goal, class.collect(), |class, ask| {
            ask(Some(&coordinate(class, best.frobenius())))
        });
        (again.ok().flatten().unwrap_or(best), is_least)
    }
}
