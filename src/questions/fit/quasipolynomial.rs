//! A quasipolynomial in n with exact coefficients.

use num_bigint::BigInt;
use num_traits::{One, Zero};

pub type Rational = num_rational::Ratio<BigInt>;

/// The coefficients of 1, n, n², ….
pub type Coefficients = Vec<Rational>;

pub struct Quasipolynomial {
    pub degree: usize,
    /// The polynomial of each class of n modulo the period. A class with no values has none.
    pub classes: Vec<Option<Coefficients>>,
    /// The least n from which it holds.
    pub from: i64,
    /// How many values it gives rightly without being shaped by them.
    pub confirmed_by: usize,
}

impl Quasipolynomial {
    pub fn period(&self) -> usize {
        self.classes.len()
    }

    pub fn shaped_by(&self) -> usize {
        self.classes.iter().flatten().count() * (self.degree + 1)
    }

    /// As text, such as `59/10`.
    pub fn coefficients(&self) -> Vec<Option<Vec<String>>> {
        let spell = |class: &Coefficients| class.iter().map(Rational::to_string).collect();
        self.classes
            .iter()
            .map(|class| class.as_ref().map(spell))
            .collect()
    }
}

/// The polynomial of the least degree through `points`, by Lagrange's formula. It has as many
/// coefficients as there are points.
pub fn interpolate(points: &[(i64, i128)]) -> Coefficients {
    let mut sum = vec![Rational::zero(); points.len()];
    for &(n, value) in points {
        // The product of (x − m)/(n − m) over the other points m.
        let (mut product, mut denominator) = (vec![BigInt::one()], BigInt::one());
        for &(m, _) in points.iter().filter(|point| point.0 != n) {
            product.insert(0, BigInt::zero());
            for power in 0..product.len() - 1 {
                let lowered = &product[power + 1] * m;
                product[power] -= lowered;
            }
            denominator *= n - m;
        }
        for (total, coefficient) in sum.iter_mut().zip(product) {
            *total = &*total + Rational::new(coefficient * value, denominator.clone());
        }
    }
    sum
}
