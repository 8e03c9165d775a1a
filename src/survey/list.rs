//! The user's own list. A survey keeps a clean copy, one semigroup a line, and its parts are
//! stretches of that file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::request::Request;
use super::store::Survey;
use super::text::note;
use crate::enumerate::Family;
use crate::enumerate::cuts::part_cost;
use crate::error::{OnFile, Result, refuse};
use crate::input::{self, Options, Reading, Rejects, Sink};
use crate::semigroup::{Semigroup, joined};
use crate::series::{self, dense::Dense};
use crate::table::Checksum;
use crate::table::columns::{Extras, GENERATORS, Row};

pub const FILE: &str = "input.txt";

/// What identifies a clean list.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listing {
    pub semigroups: u64,
    pub checksum: String,
}

/// The user's list: a file, the folder of a survey, or `-` for standard input.
pub struct Given {
    pub path: PathBuf,
    pub options: Options,
}

impl Given {
    fn name(&self) -> String {
        if self.path == Path::new("-") { "standard input".into() } else { self.path.display().to_string() }
    }

    /// The flags that read this list again, from any folder. Standard input cannot be.
    pub fn flags(&self) -> Option<Vec<String>> {
        let path = std::path::absolute(&self.path).ok().filter(|_| self.path != Path::new("-"))?;
        Some(["--input".into(), path.to_string_lossy().into_owned()].into_iter().chain(self.options.flags()).collect())
    }

    fn read_survey(&self, sink: Sink) -> Result<Reading> {
        let survey = Survey::open(&self.path)?;
        if !self.options.flags().is_empty() {
            refuse!("a survey stores generators, so leave out {}", self.options.flags()[0]);
        }
        let (parts, warnings) = survey.stored_parts()?;
        warnings.iter().for_each(|warning| note(format_args!("warning: {}: {warning}", self.name())));
        let each = |visit: &mut dyn FnMut(Vec<u32>) -> Result<()>| {
            for &part in &parts {
                for stored in survey.rows(&survey.summary(part)?.0, &[GENERATORS], 0..usize::MAX)? {
                    let stored = stored?;
                    (0..stored.len()).try_for_each(|row| visit(stored.generators(row)))?;
                }
            }
            Ok(())
        };
        input::read_rows("the rows of a survey", each, sink)
    }

    /// Sends each entry that is in `family` to `sink`.
    pub fn read(&self, family: &Family, sink: Sink) -> Result<Reading> {
        family.check()?;
        let sink: Sink =
            &mut |line, semigroup| if family.contains(&semigroup) { sink(line, semigroup) } else { Ok(()) };
        let reading = match self.path.to_str() {
            Some("-") => input::read_list(io::stdin().lock(), &self.options, sink),
            _ if self.path.is_dir() => return self.read_survey(sink),
            _ => input::read_list(File::open(&self.path).or_refuse("read", &self.path)?, &self.options, sink),
        };
        reading.map_err(|error| error.at(self.name()))
    }

    /// Says what was understood, or refuses the list for its bad entries.
    pub fn conclude(&self, mut reading: Reading) -> Result<()> {
        let name = self.name();
        reading.warnings().for_each(|warning| note(format_args!("warning: {name}: {warning}")));
        reading.admit().map_err(|error| error.at(&name))?;
        note(format_args!("Read {name} as {}.", reading.in_words()));
        Ok(())
    }
}

/// Entries that may be past a limit on work. Only computing their rows can tell, so that is done ahead.
struct Trial<'a> {
    extras: &'a Extras,
    waiting: Vec<(u64, Semigroup)>,
    rejects: Rejects,
}

impl Trial<'_> {
    const BATCH: usize = 256;

    fn offer(&mut self, line: u64, semigroup: Semigroup) {
        let is_safe = series::is_surely_within_limits(&semigroup)
            && self.extras.iter().all(|extra| extra.is_surely_within_limits(&semigroup));
        self.waiting.extend((!is_safe).then_some((line, semigroup)));
        if self.waiting.len() == Self::BATCH {
            self.try_waiting();
        }
    }

    fn try_waiting(&mut self) {
        let refusal = |dense: &mut Dense, (line, semigroup): (u64, Semigroup)| {
            Row::new(dense, &semigroup, self.extras).err().map(|error| (line, error.at(semigroup)))
        };
        let dense = || Dense::new(fearless_simd::Level::new());
        let refusals: Vec<_> = self.waiting.par_drain(..).map_init(dense, refusal).flatten().collect();
        refusals.iter().for_each(|(line, error)| self.rejects.add(*line, error));
    }
}

/// A clean list in a nameless temporary file: nothing is written to the survey until all of it is read.
pub struct Spool {
    pub file: File,
    pub listing: Listing,
    /// The offset at which each part after the first starts.
    pub cuts: Vec<u64>,
    pub cost: f64,
}

impl Spool {
    pub fn new(given: &Given, request: &Request) -> Result<Self> {
        let folder = std::env::temp_dir();
        let file = tempfile::tempfile().or_fail("make a temporary file in", &folder)?;
        let mut writer = BufWriter::new(&file);
        let (mut checksum, mut cuts) = (Checksum::default(), Vec::new());
        let (mut semigroups, mut offset, mut cost, mut next_cut) = (0, 0, 0.0, 1e8);
        let mut trial = Trial { extras: &request.with, waiting: Vec::new(), rejects: Rejects::default() };
        let mut reading = given.read(&request.family, &mut |place, semigroup| {
            // The total is not known yet, so parts grow with the cost so far.
            if cost >= next_cut {
                cuts.push(offset);
                next_cut = cost + part_cost(4.0 * cost);
            }
            let line = joined(semigroup.generators(), " ") + "\n";
            writer.write_all(line.as_bytes()).or_fail("write a temporary file in", &folder)?;
            checksum.write_all(line.as_bytes())?;
            (semigroups, offset) = (semigroups + 1, offset + line.len() as u64);
            cost += request.row_cost(&semigroup) + 1000.0;
            trial.offer(place, semigroup);
            Ok(())
        })?;
        trial.try_waiting();
        reading.rejects.merge(trial.rejects);
        given.conclude(reading)?;
        writer.into_inner().map_err(io::IntoInnerError::into_error).or_fail("write a temporary file in", &folder)?;
        Ok(Self { file, listing: Listing { semigroups, checksum: checksum.finish() }, cuts, cost })
    }
}

/// Whether the copy at `path` is the list that `listing` describes.
pub fn is_intact(path: &Path, listing: &Listing) -> bool {
    let mut checksum = Checksum::default();
    File::open(path).and_then(|mut file| io::copy(&mut file, &mut checksum)).is_ok()
        && checksum.finish() == listing.checksum
}

/// Calls `visit` on the semigroups in the `index`th stretch between `cuts` of a clean list.
pub fn stretch(path: &Path, cuts: &[u64], index: usize, visit: &mut dyn FnMut(&Semigroup) -> Result<()>) -> Result<()> {
    let start = index.checked_sub(1).map_or(0, |before| cuts[before]);
    let length = cuts.get(index).map_or(u64::MAX, |end| end.saturating_sub(start));
    let mut file = File::open(path).or_fail("read", path)?;
    file.seek(SeekFrom::Start(start)).or_fail("read", path)?;
    for line in BufReader::new(file.take(length)).lines() {
        let numbers: std::result::Result<Vec<u64>, _> =
            line.or_fail("read", path)?.split(' ').map(str::parse).collect();
        visit(&Semigroup::new(numbers.or_fail("read", path)?)?)?;
    }
    Ok(())
}
