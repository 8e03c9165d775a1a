//! Doing one part: its rows and its tallies, then its summary.

use std::time::SystemTime;

use serde_json::json;

use super::questions::Questions;
use super::scratch::{Scratch, persistently, publish};
use super::store::{ROWS, SUMMARY, Seal, Survey, tally_table};
use crate::checksum::Checksum;
use crate::error::{OnFile, Result};
use crate::sieve::{Sieve, Visit};
use crate::source::{Source, Walked};
use crate::table::rows::RowWriter;
use crate::table::summary::{self, Summary, Witness};
use crate::table::tally::{self, Tally};

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64)
}

pub struct Worker<'a> {
    pub survey: &'a Survey,
    pub source: &'a dyn Source,
    pub questions: &'a Questions,
    pub sieve: Sieve<'a>,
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
        let Self { survey, source, questions, advance, .. } = *self;
        let (request, started, scratch) = (survey.request(), now(), Scratch::of(&survey.folder));
        let target = survey.path(ROWS, part);
        let file = survey.stores_rows(part).then(|| scratch.create()).transpose()?;
        let writer = file.as_ref().map(|file| RowWriter::new(file.as_file(), &request.with));
        let mut writer = writer.transpose().or_fail("write", &target)?;
        let mut summary = Summary::new(request.layout(), source.is_ascending());
        let (mut semigroups, mut kept) = (0, 0);
        let mut tallies: Vec<_> = request.tallies.iter().map(|_| Tally::default()).collect();
        let (mut walked, mut undecided) = (Walked::default(), Vec::new());
        let walk = |visit: Visit| match part.checked_sub(1) {
            Some(index) => source.walk(&survey.manifest.plan, index, visit).map(|told| walked = told),
            None => Ok(()),
        };
        self.sieve.sift_all(walk, request.scope.sample.map(|_| &mut undecided), &mut |rows, seen| {
            let truths = questions.conjectures.iter().map(|conjecture| conjecture.evaluate(&rows));
            let truths = truths.collect::<Result<Vec<_>>>()?;
            for (index, row) in rows.iter().enumerate() {
                summary.add(row, truths.iter().map(|truth| truth[index]));
            }
            for ((tally, keys), asked) in tallies.iter_mut().zip(&questions.tallies).zip(&request.tallies) {
                tally.add(keys, rows, true).map_err(|error| error.at(format_args!("tally `{}`", asked.name)))?;
            }
            if let Some(writer) = &mut writer {
                let matching = questions.filter.as_ref().map(|filter| filter.select(rows)).transpose()?;
                let stored = matching.as_deref().unwrap_or(rows);
                writer.write(stored).or_fail("write", &target)?;
                kept += stored.len() as u64;
            }
            semigroups += rows.len() as u64;
            advance(seen as u64)
        })?;
        let rows = writer.map(RowWriter::finish).transpose().or_fail("write", &target)?;
        file.map_or(Ok(()), |file| publish(file, &target))?;
        let mut checksums = Vec::new();
        for ((tally, keys), asked) in tallies.into_iter().zip(&questions.tallies).zip(&request.tallies) {
            let target = survey.path(&tally_table(asked), part);
            let bytes = tally::encode(keys, &tally.finish()).or_fail("write", &target)?;
            publish(scratch.copy_of(&bytes[..])?, &target)?;
            checksums.push(Checksum::of(&bytes));
        }
        let (id, target) = (survey.manifest.id.clone(), survey.path(SUMMARY, part));
        let seal = Seal {
            survey: id,
            part,
            semigroups,
            kept,
            rows,
            tallies: checksums,
            attempts: walked.attempts,
            undecided: undecided.iter().map(Witness::of).collect(),
            shards: self.shards,
            started,
            finished: now(),
        };
        let bytes = summary::encode(&request.layout(), summary.finish(), json!(seal).to_string());
        publish(scratch.copy_of(&bytes.or_fail("write", &target)?[..])?, &target)
    }
}
