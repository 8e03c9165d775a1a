//! Results on their way to the user: tables in each format, and files that the user names.

pub mod files;
pub mod gap;
pub mod latex;
mod latex_table;
pub mod origin;
pub mod plain;
pub mod table;

/// How a result is printed. Each command offers some of these.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Jsonl,
    Gap,
    GapTest,
    Latex,
}
