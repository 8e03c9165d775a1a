//! A table that holds no semigroups: named columns of numbers, in text, JSON, Parquet or a workbook.

use std::cell::Cell;
use std::io::Read;

use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::counted;
use nsurvey_math::value::Field;
use serde_json::{Map, Value};

use crate::bytes::{self, Content};
use crate::limits::held_whole;
use crate::options::Options;
use crate::prose::{comment, has_list};
use crate::table::{DELIMITERS, Rows, split};
use crate::{decode, facts, json, parquet};

#[derive(Default)]
pub struct PlainTable {
    pub names: Vec<String>,
    /// Each with its number, and with at most one cell for each name.
    pub rows: Vec<(u64, Vec<Field>)>,
    /// What those numbers count: `line` or `row`.
    pub unit: &'static str,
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

    /// The header is the first line that has a cell `key`. Returns its number and its delimiter.
    fn read_header(&mut self, text: &str, key: &str) -> Result<(usize, u8)> {
        let is_key = |cell: &String| cell.to_lowercase() == key.to_lowercase();
        let mut lines = (1..)
            .zip(text.lines())
            .filter(|(_, line)| comment(line).is_none());
        let mut with_numbers = None;
        let found = lines.find_map(|(number, line)| {
            let delimiter = DELIMITERS
                .into_iter()
                .find(|&it| split(line, it).iter().any(is_key));
            with_numbers =
                with_numbers.or((delimiter.is_none() && has_list(line)).then_some(number));
            delimiter.map(|it| (number, line, it))
        });
        let Some((number, line, delimiter)) = found else {
            refuse!("no line is a header with the column `{key}`");
        };
        if let Some(row) = with_numbers {
            refuse!(
                "line {row}: it may be a row, but stands before the header; move it down, or put # before it"
            );
        }
        self.names = split(line, delimiter);
        Ok((number, delimiter))
    }

    fn add_row(&mut self, line: u64, cells: &[String], delimiter: u8) -> Result<()> {
        let width = |cells: &[String]| {
            cells
                .iter()
                .rposition(|it| !it.is_empty())
                .map_or(0, |last| last + 1)
        };
        let named = width(&self.names);
        let is_comment = comment(&cells[0]).is_some()
            && (cells.len() < named || width(cells) == 1 || delimiter == b' ');
        if is_comment || cells == self.names {
            return Ok(());
        } else if width(cells) > self.names.len() || (cells.len() < named && delimiter != b'\t') {
            refuse!(
                "it has {}, and the header has {named}",
                counted(cells.len() as u64, "cell")
            );
        }
        let cells = cells.iter().take(self.names.len());
        self.rows
            .push((line, cells.map(|cell| facts::of_text(cell)).collect()));
        Ok(())
    }

    fn read_text(&mut self, text: &str, key: &str) -> Result<()> {
        let (skipped, delimiter) = self.read_header(text, key)?;
        let body = &text[text.split_inclusive('\n').take(skipped).map(str::len).sum()..];
        let (left, mut line) = (Cell::new(0), 0);
        let mut rows = Rows::new(body.as_bytes(), skipped as u64, delimiter, &left);
        let mut read_all = || {
            while let Some(cells) = rows.next(&mut line)? {
                self.add_row(line, &cells, delimiter)?;
            }
            Ok(())
        };
        read_all().map_err(|error: Error| error.at(format_args!("line {line}")))
    }

    /// One of its columns is named `key`, by which its header is known.
    pub fn read(source: impl Read, key: &str, options: &Options) -> Result<Self> {
        let text = match bytes::unpack(source, options)?.1 {
            Content::Text(text) => held_whole(text, "a table")?,
            Content::Parquet(file) => {
                let (names, rows) = parquet::read_plain(file)?;
                return Ok(Self {
                    names,
                    rows: (1..).zip(rows).collect(),
                    unit: "row",
                });
            }
        };
        decode::admit_text(&text)?;
        let mut table = Self {
            unit: "line",
            ..Self::default()
        };
        match json::is_json(&text) {
            true => table.read_json(&text)?,
            false => table.read_text(&text, key)?,
        }
        Ok(table)
    }
}
