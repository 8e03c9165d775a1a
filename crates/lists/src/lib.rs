//! Lists of semigroups as people keep them: typed, printed by an algebra system, or in a table.
//!
//! One [`form`] is recognised for a file, and its reader turns each record into [`item`]s. The
//! grammar in [`records`] takes one [`entry`] from each, and the [`reader`] accounts for them.
//! Whatever is not certain on the way is a [`doubt`], and one rule there says whether it is read,
//! warned of or refused.
#![deny(unsafe_code)]

mod constructors;
pub mod decode;
mod doubt;
mod entry;
mod facts;
mod form;
mod item;
mod json;
mod latex;
mod lexer;
mod limits;
mod names;
mod numbers;
mod parquet;
mod patterns;
mod plain_table;
mod reader;
mod records;
mod rivals;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod transcript;
mod workbook;
mod worksheet;

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use flate2::read::MultiGzDecoder;

use decode::{Unwrapped, peek};
use entry::{Declared, Listed};
use form::Form;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Error, OnFile, Result};
pub use parquet::panic_as_refusal;
pub use plain_table::PlainTable;
use reader::Reader;
pub use reader::{Reading, Rejects, Sink};

/// What the numbers of an entry are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    Generators,
    Gaps,
    SmallElements,
    Apery,
    Kunz,
}

/// What the user has settled about a list.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub kind: Option<EntryKind>,
    /// Names, keys or positions.
    pub columns: Vec<String>,
    /// Whether a comma or a blank before three digits lies inside a number.
    pub thousands: Option<bool>,
    /// The other columns of a table whose cells are wanted with each entry.
    pub facts: Vec<String>,
    /// Whether two or three generators may pass 31 bits, as in [`Semigroup::of_any_size`].
    pub takes_any_size: bool,
}

impl Options {
    /// The flags that say this.
    pub fn flags(&self) -> Vec<String> {
        let kind = self
            .kind
            .map(|kind| format!("--input-as={}", kind.flag_value()));
        let columns = self
            .columns
            .iter()
            .map(|column| format!("--input-column={column}"));
        let thousands = self
            .thousands
            .map(|yes| format!("--input-thousands={}", if yes { "yes" } else { "no" }));
        kind.into_iter().chain(columns).chain(thousands).collect()
    }
}

/// How much of a text is searched for its form.
const PREAMBLE: u64 = 1 << 16;

fn unreadable(error: io::Error) -> Error {
    Error::Input(error.to_string())
}

/// The whole of a text in a form that is not read record by record.
fn held_whole(text: impl Read, form: &str) -> Result<String> {
    let whole = peek(&mut { text }, limits::MAX_HELD as u64).map_err(unreadable)?;
    if whole.len() == limits::MAX_HELD {
        return Err(limits::too_long(form, limits::MAX_HELD));
    }
    Ok(String::from_utf8_lossy(&whole).into_owned())
}

fn read_text(source: impl Read, reader: &mut Reader) -> Result<()> {
    let mut text = Unwrapped::new(decode::text(source).map_err(unreadable)?);
    let start = peek(&mut text, PREAMBLE).map_err(unreadable)?;
    let form = form::recognise(&String::from_utf8_lossy(&start), reader)?;
    let (name, skipped) = match &form {
        Form::Json => ("JSON", 0),
        Form::Transcript => ("a transcript", 0),
        Form::Latex => ("a LaTeX table", 0),
        Form::Table(skipped, _) => ("a table", *skipped),
        Form::Text(skipped, _) => ("lists in text", *skipped),
    };
    reader.reading.form += name;
    let offset: usize = start
        .split_inclusive(|&byte| byte == b'\n')
        .take(skipped)
        .map(<[u8]>::len)
        .sum();
    let body = BufReader::new(start[offset..].chain(text));
    match form {
        Form::Json => json::read(body, reader),
        Form::Transcript => transcript::read(&held_whole(body, name)?, reader),
        Form::Latex => latex::read(&held_whole(body, name)?, reader),
        Form::Table(_, table) => table::read(body, skipped as u64, &table, reader),
        Form::Text(_, declared) => reader.read_text(body, skipped as u64 + 1, declared),
    }
}

fn read_bytes(mut source: &mut dyn Read, reader: &mut Reader) -> Result<()> {
    let magic = peek(&mut source, 4).map_err(unreadable)?;
    let whole = magic.as_slice().chain(source);
    if magic.starts_with(b"\x1f\x8b") && reader.reading.form.is_empty() {
        reader.reading.form += "gzip of ";
        return read_bytes(&mut MultiGzDecoder::new(whole), reader);
    }
    match &magic[..] {
        b"PAR1" => {
            reader.reading.form += "Parquet";
            reader.reading.unit = "row";
            parquet::read(seekable(whole)?, reader)
        }
        b"PK\x03\x04" => {
            reader.reading.form += "a workbook with ";
            let mut text = seekable(io::empty())?;
            workbook::unpack(&seekable(whole)?, &text, reader)?;
            text.rewind()?;
            read_text(text, reader)
        }
        _ => read_text(whole, reader),
    }
}

/// A temporary copy of `source`. Parquet and workbooks are read from their end, which a pipe does
/// not allow.
pub fn seekable(mut source: impl Read) -> Result<File> {
    let folder = std::env::temp_dir();
    let mut copy = tempfile::tempfile().or_fail("make a temporary file in", &folder)?;
    io::copy(&mut source, &mut copy)
        .and_then(|_| copy.rewind())
        .or_fail("copy the list to", &folder)?;
    Ok(copy)
}

/// Sends each semigroup of a list to `sink`. The entries that give none are left in the reading,
/// and [`Reading::admit`] must be asked before any use is made of the others.
pub fn read_list(mut source: impl Read, options: &Options, sink: Sink) -> Result<Reading> {
    let mut reader = Reader::new(options, sink);
    match read_bytes(&mut source, &mut reader).and_then(|()| reader.close()) {
        Ok(()) => Ok(reader.reading),
        Err(error) => Err(error.at(format_args!("{} {}", reader.reading.unit, reader.line))),
    }
}

/// As [`read_list`], for the lists of generators that `each` visits. `form` says where they come
/// from.
pub fn read_rows(
    form: &str,
    each: impl FnOnce(&mut dyn FnMut(Vec<u64>) -> Result<()>) -> Result<()>,
    sink: Sink,
) -> Result<Reading> {
    let options = Options {
        takes_any_size: true,
        ..Options::default()
    };
    let mut reader = Reader::new(&options, sink);
    (reader.reading.form, reader.reading.unit) = (form.to_owned(), "row");
    each(&mut |numbers| {
        reader
            .enter(&Listed {
                numbers,
                declared: Declared::Surely(EntryKind::Generators),
            })
            .map(|()| reader.line += 1)
    })?;
    Ok(reader.reading)
}

/// The semigroup that `numbers` describe in this way.
pub fn described(kind: EntryKind, numbers: Vec<u64>) -> Result<Semigroup> {
    Listed {
        numbers,
        declared: Declared::Surely(kind),
    }
    .semigroup(&Options::default())
}

/// One semigroup, in any spelling that a list may use.
pub fn read_semigroup(text: &str, options: &Options) -> Result<Semigroup> {
    Listed::only(
        &syntax::parse(&text.replace("\\\n", ""), 1)?,
        Declared::Nothing,
        options,
    )?
    .semigroup(options)
}
