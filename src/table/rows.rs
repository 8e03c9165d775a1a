//! Writing and reading the Parquet files of rows.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{ArrayRef, BooleanArray, Int32Array, Int64Array, ListArray, RecordBatch};
use arrow_buffer::{BooleanBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field, FieldRef, Schema, SchemaRef};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::arrow::{ArrowWriter, ProjectionMask};
use parquet::basic::{Compression, Encoding};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaData;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::types::ColumnPath;
use serde::{Deserialize, Serialize};

use crate::checksum::Checksum;
use crate::columns::{Column, Extras, GENERATORS, Kind, Row, scalars};
use crate::error::{Error, OnFile, Result};
use crate::expr::Rows;

/// A worker holds one row group in memory, about 2 MB.
const ROW_GROUP: usize = 1 << 16;

/// What a file of rows must hold. There is a checksum for each column, so that a reader can check
/// what it uses and read nothing else.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checksums {
    pub bytes: u64,
    footer_at: u64,
    /// Of the four bytes that open the file, and everything after the last column chunk.
    frame: String,
    columns: Vec<String>,
}

fn hash_ranges(mut file: &File, ranges: impl IntoIterator<Item = (u64, u64)>) -> io::Result<String> {
    let mut checksum = Checksum::default();
    for (start, length) in ranges {
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut io::BufReader::with_capacity(1 << 16, file.take(length)), &mut checksum)?;
    }
    Ok(checksum.finish())
}

fn hash_frame(file: &File, footer_at: u64) -> io::Result<String> {
    hash_ranges(file, [(0, 4), (footer_at, u64::MAX)])
}

fn hash_column(file: &File, metadata: &ParquetMetaData, column: usize) -> io::Result<String> {
    hash_ranges(file, metadata.row_groups().iter().map(|group| group.column(column).byte_range()))
}

pub(super) fn item() -> FieldRef {
    Arc::new(Field::new_list_field(DataType::Int32, false))
}

pub struct RowWriter<'a> {
    file: &'a File,
    writer: ArrowWriter<&'a File>,
    schema: SchemaRef,
    columns: Vec<&'static Column>,
}

impl<'a> RowWriter<'a> {
    pub fn new(file: &'a File, extras: &Extras) -> std::result::Result<Self, ParquetError> {
        let columns = scalars(extras);
        let mut fields = vec![Field::new(GENERATORS, DataType::List(item()), false)];
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(Default::default()))
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true)
            .set_write_batch_size(8192)
            .set_data_page_row_count_limit(ROW_GROUP)
            .set_max_row_group_row_count(Some(ROW_GROUP));
        let leaf = ColumnPath::new([GENERATORS, "list", "item"].map(String::from).to_vec());
        properties = properties.set_column_encoding(leaf, Encoding::DELTA_BINARY_PACKED);
        for column in &columns {
            let is_number = column.kind == Kind::Int64;
            fields.push(Field::new(column.name, if is_number { DataType::Int64 } else { DataType::Boolean }, false));
            if is_number {
                properties = properties.set_column_encoding(column.name.into(), Encoding::DELTA_BINARY_PACKED);
            }
            // Packed differences of term counts are nearly random, so zstd spends time on them for little.
            if column.name.ends_with("_terms") {
                properties = properties.set_column_compression(column.name.into(), Compression::UNCOMPRESSED);
            }
        }
        let schema = Arc::new(Schema::new(fields));
        let writer = ArrowWriter::try_new(file, schema.clone(), Some(properties.build()))?;
        Ok(Self { file, writer, schema, columns })
    }

    pub fn write(&mut self, rows: &[&Row]) -> std::result::Result<(), ParquetError> {
        let offsets = OffsetBuffer::<i32>::from_lengths(rows.iter().map(|row| row.semigroup.generators.len()));
        let mut generators = Vec::with_capacity(offsets[rows.len()] as usize);
        for row in rows {
            generators.extend(row.semigroup.generators.iter().map(|&n| n as i32));
        }
        let generators = Int32Array::from(generators);
        let mut arrays: Vec<ArrayRef> =
            vec![Arc::new(ListArray::try_new(item(), offsets, Arc::new(generators), None)?)];
        for column in &self.columns {
            let values = (column.values)(rows);
            arrays.push(match column.kind {
                Kind::Int64 => Arc::new(Int64Array::from(values)),
                Kind::Boolean => {
                    Arc::new(BooleanArray::from(BooleanBuffer::collect_bool(values.len(), |i| values[i] != 0)))
                }
            });
        }
        self.writer.write(&RecordBatch::try_new(self.schema.clone(), arrays)?)
    }

    pub fn finish(self) -> std::result::Result<Checksums, ParquetError> {
        let metadata = self.writer.close()?;
        let chunks = metadata.row_groups().iter().flat_map(|group| group.columns());
        let footer_at = chunks.map(|chunk| chunk.byte_range()).map(|(start, length)| start + length).max().unwrap_or(4);
        let columns = (0..=self.columns.len()).map(|column| hash_column(self.file, &metadata, column));
        Ok(Checksums {
            bytes: self.file.metadata()?.len(),
            footer_at,
            frame: hash_frame(self.file, footer_at)?,
            columns: columns.collect::<io::Result<_>>()?,
        })
    }
}

/// Some columns of some stored rows.
pub struct Stored(RecordBatch);

impl Rows for Stored {
    fn count(&self) -> usize {
        self.0.num_rows()
    }

    /// # Panics
    /// If the column was not among those asked of [`read`].
    fn values(&self, column: &Column) -> Vec<i64> {
        let array = &self.0[column.name];
        match column.kind {
            Kind::Int64 => array.as_primitive::<Int64Type>().values().to_vec(),
            Kind::Boolean => array.as_boolean().values().iter().map(i64::from).collect(),
        }
    }

    fn generators(&self, row: usize) -> &[u32] {
        let lists = self.0[GENERATORS].as_list::<i32>();
        let (start, end) = (lists.value_offsets()[row], lists.value_offsets()[row + 1]);
        &lists.values().as_primitive::<Int32Type>().values().inner().typed_data()[start as usize..end as usize]
    }
}

/// Streams the columns `names` of the rows in `range`, once their checksums have been found right.
pub fn read(
    path: &Path,
    expected: &Checksums,
    names: &[&str],
    range: std::ops::Range<usize>,
) -> Result<impl Iterator<Item = Result<Stored>> + use<>> {
    let damaged = |what: String| Error::damaged(path, what);
    let file = File::open(path).or_fail("read", path)?;
    let bytes = file.metadata().or_fail("read", path)?.len();
    if bytes != expected.bytes {
        return Err(damaged(format!("it has {bytes} bytes, not {}", expected.bytes)));
    }
    if hash_frame(&file, expected.footer_at).or_fail("read", path)? != expected.frame {
        return Err(damaged("its footer fails its checksum".into()));
    }
    let builder = ParquetRecordBatchReaderBuilder::try_new(file.try_clone()?).or_fail("read", path)?;
    let mut indices = Vec::new();
    for name in names {
        let index = builder.schema().index_of(name).or_fail("read", path)?;
        let found = hash_column(&file, builder.metadata(), index).or_fail("read", path)?;
        if expected.columns.get(index) != Some(&found) {
            return Err(damaged(format!("the column {name} fails its checksum")));
        }
        indices.push(index);
    }
    let mask = ProjectionMask::roots(builder.parquet_schema(), indices);
    let builder = builder.with_projection(mask).with_batch_size(4096).with_offset(range.start).with_limit(range.len());
    let (batches, path) = (builder.build().or_fail("read", path)?, path.to_owned());
    Ok(batches.map(move |batch| batch.map(Stored).or_fail("read", &path)))
}
