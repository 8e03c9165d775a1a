//! Sums in which no result depends on the order of the rows.

use nsurvey_math::fraction::Fraction;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use serde::{Deserialize, Serialize};

/// Exponents that share a bin. A term then has at most 68 bits, so a bin has room for 2⁵⁹ of them.
const BIN: i32 = 16;

/// Integers and doubles are added exactly. The exact sum of other fractions may have a denominator
/// that grows with every row. So each of those is cut after 96 bits or more, and the sum knows a bound
/// on what it has lost.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExactSum {
    /// Each (e, m) stands for m·2^e.
    bins: Vec<(i32, i128)>,
    /// Whether −∞ and +∞ have been met. NaN counts as both.
    infinities: [bool; 2],
    /// Every term was cut by less than 2 to this power.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cut_at: Option<i32>,
}

impl ExactSum {
    fn add_to_bin(&mut self, exponent: i32, amount: i128) {
        match self.bins.binary_search_by_key(&exponent, |bin| bin.0) {
            Ok(place) => self.bins[place].1 += amount,
            Err(place) => self.bins.insert(place, (exponent, amount)),
        }
    }

    #[inline]
    pub fn add(&mut self, term: &Fraction) {
        match *term {
            Fraction::Integer(integer) => self.add_to_bin(0, integer.into()),
            Fraction::Small { top, bottom } => {
                let (whole, rest) = top.div_mod_floor(&bottom.into());
                let (places, lost) = ((rest as u128) << 96).div_rem(&bottom.into());
                self.add_to_bin(0, whole.into());
                self.add_to_bin(-32, (places >> 64) as i128);
                self.add_to_bin(-96, (places as u64).into());
                self.cut_at = self.cut_at.max((lost != 0).then_some(-96));
            }
            Fraction::Large(ref parts) => self.add_large(&parts[0], &parts[1]),
        }
    }

    fn add_large(&mut self, top: &BigInt, bottom: &BigInt) {
        let places = (128 + bottom.bits().saturating_sub(top.bits())).next_multiple_of(64) as i32;
        let (digits, lost) = (top << places).div_mod_floor(bottom);
        let sign = if digits < BigInt::ZERO { -1 } else { 1 };
        for (word, exponent) in digits.iter_u64_digits().zip((-places..).step_by(64)) {
            self.add_to_bin(exponent, sign * i128::from(word));
        }
        self.cut_at = self.cut_at.max((!lost.is_zero()).then_some(-places));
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
        self.cut_at = self.cut_at.max(other.cut_at);
    }

    /// The sum of so many `terms`, and whether it is exact. If terms were cut, and the bound on that
    /// allows an integer, it is that integer. The error is the double that a sum without a value is.
    pub fn total(&self, terms: u64) -> Result<(Fraction, bool), f64> {
        match self.infinities {
            [false, false] => {}
            [true, false] => return Err(f64::NEG_INFINITY),
            [false, true] => return Err(f64::INFINITY),
            [true, true] => return Err(f64::NAN),
        }
        let unit = self.bins.first().map_or(0, |bin| bin.0);
        let in_units = self
            .bins
            .iter()
            .map(|&(exponent, amount)| BigInt::from(amount) << (exponent - unit));
        let least = Fraction::of_binary(in_units.sum(), unit.into());
        let Some(cut_at) = self.cut_at else {
            return Ok((least, true));
        };
        let most = &least + &Fraction::of_binary(terms.into(), cut_at.into());
        Ok((
            Some(least.ceil()).filter(|it| *it <= most).unwrap_or(least),
            false,
        ))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use nsurvey_math::testing::seeded;

    fn sum_in_two_parts(terms: &[Fraction]) -> (Fraction, bool) {
        let mut parts = [ExactSum::default(), ExactSum::default()];
        for (index, term) in terms.iter().enumerate() {
            parts[index % 2].add(term);
        }
        let [mut sum, other] = parts;
        sum.merge(&other);
        sum.total(terms.len() as u64).unwrap()
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn large_doubles_cancel_without_a_trace(large in -1e200..1e200f64, x in -1e6..1e6f64) {
            let mut sum = ExactSum::default();
            [large, x, -large].into_iter().for_each(|term| sum.add_double(term));
            prop_assert_eq!(sum.total(3), Ok((Fraction::of_double(x).unwrap(), true)));
        }

        #[test]
        fn integers_add_up_past_128_bits(terms in prop::collection::vec(any::<i128>(), 0..9)) {
            let exact: BigInt = terms.iter().copied().map(BigInt::from).sum();
            let terms = Vec::from_iter(terms.into_iter().map(Fraction::from));
            prop_assert_eq!(sum_in_two_parts(&terms), (exact.into(), true));
        }

        #[test]
        fn a_sum_of_fractions_is_rounded_once(
            parts in prop::collection::vec((-9..9i128, 1..12i128, prop::sample::select(vec![1, 1, 1 << 70])), 0..30),
        ) {
            let fraction = |&(top, bottom, more): &(i128, i128, i128)| Fraction::from(top).over(&(bottom * more + 1).into());
            let terms = Vec::from_iter(parts.iter().filter_map(fraction));
            let exact = terms.iter().fold(Fraction::ZERO, |sum, term| &sum + term);
            prop_assert_eq!(sum_in_two_parts(&terms).0.to_double(), exact.to_double());
            let cancelled = Vec::from_iter(terms.iter().map(|it| -it).chain(terms.clone()));
            prop_assert_eq!(sum_in_two_parts(&cancelled).0, Fraction::ZERO);
        }
    }
}
