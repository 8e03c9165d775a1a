//! Making the semigroups that a round of a hunt tries.

use fastrand::Rng;
use rayon::prelude::*;

use super::archive::Rank;
use super::niche::{Niche, Origin, Yield};
use super::region::Region;
use super::seen::{Fingerprint, Seen};
use crate::columns::Stages;
use crate::enumerate::{Bounds, Class};
use crate::semigroup::Semigroup;

/// A round is cut into broods of this many children. Each has its own random numbers, so threads
/// change nothing.
const BROOD: usize = 8;
/// The most attempts for one child.
const PATIENCE: usize = 8;

pub struct Child {
    pub semigroup: Semigroup,
    /// The index of the niche that made it, and how, unless it is fresh.
    pub origin: Option<(usize, Origin)>,
}

struct Attempt {
    niche: usize,
    origin: Option<Origin>,
    /// Whether it led to a semigroup at all.
    is_in_region: bool,
    /// That semigroup, if no earlier round has tried it.
    child: Option<(Semigroup, Fingerprint)>,
}

pub struct Breeder {
    pub seen: Seen,
    /// The whole region, and then its irreducible semigroups if it has no class. Those are where
    /// many invariants have their extremes, yet so few that a search of the whole would hardly stay
    /// among them.
    niches: Vec<Niche>,
    /// What a try computes.
    stages: Stages,
    random: Rng,
    /// All attempts so far, with those that gave no child.
    pub attempts: u64,
}

impl Breeder {
    pub fn new(region: Region, stages: Stages, seed: u64) -> Self {
        let irreducibles = Region(Bounds {
            class: Some(Class::Irreducible),
            ..region.0
        });
        let regions = [region]
            .into_iter()
            .chain(region.0.class.is_none().then_some(irreducibles));
        let niches = regions.map(Niche::new).collect();
        Self {
            seen: Seen::default(),
            niches,
            stages,
            random: Rng::with_seed(seed),
            attempts: 0,
        }
    }

    /// From now on, makes nothing with a Frobenius number past `bound`. Returns whether that is
    /// new.
    pub fn narrow(&mut self, bound: i64) -> bool {
        let is_new = bound < self.niches[0].region.0.frobenius.max;
        self.niches
            .iter_mut()
            .for_each(|niche| niche.region = niche.region.up_to(bound));
        is_new
    }

    /// Hears how a child has fared.
    pub fn learn(&mut self, Child { semigroup, origin }: &Child, rank: Rank) {
        for (index, niche) in self.niches.iter_mut().enumerate() {
            let own = origin
                .filter(|(maker, _)| *maker == index)
                .map(|(_, origin)| origin);
            niche.learn(semigroup, rank, own, self.stages);
        }
    }

    fn attempt(&self, random: &mut Rng) -> Attempt {
        let all: u64 = self.niches.iter().map(Niche::weight).sum();
        let niche = usize::from(random.u64(..all) >= self.niches[0].weight());
        let (origin, child) = self.niches[niche].attempt(random);
        let if_untried = |semigroup| {
            let fingerprint = Fingerprint::of(&semigroup);
            (!self.seen.contains(fingerprint)).then_some((semigroup, fingerprint))
        };
        Attempt {
            niche,
            origin,
            is_in_region: child.is_some(),
            child: child.and_then(if_untried),
        }
    }

    fn brood(&self, mut random: Rng, is_stopped: &(dyn Fn() -> bool + Sync)) -> Vec<Attempt> {
        let (mut attempts, mut children) = (Vec::new(), 0);
        while children < BROOD
            && attempts.len() < BROOD * PATIENCE
            && (attempts.len() % PATIENCE > 0 || !is_stopped())
        {
            let attempt = self.attempt(&mut random);
            children += usize::from(attempt.child.is_some());
            attempts.push(attempt);
        }
        attempts
    }

    /// Up to about `count` semigroups of the region that have not been tried.
    pub fn round(&mut self, count: usize, is_stopped: &(dyn Fn() -> bool + Sync)) -> Vec<Child> {
        self.niches
            .iter_mut()
            .for_each(|niche| niche.prepare(&mut self.random));
        let sources = Vec::from_iter((0..count.div_ceil(BROOD)).map(|_| self.random.fork()));
        let broods: Vec<_> = sources
            .into_par_iter()
            .map(|random| self.brood(random, is_stopped))
            .collect();
        let mut children = Vec::with_capacity(count);
        for Attempt {
            niche,
            origin,
            is_in_region,
            child,
        } in broods.into_iter().flatten()
        {
            let child = child.filter(|(_, fingerprint)| self.seen.insert(*fingerprint));
            self.attempts += 1;
            let outcome = match child {
                Some(_) => Yield::NewChild,
                None if is_in_region => Yield::Repeat,
                None => Yield::Nothing,
            };
            self.niches[niche].note_attempt(origin, outcome);
            let origin = origin.map(|origin| (niche, origin));
            children.extend(child.map(|(semigroup, _)| Child { semigroup, origin }));
        }
        children
    }
}
