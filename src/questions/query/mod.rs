//! SQL over the tables `rows` and `summary`. The engine is Rust's polars, Python's, or none.

#[cfg(feature = "query")]
mod polars;
mod widening;

use std::path::PathBuf;

use crate::output::table::TableSink;
use crate::support::shell::shell;
use crate::survey::readers::duckdb_source;
use crate::survey::store::{ROWS, SUMMARY, Survey};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::value::{Field, Heading, Type};
use widening::widened_view;

/// The name under which [`SqlTable::view`] finds the files.
pub const FILES: &str = "stored_files";

/// A table that a statement may name.
#[cfg_attr(not(any(feature = "query", feature = "python")), expect(dead_code))]
pub struct SqlTable {
    pub name: &'static str,
    pub files: Vec<PathBuf>,
    /// The statement that gives the table from [`FILES`].
    pub view: String,
}

/// Receives the result of a statement.
pub struct Answer<'a> {
    sink: TableSink<'a>,
    headings: Vec<Heading>,
    waiting: Vec<Vec<Field>>,
}

#[cfg_attr(not(any(feature = "query", feature = "python")), expect(dead_code))]
impl Answer<'_> {
    /// These come before any row. Only the fields tell what a column holds.
    pub fn name_columns(&mut self, names: Vec<String>) {
        self.headings = Vec::from_iter(names.into_iter().map(|it| Heading::new(it, Type::Real)));
    }

    pub fn add_row(&mut self, row: Vec<Field>) -> Result<()> {
        self.waiting.push(row);
        if self.waiting.len() < 1024 {
            return Ok(());
        }
        (self.sink)(&self.headings, std::mem::take(&mut self.waiting))
    }
}

/// The one bridge to polars, be it Rust's or Python's. An engine only scans files and runs
/// statements: all that decides what is read, and how it is printed, is on this side.
pub type Engine<'a> = &'a dyn Fn(&[SqlTable], &str, &mut Answer) -> Result<()>;

#[cfg(feature = "query")]
pub const BUILT_IN: Option<Engine> = Some(&polars::execute);
#[cfg(not(feature = "query"))]
pub const BUILT_IN: Option<Engine> = None;

/// Returns the notes of the table. Without an `engine`, says how to get one, and how to
/// ask DuckDB the same.
pub fn query(
    survey: &Survey,
    sql: &str,
    engine: Option<Engine>,
    observer: &dyn Observer,
    sink: TableSink,
) -> Result<Vec<String>> {
    let Some(engine) = engine else {
        let view = |table| {
            format!(
                "CREATE VIEW \"{table}\" AS FROM {};",
                duckdb_source(survey, table)
            )
        };
        refuse!(
            "this nsurvey has no polars. The Python wheel brings it, with its own `nsurvey` \
             command. In the source folder, run:\n  pip install .\nor build polars in, which \
             takes much longer:\n  cargo install --locked --path . --features query\nor ask \
             DuckDB:\n  {}",
            shell([
                "duckdb",
                "-c",
                &format!("{} {} {sql}", view(ROWS), view(SUMMARY))
            ])
        )
    };
    let (done, missing) = survey.done_and_missing()?;
    let caveats = survey.caveats(&done, &missing)?;
    caveats.iter().for_each(|caveat| observer.warn(caveat));
    let mut tables = Vec::new();
    for name in [ROWS, SUMMARY] {
        let files = survey.files(name, &done);
        let is_named = sql.to_lowercase().contains(name);
        let view = widened_view(if is_named { &files } else { &[] })?;
        tables.push(SqlTable { name, files, view });
    }
    let mut answer = Answer {
        sink,
        headings: Vec::new(),
        waiting: Vec::new(),
    };
    engine(&tables, sql, &mut answer)?;
    (answer.sink)(&answer.headings, answer.waiting).map(|()| caveats)
}
