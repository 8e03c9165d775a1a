//! Stopping long work without ending the process: for a Python caller, and for a hunt whose time is
//! up. Long loops call [`check`], which looks at what their thread was told to heed.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::support::error::{Error, Result};

/// A reason to stop: a flag that is set, or a deadline that has passed.
#[derive(Clone, Default)]
pub struct Stop {
    pub flag: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
}

thread_local! {
    static FOR_THE_THREAD: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
    static FOR_NOW: RefCell<Option<Stop>> = const { RefCell::new(None) };
}

impl Stop {
    /// Once this is true, it stays so.
    pub fn is_due(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// Does `work` on this thread, where [`check`] fails once the stop is due.
    pub fn heeded_by<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = FOR_NOW.replace(Some(self.clone()));
        let result = work();
        FOR_NOW.set(outer);
        result
    }
}

/// From now on, all of this thread's work stops once `flag` is set.
pub fn heed(flag: &Arc<AtomicBool>) {
    FOR_THE_THREAD.with(|own| _ = own.set(flag.clone()));
}

/// Sets the flag that this thread heeds, and so stops all that heed it.
pub fn stop_all() {
    FOR_THE_THREAD.with(|own| {
        _ = own
            .get()
            .inspect(|flag| flag.store(true, Ordering::Relaxed))
    });
}

/// An error if this thread's work must stop.
#[inline]
pub fn check() -> Result<()> {
    let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    if FOR_THE_THREAD.with(|flag| flag.get().is_some_and(is_set))
        || FOR_NOW.with_borrow(|stop| stop.as_ref().is_some_and(Stop::is_due))
    {
        Err(Error::Interrupted)
    } else {
        Ok(())
    }
}
