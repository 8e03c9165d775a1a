//! Which integers lie in a semigroup of any size.

use std::sync::OnceLock;

use super::limits::MAX_GENERATOR;
use super::{AperySet, Semigroup, elements, triple};
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

/// The most gaps in a list.
const MOST_GAPS: i64 = 20_000_000;
/// The most multiples of the largest generator that a test tries.
const MOST_MULTIPLES: i64 = 1 << 22;

/// Whether `n` is a sum of the minimal `generators`.
pub fn is_element(generators: &[u32], n: i64) -> Result<bool> {
    /// Up to this many words, it is quicker to list the elements than to build an Apéry set.
    const WORDS: usize = 32;
    let Ok(place) = usize::try_from(n) else {
        return Ok(false);
    };
    if let &[a, b] = generators {
        return Ok(triple::is_sum_of(n as u64, a.into(), b.into()));
    }
    let mut buffer = [0; WORDS];
    let Some(words) = buffer.get_mut(..=place / 64) else {
        return Membership::new(Semigroup::from_generators(generators)?).contains(n);
    };
    words[0] = 1;
    generators
        .iter()
        .for_each(|&generator| elements::add(words, generator as usize));
    Ok(words[place / 64] >> (place % 64) & 1 == 1)
}

fn admit_apery_set(size: i64) -> Result<()> {
    if size > MOST_GAPS {
        refuse!(
            "an Apéry set of {} elements is past the limit of {} in a list",
            grouped(size),
            grouped(MOST_GAPS)
        );
    }
    Ok(())
}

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

    /// Becomes that of another `semigroup`, in the memory that it has.
    pub fn start(&mut self, semigroup: &Semigroup) {
        self.semigroup.copy_from(semigroup);
        self.semigroup.gaps = semigroup.gaps_as_bits();
        self.apery.take();
    }

    /// Of the multiplicity.
    pub fn apery(&self) -> Result<&AperySet> {
        admit_apery_set(self.semigroup.multiplicity())?;
        let Semigroup {
            generators,
            frobenius,
            gaps,
            ..
        } = &self.semigroup;
        let a = generators[0];
        Ok(self.apery.get_or_init(|| match gaps {
            Some(gaps) if frobenius + i64::from(a) < elements::BITS => {
                let mut least = vec![0; a as usize];
                elements::ones(!gaps & !(!gaps << a))
                    .for_each(|w| least[(w % a) as usize] = w.into());
                AperySet { least }
            }
            _ => self.semigroup.apery_set(),
        }))
    }

    #[inline]
    pub fn contains(&self, n: i64) -> Result<bool> {
        match self.semigroup.generators[..] {
            _ if n < 0 || n >= self.semigroup.frobenius => Ok(n > self.semigroup.frobenius),
            _ if let Some(gaps) = self.semigroup.gaps => Ok(gaps >> n & 1 == 0),
            [a, b] => Ok(triple::is_sum_of(n as u64, a.into(), b.into())),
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
            _ => Ok(self.apery()?.contains(n)),
        }
    }
}

impl Membership {
    /// Puts 0 in the place of each gap. The `values` reach the Frobenius number.
    pub fn clear_gaps(&self, values: &mut [i64]) -> Result<()> {
        if let Some(gaps) = self.semigroup.gaps {
            elements::ones(gaps).for_each(|gap| values[gap as usize] = 0);
            return Ok(());
        }
        for (n, value) in (0..=self.semigroup.frobenius).zip(values) {
            *value *= i64::from(self.contains(n)?);
        }
        Ok(())
    }

    /// The least element of each class modulo the element `n`, by class.
    pub fn apery_set(&self, n: i64) -> Result<Vec<i64>> {
        if n <= 0 || !self.contains(n)? {
            refuse!(
                "{n} is no positive element of {}, so it has no Apéry set",
                self.semigroup
            );
        }
        admit_apery_set(n)?;
        Ok(AperySet::new(n as u32, &self.semigroup.generators).least)
    }

    /// Ascending.
    pub fn pseudo_frobenius(&self) -> Result<Vec<i64>> {
        let mut numbers = Vec::from_iter(
            self.apery()?
                .pseudo_frobenius(&self.semigroup.generators[1..]),
        );
        numbers.sort_unstable();
        Ok(numbers)
    }

    /// The elements up to F + 1. They are no more than the gaps.
    pub fn small_elements(&self) -> Result<Vec<i64>> {
        let mut gaps = self.gaps()?.into_iter().peekable();
        Ok((0..=self.semigroup.frobenius + 1)
            .filter(|n| gaps.next_if_eq(n).is_none())
            .collect())
    }

    pub fn gaps(&self) -> Result<Vec<i64>> {
        if self.semigroup.genus > MOST_GAPS {
            refuse!(
                "{} gaps are past the limit of {} in a list",
                grouped(self.semigroup.genus),
                grouped(MOST_GAPS)
            );
        }
        Ok(self.apery()?.gaps())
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
        assert_eq!(small.small_elements().unwrap(), [0, 4, 5, 8]);
        assert_eq!(small.pseudo_frobenius().unwrap(), [6, 7]);
        assert_eq!(small.apery_set(5).unwrap(), [0, 11, 12, 8, 4]);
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
