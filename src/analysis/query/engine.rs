//! `query` on polars. The scan, the query and the printing all stream.

use std::io::Write;

use polars::prelude::{AnyValue, Engine, LazyFrame, PlRefPath, PolarsError, ScanArgsParquet};
use polars::sql::SQLContext;
use serde_json::{Map, Value};

use crate::analysis::TableFormat;
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::survey::store::{ROWS, SUMMARY, Survey};
use crate::text::{aligned, cell, csv, joined};

/// Text is aligned within blocks of this many rows.
const BLOCK: usize = 1000;

fn convert(error: PolarsError) -> Error {
    match error {
        PolarsError::IO { .. } => Error::Failure(format!("polars: {error}")),
        _ => Error::Input(format!("polars: {error}")),
    }
}

fn json(value: AnyValue) -> Value {
    match value {
        AnyValue::Null => Value::Null,
        AnyValue::Boolean(truth) => truth.into(),
        AnyValue::List(items) => items.rechunk().iter().map(json).collect(),
        AnyValue::Float64(number) if number.is_finite() => number.into(),
        AnyValue::UInt64(number) => number.into(),
        other => match other.extract::<i64>().filter(|_| other.is_integer()) {
            Some(number) => number.into(),
            None => other.str_value().into(),
        },
    }
}

fn print(rows: &[Vec<Value>], names: &[Value], format: TableFormat, is_first: bool, out: &mut dyn Write) -> Result<()> {
    let lines = is_first.then_some(names).into_iter().chain(rows.iter().map(Vec::as_slice));
    match format {
        TableFormat::Text => {
            write!(out, "{}", aligned(&lines.map(|row| row.iter().map(cell).collect()).collect::<Vec<_>>()))?
        }
        TableFormat::Csv => write!(out, "{}", csv(lines))?,
        TableFormat::Json => {
            let objects = rows
                .iter()
                .map(|row| Value::Object(names.iter().map(cell).zip(row.iter().cloned()).collect::<Map<_, _>>()));
            write!(out, "{}\n{}", if is_first { "[" } else { "," }, joined(objects, ",\n"))?;
        }
    }
    Ok(())
}

pub fn query(
    survey: &Survey,
    sql: &str,
    format: TableFormat,
    observer: &dyn Observer,
    out: &mut dyn Write,
) -> Result<()> {
    let (done, missing) = survey.done_and_missing()?;
    survey.caveats(&done, &missing)?.iter().for_each(|warning| observer.warn(warning));
    let mut context = SQLContext::new();
    for table in [ROWS, SUMMARY] {
        let parts = [0].iter().chain(&done).filter(|&&part| table == SUMMARY || survey.stores_rows(part));
        let paths = parts.map(|&part| PlRefPath::try_from_pathbuf(survey.path(table, part)));
        let paths = paths.collect::<std::result::Result<_, _>>().map_err(convert)?;
        let mut scan = ScanArgsParquet { glob: false, ..Default::default() };
        scan.hive_options.enabled = Some(false);
        context.register(table, LazyFrame::scan_parquet_files(paths, scan).map_err(convert)?);
    }
    let mut frame = context.execute(sql).map_err(convert)?;
    let names: Vec<Value> =
        frame.collect_schema().map_err(convert)?.iter_names().map(|name| name.as_str().into()).collect();
    let (mut block, mut is_first) = (Vec::new(), true);
    for batch in frame.collect_batches(Engine::Streaming, true, None, false).map_err(convert)? {
        let batch = batch.map_err(convert)?;
        for row in 0..batch.height() {
            block.push(
                batch
                    .columns()
                    .iter()
                    .map(|column| column.get(row).map(json).map_err(convert))
                    .collect::<Result<_>>()?,
            );
            if block.len() == BLOCK {
                print(&std::mem::take(&mut block), &names, format, std::mem::take(&mut is_first), out)?;
            }
        }
    }
    if is_first || !block.is_empty() {
        print(&block, &names, format, is_first, out)?;
    }
    if matches!(format, TableFormat::Json) {
        writeln!(out, "\n]")?;
    }
    Ok(())
}
