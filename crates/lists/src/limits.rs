//! The limits on what the reader holds in memory at once. A list of any length is read record by
//! record.

use std::cell::Cell;
use std::io::{self, Read};

use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::text::grouped;

/// The most bytes in a plain record: a row of a table, a cell, or a list of numbers in text.
pub const MAX_RECORD: usize = 8 << 20;
/// The most bytes in what is held whole: a JSON object, a transcript, LaTeX, or the texts of a
/// workbook.
pub const MAX_HELD: usize = 64 << 20;
/// The most numbers, words and lists in one record.
pub const MAX_VALUES: usize = 4_000_000;

pub fn too_long(what: &str, limit: usize) -> Error {
    Error::Input(format!(
        "{what} is past the limit of {} MiB on one record",
        limit >> 20
    ))
}

pub fn unreadable(error: io::Error) -> Error {
    Error::Input(error.to_string())
}

/// The whole of a text in a `form` that is not read record by record.
pub fn held_whole(text: impl Read, form: &str) -> Result<String> {
    let mut whole = Vec::new();
    text.take(MAX_HELD as u64)
        .read_to_end(&mut whole)
        .map_err(unreadable)?;
    if whole.len() == MAX_HELD {
        return Err(too_long(form, MAX_HELD));
    }
    Ok(String::from_utf8_lossy(&whole).into_owned())
}

pub fn too_many_values() -> Error {
    let limit = grouped(MAX_VALUES as u64);
    Error::Input(format!(
        "this record is past the limit of {limit} values; give each semigroup a line of its own"
    ))
}

/// A reader that fails once it has given the bytes that are `left`. Its user renews them for each
/// record.
pub struct Rationed<'a, R> {
    pub source: R,
    pub left: &'a Cell<usize>,
    pub has_ended: bool,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left.get() == 0 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let count = self.source.read(buffer)?;
        self.has_ended = count == 0;
        self.left.set(self.left.get().saturating_sub(count));
        Ok(count)
    }
}
