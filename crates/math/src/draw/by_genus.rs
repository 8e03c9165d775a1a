//! The proposal by Frobenius number, narrowed to a range of the genus, which is the sum of the
//! coordinates.
//!
//! One uniform number below the weight of a shape is decoded into all of its coordinates.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::kunz::{AperyFrame, Side};
use super::random::Weighted;
use super::{Candidate, Proposal, Random};
use crate::enumerate::{Bounds, Span};

/// Products of big integers: a few seconds.
const MAX_WORK: i64 = 50_000_000;

/// The sums that a pair may have, each with the least first coordinate and the number of pairs.
fn pair_sums(top: u32) -> impl Iterator<Item = (usize, u32, u32)> {
    (top.max(2)..=2 * top).map(move |sum| {
        let least = (sum - top).max(1);
        (sum as usize, least, top.min(sum - 1) + 1 - least)
    })
}

/// For a side of one top, by its number of classes and then by the sum of its coordinates: the
/// number of choices.
struct Ways(Vec<Vec<BigUint>>);

impl Ways {
    fn new(top: u32, classes: usize, genus: usize) -> Self {
        let middle = (0..=top)
            .map(|x| BigUint::from(2 * x >= top && x > 0))
            .collect();
        let mut rows = vec![vec![BigUint::from(1u8)], middle];
        for count in 2..=classes {
            let mut row = vec![BigUint::ZERO; (count * top as usize).min(genus) + 1];
            for (sum, _, pairs) in pair_sums(top) {
                row.iter_mut()
                    .skip(sum)
                    .zip(&rows[count - 2])
                    .for_each(|(ways, fewer)| *ways += fewer * pairs);
            }
            rows.push(row);
        }
        Self(rows)
    }

    /// Sets the `rank`th choice of coordinates with this `sum`.
    fn decode(&self, side: Side, mut sum: usize, mut rank: BigUint, candidate: &mut Candidate) {
        for ((r, s), left) in side
            .pairs()
            .zip((0..side.classes.saturating_sub(1)).rev().step_by(2))
        {
            for (part, least, pairs) in pair_sums(side.top) {
                let Some(fewer) = sum
                    .checked_sub(part)
                    .and_then(|rest| self.0[left].get(rest))
                else {
                    continue;
                };
                let block = fewer * pairs;
                if rank >= block {
                    rank -= block;
                    continue;
                }
                let x = least + (&rank % pairs).to_u32().unwrap_or(0);
                candidate.set(r, x);
                candidate.set(s, part as u32 - x);
                rank /= pairs;
                sum -= part;
                break;
            }
        }
        side.middle()
            .into_iter()
            .for_each(|r| candidate.set(r, sum as u32));
    }
}

pub struct ByGenus {
    /// With the genus.
    frames: Weighted<(AperyFrame, usize)>,
    ways: BTreeMap<u32, Ways>,
}

/// The ways to split a genus between the two sides: the sum of the lower, and the choices on each.
fn splits(
    ways: &BTreeMap<u32, Ways>,
    frame: AperyFrame,
    genus: usize,
) -> impl Iterator<Item = (usize, &BigUint, &BigUint)> {
    let [lower, upper] = frame.sides().map(|side| &ways[&side.top].0[side.classes]);
    let rest = genus.checked_sub(frame.fixed() as usize);
    let split = move |(sum, below)| Some((sum, below, upper.get(rest?.checked_sub(sum)?)?));
    lower
        .iter()
        .enumerate()
        .filter_map(split)
        .filter(|(_, below, above)| below.bits() > 0 && above.bits() > 0)
}

impl ByGenus {
    pub fn new(bounds: &Bounds) -> Option<Self> {
        let frames = AperyFrame::all(bounds, MAX_WORK / 16)?;
        // A semigroup has (F + 1)/2 ≤ genus ≤ F.
        let genera = |frame: AperyFrame| {
            let (Span { min, max }, frobenius) = (bounds.genus, i64::from(frame.frobenius));
            min.max(frobenius / 2 + 1)..=max.min(frobenius)
        };
        let (mut widest, mut work) = (BTreeMap::<u32, usize>::new(), 0i64);
        for frame in frames.clone() {
            for side in frame.sides() {
                widest
                    .entry(side.top)
                    .and_modify(|most| *most = side.classes.max(*most))
                    .or_insert(side.classes);
            }
            work = work.saturating_add(
                (genera(frame).end() + 1 - genera(frame).start()).max(0)
                    * i64::from(frame.frobenius)
                    / 8,
            );
        }
        let table_work = |(&top, &classes): (&u32, &usize)| {
            (i64::from(top) * classes as i64 + 1).saturating_mul(bounds.genus.max)
        };
        if widest
            .iter()
            .map(table_work)
            .fold(work, i64::saturating_add)
            > MAX_WORK
        {
            return None;
        }
        let ways = widest
            .into_iter()
            .map(|(top, classes)| (top, Ways::new(top, classes, bounds.genus.max as usize)))
            .collect();
        let weigh = |(frame, genus)| {
            (
                splits(&ways, frame, genus)
                    .map(|(_, below, above)| below * above)
                    .sum(),
                (frame, genus),
            )
        };
        let with_genera =
            frames.flat_map(|frame| genera(frame).map(move |genus| (frame, genus as usize)));
        Some(Self {
            frames: Weighted::new(with_genera.map(weigh)),
            ways,
        })
    }
}

impl Proposal for ByGenus {
    fn size(&self) -> &BigUint {
        &self.frames.total
    }

    fn attempt(&self, random: &mut Random, candidate: &mut Candidate) -> bool {
        let (&(frame, genus), mut rank) = self.frames.draw(random);
        candidate.start(frame);
        candidate.effort += 120 * genus as u64;
        for (sum, below, above) in splits(&self.ways, frame, genus) {
            let block = below * above;
            if rank >= block {
                rank -= block;
                continue;
            }
            let ([lower, upper], (lower_rank, upper_rank)) = (frame.sides(), rank.div_rem(above));
            self.ways[&lower.top].decode(lower, sum, lower_rank, candidate);
            self.ways[&upper.top].decode(
                upper,
                genus - frame.fixed() as usize - sum,
                upper_rank,
                candidate,
            );
            break;
        }
        candidate.close(frame)
    }
}
