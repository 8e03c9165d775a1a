//! Telling a table from free text, and finding the columns that hold its generators.

use std::io::Read;

use super::notation;
use crate::error::{Error, Result};
use crate::table::columns::{self, Extra};

pub enum Form {
    Text,
    Table(Table),
}

pub struct Table {
    pub delimiter: u8,
    pub names: Vec<String>,
    /// One column of lists, or a column for each generator.
    pub wanted: Vec<usize>,
}

const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

pub fn csv_reader<R: Read>(delimiter: u8, source: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(source)
}

/// The trimmed cells. Blanks that only align columns are no cells.
pub fn cells(record: &csv::StringRecord, delimiter: u8) -> Vec<String> {
    record.iter().map(|cell| cell.trim().to_owned()).filter(|cell| delimiter != b' ' || !cell.is_empty()).collect()
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let record = csv_reader(delimiter, line.as_bytes()).into_records().next().and_then(|record| record.ok());
    record.map(|record| cells(&record, delimiter)).unwrap_or_default()
}

fn folded(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The columns that hold generators by their names. There may be none, or several candidates.
fn candidates(names: &[String]) -> Vec<Vec<usize>> {
    let names: Vec<String> = names.iter().map(|name| folded(name)).collect();
    let matching = |test: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&i| test(&names[i])).collect::<Vec<_>>();
    let lists = ["generators", "gens", "minimalgenerators", "mingens", "generatingset", "minimalgeneratingset"];
    let named = matching(&|name| lists.contains(&name));
    if !named.is_empty() {
        return named.into_iter().map(|column| vec![column]).collect();
    }
    let is_number = |digits: &str| !digits.is_empty() && digits.chars().all(char::is_numeric);
    let numbered = ["n", "g", "a", "gen", "generator"]
        .map(|stem| matching(&|name| name.strip_prefix(stem).is_some_and(is_number)));
    let mut found: Vec<_> = numbered.into_iter().filter(|columns| columns.len() > 1).collect();
    if found.is_empty() && names.len() > 1 {
        found.extend(
            matching(&|name| ["semigroup", "numericalsemigroup"].contains(&name))
                .into_iter()
                .map(|column| vec![column]),
        );
    }
    found
}

fn is_entry(line: &str) -> bool {
    let mut entries = 0;
    let parsed = notation::read(line.as_bytes(), 1, &mut |_, numbers| {
        entries += usize::from(numbers.len() > 1 || !line.contains(char::is_alphabetic));
        Ok(())
    });
    parsed.is_ok() && entries > 0
}

/// Whether `line` is prose: it starts with a letter, and has no list and no two numbers in a row.
fn is_title(line: &str) -> bool {
    let words: Vec<_> = line.split([' ', ',', ';', '\t', '"', '|']).filter(|word| !word.is_empty()).collect();
    let is_number = |word: &str| word.trim_matches(|c: char| c.is_ascii_punctuation()).parse::<u128>().is_ok();
    words.first().is_some_and(|word| word.starts_with(char::is_alphabetic))
        && !line.contains(['[', '{', '⟨', '\\'])
        && !line.contains(":=")
        && line.matches('(').count() == line.matches(')').count()
        && !words.windows(2).any(|pair| is_number(pair[0]) && is_number(pair[1]))
        && !is_entry(line)
}

fn unclear(line: usize, names: &[String]) -> Error {
    Error::Input(format!(
        "line {line}: it is unclear which of the columns {} hold the generators; name one column `generators`, \
         or name a column for each generator n1, n2, …",
        names.iter().filter(|name| !name.is_empty()).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
    ))
}

/// The form of a file that starts with `start`, and how many lines come before its entries.
pub fn detect(start: &str, notice: &mut dyn FnMut(String)) -> Result<(usize, Form)> {
    let has_content = |line: &str| {
        // `#` may head a column of row numbers.
        let is_comment =
            line.trim_start().strip_prefix(['#', '%']).is_some_and(|rest| !rest.starts_with([',', ';', '\t']));
        !is_comment && !line.trim_matches([' ', ',', ';', '\t', '"']).is_empty()
    };
    let lines: Vec<(usize, &str)> = (1..).zip(start.lines()).filter(|(_, line)| has_content(line)).take(30).collect();
    for &(number, line) in lines.iter().take_while(|(_, line)| !is_entry(line) || line.contains(char::is_alphabetic)) {
        for delimiter in DELIMITERS {
            let names = split(line, delimiter);
            // Between blanks, only numbered columns make a header: the rest may be a title.
            let found: Vec<_> = candidates(&names).into_iter().filter(|c| delimiter != b' ' || c.len() > 1).collect();
            match &found[..] {
                _ if names.len() < 2 || is_entry(line) => {}
                [] => {}
                [wanted] => {
                    let mut before = lines.iter().take_while(|earlier| earlier.0 < number);
                    if let Some((earlier, _)) =
                        before.find(|(_, line)| line.contains(['[', '<', '⟨', '{']) && is_entry(line))
                    {
                        return Err(Error::Input(format!("line {earlier}: there is an entry above the header")));
                    }
                    return Ok((number, Form::Table(Table { delimiter, wanted: wanted.clone(), names })));
                }
                _ => return Err(unclear(number, &names)),
            }
        }
    }
    let is_label_row = |line: &str| line.starts_with([',', ';', '\t', '|']) && is_title(&line[1..]);
    let titles = lines.iter().take_while(|(_, line)| is_title(line) || is_label_row(line)).count();
    let (Some(&(number, last)), Some((_, next))) = (lines[..titles].last(), lines.get(titles)) else {
        return Ok((0, Form::Text));
    };
    let every_extra = Extra::ALL.into();
    let is_column = |name: &String| {
        name.len() == 1 || name == "generators" || name == "name" || columns::find(name, &every_extra).is_ok()
    };
    for delimiter in DELIMITERS {
        let names = split(last, delimiter);
        let is_header = if delimiter == b' ' {
            names.iter().all(|name| is_column(&name.to_lowercase()))
        } else {
            !last.contains(", ") || names.len() == split(next, delimiter).len()
        };
        if is_header && names.iter().filter(|name| !name.is_empty()).count() > 1 {
            return Err(unclear(number, &names));
        }
    }
    for (number, line) in lines[..titles].iter().filter(|(_, line)| candidates(&[(*line).to_owned()]).is_empty()) {
        notice(format!("line {number}: taken as a title: {}", line.trim()));
    }
    Ok((number, Form::Text))
}
