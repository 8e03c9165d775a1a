//! Exact aggregates over the semigroups of one Frobenius number and embedding dimension.
//! Counts merge by sums, and witnesses by the least (frobenius, embedding_dim, generators).

mod cell;
mod file;
mod function;
mod ratio;
mod witness;

use std::collections::BTreeMap;

pub use cell::{Cell, Harmonic, Layout};
pub use file::{Encoded, decode, encode};
pub use function::{Extreme, Function, FunctionSummary, Sum, own_profile};
pub use witness::{Verdicts, Witness};

use nsurvey_math::columns::StagedRow;
use nsurvey_math::value::Field;

/// Frobenius number and embedding dimension.
pub type CellKey = (i64, i64);

/// The cells of one part, while it is being surveyed.
pub struct Summary {
    layout: Layout,
    /// Whether the rows of a cell come in ascending order, so that a tie never needs a comparison.
    ascending: bool,
    cells: Vec<(CellKey, Cell)>,
    places: BTreeMap<CellKey, usize>,
    /// The last place used by each hash of a key, which spares nearly every search of `places`.
    recent: Vec<usize>,
}

impl Summary {
    pub fn new(layout: Layout, ascending: bool) -> Self {
        Self {
            layout,
            ascending,
            cells: Vec::new(),
            places: BTreeMap::new(),
            recent: vec![0; 1 << 12],
        }
    }

    #[inline]
    fn place(&mut self, key: CellKey) -> usize {
        let recent = &mut self.recent[(key.0 + 127 * key.1) as usize % (1 << 12)];
        if self.cells.get(*recent).is_none_or(|cell| cell.0 != key) {
            *recent = *self.places.entry(key).or_insert_with(|| {
                self.cells.push((key, Cell::new(&self.layout)));
                self.cells.len() - 1
            });
        }
        *recent
    }

    /// Adds a row, with the columns of the user's `own` functions and the truth of each conjecture there.
    #[inline]
    pub fn add(
        &mut self,
        row: &StagedRow,
        own: &[Field],
        truths: impl Iterator<Item = Option<bool>>,
    ) {
        let place = self.place((row.semigroup.frobenius(), row.semigroup.embedding_dim()));
        self.cells[place].1.add(row, own, truths, self.ascending);
    }

    /// The cells, by ascending key.
    pub fn finish(mut self) -> Vec<(CellKey, Cell)> {
        self.cells.sort_unstable_by_key(|cell| cell.0);
        self.cells
    }
}
