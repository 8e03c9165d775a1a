//! Doing the missing parts of a survey, or of one shard of it, on many threads.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use fearless_simd::Level;

use super::part::Worker;
use super::questions::Questions;
use super::scratch::Scratch;
use super::shard::Shard;
use super::store::Survey;
use crate::error::{Error, Result};
use crate::observer::{Event, Meter, Observer};
use crate::sieve::Sieve;
use crate::text::{counted, duration, grouped, joined, size};

/// Bytes of a stored row and of a part's summary, as measured on surveys by Frobenius number.
const ROW_BYTES: f64 = 20.0;
const SUMMARY_BYTES: f64 = 100e3;

/// Says what `parts` of the survey will take on `cores`, and warns if the disk is too small.
pub fn announce(survey: &Survey, parts: usize, cores: usize, observer: &dyn Observer) {
    let (request, plan) = (survey.request(), &survey.manifest.plan);
    let fraction = parts as f64 / plan.parts as f64;
    let (rows, seconds) = (fraction * plan.estimated_rows as f64, fraction * plan.estimated_milliseconds as f64 / 1e3);
    let row_bytes = if request.no_rows { 0.0 } else { ROW_BYTES + 4.0 * request.with.len() as f64 };
    let bytes = (rows * row_bytes + parts as f64 * SUMMARY_BYTES) as u64;
    let about = if request.filter.is_some() || request.scope.is_sifted() { "at most" } else { "about" };
    observer.hear(Event::Remark(&format_args!(
        "To do: {} of {}. Estimate: {}, {} on {}, {about} {} on disk.",
        grouped(parts as u64),
        counted(plan.parts as u64, "part"),
        counted(rows as u64, "row") + if request.scope.is_sifted() { " before --only" } else { "" },
        duration(seconds / cores.min(parts).max(1) as f64),
        counted(cores as u64, "thread"),
        size(bytes)
    )));
    let free = rustix::fs::statvfs(&survey.folder).map_or(u64::MAX, |disk| disk.f_bavail.saturating_mul(disk.f_frsize));
    if free < bytes {
        observer.warn(&format_args!(
            "this needs {about} {}, and the disk has only {} free. Keep fewer rows with --where, or \
             none with --no-rows.",
            size(bytes),
            size(free)
        ));
    }
}

/// Does what is missing of the shard, on the current rayon pool.
pub fn run(survey: &Survey, shard: Shard, level: Level, observer: &dyn Observer) -> Result<()> {
    let (questions, scratch) = (&Questions::of(survey.request())?, Scratch::of(&survey.folder));
    let source = &*survey.source();
    let sieve = || Sieve::new(&questions.demand, level);
    scratch.remove_abandoned();
    Worker { survey, source, questions, sieve: sieve(), shards: shard.count, advance: &|_| Ok(()) }.finish(0)?;
    let mut parts = survey.done_and_missing()?.1;
    parts.retain(|&part| Shard::of(part, shard.count) == shard);
    let plan = &survey.manifest.plan;
    if parts.is_empty() {
        observer.hear(Event::Remark(&"Nothing to do: these parts are done already."));
    } else {
        announce(survey, parts.len(), rayon::current_num_threads(), observer);
    }
    let estimated_rows = plan.estimated_rows as f64 * parts.len() as f64 / plan.parts as f64;
    let meter = Meter::new(observer, parts.len(), estimated_rows);
    let (next, failure) = (AtomicUsize::new(0), OnceLock::<Error>::new());
    let set_aside = Mutex::new(BTreeMap::new());
    rayon::broadcast(|_| {
        let advance = |rows| {
            meter.advance(rows, 0);
            failure.get().cloned().map_or(Ok(()), Err)
        };
        let mut worker = Worker { survey, source, questions, sieve: sieve(), shards: shard.count, advance: &advance };
        while let Some(&part) = parts.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| failure.get().is_none()) {
            match worker.finish(part) {
                Ok(()) => meter.advance(0, 1),
                Err(Error::Input(cause)) => {
                    set_aside.lock().iter_mut().for_each(|causes| drop(causes.insert(part, cause.clone())));
                    meter.advance(0, 1);
                }
                Err(error) => drop(failure.set(error)),
            }
        }
    });
    if let Some(done) = meter.finish() {
        let verb = if survey.request().scope.is_sifted() { "Looked at" } else { "Surveyed" };
        observer.hear(Event::Remark(&format_args!("{verb} {done}.")));
    }
    if let Some(error) = failure.into_inner() {
        return Err(Error::Failure(format!(
            "{error}\nFinished parts are kept. Mend the cause, then run the same command again."
        )));
    }
    let set_aside = set_aside.into_inner().unwrap_or_default();
    if !set_aside.is_empty() {
        return Err(Error::Failure(format!(
            "{} could not be done, and every other is finished and kept:\n{}\nTo leave those semigroups out, narrow \
             the bounds. `nsurvey show` gives what is known of each.",
            counted(set_aside.len() as u64, "part"),
            joined(set_aside.values(), "\n")
        )));
    }
    if survey.done_and_missing()?.1.is_empty() {
        scratch.remove_all();
    }
    Ok(())
}
