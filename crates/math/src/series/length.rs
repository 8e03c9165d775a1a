//! The three length functions.

use std::ops::{Index, IndexMut};

use crate::semigroup::Semigroup;

/// A function of the set of factorization lengths of an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Length {
    /// The longest length: M in the paper, `max_len` in a survey.
    Max,
    /// The shortest length: m in the paper, `min_len` in a survey.
    Min,
    /// The number of lengths: l in the paper, `num_len` in a survey.
    Count,
}

impl Length {
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::Max, Self::Min, Self::Count];

    #[doc(hidden)]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Max => "max_len",
            Self::Min => "min_len",
            Self::Count => "num_len",
        }
    }

    /// A period of the quasipolynomial that the function ends as.
    #[doc(hidden)]
    pub fn period(self, semigroup: &Semigroup) -> i64 {
        let (a, b) = (semigroup.multiplicity(), semigroup.max_generator());
        match self {
            Self::Max => a,
            Self::Min => b,
            Self::Count => a * b,
        }
    }
}

/// One value for each length function.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PerLength<T>([T; 3]);

impl<T> PerLength<T> {
    #[inline(always)]
    pub fn new(max: T, min: T, count: T) -> Self {
        Self([max, min, count])
    }

    /// Calls `value` in the order of [`Length::ALL`].
    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(Length) -> T) -> Self {
        Self::new(value(Length::Max), value(Length::Min), value(Length::Count))
    }

    /// In the order of [`Length::ALL`].
    pub fn as_slice(&self) -> &[T] {
        &self.0
    }
}

impl<T> Index<Length> for PerLength<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, f: Length) -> &T {
        &self.0[f as usize]
    }
}

impl<T> IndexMut<Length> for PerLength<T> {
    #[inline(always)]
    fn index_mut(&mut self, f: Length) -> &mut T {
        &mut self.0[f as usize]
    }
}
