//! Settling doubtful zeros near the two ends exactly.
//!
//! With very many generators, true zeros lie further from the ends than the bounds of
//! [`super::wrapping`] reach. But the first coefficients of a product depend only on the first of
//! its factors, and the last on the last. So the two ends are multiplied out on their own, in 64
//! bits.

use fearless_simd::prelude::*;

use super::passes::{HILBERT, LAMBDA, POLYNOMIALS, Polynomials};
use super::settle::mend;
use super::wrapping::Width;
use crate::series::Measures;

/// The two ends may be this share of the whole. Longer ones would outgrow 64 bits.
const LONGEST_SHARE: usize = 4;
/// No coefficient may pass this, so that a pass, or a sum of all five rows, cannot overflow.
const LIMIT: u64 = 1 << 59;

/// The coefficients of each row from one end inward, once the `exact` rows have taken the passes of
/// `generators`. `None` if they grow too large.
#[inline(always)]
fn end(
    exact: &Polynomials<i32>,
    generators: &[u32],
    length: usize,
    from_top: bool,
) -> Option<[Vec<i64>; POLYNOMIALS]> {
    let mut rows: [Vec<i64>; POLYNOMIALS] = std::array::from_fn(|row| {
        let lanes = &exact.grid.row(row)[..if row < exact.rows_in_use {
            exact.len
        } else {
            0
        }];
        let lane = |index: usize| {
            lanes.get(if from_top {
                lanes.len().wrapping_sub(index + 1)
            } else {
                index
            })
        };
        (0..length)
            .map(|index| lane(index).map_or(0, |&lane| lane.into()))
            .collect()
    });
    let mut next = vec![0; length];
    for &n in generators {
        let shift = (n as usize).min(length);
        let mut sizes = 0;
        // From the top, 1 − tⁿ reads as tⁿ − 1, and the tⁿK that λK gains as K. K is the last to
        // change.
        for row in (0..exact.rows_in_use).rev() {
            let (old, sign) = (&rows[row], if from_top { -1 } else { 0 });
            let signed = |value: i64| (value ^ sign) - sign;
            next[..shift]
                .iter_mut()
                .zip(old)
                .for_each(|(new, &own)| *new = signed(own));
            next[shift..]
                .iter_mut()
                .zip(old[shift..].iter().zip(old))
                .for_each(|(new, (own, earlier))| *new = signed(own - earlier));
            if row == LAMBDA {
                next[if from_top { 0 } else { shift }..]
                    .iter_mut()
                    .zip(&rows[HILBERT])
                    .for_each(|(new, gain)| *new += gain);
            }
            sizes |= next
                .iter()
                .fold(0, |sizes, value| sizes | value.unsigned_abs());
            std::mem::swap(&mut rows[row], &mut next);
        }
        if sizes >= LIMIT {
            return None;
        }
    }
    Some(rows)
}

/// Mends `measures`, which took every lane in the doubtful vectors of `wide` for a term. Returns
/// false if it cannot. It stays out of the kernel's own function, as few rows need it.
#[inline(never)]
pub fn settle<S: Simd>(
    simd: S,
    wide: &Width<i32>,
    generators: &[u32],
    measures: &mut Measures,
) -> bool {
    simd.vectorize(
        #[inline(always)]
        || settle_in_lanes(wide, S::i32s::LEN, generators, measures),
    )
}

#[inline(always)]
fn settle_in_lanes(
    wide: &Width<i32>,
    lanes: usize,
    generators: &[u32],
    measures: &mut Measures,
) -> bool {
    let Width {
        rows,
        saved,
        doubtful,
        ..
    } = wide;
    let (low, high) =
        doubtful.split_at(doubtful.partition_point(|vector| 2 * vector * lanes < rows.len));
    let low_length = low.last().map_or(0, |vector| (vector + 1) * lanes);
    let high_length = high.first().map_or(0, |vector| rows.len - vector * lanes);
    if LONGEST_SHARE * (low_length + high_length) > rows.len {
        return false;
    }
    let Some(start) = end(saved, generators, low_length, false) else {
        return false;
    };
    let Some(top) = end(saved, generators, high_length, true) else {
        return false;
    };
    for exponent in doubtful
        .iter()
        .flat_map(|vector| vector * lanes..(vector + 1) * lanes)
    {
        let exact = match rows.len.checked_sub(exponent + 1) {
            _ if exponent < low_length => start.each_ref().map(|row| row[exponent]),
            Some(below_top) => top.each_ref().map(|row| row[below_top]),
            None => [0; POLYNOMIALS],
        };
        mend(measures, exponent, exact);
    }
    true
}
