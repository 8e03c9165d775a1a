//! The seeds, from sets of integers that grow one factorization length (one *level*) at a time.

use fearless_simd::{prelude::*, u64x4};

use super::Grid;
use super::grid::{CHUNK, Row};
use super::passes::{MAX_LANES, POLYNOMIALS, Polynomials};
use crate::semigroup::{Semigroup, elements};
use crate::series::{Length, Measures, PerLength, Profile};

/// After ℓ levels no lane of a table passes ℓ in size: each level changes it by at most 1, or it
/// takes one start less one end. So no seed passes 2ℓ + 2, and no defect 6ℓ + 7, which at this
/// cap fits 16 bits.
const MAX_LEVEL: isize = 5000;
/// The most exponents in a table.
const MAX_REACH: isize = 1 << 23;

/// A level that spans more exponents than this has few bits set, and they are entered one by one.
const MOST_SPREAD: isize = 320;

/// The rows of sets: the gaps, with every negative number among them, and then those that each search works in.
const GAPS: usize = 0;
const FOR_LONGEST: usize = 4;
const FOR_SHORTEST: usize = 10;

#[derive(Default)]
pub struct Levels {
    sets: Grid<u8, { 1 + FOR_LONGEST + FOR_SHORTEST }>,
    /// The jumps of the longest length, those of the shortest, and the seed of their number.
    tables: Grid<i16, 3>,
    elements: Vec<u64>,
}

/// The generators as shifts, and the exponent that the grids reach.
#[derive(Clone, Copy)]
struct Shape<'a> {
    a: isize,
    b: isize,
    semigroup: &'a Semigroup,
    reach: isize,
}

#[inline(always)]
fn chunks(top: isize) -> impl Iterator<Item = isize> {
    (0..top / CHUNK + 1).map(|index| index * CHUNK)
}

/// The starts of the vectors that hold the lanes `low..=high`.
#[inline(always)]
fn vectors<S: Simd>(low: isize, high: isize) -> impl Iterator<Item = isize> {
    let lanes = S::i16s::LEN;
    (low as usize / lanes..high as usize / lanes + 1).map(move |index| (index * lanes) as isize)
}

/// −1 in each lane whose bit is set.
#[inline(always)]
fn spread<S: Simd>(simd: S, bits: u64) -> S::i16s {
    S::mask16s::from_bitmask(simd, bits).to_vector()
}

#[inline(always)]
fn is_empty<S: Simd>(simd: S, bits: u64x4<S>) -> bool {
    bits.simd_eq(u64x4::splat(simd, 0)).all_true()
}

/// A chunk of `set` + `generators`.
///
/// # Safety
/// As for [`Row::chunk_from`], at `at` − n for each generator n.
#[inline(always)]
unsafe fn sumset<S: Simd>(simd: S, set: Row<u8>, at: isize, generators: &[u32]) -> u64x4<S> {
    let mut sums = u64x4::splat(simd, 0);
    for &n in generators {
        // SAFETY: the caller's word.
        sums |= unsafe { set.chunk_from(simd, at - n as isize) };
    }
    sums
}

/// Adds `weight` to the lanes of `table` in the set `plus`, and takes it from those in `minus`. Both lie from `low` to
/// `high`. Returns by how many the first outnumbers the second.
///
/// # Safety
/// The rows hold whole vectors and chunks over that range.
#[inline(always)]
unsafe fn enter<S: Simd>(
    simd: S,
    table: Row<i16>,
    [plus, minus]: [Row<u8>; 2],
    (low, high): (isize, isize),
    weight: i16,
) -> isize {
    let (lanes, weight, mut surplus) = (S::i16s::LEN, S::i16s::splat(simd, weight), 0);
    for at in vectors::<S>(low, high) {
        // SAFETY: the caller's word.
        unsafe {
            let (plus, minus) = (plus.aligned_bits(at, lanes), minus.aligned_bits(at, lanes));
            surplus += plus.count_ones() as isize - minus.count_ones() as isize;
            let sum: S::i16s = table.load(simd, at);
            table.store(at, sum + (spread(simd, plus) & weight) - (spread(simd, minus) & weight));
        }
    }
    surplus
}

impl Levels {
    /// Puts the five seeds in `seeds`, and returns the measures that follow from them.
    #[inline(always)]
    pub fn seed<S: Simd>(&mut self, simd: S, semigroup: &Semigroup, seeds: &mut Polynomials<i16>) -> Option<Measures> {
        let (a, b) = (semigroup.multiplicity() as isize, semigroup.max_generator() as isize);
        let mut reach = (8 * b as i64).max(semigroup.frobenius + 4 * b as i64).min(2 * MAX_REACH as i64) as isize;
        while reach <= MAX_REACH {
            let shape = Shape { a, b, semigroup, reach };
            self.lay_out(shape);
            let [gaps, s1, s2, s3, s4, sets @ ..] = self.sets.rows();
            let tables @ [longest, shortest, number] = self.tables.rows();
            // SAFETY: `lay_out` has shaped both grids for `shape`.
            unsafe {
                if let Some(first) = longest_jumps(simd, shape, gaps, [s1, s2, s3, s4], longest)
                    && let Some((second, highest)) = shortest_and_number(simd, shape, sets, shortest, number)
                {
                    let top = (semigroup.frobenius as isize + first * a + b).max(highest + a);
                    let rows = seeds.start(top as usize + 1, 2 * first.max(second) as i64 + 2, semigroup);
                    let (measures, len, has_defect) = assemble(simd, shape, gaps, tables, top, rows);
                    seeds.trim(len, has_defect);
                    return Some(measures);
                }
            }
            if reach > MAX_LEVEL * b {
                break;
            }
            reach *= 3;
        }
        None
    }

    /// Clears the grids and enters the gaps. Afterwards every set has the bits from −a − b − 8 to
    /// `reach` + [`CHUNK`] + 8, and every table the lanes from −b to `reach` + [`MAX_LANES`].
    #[inline(always)]
    fn lay_out(&mut self, Shape { a, b, semigroup, reach }: Shape) {
        self.sets.reshape((a + b) as usize / 8 + 2, (reach + CHUNK) as usize / 8 + 2);
        self.tables.reshape(b as usize, reach as usize + MAX_LANES);
        self.sets.clear();
        self.tables.clear();
        self.sets.margin_mut(GAPS).fill(u8::MAX);
        let gaps = self.sets.row_mut(GAPS);
        if let Some(bits) = semigroup.gaps {
            gaps[..16].copy_from_slice(&bits.to_le_bytes());
            return;
        }
        self.elements.clear();
        self.elements.resize(semigroup.frobenius as usize / 64 + 1, 0);
        self.elements[0] = 1;
        semigroup.generators.iter().for_each(|&n| elements::add(&mut self.elements, n as usize));
        gaps.chunks_exact_mut(8)
            .zip(&self.elements)
            .for_each(|(bytes, word)| bytes.copy_from_slice(&(!word).to_le_bytes()));
    }
}

/// Adds to `jumps` the R with (1 − t^a) · Σ M(n) tⁿ = t^a · H + R. Returns the last level ℓ that
/// adds to it, or `None` if F + ℓa + b may pass `reach`.
///
/// Let I_ℓ hold the n with M(n) ≥ ℓ, so I_ℓ = I_(ℓ−1) + generators. Then R is the sum of the sets
/// E_ℓ = I_ℓ ∖ (I_(ℓ−1) + a), and E_ℓ lies in E_(ℓ−1) + generators. So once one is empty, all later
/// ones are. E_ℓ lies in gaps + ℓa, which bounds it.
///
/// # Safety
/// The rows come from grids that [`Levels::lay_out`] shaped for `shape`.
#[inline(always)]
unsafe fn longest_jumps<S: Simd>(
    simd: S,
    shape: Shape,
    gaps: Row<u8>,
    sets: [Row<u8>; FOR_LONGEST],
    jumps: Row<i16>,
) -> Option<isize> {
    let Shape { a, b, semigroup, reach } = shape;
    // `outside` is the complement of I_ℓ from ℓa on; what it holds below that is never met by a sum.
    let [mut fresh, mut next_fresh, mut next_outside, mut spare] = sets;
    let mut outside = gaps;
    for level in 1..MAX_LEVEL {
        let top = semigroup.frobenius as isize + level * a;
        if top + b > reach {
            break;
        }
        let mut any = u64x4::splat(simd, 0);
        // SAFETY: every position lies between −b and `top` + a chunk, and `top` ≤ `reach`.
        unsafe {
            for at in chunks(top) {
                let candidates = outside.chunk_from(simd, at - a);
                let reached = match level {
                    1 => !gaps.chunk(simd, at) & !u64x4::simd_from(simd, [u64::from(at == 0), 0, 0, 0]),
                    _ => sumset(simd, fresh, at, &semigroup.generators[1..]),
                };
                next_fresh.set_chunk(at, candidates & reached);
                next_outside.set_chunk(at, candidates & !reached);
                any |= candidates & reached;
            }
            if is_empty(simd, any) {
                return Some(level - 1);
            }
            for at in vectors::<S>(level * a, top) {
                let sum: S::i16s = jumps.load(simd, at);
                jumps.store(at, sum - spread(simd, next_fresh.aligned_bits(at, S::i16s::LEN)));
            }
        }
        (fresh, next_fresh) = (next_fresh, fresh);
        (outside, next_outside, spare) = (next_outside, spare, next_outside);
    }
    None
}

/// Adds to `jumps` the R with (1 − t^b) · Σ m(n) tⁿ = t^b · H + R, and to `number` the seed of l.
/// Returns the last level ℓ that adds to either and an exponent that neither passes, or `None` if ℓb + a may pass `reach`.
///
/// Let L_ℓ hold the n with a factorization of length ℓ. The seed of l is the sum of the *corners*,
/// L_ℓ ∖ (L_(ℓ−1) + {a, b}), less the *joins*, (L_(ℓ−1) + a) ∩ (L_(ℓ−1) + b) ∖ (L_(ℓ−2) + a + b).
///
/// Let W_ℓ hold the n with m(n) = ℓ. These form chains n, n + b, … from level to level. R is the sum
/// of ℓ times the *starts*, W_ℓ ∖ (W_(ℓ−1) + b), less ℓ times the *ends*, (W_(ℓ−1) + b) ∖ W_ℓ.
///
/// The certificate: a corner is a corner plus a generator, and a start is a start plus a generator,
/// so a level without them is followed by no more. In all, corners outnumber joins by (b − a)/d, one
/// for each staircase, and starts outnumber ends by b, one for each class. When both counts are
/// reached, no join and no end is left.
///
/// # Safety
/// As for [`longest_jumps`].
#[inline(always)]
unsafe fn shortest_and_number<S: Simd>(
    simd: S,
    shape: Shape,
    sets: [Row<u8>; FOR_SHORTEST],
    jumps: Row<i16>,
    number: Row<i16>,
) -> Option<(isize, isize)> {
    let Shape { a, b, semigroup, reach } = shape;
    let [mut sums, mut older, mut next_sums, mut first, mut next_first, seen, corners, joins, starts, ends] = sets;
    let staircases = ((b - a) as u32 / semigroup.length_gcd()) as isize;
    let (mut open_staircases, mut open_chains, mut last, mut highest) = (1, 1, 0, 0);
    let mut middle = semigroup.middle();
    // SAFETY: every position lies between −a − b and `top` + a chunk, and `top` ≤ `reach`.
    unsafe {
        let zero_alone = u64x4::simd_from(simd, [1, 0, 0, 0]);
        sums.set_chunk(0, zero_alone);
        first.set_chunk(0, zero_alone);
        seen.set_chunk(0, zero_alone);
        number.store(0, -spread(simd, 1));
        for level in 1..MAX_LEVEL {
            let top = level * b;
            if top + a > reach {
                break;
            }
            let (none, is_wide) = (u64x4::splat(simd, 0), top - level * a > MOST_SPREAD);
            let (mut any_corner, mut any_join, mut any_start, mut any_end) = (none, none, none, none);
            for at in chunks(top) {
                let (by_a, by_b) = (sums.chunk_from(simd, at - a), sums.chunk_from(simd, at - b));
                let corner = sumset(simd, sums, at, middle) & !(by_a | by_b);
                let join = by_a & by_b & !older.chunk_from(simd, at - a - b);
                let (now, before) = (corner | by_a | by_b, seen.chunk(simd, at));
                let (new, stepped) = (now & !before, first.chunk_from(simd, at - b));
                next_sums.set_chunk(at, now);
                next_first.set_chunk(at, new);
                seen.set_chunk(at, now | before);
                let (start, end) = (new & !stepped, stepped & !new);
                (any_corner, any_join) = (any_corner | corner, any_join | join);
                (any_start, any_end) = (any_start | start, any_end | end);
                if !is_wide {
                    corners.set_chunk(at, corner);
                    joins.set_chunk(at, join);
                    starts.set_chunk(at, start);
                    ends.set_chunk(at, end);
                } else if !is_empty(simd, corner | join | start | end) {
                    (last, highest) = (level, highest.max(top.min(at + CHUNK)));
                    open_staircases += number.add_at_bits(at, corner, 1) - number.add_at_bits(at, join, -1);
                    open_chains +=
                        jumps.add_at_bits(at, start, level as i16) - jumps.add_at_bits(at, end, -level as i16);
                }
            }
            if !is_wide && !is_empty(simd, any_corner | any_join) {
                (last, highest) = (level, top);
                open_staircases += enter(simd, number, [corners, joins], (level * a, top), 1);
            }
            if !is_wide && !is_empty(simd, any_start | any_end) {
                (last, highest) = (level, top);
                open_chains += enter(simd, jumps, [starts, ends], (level * a, top), level as i16);
            }
            if is_empty(simd, any_corner) {
                middle = &[];
                if is_empty(simd, any_start) && open_staircases == staircases && open_chains == b {
                    return Some((last, highest));
                }
            }
            (older, sums, next_sums) = (sums, next_sums, older);
            (first, next_first) = (next_first, first);
        }
    }
    None
}

/// Builds the five seeds, none of whose degrees passes `top` ≤ `reach`. Also returns their true length,
/// and whether there is a defect.
///
/// # Safety
/// As for [`longest_jumps`], and `seeds` hold whole vectors up to `top`.
#[inline(always)]
unsafe fn assemble<S: Simd>(
    simd: S,
    shape: Shape,
    gaps: Row<u8>,
    tables: [Row<i16>; 3],
    top: isize,
    seeds: [Row<i16>; POLYNOMIALS],
) -> (Measures, usize, bool) {
    let Shape { a, b, semigroup, .. } = shape;
    let (frobenius, lanes) = (semigroup.frobenius as isize, S::i16s::LEN);
    let [longest, shortest, number] = tables;
    let [hilbert, lambda, max_seed, min_seed, defect_seed] = seeds;
    let mut any_defect = S::i16s::splat(simd, 0);
    let zero = S::i16s::splat(simd, 0);
    // For each seed: the last vector with a term, and its terms at exponents n with n − a − b in S.
    let (mut last, mut meets) = (PerLength::new(0, 0, 0), PerLength::new(zero, zero, zero));
    let (mut degrees, mut cm_type) = (last, 0);
    // SAFETY: sets and tables are read between −a − b and `top` + a chunk, or F + b + a chunk, which
    // is less.
    unsafe {
        for at in vectors::<S>(0, top) {
            // Each of these is 1 less than a shift of H.
            let (by_0, by_ab) =
                (spread(simd, gaps.aligned_bits(at, lanes)), spread(simd, gaps.bits(at - a - b, lanes)));
            let (by_a, by_b) = (spread(simd, gaps.bits(at - a, lanes)), spread(simd, gaps.bits(at - b, lanes)));
            let members = by_0 - by_a - by_b + by_ab;
            hilbert.store(at, members);
            lambda.store(at, by_a + by_b - by_ab - by_ab);
            let max = by_a - by_ab + longest.load::<S, S::i16s>(simd, at) - longest.load::<S, S::i16s>(simd, at - b);
            let min = by_b - by_ab + shortest.load::<S, S::i16s>(simd, at) - shortest.load::<S, S::i16s>(simd, at - a);
            let count: S::i16s = number.load(simd, at);
            let defect = count - (max - min + members);
            any_defect |= defect;
            max_seed.store(at, max);
            min_seed.store(at, min);
            defect_seed.store(at, defect);
            for (f, values) in [(Length::Max, max), (Length::Min, min), (Length::Count, count)] {
                meets[f] |= values & !by_ab;
                last[f] = std::hint::select_unpredictable(values.simd_eq(zero).all_true(), last[f], at);
            }
        }
        for (f, seed) in [(Length::Max, max_seed), (Length::Min, min_seed), (Length::Count, number)] {
            let terms = seed.load::<S, S::i16s>(simd, last[f]).simd_ne(zero).to_bitmask();
            degrees[f] = last[f] + (terms | 1).ilog2() as isize;
        }
        // A pseudo-Frobenius number is a gap that no generator takes to a gap.
        for at in chunks(frobenius) {
            let mut pseudo = gaps.chunk(simd, at);
            for &n in &semigroup.generators {
                pseudo &= !gaps.chunk_from(simd, at + n as isize);
            }
            cm_type += pseudo.iter().map(|word| i64::from(word.count_ones())).sum::<i64>();
        }
    }
    let degree = degrees.as_slice().iter().fold(frobenius + a + b, |largest, &degree| largest.max(degree));
    let mut lengths = PerLength::default();
    for f in Length::ALL {
        lengths[f] = Profile::of_seed(semigroup, degrees[f] as i64, meets[f].simd_ne(zero).any_true());
    }
    let has_defect = any_defect.simd_ne(S::i16s::splat(simd, 0)).any_true();
    (Measures { cm_type, hilbert_terms: 0, lengths }, degree as usize + 1, has_defect)
}
