//! SQL over the tables `rows` and `summary`. The engine is Rust's polars, Python's, or none.

#[cfg(feature = "query")]
mod polars;
mod printer;
mod widening;

use std::io::Write;
use std::path::PathBuf;

use super::TableFormat;
use super::headline::duckdb_source;
use crate::error::{Result, refuse};
use crate::observer::Observer;
use crate::survey::store::{ROWS, SUMMARY, Survey};
use crate::text::shell;
#[cfg(any(feature = "query", feature = "python"))]
pub use printer::Cell;
pub use printer::Printer;
use widening::{Widening, widenings};

/// The name and the files of each table, and the columns to be read in a wider type.
pub type Tables = Vec<(&'static str, Vec<PathBuf>, Vec<Widening>)>;
/// Runs a statement. It gives the printer the names of the columns, and then each row.
pub type Engine<'a> = &'a dyn Fn(&Tables, &str, &mut Printer) -> Result<()>;

#[cfg(feature = "query")]
pub const BUILT_IN: Option<Engine> = Some(&polars::execute);
#[cfg(not(feature = "query"))]
pub const BUILT_IN: Option<Engine> = None;

/// Without an `engine`, says how to get one, and how to ask DuckDB the same.
pub fn query(
    survey: &Survey,
    sql: &str,
    format: TableFormat,
    engine: Option<Engine>,
    observer: &dyn Observer,
    out: &mut dyn Write,
) -> Result<()> {
    let Some(engine) = engine else {
        let view = |table| format!("CREATE VIEW \"{table}\" AS FROM {};", duckdb_source(survey, table));
        refuse!(
            "this nsurvey has no polars. The Python wheel brings it, with its own `nsurvey` command. In the source folder, \
             run:\n  pip install .\n\
             or build polars in, which takes much longer:\n  cargo install --locked --path . --features query\n\
             or ask DuckDB:\n  {}",
            shell(["duckdb", "-c", &format!("{} {} {sql}", view(ROWS), view(SUMMARY))])
        )
    };
    let (done, missing) = survey.done_and_missing()?;
    survey.caveats(&done, &missing)?.iter().for_each(|warning| observer.warn(warning));
    let mut printer = Printer::new(format, out);
    let mut tables = Tables::new();
    for table in [ROWS, SUMMARY] {
        let files = survey.files(table, &done);
        let wider = if sql.to_lowercase().contains(table) { widenings(&files)? } else { Vec::new() };
        tables.push((table, files, wider));
    }
    engine(&tables, sql, &mut printer)?;
    printer.finish()
}
