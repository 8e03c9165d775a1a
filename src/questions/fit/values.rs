//! The values that a fit is made to: along a template, or from a count.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use nsurvey_math::columns::StagedRow;
use nsurvey_math::enumerate::Quantity;
use nsurvey_math::expr::{Aggregate, Datum, Expression, Grouping, Vocabulary, items_of};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::{grouped, joined};
use nsurvey_math::value::{Field, Heading, Type};

use crate::questions::count::{self, counts::COUNT};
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

pub(super) fn admit_range(first: i128, last: i128) -> Result<RangeInclusive<i64>> {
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

pub(super) fn expressions(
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
pub(super) fn line(columns: &[Vec<Datum>], row: usize) -> Vec<Option<i128>> {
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

fn admit_grouping(grouping: &Grouping) -> Result<()> {
    if !matches!(&grouping.keys[..], [key] if key.expression.value_type() == Type::Integer) {
        refuse!("--along takes one key, which must be an integer");
    }
    for statistic in &grouping.statistics {
        if matches!(statistic.aggregate, Aggregate::Avg) {
            refuse!(
                "a fit is exact, and `{}` is a mean; fit the sum and the count apart",
                statistic.name
            );
        }
        admit_exact(&statistic.argument.heading())?;
    }
    Ok(())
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
    let grouping = Grouping {
        keys: count::keys(subject, &[key.to_owned()], observer)
            .map_err(|error| error.at("--along"))?,
        statistics: count::statistics(subject, &statistics, observer)?,
    };
    admit_grouping(&grouping)?;
    let counts = count::count(subject, grouping, false, observer)?;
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
