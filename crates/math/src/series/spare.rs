//! Spare generators, and the semigroups of a batch that differ only in those.
//!
//! Let G be the generators of S. Some x in G between a and b is *spare* if the sums of two generators are
//! the same without it. Then P = S ∖ {x} has the generators G ∖ {x}, and every other element has the same
//! set of lengths in both, since any x in a longer factorization can be exchanged.
//!
//! If P is in the batch too, it is the *parent* of S. That makes a forest, and the *heirs* of a root are
//! itself and all its descendants.

use std::cell::RefCell;

use super::Measures;
use super::dense::{Dense, Goal};
use crate::semigroup::Semigroup;
use crate::semigroup::elements::ones;
use crate::support::error::Result;

/// Only so many numbers are tried as spare: the largest that are gaps in just a part of the batch.
const WINDOW: u32 = 16;
/// With fewer generators, hardly any is spare.
const FEWEST_GENERATORS: usize = 8;
/// A smaller batch has too few parents to be worth a look.
pub const FEWEST_ROWS: usize = 32;
const NONE: u32 = u32::MAX;

pub struct Heir {
    pub place: usize,
    /// Bit x is set for each generator x that the root lacks. The parent lacks the largest.
    pub spare: u128,
    pub sum_of_spare: u32,
    pub is_parent: bool,
}

/// Sums of two generators, less 2a, as 256 bits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Sums([u128; 2]);

impl Sums {
    /// With the sums of `n` and each of the `others`. Both are given less a, and `n` is from 1 to 127.
    #[inline]
    fn with(self, n: u32, others: u128) -> Self {
        Self([self.0[0] | others << n, self.0[1] | others >> (128 - n)])
    }

    fn of(generators: u128) -> Self {
        ones(generators & !1).fold(Self([1, 0]), |sums, n| sums.with(n, generators))
    }
}

struct Node {
    /// Bit n − a is set for each generator n.
    generators: u128,
    multiplicity: u32,
    /// They are found when they are first needed.
    sums: Option<Sums>,
    /// In the batch.
    place: usize,
    /// The generator that its parent lacks, or 0 for a root.
    spare: u32,
    first_child: u32,
    next_sibling: u32,
}

/// The forest of a batch, in memory that is used again and again.
#[derive(Default)]
pub struct Forest {
    nodes: Vec<Node>,
    /// Nodes by a hash of their generators. One that has lost its slot is just no parent.
    slots: Vec<u32>,
    heirs: Vec<Heir>,
}

/// The gaps, if it is small enough for sets of bits and may have a spare generator.
#[inline]
fn gaps_if_suited(semigroup: &Semigroup) -> Option<u128> {
    let k = semigroup.generators.len();
    semigroup
        .gaps
        .filter(|_| k >= FEWEST_GENERATORS && k * k >= semigroup.generators[k - 1] as usize)
}

impl Forest {
    #[inline]
    fn slot(&self, generators: u128) -> usize {
        let mix = |word: u64| word.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = mix(mix(generators as u64).rotate_left(32) ^ (generators >> 64) as u64);
        (hash >> (64 - self.slots.len().ilog2())) as usize
    }

    /// Adds a semigroup, as the child of the node that lacks its largest spare generator in the `window`.
    #[inline]
    fn add(&mut self, place: usize, semigroup: &Semigroup, window: u128) {
        let (a, mut words) = (semigroup.generators[0], [0u64; 2]);
        match semigroup.generators.last() {
            // One word stays in a register.
            Some(b) if b - a < 64 => {
                words[0] = semigroup
                    .generators
                    .iter()
                    .fold(0, |bits, n| bits | 1 << ((n - a) % 64))
            }
            _ => semigroup
                .generators
                .iter()
                .for_each(|n| words[(n - a) as usize / 64 % 2] |= 1 << ((n - a) % 64)),
        }
        let generators = u128::from(words[1]) << 64 | u128::from(words[0]);
        let mut node = Node {
            generators,
            multiplicity: a,
            sums: None,
            place,
            spare: 0,
            first_child: NONE,
            next_sibling: NONE,
        };
        let (own, mut candidates) = (
            self.nodes.len() as u32,
            generators & window.checked_shr(a).unwrap_or(0) & !1,
        );
        while let Some(n) = candidates.checked_ilog2() {
            candidates ^= 1 << n;
            let others = generators ^ 1 << n;
            let found = self.slots[self.slot(others)] as usize;
            let Some(other) = self
                .nodes
                .get_mut(found)
                .filter(|it| it.generators == others && it.multiplicity == a)
            else {
                continue;
            };
            let without = *other.sums.get_or_insert_with(|| Sums::of(others));
            let sums = *node.sums.get_or_insert_with(|| without.with(n, generators));
            // The largest generator is never spare, as its double would be lost.
            if sums == without && other.spare < a + n {
                (node.spare, node.next_sibling) =
                    (a + n, std::mem::replace(&mut other.first_child, own));
                break;
            }
        }
        let slot = self.slot(generators);
        self.slots[slot] = own;
        self.nodes.push(node);
    }

    /// Depth first, and each before its children.
    fn list_heirs(&mut self, node: u32, spare: u128, sum_of_spare: u32) {
        let Node {
            place, first_child, ..
        } = self.nodes[node as usize];
        self.heirs.push(Heir {
            place,
            spare,
            sum_of_spare,
            is_parent: first_child != NONE,
        });
        let mut child = first_child;
        while let Some(&Node {
            spare: x,
            next_sibling,
            ..
        }) = self.nodes.get(child as usize)
        {
            self.list_heirs(child, spare | 1 << x, sum_of_spare + x);
            child = next_sibling;
        }
    }

    /// Measures those of the `semigroups` that have a parent or a child among them, and calls `found` with
    /// the place and the measures of each. A parent is looked for later in the batch, where a walk puts it.
    pub fn measure(
        &mut self,
        dense: &mut Dense,
        semigroups: &[&Semigroup],
        goal: Goal,
        found: &mut dyn FnMut(usize, Measures),
    ) {
        let suited = || {
            semigroups
                .iter()
                .enumerate()
                .filter_map(|(place, it)| Some((place, gaps_if_suited(it)?)))
        };
        let (in_some, in_all) =
            suited().fold((0, !0), |(some, all), (_, gaps)| (some | gaps, all & gaps));
        let mut window = in_some & !in_all;
        if window == 0 {
            return;
        }
        while window.count_ones() > WINDOW {
            window &= window - 1;
        }
        self.nodes.clear();
        self.slots.clear();
        self.slots
            .resize(16 * semigroups.len().next_power_of_two(), NONE);
        suited()
            .rev()
            .for_each(|(place, _)| self.add(place, semigroups[place], window));
        for root in 0..self.nodes.len() {
            if self.nodes[root].spare == 0 && self.nodes[root].first_child != NONE {
                self.heirs.clear();
                self.list_heirs(root as u32, 0, 0);
                dense.measure_heirs(&self.heirs, semigroups, goal, found);
            }
        }
    }
}

/// As [`Forest::measure`], with the buffers of this thread.
pub fn measure_together(
    semigroups: &[&Semigroup],
    goal: Goal,
    found: &mut dyn FnMut(usize, Measures),
) -> Result<()> {
    thread_local! {
        static FOREST: RefCell<Forest> = Default::default();
    }
    FOREST.with_borrow_mut(|forest| {
        Dense::of_thread(|dense| forest.measure(dense, semigroups, goal, found))
    })
}
