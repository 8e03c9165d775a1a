//! The integers of a template, as expressions in its variables.

use nsurvey_math::columns::GENERATORS;
use nsurvey_math::semigroup::limits::MAX_LISTED;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::{Field, Type};

use crate::builtins::FLATTEN;
use crate::compile::Compiler;
use crate::definitions::Definitions;
use crate::evaluate::Evaluator;
use crate::rows::GivenRows;
use crate::syntax::{self, Item, Syntax};
use crate::tree::{Node, NodeKind};
use crate::typing;
use crate::values::{Outcome, Value, fail};
use crate::vocabulary::{OtherRows, Vocabulary};

/// A number or a list of numbers, each of which must be whole.
pub struct Formula {
    pub syntax: Syntax,
    pub root: Node,
}

impl Formula {
    /// One number.
    pub fn one(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        let Self { syntax, root } = Self::new(syntax::one(text)?, vocabulary)?;
        Ok(Self {
            root: typing::number(root, &syntax)?,
            syntax,
        })
    }

    /// Formulas between commas, each of which may be a list.
    pub fn list(text: &str, vocabulary: &Vocabulary) -> Result<Vec<Self>> {
        let hint = |error: Error| {
            Error::Input(format!(
                "{error}; put commas between generators, write 2n as 2*n, and a run as FIRST..LAST"
            ))
        };
        let formula = |Item { syntax, alias, .. }| match alias {
            None => Self::new(syntax, vocabulary),
            Some(name) => refuse!("a generator has no name; leave out `AS {name}`"),
        };
        syntax::items(text)
            .map_err(hint)?
            .into_iter()
            .map(formula)
            .collect()
    }

    /// What a formula may name.
    pub fn vocabulary(variables: &[String], definitions: &Definitions) -> Vocabulary {
        Vocabulary {
            definitions: definitions.clone(),
            variables: variables.to_vec(),
            without_semigroups: Some(OtherRows::Template),
            ..Vocabulary::default()
        }
    }

    /// A semigroup stands for its generators.
    fn new(syntax: Syntax, vocabulary: &Vocabulary) -> Result<Self> {
        let mut root = Compiler::new(vocabulary).any(&syntax)?;
        if root.of == Type::Semigroup {
            root = Node::new(
                NodeKind::ColumnOf(Box::new(root), &GENERATORS),
                Type::INTEGERS,
            );
        } else if root.of.innermost().is_set() {
            refuse!("`{syntax}` is no number, no list of numbers and no semigroup");
        }
        while root.of.depth() > 1 {
            root = Node::call(&FLATTEN, vec![root]);
        }
        if root.of.item().unwrap_or(root.of) == Type::Boolean {
            refuse!("`{syntax}` is true or false where a number is needed");
        }
        Ok(Self { syntax, root })
    }

    fn integer(&self, value: &Value) -> Outcome<i128> {
        let place = if self.root.of.is_list() {
            "has an item that is"
        } else {
            "is"
        };
        match value {
            Value::Exact(number) if number.is_whole() => match number.to_i128() {
                Some(integer) => Ok(integer),
                None => fail!(
                    "`{}` {place} past every limit, and overflows 128 bits",
                    self.syntax
                ),
            },
            _ => fail!("`{}` {place} no integer", self.syntax),
        }
    }

    fn append(&self, row: &mut Evaluator, integers: &mut Vec<i128>) -> Outcome<()> {
        let placed = |fault: Box<Error>| fault.at(syntax::place(&self.syntax.to_string()));
        let value = row.value(&self.root).map_err(placed)?;
        let items = match value {
            Value::List(_) => value.items(),
            _ => std::slice::from_ref(&value),
        };
        if (integers.len() + items.len()) as u64 > MAX_LISTED {
            fail!(
                "the template is past the limit of {} generators",
                grouped(MAX_LISTED)
            );
        }
        items
            .iter()
            .try_for_each(|item| self.integer(item).map(|it| integers.push(it)))
    }

    /// The values and the items of some `formulas`, one after another.
    pub fn integers(formulas: &[Self], variables: &[i128]) -> Result<Vec<i128>> {
        let line = [Vec::from_iter(
            variables.iter().map(|&it| Field::Integer(it)),
        )];
        let mut integers = Vec::with_capacity(formulas.len());
        let append_all = |row: &mut Evaluator| {
            formulas
                .iter()
                .try_for_each(|it| it.append(row, &mut integers))
        };
        Evaluator::new(&GivenRows(&line)).in_row(0, append_all)?;
        Ok(integers)
    }
}
