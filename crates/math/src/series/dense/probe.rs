//! Lets a test force the kernel's rare paths, and see that they were taken. Outside tests, these
//! calls do nothing.

use super::passes::{Lane, Polynomials};

/// What may become of a row, other than passes in 16-bit lanes.
#[derive(Clone, Copy)]
pub enum RarePath {
    Settling,
    WideLanes,
    Limbs,
    /// Its terms come from a root, or they were to but a zero was in doubt.
    Inherited,
    InheritedInDoubt,
}

#[cfg(not(test))]
#[inline(always)]
pub(super) fn note(_: RarePath) {}

#[cfg(not(test))]
#[inline(always)]
pub(super) fn waste_bits<T: Lane>(_: &mut Polynomials<T>) {}

#[cfg(not(test))]
#[inline(always)]
pub(super) fn wasted_bits_of_a_root() -> u32 {
    0
}

#[cfg(test)]
pub(super) fn wasted_bits_of_a_root() -> u32 {
    WASTED_BITS.get()[1].min(15)
}

#[cfg(test)]
thread_local! {
    /// Coefficients are scaled by 2 to these powers on their way into 16-bit and 32-bit lanes,
    /// which leaves them fewer bits.
    pub static WASTED_BITS: std::cell::Cell<[u32; 2]> = Default::default();
    /// How many rows have taken each [`RarePath`].
    pub static PATHS_TAKEN: std::cell::RefCell<[u32; 5]> = Default::default();
}

#[cfg(test)]
pub(super) fn note(path: RarePath) {
    PATHS_TAKEN.with_borrow_mut(|counts| counts[path as usize] += 1);
}

/// Scales exact rows by the test's power of 2, or as far as they stay exact.
#[cfg(test)]
pub(super) fn waste_bits<T: Lane + TryFrom<i64>>(rows: &mut Polynomials<T>) {
    let wanted = WASTED_BITS.get()[usize::from(size_of::<T>() > 2)];
    let (bits, len) = (wanted.min((T::LIMIT / rows.bound).ilog2()), rows.len);
    (rows.bound, rows.hilbert_bound) = (rows.bound << bits, rows.hilbert_bound << bits);
    for row in (0..rows.rows_in_use).filter(|_| bits > 0) {
        for lane in &mut rows.grid.row_mut(row)[..len] {
            *lane = T::try_from(Into::<i64>::into(*lane) << bits).ok().unwrap();
        }
    }
}
