//! A tally as a Parquet file.

use arrow_array::RecordBatch;
use arrow_schema::DataType;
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
use nsurvey_language::Grouping;
use nsurvey_math::fraction::Fraction;
use nsurvey_math::semigroup::Generators;
use nsurvey_math::value::Field;

/// Under these keys the footer lists, for each row, what merging needs and the columns lack: the
/// Frobenius number of the least semigroup, the state of each statistic, and the exact value of each
/// double among the keys and the extremes.
const FROBENIUS: &str = "least_frobenius";
const STATISTICS: &str = "statistics";
const EXACT: &str = "exact";

fn footer_entry(key: &str, items: impl Iterator<Item = impl Serialize>) -> KeyValue {
    KeyValue::new(
        key.into(),
        serde_json::to_string(&Vec::from_iter(items)).ok(),
    )
}

fn from_footer<T: DeserializeOwned>(footer: &[KeyValue], key: &str) -> Option<Vec<T>> {
    let entry = footer.iter().find(|entry| entry.key == key)?;
    serde_json::from_str(entry.value.as_deref()?).ok()
}

/// A fraction as text, and whether it is the number itself.
type Exact = (String, bool);

fn exact_values(field: &Field) -> Vec<Exact> {
    match field {
        Field::Real { value, is_exact } => vec![(value.to_string(), *is_exact)],
        Field::List(items) => items.iter().flat_map(exact_values).collect(),
        _ => Vec::new(),
    }
}

/// Puts the `exact` values in the places of the doubles. A rounded survey has none.
fn restored(field: Field, exact: &mut dyn Iterator<Item = Exact>) -> Field {
    match field {
        Field::Double(_)
            if let Some((text, is_exact)) = exact.next()
                && let Some(value) = Fraction::of_text(&text) =>
        {
            Field::Real { value, is_exact }
        }
        Field::List(items) => {
            Field::List(items.into_iter().map(|it| restored(it, exact)).collect())
        }
        other => other,
    }
}

/// The columns of a part.
pub fn batch(
    grouping: &Grouping,
    cells: &[(KeyValues, Count)],
) -> nsurvey_math::support::error::Result<RecordBatch> {
    let table = lines(grouping, cells, AfterMean::SumAndCount);
    fields::batch(&table.headings, &table.lines, &[SEMIGROUPS, LEAST])
}

/// The `batch` is that of the `cells`.
pub fn encode(batch: &RecordBatch, cells: &[(KeyValues, Count)]) -> Result<Vec<u8>> {
    let mut footer = vec![footer_entry(
        FROBENIUS,
        cells.iter().map(|(_, count)| count.least.frobenius),
    )];
    if cells.iter().any(|(_, count)| !count.statistics.is_empty()) {
        footer.push(footer_entry(
            STATISTICS,
            cells.iter().map(|(_, count)| &count.statistics),
        ));
    }
    let exact = |(keys, count): &(KeyValues, Count)| {
        let extremes = count
            .statistics
            .iter()
            .filter_map(|it| Some(&it.attained()?.0));
        Vec::from_iter(keys.iter().chain(extremes).flat_map(exact_values))
    };
    if cells.iter().any(|cell| !exact(cell).is_empty()) {
        footer.push(footer_entry(EXACT, cells.iter().map(exact)));
    }
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(Default::default()))
        .set_key_value_metadata(Some(footer));
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build()))?;
    writer.write(batch)?;
    writer.into_inner()
}

/// What the footer has for one row.
struct Noted {
    frobenius: i64,
    statistics: Vec<Accumulator>,
    exact: Vec<Exact>,
}

/// `None` if the columns are not those of a tally.
fn cell(
    batch: &RecordBatch,
    row: usize,
    Noted {
        frobenius,
        mut statistics,
        exact,
    }: Noted,
) -> Option<(KeyValues, Count)> {
    let (schema, mut exact) = (batch.schema_ref(), exact.into_iter());
    let field = |place: usize| Some(fields::field(batch.columns().get(place)?, row));
    let mut place = schema.index_of(SEMIGROUPS).ok()?;
    let keys = (0..place)
        .map(|it| Some(restored(field(it)?, &mut exact)))
        .collect::<Option<_>>()?;
    let semigroups = field(place)?.fraction()?.to_i128()? as u64;
    place += 1;
    for statistic in &mut statistics {
        match statistic {
            Accumulator::Max(best) | Accumulator::Min(best) => {
                if let Some(best) = best {
                    best.0 = restored(field(place)?, &mut exact);
                }
                place += 2;
            }
            Accumulator::Sum(moments) => {
                let [own, next] = [place, place + 1].map(|it| schema.fields().get(it));
                let is_mean = *next?.name() == format!("{}_sum", own?.name());
                if let DataType::Decimal128(_, scale) =
                    if is_mean { next } else { own }?.data_type()
                {
                    moments.scale = *scale as u32;
                }
                place += if is_mean { 3 } else { 1 };
            }
        }
    }
    let Field::Semigroup(least) = field(schema.index_of(LEAST).ok()?)? else {
        return None;
    };
    let least = Witness::new(frobenius, Generators::Large(&least));
    Some((
        keys,
        Count {
            semigroups,
            least,
            statistics,
        },
    ))
}

pub fn decode(bytes: Vec<u8>) -> Result<Vec<(KeyValues, Count)>> {
    let unknown = || ParquetError::General("it is not a tally".into());
    let builder = ParquetRecordBatchReaderBuilder::try_new(Bytes::from(bytes))?;
    let footer = builder.metadata().file_metadata().key_value_metadata();
    let footer = footer.ok_or_else(unknown)?;
    let mut frobenius = from_footer(footer, FROBENIUS)
        .ok_or_else(unknown)?
        .into_iter();
    let mut statistics = from_footer(footer, STATISTICS).into_iter().flatten();
    let mut exact = from_footer(footer, EXACT).into_iter().flatten();
    let mut cells = Vec::new();
    for batch in builder.build()? {
        let batch = batch?;
        for row in 0..batch.num_rows() {
            let noted = Noted {
                frobenius: frobenius.next().ok_or_else(unknown)?,
                statistics: statistics.next().unwrap_or_default(),
                exact: exact.next().unwrap_or_default(),
            };
            cells.push(cell(&batch, row, noted).ok_or_else(unknown)?);
        }
    }
    Ok(cells)
}
