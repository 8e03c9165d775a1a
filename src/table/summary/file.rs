//! A summary as a Parquet file that carries a note and its own checksum.

use std::sync::Arc;

use arrow_array::builder::{Int32Builder, Int64Builder, ListBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{Array, ArrayRef, Int64Array, RecordBatch};
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Compression;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::ratio::Ratios;
use super::{Cell, CellKey, Extreme, Harmonic, Layout, Sum, Witness};
use crate::support::checksum::Checksum;
use nsurvey_math::series::Length;
use nsurvey_math::support::text::joined;

impl Layout {
    /// Every column after the key, with the way to its place in a cell. Writing and reading both
    /// follow this one list.
    fn columns(&self) -> Vec<(String, Place)> {
        let count = |name: String, place: Reach<i128>| (name, Place::Count(place));
        let mut columns = vec![count(
            "semigroups".into(),
            Box::new(|cell| &mut cell.semigroups),
        )];
        for set in Harmonic::all() {
            let name = format!(
                "harmonic_{}",
                joined(Length::ALL.map(|f| u8::from(set.has(f))), "")
            );
            columns.push(count(name, Box::new(move |cell| cell.joint_mut(set))));
        }
        for (f, function) in self.functions.iter().enumerate() {
            let name = |part: &str| format!("{}_{part}", function.name);
            for &sum in Sum::ALL {
                columns.push(count(
                    name(sum.column()),
                    Box::new(move |cell| &mut cell.functions[f].sums[sum]),
                ));
            }
            if function.profile.is_none() {
                columns.extend([
                    count(
                        name("undefined"),
                        Box::new(move |cell| &mut cell.functions[f].undefined),
                    ),
                    count(
                        name("no_polynomial"),
                        Box::new(move |cell| &mut cell.functions[f].no_polynomial),
                    ),
                ]);
            }
            for &best in Extreme::ALL {
                let holder =
                    Place::Holder(Box::new(move |cell| &mut cell.functions[f].holders[best]));
                let score = Place::Score(Box::new(move |cell| &mut cell.functions[f].scores[best]));
                columns.extend([
                    (name(best.column()) + "_at", holder),
                    (name(best.column()), score),
                ]);
            }
            columns.push((
                name("ratios"),
                Place::Ratios(Box::new(move |cell| &mut cell.functions[f].ratios)),
            ));
        }
        for (i, total) in self.totals.iter().enumerate() {
            columns.push(count(
                total.column.into(),
                Box::new(move |cell| &mut cell.totals[i].1),
            ));
        }
        for (i, place) in self.conjectures.iter().enumerate() {
            let name = |part: &str| format!("conjecture_{}_{part}", place + 1);
            columns.push(count(
                name("holds"),
                Box::new(move |cell| &mut cell.conjectures[i].holds),
            ));
            columns.push(count(
                name("fails"),
                Box::new(move |cell| &mut cell.conjectures[i].fails),
            ));
            columns.push(count(
                name("undefined"),
                Box::new(move |cell| &mut cell.conjectures[i].undefined),
            ));
            columns.push((
                name("counterexamples"),
                Place::Least(Box::new(move |c| &mut c.conjectures[i].counterexamples)),
            ));
        }
        columns
    }
}

type Reach<T> = Box<dyn Fn(&mut Cell) -> &mut T>;

enum Place {
    Count(Reach<i128>),
    Score(Reach<i64>),
    Holder(Reach<Witness>),
    /// Stored as a list of [percentage, count].
    Ratios(Reach<Ratios>),
    Least(Reach<Vec<Witness>>),
}

fn general(message: impl ToString) -> ParquetError {
    ParquetError::General(message.to_string())
}

impl Place {
    fn array(&self, cells: &mut [(CellKey, Cell)]) -> Result<ArrayRef> {
        let cells = cells.iter_mut().map(|cell| &mut cell.1);
        let list = |witness: &Witness| {
            witness
                .generators
                .iter()
                .map(|&n| Some(n as i32))
                .collect::<Vec<_>>()
        };
        Ok(match self {
            Self::Count(reach) => {
                let counts = cells.map(|cell| i64::try_from(*reach(cell)).map_err(general));
                Arc::new(Int64Array::from(counts.collect::<Result<Vec<_>>>()?))
            }
            Self::Score(reach) => {
                Arc::new(Int64Array::from_iter_values(cells.map(|cell| *reach(cell))))
            }
            Self::Holder(reach) => {
                let mut lists = ListBuilder::new(Int32Builder::new());
                cells.for_each(|cell| lists.append_value(list(reach(cell))));
                Arc::new(lists.finish())
            }
            Self::Ratios(reach) => {
                let mut lists = ListBuilder::new(ListBuilder::new(Int64Builder::new()));
                let pair =
                    |(percent, count): (u64, u64)| Some([Some(percent as i64), Some(count as i64)]);
                cells.for_each(|cell| lists.append_value(reach(cell).iter().map(pair)));
                Arc::new(lists.finish())
            }
            Self::Least(reach) => {
                let mut lists = ListBuilder::new(ListBuilder::new(Int32Builder::new()));
                cells.for_each(|cell| {
                    lists.append_value(reach(cell).iter().map(|witness| Some(list(witness))))
                });
                Arc::new(lists.finish())
            }
        })
    }

    /// `None` if the array has another type.
    fn fill(&self, array: &dyn Array, cells: &mut [(CellKey, Cell)]) -> Option<()> {
        fn span(offsets: &[i32], index: usize) -> std::ops::Range<usize> {
            offsets[index] as usize..offsets[index + 1] as usize
        }
        let witness = |lists: &arrow_array::ListArray, index: usize, frobenius: i64| {
            let values = &lists.values().as_primitive_opt::<Int32Type>()?.values()
                [span(lists.value_offsets(), index)];
            let generators = values.iter().map(|&n| n as u64).collect();
            Some(Witness {
                frobenius,
                embedding_dim: values.len() as i64,
                generators,
            })
        };
        let (numbers, lists) = (
            array.as_primitive_opt::<Int64Type>(),
            array.as_list_opt::<i32>(),
        );
        let inner = lists.and_then(|lists| lists.values().as_list_opt::<i32>());
        for (row, ((frobenius, _), cell)) in cells.iter_mut().enumerate() {
            match self {
                Self::Count(reach) => *reach(cell) = numbers?.value(row).into(),
                Self::Score(reach) => *reach(cell) = numbers?.value(row),
                Self::Holder(reach) => *reach(cell) = witness(lists?, row, *frobenius)?,
                Self::Ratios(reach) => {
                    let (values, ratios) = (
                        inner?.values().as_primitive_opt::<Int64Type>()?,
                        reach(cell),
                    );
                    for pair in span(lists?.value_offsets(), row) {
                        let at = span(inner?.value_offsets(), pair).start;
                        ratios.add_percent(values.value(at) as u64, values.value(at + 1) as u64);
                    }
                }
                Self::Least(reach) => {
                    *reach(cell) = span(lists?.value_offsets(), row)
                        .map(|i| witness(inner?, i, *frobenius))
                        .collect::<Option<_>>()?;
                }
            }
        }
        Some(())
    }
}

const NOTE: &str = "nsurvey";
/// The footer holds this mark and then the checksum of the whole file, taken with zeros in its
/// place.
const MARK: &str = "nsurvey-xxh3:";
const BLANK: [u8; 16] = [b'0'; 16];

fn checksum_place(bytes: &[u8]) -> Result<std::ops::Range<usize>> {
    let mark = bytes
        .windows(MARK.len() + BLANK.len())
        .rposition(|window| window.starts_with(MARK.as_bytes()));
    let start = mark.ok_or_else(|| general("its checksum is missing"))? + MARK.len();
    Ok(start..start + BLANK.len())
}

/// A sum that does not fit a column goes on in further rows with the same key, which are otherwise
/// empty. Readers add up the rows of a key in any case.
fn spill(layout: &Layout, cells: &mut Vec<(CellKey, Cell)>) {
    let (columns, mut index) = (layout.columns(), 0);
    while let Some((key, cell)) = cells.get_mut(index) {
        let mut rest = None;
        for (_, place) in &columns {
            let Place::Count(reach) = place else { continue };
            let sum = reach(cell);
            let excess = *sum - (*sum).clamp(i64::MIN.into(), i64::MAX.into());
            if excess != 0 {
                *sum -= excess;
                *reach(&mut rest.get_or_insert_with(|| (*key, Cell::new(layout))).1) = excess;
            }
        }
        cells.extend(rest);
        index += 1;
    }
}

pub fn encode(layout: &Layout, mut cells: Vec<(CellKey, Cell)>, note: String) -> Result<Vec<u8>> {
    spill(layout, &mut cells);
    let key = |part: fn(&CellKey) -> i64| {
        Arc::new(Int64Array::from_iter_values(
            cells.iter().map(|c| part(&c.0)),
        )) as ArrayRef
    };
    let mut columns = vec![
        ("frobenius".to_owned(), key(|k| k.0), false),
        ("embedding_dim".to_owned(), key(|k| k.1), false),
    ];
    for (name, place) in layout.columns() {
        columns.push((name, place.array(&mut cells)?, false));
    }
    let batch = RecordBatch::try_from_iter_with_nullable(columns)?;
    let blank = format!("{MARK}{}", String::from_utf8_lossy(&BLANK));
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(Default::default()))
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_offset_index_disabled(true)
        .set_key_value_metadata(Some(vec![
            KeyValue::new(NOTE.into(), note),
            KeyValue::new("checksum".into(), blank),
        ]));
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build()))?;
    writer.write(&batch)?;
    let mut bytes = writer.into_inner()?;
    let (place, checksum) = (checksum_place(&bytes)?, Checksum::of(&bytes));
    bytes[place].copy_from_slice(checksum.as_bytes());
    Ok(bytes)
}

/// The cells of a summary whose checksum is right, not yet decoded.
pub struct Encoded(ParquetRecordBatchReaderBuilder<Bytes>);

/// Checks a summary, and returns its note and its cells.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoded)> {
    let place = checksum_place(&bytes)?;
    let stored = bytes[place.clone()].to_vec();
    bytes[place].copy_from_slice(&BLANK);
    if stored != Checksum::of(&bytes).as_bytes() {
        return Err(general("it fails its checksum"));
    }
    let builder = ParquetRecordBatchReaderBuilder::try_new(Bytes::from(bytes))?;
    let mut entries = builder
        .metadata()
        .file_metadata()
        .key_value_metadata()
        .into_iter()
        .flatten();
    let note = entries
        .find(|entry| entry.key == NOTE)
        .and_then(|entry| entry.value.clone());
    Ok((note.unwrap_or_default(), Encoded(builder)))
}

impl Encoded {
    pub fn cells(self, layout: &Layout) -> Result<Vec<(CellKey, Cell)>> {
        let (columns, mut cells) = (layout.columns(), Vec::new());
        for batch in self.0.build()? {
            let (batch, start) = (batch?, cells.len());
            let lacks = |name: &str| general(format!("it lacks the column {name}"));
            let key = |name| {
                batch
                    .column_by_name(name)
                    .and_then(|a| a.as_primitive_opt::<Int64Type>())
                    .ok_or_else(|| lacks(name))
            };
            let keys = key("frobenius")?
                .values()
                .iter()
                .zip(key("embedding_dim")?.values());
            cells.extend(keys.map(|(&frobenius, &k)| ((frobenius, k), Cell::new(layout))));
            for (name, place) in &columns {
                batch
                    .column_by_name(name)
                    .and_then(|array| place.fill(array, &mut cells[start..]))
                    .ok_or_else(|| lacks(name))?;
            }
        }
        Ok(cells)
    }
}
