//! Rows and summaries as Parquet files.

pub mod rows;
pub mod summary;
