//! Sharing the parts of a survey among processes.

use std::collections::BTreeSet;
use std::str::FromStr;

use nsurvey_math::support::error::{Error, Result, refuse};

/// Shard I of N does the parts I, I + N, I + 2N and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// The shard, out of `count`, that does `part`.
    pub fn of(part: usize, count: usize) -> Self {
        Self {
            index: (part - 1) % count + 1,
            count,
        }
    }

    /// The shards, out of `count`, that hold any of `parts`.
    pub fn holding(parts: &[usize], count: usize) -> Vec<usize> {
        let shards: BTreeSet<_> = parts
            .iter()
            .map(|&part| Self::of(part, count).index)
            .collect();
        shards.into_iter().collect()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text
            .split_once('/')
            .map(|(index, count)| (index.parse(), count.parse()))
        {
            Some((Ok(index), Ok(count))) if 1 <= index && index <= count => {
                Ok(Self { index, count })
            }
            _ => refuse!("write a shard as I/N with I from 1 to N, such as 3/16"),
        }
    }
}
