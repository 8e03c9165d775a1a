//! Bases of the lattice of relations: the integer vectors v with v · generators = 0.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Found, Setback};

pub type Vector = Vec<BigInt>;

pub fn dot(one: &[BigInt], other: &[BigInt]) -> BigInt {
    one.iter().zip(other).map(|(p, q)| p * q).sum()
}

pub fn negated(vector: &[BigInt]) -> Vector {
    vector.iter().map(|it| -it).collect()
}

pub fn difference(one: &[BigInt], other: &[BigInt]) -> Vector {
    one.iter().zip(other).map(|(p, q)| p - q).collect()
}

/// `one` − `times`·`other`.
pub fn minus(one: &[BigInt], times: &BigInt, other: &[BigInt]) -> Vector {
    one.iter().zip(other).map(|(p, q)| p - times * q).collect()
}

/// The vector of the same `value` whose entries but the first are the remainders of these modulo the
/// first generator.
fn with_remainders(mut vector: Vector, value: &BigInt, generators: &[BigInt]) -> Vector {
    vector
        .iter_mut()
        .for_each(|it| *it = it.mod_floor(&generators[0]));
    vector[0] = (value - dot(&vector[1..], &generators[1..])) / &generators[0];
    vector
}

/// A relation for the least multiple of each generator that the earlier ones give, in which only the
/// first may be subtracted. These generate the ideal once that generator is inverted. With them comes a
/// combination of the same kind that gives the gcd.
pub fn triangular(generators: &[BigInt]) -> (Vec<Vector>, Vector) {
    let (mut relations, mut gcd) = (Vec::new(), generators[0].clone());
    let mut bezout = vec![BigInt::ZERO; generators.len()];
    bezout[0] = BigInt::one();
    for (place, generator) in generators.iter().enumerate().skip(1) {
        let euclid = gcd.extended_gcd(generator);
        let multiple = &gcd / &euclid.gcd;
        let scaled = |factor: &BigInt| Vec::from_iter(bezout.iter().map(|it| it * factor));
        let earlier = with_remainders(
            scaled(&(generator / &euclid.gcd)),
            &(&multiple * generator),
            generators,
        );
        let mut relation = Vec::from_iter(earlier.iter().map(|it| -it));
        relation[place] = multiple;
        relations.push(relation);
        bezout = scaled(&euclid.x);
        bezout[place] = euclid.y;
        gcd = euclid.gcd;
        bezout = with_remainders(bezout, &gcd, generators);
    }
    (relations, bezout)
}

/// The state of the LLL algorithm in integers, after de Weger.
struct Reduction {
    basis: Vec<Vector>,
    /// The Gram determinant of the first so many vectors.
    volumes: Vec<BigInt>,
    /// The coefficient of each earlier orthogonal vector, times the volume up to that.
    shares: Vec<Vec<BigInt>>,
}

impl Reduction {
    fn new(basis: Vec<Vector>, weights: &[BigInt]) -> Self {
        let weighted =
            |vector: &Vector| Vec::from_iter(vector.iter().zip(weights).map(|(p, q)| p * q));
        let scaled = Vec::from_iter(basis.iter().map(weighted));
        let (mut volumes, mut shares) = (vec![BigInt::one()], Vec::<Vec<BigInt>>::new());
        for (row, vector) in scaled.iter().enumerate() {
            shares.push(Vec::new());
            for (column, earlier) in scaled[..=row].iter().enumerate() {
                let step = |share: BigInt, it: usize| {
                    (&volumes[it + 1] * share - &shares[row][it] * &shares[column][it])
                        / &volumes[it]
                };
                let share = (0..column).fold(dot(vector, earlier), step);
                shares[row].push(share);
            }
            volumes.extend(shares[row].pop());
        }
        Self {
            basis,
            volumes,
            shares,
        }
    }

    fn shorten(&mut self, row: usize, by: usize) {
        let volume = &self.volumes[by + 1];
        let times = (&self.shares[row][by] * 2u8 + volume).div_floor(&(volume * 2u8));
        if !times.is_zero() {
            self.basis[row] = minus(&self.basis[row], &times, &self.basis[by]);
            let own = [&self.shares[by][..], std::slice::from_ref(volume)].concat();
            self.shares[row]
                .iter_mut()
                .zip(own)
                .for_each(|(share, other)| *share -= &times * other);
        }
    }

    /// Swaps `row` with the one before, if that makes the volume up to it much smaller.
    fn swap(&mut self, row: usize) -> bool {
        let share = self.shares[row][row - 1].clone();
        let [before, volume, after] = [row - 1, row, row + 1].map(|it| self.volumes[it].clone());
        let smaller = (before * &after + &share * &share) / &volume;
        if &smaller * 4 >= &volume * 3 {
            return false;
        }
        self.basis.swap(row - 1, row);
        self.shares.swap(row - 1, row);
        self.shares[row - 1].pop();
        self.shares[row].push(share.clone());
        for later in &mut self.shares[row + 1..] {
            let old = later[row].clone();
            later[row] = (&after * &later[row - 1] - &share * &old) / &volume;
            later[row - 1] = (&smaller * old + &share * &later[row]) / &after;
        }
        self.volumes[row] = smaller;
        true
    }
}

/// A basis of the same lattice whose relations have small values.
pub fn reduced(basis: Vec<Vector>, generators: &[BigInt]) -> Found<Vec<Vector>> {
    let (mut state, mut row) = (Reduction::new(basis, generators), 1);
    while row < state.basis.len() {
        Setback::check_interrupt()?;
        (0..row).rev().for_each(|by| state.shorten(row, by));
        row = if state.swap(row) {
            row.max(2) - 1
        } else {
            row + 1
        };
    }
    Ok(state.basis)
}
