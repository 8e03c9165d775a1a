//! A semigroup from a description other than its generators. Each is checked to be what it claims.
//!
//! The checks share one argument: a set lies inside the semigroup that it generates, so it is that
//! semigroup exactly when both have the same number of gaps.

use num_integer::Integer;

use super::Semigroup;
use super::limits::{MAX_GENERATOR, MAX_LISTED};
use crate::support::error::{Error, Result, refuse};

/// The most integers that are tested for membership one by one.
const MAX_SCANNED: u64 = 10_000_000;

/// A positive fraction: its numerator and its denominator.
pub type Fraction = (u64, u64);

/// `numbers` in ascending order, unless one is repeated.
fn distinct(numbers: &[u64]) -> Option<Vec<u64>> {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted
        .windows(2)
        .all(|pair| pair[0] < pair[1])
        .then_some(sorted)
}

/// The semigroup of `generators`, if it has exactly `genus` gaps.
fn with_genus(generators: impl IntoIterator<Item = u64>, genus: u128) -> Result<Option<Semigroup>> {
    match Semigroup::new(generators) {
        Err(Error::Naturals) if genus > 0 => Ok(None),
        generated => {
            generated.map(|semigroup| (semigroup.genus as u128 == genus).then_some(semigroup))
        }
    }
}

/// The set of the n that pass `contains`, with 0 and every n from `conductor` on, if it is a
/// semigroup.
pub fn from_membership(
    conductor: u64,
    contains: impl Fn(u64) -> bool,
) -> Result<Option<Semigroup>> {
    if conductor > MAX_SCANNED {
        refuse!(
            "its gaps may reach {conductor}, past the limit of {MAX_SCANNED}; list its generators"
        );
    }
    let is_element = |n: u64| n == 0 || n >= conductor || contains(n);
    let multiplicity = (1..conductor)
        .find(|&n| is_element(n))
        .unwrap_or(conductor.max(1));
    let is_first_of_class = |&n: &u64| is_element(n) && !is_element(n - multiplicity);
    let generators = (multiplicity..conductor + multiplicity).filter(is_first_of_class);
    let genus = (1..conductor).filter(|&n| !is_element(n)).count();
    with_genus(generators.chain([multiplicity]), genus as u128)
}

/// The semigroup with these gaps, if there is one.
pub fn from_gaps(gaps: &[u64]) -> Result<Option<Semigroup>> {
    let Some(gaps) = distinct(gaps) else {
        return Ok(None);
    };
    let frobenius = gaps.last().copied().unwrap_or(0);
    // At least half of the integers up to F are gaps.
    if gaps.first() == Some(&0) || frobenius > 2 * gaps.len() as u64 {
        return Ok(None);
    }
    from_membership(frobenius + 1, |n| gaps.binary_search(&n).is_err())
}

/// Whether `elements`, with every integer past the largest, form a semigroup.
pub fn are_small_elements(elements: &[u64]) -> bool {
    let Some(elements) = distinct(elements).filter(|sorted| sorted.first() == Some(&0)) else {
        return false;
    };
    let &[_, multiplicity, .., last] = &elements[..] else {
        return true;
    };
    let contains = |n: u64| n >= last || elements.binary_search(&n).is_ok();
    if !elements
        .iter()
        .all(|n| contains(n.saturating_add(multiplicity)))
    {
        return false;
    }
    // Every element is now the first of its class plus multiples of the multiplicity.
    let firsts: Vec<u64> = elements[1..]
        .iter()
        .copied()
        .filter(|n| !contains(n - multiplicity))
        .collect();
    firsts.iter().enumerate().all(|(index, x)| {
        let sums = firsts[index..].iter().map(|y| x.saturating_add(*y));
        sums.take_while(|&sum| sum < last).all(contains)
    })
}

/// The semigroup of `elements` and every integer past the largest, if that is one.
pub fn from_small_elements(elements: &[u64]) -> Result<Option<Semigroup>> {
    if !are_small_elements(elements) {
        return Ok(None);
    }
    let last = elements.iter().copied().max().unwrap_or(0);
    let multiplicity = elements
        .iter()
        .copied()
        .filter(|&n| n > 0)
        .min()
        .unwrap_or(1);
    let beyond = (1..=multiplicity.min(MAX_GENERATOR)).map(|step| last.saturating_add(step));
    Semigroup::new(elements.iter().copied().chain(beyond)).map(Some)
}

/// The semigroup that has this Apéry set, in any order, if there is one. Its size is the modulus.
pub fn from_apery_set(elements: &[u64]) -> Result<Option<Semigroup>> {
    let modulus = elements.len() as u64;
    let classes: Vec<u64> = elements.iter().map(|w| w % modulus).collect();
    if !elements.contains(&0) || distinct(&classes).is_none() {
        return Ok(None);
    }
    let genus = elements.iter().map(|w| u128::from(w / modulus)).sum();
    with_genus(elements.iter().copied().chain([modulus]), genus)
}

/// The semigroup whose Apéry set is 0 and each kᵢ·m + i, for the m − 1 Kunz coordinates kᵢ, if
/// there is one.
pub fn from_kunz_coordinates(coordinates: &[u64]) -> Result<Option<Semigroup>> {
    let modulus = coordinates.len() as u64 + 1;
    let mut elements = vec![0];
    for (class, coordinate) in (1..).zip(coordinates) {
        let Some(element) = coordinate
            .checked_mul(modulus)
            .and_then(|product| product.checked_add(class))
        else {
            refuse!("the coordinate {coordinate} gives an element past the limit of 64 bits");
        };
        elements.push(element);
    }
    from_apery_set(&elements)
}

/// Generators of the integers n with `low` ≤ n/k ≤ `high` for some k, where `low` < `high`.
///
/// The points (n, k) fill a cone. Points of it that run from one edge to the other, each pair of
/// neighbours with determinant 1, generate all of its points. The next such point is c times the
/// last one less the one before, for the least c that stays inside.
pub fn interval_generators(low: Fraction, high: Fraction) -> Result<Vec<u64>> {
    let reduced = |(n, k): Fraction| (i128::from(n / n.gcd(&k)), i128::from(k / n.gcd(&k)));
    if [low.0, low.1, high.0, high.1]
        .iter()
        .any(|&part| part == 0 || part >= 1 << 60)
    {
        refuse!(
            "the ends of an interval must be positive fractions, with parts under the limit of 2^60"
        );
    }
    let (mut point, end) = (reduced(low), reduced(high));
    let distance = |(n, k): (i128, i128)| end.0 * k - n * end.1;
    if distance(point) <= 0 {
        refuse!("the first end of an interval must be less than the second");
    }
    let bezout = point.0.extended_gcd(&point.1);
    let mut before = (-bezout.y, bezout.x);
    let mut generators = vec![point.0 as u64];
    while distance(point) > 0 {
        let times = Integer::div_ceil(&distance(before), &distance(point));
        (before, point) = (
            point,
            (times * point.0 - before.0, times * point.1 - before.1),
        );
        generators.push(point.0 as u64);
        if generators.len() as u64 > MAX_LISTED {
            refuse!(
                "this interval is past the limit of {MAX_LISTED} on the number of listed generators"
            );
        }
    }
    Ok(generators)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Whether the n below 40 that pass `contains` are closed under addition.
    fn is_closed(contains: impl Fn(u64) -> bool) -> bool {
        (0..40)
            .filter(|&x| contains(x))
            .all(|x| (0..40).filter(|&y| contains(y)).all(|y| contains(x + y)))
    }

    #[test]
    fn exactly_the_closed_sets_are_taken_and_every_description_gives_the_same() {
        for bits in 0..1u64 << 11 {
            let contains = |n: u64| !(1..=12).contains(&n) || (n > 1 && bits >> (n - 2) & 1 == 1);
            let (small, gaps): (Vec<u64>, Vec<u64>) = (0..=13).partition(|&n| contains(n));
            let semigroup = from_gaps(&gaps).unwrap();
            assert_eq!(semigroup.is_some(), is_closed(contains), "{gaps:?}");
            assert_eq!(from_small_elements(&small).unwrap(), semigroup);
            let Some(semigroup) = semigroup else { continue };
            let apery = semigroup.apery_set();
            assert!((0..30).all(|n| apery.contains(n as i64) == contains(n)));
            let least: Vec<u64> = apery.least.iter().map(|&w| w as u64).collect();
            let kunz: Vec<u64> = least[1..].iter().map(|w| w / least.len() as u64).collect();
            assert_eq!(from_apery_set(&least).unwrap().as_ref(), Some(&semigroup));
            assert_eq!(from_kunz_coordinates(&kunz).unwrap(), Some(semigroup));
        }
        assert_eq!(from_kunz_coordinates(&[1, 3]), Ok(None));
        assert_eq!(from_apery_set(&[0, 4, 7]), Ok(None));
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn an_interval_gives_the_solutions_of_its_inequality(
            c in 1..6u64,
            more in 1..30u64,
            rest in 1..200u64,
        ) {
            let (a, b) = (c + more, c + more + rest);
            let generated = Semigroup::new(interval_generators((b, a), (b, a - c)).unwrap());
            prop_assert_eq!(
                generated.map(Some),
                from_membership(b, |x| a * x % b <= c * x)
            );
        }
    }
}
