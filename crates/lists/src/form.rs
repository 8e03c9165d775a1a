//! Recognising the one form of a text, from its start.

use nsurvey_math::support::error::{Result, refuse};

use crate::header::table_under;
use crate::names::{Meaning, meaning};
use crate::options::Declared;
use crate::prose::{comment, is_prose, row_in_comment};
use crate::reader::Reader;
use crate::table::TableLayout;
use crate::words::excerpt;
use crate::{json, latex, transcript};

pub enum Form {
    Json,
    Transcript,
    Latex,
    /// Each of these starts after some lines.
    Table(usize, TableLayout),
    Text(usize, Declared),
}

/// How many titles may come before a header, and how many of the last comments may be one.
const MOST_TITLES: usize = 30;

/// The form of a file that starts with `start`.
pub fn recognise(start: &str, reader: &mut Reader) -> Result<Form> {
    if json::is_json(start) {
        return Ok(Form::Json);
    } else if transcript::is_transcript(start) {
        return Ok(Form::Transcript);
    } else if latex::is_table(start) {
        return Ok(Form::Latex);
    }
    let options = reader.options;
    let is_blank = |line: &str| line.trim_matches([' ', ',', ';', '\t', '"']).is_empty();
    let lines = Vec::from_iter((1..).zip(start.lines()).filter(|(_, line)| !is_blank(line)));
    // The last line of the start may be cut short.
    let whole = lines.len() - usize::from(lines.len() > 2 && !start.ends_with('\n'));
    let table_at = |place: usize, reader: &mut Reader| {
        let below = lines[..whole].iter().skip(place + 1).map(|it| it.1);
        let rows = Vec::from_iter(below.filter(|row| comment(row).is_none()).take(100));
        reader.line = lines[place].0 as u64;
        let table = table_under(lines[place].1, &rows, options);
        table.map(|table| table.map(|it| Form::Table(lines[place].0, it)))
    };
    let (mut titles, mut comments) = (Vec::new(), Vec::new());
    for (place, &(number, line)) in lines.iter().enumerate() {
        if comment(line).is_some() {
            reader.line = number as u64;
            row_in_comment(line).map_or(Ok(()), |doubt| doubt.admit(options))?;
            comments.push(place);
        } else if let Some(table) = table_at(place, reader)? {
            return Ok(table);
        } else if is_prose(line) && titles.len() < MOST_TITLES {
            titles.push((number, line));
        } else {
            break;
        }
    }
    let top = titles.len() + comments.len();
    let Some(&(first_row, _)) = lines.get(top) else {
        return Ok(Form::Text(0, Declared::Nothing));
    };
    let (number, heading) = titles.last().copied().unwrap_or_default();
    if meaning(heading.trim()) == Meaning::Invariant
        && options.kind.is_none()
        && options.columns.is_empty()
    {
        reader.line = number as u64;
        refuse!(
            "under the heading `{}` these may not be generators; say what they are with --input-as",
            excerpt(heading)
        );
    }
    for &place in comments.iter().rev().take(MOST_TITLES) {
        if let Some(Form::Table(_, table)) = table_at(place, reader)? {
            return Ok(Form::Table(first_row - 1, table));
        }
    }
    reader.patterns.speaks_of_kunz = lines[..top]
        .iter()
        .any(|it| it.1.to_lowercase().contains("kunz"));
    Ok(Form::Text(
        first_row - 1,
        meaning(heading.trim()).declared(),
    ))
}
