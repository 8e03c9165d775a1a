//! A tally as a Parquet file.

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{Array, BooleanArray, RecordBatch};
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Compression;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Accumulator, AfterMean, Count, KeyValues, LEAST, SEMIGROUPS, lines};
use crate::table::fields;
use crate::table::summary::Witness;
use nsurvey_math::expr::Grouping;
use nsurvey_math::semigroup::Generators;

/// Under these keys the footer lists, for each row, what merging needs and the columns lack: the
/// Frobenius number of the least semigroup, and the exact state of each statistic.
const FROBENIUS: &str = "least_frobenius";
const STATISTICS: &str = "statistics";

fn footer_entry(key: &str, items: impl Iterator<Item = impl Serialize>) -> KeyValue {
    KeyValue::new(
        key.into(),
        serde_json::to_string(&Vec::from_iter(items)).ok(),
    )
}

fn from_footer<T: DeserializeOwned>(footer: &[KeyValue], key: &str) -> Option<Vec<T>> {
    serde_json::from_str(
        footer
            .iter()
            .find(|entry| entry.key == key)?
            .value
            .as_deref()?,
    )
    .ok()
}

pub fn encode(grouping: &Grouping, cells: &[(KeyValues, Count)]) -> Result<Vec<u8>> {
    let table = lines(grouping, cells, AfterMean::SumAndCount);
    let batch = fields::batch(&table.headings, &table.lines, &[SEMIGROUPS, LEAST])?;
    let mut footer = vec![footer_entry(
        FROBENIUS,
        cells.iter().map(|(_, count)| count.least.frobenius),
    )];
    if !grouping.statistics.is_empty() {
        footer.push(footer_entry(
            STATISTICS,
            cells.iter().map(|(_, count)| &count.statistics),
        ));
    }
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(Default::default()))
        .set_key_value_metadata(Some(footer));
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
    footer: &mut impl Iterator<Item = (i64, Vec<Accumulator>)>,
) -> Option<Vec<(KeyValues, Count)>> {
    let keys = &batch.columns()[..batch.schema().index_of(SEMIGROUPS).ok()?];
    let keys = keys
        .iter()
        .map(|array| values_of(array))
        .collect::<Option<Vec<_>>>()?;
    let counts = batch
        .column_by_name(SEMIGROUPS)?
        .as_primitive_opt::<Int64Type>()?;
    let least = batch.column_by_name(LEAST)?.as_list_opt::<i32>()?;
    let cell = |row: usize| {
        let ((frobenius, statistics), generators) = (footer.next()?, least.value(row));
        let generators = generators
            .as_primitive_opt::<Int32Type>()?
            .values()
            .inner()
            .typed_data();
        let count = Count {
            semigroups: counts.value(row) as u64,
            least: Witness::new(frobenius, Generators::Small(generators)),
            statistics,
        };
        Some((keys.iter().map(|values| values[row]).collect(), count))
    };
    (0..batch.num_rows()).map(cell).collect()
}

pub fn decode(bytes: Vec<u8>) -> Result<Vec<(KeyValues, Count)>> {
    let unknown = || ParquetError::General("it is not a tally".into());
    let builder = ParquetRecordBatchReaderBuilder::try_new(Bytes::from(bytes))?;
    let footer = builder
        .metadata()
        .file_metadata()
        .key_value_metadata()
        .ok_or_else(unknown)?;
    let frobenius = from_footer::<i64>(footer, FROBENIUS).ok_or_else(unknown)?;
    let statistics =
        from_footer(footer, STATISTICS).unwrap_or_else(|| vec![Vec::new(); frobenius.len()]);
    let (mut footer, mut cells) = (frobenius.into_iter().zip(statistics), Vec::new());
    for batch in builder.build()? {
        cells.extend(cells_of(&batch?, &mut footer).ok_or_else(unknown)?);
    }
    Ok(cells)
}
