//! The functions that build a semigroup in GAP's numericalsgps and in Sage, read for what they
//! mean.

use crate::item::{Item, Value};
use crate::listed::Listed;
use crate::names::{Meaning, meaning};
use crate::numbers::{numbers, unreadable};
use crate::options::{Declared, EntryKind};
use crate::words::excerpt;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::descriptions::{Fraction, from_membership, interval_generators};
use nsurvey_math::semigroup::limits::{MAX_GENERATOR, MAX_LISTED};
use nsurvey_math::support::error::{Error, Result, refuse};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Constructor {
    Listed(EntryKind),
    Modular,
    ProportionallyModular,
    Interval,
    OpenInterval,
    FundamentalGaps,
    Subadditive,
    AffineMap,
}

/// By what stands before or after `NumericalSemigroup` in a name, or by a string as first argument.
fn by_keyword(keyword: &str) -> Option<Constructor> {
    Some(match keyword.to_lowercase().trim_start_matches("by") {
        "" | "generators" | "minimalgenerators" | "minimalgeneratorsnc" => {
            Constructor::Listed(EntryKind::Generators)
        }
        "gaps" => Constructor::Listed(EntryKind::Gaps),
        "elements" | "smallelements" | "smallelementsnc" => {
            Constructor::Listed(EntryKind::SmallElements)
        }
        "apery" | "aperylist" => Constructor::Listed(EntryKind::Apery),
        "modular" => Constructor::Modular,
        "propmodular" | "proportionallymodular" => Constructor::ProportionallyModular,
        "interval" => Constructor::Interval,
        "openinterval" => Constructor::OpenInterval,
        "fundamentalgaps" => Constructor::FundamentalGaps,
        "subadditive" | "subadditivefunction" => Constructor::Subadditive,
        "affinemap" => Constructor::AffineMap,
        _ => return None,
    })
}

fn by_name(name: &str) -> Option<Constructor> {
    match name.to_lowercase().split_once("numericalsemigroup") {
        Some((before, after)) => by_keyword(&format!("{before}{after}")),
        None => name
            .eq_ignore_ascii_case("semigroup")
            .then_some(Constructor::Listed(EntryKind::Generators)),
    }
}

pub fn is_constructor(name: &str) -> bool {
    by_name(name).is_some()
}

pub fn takes_generators(name: &str) -> bool {
    by_name(name) == Some(Constructor::Listed(EntryKind::Generators))
}

fn interval(arguments: &[Item]) -> Result<(Fraction, Fraction)> {
    let end = |item: &Item| match item.value {
        Value::Number(numeral) => Ok((numeral.value, 1)),
        Value::Fraction(numerator, denominator) => Ok((numerator, denominator)),
        _ => unreadable(item),
    };
    let [low, high] = arguments else {
        refuse!("an interval has two ends")
    };
    Ok((end(low)?, end(high)?))
}

/// The x with a·x mod b ≤ c·x. They are the integers in the multiples of the interval [b/a,
/// b/(a − c)].
fn modular(a: u64, b: u64, c: u64) -> Result<Vec<u64>> {
    if c == 0 || a == 0 || a > b {
        refuse!(
            "the condition {a}x mod {b} ≤ {c}x needs positive numbers, and a factor no larger \
             than the modulus"
        );
    }
    if a <= c || a == b {
        Ok(vec![1])
    } else {
        interval_generators((b, a), (b, a - c))
    }
}

/// The integers strictly inside the multiples of an interval. From k·low on, where k·high passes
/// (k + 1)·low, the multiples overlap.
fn open_interval(low: Fraction, high: Fraction) -> Result<Option<Semigroup>> {
    let [p, q, r, s] = [low.0, low.1, high.0, high.1].map(u128::from);
    if [p, q, r, s]
        .iter()
        .any(|&part| part == 0 || part >= 1 << 32)
        || p * s >= r * q
    {
        refuse!(
            "an open interval needs two ascending positive fractions, with parts under the limit \
             of 2^32"
        );
    }
    let overlapping = p * s / (r * q - p * s) + 1;
    let conductor = u64::try_from(overlapping * p / q + 1).unwrap_or(u64::MAX);
    from_membership(conductor, |n| {
        (u128::from(n) * s / r + 1) * p < u128::from(n) * q
    })
}

/// The gaps are the divisors of the fundamental gaps.
fn fundamental_gaps(listed: &[u64]) -> Result<Option<Semigroup>> {
    let frobenius = listed.iter().copied().max().unwrap_or(0);
    if frobenius > MAX_LISTED {
        refuse!(
            "the fundamental gap {frobenius} is past the limit of {MAX_LISTED}; list the generators"
        );
    }
    let mut is_listed = vec![false; frobenius as usize + 1];
    listed
        .iter()
        .for_each(|&gap| is_listed[gap as usize] = true);
    from_membership(frobenius + 1, |n| {
        !(n..=frobenius)
            .step_by(n as usize)
            .any(|m| is_listed[m as usize])
    })
}

/// The x with f(x) ≤ x, where `values` lists f from 1 to its period.
fn subadditive(values: &[u64]) -> Result<Option<Semigroup>> {
    if values.last() != Some(&0) {
        return Ok(None);
    }
    from_membership(values.iter().copied().max().unwrap_or(0), |n| {
        values[(n - 1) as usize % values.len()] <= n
    })
}

/// The least semigroup that holds c and is closed under x ↦ a·x + b. The jth image is a^j·c + s·b
/// with s = 1 + a + … + a^(j−1), and is needed while s < c.
fn affine_map(a: u64, b: u64, c: u64) -> Result<Vec<u64>> {
    if a == 0 || a.max(b).max(c) > MAX_GENERATOR {
        refuse!(
            "an affine map needs a positive factor, and numbers within the limit of {MAX_GENERATOR}"
        );
    }
    let (mut generators, mut image, mut sum) = (Vec::new(), c, 0);
    while sum < c {
        generators.push(image);
        (image, sum) = (image.saturating_mul(a).saturating_add(b), a * sum + 1);
    }
    Ok(generators)
}

/// The name of the call that ⟨11,17,18⟩_44 becomes. Its arguments are the list and the subscript.
pub const WITH_ALL_FROM: &str = "⟨⟩_";

/// Generators of the semigroup that holds the `listed` numbers and every integer from `start` on.
fn with_all_from(mut listed: Vec<u64>, start: u64) -> Result<Vec<u64>> {
    let start = start.max(1);
    let multiplicity = listed
        .iter()
        .copied()
        .filter(|&n| n > 0)
        .fold(start, u64::min);
    if multiplicity > MAX_LISTED {
        refuse!(
            "with a subscript, the least generator {multiplicity} is past the limit of {MAX_LISTED}"
        );
    }
    listed.extend((0..multiplicity).map(|step| start.saturating_add(step)));
    Ok(listed)
}

/// The entry that a call stands for.
pub fn construct(name: &str, mut arguments: &[Item], thousands: Option<bool>) -> Result<Listed> {
    let unknown = |word: &str| {
        Error::Input(format!(
            "cannot read `{}`: it is no known way to build a semigroup from numbers",
            excerpt(word)
        ))
    };
    if let (WITH_ALL_FROM, [list, subscript]) = (name, arguments)
        && let (Value::List(_, inside), Value::Subscript(start)) = (&list.value, &subscript.value)
    {
        return Ok(Listed {
            numbers: with_all_from(numbers(inside, '<', thousands)?, *start)?,
            declared: Declared::Derived,
        });
    }
    let mut constructor = by_name(name).ok_or_else(|| unknown(name))?;
    if let [first, rest @ ..] = arguments
        && let Value::Word(keyword) | Value::Label(keyword) = &first.value
        && !rest.is_empty()
    {
        let named = if let Meaning::Lists(kind) = meaning(keyword) {
            Some(Constructor::Listed(kind))
        } else {
            None
        };
        (constructor, arguments) = (
            by_keyword(keyword)
                .or(named)
                .ok_or_else(|| unknown(keyword))?,
            rest,
        );
    }
    let (bracket, arguments) = match Item::only(arguments) {
        Some(Value::List(bracket, inside)) => (*bracket, &inside[..]),
        _ => ('(', arguments),
    };
    // A program's arguments have no thousands separators.
    let listed = || numbers(arguments, bracket, thousands.or(Some(false)));
    let checked = |semigroup: Result<Option<Semigroup>>| match semigroup {
        Ok(Some(semigroup)) => Ok(semigroup.whole_generators().to_vec()),
        Ok(None) => refuse!("the arguments of {name} describe no numerical semigroup"),
        Err(Error::Naturals) => Ok(vec![1]),
        Err(error) => Err(error),
    };
    let generators = match constructor {
        Constructor::Listed(kind) => {
            return Ok(Listed {
                numbers: listed()?,
                declared: Declared::Surely(kind),
            });
        }
        Constructor::Interval => {
            interval(arguments).and_then(|(low, high)| interval_generators(low, high))
        }
        Constructor::OpenInterval => {
            checked(interval(arguments).and_then(|(low, high)| open_interval(low, high)))
        }
        Constructor::FundamentalGaps => checked(fundamental_gaps(&listed()?)),
        Constructor::Subadditive => checked(subadditive(&listed()?)),
        _ => match (constructor, &listed()?[..]) {
            (Constructor::Modular, &[a, b]) => modular(a, b, 1),
            (Constructor::ProportionallyModular, &[a, b, c]) => modular(a, b, c),
            (Constructor::AffineMap, &[a, b, c]) => affine_map(a, b, c),
            (_, others) => refuse!("{name} cannot take {} numbers here", others.len()),
        },
    };
    Ok(Listed {
        numbers: generators?,
        declared: Declared::Derived,
    })
}
