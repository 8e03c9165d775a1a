//! Proofs for every semigroup of one multiplicity.
//!
//! Those semigroups are the integer points of a polyhedron, which `kunz` describes. A statement becomes
//! a `formula` of linear arithmetic by `encode`, and the `solver` looks for a point where it is false.

mod encode;
mod formula;
mod kunz;
mod linear;
mod lists;
mod problem;
mod search;
mod smtlib;
mod solver;
mod value;

use nsurvey_math::support::interrupt;
use nsurvey_math::support::text::grouped;

pub use problem::{Goal, Problem, Statement};
pub use search::{Point, Search};
pub use solver::Solver;

pub const MAX_MULTIPLICITY: u64 = 50;
/// The most nodes of the formulas for one multiplicity.
const MAX_NODES: usize = 2_000_000;

/// The columns and the functions that are encoded directly. The library has those that follow from them.
pub const SCOPE: &[&str] = &[
    "multiplicity",
    "frobenius",
    "genus",
    "embedding_dim",
    "cm_type",
    "generators",
    "pseudo_frobenius",
    "apery_set",
    "kunz_coordinates",
    "symmetric",
    "almost_symmetric",
    "max_len_harmonic",
    "arf",
    "nearly_gorenstein",
    "in_semigroup",
];

/// Why a question has no answer.
#[derive(Debug)]
pub enum Obstacle {
    /// The method cannot do this, it is past a limit, or the solver gave none.
    Beyond(String),
    /// The solver does not work.
    Broken(String),
    Interrupted,
}

pub type Settled<T> = Result<T, Obstacle>;

impl formula::Builder {
    fn check_limits(&self) -> Settled<()> {
        if self.size() > MAX_NODES {
            let limit = grouped(MAX_NODES as u64);
            return Err(Obstacle::Beyond(format!(
                "its formula is past the limit of {limit} parts"
            )));
        }
        interrupt::check().map_err(|_| Obstacle::Interrupted)
    }
}
