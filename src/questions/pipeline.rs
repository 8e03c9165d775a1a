//! Computing the rows of a stream of semigroups on every thread, and handing on their lines in order.

use std::ops::ControlFlow;
use std::sync::Mutex;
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
/// The memory for more generators than this is not kept for later semigroups.
const MOST_LENT: i64 = 128;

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
    /// Those that no thread is using. They keep the memory of their rows.
    sieves: Mutex<Vec<Sieve<'a>>>,
}

impl<'a> Pipeline<'a> {
    pub fn new(scope: &'a Scope, selection: &'a Selection, convert: Convert<'a>) -> Self {
        Self {
            scope,
            selection,
            convert,
            undecided: 0,
            room: rayon::current_num_threads(),
            sieves: Mutex::default(),
        }
    }

    /// Returns how many are undecided, unless `emit` has broken.
    fn convert_some(&self, some: &[Entry], emit: Emit) -> Result<Option<usize>> {
        let spare = self.sieves.lock().ok().and_then(|mut it| it.pop());
        let mut sieve = spare.unwrap_or_else(|| Sieve::new(self.selection));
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
        if flow.is_break() {
            return Ok(None);
        }
        sifted.map(|_| {
            if let Ok(mut sieves) = self.sieves.lock() {
                sieves.push(sieve);
            }
            Some(undecided.len())
        })
    }

    /// Lines that would not fit the memory are made again when their turn has come. A failure counts only
    /// if the lines before it are not enough.
    fn flush(&mut self, waiting: &[Entry], emit: Emit) -> Flow {
        let (threads, held) = (rayon::current_num_threads(), AtomicUsize::new(0));
        let shares = if threads == 1 { 1 } else { 8 * threads };
        let length = (waiting.len() / shares).clamp(1, Batch::FULL);
        let is_full = || held.load(Ordering::Relaxed) > threads * MOST_WAITING;
        let convert_ahead = |some: &[Entry]| {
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
            let outcome = (!is_full()).then(|| self.convert_some(some, &mut keep).transpose());
            outcome.flatten().map(|outcome| (pieces, outcome))
        };
        let all: Vec<_> = waiting.par_chunks(length).map(convert_ahead).collect();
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
                    None => self.convert_some(some, emit)?,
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
        // Only so many of the entries are waiting. The later ones lend their memory.
        let (mut entries, mut waiting) = (Vec::<Entry>::new(), 0);
        let (mut generators, mut start) = (0, Instant::now());
        walk(&mut |semigroup, variables| {
            match entries.get_mut(waiting) {
                Some((own, values)) => {
                    own.copy_from(semigroup);
                    variables.clone_into(values);
                }
                None => entries.push((semigroup.clone(), variables.to_vec())),
            }
            (waiting, generators) = (waiting + 1, generators + semigroup.embedding_dim() as usize);
            if waiting < self.room && generators < threads * MOST_WAITING {
                return GO_ON;
            }
            let flow = self.flush(&entries[..waiting], emit);
            if entries[..waiting]
                .iter()
                .any(|it| it.0.embedding_dim() > MOST_LENT)
            {
                entries.clear();
            }
            if start.elapsed() < PACE || self.room < 16 * threads {
                // One thread has no work to share out, and keeps a short queue in its cache.
                let batches = if threads == 1 { 1 } else { 16 * threads };
                self.room = (2 * self.room).min(batches * Batch::FULL);
            }
            (waiting, generators, start) = (0, 0, Instant::now());
            flow
        })?;
        self.flush(&entries[..waiting], emit)
            .map(|_| self.undecided)
    }
}
