//! The classes that can be walked directly.

use serde::{Deserialize, Serialize};

use crate::semigroup::Semigroup;
use crate::semigroup::gluing::is_complete_intersection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Class {
    Symmetric,
    PseudoSymmetric,
    Irreducible,
    AlmostSymmetric,
    CompleteIntersection,
}

impl Class {
    pub const ALL: [Self; 5] = [
        Self::Symmetric,
        Self::PseudoSymmetric,
        Self::Irreducible,
        Self::AlmostSymmetric,
        Self::CompleteIntersection,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Symmetric => "symmetric",
            Self::PseudoSymmetric => "pseudo-symmetric",
            Self::Irreducible => "irreducible",
            Self::AlmostSymmetric => "almost-symmetric",
            Self::CompleteIntersection => "complete-intersection",
        }
    }

    pub fn contains(self, semigroup: &Semigroup) -> bool {
        let asymmetry = semigroup.asymmetry();
        match self {
            Self::Symmetric => asymmetry == 1,
            Self::PseudoSymmetric => asymmetry == 2,
            Self::Irreducible => asymmetry <= 2,
            Self::AlmostSymmetric => {
                asymmetry < semigroup.multiplicity() && asymmetry == semigroup.cm_type()
            }
            // With at most three generators, every symmetric semigroup is one (Herzog).
            Self::CompleteIntersection => {
                asymmetry == 1
                    && (semigroup.embedding_dim() <= 3
                        || is_complete_intersection(&semigroup.generators))
            }
        }
    }

    /// Whether a member may have this Frobenius number.
    pub fn allows(self, frobenius: i64) -> bool {
        match self {
            Self::Symmetric | Self::CompleteIntersection => frobenius % 2 == 1,
            Self::PseudoSymmetric => frobenius % 2 == 0,
            Self::Irreducible | Self::AlmostSymmetric => true,
        }
    }

    pub fn is_disjoint_from(self, other: Self) -> bool {
        [1, 2]
            .into_iter()
            .all(|frobenius| !(self.allows(frobenius) && other.allows(frobenius)))
    }
}
