//! SQL over the tables `rows` and `summary`.

#[cfg(feature = "query")]
mod engine;

#[cfg(feature = "query")]
pub use engine::query;

/// Without polars, says how to get it, and how to ask DuckDB the same.
#[cfg(not(feature = "query"))]
pub fn query(
    survey: &crate::survey::store::Survey,
    sql: &str,
    _: super::TableFormat,
    _: &dyn crate::observer::Observer,
    _: &mut dyn std::io::Write,
) -> crate::error::Result<()> {
    use crate::survey::store::{ROWS, SUMMARY};
    let view = |table| format!("CREATE VIEW \"{table}\" AS FROM {};", super::headline::duckdb_source(survey, table));
    let statements = format!("{} {} {sql}", view(ROWS), view(SUMMARY));
    crate::error::refuse!(
        "this nsurvey was built without polars. In its source folder, run:\n  \
         cargo install --locked --path . --features query\n\
         or ask DuckDB:\n  {}",
        crate::text::shell(["duckdb", "-c", &statements])
    )
}
