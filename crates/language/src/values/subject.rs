//! A semigroup as a value. It computes what it is asked for, once.

use std::cell::{Ref, RefCell, RefMut};

use nsurvey_math::columns::{self, Column, StagedRow, Stages, Values};
use nsurvey_math::elements::Elements;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::membership::Membership;
use nsurvey_math::support::budget::Budget;
use nsurvey_math::support::error::Result;

/// A stage has limits of its own, which are the same for every semigroup. So a few of the longest do
/// not use up the steps of a row.
const MOST_FOR_A_STAGE: u64 = 100_000_000;

#[derive(Default)]
pub struct Subject {
    elements: RefCell<Elements>,
    /// Made when the first column is asked for.
    row: RefCell<Option<Box<StagedRow>>>,
    /// Whether it is another semigroup than that of the row.
    pub is_derived: bool,
}

impl Subject {
    pub fn derived(semigroup: Semigroup) -> Self {
        Self {
            elements: RefCell::new(Elements::new(semigroup)),
            row: RefCell::default(),
            is_derived: true,
        }
    }

    /// Becomes this `semigroup`, in the memory that it has.
    pub fn start(&mut self, semigroup: &Semigroup) -> Result<()> {
        semigroup.admit_stored()?;
        self.elements.get_mut().start(semigroup);
        self.row
            .get_mut()
            .iter_mut()
            .for_each(|it| it.start(semigroup));
        Ok(())
    }

    pub fn membership(&self) -> Ref<'_, Membership> {
        Ref::map(self.elements.borrow(), |it| &it.membership)
    }

    pub fn semigroup(&self) -> Ref<'_, Semigroup> {
        Ref::map(self.membership(), |it| &it.semigroup)
    }

    #[inline]
    pub fn elements(&self) -> RefMut<'_, Elements> {
        self.elements.borrow_mut()
    }

    /// Its row, with these `stages`. Their estimated nanoseconds count as steps, unless it had them.
    fn row(&self, stages: Stages, budget: &mut dyn Budget) -> Result<RefMut<'_, StagedRow>> {
        let new = || Box::new(StagedRow::unmeasured(&self.semigroup()));
        let mut row = RefMut::map(self.row.borrow_mut(), |it| {
            &mut **it.get_or_insert_with(new)
        });
        if !row.has(stages) {
            row.reach(stages)?;
            budget.spend((stages.cost(&row.semigroup) as u64).min(MOST_FOR_A_STAGE))?;
        }
        Ok(row)
    }

    /// Appends the items, or the one value, of a `column`. Returns whether it has any meaning.
    pub fn append(
        &self,
        column: &Column,
        items: &mut Vec<i64>,
        budget: &mut dyn Budget,
    ) -> Result<bool> {
        match column.values {
            _ if self.semigroup().is_naturals() => {
                return Ok(columns::of_naturals(column.name)
                    .inspect(|it| items.extend(*it))
                    .is_some());
            }
            Values::Plain(append) => append(&self.membership(), items)?,
            _ => column.append(&*self.row(column.stage.into(), budget)?, items),
        }
        Ok(true)
    }

    /// How far a Boolean `column` is from the other truth, if it tells that.
    pub fn distance(&self, column: &Column, budget: &mut dyn Budget) -> Result<f64> {
        match column.distance {
            Some(distance) if !self.semigroup().is_naturals() => Ok(distance(
                &*self.row(Stages::from(column.stage).with_distances(), budget)?,
            )),
            _ => Ok(0.0),
        }
    }
}
