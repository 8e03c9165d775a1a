//! The operations on numbers and on truths, with the meaning that DuckDB gives them.

use std::cmp::Ordering;

use num_integer::Integer;

use super::tree::{Map, Operation};
use crate::value::Type;

/// A value while an expression is evaluated. Its type says how to read it: a Boolean is 0 or 1, a
/// decimal is its digits, a double is its bits, and a list is its place in memory.
pub type Word = i128;

/// Exact values stay below 10³⁸ in size, so none is mistaken for this.
pub const NULL: Word = i128::MIN;
const LARGEST_DECIMAL: i128 = 10i128.pow(38) - 1;

/// A result, or the name of what it does not fit.
pub type Checked = Result<Word, &'static str>;

pub fn of_double(value: f64) -> Word {
    value.to_bits().into()
}

pub fn as_double(word: Word) -> f64 {
    f64::from_bits(word as u64)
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

#[inline]
pub fn fitted(value: Option<i128>, of: Type) -> Checked {
    match (of, value) {
        (Type::Decimal { .. }, Some(value)) if value.unsigned_abs() <= LARGEST_DECIMAL as u128 => {
            Ok(value)
        }
        (Type::Decimal { .. }, _) => Err("38 digits"),
        (_, Some(value)) if i64::try_from(value).is_ok() => Ok(value),
        _ => Err("a 64-bit integer"),
    }
}

/// `x` and `y` have the type `from`, which is no list, and the result has the type `to`.
#[inline(always)]
pub fn combine(operation: Operation, x: Word, y: Word, from: Type, to: Type) -> Checked {
    // NULL is the least word, so a minimum keeps it and a maximum passes over it.
    Ok(match operation {
        Operation::And if x == 0 || y == 0 => 0,
        Operation::Or if x == 1 || y == 1 => 1,
        Operation::And | Operation::Or => x.min(y),
        Operation::Least | Operation::Greatest if x == NULL || y == NULL => x.max(y),
        _ if x == NULL || y == NULL => NULL,
        _ if from == Type::Double => return combine_doubles(operation, as_double(x), as_double(y)),
        Operation::Compare(wanted) => wanted.holds(x.cmp(&y)).into(),
        Operation::Add => return fitted(x.checked_add(y), to),
        Operation::Subtract => return fitted(x.checked_sub(y), to),
        Operation::Multiply if to == Type::Integer => return fitted(Some(x * y), to),
        Operation::Multiply => return fitted(x.checked_mul(y), to),
        Operation::Least => x.min(y),
        Operation::Greatest => x.max(y),
        _ => return divide(operation, x, y, to),
    })
}

fn divide(operation: Operation, x: i128, y: i128, to: Type) -> Checked {
    let result = match operation {
        Operation::Power if y < 0 => return Err("an integer, as its exponent is negative"),
        // Past 127, only the parity of the exponent can matter.
        Operation::Power => return fitted(x.checked_pow(y.min(128 + y % 2) as u32), to),
        Operation::Gcd => x.gcd(&y),
        // Both fit 64 bits, so this fits 128.
        Operation::Lcm => x.lcm(&y),
        _ if y == 0 => return Ok(NULL),
        Operation::DivideExactly if x % y != 0 => return Ok(NULL),
        // Division in 128 bits is slow.
        _ if let (Ok(x @ 0..), Ok(y)) = (i64::try_from(x), i64::try_from(y)) => {
            (if operation == Operation::Remainder {
                x % y
            } else {
                x / y
            })
            .into()
        }
        Operation::Remainder => x % y,
        _ => x / y,
    };
    fitted(Some(result), to)
}

fn combine_doubles(operation: Operation, x: f64, y: f64) -> Checked {
    let result = match operation {
        Operation::Compare(wanted) => return Ok(wanted.holds(order(x, y)).into()),
        Operation::Power => return Ok(of_double(x.powf(y))),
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
        return Err("a double");
    }
    Ok(of_double(result))
}

fn narrowed(value: i128, bits: u32) -> Checked {
    match bits {
        _ if (-1 << (bits - 1)..1 << (bits - 1)).contains(&value) => Ok(value),
        8 => Err("the 8-bit integer that it is cast to"),
        16 => Err("the 16-bit integer that it is cast to"),
        32 => Err("the 32-bit integer that it is cast to"),
        _ => Err("the 64-bit integer that it is cast to"),
    }
}

#[inline]
pub fn map(map: Map, x: Word, from: Type, to: Type) -> Checked {
    match map {
        Map::IsNull => Ok((x == NULL).into()),
        _ if x == NULL => Ok(NULL),
        Map::Not => Ok(1 - x),
        _ if from == Type::Double => map_double(map, as_double(x)),
        _ => map_exact(map, x, from, to),
    }
}

fn map_exact(map: Map, x: i128, from: Type, to: Type) -> Checked {
    let unit = 10i128.pow(from.scale());
    match map {
        Map::Widen if to == Type::Double => Ok(of_double(to_double(x, from))),
        Map::Widen => fitted(x.checked_mul(10i128.pow(to.scale() - from.scale())), to),
        Map::Round { bits } if unit == 1 => narrowed(x, bits),
        // A half goes away from zero.
        Map::Round { bits } => narrowed((x + x.signum() * (unit / 2)) / unit, bits),
        Map::Floor => Ok(x.div_euclid(unit)),
        Map::Ceil => Ok(-(-x).div_euclid(unit)),
        _ => fitted(Some(x.abs()), to),
    }
}

fn map_double(map: Map, x: f64) -> Checked {
    Ok(of_double(match map {
        // A half goes to the even side. NaN fails as a huge value does.
        Map::Round { bits } if x.abs() < 1e30 => {
            return narrowed(x.round_ties_even() as i128, bits);
        }
        Map::Round { bits } => return narrowed(i128::MAX, bits),
        Map::Abs => x.abs(),
        Map::Floor => x.floor(),
        Map::Ceil => x.ceil(),
        Map::Sqrt => x.sqrt(),
        Map::Ln => x.ln(),
        _ => x,
    }))
}
