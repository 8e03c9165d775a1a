//! What a summary keeps about one function.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::Witness;
use super::ratio::Ratios;
use nsurvey_language::Definition;
use nsurvey_math::columns::{self, StagedRow};
use nsurvey_math::series::Profile;
use nsurvey_math::value::Field;

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub meaning: String,
    /// `None` if it is the user's own. Then its columns are evaluated as expressions.
    pub profile: Option<fn(&StagedRow) -> &Profile>,
}

impl Function {
    pub fn built_in(function: &columns::Function) -> Self {
        Self {
            name: function.name.into(),
            meaning: function.meaning.into(),
            profile: Some(function.profile),
        }
    }

    pub fn own(name: &str, definition: Option<&Definition>) -> Self {
        let meaning = definition.map(|it| format!("your function {it}"));
        Self {
            name: name.into(),
            meaning: meaning.unwrap_or_default(),
            profile: None,
        }
    }
}

/// From the stored `columns` of a function of the user's, with 0 for each that is NULL.
pub fn own_profile(columns: &[Field]) -> Profile {
    let at = |place: usize| match columns.get(place) {
        Some(&Field::Integer(value)) => value as i64,
        _ => 0,
    };
    Profile {
        harmonic: columns.first() == Some(&Field::Boolean(true)),
        dissonance: at(1),
        chi_terms: at(2),
        chihat_terms: at(3),
        chi_degree: at(4),
        chihat_degree: at(5),
    }
}

/// Declares an enum that indexes an array, with the column name of each entry.
macro_rules! slots {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $column:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn column(self) -> &'static str {
                match self { $(Self::$variant => $column),* }
            }
        }

        impl<T> Index<$name> for [T; $name::ALL.len()] {
            type Output = T;

            fn index(&self, slot: $name) -> &T {
                &self[slot as usize]
            }
        }

        impl<T> IndexMut<$name> for [T; $name::ALL.len()] {
            fn index_mut(&mut self, slot: $name) -> &mut T {
                &mut self[slot as usize]
            }
        }
    };
}

slots! {
    /// What is summed. The excess is the dissonance point less F.
    Sum {
        Harmonic = "harmonic", Fewer = "fewer", Same = "same", More = "more",
        ChiTerms = "chi_terms_sum", ChihatTerms = "chihat_terms_sum",
        Late = "late", Excess = "excess_sum",
    }
}

impl Sum {
    #[inline(always)]
    fn of(self, profile: &Profile, frobenius: i64) -> i64 {
        match self {
            Self::Harmonic => profile.harmonic.into(),
            Self::Fewer => (profile.chihat_terms < profile.chi_terms).into(),
            Self::Same => (profile.chihat_terms == profile.chi_terms).into(),
            Self::More => (profile.chihat_terms > profile.chi_terms).into(),
            Self::ChiTerms => profile.chi_terms,
            Self::ChihatTerms => profile.chihat_terms,
            Self::Late => (profile.dissonance > frobenius).into(),
            Self::Excess => profile.dissonance - frobenius,
        }
    }
}

slots! {
    /// What is maximised. The first three score 0 or 1, which gives the least witness.
    Extreme {
        Fewer = "least_fewer", More = "least_more", NotHarmonic = "least_not_harmonic",
        Saving = "largest_saving", Loss = "largest_loss", Excess = "largest_excess",
    }
}

impl Extreme {
    #[inline(always)]
    pub fn score(self, profile: &Profile, frobenius: i64) -> i64 {
        match self {
            Self::Fewer => Sum::Fewer.of(profile, frobenius),
            Self::More => Sum::More.of(profile, frobenius),
            Self::NotHarmonic => (!profile.harmonic).into(),
            Self::Saving => profile.chi_terms - profile.chihat_terms,
            Self::Loss => profile.chihat_terms - profile.chi_terms,
            Self::Excess => Sum::Excess.of(profile, frobenius),
        }
    }
}

#[derive(Debug, Clone)]
pub struct FunctionSummary {
    pub function: Arc<Function>,
    /// The semigroups on which it has a value that is NULL. They are in no sum.
    pub undefined: i128,
    /// The others on which its numerators are no polynomials. They are in no sum about terms.
    pub no_polynomial: i128,
    pub sums: [i128; Sum::ALL.len()],
    /// The largest positive score of each kind, or 0, and the least semigroup that has it.
    pub scores: [i64; Extreme::ALL.len()],
    pub holders: [Witness; Extreme::ALL.len()],
    pub ratios: Ratios,
}

impl FunctionSummary {
    pub(super) fn new(function: Arc<Function>) -> Self {
        let (sums, scores, holders, ratios) = Default::default();
        Self {
            function,
            undefined: 0,
            no_polynomial: 0,
            sums,
            scores,
            holders,
            ratios,
        }
    }

    /// Over how many of all its `semigroups` a `sum` runs.
    pub fn counted_in(&self, sum: Sum, semigroups: i128) -> i128 {
        match sum {
            Sum::Harmonic | Sum::Late | Sum::Excess => semigroups - self.undefined,
            _ => semigroups - self.undefined - self.no_polynomial,
        }
    }

    pub fn best(&self, best: Extreme) -> Option<(i64, &Witness)> {
        (self.scores[best] > 0).then(|| (self.scores[best], &self.holders[best]))
    }

    fn offer(&mut self, best: Extreme, score: i64, witness: &Witness) {
        let wins_tie = || score > 0 && score == self.scores[best] && *witness < self.holders[best];
        if score > self.scores[best] || wins_tie() {
            self.scores[best] = score;
            self.holders[best].clone_from(witness);
        }
    }

    /// If rows come in `ascending` order, a tie needs no comparison.
    #[inline]
    pub(super) fn add(&mut self, profile: &Profile, row: &StagedRow, ascending: bool) {
        let frobenius = row.semigroup.frobenius();
        for &sum in Sum::ALL {
            self.sums[sum] += i128::from(sum.of(profile, frobenius));
        }
        if profile.chi_terms > 0 {
            self.ratios.add(profile.chihat_terms, profile.chi_terms);
        }
        for &best in Extreme::ALL {
            let score = best.score(profile, frobenius);
            let is_tie = !ascending && score > 0 && score == self.scores[best];
            if score > self.scores[best] || is_tie && self.holders[best].is_above(&row.semigroup) {
                self.offer(best, score, &Witness::of(&row.semigroup));
            }
        }
    }

    /// From the stored `columns` of a function of the user's.
    pub(super) fn add_own(&mut self, columns: &[Field], row: &StagedRow, ascending: bool) {
        match columns {
            [Field::Null, ..] => self.undefined += 1,
            [_, _, Field::Null, ..] => {
                self.add(&own_profile(columns), row, ascending);
                self.sums[Sum::Same] -= 1;
                self.no_polynomial += 1;
            }
            _ => self.add(&own_profile(columns), row, ascending),
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.undefined += other.undefined;
        self.no_polynomial += other.no_polynomial;
        Sum::ALL
            .iter()
            .for_each(|&sum| self.sums[sum] += other.sums[sum]);
        Extreme::ALL
            .iter()
            .for_each(|&best| self.offer(best, other.scores[best], &other.holders[best]));
        self.ratios.merge(&other.ratios);
    }
}
