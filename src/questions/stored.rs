//! The stored rows of a survey, as the expressions of a question need them.

use rayon::prelude::*;

use crate::source::{Flow, visit_each};
use crate::survey::store::Survey;
use nsurvey_language::Selection;
use nsurvey_language::{Condition, Rows, Subset};
use nsurvey_math::columns::{self, Column, GENERATORS, StagedRow};
use nsurvey_math::columns::{Extras, Stage, Stages, extra_of};
use nsurvey_math::semigroup::Generators;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::observer::{Event, Observer};
use nsurvey_math::support::text::joined;
use nsurvey_math::value::Field;

/// The extras that `names` need and `survey` has not stored.
fn missing_extras<'a>(survey: &Survey, names: impl IntoIterator<Item = &'a str>) -> Extras {
    names
        .into_iter()
        .filter_map(extra_of)
        .filter(|extra| !survey.request().with.contains(extra))
        .collect()
}

/// What some expressions read of a row.
#[derive(Default)]
pub struct Needs<'a> {
    pub names: Vec<&'a str>,
    pub stages: Stages,
}

impl<'a> Needs<'a> {
    pub fn of(condition: Option<&'a Condition>) -> Self {
        condition.map_or_else(Self::default, |it| Self {
            names: it.names(),
            stages: it.stages(),
        })
    }

    /// Says so if some columns must be computed, which takes far longer than reading them.
    pub fn announce(&self, survey: &Survey, filter: Option<&Condition>, observer: &dyn Observer) {
        let names = [Needs::of(filter).names, self.names.clone()].concat();
        let missing = joined(
            missing_extras(survey, names)
                .iter()
                .map(|extra| extra.name()),
            ",",
        );
        if !missing.is_empty() {
            observer.hear(Event::Remark(&format_args!(
                "This survey did not store `--with {missing}`, so those columns are computed now."
            )));
        }
    }
}

/// Stored rows, with the columns that their survey lacks computed beside them.
struct Completed<'a> {
    stored: Subset<'a>,
    missing: Extras,
    computed: Vec<StagedRow>,
}

impl<'a> Completed<'a> {
    fn is_computed(&self, column: &Column) -> bool {
        matches!(column.stage, Stage::Invariant(_))
            || extra_of(column.name).is_some_and(|extra| self.missing.contains(&extra))
    }

    fn new(survey: &Survey, stored: Subset<'a>, Needs { names, stages }: &Needs) -> Result<Self> {
        let (missing, mut computed) = (missing_extras(survey, names.iter().copied()), Vec::new());
        let invariants = || {
            stages
                .invariants()
                .map(|(place, _)| Stage::Invariant(place))
        };
        if !missing.is_empty() || invariants().next().is_some() {
            let to_compute = names
                .iter()
                .filter(|name| extra_of(name).is_some_and(|extra| missing.contains(&extra)));
            let columns = to_compute.filter_map(|name| columns::find(name).ok());
            let selection = Selection::of_all(
                columns
                    .map(|(_, column)| column.stage)
                    .chain(invariants())
                    .map(Stages::from)
                    .collect(),
            )?;
            for place in 0..stored.count() {
                computed.push(StagedRow::unmeasured(&*stored.semigroup(place)?));
            }
            let outcomes: Vec<_> = computed
                .par_chunks_mut(64)
                .map(|some| selection.complete(some))
                .collect();
            outcomes.into_iter().collect::<Result<()>>()?;
        }
        Ok(Self {
            stored,
            missing,
            computed,
        })
    }
}

impl Rows for Completed<'_> {
    fn count(&self) -> usize {
        self.stored.count()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        match self.is_computed(column) {
            true => column.scalars(&Vec::from_iter(&self.computed)),
            false => self.stored.values(column),
        }
    }

    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>) {
        match self.is_computed(column) {
            true => column.append(&self.computed[row], items),
            false => self.stored.append(column, row, items),
        }
    }

    fn generators(&self, row: usize) -> Generators<'_> {
        self.stored.generators(row)
    }

    fn stored(&self, name: &str, row: usize) -> Field {
        self.stored.stored(name, row)
    }

    fn given(&self, place: usize, name: &str, row: usize) -> Field {
        self.stored.given(place, name, row)
    }
}

/// Calls `visit` on the rows of `part` that `filter` keeps, a batch at a time. They have the
/// columns that it `needs`, and only those are read or computed. So a filter can guard against an overflow
/// or a limit.
pub fn scan(
    survey: &Survey,
    part: usize,
    filter: Option<&Condition>,
    needs: &Needs,
    visit: &mut dyn FnMut(&dyn Rows) -> Flow,
) -> Flow {
    let of_filter = Needs::of(filter);
    let is_stored = |name: &&str| missing_extras(survey, [*name]).is_empty();
    let mut to_read = Vec::from_iter(needs.names.iter().chain(&of_filter.names).map(|name| {
        if is_stored(name) {
            name
        } else {
            GENERATORS.name
        }
    }));
    to_read.sort_unstable();
    to_read.dedup();
    let summary = survey.summary(part)?.0;
    let mut visit_batch = |all: &dyn Rows| {
        let mut places = Vec::from_iter(0..all.count());
        if let Some(filter) = filter {
            let every_row = Subset {
                all,
                places: &places,
            };
            places = filter.places(&Completed::new(survey, every_row, &of_filter)?)?;
        }
        let kept = Subset {
            all,
            places: &places,
        };
        visit(&Completed::new(survey, kept, needs)?)
    };
    let batches = survey.rows(&summary, &to_read, 0..usize::MAX)?;
    visit_each(batches.enumerate(), |(place, batch)| {
        match visit_batch(&batch?) {
            // With the generators, the same error names its semigroup.
            Err(error @ Error::Input(_)) if !to_read.contains(&GENERATORS.name) => {
                let names = [&to_read[..], &[GENERATORS.name]].concat();
                let again = survey.rows(&summary, &names, 0..usize::MAX)?.nth(place);
                Err(again
                    .and_then(|it| it.and_then(|it| visit_batch(&it)).err())
                    .unwrap_or(error))
            }
            flow => flow,
        }
    })
}
