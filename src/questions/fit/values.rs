//! The values that a fit is made to: along a template, from a count, or from the user's table.

use std::collections::BTreeMap;
use std::fs::File;
use std::ops::RangeInclusive;
use std::path::Path;

use nsurvey_lists::PlainTable;
use nsurvey_math::columns::StagedRow;
use nsurvey_math::enumerate::Quantity;
use nsurvey_math::expr::{
    Aggregate, Condition, Datum, Definitions, Expression, GivenRows, Grouping, Subset, Vocabulary,
    items_of, words,
};
use nsurvey_math::support::error::{Error, OnFile, Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::{grouped, joined};
use nsurvey_math::value::{Field, Heading, NULL_ITEM, Type};

use crate::questions::count::{self, Asked, counts::COUNT};
use crate::questions::subject::Subject;
use crate::source::GO_ON;

/// The most values of the variables.
pub const MAX_VALUES: i128 = 1_000_000;

pub struct Values {
    /// Where they come from, in words.
    pub origin: String,
    /// What a point must meet to have values, in words.
    pub restrictions: Option<String>,
    pub variables: Vec<String>,
    /// Of a lone variable.
    pub range: Option<RangeInclusive<i64>>,
    pub is_of_template: bool,
    pub headings: Vec<Heading>,
    /// The values of the variables, each with a value under each heading.
    pub points: Vec<(Vec<i64>, Vec<Option<i128>>)>,
}

fn admit_range(first: i128, last: i128) -> Result<RangeInclusive<i64>> {
    match (i32::try_from(first), i32::try_from(last)) {
        (Ok(low), Ok(high)) if last - first < MAX_VALUES => Ok(low.into()..=high.into()),
        _ => refuse!(
            "the range of the variable is past the limit of a fit: {} values, each below 2³¹ in size",
            grouped(MAX_VALUES)
        ),
    }
}

fn admit_exact(Heading { name, kind }: &Heading) -> Result<()> {
    if !matches!(kind, Type::Integer | Type::Boolean) {
        refuse!(
            "a fit is exact, and `{name}` is a decimal or a double; use `//`, or fit the two sides of a quotient apart"
        );
    }
    Ok(())
}

fn expressions(
    text: &str,
    vocabulary: &Vocabulary,
    observer: &dyn Observer,
) -> Result<Vec<Expression>> {
    let admitted = |it: Expression| {
        it.scalar()
            .and_then(|it| admit_exact(&it.heading()).map(|()| it))
    };
    Expression::list(text, vocabulary, observer)?
        .into_iter()
        .map(admitted)
        .collect()
}

/// The value of each of `columns` in this `row`.
fn line(columns: &[Vec<Datum>], row: usize) -> Vec<Option<i128>> {
    columns.iter().map(|values| values[row].exact()).collect()
}

pub fn along_template(subject: &Subject, text: &str, observer: &dyn Observer) -> Result<Values> {
    let template = subject
        .scope
        .template
        .as_ref()
        .filter(|it| !it.ranges.is_empty());
    let Some((template, variables)) = template.map(|it| (it, it.variables())) else {
        refuse!(
            "fit needs a template with variables, as in --generators 'n, n+3, n+10' --for n=4..1000, or else --along KEY"
        );
    };
    let (of_first, choices) = template.extent()?;
    let (first, last) = of_first.into_inner();
    let range = (variables.len() == 1)
        .then(|| admit_range(first, last))
        .transpose()?;
    if choices > MAX_VALUES {
        refuse!(
            "--for is past the limit of a fit: {} values",
            grouped(MAX_VALUES)
        );
    }
    let expressions = expressions(text, &subject.vocabulary, observer)?;
    let evaluate = |rows: &[&StagedRow]| {
        if rows.iter().any(|row| row.variables.len() < variables.len()) {
            refuse!("a variable is past the limit of 64 bits");
        }
        let columns = expressions
            .iter()
            .map(|it| it.evaluate(&rows))
            .collect::<Result<Vec<_>>>()?;
        Ok(Vec::from_iter((0..rows.len()).map(|row| {
            (rows[row].variables.clone(), line(&columns, row))
        })))
    };
    let mut points = Vec::new();
    let mut enter = |more| {
        Vec::extend(&mut points, more);
        GO_ON
    };
    subject.in_order(
        expressions.iter().map(Expression::stages).collect(),
        &evaluate,
        &mut enter,
        observer,
    )?;
    Ok(Values {
        origin: subject.in_words(),
        restrictions: subject.scope.restrictions(),
        variables,
        range,
        is_of_template: true,
        headings: expressions.iter().map(Expression::heading).collect(),
        points,
    })
}

/// The table of `count --by KEY`, where `text` has `count` and statistics.
pub fn of_count(
    subject: &Subject,
    text: &str,
    key: &str,
    observer: &dyn Observer,
) -> Result<Values> {
    if subject.scope.sample.is_some() {
        refuse!("the counts of a sample follow no formula, so leave out --sample");
    }
    let items = items_of(text, observer)?;
    let is_count = |expr: &str| [COUNT, "count(*)"].contains(&expr.to_lowercase().as_str());
    let others = items.iter().filter(|(expr, _)| !is_count(expr));
    let statistics =
        Vec::from_iter(others.map(|(expr, alias)| joined([expr].into_iter().chain(alias), " AS ")));
    let asked = Asked {
        by: &[key.to_owned()],
        statistics: &statistics,
        least: false,
    };
    let admit = |grouping: &Grouping| match &grouping.keys[..] {
        [key] if key.expression.value_type() == Type::Integer => grouping
            .statistics
            .iter()
            .try_for_each(|it| match it.aggregate {
                Aggregate::Avg => refuse!(
                    "a fit is exact, and `{}` is a mean; fit the sum and the count apart",
                    it.name
                ),
                _ => admit_exact(&it.argument.heading()),
            }),
        _ => refuse!("--along takes one key, which must be an integer"),
    };
    let in_own_flags = |message: String| {
        message
            .replacen("--stat: ", "", 1)
            .replacen("--by: ", "--along: ", 1)
    };
    let counts = count::count(subject, &asked, &admit, observer)
        .map_err(|error| error.reworded(in_own_flags))?;
    let (table, key) = (counts.table(), &counts.grouping.keys[0]);
    let mut names = counts.grouping.statistics.iter().map(|it| it.name.as_str());
    let (mut headings, mut places) = (Vec::new(), Vec::new());
    for (expr, alias) in &items {
        let name = if is_count(expr) {
            COUNT
        } else {
            names.next().unwrap_or_default()
        };
        let place = table
            .headings
            .iter()
            .position(|it| it.name == name)
            .unwrap_or_default();
        let shown = alias
            .as_ref()
            .filter(|_| is_count(expr))
            .map_or(name, |it| it.trim_matches('"'));
        let kind = Some(table.headings[place].kind).filter(|&it| it == Type::Boolean);
        headings.push(Heading::new(shown, kind.unwrap_or(Type::Integer)));
        places.push(place);
    }
    let exact = |field: &Field| match *field {
        Field::Integer(n) => Some(n),
        _ => field.number().map(|truth| truth as i128),
    };
    let mut found = BTreeMap::new();
    for line in &table.lines {
        match exact(&line[0]) {
            Some(at) => {
                _ = found.insert(
                    at,
                    Vec::from_iter(places.iter().map(|&it| exact(&line[it]))),
                )
            }
            None => observer.warn(&format_args!(
                "the semigroups whose {} is NULL are left out",
                key.name()
            )),
        }
    }
    // The family's own bounds on the key say how far there is known to be nothing.
    let (family, met) = (&subject.scope.family, |at: Option<&i128>| at.copied());
    let quantity = Quantity::ALL
        .into_iter()
        .find(|it| key.expression.is_column(it.facts().column));
    let quantity = quantity.filter(|_| subject.given.is_none());
    let first = quantity
        .map(|it| family.range(it).0.into())
        .or(met(found.keys().next()));
    let last = quantity
        .and_then(|it| family.max.get(&it))
        .map(|&it| it.into())
        .or(met(found.keys().last()));
    let Some((first, last)) = first.zip(last) else {
        refuse!("the family is empty, so there is nothing to fit");
    };
    let range = admit_range(first, last)?;
    let of_none = Vec::from_iter(
        places
            .iter()
            .map(|&it| (table.headings[it].name == COUNT).then_some(0)),
    );
    let point = |at: i64| {
        (
            vec![at],
            found.remove(&at.into()).unwrap_or_else(|| of_none.clone()),
        )
    };
    Ok(Values {
        origin: subject.in_words(),
        restrictions: Some(subject.in_words()),
        variables: vec![key.name().into()],
        points: range.clone().map(point).collect(),
        range: Some(range),
        is_of_template: false,
        headings,
    })
}

/// The heading of the column `name`, and its cells as variables. `None` if there is none.
fn column(table: &PlainTable, name: &str) -> Result<Option<(Heading, Vec<i64>)>> {
    let mut places =
        (0..table.names.len()).filter(|&it| table.names[it].to_lowercase() == name.to_lowercase());
    let Some(place) = places.next() else {
        return Ok(None);
    };
    if places.next().is_some() {
        refuse!("two columns are named `{name}`");
    }
    let (mut kind, mut values) = (None, Vec::new());
    for (number, cells) in &table.rows {
        let (value, own) = match cells.get(place).unwrap_or(&Field::Null) {
            Field::Null => (NULL_ITEM, None),
            Field::Boolean(truth) => ((*truth).into(), Some(Type::Boolean)),
            Field::Integer(n) if n.unsigned_abs() < 1 << 63 => (*n as i64, Some(Type::Integer)),
            other => refuse!(
                "{} {number}: `{}` under `{name}` is no integer of 64 bits",
                table.unit,
                other.text()
            ),
        };
        if own.is_some_and(|own| *kind.get_or_insert(own) != own) {
            refuse!(
                "{} {number}: `{name}` holds both integers and truths",
                table.unit
            );
        }
        values.push(value);
    }
    Ok(Some((
        Heading::new(&table.names[place], kind.unwrap_or(Type::Integer)),
        values,
    )))
}

/// What the user has written about a table.
pub struct TableRequest<'a> {
    pub path: &'a Path,
    /// The names of the key columns, between commas.
    pub along: &'a str,
    pub only: Option<String>,
    pub definitions: Definitions,
}

pub fn of_table(request: TableRequest, text: &str, observer: &dyn Observer) -> Result<Values> {
    let TableRequest {
        path,
        along,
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
            PlainTable::read(std::io::stdin().lock(), &keys[0]),
        ),
        _ => (
            path.display().to_string(),
            PlainTable::read(File::open(path).or_refuse("read", path)?, &keys[0]),
        ),
    };
    let placed = |error: Error| error.at(&origin);
    let table = table.map_err(placed)?;
    table
        .warnings
        .iter()
        .for_each(|it| observer.warn(&format_args!("{origin}: {it}")));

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
        match column(&table, &name).map_err(placed)? {
            Some((heading, values)) if !headings.contains(&heading) => {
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
        table_columns: Some(table.names.clone()),
        ..Vocabulary::default()
    };
    vocabulary.admit_definitions()?;
    let (expressions, rows) = (
        expressions(text, &vocabulary, observer)?,
        GivenRows {
            columns,
            count: table.rows.len(),
        },
    );
    let kept = match &only {
        Some(only) => Condition::typed(only, &vocabulary)?.places(&rows)?,
        None => (0..rows.count).collect(),
    };
    let subset = Subset {
        all: &rows,
        places: &kept,
    };
    let values = expressions
        .iter()
        .map(|it| it.evaluate(&subset))
        .collect::<Result<Vec<_>>>()?;

    let (mut seen, mut points) = (BTreeMap::new(), Vec::new());
    for (place, &row) in kept.iter().enumerate() {
        let (at, unit, number) = (
            Vec::from_iter(rows.columns[..keys.len()].iter().map(|it| it[row])),
            table.unit,
            table.rows[row].0,
        );
        if at.contains(&NULL_ITEM) {
            refuse!("{origin}: {unit} {number}: the key is empty");
        } else if let Some(earlier) = seen.insert(at.clone(), number) {
            refuse!(
                "{origin}: {unit} {number}: the key {} repeats that of {unit} {earlier}",
                joined(&at, ", ")
            );
        }
        points.push((at, line(&values, place)));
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
        is_of_template: false,
        headings: expressions.iter().map(Expression::heading).collect(),
        points,
    })
}
