//! The user's own list. A survey keeps a clean copy, one semigroup a line, and its parts are
//! stretches of that file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::request::Request;
use super::text::note;
use crate::enumerate::Family;
use crate::enumerate::cuts::part_cost;
use crate::error::{Error, OnFile, Result, refuse};
use crate::semigroup::{Semigroup, joined};
use crate::table::{Checksum, input};

pub const FILE: &str = "input.txt";

/// What identifies a clean list.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listing {
    pub semigroups: u64,
    pub checksum: String,
}

/// Calls `visit` on each entry of the user's list, `-` being standard input, that is in `family`.
pub fn read(path: &Path, family: &Family, visit: &mut dyn FnMut(&Semigroup) -> Result<()>) -> Result<()> {
    family.check()?;
    let (source, name): (Box<dyn Read>, _) = match path.to_str() {
        Some("-") => (Box::new(io::stdin().lock()), "standard input".into()),
        _ => (Box::new(File::open(path).or_refuse("read", path)?), path.to_string_lossy()),
    };
    let mut entries = 0u64;
    let mut entry = |line, numbers| {
        entries += 1;
        let visited = match Semigroup::new(numbers) {
            Err(Error::Naturals) => {
                note(format_args!("warning: {name}: line {line}: skipping ℕ = ⟨1⟩, which has no finite χ numerator"));
                Ok(())
            }
            Ok(semigroup) if !family.contains(&semigroup) => Ok(()),
            other => other.and_then(|semigroup| visit(&semigroup)),
        };
        visited.map_err(|error| error.at(format_args!("line {line}")))
    };
    let mut notice = |message| note(format_args!("warning: {name}: {message}"));
    input::read_list(source, &mut notice, &mut entry).map_err(|error| error.at(&name))?;
    if entries == 0 {
        refuse!("{name} lists no semigroup");
    }
    Ok(())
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
    pub fn new(path: &Path, request: &Request) -> Result<Self> {
        let folder = std::env::temp_dir();
        let mut file = tempfile::tempfile().or_fail("make a temporary file in", &folder)?;
        let mut writer = BufWriter::new(&file);
        let (mut checksum, mut cuts) = (Checksum::default(), Vec::new());
        let (mut semigroups, mut offset, mut cost, mut next_cut) = (0, 0, 0.0, 1e8);
        read(path, &request.family, &mut |semigroup| {
            crate::series::admit(semigroup)?;
            request.with.iter().try_for_each(|extra| extra.admit(semigroup))?;
            // The total is not known yet, so parts grow with the cost so far.
            if cost >= next_cut {
                cuts.push(offset);
                next_cut = cost + part_cost(4.0 * cost);
            }
            let line = joined(semigroup.generators(), " ") + "\n";
            writer.write_all(line.as_bytes()).or_fail("write a temporary file in", &folder)?;
            checksum.write_all(line.as_bytes())?;
            (semigroups, offset) = (semigroups + 1, offset + line.len() as u64);
            cost += request.row_cost(semigroup) + 1000.0;
            Ok(())
        })?;
        writer.into_inner().or_fail("write a temporary file in", &folder)?;
        file.rewind()?;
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
