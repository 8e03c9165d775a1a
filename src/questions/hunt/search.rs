//! The loop of a hunt: make some semigroups, measure them, and learn from them.
//!
//! Nothing here depends on threads or on the clock, but for when it stops. So a number of tries
//! always gives the same result.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Budget;
use super::breeder::{Breeder, Child};
use super::census::Census;
use super::example::Tried;
use super::quarry::{Aim, Judgement, Outcome, Quarry};
use super::region::Region;
use super::seen::Fingerprint;
use crate::columns::StagedRow;
use crate::expr::Datum;
use crate::questions::shortlist::Shortlist;
use crate::semigroup::Semigroup;
use crate::series::dense::{Dense, InstructionSet};
use crate::source::list::Spool;
use crate::source::{Flow, GO_ON, visit_each};
use crate::support::error::{Error, Result};
use crate::support::interrupt::{self, Stop};
use crate::support::observer::{Event, Observer, Progress};
use crate::support::text::grouped;
use crate::table::summary::Witness;

/// The tries of the first rounds, and of the later ones. Short rounds learn sooner, and long ones
/// keep more threads busy.
const SHORTEST_ROUND: u64 = 32;
const LONGEST_ROUND: u64 = 512;
/// The semigroups that a thread takes at a time.
const PIECE: usize = 8;
/// After this many attempts, and each time that they double, it looks whether the region is small
/// enough to be tried whole.
const FIRST_CENSUS: u64 = 1024;

/// It gives up after so many attempts in a row without a new semigroup. An attempt at a large one
/// takes long, so a hunt that has no limit on its time also gives up after that much of it.
const MOST_BARREN: u64 = 3_000_000;
const LONGEST_BARREN: Duration = Duration::from_secs(10);
/// How far past the F of the least counterexample the search goes on.
const SLACK_PERCENT: i64 = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The time or the tries are spent, or `--first` is met.
    AsAsked,
    Interrupted,
    /// Every semigroup of the family was tried, as far as this Frobenius number if there is one.
    UsedUp(Option<i64>),
    /// No move reaches another member, and the family is too hard to walk.
    Stuck,
}

#[derive(Default)]
pub struct Counts {
    pub tries: u64,
    pub skipped: u64,
    pub excluded: u64,
    pub undefined: u64,
    /// Where the statement is true or false, and its hypothesis is true.
    pub hypothesis_holds: u64,
    pub counterexamples: u64,
    /// The try that gave the first counterexample, and the one that gave the first entry of
    /// `found`.
    pub first_at: Option<u64>,
    pub best_at: Option<u64>,
}

/// Semigroups, each with a number that puts it in order before its size does.
pub type Ranking = Shortlist<(i128, Witness), Tried>;

pub struct Search<'a> {
    quarry: &'a Quarry,
    budget: &'a Budget,
    stop: Stop,
    observer: &'a dyn Observer,
    /// The buffers of each thread.
    buffers: Vec<Mutex<Dense>>,
    /// The whole of where it may look. The breeder's region shrinks with the least counterexample.
    region: Region,
    breeder: Breeder,
    start: Instant,
    last_told: Duration,
    /// The attempts at which the region last shrank, and how many more bring the next census.
    census_from: u64,
    census_after: u64,
    pub counts: Counts,
    /// The counterexamples, or the best. And of the others that meet the hypothesis, the closest.
    pub found: Ranking,
    pub closest: Ranking,
}

/// A row and how it fared. `None` if it is past a limit.
type Judged = Option<(StagedRow, Judgement)>;

/// Once this is true, it stays so.
fn is_over(stop: &Stop) -> bool {
    stop.is_due() || interrupt::check().is_err()
}

/// Offers a row, and returns whether it now leads.
fn enter(ranking: &mut Ranking, order: i128, tried: Tried) -> bool {
    let semigroup = &tried.row.semigroup;
    let beats = |(other, witness): &(i128, Witness)| {
        order < *other || (order == *other && witness.is_above(semigroup))
    };
    let leads = ranking.keys().next().is_none_or(beats);
    if ranking.to_beat().is_none_or(beats) {
        ranking.offer((order, Witness::of(semigroup)), tried);
    }
    leads
}

impl<'a> Search<'a> {
    pub fn new(
        quarry: &'a Quarry,
        region: Region,
        budget: &'a Budget,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let (instructions, threads) = (InstructionSet::chosen()?, rayon::current_num_threads());
        Ok(Self {
            quarry,
            budget,
            stop: budget.stop_of_search(Instant::now()),
            observer,
            buffers: (0..threads)
                .map(|_| Mutex::new(Dense::new(instructions)))
                .collect(),
            region,
            breeder: Breeder::new(region, quarry.stages(), budget.seed),
            start: Instant::now(),
            last_told: Duration::ZERO,
            census_from: 0,
            census_after: FIRST_CENSUS,
            counts: Counts::default(),
            found: Ranking::new(budget.room),
            closest: Ranking::new(budget.room),
        })
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// The rows of the first of `children`, as far as there is time. A row that is past a limit is
    /// `None`.
    fn measure(&self, children: &[Child]) -> Vec<Option<StagedRow>> {
        let buffers = &self.buffers[rayon::current_thread_index().unwrap_or(0)];
        let dense = &mut buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let stages = self.quarry.stages();
        let row = |child: &Child| {
            let mut row = StagedRow::unmeasured(&child.semigroup);
            match interrupt::check().and_then(|()| row.reach(dense, stages)) {
                Err(Error::Interrupted) => None,
                reached => Some(reached.ok().map(|()| row)),
            }
        };
        self.stop
            .heeded_by(|| children.iter().map_while(row).collect())
    }

    fn is_over(&self) -> bool {
        is_over(&self.stop)
    }

    /// An overflow in one row must not cost the others.
    fn judge(&self, rows: Vec<Option<StagedRow>>) -> Result<Vec<Judged>> {
        let measured = Vec::from_iter(rows.iter().flatten());
        let alone = |&row: &&StagedRow| {
            self.quarry
                .judge(&[row])
                .map_or(Judgement::SKIPPED, |judged| judged[0])
        };
        let mut judged = match self.quarry.judge(&measured) {
            Err(_) if !self.quarry.is_own_function() => Vec::from_iter(measured.iter().map(alone)),
            judged => judged?,
        }
        .into_iter();
        let with_judgement =
            |row: Option<StagedRow>| row.and_then(|row| Some((row, judged.next()?)));
        Ok(rows.into_iter().map(with_judgement).collect())
    }

    /// What `work` gives for each piece of `children`, up to the first piece that there was no time
    /// for.
    fn in_pieces<T: Send>(
        &self,
        children: &[Child],
        work: impl Fn(Vec<Option<StagedRow>>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let of_piece = |(index, piece)| (index, work(self.measure(piece)));
        let pieces = children.chunks(PIECE).enumerate().par_bridge();
        let mut done: Vec<(usize, Vec<T>)> = pieces.map(of_piece).collect();
        done.sort_unstable_by_key(|piece| piece.0);
        let whole = done
            .iter()
            .take_while(|piece| piece.1.len() == PIECE)
            .count();
        done.into_iter()
            .take(whole + 1)
            .flat_map(|piece| piece.1)
            .collect()
    }

    fn judgements(&self, children: &[Child]) -> Result<Vec<Judged>> {
        if self.quarry.is_own_function() {
            self.judge(self.in_pieces(children, |rows| rows))
        } else {
            Ok(self.in_pieces(children, |rows| self.judge(rows).unwrap_or_default()))
        }
    }

    fn note(&mut self, judged: Judged) {
        let counts = &mut self.counts;
        counts.tries += 1;
        let Some((row, Judgement { outcome, rank })) = judged else {
            return counts.skipped += 1;
        };
        let (tried, mut leads) = (Tried { row, outcome }, false);
        match outcome {
            Outcome::Skipped => counts.skipped += 1,
            Outcome::Excluded => counts.excluded += 1,
            Outcome::Undefined => counts.undefined += 1,
            Outcome::HypothesisFails => {}
            Outcome::Holds => {
                counts.hypothesis_holds += 1;
                enter(
                    &mut self.closest,
                    Datum::of_double(-rank.score).exact().unwrap_or(0),
                    tried,
                );
            }
            Outcome::Fails => {
                counts.hypothesis_holds += 1;
                counts.counterexamples += 1;
                counts.first_at.get_or_insert(counts.tries);
                leads = enter(&mut self.found, 0, tried);
            }
            Outcome::Has(datum) => {
                let sign = if let Aim::Extreme(_, sign) = self.quarry.aim {
                    sign
                } else {
                    0
                };
                leads = enter(
                    &mut self.found,
                    -i128::from(sign) * datum.exact().unwrap_or(0),
                    tried,
                );
            }
        }
        if leads {
            counts.best_at = Some(counts.tries);
        }
    }

    fn least_counterexample(&self) -> Option<i64> {
        self.quarry
            .statement()
            .and(self.found.keys().next())
            .map(|(_, least)| least.frobenius)
    }

    /// Looks no further than a little past the least counterexample: the way to a smaller one may
    /// lead over a larger one.
    fn shrink(&mut self) {
        let Some(least) = self.least_counterexample() else {
            return;
        };
        if self.breeder.narrow(least + least * SLACK_PERCENT / 100) {
            (self.census_from, self.census_after) = (self.breeder.attempts, FIRST_CENSUS);
        }
    }

    fn is_done(&self) -> bool {
        let has_first = self.budget.stops_at_first && self.counts.first_at.is_some();
        has_first || Some(self.counts.tries) == self.budget.tries
    }

    /// Tries `children` in order, and breaks once the hunt is over.
    fn try_all(&mut self, children: &[Child]) -> Flow {
        let left = self.budget.tries.map_or(usize::MAX, |tries| {
            (tries - self.counts.tries).try_into().unwrap_or(usize::MAX)
        });
        let judgements = self.judgements(&children[..children.len().min(left)])?;
        interrupt::check()?;
        for (child, judged) in children.iter().zip(judgements) {
            if let Some((_, judgement)) = judged
                .as_ref()
                .filter(|it| it.1.outcome != Outcome::Skipped)
            {
                self.breeder.learn(child, judgement.rank);
            }
            self.note(judged);
            if self.is_done() {
                return Ok(ControlFlow::Break(()));
            }
        }
        self.shrink();
        self.tell_progress();
        if self.is_over() {
            Ok(ControlFlow::Break(()))
        } else {
            GO_ON
        }
    }

    fn try_listed(&mut self, semigroups: Vec<Semigroup>) -> Flow {
        let children = Vec::from_iter(semigroups.into_iter().map(|semigroup| Child {
            semigroup,
            origin: None,
        }));
        visit_each(children.chunks(LONGEST_ROUND as usize), |some| {
            self.try_all(some)
        })
    }

    /// Tries the user's own semigroups.
    fn try_starts(&mut self, starts: &Spool) -> Flow {
        let (mut waiting, mut flow) = (Vec::new(), ControlFlow::Continue(()));
        starts.walk(&mut |semigroup, _| {
            if self.breeder.seen.insert(Fingerprint::of(semigroup)) {
                waiting.push(semigroup.clone());
            }
            if waiting.len() == LONGEST_ROUND as usize {
                flow = self.try_listed(std::mem::take(&mut waiting))?;
            }
            Ok(flow)
        })?;
        if flow.is_break() {
            Ok(flow)
        } else {
            self.try_listed(waiting)
        }
    }

    fn ending_as_asked(&self) -> Ending {
        if self.budget.is_interrupted() {
            Ending::Interrupted
        } else {
            Ending::AsAsked
        }
    }

    /// Takes a census if one is due. It tries the rest of a small region, and gives a search that
    /// is `barren` new places to start.
    fn take_stock(&mut self, is_barren: bool) -> Result<Option<Ending>> {
        if self.breeder.attempts - self.census_from < self.census_after {
            return Ok(None);
        }
        let bound = self.least_counterexample();
        let census = Census {
            region: self.region.up_to(bound.unwrap_or(i64::MAX)),
            seen: &self.breeder.seen,
            attempts: self.census_after,
            is_barren,
        };
        let (mut untried, is_whole) = census.take(&|| self.is_over());
        self.census_after *= 2;
        if !is_whole {
            untried.truncate(if is_barren { LONGEST_ROUND as usize } else { 0 });
            untried.retain(|semigroup| self.breeder.seen.insert(Fingerprint::of(semigroup)));
        }
        let all_tried_at = self.counts.tries + untried.len() as u64;
        let flow = if self.is_over() {
            ControlFlow::Break(())
        } else {
            self.try_listed(untried)?
        };
        Ok(match flow {
            _ if is_whole && self.counts.tries == all_tried_at => Some(Ending::UsedUp(bound)),
            ControlFlow::Break(()) => Some(self.ending_as_asked()),
            ControlFlow::Continue(()) => None,
        })
    }

    pub fn run(&mut self, starts: Option<&Spool>) -> Result<Ending> {
        if self.region.0.is_empty() {
            return Ok(Ending::UsedUp(None));
        }
        if starts
            .map_or(GO_ON, |starts| self.try_starts(starts))?
            .is_break()
        {
            return Ok(self.ending_as_asked());
        }
        let mut fruitful_at = (0, Instant::now());
        loop {
            let count = (self.counts.tries / 16).clamp(SHORTEST_ROUND, LONGEST_ROUND);
            let children = self.breeder.round(count as usize, &|| is_over(&self.stop));
            if self.try_all(&children)?.is_break() {
                return Ok(self.ending_as_asked());
            }
            let tries = self.counts.tries;
            if let Some(ending) = self.take_stock(children.len() < PIECE)? {
                return Ok(ending);
            }
            if !children.is_empty() || self.counts.tries > tries {
                fruitful_at = (self.breeder.attempts, Instant::now());
            } else if self.breeder.attempts - fruitful_at.0 > MOST_BARREN
                || (self.budget.time.is_none() && fruitful_at.1.elapsed() > LONGEST_BARREN)
            {
                return Ok(Ending::Stuck);
            }
        }
    }

    fn state_in_words(&self) -> String {
        let best = self.found.keys().next();
        match (&self.quarry.aim, best, self.closest.keys().next()) {
            (Aim::Extreme(objective, sign), Some((order, best)), _) => {
                let value =
                    Datum::of_rank(-i128::from(*sign) * order).field(objective.value_type());
                format!(
                    "the best so far is {}, at F = {}",
                    value.text(),
                    best.frobenius
                )
            }
            (_, Some((_, least)), _) => format!(
                "{} fail, the least so far with F = {}",
                grouped(self.counts.counterexamples),
                least.frobenius
            ),
            (_, None, Some((_, closest))) => format!(
                "none fails, the closest so far is {}",
                crate::semigroup::angled(&closest.generators)
            ),
            _ => "nothing is found so far".into(),
        }
    }

    fn tell_progress(&mut self) {
        let elapsed = self.elapsed();
        if elapsed > self.last_told + Duration::from_millis(100) {
            self.last_told = elapsed;
            let fraction = self.budget.fraction(self.counts.tries, elapsed);
            let text = &format!(
                "{} tries: {}",
                grouped(self.counts.tries),
                self.state_in_words()
            );
            self.observer.hear(Event::Progress(&Progress {
                elapsed,
                fraction,
                text,
            }));
        }
    }
}
