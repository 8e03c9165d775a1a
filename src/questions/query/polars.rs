//! `query` on polars. The scan, the query and the printing all stream.

use polars::prelude::{
    AnyValue, Engine, LazyFrame, PlRefPath, PolarsError, PolarsResult, ScanArgsParquet,
};
use polars::sql::SQLContext;

use super::{Answer, FILES, SqlTable};
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::value::Field;

fn convert(error: PolarsError) -> Error {
    match error {
        PolarsError::IO { .. } => Error::Failure(format!("polars: {error}")),
        _ => Error::Input(format!("polars: {error}")),
    }
}

fn field(value: AnyValue) -> Field {
    match value {
        AnyValue::Null => Field::Null,
        AnyValue::Boolean(truth) => Field::Boolean(truth),
        AnyValue::List(items) => Field::List(items.rechunk().iter().map(field).collect()),
        AnyValue::Float64(number) => Field::Double(number),
        other => match other.extract::<i128>().filter(|_| other.is_integer()) {
            Some(number) => Field::Integer(number),
            None => Field::Text(other.str_value().into()),
        },
    }
}

fn read(table: &SqlTable) -> PolarsResult<LazyFrame> {
    let paths = table
        .files
        .iter()
        .map(|file| PlRefPath::try_from_pathbuf(file.clone()));
    let mut scan = ScanArgsParquet {
        glob: false,
        ..Default::default()
    };
    scan.hive_options.enabled = Some(false);
    let mut context = SQLContext::new();
    context.register(
        FILES,
        LazyFrame::scan_parquet_files(paths.collect::<PolarsResult<_>>()?, scan)?,
    );
    context.execute(&table.view)
}

pub fn execute(tables: &[SqlTable], sql: &str, answer: &mut Answer) -> Result<()> {
    let mut context = SQLContext::new();
    for table in tables {
        context.register(table.name, read(table).map_err(convert)?);
    }
    let mut frame = context.execute(sql).map_err(convert)?;
    let schema = frame.collect_schema().map_err(convert)?;
    answer.name_columns(schema.iter_names().map(|name| name.to_string()).collect());
    for batch in frame
        .collect_batches(Engine::Streaming, true, None, false)
        .map_err(convert)?
    {
        let batch = batch.map_err(convert)?;
        for row in 0..batch.height() {
            let fields = batch
                .columns()
                .iter()
                .map(|column| column.get(row).map(field));
            answer.add_row(fields.collect::<PolarsResult<_>>().map_err(convert)?)?;
        }
    }
    Ok(())
}
