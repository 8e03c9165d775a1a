//! What `run` prints when a survey is complete.

use std::io::Write;

use serde_json::json;

use crate::error::Result;
use crate::semigroup::angled;
use crate::statistics::Basis;
use crate::survey::request::TallyRequest;
use crate::survey::sampling::Sampling;
use crate::survey::store::{ROWS, SUMMARY, Survey, for_each_part, tally_table};
use crate::table::summary::{Cell, Key, Sum, Verdicts};
use crate::text::{aligned, counted, grouped};

/// How a conjecture fared, in one sentence. A survey is evidence, so it never says "true".
pub fn verdict(verdicts: &Verdicts, basis: Basis) -> String {
    let total = verdicts.total();
    let undefined = if verdicts.undefined > 0 {
        format!("; undefined (NULL) for {}", grouped(verdicts.undefined))
    } else {
        String::new()
    };
    match verdicts.counterexamples.first() {
        Some(least) if basis.is_sample => format!(
            "fails for {} of {} draws, or {}{undefined}; the least counterexample found is {}",
            grouped(verdicts.fails),
            grouped(total),
            basis.share(verdicts.fails),
            angled(&least.generators)
        ),
        None if basis.is_sample => format!("shows {}{undefined}", basis.no_counterexample()),
        Some(least) => format!(
            "fails for {} of {} and holds for {}{undefined}; the least counterexample is {}",
            grouped(verdicts.fails),
            grouped(total),
            grouped(verdicts.holds),
            angled(&least.generators)
        ),
        None if verdicts.undefined == 0 => format!("holds for all {} surveyed", grouped(total)),
        None => format!("holds for {} and fails for none{undefined}", grouped(verdicts.holds)),
    }
}

/// What DuckDB reads one table of the survey from. It would take a folder such as `genus=10` for a column.
pub fn duckdb_source(survey: &Survey, table: &str) -> String {
    format!("read_parquet('{}', hive_partitioning = false)", parts_pattern(survey, table).replace('\'', "''"))
}

/// What adds up the parts of a tally in DuckDB.
pub fn tally_query(survey: &Survey, tally: &TallyRequest) -> String {
    let source = duckdb_source(survey, &tally_table(tally));
    format!(
        "SELECT * EXCLUDE (semigroups, \"least\"), sum(semigroups) AS semigroups FROM {source} GROUP BY ALL ORDER BY ALL;"
    )
}

/// A glob for the parts of a table, which dot files do not match. Whatever in the folder's name a reader
/// would act on is made literal.
fn parts_pattern(survey: &Survey, table: &str) -> String {
    let literal = |c: char| if "*?[".contains(c) { format!("[{c}]") } else { c.to_string() };
    let folder = survey.folder.to_string_lossy();
    // Readers take these for a home folder and for a URL, and DuckDB does so even after `./`.
    let is_special = folder.trim_start_matches("./").starts_with('~')
        || folder.split('/').next().is_some_and(|first| first.contains(':'));
    let path = survey.folder.join(table);
    let path = if is_special { std::path::absolute(&path).unwrap_or(path) } else { path };
    format!("{}/part-*.parquet", path.to_string_lossy().chars().map(literal).collect::<String>())
}

/// A header, and a row for each function.
pub fn overview(total: &Cell) -> Vec<Vec<String>> {
    let mut table = vec![["function", "harmonic", "χ̂ has fewer terms", "as many", "more"].map(String::from).to_vec()];
    for summary in &total.functions {
        let cells =
            [Sum::Harmonic, Sum::Fewer, Sum::Same, Sum::More].map(|sum| total.basis().with_share(summary.sums[sum]));
        table.push([summary.function.name.to_owned()].into_iter().chain(cells).collect());
    }
    table
}

pub fn write(survey: &Survey, parts: &[usize], out: &mut dyn Write) -> Result<()> {
    let (request, layout) = (survey.request(), survey.request().layout());
    let mut total = Cell::new(&layout);
    let add = |cells: Vec<(Key, Cell)>| {
        cells.iter().for_each(|(_, cell)| total.merge(cell));
        Ok(())
    };
    for_each_part(parts, |part| survey.cells(part, &layout), add)?;
    writeln!(out, "{} ({})\n", counted(total.semigroups, "semigroup"), request.scope.in_words())?;
    for remark in survey.sampling(parts)?.iter().flat_map(Sampling::in_words) {
        writeln!(out, "{remark}\n")?;
    }
    writeln!(out, "{}", aligned(&overview(&total)))?;
    for (conjecture, verdicts) in request.conjectures.iter().zip(&total.conjectures) {
        writeln!(out, "{}: {}", conjecture.name, verdict(verdicts, total.basis()))?;
    }
    if !request.conjectures.is_empty() {
        writeln!(out)?;
    }
    if let Some(filter) = &request.filter {
        let whole = if total.is_sample { "sample" } else { "family" };
        writeln!(out, "These figures cover the whole {whole}; only the rows where `{filter}` are stored.\n")?;
    }
    for tally in &request.tallies {
        writeln!(out, "Tally {}:  {}", tally.name, tally_query(survey, tally))?;
    }
    let table = if request.no_rows { SUMMARY } else { ROWS };
    let scan = format!("pl.scan_parquet({}, hive_partitioning=False)", json!(parts_pattern(survey, table)));
    writeln!(out, "DuckDB:  SELECT * FROM {} LIMIT 10;", duckdb_source(survey, table))?;
    writeln!(out, "polars:  import polars as pl; print({scan}.head(10).collect())")?;
    Ok(())
}
