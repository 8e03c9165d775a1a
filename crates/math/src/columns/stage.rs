//! The stages in which a row is computed.

use super::{Extra, Extras};
use crate::semigroup::Semigroup;
use crate::series::{self, dense::Goal};

/// In order of cost. Each of the first four also gives those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// What follows at once from the generators, the Frobenius number and the genus.
    Walk,
    Type,
    /// Harmonicity, dissonance points and the degrees of χ.
    Dissonance,
    /// The term counts and the degrees of χ̂.
    Terms,
    Extra(Extra),
}

/// A set of stages. The empty set is [`Stage::Walk`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Stages(u32);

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

    /// Estimated nanoseconds for one row, on a fixed model: a plan must not depend on the machine.
    pub fn cost(self, semigroup: &Semigroup) -> f64 {
        let basic = if let Some(goal) = self.goal() {
            series::cost(semigroup, goal)
        } else if self.has(Stage::Type) && semigroup.gaps.is_none() {
            // An Apéry set, and one more pass over it for each generator.
            (5 * semigroup.multiplicity() * semigroup.embedding_dim()) as f64
        } else {
            0.0
        };
        basic
            + self
                .extras()
                .map(|extra| (extra.group().cost)(semigroup))
                .sum::<f64>()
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
            Stage::Dissonance => 0b11,
            Stage::Terms => 0b111,
            Stage::Extra(extra) => 0b1000 << extra as u32,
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
