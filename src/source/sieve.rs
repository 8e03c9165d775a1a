//! From semigroups to the rows of those that `--only` keeps, computing no more of each than is
//! asked.

use crate::series::dense::InstructionSet;

use super::{Flow, GO_ON, Scope, Visit};
use crate::columns::{Batch, Extra, StagedRow, Stages};
use crate::expr::{Condition, Vocabulary};
use crate::semigroup::Semigroup;
use crate::series;
use crate::series::dense::Dense;
use crate::support::error::{Error, Result, refuse};
use crate::support::interrupt;
use crate::support::text::joined;

/// A walk is given up once this many of its semigroups are past a limit, as each may take seconds
/// to tell.
const MOST_REFUSED: usize = 20;

/// Rows that need not be computed again, by their generators, each with the time that it took.
pub type KnownRows = foldhash::HashMap<Vec<u32>, (StagedRow, std::time::Duration)>;

/// Which rows are wanted, and what of them.
pub struct Selection {
    /// What `--only` can tell after ever more stages.
    steps: Vec<(Stages, Condition)>,
    pub wanted: Stages,
    pub known: KnownRows,
    instructions: InstructionSet,
}

impl Selection {
    pub fn new(only: Option<&str>, vocabulary: &Vocabulary, wanted: Stages) -> Result<Self> {
        let only =
            only.map(|text| Condition::new(text, vocabulary).map_err(|error| error.at("--only")));
        let steps = only.transpose()?.map_or(Vec::new(), |only| only.by_stage());
        Ok(Self {
            steps,
            wanted,
            known: KnownRows::default(),
            instructions: InstructionSet::chosen()?,
        })
    }

    /// The condition of `--only`.
    pub fn only(&self) -> Option<&Condition> {
        self.steps.last().map(|(_, condition)| condition)
    }

    /// All that may be computed of a row.
    pub fn stages(&self) -> Stages {
        self.steps
            .last()
            .map_or(self.wanted, |(stages, _)| self.wanted.and(*stages))
    }

    /// Estimated nanoseconds for a semigroup whose row, once it is made, costs `handling` more. Any
    /// that the walk alone cannot rule out is taken to be kept.
    pub fn cost(&self, semigroup: &Semigroup, handling: f64) -> f64 {
        let at_once = self
            .steps
            .first()
            .filter(|(stages, _)| *stages == Stages::default());
        let is_ruled_out = at_once.is_some_and(|(_, condition)| {
            let truths = condition.evaluate(&[&StagedRow::unmeasured(semigroup)].as_slice());
            truths.is_ok_and(|truths| truths == [Some(false)])
        });
        if is_ruled_out {
            10.0
        } else {
            self.stages().cost(semigroup) + handling
        }
    }

    /// Whether no limit can be met. Otherwise only sifting can tell.
    pub fn is_surely_within_limits(&self, semigroup: &Semigroup) -> bool {
        let is_within = |extra: Extra| (extra.group().is_surely_within_limits)(semigroup);
        series::is_surely_within_limits(semigroup) && self.stages().extras().all(is_within)
    }
}

/// Takes the rows that are kept out of so many semigroups.
pub type Take<'a> = &'a mut dyn FnMut(&[&StagedRow], usize) -> Flow;

/// What becomes of a semigroup that is past a limit, and so has no row.
pub enum PastLimit<'a> {
    /// It is an error, which names it and the next few like it. No row after it is handed on, so a
    /// caller that stops early has missed nothing.
    Refuse,
    /// It joins this list.
    SetAside(&'a mut Vec<Semigroup>),
}

impl<'a> PastLimit<'a> {
    /// A draw that is past a limit is `undecided`, since drawing another would bias the sample.
    pub fn in_scope(scope: &Scope, undecided: &'a mut Vec<Semigroup>) -> Self {
        if scope.sample.is_some() {
            Self::SetAside(undecided)
        } else {
            Self::Refuse
        }
    }
}

/// The buffers of one worker.
pub struct Sieve<'a> {
    selection: &'a Selection,
    batch: Batch,
    measurer: Measurer,
}

/// Takes rows through their stages, and remembers the semigroups that are past a limit.
struct Measurer {
    dense: Dense,
    past_limit: Vec<(Semigroup, Error)>,
    /// With this many, it gives up.
    most_past_limit: usize,
    /// The first place in the batch from which no row is handed on.
    cut: usize,
}

impl Measurer {
    /// Those of the rows at `places` that reach `stages`.
    fn reach(
        &mut self,
        rows: &mut [StagedRow],
        places: Vec<usize>,
        stages: Stages,
    ) -> Result<Vec<usize>> {
        if stages == Stages::default() {
            return Ok(places);
        }
        let mut reached = Vec::with_capacity(places.len());
        for place in places {
            interrupt::check()?;
            match rows[place].reach(&mut self.dense, stages) {
                Ok(()) => reached.push(place),
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(error) => {
                    self.past_limit.push((rows[place].semigroup.clone(), error));
                    self.cut = self.cut.min(place);
                }
            }
            if self.past_limit.len() == self.most_past_limit {
                refuse!("{}\n  and perhaps more", self.refusals());
            }
        }
        Ok(reached)
    }

    fn refusals(&self) -> String {
        joined(
            self.past_limit
                .iter()
                .map(|(semigroup, error)| error.clone().at(semigroup)),
            "\n  ",
        )
    }
}

impl<'a> Sieve<'a> {
    pub fn new(selection: &'a Selection) -> Self {
        let dense = Dense::new(selection.instructions);
        let measurer = Measurer {
            dense,
            past_limit: Vec::new(),
            most_past_limit: MOST_REFUSED,
            cut: usize::MAX,
        };
        Self {
            selection,
            batch: Batch::default(),
            measurer,
        }
    }

    /// Hands the rows of the semigroups that `walk` visits to `take`, in order and in batches.
    /// Returns what `walk` does.
    pub fn sift<T>(
        &mut self,
        walk: impl FnOnce(Visit) -> Result<T>,
        past_limit: PastLimit,
        take: Take,
    ) -> Result<T> {
        // A walk that failed may have left something behind.
        self.batch.take();
        self.measurer.past_limit.clear();
        self.measurer.most_past_limit = match past_limit {
            PastLimit::Refuse => MOST_REFUSED,
            PastLimit::SetAside(_) => usize::MAX,
        };
        let walked = walk(&mut |semigroup, variables| {
            self.batch.push(semigroup).variables.extend(variables);
            if self.batch.is_full() {
                self.flush(take)
            } else {
                GO_ON
            }
        })?;
        let _ = self.flush(take)?;
        let found = &mut self.measurer.past_limit;
        match past_limit {
            PastLimit::SetAside(list) => {
                list.extend(found.drain(..).map(|(semigroup, _)| semigroup))
            }
            PastLimit::Refuse if found.is_empty() => {}
            PastLimit::Refuse => refuse!("{}", self.measurer.refusals()),
        }
        Ok(walked)
    }

    /// Whether `semigroup` is kept. `None` if it is past a limit.
    pub fn keeps(&mut self, semigroup: &Semigroup) -> Result<Option<bool>> {
        let (mut set_aside, mut is_kept) = (Vec::new(), false);
        let mut take = |rows: &[&StagedRow], _| {
            is_kept |= !rows.is_empty();
            GO_ON
        };
        let _ = self.sift(
            |visit| visit(semigroup, &[]),
            PastLimit::SetAside(&mut set_aside),
            &mut take,
        )?;
        Ok(set_aside.is_empty().then_some(is_kept))
    }

    fn flush(&mut self, take: Take) -> Flow {
        interrupt::check()?;
        let rows = self.batch.take();
        if rows.is_empty() {
            return GO_ON;
        }
        for row in rows
            .iter_mut()
            .take_while(|_| !self.selection.known.is_empty())
        {
            if let Some((known, _)) = self.selection.known.get(&row.semigroup.generators) {
                row.adopt(known);
            }
        }
        let measurer = &mut self.measurer;
        measurer.cut = if measurer.past_limit.is_empty() {
            usize::MAX
        } else {
            0
        };
        let kept = self.selection.places_kept(rows, measurer)?;
        let mut kept = measurer.reach(rows, kept, self.selection.wanted)?;
        if measurer.most_past_limit == MOST_REFUSED {
            kept.truncate(kept.partition_point(|&place| place < measurer.cut));
        }
        take(&at(rows, &kept), rows.len())
    }
}

impl Selection {
    /// The places of the rows where `--only` holds, ascending. Each row goes only as far as it
    /// takes to tell.
    fn places_kept(&self, rows: &mut [StagedRow], measurer: &mut Measurer) -> Result<Vec<usize>> {
        let mut open = Vec::from_iter(0..rows.len());
        if self.steps.is_empty() {
            return Ok(open);
        }
        let mut kept = Vec::new();
        for (stages, condition) in &self.steps {
            let judged = measurer.reach(rows, std::mem::take(&mut open), *stages)?;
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
        Ok(kept)
    }
}

fn at<'a>(rows: &'a [StagedRow], places: &[usize]) -> Vec<&'a StagedRow> {
    places.iter().map(|&place| &rows[place]).collect()
}
