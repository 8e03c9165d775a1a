//! The one arithmetic. A result is exact if its operands are and it is a fraction, and otherwise lies
//! between bounds. Where mathematics gives no value, it is NULL. No operand is NULL.

use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::text::grouped;

use super::bounds::Bounds;
use super::value::{Bounded, Value};
use super::work::{Outcome, Work, fail};

/// The most bits of the top and of the bottom of a fraction, which are about 19,700 digits.
const MAX_BITS: u64 = 1 << 16;

/// The steps of an operation on bounds, and of a series.
const STEPS_OF_BOUNDS: u64 = 200;
const STEPS_OF_A_SERIES: u64 = 20_000;

fn too_large<T>() -> Outcome<T> {
    fail!(
        "overflow: a number is past the limit of {} bits",
        grouped(MAX_BITS)
    )
}

fn undecided<T>(question: &str) -> Outcome<T> {
    fail!(
        "77 digits of a root or a logarithm cannot tell {question}; write the statement without it, \
         as by comparing powers"
    )
}

#[inline]
fn exact(fraction: Fraction) -> Outcome<Value> {
    match fraction.bits() {
        ..=MAX_BITS => Ok(fraction.into()),
        _ => too_large(),
    }
}

fn bounded(bounds: Bounds) -> Outcome<Value> {
    match bounds.exactly() {
        _ if bounds.magnitude().unsigned_abs() > MAX_BITS => too_large(),
        Some(fraction) => exact(fraction),
        None => Ok(Value::Bounded(Rc::new(Bounded {
            bounds,
            origin: None,
        }))),
    }
}

fn bounds_of(number: &Value) -> Cow<'_, Bounds> {
    match number {
        Value::Bounded(number) => Cow::Borrowed(&number.bounds),
        Value::Exact(fraction) => Cow::Owned(Bounds::of(fraction)),
        _ => Cow::Owned(Bounds::of(&Fraction::ZERO)),
    }
}

/// Counts the steps of an operation on two fractions. Unless both are whole, it takes a gcd.
#[inline]
fn spend_on(x: &Fraction, y: &Fraction, work: &mut Work) -> Outcome<()> {
    if !matches!((x, y), (Fraction::Large(_), _) | (_, Fraction::Large(_))) {
        return Ok(());
    }
    let [own, other] = [x, y].map(|it| it.bits() / 64 + 1);
    let of_gcd = u64::from(!x.is_whole() || !y.is_whole()) * 40 * own.min(other);
    work.spend(100 + own * other / 2 + (of_gcd + 4) * (own + other + 40))
}

#[inline]
fn combined(
    [x, y]: [&Value; 2],
    work: &mut Work,
    of_fractions: impl Fn(&Fraction, &Fraction) -> Fraction,
    of_bounds: impl Fn(&Bounds, &Bounds) -> Bounds,
) -> Outcome<Value> {
    if let (Value::Exact(x), Value::Exact(y)) = (x, y) {
        return spend_on(x, y, work).and_then(|()| exact(of_fractions(x, y)));
    }
    work.spend(x.size() + y.size() + STEPS_OF_BOUNDS)?;
    bounded(of_bounds(&bounds_of(x), &bounds_of(y)))
}

fn have_one_origin(x: &Value, y: &Value) -> bool {
    matches!((x, y), (Value::Bounded(x), Value::Bounded(y))
        if Rc::ptr_eq(x, y) || x.origin.is_some() && x.origin == y.origin)
}

pub fn add(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    combined([x, y], work, |x, y| x + y, Bounds::plus)
}

pub fn subtract(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    match have_one_origin(x, y) {
        true => Ok(0.into()),
        false => combined([x, y], work, |x, y| x - y, |x, y| x.plus(&y.negated())),
    }
}

pub fn multiply(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    combined([x, y], work, |x, y| x * y, Bounds::times)
}

fn sign(x: &Value, question: &str) -> Outcome<Ordering> {
    match x {
        Value::Exact(fraction) => Ok(fraction.sign()),
        _ => bounds_of(x).sign().map_or_else(|| undecided(question), Ok),
    }
}

pub fn divide(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    match (x, y) {
        (Value::Exact(x), Value::Exact(y)) => {
            if matches!(y, Fraction::Large(_)) || matches!(x, Fraction::Large(_)) {
                spend_on_gcd(x, y, work)?;
            }
            x.over(y).map_or(Ok(Value::Null), exact)
        }
        _ if sign(y, "whether a divisor is 0")?.is_eq() => Ok(Value::Null),
        _ if have_one_origin(x, y) => Ok(1.into()),
        _ => multiply(x, &bounded(bounds_of(y).reciprocal())?, work),
    }
}

/// The integer that `round` gives. It ascends with its operand.
fn rounded(x: &Value, work: &mut Work, round: impl Fn(&Fraction) -> Fraction) -> Outcome<Value> {
    work.spend(x.size())?;
    if let Value::Exact(fraction) = x {
        return Ok(round(fraction).into());
    }
    match bounds_of(x).ends().map(|end| round(&end)) {
        [low, high] if low == high => Ok(low.into()),
        _ => undecided("which integer a number is rounded to"),
    }
}

pub fn floor(x: &Value, work: &mut Work) -> Outcome<Value> {
    rounded(x, work, Fraction::floor)
}

pub fn ceil(x: &Value, work: &mut Work) -> Outcome<Value> {
    rounded(x, work, Fraction::ceil)
}

pub const HALF: Fraction = Fraction::Small { top: 1, bottom: 2 };

/// The nearest integer. A half goes to the even side.
pub fn round_half_even(x: &Value, work: &mut Work) -> Outcome<Value> {
    rounded(x, work, |x| {
        let (up, down) = ((x + &HALF).floor(), (x - &HALF).ceil());
        if (&up * &HALF).is_whole() { up } else { down }
    })
}

/// The nearest integer. A half goes away from 0.
pub fn round_half_away(x: &Value, work: &mut Work) -> Outcome<Value> {
    rounded(x, work, |x| match x.sign() {
        Ordering::Less => (x - &HALF).ceil(),
        _ => (x + &HALF).floor(),
    })
}

/// x / y without its fraction.
pub fn quotient(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    match divide(x, y, work)? {
        Value::Null => Ok(Value::Null),
        ratio => rounded(&ratio, work, Fraction::truncated),
    }
}

/// It has the sign of x.
pub fn remainder(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    match quotient(x, y, work)? {
        Value::Null => Ok(Value::Null),
        times => subtract(x, &multiply(y, &times, work)?, work),
    }
}

pub fn abs(x: &Value, work: &mut Work) -> Outcome<Value> {
    work.spend(x.size())?;
    match x {
        Value::Exact(fraction) => Ok(fraction.abs().into()),
        _ => bounded(bounds_of(x).abs()),
    }
}

/// Euclid's algorithm takes about 40 divisions for each word of the shorter number.
fn spend_on_gcd(x: &Fraction, y: &Fraction, work: &mut Work) -> Outcome<()> {
    let [own, other] = [x, y].map(|it| it.bits() / 64);
    work.spend(own * other + 40 * own.min(other) * (own.min(other) + 10))
}

pub fn gcd(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    let (x, y) = (x.whole()?, y.whole()?);
    spend_on_gcd(x, y, work).map(|()| x.gcd(y).into())
}

pub fn lcm(x: &Value, y: &Value, work: &mut Work) -> Outcome<Value> {
    match divide(x, &gcd(x, y, work)?, work)? {
        Value::Null => Ok(0.into()),
        part => abs(&multiply(&part, y, work)?, work),
    }
}

/// The larger of two values, or else the smaller. That has bounds even if their order is not known.
pub fn extreme(x: &Value, y: &Value, is_largest: bool, work: &mut Work) -> Outcome<Value> {
    let is_bounded = |it: &Value| matches!(it, Value::Bounded(_));
    match order(x, y, work) {
        Ok(order) if order.is_gt() == is_largest => Ok(x.clone()),
        Ok(_) => Ok(y.clone()),
        Err(fault) if !is_bounded(x) && !is_bounded(y) => Err(fault),
        Err(_) => combined(
            [x, y],
            work,
            |x, _| x.clone(),
            |x, y| match is_largest {
                true => x.greatest(y),
                false => x.negated().greatest(&y.negated()).negated(),
            },
        ),
    }
}

/// The logarithm of a `base`, or else its power with an `exponent`, which `compute` bounds. Those of
/// small fractions come again in row after row, so each thread keeps them.
fn with_origin(
    base: &Value,
    exponent: Option<&Value>,
    compute: impl FnOnce() -> Outcome<Bounds>,
) -> Outcome<Value> {
    type Origin = (Fraction, Option<Fraction>);
    const MOST_KEPT: usize = 1 << 14;
    thread_local! {
        static KEPT: RefCell<BTreeMap<Origin, Rc<Bounded>>> = RefCell::default();
    }
    let origin = match (base, exponent) {
        (Value::Exact(base), None) => (base.clone(), None),
        (Value::Exact(base), Some(Value::Exact(it))) => (base.clone(), Some(it.clone())),
        _ => return bounded(compute()?),
    };
    let is_small = origin.0.bits() <= 64 && origin.1.iter().all(|it| it.bits() <= 64);
    if is_small && let Some(known) = KEPT.with_borrow(|kept| kept.get(&origin).cloned()) {
        return Ok(Value::Bounded(known));
    }
    let number = Rc::new(Bounded {
        bounds: compute()?,
        origin: Some(origin.clone()),
    });
    if is_small {
        KEPT.with_borrow_mut(|kept| {
            if kept.len() == MOST_KEPT {
                kept.clear();
            }
            kept.insert(origin, number.clone());
        });
    }
    Ok(Value::Bounded(number))
}

pub fn ln(x: &Value, work: &mut Work) -> Outcome<Value> {
    work.spend(x.size() + STEPS_OF_A_SERIES)?;
    match sign(x, "whether a logarithm is of a positive number")? {
        Ordering::Greater if x.as_word() == Some(1) => Ok(0.into()),
        Ordering::Greater => with_origin(x, None, || Ok(bounds_of(x).ln())),
        _ => Ok(Value::Null),
    }
}

pub fn sqrt(x: &Value, work: &mut Work) -> Outcome<Value> {
    power(x, &HALF.into(), work)
}

/// By squaring, so the limit on size ends it within 17 steps unless the `base` is near 0 or ±1.
fn whole_power(base: &Value, exponent: &Fraction, work: &mut Work) -> Outcome<Value> {
    let [count, _] = exponent.abs().parts();
    let mut result = Value::from(1);
    for bit in (0..count.bits()).rev() {
        work.spend(10)?;
        result = multiply(&result, &result, work)?;
        if count.bit(bit) {
            result = multiply(&result, base, work)?;
        }
    }
    match exponent.sign() {
        Ordering::Less => divide(&1.into(), &result, work),
        _ => Ok(result),
    }
}

/// Only a whole exponent takes a negative base.
pub fn power(base: &Value, exponent: &Value, work: &mut Work) -> Outcome<Value> {
    if let Value::Exact(exponent) = exponent
        && exponent.is_whole()
    {
        return whole_power(base, exponent, work);
    }
    work.spend(base.size() + exponent.size() + STEPS_OF_BOUNDS)?;
    match sign(base, "whether a root is of a negative number")? {
        Ordering::Greater => power_of_positive(base, exponent, work),
        Ordering::Equal => Ok(sign(exponent, "whether an exponent is 0")?
            .is_gt()
            .then_some(0)
            .into()),
        // This fails unless the exponent is known not to be whole.
        Ordering::Less => floor(exponent, work)
            .and(ceil(exponent, work))
            .map(|_| Value::Null),
    }
}

/// The `exponent` is not known to be whole.
fn power_of_positive(base: &Value, exponent: &Value, work: &mut Work) -> Outcome<Value> {
    if base.as_word() == Some(1) {
        return Ok(1.into());
    }
    if let (Value::Exact(base), Value::Exact(exponent)) = (base, exponent)
        && let [top, bottom] = exponent.parts()
        && let Some(root) = bottom.try_into().ok().and_then(|degree| base.root(degree))
    {
        return whole_power(&root.into(), &top.into(), work);
    }
    if matches!(exponent, Value::Exact(it) if *it == HALF) {
        return with_origin(base, Some(exponent), || Ok(bounds_of(base).sqrt()));
    }
    work.spend(2 * STEPS_OF_A_SERIES)?;
    with_origin(base, Some(exponent), || {
        let logarithm = bounds_of(base).ln().times(&bounds_of(exponent));
        let is_within = logarithm.magnitude() <= Bounds::MAX_MAGNITUDE_OF_EXPONENT;
        let power = is_within.then(|| logarithm.exp());
        power
            .filter(|it| it.magnitude().unsigned_abs() <= MAX_BITS)
            .map_or_else(too_large, Ok)
    })
}

/// Numbers by their size, lists as words in a dictionary, and semigroups and ideals by their
/// generators. Here NULL is a value too: it is last, and equals itself.
#[inline]
pub fn order(x: &Value, y: &Value, work: &mut Work) -> Outcome<Ordering> {
    match (x.as_word(), y.as_word()) {
        (Some(x), Some(y)) => Ok(x.cmp(&y)),
        _ => order_of_others(x, y, work),
    }
}

fn order_of_others(x: &Value, y: &Value, work: &mut Work) -> Outcome<Ordering> {
    match (x, y) {
        (Value::Exact(x), Value::Exact(y)) => spend_on(x, y, work).map(|()| x.cmp(y)),
        (Value::Null, _) | (_, Value::Null) => Ok(x.is_null().cmp(&y.is_null())),
        (Value::List(x), Value::List(y)) => {
            for (x, y) in x.iter().zip(y.iter()) {
                work.spend(1)?;
                if let order @ (Ordering::Less | Ordering::Greater) = order(x, y, work)? {
                    return Ok(order);
                }
            }
            Ok(x.len().cmp(&y.len()))
        }
        (Value::Semigroup(x), Value::Semigroup(y)) => {
            let (x, y) = (x.semigroup(), y.semigroup());
            work.spend(x.embedding_dim() as u64)?;
            Ok(x.generators().cmp(y.generators()))
        }
        (Value::Ideal(_), _) | (_, Value::Ideal(_)) => {
            let [x, y] = Value::ideals([x, y], work)?;
            match x.classes == y.classes {
                true => Ok(Ordering::Equal),
                false => Ok(x.generators(work)?.cmp(y.generators(work)?)),
            }
        }
        _ => sign(
            &subtract(x, y, work)?,
            "how two numbers compare, and they may be equal",
        ),
    }
}
