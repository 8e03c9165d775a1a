//! A family that is walked in a search tree. Its stretches lie between paths of that tree.

use std::ops::ControlFlow;

use super::plan::{Boundaries, Plan, Source, Walked, foreign_plan};
use crate::enumerate::cuts::{Cuts, RowCost, cheaper_walker, cut};
use crate::enumerate::{Class, Family};
use crate::semigroup::Semigroup;
use crate::source::Visit;
use crate::support::error::Result;
use crate::support::text::joined;

pub struct Walk<'a> {
    pub family: &'a Family,
    pub class: Option<Class>,
}

impl Source for Walk<'_> {
    fn plan(&self, row_cost: RowCost) -> Result<Plan> {
        let bounds = self.family.finite(self.class)?.walkable()?;
        let walker = cheaper_walker(&bounds);
        let Cuts {
            paths, rows, cost, ..
        } = cut(walker, &bounds, row_cost)?;
        Ok(Plan::new(
            Boundaries::Walk {
                walker,
                cuts: paths,
            },
            rows.round() as u64,
            cost,
        ))
    }

    fn walk(&self, plan: &Plan, index: usize, visit: Visit) -> Result<Walked> {
        let Boundaries::Walk { walker, cuts } = &plan.boundaries else {
            return Err(foreign_plan());
        };
        let (from, to) = Cuts::stretch(cuts, index);
        let bounds = self.family.finite(self.class)?.walkable()?;
        let mut outcome = Ok(Walked::default());
        let mut visit_until_failure = |semigroup: &Semigroup| match visit(semigroup) {
            Ok(flow) => flow,
            Err(error) => {
                outcome = Err(error);
                ControlFlow::Break(())
            }
        };
        let _ = walker.walk(&bounds, from, to, &mut visit_until_failure);
        outcome
    }

    fn describe(&self) -> String {
        joined(
            self.class
                .map(|class| class.name().to_owned())
                .into_iter()
                .chain(self.family.in_words()),
            ", ",
        )
    }

    fn is_ascending(&self) -> bool {
        self.class.is_none()
    }
}
