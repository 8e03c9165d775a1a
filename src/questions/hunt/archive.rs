//! The semigroups that a hunt goes on from.
//!
//! A single population would collapse onto tiny semigroups, whose margins are small only because
//! everything is. So they compete only within cells of like size, as in Mouret and Clune's
//! MAP-Elites. A semigroup retires once its neighbours have been tried, so no cell stays stuck on
//! one peak.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::tune;
use crate::semigroup::Semigroup;

/// The length of the list that cells are drawn from.
const TICKETS: usize = 2048;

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
    /// The cells that are not empty, each as often as its chance to enter a tournament asks.
    open: Vec<usize>,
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
            band(semigroup.frobenius, tune!(BF 3)),
            band(semigroup.multiplicity(), tune!(BA 8)),
        ];
        let index = *self.places.entry(key).or_insert(self.cells.len());
        self.cells
            .resize_with(self.cells.len().max(index + 1), Cell::default);
        let elites = &mut self.cells[index].0;
        let place = elites.partition_point(|elite| elite.rank > rank);
        let room = tune!(ROOM 32) as usize;
        if place < room {
            let moves_left = tune!(LIFE 100) + tune!(LIFEK 20) * semigroup.embedding_dim();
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
        // Cheap cells enter more often, so that all get about the same time.
        let weight = |cell: &Cell| cell.0.first().map_or(0.0, |best| best.cost.powf(-tune!(EXP 10) as f64 / 10.0));
        let step = self.cells.iter().map(weight).sum::<f64>() / TICKETS as f64;
        // The tickets that fall to a cell with a small chance differ from round to round.
        let mut credit = random.f64() * step;
        self.open.clear();
        for (index, cell) in self.cells.iter().enumerate().filter(|(_, cell)| !cell.0.is_empty()) {
            credit += weight(cell);
            while credit >= step {
                credit -= step;
                self.open.push(index);
            }
        }
    }

    /// One of the best in a cell that has won a tournament. The archive is not empty.
    pub fn parent(&self, random: &mut Rng) -> (Place, &Semigroup) {
        let mut winner = self.open[random.usize(..self.open.len())];
        for _ in 1..1 << random.i64(tune!(T0 0)..=tune!(T1 5)) {
            let rival = self.open[random.usize(..self.open.len())];
            if self.cells[rival].0[0].rank > self.cells[winner].0[0].rank {
                winner = rival;
            }
        }
        let elites = &self.cells[winner].0;
        let place = random.usize(..elites.len().min(tune!(TOP 8) as usize));
        (Place(winner, place), &elites[place].semigroup)
    }
}
