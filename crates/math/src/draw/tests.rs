use std::collections::BTreeMap;

use num_traits::ToPrimitive;

use super::{Candidate, Method, Random};
use crate::enumerate::Family;
use crate::enumerate::Quantity::{EmbeddingDim, Frobenius, Genus, MaxGenerator, Multiplicity};

/// Whether 40 draws a member meet every member, and pass a χ² test at four standard deviations. A
/// draw is kept only if `keep` says so. Also checks the estimate of the size.
fn looks_uniform(method: Method, family: &Family, mut keep: impl FnMut(&[u32]) -> bool) -> bool {
    let mut counts = BTreeMap::new();
    family
        .for_each(|s| _ = counts.insert((s.generators.clone(), s.frobenius, s.genus), 0.0))
        .unwrap();
    let (members, proposal) = (
        counts.len() as f64,
        method.proposal(&family.bounds().unwrap()).unwrap(),
    );
    let (mut random, mut candidate) = (Random::new(2018, 0), Candidate::new());
    let (mut attempts, mut accepted, mut kept) = (0.0, 0.0, 0.0);
    while kept < 40.0 * members {
        attempts += 1.0;
        if proposal.attempt(&mut random, &mut candidate) && family.contains(&candidate.semigroup) {
            let s = &candidate.semigroup;
            let is_kept = f64::from(keep(&s.generators));
            *counts
                .get_mut(&(s.generators.clone(), s.frobenius, s.genus))
                .expect("a member") += is_kept;
            (accepted, kept) = (accepted + 1.0, kept + is_kept);
        }
    }
    let estimate = proposal.size().to_f64().unwrap() * accepted / attempts;
    assert!(
        (estimate / members - 1.0).abs() < 4.0 / accepted.sqrt(),
        "{method:?}: {estimate} for {members}"
    );
    let statistic: f64 = counts
        .values()
        .map(|count: &f64| (count - 40.0).powi(2) / 40.0)
        .sum();
    counts.values().all(|&count| count > 0.0)
        && (statistic - members).abs() < 4.0 * (2.0 * members).sqrt()
}

fn exactly(quantity: crate::enumerate::Quantity, n: u64) -> Family {
    Family::new().at_least(quantity, n).at_most(quantity, n)
}

#[test]
fn every_method_is_uniform_on_every_kind_of_family() {
    for family in [
        exactly(Frobenius, 16),
        exactly(Frobenius, 13),
        Family::new().at_most(Frobenius, 10),
        exactly(Genus, 9),
        Family::new().at_most(Genus, 7).at_least(Multiplicity, 3),
        exactly(EmbeddingDim, 3).at_most(Frobenius, 20),
        Family::new()
            .at_most(MaxGenerator, 10)
            .at_most(Frobenius, 17),
    ] {
        for method in [Method::Frobenius, Method::Genus, Method::Generators] {
            // Sets of many generators are rarely minimal.
            let few = if method == Method::Generators { 4 } else { 99 };
            let family = family.clone().at_most(EmbeddingDim, few);
            assert!(
                looks_uniform(method, &family, |_| true),
                "{method:?} on {family:?}"
            );
        }
    }
    assert!(looks_uniform(
        Method::Generators,
        &Family::new().at_most(MaxGenerator, 14),
        |_| true
    ));
}

#[test]
fn a_biased_sampler_fails_the_test() {
    let mut random = fastrand::Rng::with_seed(1);
    let favour_odd = |generators: &[u32]| generators[0] % 2 == 1 || random.u8(..4) > 0;
    assert!(!looks_uniform(
        Method::Frobenius,
        &exactly(Frobenius, 16),
        favour_odd
    ));
}

/// The first words of ChaCha8 with a zero key and nonce are the bytes 3e 00 ef 2f 89 5f 40 d6.
#[test]
fn the_stream_is_chacha8() {
    let bound = (num_bigint::BigUint::from(1u8) << 64) - 1u8;
    assert_eq!(
        Random::new(0, 0).below_big(&bound),
        0xd640_5f89_2fef_003e_u64.into()
    );
}
