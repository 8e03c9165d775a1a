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
}

impl Quasipolynomial {
    pub fn period(&self) -> usize {
        self.classes.len()
    }

    /// The polynomial part, and periodic parts whose sum with it is this. Each part is the mean, over
    /// the classes of some divisor of the period, of what the earlier parts have left. `None` if a
    /// class has no polynomial.
    pub fn as_sum(&self) -> Option<Vec<Self>> {
        let mut rest: Vec<Coefficients> = self.classes.iter().cloned().collect::<Option<_>>()?;
        let take_part = |rest: &mut Vec<Coefficients>, period: usize| {
            let size = Rational::from(BigInt::from(rest.len() / period));
            let mean = |residue: usize| {
                let sum = |power: usize| -> Rational {
                    rest[residue..]
                        .iter()
                        .step_by(period)
                        .map(|it| &it[power])
                        .sum()
                };
                Vec::from_iter((0..=self.degree).map(|power| sum(power) / &size))
            };
            let means = Vec::from_iter((0..period).map(mean));
            for (class, mean) in rest.iter_mut().zip(means.iter().cycle()) {
                class
                    .iter_mut()
                    .zip(mean)
                    .for_each(|(own, mean)| *own = &*own - mean);
            }
            means
        };
        let whole = rest.clone();
        let mut periods =
            Vec::from_iter((2..=self.period()).filter(|&it| self.period().is_multiple_of(it)));
        take_part(&mut rest, 1);
        periods.retain(|&period| {
            take_part(&mut rest, period)
                .iter()
                .flatten()
                .any(|it| !it.is_zero())
        });
        // A part is taken into any other whose period is a multiple of its own.
        let is_largest =
            |&period: &usize| !periods.iter().any(|&it| it > period && it % period == 0);
        let mut rest = whole;
        let part = |period: usize| Self {
            classes: take_part(&mut rest, period).into_iter().map(Some).collect(),
            ..*self
        };
        let largest = periods.iter().copied().filter(is_largest);
        Some([1].into_iter().chain(largest).map(part).collect())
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
