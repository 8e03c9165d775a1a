//! Betti elements, and the invariants that they decide.
//!
//! n is a Betti element if Δₙ is disconnected. Past F + a + b, the vertex a is joined to every
//! other, so there is none.

use num_bigint::BigUint;

use super::group::{scalar, total};
use super::{Extra, Group, Stage};
use crate::semigroup::Semigroup;
use crate::support::error::{Result, refuse};

const STAGE: Stage = Stage::Extra(Extra::Presentation);

pub static GROUP: Group = Group {
    help: "Betti elements, catenary degree, delta set",
    measure: |row| measure(&row.semigroup).map(|values| row.extras.presentation = values),
    cost,
    is_surely_within_limits: |semigroup| work(semigroup) <= MAX_WORK,
    function: None,
    columns: &[
        scalar! { "betti_elements", Integer, STAGE, |row| row.extras.presentation.betti_elements },
        scalar! { "presentation_size", Integer, STAGE, |row| row.extras.presentation.size },
        scalar! { "catenary_degree", Integer, STAGE, |row| row.extras.presentation.catenary_degree },
        scalar! { "delta_max", Integer, STAGE, |row| row.extras.presentation.delta_max },
    ],
    totals: &[
        total! { "betti_elements_sum", |row| row.extras.presentation.betti_elements,
        line 1: Mean, "mean number of Betti elements" },
        total! { "presentation_size_sum", |row| row.extras.presentation.size,
        line 2: Mean, "mean size of a minimal presentation" },
        total! { "catenary_degree_sum", |row| row.extras.presentation.catenary_degree,
        line 3: Mean, "mean catenary degree" },
        total! { "delta_max_sum", |row| row.extras.presentation.delta_max,
        line 4: Mean, "mean maximum of the delta set" },
    ],
    series: None,
    of_element: None,
};

/// Word operations. The tables have fewer words than that.
const MAX_WORK: i128 = 200_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Values {
    pub betti_elements: i64,
    pub size: i64,
    pub catenary_degree: i64,
    pub delta_max: i64,
}

fn last_candidate(semigroup: &Semigroup) -> i64 {
    semigroup.frobenius + semigroup.multiplicity() + semigroup.max_generator()
}

/// Bits that hold a set of generators, and the lengths of any candidate.
fn width(semigroup: &Semigroup) -> i64 {
    semigroup
        .embedding_dim()
        .max(last_candidate(semigroup) / semigroup.multiplicity() + 1)
}

fn work(semigroup: &Semigroup) -> i128 {
    let words = match width(semigroup) {
        ..=128 => 2,
        width => 16 + width / 64,
    };
    i128::from(last_candidate(semigroup))
        * i128::from(semigroup.embedding_dim())
        * i128::from(words)
}

/// Estimated nanoseconds. Over F ≤ 28 it gives 1.7 µs a row, where 3.8 µs were measured.
fn cost(semigroup: &Semigroup) -> f64 {
    work(semigroup).min(MAX_WORK) as f64 + 300.0
}

/// A set of small numbers.
pub trait Set: Clone + Default {
    fn insert(&mut self, n: usize);
    fn first(&self) -> Option<usize>;
    fn pop_first(&mut self) -> Option<usize>;
    /// Adds n + 1 for each n in `other`.
    fn add_successors(&mut self, other: &Self);
    /// Moves what this shares with `other` to `target`.
    fn move_shared(&mut self, other: &Self, target: &mut Self);
    fn is_empty(&self) -> bool;
}

macro_rules! word_sets {
    ($($word:ty),*) => {$(
        impl Set for $word {
            fn insert(&mut self, n: usize) {
                *self |= 1 << n;
            }

            fn first(&self) -> Option<usize> {
                (*self != 0).then(|| self.trailing_zeros() as usize)
            }

            fn pop_first(&mut self) -> Option<usize> {
                self.first().inspect(|_| *self &= *self - 1)
            }

            fn add_successors(&mut self, other: &Self) {
                *self |= other << 1;
            }

            fn move_shared(&mut self, other: &Self, target: &mut Self) {
                *target |= *self & other;
                *self &= !other;
            }

            fn is_empty(&self) -> bool {
                *self == 0
            }
        }
    )*};
}
word_sets!(u32, u128);

impl Set for BigUint {
    fn insert(&mut self, n: usize) {
        self.set_bit(n as u64, true);
    }

    fn first(&self) -> Option<usize> {
        self.trailing_zeros().map(|n| n as usize)
    }

    fn pop_first(&mut self) -> Option<usize> {
        self.first().inspect(|&n| self.set_bit(n as u64, false))
    }

    fn add_successors(&mut self, other: &Self) {
        *self |= other << 1u8;
    }

    fn move_shared(&mut self, other: &Self, target: &mut Self) {
        let shared = &*self & other;
        *self ^= &shared;
        *target |= shared;
    }

    fn is_empty(&self) -> bool {
        self.bits() == 0
    }
}

pub fn measure(semigroup: &Semigroup) -> Result<Values> {
    visit_betti_elements(semigroup, |_| ())
}

/// Calls `visit` on each, in ascending order, and returns the columns.
pub fn visit_betti_elements(semigroup: &Semigroup, visit: impl FnMut(usize)) -> Result<Values> {
    if work(semigroup) > MAX_WORK {
        refuse!(
            "the presentation is past its limit of {MAX_WORK} steps of estimated work; name none \
             of its columns, and leave out `--with presentation` if you gave it"
        );
    }
    Ok(match width(semigroup) {
        ..=32 => measure_in::<u32>(semigroup, visit),
        33..=128 => measure_in::<u128>(semigroup, visit),
        _ => measure_in::<BigUint>(semigroup, visit),
    })
}

/// For each n up to the last candidate, its lengths, and the vertices of Δₙ by their indices.
fn tables<S: Set>(semigroup: &Semigroup) -> (Vec<S>, Vec<S>) {
    let size = last_candidate(semigroup) as usize + 1;
    let (mut lengths, mut vertices) = (vec![S::default(); size], vec![S::default(); size]);
    lengths[0].insert(0);
    for &generator in &semigroup.generators {
        let mut blocks = lengths.chunks_mut(generator as usize);
        let Some(mut below) = blocks.next() else {
            continue;
        };
        for block in blocks {
            block
                .iter_mut()
                .zip(&*below)
                .for_each(|(set, shorter)| set.add_successors(shorter));
            below = block;
        }
    }
    for (index, &generator) in semigroup.generators.iter().enumerate() {
        for (set, rest) in vertices[generator as usize..].iter_mut().zip(&lengths) {
            let mut with_it = set.clone();
            with_it.insert(index);
            *set = if rest.is_empty() {
                std::mem::take(set)
            } else {
                with_it
            };
        }
    }
    (lengths, vertices)
}

/// The neighbours of nᵢ in Δₙ are the vertices of Δ at n − nᵢ. The catenary degree is the largest,
/// over the components at Betti elements, of the shortest length there, and the delta set has its
/// maximum at a Betti element.
pub fn measure_in<S: Set>(semigroup: &Semigroup, mut visit: impl FnMut(usize)) -> Values {
    let ((lengths, vertices), mut values) = (tables::<S>(semigroup), Values::default());
    for (n, all) in vertices.iter().enumerate() {
        let (mut unseen, mut components, mut degree) = (all.clone(), 0, 0);
        while let Some(start) = unseen.pop_first() {
            let (mut waiting, mut shorter) = (S::default(), S::default());
            waiting.insert(start);
            // If the first component takes every vertex, nothing more is wanted of it.
            while let Some(index) = waiting
                .pop_first()
                .filter(|_| components > 0 || !unseen.is_empty())
            {
                let rest = n - semigroup.generators[index] as usize;
                unseen.move_shared(&vertices[rest], &mut waiting);
                shorter.add_successors(&lengths[rest]);
            }
            degree = degree.max(shorter.first().unwrap_or(0));
            components += 1;
        }
        if components > 1 {
            visit(n);
            values.betti_elements += 1;
            values.size += components - 1;
            values.catenary_degree = values.catenary_degree.max(degree as i64);
            values.delta_max = values.delta_max.max(largest_step(lengths[n].clone()));
        }
    }
    values
}

fn largest_step(mut set: impl Set) -> i64 {
    let (mut last, mut largest) = (set.pop_first().unwrap_or(0), 0);
    while let Some(next) = set.pop_first() {
        (last, largest) = (next, largest.max(next - last));
    }
    largest as i64
}
