//! Harmonicity for `max_len` from the Apéry set alone, which is quick if the multiplicity is small.
//!
//! Let w_r be the Apéry element of the class r, and o_r = M(w_r). The semigroup is harmonic when
//! M(w_r + ja) = o_r + j throughout. By induction on the length of a factorization, that holds exactly
//! if w_r + n = w_s + ja implies o_r + 1 ≤ o_s + j for every generator n.

use crate::semigroup::Semigroup;

const MAX_MULTIPLICITY: usize = 32;

/// Whether this is quicker than the base numerators, which bit sets give where generators are many.
#[inline]
pub fn suits(semigroup: &Semigroup) -> bool {
    semigroup.multiplicity() <= MAX_MULTIPLICITY as i64
        && semigroup.embedding_dim().pow(2) < semigroup.max_generator()
}

/// For a semigroup that this method [`suits`].
pub fn is_additive(semigroup: &Semigroup) -> bool {
    let (a, others) = (semigroup.generators[0] as usize, &semigroup.generators[1..]);
    let mut steps = [0; MAX_MULTIPLICITY];
    for (step, n) in steps.iter_mut().zip(others) {
        *step = (n % a as u32) as usize;
    }
    let moves = |class: usize| {
        let target = move |step| class + step - if class + step < a { 0 } else { a };
        others
            .iter()
            .zip(steps)
            .map(move |(&n, step)| (i64::from(n), target(step)))
    };
    // Dijkstra's search gives (w_r, −o_r) for each class r.
    let mut best = [(i64::MAX, 0); MAX_MULTIPLICITY];
    best[0] = (0, 0);
    let mut is_final = [false; MAX_MULTIPLICITY];
    while let Some(class) = (0..a)
        .filter(|&it| !is_final[it])
        .min_by_key(|&it| best[it].0)
    {
        is_final[class] = true;
        let (w, minus_order) = best[class];
        for (n, target) in moves(class) {
            best[target] = best[target].min((w + n, minus_order - 1));
        }
    }
    let excess = |class: usize| best[class].0 + a as i64 * best[class].1;
    (0..a)
        .all(|class| moves(class).all(|(n, target)| excess(class) + n - a as i64 >= excess(target)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::series::{Length, Series};
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn the_apery_set_tells_what_the_series_does(a in 2..=32u64, others in prop::collection::vec(1..90u64, 1..6)) {
            if let Ok(semigroup) = Semigroup::new(others.iter().map(|n| a + n).chain([a])) {
                let harmonic = Series::new(&semigroup).unwrap().is_harmonic(Length::Max);
                prop_assert_eq!(is_additive(&semigroup), harmonic);
            }
        }
    }
}
