//! The stored rows of a survey, as the expressions of a question need them.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;

use crate::source::{Flow, visit_each};
use crate::survey::store::{PartRecord, Survey};
use crate::table::rows::Stored;
use nsurvey_language::Selection;
use nsurvey_language::{Condition, Expression, Rows, Subset, Vocabulary};
use nsurvey_math::columns::{self, Column, FROBENIUS, GENERATORS, StagedRow};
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

/// What some expressions read of a row. Every row has its Frobenius number and its generators besides.
#[derive(Default)]
pub struct Needs<'a> {
    pub names: Vec<&'a str>,
    pub stages: Stages,
}

impl<'a> Needs<'a> {
    pub fn of(expressions: impl IntoIterator<Item = &'a Expression>) -> Self {
        let mut needs = Self::default();
        for expression in expressions {
            needs.names.extend(expression.names());
            needs.stages = needs.stages.and(expression.stages());
        }
        needs
    }

    pub fn of_condition(condition: &'a Condition) -> Self {
        Self {
            names: condition.names(),
            stages: condition.stages(),
        }
    }
}

/// The generators of a part, which take longer to read than all else that most questions need. They are
/// read only for the batches whose semigroups are looked at.
struct Generated<'a> {
    survey: &'a Survey,
    record: &'a PartRecord,
    /// With the latest that they have given.
    open: RefCell<Option<(Batches, Held)>>,
}

/// Some batches, each with its first row.
type Held = Vec<(usize, Stored)>;
type Batches = Box<dyn Iterator<Item = Result<Stored>>>;

impl Generated<'_> {
    /// The batches that hold the `rows`, which are later than any before.
    fn read(&self, rows: Range<usize>) -> Result<Held> {
        let (mut batches, mut held) = match self.open.take() {
            Some((batches, last)) => (batches, last),
            None => (
                Box::new(self.survey.rows(
                    self.record,
                    &[GENERATORS.name],
                    rows.start..usize::MAX,
                )?) as Batches,
                Vec::new(),
            ),
        };
        let end = |(first, batch): &(usize, Stored)| first + batch.count();
        let mut next = held.last().map_or(rows.start, end);
        while next < rows.end {
            held.retain(|it| end(it) > rows.start);
            let missing = || {
                Err(Error::Damaged(format!(
                    "part {} lacks generators",
                    self.record.part
                )))
            };
            held.push((next, batches.next().unwrap_or_else(missing)?));
            next = held.last().map_or(next, end);
        }
        self.open.replace(Some((batches, held.clone())));
        Ok(held)
    }
}

/// Some stored rows, from the row `first` of their part.
struct Batch<'a> {
    columns: Stored,
    first: usize,
    /// Unless the generators are among the `columns`.
    part: Option<&'a Generated<'a>>,
    generated: OnceCell<Result<Held>>,
}

impl Rows for Batch<'_> {
    fn count(&self) -> usize {
        self.columns.count()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        self.columns.values(column)
    }

    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>) {
        self.columns.append(column, row, items);
    }

    fn given(&self, place: usize, name: &str, row: usize) -> Field {
        self.columns.given(place, name, row)
    }

    fn stored(&self, name: &str, row: usize) -> Field {
        self.columns.stored(name, row)
    }

    /// None, if they cannot be read. [`StoredRows::scan`] then gives that error.
    fn generators(&self, row: usize) -> Generators<'_> {
        match self.part.map(|it| {
            self.generated
                .get_or_init(|| it.read(self.first..self.first + self.count()))
        }) {
            Some(Ok(held))
                if let Some((first, batch)) = held.iter().rfind(|it| it.0 <= self.first + row) =>
            {
                batch.generators(self.first + row - first)
            }
            _ => self.columns.generators(row),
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

/// The rows in the finished parts of a survey that a filter keeps.
pub struct StoredRows {
    pub survey: Survey,
    pub parts: Vec<usize>,
    pub filter: Option<Condition>,
}

impl StoredRows {
    pub fn new(
        survey: Survey,
        parts: Vec<usize>,
        filter: Option<&str>,
        vocabulary: &Vocabulary,
    ) -> Result<Self> {
        let filter = filter
            .map(|text| Condition::typed(text, vocabulary))
            .transpose()?;
        Ok(Self {
            survey,
            parts,
            filter,
        })
    }

    /// That by which the survey chose what to store, and its own.
    pub fn filters(&self) -> Vec<&str> {
        let own = self.filter.iter().map(|it| it.text.as_str());
        self.survey
            .request()
            .filter
            .as_deref()
            .into_iter()
            .chain(own)
            .collect()
    }

    fn needs_of_filter(&self) -> Needs<'_> {
        self.filter
            .as_ref()
            .map(Needs::of_condition)
            .unwrap_or_default()
    }

    /// Says so if some columns must be computed, which takes far longer than reading them.
    pub fn announce(&self, needs: &Needs, observer: &dyn Observer) {
        let names = [self.needs_of_filter().names, needs.names.clone()].concat();
        let missing = joined(
            missing_extras(&self.survey, names)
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

    /// Calls `visit` on the rows of `part`, a batch at a time. They have the columns that it `needs`, and
    /// only those are read or computed. So the filter can guard against a limit.
    pub fn scan(
        &self,
        part: usize,
        needs: &Needs,
        visit: &mut dyn FnMut(&dyn Rows) -> Flow,
    ) -> Flow {
        let (survey, of_filter) = (&self.survey, self.needs_of_filter());
        let stored = |&name: &&'_ str| {
            if missing_extras(survey, [name]).is_empty() {
                name.to_owned()
            } else {
                GENERATORS.name.into()
            }
        };
        let names = BTreeSet::from_iter(
            needs
                .names
                .iter()
                .chain(&of_filter.names)
                .chain([&FROBENIUS.name])
                .map(stored),
        );
        let record = &survey.summary(part)?.0;
        let generated = Generated {
            survey,
            record,
            open: RefCell::default(),
        };
        let mut visit_kept = |all: &dyn Rows| {
            let every_row = Vec::from_iter(0..all.count());
            let kept = match &self.filter {
                Some(filter) => filter.places(&Completed::new(
                    survey,
                    Subset {
                        all,
                        places: &every_row,
                    },
                    &of_filter,
                )?)?,
                None => every_row,
            };
            visit(&Completed::new(
                survey,
                Subset { all, places: &kept },
                needs,
            )?)
        };
        let (batches, mut next) = (
            survey.rows(
                record,
                &Vec::from_iter(names.iter().map(String::as_str)),
                0..usize::MAX,
            )?,
            0,
        );
        visit_each(batches, |columns| {
            let part = (!names.contains(GENERATORS.name)).then_some(&generated);
            let batch = Batch {
                columns: columns?,
                first: next,
                part,
                generated: OnceCell::new(),
            };
            next += batch.count();
            let flow = visit_kept(&batch);
            batch.generated.into_inner().transpose().and(flow)
        })
    }
}
