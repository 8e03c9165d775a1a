//! Drawings of tables. Reports and `--plot` draw through the same code.

mod axis;
pub mod bins;
pub mod chart;
pub mod heat;
mod pgfplots;
pub mod plot;
mod style;
pub mod svg;
