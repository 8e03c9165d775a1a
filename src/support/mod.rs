//! What every other module shares: errors, wording, progress and intervals.

pub mod error;
pub mod interrupt;
#[cfg(test)]
pub mod testing;
pub mod text;

#[cfg(feature = "cli")]
pub mod checksum;
#[cfg(feature = "cli")]
pub mod observer;
#[cfg(feature = "cli")]
pub mod shell;
#[cfg(feature = "cli")]
pub mod statistics;
