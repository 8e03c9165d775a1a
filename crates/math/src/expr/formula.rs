//! Integer expressions in the variables of a template. Unlike SQL's, all their operations are
//! exact: in 128 bits, or in 64 where there is a list or a condition.

use num_integer::Integer;
use sqlparser::ast::Expr;

use super::compile::Compiler;
use super::evaluate::Evaluator;
use super::lists::word_of;
use super::operations::NULL;
use super::tree::{Function, Node, NodeKind, Operation};
use super::{GivenRows, Vocabulary, parse};
use crate::semigroup::limits::MAX_LISTED;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::grouped;
use crate::value::Type;

pub struct Formula {
    text: String,
    pub root: Node,
    /// Whether it is one number by arithmetic alone.
    pub is_plain: bool,
}

/// `None` if there is no such integer, or none that fits.
fn apply(operation: Operation, x: i128, y: i128) -> Option<i128> {
    match operation {
        Operation::Add => x.checked_add(y),
        Operation::Subtract => x.checked_sub(y),
        Operation::Multiply => x.checked_mul(y),
        Operation::Divide => x.checked_div(y),
        Operation::DivideExactly => x.checked_div(y).filter(|quotient| quotient * y == x),
        Operation::Remainder => x.checked_rem(y),
        Operation::Power => x.checked_pow(y.try_into().ok()?),
        Operation::Gcd => x.unsigned_abs().gcd(&y.unsigned_abs()).try_into().ok(),
        Operation::Lcm => {
            let (x, y) = (x.checked_abs()?, y.checked_abs()?);
            (x / x.gcd(&y).max(1)).checked_mul(y)
        }
        Operation::Least => Some(x.min(y)),
        Operation::Greatest => Some(x.max(y)),
        Operation::And | Operation::Or | Operation::Compare(_) => None,
    }
}

fn value(node: &Node, variables: &[i128]) -> Option<i128> {
    match &node.kind {
        NodeKind::Constant(number) => Some(*number),
        NodeKind::Variable { place, .. } => Some(variables[*place]),
        NodeKind::Apply(operation, operands) => {
            let mut values = operands.iter().map(|operand| value(operand, variables));
            let first = values.next()??;
            values.try_fold(first, |left, right| apply(*operation, left, right?))
        }
        _ => None,
    }
}

/// Whether [`value`] knows this kind of node.
fn is_arithmetic(node: &Node) -> bool {
    let is_known = matches!(
        node.kind,
        NodeKind::Constant(_) | NodeKind::Variable { .. } | NodeKind::Apply(..)
    );
    is_known && node.of == Type::Integer
}

impl Formula {
    pub fn one(text: &str, variables: &[String]) -> Result<Self> {
        Self::new(&parse::one(text)?, variables, false)
    }

    /// Formulas between commas, each of which may be a list.
    pub fn list(text: &str, variables: &[String]) -> Result<Vec<Self>> {
        let hint = |error: Error| {
            Error::Input(format!(
                "{error}; put commas between generators, write 2n as 2*n, and a run as FIRST..LAST"
            ))
        };
        let formula = |parse::Item { expr, alias, .. }| match alias {
            None => Self::new(&expr, variables, true),
            Some(name) => refuse!("a generator has no name; leave out `AS {name}`"),
        };
        let text = text
            .replace("...", "…")
            .replace("..", &format!(" {} ", parse::THROUGH));
        parse::named_list(&text)
            .map_err(hint)?
            .into_iter()
            .map(formula)
            .collect()
    }

    fn new(expr: &Expr, variables: &[String], may_be_list: bool) -> Result<Self> {
        let vocabulary = Vocabulary {
            variables: variables.to_vec(),
            ..Vocabulary::default()
        };
        let mut compiler = Compiler::for_formulas(&vocabulary);
        let mut root = compiler.any(expr)?;
        while let Some(inner) = root.of.item().filter(|it| it.is_list()) {
            root = Node::call(Function::Flatten, vec![root], inner);
        }
        let is_plain = !root.has(&|node| !is_arithmetic(node));
        let is_inexact = |node: &Node| match node.kind {
            NodeKind::Constant(n) if n != NULL && i64::try_from(n).is_err() => true,
            _ => matches!(node.of, Type::Double | Type::Decimal { .. }),
        };
        let is_of_integers =
            [Type::Integer, Type::INTEGERS].contains(&root.of) && !root.has(&is_inexact);
        if !(is_plain || may_be_list && is_of_integers) {
            return Err(compiler.unsupported(expr));
        }
        Ok(Self {
            text: expr.to_string(),
            root,
            is_plain,
        })
    }

    /// Appends its value, or its items.
    pub fn append(&self, variables: &[i128], numbers: &mut Vec<i128>) -> Result<()> {
        if self.is_plain {
            return self.value(variables).map(|value| numbers.push(value));
        }
        let column = |&value: &i128| Vec::from_iter(i64::try_from(value));
        let row = GivenRows {
            columns: variables.iter().map(column).collect(),
            count: 1,
        };
        let start = numbers.len();
        let append = |row: &mut Evaluator| match row.value(&self.root) {
            list if list != NULL && self.root.of.is_list() => numbers.extend(
                row.lists
                    .of(list)
                    .iter()
                    .take(MAX_LISTED as usize + 1)
                    .map(|&it| word_of(it)),
            ),
            value => numbers.push(value),
        };
        Evaluator::new(&row)
            .each_row(append)
            .map_err(|error| error.at(super::place(&self.text)))?;
        if numbers.len() as u64 > MAX_LISTED {
            refuse!(
                "the template is past the limit of {} generators",
                grouped(MAX_LISTED)
            );
        } else if numbers[start..].contains(&NULL) {
            refuse!("`{}` is no integer, or has an item that is none", self.text);
        }
        Ok(())
    }

    pub fn uses(&self, variable: usize) -> bool {
        self.root
            .has(&|node| matches!(node.kind, NodeKind::Variable { place, .. } if place == variable))
    }

    pub fn value(&self, variables: &[i128]) -> Result<i128> {
        match value(&self.root, variables) {
            Some(value) => Ok(value),
            None => refuse!("`{}` is no integer, or overflows", self.text),
        }
    }
}
