//! An Excel workbook. One worksheet becomes lines of cells between tabs, which are
//! read as any other text.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Write};

use calamine::{DataRef, Dimensions, Reader as _, SheetType, SheetVisible, Xlsx};

use crate::decoder::without_panic;
use crate::limits::{MAX_HELD, MAX_RECORD, too_long};
use crate::options::Options;
use crate::words::{MERGED, UNCOMPUTED, excerpt};
use crate::worksheet::{Settings, unreadable};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::text::joined;

/// The most bytes in the files of a workbook, unpacked.
const MAX_UNPACKED: usize = 1 << 30;
/// The size of a worksheet in Excel.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

/// Unpacks the workbook once to nowhere, as calamine holds a cell, and every file but a worksheet,
/// whole.
fn admit_size(file: &File) -> Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
    let (mut unpacked, mut held, mut element) = (0, 0, Vec::new());
    for index in 0..archive.len() {
        let packed = archive.by_index(index).map_err(unreadable)?;
        let name = String::from_utf8_lossy(packed.name_raw()).to_lowercase();
        if !name.ends_with(".xml") && !name.ends_with(".rels") {
            continue;
        }
        let mut xml = BufReader::new(packed);
        loop {
            element.clear();
            let length = xml
                .by_ref()
                .take(MAX_RECORD as u64)
                .read_until(b'<', &mut element)
                .map_err(unreadable)?;
            unpacked += length;
            held += if name.contains("worksheets/") {
                0
            } else {
                length
            };
            match length {
                0 => break,
                MAX_RECORD => return Err(too_long("a cell", MAX_RECORD)),
                _ if held > MAX_HELD => {
                    return Err(too_long("the text of this workbook", MAX_HELD));
                }
                _ if unpacked > MAX_UNPACKED => {
                    refuse!("this workbook is past the limit of 1 GiB, unpacked")
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// A cell as a spreadsheet would save it as text. A date is no number, though it is stored as one.
fn spelling(value: &DataRef, has_formula: bool) -> String {
    let one_line = |text: &str| text.replace(['\t', '\n', '\r'], " ");
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) => one_line(text),
        DataRef::SharedString(text) => one_line(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            "#VALUE! (a date)".into()
        }
        DataRef::Error(error) => format!("#VALUE! ({error})"),
        DataRef::Empty if has_formula => UNCOMPUTED.into(),
        DataRef::Empty => String::new(),
    }
}

type Workbook<'a> = Xlsx<BufReader<&'a File>>;

/// A cell that is not empty. Its row and its column count from 0.
struct Cell {
    row: u32,
    column: u32,
    text: String,
    has_formula: bool,
}

fn visit_cells(
    workbook: &mut Workbook,
    sheet: &str,
    mut visit: impl FnMut(Cell) -> Result<()>,
) -> Result<()> {
    let mut cells =
        without_panic(|| workbook.worksheet_cells_reader(sheet))?.map_err(unreadable)?;
    let mut before = None;
    while let Some(cell) =
        without_panic(|| cells.next_cell_with_formula_metadata())?.map_err(unreadable)?
    {
        let ((row, column), has_formula) = (cell.pos, cell.formula.is_some());
        let text = spelling(&cell.value, has_formula);
        if text.is_empty() {
            continue;
        }
        if before.replace(cell.pos) >= Some(cell.pos) || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(unreadable("its cells are out of order"));
        }
        visit(Cell {
            row,
            column,
            text,
            has_formula,
        })?;
    }
    Ok(())
}

/// Writes a line for each row of a worksheet.
struct RowWriter<'a> {
    out: BufWriter<&'a File>,
    /// The row in hand, its cells by their columns, and their length.
    row: u32,
    cells: BTreeMap<u32, String>,
    length: usize,
    /// The last row of each merged cell, by its first row and column.
    merged: BTreeMap<(u32, u32), u32>,
    /// For each column, the last row that a number from above reaches into.
    covered: BTreeMap<u32, u32>,
}

impl RowWriter<'_> {
    fn add(
        &mut self,
        Cell {
            row,
            column,
            mut text,
            ..
        }: Cell,
    ) -> Result<()> {
        if row > self.row {
            self.write_row()?;
            self.out
                .write_all("\n".repeat((row - self.row) as usize).as_bytes())?;
            self.covered.retain(|_, last| *last >= row);
            self.cells
                .extend(self.covered.keys().map(|&column| (column, MERGED.into())));
            (self.row, self.length) = (row, 0);
        }
        if let Some(&last) = self.merged.get(&(row, column))
            && text.trim_start().starts_with(char::is_numeric)
        {
            self.covered.insert(column, last);
        }
        if text.starts_with('"') {
            text = format!("\"{}\"", text.replace('"', "\"\""));
        }
        self.length += text.len();
        if self.length > MAX_RECORD {
            return Err(too_long("a row", MAX_RECORD));
        }
        self.cells.insert(column, text);
        Ok(())
    }

    fn write_row(&mut self) -> Result<()> {
        let mut before = 0;
        for (column, text) in std::mem::take(&mut self.cells) {
            // The blank keeps a backslash at the end of a cell from joining two rows.
            write!(
                self.out,
                "{}{text} ",
                "\t".repeat((column - before) as usize)
            )?;
            before = column;
        }
        Ok(())
    }
}

/// A worksheet that is not empty.
struct Sheet {
    name: String,
    is_hidden: bool,
    /// Whether some formula has a value other than 0.
    has_computed_formula: bool,
    /// Whether some row has two numbers. Otherwise it is a page of notes.
    has_numbers: bool,
}

impl Sheet {
    fn in_words(&self) -> String {
        format!(
            "{}`{}`",
            if self.is_hidden { "the hidden " } else { "" },
            excerpt(&self.name)
        )
    }

    fn write(
        &self,
        workbook: &mut Workbook,
        settings: &Settings,
        text: &File,
        options: &Options,
    ) -> Result<()> {
        let merged = without_panic(|| workbook.merge_cells_by_sheet_name(&self.name))?
            .map_err(unreadable)?;
        let mut writer = RowWriter {
            out: BufWriter::new(text),
            row: 0,
            cells: BTreeMap::new(),
            length: 0,
            merged: merged
                .into_iter()
                .map(|Dimensions { start, end }| (start, end.0))
                .collect(),
            covered: BTreeMap::new(),
        };
        // Programs that compute no formula store 0 as its value.
        let trusts_zero = self.has_computed_formula && !settings.is_computed_on_opening;
        visit_cells(workbook, &self.name, |mut cell| {
            let (row, column) = (cell.row + 1, cell.column + 1);
            let is_in_row = settings.hidden_rows.binary_search(&row).is_ok();
            let is_in_column = settings
                .hidden_columns
                .iter()
                .any(|run| (run.0..=run.1).contains(&column));
            match options.hidden {
                _ if !is_in_row && !is_in_column => {}
                Some(false) => return Ok(()),
                None if cell.text.contains(char::is_numeric) => {
                    let part = if is_in_row {
                        "the row".into()
                    } else {
                        format!("column {column}")
                    };
                    refuse!(
                        "line {row}: {part} is hidden, so it may not be meant; say whether to read it with --input-hidden yes or no"
                    )
                }
                _ => {}
            }
            if cell.has_formula && cell.text == "0" && !trusts_zero {
                cell.text = UNCOMPUTED.into();
            }
            writer.add(cell)
        })?;
        writer.write_row()?;
        Ok(writer.out.flush()?)
    }
}

fn filled_sheets(workbook: &mut Workbook) -> Result<Vec<Sheet>> {
    let mut filled = Vec::new();
    for listed in workbook.sheets_metadata().to_vec() {
        let mut sheet = Sheet {
            name: listed.name.clone(),
            is_hidden: listed.visible != SheetVisible::Visible,
            has_computed_formula: false,
            has_numbers: false,
        };
        // The latest row that is not empty, and how many numbers it has.
        let mut latest = None;
        if listed.typ == SheetType::WorkSheet {
            visit_cells(
                workbook,
                &listed.name,
                |Cell {
                     row,
                     text,
                     has_formula,
                     ..
                 }| {
                    let before = latest
                        .filter(|&(it, _)| it == row)
                        .map_or(0, |(_, count)| count);
                    let numbers = text
                        .split(|c: char| !c.is_numeric())
                        .filter(|it| !it.is_empty());
                    let count = before + numbers.count() + usize::from(has_formula);
                    latest = Some((row, count));
                    sheet.has_numbers |= count > 1;
                    sheet.has_computed_formula |=
                        has_formula && !["0", UNCOMPUTED].contains(&&*text);
                    Ok(())
                },
            )?;
        }
        filled.extend(latest.map(|_| sheet));
    }
    Ok(filled)
}

/// The one that the user has named, or else the only one that may hold semigroups.
fn chosen<'a>(sheets: &'a [Sheet], options: &Options) -> Result<Option<&'a Sheet>> {
    let in_words = |sheets: &[&Sheet]| joined(sheets.iter().map(|it| it.in_words()), ", ");
    if let Some(name) = &options.sheet {
        let Some(named) = sheets
            .iter()
            .find(|it| it.name.to_lowercase() == name.to_lowercase())
        else {
            refuse!(
                "--input-sheet {name} is not among the worksheets that have cells: {}",
                in_words(&Vec::from_iter(sheets))
            );
        };
        return Ok(Some(named));
    }
    let is_read = |it: &&Sheet| !it.is_hidden || options.hidden != Some(false);
    let has_numbers = sheets.iter().filter(is_read).any(|it| it.has_numbers);
    match &Vec::from_iter(
        sheets
            .iter()
            .filter(is_read)
            .filter(|it| it.has_numbers == has_numbers),
    )[..]
    {
        [] => Ok(None),
        [only] if !only.is_hidden || options.hidden.is_some() => Ok(Some(only)),
        several => refuse!(
            "line 1: it is unclear which worksheet is meant, as there may be semigroups in {}; name one with --input-sheet NAME",
            in_words(several)
        ),
    }
}

/// Writes the [`chosen`] worksheet to `text`.
pub fn unpack(file: &File, text: &File, options: &Options) -> Result<()> {
    admit_size(file)?;
    let mut workbook = without_panic(|| Xlsx::new(BufReader::new(file)))?.map_err(unreadable)?;
    let sheets = filled_sheets(&mut workbook)?;
    match chosen(&sheets, options)? {
        Some(sheet) => sheet.write(
            &mut workbook,
            &Settings::of(file, &sheet.name)?,
            text,
            options,
        ),
        None => Ok(()),
    }
}
