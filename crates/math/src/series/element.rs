//! One element n: its factorizations, its lengths, and the complex Δₙ.

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Length, PerLength};
use crate::semigroup::Semigroup;
use crate::semigroup::factorizations::Factorizations;
use crate::support::error::{Result, refuse};
use crate::support::subsets::Subsets;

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
        let all = &self.semigroup.generators;
        let rest = |places: &[usize]| {
            places
                .iter()
                .fold(self.value, |n, &it| n - i64::from(all[it]))
        };
        let (mut subsets, mut faces) = (Subsets::new(all.len()), Vec::new());
        while let Some(places) = subsets
            .next(|it| Ok(self.labels_at(rest(it)).is_some()))
            .ok()?
        {
            faces.push(Face {
                generators: places.iter().map(|&it| all[it]).collect(),
                rest: rest(places),
                labels: self.labels_at(rest(places))?,
            });
            if faces.len() > most {
                return None;
            }
        }
        Some(faces)
    }

    /// The factorizations, or `None` if there are more than `most` or the search is too long.
    pub fn factorizations(&self, most: usize) -> Option<Vec<Vec<i64>>> {
        let (mut steps, mut found) = (MAX_WORK as u64, Vec::new());
        let mut all = Factorizations::new(self.semigroup, self.value, &mut steps).ok()?;
        while let Some(counts) = all.next(&mut steps).ok()? {
            found.push(counts.to_vec());
            if found.len() > most {
                return None;
            }
        }
        Some(found)
    }
}
