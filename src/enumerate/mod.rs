//! Listing the semigroups of a family, each once, in memory that does not depend on their number.

mod census;
pub(crate) mod cuts;
mod family;
mod lists;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

pub(crate) use census::{Census, census};
pub(crate) use family::Bounds;
pub use family::{Family, Quantity};
pub(crate) use walk::{Path, Walker};
