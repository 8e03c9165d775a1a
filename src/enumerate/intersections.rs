//! Complete intersections, by Frobenius number.
//!
//! ℕ, with F = −1, is one, and the others are the gluings d₁S₁ + d₂S₂ of two, with
//! F = d₁F₁ + d₂F₂ + d₁d₂ (Delorme, "Sous-monoïdes d'intersection complète de N"). As both factors
//! are at least 2, each part has a Frobenius number below F/2. So a table up to half the largest F
//! gives all of them.

use num_integer::Integer;

use super::Bounds;
use crate::semigroup::{AperySet, Semigroup};
use crate::support::error::{Result, refuse};

const MAX_FROBENIUS: i64 = 20_000;
/// The most numbers in the table, of generators and of Apéry sets.
const MAX_TABLE: usize = 60_000_000;

struct Part {
    generators: Vec<u32>,
    apery: AperySet,
}

impl Part {
    /// Whether the other part of a gluing may have this factor.
    fn takes(&self, factor: i64) -> bool {
        self.apery.contains(factor) && !self.generators.contains(&(factor as u32))
    }
}

/// Those that can be a part of a member within some bounds.
pub struct Intersections {
    bounds: Bounds,
    /// Those with the Frobenius number 2i − 1 are at i, in lexicographic order.
    parts: Vec<Vec<Part>>,
}

impl Intersections {
    pub fn new(bounds: &Bounds) -> Result<Self> {
        let too_large = || -> Result<Self> {
            refuse!(
                "these complete intersections are past the limit of {MAX_TABLE} numbers in the \
                 table of their parts; lower the bounds, or add --max-embedding-dim"
            )
        };
        if bounds.frobenius.max > MAX_FROBENIUS {
            refuse!(
                "these bounds allow F up to {}, past the limit of {MAX_FROBENIUS} for complete \
                 intersections; lower them, or add --max-frobenius",
                bounds.frobenius.max
            );
        }
        let part = |generators: Vec<u32>| Part {
            apery: AperySet::new(generators[0], &generators[1..]),
            generators,
        };
        let (mut this, mut size) = (
            Self {
                bounds: *bounds,
                parts: vec![vec![part(vec![1])]],
            },
            0,
        );
        for frobenius in (1..=bounds.frobenius.max / 2).step_by(2) {
            let parts = this.glued(
                frobenius,
                bounds.embedding_dim.max - 1,
                bounds.max_generator.max / 2,
            );
            size += parts
                .iter()
                .map(|generators| generators.len() + generators[0] as usize)
                .sum::<usize>();
            if size > MAX_TABLE {
                return too_large();
            }
            this.parts.push(parts.into_iter().map(part).collect());
        }
        Ok(this)
    }

    /// The parts with this Frobenius number that take `factor`.
    fn taking(&self, frobenius: i64, factor: i64) -> impl Iterator<Item = &Part> {
        let parts = self
            .parts
            .get((frobenius + 1) as usize / 2)
            .filter(|_| frobenius % 2 != 0)
            .into_iter()
            .flatten();
        parts
            .take_while(move |part| 2 * i64::from(part.generators[0]) <= factor)
            .filter(move |part| part.takes(factor))
    }

    /// The generators of each with this Frobenius number, at most `most` generators, and none past
    /// `largest`.
    fn glued(&self, frobenius: i64, most: i64, largest: i64) -> Vec<Vec<u32>> {
        let mut found = Vec::new();
        // With F₁ = F₂ = −1, F + 1 is (d₁ − 1)(d₂ − 1).
        for d2 in (2..).take_while(|d2| d2 * (d2 - 1) <= frobenius + 1) {
            for d1 in d2 + 1..=largest.min((frobenius + 1) / (d2 - 1) + 1) {
                let euclid = d1.extended_gcd(&d2);
                if euclid.gcd > 1 {
                    continue;
                }
                // d₁F₁ ≡ F modulo d₂.
                let least = (frobenius * euclid.x + 1).rem_euclid(d2) - 1;
                let pairs = (0..)
                    .map(|step| least + step * d2)
                    .map(|f1| (f1, (frobenius - d1 * f1) / d2 - d1));
                for (f1, f2) in pairs.take_while(|&(_, f2)| f2 >= -1) {
                    for first in self.taking(f1, d2) {
                        let scaled = |part: &Part, d: i64| {
                            Vec::from_iter(part.generators.iter().map(|&n| n * d as u32))
                        };
                        let fits = |second: &&Part| {
                            (first.generators.len() + second.generators.len()) as i64 <= most
                        };
                        found.extend(
                            self.taking(f2, d1)
                                .filter(fits)
                                .map(|second| [scaled(first, d1), scaled(second, d2)].concat()),
                        );
                    }
                }
            }
        }
        found
            .iter_mut()
            .for_each(|generators| generators.sort_unstable());
        found.retain(|generators| generators.iter().all(|&n| i64::from(n) <= largest));
        // One semigroup can arise in several ways.
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The members with this odd Frobenius number, in lexicographic order.
    pub fn with_frobenius(&self, frobenius: i64) -> impl Iterator<Item = Semigroup> {
        let all = self
            .glued(
                frobenius,
                self.bounds.embedding_dim.max,
                self.bounds.max_generator.max,
            )
            .into_iter();
        let semigroup = move |generators| Semigroup {
            generators,
            frobenius,
            genus: (frobenius + 1) / 2,
            gaps: None,
        };
        all.map(semigroup)
            .filter(|semigroup| self.bounds.contains(semigroup))
    }
}
