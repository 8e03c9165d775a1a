//! Evaluating a typed tree on some rows.

use super::tree::{Node, NodeKind, Operation, Type};
use super::vector::{NULL, Vector};
use crate::columns::{Column, StagedRow};
use crate::support::error::Result;

/// Rows, as an expression reads them.
pub trait Rows {
    fn count(&self) -> usize;
    fn values(&self, column: &Column) -> Vec<i64>;
    fn generators(&self, row: usize) -> &[u32];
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

fn contains(generators: &[u32], n: i64) -> Option<i128> {
    Some(
        u32::try_from(n)
            .is_ok_and(|n| generators.binary_search(&n).is_ok())
            .into(),
    )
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
    let on_generators = |argument: &Node, f: fn(&[u32], i64) -> Option<i128>| {
        let arguments = evaluate(argument, rows)?.into_integers().enumerate();
        Ok(Vector::Exact(
            arguments
                .map(|(row, x)| x.and_then(|x| f(rows.generators(row), x)).unwrap_or(NULL))
                .collect(),
        ))
    };
    match &node.kind {
        NodeKind::Column(column) => Ok(Vector::Exact(
            rows.values(column).into_iter().map(i128::from).collect(),
        )),
        NodeKind::Constant(value) => Ok(Vector::Exact(vec![*value; rows.count()])),
        NodeKind::Double(value) => Ok(Vector::Double(vec![Some(*value); rows.count()])),
        NodeKind::Null | NodeKind::Variable(_) => Ok(Vector::nulls(node.of, rows.count())),
        NodeKind::Generator(index) => on_generators(index, nth),
        NodeKind::IsGenerator(n) => on_generators(n, contains),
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
