//! Arithmetic that holds for every x of a range at once.
//!
//! A comparison or a quotient is returned only if it is the same for all those x. Otherwise the error
//! says how to cut the range, so that the work can be done again on each part.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::polynomial::{Polynomial, Powers};
use super::{Checked, MAX_PERIOD, Obstacle};

#[derive(Debug, Clone)]
pub enum Cut {
    /// Into the x below this, and the others.
    At(BigInt),
    /// Into the classes of the variable at a place, modulo a number.
    Modulo(usize, u64),
}

/// The integers x from 0 on, or the first `count` of them. A *region* has several variables, each
/// from 0 on.
#[derive(Debug, Clone)]
pub struct Piece {
    /// The variable of the whole from which it was cut, in x. For one value it is constant, and then so
    /// is every polynomial.
    pub outer: Polynomial,
    pub count: Option<BigInt>,
    pub variables: usize,
}

/// Whether the constant is not 0, and no coefficient has the other sign.
pub fn keeps_its_sign(polynomial: &Polynomial) -> bool {
    let opposite = -polynomial.coefficient(0).sign();
    opposite != Sign::NoSign && polynomial.terms().iter().all(|it| it.1.sign() != opposite)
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
            variables: 1,
        }
    }

    pub fn region(variables: usize) -> Self {
        Self {
            variables,
            ..Self::new(0.into(), 1.into(), None)
        }
    }

    pub fn is_region(&self) -> bool {
        self.variables > 1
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
            Cut::Modulo(_, modulus) => {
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
        if self.is_region() {
            return Err(Obstacle::Unsure(polynomial.clone()));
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

    /// Whether `one` ≥ `other`. It asks less than [`Self::compare`], as they may be equal at some x.
    pub fn at_least(&self, one: &Polynomial, other: &Polynomial) -> Checked<bool> {
        let excess = one - other;
        Ok(excess.is_natural() || self.sign(&excess.times(2).plus(1))?.is_gt())
    }

    /// Each once, and each at most the next at every x.
    pub fn ranked(&self, mut values: Vec<Polynomial>) -> Checked<Vec<Polynomial>> {
        values.sort_by_cached_key(|it| (it.size(), it.clone()));
        values.dedup();
        // They ascend at x = 0, so it is enough that each comparison has one answer.
        for pair in values.windows(2) {
            self.at_least(&pair[1], &pair[0])?;
        }
        Ok(values)
    }

    /// Each once. Any two of the result differ at every x.
    pub fn ascending(&self, values: Vec<Polynomial>) -> Checked<Vec<Polynomial>> {
        let values = self.ranked(values)?;
        for pair in values.windows(2) {
            self.compare(&pair[0], &pair[1])?;
        }
        Ok(values)
    }

    /// The floor of the quotient by a positive `divisor`, and the remainder. Long division suggests
    /// them, and the two comparisons at the end prove them.
    pub fn divide(&self, dividend: &Polynomial, divisor: &Polynomial) -> Checked<[Polynomial; 2]> {
        let no_quotient = || match self.is_region() {
            true => Obstacle::Beyond("a quotient is no polynomial in the variables".into()),
            false => self.halved_or(Obstacle::invalid("a divisor is not positive")),
        };
        let Some((highest, leading)) = divisor.terms().last().filter(|it| it.1.is_positive())
        else {
            return Err(no_quotient());
        };
        let divided = |(powers, coefficient): &(Powers, BigInt)| {
            let is_multiple = powers.iter().zip(highest).all(|(p, q)| p >= q);
            let over = || std::array::from_fn(|it| powers[it] - highest[it]);
            is_multiple.then(|| (over(), coefficient.div_mod_floor(leading)))
        };
        let (mut quotient, mut rest) = (Polynomial::ZERO, dividend.clone());
        while let Some((powers, (whole, left))) = rest.terms().iter().rev().find_map(divided) {
            let powers: Powers = powers;
            let variable = powers.iter().position(|&it| it > 0);
            if let Some(variable) = variable.filter(|_| !left.is_zero()) {
                return Err(self.cut_for(variable, &(leading / left.gcd(leading))));
            }
            let term = Polynomial::of_terms([(powers, whole)]);
            (quotient, rest) = (&quotient + &term, &rest - &(&term * divisor));
            if variable.is_none() {
                break;
            }
        }
        if rest.leading().is_negative() {
            (quotient, rest) = (quotient.plus(-1), &rest + divisor);
        }
        if self.at_least(&rest, &Polynomial::ZERO)? && !self.at_least(&rest, divisor)? {
            Ok([quotient, rest])
        } else {
            Err(no_quotient())
        }
    }

    /// The cut of a `variable` by the least prime of a `denominator`.
    fn cut_for(&self, variable: usize, denominator: &BigInt) -> Obstacle {
        let most = self
            .count
            .as_ref()
            .and_then(BigInt::to_u64)
            .map_or(MAX_PERIOD, |it| it.min(MAX_PERIOD));
        match (2..=most).find(|&prime| (denominator % prime).is_zero()) {
            Some(prime) => Obstacle::Cut(Cut::Modulo(variable, prime)),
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
