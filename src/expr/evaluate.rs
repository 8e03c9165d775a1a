//! Evaluating a typed tree on some rows.

use super::tree::{Node, NodeKind, Operation, Type};
use super::vector::{NULL, Vector};
use crate::columns::{Column, StagedRow};
use crate::semigroup::membership::is_element;
use crate::support::error::{Result, refuse};

/// Rows, as an expression reads them.
pub trait Rows {
    fn count(&self) -> usize;
    fn values(&self, column: &Column) -> Vec<i64>;
    fn generators(&self, row: usize) -> &[u32];
    /// `None` if some value of the variable is past 64 bits.
    fn variable(&self, place: usize, name: &str) -> Option<Vec<i64>>;
}

impl Rows for &[&StagedRow] {
    fn count(&self) -> usize {
        self.len()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        (column.values)(self)
    }

    fn generators(&self, row: usize) -> &[u32] {
        self[row].semigroup.generators()
    }

    fn variable(&self, place: usize, _: &str) -> Option<Vec<i64>> {
        self.iter()
            .map(|row| row.variables.get(place).copied())
            .collect()
    }
}

/// The rows at some `places`.
pub struct Subset<'a> {
    pub all: &'a dyn Rows,
    pub places: &'a [usize],
}

impl Rows for Subset<'_> {
    fn count(&self) -> usize {
        self.places.len()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        let values = self.all.values(column);
        self.places.iter().map(|&place| values[place]).collect()
    }

    fn generators(&self, row: usize) -> &[u32] {
        self.all.generators(self.places[row])
    }

    fn variable(&self, place: usize, name: &str) -> Option<Vec<i64>> {
        let values = self.all.variable(place, name)?;
        Some(self.places.iter().map(|&place| values[place]).collect())
    }
}

/// As DuckDB indexes a list: from 1, or from −1 at the end.
fn nth(generators: &[u32], index: i64) -> Option<i128> {
    let place = if index < 0 {
        generators.len() as i64 + index
    } else {
        index - 1
    };
    generators
        .get(usize::try_from(place).ok()?)
        .map(|&n| n.into())
}

fn is_generator(generators: &[u32], n: i64) -> bool {
    u32::try_from(n).is_ok_and(|n| generators.binary_search(&n).is_ok())
}

/// `f` of each row's generators and its value of `argument`.
fn on_generators(
    argument: &Node,
    rows: &dyn Rows,
    f: impl Fn(&[u32], i64) -> Result<i128>,
) -> Result<Vector> {
    let arguments = evaluate(argument, rows)?.into_integers().enumerate();
    let values = arguments.map(|(row, x)| x.map_or(Ok(NULL), |x| f(rows.generators(row), x)));
    Ok(Vector::Exact(values.collect::<Result<_>>()?))
}

pub fn evaluate(node: &Node, rows: &dyn Rows) -> Result<Vector> {
    let fold = |operation: Operation, operands: &mut dyn Iterator<Item = Result<Vector>>| {
        let first = operands
            .next()
            .unwrap_or_else(|| Ok(Vector::nulls(node.of, rows.count())));
        operands.fold(first, |left, right| {
            left?.combine(operation, &right?, node.of)
        })
    };
    match &node.kind {
        NodeKind::Column(column) => Ok(Vector::Exact(
            rows.values(column).into_iter().map(i128::from).collect(),
        )),
        NodeKind::Constant(value) => Ok(Vector::Exact(vec![*value; rows.count()])),
        NodeKind::Double(value) => Ok(Vector::Double(vec![Some(*value); rows.count()])),
        NodeKind::Variable { place, name } => match rows.variable(*place, name) {
            Some(values) => Ok(Vector::Exact(values.into_iter().map(i128::from).collect())),
            None => refuse!("overflow: the variable {name} does not fit a 64-bit integer"),
        },
        NodeKind::Null => Ok(Vector::nulls(node.of, rows.count())),
        NodeKind::Generator(index) => {
            on_generators(
                index,
                rows,
                |all, index| Ok(nth(all, index).unwrap_or(NULL)),
            )
        }
        NodeKind::IsGenerator(n) => {
            on_generators(n, rows, |all, n| Ok(is_generator(all, n).into()))
        }
        NodeKind::IsElement(n) => on_generators(n, rows, |all, n| Ok(is_element(all, n)?.into())),
        NodeKind::Map(map, inner) => evaluate(inner, rows)?.map(*map, inner.of, node.of),
        NodeKind::Apply(operation, operands) => fold(
            *operation,
            &mut operands.iter().map(|node| evaluate(node, rows)),
        ),
        NodeKind::Against(value, others, operation) => {
            let value = evaluate(value, rows)?;
            let mut truths = others.iter().map(|(comparison, other)| {
                value.clone().combine(
                    Operation::Compare(*comparison),
                    &evaluate(other, rows)?,
                    Type::Boolean,
                )
            });
            fold(*operation, &mut truths)
        }
        NodeKind::Case(arms, otherwise) => case(arms, otherwise, rows),
    }
}

/// Each arm sees only the rows that reach it, so a condition can guard against an overflow.
fn case(arms: &[(Node, Node)], otherwise: &Node, all: &dyn Rows) -> Result<Vector> {
    let (mut result, mut open) = (
        Vector::nulls(otherwise.of, all.count()),
        Vec::from_iter(0..all.count()),
    );
    for (condition, value) in arms {
        let mut truths = evaluate(condition, &Subset { all, places: &open })?.into_integers();
        let taken: Vec<usize> = open
            .extract_if(.., |_| truths.next() == Some(Some(1)))
            .collect();
        result.scatter(
            &taken,
            evaluate(
                value,
                &Subset {
                    all,
                    places: &taken,
                },
            )?,
        );
    }
    result.scatter(&open, evaluate(otherwise, &Subset { all, places: &open })?);
    Ok(result)
}
