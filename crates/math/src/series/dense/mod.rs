//! The dense route, for many small generators: bit sets give the base numerators, and vector lanes
//! multiply them out. It is written once over `fearless_simd`, and allocates only when a buffer
//! must grow.
#![allow(unsafe_code)]

mod ends;
mod grid;
mod instructions;
mod lengths;
mod limbs;
mod passes;
pub mod probe;
mod settle;
mod wrapping;

use std::cell::RefCell;

use fearless_simd::{Fallback, Level, Simd};

use super::Measures;
use crate::semigroup::Semigroup;
use crate::support::error::Result;
use grid::Grid;
pub use instructions::InstructionSet;
use lengths::LengthSets;
use probe::RarePath;
use wrapping::Width;

/// How far a route is to go. A later goal includes an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// What the base numerators tell: harmonicity, dissonance points and the degrees of χ.
    Dissonance,
    /// Also the term counts and the degrees of χ̂.
    Terms,
}

/// The buffers of one worker.
pub struct Dense {
    instructions: InstructionSet,
    lengths: LengthSets,
    narrow: Width<i16>,
    wide: Width<i32>,
    limbs: limbs::Limbs,
}

impl Dense {
    pub fn new(instructions: InstructionSet) -> Self {
        let (lengths, narrow, wide, limbs) = Default::default();
        Self {
            instructions,
            lengths,
            narrow,
            wide,
            limbs,
        }
    }

    /// Does `work` with the buffers of this thread, on the instruction set that is chosen.
    #[inline]
    pub fn of_thread<T>(work: impl FnOnce(&mut Self) -> T) -> Result<T> {
        thread_local! {
            static BUFFERS: RefCell<Result<Dense>> = RefCell::new(InstructionSet::chosen().map(Dense::new));
        }
        BUFFERS.with_borrow_mut(|dense| dense.as_mut().map(work).map_err(|error| error.clone()))
    }

    /// `None` if the tables would pass this route's caps.
    pub fn measure(&mut self, semigroup: &Semigroup, goal: Goal) -> Option<Measures> {
        // Bit sets are read at byte offsets, which needs the low byte first.
        if cfg!(target_endian = "big") {
            return None;
        }
        match self.instructions.0 {
            Level::Fallback(_) => {}
            #[cfg(target_arch = "aarch64")]
            Level::Neon(simd) => return self.vectorized(simd, semigroup, goal),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(simd) => return self.vectorized(simd, semigroup, goal),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(simd) => return self.vectorized(simd, semigroup, goal),
            // Each copy of the kernel costs build time, so the two SSE names share one.
            _other =>
            {
                #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                if let Some(simd) = _other.as_sse2() {
                    return self.vectorized(simd, semigroup, goal);
                }
            }
        }
        self.kernel(Fallback::new(), semigroup, goal)
    }

    #[inline(always)]
    fn vectorized<S: Simd>(
        &mut self,
        simd: S,
        semigroup: &Semigroup,
        goal: Goal,
    ) -> Option<Measures> {
        simd.vectorize(
            #[inline(always)]
            || self.kernel(simd, semigroup, goal),
        )
    }

    /// Coefficients start in 16 bits. They go on in 32 bits, and then in limbs, from where they
    /// last were exact.
    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, semigroup: &Semigroup, goal: Goal) -> Option<Measures> {
        let Self { narrow, wide, .. } = self;
        let mut measures = self.lengths.find_bases(simd, semigroup, &mut narrow.rows)?;
        if goal == Goal::Dissonance {
            return Some(measures);
        }
        narrow.rows.clear_around(simd);
        probe::waste_bits(&mut narrow.rows);
        let rest = narrow.rows.multiply(simd, semigroup.middle());
        let tries_narrow = rest.len() <= settle::MOST_PASSES;
        if tries_narrow {
            if narrow.finish(simd, rest, &mut measures) {
                return Some(measures);
            }
            probe::note(RarePath::Settling);
            if settle::settle(simd, narrow, rest, &mut wide.rows, &mut measures) {
                return Some(measures);
            }
            probe::note(RarePath::WideLanes);
        }
        let exact = if tries_narrow {
            &narrow.saved
        } else {
            &narrow.rows
        };
        wide.rows.copy_from::<S, i16>(exact, exact.final_len);
        wide.rows.clear_around(simd);
        probe::waste_bits(&mut wide.rows);
        let rest = wide.rows.multiply(simd, rest);
        if !wide.finish(simd, rest, &mut measures) && !ends::settle(simd, wide, rest, &mut measures)
        {
            probe::note(RarePath::Limbs);
            self.limbs.finish(simd, &wide.saved, rest, &mut measures);
        }
        Some(measures)
    }
}
