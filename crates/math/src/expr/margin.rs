//! How near a condition is to changing its truth, as the branch distances of search-based testing
//! measure it.
//!
//! A margin is above 0 where the condition is true, below 0 where it is false, and NaN where it is
//! NULL. Margins are doubles, and only guide a search: every verdict comes from the exact
//! evaluator.

use super::evaluate::Evaluator;
use super::operations::{NULL, as_double};
use super::tree::{Comparison, Fold, Loop, Map, Node, NodeKind, Operation};
use crate::columns::StagedRow;
use crate::support::error::Result;
use crate::value::Type;

/// The margin of a truth that has no degrees, and of two equal integers.
const BARE: f64 = 0.5;

/// That of `forall` on an empty list, which is further from failing than any other.
const WITHOUT_ITEMS: f64 = 1e8;

/// The values of `node`, with NaN for NULL.
pub fn numbers(node: &Node, rows: &[&StagedRow]) -> Result<Vec<f64>> {
    Evaluator::new(&rows).each_row(|row| row.number(node))
}

pub fn margins(node: &Node, rows: &[&StagedRow]) -> Result<Vec<f64>> {
    Evaluator::new(&rows).each_row(|row| {
        // A part that the verdict never reaches may be past a limit.
        row.or_else(f64::NAN, |row| row.margin(node, rows[row.row]))
    })
}

/// A conjunction is as safe as its weakest part. Where both parts are false, both have to change,
/// so their distances add up. One false part decides it, even if the other is not known.
fn both(x: f64, y: f64) -> f64 {
    match (x < 0.0, y < 0.0) {
        (true, true) => x + y,
        (false, false) if x.is_nan() || y.is_nan() => f64::NAN,
        _ => x.min(y),
    }
}

fn joined(operation: Operation, parts: impl Iterator<Item = f64>) -> f64 {
    let sign = if operation == Operation::And {
        1.0
    } else {
        -1.0
    };
    parts
        .reduce(|x, y| sign * both(sign * x, sign * y))
        .unwrap_or(sign * BARE)
}

impl Evaluator<'_> {
    fn number(&mut self, node: &Node) -> f64 {
        match (self.value(node), node.of) {
            (NULL, _) => f64::NAN,
            (word, Type::Double) => as_double(word),
            (word, exact) => word as f64 / 10f64.powi(exact.scale() as i32),
        }
    }

    fn compared(
        &mut self,
        comparison: Comparison,
        left: &Node,
        right: &Node,
        row: &StagedRow,
    ) -> f64 {
        if left.of == Type::Boolean && matches!(comparison, Comparison::Equal | Comparison::Unequal)
        {
            // A change in either side changes the whole.
            let sign = if comparison == Comparison::Equal {
                1.0
            } else {
                -1.0
            };
            let (x, y) = (self.margin(left, row), self.margin(right, row));
            return sign * (x * y).signum() * x.abs().min(y.abs());
        }
        let tie = match left.of {
            Type::Double => f64::EPSILON,
            exact => BARE / 10f64.powi(exact.scale() as i32),
        };
        let (x, y) = (self.number(left), self.number(right));
        match comparison {
            Comparison::Less => y - x - tie,
            Comparison::AtMost => y - x + tie,
            Comparison::Equal => tie - (x - y).abs(),
            Comparison::Unequal => (x - y).abs() - tie,
            Comparison::AtLeast => x - y + tie,
            Comparison::Greater => x - y - tie,
        }
    }

    /// That of the worst item for `forall`, and of the best for `exists`.
    fn margin_of_loop(&mut self, of: &Loop, row: &StagedRow) -> f64 {
        let (sign, mut worst) = (if of.fold == Fold::All { 1.0 } else { -1.0 }, f64::INFINITY);
        let ended = self.each_binding(of, &of.clauses, &mut |this| {
            worst = worst.min(sign * this.margin(&of.body, row));
            true
        });
        ended.map_or(f64::NAN, |_| sign * worst.min(WITHOUT_ITEMS))
    }

    fn margin(&mut self, node: &Node, row: &StagedRow) -> f64 {
        match &node.kind {
            NodeKind::Map(Map::Not, inner) => -self.margin(inner, row),
            NodeKind::Apply(operation @ (Operation::And | Operation::Or), parts) => {
                joined(*operation, parts.iter().map(|part| self.margin(part, row)))
            }
            NodeKind::Apply(Operation::Compare(comparison), sides) => {
                self.compared(*comparison, &sides[0], &sides[1], row)
            }
            NodeKind::Against(value, others, operation) => joined(
                *operation,
                others
                    .iter()
                    .map(|(comparison, other)| self.compared(*comparison, value, other, row)),
            ),
            NodeKind::Defined(defined, arguments) if defined.short_body().is_some() => self
                .entered(defined, arguments, f64::NAN, |this, body| {
                    this.margin(body, row)
                }),
            NodeKind::Case(arms, otherwise) => {
                let taken = self.taken_arm(arms, otherwise);
                self.margin(taken, row)
            }
            NodeKind::Loop(of) => self.margin_of_loop(of, row),
            kind => {
                let distance = if let NodeKind::Column(_, column) = kind {
                    column.distance
                } else {
                    None
                };
                (2.0 * self.number(node) - 1.0)
                    * (BARE + distance.map_or(0.0, |distance| distance(row)))
            }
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
        NodeKind::Column(_, column) => column.distance.is_some(),
        NodeKind::Defined(defined, _) => defined
            .short_body()
            .is_some_and(|body| leads_to(body, wanted)),
        NodeKind::Loop(of) => leads_to(&of.body, wanted),
        NodeKind::Case(arms, otherwise) => arms
            .iter()
            .map(|arm| &arm.1)
            .chain([&**otherwise])
            .any(|it| leads_to(it, wanted)),
        _ => false,
    }
}
