//! Evaluating a typed tree, one column of values at a time.

use std::cmp::Ordering;

use super::{Kind, Node, Operation, Type};
use crate::columns::Column;
use crate::error::{Result, refuse};

/// Stands for NULL. Exact values stay below 10³⁸ in size, so none is mistaken for it.
const NULL: i128 = i128::MIN;

#[derive(Clone)]
pub enum Vector {
    Exact(Vec<i128>),
    Double(Vec<Option<f64>>),
}

/// DuckDB's order on doubles: NaN equals itself and is above everything else.
fn order(x: f64, y: f64) -> Ordering {
    x.partial_cmp(&y).unwrap_or_else(|| x.is_nan().cmp(&y.is_nan()))
}

fn truth(wanted: [bool; 3], ordering: Ordering) -> i128 {
    wanted[(ordering as i8 + 1) as usize].into()
}

/// As DuckDB converts: in one division if the digits fit a double, and otherwise in two parts.
fn to_double(value: i128, of: Type) -> f64 {
    let Type::Decimal { scale } = of else { return value as i64 as f64 };
    let unit = 10i128.pow(scale);
    if value.abs() <= 1 << 53 {
        value as f64 / unit as f64
    } else {
        (value / unit) as f64 + (value % unit) as f64 / unit as f64
    }
}

/// Checks that every value fits its type. A result that passed `i128` has saturated, so it fails.
fn fitted(values: Vec<i128>, of: Type) -> Result<Vector> {
    let (range, name) = match of {
        Type::Integer => (i128::from(i64::MIN)..=i64::MAX.into(), "a 64-bit integer"),
        _ => (1 - 10i128.pow(38)..=10i128.pow(38) - 1, "38 digits"),
    };
    if !values.iter().all(|value| range.contains(value) || *value == NULL) {
        refuse!("overflow: a value does not fit {name}");
    }
    Ok(Vector::Exact(values))
}

fn exact(operation: Operation, mut left: Vec<i128>, right: &[i128], of: Type) -> Result<Vector> {
    fn each(left: &mut [i128], right: &[i128], f: impl Fn(i128, i128) -> i128) {
        left.iter_mut().zip(right).for_each(|(x, &y)| *x = f(*x, y));
    }
    fn strict(f: impl Fn(i128, i128) -> i128) -> impl Fn(i128, i128) -> i128 {
        move |x, y| if x == NULL || y == NULL { NULL } else { f(x, y) }
    }
    let checked = |result: Option<i128>| result.filter(|&value| value != NULL).unwrap_or(i128::MAX);
    let values = &mut left[..];
    match operation {
        Operation::Add => each(values, right, strict(|x, y| checked(x.checked_add(y)))),
        Operation::Subtract => each(values, right, strict(|x, y| checked(x.checked_sub(y)))),
        Operation::Multiply => each(values, right, strict(|x, y| checked(x.checked_mul(y)))),
        Operation::Remainder => each(values, right, strict(|x, y| x.checked_rem(y).unwrap_or(NULL))),
        Operation::Divide => refuse!("a quotient must be a double"),
        Operation::Compare(wanted) => each(values, right, strict(|x, y| truth(wanted, x.cmp(&y)))),
        // NULL is the least i128, so a maximum passes over it.
        Operation::Greatest => each(values, right, i128::max),
        Operation::Least => each(values, right, |x, y| if x.min(y) == NULL { x.max(y) } else { x.min(y) }),
        Operation::And => each(values, right, |x, y| if (x == 0) | (y == 0) { 0 } else { x.min(y) }),
        Operation::Or => each(values, right, |x, y| if (x == 1) | (y == 1) { 1 } else { x.min(y) }),
    }
    if of == Type::Boolean { Ok(Vector::Exact(left)) } else { fitted(left, of) }
}

fn double(operation: Operation, left: &[Option<f64>], right: &[Option<f64>]) -> Result<Vector> {
    let pairs = left.iter().copied().zip(right.iter().copied());
    if let Operation::Compare(wanted) = operation {
        return Ok(Vector::Exact(
            pairs.map(|(x, y)| x.zip(y).map_or(NULL, |(x, y)| truth(wanted, order(x, y)))).collect(),
        ));
    }
    let value = |(x, y): (Option<f64>, Option<f64>)| {
        let Some((x, y)) = x.zip(y) else {
            return Ok(x.or(y).filter(|_| matches!(operation, Operation::Least | Operation::Greatest)));
        };
        let result = match operation {
            Operation::Add => x + y,
            Operation::Subtract => x - y,
            Operation::Multiply => x * y,
            Operation::Divide => x / y,
            Operation::Remainder => x % y,
            Operation::Least if order(y, x).is_lt() => y,
            Operation::Greatest if order(y, x).is_gt() => y,
            _ => x,
        };
        if result.is_infinite() && x.is_finite() && y.is_finite() && y != 0.0 {
            refuse!("overflow: a value does not fit a double");
        }
        Ok(Some(result))
    };
    Ok(Vector::Double(pairs.map(value).collect::<Result<_>>()?))
}

impl Vector {
    fn combine(self, operation: Operation, other: &Self, of: Type) -> Result<Self> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => exact(operation, left, right, of),
            (Self::Double(left), Self::Double(right)) => double(operation, &left, right),
            _ => refuse!("the two sides of an operation differ in type"),
        }
    }

    fn cast(self, from: Type, to: Type) -> Result<Self> {
        match (self, from, to) {
            (Self::Exact(values), _, Type::Double) => {
                Ok(Self::Double(values.iter().map(|&x| (x != NULL).then(|| to_double(x, from))).collect()))
            }
            (Self::Exact(values), _, Type::Decimal { scale }) => {
                let had = if let Type::Decimal { scale } = from { scale } else { 0 };
                let factors = vec![10i128.pow(scale - had); values.len()];
                exact(Operation::Multiply, values, &factors, to)
            }
            (same, ..) => Ok(same),
        }
    }

    pub fn evaluate(node: &Node, rows: usize, values: &dyn Fn(&Column) -> Vec<i64>) -> Result<Self> {
        let evaluate = |node: &Node| Self::evaluate(node, rows, values);
        let fold = |operation, operands: &mut dyn Iterator<Item = Result<Self>>| {
            let first = operands.next().unwrap_or(Ok(Self::Exact(vec![NULL; rows])));
            operands.fold(first, |left, right| left?.combine(operation, &right?, node.of))
        };
        match &node.kind {
            Kind::Column(column) => Ok(Self::Exact(values(column).into_iter().map(i128::from).collect())),
            Kind::Constant(value) => Ok(Self::Exact(vec![*value; rows])),
            Kind::Double(value) => Ok(Self::Double(vec![Some(*value); rows])),
            Kind::Cast(inner) => evaluate(inner)?.cast(inner.of, node.of),
            Kind::Abs(inner) => match evaluate(inner)? {
                Self::Exact(values) => fitted(values.into_iter().map(i128::wrapping_abs).collect(), node.of),
                Self::Double(values) => Ok(Self::Double(values.into_iter().map(|x| x.map(f64::abs)).collect())),
            },
            Kind::IsNull(inner) => Ok(Self::Exact(match evaluate(inner)? {
                Self::Exact(values) => values.iter().map(|&x| (x == NULL).into()).collect(),
                Self::Double(values) => values.iter().map(|x| x.is_none().into()).collect(),
            })),
            Kind::Apply(operation, operands) => fold(*operation, &mut operands.iter().map(evaluate)),
            Kind::Against(value, others, operation) => {
                let value = evaluate(value)?;
                let compare =
                    |(how, other): &(Operation, Node)| value.clone().combine(*how, &evaluate(other)?, Type::Boolean);
                fold(*operation, &mut others.iter().map(compare))
            }
        }
    }

    pub fn into_truth(self) -> Vec<Option<bool>> {
        match self {
            Self::Exact(values) => values.iter().map(|&x| (x != NULL).then_some(x != 0)).collect(),
            Self::Double(values) => values.iter().map(|x| x.map(|x| x != 0.0)).collect(),
        }
    }
}
