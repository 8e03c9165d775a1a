//! An expression of any type, with a name.

use sqlparser::ast::Expr;

use super::compile::{Compiler, Constructs};
use super::evaluate::Evaluator;
use super::operations::{NULL, Word, as_double};
use super::tree::{Node, NodeKind};
use super::{Rows, Vocabulary, comments, margin, parse, place};
use crate::columns::{self, Column, StagedRow, Stages};
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use crate::value::{Field, Heading, Type};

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
        let size = if value.is_nan() {
            f64::NAN
        } else {
            value.abs()
        };
        let size = i128::from(size.to_bits());
        Self(if value < 0.0 { -size } else { size })
    }

    pub(super) fn of_word(word: Word, of: Type) -> Self {
        if of == Type::Double && word != NULL {
            Self::of_double(as_double(word))
        } else {
            Self(word)
        }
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
            (Some(digits), Type::Decimal { scale: scale @ 1.. }) => {
                Field::Decimal { digits, scale }
            }
            (Some(_), Type::Double) => self.approximately(of).map_or(Field::Null, Field::Double),
            (Some(value), _) => Field::Integer(value),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Expression {
    /// What follows `AS`, or else the expression itself.
    pub name: String,
    pub(super) root: Node,
    pub constructs: Constructs,
}

pub(super) fn admit_name(name: &str) -> Result<()> {
    if name.is_empty() || name.contains(char::is_control) {
        refuse!("the name of a column must be one line of text");
    }
    Ok(())
}

impl Expression {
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
            constructs: compiler.constructs,
        })
    }

    /// A column or a variable, under its own name.
    fn of_name(root: Node) -> Self {
        Self {
            name: root.name().unwrap_or_default().into(),
            root,
            constructs: Constructs::new(),
        }
    }

    pub fn of_column(column: &Column) -> Result<Self> {
        let (place, column) = columns::find(column.name)?;
        Ok(Self::of_name(Node::new(
            NodeKind::Column(place, column),
            column.kind,
        )))
    }

    pub fn variables(vocabulary: &Vocabulary) -> impl Iterator<Item = Self> {
        let named = vocabulary.variables.iter().enumerate();
        named.map(|(place, name)| Self::of_name(Node::variable(place, name)))
    }

    /// Refuses a list, where one number or one truth is needed.
    pub fn scalar(self) -> Result<Self> {
        if self.root.of.is_list() {
            refuse!(
                "{0} is a list; use {0}[i] or list_contains({0}, x)",
                self.name
            );
        }
        Ok(self)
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

    /// A line of these `columns` for each of `rows`.
    pub fn lines(columns: &[Self], rows: &dyn Rows) -> Result<Vec<Vec<Field>>> {
        let line = |row: &mut Evaluator| {
            let field = |column: &Self| row.within(&column.name, |row| row.field(&column.root));
            columns.iter().map(field).collect()
        };
        Evaluator::new(rows).each_row(line)
    }

    /// The same for one `row`.
    pub fn line(columns: &[Self], row: &dyn Rows) -> Result<Vec<Field>> {
        Ok(Self::lines(columns, row)?.concat())
    }

    /// Each column and each variable in `root` once, but for the generators.
    pub(super) fn named_in(root: &Node) -> Vec<Self> {
        let mut named: Vec<Self> = Vec::new();
        root.visit(&mut |node| {
            let is_new = |name| named.iter().all(|it| it.name != name);
            if node.of != Type::Semigroup && node.name().is_some_and(is_new) {
                named.push(Self::of_name(node.clone()));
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
        matches!(self.root.kind, NodeKind::Column(_, column) if column.name == name)
    }

    /// The columns and the variables that it reads.
    pub fn names(&self) -> Vec<&str> {
        self.root.names()
    }

    pub fn stages(&self) -> Stages {
        self.root.stages()
    }

    pub fn heading(&self) -> Heading {
        Heading::new(&self.name, self.root.of)
    }

    /// Its value in each row, if it is no list.
    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Datum>> {
        let values = Evaluator::new(rows)
            .each_row(|row| Datum::of_word(row.value(&self.root), self.root.of));
        values.map_err(|error| error.at(place(&self.name)))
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
