//! The value of a term for every semigroup at once, and arithmetic on such values.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::formula::{Builder, FALSE, TRUE, Truth};
use super::linear::Linear;
use super::{Obstacle, Settled};

/// The most values of a factor or a divisor that is not constant. A formula has an arm for each.
const MAX_VALUES: usize = 2500;
/// The largest exponent, and the most bits of a coefficient.
const MAX_EXPONENT: usize = 200;
const MAX_BITS: u64 = 20_000;

/// Its `bottom` is positive, for every semigroup.
#[derive(Clone)]
pub struct Fraction {
    pub top: Linear,
    pub bottom: Linear,
}

/// A number has no items, and the number of a list is 0. Where a value is NULL, neither means anything.
#[derive(Clone)]
pub struct Value {
    pub is_null: Truth,
    pub number: Fraction,
    pub items: Rc<[Item]>,
}

/// What a list may hold.
#[derive(Clone)]
pub struct Item {
    pub is_present: Truth,
    /// The items that are present have different keys, and stand in the dictionary order of those.
    pub key: Vec<Linear>,
    pub value: Value,
}

impl From<Linear> for Fraction {
    fn from(top: Linear) -> Self {
        Self {
            top,
            bottom: 1.into(),
        }
    }
}

impl Value {
    pub fn of(number: impl Into<Fraction>) -> Self {
        Self {
            is_null: FALSE,
            number: number.into(),
            items: Rc::new([]),
        }
    }

    pub fn list(items: impl IntoIterator<Item = Item>) -> Self {
        let items = items
            .into_iter()
            .filter(|it| it.is_present != FALSE)
            .collect();
        Self {
            items,
            ..Self::of(Linear::default())
        }
    }

    pub fn null() -> Self {
        Self {
            is_null: TRUE,
            ..Self::list([])
        }
    }
}

fn not_linear(what: &str) -> Obstacle {
    Obstacle::Beyond(format!(
        "{what} is not linear arithmetic; one of the two must have few values, as embedding_dim and cm_type do"
    ))
}

impl Builder {
    pub fn of_truth(&self, truth: Truth) -> Value {
        Value::of(self.indicator(truth))
    }

    /// Whether it is the `wanted` truth, and so not NULL.
    pub fn is(&self, value: &Value, wanted: bool) -> Truth {
        let is_zero = self.equal(&value.number.top, &0.into());
        self.all([!value.is_null, if wanted { !is_zero } else { is_zero }])
    }

    pub fn or_null(&self, value: Value, condition: Truth) -> Value {
        let is_null = self.any([value.is_null, condition]);
        Value { is_null, ..value }
    }

    /// The value of the arm whose condition holds, or NULL if none does. No two may hold.
    pub fn chosen(&self, arms: &[(Truth, Value)]) -> Value {
        let known = Vec::from_iter(
            arms.iter()
                .filter(|(when, it)| *when != FALSE && it.is_null != TRUE),
        );
        // Where it is NULL the number does not matter, so the last arm takes that case too.
        let otherwise = !self.any(known.iter().rev().skip(1).map(|arm| arm.0));
        let part = |of: fn(&Fraction) -> &Linear| {
            let conditions = [otherwise]
                .into_iter()
                .chain(known.iter().rev().skip(1).map(|arm| arm.0));
            self.choice(conditions.zip(known.iter().rev().map(|arm| of(&arm.1.number).clone())))
        };
        if known.is_empty() {
            return Value::null();
        }
        let items = known.iter().flat_map(|(when, list)| {
            let guarded = |it: &Item| Item {
                is_present: self.all([*when, it.is_present]),
                ..it.clone()
            };
            list.items.iter().map(guarded)
        });
        Value {
            is_null: !self.any(
                known
                    .iter()
                    .map(|(when, it)| self.all([*when, !it.is_null])),
            ),
            number: Fraction {
                top: part(|it| &it.top),
                bottom: part(|it| &it.bottom),
            },
            ..Value::list(items)
        }
    }

    /// Of two sums, that with the fewer values, with those values, and then the other.
    fn with_few_values<'s>(
        &self,
        one: &'s Linear,
        other: &'s Linear,
    ) -> Option<(&'s Linear, Vec<BigInt>, &'s Linear)> {
        let both_ways = [(one, other), (other, one)].into_iter();
        let bounded = both_ways
            .filter_map(|(it, rest)| Some((it, self.interval(it).values(MAX_VALUES)?, rest)));
        bounded.min_by_key(|it| it.1.len())
    }

    /// What `result` gives for the value of `sum`, which is one of the `values`.
    fn by_value(
        &self,
        sum: &Linear,
        values: Vec<BigInt>,
        result: impl Fn(&BigInt) -> Settled<Linear>,
    ) -> Settled<Linear> {
        let mut arms = Vec::new();
        for value in values {
            self.check_limits()?;
            let condition = self.equal(sum, &value.clone().into());
            if condition != FALSE {
                arms.push((condition, result(&value)?));
            }
        }
        Ok(self.choice(arms))
    }

    fn product(&self, one: &Linear, other: &Linear) -> Settled<Linear> {
        let (factor, values, rest) = self
            .with_few_values(one, other)
            .ok_or_else(|| not_linear("a product of two unbounded quantities"))?;
        let is_huge = |it: &BigInt| it.bits() > MAX_BITS;
        if rest.coefficients.values().chain(&values).any(is_huge) || is_huge(&rest.constant) {
            return Err(Obstacle::Beyond(format!(
                "a number is past the limit of {MAX_BITS} bits"
            )));
        }
        match factor.as_constant() {
            Some(constant) => Ok(rest.times(constant.clone())),
            None => self.by_value(factor, values, |it| Ok(rest.times(it.clone()))),
        }
    }

    pub fn times(&self, x: &Fraction, y: &Fraction) -> Settled<Fraction> {
        Ok(Fraction {
            top: self.product(&x.top, &y.top)?,
            bottom: self.product(&x.bottom, &y.bottom)?,
        })
    }

    /// Their tops over a common bottom.
    pub fn tops(&self, x: &Fraction, y: &Fraction) -> Settled<[Linear; 2]> {
        Ok(match x.bottom == y.bottom {
            true => [x.top.clone(), y.top.clone()],
            false => [
                self.product(&x.top, &y.bottom)?,
                self.product(&y.top, &x.bottom)?,
            ],
        })
    }

    pub fn plus(&self, x: &Fraction, sign: i8, y: &Fraction) -> Settled<Fraction> {
        let [p, q] = self.tops(x, y)?;
        let bottom = match x.bottom == y.bottom {
            true => x.bottom.clone(),
            false => self.product(&x.bottom, &y.bottom)?,
        };
        Ok(Fraction {
            top: &p + &q.times(sign),
            bottom,
        })
    }

    /// `value` times the sign of `other`, or the `value` itself where that is 0.
    fn signed(&self, value: &Linear, other: &Linear) -> Linear {
        self.either(self.less(other, &0.into()), value.times(-1), value.clone())
    }

    /// The quotient, which means nothing where `y` is 0.
    pub fn over(&self, x: &Fraction, y: &Fraction) -> Settled<Fraction> {
        let bottom = self.either(
            self.equal(&y.top, &0.into()),
            1.into(),
            self.signed(&y.top, &y.top),
        );
        self.times(
            x,
            &Fraction {
                top: self.signed(&y.bottom, &y.top),
                bottom,
            },
        )
    }

    /// The floor, and what it leaves of the top.
    pub fn floor(&self, x: &Fraction) -> Settled<[Linear; 2]> {
        let divisors = self.interval(&x.bottom).values(MAX_VALUES);
        let mut divisors = divisors.ok_or_else(|| Obstacle::Beyond(
            "`//`, `%` and rounding are linear arithmetic only if the divisor has few values, as multiplicity and embedding_dim do".into(),
        ))?;
        divisors.retain(Signed::is_positive);
        let part = |place: usize| {
            self.by_value(&x.bottom, divisors.clone(), |it| {
                Ok(self.divide(&x.top, it)[place].clone())
            })
        };
        Ok([part(0)?, part(1)?])
    }

    /// The quotient without its fraction and the remainder, which has the sign of `x`.
    pub fn truncated(&self, x: &Fraction, y: &Fraction) -> Settled<[Fraction; 2]> {
        let Fraction { top, bottom } = self.over(x, y)?;
        let [whole, rest] = self.floor(&Fraction {
            top: self.signed(&top, &top),
            bottom,
        })?;
        let bottom = self.product(&x.bottom, &y.bottom)?;
        Ok([
            self.signed(&whole, &top).into(),
            Fraction {
                top: self.signed(&rest, &x.top),
                bottom,
            },
        ])
    }

    pub fn power(&self, base: &Fraction, exponent: &Fraction) -> Settled<Fraction> {
        let constant = exponent
            .top
            .as_constant()
            .filter(|_| exponent.bottom == 1.into());
        let Some(exponent) = constant
            .and_then(BigInt::to_usize)
            .filter(|&it| it <= MAX_EXPONENT)
        else {
            return Err(Obstacle::Beyond(format!(
                "an exponent is not a constant from 0 to {MAX_EXPONENT}"
            )));
        };
        (0..exponent).try_fold(Linear::from(1).into(), |product, _| {
            self.times(&product, base)
        })
    }

    /// The gcd, or else the lcm. One of the two must have few values.
    pub fn gcd_or_lcm(&self, x: &Fraction, y: &Fraction, is_gcd: bool) -> Settled<Linear> {
        let [[x, _], [y, _]] = [self.floor(x)?, self.floor(y)?];
        let unbounded = || not_linear("the gcd or the lcm of two unbounded quantities");
        let (small, values, other) = self.with_few_values(&x, &y).ok_or_else(unbounded)?;
        let size = self.signed(other, other);
        self.by_value(small, values, |value| {
            if *value == BigInt::ZERO {
                return Ok(size.times(is_gcd));
            }
            let [_, rest] = self.divide(other, &value.abs());
            let rests = self
                .interval(&rest)
                .values(MAX_VALUES)
                .ok_or_else(unbounded)?;
            self.by_value(&rest, rests, |rest| match is_gcd {
                true => Ok(rest.gcd(value).into()),
                false => Ok(size.times(value.abs() / rest.gcd(value))),
            })
        })
    }
}
