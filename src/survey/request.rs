//! What a survey was asked for. Threads and shards are no part of it.

use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::columns::Extras;
use crate::error::{Error, Result, refuse};
use crate::expr::Condition;
use crate::semigroup::Semigroup;
use crate::series;
use crate::source::{Scope, list};
use crate::table::summary::Layout;
use crate::text::{counted, joined, shell};

const MAX_CONJECTURES: usize = 100;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conjecture {
    pub name: String,
    pub expr: String,
}

impl FromStr for Conjecture {
    type Err = Error;

    /// An expression has no colon, so a name may.
    fn from_str(text: &str) -> Result<Self> {
        match text.rsplit_once(':').map(|(name, expr)| (name.trim(), expr.trim())) {
            Some((name, expr)) if !name.is_empty() && !name.contains(char::is_control) => {
                Ok(Self { name: name.into(), expr: expr.into() })
            }
            _ => refuse!("write a conjecture as 'NAME: EXPR', with a name on one line"),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    #[serde(flatten)]
    pub scope: Scope,
    #[serde(rename = "where")]
    pub filter: Option<String>,
    pub no_rows: bool,
    pub conjectures: Vec<Conjecture>,
    pub with: Extras,
}

/// The expressions of a request, checked.
pub struct Conditions {
    pub filter: Option<Condition>,
    pub conjectures: Vec<Condition>,
}

impl Request {
    pub fn conditions(&self) -> Result<Conditions> {
        if self.conjectures.len() > MAX_CONJECTURES {
            refuse!("the conjectures are past the limit of {MAX_CONJECTURES}");
        }
        let mut conjectures = Vec::new();
        for (index, Conjecture { name, expr }) in self.conjectures.iter().enumerate() {
            if self.conjectures[..index].iter().any(|earlier| earlier.name == *name) {
                refuse!("two conjectures are named `{name}`");
            }
            conjectures.push(Condition::new(expr, &self.with).map_err(|e| e.at(format_args!("conjecture `{name}`")))?);
        }
        let filter = self.filter.as_ref().map(|text| Condition::new(text, &self.with).map_err(|e| e.at("--where")));
        Ok(Conditions { filter: filter.transpose()?, conjectures })
    }

    pub fn layout(&self) -> Layout {
        Layout::new(&self.with, self.conjectures.len())
    }

    /// Estimated nanoseconds for one row, on a fixed model: the plan must not depend on the machine.
    pub fn row_cost(&self, semigroup: &Semigroup) -> f64 {
        let storing = if self.no_rows { 0.0 } else { 700.0 };
        let extras: f64 = self.with.iter().map(|extra| (extra.group().cost)(semigroup)).sum();
        series::cost(semigroup) + storing + extras + 20.0 * self.conjectures.len() as f64
    }

    /// The flags that ask for this, all but `--input`, each with its value.
    fn flags(&self) -> Vec<Vec<String>> {
        let mut flags = self.scope.flags();
        flags.extend(self.filter.iter().map(|filter| vec!["--where".into(), filter.clone()]));
        flags.extend(self.no_rows.then(|| vec!["--no-rows".into()]));
        flags.extend(self.conjectures.iter().map(|c| vec!["--conjecture".into(), format!("{}: {}", c.name, c.expr)]));
        if !self.with.is_empty() {
            flags.push(vec!["--with".into(), joined(self.with.iter().map(|extra| extra.name()), ",")]);
        }
        flags
    }

    /// The arguments that run or resume this request in `folder`. A list is read by the flags `input`, or
    /// else from the survey's own copy.
    pub fn arguments(&self, folder: &Path, input: Option<Vec<String>>) -> Vec<String> {
        let path = |flag: &str, path: &Path| vec![flag.to_owned(), path.to_string_lossy().into_owned()];
        let input =
            self.scope.input.as_ref().map(|_| input.unwrap_or_else(|| path("--input", &folder.join(list::FILE))));
        let flags = input.into_iter().chain(self.flags()).chain([path("--out", folder)]);
        ["run".to_owned()].into_iter().chain(flags.flatten()).collect()
    }

    pub fn command(&self, folder: &Path) -> String {
        format!("nsurvey {}", shell(self.arguments(folder, None)))
    }

    /// What this request has that `other` lacks, one line each.
    pub fn beyond(&self, other: &Self) -> Vec<String> {
        let lines = |request: &Self| -> Vec<String> {
            let input = request.scope.input.iter().map(|listing| {
                format!("--input with {} (checksum {})", counted(listing.semigroups, "semigroup"), listing.checksum)
            });
            input.chain(request.flags().iter().map(shell)).collect()
        };
        let theirs = lines(other);
        lines(self).into_iter().filter(|line| !theirs.contains(line)).collect()
    }
}
