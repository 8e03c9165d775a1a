//! From the values on many regions to a few rules in the variables of the template. The checker tests
//! the rules, so nothing here needs to be right for a theorem to be.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::certificate::{Family, Rule, Split};
use super::checker::{Checked, Fraction, Obstacle, Polynomial, Powers, Value, regions};
use crate::term::Term;
use crate::translate::VARIABLES;

/// Its polynomials are in the variables of the template.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Condition {
    Zero(Polynomial),
    NotNegative(Polynomial),
    /// A polynomial that is not negative, a modulus and a remainder.
    Congruent(Polynomial, BigInt, BigInt),
}

/// A formula, where all the conditions hold. Each of its numbers has a constant denominator.
pub struct Case {
    pub conditions: Vec<Condition>,
    pub formula: Value,
}

/// A region, as the search knows it.
#[derive(Clone)]
pub struct Place {
    /// Those of the template, in its x.
    pub variables: Vec<Polynomial>,
    /// Each x, in the variables of the template.
    inverse: Vec<Fraction>,
    /// One for each split that leads here.
    conditions: Vec<Condition>,
    /// How many of those did more than take off a first value.
    pub depth: usize,
    /// Whether no variable of the family is ever negative.
    pub is_natural: bool,
}

fn content(polynomial: &Polynomial) -> BigInt {
    polynomial
        .terms()
        .iter()
        .fold(BigInt::ZERO, |gcd, it| gcd.gcd(&it.1))
}

/// In lowest terms. The `bottom` is positive.
fn fraction(top: &Polynomial, bottom: &BigInt) -> Fraction {
    let gcd = content(top).gcd(bottom);
    Fraction {
        top: top.mapped(|it| it / &gcd),
        bottom: Polynomial::constant(bottom / &gcd),
    }
}

fn sum(one: &Fraction, sign: i64, other: &Fraction) -> Fraction {
    let top = &(&one.top * &other.bottom) + &(&other.top * &one.bottom).times(sign);
    fraction(&top, &(one.bottom.leading() * other.bottom.leading()))
}

impl Condition {
    /// That a `polynomial`, which is not constant, is not negative.
    fn not_negative(polynomial: &Polynomial) -> Self {
        let gcd = content(&(polynomial - &Polynomial::constant(polynomial.coefficient(0).clone())));
        Self::NotNegative(polynomial.mapped(|it| it.div_floor(&gcd)))
    }

    /// That the `modulus` divides a `polynomial`, written with small coefficients.
    fn divisible(polynomial: &Polynomial, modulus: &BigInt) -> Self {
        let Fraction { top, bottom } = fraction(polynomial, modulus);
        let modulus = bottom.leading();
        let mut first = top
            .terms()
            .iter()
            .rev()
            .map(|it| it.1.extended_gcd(modulus));
        let unit = first
            .find(|it| it.gcd.is_one())
            .map_or(BigInt::one(), |it| it.x);
        let reduced = top.mapped(|it| (it * &unit).mod_floor(modulus));
        let constant = reduced.coefficient(0);
        let rest = &reduced - &Polynomial::constant(constant.clone());
        Self::Congruent(rest, modulus.clone(), (-constant).mod_floor(modulus))
    }

    fn term(&self) -> Term {
        let number = |it: &BigInt| Term::number(it.clone());
        match self {
            Self::Zero(it) | Self::NotNegative(it) => {
                let up = it.mapped(|it| it.max(&BigInt::ZERO).clone());
                let operator = if matches!(self, Self::Zero(_)) {
                    "="
                } else {
                    "<="
                };
                Term::call(operator, [term(&(&up - it)), term(&up)])
            }
            Self::Congruent(it, modulus, remainder) => Term::call(
                "=",
                [
                    Term::call("%", [term(it), number(modulus)]),
                    number(remainder),
                ],
            ),
        }
    }

    /// Of an inequality.
    fn opposite(&self) -> Option<Self> {
        match self {
            Self::NotNegative(it) => Some(Self::NotNegative(it.times(-1).plus(-1))),
            _ => None,
        }
    }

    /// Whether it is a congruence that follows from the `other`.
    fn follows_from(&self, other: &Self) -> bool {
        let (Self::Congruent(own, modulus, remainder), Self::Congruent(it, larger, given)) =
            (self, other)
        else {
            return false;
        };
        let is_same = it.mapped(|it| it % modulus) == *own && given % modulus == *remainder;
        is_same && larger > modulus && larger.is_multiple_of(modulus)
    }
}

fn term(polynomial: &Polynomial) -> Term {
    let monomial = |(powers, coefficient): &(Powers, BigInt)| {
        let raised = VARIABLES.iter().zip(powers).filter(|it| *it.1 > 0);
        let raised = raised.map(|(&name, &power)| match power {
            1 => Term::name(name),
            _ => Term::call("^", [Term::name(name), Term::number(power)]),
        });
        let factor = (!coefficient.is_one()).then(|| Term::number(coefficient.clone()));
        let product = factor
            .into_iter()
            .chain(raised)
            .reduce(|x, y| Term::call("*", [x, y]));
        product.unwrap_or(Term::number(1))
    };
    let terms = polynomial.terms().iter().rev().map(monomial);
    terms
        .reduce(|x, y| Term::call("+", [x, y]))
        .unwrap_or(Term::number(0))
}

fn formula(value: &Value) -> Term {
    match value {
        Value::Null => Term::name("null"),
        Value::List(items) => Term::call("list", items.iter().map(formula)),
        Value::Number(it) if it.bottom.is_one() => term(&it.top),
        Value::Number(it) => Term::call("/", [term(&it.top), term(&it.bottom)]),
    }
}

impl Case {
    pub fn rule(&self) -> Rule {
        Rule {
            conditions: self.conditions.iter().map(Condition::term).collect(),
            formula: formula(&self.formula),
        }
    }

    /// The same conditions, less the congruences that follow from others.
    pub fn needed_conditions(&self) -> impl Iterator<Item = &Condition> {
        let all = &self.conditions;
        all.iter()
            .filter(|own| !all.iter().any(|it| own.follows_from(it)))
    }
}

impl Place {
    pub fn whole(family: &Family) -> Checked<Self> {
        let (variables, own) = (
            regions::whole(family)?,
            Polynomial::variables(family.variables()),
        );
        let x =
            |place: usize| Ok((&own[place] - &regions::first_value(family, &own[..place])?).into());
        Ok(Self {
            is_natural: variables.iter().all(Polynomial::is_natural),
            variables,
            inverse: (0..own.len()).map(x).collect::<Checked<_>>()?,
            conditions: Vec::new(),
            depth: 0,
        })
    }

    /// The condition for the part at this `place` of a `split`, and the x that changes, with its value.
    fn part(&self, split: Split, place: usize) -> (Condition, usize, Fraction) {
        let less = |x: &Fraction, number: usize| sum(x, -1, &Polynomial::constant(number).into());
        match split {
            Split::First(i) if place == 0 => {
                let x = &self.inverse[i];
                (
                    Condition::Zero(fraction(&x.top, &content(&x.top)).top),
                    i,
                    x.clone(),
                )
            }
            Split::First(i) => {
                let x = less(&self.inverse[i], 1);
                (Condition::not_negative(&x.top), i, x)
            }
            Split::Modulo(i, modulus) => {
                let (before, rest) = (&self.inverse[i], less(&self.inverse[i], place));
                let x = fraction(&rest.top, &(rest.bottom.leading() * modulus));
                let unit = before.bottom.leading();
                let condition = match self.is_natural {
                    true => Condition::divisible(&x.top, x.bottom.leading()),
                    false => Condition::Congruent(before.top.clone(), unit * modulus, unit * place),
                };
                (condition, i, x)
            }
            Split::Diagonal(i, j) => {
                let (larger, smaller) = if place == 0 { (i, j) } else { (j, i) };
                let x = less(
                    &sum(&self.inverse[larger], -1, &self.inverse[smaller]),
                    place,
                );
                (Condition::not_negative(&x.top), larger, x)
            }
        }
    }

    pub fn parts(&self, split: Split) -> Checked<Vec<Self>> {
        let part = |(place, inner): (usize, &Vec<Polynomial>)| {
            let (condition, changed, x) = self.part(split, place);
            let mut part = self.clone();
            part.variables = self
                .variables
                .iter()
                .map(|it| it.substituted(inner))
                .collect();
            part.inverse[changed] = x;
            part.conditions.push(condition);
            part.depth += usize::from(!matches!(split, Split::First(_)));
            part
        };
        Ok(split
            .parts(self.variables.len())?
            .iter()
            .enumerate()
            .map(part)
            .collect())
    }

    /// How many of its x are free.
    fn dimension(&self) -> usize {
        let is_free = |&x: &usize| self.variables.iter().any(|it| it.degree_in(x) > 0);
        (0..self.variables.len()).filter(is_free).count()
    }

    /// The same `value`, in the variables of the template.
    fn restated(&self, value: &Value) -> Value {
        let Fraction { top, bottom } = match value {
            Value::Null => return Value::Null,
            Value::List(items) => {
                return Value::List(items.iter().map(|it| self.restated(it)).collect());
            }
            Value::Number(number) => number,
        };
        let unit = self
            .inverse
            .iter()
            .fold(BigInt::one(), |lcm, it| lcm.lcm(it.bottom.leading()));
        let scaled = |x: &Fraction| x.top.mapped(|it| it * &unit / x.bottom.leading());
        let degree = top.degree() as u32;
        let padded = |(powers, it): &(Powers, BigInt)| {
            (*powers, it * unit.pow(degree - powers.iter().sum::<u32>()))
        };
        let whole = Polynomial::of_terms(top.terms().iter().map(padded));
        let whole = whole.substituted(&Vec::from_iter(self.inverse.iter().map(scaled)));
        Value::Number(fraction(&whole, &(bottom.leading() * unit.pow(degree))))
    }
}

/// The regions that have members, with the value of an expression on each.
struct Members<'a> {
    family: &'a Family,
    expression: &'a Term,
    regions: Vec<(&'a Place, &'a Value)>,
    is_covered: Vec<bool>,
    /// Whether a condition holds on a region, as far as that was asked.
    truths: HashMap<(&'a Condition, usize), Option<bool>>,
}

impl<'a> Members<'a> {
    /// The regions on which all the `conditions` hold, unless that is unsure of some.
    fn meeting(&mut self, conditions: &[&'a Condition]) -> Checked<Option<Vec<usize>>> {
        let mut meeting = Vec::new();
        for (index, (place, _)) in self.regions.iter().enumerate() {
            let mut all = Some(true);
            for &condition in conditions {
                let truth = match self.truths.get(&(condition, index)) {
                    Some(&known) => known,
                    None => regions::holds(self.family, &condition.term(), &place.variables)?,
                };
                self.truths.insert((condition, index), truth);
                all = all.and(truth);
                if truth == Some(false) {
                    all = truth;
                    break;
                }
            }
            match all {
                Some(all) => meeting.extend(all.then_some(index)),
                None => return Ok(None),
            }
        }
        Ok(Some(meeting))
    }

    /// A case with the formula of one region, and as few of its conditions as keep it true and apart from
    /// the earlier cases. Any of some `further` conditions that hold there may take the place of its own.
    fn case_around(&mut self, own: usize, further: &[&'a Condition]) -> Checked<Case> {
        let (place, value) = self.regions[own];
        let restated = place.restated(value);
        let terms = [self.expression, &formula(&restated)];
        let (mut conditions, mut covered) = (Vec::from_iter(&place.conditions), vec![own]);
        for &condition in further.iter().filter(|it| !place.conditions.contains(it)) {
            let holds = regions::holds(self.family, &condition.term(), &place.variables)?;
            conditions.extend((holds == Some(true)).then_some(condition));
        }
        let from_the_end = place.conditions.iter().rev();
        for dropped in from_the_end.chain(conditions.clone()) {
            Obstacle::check_interrupt()?;
            let fewer = Vec::from_iter(conditions.iter().copied().filter(|it| *it != dropped));
            let Some(meeting) = self.meeting(&fewer)? else {
                continue;
            };
            let mut is_right = true;
            for &index in meeting.iter().filter(|it| !covered.contains(it)) {
                let (place, value) = self.regions[index];
                is_right = is_right
                    && !self.is_covered[index]
                    && regions::agrees(self.family, terms, value, &place.variables)?;
            }
            if is_right {
                (conditions, covered) = (fewer, meeting);
            }
        }
        covered.iter().for_each(|&it| self.is_covered[it] = true);
        Ok(Case {
            conditions: conditions.into_iter().cloned().collect(),
            formula: restated,
        })
    }
}

/// Cases of which just one applies to each of the `regions`, the widest first.
pub fn in_the_variables(
    family: &Family,
    expression: &Term,
    mut regions: Vec<(&Place, &Value)>,
) -> Checked<Vec<Case>> {
    regions.sort_by_key(|it| std::cmp::Reverse(it.0.dimension()));
    let conditions = regions.iter().flat_map(|it| &it.0.conditions);
    let opposites: HashMap<_, _> = conditions
        .filter_map(|it| Some((it, it.opposite()?)))
        .collect();
    let mut members = Members {
        family,
        expression,
        is_covered: vec![false; regions.len()],
        regions,
        truths: HashMap::new(),
    };
    let mut cases: Vec<Case> = Vec::new();
    while let Some(own) = members.is_covered.iter().position(|it| !it) {
        let earlier = cases.iter().flat_map(|it| &it.conditions);
        let further = Vec::from_iter(earlier.filter_map(|it| opposites.get(it)));
        cases.push(members.case_around(own, &further)?);
    }
    Ok(cases)
}
