//! The logarithm and the exponential function between bounds, by their series in fixed point.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::bounds::{Bounds, PRECISION, shifted};

/// The bits after the point. The last of them is the *unit*.
const PLACES: i64 = PRECISION as i64 + 64;

/// More units than any result here can be off by. A series has under 128 terms, each of which is
/// rounded three times, and the terms that are left out add up to under 4 units. So ln 2 is off by
/// under 2¹⁰ units, and it is taken at most 2²⁰ times, as that bounds the magnitude of a number.
const ERROR: i64 = 1 << 40;

fn one() -> BigInt {
    BigInt::one() << PLACES
}

/// ln(1/y) = 2·(z + z³/3 + z⁵/5 + …) with z = (1 − y)/(1 + y). Here ½ ≤ y ≤ 1, so z ≤ ⅓.
fn ln_of_reciprocal(y: &BigInt) -> BigInt {
    let mut power = ((one() - y) << PLACES) / (one() + y);
    let (square, mut sum, mut odd) = ((&power * &power) >> PLACES, BigInt::ZERO, 1u32);
    while !power.is_zero() {
        sum += &power / odd;
        (power, odd) = ((power * &square) >> PLACES, odd + 2);
    }
    sum * 2u8
}

static LN_2: LazyLock<BigInt> = LazyLock::new(|| ln_of_reciprocal(&(one() >> 1)));

/// Of the positive number `digits` · 2^`exponent`.
fn ln(digits: &BigInt, exponent: i64) -> BigInt {
    let bits = digits.bits() as i64;
    &*LN_2 * (bits + exponent) - ln_of_reciprocal(&shifted(digits, PLACES - bits))
}

/// exp(x) = 2^k · exp(r), where x = k·ln 2 + r and 0 ≤ r < ln 2. Returns exp(r) and k.
fn exp(digits: &BigInt, exponent: i64) -> (BigInt, i64) {
    let (halvings, rest) = shifted(digits, exponent + PLACES).div_mod_floor(&LN_2);
    let (mut term, mut sum, mut place) = (one(), BigInt::ZERO, 1u32);
    while !term.is_zero() {
        sum += &term;
        (term, place) = (((term * &rest) >> PLACES) / place, place + 1);
    }
    (sum, halvings.try_into().unwrap_or_default())
}

impl Bounds {
    /// The most [`Self::magnitude`] of a number whose [`Self::exp`] is taken.
    pub const MAX_MAGNITUDE_OF_EXPONENT: i64 = 17;

    /// It is known to be positive.
    #[must_use]
    pub fn ln(&self) -> Self {
        let low = ln(&self.low, self.exponent);
        let high = match self.high == self.low {
            true => low.clone(),
            false => ln(&self.high, self.exponent),
        };
        Self::new(low - ERROR, high + ERROR, -PLACES)
    }

    #[must_use]
    pub fn exp(&self) -> Self {
        let [(low, least), (high, most)] = [&self.low, &self.high].map(|it| exp(it, self.exponent));
        let high = (high + ERROR) << (most - least);
        Self::new(low - ERROR, high, least - PLACES)
    }
}
