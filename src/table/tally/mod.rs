//! Counts of semigroups by the values of some keys, each with its least semigroup.

mod file;

use foldhash::HashMap;

use super::summary::Witness;
use crate::columns::StagedRow;
use crate::expr::Key;
use crate::support::error::{Error, Result};
use crate::support::text::grouped;
#[cfg(feature = "python")]
pub use file::batch;
pub use file::{decode, encode};

/// The most cells in a table that is held in memory.
pub const MAX_CELLS: usize = 1_000_000;

/// The columns after the keys.
pub const SEMIGROUPS: &str = "semigroups";
pub const LEAST: &str = "least";

/// The value of each key. `None` is SQL's NULL, which has a cell of its own.
pub type KeyValues = Vec<Option<i64>>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Count {
    pub semigroups: u64,
    pub least: Witness,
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
    pub fn add(&mut self, keys: &[Key], rows: &[&StagedRow], find_least: bool) -> Result<()> {
        let columns = keys
            .iter()
            .map(|key| key.evaluate(rows))
            .collect::<Result<Vec<_>>>()?;
        let (mut values, mut start) = (KeyValues::new(), 0);
        // Neighbours with equal values share one search.
        while start < rows.len() {
            values.clear();
            values.extend(columns.iter().map(|column| column[start]));
            let is_alike = |&row: &usize| columns.iter().all(|column| column[row] == column[start]);
            let run = &rows[start..=start + (start + 1..rows.len()).take_while(is_alike).count()];
            let order =
                |row: &'_ &'_ StagedRow| (row.semigroup.frobenius, row.semigroup.embedding_dim());
            let candidates = if find_least { run } else { &run[..1] };
            let by_order = |x: &&&StagedRow, y: &&&StagedRow| {
                order(x)
                    .cmp(&order(y))
                    .then_with(|| x.semigroup.generators.cmp(&y.semigroup.generators))
            };
            let least = &candidates
                .iter()
                .min_by(by_order)
                .unwrap_or(&run[0])
                .semigroup;
            let witness = || Witness::of(least);
            match self.0.get_mut(&values) {
                Some(count) => {
                    count.semigroups += run.len() as u64;
                    if find_least && count.least.is_above(least) {
                        count.least = witness();
                    }
                }
                None => self.insert(
                    values.clone(),
                    Count {
                        semigroups: run.len() as u64,
                        least: witness(),
                    },
                )?,
            }
            start += run.len();
        }
        Ok(())
    }

    /// Adds to a cell.
    pub fn insert(
        &mut self,
        values: KeyValues,
        more: Count,
    ) -> std::result::Result<(), TooManyCells> {
        if let Some(count) = self.0.get_mut(&values) {
            count.semigroups += more.semigroups;
            if more.least < count.least {
                count.least = more.least;
            }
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
        cells.sort_unstable_by(|(x, _), (y, _)| {
            x.iter().map(null_last).cmp(y.iter().map(null_last))
        });
        cells
    }
}

pub fn null_last(value: &Option<i64>) -> (bool, Option<i64>) {
    (value.is_none(), *value)
}
