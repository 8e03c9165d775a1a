//! The semigroups that a question is about, when they are not stored.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::pipeline::{Convert, Pipeline};
use crate::source::sieve::{PastLimit, Sieve};
use crate::source::{Flow, GO_ON, Scope, Visit};
use crate::survey::given::Given;
use crate::survey::sampling::Sampling;
use crate::table::summary::Witness;
use nsurvey_language::Selection;
use nsurvey_language::Vocabulary;
use nsurvey_math::columns::{StagedRow, Stages};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::{Meter, Observer};
use nsurvey_math::support::text::joined;

pub struct Subject {
    pub scope: Scope,
    pub given: Option<Given>,
    /// Every column, and the variables of a list.
    pub vocabulary: Vocabulary,
}

/// Gathers something from rows that come in no fixed order. What it ends with must not depend on
/// that order.
pub trait Gatherer: Sync {
    /// What one thread has of some rows.
    type Share: Default + Send;

    fn add(&self, share: &mut Self::Share, rows: &[&StagedRow]) -> Result<()>;

    fn merge(&self, share: Self::Share) -> Result<()>;

    /// May refuse a family by its estimated size, before any work.
    fn admit(&self, _estimated_rows: u64) -> Result<()> {
        Ok(())
    }
}

impl Subject {
    /// The expressions of the question are these `texts`.
    pub fn new(
        mut scope: Scope,
        mut given: Option<Given>,
        texts: &[&str],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let unusable = given
            .as_mut()
            .map(|it| it.find_columns(&mut scope, texts))
            .transpose()?;
        let vocabulary = Vocabulary {
            unusable: unusable.unwrap_or_default(),
            ..scope.vocabulary(given.iter().flat_map(Given::variables).collect())
        };
        scope.admit_names(&vocabulary, observer)?;
        Ok(Self {
            scope,
            given,
            vocabulary,
        })
    }

    pub fn in_words(&self) -> String {
        let Some(given) = &self.given else {
            return self.scope.in_words();
        };
        joined(
            [given.name()].into_iter().chain(self.scope.restrictions()),
            ", ",
        )
    }

    pub fn selection(&self, wanted: Stages) -> Result<Selection> {
        Selection::new(self.scope.only.as_deref(), &self.vocabulary, wanted)
    }

    /// Visits each entry of a list as it is read. Only then is it known whether the list is sound.
    fn walk_while_reading(
        &self,
        given: &Given,
        visit: Visit,
        observer: &dyn Observer,
    ) -> Result<()> {
        let mut take = |_, semigroup: Semigroup, variables: &[_]| visit(&semigroup, variables);
        given.conclude(given.read(&self.scope, &mut take, observer)?, observer)
    }

    /// Calls `emit` on what `convert` makes of the rows, in the order of the source, until it
    /// breaks. Returns the draws that are past a limit.
    pub fn in_order<T: Send>(
        &self,
        wanted: Stages,
        convert: Convert<T>,
        emit: &mut dyn FnMut(T) -> Flow,
        observer: &dyn Observer,
    ) -> Result<Vec<Semigroup>> {
        let walk = |visit: Visit| match &self.given {
            // The end of a file may show that its start was misread, so nothing is given out
            // before.
            Some(file @ Given::Input(_)) => file.understood(&self.scope, observer)?.walk(visit),
            Some(template) => self.walk_while_reading(template, visit, observer),
            None => self.scope.source(Path::new(""), None).walk_whole(visit),
        };
        Pipeline::new(&self.scope, &self.selection(wanted)?, convert).run(walk, emit)
    }

    /// Shows every row to `gatherer`. For a sample, returns what its draws tell besides.
    pub fn gather<G: Gatherer>(
        &self,
        wanted: Stages,
        gatherer: &G,
        observer: &dyn Observer,
    ) -> Result<Option<Sampling>> {
        let selection = self.selection(wanted)?;
        let Some(given) = &self.given else {
            return self.gather_by_plan(&selection, gatherer, observer);
        };
        let convert = |rows: &[&StagedRow]| {
            let mut share = G::Share::default();
            gatherer
                .add(&mut share, rows)
                .and_then(|()| gatherer.merge(share))
        };
        let walk = |visit: Visit| self.walk_while_reading(given, visit, observer);
        Pipeline::new(&self.scope, &selection, &convert)
            .run(walk, &mut |()| GO_ON)
            .map(|_| None)
    }

    /// Each thread walks stretches of its own, as in a survey.
    fn gather_by_plan<G: Gatherer>(
        &self,
        selection: &Selection,
        gatherer: &G,
        observer: &dyn Observer,
    ) -> Result<Option<Sampling>> {
        let source = self.scope.source(Path::new(""), None);
        let plan = source.plan(&|semigroup| selection.cost(semigroup, 0.0))?;
        if !self.scope.is_sifted() {
            gatherer.admit(plan.estimated_rows)?;
        }
        let sampling = Mutex::new(Sampling::new(&self.scope, &plan));
        let meter = Meter::new(observer, plan.parts, plan.estimated_rows as f64);
        let gather_stretch = |sieve: &mut Sieve, index: usize| {
            let (mut share, mut kept, mut undecided) = (G::Share::default(), 0, Vec::new());
            let mut take = |rows: &[&StagedRow], seen: usize| {
                meter.advance(seen as u64, 0);
                kept += rows.len() as u64;
                gatherer.add(&mut share, rows).and(GO_ON)
            };
            let past_limit = PastLimit::in_scope(&self.scope, &mut undecided);
            let walked = sieve.sift(
                |visit| source.walk(&plan, index, visit),
                past_limit,
                &mut take,
            )?;
            if let Some(sampling) = &mut *sampling.lock().unwrap_or_else(PoisonError::into_inner) {
                sampling.add(kept, walked.attempts, undecided.iter().map(Witness::of));
            }
            meter.advance(0, 1);
            gatherer.merge(share)
        };
        let gathered = (0..plan.parts)
            .par_bridge()
            .try_for_each_init(|| Sieve::new(selection), gather_stretch);
        meter.finish();
        let mut sampling = sampling
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        sampling
            .iter_mut()
            .for_each(|sampling| sampling.undecided.sort());
        gathered.map(|()| sampling)
    }
}
