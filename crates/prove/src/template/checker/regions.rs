//! Claims in several variables. A tree of splits cuts the family into regions, on each of which the
//! variables are polynomials in x₁, x₂, … ≥ 0, and every comparison has one answer.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::evaluate::Evaluator;
use super::piece::Piece;
use super::polynomial::{MAX_VARIABLES, Polynomial};
use super::series;
use super::value::Value;
use super::{Checked, CheckedCase, MAX_PERIOD, Obstacle, entries, require};
use crate::template::NUMERATORS;
use crate::template::certificate::{Family, Region, Rule, Split, Table};
use crate::term::Term;

impl Split {
    /// For each part, the variables of the whole in its own. The parts hold each point once.
    pub fn parts(&self, variables: usize) -> Checked<Vec<Vec<Polynomial>>> {
        let x = Polynomial::variables(variables);
        let with =
            |place: usize, value: Polynomial| [&x[..place], &[value], &x[place + 1..]].concat();
        Ok(match *self {
            Self::First(i) if i < variables => {
                vec![with(i, Polynomial::ZERO), with(i, x[i].plus(1))]
            }
            Self::Modulo(i, modulus) if i < variables && (2..=MAX_PERIOD).contains(&modulus) => {
                let class = |r: u64| with(i, x[i].times(modulus as i64).plus(r as i64));
                (0..modulus).map(class).collect()
            }
            Self::Diagonal(i, j) if i != j && i.max(j) < variables => {
                let sum = &x[i] + &x[j];
                vec![with(i, sum.clone()), with(j, sum.plus(1))]
            }
            _ => return Err(Obstacle::invalid("a split is of no known kind")),
        })
    }
}

/// The value of a `term` that needs no semigroup, where the `variables` are these.
pub fn formula(family: &Family, term: &Term, variables: &[Polynomial]) -> Checked<Value> {
    let piece = Piece::region(family.variables());
    Evaluator::new(&family.definitions, &piece, variables, None).value(term)
}

/// The first value of a variable, from the `earlier` ones.
pub fn first_value(family: &Family, earlier: &[Polynomial]) -> Checked<Polynomial> {
    let Some(place) = earlier.len().checked_sub(1) else {
        return Ok(Polynomial::constant(family.first.0.clone()));
    };
    let piece = Piece::region(family.variables());
    let first = formula(family, &family.further[place], earlier).and_then(|it| match it {
        Value::Number(first) => piece.integer(&first),
        _ => Err(Obstacle::invalid("a first value is no number")),
    });
    first.map_err(|obstacle| match obstacle {
        Obstacle::Cut(_) | Obstacle::Unsure(_) => {
            Obstacle::Beyond("a first value is no polynomial in the earlier variables".into())
        }
        other => other,
    })
}

/// The variables on the whole family: each is its first value plus an x of its own.
pub fn whole(family: &Family) -> Checked<Vec<Polynomial>> {
    require(
        family.variables() <= MAX_VARIABLES,
        "there are too many variables",
    )?;
    let mut variables = Vec::new();
    for x in Polynomial::variables(family.variables()) {
        variables.push(&first_value(family, &variables)? + &x);
    }
    Ok(variables)
}

/// Whether a `condition` holds on a region, if that is the same on all of it.
pub fn holds(family: &Family, condition: &Term, variables: &[Polynomial]) -> Checked<Option<bool>> {
    let piece = Piece::region(family.variables());
    match formula(family, condition, variables).and_then(|it| piece.truth(&it)) {
        Err(Obstacle::Cut(_) | Obstacle::Unsure(_)) => Ok(None),
        truth => truth,
    }
}

/// Whether all the conditions of a `rule` hold. One that fails decides.
fn applies(family: &Family, rule: &Rule, variables: &[Polynomial]) -> Checked<bool> {
    let mut is_sure = true;
    for condition in &rule.conditions {
        match holds(family, condition, variables)? {
            Some(false) => return Ok(false),
            truth => is_sure &= truth.is_some(),
        }
    }
    require(is_sure, "a rule applies to a part of a region").map(|()| true)
}

/// A numerator as a sum, from the list of its exponents and that of its coefficients.
fn summed(numerator: &Value, piece: &Piece) -> Checked<Vec<series::Term>> {
    let integer = |value: &Value| match value {
        Value::Number(number) => piece.integer(number),
        _ => Err(Obstacle::invalid("a numerator holds what is no number")),
    };
    if let Value::List(both) = numerator
        && let [Value::List(exponents), Value::List(coefficients)] = &both[..]
        && exponents.len() == coefficients.len()
    {
        let terms = exponents.iter().zip(coefficients.iter());
        let terms = terms.map(|(e, c)| Ok([integer(e)?, integer(c)?]));
        return Ok(series::sum(terms.collect::<Checked<Vec<_>>>()?));
    }
    Err(Obstacle::invalid("a numerator is no pair of lists"))
}

/// Whether the `value` of an `expression` is shown to be that of the `claimed` formula on a region.
pub fn agrees(
    family: &Family,
    [expression, claimed]: [&Term; 2],
    value: &Value,
    variables: &[Polynomial],
) -> Checked<bool> {
    let piece = Piece::region(family.variables());
    let is_equal = formula(family, claimed, variables).and_then(|claimed| {
        Ok(match NUMERATORS.contains(&expression.parts().0) {
            true => summed(value, &piece)? == summed(&claimed, &piece)?,
            false => piece.order(value, &claimed)?.is_eq(),
        })
    });
    match is_equal {
        Err(Obstacle::Cut(_) | Obstacle::Unsure(_) | Obstacle::Beyond(_)) => Ok(false),
        is_equal => is_equal,
    }
}

/// The value of an `expression` on a `region` that is not split, or `None` if that has no member.
pub fn value(
    family: &Family,
    expression: &Term,
    region: &Region,
    variables: &[Polynomial],
) -> Checked<Option<Value>> {
    let piece = Piece::region(family.variables());
    let shown = (region.common_factor.as_ref(), region.semigroup.as_ref());
    CheckedCase::on(family, variables, &piece, shown)?.value(family, expression, &piece)
}

/// Whether the numbers that the template lists have the gcd 1 at a `point` of a region.
pub fn is_coprime(entries: &[Polynomial], point: &[BigInt]) -> bool {
    let values = entries.iter().map(|it| it.value(point));
    values.fold(BigInt::ZERO, |gcd, it| gcd.gcd(&it)).is_one()
}

pub fn check_table(family: &Family, table: &Table) -> Checked<()> {
    let piece = Piece::region(family.variables());
    let mut waiting = vec![whole(family)?];
    let mut is_refuted = false;
    for (place, region) in table.regions.iter().enumerate() {
        let variables = waiting
            .pop()
            .ok_or(Obstacle::invalid("a region is no part of a split"))?;
        if let Some(split) = &region.split {
            for part in split.parts(variables.len())?.iter().rev() {
                waiting.push(variables.iter().map(|it| it.substituted(part)).collect());
            }
            continue;
        }
        let Some(value) = value(family, &table.expression, region, &variables)? else {
            continue;
        };
        let mut applying = Vec::new();
        for rule in &table.rules {
            applying.extend(applies(family, rule, &variables)?.then_some(&rule.formula));
        }
        let [claimed] = applying[..] else {
            return Err(Obstacle::invalid("a region has no rule, or several"));
        };
        let terms = [&table.expression, claimed];
        require(
            agrees(family, terms, &value, &variables)?,
            "a formula is wrong",
        )?;
        if let Some(failure) = table.failure.as_ref().filter(|it| it.region == place) {
            let point = Vec::from_iter(failure.point.iter().map(|it| it.0.clone()));
            is_refuted = point.len() == variables.len()
                && !point.iter().any(Signed::is_negative)
                && is_coprime(&entries(family, &variables, &piece)?, &point)
                && piece.truth(&value)? == Some(false);
        }
    }
    require(waiting.is_empty(), "a part of a split is missing")?;
    require(
        is_refuted == table.failure.is_some(),
        "a counterexample is wrong",
    )
}
