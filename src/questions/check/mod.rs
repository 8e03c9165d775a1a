//! Testing a statement on a family, or on the stored rows of a survey.

mod answer;
mod stored;

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::example::{Example, Headings};
use super::referee::Setting;
use super::shortlist::Shortlist;
use super::stored::Needs;
use super::subject::{Gatherer, Subject};
use crate::survey::sampling::Sampling;
use crate::survey::store::Survey;
use crate::survey::verdict::suggested_hunt;
use crate::table::summary::{CellKey, Verdicts, Witness};
pub use answer::Check;
use nsurvey_language::{
    Condition, Definitions, Expression, Rows, Statement, Subset, Verdict, Vocabulary,
};
use nsurvey_math::columns::{EMBEDDING_DIM, FROBENIUS, StagedRow};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Observer;
use stored::OnSurvey;

/// Where a row stands among the examples: its slack, which is 0 for a counterexample, and then its
/// Frobenius number and embedding dimension. It takes no generators to tell.
type Standing = (Fraction, CellKey);

/// The two lists of examples, as indices.
const FAILING: usize = 0;
const TIGHTEST: usize = 1;

/// What some rows give without their generators.
struct Counted {
    cells: BTreeMap<CellKey, Verdicts>,
    hypothesis_holds: i128,
    equal: i128,
    /// For each list of examples, the standings that come first.
    leading: [Shortlist<Standing>; 2],
}

impl Counted {
    fn new(room: usize) -> Self {
        Self {
            cells: BTreeMap::new(),
            hypothesis_holds: 0,
            equal: 0,
            leading: [room; 2].map(Shortlist::new),
        }
    }

    fn add(&mut self, rows: &[Judged]) {
        for judged in rows {
            self.cells
                .entry(judged.key)
                .or_default()
                .count(judged.verdict.truth);
            self.hypothesis_holds += i128::from(judged.verdict.meets_hypothesis);
            self.equal += i128::from(judged.verdict.slack == Some(Fraction::ZERO));
            if let Some((list, standing)) = judged.standing() {
                self.leading[list].offer(standing, ());
            }
        }
    }

    /// For each list, no example stands later than this.
    fn last_standings(&self) -> [Option<Standing>; 2] {
        self.leading
            .each_ref()
            .map(|list| list.keys().last().cloned())
    }

    fn total(&self) -> Verdicts {
        let mut total = Verdicts::default();
        self.cells.values().for_each(|cell| total.merge(cell, 0));
        total
    }

    fn merge(&mut self, more: Self) {
        more.cells
            .iter()
            .for_each(|(key, cell)| self.cells.entry(*key).or_default().merge(cell, 0));
        self.hypothesis_holds += more.hypothesis_holds;
        self.equal += more.equal;
        self.leading
            .iter_mut()
            .zip(more.leading)
            .for_each(|(own, more)| own.merge(more));
    }
}

/// How one row fared.
struct Judged {
    key: CellKey,
    verdict: Verdict,
}

impl Judged {
    /// The list of examples that the row may join, and where.
    fn standing(&self) -> Option<(usize, Standing)> {
        if self.verdict.truth? {
            Some((TIGHTEST, (self.verdict.slack.clone()?, self.key)))
        } else {
            Some((FAILING, (Fraction::ZERO, self.key)))
        }
    }
}

/// The first examples of each list.
struct Examples([Shortlist<(Fraction, Witness), Example>; 2]);

impl Examples {
    fn new(room: usize) -> Self {
        Self([room; 2].map(Shortlist::new))
    }

    /// Offers those of `rows` that stand no later than the `last` of their list.
    fn add(
        &mut self,
        checker: &Checker,
        rows: &dyn Rows,
        judged: &[Judged],
        last: &[Option<Standing>; 2],
    ) -> Result<()> {
        for (row, judged) in judged.iter().enumerate() {
            let in_time = judged
                .standing()
                .filter(|(list, standing)| Some(standing) <= last[*list].as_ref());
            let Some((list, (slack, (frobenius, _)))) = in_time else {
                continue;
            };
            let key = (slack, Witness::new(frobenius, rows.generators(row)));
            if self.0[list].to_beat().is_none_or(|last| key < *last) {
                let alone = Subset {
                    all: rows,
                    places: &[row],
                };
                let example = Example {
                    semigroup: key.1.clone(),
                    values: Expression::line(&checker.named_values, &alone)?,
                    results: Expression::line(&checker.statement.sides, &alone)?,
                };
                self.0[list].offer(key, example);
            }
        }
        Ok(())
    }

    fn merge(&mut self, more: Self) {
        self.0
            .iter_mut()
            .zip(more.0)
            .for_each(|(own, more)| own.merge(more));
    }
}

struct Checker {
    statement: Statement,
    named_values: Vec<Expression>,
    /// How many examples of each kind are wanted.
    room: usize,
}

impl Checker {
    fn new(text: &str, vocabulary: &Vocabulary, room: usize) -> Result<Self> {
        let statement = Statement::new(text, vocabulary)?;
        Ok(Self {
            named_values: statement.whole.named_values(),
            statement,
            room,
        })
    }

    fn judge(&self, rows: &dyn Rows) -> Result<Vec<Judged>> {
        let [frobenius, dimension] = [&FROBENIUS, &EMBEDDING_DIM].map(|column| rows.values(column));
        let (keys, verdicts) = (
            frobenius.into_iter().zip(dimension),
            self.statement.verdicts(rows)?,
        );
        Ok(keys
            .zip(verdicts)
            .map(|(key, verdict)| Judged { key, verdict })
            .collect())
    }

    fn answer(self, (counted, Examples(lists)): (Counted, Examples), tested: Tested) -> Check {
        let [counterexamples, tightest] = lists.map(Shortlist::into_values);
        Check {
            headings: Headings {
                results: self
                    .statement
                    .sides
                    .iter()
                    .map(Expression::heading)
                    .collect(),
                values: self.named_values.iter().map(Expression::heading).collect(),
            },
            statement: self.statement,
            tested,
            counted,
            counterexamples,
            tightest,
        }
    }
}

/// The rows that a statement was tested on.
struct Tested {
    family: String,
    is_stored: bool,
    filter: Option<String>,
    /// Why they are not the whole family, and whatever else the verdict must say.
    caveats: Vec<String>,
    is_whole_family: bool,
    sampling: Option<Sampling>,
    /// What to do next if the statement survives.
    hunt: Option<String>,
    setting: Setting,
}

/// The rows of a family are at hand only once, so their examples are kept as they are counted.
struct OnFamily<'a> {
    checker: &'a Checker,
    total: Mutex<(Counted, Examples)>,
}

impl Gatherer for OnFamily<'_> {
    type Share = Option<(Counted, Examples)>;

    fn add(&self, share: &mut Self::Share, rows: &[&StagedRow]) -> Result<()> {
        let (room, judged) = (self.checker.room, self.checker.judge(&rows)?);
        let (counted, examples) =
            share.get_or_insert_with(|| (Counted::new(room), Examples::new(room)));
        counted.add(&judged);
        examples.add(self.checker, &rows, &judged, &counted.last_standings())
    }

    fn merge(&self, share: Self::Share) -> Result<()> {
        if let Some((counted, examples)) = share {
            let mut total = self.total.lock().unwrap_or_else(PoisonError::into_inner);
            total.0.merge(counted);
            total.1.merge(examples);
        }
        Ok(())
    }
}

/// Finds the `room` least counterexamples in a family, and as many tightest cases.
pub fn on_family(
    subject: &Subject,
    text: &str,
    room: usize,
    observer: &dyn Observer,
) -> Result<Check> {
    let checker = Checker::new(text, &subject.vocabulary, room)?;
    let gatherer = OnFamily {
        checker: &checker,
        total: Mutex::new((Counted::new(room), Examples::new(room))),
    };
    let sampling = subject.gather(checker.statement.whole.stages(), &gatherer, observer)?;
    let found = gatherer
        .total
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    let tested = Tested {
        family: subject.in_words(),
        is_stored: false,
        filter: None,
        is_whole_family: sampling.is_none(),
        caveats: sampling.iter().flat_map(Sampling::in_words).collect(),
        sampling,
        hunt: suggested_hunt(text, &[], &subject.scope, &subject.vocabulary),
        setting: Setting::of_family(&subject.scope, &subject.vocabulary),
    };
    Ok(checker.answer(found, tested))
}

/// The same among the rows of a survey that `filter` keeps.
pub fn on_survey(
    survey: &Survey,
    text: &str,
    filter: Option<&str>,
    definitions: &Definitions,
    room: usize,
    observer: &dyn Observer,
) -> Result<Check> {
    let (request, vocabulary) = (survey.request(), &survey.vocabulary(definitions)?);
    let checker = Checker::new(text, vocabulary, room)?;
    let condition = filter
        .map(|text| Condition::typed(text, vocabulary))
        .transpose()?;
    let (parts, caveats) = survey.stored_parts()?;
    Needs::of(Some(&checker.statement.whole)).announce(survey, condition.as_ref(), observer);
    let found = OnSurvey {
        checker: &checker,
        survey,
        filter: condition.as_ref(),
    }
    .run(&parts)?;
    let conditions = Vec::from_iter(request.filter.as_deref().into_iter().chain(filter));
    let tested = Tested {
        family: request.scope.in_words(),
        is_stored: true,
        filter: filter.map(String::from),
        is_whole_family: filter.is_none()
            && !survey.has_rounded_choice()
            && caveats.len() == usize::from(survey.is_rounded()),
        caveats,
        sampling: survey.sampling(&parts)?,
        hunt: suggested_hunt(text, &conditions, &request.scope, vocabulary),
        setting: Setting::of_survey(request, filter, vocabulary)?,
    };
    Ok(checker.answer(found, tested))
}
