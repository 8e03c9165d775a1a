//! LaTeX tables: rows end in `\\`, and cells are split by `&`.

use crate::doubt::Doubt;
use crate::item::Item;
use crate::names::{self, Columns, Meaning};
use crate::options::Declared;
use crate::prose::has_list;
use crate::reader::Reader;
use crate::syntax;
use crate::table::enter_row;
use crate::words::excerpt;
use nsurvey_math::support::error::{Result, refuse};

const TABLES: [&str; 3] = ["\\begin{tabular", "\\begin{longtable", "\\begin{array"];
const ENDS: [&str; 3] = ["\\end{tabular", "\\end{longtable", "\\end{array"];
/// Commands that hold no cell, and whose arguments go with them.
const LAYOUT: &str = "begin end hline toprule midrule bottomrule cline cmidrule caption label \
     centering endhead endfirsthead endfoot endlastfoot addlinespace rowcolor noalign";
/// Commands that only change how their argument looks.
const STYLES: &str =
    "textbf textit emph text textrm texttt mathbf mathrm mathit mathcal operatorname ensuremath";

fn is_row(line: &str) -> bool {
    line.split('&')
        .skip(1)
        .any(|cell| !cell.trim_start().starts_with('='))
        && line.contains("\\\\")
}

pub fn is_table(start: &str) -> bool {
    TABLES.iter().any(|table| start.contains(table)) || start.lines().any(is_row)
}

fn without_comment(line: &str) -> &str {
    let comment = line
        .match_indices('%')
        .find(|&(at, _)| !line[..at].ends_with('\\'));
    &line[..comment.map_or(line.len(), |(at, _)| at)]
}

/// What the bracket at the start of `text` holds, and what follows it.
fn argument(text: &str) -> Option<(&str, &str)> {
    let open = text.chars().next()?;
    let close = [('{', '}'), ('[', ']'), ('(', ')')]
        .into_iter()
        .find(|pair| pair.0 == open)?
        .1;
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    })?;
    Some((&text[1..end], &text[end + 1..]))
}

/// `text` without its rules, captions and styles.
fn plain(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        let (name, rest) = after.split_at(
            after
                .find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(after.len()),
        );
        kept += before;
        text = rest;
        if LAYOUT.split(' ').any(|command| command == name) {
            while let Some((_, rest)) = argument(text) {
                text = rest;
            }
        } else if let Some((inside, rest)) =
            argument(text).filter(|_| STYLES.split(' ').any(|style| style == name))
        {
            // One style inside another is rare enough to be refused as an unknown command.
            kept += inside;
            text = rest;
        } else {
            kept += &format!("\\{name}");
        }
    }
    kept + text
}

/// The state of one table.
#[derive(Default)]
struct Tabular {
    names: Vec<String>,
    columns: Option<Columns>,
}

impl Tabular {
    /// The columns by the header, or else the only one, or the only one that holds ⟨…⟩.
    fn choose(&self, cells: &[String], reader: &Reader) -> Result<Columns> {
        let mut names = self.names.clone();
        names.resize(names.len().max(cells.len()), String::new());
        let is_semigroup = |cell: &String| {
            syntax::parse(cell, 1).is_ok_and(|items| items.iter().any(Item::is_semigroup))
        };
        let marked: Vec<usize> = (0..cells.len())
            .filter(|&column| is_semigroup(&cells[column]))
            .collect();
        match names::chosen(&names, reader.options)? {
            Some(columns) if marked.len() < 2 || !reader.options.columns.is_empty() => Ok(columns),
            _ if marked.len() == 1 => Ok(Columns::new(marked, Declared::Nothing)),
            _ if names.len() == 1 && names::meaning(&names[0]) == Meaning::Name => {
                Ok(Columns::new(vec![0], Declared::Nothing))
            }
            _ if self.names.is_empty() => {
                refuse!("it is unclear which cells hold the generators; add --input-column N")
            }
            _ => Err(names::unclear(&names)),
        }
    }

    fn row(&mut self, text: &str, reader: &mut Reader) -> Result<()> {
        let cells: Vec<String> = plain(text)
            .split('&')
            .map(|cell| cell.trim().to_owned())
            .collect();
        let is_header = self.columns.is_none() && !has_list(&cells.join(" "));
        if text.contains("\\multicolumn")
            && !text.contains("\\langle")
            && !has_list(&text.replace('{', " x "))
        {
            // It is a title inside the table.
        } else if text.contains("\\multicolumn") {
            refuse!("a cell that spans columns leaves it unclear which column the others are in");
        } else if cells
            .iter()
            .all(|cell| cell.is_empty() || cell.contains("\\vdots"))
            || cells == self.names
        {
        } else if is_header {
            self.names = cells;
        } else {
            let columns = self
                .columns
                .take()
                .map_or_else(|| self.choose(&cells, reader), Ok)?;
            reader
                .reading
                .columns
                .get_or_insert_with(|| columns.in_words(&self.names));
            enter_row(&cells, &self.names, self.columns.insert(columns), reader)?;
        }
        Ok(())
    }
}

/// Reads every table in `text`. If no table is begun, all of it is the rows of one.
pub fn read(text: &str, reader: &mut Reader) -> Result<()> {
    let find = |marks: [&str; 3], line: &str| marks.iter().filter_map(|mark| line.find(mark)).min();
    let mut table = find(TABLES, text).is_none().then(Tabular::default);
    let mut row = String::new();
    for (number, line) in (1..).zip(text.lines()) {
        let mut line = without_comment(line);
        if plain(&row).trim().is_empty() {
            reader.line = number;
        }
        let outside = if table.is_some() {
            0
        } else {
            find(TABLES, line).unwrap_or(line.len())
        };
        if line[..outside].contains("\\langle") && has_list(&plain(&line[..outside])) {
            refuse!("there is a semigroup outside the table; move it in, or take it out");
        }
        if has_list(&plain(&line[..outside])) && !line.trim_start().starts_with('\\') {
            reader.doubt(Doubt::of_passed_over("outside the table", &excerpt(line)))?;
        }
        line = &line[outside..];
        if line.is_empty() {
            continue;
        }
        let tabular = table.get_or_insert_default();
        let end = find(ENDS, line);
        let mut pieces = line[..end.unwrap_or(line.len())].split("\\\\");
        row = format!("{row} {}", pieces.next().unwrap_or_default());
        for piece in pieces {
            tabular.row(&row, reader)?;
            reader.line = number;
            // The space in `\\[2pt]` belongs to the end of the row.
            let spacing = argument(piece).filter(|(inside, _)| {
                piece.starts_with('[') && inside.ends_with(char::is_alphabetic)
            });
            row = spacing.map_or(piece, |(_, rest)| rest).to_owned();
        }
        if let Some(end) = end {
            tabular.row(&std::mem::take(&mut row), reader)?;
            table = None;
            if find(TABLES, &line[end..]).is_some() {
                refuse!(
                    "a table starts on the line on which another ends; put it on a line of its own"
                );
            }
        }
    }
    table.map_or(Ok(()), |mut tabular| tabular.row(&row, reader))
}
