//! How near a condition is to changing its truth, as the branch distances of search-based testing
//! measure it.
//!
//! One pass gives the truth, which is exact, and the margin, which only guides a search. The margin
//! also looks at the parts that the truth does not need, such as the items of an `exists` after the
//! first that holds. It may spend half as many steps on those as on the rest, and [`SPARE_STEPS`] more.

use std::ops::ControlFlow;

use nsurvey_math::columns::StagedRow;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Type;

use crate::evaluate::{Evaluator, connected};
use crate::tree::{Comparison, Connective, Loop, Node, NodeKind};
use crate::values::{Outcome, Value};

/// The margin of a truth that has no degrees, and of two equal integers.
const BARE: f64 = 0.5;
/// That of `forall` on an empty list, which is further from failing than any other.
const WITHOUT_ITEMS: f64 = 1e8;
/// They take about as long as a hunt takes to make a semigroup.
const SPARE_STEPS: u64 = 2000;

#[derive(Debug, Clone, Copy)]
pub struct Lead {
    /// `None` is NULL.
    pub truth: Option<bool>,
    /// Above 0 where it is true, below 0 where it is false, and NaN where it is NULL.
    pub margin: f64,
}

impl Lead {
    const NULL: Self = Self {
        truth: None,
        margin: f64::NAN,
    };

    /// At this `distance` from the other truth.
    fn new(truth: Option<bool>, distance: f64) -> Self {
        let margin = truth.map_or(f64::NAN, |it| if it { distance } else { -distance });
        Self { truth, margin }
    }

    /// Joined with a `later` part, which leaves the truth as it is if that is decided.
    fn connected(self, connective: Connective, later: Self, join: fn(f64, f64) -> f64) -> Self {
        let sign = if connective == Connective::All {
            1.0
        } else {
            -1.0
        };
        Self {
            truth: match self.decides(connective) {
                true => self.truth,
                false => connected(connective, self.truth, later.truth),
            },
            margin: sign * join(sign * self.margin, sign * later.margin),
        }
    }

    fn decides(self, connective: Connective) -> bool {
        self.truth == Some(connective.decisive())
    }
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

pub fn leads(node: &Node, rows: &[&StagedRow]) -> Result<Vec<Lead>> {
    Evaluator::new(&rows).each_row(|at| lead(at, node, rows[at.row]))
}

/// In the `row` that the evaluator is `at`.
pub fn lead(at: &mut Evaluator, node: &Node, row: &StagedRow) -> Outcome<Lead> {
    Measuring::new(row).lead(at, node)
}

/// The leads of a `hypothesis` and of a `conclusion`. Where the first fails, the second may be NULL.
pub fn of_implication(
    hypothesis: Option<&Node>,
    conclusion: &Node,
    rows: &[&StagedRow],
) -> Result<Vec<[Lead; 2]>> {
    Evaluator::new(&rows).each_row(|at| {
        let mut measuring = Measuring::new(rows[at.row]);
        let given =
            hypothesis.map_or(Ok(Lead::new(Some(true), BARE)), |it| measuring.lead(at, it))?;
        Ok([
            given,
            measuring.lead_unless(given.truth == Some(false), at, conclusion)?,
        ])
    })
}

struct Measuring<'a> {
    row: &'a StagedRow,
    /// The steps that went into parts which the truth did not need, and whether the part in hand is one.
    spared: u64,
    is_sparing: bool,
}

impl<'a> Measuring<'a> {
    fn new(row: &'a StagedRow) -> Self {
        Self {
            row,
            spared: 0,
            is_sparing: false,
        }
    }

    /// The lead of a part that the truth needs, unless that `is_decided`.
    fn lead_unless(&mut self, is_decided: bool, at: &mut Evaluator, node: &Node) -> Outcome<Lead> {
        match is_decided {
            true => Ok(self.spare_lead(at, node)?.unwrap_or(Lead::NULL)),
            false => self.lead(at, node),
        }
    }

    /// The lead of a part that the truth does not need. `None` if it meets a limit, or if there are no
    /// steps left for it.
    fn spare_lead(&mut self, at: &mut Evaluator, node: &Node) -> Outcome<Option<Lead>> {
        if self.is_sparing {
            return self.lead(at, node).map(Some);
        }
        let before = at.work.steps();
        let Some(left) = (SPARE_STEPS + (before - self.spared) / 2).checked_sub(self.spared) else {
            return Ok(None);
        };
        self.is_sparing = true;
        at.work.allow(left);
        let lead = at.within_limits(|at| self.lead(at, node));
        self.is_sparing = false;
        at.work.allow_all();
        self.spared += at.work.steps() - before;
        lead
    }

    fn lead(&mut self, at: &mut Evaluator, node: &Node) -> Outcome<Lead> {
        Ok(match &node.kind {
            NodeKind::Not(inner) => {
                let Lead { truth, margin } = self.lead(at, inner)?;
                Lead {
                    truth: truth.map(|it| !it),
                    margin: -margin,
                }
            }
            NodeKind::Connected(connective, parts) => {
                let first = self.lead(at, &parts[0])?;
                let second = self.lead_unless(first.decides(*connective), at, &parts[1])?;
                first.connected(*connective, second, both)
            }
            NodeKind::Compared(comparison, sides)
                if comparison.is_equation() && sides.iter().all(|it| it.of == Type::Boolean) =>
            {
                // A change in either side changes the whole.
                let (x, y) = (self.lead(at, &sides[0])?, self.lead(at, &sides[1])?);
                let truth = x
                    .truth
                    .zip(y.truth)
                    .map(|(x, y)| comparison.holds(x.cmp(&y)));
                Lead::new(truth, x.margin.abs().min(y.margin.abs()))
            }
            NodeKind::Compared(comparison, sides) => {
                let left = at.value(&sides[0])?;
                compared(at, *comparison, (&left, sides[0].of), &sides[1])?
            }
            NodeKind::Against(value, others, connective) => {
                against(at, value, others, *connective)?
            }
            NodeKind::Defined(defined, arguments)
                if node.has_degrees && defined.short_body().is_some() =>
            {
                at.entered(defined, arguments, Lead::NULL, |at, body| {
                    self.lead(at, body)
                })?
            }
            NodeKind::Case(arms, otherwise) => {
                let taken = at.taken_arm(arms, otherwise)?;
                self.lead(at, taken)?
            }
            NodeKind::Loop(of)
                if node.has_degrees
                    && let Some(quantifier) = of.quantifier =>
            {
                self.of_loop(at, of, quantifier)?
            }
            NodeKind::Column(_, column) if let Some(distance) = column.distance => {
                Lead::new(at.truth(node)?, BARE + distance(self.row))
            }
            NodeKind::ColumnOf(subject, column) if node.has_degrees => match at.value(subject)? {
                Value::Semigroup(subject) => {
                    let distance = subject.distance(column, &mut at.work)?;
                    Lead::new(at.column_of(&subject, column)?.truth(), BARE + distance)
                }
                _ => Lead::NULL,
            },
            _ => Lead::new(at.truth(node)?, BARE),
        })
    }

    /// That of the worst item for `forall`, and of the best for `exists`.
    fn of_loop(&mut self, at: &mut Evaluator, of: &Loop, quantifier: Connective) -> Outcome<Lead> {
        let mut whole = Lead::new(Some(!quantifier.decisive()), WITHOUT_ITEMS);
        let ended = at.each_binding(of, &of.clauses, &mut |at| {
            let item = match whole.decides(quantifier) {
                true if !self.is_sparing => {
                    self.spared += of.steps;
                    self.spare_lead(at, &of.body)?
                }
                _ => Some(self.lead(at, &of.body)?),
            };
            Ok(item.map_or(ControlFlow::Break(()), |item| {
                whole = whole.connected(quantifier, item, f64::min);
                ControlFlow::Continue(())
            }))
        });
        match ended {
            // The clauses of an item that the truth did not need may meet a limit.
            Err(fault) if whole.decides(quantifier) => at
                .within_limits(|_| Err(fault))
                .map(|it| it.unwrap_or(whole)),
            ended => Ok(ended?.map_or(Lead::NULL, |_| whole)),
        }
    }
}

fn against(
    at: &mut Evaluator,
    value: &Node,
    others: &[(Comparison, Node)],
    connective: Connective,
) -> Outcome<Lead> {
    let (left, mut whole) = ((&at.value(value)?, value.of), None::<Lead>);
    for (comparison, other) in others {
        let is_decided = whole.is_some_and(|it| it.decides(connective));
        if is_decided && other.constant().is_none() {
            continue;
        }
        let own = compared(at, *comparison, left, other)?;
        whole = Some(whole.map_or(own, |it| it.connected(connective, own, both)));
    }
    Ok(whole.unwrap_or(Lead::NULL))
}

fn compared(
    at: &mut Evaluator,
    comparison: Comparison,
    (left, of): (&Value, Type),
    right: &Node,
) -> Outcome<Lead> {
    let value = at.value(right)?;
    let truth = at.compared(comparison, left, &value)?;
    let tie = match of.common(right.of) {
        Some(Type::Real) => f64::EPSILON,
        Some(exact) if exact.is_scalar() => BARE / 10f64.powi(exact.scale() as i32),
        _ => return Ok(Lead::new(truth, BARE)),
    };
    let excess = left.roughly() - value.roughly();
    let margin = match comparison {
        Comparison::Less => -excess - tie,
        Comparison::AtMost => -excess + tie,
        Comparison::Equal => tie - excess.abs(),
        Comparison::Unequal => excess.abs() - tie,
        Comparison::AtLeast => excess + tie,
        Comparison::Greater => excess - tie,
    };
    // The doubles may be equal where the numbers are not, so the sign is that of the truth.
    Ok(Lead::new(truth, margin.abs().max(f64::MIN_POSITIVE)))
}

/// Whether the margins of `node` can differ among the rows where it does not have the `wanted`
/// truth.
pub fn leads_to(node: &Node, wanted: bool) -> bool {
    let of_comparison = |comparison: Comparison, left: &Node, right: &Node| match comparison {
        _ if left.of == Type::Boolean => left.has_degrees || right.has_degrees,
        Comparison::Equal => wanted,
        Comparison::Unequal => !wanted,
        _ => true,
    };
    match &node.kind {
        NodeKind::Not(inner) => leads_to(inner, !wanted),
        NodeKind::Compared(comparison, sides) => of_comparison(*comparison, &sides[0], &sides[1]),
        NodeKind::Against(value, others, _) => others
            .iter()
            .any(|(it, other)| of_comparison(*it, value, other)),
        NodeKind::Column(..) | NodeKind::ColumnOf(..) => node.has_degrees,
        NodeKind::Defined(defined, _) if defined.short_body().is_none() => false,
        other => other.outcomes().into_iter().any(|it| leads_to(it, wanted)),
    }
}
