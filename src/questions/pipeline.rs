//! Computing the rows of a stream of semigroups on every thread, and handing on their lines in order.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::source::sieve::{PastLimit, Sieve};
use crate::source::{Flow, GO_ON, Scope, Visit, visit_each};
use nsurvey_language::{Rows, Selection};
use nsurvey_math::columns::{Batch, StagedRow};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Field;

/// Semigroups are gathered for about this long before they are measured, so that results come soon
/// and often.
const PACE: Duration = Duration::from_millis(100);
/// For each thread: the most generators that wait to be measured, and the most values that wait to be
/// handed on. A value takes 32 bytes.
const MOST_WAITING: usize = 1 << 21;

/// Takes some lines of a table.
pub type Emit<'a> = &'a mut dyn FnMut(Vec<Vec<Field>>) -> Flow;
/// Makes the lines of some rows, on any thread.
pub type Convert<'a> = &'a (dyn Fn(&dyn Rows, Emit) -> Flow + Sync);

type Entry = (Semigroup, Vec<Field>);

pub struct Pipeline<'a> {
    scope: &'a Scope,
    selection: &'a Selection,
    convert: Convert<'a>,
    /// How many draws are past a limit.
    undecided: usize,
    /// How many semigroups are measured at a time.
    room: usize,
}

impl<'a> Pipeline<'a> {
    pub fn new(scope: &'a Scope, selection: &'a Selection, convert: Convert<'a>) -> Self {
        Self {
            scope,
            selection,
            convert,
            undecided: 0,
            room: rayon::current_num_threads(),
        }
    }

    /// Returns how many are undecided, unless `emit` has broken.
    fn convert_some(&self, sieve: &mut Sieve, some: &[Entry], emit: Emit) -> Result<Option<usize>> {
        let (mut undecided, mut flow) = (Vec::new(), ControlFlow::Continue(()));
        let walk =
            |visit: Visit| visit_each(some, |(semigroup, variables)| visit(semigroup, variables));
        let mut take = |rows: &[&StagedRow], _| {
            if flow.is_continue() {
                flow = (self.convert)(&rows, emit)?;
            }
            Ok(flow)
        };
        let sifted = sieve.sift(
            walk,
            PastLimit::in_scope(self.scope, &mut undecided),
            &mut take,
        );
        match flow {
            ControlFlow::Break(()) => Ok(None),
            _ => sifted.map(|_| Some(undecided.len())),
        }
    }

    /// Lines that would not fit the memory are made again when their turn has come. A failure counts only
    /// if the lines before it are not enough.
    fn flush(&mut self, waiting: &[Entry], emit: Emit) -> Flow {
        let (threads, held) = (rayon::current_num_threads(), AtomicUsize::new(0));
        let length = (waiting.len() / (8 * threads)).clamp(1, Batch::FULL);
        let is_full = || held.load(Ordering::Relaxed) > threads * MOST_WAITING;
        let convert_ahead = |sieve: &mut Sieve, some: &[Entry]| {
            let mut pieces = Vec::new();
            let mut keep = |lines: Vec<Vec<Field>>| {
                held.fetch_add(
                    lines.iter().flatten().map(Field::size).sum(),
                    Ordering::Relaxed,
                );
                pieces.push(lines);
                Ok(if is_full() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            };
            let outcome =
                (!is_full()).then(|| self.convert_some(sieve, some, &mut keep).transpose());
            outcome.flatten().map(|outcome| (pieces, outcome))
        };
        let chunks = waiting.par_chunks(length);
        let all: Vec<_> = chunks
            .map_init(|| Sieve::new(self.selection), convert_ahead)
            .collect();
        if is_full() {
            self.room = (self.room / 4).max(1);
        }
        visit_each(
            all.into_iter().zip(waiting.chunks(length)),
            |(ahead, some)| {
                let undecided = match ahead {
                    Some((pieces, outcome)) => match visit_each(pieces, &mut *emit)? {
                        ControlFlow::Continue(()) => Some(outcome?),
                        ControlFlow::Break(()) => None,
                    },
                    None => self.convert_some(&mut Sieve::new(self.selection), some, emit)?,
                };
                self.undecided += undecided.unwrap_or(0);
                Ok(undecided.map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(())))
            },
        )
    }

    /// Calls `emit` on the lines of the semigroups that `walk` visits, until it breaks. Returns how many
    /// draws are past a limit.
    pub fn run(mut self, walk: impl FnOnce(Visit) -> Result<()>, emit: Emit) -> Result<usize> {
        let threads = rayon::current_num_threads();
        let (mut waiting, mut generators, mut start) = (Vec::new(), 0, Instant::now());
        walk(&mut |semigroup, variables| {
            waiting.push((semigroup.clone(), variables.to_vec()));
            generators += semigroup.embedding_dim() as usize;
            if waiting.len() < self.room && generators < threads * MOST_WAITING {
                return GO_ON;
            }
            let flow = self.flush(&waiting, emit);
            waiting.clear();
            if start.elapsed() < PACE || self.room < 16 * threads {
                self.room = (2 * self.room).min(16 * threads * Batch::FULL);
            }
            (generators, start) = (0, Instant::now());
            flow
        })?;
        self.flush(&waiting, emit).map(|_| self.undecided)
    }
}
