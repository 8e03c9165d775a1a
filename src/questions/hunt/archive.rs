//! The semigroups that a hunt goes on from.
//!
//! A single population would collapse onto tiny semigroups, whose margins are small only because
//! everything is. So they compete only within cells of like size, as in Mouret and Clune's
//! MAP-Elites. A semigroup retires once its neighbours have been tried, so no cell stays stuck on
//! one peak.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use fastrand::Rng;

use super::tune;
use crate::semigroup::Semigroup;


/// How promising a semigroup is. Larger is better, and the first field counts first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Rank {
    /// 0 if it meets `--only` and the hypothesis, and otherwise how far below that it is.
    pub admissibility: f64,
    pub score: f64,
}

struct Elite {
    semigroup: Semigroup,
    rank: Rank,
    /// How many more moves may start from it.
    moves_left: i64,
    /// Estimated nanoseconds for a try of this size.
    cost: f64,
}

/// The best come first, and of equals the newest.
#[derive(Default)]
struct Cell(Vec<Elite>);

/// Where a parent stands in the archive, until that is next changed.
#[derive(Clone, Copy)]
pub struct Place(usize, usize);

#[derive(Default)]
pub struct Archive {
    places: BTreeMap<[i64; 3], usize>,
    cells: Vec<Cell>,
    /// The cells that are not empty, the best first, each with the sum of the weights up to its own.
    open: Vec<(usize, f64)>,
}

/// The band of `n`, with so many bands to an octave.
fn band(n: i64, bands: i64) -> i64 {
    let octave = n.ilog2();
    i64::from(octave) * bands + (((i128::from(n) * i128::from(bands)) >> octave) as i64)
}

impl Archive {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// Returns whether it is among the best of its cell.
    pub fn offer(&mut self, semigroup: &Semigroup, rank: Rank, cost: impl FnOnce() -> f64) -> bool {
        let key = [
            band(semigroup.embedding_dim(), tune!(BK 3)),
            band(semigroup.frobenius, tune!(BF 4)),
            band(semigroup.multiplicity(), tune!(BA 8)),
        ];
        let index = *self.places.entry(key).or_insert(self.cells.len());
        self.cells
            .resize_with(self.cells.len().max(index + 1), Cell::default);
        let elites = &mut self.cells[index].0;
        let place = elites.partition_point(|elite| elite.rank > rank);
        let room = tune!(ROOM 32) as usize;
        if place < room {
            let moves_left = tune!(LIFE 40) + tune!(LIFEK 6) * semigroup.embedding_dim();
            elites.truncate(room - 1);
            elites.insert(
                place,
                Elite {
                    semigroup: semigroup.clone(),
                    rank, moves_left, cost: cost() + tune!(OVER 3000) as f64 },
            );
        }
        place < tune!(TOP 8) as usize
    }

    pub fn spend(&mut self, Place(cell, place): Place) {
        self.cells[cell].0[place].moves_left -= 1;
    }

    /// Retires the spent, and those with a Frobenius number past `bound`.
    pub fn tidy(&mut self, bound: i64, random: &mut Rng) {
        for Cell(elites) in &mut self.cells {
            elites.retain(|elite| elite.moves_left > 0 && elite.semigroup.frobenius <= bound);
        }
        let mut open = Vec::from_iter((0..self.cells.len()).filter(|&index| !self.cells[index].0.is_empty()));
        // Equals take turns at the front.
        random.shuffle(&mut open);
        let best = |index: usize| &self.cells[index].0[0];
        open.sort_by(|&x, &y| best(y).rank.partial_cmp(&best(x).rank).unwrap_or(Ordering::Equal));
        // A cell whose tries are quick weighs more, so that all get about the same time.
        let running = open.into_iter().scan(0.0, |sum, index| {
            *sum += best(index).cost.powf(-tune!(EXP 10) as f64 / 10.0);
            Some((index, *sum))
        });
        self.open = running.collect();
    }

    /// One of the best in a cell. That is drawn by weight from the best half of the cells, or their best quarter, and so on. The archive is not empty.
    pub fn parent(&self, random: &mut Rng) -> (Place, &Semigroup) {
        let all = self.open[self.open.len() - 1].1;
        let point = random.f64() * all / f64::from(1 << random.i64(tune!(T0 1)..=tune!(T1 6)));
        let winner = self.open[self.open.partition_point(|&(_, sum)| sum < point)].0;
        let elites = &self.cells[winner].0;
        let place = random.usize(..elites.len().min(tune!(TOP 8) as usize));
        (Place(winner, place), &elites[place].semigroup)
    }
}
