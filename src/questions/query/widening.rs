//! polars lets integers wrap around in silence. So a query reads each column in a type that holds
//! its sums.

use std::fs::File;
use std::path::{Path, PathBuf};

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::file::statistics::Statistics;
use rayon::prelude::*;

use super::FILES;
use nsurvey_math::columns::FROBENIUS;
use nsurvey_math::support::error::{OnFile, Result};
use nsurvey_math::support::text::joined;

/// The number of rows, and the largest size of a value in each column.
#[derive(Default)]
struct Sizes {
    rows: u128,
    largest: Vec<u128>,
}

impl Sizes {
    fn and(mut self, other: Self) -> Self {
        self.largest
            .resize(self.largest.len().max(other.largest.len()), 0);
        self.largest
            .iter_mut()
            .zip(other.largest)
            .for_each(|(mine, theirs)| *mine = theirs.max(*mine));
        Self {
            rows: self.rows + other.rows,
            ..self
        }
    }

    fn of_batch(batch: &RecordBatch) -> Self {
        let largest = |array: &dyn Array| match array.as_list_opt::<i32>() {
            Some(lists) => lists
                .values()
                .as_primitive_opt::<Int32Type>()?
                .values()
                .iter()
                .map(|&n| n as u64)
                .max(),
            None => array
                .as_primitive_opt::<Int64Type>()?
                .values()
                .iter()
                .map(|n| n.unsigned_abs())
                .max(),
        };
        let largest = batch
            .columns()
            .iter()
            .map(|array| largest(array).unwrap_or(0).into())
            .collect();
        Self {
            rows: batch.num_rows() as u128,
            largest,
        }
    }
}

fn open(path: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    ParquetRecordBatchReaderBuilder::try_new(File::open(path).or_fail("read", path)?)
        .or_fail("read", path)
}

/// A file of rows with F below this is not read. Its generators are below 2⁸, so its degrees and
/// counts are below 2¹⁸, and their sums are safe in any survey that a disk can hold.
const SMALL_FROBENIUS: i64 = 128;

fn sizes(path: &Path) -> Result<Sizes> {
    let file = open(path)?;
    let is_small = |group: &parquet::file::metadata::RowGroupMetaData| {
        let column = group
            .columns()
            .iter()
            .find(|column| column.column_descr().name() == FROBENIUS.name);
        match column.and_then(|column| column.statistics()) {
            Some(Statistics::Int64(values)) => {
                values.max_opt().is_some_and(|&most| most < SMALL_FROBENIUS)
            }
            _ => false,
        }
    };
    if file.metadata().row_groups().iter().all(is_small) {
        return Ok(Sizes {
            rows: file.metadata().file_metadata().num_rows() as u128,
            largest: Vec::new(),
        });
    }
    let mut batches = file.build().or_fail("read", path)?;
    batches.try_fold(Sizes::default(), |sizes, batch| {
        Ok(sizes.and(Sizes::of_batch(&batch.or_fail("read", path)?)))
    })
}

/// The statement that reads `files` so that no sum of a column, or of a product of two, passes 64
/// bits unnoticed. The stored lists have only 32 bits, so they are always widened.
pub fn widened_view(files: &[PathBuf]) -> Result<String> {
    let Some(first) = files.first() else {
        return Ok(format!("SELECT * FROM {FILES}"));
    };
    let Sizes { rows, largest } = files
        .par_iter()
        .map(|path| sizes(path))
        .try_reduce(Sizes::default, |x, y| Ok(x.and(y)))?;
    let is_wide = |column: usize| {
        largest
            .get(column)
            .is_some_and(|n| (n * n).saturating_mul(rows) >= 1 << 63)
    };
    let selected = |(column, field): (usize, &arrow_schema::FieldRef)| {
        let (name, integer) = (
            field.name(),
            if is_wide(column) { "HUGEINT" } else { "BIGINT" },
        );
        match field.data_type() {
            DataType::Int64 => format!(r#"CAST("{name}" AS {integer}) AS "{name}""#),
            DataType::List(item) if *item.data_type() == DataType::Int32 => {
                format!(r#"CAST("{name}" AS {integer}[]) AS "{name}""#)
            }
            _ => format!(r#""{name}""#),
        }
    };
    let columns = joined(
        open(first)?
            .schema()
            .fields()
            .iter()
            .enumerate()
            .map(selected),
        ", ",
    );
    Ok(format!("SELECT {columns} FROM {FILES}"))
}
