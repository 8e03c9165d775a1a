//! An expression of any type, with a name.

use sqlparser::ast::Expr;

use super::compile::Compiler;
use super::evaluate::evaluate;
use super::tree::{Node, NodeKind, Type};
use super::vector::{NULL, Vector};
use super::{Rows, Vocabulary, comments, margin, parse, place};
use crate::columns::{StagedRow, Stages};
use crate::output::field::{Field, FieldType};
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;

/// A value of an [`Expression`], which says how to read it. Values of one expression compare as
/// they do in DuckDB, and NULL is below all.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct Datum(i128);

impl Datum {
    pub const NULL: Self = Self(NULL);

    /// The bits of a double ascend with its size. Every NaN becomes the one above infinity.
    pub fn of_double(value: f64) -> Self {
        let size = i128::from(
            if value.is_nan() {
                f64::NAN
            } else {
                value.abs()
            }
            .to_bits(),
        );
        Self(if value < 0.0 { -size } else { size })
    }

    /// The inverse of [`Self::exact`].
    pub fn of_rank(rank: i128) -> Self {
        Self(rank)
    }

    /// Of an integer or a Boolean, the value. Of a decimal, its digits. Of a double, only its rank.
    pub fn exact(self) -> Option<i128> {
        (self != Self::NULL).then_some(self.0)
    }

    pub fn approximately(self, of: Type) -> Option<f64> {
        self.exact().map(|value| match of {
            Type::Double => f64::from_bits(value.unsigned_abs() as u64).copysign(value as f64),
            _ => value as f64 / 10f64.powi(of.scale() as i32),
        })
    }

    pub fn field(self, of: Type) -> Field {
        match (self.exact(), of) {
            (None, _) => Field::Null,
            (Some(value), Type::Boolean) => Field::Boolean(value != 0),
            (Some(value), Type::Integer | Type::Decimal { scale: 0 }) => Field::Integer(value),
            (Some(digits), Type::Decimal { scale }) => Field::Decimal { digits, scale },
            (Some(_), Type::Double) => self.approximately(of).map_or(Field::Null, Field::Double),
        }
    }
}

impl From<Type> for FieldType {
    fn from(of: Type) -> Self {
        match of {
            Type::Boolean => Self::Boolean,
            Type::Integer => Self::Integer,
            Type::Decimal { scale } => Self::Decimal { scale },
            Type::Double => Self::Double,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Expression {
    /// What follows `AS`, or else the expression itself.
    pub name: String,
    pub(super) root: Node,
    /// The lowest version of a survey that can hold it.
    pub format_version: u64,
}

pub(super) fn admit_name(name: &str) -> Result<()> {
    if name.is_empty() || name.contains(char::is_control) {
        refuse!("the name of a column must be one line of text");
    }
    Ok(())
}

impl Expression {
    /// The value of each of `expressions` in the one `row`.
    pub fn line(expressions: &[Self], row: &dyn Rows) -> Result<Vec<Field>> {
        let fields = expressions.iter().map(|expression| expression.fields(row));
        Ok(fields.collect::<Result<Vec<_>>>()?.concat())
    }

    pub(super) fn of(expr: &Expr, name: Option<String>, vocabulary: &Vocabulary) -> Result<Self> {
        let mut compiler = Compiler::new(vocabulary);
        let root = compiler.any(expr)?;
        let name = name
            .or_else(|| root.name().map(String::from))
            .unwrap_or_else(|| expr.to_string());
        admit_name(&name)?;
        Ok(Self {
            name,
            root,
            format_version: compiler.format_version,
        })
    }

    /// Reads `EXPR [AS NAME], …` as the user has just written it.
    pub fn list(text: &str, vocabulary: &Vocabulary, observer: &dyn Observer) -> Result<Vec<Self>> {
        let read = |text: &str| -> Result<Vec<Self>> {
            parse::named_list(text)?
                .into_iter()
                .map(|(expr, name)| Self::of(&expr, name, vocabulary))
                .collect()
        };
        comments::admit_in_list(text, &|text| read(text).is_ok(), observer)?;
        read(text).map_err(|error| error.at(place(text)))
    }

    /// Each scalar column and each variable in `root`, once.
    pub(super) fn named_in(root: &Node) -> Vec<Self> {
        let mut named: Vec<Self> = Vec::new();
        root.visit(&mut |node| {
            if let Some(name) = node
                .name()
                .filter(|name| named.iter().all(|it| it.name != *name))
            {
                named.push(Self {
                    name: name.to_owned(),
                    root: node.clone(),
                    format_version: 1,
                });
            }
        });
        named
    }

    pub fn named_values(&self) -> Vec<Self> {
        Self::named_in(&self.root)
    }

    pub fn value_type(&self) -> Type {
        self.root.of
    }

    pub fn is_column(&self, name: &str) -> bool {
        matches!(self.root.kind, NodeKind::Column(column) if column.name == name)
    }

    /// The columns and the variables that it reads.
    pub fn names(&self) -> Vec<&str> {
        self.root.names()
    }

    pub fn stages(&self) -> Stages {
        self.root.stages()
    }

    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Datum>> {
        Ok(
            match evaluate(&self.root, rows).map_err(|error| error.at(place(&self.name)))? {
                Vector::Exact(values) => values.into_iter().map(Datum).collect(),
                Vector::Double(values) => values
                    .iter()
                    .map(|value| value.map_or(Datum::NULL, Datum::of_double))
                    .collect(),
            },
        )
    }

    pub fn fields(&self, rows: &dyn Rows) -> Result<Vec<Field>> {
        Ok(self
            .evaluate(rows)?
            .into_iter()
            .map(|datum| datum.field(self.root.of))
            .collect())
    }

    /// What a search for large values goes by: the value itself, or the margin of a condition. NULL
    /// becomes NaN.
    pub fn leads(&self, rows: &[&StagedRow]) -> Result<Vec<f64>> {
        match self.root.of {
            Type::Boolean => margin::margins(&self.root, rows),
            _ => margin::numbers(&self.root, rows),
        }
    }
}
