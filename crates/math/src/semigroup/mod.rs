//! A numerical semigroup, held as its minimal generators.

mod apery;
pub mod descriptions;
pub mod elements;
pub mod gluing;
pub mod limits;
pub mod membership;
pub mod triple;

use std::fmt;
use std::hash::{Hash, Hasher};

use num_integer::Integer;

use crate::support::error::{Error, Result, refuse};
use crate::support::text::joined;
pub use apery::AperySet;

/// A numerical semigroup other than ℕ.
#[derive(Debug, Clone)]
pub struct Semigroup {
    pub(crate) generators: Vec<u32>,
    pub(crate) frobenius: i64,
    pub(crate) genus: i64,
    /// Bit n is set if n is a gap. Only code that has this at hand fills it in.
    pub(crate) gaps: Option<u128>,
}

impl Semigroup {
    /// The semigroup that these numbers generate. They may be unsorted, repeated, zero or
    /// redundant.
    ///
    /// # Errors
    /// [`Error::Naturals`] if 1 is among them. [`Error::Input`] if their gcd is not 1, or if the
    /// semigroup is past a limit on its size.
    pub fn new(generators: impl IntoIterator<Item = u64>) -> std::result::Result<Self, Error> {
        Self::generated(generators, false)
    }

    /// As [`Self::new`], but it gives up as soon as the series would be past a limit.
    #[doc(hidden)]
    pub fn for_series(generators: impl IntoIterator<Item = u64>) -> Result<Self> {
        Self::generated(generators, true)
    }

    fn generated(generators: impl IntoIterator<Item = u64>, is_for_series: bool) -> Result<Self> {
        let mut listed: Vec<u64> = generators.into_iter().collect();
        listed.retain(|&n| n > 0);
        listed.sort_unstable();
        match listed
            .iter()
            .fold(0, |gcd, n| if gcd == 1 { 1 } else { n.gcd(&gcd) })
        {
            0 => refuse!("there is no positive generator"),
            1 if listed[0] == 1 => return Err(Error::Naturals),
            1 => {}
            gcd => refuse!("the generators have gcd {gcd}; a numerical semigroup needs gcd 1"),
        }
        let short = elements::reduce(&listed, &mut [0; 16]);
        let long = || {
            let is_long = !is_for_series && listed.len() as u64 > limits::MAX_EMBEDDING_DIM;
            is_long.then(|| elements::reduce(&listed, &mut [0; 1 << 13]))?
        };
        if let Some(semigroup) = short.or_else(long) {
            return Ok(semigroup);
        }
        if let Some(generators) = large_and_few(&listed)?
            && let Some((frobenius, genus)) = triple::size_of_few(&generators)?
        {
            let semigroup = Self {
                generators,
                frobenius,
                genus,
                gaps: None,
            };
            if is_for_series && semigroup.embedding_dim() == 2 {
                semigroup.admit()?;
            }
            return Ok(semigroup);
        }
        let a = listed[0];
        let admit = |count: usize, n: u64| match is_for_series {
            true => limits::admit_generator(count as u64, n),
            false => limits::admit_apery_set(a, count as u64, n),
        };
        // Those below twice the least are minimal.
        listed.dedup();
        admit(listed.partition_point(|&n| n / 2 < a), a)?;
        let mut generators = vec![listed[0] as u32];
        let mut apery = AperySet::new(generators[0], &[]);
        for &n in &listed[1..] {
            let least = apery.least[(n % listed[0]) as usize];
            if least == apery::UNREACHED || n < least as u64 {
                admit(generators.len() + 1, n)?;
                generators.push(n as u32);
                apery.add(n as u32);
            }
        }
        let Some((frobenius, genus)) = apery.frobenius_and_genus() else {
            refuse!("the generators leave infinitely many gaps");
        };
        let semigroup = Self {
            generators,
            frobenius,
            genus,
            gaps: None,
        };
        if is_for_series {
            semigroup.admit()?;
        }
        Ok(semigroup)
    }

    /// Refuses a semigroup that is past a limit on its size, for work that grows with its
    /// generators.
    #[doc(hidden)]
    pub fn admit(&self) -> Result<()> {
        let (k, b) = (self.generators.len() as u64, self.max_generator() as u64);
        if k == 3 && b > limits::MAX_GENERATOR {
            refuse!(
                "the generator {b} is past the limit of {} for all but the default columns, such \
                 as those of --with",
                limits::MAX_GENERATOR
            );
        }
        limits::admit_generator(k, b)?;
        limits::admit_work(k, b, (self.frobenius + self.generator_sum()) as u64)
    }

    /// The semigroup of generators that were stored or computed.
    #[doc(hidden)]
    pub fn from_generators(generators: &[u32]) -> Result<Self> {
        Self::new(generators.iter().map(|&n| u64::from(n)))
    }

    /// A buffer for an enumerator to fill.
    #[doc(hidden)]
    pub fn buffer() -> Self {
        Self {
            generators: vec![2, 3],
            frobenius: 1,
            genus: 1,
            gaps: None,
        }
    }

    /// Becomes `other`, in the memory that it has.
    #[inline]
    #[doc(hidden)]
    pub fn copy_from(&mut self, other: &Self) {
        self.generators.clear();
        self.generators.extend_from_slice(&other.generators);
        (self.frobenius, self.genus, self.gaps) = (other.frobenius, other.genus, other.gaps);
    }

    /// The minimal generators, ascending. There are at least two.
    pub fn generators(&self) -> &[u32] {
        &self.generators
    }

    /// The largest integer that is not in the semigroup.
    pub fn frobenius(&self) -> i64 {
        self.frobenius
    }

    /// How many positive integers are not in the semigroup.
    pub fn genus(&self) -> i64 {
        self.genus
    }

    /// The number of minimal generators.
    pub fn embedding_dim(&self) -> i64 {
        self.generators.len() as i64
    }

    /// The least generator.
    pub fn multiplicity(&self) -> i64 {
        self.generators[0].into()
    }

    /// The largest minimal generator.
    pub fn max_generator(&self) -> i64 {
        self.generators[self.generators.len() - 1].into()
    }

    /// The sum of the minimal generators.
    pub fn generator_sum(&self) -> i64 {
        self.generators.iter().map(|&n| i64::from(n)).sum()
    }

    /// The number of pseudo-Frobenius numbers: the gaps that no generator takes to a gap.
    pub fn cm_type(&self) -> i64 {
        let Some(gaps) = self.gaps else {
            // With at most three generators, the type is at most 2 (Herzog).
            let is_small = self.generators.len() <= 3;
            return if is_small {
                self.asymmetry().min(2)
            } else {
                self.apery_set().cm_type(&self.generators[1..])
            };
        };
        self.pseudo_frobenius_bits(gaps).count_ones().into()
    }

    /// From the bits of its `gaps`.
    #[inline]
    pub(crate) fn pseudo_frobenius_bits(&self, gaps: u128) -> u128 {
        self.generators.iter().fold(gaps, |pseudo, &n| {
            pseudo & !gaps.checked_shr(n).unwrap_or(0)
        })
    }

    /// 2·genus − F, which is at least the type.
    #[doc(hidden)]
    pub fn asymmetry(&self) -> i64 {
        2 * self.genus - self.frobenius
    }

    /// The generators between the least and the largest.
    #[doc(hidden)]
    pub fn middle(&self) -> &[u32] {
        &self.generators[1..self.generators.len() - 1]
    }

    /// d = gcd(nᵢ − n₁). Two lengths of one element differ by a multiple of it.
    #[doc(hidden)]
    pub fn length_gcd(&self) -> u32 {
        let mut gcd = 0;
        for pair in self.generators.windows(2) {
            gcd = if pair[1] - pair[0] == 1 {
                1
            } else {
                gcd.gcd(&(pair[1] - pair[0]))
            };
            if gcd == 1 {
                break;
            }
        }
        gcd
    }

    /// The Apéry set of the multiplicity.
    #[doc(hidden)]
    pub fn apery_set(&self) -> AperySet {
        let a = self.multiplicity();
        // Very many generators leave few gaps in each class, and it is quicker to list the elements.
        if self.generators.len() as u64 <= limits::MAX_EMBEDDING_DIM || self.frobenius > 16 * a {
            return AperySet::new(self.generators[0], &self.generators[1..]);
        }
        let elements =
            elements::Elements::new(self.generators.iter().map(|&n| n.into()), self.frobenius);
        let least_from = |class| (class..).step_by(a as usize).find(|&n| elements.has(n));
        AperySet {
            least: (0..a).filter_map(least_from).collect(),
        }
    }
}

/// The minimal generators of the ascending `listed`, if they are plainly two or three, and too large for
/// an Apéry set to be quick.
fn large_and_few(listed: &[u64]) -> Result<Option<Vec<u32>>> {
    /// How many multiples of the third generator are tried to show that a further number is
    /// redundant.
    const MULTIPLES: u64 = 1000;
    let &[a, .., largest] = listed else {
        return Ok(None);
    };
    if a <= 1000 && largest <= limits::MAX_GENERATOR {
        return Ok(None);
    }
    let admit = |n: u64| match n {
        ..=limits::MAX_OF_THREE => Ok(n),
        _ => refuse!(
            "the generator {n} is past the limit of {} on one of two or three, and of {} on any other",
            limits::MAX_OF_THREE,
            limits::MAX_GENERATOR
        ),
    };
    let Some(middle) = listed
        .iter()
        .copied()
        .find(|n| n % a != 0)
        .map(admit)
        .transpose()?
    else {
        return Ok(None);
    };
    let third = listed
        .iter()
        .copied()
        .find(|&n| !triple::is_sum_of(n, a, middle));
    let Some(b) = third.map(admit).transpose()? else {
        return Ok(Some(vec![a as u32, middle as u32]));
    };
    let is_sum = |&n: &u64| {
        [(a, b), (middle, b)]
            .iter()
            .any(|&(u, v)| triple::is_sum_of(n, u, v))
            || (0..=MULTIPLES.min(n / b)).any(|times| triple::is_sum_of(n - times * b, a, middle))
    };
    Ok(listed
        .iter()
        .all(is_sum)
        .then(|| vec![a as u32, middle as u32, b as u32]))
}

impl PartialEq for Semigroup {
    fn eq(&self, other: &Self) -> bool {
        self.generators == other.generators
    }
}

impl Eq for Semigroup {}

impl Hash for Semigroup {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.generators.hash(state);
    }
}

impl fmt::Display for Semigroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&angled(&self.generators))
    }
}

/// `⟨6,9,20⟩`.
pub fn angled(generators: &[u32]) -> String {
    format!("⟨{}⟩", joined(generators, ","))
}
