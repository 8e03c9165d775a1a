//! A semigroup that a hunt shows. It is computed again first, and must fare as it did.

use rayon::prelude::*;

use super::target::{Aim, Outcome, Target};
use crate::questions::example::Example;
use crate::table::summary::Witness;
use nsurvey_language::Expression;
use nsurvey_math::columns::{StagedRow, disagreement};
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::interrupt::{self, Stop};
use nsurvey_math::value::Field;

/// A row as the search computed it, and how it fared.
pub struct Tried {
    pub row: StagedRow,
    pub outcome: Outcome,
}

/// How a semigroup was computed again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recomputed {
    BySecondMethod,
    InPartBySameMethod,
    /// The time ran out first.
    Not,
}

impl Tried {
    /// A value that there is no time for before the `stop` is NULL. The verdict did not need it.
    fn example(&self, target: &Target, stop: &Stop) -> Result<Example> {
        let field = |expression: &Expression| {
            let line =
                || Expression::line(std::slice::from_ref(expression), &[&self.row].as_slice());
            match stop.heeded_by(line) {
                Err(Error::Interrupted) => interrupt::check().map(|()| Field::Null),
                line => Ok(line?.remove(0)),
            }
        };
        let fields =
            |expressions: &[Expression]| expressions.iter().map(field).collect::<Result<_>>();
        let results = match (&target.aim, &self.outcome) {
            (Aim::Counterexample(statement), _) => fields(&statement.sides)?,
            (Aim::Extreme(..), Outcome::Has(value)) => vec![value.clone()],
            (Aim::Extreme(..), _) => vec![Field::Null],
        };
        Ok(Example {
            semigroup: Witness::of(&self.row.semigroup),
            results,
            values: fields(&target.named_values())?,
        })
    }

    fn recompute(&self, target: &Target) -> Result<Recomputed> {
        interrupt::check()?;
        let confirmed = self.row.confirm()?;
        // The user's own function need not give the same score twice.
        let again = [&confirmed.row];
        let is_member = target.selection.only().map_or(Ok(true), |only| {
            only.select(&again).map(|kept| !kept.is_empty())
        })?;
        if !is_member
            || (!target.is_own_function() && target.judge(&again)?[0].outcome != self.outcome)
        {
            return Err(disagreement("the verdict", &self.row.semigroup));
        }
        Ok(
            if confirmed.has_second_method
                && confirmed.extras_by_one_method.is_empty()
                && !confirmed.has_named_columns
            {
                Recomputed::BySecondMethod
            } else {
                Recomputed::InPartBySameMethod
            },
        )
    }
}

/// The least counterexample is recomputed however long that takes, and the others until `stop`.
pub fn examples(
    target: &Target,
    ranked: Vec<Tried>,
    stop: &Stop,
) -> Result<(Vec<Example>, Vec<Recomputed>)> {
    let of_place = |(place, tried): (usize, Tried)| {
        let is_least = place == 0 && tried.outcome == Outcome::Fails;
        // Its values come first, as they need the time more than a second computation does.
        let example = tried.example(target, stop)?;
        let recomputed = match is_least {
            true => tried.recompute(target),
            false => stop.heeded_by(|| tried.recompute(target)),
        };
        interrupt::check()?;
        match recomputed {
            Err(Error::Interrupted) => Ok((example, Recomputed::Not)),
            recomputed => Ok((example, recomputed?)),
        }
    };
    ranked.into_par_iter().enumerate().map(of_place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use nsurvey_language::{Statement, Vocabulary};
    use nsurvey_math::semigroup::Semigroup;

    #[test]
    fn a_verdict_that_is_not_found_again_is_an_error() {
        let statement = Statement::new("genus < 20", &Vocabulary::default()).unwrap();
        let target = Target::new(
            Aim::Counterexample(Box::new(statement)),
            None,
            &Vocabulary::default(),
        )
        .unwrap();
        let shown = |outcome| {
            let row = StagedRow::unmeasured(&Semigroup::new([3, 5]).unwrap());
            examples(&target, vec![Tried { row, outcome }], &Stop::default())
        };
        assert_eq!(
            shown(Outcome::Holds).unwrap().1[0],
            Recomputed::BySecondMethod
        );
        assert!(matches!(shown(Outcome::Fails), Err(Error::Failure(_))));
    }
}
