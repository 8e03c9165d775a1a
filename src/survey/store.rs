//! The folder of a survey: making it, opening it, and reading its parts.

use std::fs;
use std::io::{ErrorKind, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::conflict;
use super::manifest::{self, Manifest};
use super::questions::Questions;
use super::request::{Request, TallyRequest};
use super::sampling::Sampling;
use super::scratch::{self, Scratch, persistently, publish};
use crate::source::Source;
use crate::source::list::{self, Spool};
use crate::support::checksum::Checksum;
use crate::table::rows::{self, Checksums, Stored};
use crate::table::summary::{self, Cell, CellKey, Encoded, Layout, Witness};
use crate::table::tally::{self, Count, KeyValues, Tally, TooManyCells};
use nsurvey_language::tree::NodeKind;
use nsurvey_language::{Definitions, Expression, StoredColumn, Vocabulary};
use nsurvey_math::support::error::{Error, OnFile, Result, refuse};
use nsurvey_math::support::interrupt;
use nsurvey_math::support::text::{counted, grouped};
use nsurvey_math::value::{Heading, Type};

pub const ROWS: &str = "rows";
pub const SUMMARY: &str = "summary";

/// The folder of a tally.
pub fn tally_table(tally: &TallyRequest) -> String {
    format!("tally/{}", tally.name)
}

/// The note in a part's summary.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PartRecord {
    /// The id in the manifest.
    pub survey: String,
    pub part: usize,
    pub semigroups: u64,
    pub kept: u64,
    pub rows: Option<Checksums>,
    /// The checksum of this part of each tally.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tallies: Vec<String>,
    /// In a sample: the candidates tried, and the draws that are past a limit.
    #[serde(default, skip_serializing_if = "num_traits::Zero::is_zero")]
    pub attempts: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub undecided: Vec<Witness>,
    /// The N of the `--shard I/N` that did this part.
    pub shards: usize,
    /// Milliseconds since 1970.
    pub started: u64,
    pub finished: u64,
}

pub struct Survey {
    pub folder: PathBuf,
    pub manifest: Manifest,
}

/// The names in a folder, sorted. A folder that does not exist has none. Dot files are left out:
/// macOS and NFS make them unasked.
pub fn names_in(folder: &Path) -> Result<Vec<String>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.or_refuse("use the folder", folder)?,
    };
    let names = entries.map(|entry| {
        Ok(entry
            .or_fail("read", folder)?
            .file_name()
            .to_string_lossy()
            .into_owned())
    });
    let mut names = names.collect::<Result<Vec<_>>>()?;
    names.retain(|name| !name.starts_with('.'));
    names.sort_unstable();
    Ok(names)
}

fn part_name(part: usize) -> String {
    format!("part-{part:06}.parquet")
}

/// The number in a part's file name.
pub fn part_number(name: &str) -> Option<usize> {
    name.strip_prefix("part-")?
        .strip_suffix(".parquet")?
        .parse()
        .ok()
        .filter(|&part| part_name(part) == name)
}

/// A name in `folder` that a survey which is only now being made would not have put there.
fn foreign_name(folder: &Path) -> Result<Option<String>> {
    let is_ours = |name: &String| {
        name == scratch::FOLDER
            && names_in(&folder.join(name))
                .is_ok_and(|names| names.iter().all(|n| scratch::owner(n).is_some()))
    };
    Ok(names_in(folder)?.into_iter().find(|name| !is_ours(name)))
}

impl Survey {
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(manifest::FILE);
        if !path.exists() {
            refuse!(
                "{} is not a survey: it has no {}; make one with `nsurvey run`",
                folder.display(),
                manifest::FILE
            );
        }
        Ok(Self {
            folder: folder.to_owned(),
            manifest: Manifest::read(&path)?,
        })
    }

    /// The survey of `request` in `folder`: the stored one, or a newly planned one. Writes nothing.
    pub fn plan(folder: &Path, request: Request, spool: Option<&Spool>) -> Result<Self> {
        // Another process writes its manifest before anything else, so look for that last.
        let foreign = foreign_name(folder)?;
        if folder.join(manifest::FILE).exists() {
            return Self::resume(folder, &request);
        }
        if let Some(name) = foreign {
            refuse!(
                "{} is not empty and is not a survey (it holds `{name}`); give --out a new or \
                 empty folder",
                folder.display()
            );
        }
        let questions = Questions::of(&request)?;
        let plan = request
            .scope
            .source(folder, spool)
            .plan(&|semigroup| questions.cost(semigroup))?;
        Ok(Self {
            folder: folder.to_owned(),
            manifest: Manifest::new(request, plan),
        })
    }

    fn resume(folder: &Path, request: &Request) -> Result<Self> {
        let survey = Self::open(folder)?;
        let stored = &survey.manifest.request;
        if stored != request {
            return Err(conflict::refusal(folder, stored, request));
        }
        survey.admit_resuming().map(|()| survey)
    }

    /// Writes whatever the folder lacks before parts can be done. Any number of processes may race
    /// here: the first manifest wins, and the others adopt it.
    pub fn establish(mut self, spool: Option<Spool>) -> Result<Self> {
        interrupt::check()?;
        let scratch = Scratch::of(&self.folder);
        fs::create_dir_all(&scratch.0).or_refuse("write to", &self.folder)?;
        scratch
            .create()
            .map_err(|error| Error::Input(error.to_string()))?;
        let path = self.folder.join(manifest::FILE);
        persistently(|| {
            if path.exists() {
                Ok(())
            } else {
                scratch.publish_first(self.manifest.to_json().as_bytes(), &path)
            }
        })?;
        let landmarks = std::mem::take(&mut self.manifest.plan.landmarks);
        let id = self.manifest.id;
        self = Self::resume(&self.folder, &self.manifest.request)?;
        if self.manifest.id == id {
            self.manifest.plan.landmarks = landmarks;
        }
        let copy = self.folder.join(list::FILE);
        if let Some(Spool { mut file, .. }) = spool.filter(|spool| !spool.list_id.is_at(&copy)) {
            persistently(|| {
                file.rewind()?;
                publish(scratch.copy_of(&file)?, &copy)
            })?;
        }
        for name in self.tables() {
            fs::create_dir_all(self.folder.join(name)).or_fail("write to", &self.folder)?;
        }
        Ok(self)
    }

    pub fn request(&self) -> &Request {
        &self.manifest.request
    }

    /// What an expression may name on its stored rows, with some `more` definitions.
    pub fn vocabulary(&self, more: &Definitions) -> Result<Vocabulary> {
        let own = self.request().vocabulary();
        let stored_column = |column: &Expression| {
            let is_given = matches!(column.root.kind, NodeKind::Given { .. });
            StoredColumn {
                heading: Heading::new(&column.name, column.root.of),
                is_exact: is_given
                    || !matches!(column.root.of.innermost(), Type::Real | Type::Ideal)
                        && !self.has_rounded(&column.root),
                is_given,
            }
        };
        let stored = self
            .request()
            .last_columns(&own)?
            .iter()
            .map(stored_column)
            .collect();
        Vocabulary {
            stored,
            input_columns: Vec::new(),
            ..own
        }
        .with(more)
    }

    pub fn source(&self) -> Box<dyn Source + '_> {
        self.request().scope.source(&self.folder, None)
    }

    pub fn path(&self, table: &str, part: usize) -> PathBuf {
        self.folder.join(table).join(part_name(part))
    }

    /// Part 0 always has a file of rows, to carry the schema.
    pub fn stores_rows(&self, part: usize) -> bool {
        part == 0 || !self.request().no_rows
    }

    /// The folders of parts. A summary lands last, so it marks its part as done, unless another
    /// file was since deleted.
    pub fn tables(&self) -> Vec<String> {
        [SUMMARY.into(), ROWS.into()]
            .into_iter()
            .chain(self.request().tallies.iter().map(tally_table))
            .collect()
    }

    pub fn has_file(&self, table: &str, part: usize) -> bool {
        table != ROWS || self.stores_rows(part)
    }

    /// A file that `part` should have, and has not.
    pub fn missing_file(&self, part: usize) -> Option<PathBuf> {
        let tables = self
            .tables()
            .into_iter()
            .filter(|table| self.has_file(table, part));
        tables
            .map(|table| self.path(&table, part))
            .find(|path| !path.exists())
    }

    pub fn is_done(&self, part: usize) -> bool {
        self.missing_file(part).is_none()
    }

    /// The parts from 1 on that are done, and those that are missing.
    pub fn done_and_missing(&self) -> Result<(Vec<usize>, Vec<usize>)> {
        let list = |table: String| Ok((names_in(&self.folder.join(&table))?, table));
        let listed = self
            .tables()
            .into_iter()
            .map(list)
            .collect::<Result<Vec<_>>>()?;
        let is_done = |&part: &usize| {
            let name = part_name(part);
            listed.iter().all(|(names, table)| {
                !self.has_file(table, part) || names.binary_search(&name).is_ok()
            })
        };
        Ok((1..=self.manifest.plan.parts).partition(is_done))
    }

    /// A warning, if some parts are `missing`.
    pub fn unfinished(&self, missing: &[usize]) -> Option<String> {
        let parts = self.manifest.plan.parts as u64;
        let done = grouped(parts - missing.len() as u64);
        let warning = || {
            format!(
                "UNFINISHED SURVEY: only {done} of {} are done, so this is not the whole family.",
                counted(parts, "part")
            )
        };
        (!missing.is_empty()).then(warning)
    }

    /// Every reason why the summary and the tallies do not cover the whole family.
    pub fn summary_caveats(&self, done: &[usize], missing: &[usize]) -> Result<Vec<String>> {
        let sampled = self
            .sampling(done)?
            .into_iter()
            .flat_map(|sampling| sampling.in_words());
        Ok(self
            .unfinished(missing)
            .into_iter()
            .chain(sampled)
            .chain(self.rounding())
            .collect())
    }

    /// Every reason why the stored rows are not the whole family.
    pub fn caveats(&self, done: &[usize], missing: &[usize]) -> Result<Vec<String>> {
        let request = self.request();
        let filtered = request.filter.iter().map(|filter| {
            format!(
                "FILTERED SURVEY: it stores only the rows where `{filter}`, so they are not \
                 the whole family."
            )
        });
        let empty = request
            .no_rows
            .then(|| "This survey was run with --no-rows, so it stores no rows.".to_owned());
        Ok(self
            .summary_caveats(done, missing)?
            .into_iter()
            .chain(filtered)
            .chain(empty)
            .collect())
    }

    /// The finished parts, whose rows are about to be read, and the [`Self::caveats`].
    pub fn stored_parts(&self) -> Result<(Vec<usize>, Vec<String>)> {
        if self.request().no_rows {
            refuse!(
                "{} was run with --no-rows, so it stores no rows; see `nsurvey report`, or run a \
                 survey with --conjecture",
                self.folder.display()
            );
        }
        let (done, missing) = self.done_and_missing()?;
        self.caveats(&done, &missing).map(|caveats| (done, caveats))
    }

    /// Whether it has more parts than those that are `done`.
    pub fn lacks_some(&self, done: &[usize]) -> bool {
        done.len() < self.manifest.plan.parts
    }

    /// The summary of `part`, if it is sound and belongs here.
    pub fn summary(&self, part: usize) -> Result<(PartRecord, Encoded)> {
        interrupt::check()?;
        let path = self.path(SUMMARY, part);
        let damaged = |why: &dyn std::fmt::Display| Error::damaged(&path, why);
        let (note, cells) =
            summary::decode(fs::read(&path).or_fail("read", &path)?).map_err(|e| damaged(&e))?;
        let record: PartRecord = serde_json::from_str(&note).map_err(|e| damaged(&e))?;
        if record.survey != self.manifest.id || record.part != part {
            return Err(damaged(&"it belongs to another survey or another part"));
        }
        Ok((record, cells))
    }

    pub fn cells(&self, part: usize, layout: &Layout) -> Result<Vec<(CellKey, Cell)>> {
        let (record, encoded) = self.summary(part)?;
        let mut cells = encoded
            .cells(layout)
            .or_fail("read", &self.path(SUMMARY, part))?;
        for Witness {
            frobenius,
            embedding_dim,
            ..
        } in record.undecided
        {
            let mut cell = Cell::new(layout);
            cell.undecided = 1;
            cells.push(((frobenius, embedding_dim), cell));
        }
        cells
            .iter_mut()
            .for_each(|(_, cell)| cell.is_sample = self.request().scope.sample.is_some());
        Ok(cells)
    }

    /// The draws of `parts`, if this is a sample.
    pub fn sampling(&self, parts: &[usize]) -> Result<Option<Sampling>> {
        let Some(mut sampling) = Sampling::new(&self.request().scope, &self.manifest.plan) else {
            return Ok(None);
        };
        let add = |record: PartRecord| {
            sampling.add(record.semigroups, record.attempts, record.undecided);
            Ok(())
        };
        for_each_part(parts, |part| Ok(self.summary(part)?.0), add)?;
        Ok(Some(sampling))
    }

    /// The cells of the `index`th tally in the part of `record`.
    pub fn tally(&self, record: &PartRecord, index: usize) -> Result<Vec<(KeyValues, Count)>> {
        let path = self.path(&tally_table(&self.request().tallies[index]), record.part);
        let bytes = fs::read(&path).or_fail("read", &path)?;
        if record.tallies.get(index) != Some(&Checksum::of(&bytes)) {
            return Err(Error::damaged(&path, "it fails its checksum"));
        }
        tally::decode(bytes).map_err(|error| Error::damaged(&path, error))
    }

    /// Adds the `index`th tally of each of `parts` to `total`, unless that grows too large.
    pub fn add_tally(
        &self,
        index: usize,
        parts: &[usize],
        total: &mut Tally,
    ) -> Result<std::result::Result<(), TooManyCells>> {
        for some in parts.chunks(4 * rayon::current_num_threads()) {
            let read = |&part: &usize| self.tally(&self.summary(part)?.0, index);
            let tables: Vec<_> = some.par_iter().map(read).collect::<Result<_>>()?;
            if let Err(limit) = total.merge(tables.into_iter().flatten()) {
                return Ok(Err(limit));
            }
        }
        Ok(Ok(()))
    }

    /// The files of `table` in the empty part and in those that are `done`. The paths are absolute,
    /// so that no reader takes one for a home folder or a URL.
    pub fn files(&self, table: &str, done: &[usize]) -> Vec<PathBuf> {
        let parts = [0]
            .iter()
            .chain(done)
            .filter(|&&part| self.has_file(table, part));
        parts
            .map(|&part| self.path(table, part))
            .map(|path| std::path::absolute(&path).unwrap_or(path))
            .collect()
    }

    /// The columns `names` of the stored rows of a part that lie in `range`.
    pub fn rows(
        &self,
        record: &PartRecord,
        names: &[&str],
        range: Range<usize>,
    ) -> Result<impl Iterator<Item = Result<Stored>> + use<>> {
        let Some(checksums) = &record.rows else {
            refuse!("part {} has no rows", record.part)
        };
        rows::read(
            &self.path(ROWS, record.part),
            checksums,
            names,
            range.start..range.end.min(record.kept as usize),
        )
    }
}

/// Calls `visit` on what `read` gives for each of `parts`, in order. A few parts at a time are read
/// in parallel.
pub fn for_each_part<T: Send>(
    parts: &[usize],
    read: impl Fn(usize) -> Result<T> + Sync,
    mut visit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    for some in parts.chunks(4 * rayon::current_num_threads()) {
        let found: Vec<T> = some
            .par_iter()
            .map(|&part| read(part))
            .collect::<Result<_>>()?;
        found.into_iter().try_for_each(&mut visit)?;
    }
    Ok(())
}
