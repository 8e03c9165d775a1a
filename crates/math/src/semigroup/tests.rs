//! Ideals and derived semigroups, against sets that are written out.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::factorizations::Factorizations;
use super::ideal::{Ideal, Ideals};
use super::membership::Membership;
use super::oversemigroups::Oversemigroups;
use super::{Semigroup, derived};
use crate::testing::{all_factorizations, seeded, semigroups, up_to_frobenius};

/// With the gaps as bits if they fit, or else never.
fn membership(semigroup: &Semigroup, has_bits: bool) -> Membership {
    let gaps = semigroup.gaps_as_bits().filter(|_| has_bits);
    Membership::new(Semigroup {
        gaps,
        ..semigroup.clone()
    })
}

fn has(semigroup: &Semigroup) -> impl Fn(i64) -> bool + use<> {
    let apery = semigroup.apery_set();
    move |n| apery.contains(n)
}

fn unlimited() -> u64 {
    u64::MAX
}

#[test]
fn oversemigroups_and_ideals_are_the_closed_sets_of_gaps() {
    for semigroup in up_to_frobenius(10) {
        let (of, is_element) = (membership(&semigroup, true), has(&semigroup));
        let (gaps, last) = (of.gaps().unwrap(), semigroup.frobenius);
        let (mut closed, mut closed_under_semigroup) = (BTreeSet::new(), BTreeSet::new());
        for bits in 0..1 << gaps.len() {
            let left = Vec::from_iter(
                (0..)
                    .zip(&gaps)
                    .filter(|it| bits >> it.0 & 1 == 1)
                    .map(|it| *it.1),
            );
            let is_closed = |steps: &dyn Fn(i64) -> bool| {
                (0..=last).all(|x| {
                    (0..=last).all(|y| left.contains(&x) || !steps(y) || !left.contains(&(x + y)))
                })
            };
            closed.extend(is_closed(&|y| !left.contains(&y)).then(|| left.clone()));
            closed_under_semigroup.extend(is_closed(&is_element).then(|| left.clone()));
        }

        let mut all = Oversemigroups::new(&of).unwrap();
        let found = std::iter::from_fn(|| all.next(&mut unlimited()).unwrap());
        let mut found = Vec::from_iter(found.map(|it| it.apery_set().gaps()));
        found.sort();
        assert_eq!(found, Vec::from_iter(closed.clone()), "{semigroup}");

        let mut all = Ideals::new(&of).unwrap();
        let found = Vec::from_iter(std::iter::from_fn(|| all.next(&mut unlimited()).unwrap()));
        let generators = found
            .iter()
            .map(|it| it.generators(&semigroup, &mut unlimited()).unwrap());
        assert!(generators.is_sorted_by(|x, y| x < y), "{semigroup}");
        let outside = |ideal: &Ideal| Vec::from_iter((0..=last).filter(|&n| !ideal.contains(n)));
        assert_eq!(
            BTreeSet::from_iter(found.iter().map(outside)),
            closed_under_semigroup
        );
        for ideal in &found {
            let as_semigroup = ideal.as_semigroup(&semigroup, &mut unlimited()).unwrap();
            assert_eq!(
                as_semigroup.map(|it| it.apery_set().gaps()),
                Some(outside(ideal)).filter(|it| closed.contains(it))
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_operations_on_ideals_are_those_on_sets(
        semigroup in semigroups(2..16, 4),
        first in prop::collection::vec(-20..20i64, 1..4),
        second in prop::collection::vec(-20..20i64, 1..4),
    ) {
        let (of, is_element, steps) = (membership(&semigroup, true), has(&semigroup), &mut unlimited());
        let whole = Ideal::whole(&of).unwrap();
        let [i, j] = [&first, &second].map(|it| whole.plus(it, steps).unwrap());
        let (sum, difference) = (i.plus(&second, steps).unwrap(), i.minus(&second, steps).unwrap());
        let (twice, thrice) = (i.plus(&first, steps).unwrap(), i.times(3, &of, steps).unwrap());
        prop_assert_eq!(thrice, twice.plus(&first, steps).unwrap());
        let range = || -70..semigroup.frobenius + 70;
        for n in range() {
            prop_assert_eq!(i.contains(n), first.iter().any(|x| is_element(n - x)));
            prop_assert_eq!(sum.contains(n), range().any(|x| i.contains(x) && j.contains(n - x)));
            prop_assert_eq!(difference.contains(n), range().all(|y| !j.contains(y) || i.contains(n + y)));
            prop_assert_eq!(i.intersection(&j).contains(n), i.contains(n) && j.contains(n));
        }
        let outside = Vec::from_iter(range().filter(|&n| i.contains(n) && !j.contains(n)));
        prop_assert_eq!((i.is_subset(&j), i.count_outside(&j)), (outside.is_empty(), outside.len() as u128));
        prop_assert_eq!(i.outside(&j), outside);
        let is_generator = |&n: &i64| i.contains(n) && (1..100).all(|s| !is_element(s) || !i.contains(n - s));
        prop_assert_eq!(i.generators(&semigroup, steps).unwrap(), Vec::from_iter(range().filter(is_generator)));
    }

    #[test]
    fn derived_semigroups_have_their_elements(
        (first, second) in (semigroups(2..40, 4), semigroups(2..40, 4)),
        (d, has_bits) in (1..30i64, any::<bool>()),
    ) {
        let (of, other, steps) = (membership(&first, has_bits), membership(&second, has_bits), &mut unlimited());
        let quotient = has(&derived::quotient(&of, d, steps).unwrap());
        let both = has(&derived::intersection([&of, &other], steps).unwrap());
        let (in_first, in_second) = (has(&first), has(&second));
        for n in 0..1600 {
            prop_assert_eq!((quotient(n), both(n)), (in_first(d * n), in_first(n) && in_second(n)));
        }

        // The closure under 2x − y for x ≥ y, which neighbours are enough for.
        let last = first.frobenius + 1;
        let mut closure = BTreeSet::from_iter((0..=last).filter(|&n| in_first(n)));
        while let Some(new) = (closure.iter().zip(closure.iter().skip(1)).map(|(y, x)| 2 * x - y))
            .find(|n| *n < last && !closure.contains(n))
        {
            closure.insert(new);
            let sums = Vec::from_iter(closure.iter().map(|x| x + new).filter(|&n| n < last));
            closure.extend(sums);
        }
        let in_closure = has(&derived::arf_closure(&first, steps).unwrap());
        prop_assert_eq!(BTreeSet::from_iter((0..=last).filter(|&n| in_closure(n))), closure);
    }

    #[test]
    fn factorizations_come_as_in_a_dictionary(semigroup in semigroups(2..30, 6), n in -2..90i64) {
        let mut all = Factorizations::new(&semigroup, n, &mut unlimited()).unwrap();
        let found = std::iter::from_fn(|| all.next(&mut unlimited()).unwrap().map(<[i64]>::to_vec));
        prop_assert_eq!(Vec::from_iter(found), all_factorizations(semigroup.generators(), n));
    }
}
