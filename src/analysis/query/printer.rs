//! Printing the result of a query as it comes.

use std::io::Write;

use serde_json::Value;

use crate::analysis::TableFormat;
use crate::error::Result;
use crate::text::{aligned, cell, csv, joined};

pub struct Printer<'a> {
    /// Of the columns.
    pub names: Vec<Value>,
    format: TableFormat,
    out: &'a mut dyn Write,
    block: Vec<Vec<Value>>,
    has_begun: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(format: TableFormat, out: &'a mut dyn Write) -> Self {
        Self { names: Vec::new(), format, out, block: Vec::new(), has_begun: false }
    }

    #[cfg(any(feature = "query", feature = "python"))]
    pub fn row(&mut self, row: Vec<Value>) -> Result<()> {
        /// Text is aligned within blocks of this many rows.
        const BLOCK: usize = 1000;
        self.block.push(row);
        if self.block.len() == BLOCK { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let (rows, is_first) = (std::mem::take(&mut self.block), !std::mem::replace(&mut self.has_begun, true));
        let lines = is_first.then_some(&self.names).into_iter().chain(&rows);
        let text = match self.format {
            TableFormat::Text => aligned(&lines.map(|row| row.iter().map(cell).collect()).collect::<Vec<_>>()),
            TableFormat::Csv => csv(lines),
            TableFormat::Json => {
                let object = |row: Vec<Value>| Value::Object(self.names.iter().map(cell).zip(row).collect());
                format!("{}\n{}", if is_first { "[" } else { "," }, joined(rows.into_iter().map(object), ",\n"))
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
