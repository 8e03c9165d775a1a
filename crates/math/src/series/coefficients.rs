//! The numerators of a [`Settled`] function, as whole lists of coefficients.

use std::ops::{AddAssign, Mul, SubAssign};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::dense::with_wide_vectors;
use super::narrow;
use super::settled::{Settled, admit_length, size_bound};
use crate::fraction::Fraction;
use crate::semigroup::membership::Membership;
use crate::support::budget::Budget;
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

/// The most coefficients if they do not fit 64 bits.
const MAX_LONG: usize = 2_000_000;
/// So many coefficients are changed at a time.
const BLOCK: usize = 16;

/// A polynomial, from t⁰ to its degree.
#[derive(Debug, Clone)]
pub enum Coefficients {
    /// With a bound on their sizes.
    Words(Vec<i64>, u64),
    Long(Vec<BigInt>),
}

/// Times 1 − t^`step`. It goes down, so that what is taken off is still as it was, and in blocks of a
/// fixed length, which become vector instructions.
#[inline(always)]
fn difference<C: Clone + Zero + SubAssign>(all: &mut Vec<C>, step: usize) {
    let mut end = all.len();
    all.resize(end + step, C::zero());
    while let Some(block) = all[..end].last_chunk::<BLOCK>().cloned() {
        end -= BLOCK;
        all[end + step..][..BLOCK]
            .iter_mut()
            .zip(block)
            .for_each(|(x, y)| *x -= y);
    }
    for place in (0..end).rev() {
        let below = all[place].clone();
        all[place + step] -= below;
    }
}

/// Adds `factor` · t^`shift` · `other`.
#[inline(always)]
fn add<C: Clone + Zero + AddAssign + SubAssign>(
    all: &mut Vec<C>,
    other: &[C],
    shift: usize,
    factor: i64,
) where
    for<'a> &'a C: Mul<i64, Output = C>,
{
    all.resize(all.len().max(other.len() + shift), C::zero());
    let pairs = all[shift..].iter_mut().zip(other);
    match factor {
        1 => pairs.for_each(|(x, y)| *x += y.clone()),
        -1 => pairs.for_each(|(x, y)| *x -= y.clone()),
        _ => pairs.for_each(|(x, y)| *x += y * factor),
    }
    while all.pop_if(|last| last.is_zero()).is_some() {}
}

impl Coefficients {
    /// The last of the `words` is not 0. There will be up to so many `more`.
    fn of_words(words: &[i64], more: usize) -> Result<Self> {
        let mut all = Vec::with_capacity(admit_length(words.len() as u128 + more as u128)?);
        all.extend(words);
        Ok(Self::Words(all, size_bound(words)))
    }

    /// One more than the degree, and 0 for the zero polynomial.
    pub fn length(&self) -> usize {
        match self {
            Self::Words(all, _) => all.len(),
            Self::Long(all) => all.len(),
        }
    }

    pub fn terms(&self) -> usize {
        match self {
            Self::Words(all, _) => with_wide_vectors(
                #[inline(always)]
                || all.iter().filter(|it| **it != 0).count(),
            ),
            Self::Long(all) => all.iter().filter(|it| !it.is_zero()).count(),
        }
    }

    pub fn at(&self, exponent: usize) -> Fraction {
        match self {
            Self::Words(all, _) => all.get(exponent).map(|&it| Fraction::Integer(it)),
            Self::Long(all) => all.get(exponent).map(|it| it.clone().into()),
        }
        .unwrap_or(Fraction::ZERO)
    }

    fn long(&self) -> Vec<BigInt> {
        match self {
            Self::Words(all, _) => all.iter().map(|&it| it.into()).collect(),
            Self::Long(all) => all.clone(),
        }
    }

    /// Makes room for a pass that raises the size of a coefficient from s to at most `growth` of s,
    /// and that leaves so many coefficients.
    fn prepare(
        &mut self,
        growth: impl Fn(u128) -> u128,
        length: usize,
        budget: &mut dyn Budget,
    ) -> Result<()> {
        admit_length(length as u128)?;
        if let Self::Words(all, bound) = self {
            let grown = |bound: u64| i64::try_from(growth(bound.into())).ok();
            if let Some(grown) = grown(*bound).or_else(|| grown(size_bound(all))) {
                *bound = grown as u64;
                return budget.spend(length as u64 / 2);
            }
        }
        if length > MAX_LONG {
            refuse!(
                "a numerator with coefficients past 64 bits is past the limit of {} on its degree",
                grouped(MAX_LONG as u64)
            );
        } else if let Self::Words(..) = self {
            *self = Self::Long(self.long());
        }
        budget.spend(20 * length as u64)
    }

    fn difference(&mut self, step: usize, budget: &mut dyn Budget) -> Result<()> {
        if self.length() == 0 {
            return Ok(());
        }
        self.prepare(|size| 2 * size, self.length().saturating_add(step), budget)?;
        match self {
            Self::Words(all, _) => with_wide_vectors(
                #[inline(always)]
                || difference(all, step),
            ),
            Self::Long(all) => difference(all, step),
        }
        Ok(())
    }

    /// Adds `factor` · t^`shift` · `other`.
    pub fn add(
        &mut self,
        other: &Self,
        shift: usize,
        factor: i64,
        budget: &mut dyn Budget,
    ) -> Result<()> {
        let added = match other {
            Self::Words(_, bound) => u128::from(*bound) * u128::from(factor.unsigned_abs()),
            Self::Long(_) => u64::MAX.into(),
        };
        self.prepare(
            |size| size + added,
            self.length().max(other.length() + shift),
            budget,
        )?;
        match (self, other) {
            (Self::Words(all, _), Self::Words(other, _)) => with_wide_vectors(
                #[inline(always)]
                || add::<i64>(all, other, shift, factor),
            ),
            (Self::Long(all), _) => add::<BigInt>(all, &other.long(), shift, factor),
            (Self::Words(..), Self::Long(_)) => {}
        }
        Ok(())
    }

    /// ∏ (1 − t^p) · Σ f(n) tⁿ over the positive `steps` p, if that is a polynomial.
    ///
    /// The poles of the series are roots of unity whose order divides the period, and none is more
    /// than double. So 1 − t^p removes no pole once two factors have been taken whose gcds with the
    /// period are multiples of its own.
    pub fn of_series(
        f: &Settled,
        steps: &[usize],
        budget: &mut dyn Budget,
    ) -> Result<Option<Self>> {
        let with_gcd = |&step: &usize| (step.gcd(&f.period()), step);
        let mut steps = Vec::from_iter(steps.iter().map(with_gcd));
        steps.sort_unstable_by_key(|&(gcd, step)| (std::cmp::Reverse(gcd), step));
        let (mut product, mut taken, mut left) = (None::<Settled>, Vec::<usize>::new(), Vec::new());
        for (gcd, step) in steps {
            let so_far = product.as_ref().unwrap_or(f);
            if so_far.ends() || taken.iter().filter(|it| **it % gcd == 0).count() >= 2 {
                left.push(step);
            } else {
                budget.spend(3 * so_far.values().len() as u64)?;
                product = Some(so_far.differenced(step)?);
                taken.push(gcd);
            }
        }
        let product = product.as_ref().unwrap_or(f);
        if !product.ends() {
            return Ok(None);
        }
        let more = left
            .iter()
            .fold(0, |sum: usize, &it| sum.saturating_add(it));
        let start = &product.values()[..product.start()];
        let (length, size) = (
            admit_length(start.len() as u128 + more as u128)?,
            size_bound(start),
        );
        left.sort_unstable();
        if narrow::fits(size, left.len()) {
            budget.spend((length * left.len()) as u64 / 2)?;
            return Ok(Some(Self::Words(
                narrow::product(start, &left),
                size << left.len(),
            )));
        }
        let mut numerator = Self::of_words(start, more)?;
        left.into_iter()
            .try_for_each(|it| numerator.difference(it, budget))?;
        Ok(Some(numerator))
    }

    /// λK = χ_f − χ̂_f, which is the same for every f. `None` for ℕ, where it is no polynomial.
    pub fn of_lambda(of: &Membership, budget: &mut dyn Budget) -> Result<Option<Self>> {
        let semigroup = &of.semigroup;
        if semigroup.is_naturals() {
            return Ok(None);
        }
        let [a, b] = [semigroup.multiplicity(), semigroup.max_generator()].map(|it| it as usize);
        let conductor = admit_length(semigroup.frobenius as u128 + 1 + b as u128)? - b;
        // H up to t^(conductor + a + b), with a + b zeros before it.
        let length = conductor + a + b;
        let mut members = vec![1; length + a + b];
        members[..a + b].fill(0);
        of.clear_gaps(&mut members[a + b..])?;
        // With only a and b, the product is (1 − tᵃ)(1 − tᵇ)·H, and λ times it is (tᵃ + tᵇ − 2tᵃ⁺ᵇ)·H.
        let [own, by_a, by_b, by_both] = [a + b, b, a, 0].map(|it| &members[it..][..length]);
        let lambda = Vec::from_iter((0..length).map(|n| by_a[n] + by_b[n] - 2 * by_both[n]));
        let hilbert = Vec::from_iter((0..length).map(|n| own[n] - lambda[n] - by_both[n]));
        // As each factor 1 − tⁿ joins H, the term tⁿ/(1 − tⁿ) joins λ.
        let steps = Vec::from_iter(semigroup.middle().iter().map(|&n| n as usize));
        let (more, size) = (steps.iter().sum::<usize>(), 2 * (steps.len() as u64 + 1));
        let length = admit_length(lambda.len() as u128 + more as u128)?;
        if narrow::fits(size, steps.len()) {
            budget.spend((length * steps.len()) as u64)?;
            let all = narrow::product_with_sum(&lambda, &hilbert, &steps);
            return Ok(Some(Self::Words(all, size << steps.len())));
        }
        let (mut hilbert, mut lambda) = (
            Self::of_words(&hilbert, more)?,
            Self::of_words(&lambda, more)?,
        );
        for step in steps {
            lambda.difference(step, budget)?;
            lambda.add(&hilbert, step, 1, budget)?;
            hilbert.difference(step, budget)?;
        }
        Ok(Some(lambda))
    }
}
