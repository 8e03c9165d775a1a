//! A semigroup as a value. It computes what it is asked for, once.

use std::cell::{Ref, RefCell, RefMut};

use nsurvey_math::columns::{Column, StagedRow, Values};
use nsurvey_math::elements::Elements;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;

#[derive(Default)]
pub struct Subject {
    elements: RefCell<Elements>,
    /// Made when the first column is asked for.
    row: RefCell<Option<Box<StagedRow>>>,
}

impl Subject {
    /// Becomes this `semigroup`, in the memory that it has.
    pub fn start(&mut self, semigroup: &Semigroup) -> Result<()> {
        semigroup.admit_stored()?;
        self.elements.get_mut().start(semigroup);
        *self.row.get_mut() = None;
        Ok(())
    }

    pub fn semigroup(&self) -> Ref<'_, Semigroup> {
        Ref::map(self.elements.borrow(), |it| &it.membership.semigroup)
    }

    #[inline]
    pub fn elements(&self) -> RefMut<'_, Elements> {
        self.elements.borrow_mut()
    }

    /// Appends the items, or the one value, of a `column`. Returns the estimated nanoseconds of what
    /// had to be computed for it.
    pub fn append(&self, column: &Column, items: &mut Vec<i64>) -> Result<u64> {
        if let Values::Plain(append) = column.values {
            return append(&self.elements.borrow().membership, items).map(|()| 0);
        }
        let mut row = self.row.borrow_mut();
        let row = row.get_or_insert_with(|| Box::new(StagedRow::unmeasured(&self.semigroup())));
        let stages = column.stage.into();
        let cost = (!row.has(stages)).then(|| stages.cost(&row.semigroup));
        row.reach(stages)?;
        column.append(row, items);
        Ok(cost.unwrap_or(0.0) as u64)
    }
}
