//! Gluings S = d₁S₁ + d₂S₂, and whether they are harmonic. Either part may be ℕ.

use std::collections::BTreeSet;

use num_integer::Integer;

use super::group::scalar;
use super::{Extra, Group, Reported, Stage, Total};
use crate::error::{Result, refuse};
use crate::semigroup::{AperySet, angled};
use crate::series::Polynomial;
use crate::series::sparse::Steps;

const STAGE: Stage = Stage::Extra(Extra::Gluing);

pub static GROUP: Group = Group {
    help: "gluings and complete intersections",
    measure: |row| measure(&row.semigroup.generators).map(|values| row.extras.gluing = values),
    cost: |semigroup| (600 * semigroup.embedding_dim() + 20 * semigroup.max_generator()) as f64,
    is_surely_within_limits: |_| true,
    function: None,
    columns: &[
        scalar!("gluing", Boolean, STAGE, |row| row.extras.gluing.is_gluing),
        scalar!("complete_intersection", Boolean, STAGE, |row| row.extras.gluing.complete_intersection),
        scalar!("max_len_harmonic_gluing", Boolean, STAGE, |row| row.extras.gluing.max_len_harmonic),
        scalar!("min_len_harmonic_gluing", Boolean, STAGE, |row| row.extras.gluing.min_len_harmonic),
    ],
    totals: &[
        Total {
            column: "gluing",
            value: |row| row.extras.gluing.is_gluing.into(),
            reported: Reported::Share,
            label: "gluings",
            line: 1,
        },
        Total {
            column: "complete_intersection",
            value: |row| row.extras.gluing.complete_intersection.into(),
            reported: Reported::Share,
            label: "complete intersections",
            line: 2,
        },
        Total {
            column: "max_len_harmonic_gluing",
            value: |row| row.extras.gluing.max_len_harmonic.into(),
            reported: Reported::Share,
            label: "max_len-harmonic gluings, in some order",
            line: 3,
        },
        Total {
            column: "min_len_harmonic_gluing",
            value: |row| row.extras.gluing.min_len_harmonic.into(),
            reported: Reported::Share,
            label: "min_len-harmonic gluings, in some order",
            line: 4,
        },
    ],
    series: None,
    of_element: None,
};

/// The two parts, by their minimal generators, and their factors.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Gluing {
    pub parts: [Vec<u32>; 2],
    pub factors: [u32; 2],
}

/// The longest or the shortest factorization length.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extreme {
    Longest,
    Shortest,
}

impl Extreme {
    fn steps(self, generators: &[u32]) -> Result<Steps> {
        match self {
            Self::Longest => Steps::longest(generators),
            Self::Shortest => Steps::shortest(generators),
        }
    }

    /// The part whose share of an element is taken as large as possible.
    pub fn leading_part(self) -> usize {
        match self {
            Self::Longest => 0,
            Self::Shortest => 1,
        }
    }
}

fn gcd(numbers: &[u32]) -> u32 {
    numbers.iter().fold(0, |gcd, n| n.gcd(&gcd))
}

impl Gluing {
    /// Says which condition of the definition fails, if one does.
    pub fn check(&self) -> Result<()> {
        let [d1, d2] = self.factors;
        if d1.gcd(&d2) != 1 {
            refuse!("not a gluing: gcd(d1, d2) = gcd({d1}, {d2}) = {}, and it must be 1", d1.gcd(&d2));
        }
        for (i, factor, part) in [(1, d1, &self.parts[1]), (2, d2, &self.parts[0])] {
            if !AperySet::new(part[0], &part[1..]).contains(factor.into()) {
                refuse!("not a gluing: d{i} = {factor} is not in S{} = {}", 3 - i, angled(part));
            }
            if part.contains(&factor) {
                refuse!("not a gluing: d{i} = {factor} is a minimal generator of S{} = {}", 3 - i, angled(part));
            }
        }
        Ok(())
    }

    /// The minimal generators of the glued semigroup, in no order.
    pub fn glued(&self) -> impl Iterator<Item = u64> {
        (0..2).flat_map(move |i| self.parts[i].iter().map(move |&n| u64::from(n) * u64::from(self.factors[i])))
    }

    /// Every ordered way to write the semigroup of these minimal `generators` as a gluing. The first
    /// part has exactly the generators that d₁ divides, so only gcds of generators need trying.
    pub fn all(generators: &[u32]) -> Vec<Self> {
        let mut gcds = BTreeSet::new();
        for &n in generators {
            let with_n: Vec<u32> = gcds.iter().map(|d| n.gcd(d)).chain([n]).filter(|&d| d > 1).collect();
            gcds.extend(with_n);
        }
        let split = |d1: u32| {
            let (first, second): (Vec<u32>, Vec<u32>) = generators.iter().partition(|&n| n % d1 == 0);
            let d2 = Some(gcd(&second)).filter(|&d2| d2 > 1)?;
            let divided = |part: Vec<u32>, d: u32| part.into_iter().map(|n| n / d).collect();
            let gluing = Self { parts: [divided(first, d1), divided(second, d2)], factors: [d1, d2] };
            gluing.check().is_ok().then_some(gluing)
        };
        gcds.into_iter().filter_map(split).collect()
    }

    /// The theorem's two finite sums over the Apéry set of the trailing part, with respect to the
    /// leading factor: Σ tⁿ and Σ f(n) tⁿ, with n scaled by the trailing factor.
    pub fn apery_sums(&self, f: Extreme) -> Result<[Polynomial; 2]> {
        let (lead, trail) = (f.leading_part(), 1 - f.leading_part());
        let apery = AperySet::new(self.factors[lead], &self.parts[trail]).least;
        let steps = f.steps(&self.parts[trail])?;
        let length = steps.function();
        let weighted = Polynomial::collect(apery.iter().map(|&n| (n, length(n))));
        Ok([Polynomial::of_set(apery), weighted].map(|sum| sum.stretched(self.factors[trail].into())))
    }

    /// The least element of the glued semigroup, whose minimal `generators` these are, at which f is
    /// not the sum of the parts' values. `None` if the gluing is harmonic.
    ///
    /// With period p, the true series is (t^p H + R)/(1 − t^p). The theorem's is (t^q H + R′)/(1 − t^q),
    /// where q is the scaled period of the leading part. Their difference times (1 − t^p)²(1 − t^q)
    /// is a polynomial, and both have the same lowest term.
    pub fn first_failure(&self, generators: &[u32], f: Extreme) -> Result<Option<i64>> {
        let factor = i64::from(self.factors[f.leading_part()]);
        let (whole, lead) = (f.steps(generators)?, f.steps(&self.parts[f.leading_part()])?);
        let (p, q) = (whole.apery.modulus(), lead.apery.modulus() * factor);
        let [plain, weighted] = self.apery_sums(f)?;
        let claimed = lead.apery_polynomial.stretched(factor).times(&weighted);
        let claimed = claimed.plus(&lead.jumps.stretched(factor).times(&plain), 0);
        let difference = claimed.differenced(p).minus(&whole.jumps.differenced(q), 0).differenced(p);
        let difference = difference.plus(&whole.apery_polynomial, q).minus(&whole.apery_polynomial, p);
        Ok(difference.0.first().map(|term| term.0))
    }
}

/// A complete intersection is ℕ or a gluing of two (Delorme). Relations add up under gluing, so any
/// one decomposition decides it.
fn is_complete_intersection(generators: &[u32]) -> bool {
    generators.len() == 1
        || Gluing::all(generators).first().is_some_and(|g| g.parts.iter().all(|part| is_complete_intersection(part)))
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Values {
    pub is_gluing: bool,
    pub complete_intersection: bool,
    /// Whether some ordered decomposition is harmonic.
    pub max_len_harmonic: bool,
    pub min_len_harmonic: bool,
}

pub fn measure(generators: &[u32]) -> Result<Values> {
    let gluings = Gluing::all(generators);
    let any_harmonic = |f: Extreme| -> Result<bool> {
        for gluing in &gluings {
            if gluing.first_failure(generators, f)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    };
    let is_gluing = !gluings.is_empty();
    Ok(Values {
        is_gluing,
        complete_intersection: is_gluing && is_complete_intersection(generators),
        max_len_harmonic: any_harmonic(Extreme::Longest)?,
        min_len_harmonic: any_harmonic(Extreme::Shortest)?,
    })
}
