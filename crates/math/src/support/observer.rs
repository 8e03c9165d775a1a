//! How long work speaks to its caller. Nothing below `cli` prints.

use std::fmt::{self, Display};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::support::text::{counted, duration, grouped};

pub enum Event<'a> {
    Warning(&'a dyn Display),
    /// What the user must see, such as how a list was understood.
    Notice(&'a dyn Display),
    /// What a quiet run leaves out, as it does progress.
    Remark(&'a dyn Display),
    Progress(&'a Progress<'a>),
    /// The last progress has been told.
    Ended,
}

/// Hears events, from any thread.
pub trait Observer: Sync {
    fn hear(&self, event: Event);

    fn warn(&self, warning: &dyn Display) {
        self.hear(Event::Warning(warning));
    }
}

/// Hears nothing.
pub struct Deaf;

impl Observer for Deaf {
    fn hear(&self, _: Event) {}
}

pub struct Progress<'a> {
    pub elapsed: Duration,
    /// An estimate, from 0 to 1.
    pub fraction: f64,
    pub text: &'a dyn Display,
}

/// How far a walk through some semigroups is.
#[derive(Clone, Copy, Default)]
struct WorkDone {
    elapsed: Duration,
    fraction: f64,
    rows: u64,
    parts_done: usize,
    parts: usize,
}

impl WorkDone {
    fn rate(&self) -> String {
        grouped((self.rows as f64 / self.elapsed.as_secs_f64()) as u64)
    }
}

impl Display for WorkDone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let left = duration(self.elapsed.as_secs_f64() * (1.0 - self.fraction) / self.fraction);
        let rows = grouped(self.rows);
        if self.parts > 0 {
            write!(f, "{}/{} parts, ", self.parts_done, self.parts)?;
        }
        write!(f, "{rows} rows, {}/s, about {left} left", self.rate())
    }
}

/// Adds up what the workers have done, and tells an observer ten times a second.
pub struct Meter<'a> {
    observer: &'a dyn Observer,
    start: Instant,
    estimated_rows: f64,
    threads: usize,
    progress: Mutex<WorkDone>,
}

impl<'a> Meter<'a> {
    const INTERVAL: Duration = Duration::from_millis(100);

    pub fn new(observer: &'a dyn Observer, parts: usize, estimated_rows: f64) -> Self {
        let progress = Mutex::new(WorkDone {
            parts,
            ..WorkDone::default()
        });
        Self {
            observer,
            start: Instant::now(),
            estimated_rows,
            threads: rayon::current_num_threads(),
            progress,
        }
    }

    /// For work that is not cut into parts.
    pub fn by_rows(observer: &'a dyn Observer, estimated_rows: f64) -> Self {
        Self::new(observer, 0, estimated_rows)
    }

    pub fn advance(&self, rows: u64, parts: usize) {
        let Ok(mut progress) = self.progress.lock() else {
            return;
        };
        progress.rows += rows;
        progress.parts_done += parts;
        let elapsed = self.start.elapsed();
        if elapsed < progress.elapsed + Self::INTERVAL {
            return;
        }
        // Parts are even in cost and rows are not, so rows only say how far the parts in hand are.
        let of_parts = |parts: usize| (parts as f64 / progress.parts.max(1) as f64).min(1.0);
        let (least, most) = (
            of_parts(progress.parts_done),
            of_parts(progress.parts_done + self.threads),
        );
        let by_rows = progress.rows as f64 / self.estimated_rows.max(1.0);
        (progress.elapsed, progress.fraction) = (elapsed, by_rows.clamp(least, most).max(1e-9));
        let (fraction, text) = (progress.fraction, &*progress);
        self.observer.hear(Event::Progress(&Progress {
            elapsed,
            fraction,
            text,
        }));
    }

    /// Returns what was done in what time, in words, unless no part was.
    pub fn finish(self) -> Option<String> {
        self.observer.hear(Event::Ended);
        let progress = WorkDone {
            elapsed: self.start.elapsed(),
            ..self.progress.into_inner().ok()?
        };
        let (rows, time) = (
            counted(progress.rows, "semigroup"),
            duration(progress.elapsed.as_secs_f64()),
        );
        (progress.parts_done > 0).then(|| format!("{rows} in {time} ({}/s)", progress.rate()))
    }
}
