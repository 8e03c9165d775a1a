//! The language of nsurvey: SQL's spelling, with the meaning of mathematics.
//!
//! Text is parsed into [`syntax`]. That is compiled into the typed [`tree`], which is evaluated on
//! [`Rows`], or is translated for a proof or for GAP. Only what the crate `nsurvey` exports is a
//! stable interface. Each module imports only from those that are declared before it.
#![deny(unsafe_code)]

pub mod syntax;
mod values;

pub mod builtins;
mod definitions;
pub mod tree;
mod vocabulary;

mod advice;
mod typing;

mod compile;
mod rows;

mod evaluate;
mod margin;

mod expression;
pub mod print;

mod condition;
mod formula;
mod grouping;
mod order;
mod selection;
mod statement;

#[cfg(test)]
mod tests;

pub use advice::{names_of_a_semigroup, overview};
pub use condition::Condition;
pub use definitions::{Definition, Definitions, LIBRARY, OwnFunction};
pub use expression::Expression;
pub use formula::Formula;
pub use grouping::{Grouping, Key, Statistic};
pub use margin::Lead;
pub use order::SortKey;
pub use rows::{GivenRows, Rows, Subset};
pub use selection::{Selected, Selection, at};
pub use statement::{Statement, Verdict};
pub use syntax::Aggregate;
pub use vocabulary::{OtherRows, StoredColumn, Vocabulary};
