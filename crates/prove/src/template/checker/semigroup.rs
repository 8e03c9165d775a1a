//! Checking a presentation, and reading the invariants off it. docs/methods.md has the argument.

use std::collections::BTreeMap;

use super::basis::{Basis, Generators};
use super::ideal::Ideal;
use super::piece::Piece;
use super::polynomial::Polynomial;
use super::series::{Numerator, collected};
use super::{Checked, Obstacle, read, require};
use crate::template::certificate::{Order, Presentation, Vector};

/// All of it is in the variable of the piece on which it was checked.
pub struct Semigroup {
    pub generators: Vec<Polynomial>,
    pub hilbert: Numerator,
    pub frobenius: Polynomial,
    pub twice_genus: Polynomial,
    pub pseudo_frobenius: Option<Vec<Polynomial>>,
    pub bases: BTreeMap<Order, Basis>,
}

impl Generators<'_> {
    /// That the generators ascend from 2 or more, have gcd 1, and generate what the `entries` do.
    fn check_generators(&self, given: &Presentation, entries: &[Polynomial]) -> Checked<()> {
        let with_one = [&[Polynomial::constant(1)], &self.all[..]].concat();
        require(
            self.piece.ascending(with_one.clone())? == with_one,
            "the generators do not ascend",
        )?;
        require(
            self.all.iter().all(|it| entries.contains(it)),
            "a generator is not in the template",
        )?;
        require(
            self.value(&self.vector(&given.bezout)?).is_one(),
            "the gcd is not shown to be 1",
        )?;
        require(
            given.factorizations.len() == entries.len(),
            "an entry has no factorization",
        )?;
        for (factorization, entry) in given.factorizations.iter().zip(entries) {
            let counts = self.vector(factorization)?;
            require(
                self.positive_part(&counts)? == counts && self.value(&counts) == *entry,
                "a factorization is wrong",
            )?;
        }
        Ok(())
    }

    /// Checks that the staircase has a monomials, by the first moment of its numerator that is not 0.
    /// The next one gives twice the genus.
    fn twice_genus(&self, hilbert: &Numerator) -> Checked<Polynomial> {
        let k = self.all.len();
        let moment = |power: usize| {
            let terms = Vec::from_iter(hilbert.iter().map(|[e, c]| c * &e.power(power)));
            Polynomial::sum(&terms).times(if k.is_multiple_of(2) { -1 } else { 1 })
        };
        let product = self
            .all
            .iter()
            .fold(Polynomial::constant(1), |product, it| &product * it);
        let unit = (1..k as i64).fold(product, |product, factor| product.times(factor));
        require(
            moment(k - 1) == unit,
            "the staircase is larger than the Apéry set",
        )?;
        let [quotient, _] = self
            .piece
            .divide(&moment(k).times(2), &unit.times(k as i64))?;
        Ok((&quotient - &Polynomial::sum(&self.all)).plus(1))
    }

    /// A corner is maximal in the Apéry set if its sum with every other generator has an a in its best
    /// factorization.
    fn pseudo_frobenius(&self, ideal: &Ideal, normal_forms: &[Vector]) -> Checked<Vec<Polynomial>> {
        let mut has_least = BTreeMap::new();
        for form in normal_forms {
            let form = self.vector(form)?;
            require(
                ideal.is_standard(&form, self.piece)?,
                "a normal form is not standard",
            )?;
            has_least.insert(self.value(&form), self.piece.sign(&form[0])?.is_gt());
        }
        let mut found = Vec::new();
        for corner in ideal.corners()? {
            let element = self.value(&corner);
            let sums = self.all[1..]
                .iter()
                .map(|it| has_least.get(&(&element + it)).copied());
            let leaves: Option<Vec<bool>> = sums.collect();
            if !leaves
                .ok_or(Obstacle::invalid("a normal form is missing"))?
                .contains(&false)
            {
                found.push(&element - &self.all[0]);
            }
        }
        self.piece.ascending(found)
    }
}

impl Semigroup {
    /// The semigroup that the `entries` generate, for every x of the `piece`.
    pub fn check(given: &Presentation, entries: &[Polynomial], piece: &Piece) -> Checked<Self> {
        let all = given.generators.iter().map(|it| read(it, piece)).collect();
        let generators = Generators { piece, all };
        require(generators.all.len() > 1, "there are too few generators")?;
        generators.check_generators(given, entries)?;
        let of_apery_set = given
            .bases
            .get(&Order::MostLeast)
            .ok_or(Obstacle::invalid("the Apéry set is missing"))?;
        let (ideal, terms, basis) = generators.basis(Order::MostLeast, of_apery_set)?;
        require(ideal.has_finite_staircase(), "the staircase is not finite")?;
        let hilbert = collected(terms.clone(), piece)?;
        let twice_genus = generators.twice_genus(&hilbert)?;
        let mut bases = BTreeMap::from([(Order::MostLeast, basis)]);
        for (&order, relations) in given.bases.iter().filter(|it| *it.0 != Order::MostLeast) {
            let (_, own_terms, basis) = generators.basis(order, relations)?;
            require(own_terms == terms, "some relations are no Gröbner basis")?;
            bases.insert(order, basis);
        }
        let forms = given.normal_forms.as_ref();
        let degree = hilbert
            .last()
            .map(|[exponent, _]| exponent.clone())
            .unwrap_or_default();
        Ok(Self {
            pseudo_frobenius: forms
                .map(|forms| generators.pseudo_frobenius(&ideal, forms))
                .transpose()?,
            frobenius: &degree - &Polynomial::sum(&generators.all),
            generators: generators.all,
            hilbert,
            twice_genus,
            bases,
        })
    }
}
