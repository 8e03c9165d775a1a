//! SQL conditions on the scalar columns of a row, with the meaning that DuckDB gives them.

mod compile;
mod vector;

use crate::columns::{Column, Extras, Row};
use crate::error::Result;
use vector::Vector;

/// Booleans are 0 and 1. A decimal is an integer scaled by a power of ten.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Type {
    Boolean,
    Integer,
    Decimal { scale: u32 },
    Double,
}

/// An operation on two values of one type. A product of decimals may have two scales.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Least,
    Greatest,
    And,
    Or,
    /// Which of less, equal and greater make it true.
    Compare([bool; 3]),
}

#[derive(Debug)]
enum Kind {
    Column(&'static Column),
    Constant(i128),
    Double(f64),
    Cast(Box<Node>),
    Abs(Box<Node>),
    IsNull(Box<Node>),
    /// Folded from the left.
    Apply(Operation, Vec<Node>),
    /// The first value against each of the others, with the results folded by AND or by OR.
    Against(Box<Node>, Vec<(Operation, Node)>, Operation),
}

#[derive(Debug)]
struct Node {
    kind: Kind,
    of: Type,
}

/// A checked condition.
#[derive(Debug)]
pub struct Condition {
    text: String,
    root: Node,
    /// The columns that it reads.
    pub columns: Vec<&'static Column>,
}

impl Condition {
    pub fn new(text: &str, extras: &Extras) -> Result<Self> {
        let (root, columns) = compile::condition(text, extras).map_err(|e| e.at(Self::place(text)))?;
        Ok(Self { text: text.to_owned(), root, columns })
    }

    fn place(text: &str) -> String {
        let cut = text.char_indices().nth(120).map_or(text.len(), |(at, _)| at);
        format!("in `{}{}`", &text[..cut], if cut < text.len() { "…" } else { "" })
    }

    /// Its truth in each of `rows` rows; `None` is SQL's NULL, which only a remainder by zero gives.
    pub fn evaluate(&self, rows: usize, values: &dyn Fn(&Column) -> Vec<i64>) -> Result<Vec<Option<bool>>> {
        let truth = Vector::evaluate(&self.root, rows, values).map_err(|e| e.at(Self::place(&self.text)))?;
        Ok(truth.into_truth())
    }

    pub fn on(&self, rows: &[&Row]) -> Result<Vec<Option<bool>>> {
        self.evaluate(rows.len(), &|column| (column.values)(rows))
    }

    /// The rows where it holds.
    pub fn select<'a>(&self, rows: &[&'a Row]) -> Result<Vec<&'a Row>> {
        let judged = rows.iter().zip(self.on(rows)?);
        Ok(judged.filter_map(|(&row, truth)| (truth == Some(true)).then_some(row)).collect())
    }
}
