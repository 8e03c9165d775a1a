//! The values of some expressions on one semigroup.

use std::io::Write;

use nsurvey_language::Expression;
use nsurvey_language::Selection;
use nsurvey_math::columns::StagedRow;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Field;

use super::PageFormat;
use crate::output::Format;
use crate::output::plain::Alignment;
use crate::output::table::Lines;

/// With all that the `columns` need.
pub(super) fn row(semigroup: &Semigroup, columns: &[Expression]) -> Result<StagedRow> {
    let mut rows = [StagedRow::unmeasured(semigroup)];
    Selection::of_all(columns.iter().map(Expression::stages).collect())?.complete(&mut rows)?;
    let [row] = rows;
    Ok(row)
}

pub(super) fn line(semigroup: &Semigroup, columns: &[Expression]) -> Result<Vec<Field>> {
    Ok(Expression::lines(columns, &[&row(semigroup, columns)?].as_slice())?.remove(0))
}

/// Text has a line for each value, and JSON is one object.
pub fn columns(
    semigroup: &Semigroup,
    columns: &[Expression],
    format: PageFormat,
    out: &mut dyn Write,
) -> Result<()> {
    let lines = vec![line(semigroup, columns)?];
    let format = match format {
        PageFormat::Json | PageFormat::Jsonl => Format::Jsonl,
        PageFormat::Latex => Format::Latex,
        PageFormat::Text => {
            let named = columns
                .iter()
                .zip(&lines[0])
                .map(|(it, field)| vec![it.name.clone(), field.text()]);
            return Ok(write!(
                out,
                "{}",
                Alignment::flush_left(2).lay_out(&Vec::from_iter(named))
            )?);
        }
    };
    let headings = columns.iter().map(Expression::heading).collect();
    Lines {
        headings,
        lines,
        ..Lines::default()
    }
    .write(format, out)
}
