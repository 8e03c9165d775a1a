//! Checking one part: its checksums, and a sample of what it stores by another route.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::questions::Questions;
use super::store::{PartRecord, ROWS, SUMMARY, Survey, tally_table};
use crate::source::Source;
use crate::table::summary::{Cell, CellKey, Extreme, Witness, own_profile};
use crate::table::tally::{Attained, Count};
use nsurvey_language::{Expression, Grouping, Rows};
use nsurvey_math::columns::{
    self, Column, Confirmed, Extras, GENERATORS, StagedRow, Stages, is_name,
};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::series::Profile;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::value::Field;

/// What a sound part adds to the verdict.
#[derive(Default)]
pub struct PartFindings {
    pub counts: Vec<(CellKey, i128)>,
    /// Semigroups recomputed, and how many of them only one route can reach.
    pub recomputed: u64,
    pub same_route: u64,
    /// The extras that only one method gave, for some of them.
    pub extras_by_one_method: Extras,
    pub has_named_columns: bool,
    pub redrawn: u64,
    /// Chosen, but not recomputed, as the allowance was spent.
    pub passed_over: u64,
}

/// The time that all threads together may spend on recomputing. The other route takes seconds a row
/// at F = 1000.
pub struct Allowance {
    limit: Duration,
    spent_nanos: AtomicU64,
}

impl Allowance {
    pub fn new(limit: Duration) -> Self {
        Self {
            limit,
            spent_nanos: AtomicU64::new(0),
        }
    }
}

/// Whether `row` has another value in `column` than the stored row at `index`.
fn differs(column: &Column, row: &StagedRow, stored: &dyn Rows, index: usize) -> bool {
    let (mut computed, mut found) = (Vec::new(), Vec::new());
    column.append(row, &mut computed);
    match column.kind.is_list() {
        true => stored.append(column, index, &mut found),
        false => found.push(stored.values(column)[index]),
    }
    computed != found
}

/// Whether a `computed` value is the `stored` one, once it is rounded as that was.
fn is_stored_as(computed: &Field, stored: &Field) -> bool {
    match (computed, stored) {
        (_, Field::Double(double)) => computed.number() == Some(*double),
        (Field::List(own), Field::List(others)) => {
            own.len() == others.len() && own.iter().zip(others).all(|(x, y)| is_stored_as(x, y))
        }
        _ => computed == stored,
    }
}

/// Whether it needs no more than the semigroup.
fn can_recompute(expression: &Expression) -> bool {
    expression.names().into_iter().all(is_name)
}

pub struct Inspector<'a> {
    survey: &'a Survey,
    source: &'a dyn Source,
    /// `None` if the expressions of the request are not to be computed again.
    questions: Option<&'a Questions>,
    allowance: &'a Allowance,
    random: fastrand::Rng,
    /// One semigroup often holds several records.
    known: BTreeMap<Vec<u64>, StagedRow>,
    findings: PartFindings,
}

impl<'a> Inspector<'a> {
    pub fn new(
        survey: &'a Survey,
        source: &'a dyn Source,
        questions: Option<&'a Questions>,
        allowance: &'a Allowance,
    ) -> Self {
        let (random, known, findings) = Default::default();
        Self {
            survey,
            source,
            questions,
            allowance,
            random,
            known,
            findings,
        }
    }

    fn wrong(&self, table: &str, record: &PartRecord, what: String) -> Result<()> {
        Err(Error::Failure(format!(
            "{} is wrong: {what}",
            self.survey.path(table, record.part).display()
        )))
    }

    /// The row of a chosen semigroup, unless the allowance is spent.
    fn sampled(&mut self, generators: &[u64]) -> Result<Option<StagedRow>> {
        if Duration::from_nanos(self.allowance.spent_nanos.load(Relaxed)) >= self.allowance.limit {
            self.findings.passed_over += 1;
            return Ok(None);
        }
        let start = Instant::now();
        let row = self.recompute(generators)?;
        self.allowance
            .spent_nanos
            .fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        Ok(Some(row))
    }

    fn recompute(&mut self, generators: &[u64]) -> Result<StagedRow> {
        if let Some(row) = self.known.get(generators) {
            return Ok(row.clone());
        }
        let mut first = StagedRow::unmeasured(&Semigroup::new(generators.iter().copied())?);
        let stored = Stages::of_survey(&self.survey.request().with);
        let wanted = self
            .questions
            .map_or(stored, |questions| questions.selection.wanted);
        first.reach(wanted)?;
        let Confirmed {
            row,
            has_second_method,
            extras_by_one_method,
            has_named_columns,
        } = first.confirm()?;
        self.findings.has_named_columns |= has_named_columns;
        self.findings.recomputed += 1;
        self.findings.same_route += u64::from(!has_second_method);
        self.findings
            .extras_by_one_method
            .extend(extras_by_one_method);
        self.known.insert(generators.to_vec(), row.clone());
        Ok(row)
    }

    /// Of the user's function `name`. `None` if that rests on a value that comes with the row, as a
    /// summary does not hold those.
    fn own_profile(&self, name: &str, row: &StagedRow) -> Result<Option<Profile>> {
        let columns = Expression::of_function(name, &self.survey.request().vocabulary())?;
        if !can_recompute(&columns[0]) {
            return Ok(None);
        }
        Ok(Some(own_profile(
            &Expression::lines(&columns, &[row].as_slice())?[0],
        )))
    }

    fn extremes(
        &mut self,
        record: &PartRecord,
        cells: &[(CellKey, Cell)],
        samples: usize,
    ) -> Result<()> {
        let mut extremes = Vec::new();
        for summary in cells.iter().flat_map(|(_, cell)| &cell.functions) {
            extremes.extend(
                Extreme::ALL
                    .iter()
                    .filter_map(|&best| Some((&summary.function, best, summary.best(best)?))),
            );
        }
        for (function, best, (score, witness)) in self.random.choose_multiple(extremes, samples) {
            let Some(row) = self.sampled(&witness.generators)? else {
                continue;
            };
            let frobenius = row.semigroup.frobenius();
            let profile = match function.profile {
                Some(profile) => *profile(&row),
                None => match self.own_profile(&function.name, &row)? {
                    Some(profile) => profile,
                    None => continue,
                },
            };
            if best.score(&profile, frobenius) != score || frobenius != witness.frobenius {
                let fault = format!("{} does not give its {}", row.semigroup, best.column());
                return self.wrong(SUMMARY, record, fault);
            }
        }
        Ok(())
    }

    fn tallies(&mut self, record: &PartRecord, samples: usize) -> Result<()> {
        for (index, grouping) in self
            .questions
            .into_iter()
            .flat_map(|questions| &questions.tallies)
            .enumerate()
        {
            let (table, cells) = (
                tally_table(&self.survey.request().tallies[index]),
                self.survey.tally(record, index)?,
            );
            let total: u64 = cells.iter().map(|(_, count)| count.semigroups).sum();
            if total != record.semigroups {
                let fault = format!("it counts {total}, and its summary {}", record.semigroups);
                return self.wrong(&table, record, fault);
            }
            for (values, count) in self.random.choose_multiple(cells, samples) {
                if let Some(fault) = self.fault_in_cell(grouping, &values, &count)? {
                    return self.wrong(&table, record, fault);
                }
            }
        }
        Ok(())
    }

    /// Recomputes the semigroups that a cell of a tally names. Their variables are not stored
    /// there, so what rests on one is passed over.
    fn fault_in_cell(
        &mut self,
        grouping: &Grouping,
        values: &[Field],
        count: &Count,
    ) -> Result<Option<String>> {
        let extremes = grouping
            .statistics
            .iter()
            .zip(&count.statistics)
            .filter_map(|(statistic, gathered)| {
                let Attained(value, witness) = gathered
                    .attained()
                    .filter(|_| can_recompute(&statistic.argument))?;
                Some((witness, Some((statistic, value))))
            });
        for (witness, extreme) in extremes.chain([(&count.least, None)]) {
            let Some(row) = self.sampled(&witness.generators)? else {
                continue;
            };
            let rows = [&row];
            let mut is_in_cell = row.semigroup.frobenius() == witness.frobenius;
            for (key, value) in grouping
                .keys
                .iter()
                .zip(values)
                .filter(|(key, _)| can_recompute(&key.expression))
            {
                is_in_cell &= key.evaluate(&rows.as_slice())?[0] == *value;
            }
            if !is_in_cell {
                return Ok(Some(format!("{} is not in its cell", row.semigroup)));
            }
            if let Some((statistic, value)) = extreme
                && statistic.argument.evaluate(&rows.as_slice())?[0] != *value
            {
                return Ok(Some(format!(
                    "{} does not give its {}",
                    row.semigroup, statistic.name
                )));
            }
        }
        Ok(None)
    }

    fn rows(&mut self, record: &PartRecord, samples: usize) -> Result<()> {
        let columns = columns::stored(&self.survey.request().with);
        let variables = self.survey.request().variables();
        let mut names = Vec::from_iter(columns.iter().map(|column| column.name));
        let last = self.questions.map_or(&[][..], |it| &it.last_columns);
        names.extend(
            variables
                .iter()
                .chain(last.iter().map(|it| &it.name))
                .map(String::as_str),
        );
        let last = Vec::from_iter(last.iter().filter(|it| can_recompute(it)).cloned());
        let (chosen, mut first) = (
            self.random
                .choose_multiple(0..record.kept as usize, samples),
            0,
        );
        for stored in self.survey.rows(record, &names, 0..usize::MAX)? {
            let stored = stored?;
            let here = chosen
                .iter()
                .filter_map(|row| row.checked_sub(first))
                .filter(|&index| index < stored.count());
            for index in here {
                let Some(row) = self.sampled(&stored.generators(index).to_vec())? else {
                    continue;
                };
                let line = Expression::lines(&last, &[&row].as_slice())?.concat();
                let of_last = last
                    .iter()
                    .zip(line)
                    .find(|(it, field)| !is_stored_as(field, &stored.stored(&it.name, index)));
                let differing = columns
                    .iter()
                    .find(|column| differs(column, &row, &stored, index));
                if let Some(name) = differing
                    .map(|it| it.name)
                    .or(of_last.map(|it| it.0.name.as_str()))
                {
                    let fault = format!("{name} of {} differs when recomputed", row.semigroup);
                    return self.wrong(ROWS, record, fault);
                }
            }
            first += stored.count();
        }
        if first as u64 != record.kept {
            let fault = format!("it has {first} rows, and its summary says {}", record.kept);
            return self.wrong(ROWS, record, fault);
        }
        Ok(())
    }

    /// Makes the first `samples` draws of a part again. They must be its first rows, and be counted
    /// in its summary.
    fn draws(&mut self, record: &PartRecord, samples: usize) -> Result<()> {
        let (Some(index), Some(questions)) = (record.part.checked_sub(1), self.questions) else {
            return Ok(());
        };
        let mut drawn = Vec::new();
        let walked = self
            .source
            .walk(&self.survey.manifest.plan, index, &mut |semigroup, _| {
                drawn.push(Witness::of(semigroup));
                Ok(if drawn.len() > samples {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            })?;
        // It ends by itself only if the part is that short.
        if drawn.len() <= samples && walked.attempts != record.attempts {
            let fault = "its draws take another number of attempts".into();
            return self.wrong(SUMMARY, record, fault);
        }
        drawn.truncate(samples);
        let mut left = BTreeMap::<CellKey, i128>::new();
        self.findings
            .counts
            .iter()
            .for_each(|(key, count)| *left.entry(*key).or_default() += count);
        let mut expected = Vec::new();
        for draw in drawn {
            let left = left
                .entry((draw.frobenius, draw.embedding_dim))
                .or_default();
            *left -= 1;
            if *left < 0 {
                let fault = format!("it does not count the draw {}", draw);
                return self.wrong(SUMMARY, record, fault);
            }
            let is_stored = match &questions.filter {
                _ if record.rows.is_none() || record.undecided.contains(&draw) => false,
                Some(filter) => match self.sampled(&draw.generators)? {
                    Some(row) => !filter.select(&[&row])?.is_empty(),
                    // The draws so far must still be the first rows.
                    None => break,
                },
                None => true,
            };
            self.findings.redrawn += 1;
            expected.extend(is_stored.then_some(draw.generators));
        }
        let mut found = Vec::new();
        if !expected.is_empty() {
            for stored in self
                .survey
                .rows(record, &[GENERATORS.name], 0..expected.len())?
            {
                let stored = stored?;
                found.extend((0..stored.count()).map(|row| stored.generators(row).to_vec()));
            }
        }
        if found == expected {
            Ok(())
        } else {
            let fault = "its first rows are not its first draws".into();
            self.wrong(ROWS, record, fault)
        }
    }

    /// Recomputes at most `samples` stored rows, and as many witnesses of the summary and of each
    /// tally.
    pub fn inspect(mut self, part: usize, samples: usize) -> Result<PartFindings> {
        let (record, cells) = (
            self.survey.summary(part)?.0,
            self.survey.cells(part, &self.survey.request().layout())?,
        );
        self.findings.counts = cells
            .iter()
            .map(|(key, cell)| (*key, cell.semigroups + cell.undecided))
            .collect();
        self.extremes(&record, &cells, samples)?;
        self.tallies(&record, samples)?;
        if self.survey.request().scope.sample.is_some() {
            self.draws(&record, samples)?;
        }
        if record.rows.is_some() {
            self.rows(&record, samples)?;
        }
        Ok(self.findings)
    }
}
