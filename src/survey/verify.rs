//! Checking a survey: its files, its counts against published ones, and a sample by another route.

use std::collections::BTreeMap;
use std::io::Write;

use fearless_simd::Level;
use rayon::prelude::*;

use super::published::{Known, published};
use super::store::{ROWS, SUMMARY, Survey, names_in, part_number};
use crate::columns::{GENERATORS, Row, scalars};
use crate::error::{Error, Result};
use crate::semigroup::Semigroup;
use crate::series::{self, dense::Dense};
use crate::source::list;
use crate::table::summary::{Best, Key};
use crate::text::{counted, grouped, ranges, shell};

/// What a sound part adds to the verdict.
#[derive(Default)]
struct Sound {
    counts: Vec<(Key, i128)>,
    /// Semigroups recomputed, and how many of them only one route can reach.
    recomputed: u64,
    same_route: u64,
}

struct Inspector<'a> {
    survey: &'a Survey,
    dense: Dense,
    random: fastrand::Rng,
    /// One semigroup often holds several records.
    known: BTreeMap<Vec<u32>, Row>,
    sound: Sound,
}

impl Inspector<'_> {
    fn recompute(&mut self, generators: &[u32]) -> Result<Row> {
        if let Some(row) = self.known.get(generators) {
            return Ok(row.clone());
        }
        let mut row = Row::unmeasured(&Semigroup::from_generators(generators)?);
        self.sound.recomputed += 1;
        row.measures = match series::measure_otherwise(&mut self.dense, &row.semigroup)? {
            Some(measures) => measures,
            None => {
                self.sound.same_route += 1;
                series::measure(&mut self.dense, &row.semigroup)?
            }
        };
        row.measure_extras(&self.survey.request().with)?;
        self.known.insert(generators.to_vec(), row.clone());
        Ok(row)
    }

    /// Recomputes `samples` stored rows and as many of the summary's witnesses, at most.
    fn inspect(mut self, part: usize, samples: usize) -> Result<Sound> {
        let survey = self.survey;
        let wrong = |table: &str, what: String| {
            Err(Error::Failure(format!("{} is wrong: {what}", survey.path(table, part).display())))
        };
        let (seal, cells) = (survey.summary(part)?.0, survey.cells(part)?);
        self.sound.counts = cells.iter().map(|(key, cell)| (*key, cell.semigroups)).collect();
        let mut records = Vec::new();
        for summary in cells.iter().flat_map(|(_, cell)| &cell.functions) {
            records.extend(Best::ALL.iter().filter_map(|&best| Some((summary.function, best, summary.best(best)?))));
        }
        for (function, best, (score, witness)) in self.random.choose_multiple(records, samples) {
            let row = self.recompute(&witness.generators)?;
            let frobenius = row.semigroup.frobenius;
            if best.score((function.profile)(&row), frobenius) != score || frobenius != witness.frobenius {
                return wrong(SUMMARY, format!("{} does not give its {}", row.semigroup, best.column()));
            }
        }
        if seal.rows.is_none() {
            return Ok(self.sound);
        }
        let columns = scalars(&survey.request().with);
        let names: Vec<_> = columns.iter().map(|column| column.name).chain([GENERATORS]).collect();
        let (chosen, mut first) = (self.random.choose_multiple(0..seal.kept as usize, samples), 0);
        for stored in survey.rows(&seal, &names, 0..usize::MAX)? {
            let stored = stored?;
            for index in chosen.iter().filter_map(|row| row.checked_sub(first)).filter(|&index| index < stored.len()) {
                let row = self.recompute(&stored.generators(index))?;
                if let Some(column) = columns.iter().find(|c| c.value(&row) != stored.values(c)[index]) {
                    return wrong(ROWS, format!("{} of {} differs when recomputed", column.name, row.semigroup));
                }
            }
            first += stored.len();
        }
        if first as u64 != seal.kept {
            return wrong(ROWS, format!("it has {first} rows, and its summary says {}", seal.kept));
        }
        Ok(self.sound)
    }
}

/// Writes the findings to `out`. Returns whether the survey is sound and complete.
pub fn verify(survey: &Survey, sample: usize, level: Level, out: &mut dyn Write) -> Result<bool> {
    let parts = survey.manifest.plan.parts;
    let (present, missing): (Vec<usize>, Vec<usize>) = (0..=parts).partition(|&part| survey.is_done(part));
    let samples = sample.div_ceil(present.len().saturating_sub(1).max(1));
    let inspect = |&part: &usize| {
        let inspector = Inspector {
            survey,
            dense: Dense::new(level),
            random: fastrand::Rng::new(),
            known: BTreeMap::new(),
            sound: Sound::default(),
        };
        (part, inspector.inspect(part, samples))
    };
    let (mut counts, mut total) = (BTreeMap::new(), Sound::default());
    let (mut problems, mut to_remove) = (Vec::new(), Vec::new());
    for (part, outcome) in present.chunks(256).flat_map(|some| some.par_iter().map(inspect).collect::<Vec<_>>()) {
        match outcome {
            Ok(sound) => {
                sound.counts.into_iter().for_each(|(key, count)| *counts.entry(key).or_default() += count);
                total.recomputed += sound.recomputed;
                total.same_route += sound.same_route;
            }
            Err(error) => {
                problems.push(format!("part {part}: {error}"));
                to_remove.push(survey.path(SUMMARY, part));
            }
        }
    }
    let sound_parts = present.len() - problems.len();
    for &part in missing.iter().take(20) {
        let table = if survey.path(SUMMARY, part).exists() { ROWS } else { SUMMARY };
        problems.push(format!("part {part}: {} is missing", survey.path(table, part).display()));
    }
    if missing.len() > 20 {
        problems.push(format!("missing too: parts {}", ranges(&missing[20..])));
    }
    let is_whole = problems.is_empty();
    for table in [ROWS, SUMMARY] {
        let is_planned = |name: &String| {
            part_number(name).is_some_and(|p| p <= parts && (table == SUMMARY || survey.stores_rows(p)))
        };
        for name in names_in(&survey.folder.join(table))?.iter().filter(|name| !is_planned(name)) {
            problems.push(format!(
                "{} is extra: it is no part of this survey, so move it away",
                survey.folder.join(table).join(name).display()
            ));
        }
    }
    if let Err(error) = survey.request().conditions() {
        problems.push(format!("the rows or counts that rest on this condition may be wrong: {error}"));
    }
    let copy = survey.folder.join(list::FILE);
    if survey.request().scope.input.as_ref().is_some_and(|listing| !listing.is_at(&copy)) {
        problems.push(format!("{} is missing or damaged; run again with the original --input", copy.display()));
    }
    let references = if is_whole { published(&survey.request().scope, &counts) } else { Vec::new() };
    for Known { what, expected, ours } in references.iter().filter(|known| known.expected != known.ours) {
        problems.push(format!("{what} has {} semigroups, and this survey has {}", grouped(*expected), grouped(*ours)));
    }

    writeln!(out, "checksums   right in {sound_parts} of {} parts, the empty part 0 included", parts + 1)?;
    writeln!(
        out,
        "counts      {}, compared with {}",
        counted(counts.values().sum::<i128>(), "semigroup"),
        counted(references.len() as u64, "known count")
    )?;
    write!(out, "recomputed  {} by an independent route", grouped(total.recomputed - total.same_route))?;
    if total.same_route > 0 {
        write!(out, ", and {} by the only route that reaches them", grouped(total.same_route))?;
    }
    writeln!(out)?;
    for problem in &problems {
        writeln!(out, "PROBLEM: {problem}")?;
    }
    if !is_whole {
        writeln!(out, "To redo just those parts:")?;
        if !to_remove.is_empty() {
            writeln!(out, "  rm -- {}", shell(to_remove.iter().map(|path| path.to_string_lossy())))?;
        }
        writeln!(out, "  {}", survey.request().command(&survey.folder))?;
    } else if problems.is_empty() {
        writeln!(out, "The survey is sound and complete.")?;
    }
    Ok(problems.is_empty())
}
