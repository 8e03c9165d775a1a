//! Which vector instructions the kernel runs on. The CPU is asked here, and nowhere else.

use fearless_simd::Level;

use crate::support::error::{Result, refuse};
use crate::support::text::joined;

/// Vector instructions that this CPU has. Results never depend on the choice.
#[derive(Clone, Copy)]
pub struct InstructionSet(pub(super) Level);

impl InstructionSet {
    /// All that this CPU has, by name, the best last.
    pub fn available() -> Vec<(&'static str, Self)> {
        let best = Level::new();
        let candidates = [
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
        candidates
            .into_iter()
            .filter_map(|(name, level)| Some((name, Self(level?))))
            .collect()
    }

    /// The one that `NSURVEY_SIMD` names, or else the best.
    pub fn chosen() -> Result<Self> {
        let available = Self::available();
        let wanted = std::env::var_os("NSURVEY_SIMD").unwrap_or_default();
        match available
            .iter()
            .rfind(|(name, _)| wanted.is_empty() || wanted == *name)
        {
            Some(&(_, instructions)) => Ok(instructions),
            None => {
                let names = joined(available.iter().map(|(name, _)| name), ", ");
                refuse!("NSURVEY_SIMD is {wanted:?}, but this CPU has: {names}")
            }
        }
    }
}

/// Does `work`, whose plain loops the compiler may then turn into AVX2 instructions if those are chosen.
/// That reaches only what is inlined into it.
#[inline(always)]
pub fn with_wide_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        use fearless_simd::{Avx2, Simd};
        static WIDE: std::sync::LazyLock<Option<Avx2>> =
            std::sync::LazyLock::new(|| InstructionSet::chosen().ok()?.0.as_avx2());
        if let Some(simd) = *WIDE {
            return simd.vectorize(work);
        }
    }
    work()
}
