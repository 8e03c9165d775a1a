//! Rows, summaries and tallies as Parquet files.

pub mod rows;
pub mod summary;
pub mod tally;
