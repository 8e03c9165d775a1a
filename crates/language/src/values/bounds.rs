//! A real number that is known to lie between two fractions. Every operation rounds the lower bound
//! down and the upper one up, so the number never leaves them.

use std::cmp::Ordering;

use nsurvey_math::fraction::Fraction;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The bits of a bound, which are about 77 digits.
pub const PRECISION: u64 = 256;

/// From `low` · 2^`exponent` to `high` · 2^`exponent`.
#[derive(Debug, Clone)]
pub struct Bounds {
    pub(super) low: BigInt,
    pub(super) high: BigInt,
    pub(super) exponent: i64,
}

/// ⌊`number` · 2^`shift`⌋.
pub(super) fn shifted(number: &BigInt, shift: i64) -> BigInt {
    number << shift.max(0) >> (-shift).max(0)
}

impl Bounds {
    pub(super) fn new(low: BigInt, high: BigInt, exponent: i64) -> Self {
        let excess = low.bits().max(high.bits()).saturating_sub(PRECISION);
        Self {
            low: low >> excess,
            high: -(-high >> excess),
            exponent: exponent + excess as i64,
        }
    }

    pub fn of(fraction: &Fraction) -> Self {
        let [top, bottom] = fraction.parts();
        if bottom.is_one() {
            return Self::new(top.clone(), top, 0);
        }
        let shift = (PRECISION + bottom.bits()).saturating_sub(top.bits());
        let (low, rest) = (top << shift).div_mod_floor(&bottom);
        let high = &low + u8::from(!rest.is_zero());
        Self::new(low, high, -(shift as i64))
    }

    /// The lower and the upper bound.
    pub fn ends(&self) -> [Fraction; 2] {
        [&self.low, &self.high].map(|end| self.fraction_of(end.clone()))
    }

    fn fraction_of(&self, digits: BigInt) -> Fraction {
        Fraction::of_binary(digits, self.exponent)
    }

    /// The number, if the bounds meet.
    pub fn exactly(&self) -> Option<Fraction> {
        (self.low == self.high).then(|| self.fraction_of(self.low.clone()))
    }

    /// The number is below 2 to this power in size.
    pub fn magnitude(&self) -> i64 {
        self.low.bits().max(self.high.bits()) as i64 + self.exponent
    }

    /// How the number compares with 0, if the bounds tell.
    pub fn sign(&self) -> Option<Ordering> {
        let [low, high] = [&self.low, &self.high].map(|end| end.cmp(&BigInt::ZERO));
        (low == high).then_some(low)
    }

    /// The nearest number of so many significant `bits`, if that is one for both bounds.
    pub fn rounded(&self, bits: u64) -> Option<Fraction> {
        let [low, high] = [&self.low, &self.high].map(|end| {
            let dropped = end.bits().saturating_sub(bits);
            (end + (BigInt::one() << dropped >> 1)) >> dropped << dropped
        });
        (low == high).then(|| self.fraction_of(low))
    }

    /// A double between the bounds, or near them.
    pub fn roughly(&self) -> f64 {
        let dropped = self.low.bits().saturating_sub(62);
        let leading = i64::try_from(&self.low >> dropped).unwrap_or_default();
        leading as f64 * ((self.exponent + dropped as i64) as f64).exp2()
    }

    #[must_use]
    pub fn negated(&self) -> Self {
        Self::new(-&self.high, -&self.low, self.exponent)
    }

    #[must_use]
    pub fn abs(&self) -> Self {
        let low = self.low.clone().max(-&self.high).max(BigInt::ZERO);
        Self::new(low, self.low.abs().max(self.high.abs()), self.exponent)
    }

    /// What `combine` makes of the lower bounds and of the upper ones. It ascends with each operand.
    fn end_by_end(&self, other: &Self, combine: fn(BigInt, BigInt) -> BigInt) -> Self {
        let exponent = self.exponent.min(other.exponent);
        let [own, others] = [self, other].map(|it| it.exponent - exponent);
        let low = combine(&self.low << own, &other.low << others);
        let high = combine(&self.high << own, &other.high << others);
        Self::new(low, high, exponent)
    }

    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        self.end_by_end(other, |x, y| x + y)
    }

    #[must_use]
    pub fn greatest(&self, other: &Self) -> Self {
        self.end_by_end(other, BigInt::max)
    }

    #[must_use]
    pub fn times(&self, other: &Self) -> Self {
        let mut products = [
            &self.low * &other.low,
            &self.low * &other.high,
            &self.high * &other.low,
            &self.high * &other.high,
        ];
        products.sort_unstable();
        let [low, _, _, high] = products;
        Self::new(low, high, self.exponent + other.exponent)
    }

    /// Its [`Self::sign`] is known, and it is not 0.
    #[must_use]
    pub fn reciprocal(&self) -> Self {
        let shift = 2 * PRECISION;
        let one = BigInt::one() << shift;
        let (low, high) = (one.div_floor(&self.high), one.div_ceil(&self.low));
        Self::new(low, high, -self.exponent - shift as i64)
    }

    /// It is known to be positive.
    #[must_use]
    pub fn sqrt(&self) -> Self {
        let shift = 2 * PRECISION as i64 + self.exponent.rem_euclid(2);
        let [low, high] = [&self.low, &self.high].map(|end| (end << shift).sqrt());
        Self::new(low, high + 1u8, (self.exponent - shift) / 2)
    }
}
