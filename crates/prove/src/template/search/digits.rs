//! Polynomials as their values at one huge point. The first variable is near a power H of 2, the next
//! near a power of H, and so on, so that each term has a digit of its own.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Found, Setback};
use crate::template::checker::{MAX_VARIABLES, Polynomial, Powers};

/// How many points near each other are tried for one with coprime generators.
const SHIFTS: u64 = 100;
/// The largest denominator that is recognised. A larger one would pass the limit on the period.
const MAX_DENOMINATOR: u64 = 5040;

#[derive(Clone)]
pub struct Base {
    /// Those of H.
    bits: u64,
    /// The variables, from the smallest to the largest. With none, every polynomial is constant.
    order: Vec<usize>,
    /// Each is about the one before to this power.
    stride: u32,
    /// How far each variable is from its power of H.
    shifts: [i64; MAX_VARIABLES],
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

/// Each order of the variables that these `polynomials` have.
pub fn orders(polynomials: &[Polynomial]) -> Vec<Vec<usize>> {
    let occurs = |&variable: &usize| polynomials.iter().any(|it| it.degree_in(variable) > 0);
    (0..MAX_VARIABLES)
        .filter(occurs)
        .fold(vec![Vec::new()], |orders, next| {
            let with_next = |order: Vec<usize>| {
                (0..=order.len())
                    .rev()
                    .map(move |it| [&order[..it], &[next], &order[it..]].concat())
            };
            orders.into_iter().flat_map(with_next).collect()
        })
}

impl Base {
    /// One so large that the coefficients of the relations among these `polynomials` should take less
    /// than half a digit. If they do not, the checker refuses what is read.
    pub fn suited_to(polynomials: &[Polynomial], order: &[usize]) -> Self {
        let terms = || polynomials.iter().flat_map(Polynomial::terms);
        Self {
            bits: 4 * terms().map(|it| it.1.bits()).max().unwrap_or(0) + 96,
            order: order.to_vec(),
            stride: 2 * terms().flat_map(|it| it.0).max().unwrap_or(0) + 3,
            shifts: Default::default(),
        }
    }

    /// Moved a little, to where the `polynomials` have the least gcd.
    pub fn least_common(self, polynomials: &[Polynomial]) -> Self {
        let moved = |attempt: u64| Self {
            shifts: [(1, 101), (7, 11), (5, 13), (3, 17)]
                .map(|(step, modulus)| (attempt * step % modulus) as i64),
            ..self.clone()
        };
        let mut best = (self.gcd(polynomials), self.clone());
        for base in (1..SHIFTS).map(moved) {
            if best.0.is_one() {
                break;
            }
            let gcd = base.gcd(polynomials);
            if gcd < best.0 {
                best = (gcd, base);
            }
        }
        best.1
    }

    pub fn gcd(&self, polynomials: &[Polynomial]) -> BigInt {
        polynomials
            .iter()
            .fold(BigInt::ZERO, |gcd, it| gcd.gcd(&self.value(it)))
    }

    pub fn is_for_constants(&self) -> bool {
        self.order.is_empty()
    }

    pub fn value(&self, polynomial: &Polynomial) -> BigInt {
        let mut point = self.shifts.map(BigInt::from);
        for (place, &variable) in (0..).zip(&self.order) {
            point[variable] += BigInt::one() << (self.bits * u64::from(self.stride.pow(place)));
        }
        polynomial.value(&point)
    }

    /// The term that has the digit at this `place`.
    fn powers(&self, mut place: u32) -> Powers {
        let mut powers = Powers::default();
        for &variable in &self.order {
            let is_largest = Some(&variable) == self.order.last();
            powers[variable] = if is_largest {
                place
            } else {
                place % self.stride
            };
            place /= self.stride;
        }
        powers
    }

    /// A long digit is the trace of a fraction in the next coefficient. Its denominator says how to
    /// cut the class.
    pub fn polynomial(&self, value: &BigInt) -> Found<Polynomial> {
        if self.is_for_constants() {
            return Ok(Polynomial::constant(value.clone()));
        }
        let (bits, mut digits, mut rest) = (self.bits, Vec::new(), value.clone());
        while !rest.is_zero() {
            let digit = lowest_digit(&rest, bits);
            rest = (rest - &digit) >> bits;
            digits.push(digit);
        }
        let is_short = |digit: &BigInt| digit.abs().bits() <= bits / 2;
        let Some(place) = digits.iter().rposition(|it| !is_short(it)) else {
            let shifted = Polynomial::of_terms((0..).map(|it| self.powers(it)).zip(digits));
            let back =
                |variable: usize| Polynomial::variable(variable).plus(-self.shifts[variable]);
            return Ok(shifted.substituted(&std::array::from_fn::<_, MAX_VARIABLES, _>(back)));
        };
        let clears = |&it: &u64| is_short(&(lowest_digit(&(&digits[place] * it), bits) / it));
        let variable = self.powers(place as u32 + 1).iter().position(|&it| it > 0);
        Err(match (variable, (2..=MAX_DENOMINATOR).find(clears)) {
            (Some(variable), Some(denominator)) => Setback::Split(variable, radical(denominator)),
            _ if self.order.len() > 1 => Setback::NoPolynomial,
            _ => Setback::LongPeriod,
        })
    }
}
