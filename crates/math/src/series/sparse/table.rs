//! Multiplying out base numerators of a low degree in plain tables, which is quicker than merging
//! lists.

use num_traits::{PrimInt, Signed};

use crate::series::Polynomial;

/// The coefficients from the exponent `first` on. Every row has room for its last pass.
pub struct Table<T> {
    first: i64,
    coefficients: Vec<T>,
    /// Those from here on are 0.
    len: usize,
}

impl<T: PrimInt + Signed> Table<T> {
    /// Each coefficient, now and after every pass, fits a `T`.
    pub fn new(polynomial: &Polynomial, first: i64, room: usize) -> Self {
        let mut coefficients = vec![T::zero(); room];
        for &(exponent, coefficient) in &polynomial.0 {
            coefficients[(exponent - first) as usize] = T::from(coefficient).unwrap_or(T::zero());
        }
        Self {
            first,
            coefficients,
            len: (polynomial.degree() - first + 1) as usize,
        }
    }

    /// Multiplies by 1 − tⁿ. `before` gets the coefficients as they were.
    pub fn difference(&mut self, n: usize, before: &mut Vec<T>) {
        before.clear();
        before.extend_from_slice(&self.coefficients[..self.len]);
        self.coefficients[n..]
            .iter_mut()
            .zip(&*before)
            .for_each(|(own, &earlier)| *own = *own - earlier);
        self.len += n;
    }

    /// Adds tⁿ times `other`.
    pub fn add(&mut self, other: &[T], n: usize) {
        self.coefficients[n..]
            .iter_mut()
            .zip(other)
            .for_each(|(own, &more)| *own = *own + more);
        self.len = self.len.max(other.len() + n);
    }

    pub fn terms(&self) -> i64 {
        self.coefficients
            .iter()
            .filter(|coefficient| !coefficient.is_zero())
            .count() as i64
    }

    /// The terms and the degree of this less `other`.
    pub fn size_of_difference(&self, other: &Self) -> (i64, i64) {
        let pairs = || self.coefficients.iter().zip(&other.coefficients);
        let degree = pairs()
            .rposition(|(x, y)| x != y)
            .map_or(0, |place| self.first + place as i64);
        (pairs().filter(|(x, y)| x != y).count() as i64, degree)
    }
}
