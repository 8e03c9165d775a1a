//! Polynomials in x with integer coefficients.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The coefficients of 1, x, x², …, of which the last is not 0. The derived order is only for sorting.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(Vec<BigInt>);

impl Polynomial {
    pub const ZERO: Self = Self(Vec::new());

    pub fn new(mut coefficients: Vec<BigInt>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self::new(vec![value.into()])
    }

    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.0.get(power).unwrap_or(&ZERO)
    }

    /// That of 0 is 0.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> &BigInt {
        self.coefficient(self.degree())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        matches!(&self.0[..], [only] if only.is_one())
    }

    pub fn plus(&self, number: i64) -> Self {
        self + &Self::constant(number)
    }

    pub fn times(&self, number: i64) -> Self {
        Self::new(self.0.iter().map(|it| it * number).collect())
    }

    pub fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::constant(1), |product, _| &product * self)
    }

    /// With `inner` in the place of x.
    pub fn at(&self, inner: &Self) -> Self {
        if self.degree() == 0 {
            return self.clone();
        }
        let horner = |sum: Self, coefficient: &BigInt| {
            &(&sum * inner) + &Self::constant(coefficient.clone())
        };
        self.0.iter().rfold(Self::ZERO, horner)
    }

    pub fn sum<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        all.into_iter().fold(Self::ZERO, |sum, it| &sum + it)
    }

    pub fn dot(one: &[Self], other: &[Self]) -> Self {
        one.iter()
            .zip(other)
            .fold(Self::ZERO, |sum, (p, q)| &sum + &(p * q))
    }

    fn zipped(&self, other: &Self, combine: impl Fn(&BigInt, &BigInt) -> BigInt) -> Self {
        let powers = 0..self.0.len().max(other.0.len());
        Self::new(
            powers
                .map(|it| combine(self.coefficient(it), other.coefficient(it)))
                .collect(),
        )
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        self.zipped(other, |p, q| p + q)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self.zipped(other, |p, q| p - q)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = vec![BigInt::ZERO; self.degree() + other.degree() + 1];
        for (power, own) in self.0.iter().enumerate() {
            for (sum, coefficient) in product[power..].iter_mut().zip(&other.0) {
                *sum += own * coefficient;
            }
        }
        Polynomial::new(product)
    }
}
