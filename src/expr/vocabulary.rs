//! The names that an expression may use.

use crate::columns::{self, Extras};

#[derive(Debug, Clone)]
pub struct Vocabulary {
    /// The columns of other extras are refused.
    pub extras: Extras,
    /// Integers that come with each semigroup: the variables of a template, or the line of a list.
    /// Unlike columns, they are told apart by letter case.
    pub variables: Vec<String>,
}

impl Vocabulary {
    /// Every column, and these variables.
    pub fn with_variables(variables: Vec<String>) -> Self {
        Self {
            extras: columns::every_extra(),
            variables,
        }
    }

    pub fn of_every_column() -> Self {
        Self::with_variables(Vec::new())
    }

    /// A variable that an expression cannot name, because a column has that name.
    pub fn hidden_variable(&self) -> Option<&str> {
        self.variables
            .iter()
            .map(String::as_str)
            .find(|name| columns::is_name(name))
    }
}
