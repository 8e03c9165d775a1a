//! The largest weight f(n) = Σ Wᵢzᵢ of a factorization z of n.
//!
//! f(n) is the largest f(n − nᵢ) + Wᵢ. Let p be a generator with the largest ratio W/p of its weight
//! to itself. Once f(n) = f(n − p) + W holds for b elements in a row, the recurrence carries it on
//! for ever. That time comes: f(n) − nW/p is at most 0, is a multiple of 1/p, and never falls along a
//! step of p.

use crate::series::dense::with_wide_vectors;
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
        let mut values = Vec::with_capacity(512);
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
    #[inline(always)]
    fn fill(&mut self, last: usize, budget: &mut dyn Budget) -> Result<()> {
        let (generators, values) = (&self.generators, &mut self.values);
        let (a, b) = (generators[0], generators[generators.len() - 1]);
        let (period, rise) = (generators[self.best], self.weights[self.best]);
        while values.len() <= last && self.run < b {
            // The next a values depend only on earlier ones.
            let first = values.len();
            values.resize(settled::admit_length((first + a) as u128)?, GAP);
            budget.spend(((a + 4) * generators.len()) as u64)?;
            let (known, block) = values.split_at_mut(first);
            for (&generator, weight) in generators.iter().zip(&self.weights) {
                let Some(block) = block.get_mut(generator.saturating_sub(first)..) else {
                    break;
                };
                for (largest, rest) in block
                    .iter_mut()
                    .zip(&known[first.saturating_sub(generator)..])
                {
                    *largest = (rest + weight).max(*largest);
                }
            }
            block
                .iter_mut()
                .for_each(|it| *it = if *it < GAP / 2 { GAP } else { *it });
            // A step of p leads back past the block, as p is at least a.
            let pairs = block
                .iter()
                .enumerate()
                .rev()
                .map(|(place, it)| (known.get((first + place).wrapping_sub(period)), it));
            let run = pairs
                .take_while(|(before, it)| {
                    before.is_some_and(|&before| before > GAP && **it == before + rise)
                })
                .count();
            self.run = if run == a { self.run + a } else { run };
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
        with_wide_vectors(
            #[inline(always)]
            || self.fill(usize::MAX, budget),
        )?;
        let mut values = self.values;
        values
            .iter_mut()
            .for_each(|it| *it = if *it == GAP { 0 } else { *it });
        Settled::of_rising(values, self.generators[self.best], self.weights[self.best])
    }
}
