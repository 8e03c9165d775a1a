//! Finding the few factorizations that the length functions rest on, in order of their value.

use crate::error::{Result, refuse};
use crate::semigroup::{AperySet, Semigroup};
use crate::series::Polynomial;

/// A search keeps about one factorization a class. Generators very near an arithmetic progression
/// can need far more, and only the search can tell.
const MAX_KEPT: usize = 1 << 23;
const MAX_COMPARISONS: usize = 100_000_000;

fn admit(count: usize, limit: usize, what: &str) -> Result<()> {
    if count > limit {
        refuse!("the search for lengths is past the limit on work of {limit} {what}");
    }
    Ok(())
}

/// A factorization, known by its value, its length and a residue class.
#[derive(Clone, Copy, Default)]
struct Point {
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
    mut keep: impl FnMut(Point) -> Result<bool>,
) -> Result<()> {
    let mut kept = Vec::with_capacity(classes as usize + 1);
    kept.push(Point::default());
    let mut cursors = vec![0; moves.len()];
    loop {
        let (mut value, mut chosen) = (i64::MAX, 0);
        for (i, (&cursor, (generator, _))) in cursors.iter().zip(moves).enumerate() {
            let next = kept.get(cursor).map_or(i64::MAX, |from: &Point| from.value + generator);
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
        let class = if class >= classes { class - classes } else { class };
        let point = Point { value, length: from.length + 1, class };
        if keep(point)? {
            kept.pop_if(|last| ties_compete && last.value == value);
            kept.push(point);
            admit(kept.len(), MAX_KEPT, "factorizations kept")?;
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
        ascend(&moves, period, true, |Point { value, length, class }| {
            let score = sign * (value - p * i64::from(length));
            let before = best[class as usize];
            if score >= before {
                return Ok(false);
            }
            best[class as usize] = score;
            if before == i64::MAX {
                apery.least[class as usize] = value;
                firsts.push((value, 1));
                jumps.push((value, i64::from(length)));
            } else {
                jumps.push((value, sign * (before - score) / p));
            }
            Ok(true)
        })?;
        Ok(Self { apery, apery_polynomial: Polynomial(firsts), jumps: Polynomial::collect(jumps) })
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

/// The seed of the number of lengths.
///
/// Send a factorization to (x, y) = (value − a · length, b · length − value). Adding b moves x by
/// w = b − a, and adding a moves y by w, so in each class of x modulo w the points form a staircase.
/// Its corners use middle generators only. By inclusion and exclusion, the seed is the sum of
/// t^value over the corners, less the sum over the joins of neighbouring corners.
pub fn staircases(semigroup: &Semigroup) -> Result<Polynomial> {
    struct Corner {
        x: i64,
        y: i64,
        value: i64,
        /// The corner before it in its class.
        previous: usize,
    }
    const NONE: usize = usize::MAX;
    fn class_from(corners: &[Corner], latest: usize) -> impl Iterator<Item = &Corner> {
        std::iter::successors(corners.get(latest), |corner| corners.get(corner.previous))
    }

    let (a, b, d) = (semigroup.multiplicity(), semigroup.max_generator(), semigroup.length_gcd());
    let classes = (b - a) as u32 / d;
    let moves: Vec<_> = semigroup.middle().iter().map(|&n| (i64::from(n), (n - a as u32) / d)).collect();
    let mut corners = Vec::with_capacity(classes as usize);
    corners.push(Corner { x: 0, y: 0, value: 0, previous: NONE });
    let mut latest = vec![NONE; classes as usize];
    latest[0] = 0;
    let mut comparisons = 0;
    // A point that lies under another has the smaller value, so a kept corner stays one.
    ascend(&moves, classes, false, |Point { value, length, class }| {
        let (x, y) = (value - a * i64::from(length), b * i64::from(length) - value);
        let previous = latest[class as usize];
        let is_corner = !class_from(&corners, previous).inspect(|_| comparisons += 1).any(|c| c.x <= x && c.y <= y);
        if is_corner {
            latest[class as usize] = corners.len();
            corners.push(Corner { x, y, value, previous });
        }
        admit(comparisons, MAX_COMPARISONS, "comparisons").map(|()| is_corner)
    })?;
    let mut terms: Vec<_> = corners.iter().map(|corner| (corner.value, 1)).collect();
    let mut stair = Vec::new();
    for &last in latest.iter().filter(|&&last| corners[last].previous != NONE) {
        stair.clear();
        stair.extend(class_from(&corners, last).map(|corner| (corner.x, corner.value)));
        stair.sort_unstable();
        terms.extend(stair.windows(2).map(|c| (c[0].1 + (c[1].0 - c[0].0) / (b - a) * b, -1)));
    }
    Ok(Polynomial::collect(terms))
}
