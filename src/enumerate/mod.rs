//! Listing the semigroups of a family, each once, in memory that does not depend on their number.

#[cfg(feature = "cli")]
mod census;
mod class;
pub(crate) mod cuts;
mod family;
mod intersections;
mod irreducibles;
mod lists;
mod pair;
mod search_tree;
mod sets;
#[cfg(test)]
mod tests;
mod tree;
mod walker;

use std::ops::ControlFlow;

use crate::semigroup::Semigroup;
use crate::support::error::Error;

#[cfg(feature = "cli")]
pub(crate) use census::census;
pub(crate) use class::Class;
pub(crate) use family::{Bounds, Span};
pub use family::{Family, Quantity};
pub(crate) use intersections::Intersections;
pub(crate) use search_tree::Path;
pub(crate) use walker::Walker;

impl Family {
    /// Calls `visit` on each semigroup of the family, once, on this thread.
    ///
    /// # Errors
    /// [`Error::Input`] if the bounds contradict each other, leave infinitely many semigroups or
    /// are past a limit.
    pub fn for_each(&self, mut visit: impl FnMut(&Semigroup)) -> Result<(), Error> {
        let bounds = self.bounds()?;
        let _ = cuts::cheaper_walker(&bounds).walk(&bounds, &[], None, &mut |semigroup| {
            visit(semigroup);
            ControlFlow::Continue(())
        });
        Ok(())
    }
}
