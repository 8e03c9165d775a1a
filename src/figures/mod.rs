//! Drawings of numbers. Nothing here knows where the numbers come from.

pub mod bins;
pub mod chart;
pub mod heat;
