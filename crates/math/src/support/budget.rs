//! Counting the steps of work whose length is not known beforehand.

use crate::support::error::{Result, refuse};
use crate::support::interrupt;

pub trait Budget {
    /// Counts so many `steps`, each of a nanosecond or two. An error ends the work.
    fn spend(&mut self, steps: u64) -> Result<()>;
}

/// The steps that are left.
impl Budget for u64 {
    fn spend(&mut self, steps: u64) -> Result<()> {
        let Some(left) = self.checked_sub(steps) else {
            refuse!("the work is past its limit of steps");
        };
        *self = left;
        interrupt::check()
    }
}
