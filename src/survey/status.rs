//! How far a survey is.

use std::fmt;

use rayon::iter::Either;
use rayon::prelude::*;
use serde::Serialize;

use super::sampling::Sampling;
use super::shard::Shard;
use super::store::{PartRecord, Survey};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{duration, grouped, ranges};

#[derive(Serialize)]
pub struct Status {
    pub complete: bool,
    family: String,
    parts: usize,
    parts_done: usize,
    /// Semigroups surveyed, and how many of them are stored.
    rows_done: u64,
    rows_stored: u64,
    estimated_rows: u64,
    /// Over the time in which any worker was busy.
    rows_per_second: Option<u64>,
    seconds_left: Option<u64>,
    missing_parts: Vec<usize>,
    /// Those whose summary cannot be read. Only `verify` looks into the rows.
    damaged_parts: Vec<usize>,
    shards: usize,
    missing_shards: Vec<usize>,
    /// The least, the median and the largest time that a finished part took.
    part_milliseconds: Option<[u64; 3]>,
    command: String,
    /// For a sample: its draws, the size of its family, and the draws that are past a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<serde_json::Value>,
    #[serde(skip)]
    remarks: Vec<String>,
    /// Whether the estimate also counts what `--only` drops.
    #[serde(skip)]
    is_narrowed: bool,
}

/// Milliseconds during which at least one of the parts was being done.
fn busy_time(part_records: &mut [PartRecord]) -> u64 {
    part_records.sort_by_key(|record| record.started);
    let mut reached = 0;
    let fresh = part_records.iter().map(|record| {
        let from = record.started.max(reached);
        reached = reached.max(record.finished);
        record.finished.saturating_sub(from)
    });
    fresh.sum()
}

impl Status {
    /// Shards are counted out of `shards`, or else as the latest part was.
    pub fn of(survey: &Survey, shards: Option<usize>) -> Result<Self> {
        let (done, missing) = survey.done_and_missing()?;
        let (mut part_records, damaged): (Vec<PartRecord>, Vec<usize>) = done
            .par_iter()
            .partition_map(|&part| match survey.summary(part) {
                Ok((record, _)) => Either::Left(record),
                Err(_) => Either::Right(part),
            });
        let busy = Some(busy_time(&mut part_records).max(1) as f64 / 1e3)
            .filter(|_| !part_records.is_empty());
        let rows_done = part_records.iter().map(|record| record.semigroups).sum();
        let latest = part_records
            .last()
            .map(|record| record.shards)
            .or_else(|| Some(survey.summary(0).ok()?.0.shards));
        let shards = shards.or(latest).unwrap_or(1).max(1);
        let mut times: Vec<u64> = part_records
            .iter()
            .map(|record| record.finished.saturating_sub(record.started))
            .collect();
        times.sort_unstable();
        let mut sampling = Sampling::new(&survey.request().scope, &survey.manifest.plan);
        if let Some(sampling) = &mut sampling {
            part_records.iter().for_each(|record| {
                sampling.add(record.semigroups, record.attempts, record.undecided.clone())
            });
        }
        Ok(Self {
            sample: sampling.as_ref().map(Sampling::json),
            remarks: sampling
                .iter()
                .flat_map(Sampling::in_words)
                .chain(survey.rounding())
                .collect(),
            complete: missing.is_empty() && damaged.is_empty(),
            family: survey.request().scope.in_words(),
            parts: survey.manifest.plan.parts,
            parts_done: part_records.len(),
            rows_done,
            rows_stored: part_records.iter().map(|record| record.kept).sum(),
            estimated_rows: if missing.is_empty() {
                rows_done
            } else {
                survey.manifest.plan.estimated_rows
            },
            rows_per_second: busy.map(|seconds| (rows_done as f64 / seconds) as u64),
            seconds_left: busy
                .map(|seconds| (seconds * missing.len() as f64 / done.len() as f64).ceil() as u64),
            missing_shards: Shard::holding(&missing, shards),
            missing_parts: missing,
            damaged_parts: damaged,
            shards,
            part_milliseconds: times
                .last()
                .map(|&largest| [times[0], times[times.len() / 2], largest]),
            command: survey.command(),
            is_narrowed: survey.request().scope.is_sifted(),
        })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{}: {}",
            if self.complete {
                "Complete"
            } else {
                "Incomplete"
            },
            self.family
        )?;
        writeln!(f, "parts done      {} of {}", self.parts_done, self.parts)?;
        let about = if self.is_narrowed {
            "at most about"
        } else {
            "about"
        };
        let total = if self.complete {
            String::new()
        } else {
            format!(" of {about} {}", grouped(self.estimated_rows))
        };
        writeln!(
            f,
            "rows done       {}{total} ({} stored)",
            grouped(self.rows_done),
            grouped(self.rows_stored)
        )?;
        if let Some((rate, times)) = self.rows_per_second.zip(self.part_milliseconds) {
            let [least, median, largest] = times.map(|time| duration(time as f64 / 1e3));
            writeln!(f, "rate            {} rows/s", grouped(rate))?;
            writeln!(
                f,
                "time a part     least {least}, median {median}, largest {largest}"
            )?;
        }
        if !self.damaged_parts.is_empty() {
            writeln!(
                f,
                "damaged parts   {}; `nsurvey verify` says how to redo them",
                ranges(&self.damaged_parts)
            )?;
        }
        if !self.missing_parts.is_empty() {
            writeln!(
                f,
                "time left       {}",
                self.seconds_left.map_or("unknown".into(), |s| format!(
                    "about {}",
                    duration(s as f64)
                ))
            )?;
            let parts = ranges(&self.missing_parts);
            writeln!(
                f,
                "missing parts   {}",
                if parts.len() > 200 {
                    format!("{}…", &parts[..200])
                } else {
                    parts
                }
            )?;
            writeln!(
                f,
                "missing shards  {} of {}",
                ranges(&self.missing_shards),
                self.shards
            )?;
            writeln!(f, "to go on        {}", self.command)?;
        }
        self.remarks
            .iter()
            .try_for_each(|remark| writeln!(f, "{remark}"))
    }
}
