//! What every source does, and the plan that it stores.

use serde::{Deserialize, Serialize};

use crate::enumerate::cuts::RowCost;
use crate::enumerate::{Path, Walker};
use crate::error::{Error, Result};
use crate::semigroup::Semigroup;

/// Takes each semigroup in turn. Its error ends the walk.
pub type Visit<'a> = &'a mut dyn FnMut(&Semigroup) -> Result<()>;

pub trait Source: Sync {
    /// Cuts the semigroups into stretches of even cost. Every machine must find the same plan.
    fn plan(&self, row_cost: RowCost) -> Result<Plan>;
    /// Visits the semigroups of the `index`th stretch of a plan that this source made.
    fn walk(&self, plan: &Plan, index: usize, visit: Visit) -> Result<()>;
    /// The semigroups in words.
    fn describe(&self) -> String;
    /// Whether those that share a Frobenius number and an embedding dimension come in ascending order.
    fn is_ascending(&self) -> bool {
        false
    }
}

/// Where each stretch after the first starts.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Boundaries {
    Walk { walker: Walker, cuts: Vec<Path> },
    List { cuts: Vec<u64> },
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
}

impl Plan {
    /// `cost` is in nanoseconds.
    pub(super) fn new(boundaries: Boundaries, estimated_rows: u64, cost: f64) -> Self {
        let cuts = match &boundaries {
            Boundaries::Walk { cuts, .. } => cuts.len(),
            Boundaries::List { cuts } => cuts.len(),
        };
        Self { parts: cuts + 1, estimated_rows, estimated_milliseconds: (cost / 1e6) as u64, boundaries }
    }
}

/// The error for a plan of another source.
pub(super) fn foreign_plan() -> Error {
    Error::Failure("the stored plan is not one for this kind of family".into())
}
