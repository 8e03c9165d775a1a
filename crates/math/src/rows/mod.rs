//! The one way from semigroups to their rows: through the stages, and no further than is asked.

mod library;

use crate::columns::{Extra, StagedRow, Stages};
use crate::expr::{Condition, Vocabulary};
use crate::semigroup::Semigroup;
use crate::series::{self, dense::InstructionSet};
use crate::support::error::{Error, Result};
use crate::support::interrupt;
pub use library::{Row, Value, entry_at, in_batches, measure};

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
    pub fn select(&self, rows: &mut [StagedRow], most_past_limit: usize) -> Result<Selected<'_>> {
        let (mut selected, mut open) = (Selected::default(), Vec::from_iter(0..rows.len()));
        for (step, (stages, condition)) in self.steps.iter().enumerate() {
            let judged =
                selected.reach(rows, std::mem::take(&mut open), *stages, most_past_limit)?;
            let truths = condition.evaluate(&at(rows, &judged).as_slice())?;
            let (steps_left, mut places) = (self.steps.len() - step - 1, Vec::new());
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
        selected.kept = selected.reach(rows, open, self.wanted, most_past_limit)?;
        selected.past_limit.sort_by_key(|(place, _)| *place);
        Ok(selected)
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

impl Selected<'_> {
    /// Those of the rows at `places` that reach `stages`.
    fn reach(
        &mut self,
        rows: &mut [StagedRow],
        places: Vec<usize>,
        stages: Stages,
        most_past_limit: usize,
    ) -> Result<Vec<usize>> {
        if stages == Stages::default() {
            return Ok(places);
        }
        StagedRow::measure_together(rows, &places, stages)?;
        let mut reached = Vec::with_capacity(places.len());
        for place in places {
            // A row before the last that is past a limit still has to be handed on.
            if self.past_limit.len() >= most_past_limit
                && self.past_limit.iter().all(|it| it.0 < place)
            {
                break;
            }
            let outcome = match rows[place].has(stages) {
                true => Ok(()),
                false => interrupt::check().and_then(|()| rows[place].reach(stages)),
            };
            match outcome {
                Ok(()) => reached.push(place),
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(limit) => self.past_limit.push((place, limit)),
            }
        }
        Ok(reached)
    }
}

/// The rows at these `places`.
pub fn at<'a>(rows: &'a [StagedRow], places: &[usize]) -> Vec<&'a StagedRow> {
    places.iter().map(|&place| &rows[place]).collect()
}
