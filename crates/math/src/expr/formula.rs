//! Integer expressions in the variables of a template. Unlike SQL's, all their operations are
//! exact, in 128 bits.

use num_integer::Integer;
use sqlparser::ast::Expr;

use super::compile::Compiler;
use super::tree::{Node, NodeKind, Operation};
use super::{Vocabulary, parse};
use crate::support::error::{Error, Result, refuse};
use crate::value::Type;

pub struct Formula {
    text: String,
    root: Node,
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
        Self::new(&parse::one(text)?, variables)
    }

    /// Formulas between commas.
    pub fn list(text: &str, variables: &[String]) -> Result<Vec<Self>> {
        let hint = |error: Error| {
            Error::Input(format!(
                "{error}; put commas between generators, and write 2n as 2*n"
            ))
        };
        let formula = |parse::Item { expr, alias, .. }| match alias {
            None => Self::new(&expr, variables),
            Some(name) => refuse!("a generator has no name; leave out `AS {name}`"),
        };
        parse::named_list(text)
            .map_err(hint)?
            .into_iter()
            .map(formula)
            .collect()
    }

    fn new(expr: &Expr, variables: &[String]) -> Result<Self> {
        let vocabulary = Vocabulary {
            variables: variables.to_vec(),
            ..Vocabulary::default()
        };
        let mut compiler = Compiler::for_formulas(&vocabulary);
        let root = compiler.scalar(expr)?;
        if root.has(&|node| !is_arithmetic(node)) {
            return Err(compiler.unsupported(expr));
        }
        Ok(Self {
            text: expr.to_string(),
            root,
        })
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
