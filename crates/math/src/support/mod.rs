//! What every other module shares: errors, wording, progress and stopping.

pub mod error;
pub mod interrupt;
pub mod observer;
pub mod text;
