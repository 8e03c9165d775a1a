//! Formulas in one variable or several, as `fit` and `prove` print them.

pub mod expression;
pub mod factors;
pub mod quasipolynomial;
pub mod spelling;
