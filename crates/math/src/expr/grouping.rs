//! What a table of counts is made of: the keys that group its rows, and the statistics of each
//! group.

use sqlparser::ast::Expr;

use super::compile::plain_call;
use super::expression::admit_name;
use super::parse::Item;
use super::{Expression, Rows, Vocabulary, comments, parse, place};
use crate::columns::Stages;
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use crate::value::{Field, Type};

/// The most keys of one table, and the most statistics.
const MAX_KEYS: usize = 8;
const MAX_STATISTICS: usize = 32;

/// An integer or a Boolean by which rows are grouped.
#[derive(Debug)]
pub struct Key {
    pub expression: Expression,
}

impl Key {
    fn new(expr: &Expr, name: Option<String>, vocabulary: &Vocabulary) -> Result<Self> {
        let expression = Expression::of(expr, name, vocabulary)?.scalar()?;
        if !matches!(expression.value_type(), Type::Boolean | Type::Integer) {
            refuse!(
                "a key must be an integer or a Boolean, and `{expr}` is a decimal or a double; \
                 use `//`, or cast it, as in `floor(x / y)::BIGINT`"
            );
        }
        Ok(Self { expression })
    }

    pub fn name(&self) -> &str {
        &self.expression.name
    }

    pub fn field(&self, value: Option<i64>) -> Field {
        value.map_or(Field::Null, |value| {
            Field::of_integer(value, self.expression.value_type())
        })
    }

    /// Its value in each row. `None` is SQL's NULL.
    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Option<i64>>> {
        let values = self.expression.evaluate(rows)?;
        Ok(values
            .iter()
            .map(|datum| datum.exact().map(|value| value as i64))
            .collect())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    Max,
    Min,
    Sum,
    Avg,
}

/// `max(EXPR)` and the like. As in SQL, each passes over NULL.
#[derive(Debug)]
pub struct Statistic {
    pub name: String,
    pub aggregate: Aggregate,
    pub argument: Expression,
}

/// The two parts of `expr`, if it is a statistic.
pub(super) fn aggregate_call(expr: &Expr) -> Option<(Aggregate, &Expr)> {
    let Expr::Function(call) = expr else {
        return None;
    };
    let (function, arguments) = plain_call(call)?;
    match (function.as_str(), &arguments[..]) {
        ("max", [argument]) => Some((Aggregate::Max, argument)),
        ("min", [argument]) => Some((Aggregate::Min, argument)),
        ("sum", [argument]) => Some((Aggregate::Sum, argument)),
        ("avg", [argument]) => Some((Aggregate::Avg, argument)),
        _ => None,
    }
}

impl Statistic {
    /// `None` if `expr` is no statistic.
    fn new(expr: &Expr, name: Option<String>, vocabulary: &Vocabulary) -> Result<Option<Self>> {
        let Some((aggregate, argument)) = aggregate_call(expr) else {
            return Ok(None);
        };
        let (name, argument) = (
            name.unwrap_or_else(|| expr.to_string()),
            Expression::of(argument, None, vocabulary)?.scalar()?,
        );
        admit_name(&name)?;
        Ok(Some(Self {
            name,
            aggregate,
            argument,
        }))
    }

    /// The name of a column that goes with it, such as `top_at`.
    pub fn companion(&self, suffix: &str) -> String {
        format!("{}_{suffix}", self.name)
    }

    /// Every name that it may take in a table or in a file.
    fn names(&self) -> impl Iterator<Item = String> {
        let suffixes: &[&str] = match self.aggregate {
            Aggregate::Max | Aggregate::Min => &["at"],
            Aggregate::Sum => &[],
            Aggregate::Avg => &["low", "high", "sum", "count"],
        };
        [self.name.clone()]
            .into_iter()
            .chain(suffixes.iter().map(|suffix| self.companion(suffix)))
    }
}

#[derive(Debug, Default)]
pub struct Grouping {
    pub keys: Vec<Key>,
    pub statistics: Vec<Statistic>,
}

impl Grouping {
    /// Reads `EXPR [AS NAME], …`, where each is a key or a statistic.
    pub fn new(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        let read = || -> Result<Self> {
            let mut grouping = Self::default();
            for Item {
                expr, alias: name, ..
            } in parse::named_list(text)?
            {
                match Statistic::new(&expr, name.clone(), vocabulary)? {
                    Some(statistic) => grouping.statistics.push(statistic),
                    None => grouping.keys.push(Key::new(&expr, name, vocabulary)?),
                }
            }
            Ok(grouping)
        };
        read().map_err(|error| error.at(place(text)))
    }

    /// Reads statistics alone, from text that the user has just written.
    pub fn of_statistics(
        text: &str,
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<Vec<Statistic>> {
        Self::admit_comments(text, vocabulary, observer)?;
        let statistic = |Item {
                             expr, alias: name, ..
                         }| match Statistic::new(&expr, name, vocabulary)? {
            Some(statistic) => Ok(statistic),
            None => refuse!(
                "`{expr}` is no statistic; write max(x), min(x), sum(x) or avg(x). The count is \
                 always given"
            ),
        };
        let statistics =
            parse::named_list(text).and_then(|items| items.into_iter().map(statistic).collect());
        statistics.map_err(|error| error.at(place(text)))
    }

    /// Refuses new `text` with a comment that may hide a key or a statistic.
    pub fn admit_comments(
        text: &str,
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<()> {
        comments::admit_in_list(text, &|text| Self::new(text, vocabulary).is_ok(), observer)
    }

    /// Refuses a table that is too wide, or in which a name would come twice or be a `reserved`
    /// one.
    pub fn admit(&self, reserved: &[&str]) -> Result<()> {
        if self.keys.len() > MAX_KEYS {
            refuse!("the keys are past the limit of {MAX_KEYS}");
        }
        if self.statistics.len() > MAX_STATISTICS {
            refuse!("the statistics are past the limit of {MAX_STATISTICS}");
        }
        let mut taken = Vec::from_iter(reserved.iter().map(|&name| name.to_owned()));
        let of_keys = self.keys.iter().map(|key| key.name().to_owned());
        for name in of_keys.chain(self.statistics.iter().flat_map(Statistic::names)) {
            if taken
                .iter()
                .any(|earlier| earlier.eq_ignore_ascii_case(&name))
            {
                refuse!("two columns would be named `{name}`; name one with AS");
            }
            taken.push(name);
        }
        Ok(())
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let keys = self.keys.iter().map(|key| &key.expression);
        keys.chain(self.statistics.iter().map(|statistic| &statistic.argument))
    }

    pub fn stages(&self) -> Stages {
        self.expressions().map(Expression::stages).collect()
    }
}
