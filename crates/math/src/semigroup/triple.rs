//! Semigroups with three generators, from their relations. Nothing here takes time in proportion to
//! a generator.

use num_integer::Integer;

use super::Generators;
use crate::support::error::{Result, refuse};

/// The most relations that are looked at. They are about as many as the terms of χ, at worst.
const MAX_RELATIONS: usize = 1 << 24;
/// This leaves room for the sum of the generators on top.
const MAX_EXPONENT: i128 = (1 << 63) - (1 << 36);

/// The least x ≥ 0 with x·`u` ≡ `target` modulo `modulus`, if there is one.
fn solve(u: i64, target: i64, modulus: i64) -> Option<i64> {
    let euclid = u.extended_gcd(&modulus);
    let period = modulus / euclid.gcd;
    let product = || i128::from(target / euclid.gcd % period) * i128::from(euclid.x);
    (target % euclid.gcd == 0).then(|| product().rem_euclid(period.into()) as i64)
}

/// Whether `n` is in ⟨`u`, `v`⟩, where both are below 2⁶³.
pub fn is_sum_of(n: u64, u: u64, v: u64) -> bool {
    solve(v as i64, (n % u) as i64, u as i64).is_some_and(|count| count as u64 <= n / v)
}

/// x·u + y·v = z·w.
#[derive(Clone, Copy)]
pub struct Relation {
    pub x: i64,
    pub y: i64,
    pub z: i64,
}

/// The relations that are no sum of two others, with x falling to 0 and y rising from 0. They
/// follow the Hirzebruch–Jung continued fraction, and z is convex along them.
pub fn relations(u: i64, v: i64, w: i64) -> impl Iterator<Item = Result<Relation>> {
    let relation = |x, y| Relation {
        x,
        y,
        z: (x * u + y * v) / w,
    };
    let shared = u.gcd(&w);
    let (mut this, mut next) = (
        Some(relation(w / shared, 0)),
        relation(solve(u, -shared * v, w).unwrap_or(0), shared),
    );
    (0..).map_while(move |count| {
        let Relation { x, y, z } = this?;
        this = (x > 0).then_some(next);
        if next.x > 0 {
            let times = (x + next.x - 1) / next.x;
            next = Relation {
                x: times * next.x - x,
                y: times * next.y - y,
                z: times * next.z - z,
            };
        }
        Some(if count < MAX_RELATIONS {
            Ok(Relation { x, y, z })
        } else {
            too_many()
        })
    })
}

fn too_many<T>() -> Result<T> {
    refuse!("the relations are past the limit on work of {MAX_RELATIONS}")
}

/// The least z among `relations`, which need not be read to their end.
pub fn least_multiple(relations: impl Iterator<Item = Result<Relation>>) -> Result<i64> {
    let mut least = i64::MAX;
    for relation in relations {
        let z = relation?.z;
        if z >= least {
            break;
        }
        least = z;
    }
    Ok(least)
}

/// ± the monomial of a factorization, known by its value and its length.
#[derive(Clone, Copy)]
pub struct Term {
    pub value: i64,
    pub length: i64,
    pub sign: i64,
}

/// The numerator of the series of the best factorizations, one for each element.
pub struct BestFactorizations {
    pub terms: Vec<Term>,
    /// Whether a best factorization stays one when the generator `own` is added.
    pub is_harmonic: bool,
    /// How many best factorizations do not use `own`.
    pub without_own: i64,
}

impl BestFactorizations {
    /// A factorization is best if it is the longest, for `own` = a and `far` = b, or the shortest,
    /// for `own` = b and `far` = a. A tie goes to more of `own`.
    ///
    /// It is best exactly when it does not hold the worse side of a relation. A multiple of `own`
    /// is never the worse side, and one of `far` always is. So the count y of `far` is below some
    /// height, and at each y the counts of `middle` and of `own` lie in a rectangle, which shrinks
    /// as y grows. Each change of the rectangle gives the numerator some terms.
    pub fn new(own: i64, middle: i64, far: i64) -> Result<Self> {
        let height = least_multiple(relations(own, middle, far))?;
        let is_low = |relation: &Result<Relation>| {
            relation.as_ref().is_ok_and(|it| it.y < height) || relation.is_err()
        };
        // From each y on: a bound on the count of `middle`, or one on that of `own`.
        let mut changes: Vec<(i64, Option<i64>, Option<i64>)> = Vec::new();
        let mut width = i64::MAX;
        for relation in relations(own, far, middle).take_while(is_low) {
            let Relation { x, y, z } = relation?;
            if (x + y - z) * (far - own).signum() >= 0 {
                width = width.min(z)
            } else {
                changes.push((y, None, Some(x)))
            }
        }
        let is_harmonic = changes.is_empty();
        changes.push((0, Some(width), None));
        for relation in relations(middle, far, own).take_while(is_low) {
            let Relation { x, y, .. } = relation?;
            changes.extend((x < width).then_some((y, Some(x), None)));
        }
        changes.push((height, Some(0), None));
        changes.sort_by_key(|change| change.0);

        let mut terms = Vec::with_capacity(4 * changes.len());
        // Adds ± far^y · middle^m · own^o, if both counts are finite.
        let mut add = |sign: i64, y: i64, m: Option<i64>, o: Option<i64>| {
            let Some((m, o)) = m.zip(o) else {
                return Ok(());
            };
            let value = i128::from(y * far) + i128::from(m * middle) + i128::from(o * own);
            if value > MAX_EXPONENT {
                refuse!("an exponent is past the limit of 64 bits");
            }
            terms.push(Term {
                value: value as i64,
                length: y + m + o,
                sign,
            });
            Ok(())
        };
        // A rectangle is (1 − middle^m)(1 − own^o), and each change replaces one factor.
        let (mut m, mut o) = (None, None);
        add(1, 0, Some(0), Some(0))?;
        let (mut without_own, mut counted_to) = (0i64, 0);
        for (y, new_m, new_o) in changes {
            without_own =
                without_own.saturating_add(m.map_or(0, |m: i64| m.saturating_mul(y - counted_to)));
            counted_to = y;
            for (sign, count) in [(1, m), (-1, new_m)]
                .into_iter()
                .filter(|_| new_m.is_some())
            {
                add(sign, y, count, Some(0)).and(add(-sign, y, count, o))?;
            }
            for (sign, count) in [(1, o), (-1, new_o)]
                .into_iter()
                .filter(|_| new_o.is_some())
            {
                add(sign, y, Some(0), count).and(add(-sign, y, m, count))?;
            }
            (m, o) = (new_m.or(m), new_o.or(o));
        }
        terms.sort_unstable_by_key(|term| term.value);
        Ok(Self {
            terms,
            is_harmonic,
            without_own,
        })
    }
}

/// The Frobenius number and the genus, if there are two `generators` or three. Those of two are
/// Sylvester's.
pub fn size_of_few(generators: Generators) -> Result<Option<(i64, i64)>> {
    let generator = |place| generators.get(place) as i64;
    match generators.count() {
        2 => {
            let [a, b] = [0, 1].map(generator).map(i128::from);
            let frobenius = admit_frobenius(Some(a * b - a - b))?;
            Ok(Some((frobenius, frobenius / 2 + 1)))
        }
        3 => frobenius_and_genus([0, 1, 2].map(generator)).map(Some),
        _ => Ok(None),
    }
}

fn admit_frobenius(frobenius: Option<i128>) -> Result<i64> {
    match frobenius.and_then(|it| i64::try_from(it).ok()) {
        Some(frobenius) if frobenius < i64::MAX => Ok(frobenius),
        _ => refuse!("the Frobenius number is past the limit of 64 bits"),
    }
}

/// The Frobenius number and the genus of ⟨a, b, c⟩, in a number of steps logarithmic in a.
///
/// With a and b coprime, Rødseth's Apéry set holds the bx + cy in an L-shape, which the two
/// [`relations`] s·b = p·c + r·a on either side of r = 0 give. A run of quotients 2 changes each
/// by the same amount at every step, so it is passed at once.
pub fn frobenius_and_genus(generators: [i64; 3]) -> Result<(i64, i64)> {
    let gcd = generators[0].gcd(&generators[1]);
    let [a, b, c] = [generators[0] / gcd, generators[1] / gcd, generators[2]];
    let first = i128::from(solve(b, c % a, a).unwrap_or(0));
    let [gcd, a, b, c] = [gcd, a, b, c].map(i128::from);
    let (mut this, mut next) = ([a, 0, b], [first, 1, (first * b - c) / a]);
    while next[2] > 0 {
        let fall = [0, 1, 2].map(|it| this[it] - next[it]);
        let run = (next[0] / fall[0]).min(Integer::div_ceil(&next[2], &fall[2]));
        let times = Integer::div_ceil(&this[0], &next[0]);
        (this, next) = match run {
            0 => (next, [0, 1, 2].map(|it| times * next[it] - this[it])),
            _ => [run - 1, run]
                .map(|steps| [0, 1, 2].map(|it| next[it] - steps * fall[it]))
                .into(),
        };
    }
    let ([width, cut_height, _], [cut_width, height, _]) = (this, next);
    let largest = (b * (width - cut_width - 1) + c * (height - 1))
        .max(b * (width - 1) + c * (height - cut_height - 1));
    // Johnson's formulas put the common factor back.
    let scaled = gcd.checked_mul(largest - a);
    let frobenius = admit_frobenius(scaled.and_then(|it| it.checked_add((gcd - 1) * c)))?;
    // Twice the sum over the columns of the L-shape from x on. It has a elements below 2⁶⁴, which
    // is room for fewer than 2⁶⁰ sums of b's and c's. So this fits.
    let doubled = |x: i128, w: i128, h: i128| w * h * (b * (2 * x + w - 1) + c * (h - 1));
    let sum = doubled(0, width - cut_width, height)
        + doubled(width - cut_width, cut_width, height - cut_height);
    let genus = (sum / a - a + 1) / 2;
    Ok((frobenius, (gcd * genus + (gcd - 1) * (c - 1) / 2) as i64))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::semigroup::AperySet;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn the_size_is_that_of_the_apery_set(a in 2..400u32, steps in prop::array::uniform2(1..900u32), cut in 0..9u32) {
            let [b, c] = [a + (steps[0] >> cut) + 1, a + (steps[0] >> cut) + (steps[1] >> cut) + 2];
            if let Some(size) = AperySet::new(a, &[b, c]).frobenius_and_genus() {
                prop_assert_eq!(super::frobenius_and_genus([a, b, c].map(i64::from)), Ok(size));
            }
        }
    }
}
