//! Coefficients of any size, as digits in base 2³². A pass is linear, so each plane of digits takes
//! it on its own, in 64-bit lanes, and carries wait until a digit nears the limit of its lane.
//!
//! This settles what 32-bit lanes leave in doubt, such as the true zero in the middle of K for a
//! large symmetric semigroup.

use fearless_simd::prelude::*;

use super::passes::{HILBERT, LAMBDA, POLYNOMIALS, Polynomials, row_of};
use crate::series::{Length, Measures};

#[derive(Default)]
pub struct Limbs {
    /// The least significant first. Only the first `used` are in use.
    planes: Vec<Polynomials<i64>>,
    used: usize,
}

impl Limbs {
    /// Takes the passes of `generators`, starting from `start`, and counts terms.
    #[inline(always)]
    pub fn finish<S: Simd>(
        &mut self,
        simd: S,
        start: &Polynomials<i32>,
        generators: &[u32],
        measures: &mut Measures,
    ) {
        self.planes
            .resize_with(self.planes.len().max(1), Default::default);
        self.planes[0].shape_like(start, start.final_len);
        self.planes[0].grid.clear();
        self.planes[0].copy_from::<S, i32>(start, start.final_len);
        self.used = 1;
        for &n in generators {
            let mut has_room = true;
            for plane in &mut self.planes[..self.used] {
                if !plane.has_room() {
                    plane.look(simd);
                }
                has_room &= plane.has_room();
            }
            if !has_room {
                self.carry();
            }
            for plane in &mut self.planes[..self.used] {
                plane.exact_pass(simd, n);
            }
        }
        // Counting one plane resolves its defect, and is the whole answer if there is no other.
        self.carry();
        for plane in &mut self.planes[..self.used] {
            plane.count(simd, 0..0, measures);
        }
        if self.used > 1 {
            self.carry();
            self.count(measures);
        }
    }

    /// Brings every digit into −2³¹..2³¹. Equal integers then have equal digits.
    fn carry(&mut self) {
        let mut index = 0;
        while index < self.used {
            self.planes
                .resize_with(self.planes.len().max(index + 2), Default::default);
            let (lower, higher) = self.planes.split_at_mut(index + 1);
            let (low, high) = (&mut lower[index], &mut higher[0]);
            if index + 1 == self.used {
                high.shape_like(low, low.final_len);
                high.grid.clear();
            }
            let mut carried = false;
            for row in 0..POLYNOMIALS {
                for (digit, above) in low.grid.row_mut(row)[..low.len]
                    .iter_mut()
                    .zip(high.grid.row_mut(row))
                {
                    let kept = i64::from(*digit as i32);
                    carried |= kept != *digit;
                    *above += (*digit - kept) >> 32;
                    *digit = kept;
                }
            }
            (low.bound, low.hilbert_bound) = (1 << 31, 1 << 31);
            self.used += usize::from(carried && index + 1 == self.used);
            index += 1;
        }
    }

    fn count(&self, measures: &mut Measures) {
        let planes = &self.planes[..self.used];
        let exponents = || 0..planes[0].len;
        let terms = |row| {
            exponents()
                .filter(|&n| planes.iter().any(|p| p.grid.row(row)[n] != 0))
                .count()
        };
        measures.hilbert_terms = terms(HILBERT) as i64;
        for f in Length::ALL {
            let profile = &mut measures.lengths[f];
            let differs = |&n: &usize| {
                planes
                    .iter()
                    .any(|p| p.grid.row(row_of(f))[n] != p.grid.row(LAMBDA)[n])
            };
            profile.chi_terms = terms(row_of(f)) as i64;
            profile.chihat_terms = exponents().filter(differs).count() as i64;
            profile.chihat_degree = exponents().rfind(differs).unwrap_or(0) as i64;
        }
    }
}
