//! The field's classical invariants: those of Wilf's conjecture, and the Hilbert function of the
//! tangent cone.
//!
//! c = F + 1 is the conductor, and L = c − genus counts the elements below it. H(r) counts the n in
//! S with M(n) = r.

use super::group::{scalar, total};
use super::{Extra, Group, Stage};
use crate::semigroup::Semigroup;
use crate::series::sparse::{Steps, is_surely_within_limits};
use crate::support::error::Result;

const STAGE: Stage = Stage::Extra(Extra::Classic);

pub static GROUP: Group = Group {
    help: "Wilf and Eliahou numbers, depth, Hilbert function",
    measure: |row| measure(&row.semigroup).map(|values| row.extras.classic = values),
    // With the gaps in one word, a row of F ≤ 28 was measured at 0.1 to 0.2 µs.
    cost: |semigroup| match semigroup.gaps {
        Some(_) => 100.0,
        None => (300 + 10 * semigroup.multiplicity() * (10 + semigroup.embedding_dim())) as f64,
    },
    is_surely_within_limits,
    function: None,
    columns: &[
        scalar! { "depth", Integer, Stage::Walk, |row| depth(&row.semigroup) },
        scalar! { "left_generators", Integer, Stage::Walk, |row| left_generators(&row.semigroup) },
        scalar! { "wilf_number", Integer, Stage::Walk, |row| wilf_number(&row.semigroup) },
        scalar! { "eliahou_number", Integer, Stage::Walk, |row| eliahou_number(&row.semigroup) },
        scalar! { "reduction_number", Integer, STAGE, |row| row.extras.classic.reduction_number },
        scalar! { "hilbert_function_decreases", Boolean, STAGE, |row| row.extras.classic.decreases,
        distance: row.extras.classic.distance_from_change() },
    ],
    totals: &[
        total! { "wilf_negative", |row| (wilf_number(&row.semigroup) < 0).into(),
        line 1: Share, "negative Wilf number" },
        total! { "eliahou_negative", |row| (eliahou_number(&row.semigroup) < 0).into(),
        line 2: Share, "negative Eliahou number" },
        total! { "hilbert_function_decreases", |row| row.extras.classic.decreases.into(),
        line 3: Share, "the Hilbert function decreases somewhere" },
        total! { "depth_sum", |row| depth(&row.semigroup),
        line 4: Mean, "mean depth" },
        total! { "reduction_number_sum", |row| row.extras.classic.reduction_number,
        line 5: Mean, "mean reduction number" },
    ],
    series: None,
    of_element: None,
};

/// q = ⌈c/a⌉.
fn depth(semigroup: &Semigroup) -> i64 {
    semigroup.frobenius / semigroup.multiplicity() + 1
}

/// p, the number of minimal generators below c.
fn left_generators(semigroup: &Semigroup) -> i64 {
    let generators = semigroup.whole_generators().iter();
    generators
        .take_while(|&n| n as i64 <= semigroup.frobenius)
        .count() as i64
}

/// k·L − c, where c = L + genus.
fn wilf_number(semigroup: &Semigroup) -> i64 {
    let left = semigroup.frobenius + 1 - semigroup.genus;
    (semigroup.embedding_dim() - 1) * left - semigroup.genus
}

/// p·L − q·(a − k + p) + q·a − c, in which q·a cancels.
fn eliahou_number(semigroup: &Semigroup) -> i64 {
    let (left, p) = (
        semigroup.frobenius + 1 - semigroup.genus,
        left_generators(semigroup),
    );
    (p - 1) * left - semigroup.genus + depth(semigroup) * (semigroup.embedding_dim() - p)
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Values {
    /// The least r with H(r) = a.
    pub reduction_number: i64,
    /// Whether H(r + 1) < H(r) for some r.
    pub decreases: bool,
    /// The least H(r + 1) − H(r) below the reduction number, and then the least H(r) − a at such an
    /// r.
    least_step: (i64, i64),
}

impl Values {
    /// From a − H(r) for r = 0, 1, …. Once that is 0, it stays 0.
    fn of(deficits: impl Iterator<Item = i64>) -> Self {
        let mut values = Self {
            least_step: (i64::MAX, 0),
            ..Self::default()
        };
        let mut before = i64::MAX;
        for deficit in deficits.take_while(|&deficit| deficit > 0) {
            values.reduction_number += 1;
            values.decreases |= deficit > before;
            values.least_step = values.least_step.min((before - deficit, -before));
            before = deficit;
        }
        values.least_step = values.least_step.min((before, -before));
        values
    }

    /// How far the least step is from changing its sign. Of equal steps, one further below a has
    /// more room to fall.
    fn distance_from_change(&self) -> f64 {
        match self.least_step {
            (step @ ..0, _) => -(step + 1) as f64,
            (step, below) => step as f64 - 1.0 / below as f64,
        }
    }
}

pub fn measure(semigroup: &Semigroup) -> Result<Values> {
    Ok(match semigroup.gaps {
        Some(gaps) => Values::of(deficits_by_bits(semigroup, gaps)),
        None => Values::of(deficits_by_jumps(semigroup)?),
    })
}

/// Appends H(0), …, H(r), where r is the reduction number.
pub fn hilbert_function(semigroup: &Semigroup, out: &mut Vec<i64>) -> Result<()> {
    let a = semigroup.multiplicity();
    let value = |deficit: i64| (deficit > 0).then_some(a - deficit);
    match semigroup.gaps {
        Some(gaps) => out.extend(deficits_by_bits(semigroup, gaps).map_while(value)),
        None => {
            semigroup.admit()?;
            out.extend(deficits_by_jumps(semigroup)?.map_while(value));
        }
    }
    out.push(a);
    Ok(())
}

/// Let J_r hold each n − ra with M(n) ≥ r. Then J_0 = S and J_(r+1) = J_r + (generators − a), so
/// the sets grow within ℕ, and only what was new in J_r can bring anything new. H(r) counts
/// J_r ∖ (J_(r+1) + a), so a − H(r) counts J_(r+1) ∖ J_r.
fn deficits_by_bits(semigroup: &Semigroup, mut outside: u128) -> impl Iterator<Item = i64> {
    let (a, mut fresh) = (semigroup.generators[0], !outside);
    std::iter::repeat_with(move || {
        let sums = semigroup.generators[1..]
            .iter()
            .fold(0, |sums, &n| sums | fresh.checked_shl(n - a).unwrap_or(0));
        fresh = sums & outside;
        outside ^= fresh;
        fresh.count_ones().into()
    })
}

/// For any size. A jump by j at n means that n − (r + 1)a is new in J_(r+1) for the j values of r
/// below M(n).
fn deficits_by_jumps(semigroup: &Semigroup) -> Result<impl Iterator<Item = i64> + use<>> {
    let steps = Steps::longest(&semigroup.generators)?;
    let (longest, mut changes) = (steps.function(), Vec::<i64>::new());
    for &(n, jump) in &steps.jumps.0 {
        let length = longest(n);
        changes.resize(changes.len().max(length as usize + 1), 0);
        changes[(length - jump) as usize] += 1;
        changes[length as usize] -= 1;
    }
    Ok(changes.into_iter().scan(0, |deficit, change| {
        *deficit += change;
        Some(*deficit)
    }))
}
