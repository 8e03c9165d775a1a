//! The one rule of the reader: a list is read rightly, or it is refused.
//!
//! Every number in a file is part of an entry, or a name says what else it is, or it stands in a
//! comment. Where a text may mean something else than what is read from it, that is a [`Doubt`]. It
//! is refused unless a flag says that our reading is the one meant.

use nsurvey_math::support::error::{Error, Result};

use crate::options::{EntryKind, Options};

#[derive(Debug, Clone, PartialEq)]
pub struct Doubt {
    /// What was seen, its other meaning, and what to do if that is meant.
    other: String,
    /// What `--input-as generators` makes of it.
    ours: &'static str,
    /// Then no other kind of entry settles it.
    is_of_layout: bool,
}

impl Doubt {
    /// About what a list is.
    pub fn of_meaning(other: impl Into<String>, ours: &'static str) -> Self {
        Self {
            other: other.into(),
            ours,
            is_of_layout: false,
        }
    }

    /// About where a list starts and ends.
    pub fn of_layout(other: impl Into<String>, ours: &'static str) -> Self {
        Self {
            is_of_layout: true,
            ..Self::of_meaning(other, ours)
        }
    }

    /// About a list that may be no semigroup at all.
    pub fn of_entry(other: impl Into<String>) -> Self {
        Self::of_meaning(other, "take it as a semigroup")
    }

    /// About numbers that give no entry.
    pub fn of_passed_over(what: &str, excerpt: &str) -> Self {
        let other = format!(
            "`{excerpt}` is {what}, and may give a semigroup; if it does, write out its generators"
        );
        Self::of_meaning(other, "pass over it")
    }

    pub fn refusal(&self) -> Error {
        Error::Input(format!(
            "{}, or add --input-as generators to {}",
            self.other, self.ours
        ))
    }

    /// Refuses, unless the `options` settle it.
    pub fn admit(&self, options: &Options) -> Result<()> {
        match options.kind {
            Some(kind) if kind == EntryKind::Generators || !self.is_of_layout => Ok(()),
            _ => Err(self.refusal()),
        }
    }
}
