//! The columns of a row. The schema, the summary, expressions, reports, `show` and the help all
//! follow from here.
//!
//! Those of every survey are in [`basic`]. Each extra is one file with a [`Group`], and one line
//! below. Those that are stored only by name are in [`named`].

mod basic;
mod classic;
mod confirm;
pub mod gluing;
mod group;
pub mod linf;
pub mod named;
mod names;
mod naturals;
pub mod omega;
pub mod presentation;
mod row;
mod stage;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::support::error::{Result, refuse};
use crate::support::text::joined;
pub use basic::{EMBEDDING_DIM, FROBENIUS, GENERATORS};
pub use confirm::{Confirmed, disagreement};
pub use group::{Column, Function, Group, Reported, SeriesForm, Shown, Total, Values};
pub use names::{every_column, extra_of, find, is_name, unknown};
pub use naturals::of_naturals;
pub use row::{Batch, StagedRow};
pub use stage::{Stage, Stages};

/// Declares each extra, with the module that has its `GROUP` and its `Values`.
macro_rules! extras {
    ($($variant:ident in $module:ident,)*) => {
        /// A group of columns that is computed only when asked for.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Extra { $($variant),* }

        impl Extra {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn group(self) -> &'static Group {
                match self { $(Self::$variant => &$module::GROUP),* }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($module)),* }
            }
        }

        /// What the extras hold in a row.
        #[derive(Debug, Clone, Default)]
        pub struct ExtraValues { $(pub $module: $module::Values),* }
    };
}

// Columns are stored in this order, so a new line goes last.
extras! {
    Omega in omega,
    Linf in linf,
    Gluing in gluing,
    Classic in classic,
    Presentation in presentation,
}

impl Extra {
    pub fn named(name: &str) -> Result<Self> {
        match Self::ALL.iter().find(|extra| extra.name() == name) {
            Some(&extra) => Ok(extra),
            None => {
                refuse!(
                    "there is no extra `{name}`; there are {}",
                    joined(Self::ALL.iter().map(|it| it.name()), ", ")
                )
            }
        }
    }
}

pub type Extras = BTreeSet<Extra>;

pub fn extras_named(names: &[impl AsRef<str>]) -> Result<Extras> {
    names
        .iter()
        .map(|name| Extra::named(name.as_ref()))
        .collect()
}

pub fn every_extra() -> Extras {
    Extra::ALL.iter().copied().collect()
}

/// Every column, with the extra that it needs.
fn all() -> impl Iterator<Item = (&'static Column, Option<Extra>)> {
    let of_extra = |&extra: &Extra| {
        extra
            .group()
            .all_columns()
            .map(move |column| (column, Some(extra)))
    };
    basic::columns()
        .map(|column| (column, None))
        .chain(Extra::ALL.iter().flat_map(of_extra))
}

/// The columns of a survey with these extras, in order.
pub fn stored(extras: &Extras) -> Vec<&'static Column> {
    all()
        .filter(|(_, needed)| needed.is_none_or(|extra| extras.contains(&extra)))
        .map(|(column, _)| column)
        .collect()
}

/// The functions of a survey with these extras that have a χ and a χ̂ numerator.
pub fn functions(extras: &Extras) -> Vec<&'static Function> {
    basic::FUNCTIONS
        .iter()
        .chain(
            extras
                .iter()
                .filter_map(|extra| extra.group().function.as_ref()),
        )
        .collect()
}
