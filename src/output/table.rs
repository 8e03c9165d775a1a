//! Printing a table as its rows come.

use std::io::Write;

use serde_json::json;

use super::Format;
use super::field::{Field, Heading};
use super::plain::{Alignment, csv_line};
use crate::support::error::Result;
use crate::support::text::joined;

/// A table that is held whole.
#[derive(Default)]
pub struct Lines {
    pub headings: Vec<Heading>,
    pub lines: Vec<Vec<Field>>,
}

impl Lines {
    /// JSON takes one line.
    pub fn write(self, format: Format, out: &mut dyn Write) -> Result<()> {
        let names = Heading::names(&self.headings);
        if format == Format::Json {
            let objects = self.lines.iter().map(|line| object(&names, line));
            return Ok(writeln!(out, "[{}]", joined(objects, ","))?);
        }
        TableWriter {
            block: self.lines,
            ..TableWriter::new(names, format, out)
        }
        .finish()
    }

    /// Puts a column before the one at `place`.
    pub fn insert(&mut self, place: usize, heading: Heading, fields: impl Iterator<Item = Field>) {
        self.headings.insert(place, heading);
        self.lines
            .iter_mut()
            .zip(fields)
            .for_each(|(line, field)| line.insert(place, field));
    }

    pub fn remove_last_column(&mut self) {
        self.headings.pop();
        self.lines.iter_mut().for_each(|line| drop(line.pop()));
    }

    /// The header and each line, for a reader.
    pub fn texts(&self) -> Vec<Vec<String>> {
        let texts = self
            .lines
            .iter()
            .map(|line| line.iter().map(Field::text).collect());
        [Heading::names(&self.headings)]
            .into_iter()
            .chain(texts)
            .collect()
    }
}

fn object(names: &[String], row: &[Field]) -> String {
    let entry = |(name, field): (&String, &Field)| format!("{}:{}", json!(name), field.json());
    format!("{{{}}}", joined(names.iter().zip(row).map(entry), ","))
}

fn latex_line(row: &[Field]) -> String {
    format!("{} \\\\\n", joined(row.iter().map(Field::latex), " & "))
}

/// The first field is the semigroup.
fn gap_list(row: &[Field]) -> String {
    format!("\n  [ {} ]", row[0].plain().replace(' ', ", "))
}

pub struct TableWriter<'a> {
    /// Of the columns.
    pub names: Vec<String>,
    format: Format,
    out: &'a mut dyn Write,
    block: Vec<Vec<Field>>,
    alignment: Alignment,
    has_begun: bool,
}

impl<'a> TableWriter<'a> {
    /// Text is aligned within blocks of this many rows.
    const BLOCK: usize = 500;

    pub fn new(names: Vec<String>, format: Format, out: &'a mut dyn Write) -> Self {
        Self {
            names,
            format,
            out,
            block: Vec::new(),
            alignment: Alignment::default(),
            has_begun: false,
        }
    }

    pub fn row(&mut self, row: Vec<Field>) -> Result<()> {
        self.block.push(row);
        if self.block.len() == Self::BLOCK {
            self.write_block()
        } else {
            Ok(())
        }
    }

    /// Lets the reader see the rows so far, unless they wait to be aligned with later ones.
    pub fn flush(&mut self) -> Result<()> {
        if self.format != Format::Text && !self.block.is_empty() {
            self.write_block()?;
        }
        Ok(self.out.flush()?)
    }

    /// What comes before the first row.
    fn opening(&self) -> String {
        let header = Vec::from_iter(self.names.iter().cloned().map(Field::Text));
        match self.format {
            Format::Text | Format::Jsonl => String::new(),
            Format::Csv => csv_line(&header),
            Format::Json | Format::Gap => "[".into(),
            Format::Latex => {
                let is_semigroup = |place: usize| {
                    self.block
                        .iter()
                        .any(|row| matches!(row[place], Field::Semigroup(_)))
                };
                let sides: String = (0..header.len())
                    .map(|place| if is_semigroup(place) { 'l' } else { 'r' })
                    .collect();
                format!(
                    "\\begin{{tabular}}{{{sides}}}\n\\hline\n{}\\hline\n",
                    latex_line(&header)
                )
            }
        }
    }

    fn write_block(&mut self) -> Result<()> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let start = match self.format {
            _ if is_first => self.opening(),
            Format::Json | Format::Gap => ",".into(),
            _ => String::new(),
        };
        let (rows, names) = (self.block.iter(), &self.names);
        let body: String = match self.format {
            Format::Text => {
                let texts = rows.map(|row| Vec::from_iter(row.iter().map(Field::text)));
                self.alignment.lay_out(&Vec::from_iter(
                    is_first.then(|| names.clone()).into_iter().chain(texts),
                ))
            }
            Format::Csv => rows.map(|row| csv_line(row)).collect(),
            Format::Json => joined(rows.map(|row| format!("\n{}", object(names, row))), ","),
            Format::Jsonl => rows.map(|row| object(names, row) + "\n").collect(),
            Format::Gap => joined(rows.map(|row| gap_list(row)), ","),
            Format::Latex => rows.map(|row| latex_line(row)).collect(),
        };
        self.block.clear();
        Ok(write!(self.out, "{start}{body}")?)
    }

    /// Finishes the table if its `work` has succeeded. Otherwise the rows so far are printed, and
    /// the table is left open.
    pub fn end(mut self, work: Result<()>) -> Result<()> {
        if work.is_err() && !self.block.is_empty() {
            return work.and(self.write_block());
        }
        work.and_then(|()| self.finish())
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.has_begun || !self.block.is_empty() {
            self.write_block()?;
        }
        let closing = match self.format {
            Format::Json | Format::Gap => "\n]\n",
            Format::Latex => "\\hline\n\\end{tabular}\n",
            Format::Text | Format::Csv | Format::Jsonl => "",
        };
        Ok(self.out.write_all(closing.as_bytes())?)
    }
}
