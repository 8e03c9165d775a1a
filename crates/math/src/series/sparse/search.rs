//! Finding the few factorizations that the length functions rest on, in order of their value.

use crate::semigroup::{AperySet, Semigroup};
use crate::series::Polynomial;
use crate::support::error::{Result, refuse};
use crate::support::interrupt;

/// A search keeps about one factorization a class. Generators very near an arithmetic progression
/// can need far more, and only the search can tell.
const MAX_KEPT: usize = 1 << 23;

/// A factorization, known by its value, its length and a residue class.
#[derive(Clone, Copy, Default)]
struct Factorization {
    value: i64,
    length: u32,
    class: u32,
}

/// Dijkstra's algorithm from the empty factorization. A move adds a generator and a class step.
/// `keep` sees candidates in order of value, and only those that it keeps are extended. Kept points
/// ascend, so each move needs only a cursor into them in place of a heap. If `ties_compete`, a kept
/// point replaces one of the same value, which no cursor has passed yet.
fn ascend(
    moves: &[(i64, u32)],
    classes: u32,
    ties_compete: bool,
    mut keep: impl FnMut(Factorization) -> bool,
) -> Result<()> {
    let mut kept = Vec::with_capacity(classes as usize + 1);
    kept.push(Factorization::default());
    let mut cursors = vec![0; moves.len()];
    loop {
        let (mut value, mut chosen) = (i64::MAX, 0);
        for (i, (&cursor, (generator, _))) in cursors.iter().zip(moves).enumerate() {
            let next = kept
                .get(cursor)
                .map_or(i64::MAX, |from: &Factorization| from.value + generator);
            if next < value {
                (value, chosen) = (next, i);
            }
        }
        if value == i64::MAX {
            return Ok(());
        }
        let from = kept[cursors[chosen]];
        cursors[chosen] += 1;
        let class = from.class + moves[chosen].1;
        let class = if class >= classes {
            class - classes
        } else {
            class
        };
        let point = Factorization {
            value,
            length: from.length + 1,
            class,
        };
        if keep(point) {
            kept.pop_if(|last| ties_compete && last.value == value);
            kept.push(point);
            if kept.len() % super::LONG_PASS == 0 {
                interrupt::check()?;
            }
            if kept.len() > MAX_KEPT {
                refuse!(
                    "the search for lengths is past the limit on work of {MAX_KEPT} \
                     factorizations kept"
                );
            }
        }
    }
}

/// The longest or the shortest length f, as (1 − t^p) · Σ f(n) tⁿ = t^p · H + `jumps`, where the
/// period p is the least or the largest generator. ℕ is allowed.
pub struct Steps {
    pub apery: AperySet,
    /// The Apéry set of p as a polynomial: (1 − t^p) · H.
    pub apery_polynomial: Polynomial,
    pub jumps: Polynomial,
}

impl Steps {
    pub fn longest(generators: &[u32]) -> Result<Self> {
        Self::new(generators[0], &generators[1..], 1)
    }

    pub fn shortest(generators: &[u32]) -> Result<Self> {
        let last = generators.len() - 1;
        Self::new(generators[last], &generators[..last], -1)
    }

    /// A best factorization is one without p, plus copies of p. Adding p leaves value − p · length
    /// alone, so a factorization without p matters only if it beats, on that score, every earlier
    /// one in its class. If it does not, neither does anything that extends it.
    fn new(period: u32, others: &[u32], sign: i64) -> Result<Self> {
        let moves: Vec<_> = others.iter().map(|&n| (i64::from(n), n % period)).collect();
        let p = i64::from(period);
        let mut apery = AperySet::new(period, &[]);
        let mut best = vec![i64::MAX; period as usize];
        best[0] = 0;
        let mut firsts = Vec::with_capacity(period as usize);
        firsts.push((0, 1));
        let mut jumps = Vec::with_capacity(period as usize);
        ascend(
            &moves,
            period,
            true,
            |Factorization {
                 value,
                 length,
                 class,
             }| {
                let score = sign * (value - p * i64::from(length));
                let before = best[class as usize];
                if score >= before {
                    return false;
                }
                best[class as usize] = score;
                if before == i64::MAX {
                    apery.least[class as usize] = value;
                    firsts.push((value, 1));
                    jumps.push((value, i64::from(length)));
                } else {
                    jumps.push((value, sign * (before - score) / p));
                }
                true
            },
        )?;
        Ok(Self {
            apery,
            apery_polynomial: Polynomial(firsts),
            jumps: Polynomial::collect(jumps),
        })
    }

    /// f itself, on the elements of the semigroup.
    pub fn function(&self) -> impl Fn(i64) -> i64 {
        let p = self.apery.modulus();
        let jumps = self.jumps.by_class(p);
        move |n| {
            let class = jumps[jumps.partition_point(|jump| jump.0 % p < n % p)..].iter();
            let passed = class.take_while(|jump| jump.0 % p == n % p && jump.0 <= n);
            (n - self.apery.least[(n % p) as usize]) / p + passed.map(|jump| jump.1).sum::<i64>()
        }
    }
}

/// The base numerator of the number of lengths.
///
/// Send a factorization to (x, y) = (value − a · length, b · length − value). Adding b moves x by
/// w = b − a, and adding a moves y by w, so in each class of x modulo w the points form a
/// staircase. Its corners use middle generators only. By inclusion and exclusion, the base
/// numerator is the sum of t^value over the corners, less the sum over the joins of neighbouring
/// corners.
pub fn staircases(semigroup: &Semigroup) -> Result<Polynomial> {
    corners_and_joins(semigroup).map(Polynomial::collect)
}

/// The largest value of a corner of the [`staircases`].
pub fn largest_corner(semigroup: &Semigroup) -> Result<i64> {
    let corners = corners_and_joins(semigroup)?
        .into_iter()
        .filter(|term| term.1 > 0);
    Ok(corners.fold(0, |largest, term| term.0.max(largest)))
}

fn corners_and_joins(semigroup: &Semigroup) -> Result<Vec<(i64, i64)>> {
    let (a, b, d) = (
        semigroup.multiplicity(),
        semigroup.max_generator(),
        semigroup.length_gcd(),
    );
    let classes = (b - a) as u32 / d;
    let moves: Vec<_> = semigroup
        .middle()
        .iter()
        .map(|&n| (i64::from(n), (n - a as u32) / d))
        .collect();
    let mut stairs = vec![Staircase::Empty; classes as usize];
    stairs[0] = Staircase::One((0, 0));
    let mut terms = Vec::with_capacity(classes as usize);
    terms.push((0, 1));
    // A point that lies under another has the smaller value, so a kept corner stays one.
    ascend(
        &moves,
        classes,
        false,
        |Factorization {
             value,
             length,
             class,
         }| {
            let is_corner = stairs[class as usize]
                .offer((value - a * i64::from(length), b * i64::from(length) - value));
            terms.extend(is_corner.then_some((value, 1)));
            is_corner
        },
    )?;
    for stair in &stairs {
        let Staircase::Many(corners) = stair else {
            continue;
        };
        // The join has the larger x and the larger y, and x + y is w times its length.
        terms.extend(
            corners
                .windows(2)
                .map(|c| (c[1].0 + (c[1].0 + c[0].1) / (b - a) * a, -1)),
        );
    }
    Ok(terms)
}

/// The corners (x, y) of one class, with x ascending and so y descending. Most have just one.
#[derive(Clone)]
enum Staircase {
    Empty,
    One((i64, i64)),
    Many(Vec<(i64, i64)>),
}

impl Staircase {
    /// Adds `point` unless a corner lies under it.
    fn offer(&mut self, point: (i64, i64)) -> bool {
        match self {
            Self::Empty => *self = Self::One(point),
            Self::One(corner) if corner.0 <= point.0 && corner.1 <= point.1 => return false,
            Self::One(corner) => *self = Self::Many(vec![point.min(*corner), point.max(*corner)]),
            Self::Many(corners) => {
                let place = corners.partition_point(|corner| corner.0 <= point.0);
                if place > 0 && corners[place - 1].1 <= point.1 {
                    return false;
                }
                corners.insert(place, point);
            }
        }
        true
    }
}
