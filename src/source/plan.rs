//! What every source does, and the plan that it stores.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use nsurvey_math::draw::Method;
use nsurvey_math::enumerate::cuts::RowCost;
use nsurvey_math::enumerate::{Path, Walker};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::value::Field;

/// Whether a walk is to go on. A visitor that has seen enough breaks it, and that is no error.
pub type Flow = Result<ControlFlow<()>>;
pub const GO_ON: Flow = Ok(ControlFlow::Continue(()));

/// Takes each semigroup in turn, with the values of its variables if it has any.
pub type Visit<'a> = &'a mut dyn FnMut(&Semigroup, &[Field]) -> Flow;

/// Calls `visit` on each of `items`, until it breaks or fails.
pub fn visit_each<T>(items: impl IntoIterator<Item = T>, mut visit: impl FnMut(T) -> Flow) -> Flow {
    for item in items {
        if visit(item)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    GO_ON
}

pub trait Source: Sync {
    /// Cuts the semigroups into stretches of even cost. Every machine must find the same plan.
    fn plan(&self, row_cost: RowCost) -> Result<Plan>;
    /// Visits the semigroups of the `index`th stretch of a plan that this source made, until
    /// `visit` breaks.
    fn walk(&self, plan: &Plan, index: usize, visit: Visit) -> Result<Walked>;
    /// Visits semigroups from about this `share` of the way through the plan, until `visit` breaks.
    fn walk_near(&self, plan: &Plan, share: f64, visit: Visit) -> Result<()> {
        self.walk(plan, (share * plan.parts as f64) as usize, visit)
            .map(drop)
    }

    /// The estimated nanoseconds of all stretches.
    fn estimate(&self, row_cost: RowCost) -> Result<f64> {
        Ok(self.plan(row_cost)?.estimated_milliseconds as f64 * 1e6)
    }

    /// Visits all of the semigroups in order, until `visit` breaks.
    fn walk_whole(&self, visit: Visit) -> Result<()> {
        let (plan, mut flow) = (self.plan(&|_| 0.0)?, ControlFlow::Continue(()));
        for index in 0..plan.parts {
            self.walk(&plan, index, &mut |semigroup, variables| {
                visit(semigroup, variables).inspect(|told| flow = *told)
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The semigroups in words.
    fn describe(&self) -> String;
    /// Whether those that share a Frobenius number and an embedding dimension come in ascending
    /// order.
    fn is_ascending(&self) -> bool {
        false
    }
}

/// What a walk has to tell besides its semigroups.
#[derive(Debug, Clone, Copy, Default)]
pub struct Walked {
    /// The candidates that the draws of a sample took.
    pub attempts: u64,
}

/// Where each stretch after the first starts.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Boundaries {
    Walk {
        walker: Walker,
        cuts: Vec<Path>,
    },
    List {
        cuts: Vec<u64>,
    },
    /// At Frobenius numbers.
    Intersections {
        cuts: Vec<i64>,
    },
    Sample(Drawing),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Drawing {
    pub method: Method,
    /// The size of the proposal, in decimal.
    pub candidates: String,
    pub draws_a_part: u64,
    /// A draw that takes more is an error. It is 10,000 times what a trial found a draw to take.
    pub most_attempts: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    /// Part p holds stretch p − 1. Part 0 holds nothing, so that readers always find a schema.
    pub parts: usize,
    pub estimated_rows: u64,
    /// On one core of the machine that the cost model was fitted to.
    pub estimated_milliseconds: u64,
    #[serde(flatten)]
    pub(super) boundaries: Boundaries,
    /// Where a walk of few parts may be timed. Only the process that made the plan knows them.
    #[serde(skip)]
    pub landmarks: Vec<Path>,
}

impl Plan {
    /// `cost` is in nanoseconds.
    pub(super) fn new(boundaries: Boundaries, estimated_rows: u64, cost: f64) -> Self {
        let cuts = match &boundaries {
            Boundaries::Walk { cuts, .. } => cuts.len(),
            Boundaries::List { cuts } => cuts.len(),
            Boundaries::Intersections { cuts } => cuts.len(),
            Boundaries::Sample(drawing) => ((estimated_rows - 1) / drawing.draws_a_part) as usize,
        };
        Self {
            parts: cuts + 1,
            estimated_rows,
            estimated_milliseconds: (cost / 1e6) as u64,
            boundaries,
            landmarks: Vec::new(),
        }
    }

    /// For a sample, the size of its proposal, in decimal.
    pub fn candidates(&self) -> Option<&str> {
        if let Boundaries::Sample(drawing) = &self.boundaries {
            Some(&drawing.candidates)
        } else {
            None
        }
    }
}

/// The error for a plan of another source.
pub(super) fn foreign_plan() -> Error {
    Error::Failure("the stored plan is not one for this kind of family".into())
}
