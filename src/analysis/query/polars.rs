//! `query` on polars. The scan, the query and the printing all stream.

use polars::prelude::{AnyValue, DataType, Engine, LazyFrame, PlRefPath, PolarsError, ScanArgsParquet, col};
use polars::sql::SQLContext;
use serde_json::Value;

use super::{Cell, Printer, Tables};
use crate::error::{Error, Result};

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

fn cell(value: AnyValue) -> Cell {
    if let AnyValue::Int128(number) = value { Cell::Integer(number) } else { Cell::Plain(json(value)) }
}

pub fn execute(tables: &Tables, sql: &str, printer: &mut Printer) -> Result<()> {
    let mut context = SQLContext::new();
    for (name, files, widenings) in tables {
        let paths = files.iter().map(|file| PlRefPath::try_from_pathbuf(file.clone()));
        let paths = paths.collect::<std::result::Result<_, _>>().map_err(convert)?;
        let mut scan = ScanArgsParquet { glob: false, ..Default::default() };
        scan.hive_options.enabled = Some(false);
        let widened = widenings.iter().map(|(column, is_list, bits)| {
            let integer = if *bits == 128 { DataType::Int128 } else { DataType::Int64 };
            col(column.as_str()).cast(if *is_list { DataType::List(Box::new(integer)) } else { integer })
        });
        let frame = LazyFrame::scan_parquet_files(paths, scan).map_err(convert)?;
        context.register(name, frame.with_columns(widened.collect::<Vec<_>>()));
    }
    let mut frame = context.execute(sql).map_err(convert)?;
    printer.names = frame.collect_schema().map_err(convert)?.iter_names().map(|name| name.as_str().into()).collect();
    for batch in frame.collect_batches(Engine::Streaming, true, None, false).map_err(convert)? {
        let batch = batch.map_err(convert)?;
        for row in 0..batch.height() {
            let cells = batch.columns().iter().map(|column| column.get(row).map(cell).map_err(convert));
            printer.row(cells.collect::<Result<_>>()?)?;
        }
    }
    Ok(())
}
