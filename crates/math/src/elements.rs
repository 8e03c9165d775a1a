//! The functions of an integer that depend on the semigroup. Their tables serve a whole row, and
//! grow with the integers that are asked about.

use num_integer::Integer;

use crate::columns::omega;
use crate::semigroup::Semigroup;
use crate::semigroup::membership::Membership;
use crate::series::length_sets::{LengthSet, LengthSets};
use crate::series::sparse::Bases;
use crate::series::{Length, continued};
use crate::support::error::{Error, Result, refuse};
use crate::support::text::grouped;

/// The most words of a table, and the most times that times the embedding dimension.
const MAX_TABLE: i128 = 8_000_000;
const MAX_WORK: i128 = 1_000_000_000;

pub struct Elements {
    pub membership: Membership,
    /// With the last integer that they reach.
    length_sets: (LengthSets, i64),
    /// For integers past every table.
    bases: Option<Bases>,
    /// A count past 64 bits stays at the largest.
    factorizations: Vec<u64>,
    omega: Vec<i32>,
}

impl Default for Elements {
    fn default() -> Self {
        Self {
            membership: Membership::new(Semigroup::buffer()),
            length_sets: (LengthSets::default(), -1),
            bases: None,
            factorizations: Vec::new(),
            omega: Vec::new(),
        }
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
    pub fn start(&mut self, semigroup: &Semigroup) {
        self.membership.start(semigroup);
        (self.length_sets.1, self.bases) = (-1, None);
        self.factorizations.clear();
        self.omega.clear();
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
    fn length_set(&mut self, n: i64) -> Result<Option<LengthSet<'_>>> {
        let semigroup = &self.membership.semigroup;
        if n > self.length_sets.1 {
            let Some(last) = self.table_end(n, |last| LengthSets::words(semigroup, last)) else {
                return Ok(None);
            };
            self.length_sets.0.fill(semigroup, last, last, |_| ())?;
            self.length_sets.1 = last;
        }
        Ok(Some(self.length_sets.0.of(n)))
    }

    /// f at the element `n`, and the steps that this took.
    pub fn length(&mut self, f: Length, n: i64) -> Result<(i64, usize)> {
        if let Some(set) = self.length_set(n)? {
            let value = match f {
                Length::Max => set.longest(),
                Length::Min => set.first_from(0),
                Length::Count => Some(set.count()),
            };
            return Ok((value.unwrap_or(0), n as usize >> 10));
        }
        // Σ f(n) tⁿ is the base numerator over (1 − t^a)(1 − t^b).
        let semigroup = &self.membership.semigroup;
        let bases = match &self.bases {
            Some(bases) => bases,
            None => self
                .bases
                .insert(semigroup.admit().and_then(|()| Bases::new(semigroup))?),
        };
        let sums = sums_of_two(semigroup.multiplicity(), semigroup.max_generator());
        let terms = &bases.lengths[f].0;
        let value: i128 = terms
            .iter()
            .map(|&(e, c)| i128::from(c) * sums(n - e))
            .sum();
        Ok((value as i64, 10 * terms.len()))
    }

    /// Of the element `n`.
    pub fn append_lengths(&mut self, n: i64, out: &mut Vec<i64>) -> Result<()> {
        let set = self
            .length_set(n)?
            .ok_or_else(|| Self::past_every_table("lengths", n))?;
        out.extend(set.lengths());
        Ok(())
    }

    /// Of the element `n`.
    pub fn factorizations(&mut self, n: i64) -> Result<i64> {
        if n as usize >= self.factorizations.len() {
            let last = self.table_end(n, |_| 1);
            let last = last.ok_or_else(|| Self::past_every_table("num_factorizations", n))?;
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

    /// Of the element `n`.
    pub fn omega(&mut self, n: i64) -> Result<i64> {
        let semigroup = &self.membership.semigroup;
        if self.omega.is_empty() {
            self.omega = semigroup.admit().and_then(|()| omega::table(semigroup))?;
        }
        // The table starts at −F. Whole periods are taken off first, so that no index overflows.
        let a = semigroup.multiplicity();
        let periods = (n - self.omega.len() as i64).max(0) / a;
        Ok(periods + continued(&self.omega, n - periods * a + semigroup.frobenius, a))
    }

    /// From f(0), …, f(N) to as many coefficients of χ = D · Σ f(n) tⁿ, or of χ̂ = χ − D·λ·H.
    pub fn numerator(&self, values: &[i64], is_hat: bool) -> Result<Vec<i128>> {
        let (size, generators) = (values.len(), &self.membership.semigroup.generators);
        let steps = || {
            generators
                .iter()
                .map(|&n| n as usize)
                .take_while(|&n| n < size)
        };
        let mut series = Vec::from_iter(values.iter().map(|&value| i128::from(value)));
        if is_hat {
            // Behind the series lie H, and one term of λ·H at a time.
            for n in 0..size {
                series.push(self.membership.contains(n as i64)?.into());
            }
            series.resize(3 * size, 0);
            let (own, rest) = series.split_at_mut(size);
            let (hilbert, term) = rest.split_at_mut(size);
            for step in steps() {
                term[..step].fill(0);
                for n in step..size {
                    term[n] = term[n - step] + hilbert[n - step];
                    own[n] -= term[n];
                }
            }
            series.truncate(size);
        }
        for step in steps() {
            for n in (step..size).rev() {
                let Some(difference) = series[n].checked_sub(series[n - step]) else {
                    refuse!("overflow: a coefficient does not fit 128 bits");
                };
                series[n] = difference;
            }
        }
        Ok(series)
    }
}
