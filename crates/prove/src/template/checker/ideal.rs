//! Monomial ideals whose exponents are polynomials. All that is asked of them depends only on the
//! order of the exponents of each variable, so the work is done on their ranks.

use std::collections::BTreeMap;

use super::piece::Piece;
use super::polynomial::Polynomial;
use super::{Checked, Obstacle};

/// The count of each generator.
pub type Monomial = Vec<Polynomial>;

type Ranks = Vec<usize>;

pub struct Ideal {
    /// For each variable: 0 and its other exponents, each at most the next.
    exponents: Vec<Vec<Polynomial>>,
    generators: Vec<Ranks>,
}

fn divides(one: &Ranks, other: &Ranks) -> bool {
    one.iter().zip(other).all(|(p, q)| p <= q)
}

/// Adds `sign` times the numerator of the series of those multiples of the `monomials` that are none of
/// the `earlier`. Those of one monomial are new, except for the multiples of its lcm with an earlier one.
fn add_multiples(
    mut monomials: Vec<Ranks>,
    mut earlier: Vec<Ranks>,
    sign: i64,
    sum: &mut BTreeMap<Ranks, i64>,
) -> Checked<()> {
    Obstacle::check_interrupt()?;
    monomials.sort();
    for monomial in monomials {
        if !earlier.iter().any(|it| divides(it, &monomial)) {
            let lcm = |other: &Ranks| monomial.iter().zip(other).map(|(p, q)| *p.max(q)).collect();
            add_multiples(earlier.iter().map(lcm).collect(), Vec::new(), -sign, sum)?;
            *sum.entry(monomial.clone()).or_default() += sign;
            earlier.push(monomial);
        }
    }
    Ok(())
}

/// Whether a `monomial` is a multiple of none of the `sides`. One variable in which it has less is
/// enough for each, whatever the other comparisons give.
pub fn is_standard(monomial: &Monomial, sides: &[Monomial], piece: &Piece) -> Checked<bool> {
    for side in sides {
        let mut has_less = Ok(false);
        for (own, needed) in monomial.iter().zip(side) {
            match piece.at_least(own, needed) {
                Ok(true) => {}
                Ok(false) => has_less = Ok(true),
                Err(_) if matches!(has_less, Ok(true) | Err(_)) => {}
                Err(obstacle) => has_less = Err(obstacle),
            }
        }
        if !has_less? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Ideal {
    /// The exponents of the `generators` are not negative.
    pub fn new(generators: &[Monomial], variables: usize, piece: &Piece) -> Checked<Self> {
        let of_variable = |place: usize| {
            let own = generators.iter().map(|it| it[place].clone());
            piece.ranked(own.chain([Polynomial::ZERO]).collect())
        };
        let exponents = (0..variables)
            .map(of_variable)
            .collect::<Checked<Vec<_>>>()?;
        let ranks = |monomial: &Monomial| {
            let rank = |(own, all): (&Polynomial, &Vec<Polynomial>)| {
                all.iter().take_while(|it| *it != own).count()
            };
            monomial.iter().zip(&exponents).map(rank).collect()
        };
        let generators = generators.iter().map(ranks).collect();
        Ok(Self {
            exponents,
            generators,
        })
    }

    /// Whether no generator has the first variable, and each other variable has a power among them.
    pub fn has_finite_staircase(&self) -> bool {
        let has_power = |place: usize| {
            self.generators
                .iter()
                .any(|it| it.iter().sum::<usize>() == it[place])
        };
        self.exponents[0].len() == 1 && (1..self.exponents.len()).all(has_power)
    }

    fn monomial(&self, ranks: &Ranks) -> Monomial {
        ranks
            .iter()
            .zip(&self.exponents)
            .map(|(&rank, all)| all[rank].clone())
            .collect()
    }

    /// Whether the exponents of each variable have the same order in both.
    pub fn has_ranks_of(&self, other: &Self) -> bool {
        self.generators == other.generators
    }

    /// What the generators after the first `earlier` add to the numerator of the series of the standard
    /// monomials. With no generator, that numerator is 1.
    pub fn change_after(&self, earlier: usize) -> Checked<Vec<(Monomial, i64)>> {
        let ((earlier, later), mut sum) = (self.generators.split_at(earlier), BTreeMap::new());
        add_multiples(later.to_vec(), earlier.to_vec(), -1, &mut sum)?;
        let terms = sum.iter().filter(|term| *term.1 != 0);
        Ok(terms
            .map(|(ranks, &coefficient)| (self.monomial(ranks), coefficient))
            .collect())
    }

    /// Monomials of a finite staircase, of which each other is a divisor. An exponent may be −1, where
    /// its box is empty.
    pub fn corners(&self) -> Checked<Vec<Monomial>> {
        // The staircase is the union of the boxes that lie strictly below these.
        let mut bounds = vec![Vec::from_iter(self.exponents.iter().map(Vec::len))];
        for generator in &self.generators {
            Obstacle::check_interrupt()?;
            let holds_generator =
                |bound: &mut Ranks| generator.iter().zip(&*bound).all(|(p, q)| p < q);
            let mut smaller = Vec::new();
            for bound in bounds.extract_if(.., holds_generator) {
                for (place, &rank) in generator.iter().enumerate().filter(|it| *it.1 > 0) {
                    smaller.push([&bound[..place], &[rank], &bound[place + 1..]].concat());
                }
            }
            smaller.sort();
            while let Some(bound) = smaller.pop() {
                if !bounds.iter().any(|it| divides(&bound, it)) {
                    bounds.push(bound);
                }
            }
        }
        let corner = |bound: &Ranks| {
            let others = bound
                .iter()
                .zip(&self.exponents)
                .skip(1)
                .map(|(&rank, all)| all[rank].plus(-1));
            [Polynomial::ZERO].into_iter().chain(others).collect()
        };
        Ok(bounds.iter().map(corner).collect())
    }
}
