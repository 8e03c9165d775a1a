//! What every other module shares: errors, wording, progress and stopping.

pub mod budget;
pub mod error;
pub mod interrupt;
pub mod observer;
pub mod subsets;
pub mod text;
