//! The quasipolynomial g that a function f ends as, and where f differs from it.

use super::Polynomial;

/// Σ f(n) tⁿ as `numerator` / (1 − t^period)².
///
/// A term c·t^e adds c·((n − e)/p + 1) to f(n) for each n ≥ e in the class of e. It adds the same
/// to g(n) for every n in that class, on both sides of e.
pub struct SquareForm {
    pub numerator: Polynomial,
    pub period: i64,
}

/// g(n) = (`steps`[n mod period] · n + `constants`[n mod period]) / period.
pub struct Quasipolynomial {
    pub steps: Vec<i64>,
    pub constants: Vec<i128>,
}

impl SquareForm {
    /// From the series `base` / ((1 − t^u)(1 − t^v)). `None` if it takes more than `most` terms.
    pub fn new(base: &Polynomial, [u, v]: [i64; 2], period: i64, most: usize) -> Option<Self> {
        let numerator = base
            .differenced(period)
            .differenced(period)
            .undifferenced(u, most)?
            .undifferenced(v, most)?;
        Some(Self { numerator, period })
    }

    /// `None` if there are more than `most` constants.
    pub fn quasipolynomial(&self, most: usize) -> Option<Quasipolynomial> {
        let p = self.period;
        let mut constants = vec![0; usize::try_from(p).ok().filter(|&p| p <= most)?];
        let mut steps = vec![0; constants.len()];
        for &(exponent, coefficient) in &self.numerator.0 {
            constants[exponent.rem_euclid(p) as usize] +=
                i128::from(coefficient) * i128::from(p - exponent);
            steps[exponent.rem_euclid(p) as usize] += coefficient;
        }
        Some(Quasipolynomial { steps, constants })
    }

    /// Σ (f(n) − g(n)) tⁿ over n ≥ `first`. `None` if that takes more than `most` steps.
    pub fn differences(&self, first: i64, most: usize) -> Option<Polynomial> {
        let (p, mut found, mut steps) = (self.period, Vec::new(), 0);
        for class in self
            .numerator
            .by_class(p)
            .chunk_by(|x, y| (x.0 - y.0) % p == 0)
        {
            // Going down, the difference grows by the sum of the coefficients at n + 2p and above.
            let (mut above, mut slope, mut difference) = (class.iter().rev().peekable(), 0, 0);
            let mut n = class[class.len() - 1].0 - 2 * p;
            while n >= first {
                slope += above
                    .next_if(|term| term.0 == n + 2 * p)
                    .map_or(0, |term| term.1);
                difference += slope;
                found.push((n, difference));
                (n, steps) = (n - p, steps + 1);
                if steps > most {
                    return None;
                }
            }
        }
        Some(Polynomial::collect(found))
    }
}
