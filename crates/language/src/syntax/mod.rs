//! From text to the tree of what was written, and back.

mod tokens;
mod tree;

mod parser;
mod source;

pub mod comments;

pub use parser::{Item, MAX_DEPTH, items, one, quoted, sort_keys};
pub(crate) use parser::{MAX_DEPTH_THROUGH_DEFINITIONS, Written, definitions, place, too_deep};
pub use tokens::words;
pub use tree::{Aggregate, Clause, Comparison, Infix, Name, Prefix, Syntax};
