//! The operators and the functions of numbers.

use std::rc::Rc;

use nsurvey_math::fraction::Fraction;
use nsurvey_math::value::Type;
use num_integer::Integer as _;

use super::entry::Evaluation::{Arithmetic, Plain};
use super::entry::Parameter::{Integer, Number, Scalar};
use super::entry::Settling::OfValues;
use super::entry::{Builtin, Settles, common};
use crate::values::{Outcome, Value, Varying, Work, arithmetic};

const BY_ZERO: Option<&str> = Some("`/`, `//` and `%` give NULL when they divide by 0");

/// What a `rule` makes of one argument that varies.
fn of_one(
    x: &[Value],
    work: &mut Work,
    rule: fn(&Varying, &mut Work) -> Outcome<Rc<Varying>>,
) -> Settles {
    x[0].varying(work)?.map(|x| rule(&x, work)).transpose()
}

/// What a `rule` makes of the first two `arguments`, then of that and the next, and so on.
fn of_all(
    arguments: &[Value],
    work: &mut Work,
    rule: fn(&Varying, &Varying, &mut Work) -> Settles,
) -> Settles {
    let mut result = arguments[0].varying(work)?;
    for next in &arguments[1..] {
        let Some((so_far, next)) = result.zip(next.varying(work)?) else {
            return Ok(None);
        };
        result = rule(&so_far, &next, work)?;
    }
    Ok(result)
}

/// The divisor must not vary.
fn settled_ratio(both: &[Value], work: &mut Work) -> Settles {
    let reciprocal = match &both[1] {
        Value::Exact(divisor) => Fraction::ONE.over(divisor),
        Value::Null => None,
        _ => return Ok(None),
    };
    of_all(&[both[0].clone(), reciprocal.into()], work, Varying::times)
}

/// What an odd `rounding` of positive numbers makes of x.
fn mirrored(
    x: &Varying,
    work: &mut Work,
    rounding: fn(&Varying, &mut Work) -> Outcome<Rc<Varying>>,
) -> Outcome<Rc<Varying>> {
    let (is_negative, above) = (x.below_zero()?, rounding(x, work)?);
    if is_negative.as_constant() == Some(0) {
        return Ok(above);
    }
    let below = rounding(&*x.negated(work)?, work)?.negated(work)?;
    below.or_else(&is_negative, &above, work)
}

fn settled_quotient(both: &[Value], work: &mut Work) -> Settles {
    settled_ratio(both, work)?
        .map(|it| mirrored(&it, work, Varying::floor))
        .transpose()
}

fn settled_remainder(both: &[Value], work: &mut Work) -> Settles {
    let Some(times) = settled_quotient(both, work)? else {
        return Ok(None);
    };
    let whole = of_all(
        &[Value::Varying(times), both[1].clone()],
        work,
        Varying::times,
    )?;
    let both = both[0].varying(work)?.zip(whole);
    both.map(|(x, whole)| x.minus(&whole, work)).transpose()
}

fn half_up(x: &Varying, work: &mut Work) -> Outcome<Rc<Varying>> {
    x.plus(&*Varying::constant(Some(&arithmetic::HALF), work)?, work)?
        .floor(work)
}

/// Where rounding up and rounding down differ, one of the two is even.
fn half_even(x: &Varying, work: &mut Work) -> Outcome<Rc<Varying>> {
    let (up, down) = (
        half_up(x, work)?,
        half_up(&*x.negated(work)?, work)?.negated(work)?,
    );
    let is_odd = up.top.minus(&up.top.floor_over(2)?.scaled(2)?)?;
    down.or_else(&is_odd, &up, work)
}

pub const PLUS: Builtin = Builtin {
    settling: OfValues(|it, work| of_all(it, work, |x, y, work| x.plus(y, work).map(Some))),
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
    settling: OfValues(|it, work| of_all(it, work, |x, y, work| x.minus(y, work).map(Some))),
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
    settling: OfValues(|it, work| of_all(it, work, Varying::times)),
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
    settling: OfValues(settled_ratio),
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
    settling: OfValues(settled_quotient),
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
    settling: OfValues(settled_remainder),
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
    settling: OfValues(|x, work| of_one(x, work, half_even)),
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
    settling: OfValues(|x, work| of_one(x, work, |x, work| mirrored(x, work, half_up))),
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

/// n(n − 1)…(n − k + 1)/k!, and 0 for a negative k.
fn binomial(both: &[Value], work: &mut Work) -> Outcome<Value> {
    let (n, mut k) = (both[0].whole()?, both[1].whole()?.clone());
    if n.sign().is_ge() {
        k = (n - &k).min(k);
    }
    let (mut result, mut done) = (Value::from(k.sign().is_ge()), Fraction::ZERO);
    while done < k {
        work.spend(50)?;
        let product = arithmetic::multiply(&result, &(n - &done).into(), work)?;
        done = &done + &Fraction::ONE;
        result = arithmetic::divide(&product, &done.clone().into(), work)?;
    }
    Ok(result)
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
        settling: OfValues(|x, work| {
            of_one(x, work, |x, work| x.extreme(&*x.negated(work)?, true, work))
        }),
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
        settling: OfValues(|it, work| {
            of_all(it, work, |x, y, work| x.extreme(y, false, work).map(Some))
        }),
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
        settling: OfValues(|it, work| {
            of_all(it, work, |x, y, work| x.extreme(y, true, work).map(Some))
        }),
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
        term: Some(
            "(binomial n k) (if (< k 0) 0 (if (= k 0) 1 \
             (// (product (range n (- n k) -1)) (product (range 1 (+ k 1) 1)))))",
        ),
        ..Builtin::new(
            "binomial",
            "binomial(n, k)",
            &[Integer, Integer],
            |_| Type::Integer,
            Plain(binomial),
        )
    },
    Builtin {
        latex: Some(r"\left\lfloor # \right\rfloor"),
        settling: OfValues(|x, work| of_one(x, work, Varying::floor)),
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
        settling: OfValues(|x, work| of_one(x, work, Varying::ceil)),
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
