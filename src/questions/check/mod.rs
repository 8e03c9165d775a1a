//! Testing a statement on the stored rows of a survey.

mod answer;

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::shortlist::Shortlist;
use super::stored::{missing_extras, scan};
use crate::columns::{EMBEDDING_DIM, FROBENIUS, GENERATORS};
use crate::expr::{Condition, Expression, Rows, Statement, Subset};
use crate::output::field::Field;
use crate::source::GO_ON;
use crate::support::error::Result;
use crate::support::observer::{Event, Observer};
use crate::support::text::joined;
use crate::survey::store::{Survey, for_each_part};
use crate::survey::verdict::suggested_hunt;
use crate::table::summary::{CellKey, Verdicts, Witness};
pub use answer::Check;

/// Where a row stands among the examples: its slack, which is 0 for a counterexample, and then its
/// Frobenius number and embedding dimension. It takes no generators to tell.
type Standing = (i128, CellKey);

/// The two lists of examples, as indices.
const FAILING: usize = 0;
const TIGHTEST: usize = 1;

/// A row that is shown, with the values of the names in the statement and of its two sides.
struct Example {
    semigroup: Witness,
    values: Vec<Field>,
    sides: Vec<Field>,
}

/// What the first look at some parts gives.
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
    truth: Option<bool>,
    meets_hypothesis: bool,
    /// Of an inequality whose hypothesis is met.
    slack: Option<i128>,
}

impl Judged {
    /// The list of examples that the row may join, and where.
    fn standing(&self) -> Option<(usize, Standing)> {
        if self.truth? {
            Some((TIGHTEST, (self.slack?, self.key)))
        } else {
            Some((FAILING, (0, self.key)))
        }
    }
}

struct Checker<'a> {
    survey: &'a Survey,
    statement: Statement,
    filter: Option<Condition>,
    named_values: Vec<Expression>,
    /// How many examples of each kind are wanted.
    room: usize,
}

impl Checker<'_> {
    fn judge(&self, rows: &dyn Rows) -> Result<impl Iterator<Item = Judged> + use<>> {
        let (truths, meets) = (
            self.statement.whole.evaluate(rows)?,
            self.statement.meets_hypothesis(rows)?,
        );
        let slacks = self
            .statement
            .inequality
            .as_ref()
            .map(|sides| sides.slacks(rows))
            .transpose()?;
        let [frobenius, dimension] = [&FROBENIUS, &EMBEDDING_DIM].map(|column| rows.values(column));
        Ok((0..truths.len()).map(move |row| Judged {
            key: (frobenius[row], dimension[row]),
            truth: truths[row],
            meets_hypothesis: meets[row],
            slack: slacks
                .as_ref()
                .and_then(|slacks| slacks[row])
                .filter(|_| meets[row]),
        }))
    }

    /// Calls `visit` on the rows of `part` that the filter keeps, with the columns that `judge`
    /// needs and some `more`.
    fn scan(
        &self,
        part: usize,
        more: &[&str],
        mut visit: impl FnMut(&dyn Rows) -> Result<()>,
    ) -> Result<()> {
        let names = [
            &self.statement.whole.names()[..],
            &[FROBENIUS.name, EMBEDDING_DIM.name],
            more,
        ]
        .concat();
        scan(
            self.survey,
            part,
            self.filter.as_ref(),
            &names,
            &mut |rows| visit(rows).and(GO_ON),
        )
        .map(drop)
    }

    fn count(&self, part: usize) -> Result<Counted> {
        let mut counted = Counted::new(self.room);
        self.scan(part, &[], |rows| {
            for judged in self.judge(rows)? {
                counted
                    .cells
                    .entry(judged.key)
                    .or_default()
                    .count(judged.truth);
                counted.hypothesis_holds += i128::from(judged.meets_hypothesis);
                counted.equal += i128::from(judged.slack == Some(0));
                if let Some((list, standing)) = judged.standing() {
                    counted.leading[list].offer(standing, ());
                }
            }
            Ok(())
        })?;
        Ok(counted)
    }

    fn example(&self, rows: &dyn Rows, row: usize, semigroup: Witness) -> Result<Example> {
        let alone = Subset {
            all: rows,
            places: &[row],
        };
        let fields = |expressions: &[Expression]| -> Result<Vec<Field>> {
            Ok(expressions
                .iter()
                .map(|it| it.fields(&alone))
                .collect::<Result<Vec<_>>>()?
                .concat())
        };
        Ok(Example {
            semigroup,
            values: fields(&self.named_values)?,
            sides: fields(&self.statement.sides)?,
        })
    }

    /// The first examples of each list in `part`, among those that stand no later than its `last`.
    fn examples(
        &self,
        part: usize,
        last: [Option<Standing>; 2],
    ) -> Result<[Shortlist<(i128, Witness), Example>; 2]> {
        let mut lists = [self.room; 2].map(Shortlist::<(i128, Witness), Example>::new);
        self.scan(part, &[GENERATORS], |rows| {
            for (row, judged) in self.judge(rows)?.enumerate() {
                let in_time = judged
                    .standing()
                    .filter(|&(list, standing)| Some(standing) <= last[list]);
                let Some((list, (slack, (frobenius, _)))) = in_time else {
                    continue;
                };
                let key = (slack, Witness::new(frobenius, rows.generators(row)));
                if lists[list].to_beat().is_none_or(|last| key < *last) {
                    lists[list].offer(key.clone(), self.example(rows, row, key.1)?);
                }
            }
            Ok(())
        })?;
        Ok(lists)
    }

    /// Counts first, without the generators. They are then read only from the parts that hold the
    /// examples.
    fn run(&self, parts: &[usize]) -> Result<(Counted, [Vec<Example>; 2])> {
        let (mut total, mut firsts) = (Counted::new(self.room), Vec::new());
        let add = |counted: Counted| {
            firsts.push(
                counted
                    .leading
                    .each_ref()
                    .map(|list| list.keys().next().copied()),
            );
            total.merge(counted);
            Ok(())
        };
        for_each_part(parts, |part| self.count(part), add)?;
        let last = total
            .leading
            .each_ref()
            .map(|list| list.keys().last().copied());
        let holds_example = |first: &[Option<Standing>; 2]| {
            first
                .iter()
                .zip(last)
                .any(|(first, last)| first.is_some() && *first <= last)
        };
        let holders = Vec::from_iter(
            parts
                .iter()
                .zip(&firsts)
                .filter(|(_, first)| holds_example(first))
                .map(|(&part, _)| part),
        );
        let mut lists = [self.room; 2].map(Shortlist::new);
        for found in holders
            .par_iter()
            .map(|&part| self.examples(part, last))
            .collect::<Result<Vec<_>>>()?
        {
            lists
                .iter_mut()
                .zip(found)
                .for_each(|(own, more)| own.merge(more));
        }
        Ok((total, lists.map(Shortlist::into_values)))
    }
}

/// Finds the `room` least counterexamples, and as many tightest cases.
pub fn check(
    survey: &Survey,
    text: &str,
    filter: Option<&str>,
    room: usize,
    observer: &dyn Observer,
) -> Result<Check> {
    let (request, vocabulary) = (survey.request(), &survey.request().all_names());
    let statement = Statement::new(text, vocabulary)?;
    let condition = filter
        .map(|text| Condition::typed(text, vocabulary))
        .transpose()?;
    let (parts, caveats) = survey.stored_parts()?;
    let missing = missing_extras(
        survey,
        condition
            .iter()
            .chain([&statement.whole])
            .flat_map(Condition::names),
    );
    if !missing.is_empty() {
        let missing = joined(missing.iter().map(|extra| extra.name()), ",");
        observer.hear(Event::Notice(&format_args!(
            "This survey did not store `--with {missing}`, so those columns are computed now."
        )));
    }
    let checker = Checker {
        survey,
        named_values: statement.whole.named_values(),
        statement,
        filter: condition,
        room,
    };
    let (counted, [counterexamples, tightest]) = checker.run(&parts)?;
    let conditions = Vec::from_iter(request.filter.as_deref().into_iter().chain(filter));
    Ok(Check {
        filter: filter.map(String::from),
        family: request.scope.in_words(),
        caveats,
        sampling: survey.sampling(&parts)?,
        hunt: suggested_hunt(text, &conditions, &request.scope),
        statement: checker.statement,
        named_values: checker.named_values,
        counted,
        counterexamples,
        tightest,
    })
}
