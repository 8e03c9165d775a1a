//! Standard error, with a bar on a terminal and plain lines anywhere else, and signals.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::survey::scratch::Scratch;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::{Event, Observer, Progress};

const STEPS: u64 = 1000;

/// Writes a message to standard error. If that is closed, the work still goes on.
pub fn note(message: impl Display) {
    let _ = std::io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub struct Terminal {
    quiet: bool,
    bar: Mutex<Option<ProgressBar>>,
    /// When the next plain line of progress is due.
    next_line: Mutex<Duration>,
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            bar: Mutex::default(),
            next_line: Mutex::new(Duration::from_secs(2)),
        }
    }

    fn show(&self, progress: &Progress) {
        if std::io::stderr().is_terminal()
            && let Ok(mut bar) = self.bar.lock()
        {
            let bar = bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{bar:24} {wide_msg}");
                ProgressBar::new(STEPS)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            });
            bar.set_position((progress.fraction * STEPS as f64) as u64);
            bar.set_message(progress.text.to_string());
        } else if let Ok(mut due) = self.next_line.lock()
            && progress.elapsed >= *due
        {
            note(progress.text);
            *due = progress.elapsed + progress.elapsed.min(Duration::from_secs(60));
        }
    }
}

impl Observer for Terminal {
    fn hear(&self, event: Event) {
        match event {
            Event::Warning(warning) => note(format_args!("warning: {warning}")),
            Event::Remark(_) | Event::Progress(_) if self.quiet => {}
            Event::Notice(message) | Event::Remark(message) => note(message),
            Event::Progress(progress) => self.show(progress),
            Event::Ended => {
                let bar = self.bar.lock().ok().and_then(|mut bar| bar.take());
                bar.iter().for_each(ProgressBar::finish_and_clear);
            }
        }
    }
}

/// From now on SIGINT, SIGTERM and SIGUSR1 end the process at once. That is safe at any moment, as
/// files only ever appear whole. SIGXFSZ is caught so that a file size limit is an ordinary error.
pub fn stop_on_signals(folder: &Path) -> Result<()> {
    let (mut signals, folder) = (
        Signals::new([SIGINT, SIGTERM, SIGUSR1, SIGXFSZ])?,
        folder.to_owned(),
    );
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            note(format_args!(
                "\nInterrupted. Finished parts are kept in {}. Run the same command again to \
                 resume.",
                folder.display()
            ));
            Scratch::of(&folder).remove_own();
            die_of(signal);
        }
    })?;
    Ok(())
}

/// Ctrl-C or SIGTERM, for work that has a result to print when it is stopped. A second one ends the
/// process at once.
pub struct StopRequest {
    pub is_made: Arc<AtomicBool>,
    by_keyboard: Arc<AtomicBool>,
}

impl StopRequest {
    pub fn listen() -> Result<Self> {
        let (is_made, by_keyboard) = (Arc::<AtomicBool>::default(), Arc::default());
        signal_hook::flag::register(SIGINT, Arc::clone(&by_keyboard))?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_default(signal, is_made.clone())?;
            signal_hook::flag::register(signal, is_made.clone())?;
        }
        Ok(Self {
            is_made,
            by_keyboard,
        })
    }

    /// Ends the process as the signal would have, if there was one.
    pub fn obey(&self) {
        if self.is_made.load(Ordering::SeqCst) {
            die_of(if self.by_keyboard.load(Ordering::SeqCst) {
                SIGINT
            } else {
                SIGTERM
            });
        }
    }
}

fn die_of(signal: i32) -> ! {
    // A shell leaves its loop only if the command died of SIGINT. A container's first process
    // cannot.
    if signal == SIGINT && std::process::id() != 1 {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    signal_hook::low_level::exit(128 + signal)
}
