//! What a group of columns declares.

use super::{Stage, StagedRow};
use crate::semigroup::Semigroup;
use crate::semigroup::membership::Membership;
use crate::series::{Polynomial, Profile};
use crate::support::error::Result;
use crate::value::{Field, Type};

/// How the values of a column are read from rows that have reached its stage.
#[derive(Debug)]
pub enum Values {
    /// One for each row. A Boolean is 0 or 1.
    Scalars(fn(&[&StagedRow]) -> Vec<i64>),
    /// Appends the items of one row.
    List(fn(&StagedRow, &mut Vec<i64>)),
    /// A list that no row holds. This appends its items, wherever an expression reads it.
    Plain(fn(&Membership, &mut Vec<i64>) -> Result<()>),
    /// By its place among the columns of one of the [`INVARIANTS`](super::named::INVARIANTS).
    Measured { invariant: usize, place: usize },
}

#[derive(Debug)]
pub struct Column {
    pub name: &'static str,
    pub kind: Type,
    /// The cheapest that gives it.
    pub stage: Stage,
    pub values: Values,
    /// For a Boolean with a quantity behind it: how far a row is from the other truth. It is at
    /// least 0, and only guides a hunt.
    pub distance: Option<fn(&StagedRow) -> f64>,
}

impl Column {
    /// Its value in each of `rows`. A list has none.
    pub fn scalars(&self, rows: &[&StagedRow]) -> Vec<i64> {
        match self.values {
            Values::Scalars(read) => read(rows),
            Values::Measured { invariant, place } if !self.kind.is_list() => rows
                .iter()
                .map(|row| row.invariants[invariant][place][0])
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Appends the items, or the one value, that `row` holds of it.
    pub fn append(&self, row: &StagedRow, items: &mut Vec<i64>) {
        match self.values {
            Values::Scalars(read) => items.extend(read(&[row])),
            Values::List(read) => read(row, items),
            Values::Measured { invariant, place } => {
                items.extend(&row.invariants[invariant][place])
            }
            Values::Plain(_) => {}
        }
    }

    pub fn field(&self, row: &StagedRow) -> Field {
        let mut items = Vec::new();
        self.append(row, &mut items);
        match (self.kind, self.kind.item()) {
            (Type::Generators, _) => Field::Semigroup(items.iter().map(|&n| n as u64).collect()),
            (_, Some(of)) => Field::List(items.iter().map(|&n| Field::of_integer(n, of)).collect()),
            (of, None) => Field::of_integer(items[0], of),
        }
    }
}

macro_rules! scalar {
    ($name:expr, $kind:ident, $stage:expr, |$row:ident| $value:expr, distance: $distance:expr) => {
        $crate::columns::Column {
            distance: Some(|$row| $distance),
            ..scalar!($name, $kind, $stage, |$row| $value)
        }
    };
    ($name:expr, $kind:ident, $stage:expr, |$row:ident| $value:expr) => {
        $crate::columns::Column {
            name: $name,
            kind: $crate::value::Type::$kind,
            stage: $stage,
            values: $crate::columns::Values::Scalars(|rows| {
                rows.iter().map(|$row| i64::from($value)).collect()
            }),
            distance: None,
        }
    };
}
pub(super) use scalar;

/// A function on the semigroup with a χ and a χ̂ numerator. The summary and the report treat all of
/// them alike.
#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    pub meaning: &'static str,
    pub profile: fn(&StagedRow) -> &Profile,
    pub columns: [Column; 6],
}

macro_rules! function {
    ($name:literal, $meaning:literal, $harmonic:expr, $early:expr, $terms:expr, |$row:ident| $profile:expr) => {
        $crate::columns::Function {
            name: $name,
            meaning: $meaning,
            profile: |$row| &$profile,
            columns: [
                scalar!(concat!($name, "_harmonic"), Boolean, $harmonic, |$row| $profile.harmonic,
                    distance: $profile.distance_from_harmonic(&$row.semigroup)),
                scalar!(concat!($name, "_dissonance"), Integer, $early, |$row| {
                    $profile.dissonance
                }),
                scalar!(concat!($name, "_chi_terms"), Integer, $terms, |$row| $profile
                    .chi_terms),
                scalar!(concat!($name, "_chihat_terms"), Integer, $terms, |$row| {
                    $profile.chihat_terms
                }),
                scalar!(concat!($name, "_chi_degree"), Integer, $early, |$row| {
                    $profile.chi_degree
                }),
                scalar!(concat!($name, "_chihat_degree"), Integer, $terms, |$row| {
                    $profile.chihat_degree
                }),
            ],
        }
    };
}
pub(super) use function;

/// A sum in the summary, and its line in the report.
#[derive(Debug)]
pub struct Total {
    pub column: &'static str,
    pub value: fn(&StagedRow) -> i64,
    pub reported: Reported,
    pub label: &'static str,
    /// Its place among the group's lines. The order of declaration is that of the stored columns.
    pub line: usize,
}

macro_rules! total {
    ($column:literal, $value:expr, line $line:literal: $reported:ident, $label:literal) => {
        $crate::columns::Total {
            column: $column,
            value: $value,
            reported: $crate::columns::Reported::$reported,
            label: $label,
            line: $line,
        }
    };
}
pub(super) use total;

#[derive(Debug, Clone, Copy)]
pub enum Reported {
    Share,
    Mean,
}

/// A series on the page of `show`.
pub struct Shown {
    pub name: String,
    pub heading: String,
    /// `None` if it is too long to list.
    pub base: Option<Polynomial>,
    pub form: SeriesForm,
    /// A period of the quasipolynomial that the function ends as.
    pub period: i64,
    pub dissonance: i64,
}

#[derive(Clone, Copy)]
pub enum SeriesForm {
    /// The base numerator is over (1 − t^a)(1 − t^b), and has a χ and a χ̂ numerator.
    OnSemigroup,
    /// The same from −F on, with a χ numerator only.
    OnIntegers,
    /// The base numerator is the numerator, over (1 − t^u)(1 − t^v).
    Over([i64; 2]),
}

/// A value on the page of `show --element`.
pub struct OfElement {
    pub label: &'static str,
    pub value: fn(&Semigroup, i64) -> Result<i64>,
}

pub struct Group {
    /// A few words for `--help`.
    pub help: &'static str,
    /// Fills in this group's values.
    pub measure: fn(&mut StagedRow) -> Result<()>,
    /// Estimated nanoseconds for that.
    pub cost: fn(&Semigroup) -> f64,
    /// Whether a semigroup that is surely within the limits of the routes is within this group's
    /// too.
    pub is_surely_within_limits: fn(&Semigroup) -> bool,
    /// Its columns come first.
    pub function: Option<Function>,
    pub columns: &'static [Column],
    pub totals: &'static [Total],
    pub series: Option<SeriesOf>,
    pub of_element: Option<OfElement>,
}

type SeriesOf = fn(&StagedRow) -> Result<Vec<Shown>>;

impl Group {
    pub fn all_columns(&self) -> impl Iterator<Item = &Column> {
        self.function
            .iter()
            .flat_map(|function| &function.columns)
            .chain(self.columns)
    }
}
