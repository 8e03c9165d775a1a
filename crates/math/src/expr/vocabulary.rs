//! The names that an expression may use, besides the columns.

use crate::columns;

#[derive(Debug, Clone, Default)]
pub struct Vocabulary {
    /// Integers that come with each semigroup: the variables of a template, or the line of a list.
    /// Unlike columns, they are told apart by letter case.
    pub variables: Vec<String>,
}

impl Vocabulary {
    /// A variable that an expression cannot name, because a column has that name.
    pub fn hidden_variable(&self) -> Option<&str> {
        self.variables
            .iter()
            .map(String::as_str)
            .find(|name| columns::is_name(name))
    }
}
