//! Tables as aligned text and as CSV.

use unicode_width::UnicodeWidthStr;

use nsurvey_math::support::text::joined;
use nsurvey_math::value::Field;

/// The width and the side of each column of text. Widths only grow, so that later lines stay under
/// earlier ones.
#[derive(Default)]
pub struct Alignment {
    /// Each with whether it is flush left.
    columns: Vec<(usize, bool)>,
}

impl Alignment {
    /// With so many columns that are flush left in any case.
    pub fn flush_left(columns: usize) -> Self {
        Self {
            columns: vec![(0, true); columns],
        }
    }

    /// The first column and those of lists are flush left, and the others flush right.
    pub fn lay_out(&mut self, rows: &[Vec<String>]) -> String {
        for row in rows {
            self.columns
                .resize(self.columns.len().max(row.len()), (0, false));
            for (place, (cell, (width, is_left))) in row.iter().zip(&mut self.columns).enumerate() {
                *width = cell.width().max(*width);
                *is_left |= place == 0 || cell.starts_with(['⟨', '[']);
            }
        }
        let padded = |(cell, &(width, is_left)): (&String, &(usize, bool))| {
            let blanks = " ".repeat(width - cell.width());
            if is_left {
                format!("{cell}{blanks}")
            } else {
                format!("{blanks}{cell}")
            }
        };
        let line = |row: &Vec<String>| {
            joined(row.iter().zip(&self.columns).map(padded), "  ")
                .trim_end()
                .to_owned()
                + "\n"
        };
        rows.iter().map(line).collect()
    }
}

pub fn aligned(rows: &[Vec<String>]) -> String {
    Alignment::default().lay_out(rows)
}

/// Lines of CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn csv_lines<'a>(lines: impl IntoIterator<Item = &'a Vec<Field>>) -> String {
    let is_formula = |text: &str| {
        text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err()
    };
    let guarded = |field: &Field| match field {
        Field::Text(text) if is_formula(text) => format!("'{text}"),
        other => other.plain(),
    };
    let (mut writer, mut digits) = (csv::Writer::from_writer(Vec::new()), itoa::Buffer::new());
    // Writing to memory cannot fail, as all lines have one length.
    for line in lines {
        for field in line {
            let _ = match field {
                Field::Integer(number) => writer.write_field(digits.format(*number)),
                other => writer.write_field(guarded(other)),
            };
        }
        let _ = writer.write_record(None::<&str>);
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
