//! Expressions. One parser and one compiler serve both kinds: SQL on a row, with the meaning that
//! DuckDB gives it, and the exact integer [`Formula`]s of a template.

pub mod comments;
mod compile;
mod condition;
mod definitions;
mod elements;
mod evaluate;
mod expression;
mod formula;
mod functions;
mod grouping;
mod hints;
mod lists;
mod loops;
mod margin;
mod names;
mod operations;
mod order;
mod parse;
mod rows;
mod statement;
pub mod tree;
mod vocabulary;

pub use compile::{Constructs, LANGUAGE};
pub use condition::Condition;
pub use definitions::{Definition, Definitions, LIBRARY, OwnFunction, quoted, words};
pub use expression::{Datum, Expression};
pub use formula::Formula;
pub use grouping::{Aggregate, Grouping, Key, Statistic};
pub use operations::NULL;
pub use order::SortKey;
pub use rows::{GivenRows, Rows, Subset};
pub use statement::Statement;
pub use vocabulary::{Vocabulary, items_of};

/// Where an error lies, for [`Error::at`](crate::support::error::Error).
fn place(text: &str) -> String {
    let cut = text
        .char_indices()
        .nth(120)
        .map_or(text.len(), |(at, _)| at);
    format!(
        "in `{}{}`",
        &text[..cut],
        if cut < text.len() { "…" } else { "" }
    )
}
