//! The operators and the functions of numbers.

use nsurvey_math::value::Type;
use num_integer::Integer as _;

use super::entry::Evaluation::{Arithmetic, Plain};
use super::entry::Parameter::{Integer, Number, Scalar};
use super::entry::{Builtin, common};
use crate::values::{Outcome, Value, Work, arithmetic};

const BY_ZERO: Option<&str> = Some("`/`, `//` and `%` give NULL when they divide by 0");

pub const PLUS: Builtin = Builtin {
    term: Some("+"),
    ..Builtin::new(
        "+",
        "x + y",
        &[Number, Number],
        common,
        Arithmetic(i64::checked_add, arithmetic::add),
    )
};

pub const MINUS: Builtin = Builtin {
    term: Some("-"),
    ..Builtin::new(
        "-",
        "x - y",
        &[Number, Number],
        common,
        Arithmetic(i64::checked_sub, arithmetic::subtract),
    )
};

pub const TIMES: Builtin = Builtin {
    term: Some("*"),
    ..Builtin::new(
        "*",
        "x * y",
        &[Number, Number],
        |types| match common(types) {
            Type::Real => Type::Real,
            _ => Type::decimal(types[0].scale() + types[1].scale()),
        },
        Arithmetic(i64::checked_mul, arithmetic::multiply),
    )
};

pub const DIVIDE: Builtin = Builtin {
    why_null: BY_ZERO,
    term: Some("/"),
    ..Builtin::new(
        "/",
        "x / y",
        &[Number, Number],
        |_| Type::Real,
        Arithmetic(|_, _| None, arithmetic::divide),
    )
};

pub const QUOTIENT: Builtin = Builtin {
    why_null: BY_ZERO,
    term: Some("//"),
    ..Builtin::new(
        "//",
        "x // y",
        &[Number, Number],
        |_| Type::Integer,
        Arithmetic(i64::checked_div, arithmetic::quotient),
    )
};

pub const REMAINDER: Builtin = Builtin {
    why_null: BY_ZERO,
    term: Some("%"),
    ..Builtin::new(
        "%",
        "x % y",
        &[Number, Number],
        common,
        Arithmetic(i64::checked_rem, arithmetic::remainder),
    )
};

pub const POWER: Builtin = Builtin {
    why_null: Some("0 has no negative power, and a negative number has only whole powers"),
    term: Some("(power x y) (if (< y 0) (/ 1 (^ x (- 0 y))) (^ x y))"),
    ..Builtin::new(
        "^",
        "x ^ y",
        &[Number, Number],
        |_| Type::Real,
        Arithmetic(|x, y| x.checked_pow(y.try_into().ok()?), arithmetic::power),
    )
};

pub const ROUND_HALF_EVEN: Builtin = Builtin {
    term: Some("(round_half_even x) (- (floor (+ x (/ 1 2))) (= (% (abs (- (* 2 x) 1)) 4) 0))"),
    ..Builtin::new(
        "round_half_even",
        "(x / y)::INT",
        &[Number],
        |_| Type::Integer,
        Plain(|x, work| arithmetic::round_half_even(&x[0], work)),
    )
};

pub const ROUND_HALF_AWAY: Builtin = Builtin {
    term: Some("(round_half_away x) (if (< x 0) (ceil (- x (/ 1 2))) (floor (+ x (/ 1 2))))"),
    ..Builtin::new(
        "round_half_away",
        "2.5::INT",
        &[Number],
        |_| Type::Integer,
        Plain(|x, work| arithmetic::round_half_away(&x[0], work)),
    )
};

/// The largest of the `values` that are not NULL, or else the least.
pub(super) fn extreme(values: &[Value], is_largest: bool, work: &mut Work) -> Outcome<Value> {
    let mut present = values.iter().filter(|it| !it.is_null());
    let first = present.next().cloned().unwrap_or(Value::Null);
    present.try_fold(first, |best, next| match (best.as_word(), next.as_word()) {
        (Some(x), Some(y)) => Ok(if is_largest { x.max(y) } else { x.min(y) }.into()),
        _ => arithmetic::extreme(&best, next, is_largest, work),
    })
}

fn gcd_of_words(x: i64, y: i64) -> Option<i64> {
    x.unsigned_abs().gcd(&y.unsigned_abs()).try_into().ok()
}

fn lcm_of_words(x: i64, y: i64) -> Option<i64> {
    x.checked_div(gcd_of_words(x, y)?)?
        .checked_mul(y)?
        .checked_abs()
}

pub const ALL: &[Builtin] = &[
    PLUS,
    MINUS,
    TIMES,
    DIVIDE,
    QUOTIENT,
    REMAINDER,
    POWER,
    ROUND_HALF_EVEN,
    ROUND_HALF_AWAY,
    Builtin {
        latex: Some(r"\left|#\right|"),
        term: Some("(abs x) (if (< x 0) (- 0 x) x)"),
        ..Builtin::new(
            "abs",
            "abs(x)",
            &[Number],
            common,
            Plain(|x, work| arithmetic::abs(&x[0], work)),
        )
    },
    Builtin {
        repeats: true,
        strict: 0,
        latex: Some(r"\min(#)"),
        term: Some("min"),
        ..Builtin::new(
            "least",
            "least(x, y, …)",
            &[Scalar],
            common,
            Plain(|all, work| extreme(all, false, work)),
        )
    },
    Builtin {
        repeats: true,
        strict: 0,
        latex: Some(r"\max(#)"),
        term: Some("max"),
        ..Builtin::new(
            "greatest",
            "greatest(x, y, …)",
            &[Scalar],
            common,
            Plain(|all, work| extreme(all, true, work)),
        )
    },
    Builtin {
        steps: 10,
        latex: Some(r"\gcd(#)"),
        term: Some("gcd"),
        ..Builtin::new(
            "gcd",
            "gcd(x, y)",
            &[Integer, Integer],
            |_| Type::Integer,
            Arithmetic(gcd_of_words, arithmetic::gcd),
        )
    },
    Builtin {
        steps: 10,
        term: Some("(lcm x y) (if (= (* x y) 0) 0 (// (abs (* x y)) (gcd x y)))"),
        ..Builtin::new(
            "lcm",
            "lcm(x, y)",
            &[Integer, Integer],
            |_| Type::Integer,
            Arithmetic(lcm_of_words, arithmetic::lcm),
        )
    },
    Builtin {
        latex: Some(r"\left\lfloor # \right\rfloor"),
        term: Some("floor"),
        ..Builtin::new(
            "floor",
            "floor(x)",
            &[Number],
            |_| Type::Integer,
            Plain(|x, work| arithmetic::floor(&x[0], work)),
        )
    },
    Builtin {
        latex: Some(r"\left\lceil # \right\rceil"),
        term: Some("(ceil x) (- 0 (floor (- 0 x)))"),
        ..Builtin::new(
            "ceil",
            "ceil(x)",
            &[Number],
            |_| Type::Integer,
            Plain(|x, work| arithmetic::ceil(&x[0], work)),
        )
    },
    Builtin {
        why_null: Some("a negative number has no square root"),
        latex: Some(r"\sqrt{#}"),
        ..Builtin::new(
            "sqrt",
            "sqrt(x)",
            &[Number],
            |_| Type::Real,
            Plain(|x, work| arithmetic::sqrt(&x[0], work)),
        )
    },
    Builtin {
        why_null: Some("only a positive number has a logarithm"),
        latex: Some(r"\ln(#)"),
        ..Builtin::new(
            "ln",
            "ln(x)",
            &[Number],
            |_| Type::Real,
            Plain(|x, work| arithmetic::ln(&x[0], work)),
        )
    },
];
