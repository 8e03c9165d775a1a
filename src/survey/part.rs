//! Doing one part: its rows, then its summary.

use std::time::SystemTime;

use serde_json::json;

use super::request::Conditions;
use super::scratch::{Scratch, persistently, publish};
use super::store::{ROWS, SUMMARY, Seal, Survey};
use crate::columns::{Batch, Row};
use crate::error::{OnFile, Result, refuse};
use crate::semigroup::Semigroup;
use crate::series::dense::Dense;
use crate::table::rows::RowWriter;
use crate::table::summary::{self, Summary};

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
        let mut summary = Summary::new(request.layout(), survey.source().is_ascending());
        let (mut semigroups, mut kept) = (0, 0);
        self.for_each_batch(part, &mut |rows| {
            let truths = conditions.conjectures.iter().map(|conjecture| conjecture.on(rows));
            let truths = truths.collect::<Result<Vec<_>>>()?;
            for (index, row) in rows.iter().enumerate() {
                summary.add(row, truths.iter().map(|truth| truth[index]));
            }
            if let Some(writer) = &mut writer {
                let matching = conditions.filter.as_ref().map(|filter| filter.select(rows)).transpose()?;
                let stored = matching.as_deref().unwrap_or(rows);
                writer.write(stored).or_fail("write", &target)?;
                kept += stored.len() as u64;
            }
            semigroups += rows.len() as u64;
            advance(rows.len() as u64)
        })?;
        let rows = writer.map(RowWriter::finish).transpose().or_fail("write", &target)?;
        file.map_or(Ok(()), |file| publish(file, &target))?;
        let (id, target) = (survey.manifest.id.clone(), survey.path(SUMMARY, part));
        let seal = Seal { survey: id, part, semigroups, kept, rows, shards: self.shards, started, finished: now() };
        let bytes = summary::encode(&request.layout(), summary.finish(), json!(seal).to_string());
        publish(scratch.copy_of(&bytes.or_fail("write", &target)?[..])?, &target)
    }

    /// Computes the rows of `part`, and hands them to `take`.
    fn for_each_batch(&mut self, part: usize, take: &mut dyn FnMut(&[&Row]) -> Result<()>) -> Result<()> {
        let (survey, mut batch, mut refused) = (self.survey, Batch::default(), Vec::new());
        let mut visit = |semigroup: &Semigroup| {
            if let Err(error) = batch.push(semigroup).measure(&mut self.dense, &survey.request().with) {
                batch.pop();
                refused.push(error.at(semigroup).to_string());
            }
            if refused.len() == MOST_REFUSED {
                refuse!("{}\n  and perhaps more", refused.join("\n  "));
            }
            if batch.is_full() { take(&batch.take()) } else { Ok(()) }
        };
        if let Some(index) = part.checked_sub(1) {
            survey.source().walk(&survey.manifest.plan, index, &mut visit)?;
        }
        if !refused.is_empty() {
            refuse!("{}", refused.join("\n  "));
        }
        take(&batch.take())
    }
}
