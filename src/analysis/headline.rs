//! What `run` prints when a survey is complete.

use std::io::Write;

use serde_json::json;

use crate::columns;
use crate::error::Result;
use crate::expr::Condition;
use crate::observer::Observer;
use crate::semigroup::angled;
use crate::statistics::Basis;
use crate::survey::conjecture::Conjecture;
use crate::survey::request::TallyRequest;
use crate::survey::sampling::Sampling;
use crate::survey::store::{ROWS, SUMMARY, Survey, for_each_part, tally_table};
use crate::table::summary::{Cell, Key, Sum, Verdicts};
use crate::text::{aligned, counted, grouped, joined};

/// What to say if a condition was true or false for no row. `no_row` says why there may be none at all.
pub fn untested(verdicts: &Verdicts, no_row: &str, why_undefined: Option<&str>) -> Option<String> {
    let cause = match verdicts.undefined {
        _ if verdicts.holds + verdicts.fails > 0 => return None,
        0 => no_row.to_owned(),
        rows => {
            let why = why_undefined.map_or(String::new(), |why| format!("; {why}"));
            format!("the statement is undefined (NULL) for every one of {}{why}", counted(rows, "semigroup"))
        }
    };
    Some(format!("nothing was tested: {cause}"))
}

/// What to say if a conjecture of a survey was true or false for no semigroup.
pub fn untested_conjecture(conjecture: &Conjecture, verdicts: &Verdicts) -> Option<String> {
    let condition = Condition::new(&conjecture.expr, &columns::every_extra()).ok();
    untested(verdicts, "no semigroup was surveyed", condition.and_then(|condition| condition.why_undefined()))
}

pub fn warn_of_untested(survey: &Survey, total: &Cell, observer: &dyn Observer) {
    for (conjecture, verdicts) in survey.request().conjectures.iter().zip(&total.conjectures) {
        if let Some(untested) = untested_conjecture(conjecture, verdicts) {
            observer.warn(&format_args!("conjecture `{}`: {untested}", conjecture.name));
        }
    }
}

/// How a conjecture fared, in one sentence. A survey is evidence, so it never says "true".
pub fn verdict(conjecture: &Conjecture, verdicts: &Verdicts, basis: Basis) -> String {
    if let Some(untested) = untested_conjecture(conjecture, verdicts) {
        return untested;
    }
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
    let quoted = |text: String| format!("'{}'", text.replace('\'', "''"));
    let path = table_path(survey, table);
    // DuckDB splits a pattern at every backslash, so such a folder needs the name of each file.
    let files = if path.contains('\\') {
        let missing = survey.done_and_missing().map(|(_, missing)| missing).unwrap_or_default();
        let last = if survey.has_file(table, 1) { survey.manifest.plan.parts } else { 0 };
        let unless =
            if missing.is_empty() { String::new() } else { format!(" IF i NOT IN ({})", joined(missing, ",")) };
        format!("[printf('%s/part-%06d.parquet', {}, i) FOR i IN range({}){unless}]", quoted(path), last + 1)
    } else {
        quoted(parts_pattern(survey, table))
    };
    format!("read_parquet({files}, hive_partitioning = false)")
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
    format!("{}/part-*.parquet", table_path(survey, table).chars().map(literal).collect::<String>())
}

fn table_path(survey: &Survey, table: &str) -> String {
    let folder = survey.folder.to_string_lossy();
    // Readers take these for a home folder and for a URL, and DuckDB does so even after `./`.
    let is_special = folder.trim_start_matches("./").starts_with('~')
        || folder.split('/').next().is_some_and(|first| first.contains(':'));
    let path = survey.folder.join(table);
    let path = if is_special { std::path::absolute(&path).unwrap_or(path) } else { path };
    path.to_string_lossy().into_owned()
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

/// The summary of all of `parts` in one cell.
pub fn total(survey: &Survey, parts: &[usize]) -> Result<Cell> {
    let layout = survey.request().layout();
    let mut total = Cell::new(&layout);
    let add = |cells: Vec<(Key, Cell)>| {
        cells.iter().for_each(|(_, cell)| total.merge(cell));
        Ok(())
    };
    for_each_part(parts, |part| survey.cells(part, &layout), add)?;
    Ok(total)
}

pub fn write(survey: &Survey, parts: &[usize], observer: &dyn Observer, out: &mut dyn Write) -> Result<()> {
    let (request, total) = (survey.request(), total(survey, parts)?);
    warn_of_untested(survey, &total, observer);
    writeln!(out, "{} ({})\n", counted(total.semigroups, "semigroup"), request.scope.in_words())?;
    for remark in survey.sampling(parts)?.iter().flat_map(Sampling::in_words) {
        writeln!(out, "{remark}\n")?;
    }
    writeln!(out, "{}", aligned(&overview(&total)))?;
    for (conjecture, verdicts) in request.conjectures.iter().zip(&total.conjectures) {
        writeln!(out, "{}: {}", conjecture.name, verdict(conjecture, verdicts, total.basis()))?;
        writeln!(out, "    {}", conjecture.expr.replace('\n', "\n    "))?;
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
