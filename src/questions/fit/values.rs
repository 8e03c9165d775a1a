//! The values that a fit is made to: along a template, or from a count.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use nsurvey_language::syntax::Item;
use nsurvey_language::syntax::comments::typed_items;
use nsurvey_language::{Aggregate, Expression, Grouping, Vocabulary};
use nsurvey_math::enumerate::Quantity;
use nsurvey_math::fraction::Fraction;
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

/// A `value` of the column `name`. `None` is NULL.
fn integer(name: &str, value: &Field) -> Result<Option<i128>> {
    let is_exact = !matches!(
        value,
        Field::Real {
            is_exact: false,
            ..
        }
    );
    match value
        .fraction()
        .filter(|it| is_exact && it.is_whole())
        .map(|it| it.to_i128())
    {
        _ if value.is_null() => Ok(None),
        Some(None) => refuse!("a value of `{name}` is past the limit of 128 bits for a fit"),
        Some(integer) => Ok(integer),
        None => refuse!(
            "a fit is exact, and takes integers, but `{name}` has the value {}; use `//`, or fit the two sides of a quotient apart",
            value.text()
        ),
    }
}

/// The values of the variables, as a point has them.
pub(super) fn coordinates(variables: &[Field]) -> Result<Vec<i64>> {
    let coordinate = |value: &Field| match value.fraction() {
        Some(Fraction::Integer(integer)) => Ok(integer),
        _ => refuse!(
            "a variable of a fit must be an integer of 64 bits, and {} is none",
            value.text()
        ),
    };
    variables.iter().map(coordinate).collect()
}

pub(super) fn expressions(
    text: &str,
    vocabulary: &Vocabulary,
    observer: &dyn Observer,
) -> Result<Vec<Expression>> {
    Expression::list(text, vocabulary, observer)?
        .into_iter()
        .map(Expression::scalar)
        .collect()
}

/// The `values` of the `expressions` in one row.
pub(super) fn integers(expressions: &[Expression], values: &[Field]) -> Result<Vec<Option<i128>>> {
    expressions
        .iter()
        .zip(values)
        .map(|(it, value)| integer(&it.name, value))
        .collect()
}

/// The `words`, and what the stored rows of a survey meet besides.
fn with_filters(words: Option<String>, subject: &Subject) -> Option<String> {
    let filters = subject
        .filters()
        .into_iter()
        .map(|it| format!("only where {it}"));
    Some(joined(words.into_iter().chain(filters), ", ")).filter(|it| !it.is_empty())
}

/// A formula must not rest on rows that merely happen to be there.
pub fn admit_subject(subject: &Subject, observer: &dyn Observer) -> Result<()> {
    if subject.is_unfinished {
        refuse!("the survey is unfinished, so its values follow no formula; finish it first");
    }
    subject
        .caveats
        .iter()
        .for_each(|caveat| observer.warn(caveat));
    Ok(())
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
    if subject.vocabulary.variables != variables {
        refuse!(
            "this survey did not keep its variables; run it with --keep-variables, or fit --along KEY"
        );
    }
    let columns =
        Vec::from_iter(Expression::variables(&subject.vocabulary).chain(expressions.clone()));
    let mut points = Vec::new();
    let mut enter = |lines: Vec<Vec<Field>>| {
        for (at, values) in lines.iter().map(|line| line.split_at(variables.len())) {
            points.push((coordinates(at)?, integers(&expressions, values)?));
        }
        GO_ON
    };
    subject.lines(&columns, &mut enter, observer)?;
    Ok(Values {
        origin: with_filters(Some(subject.in_words()), subject).unwrap_or_default(),
        restrictions: with_filters(subject.scope.restrictions(), subject),
        variables,
        range,
        headings: expressions.iter().map(Expression::heading).collect(),
        points,
    })
}

fn admit_grouping(grouping: &Grouping) -> Result<()> {
    if !matches!(&grouping.keys[..], [key] if key.expression.value_type().is_number()) {
        refuse!("--along takes one key, which must be an integer");
    }
    for statistic in &grouping.statistics {
        if matches!(statistic.aggregate, Aggregate::Avg) {
            refuse!(
                "a fit is exact, and `{}` is a mean; fit the sum and the count apart",
                statistic.name
            );
        }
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
    let items = typed_items(text, observer)?;
    let is_count = |expr: &str| [COUNT, "count(*)"].contains(&expr.to_lowercase().as_str());
    let statistics = Vec::from_iter(
        items
            .iter()
            .filter(|it| !is_count(&it.text))
            .map(Item::to_string),
    );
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
    for Item {
        text: expr, alias, ..
    } in &items
    {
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
            .map_or(name, String::as_str);
        let kind = Some(table.headings[place].kind).filter(|&it| it == Type::Boolean);
        headings.push(Heading::new(shown, kind.unwrap_or(Type::Integer)));
        places.push(place);
    }
    let mut found = BTreeMap::new();
    for line in &table.lines {
        let value = |&place: &usize| integer(&table.headings[place].name, &line[place]);
        match value(&0)? {
            Some(at) => _ = found.insert(at, places.iter().map(value).collect::<Result<Vec<_>>>()?),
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
    let quantity = quantity.filter(|_| subject.is_unlisted());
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
    let words = with_filters(Some(subject.in_words()), subject);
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
        origin: words.clone().unwrap_or_default(),
        restrictions: words,
        variables: vec![key.name().into()],
        points: range.clone().map(point).collect(),
        range: Some(range),
        headings,
    })
}
