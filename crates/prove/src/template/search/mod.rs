//! The search for the certificate of one case. Nothing here needs to be right for a theorem to be.
//!
//! It computes with plain integers, at one huge value of x, and reads each polynomial off the digits of
//! its value.

mod digits;
mod groebner;
mod lattice;
mod runs;

use std::collections::BTreeMap;
use std::sync::Arc;

use nsurvey_math::support::interrupt;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::certificate::{self, Coefficients, Order, Presentation};
use digits::Base;
use groebner::{Basis, positive_part};
use lattice::{Vector, dot, minus, negated};

/// The most relations that are taken into a basis: for a class, and for one value of n.
pub const MAX_RELATIONS: usize = 1000;
const MAX_RELATIONS_OF_ONE: usize = 2000;

pub enum Setback {
    /// The class must be cut into so many.
    Split(u64),
    LongPeriod,
    ManyRelations,
    Interrupted,
}

pub type Found<T> = Result<T, Setback>;

impl Setback {
    fn check_interrupt() -> Found<()> {
        interrupt::check().map_err(|_| Self::Interrupted)
    }
}

pub enum Start {
    /// There is no semigroup. The factor 1 stands for ℕ.
    CommonFactor(Coefficients),
    Semigroup(Arc<Search>, Presentation),
}

/// What is kept of a case, to find more of its certificate later.
#[derive(Clone)]
pub struct Search {
    base: Base,
    generators: Vector,
    /// That of the Apéry set.
    basis: Basis,
    short_relations: Vec<Vector>,
}

/// The place of a generator that one of the `relations` gives as a sum of others, with that relation.
fn redundancy(relations: &[Vector]) -> Option<(usize, Vector)> {
    let mut both_ways = relations.iter().flat_map(|it| [it.clone(), negated(it)]);
    both_ways.find_map(|relation| {
        let side = positive_part(&relation);
        let place = side.iter().position(One::is_one)?;
        side.iter()
            .sum::<BigInt>()
            .is_one()
            .then_some((place, relation))
    })
}

impl Search {
    /// For the semigroup of these `entries`, which are polynomials that are not negative.
    pub fn start(entries: &[Vec<BigInt>]) -> Found<Start> {
        let base = Base::suited_to(entries);
        let entries = Vec::from_iter(entries.iter().map(|it| base.value(it)));
        let gcd = entries.iter().fold(BigInt::ZERO, |gcd, it| gcd.gcd(it));
        if !gcd.is_one() || entries.iter().any(One::is_one) {
            let factor = if gcd.is_zero() { 2.into() } else { gcd };
            entries
                .iter()
                .try_for_each(|it| base.polynomial(&(it / &factor)).map(drop))?;
            return base.polynomial(&factor).map(Start::CommonFactor);
        }
        let mut generators = Vec::from_iter(entries.iter().filter(|it| !it.is_zero()).cloned());
        generators.sort();
        generators.dedup();
        let alone = |entry: &BigInt| {
            generators
                .iter()
                .map(|it| BigInt::from(it == entry))
                .collect()
        };
        let mut factorizations: Vec<Vector> = entries.iter().map(alone).collect();
        loop {
            let (search, bezout) = Self::new(base, generators)?;
            let Some((place, relation)) = redundancy(&search.basis.relations) else {
                let presentation = search.presentation(bezout, &factorizations)?;
                return Ok(Start::Semigroup(search.into(), presentation));
            };
            for factorization in &mut factorizations {
                *factorization = minus(factorization, &factorization[place], &relation);
                factorization.remove(place);
            }
            generators = search.generators;
            generators.remove(place);
        }
    }

    /// With some integers that combine the `generators` to 1.
    fn new(base: Base, generators: Vector) -> Found<(Self, Vector)> {
        let (triangular, bezout) = lattice::triangular(&generators);
        let short_relations = lattice::reduced(triangular.clone(), &generators)?;
        let start = [&short_relations[..], &triangular].concat();
        let basis = Basis::new(Order::MostLeast, &start, &generators, most_relations(base))?;
        Ok((
            Self {
                base,
                generators,
                basis,
                short_relations,
            },
            bezout,
        ))
    }

    fn polynomials(&self, vector: &Vector) -> Found<certificate::Vector> {
        vector.iter().map(|it| self.base.polynomial(it)).collect()
    }

    fn vectors(&self, vectors: &[Vector]) -> Found<Vec<certificate::Vector>> {
        vectors.iter().map(|it| self.polynomials(it)).collect()
    }

    /// Of all combinations that give 1, that through the Apéry set needs no classes but those of the
    /// relations.
    fn presentation(&self, mut bezout: Vector, factorizations: &[Vector]) -> Found<Presentation> {
        let bases = BTreeMap::from([(Order::MostLeast, self.written(self.basis.clone())?)]);
        bezout[0] = BigInt::ZERO;
        bezout = self.basis.normal_form(bezout)?;
        bezout[0] = (1 - dot(&bezout[1..], &self.generators[1..])) / &self.generators[0];
        Ok(Presentation {
            generators: self.polynomials(&self.generators)?,
            factorizations: self.vectors(factorizations)?,
            bezout: self.polynomials(&bezout)?,
            bases,
            normal_forms: None,
        })
    }

    fn written(
        &self,
        Basis {
            mut relations,
            runs,
            ..
        }: Basis,
    ) -> Found<certificate::Basis> {
        let mut runs = Vec::from_iter(runs.into_iter().map(|it| it.aligned(&mut relations)));
        runs.sort_by_key(|it| it.first[0][it.lead()].clone());
        let run = |run: &runs::Run| {
            Ok(certificate::Run {
                first: self.vectors(&run.first)?,
                step: self.polynomials(&run.step)?,
                count: self.base.polynomial(&run.count)?,
            })
        };
        Ok(certificate::Basis {
            runs: runs.iter().map(run).collect::<Found<_>>()?,
            relations: self.vectors(&relations)?,
        })
    }

    pub fn basis(&self, order: Order) -> Found<certificate::Basis> {
        let start = [&self.basis.relations[..], &self.short_relations].concat();
        self.written(Basis::new(
            order,
            &start,
            &self.generators,
            most_relations(self.base),
        )?)
    }

    pub fn normal_forms(&self) -> Found<Vec<certificate::Vector>> {
        let mut forms = Vec::new();
        for corner in self.basis.corners(&self.generators[0]) {
            Setback::check_interrupt()?;
            for place in 1..corner.len() {
                let mut above = corner.clone();
                above[place] += 1;
                forms.push(self.basis.normal_form(above)?);
            }
        }
        forms.sort();
        forms.dedup();
        self.vectors(&forms)
    }
}

fn most_relations(base: Base) -> usize {
    if base.is_for_constants() {
        MAX_RELATIONS_OF_ONE
    } else {
        MAX_RELATIONS
    }
}
