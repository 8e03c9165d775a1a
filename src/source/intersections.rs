//! The complete intersections in a family, by gluing. Its stretches are ranges of the Frobenius
//! number.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::plan::{Boundaries, Plan, Source, Walked};
use super::walk::Walk;
use crate::source::{Visit, visit_each};
use nsurvey_math::enumerate::Intersections;
use nsurvey_math::enumerate::cuts::{RowCost, part_cost};
use nsurvey_math::support::error::Result;

/// The Frobenius numbers that a plan looks at. Each stands for those around it.
const LOOKS: usize = 24;

pub struct Gluings<'a> {
    /// The same family in a search tree, which serves where the table would be too large.
    walk: Walk<'a>,
    table: OnceLock<Result<Intersections>>,
}

impl<'a> Gluings<'a> {
    pub fn new(walk: Walk<'a>) -> Self {
        Self {
            walk,
            table: OnceLock::new(),
        }
    }

    fn table(&self) -> Result<&Intersections> {
        let table = self
            .table
            .get_or_init(|| Intersections::new(&self.walk.family.finite(self.walk.class)?));
        table.as_ref().map_err(Clone::clone)
    }

    fn frobenius_numbers(&self) -> Result<Vec<i64>> {
        let span = self.walk.family.finite(self.walk.class)?.frobenius;
        Ok((span.min | 1..=span.max).step_by(2).collect())
    }
}

impl Source for Gluings<'_> {
    fn plan(&self, row_cost: RowCost) -> Result<Plan> {
        let table = match self.table() {
            Ok(table) => table,
            Err(limit) => return self.walk.plan(row_cost).map_err(|_| limit),
        };
        let all = self.frobenius_numbers()?;
        let runs: Vec<_> = all.chunks(all.len().div_ceil(LOOKS).max(1)).collect();
        let middles: Vec<Vec<_>> = runs
            .par_iter()
            .map(|run| table.with_frobenius(run[run.len() / 2]).collect())
            .collect();
        let (mut rows, mut costs) = (0, Vec::new());
        for (run, members) in runs.iter().zip(&middles) {
            let of_rows = members.iter().map(row_cost).sum::<f64>();
            let cost = |frobenius| of_rows + Intersections::effort(frobenius, members.len()) as f64;
            rows += members.len() * run.len();
            costs.extend(run.iter().map(|&frobenius| (frobenius, cost(frobenius))));
        }
        let total = costs.iter().map(|(_, cost)| cost).sum();
        let (mut cuts, mut since_cut) = (Vec::new(), 0.0);
        for (frobenius, cost) in costs {
            if since_cut >= part_cost(total) {
                cuts.push(frobenius);
                since_cut = 0.0;
            }
            since_cut += cost;
        }
        Ok(Plan::new(
            Boundaries::Intersections { cuts },
            rows as u64,
            total,
        ))
    }

    fn walk(&self, plan: &Plan, index: usize, visit: Visit) -> Result<Walked> {
        let Boundaries::Intersections { cuts } = &plan.boundaries else {
            return self.walk.walk(plan, index, visit);
        };
        let is_here = |frobenius: &i64| cuts.partition_point(|cut| cut <= frobenius) == index;
        for frobenius in self.frobenius_numbers()?.into_iter().filter(is_here) {
            let members = self.table()?.with_frobenius(frobenius);
            if visit_each(members, |semigroup| visit(&semigroup, &[]))?.is_break() {
                break;
            }
        }
        Ok(Walked::default())
    }

    fn describe(&self) -> String {
        self.walk.describe()
    }
}
