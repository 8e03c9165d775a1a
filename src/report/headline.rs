//! What `run` prints when a survey is complete.

use std::io::Write;

use serde_json::json;

use crate::output::plain::aligned;
use crate::support::statistics::Basis;
use crate::survey::readers::{duckdb_source, parts_pattern, tally_query};
use crate::survey::store::{ROWS, SUMMARY, Survey, for_each_part};
use crate::survey::verdict::{suggested_hunt, verdict, warn_of_untested};
use crate::table::summary::{Cell, CellKey, FunctionSummary, Sum};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::{counted, joined};

/// A header, and a row for each function.
pub fn overview(total: &Cell) -> Vec<Vec<String>> {
    let mut table = vec![
        [
            "function",
            "harmonic",
            "χ̂ has fewer terms",
            "as many",
            "more",
        ]
        .map(String::from)
        .to_vec(),
    ];
    for summary in &total.functions {
        let cells = [Sum::Harmonic, Sum::Fewer, Sum::Same, Sum::More]
            .map(|sum| total.basis().with_share(summary.sums[sum]));
        table.push(
            [summary.function.name.clone()]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    table
}

/// The sentences on the semigroups where a function has no terms to compare, if there are any.
pub fn counted_apart(summary: &FunctionSummary, basis: Basis) -> Option<String> {
    let name = &summary.function.name;
    let kinds = [
        (
            summary.no_polynomial,
            format!("The numerators of {name} are no polynomials in"),
        ),
        (summary.undefined, format!("A value of {name} is NULL in")),
    ];
    let sentences = kinds
        .iter()
        .filter(|it| it.0 > 0)
        .map(|(count, opening)| format!("{opening} {}.", basis.with_share(*count)));
    Some(joined(sentences, " ")).filter(|it| !it.is_empty())
}

/// The summary of all of `parts` in one cell.
pub fn total(survey: &Survey, parts: &[usize]) -> Result<Cell> {
    let layout = survey.request().layout();
    let mut total = Cell::new(&layout);
    let add = |cells: Vec<(CellKey, Cell)>| {
        cells.iter().for_each(|(_, cell)| total.merge(cell));
        Ok(())
    };
    for_each_part(parts, |part| survey.cells(part, &layout), add)?;
    Ok(total)
}

pub fn write(
    survey: &Survey,
    parts: &[usize],
    observer: &dyn Observer,
    out: &mut dyn Write,
) -> Result<()> {
    let (request, total) = (survey.request(), total(survey, parts)?);
    warn_of_untested(survey, &total, observer);
    writeln!(
        out,
        "{} ({})\n",
        counted(total.semigroups, "semigroup"),
        request.scope.in_words()
    )?;
    for remark in survey.summary_caveats(parts, &[])? {
        writeln!(out, "{remark}\n")?;
    }
    writeln!(out, "{}", aligned(&overview(&total)))?;
    for apart in total
        .functions
        .iter()
        .filter_map(|it| counted_apart(it, total.basis()))
    {
        writeln!(out, "{apart}\n")?;
    }
    for (conjecture, verdicts) in request.conjectures.iter().zip(&total.conjectures) {
        writeln!(
            out,
            "{}: {}",
            conjecture.name,
            verdict(conjecture, verdicts, total.basis())
        )?;
        writeln!(out, "    {}", conjecture.expr.replace('\n', "\n    "))?;
        if verdicts.fails == 0
            && verdicts.holds > 0
            && let Some(hunt) =
                suggested_hunt(&conjecture.expr, &[], &request.scope, &request.vocabulary())
        {
            writeln!(out, "    {hunt}")?;
        }
    }
    if !request.conjectures.is_empty() {
        writeln!(out)?;
    }
    if let Some(filter) = &request.filter {
        let whole = if total.is_sample { "sample" } else { "family" };
        writeln!(
            out,
            "These figures cover the whole {whole}; only the rows where `{filter}` are stored.\n"
        )?;
    }
    for tally in &request.tallies {
        writeln!(out, "Tally {}:  {}", tally.name, tally_query(survey, tally))?;
    }
    let table = if request.no_rows { SUMMARY } else { ROWS };
    let scan = format!(
        "pl.scan_parquet({}, hive_partitioning=False)",
        json!(parts_pattern(survey, table))
    );
    writeln!(
        out,
        "DuckDB:  SELECT * FROM {} LIMIT 10;",
        duckdb_source(survey, table)
    )?;
    writeln!(
        out,
        "polars:  import polars as pl; print({scan}.head(10).collect())"
    )?;
    Ok(())
}
