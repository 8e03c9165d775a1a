//! Long work, on threads of its own. The calling thread waits without the GIL, passes events on,
//! and watches for Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::convert::raised;
use crate::cli::no_threads;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::interrupt;
use nsurvey_math::support::observer::{Event, Observer};

const POLL: Duration = Duration::from_millis(50);
/// How long interrupted work may take to tidy up. After that it is left to end alone, at its next
/// semigroup.
const GRACE: Duration = Duration::from_millis(400);
/// As much as a main thread has.
const STACK: usize = 8 << 20;

/// The kind of an event, its text, and how far the work is.
type Message = (&'static str, String, f64);

struct Relay(Sender<Message>);

impl Observer for Relay {
    fn hear(&self, event: Event) {
        // Nobody listens after an interrupt.
        let _ = self.0.send(match event {
            Event::Warning(text) => ("warning", text.to_string(), 0.0),
            Event::Notice(text) => ("notice", text.to_string(), 0.0),
            Event::Remark(text) => ("remark", text.to_string(), 0.0),
            Event::Progress(progress) => ("progress", progress.text.to_string(), progress.fraction),
            Event::Ended => ("ended", String::new(), 1.0),
        });
    }
}

/// Passes on `messages` until their sender is gone, or a signal handler or the listener raises.
fn listen(listener: &Bound<PyAny>, messages: &mut Receiver<Message>) -> PyResult<()> {
    loop {
        let waiting = &mut *messages;
        match listener.py().detach(move || waiting.recv_timeout(POLL)) {
            Ok(message) => drop(listener.call1(message)?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        listener.py().check_signals()?;
    }
}

/// Does `work` on a pool of its own, so that a call never waits for another, and works after a
/// `fork`.
pub fn apart<T: Send + 'static>(
    listener: &Bound<PyAny>,
    threads: Option<usize>,
    work: impl FnOnce(&dyn Observer) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, mut messages)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let flag = stop.clone();
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK);
    let pool = builder
        .start_handler(move |_| interrupt::heed(&flag))
        .build()
        .map_err(no_threads)
        .map_err(raised)?;
    let thread =
        std::thread::Builder::new().spawn(move || pool.install(move || work(&Relay(sender))));
    let thread = thread.map_err(no_threads).map_err(raised)?;
    if let Err(raised) = listen(listener, &mut messages) {
        stop.store(true, Ordering::Relaxed);
        let end = Instant::now() + GRACE;
        listener.py().detach(move || {
            while messages
                .recv_timeout(end.saturating_duration_since(Instant::now()))
                .is_ok()
            {}
        });
        return Err(raised);
    }
    match listener.py().detach(|| thread.join()) {
        Ok(outcome) => Ok(outcome.map_err(raised)?),
        Err(_) => Err(PyRuntimeError::new_err(
            "nsurvey met a fault of its own, and printed it to standard error",
        )),
    }
}
