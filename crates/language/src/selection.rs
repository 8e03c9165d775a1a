//! The one way from semigroups to their rows: through the stages, and no further than is asked.

use std::borrow::Cow;
use std::cell::RefCell;

use nsurvey_math::columns::{Column, Extra, Stage, StagedRow, Stages};
use nsurvey_math::rows::{PastLimit, reach};
use nsurvey_math::semigroup::{Generators, Semigroup};
use nsurvey_math::series::{self, dense::InstructionSet};
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::value::Field;

use crate::condition::Condition;
use crate::evaluate::Evaluator;
use crate::rows::Rows;
use crate::vocabulary::Vocabulary;

/// Which rows are wanted, and what of them.
pub struct Selection {
    /// What `--only` can tell after ever more stages.
    steps: Vec<(Stages, Condition)>,
    pub wanted: Stages,
}

impl Selection {
    pub fn new(only: Option<&str>, vocabulary: &Vocabulary, wanted: Stages) -> Result<Self> {
        let only =
            only.map(|text| Condition::new(text, vocabulary).map_err(|error| error.at("--only")));
        let steps = only.transpose()?.map_or(Vec::new(), |only| only.by_stage());
        // A wrong choice of instructions must not pass for a limit of each row.
        InstructionSet::chosen()?;
        Ok(Self { steps, wanted })
    }

    /// The same for a hunt, whose rows must also tell how far a condition is from changing.
    #[must_use]
    pub fn with_distances(mut self) -> Self {
        let steps = self.steps.iter_mut().map(|(stages, _)| stages);
        for stages in steps.chain([&mut self.wanted]) {
            *stages = stages.with_distances();
        }
        self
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
        let is_small = semigroup.frobenius() < 100 && semigroup.embedding_dim() <= 12;
        series::is_surely_within_limits(semigroup)
            && self.stages().extras().all(is_within)
            && (is_small || self.stages().invariants().next().is_none())
    }

    /// Every row, with the `wanted` stages.
    pub fn of_all(wanted: Stages) -> Result<Self> {
        Self::new(None, &Vocabulary::default(), wanted)
    }

    /// Takes each of `rows` as far as it takes to tell whether `--only` holds, and those where it does
    /// on to the wanted stages. It gives up once `most_past_limit` of them are past a limit.
    ///
    /// The steps test the parts of the condition in another order than they were written in, in which
    /// one part may guard another. So only the whole condition can give an error, or put a row past a
    /// limit.
    pub fn select(&self, rows: &mut [StagedRow], most_past_limit: usize) -> Result<Selected<'_>> {
        let (mut selected, mut open) = (Selected::default(), Vec::from_iter(0..rows.len()));
        let mut past_limit = PastLimit::new(most_past_limit);
        for (step, (stages, condition)) in self.steps.iter().enumerate() {
            let steps_left = self.steps.len() - step - 1;
            let mut places = Vec::new();
            let judged = reach(
                rows,
                std::mem::take(&mut open),
                *stages,
                &mut past_limit,
                |row, place, limit| {
                    let holds = self.holds_without(row, *stages, limit)?;
                    selected.kept.extend(holds.then_some(place));
                    Ok(())
                },
            )?;
            let truths =
                Evaluator::new(&at(rows, &judged).as_slice()).each_row(|row| match steps_left {
                    0 => condition.truth(row),
                    _ => Ok(row.within_limits(|row| condition.truth(row))?.flatten()),
                })?;
            for (place, truth) in judged.into_iter().zip(truths) {
                match truth {
                    Some(true) => selected.kept.push(place),
                    None if steps_left > 0 => open.push(place),
                    _ => places.push(place),
                }
            }
            selected.excluded.push(Excluded {
                places,
                condition,
                steps_left,
            });
        }
        open.append(&mut selected.kept);
        open.sort();
        selected.kept = reach(rows, open, self.wanted, &mut past_limit, |_, _, limit| {
            Err(limit)
        })?;
        selected.past_limit = past_limit.ascending();
        Ok(selected)
    }

    /// Whether `--only` holds for a `row` that met this `limit` on its way to some `stages`. That is
    /// an error if the condition needs them all.
    fn holds_without(&self, row: &StagedRow, stages: Stages, limit: Error) -> Result<bool> {
        let on_demand = OnDemand {
            semigroup: &row.semigroup,
            row: RefCell::new(row.clone()),
            stages,
            limit,
        };
        let mut evaluator = Evaluator::new(&on_demand);
        match self
            .only()
            .map(|only| evaluator.in_row(0, |row| row.truth(&only.root)))
        {
            Some(Ok(truth)) => Ok(truth == Some(true)),
            Some(Err(Error::Interrupted)) => Err(Error::Interrupted),
            _ => Err(on_demand.limit.clone()),
        }
    }

    /// For rows that must all be computed. The error names the first that is past a limit.
    pub fn complete(&self, rows: &mut [StagedRow]) -> Result<()> {
        let past_limit = self.select(rows, 1)?.past_limit.pop();
        past_limit.map_or(Ok(()), |(place, limit)| {
            Err(limit.at(&rows[place].semigroup))
        })
    }
}

/// The rows that one step of `--only` rules out.
pub struct Excluded<'a> {
    pub places: Vec<usize>,
    /// The part of `--only` that could be told by then.
    pub condition: &'a Condition,
    pub steps_left: usize,
}

/// What has become of some rows, by their ascending places.
#[derive(Default)]
pub struct Selected<'a> {
    pub kept: Vec<usize>,
    pub excluded: Vec<Excluded<'a>>,
    pub past_limit: Vec<(usize, Error)>,
}

/// One row, which computes a column only when it is read.
struct OnDemand<'a> {
    semigroup: &'a Semigroup,
    row: RefCell<StagedRow>,
    /// What it cannot reach, and why. To find that out again may take seconds.
    stages: Stages,
    limit: Error,
}

impl Rows for OnDemand<'_> {
    fn count(&self) -> usize {
        1
    }

    fn reach(&self, column: &Column) -> Result<()> {
        let mut row = self.row.borrow_mut();
        match row
            .done()
            .and(column.stage)
            .and(Stage::Lists)
            .has(self.stages)
            && !row.has(column.stage.into())
        {
            true => Err(self.limit.clone()),
            false => row.reach(column.stage.into()),
        }
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        column.scalars(&[&self.row.borrow()])
    }

    fn append(&self, column: &Column, _: usize, items: &mut Vec<i64>) {
        column.append(&self.row.borrow(), items);
    }

    fn given(&self, place: usize, _: &str, _: usize) -> Field {
        self.row.borrow().given(place)
    }

    fn generators(&self, _: usize) -> Generators<'_> {
        self.semigroup.whole_generators()
    }

    fn semigroup(&self, _: usize) -> Result<Cow<'_, Semigroup>> {
        Ok(Cow::Borrowed(self.semigroup))
    }
}

/// The rows at these `places`.
pub fn at<'a>(rows: &'a [StagedRow], places: &[usize]) -> Vec<&'a StagedRow> {
    places.iter().map(|&place| &rows[place]).collect()
}
