//! A part of the region that is searched on its own: its best semigroups, and which moves work
//! there.

use fastrand::Rng;

use super::archive::{Archive, Place, Rank};
use super::moves::Variation;
use super::region::Region;
use nsurvey_math::columns::Stages;
use nsurvey_math::semigroup::Semigroup;

/// A record is halved when it has this many attempts, so that it follows the search.
const MEMORY: u64 = 4000;
/// A child that comes among the best of its cell counts as this many that are merely new.
const WORTH_OF_AN_ELITE: u64 = 30;
/// A subregion has its full claim if this percentage of its attempts give a new child.
const PRODUCTIVE_PERCENT: u64 = 15;
/// The percentage of moves that a further move follows.
const FURTHER_PERCENT: i64 = 30;
/// In a class, the repair leads many moves to the same semigroup, so a parent has few neighbours.
/// There a move to one that was tried before counts as this many, which halves the attempts for a
/// try among symmetric semigroups. Elsewhere that would retire parents too soon: hunts ended at
/// larger counterexamples.
const MOVES_FOR_A_REPEAT: i64 = 20;
/// The attempts in a thousand that start afresh.
const FRESH_PER_THOUSAND: i64 = 20;

/// What an attempt has led to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Yield {
    /// No semigroup of the region, or the parent itself.
    Nothing,
    /// One that was tried before.
    Repeat,
    NewChild,
}

/// How a variation has fared lately.
#[derive(Clone, Copy, Default)]
struct Record {
    attempts: u64,
    new_children: u64,
    /// The children that came among the best of their cells.
    elites: u64,
}

impl Record {
    fn note(&mut self, gave_child: bool) {
        self.attempts += 1;
        self.new_children += u64::from(gave_child);
        if self.attempts > MEMORY {
            *self = Self {
                attempts: self.attempts / 2,
                new_children: self.new_children / 2,
                elites: self.elites / 2,
            };
        }
    }

    /// A variation is taken as often as it finds something good, and less often if many of its
    /// attempts are wasted. None is ever given up.
    fn weight(&self) -> u64 {
        let merit = self.new_children + WORTH_OF_AN_ELITE * self.elites;
        let attempts = self.attempts + 20;
        5 + 1000 * (merit + 20) / attempts * (self.new_children + 20) / attempts
    }
}

/// The parent of a child, and the index of the first variation that led from it.
#[derive(Clone, Copy)]
pub struct Origin(Place, usize);

pub struct Subregion {
    pub region: Region,
    archive: Archive,
    variations: Vec<Variation>,
    records: Vec<Record>,
    /// The running sums of the weights of the variations.
    weights: Vec<u64>,
    /// Of all its attempts, fresh starts too.
    overall: Record,
}

impl Subregion {
    pub fn new(region: Region) -> Self {
        let variations = Variation::all(&region);
        let records = vec![Record::default(); variations.len()];
        Self {
            region,
            archive: Archive::default(),
            variations,
            records,
            weights: Vec::new(),
            overall: Record::default(),
        }
    }

    /// Hears how a semigroup has fared. It has an `origin` if it was made here.
    pub fn learn(
        &mut self,
        semigroup: &Semigroup,
        rank: Rank,
        origin: Option<Origin>,
        stages: Stages,
    ) {
        let is_here = origin.is_some() || self.region.contains(semigroup);
        let is_elite = is_here
            && self
                .archive
                .offer(semigroup, rank, || stages.cost(semigroup));
        if let Some(Origin(_, variation)) = origin {
            self.records[variation].elites += u64::from(is_elite);
        }
    }

    pub fn note_attempt(&mut self, origin: Option<Origin>, outcome: Yield) {
        let gave_child = outcome == Yield::NewChild;
        self.overall.note(gave_child);
        if let Some(Origin(place, variation)) = origin {
            let runs_out = outcome == Yield::Repeat && self.region.0.class.is_some();
            let moves = if runs_out { MOVES_FOR_A_REPEAT } else { 1 };
            self.archive.spend(place, moves);
            self.records[variation].note(gave_child);
        }
    }

    /// Its claim on the attempts of a round. That falls quickly if few of them give a new child.
    pub fn weight(&self) -> u64 {
        let percent = 100 * (self.overall.new_children + 20) / (self.overall.attempts + 20);
        5 + percent.min(PRODUCTIVE_PERCENT).pow(2)
    }

    /// Comes before each round.
    pub fn prepare(&mut self, random: &mut Rng) {
        self.archive.tidy(self.region.0.frobenius.max, random);
        self.weights.clear();
        for record in &self.records {
            self.weights
                .push(self.weights.last().unwrap_or(&0) + record.weight());
        }
    }

    fn variation(&self, random: &mut Rng) -> usize {
        let number = random.u64(..self.weights[self.weights.len() - 1]);
        self.weights.partition_point(|&sum| sum <= number)
    }

    /// One move from `parent`, and with some chance further ones.
    fn descendant(
        &self,
        place: Place,
        parent: &Semigroup,
        first: usize,
        random: &mut Rng,
    ) -> Option<Semigroup> {
        let others = &|random: &mut Rng| self.archive.other(place, random);
        let mut child = self.variations[first].apply(parent, others, &self.region, random)?;
        while random.i64(0..100) < FURTHER_PERCENT
            && child.frobenius() <= 4 * self.region.0.frobenius.max
        {
            let next = self.variations[self.variation(random)];
            child = next
                .apply(&child, others, &self.region, random)
                .unwrap_or(child);
        }
        Some(child)
    }

    /// Tries to make another semigroup of the region. It has no origin if it is a fresh start.
    pub fn attempt(&self, random: &mut Rng) -> (Option<Origin>, Option<Semigroup>) {
        if self.archive.is_empty() || random.i64(0..1000) < FRESH_PER_THOUSAND {
            let draft = self.region.fresh(random);
            return (
                None,
                draft.and_then(|draft| self.region.repaired(draft, random)),
            );
        }
        let (place, parent) = self.archive.parent(random);
        let variation = self.variation(random);
        let child = self
            .descendant(place, parent, variation, random)
            .and_then(|draft| self.region.repaired(draft, random))
            .filter(|child| child != parent);
        (Some(Origin(place, variation)), child)
    }
}
