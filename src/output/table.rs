//! Printing a table as its rows come.

use std::io::Write;

use serde_json::{Value, json};

use super::TableFormat;
use super::plain::{aligned, csv};
use crate::support::error::Result;
use crate::support::text::joined;

/// One value in a table.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(not(any(feature = "query", feature = "python")), expect(dead_code))]
pub enum Field {
    Null,
    Boolean(bool),
    Integer(i128),
    Double(f64),
    Text(String),
    List(Vec<Field>),
}

impl Field {
    /// A list becomes its items between blanks.
    fn plain(&self) -> String {
        match self {
            Self::Null => String::new(),
            Self::Text(text) => text.clone(),
            Self::Double(number) if !number.is_finite() => number.to_string(),
            Self::List(items) => joined(items.iter().map(Self::json), " "),
            _ => self.json(),
        }
    }

    /// JSON has no number that is not finite, so those become text.
    fn json(&self) -> String {
        match self {
            Self::Null => "null".into(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Integer(number) => number.to_string(),
            Self::Double(number) if number.is_finite() => json!(number).to_string(),
            Self::Double(_) | Self::Text(_) => json!(self.plain()).to_string(),
            Self::List(items) => format!("[{}]", joined(items.iter().map(Self::json), ",")),
        }
    }
}

pub struct TableWriter<'a> {
    /// Of the columns.
    pub names: Vec<String>,
    format: TableFormat,
    out: &'a mut dyn Write,
    block: Vec<Vec<Field>>,
    has_begun: bool,
}

impl<'a> TableWriter<'a> {
    /// Text is aligned within blocks of this many rows.
    const BLOCK: usize = 1000;

    pub fn new(names: Vec<String>, format: TableFormat, out: &'a mut dyn Write) -> Self {
        Self {
            names,
            format,
            out,
            block: Vec::new(),
            has_begun: false,
        }
    }

    pub fn row(&mut self, row: Vec<Field>) -> Result<()> {
        self.block.push(row);
        if self.block.len() == Self::BLOCK {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn object(&self, row: &[Field]) -> String {
        let entry = |(name, field): (&String, &Field)| format!("{}:{}", json!(name), field.json());
        format!("{{{}}}", joined(self.names.iter().zip(row).map(entry), ","))
    }

    fn flush(&mut self) -> Result<()> {
        let (rows, is_first) = (std::mem::take(&mut self.block), !self.has_begun);
        self.has_begun = true;
        let texts = rows
            .iter()
            .map(|row| Vec::from_iter(row.iter().map(Field::plain)));
        let lines = is_first
            .then(|| self.names.clone())
            .into_iter()
            .chain(texts);
        let text = match self.format {
            TableFormat::Text => aligned(&Vec::from_iter(lines)),
            TableFormat::Csv => {
                csv(lines.map(|line| Vec::from_iter(line.into_iter().map(Value::from))))
            }
            TableFormat::Json => {
                let objects = joined(rows.iter().map(|row| self.object(row)), ",\n");
                format!("{}\n{objects}", if is_first { "[" } else { "," })
            }
        };
        Ok(self.out.write_all(text.as_bytes())?)
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.has_begun || !self.block.is_empty() {
            self.flush()?;
        }
        if matches!(self.format, TableFormat::Json) {
            writeln!(self.out, "\n]")?;
        }
        Ok(())
    }
}
