//! The least ℓ∞ norm f(n) of a factorization of n. Its series is a polynomial over
//! (1 − t)(1 − t^σ).

use num_bigint::BigUint;

use super::group::{OfElement, scalar, total};
use super::{Extra, Group, SeriesForm, Shown, Stage, StagedRow};
use crate::semigroup::Semigroup;
use crate::series::{Polynomial, continued};
use crate::support::error::{Result, refuse};
use crate::support::interrupt;

const STAGE: Stage = Stage::Extra(Extra::Linf);

pub static GROUP: Group = Group {
    help: "least ℓ∞ norm of a factorization",
    measure: |row| measure(&row.semigroup).map(|(values, _)| row.extras.linf = values),
    cost,
    is_surely_within_limits,
    function: None,
    columns: &[
        scalar! { "linf_harmonic", Boolean, STAGE, |row| row.extras.linf.harmonic },
        scalar! { "linf_dissonance", Integer, STAGE, |row| row.extras.linf.dissonance },
        scalar! { "linf_terms", Integer, STAGE, |row| row.extras.linf.terms },
    ],
    totals: &[
        total! { "linf_harmonic", |row| row.extras.linf.harmonic.into(),
        line 1: Share, "harmonic for the least ℓ∞ norm (linf)" },
        total! { "linf_terms_sum", |row| row.extras.linf.terms,
        line 4: Mean, "mean terms of the linf numerator" },
        total! { "linf_late", |row| (row.extras.linf.dissonance > row.semigroup.frobenius).into(),
        line 2: Share, "linf dissonance point past F" },
        total! { "linf_excess_sum", |row| row.extras.linf.dissonance - row.semigroup.frobenius,
        line 3: Mean, "mean distance of the linf dissonance point past F" },
    ],
    series: Some(series),
    of_element: Some(OfElement {
        label: "least ℓ∞ norm",
        value: at,
    }),
};

const MAX_TABLE: u64 = 20_000_000;
/// Word operations: about half a second.
const MAX_WORK: u64 = 300_000_000;

/// Estimated nanoseconds. Over F ≤ 28 it gives 7 µs a row, where 10 µs were measured.
fn cost(semigroup: &Semigroup) -> f64 {
    let (k, sum) = (semigroup.embedding_dim(), semigroup.generator_sum());
    let norms = (3 + semigroup.max_generator() / (k * k) + 2 * semigroup.frobenius / sum) as f64;
    norms * sum as f64 * (10.0 + norms * k as f64 / 64.0)
}

/// Whether the generators are too small to come near the limits. Otherwise only the search can
/// tell.
fn is_surely_within_limits(semigroup: &Semigroup) -> bool {
    semigroup
        .max_generator()
        .saturating_mul(semigroup.generator_sum())
        < 100_000
}

/// f(n) from 0 to past the degree of its numerator.
///
/// The set B_c of n with f(n) ≤ c is B_(c−1) plus the subset sums of the generators. It is
/// symmetric, so it lies in T_c = {n ∈ S : cσ − n ∈ S}. Once B_c = T_c and cσ > 2F + σ, it has a
/// run of σ ones, and B_c ∪ (B_c + σ) is all of T_(c+1). So B = T from then on, and
/// f(n + σ) = f(n) + 1 for every n > cσ.
pub fn table(semigroup: &Semigroup) -> Result<Vec<i32>> {
    let (sum, frobenius) = (semigroup.generator_sum() as u64, semigroup.frobenius as u64);
    let mut table = vec![0];
    let mut reached = BigUint::from(1u8);
    let (mut work, mut settled) = (0, None);
    for norm in 1.. {
        interrupt::check()?;
        let top = norm * sum;
        work += top / 64 * (semigroup.embedding_dim() as u64 + 3);
        if top.max(2 * frobenius) > MAX_TABLE || work > MAX_WORK {
            refuse!(
                "the ℓ∞ norm is past its limit of {MAX_TABLE} table entries or {MAX_WORK} steps; \
                 name none of its columns, and leave out `--with linf` if you gave it"
            );
        }
        let before = reached.clone();
        for &n in &semigroup.generators {
            reached |= &reached << n;
        }
        table.resize(top as usize + 1, 0);
        for (index, mut word) in (before ^ &reached).iter_u64_digits().enumerate() {
            while word != 0 {
                table[64 * index + word.trailing_zeros() as usize] = norm as i32;
                word &= word - 1;
            }
        }
        let is_full = top > 2 * frobenius + sum
            && reached.count_ones() + 2 * semigroup.genus as u64 == top + 1;
        settled = settled.or(is_full.then_some(norm));
        // At the norm c the table is final up to cσ − F − 1.
        if let Some(end) = settled
            .map(|settled| (settled + 1) * sum + 2)
            .filter(|end| end + frobenius <= top)
        {
            table.truncate(end as usize);
            break;
        }
    }
    Ok(table)
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Values {
    pub harmonic: bool,
    pub dissonance: i64,
    pub terms: i64,
}

/// The columns, and the numerator.
pub fn measure(semigroup: &Semigroup) -> Result<(Values, Polynomial)> {
    let (table, sum) = (table(semigroup)?, semigroup.generator_sum());
    let numerator = Polynomial::of_table(&table, 0, 1, sum as usize);
    // Among positive n, the elements of S are those with f(n) > 0.
    let mut steps = table.iter().zip(&table[sum as usize..]).enumerate();
    let harmonic = steps.all(|(n, (&here, &next))| (n > 0 && here == 0) || next == here + 1);
    let dissonance = semigroup.frobenius.max(numerator.degree() - 1 - sum);
    Ok((
        Values {
            harmonic,
            dissonance,
            terms: numerator.terms(),
        },
        numerator,
    ))
}

/// f(n), for any integer n.
pub fn at(semigroup: &Semigroup, n: i64) -> Result<i64> {
    Ok(continued(&table(semigroup)?, n, semigroup.generator_sum()))
}

fn series(row: &StagedRow) -> Result<Vec<Shown>> {
    let ((Values { dissonance, .. }, base), period) =
        (measure(&row.semigroup)?, row.semigroup.generator_sum());
    let heading = "f = linf, the least ℓ∞ norm of a factorization".into();
    Ok(vec![Shown {
        name: "linf".into(),
        heading,
        base: Some(base),
        form: SeriesForm::Over([1, period]),
        period,
        dissonance,
    }])
}
