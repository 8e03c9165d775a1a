//! Rows, as an expression reads them: just computed, or stored.

use std::borrow::Cow;

use nsurvey_math::columns::{Column, StagedRow};
use nsurvey_math::semigroup::{Generators, Semigroup};
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Field;

pub trait Rows {
    fn count(&self) -> usize;

    /// Makes sure that the rows have a `column`, before it is read. Most have all that is asked for.
    fn reach(&self, _column: &Column) -> Result<()> {
        Ok(())
    }

    /// The value of a column that is no list, in each row.
    fn values(&self, column: &Column) -> Vec<i64>;

    /// Appends the items that a list has in `row`.
    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>);

    /// A variable of a template, or a column of the user's table.
    fn given(&self, place: usize, name: &str, row: usize) -> Field;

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

    fn given(&self, place: usize, _: &str, row: usize) -> Field {
        self[row].given(place)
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

impl Rows for Subset<'_> {
    fn count(&self) -> usize {
        self.places.len()
    }

    fn values(&self, column: &Column) -> Vec<i64> {
        let values = self.all.values(column);
        self.places.iter().map(|&place| values[place]).collect()
    }

    fn append(&self, column: &Column, row: usize, items: &mut Vec<i64>) {
        self.all.append(column, self.places[row], items);
    }

    fn given(&self, place: usize, name: &str, row: usize) -> Field {
        self.all.given(place, name, self.places[row])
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
pub struct GivenRows<'a>(pub &'a [Vec<Field>]);

impl Rows for GivenRows<'_> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn values(&self, _: &Column) -> Vec<i64> {
        Vec::new()
    }

    fn append(&self, _: &Column, _: usize, _: &mut Vec<i64>) {}

    fn given(&self, place: usize, _: &str, row: usize) -> Field {
        self.0[row][place].clone()
    }

    fn generators(&self, _: usize) -> Generators<'_> {
        Generators::Small(&[])
    }
}
