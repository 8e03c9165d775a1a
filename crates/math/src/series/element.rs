//! One element n: its factorizations, its lengths, and the complex Δₙ.

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Length, PerLength};
use crate::semigroup::Semigroup;
use crate::support::error::{Result, refuse};

const MAX_WORK: i128 = 400_000_000;

/// The longest length, the shortest, and how many there are. All are 0 at a gap.
pub type Labels = PerLength<u32>;

/// A set of generators that can be subtracted from n within the semigroup, with the labels of the
/// rest.
pub struct Face {
    pub generators: Vec<u32>,
    pub rest: i64,
    pub labels: Labels,
}

pub struct Element<'a> {
    semigroup: &'a Semigroup,
    pub value: i64,
    /// Of every integer from 0 to the element.
    labels: Vec<Labels>,
    pub lengths: Vec<u64>,
}

impl<'a> Element<'a> {
    /// L(n) is the union of L(n − nᵢ) + 1. A set is the bits of an integer, kept only while it is
    /// needed.
    pub fn new(semigroup: &'a Semigroup, value: i64) -> Result<Self> {
        let size = i128::from(value.max(0));
        if size > MAX_WORK
            || size
                * i128::from(semigroup.embedding_dim())
                * (size / i128::from(64 * semigroup.multiplicity()) + 8)
                > MAX_WORK
        {
            refuse!("the element {value} is past the limit of {MAX_WORK} steps of estimated work");
        }
        let window = semigroup.max_generator().min(value.max(0)) as usize + 1;
        let (mut sets, mut labels) = (vec![BigUint::zero(); window], Vec::new());
        for n in 0..(value + 1).max(0) as usize {
            let below = semigroup
                .generators
                .iter()
                .map_while(|&g| n.checked_sub(g as usize));
            let set = if n == 0 {
                1u8.into()
            } else {
                below.fold(BigUint::zero(), |set, m| set | &sets[m % window]) << 1u8
            };
            let (longest, shortest) = (
                set.bits().saturating_sub(1),
                set.trailing_zeros().unwrap_or(0),
            );
            labels.push(PerLength::new(
                longest as u32,
                shortest as u32,
                set.count_ones() as u32,
            ));
            sets[n % window] = set;
        }
        let last = &sets[value.max(0) as usize % window];
        Ok(Self {
            semigroup,
            value,
            labels,
            lengths: (0..last.bits())
                .filter(|&length| last.bit(length))
                .collect(),
        })
    }

    fn labels_at(&self, n: i64) -> Option<Labels> {
        self.labels
            .get(usize::try_from(n).ok()?)
            .copied()
            .filter(|labels| labels[Length::Count] > 0)
    }

    /// The faces of Δₙ by size, or `None` if there are more than `most`.
    pub fn faces(&self, most: usize) -> Option<Vec<Face>> {
        let face = |generators, rest| {
            Some(Face {
                generators,
                rest,
                labels: self.labels_at(rest)?,
            })
        };
        let mut faces: Vec<Face> = face(Vec::new(), self.value).into_iter().collect();
        let mut next = 0;
        while let Some(Face {
            generators, rest, ..
        }) = faces.get(next)
        {
            let later = self
                .semigroup
                .generators
                .iter()
                .filter(|&n| Some(n) > generators.last());
            let larger: Vec<Face> = later
                .filter_map(|&n| face([generators, &[n][..]].concat(), rest - i64::from(n)))
                .collect();
            faces.extend(larger);
            if faces.len() > most {
                return None;
            }
            next += 1;
        }
        Some(faces)
    }

    /// The factorizations, or `None` if there are more than `most` or the search is too long.
    pub fn factorizations(&self, most: usize) -> Option<Vec<Vec<u32>>> {
        let mut search = Search {
            element: self,
            counts: vec![0; self.semigroup.generators.len()],
            found: Vec::new(),
            steps: 0,
            most,
        };
        search.extend(search.counts.len() - 1, self.value)?;
        search.found.sort_unstable();
        Some(search.found)
    }
}

struct Search<'a> {
    element: &'a Element<'a>,
    counts: Vec<u32>,
    found: Vec<Vec<u32>>,
    steps: i128,
    most: usize,
}

impl Search<'_> {
    /// Finds each way to write `rest` in the generators up to the `last`th.
    fn extend(&mut self, last: usize, rest: i64) -> Option<()> {
        let generator = i64::from(self.element.semigroup.generators[last]);
        if last == 0 && rest >= 0 && rest % generator == 0 {
            self.counts[0] = (rest / generator) as u32;
            self.found.push(self.counts.clone());
        }
        for count in (0..=rest / generator).take_while(|_| last > 0) {
            self.steps += 10;
            if self.element.labels_at(rest - count * generator).is_some() {
                self.counts[last] = count as u32;
                self.extend(last - 1, rest - count * generator)?;
            }
        }
        (self.found.len() <= self.most && self.steps <= MAX_WORK).then_some(())
    }
}
