//! Whether a semigroup is a gluing, and whether a gluing is harmonic.

use super::group::{scalar, total};
use super::{Extra, Group, Stage};
use crate::semigroup::AperySet;
use crate::semigroup::gluing::{Gluing, is_complete_intersection};
use crate::series::Polynomial;
use crate::series::sparse::{Steps, is_surely_within_limits};
use crate::support::error::Result;

const STAGE: Stage = Stage::Extra(Extra::Gluing);

pub static GROUP: Group = Group {
    help: "gluings and complete intersections",
    measure: |row| measure(&row.semigroup.generators).map(|values| row.extras.gluing = values),
    // Over F ≤ 28 this gives 6 µs a row, where about 1 µs was measured.
    cost: |semigroup| (600 * semigroup.embedding_dim() + 20 * semigroup.max_generator()) as f64,
    is_surely_within_limits,
    function: None,
    columns: &[
        scalar! { "gluing", Boolean, STAGE, |row| row.extras.gluing.is_gluing },
        scalar! { "complete_intersection", Boolean, STAGE,
        |row| row.extras.gluing.complete_intersection },
        scalar! { "max_len_harmonic_gluing", Boolean, STAGE,
        |row| row.extras.gluing.max_len_harmonic },
        scalar! { "min_len_harmonic_gluing", Boolean, STAGE,
        |row| row.extras.gluing.min_len_harmonic },
    ],
    totals: &[
        total! { "gluing", |row| row.extras.gluing.is_gluing.into(),
        line 1: Share, "gluings" },
        total! { "complete_intersection", |row| row.extras.gluing.complete_intersection.into(),
        line 2: Share, "complete intersections" },
        total! { "max_len_harmonic_gluing", |row| row.extras.gluing.max_len_harmonic.into(),
        line 3: Share, "max_len-harmonic gluings, in some order" },
        total! { "min_len_harmonic_gluing", |row| row.extras.gluing.min_len_harmonic.into(),
        line 4: Share, "min_len-harmonic gluings, in some order" },
    ],
    series: None,
    of_element: None,
};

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

impl Gluing {
    /// The theorem's two finite sums over the Apéry set of the trailing part, with respect to the
    /// leading factor: Σ tⁿ and Σ f(n) tⁿ, with n scaled by the trailing factor.
    pub fn apery_sums(&self, f: Extreme) -> Result<[Polynomial; 2]> {
        let (lead, trail) = (f.leading_part(), 1 - f.leading_part());
        let apery = AperySet::new(self.factors[lead], &self.parts[trail]).least;
        let steps = f.steps(&self.parts[trail])?;
        let length = steps.function();
        let weighted = Polynomial::collect(apery.iter().map(|&n| (n, length(n))));
        Ok([Polynomial::of_set(apery), weighted]
            .map(|sum| sum.stretched(self.factors[trail].into())))
    }

    /// The least element of the glued semigroup, whose minimal `generators` these are, at which f
    /// is not the sum of the parts' values. `None` if the gluing is harmonic.
    ///
    /// With period p, the true series is (t^p H + R)/(1 − t^p). The theorem's is (t^q
    /// H + R′)/(1 − t^q), where q is the scaled period of the leading part. Their difference times
    /// (1 − t^p)²(1 − t^q) is a polynomial, and both have the same lowest term.
    pub fn first_failure(&self, generators: &[u32], f: Extreme) -> Result<Option<i64>> {
        let factor = i64::from(self.factors[f.leading_part()]);
        let (whole, lead) = (
            f.steps(generators)?,
            f.steps(&self.parts[f.leading_part()])?,
        );
        let (p, q) = (whole.apery.modulus(), lead.apery.modulus() * factor);
        let [plain, weighted] = self.apery_sums(f)?;
        let claimed = lead.apery_polynomial.stretched(factor).times(&weighted);
        let claimed = claimed.plus(&lead.jumps.stretched(factor).times(&plain), 0);
        let difference = claimed
            .differenced(p)
            .minus(&whole.jumps.differenced(q), 0)
            .differenced(p);
        let difference = difference
            .plus(&whole.apery_polynomial, q)
            .minus(&whole.apery_polynomial, p);
        Ok(difference.0.first().map(|term| term.0))
    }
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
