//! Doing the missing parts of a survey, or of one shard of it, on many threads.

use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::part::Worker;
use super::progress::Progress;
use super::scratch::Scratch;
use super::store::Survey;
use super::text::{counted, duration, grouped, note, size};
use crate::error::{Error, Result, refuse};
use crate::series::dense::Dense;

/// Shard I of N does the parts I, I + N, I + 2N and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// The shards, out of `count`, that hold any of `parts`.
    pub fn holding(parts: &[usize], count: usize) -> Vec<usize> {
        let shards: std::collections::BTreeSet<_> = parts.iter().map(|part| (part - 1) % count + 1).collect();
        shards.into_iter().collect()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if 1 <= index && index <= count => Ok(Self { index, count }),
            _ => refuse!("write a shard as I/N with I from 1 to N, such as 3/16"),
        }
    }
}

pub struct Options {
    pub shard: Shard,
    pub quiet: bool,
    pub level: fearless_simd::Level,
}

/// From now on SIGINT, SIGTERM and SIGUSR1 end the process at once. That is safe at any moment, as
/// files only ever appear whole. SIGXFSZ is caught so that a file size limit is an ordinary error.
pub fn stop_on_signals(folder: &Path) -> Result<()> {
    let (mut signals, folder) = (Signals::new([SIGINT, SIGTERM, SIGUSR1, SIGXFSZ])?, folder.to_owned());
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            note(format_args!(
                "\nInterrupted. Finished parts are kept in {}. Run the same command again to resume.",
                folder.display()
            ));
            Scratch::of(&folder).remove_own();
            // A shell leaves its loop only if the command died of SIGINT. A container's first process cannot.
            if signal == SIGINT && std::process::id() != 1 {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
            signal_hook::low_level::exit(128 + signal);
        }
    })?;
    Ok(())
}

/// Bytes of a stored row and of a part's summary, as measured on surveys by Frobenius number.
const ROW_BYTES: f64 = 20.0;
const SUMMARY_BYTES: f64 = 100e3;

/// Says what `parts` of the survey will take on `cores`, and warns if the disk is too small.
pub fn announce(survey: &Survey, parts: usize, cores: usize, quiet: bool) {
    let (request, plan) = (survey.request(), &survey.manifest.plan);
    let fraction = parts as f64 / plan.parts as f64;
    let (rows, seconds) = (fraction * plan.estimated_rows as f64, fraction * plan.estimated_milliseconds as f64 / 1e3);
    let row_bytes = if request.no_rows { 0.0 } else { ROW_BYTES + 4.0 * request.with.len() as f64 };
    let bytes = (rows * row_bytes + parts as f64 * SUMMARY_BYTES) as u64;
    let about = if request.filter.is_some() { "at most" } else { "about" };
    if !quiet {
        note(format_args!(
            "To do: {} of {}. Estimate: {}, {} on {}, {about} {} on disk.",
            grouped(parts as u64),
            counted(plan.parts as u64, "part"),
            counted(rows as u64, "row"),
            duration(seconds / cores.min(parts).max(1) as f64),
            counted(cores as u64, "thread"),
            size(bytes)
        ));
    }
    let free = rustix::fs::statvfs(&survey.folder).map_or(u64::MAX, |disk| disk.f_bavail.saturating_mul(disk.f_frsize));
    if free < bytes {
        note(format_args!(
            "warning: this needs {about} {}, and the disk has only {} free. Keep fewer rows with --where, or \
             none with --no-rows.",
            size(bytes),
            size(free)
        ));
    }
}

/// Does what is missing of the shard, on the current rayon pool.
pub fn run(survey: &Survey, options: &Options) -> Result<()> {
    let (conditions, scratch) = (survey.request().conditions()?, Scratch::of(&survey.folder));
    let Shard { index, count } = options.shard;
    let (conditions, dense) = (&conditions, || Dense::new(options.level));
    scratch.remove_abandoned();
    Worker { survey, conditions, dense: dense(), shards: count, advance: &|_| Ok(()) }.finish(0)?;
    let mut parts = survey.done_and_missing()?.1;
    parts.retain(|part| (part - 1) % count + 1 == index);
    let (plan, threads) = (&survey.manifest.plan, rayon::current_num_threads());
    if !parts.is_empty() {
        announce(survey, parts.len(), threads, options.quiet);
    } else if !options.quiet {
        note("Nothing to do: these parts are done already.");
    }
    let estimated_rows = plan.estimated_rows as f64 * parts.len() as f64 / plan.parts as f64;
    let progress = Progress::new(parts.len(), estimated_rows, threads, options.quiet);
    let (next, failure) = (AtomicUsize::new(0), OnceLock::<Error>::new());
    let set_aside = Mutex::new(std::collections::BTreeMap::new());
    rayon::broadcast(|_| {
        let advance = |rows| {
            progress.advance(rows, 0);
            failure.get().cloned().map_or(Ok(()), Err)
        };
        let mut worker = Worker { survey, conditions, dense: dense(), shards: count, advance: &advance };
        while let Some(&part) = parts.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| failure.get().is_none()) {
            match worker.finish(part) {
                Ok(()) => progress.advance(0, 1),
                Err(Error::Input(cause)) => {
                    set_aside.lock().iter_mut().for_each(|causes| drop(causes.insert(part, cause.clone())));
                    progress.advance(0, 1);
                }
                Err(error) => drop(failure.set(error)),
            }
        }
    });
    progress.finish();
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
            crate::semigroup::joined(set_aside.values(), "\n")
        )));
    }
    if survey.done_and_missing()?.1.is_empty() {
        scratch.remove_all();
    }
    Ok(())
}
