//! Arithmetic that holds for every x of a range at once.
//!
//! A comparison or a quotient is returned only if it is the same for all those x. Otherwise the error
//! says how to cut the range, so that the work can be done again on each part.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::polynomial::Polynomial;
use super::{Checked, MAX_PERIOD, Obstacle};

#[derive(Debug, Clone)]
pub enum Cut {
    /// Into the x below this, and the others.
    At(BigInt),
    /// Into the classes of x.
    Modulo(u64),
}

/// The integers x from 0 on, or the first `count` of them.
#[derive(Debug, Clone)]
pub struct Piece {
    /// The variable of the whole from which it was cut, in x. For one value it is constant, and then so
    /// is every polynomial.
    pub outer: Polynomial,
    pub count: Option<BigInt>,
}

/// Whether the constant is not 0, and no coefficient has the other sign.
fn keeps_its_sign(polynomial: &Polynomial) -> bool {
    let opposite = -polynomial.coefficient(0).sign();
    opposite != Sign::NoSign
        && polynomial
            .coefficients()
            .iter()
            .all(|it| it.sign() != opposite)
}

/// The least x from which a polynomial that is not constant [`keeps_its_sign`].
fn settled_from(polynomial: &Polynomial) -> BigInt {
    let is_settled =
        |x: &BigInt| keeps_its_sign(&polynomial.at(&Polynomial::new(vec![x.clone(), 1.into()])));
    let (mut low, mut high) = (BigInt::ZERO, BigInt::one());
    while !is_settled(&high) {
        (low, high) = (high.clone(), high * 2);
    }
    while &high - &low > BigInt::one() {
        let middle = (&low + &high) / 2;
        *(if is_settled(&middle) {
            &mut high
        } else {
            &mut low
        }) = middle.clone();
    }
    high
}

impl Piece {
    /// The values `first` + `step`·x of the outer variable.
    pub fn new(first: BigInt, step: BigInt, count: Option<BigInt>) -> Self {
        let is_single = step.is_zero() || count.as_ref().is_some_and(One::is_one);
        Self {
            outer: Polynomial::new(vec![first, if is_single { BigInt::ZERO } else { step }]),
            count: if is_single { Some(1.into()) } else { count },
        }
    }

    /// Parts that hold each x once. Any part without an end is the last.
    pub fn parts(&self, cut: &Cut) -> Vec<Self> {
        let (first, step) = (self.outer.coefficient(0), self.outer.coefficient(1));
        let from = |x: &BigInt, stride: u64| {
            let count = self
                .count
                .as_ref()
                .map(|count| (count - x).div_ceil(&stride.into()));
            Self::new(first + step * x, step * stride, count)
        };
        let mut parts = match cut {
            Cut::At(x) => vec![
                Self::new(first.clone(), step.clone(), Some(x.clone())),
                from(x, 1),
            ],
            Cut::Modulo(modulus) => {
                Vec::from_iter((0..*modulus).map(|x| from(&x.into(), *modulus)))
            }
        };
        parts.retain(|part| part.count.as_ref().is_none_or(Signed::is_positive));
        parts
    }

    /// For what cannot be done on this piece: halving it, or else giving up for this `reason`.
    pub fn halved_or(&self, reason: Obstacle) -> Obstacle {
        match &self.count {
            Some(count) if !count.is_one() => Obstacle::Cut(Cut::At(count / 2)),
            _ => reason,
        }
    }

    /// How `polynomial` compares with 0.
    pub fn sign(&self, polynomial: &Polynomial) -> Checked<Ordering> {
        let constant = polynomial.coefficient(0);
        if polynomial.degree() == 0 || keeps_its_sign(polynomial) {
            return Ok(constant.cmp(&BigInt::ZERO));
        }
        let Some(count) = &self.count else {
            return Err(Obstacle::Cut(Cut::At(settled_from(polynomial))));
        };
        // The terms of the other sign are largest at the last x.
        let (last, opposite) = (count - 1, -constant.sign());
        let horner = |sum: BigInt, it: &BigInt| {
            sum * &last
                + if it.sign() == opposite {
                    it.abs()
                } else {
                    BigInt::ZERO
                }
        };
        if polynomial.coefficients().iter().rfold(BigInt::ZERO, horner) < constant.abs() {
            return Ok(constant.cmp(&BigInt::ZERO));
        }
        Err(self.halved_or(Obstacle::invalid(
            "a polynomial at one value is not constant",
        )))
    }

    pub fn compare(&self, one: &Polynomial, other: &Polynomial) -> Checked<Ordering> {
        if one.degree() == 0 && other.degree() == 0 {
            return Ok(one.leading().cmp(other.leading()));
        }
        self.sign(&(one - other))
    }

    /// Each once. Any two of the result differ at every x.
    pub fn ascending(&self, mut values: Vec<Polynomial>) -> Checked<Vec<Polynomial>> {
        values.sort_by(|p, q| {
            p.coefficient(0)
                .cmp(q.coefficient(0))
                .then_with(|| p.cmp(q))
        });
        values.dedup();
        // They ascend at x = 0, so it is enough that each difference has one sign.
        for pair in values.windows(2) {
            self.compare(&pair[0], &pair[1])?;
        }
        Ok(values)
    }

    /// The floor of the quotient by a positive `divisor`, and the remainder. Long division suggests
    /// them, and the two comparisons at the end prove them.
    pub fn divide(&self, dividend: &Polynomial, divisor: &Polynomial) -> Checked<[Polynomial; 2]> {
        let no_quotient = || self.halved_or(Obstacle::invalid("a divisor is not positive"));
        if !divisor.leading().is_positive() {
            return Err(no_quotient());
        }
        let mut digits =
            vec![BigInt::ZERO; (dividend.degree() + 1).saturating_sub(divisor.degree())];
        let mut rest = dividend.coefficients().to_vec();
        rest.resize(dividend.degree() + 1, BigInt::ZERO);
        for (power, digit) in digits.iter_mut().enumerate().rev() {
            let (whole, left) = rest[power + divisor.degree()].div_mod_floor(divisor.leading());
            if power > 0 && !left.is_zero() {
                return Err(self.cut_for(&(divisor.leading() / left.gcd(divisor.leading()))));
            }
            for (own, coefficient) in rest[power..].iter_mut().zip(divisor.coefficients()) {
                *own -= &whole * coefficient;
            }
            *digit = whole;
        }
        let [mut quotient, mut rest] = [digits, rest].map(Polynomial::new);
        if rest.leading().is_negative() {
            (quotient, rest) = (quotient.plus(-1), &rest + divisor);
        }
        if self.sign(&rest)?.is_ge() && self.compare(&rest, divisor)?.is_lt() {
            Ok([quotient, rest])
        } else {
            Err(no_quotient())
        }
    }

    /// The cut by the least prime of a `denominator`.
    fn cut_for(&self, denominator: &BigInt) -> Obstacle {
        let most = self
            .count
            .as_ref()
            .and_then(BigInt::to_u64)
            .map_or(MAX_PERIOD, |it| it.min(MAX_PERIOD));
        match (2..=most).find(|&prime| (denominator % prime).is_zero()) {
            Some(prime) => Obstacle::Cut(Cut::Modulo(prime)),
            None => self.halved_or(Obstacle::long_period()),
        }
    }

    /// The gcd d of two values that are not negative, and some u for which u·`one` ≡ d modulo the `other`.
    pub fn euclid(&self, one: &Polynomial, other: &Polynomial) -> Checked<[Polynomial; 2]> {
        let mut this = [one.clone(), Polynomial::constant(1)];
        let mut next = [other.clone(), Polynomial::ZERO];
        while self.sign(&next[0])?.is_ne() {
            let [quotient, rest] = self.divide(&this[0], &next[0])?;
            let factor = &this[1] - &(&quotient * &next[1]);
            this = std::mem::replace(&mut next, [rest, factor]);
        }
        Ok(this)
    }
}
