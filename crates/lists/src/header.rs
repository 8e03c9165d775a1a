//! Whether a line is the header of a table, and which of its columns hold an entry.

use nsurvey_math::support::error::Result;

use crate::names::{self, Columns, Meaning, is_column_name, meaning};
use crate::options::{Declared, Options};
use crate::prose::{comment, has_list, is_prose};
use crate::table::{DELIMITERS, TableLayout, split};

/// Whether each of the `rows` starts with a name that the header `line` has no cell for, as R and
/// pandas print them.
fn has_row_names(names: &[String], line: &str, delimiter: u8, rows: &[&str]) -> bool {
    let width = names.len();
    let rows: Vec<Vec<String>> = rows.iter().map(|row| split(row, delimiter)).collect();
    if rows.is_empty()
        || !rows
            .iter()
            .all(|cells| cells.len() == width + 1 && !cells[width].is_empty())
    {
        return false;
    }
    let counts_from = |first: usize| {
        rows.iter()
            .zip(first..)
            .all(|(cells, n)| cells[0].parse() == Ok(n))
    };
    let are_words = rows
        .iter()
        .all(|cells| cells[0].starts_with(char::is_alphabetic) && !has_list(&cells[0]));
    let is_indented = delimiter == b' ' && line.starts_with("  ");
    // One name above two numbers heads a list of them.
    (width > 1 || rows.iter().all(|cells| has_list(&cells[1])))
        && (counts_from(0) || counts_from(1) || are_words || is_indented)
}

/// Whether `names` has the numbers 0, 1, 2, … that pandas gives to columns without a name.
fn is_default_header(names: &[String]) -> bool {
    let is_index =
        |name: &&String| name.is_empty() || name.starts_with("Unnamed") || *name == "index";
    let numbers = names
        .iter()
        .skip_while(is_index)
        .take_while(|name| name.starts_with(char::is_numeric));
    let numbers: Vec<&String> = numbers.collect();
    let counts_up = numbers
        .iter()
        .enumerate()
        .all(|(index, name)| name.parse() == Ok(index as f64));
    counts_up && numbers.len() > usize::from(names.first().is_some_and(|name| !name.is_empty()))
}

/// A line, split by one delimiter into what may be the names of columns.
struct Names {
    names: Vec<String>,
    /// That of the rows. numpy writes a header as it is given, whatever it puts between the cells.
    delimiter: Option<u8>,
    /// Whether it is surely a header, though its names may point to no entry.
    is_sure: bool,
}

impl Names {
    /// `None` if the words of `line` are no names when the `delimiter` parts them.
    fn of(line: &str, delimiter: u8, rows: &[&str], options: &Options) -> Option<Self> {
        let in_comment = comment(line).map(|it| it.rsplit(':').next().unwrap_or(it).trim());
        let text = in_comment.unwrap_or(line);
        let mut names = split(text, delimiter);
        if in_comment.is_none() && is_default_header(&names) {
            let shorten =
                |name: &mut String| name.truncate(name.strip_suffix(".0").unwrap_or(name).len());
            names.iter_mut().for_each(shorten);
            return (names.len() > 1).then_some(Self {
                names,
                delimiter: Some(delimiter),
                is_sure: false,
            });
        }
        let known = names.iter().filter(|name| is_column_name(name)).count();
        let is_asked = |name: &String| {
            options
                .columns
                .iter()
                .any(|it| name.eq_ignore_ascii_case(it))
        };
        // The words of a sentence must not pass for names.
        let are_names = match (in_comment, delimiter) {
            (Some(_), _) => 2 * known >= names.len(),
            (_, b' ') => {
                2 * known > names.len() && (names.len() == 1 || meaning(text) == Meaning::Name)
            }
            _ => true,
        };
        if !is_prose(text) || !(are_names || names.iter().any(is_asked)) {
            return None;
        }
        let fits = |it: &u8| {
            rows.first()
                .is_some_and(|row| split(row, *it).len() == names.len())
        };
        let is_sure = match (in_comment, delimiter) {
            (Some(_), _) => {
                let is_fact = |name: &String| meaning(name) == Meaning::Invariant || name == "F";
                known == names.len() && names.iter().any(is_fact)
            }
            (_, b' ') => known == names.len(),
            _ => !text.contains(", ") || fits(&delimiter),
        } && names.iter().filter(|name| !name.is_empty()).count() > 1;
        let of_rows = in_comment.map_or(Some(delimiter), |_| DELIMITERS.into_iter().find(fits));
        if in_comment.is_none()
            && !options.has_positions()
            && has_row_names(&names, line, delimiter, rows)
        {
            names.insert(0, String::new());
        }
        (names.len() > 1).then_some(Self {
            names,
            delimiter: of_rows,
            is_sure,
        })
    }

    fn table(&self, columns: Columns) -> Option<TableLayout> {
        Some(TableLayout {
            delimiter: self.delimiter?,
            names: self.names.clone(),
            columns,
        })
    }

    /// The table, if its names point to an entry, or those that the user asks for are among them.
    fn by_names(&self, options: &Options) -> Result<Option<TableLayout>> {
        let is_asked = |name: &String| {
            options
                .columns
                .iter()
                .any(|it| name.eq_ignore_ascii_case(it))
        };
        let has_names = !options.has_positions()
            || self.names.iter().any(is_asked)
            || is_default_header(&self.names);
        let columns = match options.columns.is_empty() {
            _ if self.delimiter.is_none() => None,
            true => names::recognised(&self.names, options)?,
            false => names::asked(&self.names, options).filter(|_| has_names),
        };
        Ok(columns.and_then(|columns| self.table(columns)))
    }

    /// The table under a sure header whose names point to no entry. One cell of its first `row` may say
    /// of itself that it is a semigroup.
    fn by_cells(&self, row: &str, options: &Options) -> Result<Option<TableLayout>> {
        let cells = self.delimiter.map(|it| split(row, it)).unwrap_or_default();
        let is_marked = |&column: &usize| {
            cells[column].starts_with(['<', '⟨']) || cells[column].contains("emigroup(")
        };
        let marked = Vec::from_iter((0..cells.len()).filter(is_marked));
        let marked = (marked.len() == 1).then(|| Columns::new(marked, Declared::Nothing));
        let columns = names::chosen(&self.names, options)?.or(marked);
        let table = columns.and_then(|columns| self.table(columns));
        table.map(Some).ok_or_else(|| names::unclear(&self.names))
    }
}

/// The table whose header is `line`, which may be a comment. `rows` are the first lines below it that
/// are no comments.
pub fn table_under(line: &str, rows: &[&str], options: &Options) -> Result<Option<TableLayout>> {
    let (is_comment, row) = (
        comment(line).is_some(),
        rows.first().copied().unwrap_or_default(),
    );
    let is_above_entries = !row.is_empty() && !is_prose(row);
    if is_comment && !is_above_entries {
        return Ok(None);
    }
    let splits = Vec::from_iter(
        DELIMITERS
            .into_iter()
            .filter_map(|it| Names::of(line, it, rows, options)),
    );
    for names in &splits {
        // A comment such as `# generators, by genus` may stand above plain numbers.
        let holds_entry = |TableLayout {
                               delimiter, columns, ..
                           }: &TableLayout| {
            !is_comment
                || names.is_sure
                || columns.wanted.len() > 1
                || has_list(&split(row, *delimiter)[columns.wanted[0]])
        };
        if let Some(table) = names.by_names(options)?.filter(holds_entry) {
            return Ok(Some(table));
        }
    }
    // A comment is no header of rows that can be read without one.
    let needs_header =
        !is_comment || (options.columns.is_empty() && !row.contains(['[', '<', '⟨', '{']));
    match splits.iter().find(|names| names.is_sure) {
        Some(names) if is_above_entries && needs_header => names.by_cells(row, options),
        _ => Ok(None),
    }
}
