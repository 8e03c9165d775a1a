//! A Parquet file: a column of lists or of text, or a column for each generator.

use std::fs::File;

use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal128Type, Float32Type, Float64Type, Int64Type};
use arrow_array::{Array, downcast_integer_array};
use arrow_schema::DataType;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::metadata::ParquetMetaData;

use crate::decoder::without_panic;
use crate::item::{Item, Numeral, Value, of_float};
use crate::limits::{MAX_HELD, MAX_RECORD, too_long};
use crate::names::{self, Columns, Meaning};
use crate::options::Declared;
use crate::reader::Reader;
use crate::{facts, syntax};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::value::Field;

fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot read this Parquet file: {error}"))
}

fn decoded<T, E: std::fmt::Display>(
    decode: impl FnOnce() -> std::result::Result<T, E>,
) -> Result<T> {
    without_panic(decode)?.map_err(unreadable)
}

/// How many rows to decode at a time, by what the footer says of the size of a cell in the `used`
/// columns.
fn batch_size(metadata: &ParquetMetaData, used: &ProjectionMask) -> Result<usize> {
    let mut largest = 1;
    for group in metadata.row_groups() {
        for (_, chunk) in group
            .columns()
            .iter()
            .enumerate()
            .filter(|(leaf, _)| used.leaf_included(*leaf))
        {
            let bytes = chunk
                .uncompressed_size()
                .max(chunk.num_values().saturating_mul(8));
            largest = largest.max(bytes / group.num_rows().max(1));
        }
    }
    match MAX_RECORD as i64 / largest {
        0 => Err(too_long("a cell", MAX_RECORD)),
        rows => Ok(rows.min(1024) as usize),
    }
}

fn of_integer(number: impl Into<i128>) -> Value {
    let number = number.into();
    u64::try_from(number).map_or_else(
        |_| of_float(number as f64, 0),
        |number| Value::Number(Numeral::plain(number)),
    )
}

/// The value at `index` of a column, for the row numbered `row`.
fn value(array: &dyn Array, index: usize, row: u64) -> Value {
    if array.is_null(index) || *array.data_type() == DataType::Null {
        return Value::Word("null".into());
    }
    downcast_integer_array! {
        array => of_integer(array.value(index)),
        DataType::Float32 => {
            let number = array.as_primitive::<Float32Type>().value(index);
            of_float(number.into(), f32::MANTISSA_DIGITS)
        }
        DataType::Float64 => {
            let number = array.as_primitive::<Float64Type>().value(index);
            of_float(number, f64::MANTISSA_DIGITS)
        }
        DataType::Utf8 => syntax::of_string(array.as_string::<i32>().value(index), row),
        DataType::List(_) => {
            let list = array.as_list::<i32>().value(index);
            let item = |index| Item::new(value(&list, index, row), row);
            Value::List('[', (0..list.len()).map(item).collect())
        }
        other => Value::Junk(format!("a column of the type {other} cannot hold generators")),
    }
}

fn fact(array: &dyn Array, index: usize, row: u64) -> Field {
    match (
        array.as_boolean_opt(),
        array.as_primitive_opt::<Int64Type>(),
    ) {
        _ if array.is_null(index) => Field::Null,
        (Some(truths), _) => Field::Boolean(truths.value(index)),
        (_, Some(integers)) => Field::Integer(integers.value(index).into()),
        _ if let Some(decimals) = array.as_primitive_opt::<Decimal128Type>() => {
            facts::of_text(&decimals.value_as_string(index))
        }
        _ if let Some(doubles) = array.as_primitive_opt::<Float64Type>() => {
            of_double(doubles.value(index))
        }
        _ if let Some(singles) = array.as_primitive_opt::<Float32Type>() => {
            of_double(singles.value(index).into())
        }
        _ => facts::of_items(&[Item::new(value(array, index, row), row)]),
    }
}

/// That double's own value, and NULL if it has none.
fn of_double(double: f64) -> Field {
    Fraction::of_double(double).map_or(Field::Null, facts::of_number)
}

fn open(file: File) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    // Without the writer's own schema, every kind of list and of text arrives as one type each.
    let plain = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    decoded(|| ParquetRecordBatchReaderBuilder::try_new_with_options(file, plain))
}

/// The names of all columns, and the cells of each row.
pub fn read_plain(file: File) -> Result<(Vec<String>, Vec<Vec<Field>>)> {
    let (builder, mut table) = (open(file)?, Vec::new());
    let names = names_of(&builder);
    let cells = builder
        .metadata()
        .file_metadata()
        .num_rows()
        .saturating_mul(names.len() as i64);
    if cells > MAX_HELD as i64 / 4 {
        return Err(too_long("a table", MAX_HELD));
    }
    let rows = batch_size(builder.metadata(), &ProjectionMask::all())?;
    let mut batches = decoded(|| builder.with_batch_size(rows).build())?;
    while let Some(batch) = decoded(|| batches.next().transpose())? {
        for index in 0..batch.num_rows() {
            let row = table.len() as u64 + 1;
            table.push(
                batch
                    .columns()
                    .iter()
                    .map(|it| fact(it, index, row))
                    .collect(),
            );
        }
    }
    Ok((names, table))
}

fn names_of(builder: &ParquetRecordBatchReaderBuilder<File>) -> Vec<String> {
    builder
        .schema()
        .fields()
        .iter()
        .map(|it| it.name().clone())
        .collect()
}

pub fn read(file: File, reader: &mut Reader) -> Result<()> {
    let builder = open(file)?;
    let names = names_of(&builder);
    let is_one_list = matches!(&names[..], [name] if names::meaning(name) == Meaning::Name);
    let only = is_one_list.then(|| Columns::new(vec![0], Declared::Nothing));
    let mut columns = names::chosen(&names, reader.options)?
        .or(only)
        .ok_or_else(|| names::unclear(&names))?;
    reader.reading.columns = Some(columns.in_words(&names));
    columns
        .rivals
        .retain(|(column, _)| builder.schema().field(*column).data_type().is_numeric());
    let mut used: Vec<usize> = columns
        .wanted
        .iter()
        .copied()
        .chain(columns.multiplicity)
        .chain(columns.rivals.iter().map(|rival| rival.0))
        .chain(
            reader
                .options
                .facts
                .iter()
                .flat_map(|it| facts::places(it, &names, &columns)),
        )
        .collect();
    used.sort_unstable();
    used.dedup();
    let mask = ProjectionMask::roots(builder.parquet_schema(), used.iter().copied());
    let rows = batch_size(builder.metadata(), &mask)?;
    let (mut batches, mut row) = (
        decoded(|| builder.with_projection(mask).with_batch_size(rows).build())?,
        0,
    );
    while let Some(batch) = decoded(|| batches.next().transpose())? {
        for index in 0..batch.num_rows() {
            row += 1;
            reader.line = row;
            let array = |column: usize| batch.column(used.partition_point(|&other| other < column));
            let cell = |column| Ok(vec![Item::new(value(array(column), index, row), row)]);
            reader.take_facts(&names, &columns, |column| fact(array(column), index, row));
            reader.enter_record(&columns, &cell)?;
        }
    }
    Ok(())
}
