//! The largest weight f(n) = Σ Wᵢzᵢ of a factorization z of n.
//!
//! f(n) is the largest f(n − nᵢ) + Wᵢ. Let p be a generator with the largest ratio W/p of its weight
//! to itself. Once f(n) = f(n − p) + W holds for b elements in a row, the recurrence carries it on
//! for ever. That time comes: f(n) − nW/p is at most 0, is a multiple of 1/p, and never falls along a
//! step of p.

use crate::series::settled::{self, Settled};
use crate::support::budget::Budget;
use crate::support::error::{Result, refuse};

/// A length in a table is below 2²⁴, so a sum of weights stays within 60 bits.
const MAX_WEIGHT: u64 = 1 << 36;
/// The value at a gap. Adding weights to it leaves it below half of itself.
const GAP: i64 = -1 << 62;

pub struct Weighted {
    pub weights: Vec<i64>,
    generators: Vec<usize>,
    /// The place of p.
    best: usize,
    values: Vec<i64>,
    /// For how many of the last values the rule holds.
    run: usize,
}

impl Weighted {
    pub fn new(generators: &[u32], weights: &[i64]) -> Result<Self> {
        if weights.len() != generators.len() {
            refuse!(
                "there are {} generators and {} weights; give one for each, as in [E FOR g IN generators]",
                generators.len(),
                weights.len()
            );
        } else if weights.iter().any(|it| it.unsigned_abs() > MAX_WEIGHT) {
            refuse!("a weight is past the limit of 36 bits");
        }
        let across = |i: usize, j: usize| i128::from(weights[i]) * i128::from(generators[j]);
        let better = |i, j| if across(j, i) > across(i, j) { j } else { i };
        let mut values = Vec::with_capacity(256);
        values.push(0);
        Ok(Self {
            weights: weights.to_vec(),
            generators: generators.iter().map(|&n| n as usize).collect(),
            best: (0..generators.len()).fold(0, better),
            values,
            run: 0,
        })
    }

    /// Fills the table until it has the value at `last`, or until the rule is known to hold for ever.
    fn fill(&mut self, last: usize, budget: &mut dyn Budget) -> Result<()> {
        /// So many values are computed between two looks at the limits.
        const BLOCK: usize = 256;
        let (generators, values) = (&self.generators, &mut self.values);
        let (period, b) = (generators[self.best], generators[generators.len() - 1]);
        while values.len() <= last && self.run < b {
            let n = values.len();
            if n % BLOCK == 0 {
                settled::admit_length(n as u128)?;
                budget.spend((BLOCK * generators.len()) as u64)?;
            }
            let mut largest = GAP;
            for (&generator, weight) in generators.iter().zip(&self.weights) {
                match values.get(n.wrapping_sub(generator)) {
                    Some(rest) => largest = largest.max(rest + weight),
                    None => break,
                }
            }
            let before = values.get(n.wrapping_sub(period)).copied().unwrap_or(GAP);
            let follows_rule = before > GAP && largest == before + self.weights[self.best];
            self.run = if follows_rule { self.run + 1 } else { 0 };
            values.push(if largest < GAP / 2 { GAP } else { largest });
        }
        Ok(())
    }

    /// Of an element.
    pub fn at(&mut self, n: i64, budget: &mut dyn Budget) -> Result<i128> {
        self.fill(n as usize, budget)?;
        let (n, period) = (n as usize, self.generators[self.best]);
        let steps = (n + 1).saturating_sub(self.values.len()).div_ceil(period);
        let rise = steps as i128 * i128::from(self.weights[self.best]);
        Ok(i128::from(self.values[n - steps * period]) + rise)
    }

    /// It is 0 at each gap.
    pub fn settled(mut self, budget: &mut dyn Budget) -> Result<Settled> {
        self.fill(usize::MAX, budget)?;
        let mut values = self.values;
        values
            .iter_mut()
            .for_each(|it| *it = if *it == GAP { 0 } else { *it });
        Settled::of_rising(values, self.generators[self.best], self.weights[self.best])
    }
}
