mod extras;
mod paper;
mod routes;

use proptest::prelude::*;

use crate::enumerate::{Family, Quantity};
use crate::semigroup::Semigroup;
use crate::testing::seeded;

fn semigroup(generators: &[u32]) -> Semigroup {
    Semigroup::from_generators(generators).unwrap()
}

fn up_to_frobenius(bound: u64) -> Vec<Semigroup> {
    let mut all = Vec::new();
    Family::new().at_most(Quantity::Frobenius, bound).for_each(|s| all.push(s.clone())).unwrap();
    all
}

/// Semigroups of up to `count` numbers from `range`.
fn semigroups(range: std::ops::Range<u64>, count: usize) -> impl Strategy<Value = Semigroup> {
    prop::collection::vec(range, 2..=count).prop_filter_map("gcd above 1", |numbers| Semigroup::new(numbers).ok())
}
