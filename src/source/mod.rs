//! Where the semigroups of a survey come from. Each kind of source is one file.

pub mod list;
mod plan;
mod walk;

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::enumerate::{Family, Quantity};
use list::{List, Listing, Spool};
pub use plan::{Plan, Source, Visit};
use walk::Walk;

/// The part of a request that says which semigroups it is about.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scope {
    pub family: Family,
    pub input: Option<Listing>,
    /// A condition that narrows whatever the source gives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub only: Option<String>,
}

impl Scope {
    /// The source of a survey in `folder`. A list that has only just been read is still in its `spool`.
    pub fn source<'a>(&'a self, folder: &Path, spool: Option<&'a Spool>) -> Box<dyn Source + 'a> {
        match self.input {
            Some(_) => Box::new(List { family: &self.family, copy: folder.join(list::FILE), spool }),
            None => Box::new(Walk { family: &self.family }),
        }
    }

    pub fn in_words(&self) -> String {
        let words = self.source(Path::new(""), None).describe();
        self.only.iter().fold(words, |words, only| format!("{words}, only where {only}"))
    }

    /// The flags that ask for this, all but `--input`, each with its value.
    pub fn flags(&self) -> Vec<Vec<String>> {
        let bounds = self.family.flags().into_iter().map(|(flag, n)| vec![flag, n.to_string()]);
        bounds.chain(self.only.iter().map(|only| vec!["--only".into(), only.clone()])).collect()
    }

    /// Whether a survey of format version 1 cannot hold this.
    pub fn is_extended(&self) -> bool {
        self.only.is_some() || self.family.min.contains_key(&Quantity::MaxGenerator)
    }
}
