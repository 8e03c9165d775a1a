//! Runs of relations v + j·w, which a basis holds where its size grows with the variable.

use std::collections::HashSet;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::lattice::{Vector, difference, minus, negated};

/// So many steps before the end of a run, or before it passes another relation, are taken one by one.
const MARGIN: u8 = 3;
/// A number of steps with more bits grows with the variable.
const BITS_OF_A_CONSTANT: u64 = 40;

/// The relations v + j·`step`, for each v of the `first` and each j from 0 to `count`.
#[derive(Clone)]
pub struct Run {
    pub first: Vec<Vector>,
    pub step: Vector,
    pub count: BigInt,
}

fn moved(relation: &[BigInt], steps: &BigInt, step: &[BigInt]) -> Vector {
    minus(relation, &-steps, step)
}

/// The steps until an entry or the length changes its sign, or until the worse side passes that of one
/// of the `others` in some variable. Those that it is about to pass are no end.
fn steps_to_end<'a>(
    relation: &Vector,
    step: &Vector,
    others: impl Iterator<Item = &'a Vector>,
) -> Option<BigInt> {
    let lengths = [relation, step].map(|it| it.iter().sum::<BigInt>());
    let entries = relation
        .iter()
        .zip(step)
        .chain([(&lengths[0], &lengths[1])]);
    let to_zero = entries
        .filter(|(own, step)| !step.is_zero() && own.sign() != step.sign())
        .map(|(own, step)| -own / step);
    let to_others = others.flat_map(|other| {
        let entries = relation.iter().zip(step).zip(other);
        let moving = entries.filter(|((own, step), other)| {
            own.is_positive() && !step.is_zero() && other.is_positive()
        });
        moving.map(|((own, step), other)| (other - own) / step)
    });
    to_zero
        .chain(to_others.filter(|it| it.is_positive() && it.bits() > BITS_OF_A_CONSTANT))
        .min()
}

impl Run {
    /// The run that goes on from the `basis`, if its last relation is the fifth on a long line.
    pub fn ahead_of(basis: &[Vector]) -> Option<Self> {
        let (new, known) = (basis.last()?, HashSet::<&Vector>::from_iter(basis));
        let follows = |relation: &Vector, step: &Vector, steps: i32| {
            let has_same_sides = |other: &Vector| {
                other
                    .iter()
                    .zip(relation)
                    .all(|(p, q)| p.is_positive() == q.is_positive())
            };
            let mut earlier = (1..=steps).map(|j| minus(relation, &j.into(), step));
            earlier.all(|it| known.contains(&it) && has_same_sides(&it))
        };
        let is_long = |steps: &BigInt| steps.bits() > BITS_OF_A_CONSTANT;
        let mut steps = basis
            .iter()
            .rev()
            .skip(1)
            .map(|earlier| difference(new, earlier));
        let step = steps.find(|it| {
            follows(new, it, 4) && steps_to_end(new, it, [].iter()).is_some_and(|it| is_long(&it))
        })?;
        // The other lines with this step may start later, so it waits a while for them.
        let before = minus(new, &1.into(), &step);
        let mut of_one_step = basis.iter().rev().take_while(|it| **it != before);
        if !follows(new, &step, 12) && !of_one_step.all(|it| follows(it, &step, 2)) {
            return None;
        }
        let is_front = |it: &&Vector| {
            follows(it, &step, 2) && !known.contains(&minus(it, &(-1).into(), &step))
        };
        let ends = basis.iter().filter(is_front).filter_map(|it| {
            let end = steps_to_end(it, &step, basis.iter());
            Some((it.clone(), end.filter(is_long)?))
        });
        let (first, ends): (Vec<_>, Vec<_>) = ends.unzip();
        let count = ends.into_iter().min()? - MARGIN;
        Some(Self { first, step, count })
    }

    /// The relations that come next after its end.
    pub fn beyond(&self) -> impl Iterator<Item = Vector> {
        self.first
            .iter()
            .map(|it| moved(it, &(&self.count + 1), &self.step))
    }

    /// From each line, the first and the last relation whose moving entries are within the `monomial`.
    pub fn nearest_to(&self, monomial: &[BigInt]) -> impl Iterator<Item = Vector> {
        self.first.iter().flat_map(move |relation| {
            let (mut first, mut last) = (BigInt::ZERO, self.count.clone());
            for ((own, step), held) in relation
                .iter()
                .zip(&self.step)
                .zip(monomial)
                .filter(|it| it.0.0.is_positive())
            {
                match step.sign() {
                    Sign::Plus => last = last.min((held - own).div_floor(step)),
                    Sign::Minus => first = first.max((held - own).div_ceil(step)),
                    Sign::NoSign => {}
                }
            }
            let ends = (first <= last)
                .then_some([first, last])
                .into_iter()
                .flatten();
            ends.map(|steps| moved(relation, &steps, &self.step))
        })
    }

    /// The first variable in which the worse sides move.
    pub fn lead(&self) -> usize {
        let mut entries = self.first[0].iter().zip(&self.step);
        entries
            .position(|(own, step)| own.is_positive() && !step.is_zero())
            .unwrap_or(0)
    }

    /// The same relations as the checker takes them: the first variable that moves rises, and one step
    /// ends in it before the next starts. What that cuts off either end is added to the `loose` ones.
    pub fn aligned(mut self, loose: &mut Vec<Vector>) -> Self {
        let lead = self.lead();
        if self.step[lead].is_negative() {
            self.first = self
                .first
                .iter()
                .map(|it| moved(it, &self.count, &self.step))
                .collect();
            self.step = negated(&self.step);
        }
        let start = self
            .first
            .iter()
            .map(|it| it[lead].clone())
            .max()
            .unwrap_or_default();
        let late = |relation: &Vector| (&start - &relation[lead]).div_ceil(&self.step[lead]);
        let count = &self.count - self.first.iter().map(late).max().unwrap_or_default();
        for relation in &mut self.first {
            let late = late(relation);
            let at_start = integers(BigInt::ZERO, late.clone());
            let at_end = integers(&late + &count + 1, &self.count + 1);
            loose.extend(
                at_start
                    .chain(at_end)
                    .map(|j| moved(relation, &j, &self.step)),
            );
            *relation = moved(relation, &late, &self.step);
        }
        Self { count, ..self }
    }
}

/// The integers from `first` up to the `end`, but no more than a basis may have relations.
fn integers(first: BigInt, end: BigInt) -> impl Iterator<Item = BigInt> {
    (0..super::MAX_RELATIONS)
        .map(move |it| &first + it)
        .take_while(move |it| *it < end)
}
