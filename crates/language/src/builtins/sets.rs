//! Semigroups and ideals as values.

use std::cmp::Ordering;
use std::rc::Rc;

use nsurvey_math::semigroup::derived;
use nsurvey_math::semigroup::ideal::{self, Ideals};
use nsurvey_math::semigroup::oversemigroups::Oversemigroups;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Type;

use super::elements::{
    STEPS_OF_A_LIST, is_element, is_positive_integer, settled_membership, subject,
};
use super::entry::Evaluation::{Plain, Sequence};
use super::entry::Parameter::{FlatList, Integer, Number, Semigroup, Set, SetOrList};
use super::entry::Settling::OfValues;
use super::entry::{Builtin, Items, Settles, common};
use crate::values::{Ideal, List, Outcome, Subject, Value, Work};

/// The steps that a semigroup takes to make as a value, and to drop.
const STEPS_OF_A_SEMIGROUP: u64 = 200;

fn semigroup(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let semigroup = match &arguments[0] {
        Value::Ideal(ideal) => ideal.classes.as_semigroup(&ideal.of.semigroup(), work)?,
        list @ Value::List(_) => match list.words()? {
            Some(numbers) => derived::generated(&numbers, work)?,
            None => None,
        },
        itself => return Ok(itself.clone()),
    };
    work.spend(STEPS_OF_A_SEMIGROUP)?;
    Ok(semigroup.map(|it| Value::of_semigroup(it, work)).into())
}

fn quotient(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let d @ 1.. = arguments[1].place()? else {
        return Ok(Value::Null);
    };
    work.spend(STEPS_OF_A_SEMIGROUP)?;
    let quotient = derived::quotient(&subject(arguments, work)?.membership(), d, work)?;
    Ok(Value::of_semigroup(quotient, work))
}

fn arf_closure(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let closure = derived::arf_closure(&subject(arguments, work)?.semigroup(), work)?;
    Ok(Value::of_semigroup(closure, work))
}

fn oversemigroups(arguments: &[Value], work: &mut Work) -> Outcome<Items> {
    let mut all = Oversemigroups::new(&subject(arguments, work)?.membership())?;
    Ok(Box::new(move |work| {
        work.spend(STEPS_OF_A_SEMIGROUP)?;
        Ok(all
            .next(work)?
            .map(|it| Value::Semigroup(Rc::new(Subject::derived(it)))))
    }))
}

/// By the Frobenius number, then by the embedding dimension, and then by the generators.
fn least_first(x: &Value, y: &Value) -> Ordering {
    let (Value::Semigroup(x), Value::Semigroup(y)) = (x, y) else {
        return Ordering::Equal;
    };
    let both = [x.semigroup(), y.semigroup()];
    let [x, y] = both
        .each_ref()
        .map(|it| (it.frobenius(), it.embedding_dim(), it.generators()));
    x.cmp(&y)
}

fn ideals(arguments: &[Value], work: &mut Work) -> Outcome<Items> {
    let of = subject(arguments, work)?.clone();
    let mut all = Ideals::new(&of.membership())?;
    Ok(Box::new(move |work| {
        work.spend(2 * STEPS_OF_A_LIST)?;
        Ok(all.next(work)?.map(|it| Value::Ideal(Ideal::new(&of, it))))
    }))
}

/// What `make` gives from the first of the `arguments`, as an ideal of the same semigroup.
fn from_ideal(
    arguments: &[Value],
    work: &mut Work,
    make: impl FnOnce(&Ideal, &mut Work) -> Result<ideal::Ideal>,
) -> Outcome<Value> {
    let ideal = arguments[0].ideal(work)?;
    work.spend(STEPS_OF_A_LIST)?;
    Ok(Value::Ideal(Ideal::new(&ideal.of, make(&ideal, work)?)))
}

fn generated_ideal(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    match arguments[1].words()? {
        Some(numbers) if !numbers.is_empty() => from_ideal(arguments, work, |whole, work| {
            whole.classes.plus(&numbers, work)
        }),
        _ => Ok(Value::Null),
    }
}

/// What `join` makes of the first of two ideals, and of the generators of the second.
fn joined(
    arguments: &[Value],
    work: &mut Work,
    join: impl FnOnce(&ideal::Ideal, &[i64], &mut Work) -> Result<ideal::Ideal>,
) -> Outcome<Value> {
    let [first, second] = Value::ideals([&arguments[0], &arguments[1]], work)?;
    let result = join(&first.classes, second.generators(work)?, work)?;
    Ok(Value::Ideal(Ideal::new(&first.of, result)))
}

fn shifted(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let shift = arguments[1].word()?;
    from_ideal(arguments, work, |ideal, work| {
        ideal.classes.plus(&[shift], work)
    })
}

fn copies(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let Ok(copies) = arguments[1].word()?.try_into() else {
        return Ok(Value::Null);
    };
    from_ideal(arguments, work, |it, work| {
        it.classes.times(copies, &it.of.membership(), work)
    })
}

fn is_member(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let is_member = match (&arguments[0], arguments[1].as_word()) {
        (Value::Ideal(ideal), Some(n)) => ideal.classes.contains(n),
        (Value::Ideal(_), None) => is_positive_integer(&arguments[1], work)?,
        _ => is_element(arguments, work)?,
    };
    Ok(is_member.into())
}

/// An ideal is the union of the shifts of the semigroup by its generators.
fn settled_member(arguments: &[Value], work: &mut Work) -> Settles {
    let (ideal, mut is_member) = (arguments[0].ideal(work)?, Value::from(false).varying(work)?);
    for &generator in ideal.generators(work)? {
        let (Value::Varying(x), Some(shift)) =
            (&arguments[1], Value::from(generator).varying(work)?)
        else {
            return Ok(None);
        };
        let rest = [
            Value::Semigroup(ideal.of.clone()),
            Value::Varying(x.minus(&shift, work)?),
        ];
        let both = is_member.zip(settled_membership(&rest, work)?);
        is_member = both
            .map(|(so_far, next)| so_far.connected(&next, true, work))
            .transpose()?;
    }
    Ok(is_member)
}

fn is_subset(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    if let [Value::Semigroup(part), Value::Semigroup(whole)] = arguments {
        for &generator in part.semigroup().generators() {
            work.spend(10)?;
            if !whole.membership().contains(generator.into())? {
                return Ok(false.into());
            }
        }
        return Ok(true.into());
    }
    let [part, whole] = Value::ideals([&arguments[0], &arguments[1]], work)?;
    Ok(part.classes.is_subset(&whole.classes).into())
}

fn intersection(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    if let [Value::Semigroup(first), Value::Semigroup(second)] = arguments {
        work.spend(STEPS_OF_A_SEMIGROUP)?;
        let both = derived::intersection([&first.membership(), &second.membership()], work)?;
        return Ok(Value::of_semigroup(both, work));
    }
    let [first, second] = Value::ideals([&arguments[0], &arguments[1]], work)?;
    Ok(Value::Ideal(Ideal::new(
        &first.of,
        first.classes.intersection(&second.classes),
    )))
}

fn difference(arguments: &[Value], work: &mut Work) -> Outcome<Value> {
    let mut elements = Vec::new();
    if let [Value::Semigroup(first), Value::Semigroup(second)] = arguments {
        work.spend(30 * second.semigroup().genus() as u64)?;
        for gap in second.membership().gaps()? {
            elements.extend(first.membership().contains(gap)?.then_some(gap));
        }
    } else {
        let [first, second] = Value::ideals([&arguments[0], &arguments[1]], work)?;
        List::admit_length(first.classes.count_outside(&second.classes))?;
        elements = first.classes.outside(&second.classes);
        work.spend(10 * elements.len() as u64)?;
    }
    List::of_integers(&elements, work)
}

pub const IDEAL_PLUS: Builtin = Builtin::slow(
    "ideal_sum",
    "I + J",
    &[Set, Set],
    |_| Type::Ideal,
    Plain(|it, work| joined(it, work, |x, y, work| x.plus(y, work))),
);

pub const IDEAL_MINUS: Builtin = Builtin::slow(
    "ideal_difference",
    "I - J",
    &[Set, Set],
    |_| Type::Ideal,
    Plain(|it, work| joined(it, work, |x, y, work| x.minus(y, work))),
);

pub const IDEAL_SHIFT: Builtin = Builtin::slow(
    "ideal_shift",
    "I + x",
    &[Set, Integer],
    |_| Type::Ideal,
    Plain(shifted),
);

pub const IDEAL_COPIES: Builtin = Builtin {
    why_null: Some("n * I is NULL for a negative n"),
    ..Builtin::slow(
        "ideal_copies",
        "n * I",
        &[Set, Integer],
        |_| Type::Ideal,
        Plain(copies),
    )
};

pub const IDEAL_GENERATORS: Builtin = Builtin::slow(
    "ideal_generators",
    "I.generators",
    &[Set],
    |_| Type::INTEGERS,
    Plain(|it, work| List::of_integers(it[0].ideal(work)?.generators(work)?, work)),
);

pub const IS_MEMBER: Builtin = Builtin {
    settling: OfValues(settled_member),
    ..Builtin::slow(
        "is_member",
        "x IN A",
        &[Set, Number],
        |_| Type::Boolean,
        Plain(is_member),
    )
};

pub const ALL: &[Builtin] = &[
    Builtin {
        why_null: Some("semigroup(…) is NULL if that is no numerical semigroup"),
        ..Builtin::slow(
            "semigroup",
            "semigroup(L)",
            &[SetOrList],
            |_| Type::Semigroup,
            Plain(semigroup),
        )
    },
    Builtin {
        why_null: Some("quotient(d) is NULL unless d is positive"),
        ..Builtin::slow(
            "quotient",
            "quotient(d)",
            &[Semigroup, Integer],
            |_| Type::Semigroup,
            Plain(quotient),
        )
    },
    Builtin::slow(
        "arf_closure",
        "arf_closure",
        &[Semigroup],
        |_| Type::Semigroup,
        Plain(arf_closure),
    ),
    Builtin {
        order: Some(least_first),
        ..Builtin::slow(
            "oversemigroups",
            "oversemigroups",
            &[Semigroup],
            |_| Type::Semigroup.list(),
            Sequence(oversemigroups),
        )
    },
    Builtin {
        why_null: Some("the ideal of an empty list is NULL"),
        ..Builtin::slow(
            "ideal",
            "ideal(L)",
            &[Semigroup, FlatList],
            |_| Type::Ideal,
            Plain(generated_ideal),
        )
    },
    Builtin::slow(
        "ideals",
        "ideals",
        &[Semigroup],
        |_| Type::Ideal.list(),
        Sequence(ideals),
    ),
    IDEAL_PLUS,
    IDEAL_MINUS,
    IDEAL_SHIFT,
    IDEAL_COPIES,
    IDEAL_GENERATORS,
    IS_MEMBER,
    Builtin::slow(
        "is_subset",
        "is_subset(A, B)",
        &[Set, Set],
        |_| Type::Boolean,
        Plain(is_subset),
    ),
    Builtin::slow(
        "intersection",
        "intersection(A, B)",
        &[Set, Set],
        common,
        Plain(intersection),
    ),
    Builtin::slow(
        "difference",
        "difference(A, B)",
        &[Set, Set],
        |_| Type::INTEGERS,
        Plain(difference),
    ),
];
