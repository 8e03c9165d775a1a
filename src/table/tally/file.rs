//! A tally as a Parquet file.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{Array, ArrayRef, BooleanArray, Int64Array, RecordBatch};
use arrow_schema::ArrowError;
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Compression;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;

use super::{Count, KeyValues, LEAST, SEMIGROUPS};
use crate::columns::ColumnType;
use crate::expr::Key;
use crate::table::rows::lists;
use crate::table::summary::Witness;

/// Under this key the footer lists the Frobenius number of each row's least semigroup, which
/// merging needs.
const FROBENIUS: &str = "least_frobenius";

/// The keys, then the counts, then the least semigroups.
pub fn batch(
    keys: &[Key],
    cells: &[(KeyValues, Count)],
) -> std::result::Result<RecordBatch, ArrowError> {
    let mut columns: Vec<(&str, ArrayRef, bool)> = Vec::new();
    for (index, key) in keys.iter().enumerate() {
        let values = cells.iter().map(|(values, _)| values[index]);
        let array: ArrayRef = match key.kind {
            ColumnType::Int64 => Arc::new(Int64Array::from_iter(values)),
            ColumnType::Boolean => Arc::new(BooleanArray::from_iter(
                values.map(|value| value.map(|value| value != 0)),
            )),
        };
        columns.push((&key.name, array, true));
    }
    let counts =
        Int64Array::from_iter_values(cells.iter().map(|(_, count)| count.semigroups as i64));
    columns.push((SEMIGROUPS, Arc::new(counts), false));
    columns.push((
        LEAST,
        lists(cells.iter().map(|(_, count)| &count.least.generators[..]))?,
        false,
    ));
    RecordBatch::try_from_iter_with_nullable(columns)
}

pub fn encode(keys: &[Key], cells: &[(KeyValues, Count)]) -> Result<Vec<u8>> {
    let batch = batch(keys, cells)?;
    let frobenius =
        serde_json::Value::from_iter(cells.iter().map(|(_, count)| count.least.frobenius));
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(Default::default()))
        .set_key_value_metadata(Some(vec![KeyValue::new(
            FROBENIUS.into(),
            frobenius.to_string(),
        )]));
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build()))?;
    writer.write(&batch)?;
    writer.into_inner()
}

fn values_of(array: &dyn Array) -> Option<KeyValues> {
    let as_numbers =
        |truths: &BooleanArray| truths.iter().map(|truth| truth.map(i64::from)).collect();
    array
        .as_boolean_opt()
        .map(as_numbers)
        .or_else(|| Some(array.as_primitive_opt::<Int64Type>()?.iter().collect()))
}

/// `None` if the columns are not those of a tally.
fn cells_of(
    batch: &RecordBatch,
    frobenius: &mut impl Iterator<Item = i64>,
) -> Option<Vec<(KeyValues, Count)>> {
    let [keys @ .., counts, least] = batch.columns() else {
        return None;
    };
    let keys = keys
        .iter()
        .map(|array| values_of(array))
        .collect::<Option<Vec<_>>>()?;
    let (counts, least) = (
        counts.as_primitive_opt::<Int64Type>()?,
        least.as_list_opt::<i32>()?,
    );
    let cell = |row: usize| {
        let generators = least.value(row);
        let generators = generators
            .as_primitive_opt::<Int32Type>()?
            .values()
            .inner()
            .typed_data();
        let count = Count {
            semigroups: counts.value(row) as u64,
            least: Witness::new(frobenius.next()?, generators),
        };
        Some((keys.iter().map(|values| values[row]).collect(), count))
    };
    (0..batch.num_rows()).map(cell).collect()
}

pub fn decode(bytes: Vec<u8>) -> Result<Vec<(KeyValues, Count)>> {
    let unknown = || ParquetError::General("it is not a tally".into());
    let builder = ParquetRecordBatchReaderBuilder::try_new(Bytes::from(bytes))?;
    let mut entries = builder
        .metadata()
        .file_metadata()
        .key_value_metadata()
        .into_iter()
        .flatten();
    let listed = entries
        .find(|entry| entry.key == FROBENIUS)
        .and_then(|entry| entry.value.as_deref());
    let frobenius: Vec<i64> = listed
        .and_then(|text| serde_json::from_str(text).ok())
        .ok_or_else(unknown)?;
    let (mut frobenius, mut cells) = (frobenius.into_iter(), Vec::new());
    for batch in builder.build()? {
        cells.extend(cells_of(&batch?, &mut frobenius).ok_or_else(unknown)?);
    }
    Ok(cells)
}
