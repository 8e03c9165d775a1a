//! Integer expressions in named variables, for templates. Unlike SQL's, all their operations are exact.

use num_integer::Integer;
use sqlparser::ast::{BinaryOperator, Expr, FunctionArg, FunctionArgExpr, FunctionArguments, UnaryOperator, Value};

use super::parse::{self, MAX_DEPTH, too_deep};
use crate::error::{Error, Result, refuse};

/// `None` if there is no such integer, or none that fits.
type Operation = fn(i128, i128) -> Option<i128>;

pub enum Formula {
    Number(i128),
    Variable(usize),
    Apply(Operation, Box<[Formula; 2]>, String),
}

fn operation(op: &BinaryOperator) -> Option<Operation> {
    Some(match op {
        BinaryOperator::Plus => i128::checked_add,
        BinaryOperator::Minus => i128::checked_sub,
        BinaryOperator::Multiply => i128::checked_mul,
        BinaryOperator::Divide => |x, y| x.checked_div(y).filter(|quotient| quotient * y == x),
        BinaryOperator::DuckIntegerDivide => i128::checked_div,
        BinaryOperator::Modulo => i128::checked_rem,
        BinaryOperator::BitwiseXor => |x, y| x.checked_pow(y.try_into().ok()?),
        _ => return None,
    })
}

fn function(name: &str) -> Option<Operation> {
    Some(match name {
        "gcd" => |x, y| x.unsigned_abs().gcd(&y.unsigned_abs()).try_into().ok(),
        "lcm" => |x, y| (x.checked_abs()? / x.checked_abs()?.gcd(&y.checked_abs()?).max(1)).checked_mul(y.abs()),
        "least" => |x, y| Some(x.min(y)),
        "greatest" => |x, y| Some(x.max(y)),
        _ => return None,
    })
}

impl Formula {
    pub fn one(text: &str, names: &[String]) -> Result<Self> {
        Self::new(&parse::one(text)?, names, 0)
    }

    /// Formulas between commas.
    pub fn list(text: &str, names: &[String]) -> Result<Vec<Self>> {
        let hint = |error: Error| Error::Input(format!("{error}; put commas between generators, and write 2n as 2*n"));
        let formula = |(expr, name): (Expr, Option<String>)| match name {
            None => Self::new(&expr, names, 0),
            Some(name) => refuse!("a generator has no name; leave out `AS {name}`"),
        };
        parse::named_list(text).map_err(hint)?.into_iter().map(formula).collect()
    }

    fn new(expr: &Expr, names: &[String], depth: usize) -> Result<Self> {
        if depth == MAX_DEPTH {
            return Err(too_deep());
        }
        let unsupported = || {
            Error::Input(format!(
                "`{expr}` is not supported; use integers, variables, + - * / // % ^, and gcd, lcm, least and greatest of two"
            ))
        };
        let inner = |expr: &Expr| Self::new(expr, names, depth + 1);
        let apply = |operation: Option<Operation>, left: Self, right: &Expr| {
            Ok(Self::Apply(operation.ok_or_else(unsupported)?, Box::new([left, inner(right)?]), expr.to_string()))
        };
        match expr {
            Expr::Nested(expr) | Expr::UnaryOp { op: UnaryOperator::Plus, expr } => inner(expr),
            Expr::Value(value) if matches!(value.value, Value::Number(_, false)) => {
                value.to_string().replace('_', "").parse().map(Self::Number).map_err(|_| unsupported())
            }
            Expr::Identifier(name) => match names.iter().position(|known| *known == name.value) {
                Some(place) => Ok(Self::Variable(place)),
                None => refuse!("{name} has no range yet; add `--for {name}=FIRST..LAST`"),
            },
            Expr::UnaryOp { op: UnaryOperator::Minus, expr } => apply(Some(i128::checked_sub), Self::Number(0), expr),
            Expr::BinaryOp { left, op: BinaryOperator::BitwiseXor, .. } if super::compile::is_power(left) => {
                refuse!("`{expr}` can be grouped in two ways; add parentheses")
            }
            Expr::BinaryOp { left, op, right } => apply(operation(op), inner(left)?, right),
            Expr::Function(call) => {
                use {FunctionArg::Unnamed, FunctionArgExpr::Expr as Plain};
                let FunctionArguments::List(list) = &call.args else { return Err(unsupported()) };
                let [Unnamed(Plain(x)), Unnamed(Plain(y))] = &list.args[..] else { return Err(unsupported()) };
                apply(function(&call.name.to_string().to_lowercase()), inner(x)?, y)
            }
            _ => Err(unsupported()),
        }
    }

    pub fn uses(&self, variable: usize) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Variable(place) => *place == variable,
            Self::Apply(_, operands, _) => operands.iter().any(|operand| operand.uses(variable)),
        }
    }

    pub fn value(&self, variables: &[i128]) -> Result<i128> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Variable(place) => Ok(variables[*place]),
            Self::Apply(operation, operands, text) => {
                let value = operation(operands[0].value(variables)?, operands[1].value(variables)?);
                value.ok_or_else(|| Error::Input(format!("`{text}` is no integer, or overflows")))
            }
        }
    }
}
