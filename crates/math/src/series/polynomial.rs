//! Sparse Laurent polynomials with exact coefficients.

use std::cmp::Ordering;
use std::fmt::Debug;

use num_bigint::BigInt;
use num_traits::Signed;

/// An exact integer type. Whoever picks a fixed width states the bound that it rests on.
pub trait Coefficient: Signed + Clone + Debug + From<i64> + Into<BigInt> {
    fn add_or_subtract(&self, other: &Self, subtract: bool) -> Self;
}

macro_rules! coefficient {
    ($($type:ty),*) => {$(
        impl Coefficient for $type {
            fn add_or_subtract(&self, other: &Self, subtract: bool) -> Self {
                if subtract { self - other } else { self + other }
            }
        }
    )*};
}
coefficient!(i64, i128, BigInt);

/// Terms (exponent, coefficient), ascending, none of them zero.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Polynomial<C = i64>(pub Vec<(i64, C)>);

impl<C: Coefficient> Polynomial<C> {
    /// The sum of terms in any order.
    pub fn collect(terms: impl IntoIterator<Item = (i64, C)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = kept.1.add_or_subtract(&next.1, false);
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    pub fn terms(&self) -> i64 {
        self.0.len() as i64
    }

    /// The largest exponent. No numerator is zero; the zero polynomial gives 0.
    pub fn degree(&self) -> i64 {
        self.0.last().map_or(0, |term| term.0)
    }

    fn merge(&self, other: &Self, shift: i64, subtract: bool) -> Self {
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let moved = |(n, c): &(i64, C)| (n + shift, if subtract { -c.clone() } else { c.clone() });
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        while let (Some(x), Some(y)) = (left.first(), right.first()) {
            match x.0.cmp(&(y.0 + shift)) {
                Ordering::Less => {
                    terms.push(x.clone());
                    left = &left[1..];
                }
                Ordering::Greater => {
                    terms.push(moved(y));
                    right = &right[1..];
                }
                Ordering::Equal => {
                    let sum = x.1.add_or_subtract(&y.1, subtract);
                    if !sum.is_zero() {
                        terms.push((x.0, sum));
                    }
                    (left, right) = (&left[1..], &right[1..]);
                }
            }
        }
        terms.extend_from_slice(left);
        terms.extend(right.iter().map(moved));
        Self(terms)
    }

    /// self + t^shift · other.
    pub fn plus(&self, other: &Self, shift: i64) -> Self {
        self.merge(other, shift, false)
    }

    /// self − t^shift · other.
    pub fn minus(&self, other: &Self, shift: i64) -> Self {
        self.merge(other, shift, true)
    }

    /// self · (1 − tⁿ).
    pub fn differenced(&self, n: i64) -> Self {
        self.minus(self, n)
    }

    /// self(t^factor).
    pub fn stretched(&self, factor: i64) -> Self {
        Self(
            self.0
                .iter()
                .map(|(n, c)| (n * factor, c.clone()))
                .collect(),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        let row = |(m, x): &(i64, C)| -> Vec<(i64, C)> {
            other
                .0
                .iter()
                .map(|(n, y)| (m + n, x.clone() * y.clone()))
                .collect()
        };
        Self::collect(self.0.iter().flat_map(row))
    }

    pub fn into_big(self) -> Polynomial<BigInt> {
        Polynomial(self.0.into_iter().map(|(n, c)| (n, c.into())).collect())
    }
}

impl Polynomial {
    /// Σ tⁿ over `exponents`.
    pub fn of_set(exponents: impl IntoIterator<Item = i64>) -> Self {
        Self::collect(exponents.into_iter().map(|n| (n, 1)))
    }

    /// (1 − t^u)(1 − t^v) · Σ table[i] t^(first + i), up to the end of the table.
    pub fn of_table(table: &[i32], first: i64, u: usize, v: usize) -> Self {
        let back = |i: usize, by: usize| i.checked_sub(by).map_or(0, |i| i64::from(table[i]));
        let term = |i| {
            (
                first + i as i64,
                back(i, 0) - back(i, u) - back(i, v) + back(i, u + v),
            )
        };
        Self(
            (0..table.len())
                .map(term)
                .filter(|term| term.1 != 0)
                .collect(),
        )
    }

    /// The same as [`Self::plus`], but quicker where the exponents of the two alternate without a
    /// pattern, as it has no branch to guess.
    pub fn plus_interleaved(&self, other: &Self, shift: i64) -> Self {
        let mut terms = vec![(0, 0); self.0.len() + other.0.len()];
        let (mut left, mut right, mut filled) = (0, 0, 0);
        while let (Some(x), Some(y)) = (self.0.get(left), other.0.get(right)) {
            let (takes_x, takes_y) = (x.0 <= y.0 + shift, y.0 + shift <= x.0);
            let sum = x.1 * i64::from(takes_x) + y.1 * i64::from(takes_y);
            terms[filled] = (x.0.min(y.0 + shift), sum);
            filled += usize::from(sum != 0);
            (left, right) = (left + usize::from(takes_x), right + usize::from(takes_y));
        }
        terms.truncate(filled);
        terms.extend_from_slice(&self.0[left..]);
        terms.extend(other.0[right..].iter().map(|&(n, c)| (n + shift, c)));
        Self(terms)
    }

    /// The terms and the degree of self + `sign` · `short`, without making the sum.
    pub fn size_of_sum(&self, short: &Self, sign: i64) -> (i64, i64) {
        let (mut terms, mut below, mut degree) = (self.terms(), &self.0[..], None);
        for &(exponent, coefficient) in short.0.iter().rev() {
            let above;
            let last = below.iter().rposition(|term| term.0 <= exponent);
            (below, above) = below.split_at(last.map_or(0, |place| place + 1));
            let own = below
                .last()
                .filter(|term| term.0 == exponent)
                .map_or(0, |term| term.1);
            let is_term = own + sign * coefficient != 0;
            terms += i64::from(is_term) - i64::from(own != 0);
            degree = degree
                .or(above.last().map(|term| term.0))
                .or(is_term.then_some(exponent));
            below = &below[..below.len() - usize::from(own != 0)];
        }
        (
            terms,
            degree.or(below.last().map(|term| term.0)).unwrap_or(0),
        )
    }

    pub fn widened<C: Coefficient>(&self) -> Polynomial<C> {
        Polynomial(self.0.iter().map(|&(n, c)| (n, c.into())).collect())
    }

    /// The terms by class of the exponent modulo `period`, ascending within each class.
    pub fn by_class(&self, period: i64) -> Vec<(i64, i64)> {
        let mut terms = self.0.clone();
        terms.sort_by_cached_key(|term| term.0.rem_euclid(period));
        terms
    }

    /// self / (1 − tⁿ), if that is a polynomial of at most `most` terms.
    pub fn undifferenced(&self, n: i64, most: usize) -> Option<Self> {
        // Its coefficient at e is ours plus its own at e − n, so it is merged with itself as it
        // grows.
        let mut quotient: Vec<(i64, i64)> = Vec::with_capacity(4 * self.0.len());
        let mut next = 0;
        for &(exponent, coefficient) in &self.0 {
            while let Some(&(earlier, carried)) =
                quotient.get(next).filter(|term| term.0 + n < exponent)
            {
                if quotient.len() > most {
                    return None;
                }
                quotient.push((earlier + n, carried));
                next += 1;
            }
            let carried = quotient
                .get(next)
                .filter(|term| term.0 + n == exponent)
                .map(|term| term.1);
            next += usize::from(carried.is_some());
            let sum = coefficient + carried.unwrap_or(0);
            quotient.extend((sum != 0).then_some((exponent, sum)));
        }
        (next == quotient.len() && next <= most).then_some(Self(quotient))
    }
}
