//! Settling a few doubtful zeros exactly, one coefficient at a time.
//!
//! Let Q be the product of 1 − tⁿ over the generators whose passes have wrapped, and R be Q times
//! their part of λ. Each row ends as what it last exactly was, times Q, and λK also gains the K of
//! that time, times R. Q and R are two rows of passes, and a coefficient of a product is one dot
//! product.

use fearless_simd::prelude::*;

use super::passes::{HILBERT, LAMBDA, POLYNOMIALS, Polynomials, row_of};
use super::wrapping::Width;
use crate::series::{Length, Measures, PerLength};

/// After more passes than this, Q and R rarely fit 32 bits.
pub const MOST_PASSES: usize = 38;
/// With more vectors in doubt, it is quicker to do all of the passes again.
const MOST_DOUBTS: usize = 40;
/// A dot product of so many 16-bit and 32-bit numbers is below 2⁶⁰, so six of them add up safely.
const LONGEST_DOT: usize = 1 << 14;

/// The coefficient of t^`exponent` in the product.
#[inline(always)]
fn coefficient(short: &[i16], long: &[i32], exponent: usize) -> i64 {
    let (first, end) = (
        (exponent + 1).saturating_sub(long.len()),
        short.len().min(exponent + 1),
    );
    let pairs = short[first.min(end)..end]
        .iter()
        .zip(long[..(exponent + 1 - first)].iter().rev());
    pairs.fold(0, |sum: i64, (&x, &y)| {
        sum.wrapping_add(i64::from(x) * i64::from(y))
    })
}

/// Corrects `measures`, which counted a term of every numerator at `exponent`, by the `exact`
/// coefficient of each row there.
#[inline(always)]
pub fn mend(measures: &mut Measures, exponent: usize, exact: [i64; POLYNOMIALS]) {
    let [max, min, defect] = Length::ALL.map(|f| exact[row_of(f)]);
    let chi = PerLength::new(max, min, max - min + exact[HILBERT] + defect);
    measures.hilbert_terms -= i64::from(exact[HILBERT] == 0);
    for f in Length::ALL {
        let profile = &mut measures.lengths[f];
        profile.chi_terms -= i64::from(chi[f] == 0);
        profile.chihat_terms -= i64::from(chi[f] == exact[LAMBDA]);
        if chi[f] != exact[LAMBDA] {
            profile.chihat_degree = profile.chihat_degree.max(exponent as i64);
        }
    }
}

/// Mends `measures`, which took every lane in the doubtful vectors of `narrow` for a term, and
/// every zero lane for a zero when it found degrees. `factor` is a buffer. Returns false if it
/// cannot.
#[inline(always)]
pub fn settle<S: Simd>(
    simd: S,
    narrow: &Width<i16>,
    generators: &[u32],
    factor: &mut Polynomials<i32>,
    measures: &mut Measures,
) -> bool {
    let Width {
        rows,
        saved,
        doubtful,
        ..
    } = narrow;
    if doubtful.len() > MOST_DOUBTS
        || saved.len > LONGEST_DOT
        || !factor.become_factor(simd, generators)
    {
        return false;
    }
    let (q, r) = (
        &factor.grid.row(HILBERT)[..factor.len],
        &factor.grid.row(LAMBDA)[..factor.len],
    );
    for exponent in doubtful
        .iter()
        .flat_map(|vector| vector * S::i16s::LEN..(vector + 1) * S::i16s::LEN)
    {
        let lane = |row: usize| rows.grid.row(row)[exponent];
        let is_doubtful = |f: Length| lane(row_of(f)) == 0 || lane(row_of(f)) == lane(LAMBDA);
        if lane(HILBERT) != 0 && !Length::ALL.into_iter().any(is_doubtful) {
            continue;
        }
        let mut exact = [0; POLYNOMIALS];
        for (row, value) in exact.iter_mut().enumerate().take(saved.rows_in_use) {
            *value = coefficient(&saved.grid.row(row)[..saved.len], q, exponent);
        }
        exact[LAMBDA] += coefficient(&saved.grid.row(HILBERT)[..saved.len], r, exponent);
        mend(measures, exponent, exact);
    }
    true
}
