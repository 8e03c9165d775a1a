//! A template in bⁿ is one in x = bⁿ. What is proved for every x then holds for the powers of b, whose
//! classes are classes of n from some n on.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::certificate::{Family, Whole};
use super::checker::{Checked, Fraction, Obstacle, Polynomial, Value};
use super::rules::{Case, Condition};
use super::theorem::{Closed, Theorem};
use crate::term::Term;
use crate::translate::VARIABLES;

const N: &str = VARIABLES[0];
/// The largest first n, and the largest base.
const MAX_FIRST: u32 = 1000;
const MAX_BASE: u64 = 1_000_000;
/// The powers of a number repeat modulo a period from this exponent on, as a period has fewer bits.
const SETTLED: u32 = 20;

pub struct Powers {
    pub base: u64,
    first: u32,
    /// The family in x.
    pub family: Family,
    /// The definitions that have n outside an exponent.
    unfit: BTreeSet<String>,
}

fn has_n(term: &Term) -> bool {
    term.parts().0 == N || term.parts().1.iter().any(has_n)
}

fn is_linear(term: &Term) -> bool {
    match term.parts() {
        ("+" | "-", operands) => operands.iter().all(is_linear),
        ("*", [x, y]) => is_linear(x) && is_linear(y) && !(has_n(x) && has_n(y)),
        (name, _) => name == N || !has_n(term),
    }
}

fn at(term: &Term, n: u8) -> Term {
    match term {
        Term::Name(name) if name == N => Term::number(n),
        Term::Call(operator, operands) => Term::call(operator, operands.iter().map(|it| at(it, n))),
        other => other.clone(),
    }
}

/// Of bᵉ, where e is linear in n: the least r of which b is a power, that exponent, and e.
fn as_power(term: &Term) -> Option<(u64, u32, &Term)> {
    let ("power", [Term::Number(base), exponent]) = term.parts() else {
        return None;
    };
    let base = base.to_u64().filter(|it| (2..=MAX_BASE).contains(it))?;
    let root = (2..=base).find(|&it| it.pow(base.ilog(it)) == base)?;
    (has_n(exponent) && is_linear(exponent)).then_some((root, base.ilog(root), exponent))
}

fn first_base(term: &Term) -> Option<u64> {
    as_power(term)
        .map(|it| it.0)
        .or_else(|| term.parts().1.iter().find_map(first_base))
}

/// The same with x for `base`ⁿ, unless that leaves an n. The x is called n in its turn.
fn rewritten(term: &Term, base: u64) -> Option<Term> {
    if let Some((_, times, exponent)) = as_power(term).filter(|it| it.0 == base) {
        let scaled = |it: Term| Term::call("*", [Term::number(times), it]);
        let slope = Term::call("-", [at(exponent, 1), at(exponent, 0)]);
        let factors = [
            (Term::name(N), slope),
            (Term::number(base), at(exponent, 0)),
        ];
        return Some(Term::call(
            "*",
            factors.map(|(base, it)| Term::call("power", [base, scaled(it)])),
        ));
    }
    match term {
        Term::Call(operator, operands) => {
            let operands: Option<Vec<_>> = operands.iter().map(|it| rewritten(it, base)).collect();
            Some(Term::call(operator, operands?))
        }
        other => Some(other.clone()).filter(|it| !has_n(it)),
    }
}

/// A value with a polynomial in x for each number. `None` where there is no member.
fn in_x(closed: &Closed) -> Option<Value> {
    Some(match closed {
        Closed::Absent => return None,
        Closed::Null => Value::Null,
        Closed::List(items) => Value::List(items.iter().filter_map(in_x).collect()),
        Closed::Number(coefficients) => {
            let bottom = coefficients
                .iter()
                .fold(BigInt::one(), |lcm, it| lcm.lcm(it.denom()));
            Value::Number(Fraction {
                top: Polynomial::new(
                    coefficients
                        .iter()
                        .map(|it| (it * &bottom).to_integer())
                        .collect(),
                ),
                bottom: Polynomial::constant(bottom),
            })
        }
    })
}

/// What a theorem in x says of each n.
pub struct AlongPowers {
    /// Their conditions are in n, and their formulas in x.
    pub cases: Vec<Case>,
    /// The least n at which the value is 0, with its x.
    pub first_zero: Option<[BigInt; 2]>,
}

impl Powers {
    /// If the template has one variable, and has it only in the exponents of powers of one number.
    pub fn of(in_n: &Family) -> Option<Self> {
        let first = in_n
            .first
            .0
            .to_u32()
            .filter(|&it| it <= MAX_FIRST && in_n.variables() == 1)?;
        let used = in_n.template.words(&in_n.definitions);
        let bodies = in_n
            .definitions
            .iter()
            .filter(|it| used.contains(it.0.as_str()))
            .map(|it| &it.1.body);
        let base = bodies.chain([&in_n.template]).find_map(first_base)?;
        let (mut family, mut unfit) = (in_n.clone(), BTreeSet::new());
        for (name, definition) in &mut family.definitions {
            match rewritten(&definition.body, base) {
                Some(body) => definition.body = body,
                None => _ = unfit.insert(name.clone()),
            }
        }
        family.first = Whole(BigInt::from(base).pow(first));
        let mut powers = Self {
            base,
            first,
            family,
            unfit,
        };
        (powers.family.template, powers.family.only) =
            (powers.term(&in_n.template)?, powers.term(&in_n.only)?);
        Some(powers)
    }

    /// A term in n as one in x, if it is one.
    pub fn term(&self, term: &Term) -> Option<Term> {
        let words = term.words(&self.family.definitions);
        rewritten(term, self.base)
            .filter(|_| !self.unfit.iter().any(|it| words.contains(it.as_str())))
    }

    pub fn restricted(&self, theorem: &Theorem) -> Checked<AlongPowers> {
        let Theorem {
            classes,
            from,
            exceptions,
            ..
        } = theorem;
        let exceptions = exceptions.as_ref().ok_or(Obstacle::Beyond(format!(
            "as a formula in {}ⁿ it has too many exceptions, the last of them before {from}",
            self.base
        )))?;
        let x = |n: u32| BigInt::from(self.base).pow(n);
        let class = |n: u32| {
            BigInt::from(self.base)
                .modpow(&n.into(), &classes.len().into())
                .to_usize()
                .unwrap_or(0)
        };
        let value = |n: u32| match exceptions.iter().find(|it| it.0 == x(n)) {
            Some((_, value)) => value.clone(),
            None => classes[class(n)].at(&x(n)),
        };
        let late = self.first.max(SETTLED).max(from.bits() as u32);
        let cycle = (1..)
            .find(|it| class(late + it) == class(late))
            .unwrap_or(1);
        let repeats = |&period: &u32| {
            (late..late + cycle).all(|n| classes[class(n)] == classes[class(n + period)])
        };
        let period = (1..cycle).find(repeats).unwrap_or(cycle);
        let formula = |n: u32| &classes[class(late * period + n % period)];
        let differs = |&n: &u32| formula(n).at(&x(n)) != value(n);
        let start = (self.first..late)
            .rfind(differs)
            .map_or(self.first, |n| n + 1);
        let variable = Polynomial::variable(0);
        let of_class = |remainder: u32| {
            let congruence = (period > 1)
                .then(|| Condition::Congruent(variable.clone(), period.into(), remainder.into()));
            let bound = (start > self.first)
                .then(|| Condition::NotNegative(variable.plus(-i64::from(start))));
            let conditions = congruence.into_iter().chain(bound).collect();
            Some(Case {
                conditions,
                formula: in_x(formula(remainder))?,
            })
        };
        let of_one = |n: u32| {
            let conditions = vec![Condition::Zero(variable.plus(-i64::from(n)))];
            Some(Case {
                conditions,
                formula: in_x(&value(n))?,
            })
        };
        let is_zero = |&n: &u32| {
            if n < start {
                value(n) == Closed::FALSE
            } else {
                *formula(n) == Closed::FALSE
            }
        };
        Ok(AlongPowers {
            cases: (0..period)
                .filter_map(of_class)
                .chain((self.first..start).filter_map(of_one))
                .collect(),
            first_zero: (self.first..start + period)
                .find(is_zero)
                .map(|n| [n.into(), x(n)]),
        })
    }
}
