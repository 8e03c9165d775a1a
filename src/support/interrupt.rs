//! Stopping long work without ending the process, as a Python caller needs. Each thread of one
//! piece of work heeds its flag.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::support::error::{Error, Result};

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// From now on, this thread's work stops once `flag` is set.
#[cfg(feature = "python")]
pub fn heed(flag: &Arc<AtomicBool>) {
    FLAG.with(|own| _ = own.set(flag.clone()));
}

/// An error from the moment that the flag is set, and for ever after.
#[inline]
pub fn check() -> Result<()> {
    let is_set = || FLAG.with(|own| own.get().is_some_and(|flag| flag.load(Ordering::Relaxed)));
    if cfg!(feature = "python") && is_set() {
        Err(Error::Interrupted)
    } else {
        Ok(())
    }
}
