//! An expression of any type, with a name.

use std::ops::ControlFlow;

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

    pub fn of_word(word: Word, of: Type) -> Self {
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
    pub root: Node,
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
                "{0} is a list; use {0}[i], len({0}) or list_contains({0}, x)",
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
                .map(|item| Self::of(&item.expr, item.alias, vocabulary))
                .collect()
        };
        comments::admit_in_list(text, &|text| read(text).is_ok(), observer)?;
        read(text).map_err(|error| error.at(place(text)))
    }

    /// A line of these `columns` for each of `rows`.
    pub fn lines(columns: &[Self], rows: &dyn Rows) -> Result<Vec<Vec<Field>>> {
        Evaluator::new(rows).each_row(|row| Self::fields(columns, row))
    }

    fn fields(columns: &[Self], row: &mut Evaluator) -> Vec<Field> {
        let field = |column: &Self| row.within(&column.name, |row| row.field(&column.root));
        columns.iter().map(field).collect()
    }

    /// The same in pieces, so that long lists do not fill the memory. `take` gets each with the place
    /// of its first row, and may break.
    pub fn lines_in_pieces(
        columns: &[Self],
        rows: &dyn Rows,
        mut take: impl FnMut(usize, Vec<Vec<Field>>) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        const FIELDS: usize = 1 << 20;
        let (mut evaluator, mut lines, mut size) = (Evaluator::new(rows), Vec::new(), 0);
        let has_lists = columns
            .iter()
            .any(|it| matches!(it.root.of, Type::List { .. }));
        for row in 0..rows.count() {
            evaluator.start_row(row);
            lines.push(Self::fields(columns, &mut evaluator));
            evaluator.take_fault()?;
            if has_lists {
                size += lines[lines.len() - 1]
                    .iter()
                    .map(Field::size)
                    .sum::<usize>();
            }
            if size >= FIELDS || row + 1 == rows.count() {
                size = 0;
                if take(row + 1 - lines.len(), std::mem::take(&mut lines))?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// What explains the verdict on one `row`. A value that the verdict did not need may be past a
    /// limit, and is then NULL.
    pub fn line(columns: &[Self], row: &dyn Rows) -> Result<Vec<Field>> {
        let line = |row: &mut Evaluator| {
            Vec::from_iter(
                columns
                    .iter()
                    .map(|it| row.or_else(Field::Null, |row| row.field(&it.root))),
            )
        };
        Ok(Evaluator::new(row).each_row(line)?.concat())
    }

    /// Each name in `root` once, but for the lists that spell out the semigroup.
    pub(super) fn named_in(root: &Node) -> Vec<Self> {
        let (mut named, mut waiting) = (Vec::<Self>::new(), vec![root]);
        while let Some(node) = waiting.pop() {
            let is_shown = |name| {
                !["generators", "gaps", "small_elements"].contains(&name) || !node.of.is_list()
            };
            if node
                .name()
                .is_some_and(|name| is_shown(name) && named.iter().all(|it| it.name != name))
            {
                named.push(Self::of_name(node.clone()));
            }
            waiting.extend(node.children().into_iter().rev());
        }
        // The semigroup does not tell these, so they are shown even from inside a definition.
        root.visit(&mut |node| {
            let is_given = matches!(
                node.kind,
                NodeKind::Variable { .. } | NodeKind::InputColumn { .. }
            );
            if is_given && named.iter().all(|it| it.root.name() != node.name()) {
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

    /// Whether it is just this name.
    pub fn is_column(&self, name: &str) -> bool {
        self.root.name() == Some(name)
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
