//! From the values on many pieces to one formula, with the least period and the least start.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::certificate::{Claim, Whole};
use super::checker::{Checked, MAX_THRESHOLD, Obstacle, Polynomial, Value};
use crate::term::Term;
use crate::translate::VARIABLES;

pub type Rational = num_rational::Ratio<BigInt>;

/// The most values below the start of a formula that are listed as differing from it.
pub const MAX_EXCEPTIONS: usize = 20_000;

/// A value in closed form.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Closed {
    /// The template gives no member of the family.
    Absent,
    Null,
    /// The coefficients of 1, n, n², …, of which the last is not 0.
    Number(Vec<Rational>),
    List(Vec<Self>),
}

/// What an expression is for n = `first` + `step`·x, where x is below any `count`.
pub struct Stretch {
    pub first: BigInt,
    pub step: BigInt,
    pub count: Option<BigInt>,
    pub value: Closed,
}

pub struct Theorem {
    /// By the class of n modulo their number.
    pub classes: Vec<Closed>,
    pub from: BigInt,
    /// Each smaller n at which the value is another, unless they are too many.
    pub exceptions: Option<Vec<(BigInt, Closed)>>,
    /// Of a condition, the least n at which it is false.
    pub first_failure: Option<BigInt>,
    /// Whether it is NULL for some member.
    pub is_sometimes_null: bool,
}

fn number(mut coefficients: Vec<Rational>) -> Closed {
    while coefficients.pop_if(|last| last.is_zero()).is_some() {}
    Closed::Number(coefficients)
}

impl Closed {
    pub const FALSE: Self = Self::Number(Vec::new());

    /// From a value in x, where `n` has degree 1 or both are constant. A number has a constant denominator.
    pub fn new(value: Option<&Value>, n: &Polynomial) -> Self {
        let fraction = match value {
            None => return Self::Absent,
            Some(Value::Null) => return Self::Null,
            Some(Value::List(items)) => {
                return Self::List(items.iter().map(|it| Self::new(Some(it), n)).collect());
            }
            Some(Value::Number(fraction)) => fraction,
        };
        // With x = (n − first)/step, the polynomial times step^degree has integer coefficients.
        let (step, degree) = (n.coefficient(1), fraction.top.degree() as u32);
        let scaled = (0..)
            .zip(fraction.top.coefficients())
            .map(|(power, it)| it * step.pow(degree - power));
        let whole = Polynomial::new(scaled.collect())
            .at(&Polynomial::new(vec![-n.coefficient(0), 1.into()]));
        let bottom = fraction.bottom.leading() * step.pow(degree);
        number(
            whole
                .coefficients()
                .into_iter()
                .map(|it| Rational::new(it, bottom.clone()))
                .collect(),
        )
    }

    pub fn at(&self, n: &BigInt) -> Self {
        match self {
            Self::Number(coefficients) => number(vec![
                coefficients
                    .iter()
                    .rfold(Rational::zero(), |sum, it| sum * n + it),
            ]),
            Self::List(items) => Self::List(items.iter().map(|it| it.at(n)).collect()),
            other => other.clone(),
        }
    }

    fn term(&self) -> Option<Term> {
        let monomial = |(power, coefficient): (usize, &Rational)| {
            let [top, bottom] =
                [coefficient.numer(), coefficient.denom()].map(|it| Term::number(it.clone()));
            let factor = if coefficient.is_integer() {
                top
            } else {
                Term::call("/", [top, bottom])
            };
            let raised = match power {
                0 => return factor,
                1 => Term::name(VARIABLES[0]),
                _ => Term::call("^", [Term::name(VARIABLES[0]), Term::number(power)]),
            };
            if coefficient.is_one() {
                raised
            } else {
                Term::call("*", [factor, raised])
            }
        };
        Some(match self {
            Self::Absent => return None,
            Self::Null => Term::name("null"),
            Self::List(items) => Term::call("list", items.iter().filter_map(Self::term)),
            Self::Number(coefficients) => {
                let terms = coefficients
                    .iter()
                    .enumerate()
                    .rev()
                    .filter(|it| !it.1.is_zero());
                terms
                    .map(monomial)
                    .reduce(|x, y| Term::call("+", [x, y]))
                    .unwrap_or(Term::number(0))
            }
        })
    }
}

fn class_of(n: &BigInt, period: usize) -> usize {
    n.mod_floor(&period.into()).to_usize().unwrap_or(0)
}

/// The value on each class of the least period, from the stretches without an end.
fn classes(stretches: &[Stretch]) -> Checked<Vec<Closed>> {
    let endless = || stretches.iter().filter(|it| it.count.is_none());
    let period = endless().fold(BigInt::one(), |period, it| period.lcm(&it.step));
    let period = period
        .to_u64()
        .filter(|&it| it <= MAX_THRESHOLD)
        .ok_or_else(Obstacle::long_period)? as usize;
    let mut values = vec![&Closed::Absent; period];
    for Stretch {
        first, step, value, ..
    } in endless()
    {
        let step = step.to_usize().unwrap_or(period);
        values[class_of(first, step)..]
            .iter_mut()
            .step_by(step)
            .for_each(|it| *it = value);
    }
    let repeats = |&shorter: &usize| {
        period.is_multiple_of(shorter) && values[shorter..] == values[..period - shorter]
    };
    let least = (1..period).find(repeats).unwrap_or(period);
    Ok(values[..least].iter().map(|&it| it.clone()).collect())
}

impl Stretch {
    /// Adds each n at which it differs from the `classes`, but past the limit only the last of each class.
    fn add_exceptions(
        &self,
        classes: &[Closed],
        exceptions: &mut Vec<(BigInt, Closed)>,
    ) -> Checked<()> {
        let Some(count) = &self.count else {
            return Ok(());
        };
        let last: BigInt = &self.first + &self.step * (count - 1);
        let stride = self
            .step
            .clone()
            .max(BigInt::one())
            .lcm(&classes.len().into());
        let ends = std::iter::successors(Some(last.clone()), |n| {
            self.step.is_positive().then(|| n - &self.step)
        });
        for end in ends.take_while(|n| *n >= self.first && &last - n < stride) {
            let formula = &classes[class_of(&end, classes.len())];
            let members = std::iter::successors(Some(end), |n| Some(n - &stride));
            // Two different formulas agree at few values.
            for n in members.take_while(|n| *n >= self.first && *formula != self.value) {
                Obstacle::check_interrupt()?;
                let value = self.value.at(&n);
                if value != formula.at(&n) {
                    exceptions.push((n, value));
                    if exceptions.len() > MAX_EXCEPTIONS {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Theorem {
    /// The `stretches` hold each n from the `first` on.
    pub fn new(stretches: &[Stretch], first: &BigInt, is_condition: bool) -> Checked<Self> {
        let (classes, mut exceptions) = (classes(stretches)?, Vec::new());
        for stretch in stretches {
            stretch.add_exceptions(&classes, &mut exceptions)?;
        }
        exceptions.sort_by(|one, other| one.0.cmp(&other.0));
        let failing = stretches
            .iter()
            .filter(|it| is_condition && it.value == Closed::FALSE);
        Ok(Self {
            classes,
            from: exceptions.last().map_or(first.clone(), |(n, _)| n + 1),
            exceptions: (exceptions.len() <= MAX_EXCEPTIONS).then_some(exceptions),
            first_failure: failing.map(|it| it.first.clone()).min(),
            is_sometimes_null: stretches.iter().any(|it| it.value == Closed::Null),
        })
    }

    pub fn claim(&self, expression: &Term) -> Claim {
        let exception = |(n, value): &(BigInt, Closed)| (Whole(n.clone()), value.term());
        Claim {
            expression: expression.clone(),
            from: Whole(self.from.clone()),
            formulas: self.classes.iter().map(Closed::term).collect(),
            exceptions: self
                .exceptions
                .as_ref()
                .map(|all| all.iter().map(exception).collect()),
            first_failure: self.first_failure.clone().map(Whole),
        }
    }
}
