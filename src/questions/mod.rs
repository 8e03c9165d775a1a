//! The commands that ask a question of a family or of a stored survey. Each has its own module.
//!
//! They get their rows in one of two ways: [`subject`] computes those of a family, and [`stored`]
//! reads those of a survey.

pub mod check;
pub mod count;
pub mod export;
pub mod fit;
pub mod hunt;
pub mod list;
pub mod prove;
pub mod query;

mod example;
pub mod listing;
mod packed;
mod pipeline;
pub mod referee;
mod shortlist;
mod stored;
pub mod subject;
