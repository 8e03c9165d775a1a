//! Polynomials as their values at one huge x, a power of 2.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Found, Setback};
use crate::template::certificate::{Coefficients, Whole};

/// The largest denominator that is recognised. A larger one would pass the limit on the period.
const MAX_DENOMINATOR: u64 = 5040;

#[derive(Clone, Copy)]
pub struct Base {
    /// Those of x. With none, every polynomial is constant.
    bits: Option<u64>,
}

/// The product of the primes of `number`.
fn radical(mut number: u64) -> u64 {
    let mut product = 1;
    let largest = number;
    for prime in 2..=largest {
        product *= if number.is_multiple_of(prime) {
            prime
        } else {
            1
        };
        while number.is_multiple_of(prime) {
            number /= prime;
        }
    }
    product
}

/// The remainder of least size modulo 2^`bits`.
fn lowest_digit(value: &BigInt, bits: u64) -> BigInt {
    let half = BigInt::one() << (bits - 1);
    ((value + &half) & ((&half << 1) - 1)) - half
}

impl Base {
    /// One so large that the coefficients of the relations among these `polynomials` should take less
    /// than half a digit. If they do not, the checker refuses what is read.
    pub fn suited_to(polynomials: &[Vec<BigInt>]) -> Self {
        let longest = polynomials
            .iter()
            .flatten()
            .map(BigInt::bits)
            .max()
            .unwrap_or(0);
        let is_constant = polynomials.iter().all(|it| it.len() <= 1);
        Self {
            bits: (!is_constant).then_some(4 * longest + 96),
        }
    }

    pub fn is_for_constants(self) -> bool {
        self.bits.is_none()
    }

    pub fn value(self, coefficients: &[BigInt]) -> BigInt {
        let bits = self.bits.unwrap_or(0);
        coefficients
            .iter()
            .rfold(BigInt::ZERO, |sum, it| (sum << bits) + it)
    }

    /// A long digit is the trace of a fraction in the next coefficient. Its denominator says how to
    /// cut the class.
    pub fn polynomial(self, value: &BigInt) -> Found<Coefficients> {
        let Some(bits) = self.bits else {
            return Ok(Vec::from_iter(
                (!value.is_zero()).then(|| Whole(value.clone())),
            ));
        };
        let (mut digits, mut rest) = (Vec::new(), value.clone());
        while !rest.is_zero() {
            let digit = lowest_digit(&rest, bits);
            rest = (rest - &digit) >> bits;
            digits.push(digit);
        }
        let is_short = |digit: &BigInt| digit.abs().bits() <= bits / 2;
        let Some(long) = digits.iter().rfind(|it| !is_short(it)) else {
            return Ok(digits.into_iter().map(Whole).collect());
        };
        let denominator =
            (2..=MAX_DENOMINATOR).find(|&it| is_short(&(lowest_digit(&(long * it), bits) / it)));
        Err(denominator.map_or(Setback::LongPeriod, |it| Setback::Split(radical(it))))
    }
}
