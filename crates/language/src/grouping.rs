//! What a table of counts is made of: the keys that group its rows, and the statistics of each
//! group.

use nsurvey_math::columns::Stages;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::value::{Field, Type};

use crate::definitions::admit_name;
use crate::expression::Expression;
use crate::rows::Rows;
use crate::syntax::{self, Aggregate, Item, Syntax, comments, place};
use crate::vocabulary::Vocabulary;

/// The most keys of one table, and the most statistics.
const MAX_KEYS: usize = 8;
const MAX_STATISTICS: usize = 32;

/// A value by which rows are grouped.
#[derive(Debug)]
pub struct Key {
    pub expression: Expression,
}

fn is_exact(field: &Field) -> bool {
    match field {
        Field::Real { is_exact, .. } => *is_exact,
        Field::List(items) => items.iter().all(is_exact),
        _ => true,
    }
}

impl Key {
    pub fn name(&self) -> &str {
        &self.expression.name
    }

    /// Its value in each row.
    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Field>> {
        let values = self.expression.evaluate(rows)?;
        if !matches!(self.expression.root.of, Type::Integer | Type::Boolean) {
            values.iter().try_for_each(|value| self.admit(value))?;
        }
        Ok(values)
    }

    /// Refuses one of its values that is not exact.
    pub fn admit(&self, value: &Field) -> Result<()> {
        if !is_exact(value) {
            refuse!(
                "the key `{}` is irrational, so it is not known which of its values are equal; use \
                 floor, or a power of it",
                self.name()
            );
        }
        Ok(())
    }
}

/// `max(EXPR)` and the like. As in SQL, each passes over NULL.
#[derive(Debug)]
pub struct Statistic {
    pub name: String,
    pub aggregate: Aggregate,
    pub argument: Expression,
}

impl Statistic {
    /// `None` if `syntax` is no statistic.
    fn new(syntax: &Syntax, name: Option<String>, vocabulary: &Vocabulary) -> Result<Option<Self>> {
        let is_users = matches!(syntax, Syntax::Call(name, _) if vocabulary.defined(&name.text, true, None, true)?.is_some());
        let Some((aggregate, argument)) = syntax.as_statistic().filter(|_| !is_users) else {
            return Ok(None);
        };
        let name = name.unwrap_or_else(|| syntax.to_string());
        let argument = Expression::of(argument, None, vocabulary)?.scalar()?;
        admit_name(&name).map(|()| {
            Some(Self {
                name,
                aggregate,
                argument,
            })
        })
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
            for Item { syntax, alias, .. } in syntax::items(text)? {
                match Statistic::new(&syntax, alias.clone(), vocabulary)? {
                    Some(statistic) => grouping.statistics.push(statistic),
                    None => grouping.keys.push(Key {
                        expression: Expression::of(&syntax, alias, vocabulary)?,
                    }),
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
        let statistic = |Item { syntax, alias, .. }| match Statistic::new(
            &syntax, alias, vocabulary,
        )? {
            Some(statistic) => Ok(statistic),
            None => refuse!(
                "`{syntax}` is no statistic; write max(x), min(x), sum(x) or avg(x). The count is \
                 always given"
            ),
        };
        let statistics =
            syntax::items(text).and_then(|items| items.into_iter().map(statistic).collect());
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
