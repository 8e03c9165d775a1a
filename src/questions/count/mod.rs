//! Counting a family, in all or by some keys, without storing anything.

pub mod counts;

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::columns::{StagedRow, Stages};
use crate::enumerate::{Quantity, census};
use crate::expr::Key;
use crate::semigroup::Semigroup;
use crate::source::sieve::{PastLimit, Selection, Sieve};
use crate::source::{GO_ON, Scope, Visit, Walked, visit_each};
use crate::support::error::Result;
use crate::support::observer::{Meter, Observer};
use crate::survey::given::Given;
use crate::survey::sampling::Sampling;
use crate::table::summary::Witness;
use crate::table::tally::{Count, KeyValues, Tally};
use counts::{Counts, RESERVED};

pub struct Counter<'a> {
    scope: &'a Scope,
    keys: Vec<Key>,
    find_least: bool,
    selection: Selection,
    totals: Mutex<Totals>,
}

#[derive(Default)]
struct Totals {
    tally: Tally,
    sampling: Option<Sampling>,
}

/// A key may also be spelt as its flag is, and that is no subtraction.
fn with_underscores(by: &str) -> String {
    let spell = |key: &str| match key.trim() {
        "embedding-dim" | "max-generator" => key.replace('-', "_"),
        _ => key.to_owned(),
    };
    by.split(',').map(spell).collect::<Vec<_>>().join(",")
}

impl<'a> Counter<'a> {
    pub fn new(scope: &'a Scope, by: Option<&str>, find_least: bool) -> Result<Self> {
        let keys = by.map(|by| {
            Key::list(&with_underscores(by), &RESERVED).map_err(|error| error.at("--by"))
        });
        let keys = keys.transpose()?.unwrap_or_default();
        let selection = Selection::new(
            scope.only.as_deref(),
            keys.iter()
                .map(Key::stages)
                .fold(Stages::default(), Stages::and),
        )?;
        Ok(Self {
            scope,
            keys,
            find_least,
            selection,
            totals: Mutex::default(),
        })
    }

    fn sieve(&self) -> Sieve<'_> {
        Sieve::new(&self.selection)
    }

    fn totals(&self) -> MutexGuard<'_, Totals> {
        self.totals.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the semigroups that `walk` visits. `advance` hears how many more are done.
    fn add(
        &self,
        sieve: &mut Sieve,
        walk: impl FnOnce(Visit) -> Result<Walked>,
        advance: &dyn Fn(u64),
    ) -> Result<()> {
        let (mut tally, mut kept, mut undecided) = (Tally::default(), 0, Vec::new());
        let mut take = |rows: &[&StagedRow], seen: usize| {
            advance(seen as u64);
            kept += rows.len() as u64;
            tally.add(&self.keys, rows, self.find_least)?;
            GO_ON
        };
        let walked = sieve.sift(
            walk,
            PastLimit::in_scope(self.scope, &mut undecided),
            &mut take,
        )?;
        let mut totals = self.totals();
        if let Some(sampling) = &mut totals.sampling {
            sampling.add(kept, walked.attempts, undecided.iter().map(Witness::of));
        }
        Ok(totals.tally.merge(tally.finish())?)
    }

    fn finish(self) -> Counts {
        let Totals {
            tally,
            mut sampling,
        } = std::mem::take(&mut *self.totals());
        sampling
            .iter_mut()
            .for_each(|sampling| sampling.undecided.sort());
        Counts {
            keys: self.keys,
            has_least: self.find_least,
            cells: tally.finish(),
            sampling,
        }
    }

    /// The cells, if they can be had without a visit to each semigroup.
    fn by_census(&self, observer: &dyn Observer) -> Result<Option<Vec<(KeyValues, Count)>>> {
        let quantity = match &self.keys[..] {
            _ if self.find_least || self.scope.is_extended() => None,
            [] => Some(Quantity::Multiplicity),
            [key] => Quantity::ALL
                .into_iter()
                .find(|quantity| key.is_column(quantity.facts().column)),
            _ => None,
        };
        let Some(quantity) = quantity else {
            return Ok(None);
        };
        let cell = |(value, semigroups)| {
            (
                vec![Some(value); self.keys.len()],
                Count {
                    semigroups,
                    least: Witness::default(),
                },
            )
        };
        Ok(census(&self.scope.family, quantity, observer)?
            .map(|census| census.into_iter().map(cell).collect()))
    }

    pub fn count(self, observer: &dyn Observer) -> Result<Counts> {
        if let Some(cells) = self.by_census(observer)? {
            self.totals().tally.merge(cells)?;
            return Ok(self.finish());
        }
        let source = self.scope.source(Path::new(""), None);
        let plan = source.plan(&|semigroup| self.selection.cost(semigroup, 0.0))?;
        self.totals().sampling = Sampling::new(self.scope, &plan);
        let meter = Meter::new(observer, plan.parts, plan.estimated_rows as f64);
        let counted = (0..plan.parts).par_bridge().try_for_each_init(
            || self.sieve(),
            |sieve, index| {
                self.add(sieve, |visit| source.walk(&plan, index, visit), &|rows| {
                    meter.advance(rows, 0)
                })
                .map(|()| meter.advance(0, 1))
            },
        );
        meter.finish();
        counted.map(|()| self.finish())
    }

    pub fn count_list(self, given: &Given, observer: &dyn Observer) -> Result<Counts> {
        const CHUNK: usize = 256;
        let add_all = |waiting: &[Semigroup]| {
            let add = |sieve: &mut Sieve, some: &[Semigroup]| {
                self.add(
                    sieve,
                    |visit| visit_each(some, visit).map(|_| Walked::default()),
                    &|_| (),
                )
            };
            waiting
                .par_chunks(CHUNK)
                .try_for_each_init(|| self.sieve(), add)
        };
        let (mut waiting, most) = (Vec::new(), 32 * CHUNK * rayon::current_num_threads());
        let mut take = |_, semigroup| {
            waiting.push(semigroup);
            if waiting.len() == most {
                add_all(&std::mem::take(&mut waiting))
            } else {
                Ok(())
            }
        };
        given.conclude(given.read(self.scope, &mut take, observer)?, observer)?;
        add_all(&waiting)?;
        Ok(self.finish())
    }
}
