//! Exact fractions of any size. Small ones take no memory of their own, and few instructions.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// An integer of 64 bits is always [`Self::Integer`]. Every bottom is positive.
#[derive(Debug, Clone)]
pub enum Fraction {
    Integer(i64),
    /// It is not whole. It need not be in lowest terms, as a gcd costs more than the rest of an
    /// operation.
    Small {
        top: i64,
        bottom: u32,
    },
    /// The top and the bottom, in lowest terms.
    Large(Arc<[BigInt; 2]>),
}

/// The most digits, and the largest power of ten, that are read.
pub const MAX_DIGITS: usize = 10_000;

/// By Euclid's algorithm, whose first step is quick where one number is much the smaller.
fn gcd(x: &BigInt, y: &BigInt) -> BigInt {
    let (mut x, mut y) = (x.abs(), y.abs());
    while !y.is_zero() {
        if let (Some(x), Some(y)) = (x.to_u128(), y.to_u128()) {
            return x.gcd(&y).into();
        }
        x %= &y;
        std::mem::swap(&mut x, &mut y);
    }
    x
}

/// The double that is nearest to `top`/`bottom`, for a positive `bottom`.
pub fn nearest_double(top: &BigInt, bottom: &BigInt) -> f64 {
    /// The exponent of the least positive double.
    const LEAST: i64 = -1074;
    // The quotient has 53 bits, or fewer where the double is so small that it has.
    let scaled = |exponent: i64| {
        let divisor = bottom.magnitude() << exponent.max(0);
        let (quotient, rest) = (top.magnitude() << (-exponent).max(0)).div_rem(&divisor);
        let quotient = quotient.to_u64().unwrap_or(u64::MAX);
        (quotient, (rest * 2u8).cmp(&divisor))
    };
    let mut exponent = (top.bits() as i64 - bottom.bits() as i64 - 53).max(LEAST);
    let (mut digits, mut against_half) = scaled(exponent);
    if digits >> 53 != 0 {
        exponent += 1;
        (digits, against_half) = scaled(exponent);
    }
    digits += u64::from(against_half.then((digits % 2).cmp(&0)).is_gt());
    // In two steps, as the power alone may be out of range. Both products are exact.
    let exponent = exponent.min(2000) as i32;
    let size = digits as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    if top.sign() == Sign::Minus {
        -size
    } else {
        size
    }
}

impl Fraction {
    pub const ZERO: Self = Self::Integer(0);
    pub const ONE: Self = Self::Integer(1);

    /// The `bottom` is positive.
    pub fn new(top: BigInt, bottom: BigInt) -> Self {
        let common = gcd(&top, &bottom);
        Self::in_lowest_terms(top / &common, bottom / common)
    }

    fn in_lowest_terms(top: BigInt, bottom: BigInt) -> Self {
        match (top.to_i64(), bottom.to_u32()) {
            (Some(0), _) => Self::ZERO,
            (Some(top), Some(1)) => Self::Integer(top),
            (Some(top), Some(bottom)) => Self::Small { top, bottom },
            _ => Self::Large(Arc::new([top, bottom])),
        }
    }

    /// The `bottom` is positive.
    #[inline]
    fn of_words(top: i128, bottom: i128) -> Self {
        match (i64::try_from(top), u32::try_from(bottom)) {
            (Ok(top), Ok(bottom)) if top % i64::from(bottom) == 0 => {
                Self::Integer(top / i64::from(bottom))
            }
            (Ok(top), Ok(bottom)) => Self::Small { top, bottom },
            _ => Self::of_long_words(top, bottom),
        }
    }

    #[cold]
    fn of_long_words(top: i128, bottom: i128) -> Self {
        let common = top.gcd(&bottom);
        Self::in_lowest_terms((top / common).into(), (bottom / common).into())
    }

    /// `digits` · 2^`exponent`.
    pub fn of_binary(digits: BigInt, exponent: i64) -> Self {
        let zeros = digits.trailing_zeros().unwrap_or(0) as i64;
        let (odd, exponent) = (digits >> zeros, exponent + zeros);
        Self::in_lowest_terms(odd << exponent.max(0), BigInt::one() << (-exponent).max(0))
    }

    /// The value of a double. `None` if it is infinite or NaN.
    pub fn of_double(number: f64) -> Option<Self> {
        let (digits, exponent, sign) = num_traits::Float::integer_decode(number);
        let value = || Self::of_binary(BigInt::from(digits) * sign, exponent.into());
        number.is_finite().then(value)
    }

    /// Reads `12`, `-0.75` or `1e-6`. `None` for other text, and past [`MAX_DIGITS`].
    pub fn of_decimal(text: &str) -> Option<Self> {
        let (digits, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
        let is_plain = |part: &str| part.bytes().all(|it| it.is_ascii_digit());
        let power: i32 = power.parse().ok()?;
        let is_within = digits.len().max(power.unsigned_abs() as usize) <= MAX_DIGITS;
        if !is_within || !is_plain(whole.trim_start_matches(['+', '-'])) || !is_plain(places) {
            return None;
        }
        let digits: BigInt = format!("{whole}{places}").parse().ok()?;
        let exponent = power - places.len() as i32;
        let unit = BigInt::from(10).pow(exponent.unsigned_abs());
        Some(match exponent {
            0.. => (digits * unit).into(),
            _ => Self::new(digits, unit),
        })
    }

    /// The inverse of [`fmt::Display`].
    pub fn of_text(text: &str) -> Option<Self> {
        if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        let bottom = bottom.parse().ok().filter(BigInt::is_positive)?;
        Some(Self::new(top.parse().ok()?, bottom))
    }

    /// The top and the bottom, unless it is [`Self::Large`]. A product of two of them fits.
    #[inline]
    pub fn words(&self) -> Option<[i128; 2]> {
        match *self {
            Self::Integer(top) => Some([top.into(), 1]),
            Self::Small { top, bottom } => Some([top.into(), bottom.into()]),
            Self::Large(_) => None,
        }
    }

    /// The top and the bottom, in lowest terms.
    pub fn parts(&self) -> [BigInt; 2] {
        match *self {
            Self::Integer(top) => [top.into(), BigInt::one()],
            Self::Small { top, bottom } => {
                let common = top.gcd(&bottom.into());
                [top / common, i64::from(bottom) / common].map(BigInt::from)
            }
            Self::Large(ref parts) => (**parts).clone(),
        }
    }

    pub fn is_whole(&self) -> bool {
        match self {
            Self::Integer(_) => true,
            Self::Small { .. } => false,
            Self::Large(parts) => parts[1].is_one(),
        }
    }

    /// Itself, if it is an integer of 128 bits.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        match self {
            Self::Integer(integer) => Some((*integer).into()),
            Self::Large(parts) if self.is_whole() => parts[0].to_i128(),
            _ => None,
        }
    }

    /// Those of the top or of the bottom, whichever has more. A small one counts as 64.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Self::Large(parts) => parts[0].bits().max(parts[1].bits()),
            _ => 64,
        }
    }

    /// The nearest double, which is infinite past about 10³⁰⁸.
    #[inline]
    pub fn to_double(&self) -> f64 {
        match *self {
            Self::Integer(integer) => integer as f64,
            // Both conversions are exact, so only the division rounds.
            Self::Small { top, bottom } if top.unsigned_abs() <= 1 << 53 => {
                top as f64 / f64::from(bottom)
            }
            _ => {
                let [top, bottom] = self.parts();
                nearest_double(&top, &bottom)
            }
        }
    }

    /// How it compares with 0.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match self {
            Self::Integer(top) | Self::Small { top, .. } => top.cmp(&0),
            Self::Large(parts) => parts[0].sign().cmp(&Sign::NoSign),
        }
    }

    #[must_use]
    pub fn abs(&self) -> Self {
        if self.sign().is_lt() {
            -self
        } else {
            self.clone()
        }
    }

    /// `None` if the `divisor` is 0.
    #[inline]
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        match (self.words(), divisor.words()) {
            (_, Some([0, _])) => None,
            (Some([a, b]), Some([c, d])) => Some(Self::of_words(a * d * c.signum(), b * c.abs())),
            _ => {
                let [top, bottom] = divisor.parts();
                Some(self * &Self::in_lowest_terms(bottom * top.signum(), top.abs()))
            }
        }
    }

    #[must_use]
    pub fn floor(&self) -> Self {
        match *self {
            Self::Integer(_) => self.clone(),
            Self::Small { top, bottom } => Self::Integer(top.div_euclid(bottom.into())),
            Self::Large(ref parts) => parts[0].div_floor(&parts[1]).into(),
        }
    }

    #[must_use]
    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// Without its fraction, so towards 0.
    #[must_use]
    pub fn truncated(&self) -> Self {
        if self.sign().is_lt() {
            self.ceil()
        } else {
            self.floor()
        }
    }

    #[must_use]
    pub fn pow(&self, exponent: u32) -> Self {
        let [top, bottom] = self.parts().map(|part| part.pow(exponent));
        Self::in_lowest_terms(top, bottom)
    }

    /// The positive number whose `degree`th power this is, if that is a fraction. It is not negative.
    pub fn root(&self, degree: u32) -> Option<Self> {
        let root_of = |part: BigInt| {
            // Otherwise the root would lie between 1 and 2.
            let may_be_power = part.bits() <= 1 || part.bits() > degree.into();
            let root = may_be_power.then(|| part.nth_root(degree))?;
            (root.pow(degree) == part).then_some(root)
        };
        let [top, bottom] = self.parts();
        Some(Self::in_lowest_terms(root_of(top)?, root_of(bottom)?))
    }

    /// Of two integers.
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        gcd(&self.parts()[0], &other.parts()[0]).into()
    }

    /// As in Knuth's section 4.5.1, each gcd has a number no larger than the smaller bottom.
    #[cold]
    fn sum_of_large(&self, other: &Self) -> Self {
        let ([a, b], [c, d]) = (self.parts(), other.parts());
        let of_bottoms = gcd(&b, &d);
        let top = a * (&d / &of_bottoms) + c * (&b / &of_bottoms);
        let common = gcd(&top, &of_bottoms);
        Self::in_lowest_terms(top / &common, b / of_bottoms * (d / common))
    }

    #[cold]
    fn product_of_large(&self, other: &Self) -> Self {
        let ([a, b], [c, d]) = (self.parts(), other.parts());
        let (one, another) = (gcd(&a, &d), gcd(&c, &b));
        Self::in_lowest_terms(a / &one * (c / &another), b / another * (d / one))
    }

    #[cold]
    fn order_of_large(&self, other: &Self) -> Ordering {
        let ([a, b], [c, d]) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl From<BigInt> for Fraction {
    fn from(integer: BigInt) -> Self {
        Self::in_lowest_terms(integer, BigInt::one())
    }
}

impl From<i128> for Fraction {
    #[inline]
    fn from(integer: i128) -> Self {
        i64::try_from(integer).map_or_else(|_| BigInt::from(integer).into(), Self::Integer)
    }
}

impl Add for &Fraction {
    type Output = Fraction;

    #[inline]
    fn add(self, other: Self) -> Fraction {
        match (self.words(), other.words()) {
            (Some([a, b]), Some([c, d])) => Fraction::of_words(a * d + c * b, b * d),
            _ => self.sum_of_large(other),
        }
    }
}

impl Sub for &Fraction {
    type Output = Fraction;

    #[inline]
    fn sub(self, other: Self) -> Fraction {
        match (self.words(), other.words()) {
            (Some([a, b]), Some([c, d])) => Fraction::of_words(a * d - c * b, b * d),
            _ => self.sum_of_large(&-other),
        }
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    #[inline]
    fn mul(self, other: Self) -> Fraction {
        match (self.words(), other.words()) {
            (Some([a, b]), Some([c, d])) => Fraction::of_words(a * c, b * d),
            _ => self.product_of_large(other),
        }
    }
}

impl Neg for &Fraction {
    type Output = Fraction;

    fn neg(self) -> Fraction {
        match self.words() {
            Some([top, bottom]) => Fraction::of_words(-top, bottom),
            None => {
                let [top, bottom] = self.parts();
                Fraction::in_lowest_terms(-top, bottom)
            }
        }
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.words(), other.words()) {
            (Some([a, b]), Some([c, d])) => (a * d).cmp(&(c * b)),
            _ => self.order_of_large(other),
        }
    }
}

impl PartialOrd for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}

/// `-7`, or `5/3` in lowest terms.
impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            [top, _] if self.is_whole() => write!(f, "{top}"),
            [top, bottom] => write!(f, "{top}/{bottom}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use num_rational::Ratio;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Near each size at which the representation changes.
    fn integers() -> impl Strategy<Value = BigInt> {
        let bits = prop::sample::select(vec![0, 0, 0, 16, 31, 32, 53, 63, 64, 127, 200]);
        (-3..=3, bits, -3..=3).prop_map(|(k, bits, more)| (BigInt::from(k) << bits as u32) + more)
    }

    fn fractions() -> impl Strategy<Value = (Fraction, Ratio<BigInt>)> {
        (integers(), integers()).prop_map(|(top, bottom)| {
            let bottom = bottom.abs() + 1u8;
            let own = Fraction::from(top.clone()).over(&bottom.clone().into());
            (own.unwrap(), Ratio::new(top, bottom))
        })
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn the_arithmetic_is_that_of_plain_ratios((x, p) in fractions(), (y, q) in fractions()) {
            let mut pairs = vec![
                (&x + &y, &p + &q),
                (&x - &y, &p - &q),
                (&x * &y, &p * &q),
                (-&x, -&p),
                (x.floor(), p.floor()),
                (x.ceil(), p.ceil()),
                (x.truncated(), p.trunc()),
                (x.pow(3), &p * &p * &p),
                (x.abs().pow(3).root(3).unwrap(), p.abs()),
            ];
            pairs.extend(x.over(&y).map(|quotient| (quotient, &p / &q)));
            prop_assert_eq!(x.over(&y).is_none(), q.is_zero());
            prop_assert_eq!(x.cmp(&y), p.cmp(&q));
            for (own, plain) in pairs {
                prop_assert_eq!(own.to_string(), plain.to_string());
                let is_short = plain.is_integer() && plain.numer().to_i64().is_some();
                prop_assert_eq!(matches!(own, Fraction::Integer(_)), is_short);
                prop_assert_eq!(Fraction::of_text(&own.to_string()), Some(own));
            }
        }

        /// The standard library rounds a decimal correctly.
        #[test]
        fn a_decimal_is_rounded_once(text in "-?[1-9][0-9]{0,25}\\.[0-9]{0,25}e-?(3[0-4]|[0-9])[0-9]") {
            let rounded: f64 = text.parse().unwrap();
            prop_assert_eq!(Fraction::of_decimal(&text).unwrap().to_double(), rounded);
            if let Some(exact) = Fraction::of_double(rounded) {
                prop_assert_eq!(exact.to_double(), rounded);
            }
        }
    }

    #[test]
    fn only_decimals_are_read_as_such() {
        for text in [
            "", ".", "-", "1e", "1.2.3", "1_0", "inf", "1e10001", "1/2", ".-5",
        ] {
            assert_eq!(Fraction::of_decimal(text), None, "{text}");
        }
        assert_eq!(Fraction::of_decimal("-.75").unwrap().to_string(), "-3/4");
    }
}
