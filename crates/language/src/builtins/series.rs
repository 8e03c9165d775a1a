//! The series of a function f on a semigroup: its numerators, and the columns that follow from it.
//!
//! The arguments of each are the semigroup and f.

use nsurvey_math::fraction::Fraction;
use nsurvey_math::series::coefficients::Coefficients;
use nsurvey_math::value::Type;

use super::elements::subject;
use super::entry::Evaluation::Plain;
use super::entry::Parameter::{FlatList, Function, Integer, Semigroup};
use super::entry::{Builtin, common};
use crate::values::{List, Outcome, Value, Varying, Work, fail};

const CHI: usize = 0;
const CHIHAT: usize = 1;

fn function(arguments: &[Value]) -> Outcome<&Varying> {
    match &arguments[1] {
        Value::Varying(f) => Ok(f),
        _ => fail!("a function is needed"),
    }
}

/// The numerator of this `kind`, times the denominator of f. `None` if it is no polynomial.
fn numerator<'a>(
    kind: usize,
    arguments: &'a [Value],
    work: &mut Work,
) -> Outcome<Option<&'a Coefficients>> {
    let (f, of) = (function(arguments)?, subject(arguments, work)?);
    if let Some(known) = f.numerators[kind].get() {
        return Ok(known.as_ref());
    }
    let found = if kind == CHI {
        let steps = Vec::from_iter(of.semigroup().generators().iter().map(|&it| it as usize));
        Coefficients::of_series(&f.top, &steps, work)?
    } else if let Some(mut chihat) = numerator(CHI, arguments, work)?.cloned()
        && let Some(lambda) = Coefficients::of_lambda(&of.membership(), work)?
    {
        chihat.add(&lambda, 0, -f.denominator, work)?;
        Some(chihat)
    } else {
        None
    };
    Ok(f.numerators[kind].get_or_init(|| found).as_ref())
}

/// The coefficients of a numerator of f at some `exponents`.
fn coefficients(
    numerator: &Coefficients,
    f: &Varying,
    exponents: impl Iterator<Item = usize>,
    work: &mut Work,
) -> Outcome<Value> {
    let mut list = List::new(work);
    for exponent in exponents {
        work.spend(5)?;
        list.push(
            numerator
                .at(exponent)
                .over(&Fraction::Integer(f.denominator))
                .into(),
        )?;
    }
    Ok(list.into())
}

/// All its coefficients, or those up to the degree that is the third of the `arguments`.
fn listed(kind: usize, arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    const ADVICE: &str = "drop N for the whole list, and take a slice such as [1:10] for a part";
    let (f, whole) = (function(arguments)?, numerator(kind, arguments, work)?);
    let length = match (whole.map(Coefficients::length), arguments.get(2)) {
        (None, None) => return Ok(Value::Null),
        (Some(length), None) => length as i64,
        (None, Some(_)) => fail!(
            "the numerator is no polynomial, so any N cuts off terms; numerator(lambda n: E, L) \
             takes another denominator"
        ),
        (Some(length), Some(last)) => match last.place()? {
            last if last.max(-1) >= length as i64 - 1 => last.saturating_add(1).max(0),
            last => fail!(
                "N = {last} cuts off terms of a numerator of degree {}; {ADVICE}",
                length - 1
            ),
        },
    };
    List::admit_length(length as u128)?;
    Ok(whole
        .map(|it| coefficients(it, f, 0..length as usize, work))
        .transpose()?
        .into())
}

fn over_denominator(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let (f, Some(steps)) = (function(arguments)?, arguments[2].words()?) else {
        return Ok(Value::Null);
    };
    if let Some(step) = steps.iter().find(|it| **it <= 0) {
        fail!("each factor of a denominator is 1 − t^p for a positive p, and {step} is none");
    }
    work.spend(100 * steps.len() as u64)?;
    let steps = Vec::from_iter(steps.iter().map(|&it| it as usize));
    let whole = Coefficients::of_series(&f.top, &steps, work)?;
    Ok(whole
        .map(|it| coefficients(&it, f, 0..it.length(), work))
        .transpose()?
        .into())
}

/// What `read` makes of the numerator of this `kind`, if that is a polynomial.
fn of_numerator(
    kind: usize,
    arguments: &[Value],
    work: &mut Work,
    read: fn(&Coefficients, &Varying, &mut Work) -> Outcome<Value>,
) -> Outcome<Value> {
    match numerator(kind, arguments, work)? {
        Some(it) => work
            .spend(it.length() as u64)
            .and_then(|()| read(it, function(arguments)?, work)),
        None => Ok(Value::Null),
    }
}

fn exponents_of_terms(numerator: &Coefficients) -> impl Iterator<Item = usize> {
    (0..numerator.length()).filter(|&it| numerator.at(it).sign().is_ne())
}

fn terms(numerator: &Coefficients, _: &Varying, _: &mut Work) -> Outcome<Value> {
    Ok((numerator.terms() as i64).into())
}

fn degree(numerator: &Coefficients, _: &Varying, _: &mut Work) -> Outcome<Value> {
    Ok(numerator.length().checked_sub(1).map(|it| it as i64).into())
}

fn exponents(numerator: &Coefficients, _: &Varying, work: &mut Work) -> Outcome<Value> {
    List::of_integers(
        &Vec::from_iter(exponents_of_terms(numerator).map(|it| it as i64)),
        work,
    )
}

fn coefficients_of_terms(numerator: &Coefficients, f: &Varying, work: &mut Work) -> Outcome<Value> {
    coefficients(numerator, f, exponents_of_terms(numerator), work)
}

fn dissonance(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let last = function(arguments)?.top.start() as i64 - 1;
    Ok(last
        .max(subject(arguments, work)?.semigroup().frobenius())
        .into())
}

/// At most 0 if f is harmonic, and otherwise positive. As far as that allows, it is the distance from
/// F of the last n at which f is not its quasipolynomial, which guides a hunt.
fn excess(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let (f, of) = (
        &function(arguments)?.top,
        subject(arguments, work)?.membership(),
    );
    let past_frobenius = f.start() as i64 - 1 - of.semigroup.frobenius();
    for n in (0..f.start() as i64).rev() {
        work.spend(10)?;
        if of.contains(n)? && f.quasipolynomial_at(n) != f.at(n).into() {
            return Ok(past_frobenius.max(1).into());
        }
    }
    Ok(past_frobenius.into())
}

fn list_like_function(types: &[Type]) -> Type {
    common(&[types[1], Type::Integer]).list()
}

const fn of_function(
    name: &'static str,
    usage: &'static str,
    result: fn(&[Type]) -> Type,
    evaluate: fn(&[Value], &mut Work) -> Outcome<Value>,
) -> Builtin {
    Builtin {
        why_null: Some(
            "a numerator is NULL if it is no polynomial, and all of a function f is if a value of f is",
        ),
        ..Builtin::slow(name, usage, &[Semigroup, Function], result, Plain(evaluate))
    }
}

/// A column whose name ends in `name`.
macro_rules! column {
    ($name:literal, $result:expr, $evaluate:expr) => {
        of_function($name, concat!("<f>_", $name), $result, $evaluate)
    };
    ($name:literal, $result:expr, $kind:ident, $read:ident) => {
        column!($name, $result, |it, work| of_numerator(
            $kind, it, work, $read
        ))
    };
}

/// Its value is at most 0 where the column is true.
pub const HARMONIC: Builtin = column!("harmonic", |_| Type::Integer, excess);

/// A survey stores so many of the first columns.
pub const STORED_OF_A_FUNCTION: usize = 6;

pub const FUNCTION_COLUMNS: &[Builtin] = &[
    HARMONIC,
    column!("dissonance", |_| Type::Integer, dissonance),
    column!("chi_terms", |_| Type::Integer, CHI, terms),
    column!("chihat_terms", |_| Type::Integer, CHIHAT, terms),
    column!("chi_degree", |_| Type::Integer, CHI, degree),
    column!("chihat_degree", |_| Type::Integer, CHIHAT, degree),
    column!("period", |_| Type::Integer, |it, _| Ok(
        (function(it)?.top.period() as i64).into()
    )),
    column!("chi_exponents", |_| Type::INTEGERS, CHI, exponents),
    column!("chihat_exponents", |_| Type::INTEGERS, CHIHAT, exponents),
    column!(
        "chi_coefficients",
        list_like_function,
        CHI,
        coefficients_of_terms
    ),
    column!(
        "chihat_coefficients",
        list_like_function,
        CHIHAT,
        coefficients_of_terms
    ),
];

/// If `name` may be a column of a function: the name of that, and the place among the columns.
pub fn function_column(name: &str) -> Option<(&str, usize)> {
    FUNCTION_COLUMNS
        .iter()
        .enumerate()
        .find_map(|(place, column)| {
            let (function, end) =
                name.split_at_checked(name.len().checked_sub(column.name.len())?)?;
            let function = function.strip_suffix('_')?;
            end.eq_ignore_ascii_case(column.name)
                .then_some((function, place))
        })
}

pub const ALL: &[Builtin] = &[
    of_function("chi", "chi(lambda n: E)", list_like_function, |it, work| {
        listed(CHI, it, work)
    }),
    Builtin {
        parameters: &[Semigroup, Function, Integer],
        ..of_function(
            "chi",
            "chi(lambda n: E, N)",
            list_like_function,
            |it, work| listed(CHI, it, work),
        )
    },
    of_function(
        "chihat",
        "chihat(lambda n: E)",
        list_like_function,
        |it, work| listed(CHIHAT, it, work),
    ),
    Builtin {
        parameters: &[Semigroup, Function, Integer],
        ..of_function(
            "chihat",
            "chihat(lambda n: E, N)",
            list_like_function,
            |it, work| listed(CHIHAT, it, work),
        )
    },
    Builtin {
        parameters: &[Semigroup, Function, FlatList],
        ..of_function(
            "numerator",
            "numerator(lambda n: E, L)",
            list_like_function,
            over_denominator,
        )
    },
];
