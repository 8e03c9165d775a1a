//! A condition that is put to the test, with the parts that a mathematician would name.

use nsurvey_math::columns::StagedRow;
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::Result;

use crate::condition::Condition;
use crate::evaluate::{Evaluator, connected};
use crate::expression::Expression;
use crate::margin::Lead;
use crate::rows::Rows;
use crate::syntax::{Comparison, Infix, Syntax, place};
use crate::tree::Connective;
use crate::values::arithmetic::subtract;
use crate::values::{Outcome, Value};
use crate::vocabulary::Vocabulary;

/// A side with a longer text is named by its place, so that tables fit on a screen.
const LONGEST_HEADING: usize = 30;

pub struct Statement {
    pub whole: Condition,
    /// What stands before IMPLIES.
    pub hypothesis: Option<Condition>,
    /// What stands after it, or else the whole.
    pub conclusion: Condition,
    /// That of the conclusion, if it is an inequality between numbers.
    pub inequality: Option<Comparison>,
    /// The two sides of the conclusion, if it compares values in any way.
    pub sides: Vec<Expression>,
}

/// How a statement fares in one row.
pub struct Verdict {
    /// `None` is NULL.
    pub truth: Option<bool>,
    /// With no hypothesis, every row does.
    pub meets_hypothesis: bool,
    /// How far the sides of an inequality are apart, where the hypothesis is met and neither is NULL.
    pub slack: Option<Fraction>,
}

/// The hypothesis and the conclusion. `A IMPLIES (B IMPLIES C)` has the hypothesis `A AND B`.
fn split(syntax: &Syntax) -> (Option<Syntax>, &Syntax) {
    match syntax.without_parentheses() {
        Syntax::Infix(first, Infix::Implies, rest) => {
            let (first, (more, conclusion)) = ((**first).clone(), split(rest));
            let all = match more {
                Some(more) => first
                    .parenthesized()
                    .infix(Infix::And, more.parenthesized()),
                None => first,
            };
            (Some(all), conclusion)
        }
        other => (None, other),
    }
}

/// The truth of an implication whose `hypothesis` is not false.
fn implied(hypothesis: Option<bool>, conclusion: Option<bool>) -> Option<bool> {
    connected(Connective::Any, hypothesis.map(|it| !it), conclusion)
}

impl Statement {
    /// From text that the user has just written.
    pub fn new(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        let whole = Condition::typed(text, vocabulary)?;
        let (hypothesis, conclusion) = split(&whole.syntax);
        let (mut sides, mut inequality) = (Vec::new(), None);
        if let Syntax::Infix(left, Infix::Compare(comparison), right) = conclusion {
            for (syntax, short) in [(left, "left side"), (right, "right side")] {
                let mut side = Expression::of(syntax, None, vocabulary)?;
                if side.name.len() > LONGEST_HEADING {
                    side.name = short.into();
                }
                sides.push(side);
            }
            inequality =
                Some(*comparison).filter(|it| !it.is_equation() && sides[0].root.of.is_scalar());
        }
        Ok(Self {
            hypothesis: hypothesis
                .map(|it| Condition::of(&it, vocabulary))
                .transpose()?,
            conclusion: Condition::of(conclusion, vocabulary)?,
            inequality,
            sides,
            whole,
        })
    }

    /// The truth of the conclusion, and any slack.
    #[inline]
    fn concluded(&self, row: &mut Evaluator) -> Outcome<(Option<bool>, Option<Fraction>)> {
        let Some(comparison) = self.inequality else {
            return Ok((row.truth(&self.conclusion.root)?, None));
        };
        let (left, right) = (
            row.value(&self.sides[0].root)?,
            row.value(&self.sides[1].root)?,
        );
        if let (Some(x), Some(y)) = (left.as_word(), right.as_word()) {
            return Ok((
                Some(comparison.holds(x.cmp(&y))),
                Some(i128::from(x.abs_diff(y)).into()),
            ));
        }
        let Some(truth) = row.compared(comparison, &left, &right)? else {
            return Ok((None, None));
        };
        let difference = match subtract(&left, &right, &mut row.work)? {
            Value::Exact(difference) => Some(difference),
            irrational => Fraction::of_double(irrational.roughly()).filter(|it| it.sign().is_ne()),
        };
        Ok((Some(truth), difference.map(|it| it.abs())))
    }

    #[inline]
    fn verdict(&self, row: &mut Evaluator) -> Outcome<Verdict> {
        let hypothesis = self
            .hypothesis
            .as_ref()
            .map_or(Ok(Some(true)), |it| row.truth(&it.root))?;
        // A hypothesis that fails guards the conclusion against a limit.
        let (conclusion, slack) = match hypothesis {
            Some(false) => (Some(true), None),
            _ => self.concluded(row)?,
        };
        let meets_hypothesis = hypothesis == Some(true);
        Ok(Verdict {
            truth: implied(hypothesis, conclusion),
            meets_hypothesis,
            slack: slack.filter(|_| meets_hypothesis),
        })
    }

    pub fn verdicts(&self, rows: &dyn Rows) -> Result<Vec<Verdict>> {
        let placed = |fault: Box<nsurvey_math::support::error::Error>| {
            Box::new(fault.at(place(&self.whole.text)))
        };
        Evaluator::new(rows).each_row(|row| self.verdict(row).map_err(placed))
    }

    /// For a hunt: the truth in each row, with the leads of the hypothesis and of the conclusion.
    pub fn leads(&self, rows: &[&StagedRow]) -> Result<Vec<(Option<bool>, [Lead; 2])>> {
        let hypothesis = self.hypothesis.as_ref().map(|it| &it.root);
        let leads = crate::margin::of_implication(hypothesis, &self.conclusion.root, rows)?;
        let with_truth = |[given, concluded]: [Lead; 2]| match given.truth {
            Some(false) => (Some(true), [given, concluded]),
            _ => (implied(given.truth, concluded.truth), [given, concluded]),
        };
        Ok(leads.into_iter().map(with_truth).collect())
    }
}
