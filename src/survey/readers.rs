//! What to type into DuckDB or polars to read a survey, whatever its folder is called.

use super::request::TallyRequest;
use super::store::{Survey, tally_table};
use crate::table::tally::{Accumulator, AfterMean};
use nsurvey_language::Aggregate;
use nsurvey_math::support::text::joined;

/// What DuckDB reads one table of the survey from. It would take a folder such as `genus=10` for a
/// column.
pub fn duckdb_source(survey: &Survey, table: &str) -> String {
    let quoted = |text: String| format!("'{}'", text.replace('\'', "''"));
    let path = table_path(survey, table);
    // DuckDB splits a pattern at every backslash, so such a folder needs the name of each file.
    let files = if path.contains('\\') {
        let missing = survey
            .done_and_missing()
            .map(|(_, missing)| missing)
            .unwrap_or_default();
        let last = if survey.has_file(table, 1) {
            survey.manifest.plan.parts
        } else {
            0
        };
        let unless = if missing.is_empty() {
            String::new()
        } else {
            format!(" IF i NOT IN ({})", joined(missing, ","))
        };
        format!(
            "[printf('%s/part-%06d.parquet', {}, i) FOR i IN range({}){unless}]",
            quoted(path),
            last + 1
        )
    } else {
        quoted(parts_pattern(survey, table))
    };
    format!("read_parquet({files}, hive_partitioning = false)")
}

/// What adds up the parts of a tally in DuckDB.
pub fn tally_query(survey: &Survey, tally: &TallyRequest) -> String {
    let quoted = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
    let (mut excluded, mut totals) = (String::new(), String::new());
    for statistic in survey
        .request()
        .grouping(tally)
        .map(|it| it.statistics)
        .unwrap_or_default()
    {
        for heading in Accumulator::headings(&statistic, AfterMean::SumAndCount) {
            excluded += &format!(", {}", quoted(&heading.name));
        }
        let name = quoted(&statistic.name);
        let total = match statistic.aggregate {
            Aggregate::Max => format!("max({name})"),
            Aggregate::Min => format!("min({name})"),
            Aggregate::Sum => format!("sum({name})"),
            Aggregate::Avg => {
                let [sum, count] =
                    ["sum", "count"].map(|suffix| quoted(&statistic.companion(suffix)));
                format!("sum({sum}) / sum({count})")
            }
        };
        totals += &format!(", {total} AS {name}");
    }
    let has_keys = survey
        .request()
        .grouping(tally)
        .map_or(true, |it| !it.keys.is_empty());
    let keys = if has_keys {
        format!("* EXCLUDE (semigroups, \"least\"{excluded}), ")
    } else {
        String::new()
    };
    let source = duckdb_source(survey, &tally_table(tally));
    format!(
        "SELECT {keys}sum(semigroups) AS semigroups{totals} FROM {source} GROUP BY ALL ORDER BY \
         ALL;"
    )
}

/// A glob for the parts of a table, which dot files do not match. Whatever in the folder's name a
/// reader would act on is made literal.
pub fn parts_pattern(survey: &Survey, table: &str) -> String {
    let literal = |c: char| {
        if "*?[".contains(c) {
            format!("[{c}]")
        } else {
            c.to_string()
        }
    };
    format!(
        "{}/part-*.parquet",
        table_path(survey, table)
            .chars()
            .map(literal)
            .collect::<String>()
    )
}

fn table_path(survey: &Survey, table: &str) -> String {
    let folder = survey.folder.to_string_lossy();
    // Readers take these for a home folder and for a URL, and DuckDB does so even after `./`.
    let is_special = folder.trim_start_matches("./").starts_with('~')
        || folder
            .split('/')
            .next()
            .is_some_and(|first| first.contains(':'));
    let path = survey.folder.join(table);
    let path = if is_special {
        std::path::absolute(&path).unwrap_or(path)
    } else {
        path
    };
    path.to_string_lossy().into_owned()
}
