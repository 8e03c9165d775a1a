//! Random complete intersections, and moves that stay among them.

use fastrand::Rng;
use nsurvey_math::enumerate::{Bounds, Span};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::gluing::Gluing;

use super::random::{any_size, small};

/// The gluing d₁S₁ + d₂S₂, for some numbers `factors` near the given ones.
fn glued(parts: [Vec<u32>; 2], factors: [i64; 2]) -> Option<Semigroup> {
    let gluing = Gluing {
        parts,
        factors: [factors[0].try_into().ok()?, factors[1].try_into().ok()?],
    };
    let is_gluing = factors.iter().all(|&factor| factor > 1) && gluing.check().is_ok();
    is_gluing.then(|| Semigroup::for_series(gluing.glued()).ok())?
}

/// A sum of two or more of `generators`.
fn some_element(generators: &[u32], most_terms: i64, random: &mut Rng) -> i64 {
    let terms = any_size(
        Span {
            min: 2,
            max: most_terms,
        },
        random,
    );
    (0..terms)
        .map(|_| i64::from(generators[random.usize(..generators.len())]))
        .sum()
}

/// A complete intersection: a gluing of ℕ's.
pub fn random_gluing(bounds: &Bounds, random: &mut Rng) -> Option<Semigroup> {
    let Span { min, max } = bounds.embedding_dim;
    // The Frobenius number at least doubles with each generator.
    let k = any_size(
        Span {
            min,
            max: max.min(bounds.frobenius.max.max(1).ilog2().into()),
        },
        random,
    )
    .min(32);
    let most_terms = 2 + (bounds.frobenius.max >> k).min(1000);
    let mut parts = vec![vec![1]; k as usize];
    loop {
        let pair = [
            parts.swap_remove(random.usize(..parts.len())),
            parts.swap_remove(random.usize(..parts.len())),
        ];
        let attempt = |_| {
            glued(
                pair.clone(),
                [1, 0].map(|other| some_element(&pair[other], most_terms + 1, random)),
            )
        };
        let whole = (0..4)
            .find_map(attempt)
            .filter(|it| it.frobenius() <= bounds.frobenius.max)?;
        if parts.is_empty() {
            return Some(whole);
        }
        parts.push(whole.generators().to_vec());
    }
}

pub fn reglued(generators: &[u32], random: &mut Rng) -> Option<Semigroup> {
    let Gluing { mut parts, factors } = random.choice(Gluing::all(generators))?;
    let mut factors = factors.map(i64::from);
    match random.u8(..4) {
        0 if parts[0].len() > 1 => parts[0] = reglued(&parts[0], random)?.generators().to_vec(),
        1 => {
            factors[0] = some_element(
                &parts[1],
                2 * factors[0] / i64::from(parts[1][0]) % 1000,
                random,
            )
        }
        _ => factors[0] += small(random),
    }
    glued(parts, factors)
}
