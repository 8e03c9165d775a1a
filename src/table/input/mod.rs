//! Lists of semigroups as people have them: typed, printed by an algebra system, or in a spreadsheet.
//! A list is streamed. Where a file could mean two things, it is refused and never guessed at.

pub mod decode;
mod header;
mod lexer;
mod notation;
#[cfg(test)]
mod tests;

use std::io::{BufReader, Read};

use crate::error::{Error, Result, refuse};
use crate::semigroup::Semigroup;
use header::{Form, Table};

/// Receives the numbers of each entry, with the line on which it starts.
pub type Sink<'a> = &'a mut dyn FnMut(u64, Vec<u64>) -> Result<()>;

/// How much of a file is searched for a header.
const PREAMBLE: u64 = 1 << 16;

/// Reads every entry of a list. `notice` hears of lines that are passed over as titles.
pub fn read_list(source: impl Read, notice: &mut dyn FnMut(String), sink: Sink) -> Result<()> {
    let unreadable = |error: std::io::Error| Error::Input(error.to_string());
    let mut text = decode::text(source).map_err(unreadable)?;
    let mut start = Vec::new();
    text.by_ref().take(PREAMBLE).read_to_end(&mut start).map_err(unreadable)?;
    let (skipped, form) = header::detect(&String::from_utf8_lossy(&start), notice)?;
    let offset: usize = start.split_inclusive(|&byte| byte == b'\n').take(skipped).map(<[u8]>::len).sum();
    let body = BufReader::new(start[offset..].chain(text));
    match form {
        Form::Text => notation::read(body, skipped as u64 + 1, sink),
        Form::Table(table) => read_table(body, skipped as u64, &table, sink),
    }
}

/// A name such as `#1`, or a spreadsheet's `#N/A`, starts no comment.
fn is_comment(cells: &[String]) -> bool {
    let is_alone = cells[1..].iter().all(String::is_empty) && !lexer::is_spreadsheet_error(&cells[0]);
    cells[0].starts_with("# ") || (cells[0].starts_with('#') && is_alone)
}

fn read_table(body: impl Read, skipped: u64, table: &Table, sink: Sink) -> Result<()> {
    let mut reader = header::csv_reader(table.delimiter, body);
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| Error::Input(error.to_string()))? {
        // The text ends in a line feed, so the reader now stands on the line after this record.
        let inside: usize = record.iter().map(|cell| cell.matches('\n').count()).sum();
        let line = (skipped + reader.position().line()).saturating_sub(1 + inside as u64);
        let cells = header::cells(&record, table.delimiter);
        let is_blank = cells.iter().all(|cell| cell.trim_matches(['-', ':']).is_empty());
        if is_blank || is_comment(&cells) || cells == table.names {
            continue;
        }
        if cells.iter().skip(table.names.len()).any(|cell| !cell.is_empty()) {
            refuse!("line {line}: it has more cells than the header; put a list of generators in quotes");
        }
        let (mut numbers, mut has_ended) = (Vec::new(), false);
        for cell in table.wanted.iter().filter_map(|&column| cells.get(column)) {
            if table.wanted.len() > 1 && ["", "na", "n/a", "nan", "null", "-"].contains(&cell.to_lowercase().as_str()) {
                has_ended = true;
                continue;
            }
            if has_ended {
                refuse!("line {line}: a generator is missing before `{cell}`; only a row's last columns may be empty");
            }
            let entry = one_entry(&cell.replace('\n', " "), line)?;
            if table.wanted.len() > 1 && entry.len() > 1 {
                refuse!("line {line}: `{cell}` is not one whole number");
            }
            numbers.extend(entry);
        }
        sink(line, numbers)?;
    }
    Ok(())
}

fn one_entry(text: &str, line: u64) -> Result<Vec<u64>> {
    let mut found = None;
    notation::read(text.as_bytes(), line, &mut |_, numbers| match found.replace(numbers) {
        None => Ok(()),
        Some(_) => refuse!("line {line}: there are several semigroups where one is expected"),
    })?;
    found.ok_or_else(|| Error::Input(format!("line {line}: there are no generators")))
}

/// One semigroup, in any spelling that a list may use.
pub fn read_semigroup(text: &str) -> Result<Semigroup> {
    let numbers = one_entry(text, 1).map_err(|error| Error::Input(error.to_string().replacen("line 1: ", "", 1)))?;
    Semigroup::new(numbers)
}
