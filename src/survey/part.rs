//! Doing one part: its rows, then its summary.

use std::time::SystemTime;

use serde_json::json;

use super::request::Conditions;
use super::scratch::{Scratch, persistently, publish};
use super::store::{ROWS, SUMMARY, Seal, Survey};
use crate::error::{OnFile, Result, refuse};
use crate::series::dense::Dense;
use crate::table::columns::{Batch, Row};
use crate::table::expr::Condition;
use crate::table::rows::RowWriter;
use crate::table::summary::{self, Summary};

/// Rows between evaluations. A batch stays in the second-level cache.
const BATCH: usize = 1024;
/// A part is given up once this many of its semigroups are past a limit, as each may take seconds to tell.
const MOST_REFUSED: usize = 20;

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64)
}

pub struct Worker<'a> {
    pub survey: &'a Survey,
    pub conditions: &'a Conditions,
    pub dense: Dense,
    pub shards: usize,
    /// Hears how many more semigroups are done. Its error abandons the part.
    pub advance: &'a dyn Fn(u64) -> Result<()>,
}

impl Worker<'_> {
    /// Does `part`, unless it is done already. An [`Error::Input`](crate::Error::Input) is about semigroups of
    /// this part alone, and any other error may concern every part.
    pub fn finish(&mut self, part: usize) -> Result<()> {
        let done = persistently(|| if self.survey.is_done(part) { Ok(()) } else { self.attempt(part) });
        done.map_err(|error| error.at(format_args!("part {part}")))
    }

    fn attempt(&mut self, part: usize) -> Result<()> {
        let Self { survey, conditions, advance, .. } = *self;
        let (request, started, scratch) = (survey.request(), now(), Scratch::of(&survey.folder));
        let target = survey.path(ROWS, part);
        let file = survey.stores_rows(part).then(|| scratch.create()).transpose()?;
        let writer = file.as_ref().map(|file| RowWriter::new(file.as_file(), &request.with));
        let mut writer = writer.transpose().or_fail("write", &target)?;
        let mut summary = Summary::new(request.layout(), survey.manifest.is_ascending());
        let (mut semigroups, mut kept, mut matching) = (0, 0, Batch::default());
        let mut flush = |batch: &mut Batch| -> Result<()> {
            let evaluate =
                |condition: &Condition| condition.evaluate(batch.rows.len(), &|column| (column.values)(&batch.rows));
            let truths = conditions.conjectures.iter().map(evaluate).collect::<Result<Vec<_>>>()?;
            for (index, (row, generators)) in batch.iter().enumerate() {
                summary.add(row, generators, truths.iter().map(|truth| truth[index]));
            }
            if let Some(writer) = &mut writer {
                let mut stored = &*batch;
                if let Some(filter) = &conditions.filter {
                    matching.clear();
                    for ((row, generators), _) in
                        batch.iter().zip(evaluate(filter)?).filter(|pair| pair.1 == Some(true))
                    {
                        matching.push(*row, generators);
                    }
                    stored = &matching;
                }
                writer.write(stored).or_fail("write", &target)?;
                kept += stored.rows.len() as u64;
            }
            let count = batch.rows.len() as u64;
            semigroups += count;
            batch.clear();
            advance(count)
        };
        let (mut batch, mut refused) = (Batch::default(), Vec::new());
        survey.manifest.members(&survey.folder, part, &mut |semigroup| {
            match Row::new(&mut self.dense, semigroup, &request.with) {
                Ok(row) => batch.push(row, &semigroup.generators),
                Err(error) => refused.push(error.at(semigroup).to_string()),
            }
            if refused.len() == MOST_REFUSED {
                refuse!("{}\n  and perhaps more", refused.join("\n  "));
            }
            if batch.rows.len() == BATCH { flush(&mut batch) } else { Ok(()) }
        })?;
        if !refused.is_empty() {
            refuse!("{}", refused.join("\n  "));
        }
        flush(&mut batch)?;
        let rows = writer.map(RowWriter::finish).transpose().or_fail("write", &target)?;
        file.map_or(Ok(()), |file| publish(file, &target))?;
        let (id, target) = (survey.manifest.id.clone(), survey.path(SUMMARY, part));
        let seal = Seal { survey: id, part, semigroups, kept, rows, shards: self.shards, started, finished: now() };
        let bytes =
            summary::encode(&request.layout(), summary.finish(), json!(seal).to_string()).or_fail("write", &target)?;
        publish(scratch.copy_of(&bytes[..])?, &target)
    }
}
