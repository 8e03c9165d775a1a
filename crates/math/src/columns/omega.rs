//! ω-primality, on the semigroup and on all integers.
//!
//! For s in S let A(s) hold the generators nᵢ with s − nᵢ ∉ S. Then ω(n) is the longest
//! factorization of n + s that uses only A(s), over all s with A(s) not empty, and 0 if there is
//! none.

use std::collections::BTreeMap;

use super::group::{OfElement, function, scalar, total};
use super::{Extra, Group, SeriesForm, Shown, Stage, StagedRow};
use crate::semigroup::Semigroup;
use crate::series::sparse::{Bases, MAX_TERMS};
use crate::series::{BigInt, Numerator, Polynomial, Profile, continued};
use crate::support::error::{Result, refuse};
use crate::support::interrupt;

const STAGE: Stage = Stage::Extra(Extra::Omega);

pub static GROUP: Group = Group {
    help: "ω-primality",
    measure: |row| measure(&row.semigroup).map(|values| row.extras.omega = values),
    cost,
    is_surely_within_limits,
    function: Some(function!(
        "omega",
        "ω-primality",
        STAGE,
        STAGE,
        STAGE,
        |row| row.extras.omega.on_semigroup
    )),
    columns: &[
        scalar! { "omega_z_chi_terms", Integer, STAGE, |row| row.extras.omega.z_chi_terms },
        scalar! { "omega_z_dissonance", Integer, STAGE, |row| row.extras.omega.z_dissonance },
    ],
    totals: &[
        total! { "omega_z_chi_terms_sum", |row| row.extras.omega.z_chi_terms,
        line 2: Mean, "mean terms of the χ numerator of ω on ℤ" },
        total! { "omega_z_earlier", |row| (row.extras.omega.z_dissonance < row.extras.omega.on_semigroup.dissonance).into(),
        line 1: Share, "ω settles earlier on ℤ than its dissonance point on S" },
    ],
    series: Some(series),
    of_element: Some(OfElement {
        label: "ω",
        value: at,
    }),
};

const MAX_TABLE: f64 = 5e7;
const MAX_WORK: f64 = 5e10;

/// The last n to tabulate. ω(n + a) = ω(n) + 1 once n > (F + n₂) · a / (n₂ − a) (Barron, O'Neill
/// and Pelayo, "On dynamic algorithms for factorization invariants in numerical monoids"). That
/// point is past F, so both base numerators end within a + b of it.
fn last_tabulated(semigroup: &Semigroup) -> i128 {
    let (a, second) = (
        i128::from(semigroup.generators[0]),
        i128::from(semigroup.generators[1]),
    );
    let settled = ((i128::from(semigroup.frobenius) + second) * a / (second - a))
        .max(semigroup.frobenius.into());
    settled + a + i128::from(semigroup.max_generator())
}

/// Estimated nanoseconds: a table for each set A, and a maximum for each s. Over F ≤ 28 it gives
/// 61 µs a row, where 29 µs were measured.
fn cost(semigroup: &Semigroup) -> f64 {
    let k = semigroup.embedding_dim();
    let elements = semigroup.frobenius + semigroup.max_generator() - semigroup.genus;
    let table = (last_tabulated(semigroup) + i128::from(2 * semigroup.frobenius)) as f64;
    table * (elements + k * elements.min(1 << k.min(32)) / 2) as f64 / 2.0
        + 6.0 * (k * semigroup.generator_sum()) as f64
}

/// Whether the table and the numerators, whose exponents run from −F to σ past the table, are
/// within their limits.
fn is_surely_within_limits(semigroup: &Semigroup) -> bool {
    let exponents =
        last_tabulated(semigroup) + i128::from(semigroup.frobenius + semigroup.generator_sum());
    admit(semigroup).is_ok() && exponents < MAX_TERMS as i128
}

fn admit(semigroup: &Semigroup) -> Result<()> {
    if last_tabulated(semigroup) as f64 > MAX_TABLE || cost(semigroup) > MAX_WORK {
        refuse!(
            "ω is past its limit of {MAX_TABLE} table entries or {MAX_WORK} steps of estimated \
             work; name none of its columns, and leave out `--with omega` if you gave it"
        );
    }
    Ok(())
}

/// ω(n) for n from −F to [`last_tabulated`]. It is 0 below.
pub fn table(semigroup: &Semigroup) -> Result<Vec<i32>> {
    admit(semigroup)?;
    let lengths = (last_tabulated(semigroup)
        + 2 * i128::from(semigroup.frobenius + semigroup.max_generator()))
        / i128::from(semigroup.multiplicity());
    let has_many_supports = semigroup.frobenius - semigroup.genus + semigroup.max_generator()
        <= 4 << semigroup.embedding_dim().min(32);
    if has_many_supports && lengths < i128::from(i16::MAX) {
        table_in_lanes(semigroup)
    } else {
        table_by_supports(semigroup)
    }
}

/// Each s has a lane, which holds the longest factorization of n + s in A(s). That has the same
/// recurrence in n for every lane, so they go on together. No length passes 16 bits.
pub(super) fn table_in_lanes(semigroup: &Semigroup) -> Result<Vec<i32>> {
    const LANES: usize = 16;
    /// Where there is no factorization, or a generator is not in A(s), a lane has its sign bit set.
    const NONE: [i16; LANES] = [i16::MIN; LANES];
    let (apery, generators) = (semigroup.apery_set(), &semigroup.generators);
    let (frobenius, b) = (
        semigroup.frobenius as usize,
        semigroup.max_generator() as usize,
    );
    let members = Vec::from_iter((0..=frobenius + b).map(|n| apery.contains(n as i64)));
    let is_in_support =
        |s: usize, n: u32| s.checked_sub(n as usize).is_none_or(|rest| !members[rest]);
    let has_support = |&s: &usize| members[s] && generators.iter().any(|&n| is_in_support(s, n));
    let elements = Vec::from_iter((0..members.len()).rev().filter(has_support));
    // Places count from n = −F − b. Only the last b are needed, and those go round.
    let mut omega = vec![0; frobenius + last_tabulated(semigroup) as usize + 1];
    let (mut recent, mut moves) = (vec![NONE; (b + 1).next_power_of_two()], Vec::new());
    let round = recent.len() - 1;
    for group in elements.chunks(LANES) {
        interrupt::check()?;
        let masks = |n: u32| {
            std::array::from_fn(|lane| {
                if group.get(lane).is_some_and(|&s| is_in_support(s, n)) {
                    0
                } else {
                    i16::MIN
                }
            })
        };
        moves.clear();
        moves.extend(
            generators
                .iter()
                .map(|&n| (n as usize, masks(n)))
                .filter(|(_, masks)| *masks != NONE),
        );
        recent.fill(NONE);
        let mut starts = group
            .iter()
            .map(|s| frobenius + b - s)
            .enumerate()
            .peekable();
        for place in frobenius + b - group[0]..b + omega.len() {
            let mut longest = NONE;
            for (n, masks) in &moves {
                let earlier = &recent[place.wrapping_sub(*n) & round];
                (0..LANES).for_each(|lane| {
                    longest[lane] = longest[lane].max(earlier[lane].wrapping_add(1) | masks[lane])
                });
            }
            if let Some((lane, _)) = starts.next_if(|&(_, start)| start == place) {
                longest =
                    std::array::from_fn(|other| if other == lane { 0 } else { longest[other] });
            }
            recent[place & round] = longest;
            if let Some(best) = omega.get_mut(place.wrapping_sub(b)) {
                *best = i32::from(longest.into_iter().fold(0, i16::max)).max(*best);
            }
        }
    }
    Ok(omega)
}

/// Each set A(s) that is not empty, with its elements s, ascending. They end at F + b.
pub fn elements_by_support(semigroup: &Semigroup) -> BTreeMap<Vec<u32>, Vec<usize>> {
    let (apery, largest) = (
        semigroup.apery_set(),
        semigroup.frobenius + semigroup.max_generator(),
    );
    let members = Vec::from_iter((0..=largest).map(|n| apery.contains(n)));
    let (mut by_support, mut support) = (BTreeMap::<_, Vec<usize>>::new(), Vec::new());
    for s in (0..members.len()).filter(|&s| members[s]) {
        let is_in_support =
            |&&n: &&u32| s.checked_sub(n as usize).is_none_or(|rest| !members[rest]);
        support.clear();
        support.extend(semigroup.generators.iter().filter(is_in_support));
        match by_support.get_mut(&support) {
            Some(elements) => elements.push(s),
            None if support.is_empty() => {}
            None => _ = by_support.insert(support.clone(), vec![s]),
        }
    }
    by_support
}

/// Fills `longest` with the longest factorization of each index in these `generators`. Where there
/// is none, it is negative.
pub fn longest_in(generators: &[u32], longest: &mut [i32]) {
    longest.fill(i32::MIN);
    longest[0] = 0;
    for &n in generators {
        let mut blocks = longest.chunks_mut(n as usize);
        let Some(mut below) = blocks.next() else {
            continue;
        };
        for block in blocks {
            block
                .iter_mut()
                .zip(&*below)
                .for_each(|(length, less)| *length = (*length).max(less + 1));
            below = block;
        }
    }
}

/// One table serves all s with the same A(s), which pays where those sets are few.
pub(super) fn table_by_supports(semigroup: &Semigroup) -> Result<Vec<i32>> {
    let frobenius = semigroup.frobenius as usize;
    let mut omega = vec![0; frobenius + last_tabulated(semigroup) as usize + 1];
    // The longest factorization of v is at index F + v.
    let mut longest = vec![i32::MIN; omega.len() + frobenius + semigroup.max_generator() as usize];
    for (support, elements) in elements_by_support(semigroup) {
        longest_in(&support, &mut longest[frobenius..]);
        for s in elements {
            interrupt::check()?;
            omega
                .iter_mut()
                .zip(&longest[s..])
                .for_each(|(best, &length)| *best = length.max(*best));
        }
    }
    Ok(omega)
}

/// The base numerators of ω on S and of ω on ℤ.
pub fn bases(semigroup: &Semigroup) -> Result<[Polynomial; 2]> {
    let (a, b) = (
        semigroup.multiplicity() as usize,
        semigroup.max_generator() as usize,
    );
    let mut table = table(semigroup)?;
    let on_integers = Polynomial::of_table(&table, -semigroup.frobenius, a, b);
    let (apery, on_semigroup) = (
        semigroup.apery_set(),
        &mut table[semigroup.frobenius as usize..],
    );
    for gap in (1..=semigroup.frobenius).filter(|&n| !apery.contains(n)) {
        on_semigroup[gap as usize] = 0;
    }
    Ok([Polynomial::of_table(on_semigroup, 0, a, b), on_integers])
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Values {
    pub on_semigroup: Profile,
    pub z_chi_terms: i64,
    /// The last integer at which ω differs from its quasipolynomial. It may be below F.
    pub z_dissonance: i64,
}

pub fn measure(semigroup: &Semigroup) -> Result<Values> {
    let bases = bases(semigroup)?;
    let (_, profiles) = Bases::of_hilbert(semigroup).profiles(semigroup, &bases)?;
    let (on_semigroup, on_integers) = (profiles[0], profiles[1]);
    Ok(Values {
        on_semigroup,
        z_chi_terms: on_integers.chi_terms,
        z_dissonance: on_integers.chi_degree - semigroup.generator_sum(),
    })
}

/// The χ and χ̂ numerators of ω on the semigroup.
pub fn numerators(semigroup: &Semigroup) -> Result<[Numerator; 2]> {
    let [chi, chihat, _] = all_numerators(semigroup)?;
    Ok([chi, chihat].map(Numerator))
}

/// The same, and the χ numerator of ω on ℤ.
pub fn all_numerators(semigroup: &Semigroup) -> Result<[Polynomial<BigInt>; 3]> {
    semigroup.admit()?;
    let (_, mut expansions) = Bases::of_hilbert(semigroup).expand(semigroup, &bases(semigroup)?)?;
    let (on_integers, on_semigroup) = (expansions.remove(1), expansions.remove(0));
    Ok([on_semigroup.chi, on_semigroup.chihat, on_integers.chi])
}

/// ω(n), for any integer n.
pub fn at(semigroup: &Semigroup, n: i64) -> Result<i64> {
    Ok(continued(
        &table(semigroup)?,
        n.saturating_add(semigroup.frobenius),
        semigroup.multiplicity(),
    ))
}

fn series(row: &StagedRow) -> Result<Vec<Shown>> {
    let ([on_semigroup, on_integers], omega) = (bases(&row.semigroup)?, &row.extras.omega);
    let period = row.semigroup.multiplicity();
    let shown = |name: &str, heading: &str, base, form, dissonance| Shown {
        name: name.into(),
        heading: heading.into(),
        base: Some(base),
        form,
        period,
        dissonance,
    };
    Ok(vec![
        shown(
            "omega",
            "f = omega",
            on_semigroup,
            SeriesForm::OnSemigroup,
            omega.on_semigroup.dissonance,
        ),
        shown(
            "omega_z",
            "f = omega on ℤ",
            on_integers,
            SeriesForm::OnIntegers,
            omega.z_dissonance,
        ),
    ])
}
