//! The stages in which a row is computed.

use super::named::{self, INVARIANTS, Invariant};
use super::{Extra, Extras};
use crate::semigroup::Semigroup;
use crate::series::{self, additive, dense::Goal};

/// In order of cost. The terms give the dissonance points, and those give the type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// What follows at once from the generators, the Frobenius number and the genus.
    Walk,
    Type,
    /// Harmonicity for `max_len`, which an Apéry set shows.
    Additive,
    /// Loops, plain lists and functions of an element. These are computed as an expression is
    /// evaluated, so a row reaches this stage at no cost.
    Lists,
    /// Harmonicity, dissonance points and the degrees of χ.
    Dissonance,
    /// The term counts and the degrees of χ̂.
    Terms,
    Extra(Extra),
    /// By its place in [`INVARIANTS`].
    Invariant(usize),
}

/// The bit of the first invariant in a set of stages.
const FIRST_INVARIANT: u32 = 32;

/// A set of stages. The empty set is [`Stage::Walk`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Stages(u64);

impl Stages {
    /// What a survey with these extras stores.
    pub fn of_survey(extras: &Extras) -> Self {
        extras.iter().fold(Stage::Terms.into(), |stages, &extra| {
            stages.and(Stage::Extra(extra))
        })
    }

    #[must_use]
    pub fn and(self, other: impl Into<Self>) -> Self {
        Self(self.0 | other.into().0)
    }

    #[inline]
    pub fn has(self, other: impl Into<Self>) -> bool {
        other.into().0 & !self.0 == 0
    }

    /// How far the series must be computed, if at all.
    #[inline]
    pub fn goal(self) -> Option<Goal> {
        if self.has(Stage::Terms) {
            Some(Goal::Terms)
        } else {
            self.has(Stage::Dissonance).then_some(Goal::Dissonance)
        }
    }

    /// With the stage that tells how far a semigroup is from being harmonic, if these tell only
    /// whether it is.
    #[must_use]
    pub fn with_distances(self) -> Self {
        match self.has(Stage::Additive) {
            true => self.and(Stage::Dissonance),
            false => self,
        }
    }

    /// These, or more where that is the quicker way to them for this `semigroup`.
    #[inline]
    pub fn fitted_to(self, semigroup: &Semigroup) -> Self {
        match self.goal().is_none() && !additive::suits(semigroup) {
            true => self.with_distances(),
            false => self,
        }
    }

    /// Estimated nanoseconds for one row, on a fixed model: a plan must not depend on the machine.
    pub fn cost(self, semigroup: &Semigroup) -> f64 {
        let basic = if let Some(goal) = self.fitted_to(semigroup).goal() {
            series::cost(semigroup, goal)
        } else if self.has(Stage::Additive) && semigroup.gaps.is_some() {
            // A few shifts for each generator.
            (3 * semigroup.embedding_dim()) as f64
        } else if self.has(Stage::Additive) || self.has(Stage::Type) && semigroup.gaps.is_none() {
            // An Apéry set, and one more pass over it for each generator.
            (5 * semigroup.multiplicity() * semigroup.embedding_dim()) as f64
        } else {
            0.0
        };
        let of_lists = match self.has(Stage::Lists) {
            true => (named::cost_of_apery_set(semigroup) + 30.0 * semigroup.genus as f64).min(1e6),
            false => 0.0,
        };
        let of_extras = self.extras().map(|extra| (extra.group().cost)(semigroup));
        let of_invariants = self.invariants().map(|(_, it)| (it.cost)(semigroup));
        basic + of_lists + of_extras.chain(of_invariants).sum::<f64>()
    }

    /// Each with its place.
    #[inline]
    pub fn invariants(self) -> impl Iterator<Item = (usize, &'static Invariant)> {
        let count = u64::BITS - (self.0 >> FIRST_INVARIANT).leading_zeros();
        let all = INVARIANTS[..count as usize].iter().enumerate();
        all.filter(move |&(place, _)| self.has(Stage::Invariant(place)))
    }

    /// Whether these take few steps for two or three generators of any size.
    #[inline]
    pub fn need_only_size(self) -> bool {
        Self::from(Stage::Type).and(Stage::Lists).has(self)
    }

    /// Those that are computed with a row, and that have no limits of their own.
    #[inline]
    pub fn of_series_and_extras(self) -> Self {
        Self(self.0 & ((1 << FIRST_INVARIANT) - 1) & !Self::from(Stage::Lists).0)
    }

    pub fn extras(self) -> impl Iterator<Item = Extra> {
        Extra::ALL
            .iter()
            .copied()
            .filter(move |&extra| self.has(Stage::Extra(extra)))
    }
}

impl FromIterator<Stages> for Stages {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::default(), Self::and)
    }
}

impl From<Stage> for Stages {
    #[inline]
    fn from(stage: Stage) -> Self {
        Self(match stage {
            Stage::Walk => 0,
            Stage::Type => 0b1,
            Stage::Additive => 0b10,
            Stage::Dissonance => 0b111,
            Stage::Terms => 0b1111,
            Stage::Lists => 0b10000,
            Stage::Extra(extra) => 0b100000 << extra as u32,
            Stage::Invariant(place) => 1 << FIRST_INVARIANT << place,
        })
    }
}

impl From<Goal> for Stages {
    fn from(goal: Goal) -> Self {
        match goal {
            Goal::Dissonance => Stage::Dissonance.into(),
            Goal::Terms => Stage::Terms.into(),
        }
    }
}
