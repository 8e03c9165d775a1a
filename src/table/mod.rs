//! Rows and summaries as tables: their columns, Parquet files and expressions.

pub mod columns;
pub mod expr;
pub mod rows;
pub mod summary;

use std::io;

/// A hash that detects damage, as 16 hexadecimal digits. It is XXH3, and no defence against forgery.
#[derive(Default)]
pub struct Checksum(twox_hash::XxHash3_64);

impl Checksum {
    pub fn of(bytes: &[u8]) -> String {
        format!("{:016x}", twox_hash::XxHash3_64::oneshot(bytes))
    }

    pub fn finish(&self) -> String {
        format!("{:016x}", std::hash::Hasher::finish(&self.0))
    }
}

impl io::Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        std::hash::Hasher::write(&mut self.0, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `; did you mean …?` if one of `names` is close to `typed`, and otherwise nothing.
pub fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    let scored = names.map(|name| (strsim::damerau_levenshtein(typed, name), name));
    match scored.min().filter(|&(distance, name)| distance <= name.len().div_ceil(2)) {
        Some((_, name)) => format!("; did you mean {name}?"),
        None => String::new(),
    }
}
