//! The numbers of one entry, and the semigroup that they describe.

use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::text::joined;
use num_integer::Integer;

use crate::doubt::Doubt;
use crate::options::{Declared, EntryKind, Options};

#[derive(Debug, Clone)]
pub struct Listed {
    pub numbers: Vec<u64>,
    pub declared: Declared,
}

pub fn generates_semigroup(numbers: &[u64]) -> bool {
    numbers.iter().fold(0, |gcd, n| n.gcd(&gcd)) == 1
}

impl Listed {
    /// What the numbers are, if the file or the user has said.
    pub fn kind(&self, options: &Options) -> Option<EntryKind> {
        match self.declared {
            Declared::Nothing => options.kind,
            Declared::Hint(kind) => options.kind.or(Some(kind)),
            Declared::Surely(kind) => Some(kind),
            Declared::Derived => Some(EntryKind::Generators),
        }
    }

    /// `0, 5, 7, …`, for a message.
    pub fn excerpt(&self) -> String {
        joined(self.numbers.iter().take(8), ", ")
            + if self.numbers.len() > 8 { ", …" } else { "" }
    }

    /// The semigroup, or [`Error::Naturals`]. Numbers of no stated kind are generators, unless they
    /// hold 0 and describe another semigroup too.
    pub fn semigroup(&self, options: &Options) -> Result<Semigroup> {
        let stated = self.kind(options);
        let kind = stated.unwrap_or(EntryKind::Generators);
        let reading = kind.read(&self.numbers);
        if stated.is_none() && self.numbers.len() > 1 && self.numbers.contains(&0) {
            let mut others = vec![EntryKind::SmallElements, EntryKind::Apery];
            others.retain(|other| ![&Ok(None), &reading].contains(&&other.read(&self.numbers)));
            if !others.is_empty() {
                let other = format!(
                    "{} may be generators, or the {} of another semigroup; add --input-as {}",
                    self.excerpt(),
                    joined(others.iter().map(|it| it.in_words()), " or the "),
                    joined(others.iter().map(|it| it.flag_value()), " or --input-as ")
                );
                return Err(Doubt::of_meaning(other, "take them as generators").refusal());
            }
        }
        let reading = reading?;
        if !options.takes_any_size {
            reading.iter().try_for_each(Semigroup::admit_stored)?;
        }
        reading.ok_or_else(|| {
            Error::Input(format!(
                "no numerical semigroup has the {} {}",
                kind.in_words(),
                self.excerpt()
            ))
        })
    }
}
