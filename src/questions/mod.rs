//! The commands that ask a question of a family or of a stored survey. Each has its own module.

pub mod check;
pub mod count;
pub mod export;
pub mod query;
