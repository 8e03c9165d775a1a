//! Answers from stored surveys and from single semigroups.

mod bins;
mod chart;
pub mod check;
pub mod count;
pub mod counts;
pub mod export;
pub mod headline;
mod heat;
pub mod inspect;
pub mod query;
pub mod report;

use crate::error::Result;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum TableFormat {
    #[default]
    Text,
    Json,
    Csv,
}

/// Writes a file that the user named. It is their mistake if it cannot be made, and a failure if it
/// cannot be filled.
pub fn save(path: &std::path::Path, text: &str) -> Result<()> {
    use crate::error::OnFile;
    use std::io::Write;
    std::fs::File::create(path).or_refuse("write", path)?.write_all(text.as_bytes()).or_fail("write", path)
}
