//! The time and the memory that one row may take.

use std::cell::Cell;
use std::rc::Rc;

use nsurvey_math::support::error::Error;
use nsurvey_math::support::interrupt;
use nsurvey_math::support::text::grouped;

/// The most steps for one row: a few seconds. A step is one operation, or one item that a function
/// passes over.
const MAX_STEPS: u64 = 1_000_000_000;
/// After so many steps, an interrupt is looked for.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 18;

/// In a box, so that an outcome is no larger than a value.
pub type Fault = Box<Error>;
pub type Outcome<T> = Result<T, Fault>;

/// Returns a fault in the input, with a formatted message.
macro_rules! fail {
    ($($message:tt)*) => {
        return Err(Box::new(nsurvey_math::support::error::Error::Input(format!($($message)*))))
    };
}
pub(crate) use fail;

#[derive(Default)]
pub struct Work {
    steps: u64,
    next_check: u64,
    /// The limit on the steps, where that is not [`MAX_STEPS`].
    lower_limit: Option<u64>,
    /// The room that all lists take. Each gives its own back when it is dropped.
    pub(super) held: Rc<Cell<usize>>,
}

impl Work {
    #[inline]
    pub fn start_row(&mut self) {
        (self.steps, self.next_check) = (0, STEPS_BETWEEN_CHECKS);
    }

    /// Those of the row so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Lets the row take only so many `more` steps.
    pub fn allow(&mut self, more: u64) {
        self.lower_limit = Some(self.steps + more);
        self.next_check = self.next_check.min(self.steps + more);
    }

    /// Ends that limit. The steps that were asked for past it were not taken, and do not count.
    pub fn allow_all(&mut self) {
        let limit = self.lower_limit.take();
        self.steps = self.steps.min(limit.map_or(u64::MAX, |it| it + 1));
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Outcome<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps < self.next_check {
            Ok(())
        } else {
            self.check()
        }
    }

    #[cold]
    fn check(&mut self) -> Outcome<()> {
        let limit = self.lower_limit.map_or(MAX_STEPS, |it| it.min(MAX_STEPS));
        if self.steps > limit {
            fail!("one row is past the limit of {} steps", grouped(limit));
        }
        self.next_check = (self.steps + STEPS_BETWEEN_CHECKS).min(limit);
        Ok(interrupt::check()?)
    }
}
