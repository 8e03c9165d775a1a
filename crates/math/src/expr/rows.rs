//! Rows, as an expression reads them: just computed, or stored.

use std::borrow::Cow;

use crate::columns::{Column, StagedRow};
use crate::semigroup::{Generators, Semigroup};
use crate::support::error::Result;
use crate::value::Field;

pub trait Rows {
    fn count(&self) -> usize;

    /// The value of a column that is no list, in each row.
    fn values(&self, column: &Column) -> Vec<i64>;

    /// Appends the items that a list has in `row`.
    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>);

    /// `None` if some value of the variable is past 64 bits.
    fn variable(&self, place: usize, name: &str) -> Option<Vec<i64>>;

    /// One of the last columns, which only stored rows have.
    fn stored(&self, _name: &str, _row: usize) -> Field {
        Field::Null
    }

    /// What tells a row from every other.
    fn generators(&self, row: usize) -> Generators<'_>;

    fn semigroup(&self, row: usize) -> Result<Cow<'_, Semigroup>> {
        Semigroup::of_any_size(&self.generators(row).to_vec()).map(Cow::Owned)
    }
}

impl Rows for &[&StagedRow] {
    fn count(&self) -> usize {
        self.len()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        column.scalars(self)
    }

    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>) {
        column.append(self[row], items);
    }

    fn variable(&self, place: usize, _: &str) -> Option<Vec<i64>> {
        self.iter()
            .map(|row| row.variables.get(place).copied())
            .collect()
    }

    fn generators(&self, row: usize) -> Generators<'_> {
        self[row].semigroup.whole_generators()
    }

    fn semigroup(&self, row: usize) -> Result<Cow<'_, Semigroup>> {
        Ok(Cow::Borrowed(&self[row].semigroup))
    }
}

/// The rows at some `places`.
pub struct Subset<'a> {
    pub all: &'a dyn Rows,
    pub places: &'a [usize],
}

impl Subset<'_> {
    fn picked(&self, values: Vec<i64>) -> Vec<i64> {
        self.places.iter().map(|&place| values[place]).collect()
    }
}

impl Rows for Subset<'_> {
    fn count(&self) -> usize {
        self.places.len()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        self.picked(self.all.values(column))
    }

    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>) {
        self.all.append(column, self.places[row], items);
    }

    fn variable(&self, place: usize, name: &str) -> Option<Vec<i64>> {
        Some(self.picked(self.all.variable(place, name)?))
    }

    fn stored(&self, name: &str, row: usize) -> Field {
        self.all.stored(name, self.places[row])
    }

    fn generators(&self, row: usize) -> Generators<'_> {
        self.all.generators(self.places[row])
    }

    fn semigroup(&self, row: usize) -> Result<Cow<'_, Semigroup>> {
        self.all.semigroup(self.places[row])
    }
}

/// Rows without semigroups, which have only variables.
pub struct GivenRows {
    pub columns: Vec<Vec<i64>>,
    pub count: usize,
}

impl Rows for GivenRows {
    fn count(&self) -> usize {
        self.count
    }

    fn values(&self, _: &Column) -> Vec<i64> {
        Vec::new()
    }

    fn append(&self, _: &Column, _: usize, _: &mut Vec<i64>) {}

    fn variable(&self, place: usize, _: &str) -> Option<Vec<i64>> {
        self.columns.get(place).filter(|it| !it.is_empty()).cloned()
    }

    fn generators(&self, _: usize) -> Generators<'_> {
        Generators::Small(&[])
    }
}
