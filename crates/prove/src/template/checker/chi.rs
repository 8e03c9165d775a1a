//! The terms of χ = χ̂ + Σ t^g·K/(1 − t^g), where g goes through the generators.
//!
//! Each quotient is a few *runs*: exponents with the step g that share a coefficient. Runs meet in
//! runs, by the Chinese remainder theorem, so inclusion and exclusion counts the exponents with each total.

use std::collections::BTreeMap;

use super::piece::Piece;
use super::polynomial::Polynomial;
use super::semigroup::Numerator;
use super::{Checked, Obstacle};

/// The integers from `first` to `last` that are congruent to the first.
#[derive(Clone)]
struct Run {
    first: Polynomial,
    last: Polynomial,
    step: Polynomial,
}

/// Each coefficient that is counted on a run, with how often.
type Totals = BTreeMap<Polynomial, i64>;

pub struct Chi<'a> {
    pub piece: &'a Piece,
    pub generators: Vec<Polynomial>,
    pub hilbert: Numerator,
    pub chihat: Numerator,
}

impl Run {
    fn of_one(exponent: &Polynomial) -> Self {
        Self {
            first: exponent.clone(),
            last: exponent.clone(),
            step: Polynomial::constant(1),
        }
    }
}

impl Chi<'_> {
    fn remainder(&self, dividend: &Polynomial, divisor: &Polynomial) -> Checked<Polynomial> {
        self.piece.divide(dividend, divisor).map(|[_, remainder]| remainder)
    }

    /// The disjoint runs of t^g·K/(1 − t^g). In each class modulo g, the coefficients of K add up to 0,
    /// as K has the factor 1 − t^g.
    fn runs(&self, step: &Polynomial) -> Checked<Vec<(Run, Polynomial)>> {
        let (mut runs, mut open) = (Vec::new(), Vec::<[Polynomial; 3]>::new());
        for [exponent, coefficient] in &self.hilbert {
            let (class, mut sum) = (self.remainder(exponent, step)?, coefficient.clone());
            for place in 0..open.len() {
                if self.piece.compare(&open[place][0], &class)?.is_eq() {
                    let [_, start, before] = open.swap_remove(place);
                    let (first, last, step) = (&start + step, exponent.clone(), step.clone());
                    sum = &sum + &before;
                    runs.push((Run { first, last, step }, before));
                    break;
                }
            }
            open.extend((!sum.is_zero()).then(|| [class, exponent.clone(), sum]));
        }
        Ok(runs)
    }

    fn meet(&self, one: &Run, other: &Run) -> Checked<Option<Run>> {
        let piece = self.piece;
        if piece.compare(&one.first, &other.last)?.is_gt() || piece.compare(&other.first, &one.last)?.is_gt() {
            return Ok(None);
        }
        let [gcd, inverse] = piece.euclid(&one.step, &other.step)?;
        let [distance, left] = piece.divide(&(&other.first - &one.first), &gcd)?;
        if piece.sign(&left)?.is_ne() {
            return Ok(None);
        }
        let [period, _] = piece.divide(&other.step, &gcd)?;
        let step = &one.step * &period;
        let mut first = &one.first + &(&one.step * &self.remainder(&(&distance * &inverse), &period)?);
        if piece.compare(&first, &other.first)?.is_lt() {
            first = &other.first + &self.remainder(&(&first - &other.first), &step)?;
        }
        let last = if piece.compare(&one.last, &other.last)?.is_lt() { &one.last } else { &other.last }.clone();
        Ok(if piece.compare(&first, &last)?.is_gt() {
            None
        } else if piece.compare(&(&first + &step), &last)?.is_gt() {
            Some(Run::of_one(&first))
        } else {
            Some(Run { first, last, step })
        })
    }

    /// The number of terms.
    pub fn terms(&self) -> Checked<Polynomial> {
        let alone = |coefficient: &Polynomial| Totals::from([(coefficient.clone(), 1), (Polynomial::ZERO, -1)]);
        let mut counted = Vec::from_iter(self.chihat.iter().map(|[e, c]| (Run::of_one(e), alone(c))));
        for generator in &self.generators {
            let mut more = Vec::new();
            for (run, coefficient) in self.runs(generator)? {
                Obstacle::check_interrupt()?;
                for (earlier, totals) in &counted {
                    // Where the two meet, each total is replaced by a larger one.
                    if let Some(both) = self.meet(earlier, &run)? {
                        let mut changes = Totals::new();
                        for (total, times) in totals {
                            *changes.entry(total + &coefficient).or_default() += times;
                            *changes.entry(total.clone()).or_default() -= times;
                        }
                        more.push((both, changes));
                    }
                }
                more.push((run, alone(&coefficient)));
            }
            counted.extend(more);
        }
        let mut terms = Polynomial::ZERO;
        for (run, totals) in counted {
            let [steps, _] = self.piece.divide(&(&run.last - &run.first), &run.step)?;
            for (total, times) in totals {
                if times != 0 && self.piece.sign(&total)?.is_ne() {
                    terms = &terms + &steps.plus(1).times(times);
                }
            }
        }
        Ok(terms)
    }

    fn coefficient(&self, exponent: &Polynomial) -> Checked<Polynomial> {
        let mut sum = Polynomial::ZERO;
        for [own, coefficient] in &self.chihat {
            if self.piece.compare(own, exponent)?.is_eq() {
                sum = &sum + coefficient;
            }
        }
        for [own, coefficient] in &self.hilbert {
            if self.piece.compare(own, exponent)?.is_ge() {
                break;
            }
            for generator in &self.generators {
                if self.piece.sign(&self.remainder(&(exponent - own), generator)?)?.is_eq() {
                    sum = &sum + coefficient;
                }
            }
        }
        Ok(sum)
    }

    /// Whether the first few multiples of the least generator already show more than `count` terms.
    /// That needs far fewer classes than their exact number.
    pub fn shows_more_than(&self, count: i64) -> Checked<bool> {
        let mut found = 0;
        for times in 1..=2 * count + 2 {
            Obstacle::check_interrupt()?;
            let coefficient = self.coefficient(&self.generators[0].times(times))?;
            found += i64::from(self.piece.sign(&coefficient)?.is_ne());
            if found > count {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
