//! The values of a fit, from the user's own table.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use nsurvey_language::syntax::words;
use nsurvey_language::{Condition, Definitions, Expression, GivenRows, OtherRows, Vocabulary};
use nsurvey_lists::{Cells, Options, PlainTable};
use nsurvey_math::support::error::{Error, OnFile, Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::joined;
use nsurvey_math::value::{Field, Heading};

use super::values::{Values, admit_range, coordinates, expressions, integers};

/// The heading of the column `name`, and its cells. `None` if there is none.
fn column(table: &PlainTable, name: &str) -> Result<Option<(Heading, Vec<Field>)>> {
    let mut places =
        (0..table.names.len()).filter(|&it| table.names[it].to_lowercase() == name.to_lowercase());
    let Some(place) = places.next() else {
        return Ok(None);
    };
    if places.next().is_some() {
        refuse!("two columns are named `{name}`");
    }
    let (mut cells, mut values) = (Cells::default(), Vec::new());
    for (number, row) in &table.rows {
        let value = row.get(place).cloned().unwrap_or_default();
        cells.add(*number, &value);
        values.push(value);
    }
    let heading = cells
        .heading(&table.names[place], table.unit)
        .map_err(Error::Input)?;
    Ok(Some((heading, values)))
}

/// What the user has written about a table.
pub struct TableRequest<'a> {
    pub path: &'a Path,
    /// The names of the key columns, between commas.
    pub along: &'a str,
    pub options: Options,
    pub only: Option<String>,
    pub definitions: Definitions,
}

pub fn of_table(request: TableRequest, text: &str, observer: &dyn Observer) -> Result<Values> {
    let TableRequest {
        path,
        along,
        options,
        only,
        definitions,
    } = request;
    let keys = Vec::from_iter(
        along
            .split(',')
            .map(|key| key.trim().trim_matches('"').to_owned()),
    );
    let (origin, table) = match path.to_str() {
        Some("-") => (
            "standard input".into(),
            PlainTable::read(std::io::stdin().lock(), &keys[0], &options),
        ),
        _ => (
            path.display().to_string(),
            PlainTable::read(
                File::open(path).or_refuse("read", path)?,
                &keys[0],
                &options,
            ),
        ),
    };
    let placed = |error: Error| error.at(&origin);
    let table = table.map_err(placed)?;

    let defined = Vec::from_iter(definitions.iter().map(ToString::to_string));
    let texts = [text]
        .into_iter()
        .chain(only.as_deref())
        .chain(defined.iter().map(String::as_str));
    let (mut headings, mut columns) = (Vec::<Heading>::new(), Vec::new());
    for (place, name) in keys
        .iter()
        .cloned()
        .chain(texts.flat_map(|it| words(it, false)))
        .enumerate()
    {
        let is_new = headings
            .iter()
            .all(|it| it.name.to_lowercase() != name.to_lowercase());
        let found = is_new.then(|| column(&table, &name).map_err(placed));
        match found.transpose()?.flatten() {
            Some((heading, values)) => {
                headings.push(heading);
                columns.push(values);
            }
            _ if place < keys.len() => refuse!(
                "{origin}: --along must name different columns among {}",
                table.names.join(", ")
            ),
            _ => {}
        }
    }
    let variables = Heading::names(&headings[..keys.len()]);
    let vocabulary = Vocabulary {
        input_columns: headings,
        definitions,
        without_semigroups: Some(OtherRows::Table(table.names.clone())),
        ..Vocabulary::default()
    };
    vocabulary.admit_definitions()?;
    let cells_of = |row: usize| Vec::from_iter(columns.iter().map(|it| it[row].clone()));
    let cells = Vec::from_iter((0..table.rows.len()).map(cells_of));
    let (expressions, rows) = (expressions(text, &vocabulary, observer)?, GivenRows(&cells));
    let kept = match &only {
        Some(only) => Condition::typed(only, &vocabulary)?.places(&rows)?,
        None => (0..cells.len()).collect(),
    };
    let (mut seen, mut points) = (BTreeMap::new(), Vec::new());
    for row in kept {
        let (key, unit, number) = (&cells[row][..keys.len()], table.unit, table.rows[row].0);
        let in_row = |error: Error| error.at(format_args!("{origin}: {unit} {number}"));
        if key.contains(&Field::Null) {
            refuse!("{origin}: {unit} {number}: the key is empty");
        }
        let at = coordinates(key).map_err(in_row)?;
        if let Some(earlier) = seen.insert(at.clone(), number) {
            refuse!(
                "{origin}: {unit} {number}: the key {} repeats that of {unit} {earlier}",
                joined(&at, ", ")
            );
        }
        let line = Expression::lines(&expressions, &GivenRows(&cells[row..=row]));
        points.push((
            at,
            line.and_then(|it| integers(&expressions, &it[0]))
                .map_err(in_row)?,
        ));
    }
    let Some((first, last)) = seen.keys().next().zip(seen.keys().last()) else {
        refuse!("{origin}: there is no row to fit");
    };
    let range = (keys.len() == 1)
        .then(|| admit_range(first[0].into(), last[0].into()))
        .transpose()?;
    Ok(Values {
        origin,
        restrictions: only.map(|it| format!("only where {it}")),
        variables,
        range,
        headings: expressions.iter().map(Expression::heading).collect(),
        points,
    })
}
