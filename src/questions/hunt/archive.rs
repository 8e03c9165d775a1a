//! The semigroups that a hunt goes on from.
//!
//! A single population would collapse onto tiny semigroups, whose margins are small only because
//! everything is. So they compete only within cells of like size, as in Mouret and Clune's
//! MAP-Elites. A semigroup retires once its neighbours have been tried, so no cell stays stuck on
//! one peak.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;

use nsurvey_math::semigroup::Semigroup;

// These constants were chosen together, by the tries that the hunts of scripts/benchmark_hunts.py
// take.

/// The cells to an octave of the embedding dimension, of F and of the multiplicity.
const BANDS: [i64; 3] = [3, 4, 8];
/// The semigroups that a cell holds. The first few are parents, and the others wait for those to
/// retire.
const ROOM: usize = 32;
const PARENTS: usize = 8;
/// The moves that may start from one semigroup: so many, and so many more for each generator.
const MOVES: i64 = 40;
const MOVES_PER_GENERATOR: i64 = 6;

/// The nanoseconds of a try apart from measuring: making the child, and looking it up.
const OVERHEAD: f64 = 3000.0;
/// A parent comes from the best 1/2ⁿ of the cells, for an n that is drawn from these.
const HALVINGS: RangeInclusive<i64> = 2..=8;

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
    /// The cells in which a semigroup has used up its moves since they were tidied.
    with_spent: Vec<usize>,
    /// The bound on F by which they were last tidied.
    bound: i64,
    /// The cells that are not empty, the best first, each with the sum of the weights up to its
    /// own.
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
            band(semigroup.embedding_dim(), BANDS[0]),
            band(semigroup.frobenius(), BANDS[1]),
            band(semigroup.multiplicity(), BANDS[2]),
        ];
        let index = *self.places.entry(key).or_insert(self.cells.len());
        self.cells
            .resize_with(self.cells.len().max(index + 1), Cell::default);
        let elites = &mut self.cells[index].0;
        let place = elites.partition_point(|elite| elite.rank > rank);
        if place < ROOM {
            let moves_left = MOVES + MOVES_PER_GENERATOR * semigroup.embedding_dim();
            elites.truncate(ROOM - 1);
            elites.insert(
                place,
                Elite {
                    semigroup: semigroup.clone(),
                    rank,
                    moves_left,
                    cost: cost() + OVERHEAD,
                },
            );
        }
        place < PARENTS
    }

    pub fn spend(&mut self, Place(cell, place): Place, moves: i64) {
        let moves_left = &mut self.cells[cell].0[place].moves_left;
        if (1..=moves).contains(moves_left) {
            self.with_spent.push(cell);
        }
        *moves_left -= moves;
    }

    /// Retires the spent, and those with a Frobenius number past `bound`.
    pub fn tidy(&mut self, bound: i64, random: &mut Rng) {
        if std::mem::replace(&mut self.bound, bound) != bound {
            self.with_spent.extend(0..self.cells.len());
        }
        for cell in self.with_spent.drain(..) {
            let Cell(elites) = &mut self.cells[cell];
            elites.retain(|elite| elite.moves_left > 0 && elite.semigroup.frobenius() <= bound);
        }
        let mut open =
            Vec::from_iter((0..self.cells.len()).filter(|&index| !self.cells[index].0.is_empty()));
        // Equals take turns at the front.
        random.shuffle(&mut open);
        let best = |index: usize| &self.cells[index].0[0];
        open.sort_by(|&x, &y| {
            best(y)
                .rank
                .partial_cmp(&best(x).rank)
                .unwrap_or(Ordering::Equal)
        });
        // A cell whose tries are quick weighs more, so that slow ones do not take all of the time.
        // A square root is rounded alike on every machine.
        let running = open.into_iter().scan(0.0, |sum, index| {
            *sum += 1.0 / best(index).cost.sqrt();
            Some((index, *sum))
        });
        self.open = running.collect();
    }

    /// One from the cell of a parent, or else another parent.
    pub fn other(&self, Place(cell, _): Place, random: &mut Rng) -> &Semigroup {
        let elites = &self.cells[cell].0;
        match random.bool() {
            true => &elites[random.usize(..elites.len())].semigroup,
            false => self.parent(random).1,
        }
    }

    /// One of the best in a cell. That is drawn by weight from the best quarter of the cells, or
    /// their best eighth, and so on. The archive is not empty.
    pub fn parent(&self, random: &mut Rng) -> (Place, &Semigroup) {
        let all = self.open[self.open.len() - 1].1;
        let point = random.f64() * all / f64::from(1 << random.i64(HALVINGS));
        let winner = self.open[self.open.partition_point(|&(_, sum)| sum < point)].0;
        let elites = &self.cells[winner].0;
        let place = random.usize(..elites.len().min(PARENTS));
        (Place(winner, place), &elites[place].semigroup)
    }
}
