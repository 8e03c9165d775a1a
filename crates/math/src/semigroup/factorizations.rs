//! The factorizations of an integer, one at a time.

use super::{AperySet, Semigroup};
use crate::support::budget::Budget;
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

/// The most entries of all Apéry sets.
const MAX_TABLES: i64 = 20_000_000;

/// Lists of coefficients, ascending as in a dictionary. A coefficient is kept only if the later
/// generators can make the rest, so no branch of the search is empty.
pub struct Factorizations {
    /// Those that the integer can use, but at least two if there are two.
    generators: Vec<i64>,
    /// For each but the last two: the Apéry set of the later ones, modulo the last.
    later: Vec<AperySet>,
    counts: Vec<i64>,
    /// What the generators from each on have to make.
    rests: Vec<i64>,
    /// The coefficient in hand. `None` once all have been found.
    place: Option<usize>,
    has_begun: bool,
}

impl Factorizations {
    pub fn new(semigroup: &Semigroup, n: i64, budget: &mut dyn Budget) -> Result<Self> {
        let all = &semigroup.generators;
        let usable = all.partition_point(|&it| i64::from(it) <= n);
        let usable = &all[..usable.max(2).min(all.len())];
        let (last, middle) = (usable[usable.len() - 1], 1..usable.len() - 1);
        let entries = middle.len() as i64 * i64::from(last);
        if entries > MAX_TABLES {
            refuse!(
                "the factorizations of {n} are past the limit of {} entries in their tables",
                grouped(MAX_TABLES)
            );
        }
        budget.spend(3 * entries as u64)?;
        let mut later = Vec::<AperySet>::new();
        for place in middle.rev() {
            let before = later.last().cloned();
            let mut set = before.unwrap_or_else(|| AperySet::new(last, &[]));
            set.add(usable[place]);
            later.push(set);
        }
        later.reverse();
        Ok(Self {
            generators: usable.iter().map(|&it| it.into()).collect(),
            later,
            counts: vec![0; all.len()],
            rests: vec![n; usable.len()],
            place: (n >= 0).then_some(0),
            has_begun: false,
        })
    }

    pub fn next(&mut self, budget: &mut dyn Budget) -> Result<Option<&[i64]>> {
        let last = self.generators.len() - 1;
        if last == 0 {
            return Ok(self.place.take().map(|_| &self.rests[..]));
        }
        let mut increment = i64::from(std::mem::replace(&mut self.has_begun, true));
        while let Some(place) = self.place {
            budget.spend(8)?;
            self.counts[place] += std::mem::replace(&mut increment, 1);
            let taken = self.counts[place].checked_mul(self.generators[place]);
            let rest = taken.map_or(-1, |it| self.rests[place] - it);
            match self.later.get(place) {
                _ if rest < 0 => (self.counts[place], self.place) = (0, place.checked_sub(1)),
                Some(later) if later.holds(rest) => {
                    (self.rests[place + 1], self.place, increment) = (rest, Some(place + 1), 0);
                }
                None if rest % self.generators[last] == 0 => {
                    self.counts[last] = rest / self.generators[last];
                    return Ok(Some(&self.counts));
                }
                _ => {}
            }
        }
        Ok(None)
    }
}
