//! Rows, summaries and tallies as Parquet files.

pub mod fields;
pub mod rows;
pub mod summary;
pub mod tally;
