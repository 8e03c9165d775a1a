//! Grouping by a positive integer that may take too many values for one table.

use std::collections::BTreeMap;

const MOST: usize = 72;

/// Totals for runs of 1, 2, 10, 20, 100, … values: the shortest runs that need at most [`MOST`]
/// lines.
pub struct Bins<T> {
    width: i64,
    least: i64,
    largest: i64,
    totals: BTreeMap<i64, T>,
    merge: fn(&mut T, &T),
}

impl<T: Clone> Bins<T> {
    pub fn new(merge: fn(&mut T, &T)) -> Self {
        Self {
            width: 1,
            least: i64::MAX,
            largest: 0,
            totals: BTreeMap::new(),
            merge,
        }
    }

    fn put(&mut self, bin: i64, item: &T) {
        let merge = self.merge;
        self.totals
            .entry(bin)
            .and_modify(|total| merge(total, item))
            .or_insert_with(|| item.clone());
    }

    pub fn add(&mut self, value: i64, item: &T) {
        (self.least, self.largest) = (self.least.min(value), self.largest.max(value));
        self.put((value - 1) / self.width, item);
        while self.totals.len() > MOST {
            let factor = if self.width == 10i64.pow(self.width.ilog10()) {
                2
            } else {
                5
            };
            self.width *= factor;
            std::mem::take(&mut self.totals)
                .iter()
                .for_each(|(bin, total)| self.put(bin / factor, total));
        }
    }

    /// Each run's label, its middle and its total.
    pub fn iter(&self) -> impl Iterator<Item = (String, f64, &T)> {
        self.totals.iter().map(|(bin, total)| {
            let (first, last) = (
                (bin * self.width + 1).max(self.least),
                ((bin + 1) * self.width).min(self.largest),
            );
            (
                if first == last {
                    first.to_string()
                } else {
                    format!("{first}–{last}")
                },
                (first + last) as f64 / 2.0,
                total,
            )
        })
    }
}
