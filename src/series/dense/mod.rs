//! The dense route, for many small generators: bit sets give the seeds, and vector lanes multiply
//! them out. It is written once over `fearless_simd`, and allocates only when a buffer must grow.
#![allow(unsafe_code)]

mod grid;
mod levels;
mod limbs;
mod passes;

use fearless_simd::{Level, Simd, dispatch};

use super::Measures;
use crate::error::{Result, refuse};
use crate::semigroup::Semigroup;
use grid::Grid;
use levels::Levels;
use passes::{Polynomials, TO_COUNT};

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
    Passes,
    Counts,
}

/// The buffers of one worker.
pub struct Dense {
    level: Level,
    levels: Levels,
    narrow: Polynomials<i16>,
    wide: Polynomials<i32>,
    limbs: limbs::Limbs,
}

impl Dense {
    pub fn new(level: Level) -> Self {
        let (levels, narrow, wide, limbs) = Default::default();
        Self { level, levels, narrow, wide, limbs }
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
        dispatch!(self.level, simd => self.kernel(simd, semigroup, last))
    }

    /// Coefficients start in 16 bits, and move to 32 bits and then to limbs before they can wrap.
    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, semigroup: &Semigroup, last: Stage) -> Option<Measures> {
        let mut measures = self.levels.seed(simd, semigroup, &mut self.narrow)?;
        if last == Stage::Seeds {
            return Some(measures);
        }
        let rest = self.narrow.multiply(simd, semigroup.middle());
        if last == Stage::Passes {
            return Some(measures);
        }
        if rest.is_empty() && self.narrow.has_room(simd, TO_COUNT) {
            self.narrow.count(simd, &mut measures);
            return Some(measures);
        }
        self.wide.widen_from(&self.narrow);
        let rest = self.wide.multiply(simd, rest);
        if rest.is_empty() && self.wide.has_room(simd, TO_COUNT) {
            self.wide.count(simd, &mut measures);
        } else {
            self.limbs.finish(simd, &self.wide, rest, &mut measures);
        }
        Some(measures)
    }
}
