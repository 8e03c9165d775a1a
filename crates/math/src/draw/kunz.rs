//! Candidates as Kunz coordinates: the least element in the class r modulo a is w_r = r + a·x_r.
//!
//! Let F = qa + f with 0 < f < a. Then x_f = q + 1, and the other classes fall into two [`Side`]s:
//! below f they have 1 ≤ x ≤ q + 1, and above it 1 ≤ x ≤ q. Each side is paired from its two ends,
//! so that r + s ≡ F. As F is a gap, w_r + w_s ≥ F + a, which says that x_r + x_s is at least the
//! side's top. This holds for a class in the middle too, with itself.

use super::Candidate;
use crate::enumerate::Bounds;
use crate::semigroup::limits::MAX_GENERATOR;

#[derive(Debug, Clone, Copy)]
pub struct Side {
    pub first: usize,
    pub classes: usize,
    pub top: u32,
}

impl Side {
    /// The classes of each pair.
    pub fn pairs(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.classes / 2)
            .map(move |step| (self.first + step, self.first + self.classes - 1 - step))
    }

    pub fn middle(self) -> Option<usize> {
        (self.classes % 2 == 1).then_some(self.first + self.classes / 2)
    }

    /// The least coordinate of a class that is paired with itself.
    pub fn least_middle(self) -> u32 {
        self.top.div_ceil(2)
    }
}

/// A Frobenius number, with a multiplicity that does not divide it and is at most 1 more.
#[derive(Debug, Clone, Copy)]
pub struct AperyFrame {
    pub frobenius: u32,
    pub multiplicity: u32,
}

impl AperyFrame {
    /// All that `bounds` allow, if there are at most about `most`. A semigroup has
    /// a + k − 1 ≤ b ≤ F + a.
    pub fn all(bounds: &Bounds, most: i64) -> Option<impl Iterator<Item = Self> + Clone + use<>> {
        let Bounds {
            frobenius,
            multiplicity,
            ..
        } = *bounds;
        let count = (frobenius.max - frobenius.min + 1)
            .saturating_mul(multiplicity.max - multiplicity.min + 1);
        let of_frobenius = move |f: i64| {
            let multiplicities =
                (multiplicity.min..=multiplicity.max.min(f + 1)).filter(move |a| f % a != 0);
            multiplicities.map(move |a| Self {
                frobenius: f as u32,
                multiplicity: a as u32,
            })
        };
        let fits = count <= most && frobenius.max <= MAX_GENERATOR as i64;
        fits.then(|| (frobenius.min..=frobenius.max).flat_map(of_frobenius))
    }

    /// x_f.
    pub fn fixed(self) -> u32 {
        self.frobenius / self.multiplicity + 1
    }

    pub fn sides(self) -> [Side; 2] {
        let (a, f) = (
            self.multiplicity as usize,
            (self.frobenius % self.multiplicity) as usize,
        );
        [
            Side {
                first: 1,
                classes: f - 1,
                top: self.fixed(),
            },
            Side {
                first: f + 1,
                classes: a - 1 - f,
                top: self.fixed() - 1,
            },
        ]
    }
}

#[derive(Default)]
pub struct Kunz {
    apery: Vec<u32>,
    /// The w that are at most F, ascending, each with its class. No other is a summand of a number
    /// up to F + a.
    small: Vec<(u32, u32)>,
    is_sum: Vec<bool>,
}

impl Candidate {
    pub(super) fn start(&mut self, frame: AperyFrame) {
        self.kunz.apery.clear();
        self.kunz.apery.resize(frame.multiplicity as usize, 0);
        self.set(
            (frame.frobenius % frame.multiplicity) as usize,
            frame.fixed(),
        );
    }

    #[inline]
    pub(super) fn set(&mut self, class: usize, coordinate: u32) {
        self.kunz.apery[class] = class as u32 + self.kunz.apery.len() as u32 * coordinate;
    }

    /// Whether the coordinates are closed under addition. If so, they become the semigroup.
    pub(super) fn close(
        &mut self,
        AperyFrame {
            frobenius,
            multiplicity: a,
        }: AperyFrame,
    ) -> bool {
        let Kunz {
            apery,
            small,
            is_sum,
        } = &mut self.kunz;
        small.clear();
        small.extend(
            apery
                .iter()
                .copied()
                .zip(0..)
                .skip(1)
                .filter(|&(w, _)| w <= frobenius),
        );
        small.sort_unstable();
        is_sum.clear();
        is_sum.resize(a as usize, false);
        self.effort += 100 + 20 * u64::from(a);
        for (index, &(w, r)) in small
            .iter()
            .enumerate()
            .take_while(|(_, (w, _))| 2 * w <= frobenius + a)
        {
            for &(v, s) in small[index..]
                .iter()
                .take_while(|(v, _)| w + v <= frobenius + a)
            {
                let class = if r + s >= a { r + s - a } else { r + s } as usize;
                self.effort += 1;
                if w + v < apery[class] {
                    return false;
                }
                is_sum[class] |= w + v == apery[class];
            }
        }
        let semigroup = &mut self.semigroup;
        semigroup.generators.clear();
        semigroup.generators.push(a);
        semigroup.generators.extend(
            small
                .iter()
                .filter(|&&(_, r)| !is_sum[r as usize])
                .map(|&(w, _)| w),
        );
        // The others lie between F and F + a, so their classes give their order.
        let large = (frobenius + 1..=frobenius + a).zip(
            apery
                .iter()
                .zip(&*is_sum)
                .cycle()
                .skip(((frobenius + 1) % a) as usize),
        );
        semigroup.generators.extend(
            large
                .filter(|&(n, (&w, &is_sum))| n == w && !is_sum)
                .map(|(n, _)| n),
        );
        let sum: i64 = apery.iter().map(|&w| i64::from(w)).sum();
        semigroup.genus = (sum - i64::from(a) * i64::from(a - 1) / 2) / i64::from(a);
        (semigroup.frobenius, semigroup.gaps) = (frobenius.into(), None);
        true
    }
}
