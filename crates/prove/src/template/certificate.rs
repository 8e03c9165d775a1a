//! What the search writes and the checkers read. docs/methods.md says what each part proves.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::term::{Definitions, Term};

pub const FORMAT: u32 = 1;

/// An integer of any size, which JSON holds as a number.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Whole(pub BigInt);

impl Serialize for Whole {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = RawValue::from_string(self.0.to_string()).map_err(ser::Error::custom)?;
        digits.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digits = Box::<RawValue>::deserialize(deserializer)?;
        digits.get().parse().map(Self).map_err(de::Error::custom)
    }
}

/// Those of 1, x, x², … in a polynomial.
pub type Coefficients = Vec<Whole>;

/// A polynomial for each minimal generator.
pub type Vector = Vec<Coefficients>;

/// Which of two factorizations of an element is the better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// That with more of the least generator, and then the longer.
    MostLeast,
    /// That with more of the largest generator, and then the shorter.
    MostLargest,
    /// The longer, and then that with more of the least generator.
    Longest,
    /// The shorter, and then that with more of the largest generator.
    Shortest,
}

impl Order {
    /// Whether the standard monomials are an Apéry set times the powers of one generator.
    pub fn is_of_apery_set(self) -> bool {
        matches!(self, Self::MostLeast | Self::MostLargest)
    }
}

/// The semigroups that a certificate is about.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    /// A list of generators in n.
    pub template: Term,
    pub first: Whole,
    /// The condition that a member meets.
    pub only: Term,
    pub definitions: Definitions,
}

/// The values n = `start` + `step`·x, for x from `threshold` on. With the step 0 it is one value.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub start: Whole,
    pub step: u64,
    pub threshold: u64,
    /// It shows that these values give no semigroup.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub common_factor: Option<Coefficients>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub semigroup: Option<Presentation>,
}

/// A Gröbner basis. The positive entries of a relation are its worse side.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Basis {
    pub relations: Vec<Vector>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<Run>,
}

/// The relations v + j·`step`, for each v of the `first` and each j from 0 to `count`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub first: Vec<Vector>,
    pub step: Vector,
    pub count: Coefficients,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Presentation {
    /// The minimal ones, ascending.
    pub generators: Vector,
    /// One of each entry of the template.
    pub factorizations: Vec<Vector>,
    /// With these multiples, the generators add up to 1.
    pub bezout: Vector,
    pub bases: BTreeMap<Order, Basis>,
    /// For the pseudo-Frobenius numbers: the best factorization of each corner plus each generator.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub normal_forms: Option<Vec<Vector>>,
}

/// A term in n, or nothing where n gives no member of the family.
pub type Formula = Option<Term>;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub expression: Term,
    /// From here on, the expression equals the formula of the class of n modulo their number.
    pub from: Whole,
    pub formulas: Vec<Formula>,
    /// If these are given, it does so for every smaller n too, except that it has these values.
    pub exceptions: Option<Vec<(Whole, Formula)>>,
    /// If this is given, it is the least n at which the expression is 0, which means false.
    pub first_failure: Option<Whole>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: u32,
    pub family: Family,
    pub claims: Vec<Claim>,
    pub cases: Vec<Case>,
}

impl Certificate {
    /// With a line for each claim and for each case.
    pub fn to_json(&self) -> serde_json::Result<String> {
        fn lines(items: &[impl Serialize]) -> serde_json::Result<String> {
            let lines: serde_json::Result<Vec<_>> =
                items.iter().map(serde_json::to_string).collect();
            Ok(lines?.join(",\n"))
        }
        Ok(format!(
            "{{\"format\": {},\n\"family\": {},\n\"claims\": [\n{}\n],\n\"cases\": [\n{}\n]}}\n",
            self.format,
            serde_json::to_string(&self.family)?,
            lines(&self.claims)?,
            lines(&self.cases)?
        ))
    }
}
