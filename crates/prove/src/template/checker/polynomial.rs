//! Polynomials with integer coefficients, in up to four variables. The first of them is called x.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

pub const MAX_VARIABLES: usize = 4;

/// The exponent of each variable.
pub type Powers = [u32; MAX_VARIABLES];

const CONSTANT: Powers = [0; MAX_VARIABLES];

/// Its terms ascend as words in a dictionary, and none is 0. The derived order is only for sorting.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(Vec<(Powers, BigInt)>);

impl Polynomial {
    pub const ZERO: Self = Self(Vec::new());

    pub fn of_terms(terms: impl IntoIterator<Item = (Powers, BigInt)>) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += &next.1;
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    /// From the coefficients of 1, x, x², ….
    pub fn new(coefficients: Vec<BigInt>) -> Self {
        Self::of_terms((0..).map(|power| [power, 0, 0, 0]).zip(coefficients))
    }

    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self::of_terms([(CONSTANT, value.into())])
    }

    pub fn variable(place: usize) -> Self {
        let powers = std::array::from_fn(|it| (it == place).into());
        Self(vec![(powers, BigInt::one())])
    }

    /// The first so many variables.
    pub fn variables(count: usize) -> Vec<Self> {
        (0..count).map(Self::variable).collect()
    }

    pub fn terms(&self) -> &[(Powers, BigInt)] {
        &self.0
    }

    /// Those of 1, x, x², …, up to the degree.
    pub fn coefficients(&self) -> Vec<BigInt> {
        let powers = 0..self.degree() + usize::from(!self.is_zero());
        powers.map(|it| self.coefficient(it).clone()).collect()
    }

    /// That of a power of x.
    pub fn coefficient(&self, power: usize) -> &BigInt {
        let wanted = [power as u32, 0, 0, 0];
        let term = self.0.iter().find(|term| term.0 == wanted);
        term.map_or(&BigInt::ZERO, |term| &term.1)
    }

    /// In all variables together. That of 0 is 0.
    pub fn degree(&self) -> usize {
        let degrees = self.0.iter().map(|term| term.0.iter().sum::<u32>());
        degrees.max().unwrap_or(0) as usize
    }

    pub fn degree_in(&self, variable: usize) -> u32 {
        let powers = self.0.iter().map(|term| term.0[variable]);
        powers.max().unwrap_or(0)
    }

    /// The coefficient of the last term.
    pub fn leading(&self) -> &BigInt {
        self.0.last().map_or(&BigInt::ZERO, |term| &term.1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        matches!(&self.0[..], [(CONSTANT, only)] if only.is_one())
    }

    /// Whether no coefficient is negative, so that it is at least 0 wherever its variables are.
    pub fn is_natural(&self) -> bool {
        self.0.iter().all(|term| term.1.is_positive())
    }

    /// Its values where every variable is 0, and where every one is 1. They only suggest an order.
    pub fn size(&self) -> [BigInt; 2] {
        [
            self.coefficient(0).clone(),
            self.0.iter().map(|term| &term.1).sum(),
        ]
    }

    pub fn plus(&self, number: i64) -> Self {
        self + &Self::constant(number)
    }

    pub fn times(&self, number: i64) -> Self {
        self.mapped(|it| it * number)
    }

    /// With each coefficient changed.
    pub fn mapped(&self, change: impl Fn(&BigInt) -> BigInt) -> Self {
        Self::of_terms(self.0.iter().map(|(powers, it)| (*powers, change(it))))
    }

    pub fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::constant(1), |product, _| &product * self)
    }

    /// With `inner` in the place of x.
    pub fn at(&self, inner: &Self) -> Self {
        self.substituted(std::slice::from_ref(inner))
    }

    /// With these `values` in the place of the first variables, all at once.
    pub fn substituted(&self, values: &[Self]) -> Self {
        /// The `terms` differ only from the variable at this `place` on.
        fn horner(terms: &[(Powers, BigInt)], place: usize, values: &[Polynomial]) -> Polynomial {
            let Some(value) = values.get(place) else {
                let rest = |(powers, it): &(Powers, BigInt)| {
                    let mut powers = *powers;
                    powers[..place].fill(0);
                    (powers, it.clone())
                };
                return Polynomial(terms.iter().map(rest).collect());
            };
            let mut groups = terms
                .chunk_by(|p, q| p.0[place] == q.0[place])
                .rev()
                .peekable();
            let mut sum = Polynomial::ZERO;
            while let Some(group) = groups.next() {
                sum = &sum + &horner(group, place + 1, values);
                let next = groups.peek().map_or(0, |it| it[0].0[place]);
                sum = (next..group[0].0[place]).fold(sum, |sum, _| &sum * value);
            }
            sum
        }
        let is_unchanged = |(place, value): (usize, &Self)| {
            self.degree_in(place) == 0 || *value == Self::variable(place)
        };
        match values.iter().enumerate().all(is_unchanged) {
            true => self.clone(),
            false => horner(&self.0, 0, values),
        }
    }

    /// Its value at a `point`, which has a number for each of its variables.
    pub fn value(&self, point: &[BigInt]) -> BigInt {
        let term = |(powers, coefficient): &(Powers, BigInt)| {
            let factors = point.iter().zip(powers).map(|(x, &power)| x.pow(power));
            factors.product::<BigInt>() * coefficient
        };
        self.0.iter().map(term).sum()
    }

    pub fn sum<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of_terms(all.into_iter().flat_map(|it| it.0.iter().cloned()))
    }

    pub fn dot(one: &[Self], other: &[Self]) -> Self {
        Self::of_terms(one.iter().zip(other).flat_map(|(p, q)| p.products(q)))
    }

    fn products(&self, other: &Self) -> impl Iterator<Item = (Powers, BigInt)> {
        self.0.iter().flat_map(|(own, p)| {
            let times = move |(powers, q): &(Powers, BigInt)| {
                (std::array::from_fn(|it| own[it] + powers[it]), p * q)
            };
            other.0.iter().map(times)
        })
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::of_terms(self.0.iter().chain(&other.0).cloned())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        let negated = other.0.iter().map(|(powers, it)| (*powers, -it));
        Polynomial::of_terms(self.0.iter().cloned().chain(negated))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        Polynomial::of_terms(self.products(other))
    }
}
