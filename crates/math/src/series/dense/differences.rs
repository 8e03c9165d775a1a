//! Harmonicity and dissonance points of the heirs of a root, from where its functions differ from their
//! quasipolynomials.
//!
//! An heir has the same quasipolynomial g, and the same f except that f(x) = 1 for each spare generator x.
//! So e = f − g rises by 1 there, and stays as it is elsewhere.

use fearless_simd::prelude::*;

use super::passes::{DEFECT, HILBERT, LONGEST, Polynomials, SHORTEST};
use crate::semigroup::Semigroup;
use crate::semigroup::elements::ones;
use crate::series::spare::Heir;
use crate::series::{Length, Measures, PerLength, Profile};

pub struct Differences {
    of_root: PerLength<Profile>,
    /// That of its generators.
    sum: i64,
    /// As bits, from about a to about F: the n with e(n) ≠ 0, and those with e(n) = −1.
    not_zero: PerLength<u128>,
    minus_one: PerLength<u128>,
}

impl Differences {
    /// From the base numerators Q of a `root` with F < 128, by e(n) = Σ Q(n + ia + jb) over i, j ≥ 1. There e
    /// is at most a few times the number of lengths, so it fits 16 bits as they do. `None` if the rows have no room to read past their end.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        root: &Semigroup,
        measures: &Measures,
        bases: &mut Polynomials<i16>,
    ) -> Option<Self> {
        let (a, b, frobenius) = (
            root.generators[0] as usize,
            root.max_generator() as usize,
            root.frobenius as usize,
        );
        let (lanes, len, zero) = (S::i16s::LEN, bases.len, S::i16s::splat(simd, 0));
        let end = len.next_multiple_of(lanes);
        if end + lanes > bases.grid.len() {
            return None;
        }
        let rows = bases.grid.rows();
        // SAFETY: the rows hold this vector, as just tested.
        rows.iter()
            .for_each(|row| unsafe { row.store(end as isize, zero) });
        let (mut not_zero, mut minus_one) = (PerLength::new(0, 0, 0), PerLength::new(0, 0, 0));
        for n in ((a - 1) / lanes..frobenius / lanes + 1).map(|vector| vector * lanes) {
            let ([mut max, mut min, mut rest], mut first) = ([zero; 3], n + a + b);
            while first < len {
                let mut at = first as isize;
                while at < len as isize {
                    // SAFETY: 0 ≤ `at` < `len`, and the rows hold a vector more than that.
                    unsafe {
                        max += rows[LONGEST].load::<S, S::i16s>(simd, at);
                        min += rows[SHORTEST].load::<S, S::i16s>(simd, at);
                        rest += rows[HILBERT].load::<S, S::i16s>(simd, at)
                            + rows[DEFECT].load::<S, S::i16s>(simd, at);
                    }
                    at += a as isize;
                }
                first += b;
            }
            let e = PerLength::new(max, min, max - min + rest);
            for f in Length::ALL {
                not_zero[f] |= u128::from(e[f].simd_ne(zero).to_bitmask()) << n;
                minus_one[f] |= u128::from(e[f].simd_eq(!zero).to_bitmask()) << n;
            }
        }
        Some(Self {
            of_root: measures.lengths,
            sum: root.generator_sum(),
            not_zero,
            minus_one,
        })
    }

    /// The measures of an `heir` of the `root`, short of the terms. `None` if its last difference lies below
    /// those that are known.
    #[inline(always)]
    pub fn of_heir(&self, root: &Semigroup, heir: &Heir) -> Option<Measures> {
        let (mut lengths, gaps) = (self.of_root, root.gaps? & !heir.spare);
        let (frobenius, sum) = (
            gaps.checked_ilog2()?,
            self.sum + i64::from(heir.sum_of_spare),
        );
        for f in Length::ALL {
            let newly = heir.spare & !self.minus_one[f];
            let last = match lengths[f].chi_degree - self.sum {
                last if last > root.frobenius => last,
                _ => (self.not_zero[f] & !heir.spare | newly)
                    .checked_ilog2()?
                    .into(),
            };
            lengths[f].harmonic &= newly == 0;
            (lengths[f].dissonance, lengths[f].chi_degree) =
                (last.max(frobenius.into()), last + sum);
        }
        // A pseudo-Frobenius number is a gap that no generator takes to a gap.
        let small = root
            .generators
            .iter()
            .copied()
            .take_while(|&n| n < frobenius);
        let pseudo = small
            .chain(ones(heir.spare))
            .fold(gaps, |pseudo, n| pseudo & !(gaps >> n));
        Some(Measures {
            cm_type: pseudo.count_ones().into(),
            hilbert_terms: 0,
            lengths,
        })
    }
}
