//! Progress on standard error: a bar on a terminal, and plain lines anywhere else.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::text::{duration, grouped, note};

const STEPS: u64 = 1000;

struct Counts {
    rows: u64,
    parts: usize,
    next_report: Duration,
}

pub struct Progress {
    bar: Option<ProgressBar>,
    quiet: bool,
    start: Instant,
    parts: usize,
    estimated_rows: f64,
    threads: usize,
    counts: Mutex<Counts>,
}

impl Progress {
    pub fn new(parts: usize, estimated_rows: f64, threads: usize, quiet: bool) -> Self {
        let style =
            ProgressStyle::with_template("{bar:24} {wide_msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = (!quiet && std::io::stderr().is_terminal()).then(|| ProgressBar::new(STEPS).with_style(style));
        let next_report = Duration::from_millis(if bar.is_some() { 50 } else { 2000 });
        let counts = Mutex::new(Counts { rows: 0, parts: 0, next_report });
        Self { bar, quiet, start: Instant::now(), parts, estimated_rows, threads, counts }
    }

    pub fn advance(&self, rows: u64, parts: usize) {
        let Ok(mut counts) = self.counts.lock() else { return };
        counts.rows += rows;
        counts.parts += parts;
        let elapsed = self.start.elapsed();
        if self.quiet || elapsed < counts.next_report {
            return;
        }
        // Parts are even in cost and rows are not, so rows only say how far the parts in hand are.
        let of_parts = |parts: usize| (parts as f64 / self.parts.max(1) as f64).min(1.0);
        let by_rows = counts.rows as f64 / self.estimated_rows.max(1.0);
        let fraction = by_rows.clamp(of_parts(counts.parts), of_parts(counts.parts + self.threads)).max(1e-9);
        let message = format!(
            "{}/{} parts, {} rows, {}/s, about {} left",
            counts.parts,
            self.parts,
            grouped(counts.rows),
            grouped((counts.rows as f64 / elapsed.as_secs_f64()) as u64),
            duration(elapsed.as_secs_f64() * (1.0 - fraction) / fraction)
        );
        if let Some(bar) = &self.bar {
            bar.set_position((fraction * STEPS as f64) as u64);
            bar.set_message(message);
            counts.next_report = elapsed + Duration::from_millis(100);
        } else {
            note(message);
            counts.next_report = elapsed + elapsed.min(Duration::from_secs(60));
        }
    }

    pub fn finish(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        if let Some(counts) = self.counts.lock().ok().filter(|counts| !self.quiet && counts.parts > 0) {
            let seconds = self.start.elapsed().as_secs_f64();
            let rate = grouped((counts.rows as f64 / seconds) as u64);
            note(format_args!(
                "Surveyed {} in {} ({rate}/s).",
                super::text::counted(counts.rows, "semigroup"),
                duration(seconds)
            ));
        }
    }
}
