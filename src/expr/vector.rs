//! Operations on a column of values at a time.

use std::cmp::Ordering;

use num_integer::Integer;

use super::tree::{Map, Operation, Type};
use crate::support::error::{Result, refuse};

/// Stands for NULL. Exact values stay below 10³⁸ in size, so none is mistaken for it.
pub const NULL: i128 = i128::MIN;

#[derive(Clone)]
pub enum Vector {
    Exact(Vec<i128>),
    Double(Vec<Option<f64>>),
}

/// DuckDB's order on doubles: NaN equals itself and is above everything else.
fn order(x: f64, y: f64) -> Ordering {
    x.partial_cmp(&y)
        .unwrap_or_else(|| x.is_nan().cmp(&y.is_nan()))
}

/// As DuckDB converts: in one division if the digits fit a double, and otherwise in two parts.
fn to_double(value: i128, of: Type) -> f64 {
    let Type::Decimal { scale } = of else {
        return value as i64 as f64;
    };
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
    if !values
        .iter()
        .all(|value| range.contains(value) || *value == NULL)
    {
        refuse!("overflow: a value does not fit {name}");
    }
    Ok(Vector::Exact(values))
}

fn exact(operation: Operation, mut left: Vec<i128>, right: &[i128], of: Type) -> Result<Vector> {
    fn each(left: &mut [i128], right: &[i128], f: impl Fn(i128, i128) -> i128) {
        left.iter_mut().zip(right).for_each(|(x, &y)| *x = f(*x, y));
    }
    fn strict(f: impl Fn(i128, i128) -> i128) -> impl Fn(i128, i128) -> i128 {
        move |x, y| {
            if x == NULL || y == NULL {
                NULL
            } else {
                f(x, y)
            }
        }
    }
    let checked = |result: Option<i128>| result.filter(|&value| value != NULL).unwrap_or(i128::MAX);
    let values = &mut left[..];
    match operation {
        Operation::Add => each(values, right, strict(|x, y| checked(x.checked_add(y)))),
        Operation::Subtract => each(values, right, strict(|x, y| checked(x.checked_sub(y)))),
        Operation::Multiply => each(values, right, strict(|x, y| checked(x.checked_mul(y)))),
        Operation::Remainder => each(
            values,
            right,
            strict(|x, y| x.checked_rem(y).unwrap_or(NULL)),
        ),
        Operation::Divide => each(
            values,
            right,
            strict(|x, y| x.checked_div(y).unwrap_or(NULL)),
        ),
        Operation::Gcd => each(values, right, strict(|x, y| x.gcd(&y))),
        // Both fit 64 bits, so this fits 128.
        Operation::Lcm => each(values, right, strict(|x, y| x.lcm(&y))),
        Operation::Power | Operation::DivideExactly => refuse!("in SQL, `^` and `/` take doubles"),
        Operation::Compare(wanted) => {
            each(values, right, strict(|x, y| wanted.holds(x.cmp(&y)).into()))
        }
        // NULL is the least i128, so a maximum passes over it.
        Operation::Greatest => each(values, right, i128::max),
        Operation::Least => each(values, right, |x, y| {
            if x.min(y) == NULL { x.max(y) } else { x.min(y) }
        }),
        Operation::And => each(values, right, |x, y| {
            if (x == 0) | (y == 0) { 0 } else { x.min(y) }
        }),
        Operation::Or => each(values, right, |x, y| {
            if (x == 1) | (y == 1) { 1 } else { x.min(y) }
        }),
    }
    if of == Type::Boolean {
        Ok(Vector::Exact(left))
    } else {
        fitted(left, of)
    }
}

fn double(operation: Operation, left: &[Option<f64>], right: &[Option<f64>]) -> Result<Vector> {
    let pairs = left.iter().copied().zip(right.iter().copied());
    if let Operation::Compare(wanted) = operation {
        return Ok(Vector::Exact(
            pairs
                .map(|(x, y)| {
                    x.zip(y)
                        .map_or(NULL, |(x, y)| wanted.holds(order(x, y)).into())
                })
                .collect(),
        ));
    }
    let value = |(x, y): (Option<f64>, Option<f64>)| {
        let Some((x, y)) = x.zip(y) else {
            return Ok(x
                .or(y)
                .filter(|_| matches!(operation, Operation::Least | Operation::Greatest)));
        };
        let result = match operation {
            Operation::Add => x + y,
            Operation::Subtract => x - y,
            Operation::Multiply => x * y,
            Operation::Divide => x / y,
            Operation::Remainder => x % y,
            Operation::Power => return Ok(Some(x.powf(y))),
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
    pub fn combine(self, operation: Operation, other: &Self, of: Type) -> Result<Self> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => exact(operation, left, right, of),
            (Self::Double(left), Self::Double(right)) => double(operation, &left, right),
            _ => refuse!("the two sides of an operation differ in type"),
        }
    }

    pub fn nulls(of: Type, len: usize) -> Self {
        if of == Type::Double {
            Self::Double(vec![None; len])
        } else {
            Self::Exact(vec![NULL; len])
        }
    }

    /// Puts `values` at `places`.
    pub fn scatter(&mut self, places: &[usize], values: Self) {
        fn put<T>(target: &mut [T], places: &[usize], values: Vec<T>) {
            places
                .iter()
                .zip(values)
                .for_each(|(&place, value)| target[place] = value);
        }
        match (self, values) {
            (Self::Exact(target), Self::Exact(values)) => put(target, places, values),
            (Self::Double(target), Self::Double(values)) => put(target, places, values),
            // All arms of a CASE have one type.
            _ => {}
        }
    }

    pub fn map(self, map: Map, from: Type, to: Type) -> Result<Self> {
        match self {
            Self::Exact(values) => map_exact(values, map, from, to),
            Self::Double(values) => map_doubles(values, map),
        }
    }

    /// The values of an integer or a Boolean.
    pub fn into_integers(self) -> impl Iterator<Item = Option<i64>> {
        let values = if let Self::Exact(values) = self {
            values
        } else {
            Vec::new()
        };
        values.into_iter().map(|x| (x != NULL).then_some(x as i64))
    }
}

fn narrowed(values: Vec<i128>, bits: u32) -> Result<Vector> {
    if !values
        .iter()
        .all(|&x| x == NULL || (-1 << (bits - 1)..1 << (bits - 1)).contains(&x))
    {
        refuse!("overflow: a value does not fit the {bits}-bit integer that it is cast to");
    }
    Ok(Vector::Exact(values))
}

fn map_exact(values: Vec<i128>, map: Map, from: Type, to: Type) -> Result<Vector> {
    fn each(mut values: Vec<i128>, f: impl Fn(i128) -> i128) -> Vec<i128> {
        values
            .iter_mut()
            .filter(|x| **x != NULL)
            .for_each(|x| *x = f(*x));
        values
    }
    let unit = 10i128.pow(from.scale());
    Ok(Vector::Exact(match map {
        Map::Widen if to == Type::Double => {
            return Ok(Vector::Double(
                values
                    .iter()
                    .map(|&x| (x != NULL).then(|| to_double(x, from)))
                    .collect(),
            ));
        }
        Map::Widen => {
            let factor = 10i128.pow(to.scale() - from.scale());
            return fitted(
                each(values, |x| x.checked_mul(factor).unwrap_or(i128::MAX)),
                to,
            );
        }
        Map::Abs => return fitted(each(values, i128::abs), to),
        Map::Round { bits } if unit == 1 => return narrowed(values, bits),
        // A half goes away from zero.
        Map::Round { bits } => {
            return narrowed(each(values, |x| (x + x.signum() * (unit / 2)) / unit), bits);
        }
        Map::Not => each(values, |x| 1 - x),
        Map::IsNull => values.into_iter().map(|x| (x == NULL).into()).collect(),
        Map::Floor => each(values, |x| x.div_euclid(unit)),
        Map::Ceil => each(values, |x| -(-x).div_euclid(unit)),
        Map::Sqrt | Map::Ln => refuse!("a root or a logarithm must be a double"),
    }))
}

fn map_doubles(values: Vec<Option<f64>>, map: Map) -> Result<Vector> {
    let f = match map {
        Map::IsNull => {
            return Ok(Vector::Exact(
                values.iter().map(|x| x.is_none().into()).collect(),
            ));
        }
        Map::Round { bits } => {
            // A half goes to the even side. NaN fails as a huge value does.
            let round = |x: f64| {
                if x.abs() < 1e30 {
                    x.round_ties_even() as i128
                } else {
                    i128::MAX
                }
            };
            return narrowed(values.iter().map(|x| x.map_or(NULL, round)).collect(), bits);
        }
        Map::Widen | Map::Not => return Ok(Vector::Double(values)),
        Map::Abs => f64::abs,
        Map::Floor => f64::floor,
        Map::Ceil => f64::ceil,
        Map::Sqrt => f64::sqrt,
        Map::Ln => f64::ln,
    };
    Ok(Vector::Double(
        values.into_iter().map(|x| x.map(f)).collect(),
    ))
}
