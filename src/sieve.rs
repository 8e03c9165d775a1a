//! From semigroups to the rows of those that `--only` keeps, computing no more of each than is asked.

use fearless_simd::Level;

use crate::columns::{self, Batch, Extra, Row, Stage, Stages};
use crate::error::{Error, Result, refuse};
use crate::expr::Condition;
use crate::semigroup::Semigroup;
use crate::series::dense::{self, Dense};
use crate::{interrupt, series};

/// A walk is given up once this many of its semigroups are past a limit, as each may take seconds to tell.
const MOST_REFUSED: usize = 20;

/// Which rows are wanted, and what of them.
pub struct Demand {
    /// What `--only` can tell after ever more stages.
    steps: Vec<(Stages, Condition)>,
    pub wanted: Stages,
}

/// Estimated nanoseconds, on a fixed model: a plan must not depend on the machine.
fn cost(stages: Stages, semigroup: &Semigroup) -> f64 {
    let basic = match () {
        () if stages.has(Stage::Terms) => series::cost(semigroup, dense::Stage::Counts),
        () if stages.has(Stage::Seeds) => series::cost(semigroup, dense::Stage::Seeds),
        () if stages.has(Stage::Type) && semigroup.gaps.is_none() => {
            (5 * semigroup.multiplicity() * semigroup.embedding_dim()) as f64
        }
        () => 0.0,
    };
    basic + stages.extras().map(|extra| (extra.group().cost)(semigroup)).sum::<f64>()
}

impl Demand {
    pub fn new(only: Option<&str>, wanted: Stages) -> Result<Self> {
        let only = only.map(|text| Condition::new(text, &columns::every_extra()).map_err(|error| error.at("--only")));
        Ok(Self { steps: only.transpose()?.map_or(Vec::new(), |only| only.by_stage()), wanted })
    }

    /// All that may be computed of a row.
    pub fn stages(&self) -> Stages {
        self.steps.last().map_or(self.wanted, |(stages, _)| self.wanted.and(*stages))
    }

    /// Estimated nanoseconds for a semigroup whose row, once it is made, costs `handling` more. Any that the walk
    /// alone cannot rule out is taken to be kept.
    pub fn cost(&self, semigroup: &Semigroup, handling: f64) -> f64 {
        let at_once = self.steps.first().filter(|(stages, _)| *stages == Stages::default());
        let is_ruled_out = at_once.is_some_and(|(_, condition)| {
            let truths = condition.evaluate(&[&Row::unmeasured(semigroup)].as_slice());
            truths.is_ok_and(|truths| truths == [Some(false)])
        });
        if is_ruled_out { 10.0 } else { cost(self.stages(), semigroup) + handling }
    }

    /// Whether no limit can be met. Otherwise only sifting can tell.
    pub fn is_surely_within_limits(&self, semigroup: &Semigroup) -> bool {
        let is_within = |extra: Extra| (extra.group().is_surely_within_limits)(semigroup);
        series::is_surely_within_limits(semigroup) && self.stages().extras().all(is_within)
    }
}

/// Takes each semigroup in turn. Its error ends the walk.
pub type Visit<'a> = &'a mut dyn FnMut(&Semigroup) -> Result<()>;
/// Hears of a semigroup that is past a limit, and so has no row. Its error ends the work.
pub type Refuse<'a> = &'a mut dyn FnMut(&Semigroup, Error) -> Result<()>;
/// Takes the rows that are kept of so many semigroups.
pub type Take<'a> = &'a mut dyn FnMut(&[&Row], usize) -> Result<()>;

/// The buffers of one worker.
pub struct Sieve<'a> {
    demand: &'a Demand,
    dense: Dense,
    batch: Batch,
}

impl<'a> Sieve<'a> {
    pub fn new(demand: &'a Demand, level: Level) -> Self {
        Self { demand, dense: Dense::new(level), batch: Batch::default() }
    }

    /// Hands the rows of the semigroups that `walk` visits to `take`, in order and in batches.
    pub fn sift(&mut self, walk: impl FnOnce(Visit) -> Result<()>, refuse: Refuse, take: Take) -> Result<()> {
        // A walk that failed may have left some rows.
        self.batch.take();
        walk(&mut |semigroup| {
            self.batch.push(semigroup);
            if self.batch.is_full() { self.flush(refuse, take) } else { Ok(()) }
        })?;
        self.flush(refuse, take)
    }

    /// As [`Self::sift`]. Semigroups that are past a limit go to `undecided` if there is such a list, and otherwise
    /// are an error that names them.
    pub fn sift_all(
        &mut self,
        walk: impl FnOnce(Visit) -> Result<()>,
        mut undecided: Option<&mut Vec<Semigroup>>,
        take: Take,
    ) -> Result<()> {
        let mut refused = Vec::new();
        let mut note = |semigroup: &Semigroup, error: Error| {
            if let Some(undecided) = &mut undecided {
                undecided.push(semigroup.clone());
                return Ok(());
            }
            refused.push(error.at(semigroup).to_string());
            if refused.len() == MOST_REFUSED {
                refuse!("{}\n  and perhaps more", refused.join("\n  "));
            }
            Ok(())
        };
        self.sift(walk, &mut note, take)?;
        if !refused.is_empty() {
            refuse!("{}", refused.join("\n  "));
        }
        Ok(())
    }

    /// Whether `semigroup` is kept. `None` if it is past a limit.
    pub fn keeps(&mut self, semigroup: &Semigroup) -> Result<Option<bool>> {
        let (mut is_refused, mut is_kept) = (false, false);
        let mut refuse = |_: &Semigroup, _| {
            is_refused = true;
            Ok(())
        };
        let mut take = |rows: &[&Row], _| {
            is_kept = !rows.is_empty();
            Ok(())
        };
        self.sift(|visit| visit(semigroup), &mut refuse, &mut take)?;
        Ok((!is_refused).then_some(is_kept))
    }

    fn flush(&mut self, refuse: Refuse, take: Take) -> Result<()> {
        interrupt::check()?;
        let (rows, dense) = (self.batch.take(), &mut self.dense);
        // Those of the rows at `places` that reach `stages`.
        let mut reach = |rows: &mut [Row], places: Vec<usize>, stages: Stages| -> Result<Vec<usize>> {
            if stages == Stages::default() {
                return Ok(places);
            }
            let mut reached = Vec::with_capacity(places.len());
            for place in places {
                interrupt::check()?;
                match rows[place].reach(dense, stages) {
                    Ok(()) => reached.push(place),
                    Err(error) => refuse(&rows[place].semigroup, error)?,
                }
            }
            Ok(reached)
        };
        let all = Vec::from_iter(0..rows.len());
        let (mut open, mut kept) = if self.demand.steps.is_empty() { (Vec::new(), all) } else { (all, Vec::new()) };
        for (stages, condition) in &self.demand.steps {
            let judged = reach(rows, std::mem::take(&mut open), *stages)?;
            let truths = condition.evaluate(&at(rows, &judged).as_slice())?;
            for (place, truth) in judged.into_iter().zip(truths) {
                match truth {
                    Some(true) => kept.push(place),
                    Some(false) => {}
                    None => open.push(place),
                }
            }
        }
        kept.sort();
        let kept = reach(rows, kept, self.demand.wanted)?;
        take(&at(rows, &kept), rows.len())
    }
}

fn at<'a>(rows: &'a [Row], places: &[usize]) -> Vec<&'a Row> {
    places.iter().map(|&place| &rows[place]).collect()
}
