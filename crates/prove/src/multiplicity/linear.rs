//! Sums of multiples of integer nodes, and intervals that hold their values.

use std::collections::BTreeMap;
use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// By the place of the node. None is 0.
    pub coefficients: BTreeMap<usize, BigInt>,
    pub constant: BigInt,
}

impl<T: Into<BigInt>> From<T> for Linear {
    fn from(constant: T) -> Self {
        Self {
            coefficients: BTreeMap::new(),
            constant: constant.into(),
        }
    }
}

impl Linear {
    pub fn of_node(place: usize) -> Self {
        Self {
            coefficients: BTreeMap::from([(place, 1.into())]),
            constant: BigInt::ZERO,
        }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        self.coefficients.is_empty().then_some(&self.constant)
    }

    /// With `change` applied to each coefficient, and to the constant.
    pub fn mapped(&self, change: impl Fn(&BigInt) -> BigInt) -> Self {
        let changed = self.coefficients.iter().map(|(&at, it)| (at, change(it)));
        Self {
            coefficients: changed.filter(|it| !it.1.is_zero()).collect(),
            constant: change(&self.constant),
        }
    }

    pub fn times(&self, factor: impl Into<BigInt>) -> Self {
        let factor = factor.into();
        self.mapped(|it| it * &factor)
    }

    pub fn plus(&self, number: impl Into<BigInt>) -> Self {
        self + &Self::from(number)
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: Self) -> Linear {
        let mut sum = self.clone();
        for (&place, coefficient) in &other.coefficients {
            *sum.coefficients.entry(place).or_default() += coefficient;
        }
        sum.coefficients.retain(|_, it| !it.is_zero());
        sum.constant += &other.constant;
        sum
    }
}

impl Sub for &Linear {
    type Output = Linear;

    fn sub(self, other: Self) -> Linear {
        self + &other.times(-1)
    }
}

/// An end that is `None` is infinite.
#[derive(Debug, Clone, Default)]
pub struct Interval {
    pub low: Option<BigInt>,
    pub high: Option<BigInt>,
}

impl Interval {
    pub fn between(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Self {
        Self {
            low: Some(low.into()),
            high: Some(high.into()),
        }
    }

    /// That of a value of this one, plus `factor` times a value of the `other`.
    pub fn plus(self, factor: &BigInt, other: &Self) -> Self {
        let (low, high) = match factor.is_negative() {
            true => (&other.high, &other.low),
            false => (&other.low, &other.high),
        };
        let end =
            |own: Option<BigInt>, other: &Option<BigInt>| Some(own? + factor * other.as_ref()?);
        Self {
            low: end(self.low, low),
            high: end(self.high, high),
        }
    }

    /// The least that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.zip(other.low).map(|(p, q)| p.min(q)),
            high: self.high.zip(other.high).map(|(p, q)| p.max(q)),
        }
    }

    /// Its integers, unless they are more than `most`.
    pub fn values(&self, most: usize) -> Option<Vec<BigInt>> {
        let (low, high) = (self.low.as_ref()?, self.high.as_ref()?);
        let count = usize::try_from(high - low + 1)
            .ok()
            .filter(|&it| it <= most)?;
        Some((0..count).map(|step| low + step).collect())
    }
}
