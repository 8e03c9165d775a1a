//! The numerators of the heirs of a root, by one step for each spare generator.
//!
//! Adding a spare generator x adds T = t^x to each series, and multiplies D by u = 1 − T. So
//!
//! ```text
//! D′ = uD        (λD)′ = u·λD + TD
//! K′ = uK + TD′  (λK)′ = u·λK + TK + T·(λD)′      χ′ = uχ + TD′      defect′ = u·defect
//! ```
//!
//! Each heir takes one such step from its parent.
//!
//! Lanes have 32 bits, and may wrap. A zero counts only where it is [`Proven`].
//! An heir with any other zero is left to be measured alone.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::grid::{Grid, Lanes};
use super::passes::{
    DEFECT, HILBERT, LAMBDA, LONGEST, MAX_LANES, POLYNOMIALS, Polynomials, SHORTEST,
};
use super::probe::{self, RarePath};
use super::proven::{BLOCK, Proven, is_all_proven};
use crate::semigroup::Semigroup;
use crate::series::spare::Heir;
use crate::series::{Length, Measures, PerLength};

/// The rows are those of [`Polynomials`], and then D and λD.
const PRODUCT: usize = POLYNOMIALS;
const LAMBDA_PRODUCT: usize = POLYNOMIALS + 1;
const ROWS: usize = POLYNOMIALS + 2;
/// Zeros before each row: more than any generator, and than twice any spare one, and a vector.
const MARGIN: usize = 256 + MAX_LANES;
/// The lanes of a row: enough for F ≤ 90 or so. The odd part keeps rows from sharing the sets of a cache.
const ROOM: usize = 386 * BLOCK;

/// The polynomials of one semigroup. Each lane outside `0..len` is zero.
struct State {
    grid: Grid<i32, ROWS>,
    len: usize,
    /// The last spare generator that was added, or 0. D and λD are kept times t to this power.
    shift: u32,
}

/// A vector of each row.
type Vectors<S> = [<S as Simd>::i32s; ROWS];

/// Rows to read, and the spare generator that is added as they are read, if any.
#[derive(Clone, Copy)]
struct Source<'a> {
    rows: [Lanes<'a, i32>; ROWS],
    shift: isize,
    x: isize,
}

impl Source<'_> {
    /// # Safety
    /// The rows hold the vector at `at` ≥ 0. `shift` ≤ `x` < 128 if it `ADDS`, so the margin holds the rest.
    #[inline(always)]
    unsafe fn vectors<S: Simd, const ADDS: bool, const HAS_DEFECT: bool>(
        self,
        simd: S,
        at: isize,
    ) -> Vectors<S> {
        let (Self { rows, shift, x }, mut new) = (self, [S::i32s::splat(simd, 0); ROWS]);
        // SAFETY: the caller's word.
        let load =
            |row: usize, back: isize| -> S::i32s { unsafe { rows[row].load(simd, at - back) } };
        for (row, vector) in new
            .iter_mut()
            .enumerate()
            .take(DEFECT + usize::from(HAS_DEFECT))
        {
            *vector = if ADDS {
                load(row, 0) - load(row, x)
            } else {
                load(row, 0)
            };
        }
        if ADDS {
            let (once, twice) = (x - shift, 2 * x - shift);
            new[PRODUCT] = load(PRODUCT, once) - load(PRODUCT, twice);
            new[LAMBDA_PRODUCT] =
                load(LAMBDA_PRODUCT, once) - load(LAMBDA_PRODUCT, twice) + load(PRODUCT, twice);
            new[LAMBDA] += load(HILBERT, x) + new[LAMBDA_PRODUCT];
            for row in [HILBERT, LONGEST, SHORTEST] {
                new[row] += new[PRODUCT];
            }
        }
        new
    }
}

#[inline(always)]
fn chi<S: Simd>(vectors: &Vectors<S>) -> PerLength<S::i32s> {
    let (max, min) = (vectors[LONGEST], vectors[SHORTEST]);
    PerLength::new(max, min, max - min + vectors[HILBERT] + vectors[DEFECT])
}

impl State {
    fn new() -> Self {
        let mut grid = Grid::default();
        grid.reshape(MARGIN, ROOM);
        Self {
            grid,
            len: 0,
            shift: 0,
        }
    }

    #[inline(always)]
    fn rows(&mut self) -> [Lanes<'_, i32>; ROWS] {
        self.grid.rows_of_shape(MARGIN, ROOM)
    }

    /// Sets the length, before the vectors up to it are stored.
    #[inline(always)]
    fn resize<S: Simd>(&mut self, simd: S, len: usize) {
        let (lanes, zero) = (S::i32s::LEN, S::i32s::splat(simd, std::hint::black_box(0)));
        assert!(self.len.max(len) <= ROOM);
        let old_len = std::mem::replace(&mut self.len, len);
        let rows = self.rows();
        for vector in len.div_ceil(lanes)..old_len.div_ceil(lanes) {
            // SAFETY: the rows hold whole vectors up to the old length, as asserted.
            rows.iter()
                .for_each(|row| unsafe { row.store((vector * lanes) as isize, zero) });
        }
    }

    /// Multiplies each row by 1 − tⁿ in place. λK gains tⁿK, and λD gains tⁿD.
    #[inline(always)]
    fn pass<S: Simd, const HAS_DEFECT: bool>(&mut self, simd: S, n: u32) {
        let (lanes, n) = (S::i32s::LEN, n as usize);
        self.len += n;
        assert!(self.len <= ROOM);
        let (vectors, rows) = (n / lanes..self.len.div_ceil(lanes), self.rows());
        for at in vectors.rev().map(|vector| (vector * lanes) as isize) {
            let mut new = [S::i32s::splat(simd, 0); ROWS];
            // SAFETY: the rows hold whole vectors up to `len`, as asserted. No load starts below −`lanes`.
            unsafe {
                for row in (0..ROWS).filter(|&row| HAS_DEFECT || row != DEFECT) {
                    let shifted: S::i32s = rows[row].load(simd, at - n as isize);
                    new[row] += rows[row].load::<S, S::i32s>(simd, at) - shifted;
                    if row == HILBERT || row == PRODUCT {
                        new[row + 1] = shifted;
                    }
                }
                for row in (0..ROWS).filter(|&row| HAS_DEFECT || row != DEFECT) {
                    rows[row].store(at, new[row]);
                }
            }
        }
    }

    /// The largest size in each block of the first `len` lanes of some rows.
    #[inline(always)]
    fn look<S: Simd>(&mut self, simd: S, some: Range<usize>, len: usize, largest: &mut Vec<u32>) {
        assert!(len.next_multiple_of(BLOCK) <= ROOM);
        let rows = self.rows();
        largest.clear();
        for block in 0..len.div_ceil(BLOCK) {
            let mut sizes = S::i32s::splat(simd, 0);
            for row in &rows[some.clone()] {
                for at in
                    (0..BLOCK / S::i32s::LEN).map(|vector| block * BLOCK + vector * S::i32s::LEN)
                {
                    // SAFETY: the rows hold whole blocks up to `len`, as asserted.
                    sizes = sizes.max(unsafe { row.load::<S, S::i32s>(simd, at as isize) }.abs());
                }
            }
            largest.push(sizes.reduce_max() as u32);
        }
    }
}

/// The buffers of one worker.
#[derive(Default)]
pub struct Inheritance {
    /// That of the root, and then the last parent at each depth.
    states: Vec<State>,
    has_defect: bool,
    proven: Proven,
    factor: Polynomials<i16>,
    generators: Vec<u32>,
}

/// A bound on the sizes in rows that had none above `largest`, after some `passes`.
#[inline(always)]
fn after_passes(largest: u32, passes: u64) -> u64 {
    ((u64::from(largest.max(1)) << passes) * (2 + passes)).div_ceil(2)
}

/// The most passes after which such rows surely fit 32 bits.
#[inline(always)]
fn exact_passes(largest: u32) -> usize {
    (1..24)
        .take_while(|&passes| after_passes(largest, passes) < 1 << 31)
        .count()
}

impl Inheritance {
    /// Multiplies out the `bases` of a `root`, for these `heirs`. Returns false
    /// if it cannot.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        simd: S,
        root: &Semigroup,
        heirs: &[Heir],
        bases: &mut Polynomials<i16>,
    ) -> bool {
        let steps = heirs
            .iter()
            .map(|it| it.spare.count_ones() as usize)
            .max()
            .unwrap_or(0);
        if heirs
            .iter()
            .any(|it| bases.final_len + it.sum_of_spare as usize > ROOM)
        {
            return false;
        }
        bases.clear_around(simd);
        let mut rest = bases.multiply(simd, root.middle());
        self.generators.clear();
        self.generators
            .extend(&root.generators[..root.generators.len() - 1 - rest.len()]);
        self.generators.extend(root.generators.last());
        if !self.factor.become_factor(simd, &self.generators) {
            return false;
        }
        while self.states.len() <= steps {
            self.states.push(State::new());
        }
        self.has_defect = bases.rows_in_use > DEFECT;

        let (state, proven) = (&mut self.states[0], &mut self.proven);
        let (bits, old_len) = (
            probe::wasted_bits_of_a_root(),
            std::mem::replace(&mut state.len, bases.len),
        );
        for row in 0..ROWS {
            let given = match row.checked_sub(PRODUCT) {
                Some(own) => &self.factor.grid.row(own)[..self.factor.len],
                None if row < bases.rows_in_use => &bases.grid.row(row)[..bases.len],
                None => &[],
            };
            let (lanes, past) = state.grid.row_mut(row).split_at_mut(given.len());
            lanes
                .iter_mut()
                .zip(given)
                .for_each(|(lane, &it)| *lane = i32::from(it) << bits);
            past[..old_len.saturating_sub(given.len())].fill(0);
        }
        let shorter_by = bases.len - self.factor.len;
        let mut largest = (bases.bound.max(self.factor.bound) as u32) << bits;
        proven.everywhere();
        loop {
            let (exact, later) = rest.split_at(exact_passes(largest).min(rest.len()));
            Self::passes(simd, state, exact, self.has_defect);
            (rest, largest) = (later, after_passes(largest, exact.len() as u64) as u32);
            if rest.is_empty() && is_all_proven(largest, steps) {
                return true;
            }
            state.look(simd, 0..bases.rows_in_use, state.len, &mut proven.blocks[0]);
            state.look(
                simd,
                PRODUCT..ROWS,
                state.len - shorter_by,
                &mut proven.blocks[1],
            );
            largest = proven.blocks.iter().flatten().copied().max().unwrap_or(0);
            if rest.is_empty() && is_all_proven(largest, steps) {
                return true;
            } else if rest.is_empty() || exact_passes(largest) < 3 {
                break;
            }
        }
        let least_spare = heirs
            .iter()
            .map(|it| it.spare.trailing_zeros())
            .min()
            .unwrap_or(0);
        proven.near_the_ends(state.len, root.frobenius as usize, rest, steps, least_spare);
        Self::passes(simd, state, rest, self.has_defect);
        true
    }

    #[inline(always)]
    fn passes<S: Simd>(simd: S, state: &mut State, generators: &[u32], has_defect: bool) {
        for &n in generators {
            match has_defect {
                true => state.pass::<S, true>(simd, n),
                false => state.pass::<S, false>(simd, n),
            }
        }
    }

    /// Fills in the terms of the next `heir`, and says whether all are proved.
    #[inline(always)]
    pub fn count<S: Simd>(&mut self, simd: S, heir: &Heir, measures: &mut Measures) -> bool {
        let depth = heir.spare.count_ones() as usize;
        let (earlier, later) = self.states.split_at_mut(depth.max(1));
        let (parent, x) = (
            &mut earlier[depth.max(1) - 1],
            heir.spare.checked_ilog2().unwrap_or(0),
        );
        let (len, shift) = (parent.len + x as usize, parent.shift);
        assert!(shift <= x && len <= ROOM);
        let source = Source {
            rows: parent.rows(),
            shift: shift as isize,
            x: x as isize,
        };
        let target = later
            .first_mut()
            .filter(|_| depth > 0 && heir.is_parent)
            .map(|own| {
                own.resize(simd, len);
                own.shift = x;
                own.rows()
            });
        let unproven = self.proven.unproven(depth, len);
        // SAFETY: both hold whole vectors up to `len`, and `shift` ≤ `x`, as asserted here and in `resize`.
        // x is the place of one of 128 bits.
        let is_proved = unsafe {
            match (depth > 0, self.has_defect) {
                (true, true) => {
                    count::<S, true, true>(simd, source, target, len, unproven, measures)
                }
                (true, false) => {
                    count::<S, true, false>(simd, source, target, len, unproven, measures)
                }
                (false, true) => {
                    count::<S, false, true>(simd, source, None, len, unproven, measures)
                }
                (false, false) => {
                    count::<S, false, false>(simd, source, None, len, unproven, measures)
                }
            }
        };
        probe::note(if is_proved {
            RarePath::Inherited
        } else {
            RarePath::InheritedInDoubt
        });
        is_proved
    }
}

/// A defect that is not in use keeps whatever an earlier root left there.
///
/// # Safety
/// The rows hold the vector at `at`.
#[inline(always)]
unsafe fn store<S: Simd, const HAS_DEFECT: bool>(
    rows: [Lanes<i32>; ROWS],
    at: isize,
    vectors: &Vectors<S>,
) {
    for row in (0..ROWS).filter(|&row| HAS_DEFECT || row != DEFECT) {
        // SAFETY: the caller's word.
        unsafe { rows[row].store(at, vectors[row]) };
    }
}

/// Fills in the term counts and the degrees of χ̂ of what the `source` gives, and stores that in any
/// `target`. Returns false if a lane among the `unproven` is zero.
///
/// # Safety
/// As for [`Source::vectors`] and [`store`], for each vector up to `len`.
#[inline(always)]
unsafe fn count<S: Simd, const ADDS: bool, const HAS_DEFECT: bool>(
    simd: S,
    source: Source,
    target: Option<[Lanes<i32>; ROWS]>,
    len: usize,
    unproven: Range<usize>,
    measures: &mut Measures,
) -> bool {
    let (lanes, zero) = (S::i32s::LEN, S::i32s::splat(simd, 0));
    let (vectors, middle) = (
        len.div_ceil(lanes),
        unproven.start / lanes..unproven.end.div_ceil(lanes),
    );
    let middle = if unproven.is_empty() { 0..0 } else { middle };
    // Each zero takes 1 from a lane of a counter.
    let (mut in_hilbert, mut in_chi, mut in_chihat) = (
        zero,
        PerLength::new(zero, zero, zero),
        PerLength::new(zero, zero, zero),
    );
    let mut is_proved = true;
    for (part, some) in [middle.clone(), 0..middle.start, middle.end..vectors]
        .into_iter()
        .enumerate()
    {
        for at in some.map(|vector| (vector * lanes) as isize) {
            // SAFETY: the caller's word.
            let new = unsafe { source.vectors::<S, ADDS, HAS_DEFECT>(simd, at) };
            if let Some(target) = target {
                // SAFETY: the same.
                unsafe { store::<S, HAS_DEFECT>(target, at, &new) };
            }
            let chi = chi::<S>(&new);
            in_hilbert += new[HILBERT].simd_eq(zero).select(!zero, zero);
            for f in Length::ALL {
                in_chi[f] += chi[f].simd_eq(zero).select(!zero, zero);
                in_chihat[f] += chi[f].simd_eq(new[LAMBDA]).select(!zero, zero);
            }
        }
        if part == 0 {
            let any = Length::ALL
                .iter()
                .fold(in_hilbert, |any, &f| any | in_chi[f] | in_chihat[f]);
            is_proved = any.simd_eq(zero).all_true();
        }
    }
    let all = (vectors * lanes) as i64;
    measures.hilbert_terms = all + i64::from(in_hilbert.reduce_sum());
    let mut degrees = PerLength::new(-1, -1, -1);
    for at in (0..vectors).rev().map(|vector| vector * lanes) {
        // SAFETY: the caller's word.
        let new = unsafe { source.vectors::<S, ADDS, HAS_DEFECT>(simd, at as isize) };
        let chi = chi::<S>(&new);
        for f in Length::ALL {
            let terms = chi[f].simd_ne(new[LAMBDA]).to_bitmask();
            degrees[f] = degrees[f].max(
                terms
                    .checked_ilog2()
                    .map_or(-1, |lane| (at + lane as usize) as i64),
            );
        }
        if degrees.as_slice().iter().all(|&it| it >= 0) {
            break;
        }
    }
    for f in Length::ALL {
        let profile = &mut measures.lengths[f];
        profile.chi_terms = all + i64::from(in_chi[f].reduce_sum());
        profile.chihat_terms = all + i64::from(in_chihat[f].reduce_sum());
        profile.chihat_degree = degrees[f].max(0);
    }
    is_proved
}
