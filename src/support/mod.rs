//! Checksums, commands for a shell, and the intervals of samples.

pub mod checksum;
pub mod shell;
pub mod statistics;
