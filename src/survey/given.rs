//! Reading the user's own list, and trying its hard entries, before anything is written.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::questions::Questions;
use super::store::Survey;
use crate::columns::GENERATORS;
use crate::expr::Rows;
use crate::input::{self, Options, Reading, Rejects, Sink};
use crate::semigroup::Semigroup;
use crate::source::list::Spool;
use crate::source::sieve::{PastLimit, Selection, Sieve};
use crate::source::{GO_ON, Scope, Template};
use crate::support::error::{OnFile, Result, refuse};
use crate::support::interrupt;
use crate::support::observer::{Event, Observer};
use crate::support::text::counted;

/// A file, the folder of a survey, or `-` for standard input.
pub struct Input {
    pub path: PathBuf,
    pub options: Options,
}

impl Input {
    fn name(&self) -> String {
        if self.path == Path::new("-") {
            "standard input".into()
        } else {
            self.path.display().to_string()
        }
    }

    /// The flags that read this list again, from any folder. Standard input cannot be.
    pub fn flags(&self) -> Option<Vec<String>> {
        let path = std::path::absolute(&self.path)
            .ok()
            .filter(|_| self.path != Path::new("-"))?;
        Some(
            ["--input".into(), path.to_string_lossy().into_owned()]
                .into_iter()
                .chain(self.options.flags())
                .collect(),
        )
    }

    fn read_survey(&self, sink: Sink, observer: &dyn Observer) -> Result<Reading> {
        let survey = Survey::open(&self.path)?;
        if !self.options.flags().is_empty() {
            refuse!(
                "a survey stores generators, so leave out {}",
                self.options.flags()[0]
            );
        }
        let (parts, warnings) = survey.stored_parts()?;
        warnings
            .iter()
            .for_each(|warning| observer.warn(&format_args!("{}: {warning}", self.name())));
        let each = |visit: &mut dyn FnMut(Vec<u64>) -> Result<()>| {
            for &part in &parts {
                for stored in survey.rows(&survey.summary(part)?.0, &[GENERATORS], 0..usize::MAX)? {
                    let stored = stored?;
                    (0..stored.count()).try_for_each(|row| {
                        visit(stored.generators(row).iter().map(|&n| n.into()).collect())
                    })?;
                }
            }
            Ok(())
        };
        input::read_rows("the rows of a survey", each, sink)
    }

    fn read(&self, sink: Sink, observer: &dyn Observer) -> Result<Reading> {
        let reading = match self.path.to_str() {
            Some("-") => input::read_list(io::stdin().lock(), &self.options, sink),
            _ if self.path.is_dir() => return self.read_survey(sink, observer),
            _ => input::read_list(
                File::open(&self.path).or_refuse("read", &self.path)?,
                &self.options,
                sink,
            ),
        };
        reading.map_err(|error| error.at(self.name()))
    }
}

/// The user's own semigroups.
pub enum Given {
    Input(Input),
    Template(Template),
}

impl Given {
    fn name(&self) -> String {
        match self {
            Self::Input(input) => input.name(),
            Self::Template(template) => template.in_words(),
        }
    }

    /// Sends each entry that `scope` admits to `sink`.
    pub fn read(&self, scope: &Scope, sink: Sink, observer: &dyn Observer) -> Result<Reading> {
        scope.family.check()?;
        let sink: Sink = &mut |line, semigroup| {
            interrupt::check()?;
            if scope.admits(&semigroup) {
                sink(line, semigroup)
            } else {
                Ok(())
            }
        };
        match self {
            Self::Input(input) => input.read(sink, observer),
            Self::Template(template) => {
                let expand = |visit: &mut dyn FnMut(Vec<u64>) -> Result<()>| {
                    let skipped = counted(template.expand(visit)?, "value");
                    observer.hear(Event::Notice(&format_args!(
                        "Skipped {skipped} of the template with a gcd above 1."
                    )));
                    Ok(())
                };
                input::read_rows("a template", expand, sink)
            }
        }
    }

    /// Says what was understood, or refuses the list for its bad entries.
    pub fn conclude(&self, mut reading: Reading, observer: &dyn Observer) -> Result<()> {
        let name = self.name();
        reading
            .warnings()
            .for_each(|warning| observer.warn(&format_args!("{name}: {warning}")));
        reading.admit().map_err(|error| error.at(&name))?;
        observer.hear(Event::Notice(&format_args!(
            "Read {name} as {}.",
            reading.in_words()
        )));
        Ok(())
    }

    /// The clean list of the entries in `scope`, once each is known to be within the limits.
    pub fn spool(
        &self,
        scope: &Scope,
        questions: &Questions,
        observer: &dyn Observer,
    ) -> Result<Spool> {
        Spool::new(&|semigroup| questions.cost(semigroup), |write| {
            let mut trial = Trial {
                selection: &questions.selection,
                waiting: Vec::new(),
                rejects: Rejects::default(),
            };
            let mut take =
                |line, semigroup| write(&semigroup).map(|()| trial.offer(line, semigroup));
            let mut reading = self.read(scope, &mut take, observer)?;
            trial.try_waiting();
            reading.rejects.merge(trial.rejects);
            self.conclude(reading, observer)
        })
    }
}

/// Entries that may be past a limit on work. Only computing their rows can tell, so that is done
/// ahead.
struct Trial<'a> {
    selection: &'a Selection,
    waiting: Vec<(u64, Semigroup)>,
    rejects: Rejects,
}

impl Trial<'_> {
    const BATCH: usize = 256;

    fn offer(&mut self, line: u64, semigroup: Semigroup) {
        let is_safe = self.selection.is_surely_within_limits(&semigroup);
        self.waiting.extend((!is_safe).then_some((line, semigroup)));
        if self.waiting.len() == Self::BATCH {
            self.try_waiting();
        }
    }

    fn try_waiting(&mut self) {
        let refusal = |sieve: &mut Sieve, (line, semigroup): (u64, Semigroup)| {
            let sifted = sieve.sift(|visit| visit(&semigroup), PastLimit::Refuse, &mut |_, _| {
                GO_ON
            });
            sifted.err().map(|error| (line, error))
        };
        let sieve = || Sieve::new(self.selection);
        let refusals: Vec<_> = self
            .waiting
            .par_drain(..)
            .map_init(sieve, refusal)
            .flatten()
            .collect();
        refusals
            .iter()
            .for_each(|(line, error)| self.rejects.add(*line, error));
    }
}
