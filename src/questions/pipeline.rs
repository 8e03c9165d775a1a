//! Computing the rows of a stream of semigroups on every thread, and handing on the results in
//! order.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::source::sieve::{PastLimit, Sieve};
use crate::source::{Flow, GO_ON, Scope, Visit, visit_each};
use nsurvey_language::Selection;
use nsurvey_math::columns::{Batch, StagedRow};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Field;

/// Semigroups are gathered for about this long before they are measured, so that results come soon
/// and often.
const PACE: Duration = Duration::from_millis(100);

/// Makes something of some rows, on any thread.
pub type Convert<'a, T> = &'a (dyn Fn(&[&StagedRow]) -> Result<T> + Sync);

/// What one thread made of some semigroups. A failure counts only if the results before it are not
/// enough.
struct Converted<T> {
    results: Vec<T>,
    undecided: Vec<Semigroup>,
    outcome: Result<()>,
}

pub struct Pipeline<'a, T> {
    scope: &'a Scope,
    selection: &'a Selection,
    convert: Convert<'a, T>,
}

impl<'a, T: Send> Pipeline<'a, T> {
    pub fn new(scope: &'a Scope, selection: &'a Selection, convert: Convert<'a, T>) -> Self {
        Self {
            scope,
            selection,
            convert,
        }
    }

    fn convert_some(&self, sieve: &mut Sieve, some: &[(Semigroup, Vec<Field>)]) -> Converted<T> {
        let (mut results, mut undecided) = (Vec::new(), Vec::new());
        let walk =
            |visit: Visit| visit_each(some, |(semigroup, variables)| visit(semigroup, variables));
        let mut take = |rows: &[&StagedRow], _| {
            results.push((self.convert)(rows)?);
            GO_ON
        };
        let outcome = sieve
            .sift(
                walk,
                PastLimit::in_scope(self.scope, &mut undecided),
                &mut take,
            )
            .map(drop);
        Converted {
            results,
            undecided,
            outcome,
        }
    }

    fn flush(
        &self,
        waiting: &[(Semigroup, Vec<Field>)],
        undecided: &mut Vec<Semigroup>,
        emit: &mut dyn FnMut(T) -> Flow,
    ) -> Flow {
        let length = (waiting.len() / (8 * rayon::current_num_threads())).clamp(1, Batch::FULL);
        let convert_some = |sieve: &mut Sieve, some| self.convert_some(sieve, some);
        let all: Vec<_> = waiting
            .par_chunks(length)
            .map_init(|| Sieve::new(self.selection), convert_some)
            .collect();
        visit_each(all, |converted| {
            undecided.extend(converted.undecided);
            match visit_each(converted.results, &mut *emit)? {
                ControlFlow::Continue(()) => converted.outcome.and(GO_ON),
                enough => Ok(enough),
            }
        })
    }

    /// Calls `emit` on what is made of the semigroups that `walk` visits, until it breaks. Returns
    /// the draws that are past a limit.
    pub fn run(
        &self,
        walk: impl FnOnce(Visit) -> Result<()>,
        emit: &mut dyn FnMut(T) -> Flow,
    ) -> Result<Vec<Semigroup>> {
        let threads = rayon::current_num_threads();
        let (mut waiting, mut undecided) = (Vec::new(), Vec::new());
        let (mut room, mut start) = (threads, Instant::now());
        walk(&mut |semigroup, variables| {
            waiting.push((semigroup.clone(), variables.to_vec()));
            if waiting.len() < room {
                return GO_ON;
            }
            let flow = self.flush(&waiting, &mut undecided, emit);
            waiting.clear();
            if start.elapsed() < PACE || room < 16 * threads {
                room = (2 * room).min(16 * threads * Batch::FULL);
            }
            start = Instant::now();
            flow
        })?;
        self.flush(&waiting, &mut undecided, emit)
            .map(|_| undecided)
    }
}
