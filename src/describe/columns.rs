//! The values of some expressions on one semigroup.

use std::io::Write;

use nsurvey_language::Expression;
use nsurvey_language::Selection;
use nsurvey_math::columns::StagedRow;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;

use super::PageFormat;
use crate::output::Format;
use crate::output::plain::Alignment;
use crate::output::table::Lines;

/// Text has a line for each value, and JSON is one object.
pub fn columns(
    semigroup: &Semigroup,
    columns: &[Expression],
    format: PageFormat,
    out: &mut dyn Write,
) -> Result<()> {
    let mut rows = [StagedRow::unmeasured(semigroup)];
    Selection::of_all(columns.iter().map(Expression::stages).collect())?.complete(&mut rows)?;
    let lines = Expression::lines(columns, &[&rows[0]].as_slice())?;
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
