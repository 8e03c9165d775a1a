//! Functions on ℕ that are *settled*: linear on each class modulo a period, from a start on.
//!
//! The values up to the start and for two more periods hold all of such a function. Each operation
//! here states why its result is settled, and then finds its least period and its least start.

use std::borrow::Cow;

use num_integer::Integer;

use crate::semigroup::membership::Membership;
use crate::support::error::{Result, refuse};
use crate::support::text::grouped;

/// The most values in a table.
const MAX_TABLE: u128 = 10_000_000;
/// The size of a value is below this, so that a few can be added without a check.
const MAX_VALUE: u128 = 1 << 60;

pub fn admit_length(length: u128) -> Result<usize> {
    if length > MAX_TABLE {
        refuse!(
            "the table of a function, up to where it is seen to settle, is past the limit of {} values",
            grouped(MAX_TABLE as u64)
        );
    }
    Ok(length as usize)
}

/// At least the size of each of `values`, and at most twice that of the largest.
pub(super) fn size_bound(values: &[i64]) -> u64 {
    values.iter().fold(0, |bits, it| bits | it.unsigned_abs())
}

fn admit_size(size: u128) -> Result<()> {
    if size >= MAX_VALUE {
        refuse!("overflow: a value of a function may be past the limit of 60 bits");
    }
    Ok(())
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Settled {
    values: Vec<i64>,
    period: usize,
}

/// A function on one of its classes, from the start on.
#[derive(Clone, Copy)]
struct Line {
    first: i64,
    /// For each period.
    rise: i64,
}

impl Line {
    /// How many periods it takes until the value is past `bound`, in the direction that it goes.
    fn periods_until_past(self, bound: i64) -> u64 {
        let distance = (bound - self.first) * self.rise.signum();
        match self.rise == 0 || distance < 0 {
            true => 0,
            false => distance as u64 / self.rise.unsigned_abs() + 1,
        }
    }

    /// The least number of periods in which it rises by a multiple of `modulus`.
    fn periods_for_multiple(self, modulus: u64) -> u64 {
        modulus / modulus.gcd(&self.rise.unsigned_abs())
    }
}

/// The least period and the least start.
impl Settled {
    /// From `values` whose last two periods go on as lines.
    pub fn new(values: Vec<i64>, period: usize) -> Result<Self> {
        // A value is small exactly if this sum has no high bit, which is quicker to tell than its size.
        let shifted = values.iter().fold(0, |bits, it| {
            bits | it.wrapping_add(MAX_VALUE as i64) as u64
        });
        admit_size((shifted / 2).into())?;
        let mut function = Self { values, period };
        function.shorten_period();
        function.lower_start();
        Ok(function)
    }

    /// The periods are the multiples of the least, so it is enough to take out one prime at a time.
    fn shorten_period(&mut self) {
        let (mut rest, mut prime) = (self.period as u32, 2);
        while rest > 1 {
            if prime * prime > rest {
                prime = rest;
            }
            while rest % prime == 0 {
                rest /= prime;
                if self.has_period_over(prime as usize) {
                    let (start, period) = (self.start(), self.period / prime as usize);
                    self.values.truncate(start + 2 * period);
                    self.period = period;
                }
            }
            prime += 1;
        }
    }

    fn has_period_over(&self, factor: usize) -> bool {
        let (last, period) = (&self.values[self.start()..], self.period);
        let (short, rise) = (period / factor, |class: usize| {
            last[class + period] - last[class]
        });
        let is_on_line = |class: usize| {
            (last[class + short] - last[class]).checked_mul(factor as i64) == Some(rise(class))
        };
        (0..period).all(is_on_line) && (short..period).all(|it| rise(it) == rise(it - short))
    }

    fn lower_start(&mut self) {
        let (values, period) = (&self.values, self.period);
        let bends = |&n: &usize| values[n] + values[n + 2 * period] != 2 * values[n + period];
        let start = (0..self.start()).rfind(bends).map_or(0, |last| last + 1);
        self.values.truncate(start + 2 * period);
    }
}

/// Making one, and reading it.
impl Settled {
    pub fn constant(value: i64) -> Result<Self> {
        Self::new(vec![value; 2], 1)
    }

    /// n itself.
    pub fn identity() -> Self {
        Self {
            values: vec![0, 1],
            period: 1,
        }
    }

    /// From `values` whose last period goes on with this `rise` in each.
    pub fn of_rising(mut values: Vec<i64>, period: usize, rise: i64) -> Result<Self> {
        let length = values.len();
        values.extend_from_within(length - period..);
        values[length..].iter_mut().for_each(|it| *it += rise);
        Self::new(values, period)
    }

    pub fn start(&self) -> usize {
        self.values.len() - 2 * self.period
    }

    pub fn period(&self) -> usize {
        self.period
    }

    /// Those up to the start, and two periods more.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        let (first, second) = self.values[self.start()..].split_at(self.period);
        let line = |(&first, second): (&i64, &i64)| Line {
            first,
            rise: second - first,
        };
        first.iter().zip(second).map(line)
    }

    /// Whether it ends as a constant on each class.
    pub fn is_bounded(&self) -> bool {
        self.lines().all(|it| it.rise == 0)
    }

    pub fn as_constant(&self) -> Option<i64> {
        (self.values.len() == 2 && self.is_bounded()).then_some(self.values[0])
    }

    /// Whether it is 0 from its start on.
    pub fn ends(&self) -> bool {
        self.values[self.start()..] == [0, 0]
    }

    /// The value at any `n` of the line of its class.
    pub fn quasipolynomial_at(&self, n: i64) -> i128 {
        let (start, period) = (self.start(), self.period);
        let (periods, class) = (n - start as i64).div_mod_floor(&(period as i64));
        let [first, second] = [0, period].map(|it| self.values[start + class as usize + it]);
        i128::from(first) + i128::from(periods) * i128::from(second - first)
    }

    /// It counts as 0 below 0. A value past 64 bits is the nearest that is not.
    pub fn at(&self, n: i64) -> i64 {
        match usize::try_from(n).map(|n| self.values.get(n)) {
            Err(_) => 0,
            Ok(Some(&value)) => value,
            Ok(None) => self
                .quasipolynomial_at(n)
                .clamp(i64::MIN.into(), i64::MAX.into()) as i64,
        }
    }

    /// Its first values, which are at least as many as it holds.
    fn table(&self, length: usize) -> Result<Cow<'_, [i64]>> {
        let (known, period) = (self.values.len(), self.period);
        if length == known {
            return Ok(Cow::Borrowed(&self.values));
        }
        let periods = (length - known).div_ceil(period) as u128;
        let rises = self
            .lines()
            .fold(0, |bits, it| bits | it.rise.unsigned_abs());
        admit_size(periods * u128::from(rises))?;
        let mut table = Vec::with_capacity(length);
        table.extend(&self.values);
        table.resize(length, 0);
        // Any multiple of the period is one too, and long steps are the quicker.
        let mut filled = known;
        while filled < length {
            let step = (filled - self.start()) / (2 * period) * period;
            let (before, new) = table.split_at_mut(filled);
            let (far, near) = before[filled - 2 * step..].split_at(step);
            for ((new, near), far) in new.iter_mut().zip(near).zip(far) {
                *new = 2 * near - far;
            }
            filled += step;
        }
        Ok(Cow::Owned(table))
    }
}

/// The operations.
impl Settled {
    /// The length of a table that holds each of `all`, and a period of them all.
    pub fn common_table<'a>(all: impl IntoIterator<Item = &'a Self>) -> Result<(usize, usize)> {
        let (mut start, mut period) = (0, 1);
        for function in all {
            start = function.start().max(start);
            period = admit_length(function.period.lcm(&period) as u128)?;
        }
        Ok((admit_length((start + 2 * period) as u128)?, period))
    }

    /// `combine` must take the two lines of each class to a line.
    #[inline]
    fn zip(&self, other: &Self, combine: impl Fn(i64, i64) -> i64) -> Result<Self> {
        let (length, period) = Self::common_table([self, other])?;
        let (mut own, other) = (self.table(length)?.into_owned(), other.table(length)?);
        own.iter_mut()
            .zip(&*other)
            .for_each(|(x, &y)| *x = combine(*x, y));
        Self::new(own, period)
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        self.zip(other, |x, y| x + y)
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.zip(other, |x, y| x - y)
    }

    pub fn scaled(&self, factor: i64) -> Result<Self> {
        let values = self.values.iter().map(|it| it.saturating_mul(factor));
        Self::new(values.collect(), self.period)
    }

    /// `None` unless one of the two ends as a constant on each class.
    pub fn times(&self, other: &Self) -> Result<Option<Self>> {
        if !self.is_bounded() && !other.is_bounded() {
            let (length, period) = Self::common_table([self, other])?;
            let tables = [self.table(length)?, other.table(length)?];
            let rises = |n: usize| tables.iter().all(|it| it[n] != it[n - period]);
            if (length - period..length).any(rises) {
                return Ok(None);
            }
        }
        self.zip(other, i64::saturating_mul).map(Some)
    }

    /// Itself where the `condition` is not 0, and otherwise 0. That must be bounded.
    pub fn only_where(&self, condition: &Self) -> Result<Self> {
        self.zip(condition, |x, holds| if holds == 0 { 0 } else { x })
    }

    /// Itself on the semigroup, and 0 at each gap.
    pub fn on_semigroup(&self, of: &Membership) -> Result<Self> {
        let conductor = (of.semigroup.frobenius + 1) as usize;
        let length = admit_length(conductor.max(self.start()) as u128 + 2 * self.period as u128)?;
        let mut values = self.table(length)?.into_owned();
        of.clear_gaps(&mut values)?;
        let mut function = Self {
            values,
            period: self.period,
        };
        function.lower_start();
        Ok(function)
    }

    /// `outer` of each value. For the line of a class, `settles` gives after how many periods the
    /// result lies on lines, and how many periods their step is.
    fn mapped(
        &self,
        settles: impl Fn(Line) -> [u64; 2],
        outer: impl Fn(i64) -> i64,
    ) -> Result<Self> {
        let (mut start, mut factor) = (self.start() as u128, 1);
        for (first, line) in (self.start() as u128..).zip(self.lines()) {
            let [wait, periods] = settles(line).map(u128::from);
            if wait > 0 {
                start = start.max(first + (wait - 1) * self.period as u128 + 1);
            }
            if periods != 1 && periods != factor {
                factor = admit_length(factor.lcm(&periods))? as u128;
            }
        }
        let period = factor * self.period as u128;
        let table = self.table(admit_length(start + 2 * period)?)?;
        Self::new(table.iter().map(|&it| outer(it)).collect(), period as usize)
    }

    /// 1 where its sign `holds`, and otherwise 0. A line changes its sign at most once.
    pub fn where_sign(&self, holds: impl Fn(std::cmp::Ordering) -> bool) -> Result<Self> {
        self.mapped(
            |line| [line.periods_until_past(0), 1],
            |it| holds(it.cmp(&0)).into(),
        )
    }

    /// Its floor over a positive `divisor`.
    pub fn floor_over(&self, divisor: i64) -> Result<Self> {
        let settles = |line: Line| [0, line.periods_for_multiple(divisor as u64)];
        self.mapped(settles, |it| it.div_euclid(divisor))
    }

    /// `outer` of it, where that counts as 0 below 0. A line that rises passes the start of `outer`,
    /// and one that falls passes 0.
    pub fn then(&self, outer: Self) -> Result<Self> {
        if self.values == [0, 1] {
            return Ok(outer);
        }
        let settles = |line: Line| match line.rise {
            ..=0 => [line.periods_until_past(0), 1],
            _ => [
                line.periods_until_past(outer.start() as i64 - 1),
                line.periods_for_multiple(outer.period as u64),
            ],
        };
        self.mapped(settles, |it| outer.at(it))
    }

    /// f(n) − f(n − `step`), whose series is that of f times 1 − t^`step`.
    pub fn differenced(&self, step: usize) -> Result<Self> {
        let own = self.table(admit_length(self.values.len() as u128 + step as u128)?)?;
        let later = own[step..].iter().zip(&*own).map(|(x, y)| x - y);
        let mut values = Vec::with_capacity(own.len());
        values.extend(&own[..step]);
        values.extend(later);
        Self::new(values, self.period)
    }
}
