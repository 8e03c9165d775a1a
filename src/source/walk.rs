//! A family that is walked in a search tree. Its stretches lie between paths of that tree.

use std::ops::ControlFlow;

use super::plan::{Boundaries, Plan, Source, Visit, foreign_plan};
use crate::enumerate::Family;
use crate::enumerate::cuts::{Cuts, RowCost, cheaper_walker, cut};
use crate::error::Result;

pub struct Walk<'a> {
    pub family: &'a Family,
}

impl Source for Walk<'_> {
    fn plan(&self, row_cost: RowCost) -> Result<Plan> {
        let bounds = self.family.bounds()?;
        let walker = cheaper_walker(&bounds);
        let Cuts { paths, rows, cost, .. } = cut(walker, &bounds, row_cost)?;
        Ok(Plan::new(Boundaries::Walk { walker, cuts: paths }, rows.round() as u64, cost))
    }

    fn walk(&self, plan: &Plan, index: usize, visit: Visit) -> Result<()> {
        let Boundaries::Walk { walker, cuts } = &plan.boundaries else { return Err(foreign_plan()) };
        let (from, to) = Cuts::stretch(cuts, index);
        let mut failure = None;
        let _ = walker.walk(&self.family.bounds()?, from, to, &mut |semigroup| match visit(semigroup) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                failure = Some(error);
                ControlFlow::Break(())
            }
        });
        failure.map_or(Ok(()), Err)
    }

    fn describe(&self) -> String {
        self.family.in_words().join(", ")
    }

    fn is_ascending(&self) -> bool {
        true
    }
}
