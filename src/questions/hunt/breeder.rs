//! Making the semigroups that a round of a hunt tries.

use fastrand::Rng;
use rayon::prelude::*;

use super::archive::{Archive, Place, Rank};
use super::moves::Variation;
use super::region::Region;
use super::seen::{Fingerprint, Seen};
use super::tune;
use crate::semigroup::Semigroup;

/// A round is cut into broods of this many children. Each has its own random numbers, so threads
/// change nothing.
const BROOD: usize = 8;
/// The most attempts for one child.
const PATIENCE: usize = 8;

/// How a variation has fared lately.
#[derive(Clone, Copy, Default)]
struct Record {
    attempts: u64,
    new_children: u64,
    elites: u64,
}

pub struct Child {
    pub semigroup: Semigroup,
    /// The index of the variation that made it, unless it is fresh.
    pub variation: Option<usize>,
}

struct Attempt {
    origin: Option<(Place, usize)>,
    child: Option<(Semigroup, Fingerprint)>,
}

pub struct Breeder {
    pub region: Region,
    pub seen: Seen,
    archive: Archive,
    variations: Vec<Variation>,
    records: Vec<Record>,
    /// The running sums of the weights of the variations.
    weights: Vec<u64>,
    random: Rng,
    /// All attempts so far, with those that gave no child.
    pub attempts: u64,
}

impl Breeder {
    pub fn new(region: Region, seed: u64) -> Self {
        let variations = Variation::all(&region);
        let (records, random) = (
            vec![Record::default(); variations.len()],
            Rng::with_seed(seed),
        );
        let (seen, archive, weights) = Default::default();
        Self {
            region,
            seen,
            archive,
            variations,
            records,
            weights,
            random,
            attempts: 0,
        }
    }

    /// Hears how a child has fared.
    pub fn learn(&mut self, child: &Child, rank: Rank) {
        let is_elite = self.archive.offer(&child.semigroup, rank);
        if let Some(variation) = child.variation {
            self.records[variation].elites += u64::from(is_elite);
        }
    }

    /// A variation is taken as often as it stays in the region and finds something good there.
    fn weigh(&mut self) {
        let mut total = 0;
        self.weights.clear();
        for record in &mut self.records {
            if record.attempts > 4000 {
                *record = Record {
                    attempts: record.attempts / 2,
                    new_children: record.new_children / 2,
                    elites: record.elites / 2,
                };
            }
            let yield_ =
                tune!(WN 1) as u64 * record.new_children + tune!(WE 8) as u64 * record.elites + 20;
            total += tune!(WF 20) as u64 + 1000 * yield_ / (record.attempts + 20);
            self.weights.push(total);
        }
    }

    fn variation(&self, random: &mut Rng) -> usize {
        let number = random.u64(..self.weights[self.weights.len() - 1]);
        self.weights.partition_point(|&sum| sum <= number)
    }

    /// One move from `parent`, and with some chance further ones.
    fn descendant(&self, parent: &Semigroup, first: usize, random: &mut Rng) -> Option<Semigroup> {
        let mut child = self.variations[first].apply(parent, &self.region, random)?;
        while random.i64(..i64::MAX).rem_euclid(100) < tune!(MORE 30)
            && child.frobenius <= 4 * self.region.0.frobenius.max
        {
            let next = self.variations[self.variation(random)];
            child = next.apply(&child, &self.region, random).unwrap_or(child);
        }
        Some(child)
    }

    fn attempt(&self, random: &mut Rng) -> Attempt {
        let (origin, draft) = if self.archive.is_empty() || random.i64(0..1000) < tune!(FRESH 20) {
            (None, self.region.fresh(random))
        } else {
            let ((place, parent), variation) =
                (self.archive.parent(random), self.variation(random));
            (
                Some((place, variation)),
                self.descendant(parent, variation, random),
            )
        };
        let child = draft
            .and_then(|draft| self.region.repaired(draft, random))
            .map(|it| (Fingerprint::of(&it), it));
        let child = child.filter(|(fingerprint, _)| !self.seen.contains(*fingerprint));
        Attempt {
            origin,
            child: child.map(|(fingerprint, semigroup)| (semigroup, fingerprint)),
        }
    }

    fn brood(&self, mut random: Rng, is_stopped: &(dyn Fn() -> bool + Sync)) -> Vec<Attempt> {
        let (mut attempts, mut children) = (Vec::new(), 0);
        while children < BROOD
            && attempts.len() < BROOD * PATIENCE
            && (attempts.len() % 8 > 0 || !is_stopped())
        {
            let attempt = self.attempt(&mut random);
            children += usize::from(attempt.child.is_some());
            attempts.push(attempt);
        }
        attempts
    }

    /// Up to about `count` semigroups of the region that have not been tried.
    pub fn round(&mut self, count: usize, is_stopped: &(dyn Fn() -> bool + Sync)) -> Vec<Child> {
        self.archive.tidy(self.region.0.frobenius.max);
        self.weigh();
        let sources = Vec::from_iter((0..count.div_ceil(BROOD)).map(|_| self.random.fork()));
        let broods: Vec<_> = sources
            .into_par_iter()
            .map(|random| self.brood(random, is_stopped))
            .collect();
        let mut children = Vec::with_capacity(count);
        for Attempt { origin, child } in broods.into_iter().flatten() {
            let child = child.filter(|(_, fingerprint)| self.seen.insert(*fingerprint));
            self.attempts += 1;
            if let Some((place, variation)) = origin {
                self.archive.spend(place);
                self.records[variation].attempts += 1;
                self.records[variation].new_children += u64::from(child.is_some());
            }
            let variation = origin.map(|(_, variation)| variation);
            children.extend(child.map(|(semigroup, _)| Child {
                semigroup,
                variation,
            }));
        }
        children
    }
}
