//! Tables as aligned text and as CSV.

use serde_json::Value;

use crate::support::text::joined;

/// Columns of text, the first flush left and the others flush right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    // A combining circumflex, as in χ̂, takes no room.
    let width = |cell: &String| cell.chars().filter(|&c| c != '\u{302}').count();
    let widest = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(width)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(widest).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .enumerate()
            .map(|(column, (cell, &room))| {
                let blanks = " ".repeat(room - width(cell));
                if column == 0 {
                    format!("{cell}{blanks}")
                } else {
                    format!("{blanks}{cell}")
                }
            });
        format!("{}\n", joined(cells, "  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// A value in a table of text. A list becomes its items between blanks.
pub fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => joined(items, " "),
        other => other.to_string(),
    }
}

/// Lines of CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn csv(lines: impl IntoIterator<Item = impl AsRef<[Value]>>) -> String {
    let is_formula = |text: &str| {
        text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err()
    };
    let guarded = |value: &Value| match value {
        Value::String(text) if is_formula(text) => format!("'{text}"),
        other => cell(other),
    };
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    for line in lines {
        // Writing to memory cannot fail.
        let _ = writer.write_record(line.as_ref().iter().map(guarded));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
