//! Gluings S = d₁S₁ + d₂S₂. Either part may be ℕ.

use std::collections::BTreeSet;

use num_integer::Integer;

use super::{AperySet, angled};
use crate::support::error::{Result, refuse};

/// The two parts, by their minimal generators, and their factors.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Gluing {
    pub parts: [Vec<u32>; 2],
    pub factors: [u32; 2],
}

fn gcd(numbers: &[u32]) -> u32 {
    numbers.iter().fold(0, |gcd, n| n.gcd(&gcd))
}

impl Gluing {
    /// Says which condition of the definition fails, if one does.
    pub fn check(&self) -> Result<()> {
        let [d1, d2] = self.factors;
        if d1.gcd(&d2) != 1 {
            refuse!(
                "not a gluing: gcd(d1, d2) = gcd({d1}, {d2}) = {}, and it must be 1",
                d1.gcd(&d2)
            );
        }
        for (i, factor, part) in [(1, d1, &self.parts[1]), (2, d2, &self.parts[0])] {
            if !AperySet::new(part[0], &part[1..]).contains(factor.into()) {
                refuse!(
                    "not a gluing: d{i} = {factor} is not in S{} = {}",
                    3 - i,
                    angled(part)
                );
            }
            if part.contains(&factor) {
                refuse!(
                    "not a gluing: d{i} = {factor} is a minimal generator of S{} = {}",
                    3 - i,
                    angled(part)
                );
            }
        }
        Ok(())
    }

    /// The minimal generators of the glued semigroup, in no order.
    pub fn glued(&self) -> impl Iterator<Item = u64> {
        (0..2).flat_map(move |i| {
            self.parts[i]
                .iter()
                .map(move |&n| u64::from(n) * u64::from(self.factors[i]))
        })
    }

    /// Every ordered way to write the semigroup of these minimal `generators` as a gluing. The
    /// first part has exactly the generators that d₁ divides, so only gcds of generators need
    /// trying.
    pub fn all(generators: &[u32]) -> Vec<Self> {
        // Each generator of a gluing is a multiple of d₁ > 1 or of d₂ > 1, so no three are pairwise
        // coprime.
        let is_coprime = |x: &u32, y: &u32| x.gcd(y) == 1;
        if let Some(other) = generators.iter().find(|n| is_coprime(n, &generators[0]))
            && generators
                .iter()
                .any(|n| is_coprime(n, other) && is_coprime(n, &generators[0]))
        {
            return Vec::new();
        }
        let mut gcds = BTreeSet::new();
        for &n in generators {
            let with_n: Vec<u32> = gcds
                .iter()
                .map(|d| n.gcd(d))
                .chain([n])
                .filter(|&d| d > 1)
                .collect();
            gcds.extend(with_n);
        }
        let split = |d1: u32| {
            let (first, second): (Vec<u32>, Vec<u32>) =
                generators.iter().partition(|&n| n % d1 == 0);
            let d2 = Some(gcd(&second)).filter(|&d2| d2 > 1)?;
            let divided = |part: Vec<u32>, d: u32| part.into_iter().map(|n| n / d).collect();
            let gluing = Self {
                parts: [divided(first, d1), divided(second, d2)],
                factors: [d1, d2],
            };
            gluing.check().is_ok().then_some(gluing)
        };
        gcds.into_iter().filter_map(split).collect()
    }
}

/// A complete intersection is ℕ or a gluing of two (Delorme). Relations add up under gluing, so any
/// one decomposition decides it.
pub fn is_complete_intersection(generators: &[u32]) -> bool {
    generators.len() <= 2
        || Gluing::all(generators)
            .first()
            .is_some_and(|g| g.parts.iter().all(|part| is_complete_intersection(part)))
}
