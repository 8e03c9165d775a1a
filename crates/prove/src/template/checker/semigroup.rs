//! Checking a presentation, and reading the invariants off it. docs/methods.md has the argument.

use std::collections::BTreeMap;

use super::ideal::{Ideal, Monomial};
use super::piece::Piece;
use super::polynomial::Polynomial;
use super::{Checked, Obstacle, read, require};
use crate::template::certificate::{Order, Presentation, Vector};

/// The exponent and the coefficient of each term, ascending.
pub type Numerator = Vec<[Polynomial; 2]>;

/// What a Gröbner basis tells.
pub struct Basis {
    /// The derivative in u, at u = 1, of the numerator of Σ u^length·t^value over the best factorizations.
    pub derivative: Numerator,
    /// Whether some better side is shorter than its worse side, and whether some is longer.
    pub shortens: bool,
    pub lengthens: bool,
}

/// All of it is in the variable of the piece on which it was checked.
pub struct Semigroup {
    pub generators: Vec<Polynomial>,
    pub hilbert: Numerator,
    pub frobenius: Polynomial,
    pub twice_genus: Polynomial,
    pub pseudo_frobenius: Option<Vec<Polynomial>>,
    pub bases: BTreeMap<Order, Basis>,
}

/// The first of these that is not 0 is positive if the positive entries are the worse side.
fn costs(order: Order, relation: &[Polynomial]) -> Vec<Polynomial> {
    let mut costs = Vec::from_iter(relation.iter().map(|it| it.times(-1)));
    let length = Polynomial::sum(relation);
    if matches!(order, Order::MostLargest | Order::Shortest) {
        costs.reverse();
    }
    match order {
        Order::MostLeast => costs.insert(1, length.times(-1)),
        Order::MostLargest => costs.insert(1, length),
        Order::Longest => costs.insert(0, length.times(-1)),
        Order::Shortest => costs.insert(0, length),
    }
    costs
}

struct Checker<'a> {
    piece: &'a Piece,
    generators: Vec<Polynomial>,
}

impl Checker<'_> {
    fn vector(&self, given: &Vector) -> Checked<Vec<Polynomial>> {
        require(given.len() == self.generators.len(), "a vector has the wrong length")?;
        Ok(given.iter().map(|it| read(it, self.piece)).collect())
    }

    fn value(&self, vector: &[Polynomial]) -> Polynomial {
        Polynomial::dot(vector, &self.generators)
    }

    fn positive_part(&self, vector: &[Polynomial]) -> Checked<Monomial> {
        let part = |entry: &Polynomial| {
            let is_positive = self.piece.sign(entry)?.is_gt();
            Ok(if is_positive { entry.clone() } else { Polynomial::ZERO })
        };
        vector.iter().map(part).collect()
    }

    /// That the generators ascend from 2 or more, have gcd 1, and generate what the `entries` do.
    fn check_generators(&self, given: &Presentation, entries: &[Polynomial]) -> Checked<()> {
        let with_one = [&[Polynomial::constant(1)], &self.generators[..]].concat();
        require(self.piece.ascending(with_one.clone())? == with_one, "the generators do not ascend")?;
        require(self.generators.iter().all(|it| entries.contains(it)), "a generator is not in the template")?;
        require(self.value(&self.vector(&given.bezout)?).is_one(), "the gcd is not shown to be 1")?;
        require(given.factorizations.len() == entries.len(), "an entry has no factorization")?;
        for (factorization, entry) in given.factorizations.iter().zip(entries) {
            let counts = self.vector(factorization)?;
            require(self.positive_part(&counts)? == counts && self.value(&counts) == *entry, "a factorization is wrong")?;
        }
        Ok(())
    }

    /// The worse and the better side of an identity, neither of which is a single generator.
    fn sides(&self, order: Order, relation: &[Polynomial]) -> Checked<[Monomial; 2]> {
        require(self.value(relation).is_zero(), "a relation is no identity")?;
        let first_cost = costs(order, relation).into_iter().find(|it| !it.is_zero());
        require(self.piece.sign(&first_cost.unwrap_or_default())?.is_gt(), "a relation is the wrong way round")?;
        let worse = self.positive_part(relation)?;
        let better = Vec::from_iter(worse.iter().zip(relation).map(|(part, entry)| part - entry));
        for side in [&worse, &better] {
            require(self.piece.sign(&Polynomial::sum(side).plus(-1))?.is_gt(), "a generator is not minimal")?;
        }
        Ok([worse, better])
    }

    /// The sum of `terms`, each an exponent with a coefficient.
    fn collected(&self, terms: impl Iterator<Item = [Polynomial; 2]>) -> Checked<Numerator> {
        let mut sums = BTreeMap::<Polynomial, Polynomial>::new();
        for [exponent, coefficient] in terms {
            let sum = sums.entry(exponent).or_default();
            *sum = &*sum + &coefficient;
        }
        sums.retain(|_, sum| !sum.is_zero());
        let term = |exponent: Polynomial| {
            let coefficient = sums[&exponent].clone();
            self.piece.sign(&coefficient).map(|_| [exponent, coefficient])
        };
        self.piece.ascending(sums.keys().cloned().collect())?.into_iter().map(term).collect()
    }

    /// The ideal of the worse sides, the numerator of its standard monomials by value, and the rest.
    fn basis(&self, order: Order, relations: &[Vector]) -> Checked<(Ideal, Numerator, Basis)> {
        let (mut worse, mut better, mut changes) = (Vec::new(), Vec::new(), Vec::new());
        for relation in relations {
            let relation = self.vector(relation)?;
            let sides = self.sides(order, &relation)?;
            changes.push(self.piece.sign(&Polynomial::sum(&relation))?);
            [&mut worse, &mut better].into_iter().zip(sides).for_each(|(all, side)| all.push(side));
        }
        let ideal = Ideal::new(&worse, self.generators.len(), self.piece)?;
        for side in &better {
            require(ideal.is_standard(side, self.piece)?, "a better side is not standard")?;
        }
        let terms = ideal.numerator()?;
        let values = Vec::from_iter(terms.iter().map(|(monomial, _)| self.value(monomial)));
        let weighted = |weight: fn(&Monomial) -> Polynomial| {
            let terms = terms.iter().zip(&values);
            self.collected(terms.map(|((monomial, sign), value)| [value.clone(), weight(monomial).times(*sign)]))
        };
        let basis = Basis {
            derivative: weighted(|monomial| Polynomial::sum(monomial))?,
            shortens: changes.iter().any(|it| it.is_gt()),
            lengthens: changes.iter().any(|it| it.is_lt()),
        };
        let hilbert = weighted(|_| Polynomial::constant(1))?;
        Ok((ideal, hilbert, basis))
    }

    /// Checks that the staircase has a monomials, by the first moment of its numerator that is not 0.
    /// The next one gives twice the genus.
    fn twice_genus(&self, hilbert: &Numerator) -> Checked<Polynomial> {
        let k = self.generators.len();
        let moment = |power: usize| {
            let terms = Vec::from_iter(hilbert.iter().map(|[e, c]| c * &e.power(power)));
            Polynomial::sum(&terms).times(if k.is_multiple_of(2) { -1 } else { 1 })
        };
        let product = self.generators.iter().fold(Polynomial::constant(1), |product, it| &product * it);
        let unit = (1..k as i64).fold(product, |product, factor| product.times(factor));
        require(moment(k - 1) == unit, "the staircase is larger than the Apéry set")?;
        let [quotient, _] = self.piece.divide(&moment(k).times(2), &unit.times(k as i64))?;
        Ok((&quotient - &Polynomial::sum(&self.generators)).plus(1))
    }

    /// A corner is maximal in the Apéry set if its sum with every other generator has an a in its best
    /// factorization.
    fn pseudo_frobenius(&self, ideal: &Ideal, normal_forms: &[Vector]) -> Checked<Vec<Polynomial>> {
        let mut has_least = BTreeMap::new();
        for form in normal_forms {
            let form = self.vector(form)?;
            require(ideal.is_standard(&form, self.piece)?, "a normal form is not standard")?;
            has_least.insert(self.value(&form), self.piece.sign(&form[0])?.is_gt());
        }
        let mut found = Vec::new();
        for corner in ideal.corners()? {
            let element = self.value(&corner);
            let sums = self.generators[1..].iter().map(|it| has_least.get(&(&element + it)).copied());
            let leaves: Option<Vec<bool>> = sums.collect();
            if !leaves.ok_or(Obstacle::invalid("a normal form is missing"))?.contains(&false) {
                found.push(&element - &self.generators[0]);
            }
        }
        self.piece.ascending(found)
    }
}

impl Semigroup {
    /// The semigroup that the `entries` generate, for every x of the `piece`.
    pub fn check(given: &Presentation, entries: &[Polynomial], piece: &Piece) -> Checked<Self> {
        let generators = given.generators.iter().map(|it| read(it, piece)).collect();
        let checker = Checker { piece, generators };
        require(checker.generators.len() > 1, "there are too few generators")?;
        checker.check_generators(given, entries)?;
        let of_apery_set = given.relations.get(&Order::MostLeast).map_or(&[][..], Vec::as_slice);
        let (ideal, hilbert, basis) = checker.basis(Order::MostLeast, of_apery_set)?;
        require(ideal.has_finite_staircase(), "the staircase is not finite")?;
        let twice_genus = checker.twice_genus(&hilbert)?;
        let mut bases = BTreeMap::from([(Order::MostLeast, basis)]);
        for (&order, relations) in given.relations.iter().filter(|it| *it.0 != Order::MostLeast) {
            let (_, numerator, basis) = checker.basis(order, relations)?;
            require(numerator == hilbert, "some relations are no Gröbner basis")?;
            bases.insert(order, basis);
        }
        let forms = given.normal_forms.as_ref();
        let degree = hilbert.last().map(|[exponent, _]| exponent.clone()).unwrap_or_default();
        Ok(Self {
            pseudo_frobenius: forms.map(|forms| checker.pseudo_frobenius(&ideal, forms)).transpose()?,
            frobenius: &degree - &Polynomial::sum(&checker.generators),
            generators: checker.generators,
            hilbert,
            twice_genus,
            bases,
        })
    }
}
