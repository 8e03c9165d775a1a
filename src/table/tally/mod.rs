//! Counts of semigroups by the values of some keys, each with its least semigroup and its
//! statistics.

mod file;
mod statistic;
mod sum;

use foldhash::HashMap;

use super::summary::Witness;
use crate::output::table::Lines;
pub use file::{batch, decode, encode};
use nsurvey_language::Grouping;
use nsurvey_math::columns::StagedRow;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::{Field, Heading, Type};
pub use statistic::{Accumulator, AfterMean, Attained};

/// The most cells in a table that is held in memory.
pub const MAX_CELLS: usize = 1_000_000;

/// The columns of a stored tally that are neither keys nor statistics.
pub const SEMIGROUPS: &str = "semigroups";
pub const LEAST: &str = "least";

/// What must be said of the statistics of a sample.
pub const OF_DRAWS: &str =
    "Each extreme is the best that was found, and each sum is that of the draws.";

/// The value of each key. NULL has a cell of its own.
pub type KeyValues = Vec<Field>;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Count {
    pub semigroups: u64,
    pub least: Witness,
    pub statistics: Vec<Accumulator>,
}

impl Count {
    /// Of no semigroup yet.
    pub fn new(grouping: &Grouping, least: Witness) -> Self {
        Self {
            semigroups: 0,
            least,
            statistics: grouping.statistics.iter().map(Accumulator::new).collect(),
        }
    }

    fn merge(&mut self, more: Self) {
        self.semigroups += more.semigroups;
        if more.least < self.least {
            self.least = more.least;
        }
        self.statistics
            .iter_mut()
            .zip(more.statistics)
            .for_each(|(own, more)| own.merge(more));
    }
}

/// A table would pass [`MAX_CELLS`].
#[derive(Debug, thiserror::Error)]
#[error(
    "the table is past the limit of {} cells; use fewer or coarser keys, such as `x // 10`",
    grouped(MAX_CELLS as u64)
)]
pub struct TooManyCells;

impl From<TooManyCells> for Error {
    fn from(limit: TooManyCells) -> Self {
        Self::Input(limit.to_string())
    }
}

#[derive(Default)]
pub struct Tally(HashMap<KeyValues, Count>);

impl Tally {
    /// Unless it is to `find_least`, a cell keeps the first semigroup that it meets.
    pub fn add(
        &mut self,
        grouping: &Grouping,
        rows: &[&StagedRow],
        find_least: bool,
    ) -> Result<()> {
        let keys = grouping
            .keys
            .iter()
            .map(|key| key.evaluate(&rows))
            .collect::<Result<Vec<_>>>()?;
        let arguments = grouping
            .statistics
            .iter()
            .map(|statistic| statistic.argument.evaluate(&rows));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        let (mut values, mut start) = (KeyValues::new(), 0);
        // Neighbours with equal values share one search.
        while start < rows.len() {
            values.clear();
            values.extend(keys.iter().map(|key| key[start].clone()));
            let is_alike = |&row: &usize| keys.iter().all(|key| key[row] == key[start]);
            let run = start..start + 1 + (start + 1..rows.len()).take_while(is_alike).count();
            let Some(count) = self.0.get_mut(&values) else {
                // The next turn finds the new cell.
                self.insert(
                    values.clone(),
                    Count::new(grouping, Witness::of(&rows[start].semigroup)),
                )?;
                continue;
            };
            count.semigroups += run.len() as u64;
            for row in rows[run.clone()].iter().take_while(|_| find_least) {
                if count.least.is_above(&row.semigroup) {
                    count.least = Witness::of(&row.semigroup);
                }
            }
            for (index, accumulator) in count.statistics.iter_mut().enumerate() {
                accumulator.add(
                    &grouping.statistics[index],
                    &arguments[index][run.clone()],
                    &rows[run.clone()],
                );
            }
            start = run.end;
        }
        Ok(())
    }

    /// Adds to a cell.
    fn insert(&mut self, values: KeyValues, more: Count) -> std::result::Result<(), TooManyCells> {
        if let Some(count) = self.0.get_mut(&values) {
            count.merge(more);
        } else if self.0.len() == MAX_CELLS {
            return Err(TooManyCells);
        } else {
            self.0.insert(values, more);
        }
        Ok(())
    }

    pub fn merge(
        &mut self,
        cells: impl IntoIterator<Item = (KeyValues, Count)>,
    ) -> std::result::Result<(), TooManyCells> {
        cells
            .into_iter()
            .try_for_each(|(values, count)| self.insert(values, count))
    }

    /// The cells by ascending values, with NULL last.
    pub fn finish(self) -> Vec<(KeyValues, Count)> {
        let mut cells: Vec<_> = self.0.into_iter().collect();
        cells.sort_unstable_by(|(x, _), (y, _)| x.cmp(y));
        cells
    }
}

/// A line for each of `cells`: the keys, [`SEMIGROUPS`], the statistics and [`LEAST`].
pub fn lines(grouping: &Grouping, cells: &[(KeyValues, Count)], after_mean: AfterMean) -> Lines {
    let Grouping { keys, statistics } = grouping;
    let mut headings = Vec::from_iter(
        keys.iter()
            .map(|key| Heading::new(key.name(), key.expression.value_type())),
    );
    headings.push(Heading::new(SEMIGROUPS, Type::Integer));
    headings.extend(
        statistics
            .iter()
            .flat_map(|statistic| Accumulator::headings(statistic, after_mean)),
    );
    headings.push(Heading::new(LEAST, Type::Generators));
    let line = |(values, count): &(KeyValues, Count)| {
        let mut line = values.clone();
        line.push(Field::Integer(count.semigroups.into()));
        for (accumulator, statistic) in count.statistics.iter().zip(statistics) {
            line.extend(accumulator.fields(statistic, after_mean));
        }
        line.push(Field::Semigroup(count.least.generators.clone()));
        line
    };
    Lines {
        notes: Vec::new(),
        headings,
        lines: cells.iter().map(line).collect(),
    }
}
