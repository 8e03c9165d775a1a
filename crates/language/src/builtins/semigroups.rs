//! The functions of a semigroup and of a number. One that is not whole is no element.

use nsurvey_math::columns::Stage;
use nsurvey_math::elements::Elements;
use nsurvey_math::fraction::Fraction;
use nsurvey_math::series::Length;
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::Type;

use super::entry::Builtin;
use super::entry::Evaluation::{self, Plain};
use super::entry::Parameter::{Function, Integer, Number, Semigroup};
use crate::values::arithmetic::{floor, order};
use crate::values::{List, Outcome, Value, Work, fail};

/// The series of a numerator take three times the room of a list.
const MAX_DEGREE: usize = 2_000_000;

/// What `ask` makes of the semigroup that is the first of the `arguments`.
#[inline]
fn asking(
    arguments: &[Value],
    ask: impl FnOnce(&mut Elements) -> Outcome<Value>,
) -> Outcome<Value> {
    match &arguments[0] {
        Value::Semigroup(subject) => ask(&mut subject.elements()),
        _ => Ok(Value::Null),
    }
}

#[inline]
fn is_element(of: &Elements, number: &Value, work: &mut Work) -> Outcome<bool> {
    match number.as_word() {
        Some(n) => Ok(of.membership.contains(n)?),
        // An integer past 64 bits is above every Frobenius number, or else negative.
        None => Ok(order(number, &0.into(), work)?.is_gt()
            && order(&floor(number, work)?, number, work)?.is_eq()),
    }
}

/// What `inside` gives if the second of the `arguments` is an element of the first, and otherwise what
/// `outside` does.
fn of_element(
    arguments: &[Value],
    work: &mut Work,
    outside: fn(&Work) -> Value,
    inside: impl FnOnce(&mut Elements, i64, &mut Work) -> Outcome<Value>,
) -> Outcome<Value> {
    asking(arguments, |of| match arguments[1].as_word() {
        _ if !is_element(of, &arguments[1], work)? => Ok(outside(work)),
        Some(n) => inside(of, n, work),
        None => fail!("overflow: an element is past the limit of 64 bits"),
    })
}

fn zero(_: &Work) -> Value {
    0.into()
}

fn length(f: Length, arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    of_element(arguments, work, zero, |of, n, work| {
        let (value, steps) = of.length(f, n)?;
        work.spend(steps as u64).map(|()| value.into())
    })
}

fn lengths(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    of_element(
        arguments,
        work,
        |work| List::new(work).into(),
        |of, n, work| {
            let mut lengths = Vec::new();
            of.append_lengths(n, &mut lengths)?;
            List::of_integers(&lengths, work)
        },
    )
}

fn apery(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    of_element(
        arguments,
        work,
        |_| Value::Null,
        |of, n, work| {
            if n == 0 {
                return Ok(Value::Null);
            }
            List::admit_length(n as u128)?;
            work.spend((n * of.membership.semigroup.embedding_dim()) as u64)?;
            let mut elements = of.membership.apery_set(n)?;
            elements.sort_unstable();
            List::of_integers(&elements, work)
        },
    )
}

/// From the values of f, which are the second of the `arguments`.
fn numerator(arguments: &[Value], is_hat: bool, work: &mut Work) -> Outcome<Value> {
    let values = arguments[1].items();
    if values.len() > MAX_DEGREE + 1 {
        fail!(
            "the degree of a numerator is past the limit of {}",
            grouped(MAX_DEGREE as u64)
        );
    } else if values.iter().any(Value::is_null) {
        return Ok(Value::Null);
    }
    let word = |value: &Value| match *value.whole()? {
        Fraction::Integer(word) => Ok(word),
        _ => fail!("overflow: a value of f is past the limit of 64 bits"),
    };
    let values = values.iter().map(word).collect::<Outcome<Vec<_>>>()?;
    asking(arguments, |of| {
        let generators = of.membership.semigroup.generators();
        let passes = generators.partition_point(|&it| (it as usize) < values.len());
        work.spend((passes * values.len()) as u64)?;
        let mut list = List::new(work);
        for coefficient in of.numerator(&values, is_hat)? {
            list.push(Fraction::from(coefficient).into())?;
        }
        Ok(list.into())
    })
}

const fn of_number(
    name: &'static str,
    usage: &'static str,
    result: fn(&[Type]) -> Type,
    evaluation: Evaluation,
) -> Builtin {
    Builtin {
        stage: Stage::Lists,
        ..Builtin::new(name, usage, &[Semigroup, Number], result, evaluation)
    }
}

pub const IN_SEMIGROUP: Builtin = Builtin {
    stage: Stage::Walk,
    term: Some("in_semigroup"),
    ..of_number(
        "in_semigroup",
        "in_semigroup(x)",
        |_| Type::Boolean,
        Plain(|it, work| asking(it, |of| Ok(is_element(of, &it[1], work)?.into()))),
    )
};

const CHI: Builtin = Builtin {
    parameters: &[Semigroup, Function, Integer],
    why_null: Some("a numerator is NULL if a value of its function is"),
    ..of_number(
        "chi",
        "chi(lambda n: E, N)",
        |_| Type::INTEGERS,
        Plain(|it, work| numerator(it, false, work)),
    )
};

const CHIHAT: Builtin = Builtin {
    name: "chihat",
    usage: "chihat(lambda n: E, N)",
    evaluation: Plain(|it, work| numerator(it, true, work)),
    ..CHI
};

pub const ALL: &[Builtin] = &[
    IN_SEMIGROUP,
    of_number(
        "max_len",
        "max_len(x)",
        |_| Type::Integer,
        Plain(|it, work| length(Length::Max, it, work)),
    ),
    of_number(
        "min_len",
        "min_len(x)",
        |_| Type::Integer,
        Plain(|it, work| length(Length::Min, it, work)),
    ),
    of_number(
        "num_len",
        "num_len(x)",
        |_| Type::Integer,
        Plain(|it, work| length(Length::Count, it, work)),
    ),
    of_number(
        "omega",
        "omega(x)",
        |_| Type::Integer,
        Plain(|it, work| of_element(it, work, zero, |of, n, _| Ok(of.omega(n)?.into()))),
    ),
    of_number(
        "num_factorizations",
        "num_factorizations(x)",
        |_| Type::Integer,
        Plain(|it, work| of_element(it, work, zero, |of, n, _| Ok(of.factorizations(n)?.into()))),
    ),
    of_number("lengths", "lengths(x)", |_| Type::INTEGERS, Plain(lengths)),
    Builtin {
        why_null: Some("apery(x) is NULL unless x is a positive element"),
        ..of_number("apery", "apery(x)", |_| Type::INTEGERS, Plain(apery))
    },
    CHI,
    CHIHAT,
];
