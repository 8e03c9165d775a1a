//! Sums without rounding, so that no result depends on the order of the rows.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

/// Exponents that share a bin. A term then has at most 68 bits, or 64 if it is an integer, so a bin
/// has room for 2⁵⁹ of them.
const BIN: i32 = 16;

/// A sum of integers or of doubles.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExactSum {
    /// Each (e, m) stands for m·2^e.
    bins: Vec<(i32, i128)>,
    /// Whether −∞ and +∞ have been met. NaN counts as both.
    infinities: [bool; 2],
}

/// The double that is nearest to `numerator`/`denominator` · 2^`exponent`.
fn nearest_double(numerator: &BigInt, denominator: &BigInt, exponent: i32) -> f64 {
    // A quotient of over 64 bits, whose last bit says if anything is left, is rounded as the whole
    // would be.
    let shift = 66 + denominator.bits() as i64 - numerator.bits() as i64;
    let top = numerator.magnitude() << shift.max(0);
    let (quotient, rest) = top.div_rem(&(denominator.magnitude() << (-shift).max(0)));
    let size = (quotient.to_u128().unwrap_or(u128::MAX) | u128::from(!rest.is_zero())) as f64;
    let power = exponent - shift as i32;
    let size = size * 2f64.powi(power / 2) * 2f64.powi(power - power / 2);
    if numerator.sign() == Sign::Minus {
        -size
    } else {
        size
    }
}

impl ExactSum {
    fn add_to_bin(&mut self, exponent: i32, amount: i128) {
        match self.bins.binary_search_by_key(&exponent, |bin| bin.0) {
            Ok(place) => self.bins[place].1 += amount,
            Err(place) => self.bins.insert(place, (exponent, amount)),
        }
    }

    pub fn add_integer(&mut self, value: i128) {
        let low = i128::from(value as i64);
        self.add_to_bin(0, low);
        if value != low {
            self.add_to_bin(64, (value >> 64) - (low >> 64));
        }
    }

    pub fn add_double(&mut self, value: f64) {
        if !value.is_finite() {
            self.infinities[0] |= value != f64::INFINITY;
            self.infinities[1] |= value != f64::NEG_INFINITY;
        } else if value != 0.0 {
            let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
            let (exponent, shift) = (i32::from(exponent), i32::from(exponent).rem_euclid(BIN));
            self.add_to_bin(
                exponent - shift,
                (i128::from(mantissa) << shift) * i128::from(sign),
            );
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other
            .bins
            .iter()
            .for_each(|&(exponent, amount)| self.add_to_bin(exponent, amount));
        self.infinities = [0, 1].map(|side| self.infinities[side] | other.infinities[side]);
    }

    /// The sum in units of 2^`unit`, which no bin is below.
    fn in_units(&self, unit: i32) -> BigInt {
        self.bins
            .iter()
            .map(|&(exponent, amount)| BigInt::from(amount) << (exponent - unit))
            .sum()
    }

    /// The sum, if only integers were added.
    pub fn integer(&self) -> BigInt {
        self.in_units(0)
    }

    /// The sum over a positive `divisor`, rounded once.
    pub fn over(&self, divisor: &BigInt) -> f64 {
        let unit = self.bins.first().map_or(0, |bin| bin.0);
        match self.infinities {
            [false, false] => nearest_double(&self.in_units(unit), divisor, unit),
            [true, false] => f64::NEG_INFINITY,
            [false, true] => f64::INFINITY,
            [true, true] => f64::NAN,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use nsurvey_math::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn large_doubles_cancel_without_a_trace(
            large in -1e200..1e200f64,
            x in -1e6..1e6f64,
            divisor in 1..1000u32,
        ) {
            let mut sum = ExactSum::default();
            [large, x, -large]
                .into_iter()
                .for_each(|term| sum.add_double(term));
            prop_assert_eq!(sum.over(&divisor.into()), x / f64::from(divisor));
        }

        #[test]
        fn integers_add_up_past_128_bits(terms in prop::collection::vec(any::<i128>(), 0..9)) {
            let (mut sum, mut last) = (ExactSum::default(), ExactSum::default());
            for (index, &term) in terms.iter().enumerate() {
                if index % 2 == 0 { &mut sum } else { &mut last }.add_integer(term);
            }
            sum.merge(&last);
            prop_assert_eq!(sum.integer(), terms.into_iter().map(BigInt::from).sum());
        }
    }
}
