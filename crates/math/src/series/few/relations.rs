//! Gröbner bases of the relations among K positive integers, by Buchberger's algorithm on vectors.
//!
//! A relation is the difference of two factorizations of one number, with what they share
//! cancelled. An order on the factorizations of each number makes one side the *worse*. A set of
//! relations is a Gröbner basis if a factorization is the best of its number exactly when it holds
//! no worse side.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_integer::Integer;

use super::monomials::{Exponents, beyond, divides, dot, keep_minimal};

/// It gives up at a relation whose number could have a longer factorization. Rewriting keeps the
/// number, so twice an exponent, or the difference of two relations, fits 32 bits.
const MAX_LENGTH: i64 = 1 << 29;

/// Which factorization of a number is better.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The one with more of the first generator, then of the second, and so on.
    Reverse,
    /// The longer or the shorter, and then as in `Reverse`.
    Longer,
    Shorter,
}

impl Order {
    /// `vector` or its negative, so that the positive part is the worse side. `None` for 0.
    #[inline]
    fn oriented<const K: usize>(self, vector: Exponents<K>) -> Option<Exponents<K>> {
        let surplus = match self {
            Self::Reverse => 0,
            Self::Longer => -vector.iter().sum::<i32>(),
            Self::Shorter => vector.iter().sum(),
        };
        let sign = if surplus != 0 {
            surplus.signum()
        } else {
            -vector.iter().find(|&&x| x != 0)?.signum()
        };
        Some(vector.map(|x| x * sign))
    }
}

#[derive(Clone, Copy)]
pub struct Relation<const K: usize> {
    pub worse: Exponents<K>,
    /// The worse side less the better.
    pub vector: Exponents<K>,
}

fn positive_part<const K: usize>(vector: &Exponents<K>) -> Exponents<K> {
    vector.map(|x| x.max(0))
}

/// Relations that generate all, once the first generator may be cancelled: for each other
/// generator, its least multiple that the earlier ones give modulo the first.
///
/// The first generator is the least. The exponents of the others add up to at most that, so its own
/// is at most the largest generator.
fn triangular<const K: usize>(generators: &Exponents<K>) -> Vec<Exponents<K>> {
    let generators = generators.map(i64::from);
    // For each generator: the gcd up to it, how many times smaller it makes the gcd, and its
    // inverse there.
    let mut steps = [(generators[0], 1, 0); K];
    let of_generator = |place: usize| {
        let before = steps[place - 1].0;
        let euclid = generators[place].extended_gcd(&before);
        steps[place] = (euclid.gcd, before / euclid.gcd, euclid.x);
        let mut vector = [0; K];
        vector[place] = steps[place].1;
        let mut rest = vector[place] * generators[place];
        for earlier in (1..place).rev() {
            let (gcd, period, inverse) = steps[earlier];
            vector[earlier] = -(rest / gcd % period * inverse).rem_euclid(period);
            rest += vector[earlier] * generators[earlier];
        }
        vector[0] = -rest / generators[0];
        vector.map(|exponent| exponent as i32)
    };
    (1..K).map(of_generator).collect()
}

/// Short vectors of the same lattice, by Gauss's reduction of each pair. Doubles only choose the
/// steps, and the steps are exact. The algorithm would find these itself, but much more slowly.
fn shortened<const K: usize>(
    mut basis: Vec<Exponents<K>>,
    generators: &Exponents<K>,
) -> Vec<Exponents<K>> {
    let weighted = |vector: &Exponents<K>| -> [f64; K] {
        std::array::from_fn(|i| f64::from(vector[i]) * f64::from(generators[i]))
    };
    let product = |x: &[f64; K], y: &[f64; K]| (0..K).map(|i| x[i] * y[i]).sum::<f64>();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for short in 0..basis.len() {
            let (step, direction) = (basis[short], weighted(&basis[short]));
            let scale = 1.0 / product(&direction, &direction);
            for (_, other) in basis
                .iter_mut()
                .enumerate()
                .filter(|(index, _)| *index != short)
            {
                let times = product(&weighted(other), &direction) * scale;
                // Each such step takes a clear share off the length, so they end.
                if times.abs() > 0.6 {
                    let times = (times + 0.5f64.copysign(times)) as i32;
                    *other = std::array::from_fn(|i| other[i] - times * step[i]);
                    has_changed = true;
                }
            }
        }
    }
    basis
}

struct Buchberger<'a, const K: usize> {
    generators: &'a Exponents<K>,
    order: Order,
    /// [`MAX_LENGTH`] times the least generator.
    max_value: i64,
    /// No worse side divides another.
    basis: Vec<Relation<K>>,
    /// Relations that may not follow from the basis yet, by the number that they are at and their
    /// place in `vectors`.
    pending: BinaryHeap<Reverse<(i64, usize)>>,
    vectors: Vec<Exponents<K>>,
    pairs: Vec<(Exponents<K>, usize)>,
    effort_left: &'a mut i64,
}

impl<const K: usize> Buchberger<'_, K> {
    fn put_off(&mut self, vector: Exponents<K>) -> Option<()> {
        let value = dot(&positive_part(&vector), self.generators);
        self.pending.push(Reverse((value, self.vectors.len())));
        self.vectors.push(vector);
        (value < self.max_value).then_some(())
    }

    /// Rewrites the worse side by the basis for as long as that is possible. `None` if nothing is
    /// left.
    fn reduced(&mut self, mut vector: Exponents<K>) -> Option<Relation<K>> {
        loop {
            vector = self.order.oriented(vector)?;
            let worse = positive_part(&vector);
            super::spend(self.effort_left, self.basis.len() as i64 / 2 + 8);
            let rule = self.basis.iter().find(|rule| divides(&rule.worse, &worse));
            let Some(rule) = rule.filter(|_| *self.effort_left >= 0) else {
                return Some(Relation { worse, vector });
            };
            let times = if divides(&rule.worse.map(|x| 2 * x), &worse) {
                (0..K)
                    .filter_map(|i| worse[i].checked_div(rule.worse[i]))
                    .min()
                    .unwrap_or(1)
            } else {
                1
            };
            vector = std::array::from_fn(|i| vector[i] - times * rule.vector[i]);
        }
    }

    /// By Gebauer and Möller's criteria, the `new` relation needs a comparison only with those that
    /// give the minimal least common multiples of the worse sides, and not with one whose worse
    /// side shares nothing with its own.
    fn insert(&mut self, new: Relation<K>) -> Option<()> {
        self.pairs.clear();
        for (index, old) in self.basis.iter().enumerate().rev() {
            super::spend(
                self.effort_left,
                keep_minimal(&mut self.pairs, 0, (beyond(&old.worse, &new.worse), index)),
            );
        }
        for place in 0..self.pairs.len() {
            let (quotient, old) = (self.pairs[place].0, self.basis[self.pairs[place].1]);
            if quotient != old.worse {
                self.put_off(std::array::from_fn(|i| old.vector[i] - new.vector[i]))?;
            }
        }
        self.basis.retain(|old| !divides(&new.worse, &old.worse));
        self.basis.push(new);
        (*self.effort_left >= 0).then_some(())
    }
}

/// A minimal Gröbner basis of an ideal of relations that holds `vectors`. `None` if the effort runs
/// out.
pub fn completed<const K: usize>(
    vectors: impl Iterator<Item = Exponents<K>>,
    generators: &Exponents<K>,
    order: Order,
    effort_left: &mut i64,
) -> Option<Vec<Relation<K>>> {
    let mut work = Buchberger {
        generators,
        order,
        max_value: MAX_LENGTH * i64::from(*generators.iter().min()?),
        basis: Vec::with_capacity(32),
        pending: BinaryHeap::with_capacity(32),
        vectors: Vec::with_capacity(48),
        pairs: Vec::with_capacity(16),
        effort_left,
    };
    for vector in vectors {
        work.put_off(vector)?;
    }
    while let Some(Reverse((_, place))) = work.pending.pop() {
        if let Some(new) = work.reduced(work.vectors[place]) {
            work.insert(new)?;
        }
    }
    Some(work.basis)
}

/// A minimal Gröbner basis of all relations among `generators`, which ascend and are below 2²².
/// `None` if the effort runs out.
///
/// In the order `Reverse`, no worse side has the first generator. So the ideal of a basis in that
/// order stays the same when that generator is cancelled, and if it holds the [`triangular`]
/// relations, it holds all.
pub fn basis<const K: usize>(
    generators: &Exponents<K>,
    order: Order,
    effort_left: &mut i64,
) -> Option<Vec<Relation<K>>> {
    let start = triangular(generators);
    let vectors = shortened(start.clone(), generators)
        .into_iter()
        .chain(start);
    let all = completed(vectors, generators, Order::Reverse, effort_left)?;
    // The same worse sides leave as many factorizations of each number, which is one.
    if all
        .iter()
        .all(|relation| order.oriented(relation.vector) == Some(relation.vector))
    {
        return Some(all);
    }
    completed(
        all.iter().map(|relation| relation.vector),
        generators,
        order,
        effort_left,
    )
}
