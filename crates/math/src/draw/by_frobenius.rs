//! The proposal of all Kunz coordinates whose pairs leave F a gap.

use num_bigint::BigUint;

use super::kunz::{AperyFrame, Side};
use super::random::Weighted;
use super::{Candidate, Proposal, Random};
use crate::enumerate::Bounds;

/// The most shapes, times the words in a weight.
const MAX_TABLE: i64 = 40_000_000;

pub struct ByFrobenius(Weighted<AperyFrame>);

/// Of the t² pairs in 1..=t, C(t − 1, 2) have a sum below t.
fn choices(side: Side) -> BigUint {
    let top = u64::from(side.top);
    let of_pair = top * top - top.saturating_sub(1) * top.saturating_sub(2) / 2;
    let of_middle = side
        .middle()
        .map_or(1, |_| side.top + 1 - side.least_middle());
    BigUint::from(of_pair).pow(side.classes as u32 / 2) * of_middle
}

impl ByFrobenius {
    pub fn new(bounds: &Bounds) -> Option<Self> {
        // No weight passes 2^F, or F^a.
        let words = 4 + bounds.frobenius.max.min(21 * bounds.multiplicity.max) / 64;
        let weigh = |frame: AperyFrame| (frame.sides().map(choices).into_iter().product(), frame);
        Some(Self(Weighted::new(
            AperyFrame::all(bounds, MAX_TABLE / words)?.map(weigh),
        )))
    }
}

impl Proposal for ByFrobenius {
    fn size(&self) -> &BigUint {
        &self.0.total
    }

    fn attempt(&self, random: &mut Random, candidate: &mut Candidate) -> bool {
        let frame = *self.0.draw(random).0;
        candidate.start(frame);
        for side in frame.sides() {
            for (r, s) in side.pairs() {
                let (x, y) = loop {
                    let pair = (1 + random.below(side.top), 1 + random.below(side.top));
                    if pair.0 + pair.1 >= side.top {
                        break pair;
                    }
                };
                candidate.set(r, x);
                candidate.set(s, y);
            }
            if let Some(r) = side.middle() {
                candidate.set(
                    r,
                    side.least_middle() + random.below(side.top + 1 - side.least_middle()),
                );
            }
        }
        candidate.close(frame)
    }
}
