//! Printing the result of a query as it comes.

use std::io::Write;

use serde_json::Value;

use crate::analysis::TableFormat;
use crate::error::Result;
use crate::text::{aligned, cell, csv, joined};

/// A value in the result.
#[cfg_attr(not(any(feature = "query", feature = "python")), expect(dead_code))]
pub enum Cell {
    Plain(Value),
    /// An integer that may pass the 64 bits of a [`Value`].
    Integer(i128),
}

impl Cell {
    fn as_text(&self) -> Value {
        match self {
            Self::Plain(value) => value.clone(),
            Self::Integer(number) => number.to_string().into(),
        }
    }

    fn json(&self) -> String {
        match self {
            Self::Plain(value) => value.to_string(),
            Self::Integer(number) => number.to_string(),
        }
    }
}

pub struct Printer<'a> {
    /// Of the columns.
    pub names: Vec<Value>,
    format: TableFormat,
    out: &'a mut dyn Write,
    block: Vec<Vec<Cell>>,
    has_begun: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(format: TableFormat, out: &'a mut dyn Write) -> Self {
        Self { names: Vec::new(), format, out, block: Vec::new(), has_begun: false }
    }

    #[cfg(any(feature = "query", feature = "python"))]
    pub fn row(&mut self, row: Vec<Cell>) -> Result<()> {
        /// Text is aligned within blocks of this many rows.
        const BLOCK: usize = 1000;
        self.block.push(row);
        if self.block.len() == BLOCK { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let (rows, is_first) = (std::mem::take(&mut self.block), !std::mem::replace(&mut self.has_begun, true));
        let texts = rows.iter().map(|row| row.iter().map(Cell::as_text).collect::<Vec<_>>());
        let lines = is_first.then(|| self.names.clone()).into_iter().chain(texts);
        let text = match self.format {
            TableFormat::Text => aligned(&lines.map(|row| row.iter().map(cell).collect()).collect::<Vec<_>>()),
            TableFormat::Csv => csv(lines),
            TableFormat::Json => {
                let field = |(name, value): (&Value, &Cell)| format!("{name}:{}", value.json());
                let object = |row: &Vec<Cell>| format!("{{{}}}", joined(self.names.iter().zip(row).map(field), ","));
                format!("{}\n{}", if is_first { "[" } else { "," }, joined(rows.iter().map(object), ",\n"))
            }
        };
        Ok(self.out.write_all(text.as_bytes())?)
    }

    pub(super) fn finish(mut self) -> Result<()> {
        if !self.has_begun || !self.block.is_empty() {
            self.flush()?;
        }
        if matches!(self.format, TableFormat::Json) {
            writeln!(self.out, "\n]")?;
        }
        Ok(())
    }
}
