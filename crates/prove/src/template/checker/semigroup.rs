//! Checking a presentation, and reading the invariants off it. docs/methods.md has the argument.

use std::collections::BTreeMap;

use super::basis::{Basis, Generators};
use super::ideal::{Ideal, Monomial, is_standard};
use super::piece::Piece;
use super::polynomial::Polynomial;
use super::series::Term;
use super::{Checked, Obstacle, read, require};
use crate::template::certificate::{Order, Presentation, Vector};

/// All of it is in the variable of the piece on which it was checked.
pub struct Semigroup {
    pub generators: Vec<Polynomial>,
    /// Its terms are in no order, and two exponents may meet.
    pub hilbert: Vec<Term>,
    pub twice_genus: Polynomial,
    /// In no order, but no two meet.
    pub pseudo_frobenius: Option<Vec<Polynomial>>,
    pub bases: BTreeMap<Order, Basis>,
}

impl Generators<'_> {
    /// That the generators ascend from 2 or more, have gcd 1, and generate what the `entries` do. On a
    /// region, that gcd is a hypothesis.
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
            self.piece.is_region() || self.value(&self.vector(&given.bezout)?).is_one(),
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
    fn twice_genus(&self, hilbert: &[Term]) -> Checked<Polynomial> {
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

    /// That two standard monomials differ at every x, and so do their values.
    fn check_distinct(&self, one: &Monomial, other: &Monomial) -> Checked<()> {
        let mut shown = Err(Obstacle::invalid("a corner repeats"));
        for (p, q) in one.iter().zip(other).filter(|(p, q)| p != q) {
            shown = shown.or_else(|_| self.piece.compare(p, q).map(drop));
        }
        shown
    }

    /// A corner is maximal in the Apéry set if its sum with every other generator has a factorization
    /// with an a. A standard one without an a shows that the sum has none.
    fn pseudo_frobenius(
        &self,
        ideal: &Ideal,
        sides: &[Monomial],
        normal_forms: &[Vector],
    ) -> Checked<Vec<Polynomial>> {
        let mut has_least = BTreeMap::new();
        for form in normal_forms {
            let form = self.vector(form)?;
            let has_a = self.piece.sign(&form[0])?.is_gt();
            require(
                self.positive_part(&form)? == form
                    && (has_a || is_standard(&form, sides, self.piece)?),
                "a normal form is not standard",
            )?;
            has_least.insert(self.value(&form), has_a);
        }
        let mut maximal: Vec<Monomial> = Vec::new();
        for corner in ideal.corners()? {
            require(self.positive_part(&corner)? == corner, "a box is empty")?;
            let element = self.value(&corner);
            let sums = self.all[1..]
                .iter()
                .map(|it| has_least.get(&(&element + it)).copied());
            let leaves: Option<Vec<bool>> = sums.collect();
            if !leaves
                .ok_or(Obstacle::invalid("a normal form is missing"))?
                .contains(&false)
            {
                maximal
                    .iter()
                    .try_for_each(|it| self.check_distinct(it, &corner))?;
                maximal.push(corner);
            }
        }
        Ok(maximal
            .iter()
            .map(|it| &self.value(it) - &self.all[0])
            .collect())
    }
}

impl Semigroup {
    /// The semigroup that the `entries` generate, for every x of the `piece`.
    pub fn check(given: &Presentation, entries: &[Polynomial], piece: &Piece) -> Checked<Self> {
        let all = given
            .generators
            .iter()
            .map(|it| read(it, piece))
            .collect::<Checked<_>>()?;
        let generators = Generators { piece, all };
        require(generators.all.len() > 1, "there are too few generators")?;
        generators.check_generators(given, entries)?;
        let of_apery_set = given
            .bases
            .get(&Order::MostLeast)
            .ok_or(Obstacle::invalid("the Apéry set is missing"))?;
        let (ideal, hilbert, basis) = generators.basis(Order::MostLeast, of_apery_set)?;
        require(ideal.has_finite_staircase(), "the staircase is not finite")?;
        let sides = Vec::from_iter(basis.sides.iter().map(|it| it[0].clone()));
        let twice_genus = generators.twice_genus(&hilbert)?;
        let mut bases = BTreeMap::from([(Order::MostLeast, basis)]);
        for (&order, relations) in given.bases.iter().filter(|it| *it.0 != Order::MostLeast) {
            let (_, own_terms, basis) = generators.basis(order, relations)?;
            require(own_terms == hilbert, "some relations are no Gröbner basis")?;
            bases.insert(order, basis);
        }
        let forms = given.normal_forms.as_ref();
        Ok(Self {
            pseudo_frobenius: forms
                .map(|forms| generators.pseudo_frobenius(&ideal, &sides, forms))
                .transpose()?,
            generators: generators.all,
            hilbert,
            twice_genus,
            bases,
        })
    }
}
