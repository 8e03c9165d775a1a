//! The proposal of all sets of k numbers whose least is a, and whose largest is within the bounds
//! and at most F + a.

use num_bigint::BigUint;
use num_integer::Integer;

use super::random::Weighted;
use super::{Candidate, Proposal, Random};
use crate::enumerate::Bounds;
use crate::semigroup::AperySet;
use crate::semigroup::limits::MAX_GENERATOR;

/// The most pairs (a, k), times k.
const MAX_TABLE: i64 = 20_000_000;
/// The most machine words that the binomials may take to compute: a few seconds.
const MAX_WORK: i64 = 600_000_000;

#[derive(Clone, Copy)]
struct ListSize {
    multiplicity: u32,
    /// How many others are chosen, and from how many numbers after a.
    others: u32,
    room: u32,
}

pub struct ByGenerators(Weighted<ListSize>);

/// Each of the a elements of the Apéry set is a sum of at most (F + a)/(a + 1) of the other
/// generators.
fn can_fill(a: i64, others: i64, frobenius: i64) -> bool {
    let (summands, mut sums) = (i128::from((frobenius + a) / (a + 1)), 1);
    (1..=i128::from(others)).any(|count| {
        sums = sums * (summands + count) / count;
        sums >= i128::from(a)
    })
}

/// C(n, j) for each j from `first` to n, each from the one before.
fn binomials(n: u32, first: u32) -> impl Iterator<Item = BigUint> {
    let next = move |binomial: &BigUint, j: u32| binomial * (n - j) / (j + 1);
    let start =
        (0..first.min(n - first)).fold(BigUint::from(1u8), |binomial, j| next(&binomial, j));
    (first..=n).scan(start, move |binomial, j| {
        let following = next(binomial, j);
        Some(std::mem::replace(binomial, following))
    })
}

impl ByGenerators {
    pub fn new(bounds: &Bounds) -> Option<Self> {
        let Bounds {
            frobenius,
            embedding_dim: k,
            multiplicity,
            max_generator,
            ..
        } = *bounds;
        let count = (multiplicity.max - multiplicity.min + 1).saturating_mul(k.max - k.min + 1);
        if count.saturating_mul(k.max) > MAX_TABLE || max_generator.max > MAX_GENERATOR as i64 {
            return None;
        }
        let room_of = |a: i64| (max_generator.max - a).min(frobenius.max);
        // More generators fill the Apéry set sooner, so the counts that can are a range.
        let counts_of = |a: i64| {
            let end = k.max.min(a).min(room_of(a) + 1);
            (k.min - 1..end)
                .find(|&others| can_fill(a, others, frobenius.max))
                .unwrap_or(end)..end
        };
        let mut work = 0;
        for a in multiplicity.min..=multiplicity.max {
            let (counts, room) = (counts_of(a), room_of(a));
            if !counts.is_empty() {
                let steps = counts.start.min(room - counts.start) + counts.end - counts.start;
                work += steps * (room.min(21 * counts.end.min(room - counts.start)) / 64);
            }
            if work > MAX_WORK {
                return None;
            }
        }
        let of_multiplicity = |a: i64| {
            let (counts, room) = (counts_of(a), room_of(a) as u32);
            let size = move |others: i64| ListSize {
                multiplicity: a as u32,
                others: others as u32,
                room,
            };
            let weights = (!counts.is_empty()).then(|| binomials(room, counts.start as u32));
            counts
                .map(size)
                .zip(weights.into_iter().flatten())
                .map(|(size, weight)| (weight, size))
        };
        Some(Self(Weighted::new(
            (multiplicity.min..=multiplicity.max).flat_map(of_multiplicity),
        )))
    }
}

impl Proposal for ByGenerators {
    fn size(&self) -> &BigUint {
        &self.0.total
    }

    fn attempt(&self, random: &mut Random, candidate: &mut Candidate) -> bool {
        let ListSize {
            multiplicity: a,
            others,
            room,
        } = *self.0.draw(random).0;
        let generators = &mut candidate.semigroup.generators;
        generators.clear();
        generators.push(a);
        while generators.len() <= others as usize {
            let n = a + 1 + random.below(room);
            if let Err(place) = generators.binary_search(&n) {
                generators.insert(place, n);
            }
        }
        candidate.effort += 150 + 20 * u64::from(others);
        if generators.iter().fold(0, |gcd, n| n.gcd(&gcd)) > 1 {
            return false;
        }
        let mut apery = AperySet::new(a, &[]);
        for &n in &generators[1..] {
            if apery.contains(n.into()) {
                return false;
            }
            apery.add(n);
            candidate.effort += 3 * u64::from(a);
        }
        let Some((frobenius, genus)) = apery.frobenius_and_genus() else {
            return false;
        };
        let semigroup = &mut candidate.semigroup;
        (semigroup.frobenius, semigroup.genus, semigroup.gaps) = (frobenius, genus, None);
        true
    }
}
