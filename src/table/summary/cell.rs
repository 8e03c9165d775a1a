//! The aggregates of some semigroups.

use std::sync::Arc;

use super::witness::COUNTEREXAMPLES;
use super::{Function, FunctionSummary, Verdicts, Witness};
use crate::support::statistics::Basis;
use nsurvey_language::builtins::STORED_OF_A_FUNCTION;
use nsurvey_math::columns::{self, Extras, StagedRow, Total};
use nsurvey_math::series::Length;
use nsurvey_math::value::Field;

/// What a cell holds.
#[derive(Debug, Clone)]
pub struct Layout {
    pub functions: Vec<Arc<Function>>,
    pub totals: Vec<&'static Total>,
    /// The place of each among those of its survey.
    pub conjectures: Vec<usize>,
}

impl Layout {
    pub fn new(
        extras: &Extras,
        own: impl Iterator<Item = Function>,
        conjectures: Vec<usize>,
    ) -> Self {
        let totals = extras
            .iter()
            .flat_map(|extra| extra.group().totals)
            .collect();
        Self {
            functions: columns::functions(extras)
                .into_iter()
                .map(Function::built_in)
                .chain(own)
                .map(Arc::new)
                .collect(),
            totals,
            conjectures,
        }
    }
}

/// A set of length functions: those for which a semigroup is harmonic.
#[derive(Debug, Clone, Copy)]
pub struct Harmonic(usize);

impl Harmonic {
    const SETS: usize = 1 << Length::ALL.len();

    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        (0..Self::SETS).map(Self)
    }

    #[inline]
    fn of(row: &StagedRow) -> Self {
        Self(
            Length::ALL
                .map(|f| usize::from(row.measures.lengths[f].harmonic) << f as usize)
                .iter()
                .sum(),
        )
    }

    pub fn has(self, f: Length) -> bool {
        self.0 >> f as usize & 1 == 1
    }
}

/// Sums are 128 bits wide, which no survey can fill.
#[derive(Debug, Clone)]
pub struct Cell {
    pub semigroups: i128,
    /// These two are not columns: they come from the request and from a part's note.
    pub is_sample: bool,
    pub undecided: i128,
    joint: [i128; Harmonic::SETS],
    /// These three follow the [`Layout`].
    pub functions: Vec<FunctionSummary>,
    pub totals: Vec<(&'static Total, i128)>,
    pub conjectures: Vec<Verdicts>,
}

impl Cell {
    pub fn new(layout: &Layout) -> Self {
        Self {
            semigroups: 0,
            is_sample: false,
            undecided: 0,
            joint: Default::default(),
            functions: layout
                .functions
                .iter()
                .map(|function| FunctionSummary::new(function.clone()))
                .collect(),
            totals: layout.totals.iter().map(|&total| (total, 0)).collect(),
            conjectures: vec![Verdicts::default(); layout.conjectures.len()],
        }
    }

    pub fn basis(&self) -> Basis {
        Basis {
            decided: self.semigroups,
            undecided: self.undecided,
            is_sample: self.is_sample,
        }
    }

    /// How many are harmonic for exactly these functions.
    pub fn joint(&self, set: Harmonic) -> i128 {
        self.joint[set.0]
    }

    pub(super) fn joint_mut(&mut self, set: Harmonic) -> &mut i128 {
        &mut self.joint[set.0]
    }

    /// # Panics
    /// If the layout lacks `function`.
    pub fn of(&self, function: &Function) -> &FunctionSummary {
        let place = self
            .functions
            .iter()
            .take_while(|summary| summary.function.name != function.name)
            .count();
        &self.functions[place]
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        row: &StagedRow,
        own: &[Field],
        truths: impl Iterator<Item = Option<bool>>,
        ascending: bool,
    ) {
        self.semigroups += 1;
        *self.joint_mut(Harmonic::of(row)) += 1;
        let mut own = own.chunks(STORED_OF_A_FUNCTION);
        for summary in &mut self.functions {
            match summary.function.profile {
                Some(profile) => summary.add(profile(row), row, ascending),
                None => summary.add_own(own.next().unwrap_or_default(), row, ascending),
            }
        }
        for (total, sum) in &mut self.totals {
            *sum += i128::from((total.value)(row));
        }
        for (verdicts, truth) in self.conjectures.iter_mut().zip(truths) {
            verdicts.count(truth);
            if (truth == Some(false))
                & (!ascending || verdicts.counterexamples.len() < COUNTEREXAMPLES)
            {
                let witness = Witness::of(&row.semigroup);
                witness.keep_among(&mut verdicts.counterexamples, COUNTEREXAMPLES);
            }
        }
    }

    /// Adds a cell of the same layout.
    pub fn merge(&mut self, other: &Self) {
        self.semigroups += other.semigroups;
        self.is_sample |= other.is_sample;
        self.undecided += other.undecided;
        Harmonic::all().for_each(|set| *self.joint_mut(set) += other.joint(set));
        for ((_, mine), (_, theirs)) in self.totals.iter_mut().zip(&other.totals) {
            *mine += theirs;
        }
        for (mine, theirs) in self.functions.iter_mut().zip(&other.functions) {
            mine.merge(theirs);
        }
        for (mine, theirs) in self.conjectures.iter_mut().zip(&other.conjectures) {
            mine.merge(theirs, COUNTEREXAMPLES);
        }
    }
}
