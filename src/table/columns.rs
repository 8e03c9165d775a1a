//! The columns of a row, declared once. The schema, `show` and expressions all follow from here.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::suggestion;
use crate::error::{Result, refuse};
use crate::semigroup::Semigroup;
use crate::series::dense::Dense;
use crate::series::omega::Omega;
use crate::series::{self, Measures, Profile, gluing, linf, omega};

/// A group of columns that is computed only when asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Extra {
    Omega,
    Linf,
    Gluing,
}

pub type Extras = BTreeSet<Extra>;

impl Extra {
    pub const ALL: [Self; 3] = [Self::Omega, Self::Linf, Self::Gluing];

    pub fn name(self) -> &'static str {
        ["omega", "linf", "gluing"][self as usize]
    }

    /// Estimated nanoseconds for one semigroup.
    pub fn cost(self, semigroup: &Semigroup) -> f64 {
        match self {
            Self::Omega => omega::cost(semigroup),
            Self::Linf => linf::cost(semigroup),
            Self::Gluing => (600 * semigroup.embedding_dim() + 20 * semigroup.max_generator()) as f64,
        }
    }

    /// Whether a semigroup that is surely within the limits of the routes is within this group's too.
    pub fn is_surely_within_limits(self, semigroup: &Semigroup) -> bool {
        match self {
            Self::Omega => omega::is_surely_within_limits(semigroup),
            Self::Linf => linf::is_surely_within_limits(semigroup),
            Self::Gluing => true,
        }
    }
}

/// The scalars of one row. Those of an extra that was not asked for are zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Row {
    pub frobenius: i64,
    pub genus: i64,
    pub multiplicity: i64,
    pub embedding_dim: i64,
    pub max_generator: i64,
    pub generator_sum: i64,
    pub measures: Measures,
    pub omega: Omega,
    pub linf_harmonic: bool,
    pub linf_dissonance: i64,
    pub linf_terms: i64,
    pub gluing: [bool; 4],
}

impl Row {
    #[inline]
    pub fn new(dense: &mut Dense, semigroup: &Semigroup, extras: &Extras) -> Result<Self> {
        Self::with_measures(semigroup, series::measure(dense, semigroup)?, extras)
    }

    #[inline]
    pub fn with_measures(semigroup: &Semigroup, measures: Measures, extras: &Extras) -> Result<Self> {
        let mut row = Self {
            frobenius: semigroup.frobenius,
            genus: semigroup.genus,
            multiplicity: semigroup.multiplicity(),
            embedding_dim: semigroup.embedding_dim(),
            max_generator: semigroup.max_generator(),
            generator_sum: semigroup.generator_sum(),
            measures,
            ..Self::default()
        };
        for extra in extras {
            match extra {
                Extra::Omega => row.omega = omega::measure(semigroup)?,
                Extra::Gluing => row.gluing = gluing::measure(&semigroup.generators)?,
                Extra::Linf => {
                    let linf::Linf { harmonic, dissonance, numerator } = linf::measure(semigroup)?;
                    (row.linf_harmonic, row.linf_dissonance, row.linf_terms) =
                        (harmonic, dissonance, numerator.terms());
                }
            }
        }
        Ok(row)
    }

    /// The profile of the `f`th of [`FUNCTIONS`].
    pub fn profile(&self, f: usize) -> &Profile {
        self.measures.lengths.get(f).unwrap_or(&self.omega.on_semigroup)
    }
}

/// The functions that have a χ and a χ̂ numerator. The last needs [`Extra::Omega`].
pub const FUNCTIONS: [&str; 4] = ["max_len", "min_len", "num_len", "omega"];

/// The first column, and the only one that is not a scalar.
pub const GENERATORS: &str = "generators";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Int64,
    Boolean,
}

#[derive(Debug)]
pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    pub extra: Option<Extra>,
    /// This column of some rows. A Boolean is 0 or 1.
    pub values: fn(&[Row]) -> Vec<i64>,
}

macro_rules! column {
    ($name:expr, $kind:ident, $extra:expr, |$row:ident| $value:expr) => {
        Column {
            name: $name,
            kind: Kind::$kind,
            extra: $extra,
            values: |rows| rows.iter().map(|$row| i64::from($value)).collect(),
        }
    };
}

macro_rules! profile {
    ($name:literal, $f:literal, $extra:expr) => {
        &[
            column!(concat!($name, "_harmonic"), Boolean, $extra, |r| r.profile($f).harmonic),
            column!(concat!($name, "_dissonance"), Int64, $extra, |r| r.profile($f).dissonance),
            column!(concat!($name, "_chi_terms"), Int64, $extra, |r| r.profile($f).chi_terms),
            column!(concat!($name, "_chihat_terms"), Int64, $extra, |r| r.profile($f).chihat_terms),
            column!(concat!($name, "_chi_degree"), Int64, $extra, |r| r.profile($f).chi_degree),
            column!(concat!($name, "_chihat_degree"), Int64, $extra, |r| r.profile($f).chihat_degree),
        ]
    };
}

static GROUPS: [&[Column]; 6] = [
    &[
        column!("frobenius", Int64, None, |r| r.frobenius),
        column!("genus", Int64, None, |r| r.genus),
        column!("multiplicity", Int64, None, |r| r.multiplicity),
        column!("embedding_dim", Int64, None, |r| r.embedding_dim),
        column!("max_generator", Int64, None, |r| r.max_generator),
        column!("generator_sum", Int64, None, |r| r.generator_sum),
        column!("cm_type", Int64, None, |r| r.measures.cm_type),
        column!("symmetric", Boolean, None, |r| 2 * r.genus == r.frobenius + 1),
        column!("pseudo_symmetric", Boolean, None, |r| 2 * r.genus == r.frobenius + 2),
        column!("almost_symmetric", Boolean, None, |r| 2 * r.genus == r.frobenius + r.measures.cm_type),
        column!("hilbert_terms", Int64, None, |r| r.measures.hilbert_terms),
    ],
    profile!("max_len", 0, None),
    profile!("min_len", 1, None),
    profile!("num_len", 2, None),
    profile!("omega", 3, Some(Extra::Omega)),
    &[
        column!("omega_z_chi_terms", Int64, Some(Extra::Omega), |r| r.omega.z_chi_terms),
        column!("omega_z_dissonance", Int64, Some(Extra::Omega), |r| r.omega.z_dissonance),
        column!("linf_harmonic", Boolean, Some(Extra::Linf), |r| r.linf_harmonic),
        column!("linf_dissonance", Int64, Some(Extra::Linf), |r| r.linf_dissonance),
        column!("linf_terms", Int64, Some(Extra::Linf), |r| r.linf_terms),
        column!("gluing", Boolean, Some(Extra::Gluing), |r| r.gluing[0]),
        column!("complete_intersection", Boolean, Some(Extra::Gluing), |r| r.gluing[1]),
        column!("max_len_harmonic_gluing", Boolean, Some(Extra::Gluing), |r| r.gluing[2]),
        column!("min_len_harmonic_gluing", Boolean, Some(Extra::Gluing), |r| r.gluing[3]),
    ],
];

fn all() -> impl Iterator<Item = &'static Column> {
    GROUPS.iter().copied().flatten()
}

/// The scalar columns of a survey with these extras, in order.
pub fn scalars(extras: &Extras) -> Vec<&'static Column> {
    all().filter(|column| column.extra.is_none_or(|extra| extras.contains(&extra))).collect()
}

/// The scalar column of this name, in any letter case.
pub fn find(name: &str, extras: &Extras) -> Result<&'static Column> {
    let lower = name.to_lowercase();
    match all().find(|column| column.name == lower) {
        Some(Column { extra: Some(extra), .. }) if !extras.contains(extra) => {
            refuse!("the column {lower} needs a survey run with `--with {}`", extra.name())
        }
        Some(column) => Ok(column),
        None if lower == GENERATORS => {
            refuse!("{GENERATORS} is a list; use multiplicity, max_generator, embedding_dim or generator_sum")
        }
        None => refuse!("there is no column {name}{}", suggestion(&lower, all().map(|c| c.name).chain([GENERATORS]))),
    }
}

impl Column {
    /// A value as CSV and JSON spell it.
    pub fn json(&self, value: i64) -> serde_json::Value {
        match self.kind {
            Kind::Int64 => value.into(),
            Kind::Boolean => (value != 0).into(),
        }
    }
}

/// Rows with their generators.
#[derive(Default)]
pub struct Batch {
    pub rows: Vec<Row>,
    /// The generators of each row, one list after another.
    pub generators: Vec<u32>,
}

impl Batch {
    #[inline]
    pub fn push(&mut self, row: Row, generators: &[u32]) {
        self.rows.push(row);
        self.generators.extend_from_slice(generators);
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.generators.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Row, &[u32])> {
        self.rows.iter().scan(0, |end, row| {
            let start = std::mem::replace(end, *end + row.embedding_dim as usize);
            Some((row, &self.generators[start..*end]))
        })
    }
}
