//! How near a condition is to changing its truth, as the branch distances of search-based testing
//! measure it.
//!
//! A margin is above 0 where the condition is true, below 0 where it is false, and NaN where it is
//! NULL. Margins are doubles, and only guide a search: every verdict comes from the exact
//! evaluator.

use super::evaluate::evaluate;
use super::tree::{Comparison, Map, Node, NodeKind, Operation, Type};
use super::vector::{NULL, Vector};
use crate::columns::StagedRow;
use crate::support::error::Result;

/// The margin of a truth that has no degrees, and of two equal integers.
const BARE: f64 = 0.5;

/// The values of `node`, with NaN for NULL.
pub fn numbers(node: &Node, rows: &[&StagedRow]) -> Result<Vec<f64>> {
    let unit = 10f64.powi(node.of.scale() as i32);
    let approximate = |value: i128| {
        if value == NULL {
            f64::NAN
        } else {
            value as f64 / unit
        }
    };
    Ok(match evaluate(node, &rows)? {
        Vector::Exact(values) => values.into_iter().map(approximate).collect(),
        Vector::Double(values) => values
            .iter()
            .map(|value| value.unwrap_or(f64::NAN))
            .collect(),
    })
}

fn pairwise(mut left: Vec<f64>, right: &[f64], f: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    left.iter_mut().zip(right).for_each(|(x, &y)| *x = f(*x, y));
    left
}

/// A conjunction is as safe as its weakest part. Where both parts are false, both have to change,
/// so their distances add up.
fn both(x: f64, y: f64) -> f64 {
    if (x < 0.0 && y < 0.0) || x.is_nan() || y.is_nan() {
        x + y
    } else {
        x.min(y)
    }
}

fn joined(operation: Operation, parts: impl Iterator<Item = Result<Vec<f64>>>) -> Result<Vec<f64>> {
    let sign = if operation == Operation::And {
        1.0
    } else {
        -1.0
    };
    let join = |left: Vec<f64>, right: Vec<f64>| {
        pairwise(left, &right, |x, y| sign * both(sign * x, sign * y))
    };
    Ok(parts
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .reduce(join)
        .unwrap_or_default())
}

fn compared(
    comparison: Comparison,
    left: &Node,
    right: &Node,
    rows: &[&StagedRow],
) -> Result<Vec<f64>> {
    if left.of == Type::Boolean && matches!(comparison, Comparison::Equal | Comparison::Unequal) {
        // A change in either side changes the whole.
        let sign = if comparison == Comparison::Equal {
            1.0
        } else {
            -1.0
        };
        let agreement = |x: f64, y: f64| sign * (x * y).signum() * x.abs().min(y.abs());
        return Ok(pairwise(
            margins(left, rows)?,
            &margins(right, rows)?,
            agreement,
        ));
    }
    let tie = match left.of {
        Type::Double => f64::EPSILON,
        exact => BARE / 10f64.powi(exact.scale() as i32),
    };
    let margin = |x: f64, y: f64| match comparison {
        Comparison::Less => y - x - tie,
        Comparison::AtMost => y - x + tie,
        Comparison::Equal => tie - (x - y).abs(),
        Comparison::Unequal => (x - y).abs() - tie,
        Comparison::AtLeast => x - y + tie,
        Comparison::Greater => x - y - tie,
    };
    Ok(pairwise(
        numbers(left, rows)?,
        &numbers(right, rows)?,
        margin,
    ))
}

pub fn margins(node: &Node, rows: &[&StagedRow]) -> Result<Vec<f64>> {
    match &node.kind {
        NodeKind::Map(Map::Not, inner) => {
            Ok(margins(inner, rows)?.iter().map(|margin| -margin).collect())
        }
        NodeKind::Apply(operation @ (Operation::And | Operation::Or), parts) => {
            joined(*operation, parts.iter().map(|part| margins(part, rows)))
        }
        NodeKind::Apply(Operation::Compare(comparison), sides) => {
            compared(*comparison, &sides[0], &sides[1], rows)
        }
        NodeKind::Against(value, others, operation) => joined(
            *operation,
            others
                .iter()
                .map(|(comparison, other)| compared(*comparison, value, other, rows)),
        ),
        _ => {
            let distances = match &node.kind {
                NodeKind::Column(column) => column.distance,
                _ => None,
            };
            let margin = |(truth, row): (f64, &&StagedRow)| {
                (2.0 * truth - 1.0) * (BARE + distances.map_or(0.0, |distance| distance(row)))
            };
            Ok(numbers(node, rows)?
                .into_iter()
                .zip(rows)
                .map(margin)
                .collect())
        }
    }
}

/// Whether the margins of `node` can differ among the rows where it does not have the `wanted`
/// truth.
pub fn leads_to(node: &Node, wanted: bool) -> bool {
    let of_comparison = |comparison: Comparison, left: &Node, right: &Node| match comparison {
        _ if left.of == Type::Boolean => [true, false]
            .into_iter()
            .any(|it| leads_to(left, it) || leads_to(right, it)),
        Comparison::Equal => wanted,
        Comparison::Unequal => !wanted,
        _ => true,
    };
    match &node.kind {
        NodeKind::Map(Map::Not, inner) => leads_to(inner, !wanted),
        NodeKind::Apply(Operation::And | Operation::Or, parts) => {
            parts.iter().any(|part| leads_to(part, wanted))
        }
        NodeKind::Apply(Operation::Compare(comparison), sides) => {
            of_comparison(*comparison, &sides[0], &sides[1])
        }
        NodeKind::Against(value, others, _) => others
            .iter()
            .any(|(comparison, other)| of_comparison(*comparison, value, other)),
        NodeKind::Column(column) => column.distance.is_some(),
        _ => false,
    }
}
