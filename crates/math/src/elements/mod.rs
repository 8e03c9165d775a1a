//! The functions of an integer that depend on the semigroup. Their tables serve a whole row, and
//! grow with the integers that are asked about.

mod catenary;
pub mod relations;
mod settling;
#[cfg(test)]
mod tests;
mod weights;

use num_integer::Integer;

use crate::columns::{linf, omega};
use crate::semigroup::Semigroup;
use crate::semigroup::membership::Membership;
use crate::series::length_sets::{LengthSet, LengthSets};
use crate::series::sparse::Bases;
use crate::series::{Length, continued};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::grouped;
use weights::Weighted;

/// The most words of a table, and the most times that times the embedding dimension.
const MAX_TABLE: i128 = 8_000_000;
const MAX_WORK: i128 = 1_000_000_000;

/// Counts the `steps` of a table that has limits of its own, so that a few of the largest can be made.
fn spend_on_table(steps: f64, budget: &mut dyn Budget) -> Result<()> {
    budget.spend(steps.min(5e7) as u64)
}

pub struct Elements {
    pub membership: Membership,
    /// With the last integer that they reach.
    length_sets: (LengthSets, i64),
    /// For integers past every table.
    bases: Option<Box<Bases>>,
    /// A count past 64 bits stays at the largest.
    factorizations: Vec<u64>,
    omega: Vec<i32>,
    linf: Vec<i32>,
    catenary: Vec<u32>,
    /// For the last few lists of weights.
    weighted: Vec<Weighted>,
}

impl Default for Elements {
    fn default() -> Self {
        Self::new(Semigroup::buffer())
    }
}

/// How many ways there are to write `n` as a sum of a's and b's.
fn sums_of_two(a: i64, b: i64) -> impl Fn(i64) -> i128 {
    let solution = i128::from(b).extended_gcd(&a.into());
    let (gcd, a, b) = (
        solution.gcd,
        i128::from(a) / solution.gcd,
        i128::from(b) / solution.gcd,
    );
    move |n| {
        let (n, remainder) = i128::from(n).div_rem(&gcd);
        let rest = n - b * (n * solution.x).rem_euclid(a);
        if remainder == 0 && rest >= 0 {
            rest / (a * b) + 1
        } else {
            0
        }
    }
}

impl Elements {
    pub fn new(mut semigroup: Semigroup) -> Self {
        semigroup.gaps = semigroup.gaps_as_bits();
        Self {
            membership: Membership::new(semigroup),
            length_sets: (LengthSets::default(), -1),
            bases: None,
            factorizations: Vec::new(),
            omega: Vec::new(),
            linf: Vec::new(),
            catenary: Vec::new(),
            weighted: Vec::new(),
        }
    }

    /// Becomes that of another `semigroup`, in the memory that it has.
    pub fn start(&mut self, semigroup: &Semigroup) {
        self.membership.start(semigroup);
        (self.length_sets.1, self.bases) = (-1, None);
        self.factorizations.clear();
        self.omega.clear();
        self.linf.clear();
        self.catenary.clear();
        self.weighted.clear();
    }

    /// Gives back the memory of its tables.
    pub fn forget(&mut self) {
        (self.length_sets, self.bases) = ((LengthSets::default(), -1), None);
        (
            self.factorizations,
            self.omega,
            self.linf,
            self.catenary,
            self.weighted,
        ) = Default::default();
    }

    fn bases(&mut self, budget: &mut dyn Budget) -> Result<&Bases> {
        let semigroup = &self.membership.semigroup;
        if self.bases.is_none() {
            spend_on_table(
                (30 * semigroup.max_generator() * semigroup.embedding_dim()) as f64,
                budget,
            )?;
        }
        match &mut self.bases {
            Some(bases) => Ok(bases),
            none => Ok(none.insert(
                semigroup
                    .admit()
                    .and_then(|()| Bases::new(semigroup))?
                    .into(),
            )),
        }
    }

    /// How far to make a table for `n`, if one fits that has so many `words` for each integer.
    fn table_end(&self, n: i64, words: impl Fn(i64) -> i64) -> Option<i64> {
        let k = self.membership.semigroup.embedding_dim();
        let fits = |&last: &i64| {
            let size = i128::from(last) * i128::from(words(last));
            size <= MAX_TABLE && size * i128::from(k) <= MAX_WORK
        };
        // Each is a share more than n, so that ever larger integers need only a few tables.
        let spares = [n.max(64), n / 8];
        spares
            .into_iter()
            .map(|spare| n.saturating_add(spare))
            .find(fits)
    }

    fn past_every_table(function: &str, n: i64) -> Error {
        Error::Input(format!(
            "{function}({n}) is past the limit of {} words in a table, or of {} steps to fill it",
            grouped(MAX_TABLE),
            grouped(MAX_WORK)
        ))
    }

    /// `None` if the element `n` is past every table.
    fn length_set(&mut self, n: i64, budget: &mut dyn Budget) -> Result<Option<LengthSet<'_>>> {
        let semigroup = &self.membership.semigroup;
        if n > self.length_sets.1 {
            let Some(last) = self.table_end(n, |last| LengthSets::words(semigroup, last)) else {
                return Ok(None);
            };
            let words = last * LengthSets::words(semigroup, last);
            spend_on_table((words * semigroup.embedding_dim()) as f64, budget)?;
            self.length_sets.0.fill(semigroup, last, last, |_| ())?;
            self.length_sets.1 = last;
        }
        Ok(Some(self.length_sets.0.of(n)))
    }

    /// f at the element `n`.
    pub fn length(&mut self, f: Length, n: i64, budget: &mut dyn Budget) -> Result<i64> {
        if self.membership.semigroup.is_naturals() {
            return Ok(if f == Length::Count { 1 } else { n });
        } else if let Some(set) = self.length_set(n, budget)? {
            let value = match f {
                Length::Max => set.longest(),
                Length::Min => set.first_from(0),
                Length::Count => Some(set.count()),
            };
            return budget.spend(n as u64 >> 10).map(|()| value.unwrap_or(0));
        }
        // Σ f(n) tⁿ is the base numerator over (1 − t^a)(1 − t^b).
        let semigroup = &self.membership.semigroup;
        let sums = sums_of_two(semigroup.multiplicity(), semigroup.max_generator());
        let terms = &self.bases(budget)?.lengths[f].0;
        let value: i128 = terms
            .iter()
            .map(|&(e, c)| i128::from(c) * sums(n - e))
            .sum();
        budget.spend(10 * terms.len() as u64).map(|()| value as i64)
    }

    /// Of the element `n`.
    pub fn append_lengths(
        &mut self,
        n: i64,
        out: &mut Vec<i64>,
        budget: &mut dyn Budget,
    ) -> Result<()> {
        if self.membership.semigroup.is_naturals() {
            out.push(n);
            return Ok(());
        }
        let set = self
            .length_set(n, budget)?
            .ok_or_else(|| Self::past_every_table("lengths", n))?;
        out.extend(set.lengths());
        Ok(())
    }

    /// Of the element `n`.
    pub fn factorizations(&mut self, n: i64, budget: &mut dyn Budget) -> Result<i64> {
        if n as usize >= self.factorizations.len() {
            let last = self.table_end(n, |_| 1);
            let last = last.ok_or_else(|| Self::past_every_table("num_factorizations", n))?;
            spend_on_table(
                (last * self.membership.semigroup.embedding_dim()) as f64,
                budget,
            )?;
            let counts = &mut self.factorizations;
            counts.clear();
            counts.resize(last as usize + 1, 0);
            counts[0] = 1;
            for step in self
                .membership
                .semigroup
                .generators
                .iter()
                .map(|&step| step as usize)
            {
                (step..counts.len())
                    .for_each(|s| counts[s] = counts[s].saturating_add(counts[s - step]));
            }
        }
        let count = self.factorizations[n as usize].try_into();
        count
            .or_else(|_| refuse!("overflow: num_factorizations({n}) does not fit a 64-bit integer"))
    }

    /// From −F on.
    fn omega_table(&mut self, budget: &mut dyn Budget) -> Result<&[i32]> {
        let semigroup = &self.membership.semigroup;
        if self.omega.is_empty() {
            self.omega = match semigroup.is_naturals() {
                true => vec![1],
                false => semigroup.admit().and_then(|()| omega::table(semigroup))?,
            };
            spend_on_table(
                self.omega.len() as f64 * (semigroup.genus + semigroup.max_generator()) as f64,
                budget,
            )?;
        }
        Ok(&self.omega)
    }

    /// Of any integer `n`.
    pub fn omega(&mut self, n: i64, budget: &mut dyn Budget) -> Result<i64> {
        let semigroup = &self.membership.semigroup;
        let (a, frobenius) = (semigroup.multiplicity(), semigroup.frobenius);
        let table = self.omega_table(budget)?;
        // Whole periods are taken off first, so that no index overflows.
        let periods = (n.max(0) - table.len() as i64).max(0) / a;
        Ok(periods + continued(table, (n - periods * a).saturating_add(frobenius), a))
    }

    fn linf_table(&mut self, budget: &mut dyn Budget) -> Result<&[i32]> {
        let semigroup = &self.membership.semigroup;
        if self.linf.is_empty() {
            self.linf = match semigroup.is_naturals() {
                true => vec![0],
                false => semigroup.admit().and_then(|()| linf::table(semigroup))?,
            };
            spend_on_table(20.0 * self.linf.len() as f64, budget)?;
        }
        Ok(&self.linf)
    }

    /// The least ℓ∞ norm of a factorization of the element `n`.
    pub fn linf(&mut self, n: i64, budget: &mut dyn Budget) -> Result<i64> {
        let sum = self.membership.semigroup.generator_sum();
        let table = self.linf_table(budget)?;
        let periods = (n - table.len() as i64).max(0) / sum;
        Ok(periods + continued(table, n - periods * sum, sum))
    }

    /// Of the element `n`.
    pub fn catenary(&mut self, n: i64, budget: &mut dyn Budget) -> Result<i64> {
        if n as usize >= self.catenary.len() {
            let semigroup = &self.membership.semigroup;
            // The time may grow with the square of n, so the first table has little to spare.
            let last = n.saturating_add(if self.catenary.is_empty() {
                0
            } else {
                n / 2 + 32
            });
            let recent = last.min(semigroup.max_generator()) * (semigroup.embedding_dim() / 2 + 12);
            if i128::from(last) + i128::from(recent) / 4 > MAX_TABLE {
                return Err(Self::past_every_table("catenary", n));
            }
            self.catenary = catenary::table(&semigroup.generators, last as usize, budget)?;
        }
        Ok(self.catenary[n as usize].into())
    }

    /// The largest Σ Wᵢzᵢ over the factorizations z of `n`, and 0 if there are none.
    pub fn max_weight(&mut self, n: i64, weights: &[i64], budget: &mut dyn Budget) -> Result<i128> {
        const MOST_KEPT: usize = 4;
        let place = self.weighted.iter().position(|it| it.weights == weights);
        if place.is_none() {
            self.weighted.truncate(MOST_KEPT - 1);
            let generators = &self.membership.semigroup.generators;
            self.weighted.insert(0, Weighted::new(generators, weights)?);
        }
        match self.membership.contains(n)? {
            true => self.weighted[place.unwrap_or(0)].at(n, budget),
            false => Ok(0),
        }
    }
}
