//! The functions of an element, against lists of all factorizations.

use proptest::prelude::*;

use super::{Elements, relations};
use crate::columns::named::betti;
use crate::columns::presentation;
use crate::series::coefficients::Coefficients;
use crate::series::{Length, Series};
use crate::testing::{all_factorizations, seeded, semigroup, semigroups};

/// The longest step of a shortest spanning tree, by Prim's algorithm.
fn catenary_degree(all: &[Vec<i64>]) -> i64 {
    let beyond = |x: &[i64], y: &[i64]| x.iter().zip(y).map(|(x, y)| (x - y).max(0)).sum::<i64>();
    let mut open = Vec::from_iter(all.iter().map(|it| (i64::MAX, it)));
    let (mut degree, mut last) = (0, open.pop());
    while let Some((_, joined)) = last {
        open.iter_mut()
            .for_each(|it| it.0 = it.0.min(beyond(it.1, joined).max(beyond(joined, it.1))));
        open.sort_by_key(|it| -it.0);
        last = open.pop();
        degree = degree.max(last.map_or(0, |it| it.0));
    }
    degree
}

fn terms(numerator: &Coefficients) -> Vec<(i64, num_bigint::BigInt)> {
    let all = (0..numerator.length()).map(|it| (it as i64, numerator.at(it).parts()[0].clone()));
    all.filter(|it| it.1 != 0.into()).collect()
}

#[test]
fn the_numerators_of_settled_functions_pass_64_bits() {
    let semigroup = semigroup(&Vec::from_iter(80..160));
    let (series, elements, mut steps) = (
        Series::new(&semigroup).unwrap(),
        Elements::new(semigroup),
        u64::MAX,
    );
    let longest = elements.settled_max_weight(&[1; 80], &mut steps).unwrap();
    let mut found = Coefficients::of_series(&longest, &Vec::from_iter(80..160), &mut steps)
        .unwrap()
        .unwrap();
    assert!(matches!(found, Coefficients::Long(_)));
    assert_eq!(terms(&found), series.chi(Length::Max).terms());
    let lambda = Coefficients::of_lambda(&elements.membership, &mut steps)
        .unwrap()
        .unwrap();
    found.add(&lambda, 0, -1, &mut steps).unwrap();
    assert_eq!(terms(&found), series.chihat(Length::Max).terms());
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn norms_and_catenary_degrees_are_those_of_the_factorizations(
        semigroup in semigroups(3..26, 5),
        weights in prop::collection::vec(-9..10i64, 5),
    ) {
        let (generators, mut steps) = (semigroup.generators(), u64::MAX);
        let (mut elements, weights) = (Elements::new(semigroup.clone()), &weights[..generators.len()]);
        let settled = elements.settled_max_weight(weights, &mut steps).unwrap();
        for n in 0..100 {
            let all = all_factorizations(generators, n);
            let weight = all.iter().map(|z| z.iter().zip(weights).map(|(x, y)| x * y).sum::<i64>()).max();
            prop_assert_eq!(elements.max_weight(n, weights, &mut steps).unwrap(), weight.unwrap_or(0).into());
            prop_assert_eq!(settled.at(n), weight.unwrap_or(0));
            prop_assert_eq!(elements.catenary(n, &mut steps).unwrap(), catenary_degree(&all), "{}", n);
            let norm = all.iter().filter_map(|z| z.iter().max()).min();
            prop_assert_eq!(elements.linf(n, &mut steps).unwrap(), norm.copied().unwrap_or(0));
        }

        // The rule that ends the table holds far beyond it.
        let mut table = vec![Some(0)];
        for n in 1..5000usize {
            let sums = generators.iter().zip(weights).filter_map(|(&g, w)| Some(table[n.checked_sub(g as usize)?]? + w));
            table.push(sums.max());
            prop_assert_eq!(settled.at(n as i64), table[n].unwrap_or(0));
        }
    }

    #[test]
    fn the_graded_betti_numbers_give_the_hilbert_numerator(semigroup in semigroups(3..40, 7)) {
        let (of, mut steps) = (Elements::new(semigroup.clone()).membership, u64::MAX);
        let signed = |step: u32| betti::degrees(&semigroup, step).unwrap().into_iter().map(move |n| (n, (-1i64).pow(step)));
        let numerator = crate::series::Polynomial::collect((0..8).flat_map(signed)).into_big();
        prop_assert_eq!(numerator, Series::new(&semigroup).unwrap().hilbert().0.clone());

        let relations = relations::relations(&of, &mut steps).unwrap();
        prop_assert_eq!(Vec::from_iter(relations.iter().map(|it| it.0)), betti::degrees(&semigroup, 1).unwrap());
        prop_assert_eq!(relations.len() as i64, presentation::measure(&semigroup).unwrap().size);
        for relation in relations {
            let [first, other] = relations::sides(relation, &of, &mut steps).unwrap();
            let all = all_factorizations(semigroup.generators(), relation.0);
            prop_assert!(all.last() == Some(&first) && all.contains(&other));
            prop_assert!(first.iter().zip(&other).all(|(x, y)| x * y == 0));
        }
    }
}
