//! Products of a polynomial with factors 1 − tⁿ, where a bound shows that the coefficients fit 32 bits.
//! They then go twice as fast through the vector instructions.

use super::dense::with_wide_vectors;

/// So many coefficients are changed at a time.
const BLOCK: usize = 16;

/// Whether coefficients of this `size` fit after it was doubled so many `times`.
pub fn fits(size: u64, times: usize) -> bool {
    times < 31 && size < 1 << (31 - times)
}

/// With zeros after it, up to the `length` and one block more.
fn padded(start: &[i64], length: usize) -> Vec<i32> {
    let mut all = Vec::with_capacity(length + BLOCK);
    all.extend(start.iter().map(|&it| it as i32));
    all.resize(length + BLOCK, 0);
    all
}

/// Adds t^`step` · (`other` − `all`), where only the first `length` of either are not 0. It goes down, so
/// that what it reads is still as it was.
#[inline(always)]
fn add_difference(all: &mut [i32], other: Option<&[i32]>, length: usize, step: usize) {
    for start in (0..length.div_ceil(BLOCK)).rev().map(|it| it * BLOCK) {
        let mut change = [0; BLOCK];
        if let Some(other) = other {
            change.copy_from_slice(&other[start..][..BLOCK]);
        }
        change
            .iter_mut()
            .zip(&all[start..][..BLOCK])
            .for_each(|(x, y)| *x -= y);
        all[start + step..][..BLOCK]
            .iter_mut()
            .zip(change)
            .for_each(|(x, y)| *x += y);
    }
}

#[inline(always)]
fn widened(all: &[i32]) -> Vec<i64> {
    let length = all
        .iter()
        .rposition(|&it| it != 0)
        .map_or(0, |last| last + 1);
    all[..length].iter().map(|&it| it.into()).collect()
}

/// `start` · ∏ (1 − tⁿ) over the `steps` n. The size of a coefficient at most doubles with each.
pub fn product(start: &[i64], steps: &[usize]) -> Vec<i64> {
    with_wide_vectors(
        #[inline(always)]
        || {
            let (mut all, mut length) = (
                padded(start, start.len() + steps.iter().sum::<usize>()),
                start.len(),
            );
            for &step in steps {
                add_difference(&mut all, None, length, step);
                length += step;
            }
            widened(&all)
        },
    )
}

/// The same product, plus `hilbert` · Σ tⁿ/(1 − tⁿ) · ∏ (1 − tⁿ). If no coefficient of either is above s in
/// size, none of the result is above s·2^j·(j + 1), where there are j steps.
pub fn product_with_sum(start: &[i64], hilbert: &[i64], steps: &[usize]) -> Vec<i64> {
    with_wide_vectors(
        #[inline(always)]
        || {
            let mut length = start.len().max(hilbert.len());
            let whole = length + steps.iter().sum::<usize>();
            let [mut all, mut hilbert] = [start, hilbert].map(|it| padded(it, whole));
            for (place, &step) in steps.iter().enumerate() {
                add_difference(&mut all, Some(&hilbert), length, step);
                if place + 1 < steps.len() {
                    add_difference(&mut hilbert, None, length, step);
                }
                length += step;
            }
            widened(&all)
        },
    )
}
