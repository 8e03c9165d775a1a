//! A table of text under a header, split by comma, semicolon, tab, bar or blanks.

use std::cell::Cell;
use std::io::Read;

use crate::facts;
use crate::limits::{MAX_RECORD, Rationed, too_long};
use crate::names::{self, Columns};
use crate::prose::{commented_row, has_list, is_sentence};
use crate::reader::Reader;
use crate::syntax;
use crate::words::{excerpt, is_spreadsheet_error};
use nsurvey_math::support::error::{Error, Result, refuse};

pub const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

pub struct TableLayout {
    pub delimiter: u8,
    pub names: Vec<String>,
    pub columns: Columns,
}

fn csv_reader<R: Read>(delimiter: u8, source: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(source)
}

const OPENERS: [char; 5] = ['[', '{', '(', '<', '⟨'];

fn starts_list(cell: &str) -> bool {
    cell.trim_start_matches(|c: char| c.is_alphabetic() || c == '$')
        .starts_with(OPENERS)
}

/// How many more brackets `cell` opens than it closes.
fn opened(cell: &str) -> isize {
    cell.matches(OPENERS).count() as isize
        - cell.matches([']', '}', ')', '>', '⟩']).count() as isize
}

/// The trimmed cells. A list in brackets is one cell, and blanks that only align columns are none.
fn cells(record: &csv::StringRecord, delimiter: u8) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let mut depth = 0;
    for cell in record
        .iter()
        .filter(|cell| delimiter != b' ' || !cell.is_empty())
    {
        match cells.last_mut().filter(|_| depth > 0) {
            Some(last) => {
                last.push(char::from(delimiter));
                last.push_str(cell);
                depth += opened(cell);
            }
            None => {
                cells.push(cell.trim_start().to_owned());
                depth = if starts_list(cell.trim_start()) {
                    opened(cell)
                } else {
                    0
                };
            }
        }
    }
    cells
        .iter_mut()
        .for_each(|cell| cell.truncate(cell.trim_end().len()));
    cells
}

/// The cells of one line.
pub fn split(line: &str, delimiter: u8) -> Vec<String> {
    let record = csv_reader(delimiter, line.as_bytes())
        .into_records()
        .next()
        .and_then(|record| record.ok());
    record
        .map(|record| cells(&record, delimiter))
        .unwrap_or_default()
}

/// A name such as `#1`, or a spreadsheet's `#N/A`, starts no comment.
fn is_comment(cells: &[String]) -> bool {
    let is_alone = cells[1..].iter().all(String::is_empty) && !is_spreadsheet_error(&cells[0]);
    cells[0].starts_with("# ")
        || cells[0].starts_with("% ")
        || (cells[0].starts_with('#') && is_alone)
}

/// Enters the row with these `cells`, under the `header`.
pub fn enter_row(
    cells: &[String],
    header: &[String],
    columns: &Columns,
    reader: &mut Reader,
) -> Result<()> {
    let line = reader.line;
    // The name of a row is its first cell that is not empty.
    let name = cells.iter().find(|cell| !cell.is_empty());
    if let Some(doubt) = name.and_then(|name| names::total(name)) {
        reader.doubt(doubt)?;
    }
    let cell = |column: usize| match cells.get(column) {
        Some(cell) if !cell.eq_ignore_ascii_case("n/a") => syntax::parse(cell, line),
        _ => Ok(Vec::new()),
    };
    reader.take_facts(header, columns, |column| {
        facts::of_text(cells.get(column).map_or("", String::as_str))
    });
    reader.enter_record(columns, &cell)
}

/// The rows of a text. A cell in quotes may hold line breaks.
pub struct Rows<'a, R> {
    rows: csv::Reader<Rationed<'a, R>>,
    record: csv::StringRecord,
    delimiter: u8,
    skipped: u64,
}

impl<'a, R: Read> Rows<'a, R> {
    /// The `body` comes after `skipped` lines. `left` counts the bytes that the row in hand may take.
    pub fn new(body: R, skipped: u64, delimiter: u8, left: &'a Cell<usize>) -> Self {
        let rows = csv_reader(
            delimiter,
            Rationed {
                source: body,
                left,
                has_ended: false,
            },
        );
        Self {
            rows,
            record: csv::StringRecord::new(),
            delimiter,
            skipped,
        }
    }

    /// Whether the parser has asked for more than there is, as it does only inside a quote.
    fn has_ended(&self) -> bool {
        self.rows.get_ref().has_ended
    }

    /// The cells of the next row that is neither empty nor a rule. Sets the `line` on which it starts.
    pub fn next(&mut self, line: &mut u64) -> Result<Option<Vec<String>>> {
        let left = self.rows.get_ref().left;
        let unreadable = |error: csv::Error| match left.get() {
            0 => too_long("this row", MAX_RECORD),
            _ => Error::Input(error.to_string()),
        };
        loop {
            left.set(MAX_RECORD);
            *line = self.skipped + self.rows.position().line();
            if !self
                .rows
                .read_record(&mut self.record)
                .map_err(unreadable)?
            {
                return Ok(None);
            }
            // The text ends in a line feed, so `rows` now stands on the line after this record, unless
            // that line feed is inside it.
            let inside: usize = self
                .record
                .iter()
                .map(|cell| cell.matches('\n').count())
                .sum();
            let is_open = self.record.as_slice().ends_with('\n') && self.has_ended();
            *line = (self.skipped + self.rows.position().line())
                .saturating_sub(u64::from(!is_open) + inside as u64);
            if is_open {
                refuse!("a quote is never closed");
            }
            let cells = cells(&self.record, self.delimiter);
            if cells
                .iter()
                .any(|cell| !cell.trim_matches(['-', ':', '+', '=', '`']).is_empty())
            {
                return Ok(Some(cells));
            }
        }
    }
}

/// Reads the rows in `body`, which comes after `skipped` lines.
pub fn read(body: impl Read, skipped: u64, table: &TableLayout, reader: &mut Reader) -> Result<()> {
    reader.reading.columns = Some(table.columns.in_words(&table.names));
    let left = Cell::new(0);
    let mut rows = Rows::new(body, skipped, table.delimiter, &left);
    while let Some(cells) = rows.next(&mut reader.line)? {
        if cells == table.names {
            continue;
        }
        if is_comment(&cells) {
            let holds_numbers = |&column: &usize| {
                column > 0
                    && cells
                        .get(column)
                        .is_some_and(|cell| cell.parse::<u64>().is_ok() || has_list(cell))
            };
            if table.columns.wanted.first().is_some_and(holds_numbers) {
                reader.doubt(commented_row(&cells.join(" ")))?;
            }
            continue;
        }
        let is_number = |column: usize| {
            cells
                .get(column)
                .is_some_and(|cell| cell.parse::<f64>().is_ok())
        };
        if let [column] = table.columns.wanted[..]
            && table
                .names
                .get(column + 1)
                .is_some_and(|name| name.is_empty() || name.starts_with("Unnamed"))
            && is_number(column)
            && is_number(column + 1)
            && !reader.options.has_positions()
        {
            refuse!(
                "`{}` may head the columns with no name after it too, as a merged cell does; give the positions of the columns with --input-column, as in 1-3",
                excerpt(&table.names[column])
            );
        }
        let text = cells
            .iter()
            .filter(|cell| !cell.is_empty())
            .map(String::as_str);
        if table.delimiter != b' ' && text.clone().count() == 1 && table.columns.wanted.len() > 1 {
            let text: String = text.collect();
            if is_sentence(&text) && names::meaning(&text) == names::Meaning::Name {
                continue;
            }
        }
        if cells
            .iter()
            .skip(table.names.len())
            .any(|cell| !cell.is_empty())
            && !reader.options.has_positions()
        {
            refuse!(
                "it has more cells than the header; put a list of generators in quotes, or give \
                 the positions of its cells with --input-column"
            );
        }
        let is_last = table
            .columns
            .wanted
            .iter()
            .any(|column| column + 1 == table.names.len());
        if table.delimiter == b' ' && cells.len() < table.names.len() && !is_last {
            refuse!(
                "it has fewer cells than the header, and blanks do not show which are empty; use \
                 commas or tabs"
            );
        }
        // Positions count in the row, which may be longer than the header.
        let by_position = reader.options.has_positions() && cells.len() > table.names.len();
        let own = by_position
            .then(|| names::asked(&vec![String::new(); cells.len()], reader.options))
            .flatten();
        enter_row(
            &cells,
            &table.names,
            own.as_ref().unwrap_or(&table.columns),
            reader,
        )?;
    }
    Ok(())
}
