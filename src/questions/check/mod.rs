//! Testing a statement on a family, or on the stored rows of a survey.

mod answer;

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::example::{Example, Headings};
use super::referee::Setting;
use super::shortlist::Shortlist;
use super::stored::Needs;
use super::subject::{Gatherer, Subject};
use crate::survey::sampling::Sampling;
use crate::survey::verdict::suggested_hunt;
use crate::table::summary::{CellKey, Verdicts, Witness};
pub use answer::Check;
use nsurvey_language::{Expression, Rows, Statement, Subset, Verdict, Vocabulary};
use nsurvey_math::columns::{EMBEDDING_DIM, FROBENIUS};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Observer;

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
    is_unfinished: bool,
    sampling: Option<Sampling>,
    /// What to do next if the statement survives.
    hunt: Option<String>,
    setting: Setting,
}

/// The rows are at hand only once, so their examples are kept as they are counted.
struct Checking<'a> {
    checker: &'a Checker,
    total: Mutex<(Counted, Examples)>,
}

impl Checking<'_> {
    fn total(&self) -> MutexGuard<'_, (Counted, Examples)> {
        self.total.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Gatherer for Checking<'_> {
    type Share = Option<(Counted, Examples)>;

    fn add(&self, share: &mut Self::Share, rows: &dyn Rows) -> Result<()> {
        let (room, judged) = (self.checker.room, self.checker.judge(rows)?);
        // What other rows have shown spares a look at most of these semigroups.
        let start = || Counted {
            leading: self.total().0.leading.clone(),
            ..Counted::new(room)
        };
        let (counted, examples) = share.get_or_insert_with(|| (start(), Examples::new(room)));
        counted.add(&judged);
        examples.add(self.checker, rows, &judged, &counted.last_standings())
    }

    fn merge(&self, share: Self::Share) -> Result<()> {
        if let Some((counted, examples)) = share {
            let mut total = self.total();
            total.0.merge(counted);
            total.1.merge(examples);
        }
        Ok(())
    }
}

/// Finds the `room` least counterexamples, and as many tightest cases.
pub fn check(subject: &Subject, text: &str, room: usize, observer: &dyn Observer) -> Result<Check> {
    let checker = Checker::new(text, &subject.vocabulary, room)?;
    let gatherer = Checking {
        checker: &checker,
        total: Mutex::new((Counted::new(room), Examples::new(room))),
    };
    let mut needs = Needs::of_condition(&checker.statement.whole);
    needs.names.push(EMBEDDING_DIM.name);
    let sampling = subject.gather(&needs, &gatherer, observer)?;
    let found = gatherer
        .total
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    let (stored, mut caveats) = (subject.stored(), subject.caveats.clone());
    caveats.extend(
        sampling
            .iter()
            .filter(|_| stored.is_none())
            .flat_map(Sampling::in_words),
    );
    let filter = stored.and_then(|it| it.filter.as_ref());
    // A survey may have rounded its answers, and still have all of its rows.
    let is_only_rounded =
        stored.is_some_and(|it| it.survey.is_rounded() && !it.survey.has_rounded_choice());
    let tested = Tested {
        family: subject.in_words(),
        is_stored: stored.is_some(),
        filter: filter.map(|it| it.text.clone()),
        is_whole_family: filter.is_none() && caveats.len() == usize::from(is_only_rounded),
        is_unfinished: subject.is_unfinished,
        caveats,
        sampling,
        hunt: suggested_hunt(
            text,
            &subject.filters(),
            &subject.scope,
            &subject.vocabulary,
        ),
        setting: subject.setting()?,
    };
    Ok(checker.answer(found, tested))
}
