//! Which integers lie in a semigroup of any size.

use std::sync::OnceLock;

use super::limits::MAX_GENERATOR;
use super::{AperySet, Semigroup, triple};
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

/// The most gaps in a list, and the most multiples of the largest generator that a test tries.
const MOST_GAPS: i64 = 20_000_000;
const MOST_MULTIPLES: i64 = 1 << 22;

pub struct Membership {
    pub semigroup: Semigroup,
    apery: OnceLock<AperySet>,
}

impl Membership {
    pub fn new(semigroup: Semigroup) -> Self {
        Self {
            semigroup,
            apery: OnceLock::new(),
        }
    }

    fn apery(&self) -> &AperySet {
        self.apery.get_or_init(|| self.semigroup.apery_set())
    }

    pub fn contains(&self, n: i64) -> Result<bool> {
        match self.semigroup.generators[..] {
            _ if n < 0 || n >= self.semigroup.frobenius => Ok(n > self.semigroup.frobenius),
            [a, middle, b] if u64::from(a) > MAX_GENERATOR => {
                let mut rests = (0..=n / i64::from(b)).map(|count| n - count * i64::from(b));
                let is_sum = |rest: i64| triple::is_sum_of(rest as u64, a.into(), middle.into());
                let is_member = rests.by_ref().take(MOST_MULTIPLES as usize).any(is_sum);
                if !is_member && rests.next().is_some() {
                    refuse!(
                        "the element {n} is past the limit of {} times the largest generator",
                        grouped(MOST_MULTIPLES)
                    );
                }
                Ok(is_member)
            }
            _ => Ok(self.apery().contains(n)),
        }
    }

    pub fn gaps(&self) -> Result<Vec<i64>> {
        if self.semigroup.genus > MOST_GAPS {
            refuse!(
                "{} gaps are past the limit of {} in a list",
                grouped(self.semigroup.genus),
                grouped(MOST_GAPS)
            );
        }
        Ok(self.apery().gaps())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_told_at_any_size() {
        let of = |generators: [u64; 3]| Membership::new(Semigroup::new(generators).unwrap());
        let small = of([4, 5, 11]);
        assert_eq!(small.gaps().unwrap(), [1, 2, 3, 6, 7]);
        assert_eq!(
            Vec::from_iter((-1..10).filter(|&n| small.contains(n).unwrap())),
            [0, 4, 5, 8, 9]
        );
        let large = of([3_000_017, 4_100_001, 5_200_003]);
        let apery = large.semigroup.apery_set();
        for n in apery
            .least
            .iter()
            .step_by(100_003)
            .flat_map(|&w| [w, w - apery.modulus()])
        {
            assert_eq!(large.contains(n).unwrap(), apery.contains(n), "{n}");
        }
        assert!(large.gaps().is_err());
    }
}
