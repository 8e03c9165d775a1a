//! Terms: the small language in which a proof states what it is about.
//!
//! A term is an integer, a name, or `(operator operand …)`. Its value is an exact fraction, a list or
//! `null`, and a truth is 0 or 1. docs/methods.md lists the operators.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

/// The deepest nesting of a term that is read. That of an expression is limited far below.
const MAX_DEPTH: usize = 1000;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Term {
    Number(BigInt),
    Name(String),
    Call(String, Vec<Self>),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub parameters: Vec<String>,
    pub body: Term,
}

/// By their names.
pub type Definitions = BTreeMap<String, Definition>;

impl Term {
    pub fn number(number: impl Into<BigInt>) -> Self {
        Self::Number(number.into())
    }

    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into())
    }

    pub fn call(operator: &str, operands: impl IntoIterator<Item = Self>) -> Self {
        Self::Call(operator.into(), operands.into_iter().collect())
    }

    /// Its name or its operator, and its operands. A number has neither.
    pub fn parts(&self) -> (&str, &[Self]) {
        match self {
            Self::Number(_) => ("", &[]),
            Self::Name(name) => (name, &[]),
            Self::Call(operator, operands) => (operator, operands),
        }
    }

    /// Its names and operators, with those of every definition that it reaches.
    pub fn words<'a>(&'a self, definitions: &'a Definitions) -> BTreeSet<&'a str> {
        let (mut words, mut waiting) = (BTreeSet::new(), vec![self]);
        while let Some(term) = waiting.pop() {
            let (word, operands) = term.parts();
            waiting.extend(operands);
            if words.insert(word) {
                waiting.extend(definitions.get(word).map(|it| &it.body));
            }
        }
        words
    }

    /// Reads terms that follow each other.
    pub fn read_all(text: &str) -> Option<Vec<Self>> {
        let code = text.replace('(', " ( ").replace(')', " ) ");
        let mut open = vec![Vec::new()];
        for token in code.split_whitespace() {
            let term = match token {
                "(" if open.len() <= MAX_DEPTH => {
                    open.push(Vec::new());
                    continue;
                }
                "(" => return None,
                ")" => match open.pop()?.split_first()? {
                    (Self::Name(operator), operands) => Self::call(operator, operands.to_vec()),
                    _ => return None,
                },
                _ => token
                    .parse()
                    .map_or_else(|_| Self::name(token), Self::Number),
            };
            open.last_mut()?.push(term);
        }
        open.pop().filter(|_| open.is_empty())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Name(name) => f.write_str(name),
            Self::Call(operator, operands) => {
                write!(f, "({operator}")?;
                operands.iter().try_for_each(|it| write!(f, " {it}"))?;
                f.write_str(")")
            }
        }
    }
}

impl From<Term> for String {
    fn from(term: Term) -> Self {
        term.to_string()
    }
}

impl TryFrom<String> for Term {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let only = Self::read_all(&text).and_then(|terms| <[Self; 1]>::try_from(terms).ok());
        only.map(|[term]| term)
            .ok_or(format!("`{text}` is no term"))
    }
}
