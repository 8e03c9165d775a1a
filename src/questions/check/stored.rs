//! Testing a statement on the stored rows of a survey, which are read twice: first without their
//! generators, and then only where the examples are.

use super::{Checker, Counted, Examples, Standing};
use crate::questions::stored::{Needs, scan};
use crate::source::GO_ON;
use crate::survey::store::{Survey, for_each_part};
use nsurvey_language::{Condition, Rows};
use nsurvey_math::columns::{EMBEDDING_DIM, FROBENIUS, GENERATORS};
use nsurvey_math::support::error::Result;

pub struct OnSurvey<'a> {
    pub checker: &'a Checker,
    pub survey: &'a Survey,
    pub filter: Option<&'a Condition>,
}

impl OnSurvey<'_> {
    /// Calls `visit` on the rows of `part` that the filter keeps, with the columns that a verdict
    /// needs and some `more`.
    fn scan(
        &self,
        part: usize,
        more: &[&str],
        mut visit: impl FnMut(&dyn Rows) -> Result<()>,
    ) -> Result<()> {
        let mut needs = Needs::of(Some(&self.checker.statement.whole));
        needs
            .names
            .extend([FROBENIUS.name, EMBEDDING_DIM.name].iter().chain(more));
        scan(self.survey, part, self.filter, &needs, &mut |rows| {
            visit(rows).and(GO_ON)
        })
        .map(drop)
    }

    fn count(&self, part: usize) -> Result<Counted> {
        let mut counted = Counted::new(self.checker.room);
        self.scan(part, &[], |rows| {
            self.checker.judge(rows).map(|judged| counted.add(&judged))
        })?;
        Ok(counted)
    }

    fn examples(&self, part: usize, last: &[Option<Standing>; 2]) -> Result<Examples> {
        let mut examples = Examples::new(self.checker.room);
        self.scan(part, &[GENERATORS.name], |rows| {
            examples.add(self.checker, rows, &self.checker.judge(rows)?, last)
        })?;
        Ok(examples)
    }

    pub fn run(&self, parts: &[usize]) -> Result<(Counted, Examples)> {
        let (mut total, mut firsts) = (Counted::new(self.checker.room), Vec::new());
        let add = |counted: Counted| {
            firsts.push(
                counted
                    .leading
                    .each_ref()
                    .map(|list| list.keys().next().cloned()),
            );
            total.merge(counted);
            Ok(())
        };
        for_each_part(parts, |part| self.count(part), add)?;
        let last = total.last_standings();
        let holds_example = |first: &[Option<Standing>; 2]| {
            first
                .iter()
                .zip(&last)
                .any(|(first, last)| first.is_some() && first <= last)
        };
        let holders = parts
            .iter()
            .zip(&firsts)
            .filter(|(_, first)| holds_example(first));
        let holders = Vec::from_iter(holders.map(|(&part, _)| part));
        let mut examples = Examples::new(self.checker.room);
        let merge = |more| {
            examples.merge(more);
            Ok(())
        };
        for_each_part(&holders, |part| self.examples(part, &last), merge)?;
        Ok((total, examples))
    }
}
