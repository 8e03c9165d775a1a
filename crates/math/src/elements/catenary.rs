//! The catenary degree of each element: the least N for which any two of its factorizations are
//! joined by a chain of steps of distance at most N.
//!
//! No factorization is listed. For a given N, call the components of that graph *classes*. Those of
//! n come from those of each n − nᵢ, by adding nᵢ, as that keeps distances. A class of n − nᵢ − nⱼ
//! gives one class of n in two ways. Two factorizations with no common generator are as far apart
//! as the longer is long, so besides, all classes with a length of at most N are one.

use crate::support::budget::Budget;
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

const NO_LENGTH: u32 = u32::MAX;
/// The most entries of `lifted` at one time.
const MAX_HELD: usize = 50_000_000;

/// The degree of each integer up to the `last`.
pub fn table(generators: &[u32], last: usize, budget: &mut dyn Budget) -> Result<Vec<u32>> {
    let generators = Vec::from_iter(
        generators
            .iter()
            .map(|&n| n as usize)
            .filter(|&n| n <= last),
    );
    budget.spend((2 * last * generators.len()) as u64)?;
    let second_lengths = second_shortest(&generators, last);
    // A step is between two factorizations of some element, once their common part is taken off.
    let shortest_step = second_lengths.iter().copied().min().unwrap_or(NO_LENGTH);
    // The elements with several factorizations, all of which are joined at the last distance tried.
    let mut open = Vec::from_iter((0..=last).filter(|&n| second_lengths[n] < NO_LENGTH));
    let (mut degrees, mut distance) = (vec![0; last + 1], NO_LENGTH - 1);
    while let Some(&top) = open.last() {
        let (is_joined, longest_step) = joined_within(distance, &generators, top, budget)?;
        open.retain(|&n| is_joined[n]);
        open.iter().for_each(|&n| degrees[n] = longest_step);
        if longest_step <= shortest_step {
            break;
        }
        distance = longest_step - 1;
    }
    Ok(degrees)
}

/// For each n, the second of the lengths of its factorizations, ascending with repeats.
fn second_shortest(generators: &[usize], last: usize) -> Vec<u32> {
    let mut lengths = vec![[NO_LENGTH; 2]; last + 1];
    lengths[0][0] = 0;
    for &generator in generators {
        for n in generator..=last {
            let (own, new) = (
                lengths[n],
                lengths[n - generator].map(|it| it.saturating_add(1)),
            );
            let second = own[0].max(new[0]).min(own[1]).min(new[1]);
            lengths[n] = [own[0].min(new[0]), second];
        }
    }
    lengths.iter().map(|it| it[1]).collect()
}

/// The classes of one integer n.
#[derive(Clone, Default)]
struct Classes {
    /// The least length in each.
    shortest: Vec<u32>,
    /// For each generator in turn and each class of n less it, the class of n that it gives.
    lifted: Vec<u32>,
    /// Where each generator begins in that list, and where the last ends.
    starts: Vec<u32>,
}

impl Classes {
    fn lifted_by(&self, generator: usize) -> &[u32] {
        &self.lifted[self.starts[generator] as usize..self.starts[generator + 1] as usize]
    }
}

/// Sets of places that are being united. Each is known by its first place, and has a least length.
#[derive(Default)]
struct Partition {
    parents: Vec<u32>,
    shortest: Vec<u32>,
}

impl Partition {
    fn first(&mut self, mut place: usize) -> usize {
        while self.parents[place] as usize != place {
            self.parents[place] = self.parents[self.parents[place] as usize];
            place = self.parents[place] as usize;
        }
        place
    }

    fn unite(&mut self, places: [usize; 2]) {
        let [x, y] = places.map(|it| self.first(it));
        self.parents[x.max(y)] = x.min(y) as u32;
        self.shortest[x.min(y)] = self.shortest[x].min(self.shortest[y]);
    }

    /// Unites the sets that have a length of at most `distance`. Returns the longest step that this
    /// takes.
    fn unite_short(&mut self, distance: u32) -> u32 {
        let (mut first_short, mut longest_step) = (None, 0);
        for place in 0..self.parents.len() {
            if self.parents[place] as usize == place && self.shortest[place] <= distance {
                let first = *first_short.get_or_insert(place);
                if first < place {
                    longest_step = longest_step.max(self.shortest[first].max(self.shortest[place]));
                    self.unite([first, place]);
                }
            }
        }
        longest_step
    }

    fn number_as(&mut self, classes: &mut Classes) {
        classes.shortest.clear();
        classes.lifted.clear();
        for place in 0..self.parents.len() {
            let class = match self.first(place) {
                first if first < place => classes.lifted[first],
                _ => {
                    classes.shortest.push(self.shortest[place]);
                    classes.shortest.len() as u32 - 1
                }
            };
            classes.lifted.push(class);
        }
    }
}

/// Whether each integer up to the `last` has one class at this `distance`, and the longest step
/// that was needed. The classes are the same at every distance down to that.
fn joined_within(
    distance: u32,
    generators: &[usize],
    last: usize,
    budget: &mut dyn Budget,
) -> Result<(Vec<bool>, u32)> {
    // Only the classes of the last b integers are needed, and those go round.
    let round = generators[generators.len() - 1] + 1;
    let mut recent = vec![Classes::default(); round];
    (recent[0].shortest, recent[0].starts) = (vec![0], vec![0; generators.len() + 1]);
    let (mut is_joined, mut longest_step, mut held) = (vec![true], 0, 0);
    let mut partition = Partition::default();
    for n in 1..=last {
        let mut own = std::mem::take(&mut recent[n % round]);
        // Each generator that can be taken off, with the classes of the rest.
        let rests = generators.iter().map_while(|&it| n.checked_sub(it));
        let rests = rests.map(|rest| &recent[rest % round]).enumerate();
        let rests = Vec::from_iter(rests.filter(|it| !it.1.shortest.is_empty()));

        partition.shortest.clear();
        own.starts.clear();
        for &(i, rest) in &rests {
            own.starts.resize(i + 1, partition.shortest.len() as u32);
            partition
                .shortest
                .extend(rest.shortest.iter().map(|it| it + 1));
        }
        let places = partition.shortest.len();
        own.starts.resize(generators.len() + 1, places as u32);
        partition.parents.clear();
        partition.parents.extend(0..places as u32);
        budget.spend((50 + 4 * generators.len() + places * (6 + 2 * rests.len())) as u64)?;

        for (later, &(j, less_j)) in rests.iter().enumerate() {
            for &(i, less_i) in &rests[..later] {
                for (x, y) in less_i.lifted_by(j).iter().zip(less_j.lifted_by(i)) {
                    partition.unite([own.starts[i] + x, own.starts[j] + y].map(|it| it as usize));
                }
            }
        }
        longest_step = longest_step.max(partition.unite_short(distance));
        held += places.saturating_sub(own.lifted.capacity());
        if held > MAX_HELD {
            refuse!(
                "the catenary degree is past its limit of {} classes of factorizations",
                grouped(MAX_HELD as u64)
            );
        }
        own.lifted
            .reserve_exact(places.saturating_sub(own.lifted.len()));
        partition.number_as(&mut own);
        is_joined.push(own.shortest.len() == 1);
        recent[n % round] = own;
    }
    Ok((is_joined, longest_step))
}
