//! What `--columns` and `--order-by` name.

use sqlparser::ast::{Expr, Value};

use super::compile::is_generators;
use super::expression::admit_name;
use super::{Expression, Rows, Vocabulary, comments, parse, place};
use crate::columns::{GENERATORS, Stages};
use crate::output::field::{Field, FieldType, Heading};
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;

/// One column of a listing.
#[derive(Clone)]
pub enum Projection {
    /// With the name of the column.
    Generators(String),
    Scalar(Expression),
}

impl Projection {
    fn of(expr: &Expr, name: Option<String>, vocabulary: &Vocabulary) -> Result<Self> {
        if !is_generators(expr) {
            return Expression::of(expr, name, vocabulary).map(Self::Scalar);
        }
        let name = name.unwrap_or(GENERATORS.into());
        admit_name(&name).map(|()| Self::Generators(name))
    }

    /// Reads `EXPR [AS NAME], …` as the user has just written it.
    pub fn list(text: &str, vocabulary: &Vocabulary, observer: &dyn Observer) -> Result<Vec<Self>> {
        let read = |text: &str| -> Result<Vec<Self>> {
            let mut columns: Vec<Self> = Vec::new();
            for (expr, name) in parse::named_list(text)? {
                let column = Self::of(&expr, name, vocabulary)?;
                let clashes = |other: &Self| {
                    other.name() == column.name() && !(other.is_plain() && column.is_plain())
                };
                if columns.iter().any(clashes) {
                    refuse!(
                        "two columns would be named `{}`; name one with AS",
                        column.name()
                    );
                }
                columns.push(column);
            }
            Ok(columns)
        };
        comments::admit_in_list(text, &|text| read(text).is_ok(), observer)?;
        read(text).map_err(|error| error.at(place(text)))
    }

    /// The variables of `vocabulary`, as they are.
    pub fn variables(vocabulary: &Vocabulary) -> impl Iterator<Item = Self> {
        let of_variable = |(place, name): (usize, &String)| {
            let root = super::tree::Node::variable(place, name);
            Self::Scalar(Expression {
                name: name.clone(),
                root,
                format_version: 3,
            })
        };
        vocabulary.variables.iter().enumerate().map(of_variable)
    }

    /// Whether it is a column under its own name. Such a one may be repeated.
    fn is_plain(&self) -> bool {
        match self {
            Self::Generators(name) => name == GENERATORS,
            Self::Scalar(expression) => expression.is_column(&expression.name),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Generators(name) => name,
            Self::Scalar(expression) => &expression.name,
        }
    }

    pub fn heading(&self) -> Heading {
        match self {
            Self::Generators(name) => Heading::new(name, FieldType::Semigroup),
            Self::Scalar(expression) => {
                Heading::new(&expression.name, expression.value_type().into())
            }
        }
    }

    /// The columns and the variables that it reads.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Generators(_) => vec![GENERATORS],
            Self::Scalar(expression) => expression.names(),
        }
    }

    pub fn stages(&self) -> Stages {
        match self {
            Self::Generators(_) => Stages::default(),
            Self::Scalar(expression) => expression.stages(),
        }
    }

    fn fields(&self, rows: &dyn Rows) -> Result<Vec<Field>> {
        let semigroup = |row| Field::Semigroup(rows.generators(row).to_vec());
        match self {
            Self::Generators(_) => Ok((0..rows.count()).map(semigroup).collect()),
            Self::Scalar(expression) => expression.fields(rows),
        }
    }

    /// A line of these `columns` for each of `rows`.
    pub fn lines(columns: &[Self], rows: &dyn Rows) -> Result<Vec<Vec<Field>>> {
        let mut lines =
            Vec::from_iter((0..rows.count()).map(|_| Vec::with_capacity(columns.len())));
        for column in columns {
            lines
                .iter_mut()
                .zip(column.fields(rows)?)
                .for_each(|(line, field)| line.push(field));
        }
        Ok(lines)
    }
}

pub struct SortKey {
    pub by: Projection,
    pub descends: bool,
}

impl SortKey {
    /// As in SQL, a key may be the name or the position of one of the `columns`.
    fn projection(
        expr: &Expr,
        columns: &[Projection],
        vocabulary: &Vocabulary,
    ) -> Result<Projection> {
        match expr {
            Expr::Identifier(name) => {
                let exactly = columns.iter().find(|column| column.name() == name.value);
                let is_variable = vocabulary.variables.contains(&name.value);
                let loosely = || {
                    columns
                        .iter()
                        .find(|it| !is_variable && it.name().eq_ignore_ascii_case(&name.value))
                };
                exactly
                    .or_else(loosely)
                    .cloned()
                    .map_or_else(|| Projection::of(expr, None, vocabulary), Ok)
            }
            Expr::Value(value) if matches!(value.value, Value::Number(..)) => {
                let place = value
                    .to_string()
                    .parse::<usize>()
                    .ok()
                    .and_then(|n| n.checked_sub(1));
                match place.and_then(|place| columns.get(place)) {
                    Some(column) => Ok(column.clone()),
                    None => refuse!(
                        "a number stands for a column, so it must be from 1 to {}",
                        columns.len()
                    ),
                }
            }
            _ => Projection::of(expr, None, vocabulary),
        }
    }

    /// Reads `EXPR [DESC], …` as the user has just written it.
    pub fn list(
        text: &str,
        columns: &[Projection],
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<Vec<Self>> {
        let key = |(expr, descends)| {
            Ok(Self {
                by: Self::projection(&expr, columns, vocabulary)?,
                descends,
            })
        };
        let read = |text: &str| {
            parse::sort_list(text)?
                .into_iter()
                .map(key)
                .collect::<Result<Vec<_>>>()
        };
        comments::admit_in_list(text, &|text| read(text).is_ok(), observer)?;
        read(text).map_err(|error| error.at(place(text)))
    }
}
