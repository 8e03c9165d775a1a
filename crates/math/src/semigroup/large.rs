//! Semigroups with two or three large generators. Their Frobenius number, genus and type take few
//! steps, so for those alone the generators may pass the 31 bits that a survey stores.

use super::{Semigroup, ascending, limits, triple};
use crate::support::error::{Result, refuse};

/// The minimal generators of a semigroup of any size, ascending.
#[derive(Clone, Copy)]
pub enum Generators<'a> {
    Small(&'a [u32]),
    Large(&'a [u64]),
}

impl Generators<'_> {
    #[inline]
    pub fn count(self) -> usize {
        match self {
            Self::Small(all) => all.len(),
            Self::Large(all) => all.len(),
        }
    }

    #[inline]
    pub fn get(self, place: usize) -> u64 {
        match self {
            Self::Small(all) => all[place].into(),
            Self::Large(all) => all[place],
        }
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = u64> {
        (0..self.count()).map(move |place| self.get(place))
    }

    #[inline]
    pub fn to_vec(self) -> Vec<u64> {
        match self {
            Self::Small(all) => all.iter().map(|&n| n.into()).collect(),
            Self::Large(all) => all.to_vec(),
        }
    }
}

fn past_64_bits<T>(what: &str) -> Result<T> {
    refuse!("{what} is past the limit of 64 bits")
}

/// The minimal generators of the ascending `listed`, if they are plainly two or three, and too large for
/// an Apéry set to be quick.
fn large_and_few(listed: &[u64]) -> Result<Option<Vec<u64>>> {
    /// How many multiples of the third generator are tried to show that a further number is
    /// redundant.
    const MULTIPLES: u64 = 1000;
    let &[a, .., largest] = listed else {
        return Ok(None);
    };
    if a <= 1000 && largest <= limits::MAX_GENERATOR {
        return Ok(None);
    }
    let first = |is_new: &dyn Fn(u64) -> bool| match listed.iter().find(|&&n| is_new(n)) {
        Some(&n) if n > i64::MAX as u64 => past_64_bits(&format!("the generator {n}")),
        found => Ok(found.copied()),
    };
    let Some(middle) = first(&|n| n % a != 0)? else {
        return Ok(None);
    };
    let Some(b) = first(&|n| !triple::is_sum_of(n, a, middle))? else {
        return Ok(Some(vec![a, middle]));
    };
    let is_sum = |&n: &u64| {
        [(a, b), (middle, b)]
            .iter()
            .any(|&(u, v)| triple::is_sum_of(n, u, v))
            || (0..=MULTIPLES.min(n / b)).any(|times| triple::is_sum_of(n - times * b, a, middle))
    };
    Ok(listed.iter().all(is_sum).then(|| vec![a, middle, b]))
}

#[doc(hidden)]
impl Semigroup {
    /// As [`Self::new`], but two or three generators may be as large as the Frobenius number allows.
    /// Read them through [`Self::whole_generators`].
    pub fn of_any_size(generators: &[u64]) -> Result<Self> {
        let numbers = generators.iter().copied();
        if generators.iter().any(|&n| n > limits::MAX_OF_THREE)
            && let Some(semigroup) = Self::of_large_and_few(&ascending(numbers.clone())?)?
        {
            return Ok(semigroup);
        }
        Self::new(numbers)
    }

    pub(super) fn of_large_and_few(listed: &[u64]) -> Result<Option<Self>> {
        let Some(whole) = large_and_few(listed)? else {
            return Ok(None);
        };
        if whole.iter().map(|&n| u128::from(n)).sum::<u128>() > i64::MAX as u128 {
            return past_64_bits("the sum of the generators");
        }
        let cut = |&n: &u64| {
            if n > limits::MAX_OF_THREE {
                u32::MAX
            } else {
                n as u32
            }
        };
        let generators = Vec::from_iter(whole.iter().map(cut));
        let size = triple::size_of_few(Generators::Large(&whole))?;
        Ok(size.map(|(frobenius, genus)| Self {
            large: generators.contains(&u32::MAX).then(|| whole.into()),
            generators,
            frobenius,
            genus,
            gaps: None,
        }))
    }

    #[inline]
    pub fn whole_generators(&self) -> Generators<'_> {
        match &self.large {
            Some(large) => Generators::Large(large),
            None => Generators::Small(&self.generators),
        }
    }

    /// Refuses generators past 31 bits, for a survey and for all that needs more than the type.
    #[inline]
    pub fn admit_stored(&self) -> Result<()> {
        if self.large.is_some() {
            refuse!(
                "the generator {} is past the limit of {} on one of two or three; beyond that, \
                 only a question about the Frobenius number, the genus and the type is answered, \
                 as by `list` or `show --columns`",
                self.max_generator(),
                limits::MAX_OF_THREE
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        /// Roberts's formula for an arithmetic sequence, and Selmer's for its genus.
        #[test]
        fn an_arithmetic_sequence_has_its_size_or_is_refused(
            (a, d) in (3..1u64 << 62, 1..1u64 << 61),
            cuts in prop::array::uniform2(0..62u32),
        ) {
            let (a, d) = (3 + (a >> cuts[0]), 1 + (d >> cuts[1]));
            let d = (d..).find(|&d| num_integer::gcd(a, d) == 1).unwrap();
            let found = Semigroup::of_any_size(&[a, a + d, a + 2 * d]);
            let (a, d) = (i128::from(a), i128::from(d));
            let frobenius = (a - 2) / 2 * a + d * (a - 1);
            let genus = ((a - 1) * ((a - 1) / 2 + d) + (a - 1) % 2 * ((a - 1) / 2 + 1)) / 2;
            match found {
                Ok(it) => prop_assert_eq!((it.frobenius.into(), it.genus.into()), (frobenius, genus)),
                Err(_) => prop_assert!(frobenius.max(3 * (a + d)) > i64::MAX.into()),
            }
        }
    }
}
