//! What the property tests share.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::enumerate::{Family, Quantity};
use crate::semigroup::Semigroup;

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2018),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn semigroup(generators: &[u32]) -> Semigroup {
    Semigroup::from_generators(generators).unwrap()
}

pub fn up_to_frobenius(bound: u64) -> Vec<Semigroup> {
    let mut all = Vec::new();
    Family::new()
        .at_most(Quantity::Frobenius, bound)
        .for_each(|s| all.push(s.clone()))
        .unwrap();
    all
}

/// Semigroups of up to `count` numbers from `range`.
pub fn semigroups(range: std::ops::Range<u64>, count: usize) -> impl Strategy<Value = Semigroup> {
    prop::collection::vec(range, 2..=count)
        .prop_filter_map("gcd above 1", |numbers| Semigroup::new(numbers).ok())
}

/// By trying every coefficient, so they ascend as in a dictionary.
pub fn all_factorizations(generators: &[u32], n: i64) -> Vec<Vec<i64>> {
    let Some((&first, later)) = generators.split_first() else {
        return Vec::from_iter((n == 0).then(Vec::new));
    };
    let with_count = |count: i64| {
        let rests = all_factorizations(later, n - count * i64::from(first));
        rests
            .into_iter()
            .map(move |rest| [vec![count], rest].concat())
    };
    (0..=n.div_euclid(first.into()))
        .flat_map(with_count)
        .collect()
}
