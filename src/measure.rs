//! The library's way from semigroups to their rows.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::columns::{self, Column, Extra, Extras, Kind, Stages};
use crate::error::{Error, Result};
use crate::semigroup::Semigroup;
use crate::series::dense::chosen_level;
use crate::sieve::{Demand, Sieve, Visit};

/// The value of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// That of an `Int64` column.
    Integer(i64),
    /// That of a `Boolean` column.
    Boolean(bool),
}

/// What a survey stores of one semigroup.
#[derive(Clone)]
pub struct Row {
    row: columns::Row,
    columns: Arc<[&'static Column]>,
}

impl Row {
    /// The semigroup, whose generators are the first column.
    pub fn semigroup(&self) -> &Semigroup {
        &self.row.semigroup
    }

    /// The other columns by name, in the order of a survey.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, Value)> {
        self.columns.iter().map(|column| (column.name, self.value(column)))
    }

    /// The one of [`Self::columns`] that has this name.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.columns.iter().find(|column| column.name == name).map(|column| self.value(column))
    }

    fn value(&self, column: &Column) -> Value {
        match column.kind {
            Kind::Int64 => Value::Integer(column.value(&self.row)),
            Kind::Boolean => Value::Boolean(column.value(&self.row) != 0),
        }
    }
}

impl fmt::Debug for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entry(&columns::GENERATORS, &self.semigroup().generators()).entries(self.columns()).finish()
    }
}

/// The rows of `semigroups`, in order, by the fast routes of a survey and on the current rayon pool. `extras` are the
/// names that `--with` takes.
///
/// ```
/// use nsurvey::{Semigroup, Value, measure};
///
/// let rows = measure(&[Semigroup::new([6, 9, 20])?, Semigroup::new([4, 5, 11])?], &["classic"])?;
/// assert_eq!(rows[0].get("frobenius"), Some(Value::Integer(43)));
/// assert_eq!(rows[0].get("depth"), Some(Value::Integer(8)));
/// assert_eq!(rows[1].get("max_len_harmonic"), Some(Value::Boolean(false)));
/// # Ok::<(), nsurvey::Error>(())
/// ```
///
/// # Errors
/// [`Error::Input`] for an unknown extra, or with the index of the first semigroup that is past a limit.
pub fn measure(semigroups: &[Semigroup], extras: &[&str]) -> std::result::Result<Vec<Row>, Error> {
    let extras = extras.iter().map(|name| Extra::named(name)).collect::<Result<Extras>>()?;
    let columns: Arc<[_]> = columns::scalars(&extras).into();
    let keep = |rows: &[&columns::Row]| -> Result<Vec<Row>> {
        Ok(rows.iter().map(|&row| Row { row: row.clone(), columns: columns.clone() }).collect())
    };
    Ok(in_batches(semigroups.len(), |index| Ok(&semigroups[index]), &extras, keep)?.into_iter().flatten().collect())
}

/// The place that an error in a list names.
pub(crate) fn entry_at(index: usize) -> String {
    format!("the entry at index {index}")
}

/// Measures the semigroups that `entry` gives for the indices below `count`. Returns what `keep` makes of each batch of
/// rows, in order, or the error of the first bad entry.
pub(crate) fn in_batches<S: Borrow<Semigroup>, T: Send>(
    count: usize,
    entry: impl Fn(usize) -> Result<S> + Sync,
    extras: &Extras,
    keep: impl Fn(&[&columns::Row]) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let (demand, level) = (Demand::new(None, Stages::of_survey(extras))?, chosen_level()?);
    let (length, first_bad) = ((count / (64 * rayon::current_num_threads())).clamp(1, 4096), AtomicUsize::new(count));
    let stretch = |sieve: &mut Sieve, start: usize| {
        let (indices, mut kept) = (start..(start + length).min(first_bad.load(Ordering::Relaxed)), Vec::new());
        let mut bad_entry = Ok(());
        // The entries before a bad one are still measured, as one of them may be past a limit.
        let walk = |visit: Visit| {
            for index in indices.clone() {
                match entry(index) {
                    Ok(semigroup) => visit(semigroup.borrow())?,
                    Err(error) => {
                        bad_entry = Err(error.at(entry_at(index)));
                        break;
                    }
                }
            }
            Ok(())
        };
        let mut refuse = |semigroup: &Semigroup, error: Error| {
            let index = indices.clone().find(|&index| entry(index).is_ok_and(|entry| entry.borrow() == semigroup));
            Err(error.at(entry_at(index.unwrap_or(start))))
        };
        let mut take = |rows: &[&columns::Row], _| match rows {
            [] => Ok(()),
            _ => keep(rows).map(|batch| kept.push(batch)),
        };
        let sifted = sieve.sift(walk, &mut refuse, &mut take);
        sifted.and(bad_entry).map(|()| kept).inspect_err(|_| _ = first_bad.fetch_min(start, Ordering::Relaxed))
    };
    let starts = (0..count).into_par_iter().step_by(length);
    let stretches: Vec<_> = starts.map_init(|| Sieve::new(&demand, level), stretch).collect();
    Ok(stretches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
