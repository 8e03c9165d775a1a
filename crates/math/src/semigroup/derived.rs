//! Semigroups that are made from others. ℕ may be among them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_integer::Integer;

use super::elements::{in_one_word, with_gaps};
use super::limits::MAX_GENERATOR;
use super::membership::Membership;
use super::{AperySet, Semigroup};
use crate::support::budget::Budget;
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

impl Semigroup {
    /// ℕ, which is in no family, and which no route for the series takes.
    #[doc(hidden)]
    pub fn naturals() -> Self {
        Self {
            generators: vec![1],
            frobenius: -1,
            genus: 0,
            gaps: Some(0),
            large: None,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_naturals(&self) -> bool {
        self.genus == 0
    }
}

/// The monoid that the `numbers` generate, if it is a numerical semigroup.
pub fn generated(numbers: &[i64], budget: &mut dyn Budget) -> Result<Option<Semigroup>> {
    budget.spend(20 * numbers.len() as u64 + 100)?;
    if numbers.iter().any(|&n| n < 0) {
        return Ok(None);
    } else if numbers.contains(&1) {
        return Ok(Some(Semigroup::naturals()));
    }
    let positive = Vec::from_iter(numbers.iter().copied().filter(|&n| n > 0));
    if let Some(small) = in_one_word(&positive) {
        return Ok(Some(small));
    } else if positive.iter().fold(0, |gcd, n| n.gcd(&gcd)) != 1 {
        return Ok(None);
    }
    let semigroup = Semigroup::new(positive.iter().map(|&n| n as u64))?;
    // Two or three large generators need no Apéry set.
    let size = match semigroup.embedding_dim() {
        ..=3 => semigroup.multiplicity().min(1000),
        _ => semigroup.multiplicity(),
    };
    budget.spend((size * semigroup.embedding_dim()) as u64)?;
    Ok(Some(semigroup))
}

/// The semigroup that has these `least` elements in the classes modulo their number.
pub(super) fn of_classes(mut least: Vec<i64>, budget: &mut dyn Budget) -> Result<Semigroup> {
    least[0] = least.len() as i64;
    match generated(&least, budget)? {
        Some(semigroup) => Ok(semigroup),
        None => refuse!("the generators leave infinitely many gaps"),
    }
}

fn admit_generator(generator: i64, of: &str) -> Result<()> {
    if generator as u64 > MAX_GENERATOR {
        refuse!(
            "a generator of {of} is past the limit of {}",
            grouped(MAX_GENERATOR)
        );
    }
    Ok(())
}

/// Bit n of the result is bit dn of the `bits`, for a d below 128.
fn every_bit(mut bits: u128, d: u32) -> u128 {
    let (mut kept, mut place) = (0, 1);
    while bits != 0 {
        kept |= place & (bits & 1).wrapping_neg();
        (bits, place) = (bits >> d, place << 1);
    }
    kept
}

/// S/d = {n : dn ∈ S}, for a positive d.
pub fn quotient(of: &Membership, d: i64, budget: &mut dyn Budget) -> Result<Semigroup> {
    let semigroup = &of.semigroup;
    if of.contains(d)? {
        return Ok(Semigroup::naturals());
    } else if let Some(gaps) = semigroup.gaps
        && let Some(small) = with_gaps(every_bit(gaps, d as u32))
    {
        return Ok(small);
    }
    // As n runs through a class modulo a / gcd(a, d), dn stays in one class modulo a.
    let (apery, a) = (&of.apery()?.least, semigroup.multiplicity());
    let modulus = a / a.gcd(&d);
    let least_of = |class: i64| {
        let bound = Integer::div_ceil(&apery[(d % a * class % a) as usize], &d);
        bound + (class - bound).rem_euclid(modulus)
    };
    of_classes((0..modulus).map(least_of).collect(), budget)
}

/// Take the least generator m off the others, and repeat until m is 1. The elements of the closure,
/// up to its conductor, are the partial sums of those m (Rosales, García-Sánchez, García-García and
/// Branco, "Arf numerical semigroups").
pub fn arf_closure(semigroup: &Semigroup, budget: &mut dyn Budget) -> Result<Semigroup> {
    let a = semigroup.multiplicity();
    admit_generator(a, "the Arf closure")?;
    // Each is held with the `sum` so far added to it, so that none has to be changed.
    let generators = semigroup.generators.iter().map(|&n| Reverse(i64::from(n)));
    let (mut generators, mut sum) = (BinaryHeap::from_iter(generators), 0);
    let mut least = vec![i64::MAX; a as usize];
    let mut note = |n: i64| least[(n % a) as usize] = n.min(least[(n % a) as usize]);
    while let Some(Reverse(next)) = generators.pop() {
        budget.spend(30)?;
        match next - sum {
            0 => {}
            1 => break,
            m => {
                sum = next;
                admit_generator(sum, "the Arf closure")?;
                generators.push(Reverse(sum + m));
                note(sum);
            }
        }
    }
    (sum..sum + a).for_each(note);
    of_classes(least, budget)
}

pub fn intersection(both: [&Membership; 2], budget: &mut dyn Budget) -> Result<Semigroup> {
    let [first, second] = both.map(|it| &it.semigroup);
    if let (Some(own), Some(other)) = (first.gaps, second.gaps)
        && let Some(small) = with_gaps(own | other)
    {
        return Ok(small);
    }
    let mut multiplicity = first.multiplicity().max(second.multiplicity());
    while !(both[0].contains(multiplicity)? && both[1].contains(multiplicity)?) {
        multiplicity += 1;
        admit_generator(multiplicity, "the intersection")?;
        budget.spend(50)?;
    }
    admit_generator(multiplicity, "the intersection")?;
    budget.spend((multiplicity * (first.embedding_dim() + second.embedding_dim())) as u64)?;
    let [own, other] = [first, second].map(|it| AperySet::new(multiplicity as u32, &it.generators));
    let least = own.least.iter().zip(other.least).map(|(&x, y)| x.max(y));
    of_classes(least.collect(), budget)
}
