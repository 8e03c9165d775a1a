//! Stored rows as CSV, as JSON Lines, or as a list that GAP reads. `--input` takes each back.

use std::io::Write;

use crate::columns::{self, Column, GENERATORS};
use crate::expr::{Condition, Rows};
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use crate::support::text::joined;
use crate::survey::store::Survey;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum ExportFormat {
    #[default]
    Csv,
    Jsonl,
    Gap,
}

/// The columns to print. `None` is the generators.
fn chosen(
    survey: &Survey,
    names: &[String],
    for_gap: bool,
) -> Result<Vec<Option<&'static Column>>> {
    let extras = &survey.request().with;
    let find = |name: &String| match name.trim() {
        name if name.eq_ignore_ascii_case(GENERATORS) => Ok(None),
        _ if for_gap => {
            refuse!("--format gap lists only the generators; use --format csv with --columns")
        }
        name => columns::find(name, extras).map(Some),
    };
    match names {
        [] if for_gap => Ok(vec![None]),
        [] => Ok([None]
            .into_iter()
            .chain(columns::scalars(extras).into_iter().map(Some))
            .collect()),
        _ => names.iter().map(find).collect(),
    }
}

pub fn export(
    survey: &Survey,
    filter: Option<&str>,
    names: &[String],
    format: ExportFormat,
    observer: &dyn Observer,
    out: &mut dyn Write,
) -> Result<()> {
    let filter = filter
        .map(|text| {
            Condition::admit_comments(text).and(Condition::new(text, &survey.request().with))
        })
        .transpose()?;
    let columns = chosen(survey, names, format == ExportFormat::Gap)?;
    let (parts, warnings) = survey.stored_parts()?;
    warnings.iter().for_each(|warning| observer.warn(warning));
    let mut names: Vec<_> = columns
        .iter()
        .map(|column| column.map_or(GENERATORS, |column| column.name))
        .collect();
    // No cell holds anything but digits, blanks, `true` or `false`, so none needs quotes.
    match format {
        ExportFormat::Csv => writeln!(out, "{}", names.join(","))?,
        ExportFormat::Jsonl => {}
        ExportFormat::Gap => write!(out, "[")?,
    }
    names.extend(filter.iter().flat_map(Condition::names));
    let mut separator = "";
    for part in parts {
        for stored in survey.rows(&survey.summary(part)?.0, &names, 0..usize::MAX)? {
            let stored = stored?;
            let truths = filter
                .as_ref()
                .map(|filter| filter.evaluate(&stored))
                .transpose()?;
            let values: Vec<_> = columns
                .iter()
                .map(|column| column.map(|column| (column, stored.values(column))))
                .collect();
            for row in (0..stored.count()).filter(|&row| {
                truths
                    .as_ref()
                    .is_none_or(|truths| truths[row] == Some(true))
            }) {
                let generators = |separator| joined(stored.generators(row), separator);
                let cells = values.iter().map(|column| match column {
                    Some((column, values)) => column.kind.json(values[row]).to_string(),
                    None if format == ExportFormat::Jsonl => format!("[{}]", generators(",")),
                    None => generators(" "),
                });
                match format {
                    ExportFormat::Csv => writeln!(out, "{}", joined(cells, ","))?,
                    ExportFormat::Jsonl => {
                        let entries = names
                            .iter()
                            .zip(cells)
                            .map(|(name, cell)| format!("\"{name}\":{cell}"));
                        writeln!(out, "{{{}}}", joined(entries, ","))?;
                    }
                    ExportFormat::Gap => {
                        write!(
                            out,
                            "{}\n  [ {} ]",
                            std::mem::replace(&mut separator, ","),
                            generators(", ")
                        )?;
                    }
                }
            }
        }
    }
    if format == ExportFormat::Gap {
        writeln!(out, "\n]")?;
    }
    Ok(())
}
