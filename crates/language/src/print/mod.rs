//! Expressions as a paper would have them, in plain text or in LaTeX.

pub mod latex;
mod markup;
mod notation;

mod printer;

pub use markup::Markup;
pub use printer::Printer;
