//! Printing a table as its rows come.

use std::io::Write;

use serde_json::json;

use super::plain::{Alignment, csv_lines};
use super::{Format, latex_table};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{counted, joined};
use nsurvey_math::value::{Field, Heading};

/// Takes the headings of a table, and some more of its lines.
pub type TableSink<'a> = &'a mut dyn FnMut(&[Heading], Vec<Vec<Field>>) -> Result<()>;

/// Prints the table that `work` sends to its sink. That returns the table's [`Lines::notes`].
pub fn print(
    format: Format,
    out: &mut dyn Write,
    work: impl FnOnce(TableSink) -> Result<Vec<String>>,
) -> Result<()> {
    let mut writer = TableWriter::new(Vec::new(), format, out);
    let notes = work(&mut |headings, lines| {
        writer.names = Heading::names(headings);
        lines.into_iter().try_for_each(|line| writer.row(line))?;
        writer.flush()
    });
    writer.end(notes)
}

/// A table that is held whole.
#[derive(Default)]
pub struct Lines {
    pub headings: Vec<Heading>,
    pub lines: Vec<Vec<Field>>,
    /// What a reader must know besides, such as that it is from a sample. LaTeX and a figure show
    /// these. For the other formats, the caller says them.
    pub notes: Vec<String>,
}

impl Lines {
    /// JSON takes one line.
    pub fn write(self, format: Format, out: &mut dyn Write) -> Result<()> {
        let names = Heading::names(&self.headings);
        if format == Format::Json {
            let keys = distinct(&names);
            let objects = self.lines.iter().map(|line| object(&keys, line));
            return Ok(writeln!(out, "[{}]", joined(objects, ","))?);
        }
        TableWriter {
            block: self.lines,
            ..TableWriter::new(names, format, out)
        }
        .finish(&self.notes)
    }

    /// Puts a column before the one at `place`.
    pub fn insert(&mut self, place: usize, heading: Heading, fields: impl Iterator<Item = Field>) {
        self.headings.insert(place, heading);
        self.lines
            .iter_mut()
            .zip(fields)
            .for_each(|(line, field)| line.insert(place, field));
    }

    pub fn push(&mut self, heading: Heading, fields: impl Iterator<Item = Field>) {
        self.insert(self.headings.len(), heading, fields);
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

/// The keys of a JSON object. A name that comes again gets a number, as in DuckDB: `n`, `n_1`.
fn distinct(names: &[String]) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    for name in names {
        let mut numbered = (1..).map(|number| format!("{name}_{number}"));
        let free = || numbered.find(|key| !names.contains(key) && !keys.contains(key));
        let key = keys.contains(name).then(free).flatten();
        keys.push(key.unwrap_or_else(|| name.clone()));
    }
    keys
}

fn object(names: &[String], row: &[Field]) -> String {
    let entry = |(name, field): (&String, &Field)| format!("{}:{}", json!(name), field.json());
    format!("{{{}}}", joined(names.iter().zip(row).map(entry), ","))
}

/// The first field is the semigroup.
fn gap_list(row: &[Field]) -> String {
    format!("\n  [ {} ]", row[0].plain().replace(' ', ", "))
}

struct TableWriter<'a> {
    /// Of the columns.
    names: Vec<String>,
    format: Format,
    out: &'a mut dyn Write,
    block: Vec<Vec<Field>>,
    /// The values in it, those in lists included.
    block_size: usize,
    alignment: Alignment,
    has_begun: bool,
    rows_written: u64,
}

impl<'a> TableWriter<'a> {
    /// Text and LaTeX are aligned within blocks of this many rows.
    const BLOCK: usize = 500;
    /// A block ends sooner if it holds so many values.
    const LARGEST_BLOCK: usize = 1 << 20;

    fn new(names: Vec<String>, format: Format, out: &'a mut dyn Write) -> Self {
        Self {
            names,
            format,
            out,
            block: Vec::new(),
            block_size: 0,
            alignment: Alignment::default(),
            has_begun: false,
            rows_written: 0,
        }
    }

    fn row(&mut self, row: Vec<Field>) -> Result<()> {
        self.block_size += row.iter().map(Field::size).sum::<usize>();
        self.block.push(row);
        if self.block.len() == Self::BLOCK || self.block_size >= Self::LARGEST_BLOCK {
            self.write_block()
        } else {
            Ok(())
        }
    }

    /// Lets the reader see the rows so far, unless they wait to be aligned with later ones.
    fn flush(&mut self) -> Result<()> {
        if !matches!(self.format, Format::Text | Format::Latex) && !self.block.is_empty() {
            self.write_block()?;
        }
        Ok(self.out.flush()?)
    }

    /// What comes before the first row.
    fn opening(&self) -> String {
        match self.format {
            Format::Text | Format::Jsonl | Format::Latex | Format::GapTest => String::new(),
            Format::Csv => {
                csv_lines([&Vec::from_iter(self.names.iter().cloned().map(Field::Text))])
            }
            Format::Json | Format::Gap => "[".into(),
        }
    }

    fn write_block(&mut self) -> Result<()> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let start = match self.format {
            _ if is_first => self.opening(),
            Format::Json | Format::Gap => ",".into(),
            Format::Latex => latex_table::BETWEEN.into(),
            _ => String::new(),
        };
        let (rows, names, keys) = (self.block.iter(), &self.names, &distinct(&self.names));
        let body: String = match self.format {
            Format::Text => {
                let texts = rows.map(|row| Vec::from_iter(row.iter().map(Field::text)));
                self.alignment.lay_out(&Vec::from_iter(
                    is_first.then(|| names.clone()).into_iter().chain(texts),
                ))
            }
            Format::Csv => csv_lines(rows),
            Format::Json => joined(rows.map(|row| format!("\n{}", object(keys, row))), ","),
            Format::Jsonl => rows.map(|row| object(keys, row) + "\n").collect(),
            // A test needs the expressions of its columns, so `gap::GapTest` prints it.
            Format::Gap | Format::GapTest => joined(rows.map(|row| gap_list(row)), ","),
            Format::Latex => latex_table::pieces(names, &self.block),
        };
        self.rows_written += self.block.len() as u64;
        self.block.clear();
        self.block_size = 0;
        Ok(write!(self.out, "{start}{body}")?)
    }

    /// Finishes the table if its `work` has succeeded, and has given its notes. Otherwise the rows so
    /// far are printed, the table is left open, and the error says so.
    fn end(mut self, work: Result<Vec<String>>) -> Result<()> {
        let error = match work {
            Ok(notes) => return self.finish(&notes),
            Err(error) => error,
        };
        if !self.block.is_empty() {
            // The first error is the one to tell.
            let _ = self.write_block();
        }
        Err(match self.rows_written {
            0 => error,
            rows => error.reworded(|message| {
                format!(
                    "{message}\nThe output is incomplete: it stops after {}.",
                    counted(rows, "row")
                )
            }),
        })
    }

    fn finish(mut self, notes: &[String]) -> Result<()> {
        if !self.has_begun || !self.block.is_empty() {
            self.write_block()?;
        }
        let closing = match self.format {
            Format::Json | Format::Gap => "\n]\n".into(),
            Format::Latex => latex_table::notes(notes),
            Format::Text | Format::Csv | Format::Jsonl | Format::GapTest => String::new(),
        };
        Ok(self.out.write_all(closing.as_bytes())?)
    }
}
