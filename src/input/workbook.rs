//! An Excel workbook. Its first worksheet becomes lines of cells between tabs, which are read as
//! any other text.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Write};

use calamine::{DataRef, Reader, Xlsx};

use super::doubt::Doubt;
use super::ledger::Ledger;
use super::lexer::excerpt;
use super::limits::{MAX_HELD, MAX_RECORD, too_long};
use super::parquet::without_panic;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::joined;

/// The most bytes in the files of a workbook, unpacked.
const MAX_UNPACKED: usize = 1 << 30;
/// The size of a worksheet in Excel.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::Input(format!(
        "this archive cannot be read as an .xlsx workbook ({error}); unpack it, or save it as CSV"
    ))
}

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
        DataRef::Empty if has_formula => "#VALUE! (a formula that was never computed)".into(),
        DataRef::Empty => String::new(),
    }
}

/// Writes a line for each row of the worksheet `name`. Returns whether any cell is filled.
fn write_sheet(
    workbook: &mut Xlsx<BufReader<File>>,
    name: &str,
    out: &mut dyn Write,
) -> Result<bool> {
    let mut cells = without_panic(|| workbook.worksheet_cells_reader(name))?.map_err(unreadable)?;
    let (mut row, mut column, mut length, mut is_filled) = (0, 0, 0, false);
    while let Some(cell) =
        without_panic(|| cells.next_cell_with_formula_metadata())?.map_err(unreadable)?
    {
        let mut text = spelling(&cell.value, cell.formula.is_some());
        if text.is_empty() {
            continue;
        }
        if cell.pos < (row, column + u32::from(is_filled))
            || cell.pos.0 >= MAX_ROWS
            || cell.pos.1 >= MAX_COLUMNS
        {
            return Err(unreadable("its cells are out of order"));
        }
        if cell.pos.0 > row {
            out.write_all("\n".repeat((cell.pos.0 - row) as usize).as_bytes())?;
            (column, length) = (0, 0);
        }
        if text.starts_with('"') {
            text = format!("\"{}\"", text.replace('"', "\"\""));
        }
        // The blank keeps a backslash at the end of a cell from joining two rows.
        write!(
            out,
            "{}{text} ",
            "\t".repeat((cell.pos.1 - column) as usize)
        )?;
        ((row, column), length, is_filled) = (cell.pos, length + text.len(), true);
        if length > MAX_RECORD {
            return Err(too_long("a row", MAX_RECORD));
        }
    }
    Ok(is_filled)
}

/// Writes the first worksheet that is not empty to `text`.
pub fn unpack(file: File, text: &File, ledger: &mut Ledger) -> Result<()> {
    admit_size(&file)?;
    let mut workbook = without_panic(|| Xlsx::new(BufReader::new(file)))?.map_err(unreadable)?;
    let worksheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let (mut out, mut filled) = (BufWriter::new(text), Vec::new());
    for name in names {
        let target: &mut dyn Write = if filled.is_empty() {
            &mut out
        } else {
            &mut std::io::sink()
        };
        if write_sheet(&mut workbook, &name, target)? {
            filled.push(format!("`{}`", excerpt(&name)));
        }
    }
    if let [_, others @ ..] = &filled[..]
        && !others.is_empty()
    {
        ledger.doubt(Doubt::OtherSheets(joined(others, ", ")))?;
    }
    Ok(out.flush()?)
}
