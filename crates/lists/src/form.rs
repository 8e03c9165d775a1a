//! Recognising the one form of a text, from its start.

use super::doubt::Doubt;
use super::lexer::{excerpt, is_spreadsheet_error};
use super::names::{self, Columns, Meaning, is_column_name, meaning};
use super::reader::Reader;
use super::syntax::has_list;
use super::table::{TableLayout, split};
use super::{Declared, Options, json, latex, transcript};
use nsurvey_math::support::error::{Result, refuse};

pub enum Form {
    Json,
    Transcript,
    Latex,
    /// Each of these starts after some lines.
    Table(usize, TableLayout),
    Text(usize, Declared),
}

pub const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// How many lines may come before a header.
const MOST_TITLES: usize = 30;

/// The text of a comment line. A `#` before a separator heads a column of row numbers.
pub fn comment(line: &str) -> Option<&str> {
    let text = ["#", "%", "//", "--"]
        .iter()
        .find_map(|mark| line.trim_start().strip_prefix(mark))?;
    (!text.starts_with([',', ';', '\t']) && !is_spreadsheet_error(line.trim_start()))
        .then(|| text.trim_start_matches(['#', '%']).trim())
}

/// The doubt about a row of a spreadsheet, such as one named `# 1`, whose first cell makes a comment
/// of the numbers in the others.
pub fn row_in_comment(line: &str) -> Option<Doubt> {
    let (_, others) = comment(line)?.split_once('\t')?;
    let numbers = others
        .split('\t')
        .filter(|cell| cell.trim().parse::<u64>().is_ok());
    (numbers.count() > 1 || has_list(others)).then(|| Doubt::RowAsComment(excerpt(line)))
}

/// Whether `line` is words, as a title or a header is, and no entry or part of one.
fn is_prose(line: &str) -> bool {
    let start = line.trim_start_matches([' ', ',', ';', '\t', '"', '|', '#']);
    let has_call = || line.contains("emigroup(") || line.contains(":=");
    let starts_with_word = start.starts_with(|c: char| c.is_alphabetic() && c != 'ℕ');
    let is_unclosed =
        || line.matches(['(', '[', '{']).count() != line.matches([')', ']', '}']).count();
    starts_with_word
        && !has_call()
        && !is_unclosed()
        && !has_list(line)
        && !is_spreadsheet_error(line.trim_start())
}

/// Whether `line`, among entries, is a sentence. One word could be an entry gone wrong, and so
/// could GAP's `Numerical semigroup with 3 generators`. A line with a label is read for what that
/// says.
pub fn is_sentence(line: &str) -> bool {
    let words = || {
        line.split_whitespace()
            .filter(|word| word.starts_with(char::is_alphabetic))
    };
    line.trim_start().starts_with(char::is_alphabetic)
        && !line.contains([':', '='])
        && words().count() > 1
        && !line.contains("umerical semigroup with")
        && is_prose(line)
}

/// Whether each of the `rows` starts with a name that the header `line` has no cell for, as R and
/// pandas print them.
fn has_row_names(line: &str, delimiter: u8, rows: &[&str]) -> bool {
    let width = split(line, delimiter).len();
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
    counts_from(0) || counts_from(1) || are_words || is_indented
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

/// The table whose header is `line`, if its names say so. `rows` are the first lines below it.
fn named_table(line: &str, rows: &[&str], options: &Options) -> Result<Option<TableLayout>> {
    let is_prose = is_prose(line);
    for delimiter in DELIMITERS {
        let mut names = split(line, delimiter);
        if is_default_header(&names) {
            names
                .iter_mut()
                .for_each(|name| name.truncate(name.strip_suffix(".0").unwrap_or(name).len()));
        }
        // Between blanks, the words of a sentence must not pass for names.
        let known = names.iter().filter(|name| is_column_name(name)).count();
        let are_names = delimiter != b' '
            || (2 * known > names.len() && (names.len() == 1 || meaning(line) == Meaning::Name));
        let is_asked_by_name = options
            .columns
            .iter()
            .any(|asked| names.iter().any(|name| name.eq_ignore_ascii_case(asked)));
        if !((is_prose && (are_names || is_asked_by_name)) || is_default_header(&names)) {
            continue;
        }
        let has_row_names =
            is_prose && !names::are_positions(options) && has_row_names(line, delimiter, rows);
        // One name above two numbers heads a list of them.
        if has_row_names
            && (names.len() > 1 || rows.iter().all(|row| has_list(&split(row, delimiter)[1])))
        {
            names.insert(0, String::new());
        }
        if names.len() < 2 {
            continue;
        }
        let columns = match () {
            () if options.columns.is_empty() => names::recognised(&names, options)?,
            () if names::are_positions(options)
                && !is_asked_by_name
                && !is_default_header(&names) =>
            {
                None
            }
            () => names::asked(&names, options),
        };
        if let Some(columns) = columns {
            return Ok(Some(TableLayout {
                delimiter,
                names,
                columns,
            }));
        }
    }
    Ok(None)
}

/// The table whose header is `line` because `row` has cells under it, though no name points to an
/// entry.
fn shaped_table(line: &str, row: &str, options: &Options) -> Result<Option<TableLayout>> {
    for delimiter in DELIMITERS {
        let (names, cells) = (split(line, delimiter), split(row, delimiter));
        let is_header = match delimiter {
            b' ' => names.iter().all(|name| is_column_name(name)),
            _ => !line.contains(", ") || names.len() == cells.len(),
        };
        if !is_header || names.iter().filter(|name| !name.is_empty()).count() < 2 {
            continue;
        }
        let is_marked = |&column: &usize| {
            cells[column].starts_with(['<', '⟨']) || cells[column].contains("emigroup(")
        };
        let marked: Vec<usize> = (0..cells.len()).filter(is_marked).collect();
        let by_brackets = (marked.len() == 1).then(|| Columns::new(marked, Declared::Nothing));
        let columns = names::chosen(&names, options)?
            .or(by_brackets)
            .ok_or_else(|| names::unclear(&names))?;
        return Ok(Some(TableLayout {
            delimiter,
            names,
            columns,
        }));
    }
    Ok(None)
}

/// The table whose header is the comment `text`, if that names the cells of `row`.
fn commented_table(text: &str, row: &str, options: &Options) -> Result<Option<TableLayout>> {
    let text = text
        .rsplit_once(':')
        .map_or(text, |(_, names)| names.trim());
    let splits = DELIMITERS.iter().map(|&delimiter| split(text, delimiter));
    let Some(names) = splits
        .into_iter()
        .find(|names| names.len() > 1)
        .filter(|_| is_prose(text))
    else {
        return Ok(None);
    };
    let known = names.iter().filter(|name| is_column_name(name)).count();
    let has_invariant = names
        .iter()
        .any(|name| meaning(name) == Meaning::Invariant || name == "F");
    let is_surely_header = known == names.len() && has_invariant;
    // numpy writes a header as it is given, whatever it puts between the cells.
    let delimiter = DELIMITERS
        .into_iter()
        .find(|&delimiter| split(row, delimiter).len() == names.len());
    let columns = match () {
        () if !options.columns.is_empty() => {
            names::asked(&names, options).filter(|_| !names::are_positions(options))
        }
        () if is_surely_header || (delimiter.is_some() && 2 * known >= names.len()) => {
            names::recognised(&names, options)?
        }
        () => None,
    };
    match (columns, delimiter) {
        (Some(columns), Some(delimiter)) => {
            let holds_entry =
                columns.wanted.len() > 1 || has_list(&split(row, delimiter)[columns.wanted[0]]);
            Ok((holds_entry || is_surely_header).then_some(TableLayout {
                delimiter,
                names,
                columns,
            }))
        }
        _ if is_surely_header
            && options.columns.is_empty()
            && !row.contains(['[', '<', '⟨', '{']) =>
        {
            Err(names::unclear(&names))
        }
        _ => Ok(None),
    }
}

fn pass_over_titles(titles: &[(usize, &str)], reader: &mut Reader) -> Result<()> {
    // Excel's `sep=;` only names the delimiter.
    for &(number, title) in titles
        .iter()
        .filter(|(_, title)| !title.starts_with("sep="))
    {
        reader.line = number as u64;
        reader.doubt(Doubt::PassedOver("a title", excerpt(title)))?;
    }
    Ok(())
}

/// The form of a file that starts with `start`. The reader hears of the titles that are passed
/// over.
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
    let lines = (1..).zip(start.lines()).filter(|(_, line)| !is_blank(line));
    let (mut titles, mut comments, mut first_row) = (Vec::new(), Vec::new(), None);
    // The last line of the start may be cut short.
    let whole_lines = start
        .rsplit_once('\n')
        .map_or("", |(whole, _)| whole)
        .lines();
    for (number, line) in lines {
        reader.line = number as u64;
        let below = whole_lines
            .clone()
            .skip(number)
            .filter(|row| !is_blank(row) && comment(row).is_none());
        if let Some(text) = comment(line) {
            comments.push((number, text));
        } else if let Some(table) = named_table(line, &Vec::from_iter(below.take(100)), options)? {
            return pass_over_titles(&titles, reader).map(|()| Form::Table(number, table));
        } else if is_prose(line) && titles.len() < MOST_TITLES {
            titles.push((number, line));
        } else {
            first_row = Some(line);
            break;
        }
    }
    let Some(row) = first_row else {
        return Ok(Form::Text(0, Declared::Nothing));
    };
    let skipped = reader.line as usize - 1;
    for (number, line) in (1..).zip(start.lines().take(skipped)) {
        reader.line = number;
        row_in_comment(line).map_or(Ok(()), |doubt| reader.doubt(doubt))?;
    }
    let mut declared = Declared::Nothing;
    if let Some(&(number, last)) = titles.last() {
        reader.line = number as u64;
        let heading = meaning(last.trim());
        if let Meaning::Lists(_) = heading {
            declared = Declared::of(heading);
            titles.pop();
        } else if heading == Meaning::Invariant
            && options.kind.is_none()
            && options.columns.is_empty()
        {
            refuse!(
                "under the heading `{}` these may not be generators; say what they are with \
                 --input-as",
                excerpt(last)
            );
        } else if let Some(table) = shaped_table(last, row, options)? {
            titles.pop();
            return pass_over_titles(&titles, reader).map(|()| Form::Table(number, table));
        }
    }
    for &(number, text) in comments.iter().rev().take(MOST_TITLES) {
        reader.line = number as u64;
        if let Some(table) = commented_table(text, row, options)? {
            return pass_over_titles(&titles, reader).map(|()| Form::Table(skipped, table));
        }
    }
    pass_over_titles(&titles, reader)?;
    reader.patterns.speaks_of_kunz = titles
        .iter()
        .chain(&comments)
        .any(|(_, line)| line.to_lowercase().contains("kunz"));
    Ok(Form::Text(skipped, declared))
}
