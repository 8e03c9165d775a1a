//! A table that holds no semigroups: named columns of numbers, in text, JSON, Parquet or a workbook.

use std::io::{Read, Seek};

use flate2::read::MultiGzDecoder;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::counted;
use nsurvey_math::value::Field;
use serde_json::{Map, Value};

use super::decode::{self, peek};
use super::doubt::Doubt;
use super::lexer::excerpt;
use super::reader::Reader;
use super::{
    Options, facts, form, held_whole, json, parquet, seekable, table, unreadable, workbook,
};

#[derive(Default)]
pub struct PlainTable {
    pub names: Vec<String>,
    /// Each with its number, and with at most one cell for each name.
    pub rows: Vec<(u64, Vec<Field>)>,
    /// What those numbers count: `line` or `row`.
    pub unit: &'static str,
    pub warnings: Vec<String>,
}

impl PlainTable {
    fn add_object(&mut self, number: u64, object: Map<String, Value>) {
        let mut cells = vec![Field::Null; self.names.len() + object.len()];
        for (name, value) in object {
            let place = self
                .names
                .iter()
                .position(|it| *it == name)
                .unwrap_or(self.names.len());
            self.names
                .extend((place == self.names.len()).then_some(name));
            cells[place] = facts::of_text(
                &value
                    .as_str()
                    .map_or_else(|| value.to_string(), String::from),
            );
        }
        cells.truncate(self.names.len());
        self.rows.push((number, cells));
    }

    fn read_json(&mut self, text: &str) -> Result<()> {
        let invalid = |error| {
            Error::Input(format!(
                "this is not JSON with an object for each row: {error}"
            ))
        };
        if text.trim_start().starts_with('[') {
            self.unit = "row";
            let objects: Vec<_> = serde_json::from_str(text).map_err(invalid)?;
            (1..)
                .zip(objects)
                .for_each(|(row, object)| self.add_object(row, object));
            return Ok(());
        }
        let (mut objects, mut line, mut counted) =
            (serde_json::Deserializer::from_str(text).into_iter(), 1, 0);
        while let Some(object) = objects.next() {
            let end = objects.byte_offset();
            line += text[std::mem::replace(&mut counted, end)..end]
                .matches('\n')
                .count() as u64;
            self.add_object(line, object.map_err(invalid)?);
        }
        Ok(())
    }

    /// The header is the first line that has a cell `key`.
    fn read_text(&mut self, text: &str, key: &str, reader: &mut Reader) -> Result<()> {
        let mut delimiter = None;
        let is_rule = |line: &str| {
            line.trim_matches([' ', ',', ';', '\t', '"', '|', '-', ':', '+', '=', '`'])
                .is_empty()
        };
        for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !is_rule(line)) {
            reader.line = number;
            let Some(delimiter) = delimiter else {
                let has_key = |&it: &u8| {
                    table::split(line, it)
                        .iter()
                        .any(|cell| cell.to_lowercase() == key.to_lowercase())
                };
                let is_title = form::comment(line).is_some();
                delimiter = form::DELIMITERS
                    .into_iter()
                    .find(has_key)
                    .filter(|_| !is_title);
                match delimiter {
                    Some(delimiter) => self.names = table::split(line, delimiter),
                    None => reader
                        .doubt(Doubt::PassedOver("a line before the header", excerpt(line)))?,
                }
                continue;
            };
            let cells = table::split(line, delimiter);
            let filled = cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1);
            let named = self
                .names
                .iter()
                .rposition(|name| !name.is_empty())
                .map_or(0, |last| last + 1);
            if form::comment(line).is_some() {
                reader.doubt(Doubt::PassedOver("a comment", excerpt(line)))?;
            } else if line.matches('"').count() % 2 == 1 {
                refuse!("line {number}: a quote is not closed, or a cell has a line break in it");
            } else if filled > self.names.len() || (cells.len() < named && delimiter != b'\t') {
                refuse!(
                    "line {number}: it has {}, and the header has {named}",
                    counted(cells.len() as u64, "cell")
                );
            } else if cells != self.names {
                self.rows.push((
                    number,
                    cells
                        .iter()
                        .take(self.names.len())
                        .map(|cell| facts::of_text(cell))
                        .collect(),
                ));
            }
        }
        if delimiter.is_none() {
            refuse!("no line is a header with the column `{key}`");
        }
        Ok(())
    }

    fn read_bytes(
        &mut self,
        mut source: &mut dyn Read,
        key: &str,
        is_unpacked: bool,
        reader: &mut Reader,
    ) -> Result<()> {
        let magic = peek(&mut source, 4).map_err(unreadable)?;
        let mut whole = magic.as_slice().chain(source);
        match &magic[..] {
            [0x1f, 0x8b, ..] if !is_unpacked => {
                self.read_bytes(&mut MultiGzDecoder::new(whole), key, true, reader)
            }
            b"PAR1" => {
                self.unit = "row";
                parquet::read_plain(seekable(whole)?, self)
            }
            b"PK\x03\x04" if !is_unpacked => {
                let mut text = seekable(std::io::empty())?;
                workbook::unpack(&seekable(whole)?, &text, reader)?;
                text.rewind()?;
                self.read_bytes(&mut text, key, true, reader)
            }
            _ => {
                let text = held_whole(decode::text(&mut whole).map_err(unreadable)?, "a table")?;
                match json::is_json(&text) {
                    true => self.read_json(&text),
                    false => self.read_text(&text, key, reader),
                }
            }
        }
    }

    /// One of its columns is named `key`, by which its header is known.
    pub fn read(mut source: impl Read, key: &str) -> Result<Self> {
        let (options, mut no_entry) = (Options::default(), |_, _, _: &[Field]| Ok(()));
        let mut reader = Reader::new(&options, &mut no_entry);
        let mut table = Self {
            unit: "line",
            ..Self::default()
        };
        let outcome = table.read_bytes(&mut source, key, false, &mut reader);
        table.warnings = reader.reading.warnings().collect();
        // The first warning may be the cause, as that of another worksheet is.
        match (outcome, table.warnings.first()) {
            (Err(error), Some(warning)) => Err(error.reworded(|it| format!("{it}\n  {warning}"))),
            (outcome, _) => outcome.map(|()| table),
        }
    }
}
