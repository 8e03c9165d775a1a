//! The proposal of all sets of k numbers whose least is a, and whose largest is within the bounds and at most F + a.

use num_bigint::BigUint;
use num_integer::Integer;

use super::random::Weighted;
use super::{Candidate, Proposal, Random};
use crate::enumerate::Bounds;
use crate::semigroup::AperySet;
use crate::semigroup::limits::MAX_GENERATOR;

/// The most pairs (a, k), times k.
const MAX_TABLE: i64 = 20_000_000;

#[derive(Clone, Copy)]
struct Shape {
    multiplicity: u32,
    /// How many others are chosen, and from how many numbers after a.
    others: u32,
    room: u32,
}

pub struct ByGenerators(Weighted<Shape>);

/// Each of the a elements of the Apéry set is a sum of at most (F + a)/(a + 1) of the other generators.
fn can_fill(a: i64, others: i64, frobenius: i64) -> bool {
    let (summands, mut sums) = (i128::from((frobenius + a) / (a + 1)), 1);
    (1..=i128::from(others)).any(|count| {
        sums = sums * (summands + count) / count;
        sums >= i128::from(a)
    })
}

impl ByGenerators {
    pub fn new(bounds: &Bounds) -> Option<Self> {
        let Bounds { frobenius, embedding_dim: k, multiplicity, max_generator, .. } = *bounds;
        let count = (multiplicity.max - multiplicity.min + 1).saturating_mul(k.max - k.min + 1);
        if count.saturating_mul(k.max) > MAX_TABLE || max_generator.max > MAX_GENERATOR as i64 {
            return None;
        }
        let of_multiplicity = |a: i64| {
            let room = (max_generator.max - a).min(frobenius.max);
            let counts =
                (k.min - 1..k.max.min(a).min(room + 1)).filter(move |&others| can_fill(a, others, frobenius.max));
            counts.map(move |others| Shape { multiplicity: a as u32, others: others as u32, room: room as u32 })
        };
        let weigh = |shape: Shape| (num_integer::binomial(BigUint::from(shape.room), shape.others.into()), shape);
        Some(Self(Weighted::new((multiplicity.min..=multiplicity.max).flat_map(of_multiplicity).map(weigh))))
    }
}

impl Proposal for ByGenerators {
    fn size(&self) -> &BigUint {
        &self.0.total
    }

    fn attempt(&self, random: &mut Random, candidate: &mut Candidate) -> bool {
        let Shape { multiplicity: a, others, room } = *self.0.draw(random).0;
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
        let Some((frobenius, genus)) = apery.frobenius_and_genus() else { return false };
        let semigroup = &mut candidate.semigroup;
        (semigroup.frobenius, semigroup.genus, semigroup.gaps) = (frobenius, genus, None);
        true
    }
}
