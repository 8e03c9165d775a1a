//! The functions of an element that are known to settle, each as a whole.

use num_integer::Integer;

use super::Elements;
use super::weights::Weighted;
use crate::series::Length;
use crate::series::settled::{self, Settled};
use crate::support::budget::Budget;
use crate::support::error::Result;

fn rising_by_one(table: &[i32], period: i64) -> Result<Settled> {
    settled::admit_length(table.len() as u128)?;
    Settled::of_rising(
        table.iter().map(|&it| it.into()).collect(),
        period as usize,
        1,
    )
}

impl Elements {
    /// 1 on the semigroup.
    pub fn settled_membership(&self) -> Result<Settled> {
        Settled::constant(1)?.on_semigroup(&self.membership)
    }

    pub fn settled_max_weight(&self, weights: &[i64], budget: &mut dyn Budget) -> Result<Settled> {
        Weighted::new(&self.membership.semigroup.generators, weights)?.settled(budget)
    }

    /// Its series is the base numerator over (1 − t^a)(1 − t^b), so the recurrence of that
    /// denominator holds past the degree of the numerator.
    pub fn settled_num_len(&mut self, budget: &mut dyn Budget) -> Result<Settled> {
        let semigroup = &self.membership.semigroup;
        if semigroup.is_naturals() {
            return Settled::constant(1);
        }
        let [a, b] = [semigroup.multiplicity(), semigroup.max_generator()].map(|it| it as usize);
        let (period, base) = (a.lcm(&b), &self.bases(budget)?.lengths[Length::Count]);
        let start = (base.degree() as usize + 1).saturating_sub(a + b);
        let mut values = vec![0; settled::admit_length(start as u128 + 2 * period as u128)?];
        for &(exponent, coefficient) in &base.0 {
            values[exponent as usize] = coefficient;
        }
        for step in [a, b] {
            (step..values.len()).for_each(|n| values[n] += values[n - step]);
        }
        Settled::new(values, period)
    }

    /// ω(n − F). It is 0 below −F.
    pub fn settled_shifted_omega(&mut self, budget: &mut dyn Budget) -> Result<Settled> {
        let a = self.membership.semigroup.multiplicity();
        rising_by_one(self.omega_table(budget)?, a)
    }

    pub fn settled_linf(&mut self, budget: &mut dyn Budget) -> Result<Settled> {
        let sum = self.membership.semigroup.generator_sum();
        rising_by_one(self.linf_table(budget)?, sum)
    }
}
