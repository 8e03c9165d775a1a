//! The dense route, for many small generators: bit sets give the seeds, and vector lanes multiply
//! them out. It is written once over `fearless_simd`, and allocates only when a buffer must grow.
#![allow(unsafe_code)]

mod grid;
mod levels;
mod limbs;
mod passes;
mod settle;
mod wrapping;

use fearless_simd::{Fallback, Level, Simd};

use super::Measures;
use crate::error::{Result, refuse};
use crate::semigroup::Semigroup;
use grid::Grid;
use levels::Levels;
#[cfg(test)]
use passes::{Lane, Polynomials};
use wrapping::Width;

/// The vector levels that this CPU has, by name, the best last.
pub fn vector_levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    let levels = [
        ("portable", Some(Level::fallback())),
        #[cfg(target_arch = "aarch64")]
        ("neon", best.as_neon().map(Level::Neon)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("sse2", best.as_sse2().map(Level::Sse2)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("avx2", best.as_avx2().map(Level::Avx2)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("avx512", best.as_avx512().map(Level::Avx512)),
    ];
    levels.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}

/// The level that `NSURVEY_SIMD` names, or else the best.
pub fn chosen_level() -> Result<Level> {
    let Some(wanted) = std::env::var_os("NSURVEY_SIMD").filter(|name| !name.is_empty()) else {
        return Ok(Level::new());
    };
    let levels = vector_levels();
    match levels.iter().find(|level| wanted == level.0) {
        Some(level) => Ok(level.1),
        None => {
            let names: Vec<_> = levels.iter().map(|level| level.0).collect();
            refuse!("NSURVEY_SIMD is {wanted:?}, but this CPU has: {}", names.join(", "))
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Seeds,
    Counts,
}

/// The buffers of one worker.
pub struct Dense {
    level: Level,
    levels: Levels,
    narrow: Width<i16>,
    wide: Width<i32>,
    limbs: limbs::Limbs,
    /// Tests scale the coefficients by 2 to these powers on their way into each width, which leaves lanes of fewer bits.
    #[cfg(test)]
    pub wasted_bits: [u32; 2],
    /// How many rows have gone on to be settled, to 32 bits after that failed, and to limbs.
    #[cfg(test)]
    pub doubts: [u32; 3],
}

impl Dense {
    pub fn new(level: Level) -> Self {
        let (levels, narrow, wide, limbs) = Default::default();
        Self {
            level,
            levels,
            narrow,
            wide,
            limbs,
            #[cfg(test)]
            wasted_bits: [0; 2],
            #[cfg(test)]
            doubts: [0; 3],
        }
    }

    /// `None` if the tables would pass this route's caps.
    pub fn measure(&mut self, semigroup: &Semigroup) -> Option<Measures> {
        self.measure_until(semigroup, Stage::Counts)
    }

    /// Before the last stage, the term counts and the degrees of χ̂ are missing.
    pub fn measure_until(&mut self, semigroup: &Semigroup, last: Stage) -> Option<Measures> {
        // Bit sets are read at byte offsets, which needs the low byte first.
        if cfg!(target_endian = "big") {
            return None;
        }
        // Each level that is compiled in costs build time, so the two SSE names share one.
        #[cfg(target_arch = "aarch64")]
        if let Level::Neon(simd) = self.level {
            return simd.vectorize(
                #[inline(always)]
                || self.kernel(simd, semigroup, last),
            );
        }
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        match self.level {
            Level::Avx512(simd) => {
                return simd.vectorize(
                    #[inline(always)]
                    || self.kernel(simd, semigroup, last),
                );
            }
            Level::Avx2(simd) => {
                return simd.vectorize(
                    #[inline(always)]
                    || self.kernel(simd, semigroup, last),
                );
            }
            level => {
                if let Some(simd) = level.as_sse2().filter(|_| !matches!(level, Level::Fallback(_))) {
                    return simd.vectorize(
                        #[inline(always)]
                        || self.kernel(simd, semigroup, last),
                    );
                }
            }
        }
        self.kernel(Fallback::new(), semigroup, last)
    }

    /// Coefficients start in 16 bits. They go on in 32 bits, and then in limbs, from where they last were exact.
    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, semigroup: &Semigroup, last: Stage) -> Option<Measures> {
        let Self { narrow, wide, .. } = self;
        let mut measures = self.levels.seed(simd, semigroup, &mut narrow.rows)?;
        if last == Stage::Seeds {
            return Some(measures);
        }
        narrow.rows.clear_around(simd);
        #[cfg(test)]
        waste(&mut narrow.rows, self.wasted_bits[0]);
        let rest = narrow.rows.multiply(simd, semigroup.middle());
        let is_tried = rest.len() <= settle::MOST_PASSES;
        if is_tried && narrow.finish(simd, rest, &mut measures) {
            return Some(measures);
        }
        #[cfg(test)]
        (self.doubts[0] += u32::from(is_tried));
        if is_tried && settle::settle(simd, narrow, rest, &mut wide.rows, &mut measures) {
            return Some(measures);
        }
        let exact = if is_tried { &narrow.saved } else { &narrow.rows };
        wide.rows.copy_from::<S, i16>(exact, exact.final_len);
        wide.rows.clear_around(simd);
        #[cfg(test)]
        {
            self.doubts[1] += u32::from(is_tried);
            waste(&mut wide.rows, self.wasted_bits[1]);
        }
        let rest = wide.rows.multiply(simd, rest);
        if !wide.finish(simd, rest, &mut measures) {
            #[cfg(test)]
            (self.doubts[2] += 1);
            self.limbs.finish(simd, &wide.saved, rest, &mut measures);
        }
        Some(measures)
    }
}

/// Scales exact rows by 2^`bits`, or as far as they stay exact.
#[cfg(test)]
fn waste<T: Lane + TryFrom<i64>>(rows: &mut Polynomials<T>, bits: u32) {
    let bits = bits.min((T::LIMIT / rows.bound).ilog2());
    (rows.bound, rows.hilbert_bound) = (rows.bound << bits, rows.hilbert_bound << bits);
    for (row, len) in (0..rows.rows_in_use).zip(std::iter::repeat(rows.len)).filter(|_| bits > 0) {
        for lane in &mut rows.grid.row_mut(row)[..len] {
            *lane = T::try_from(Into::<i64>::into(*lane) << bits).ok().unwrap();
        }
    }
}
