//! A list of semigroups. A survey keeps a clean copy, one semigroup a line, and its stretches lie
//! between byte offsets of that file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::plan::{Boundaries, Plan, Source, Walked, foreign_plan};
use crate::source::sieve::KnownRows;
use crate::source::{GO_ON, Visit};
use crate::support::checksum::Checksum;
use nsurvey_math::enumerate::cuts::{MAX_PARTS, RowCost, part_cost};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Error, OnFile, Result, refuse};
use nsurvey_math::value::{Field, Type};

pub const FILE: &str = "input.txt";
/// What the copy has for an empty cell of a table.
const NULL: Fraction = Fraction::Integer(i64::MIN);
/// Estimated nanoseconds to read one line of the copy.
const LINE_COST: f64 = 1000.0;

/// What identifies a clean list.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListId {
    pub semigroups: u64,
    pub checksum: String,
}

impl ListId {
    /// Whether the file at `path` is this list.
    pub fn is_at(&self, path: &Path) -> bool {
        let mut checksum = Checksum::default();
        File::open(path)
            .and_then(|mut file| io::copy(&mut file, &mut checksum))
            .is_ok()
            && checksum.finish() == self.checksum
    }
}

/// A clean list in a nameless temporary file: nothing is written to the survey until all of it is
/// read.
pub struct Spool {
    pub file: File,
    pub list_id: ListId,
    /// The rows that were computed ahead, to see that they are within the limits.
    pub known: KnownRows,
    /// It is cut while it is written, which spares a second reading.
    plan: Plan,
}

impl Spool {
    /// The list of the semigroups that `fill` visits.
    pub fn new(row_cost: RowCost, fill: impl FnOnce(Visit) -> Result<()>) -> Result<Self> {
        let folder = std::env::temp_dir();
        let file = tempfile::tempfile().or_fail("make a temporary file in", &folder)?;
        let mut writer = BufWriter::new(&file);
        let (mut checksum, mut cuts, mut line) = (Checksum::default(), Vec::new(), String::new());
        let (mut semigroups, mut offset, mut cost, mut next_cut) = (0, 0, 0.0, 1e8);
        fill(&mut |semigroup, variables| {
            // The total is not known yet, so parts grow with the cost so far.
            if cost >= next_cut {
                cuts.push(offset);
                next_cut = cost + part_cost(4.0 * cost);
            }
            line.clear();
            for n in semigroup.whole_generators().iter() {
                line.extend([itoa::Buffer::new().format(n), " "]);
            }
            line.pop();
            for value in variables {
                line.push(';');
                match value.fraction().unwrap_or(NULL) {
                    Fraction::Integer(value) => line.push_str(itoa::Buffer::new().format(value)),
                    other => line.push_str(&other.to_string()),
                }
            }
            line.push('\n');
            writer
                .write_all(line.as_bytes())
                .or_fail("write a temporary file in", &folder)?;
            checksum.write_all(line.as_bytes())?;
            (semigroups, offset) = (semigroups + 1, offset + line.len() as u64);
            cost += row_cost(semigroup) + LINE_COST;
            GO_ON
        })?;
        writer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)
            .or_fail("write a temporary file in", &folder)?;
        let plan = Plan::new(Boundaries::List { cuts }, semigroups, cost);
        Ok(Self {
            file,
            list_id: ListId {
                semigroups,
                checksum: checksum.finish(),
            },
            known: KnownRows::default(),
            plan,
        })
    }

    /// Visits the semigroups in order, until `visit` breaks.
    pub fn walk(&self, visit: Visit) -> Result<()> {
        (&self.file).rewind()?;
        visit_lines(&self.file, &std::env::temp_dir(), visit)
    }
}

/// The generators on a line of the copy. The values of its variables, each after a semicolon, go
/// into `variables`.
fn read_line(line: &[u8], variables: &mut Vec<Field>) -> Option<Vec<u64>> {
    let mut pieces = line.strip_suffix(b"\n")?.split(|&byte| byte == b';');
    let mut numbers = Vec::with_capacity(line.len() / 2);
    let mut number = 0u64;
    for &byte in pieces.next()? {
        match byte {
            b'0'..=b'9' => number = number.checked_mul(10)?.checked_add((byte - b'0').into())?,
            b' ' => numbers.push(std::mem::take(&mut number)),
            _ => return None,
        }
    }
    numbers.push(number);
    variables.clear();
    for piece in pieces {
        let value = Fraction::of_text(str::from_utf8(piece).ok()?)?;
        variables.push(if value == NULL {
            Field::Null
        } else {
            Field::of_fraction(value, Type::Integer)
        });
    }
    Some(numbers)
}

/// Visits the semigroups in `text`, which is a part of the file at `path`.
fn visit_lines(text: impl Read, path: &Path, visit: Visit) -> Result<()> {
    let (mut lines, mut line, mut variables) = (BufReader::new(text), Vec::new(), Vec::new());
    while lines.read_until(b'\n', &mut line).or_fail("read", path)? > 0 {
        let numbers = read_line(&line, &mut variables);
        let numbers =
            numbers.ok_or_else(|| Error::damaged(path, "a line is not a list of numbers"))?;
        if visit(&Semigroup::of_any_size(&numbers)?, &variables)?.is_break() {
            break;
        }
        line.clear();
    }
    Ok(())
}

pub(super) struct List<'a> {
    /// Where it comes from, and what its entries were filtered by.
    pub words: String,
    pub copy: PathBuf,
    pub spool: Option<&'a Spool>,
}

impl Source for List<'_> {
    fn plan(&self, _: RowCost) -> Result<Plan> {
        let Some(spool) = self.spool else {
            refuse!("a list must be read before it is planned; add --input")
        };
        if spool.plan.parts > MAX_PARTS {
            refuse!("this list is past the limit of {MAX_PARTS} parts; split it");
        }
        Ok(spool.plan.clone())
    }

    fn walk(&self, plan: &Plan, index: usize, visit: Visit) -> Result<Walked> {
        let Boundaries::List { cuts } = &plan.boundaries else {
            return Err(foreign_plan());
        };
        let start = index.checked_sub(1).map_or(0, |before| cuts[before]);
        let length = cuts
            .get(index)
            .map_or(u64::MAX, |end| end.saturating_sub(start));
        let mut file = File::open(&self.copy).or_fail("read", &self.copy)?;
        file.seek(SeekFrom::Start(start))
            .or_fail("read", &self.copy)?;
        visit_lines(file.take(length), &self.copy, visit).map(|()| Walked::default())
    }

    /// The entries of one stretch may differ widely, so it starts at any line.
    fn walk_near(&self, _: &Plan, share: f64, visit: Visit) -> Result<()> {
        let mut file = match self.spool {
            Some(spool) => spool.file.try_clone()?,
            None => File::open(&self.copy).or_fail("read", &self.copy)?,
        };
        let start = (share * file.metadata()?.len() as f64) as u64;
        file.seek(SeekFrom::Start(start))?;
        let mut lines = BufReader::new(file);
        lines.skip_until(b'\n')?;
        visit_lines(lines, &self.copy, visit)
    }

    fn describe(&self) -> String {
        self.words.clone()
    }
}
