//! The values of expressions, the arithmetic on them, and the limits on the work for one row.

mod bounds;
mod transcendental;

mod subject;
mod work;

mod ideal;
mod varying;

mod value;

pub mod arithmetic;

pub use ideal::Ideal;
pub use subject::Subject;
pub use value::{List, Value};
pub use varying::Varying;
pub(crate) use work::fail;
pub use work::{Fault, Outcome, Work};
