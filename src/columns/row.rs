//! A semigroup with what has been computed of it.

use super::{ExtraValues, Extras};
use crate::error::Result;
use crate::semigroup::Semigroup;
use crate::series::dense::Dense;
use crate::series::{self, Measures};

/// What has not been measured is left over from before.
#[derive(Debug, Clone)]
pub struct Row {
    pub semigroup: Semigroup,
    pub measures: Measures,
    pub extras: ExtraValues,
}

impl Row {
    pub fn unmeasured(semigroup: &Semigroup) -> Self {
        Self { semigroup: semigroup.clone(), measures: Measures::default(), extras: ExtraValues::default() }
    }

    pub fn new(dense: &mut Dense, semigroup: &Semigroup, extras: &Extras) -> Result<Self> {
        let mut row = Self::unmeasured(semigroup);
        row.measure(dense, extras).map(|()| row)
    }

    #[inline]
    pub fn measure(&mut self, dense: &mut Dense, extras: &Extras) -> Result<()> {
        self.measures = series::measure(dense, &self.semigroup)?;
        self.measure_extras(extras)
    }

    #[inline]
    pub fn measure_extras(&mut self, extras: &Extras) -> Result<()> {
        extras.iter().try_for_each(|extra| (extra.group().measure)(self))
    }
}

/// Rows whose memory is used again and again.
#[derive(Default)]
pub struct Batch {
    rows: Vec<Row>,
    len: usize,
}

impl Batch {
    /// So many rows stay in the second-level cache.
    const FULL: usize = 1024;

    #[inline]
    pub fn push(&mut self, semigroup: &Semigroup) -> &mut Row {
        match self.rows.get_mut(self.len) {
            Some(row) => row.semigroup.copy_from(semigroup),
            None => self.rows.push(Row::unmeasured(semigroup)),
        }
        self.len += 1;
        &mut self.rows[self.len - 1]
    }

    pub fn pop(&mut self) {
        self.len -= 1;
    }

    pub fn is_full(&self) -> bool {
        self.len == Self::FULL
    }

    /// The rows, which leaves the batch empty.
    pub fn take(&mut self) -> Vec<&Row> {
        self.rows[..std::mem::take(&mut self.len)].iter().collect()
    }
}
