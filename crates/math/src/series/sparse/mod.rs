//! The sparse route, for few large generators: polynomials are lists of O(b) terms.

mod search;
mod table;

use num_bigint::BigInt;
use num_traits::{PrimInt, Signed};

use super::polynomial::{Coefficient, Polynomial};
use super::{Measures, PerLength, Profile};
use crate::semigroup::{AperySet, Semigroup};
use crate::support::error::{Result, refuse};
use crate::support::interrupt;
pub use search::{Steps, largest_corner};
use table::Table;

/// The most terms in any polynomial on the way: 256 MB.
pub const MAX_TERMS: usize = 1 << 24;

/// A pass over so many terms takes far longer than a look at the clock.
const LONG_PASS: usize = 1 << 14;

fn admit_terms(terms: usize) -> Result<()> {
    if terms > LONG_PASS {
        interrupt::check()?;
    }
    if terms > MAX_TERMS {
        refuse!("a polynomial on the way is past the limit of {MAX_TERMS} terms");
    }
    Ok(())
}

/// Series times (1 − t^a)(1 − t^b). No coefficient passes 2b + 2 in size, as no length that the
/// searches meet passes b.
pub struct Bases {
    /// Of the Hilbert series H.
    hilbert: Polynomial,
    /// Of H times the two outer terms of λ.
    lambda: Polynomial,
    /// Of the length functions.
    pub lengths: PerLength<Polynomial>,
    apery: AperySet,
}

/// The χ and χ̂ numerators that one base numerator grows into.
pub struct Expansion<C> {
    pub chi: Polynomial<C>,
    pub chihat: Polynomial<C>,
    pub profile: Profile,
}

impl<C: Coefficient> Expansion<C> {
    pub fn into_big(self) -> Expansion<BigInt> {
        Expansion {
            chi: self.chi.into_big(),
            chihat: self.chihat.into_big(),
            profile: self.profile,
        }
    }
}

type Expansions<C> = (Polynomial<C>, Vec<Expansion<C>>);

impl Bases {
    pub fn new(semigroup: &Semigroup) -> Result<Self> {
        let (a, b) = (semigroup.multiplicity(), semigroup.max_generator());
        let longest = Steps::longest(&semigroup.generators)?;
        let shortest = Steps::shortest(&semigroup.generators)?;
        let (apery_a, apery_b) = (&longest.apery_polynomial, &shortest.apery_polynomial);
        Ok(Self {
            hilbert: apery_a.differenced(b),
            lambda: Polynomial::default().plus(apery_b, a).plus(apery_a, b),
            lengths: PerLength::new(
                longest.jumps.differenced(b).plus(apery_b, a),
                shortest.jumps.differenced(a).plus(apery_a, b),
                search::staircases(semigroup)?,
            ),
            apery: longest.apery,
        })
    }

    /// Without the length functions, for expanding the base numerators of others. It needs no
    /// search.
    pub fn of_hilbert(semigroup: &Semigroup) -> Self {
        let (a, b, apery) = (
            semigroup.multiplicity(),
            semigroup.max_generator(),
            semigroup.apery_set(),
        );
        let apery_a = Polynomial::of_set(apery.least.iter().copied());
        let apery_b = Polynomial::of_set(AperySet::new(b as u32, &semigroup.generators).least);
        let lambda = Polynomial::default().plus(&apery_b, a).plus(&apery_a, b);
        Self {
            hilbert: apery_a.differenced(b),
            lambda,
            lengths: PerLength::default(),
            apery,
        }
    }

    /// Bits, sign included, that hold every coefficient on the way from `bases`. A factor 1 − tⁿ at
    /// most doubles the largest coefficient, and χ̂ is a sum of at most k such products.
    fn bits(&self, semigroup: &Semigroup, bases: &[Polynomial]) -> i64 {
        let all = bases
            .iter()
            .chain([&self.hilbert, &self.lambda])
            .flat_map(|base| &base.0);
        let largest = all.map(|term| term.1.abs()).max().unwrap_or(1);
        i64::from((largest * semigroup.embedding_dim()).ilog2()) + semigroup.embedding_dim()
    }

    /// What `base` gives without being multiplied out.
    fn profile(&self, semigroup: &Semigroup, base: &Polynomial) -> Profile {
        let outer = semigroup.multiplicity() + semigroup.max_generator();
        let meets = base
            .0
            .iter()
            .rev()
            .any(|term| self.apery.contains(term.0 - outer));
        Profile::of_base(semigroup, base.degree(), meets)
    }

    fn expand_in<C: Coefficient>(
        &self,
        semigroup: &Semigroup,
        bases: &[Polynomial],
    ) -> Result<Expansions<C>> {
        let middle = || semigroup.middle().iter().map(|&n| i64::from(n));
        let (mut hilbert, mut lambda) = (self.hilbert.widened::<C>(), self.lambda.widened::<C>());
        for n in middle() {
            lambda = lambda.differenced(n).plus(&hilbert, n);
            hilbert = hilbert.differenced(n);
            admit_terms(lambda.0.len())?;
        }
        let mut expansions = Vec::with_capacity(bases.len());
        for base in bases {
            let mut chi = base.widened::<C>();
            for n in middle() {
                chi = chi.differenced(n);
                admit_terms(chi.0.len())?;
            }
            let chihat = chi.minus(&lambda, 0);
            let profile = Profile {
                chi_terms: chi.terms(),
                chihat_terms: chihat.terms(),
                chihat_degree: chihat.degree(),
                ..self.profile(semigroup, base)
            };
            expansions.push(Expansion {
                chi,
                chihat,
                profile,
            });
        }
        Ok((hilbert, expansions))
    }

    /// K, and the numerators of each of `bases`.
    pub fn expand(
        &self,
        semigroup: &Semigroup,
        bases: &[Polynomial],
    ) -> Result<Expansions<BigInt>> {
        if self.bits(semigroup, bases) > 128 {
            return self.expand_in(semigroup, bases);
        }
        let (hilbert, expansions) = self.expand_in::<i128>(semigroup, bases)?;
        Ok((
            hilbert.into_big(),
            expansions.into_iter().map(Expansion::into_big).collect(),
        ))
    }

    /// As [`Self::profiles`], in tables of `room` coefficients from the exponent `first` on.
    fn profiles_in_tables<T: PrimInt + Signed>(
        &self,
        semigroup: &Semigroup,
        bases: &[Polynomial],
        first: i64,
        room: usize,
    ) -> (i64, Vec<Profile>) {
        let middle = || semigroup.middle().iter().map(|&n| n as usize);
        let [mut hilbert, mut lambda] =
            [&self.hilbert, &self.lambda].map(|base| Table::<T>::new(base, first, room));
        let mut before = Vec::with_capacity(room);
        for n in middle() {
            lambda.difference(n, &mut before);
            hilbert.difference(n, &mut before);
            lambda.add(&before, n);
        }
        let profile = |base: &Polynomial| {
            let mut chi = Table::<T>::new(base, first, room);
            middle().for_each(|n| chi.difference(n, &mut before));
            let (chihat_terms, chihat_degree) = chi.size_of_difference(&lambda);
            Profile {
                chi_terms: chi.terms(),
                chihat_terms,
                chihat_degree,
                ..self.profile(semigroup, base)
            }
        };
        (hilbert.terms(), bases.iter().map(profile).collect())
    }

    /// The terms of K, and the profile of each of `bases`.
    pub fn profiles(
        &self,
        semigroup: &Semigroup,
        bases: &[Polynomial],
    ) -> Result<(i64, Vec<Profile>)> {
        fn brief<C: Coefficient>((hilbert, expansions): Expansions<C>) -> (i64, Vec<Profile>) {
            (
                hilbert.terms(),
                expansions.iter().map(|e| e.profile).collect(),
            )
        }
        /// A table may have this many places for each term of a base numerator, times the middle
        /// generators.
        const MOST_SPREAD: i64 = 4;
        let all = || bases.iter().chain([&self.hilbert, &self.lambda]);
        let first = all()
            .filter_map(|base| base.0.first())
            .fold(0, |first, term| term.0.min(first));
        let of_middle: i64 = semigroup.middle().iter().map(|&n| i64::from(n)).sum();
        let room = all().map(Polynomial::degree).max().unwrap_or(0) + of_middle + 1 - first;
        let terms: i64 = all().map(Polynomial::terms).sum();
        let is_full =
            room <= (MOST_SPREAD * terms * semigroup.middle().len() as i64).min(MAX_TERMS as i64);
        match (self.bits(semigroup, bases), is_full) {
            (..=32, true) => {
                Ok(self.profiles_in_tables::<i32>(semigroup, bases, first, room as usize))
            }
            (..=64, true) => {
                Ok(self.profiles_in_tables::<i64>(semigroup, bases, first, room as usize))
            }
            (..=64, false) => self.expand_in::<i64>(semigroup, bases).map(brief),
            _ => self.expand(semigroup, bases).map(brief),
        }
    }
}

/// A search keeps at most b² factorizations: one for each value below b², or b − a corners in each
/// of b − a staircases. No degree passes 2b² + σ. With two generators, both numbers are below 4b.
pub fn is_surely_within_limits(semigroup: &Semigroup) -> bool {
    (semigroup.embedding_dim() == 2 || semigroup.max_generator() <= 2700)
        && semigroup.admit().is_ok()
}

pub fn measure(semigroup: &Semigroup) -> Result<Measures> {
    let bases = Bases::new(semigroup)?;
    let (hilbert_terms, mut profiles) = bases.profiles(semigroup, bases.lengths.as_slice())?;
    let cm_type = bases.apery.cm_type(&semigroup.generators[1..]);
    Ok(Measures {
        cm_type,
        hilbert_terms,
        lengths: PerLength::from_fn(|_| profiles.remove(0)),
    })
}

pub fn measure_dissonance(semigroup: &Semigroup) -> Result<Measures> {
    let bases = Bases::new(semigroup)?;
    let lengths = PerLength::from_fn(|f| bases.profile(semigroup, &bases.lengths[f]));
    Ok(Measures {
        cm_type: bases.apery.cm_type(&semigroup.generators[1..]),
        hilbert_terms: 0,
        lengths,
    })
}
