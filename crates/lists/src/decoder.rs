//! Calling the decoders of other crates, which panic on some damaged files.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use nsurvey_math::support::error::{Error, Result};

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// The refusal that a panic on this thread stands for, if any. Decoders panic on some damaged
/// files, and the binary cannot unwind, so its hook asks here.
pub fn panic_as_refusal() -> Option<Error> {
    IS_DECODING.get().then(damaged)
}

fn damaged() -> Error {
    Error::Input("cannot read this Parquet file or workbook: it is damaged".into())
}

/// Calls another crate's decoder.
pub fn without_panic<T>(decode: impl FnOnce() -> T) -> Result<T> {
    IS_DECODING.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    outcome.map_err(|_| damaged())
}
