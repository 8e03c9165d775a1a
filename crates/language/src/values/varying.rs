//! A number or a truth that varies with the n of a function f, for all n at once.
//!
//! It is a [`Settled`] function over one denominator. A truth is 0 or 1.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

use nsurvey_math::fraction::Fraction;
use nsurvey_math::series::coefficients::Coefficients;
use nsurvey_math::series::settled::Settled;
use num_integer::Integer;

use super::work::{Outcome, Room, Work, fail};

pub struct Varying {
    /// Where it is NULL, this has no meaning.
    pub top: Settled,
    pub denominator: i64,
    /// 1 where it is not NULL. `None` if that is everywhere.
    pub domain: Option<Settled>,
    /// The χ and the χ̂ numerator of `top`, once they are asked for.
    pub numerators: [OnceCell<Option<Coefficients>>; 2],
    _room: Room,
}

type Made = Outcome<Rc<Varying>>;

fn word(number: Option<i128>) -> Outcome<i64> {
    match number.map(i64::try_from) {
        Some(Ok(word)) => Ok(word),
        _ => fail!(
            "overflow: a value of a function, or its denominator, is past the limit of 60 bits"
        ),
    }
}

fn parts(fraction: &Fraction) -> Outcome<[i64; 2]> {
    let words = fraction.words();
    Ok([word(words.map(|it| it[0]))?, word(words.map(|it| it[1]))?])
}

fn common_denominator(x: i64, y: i64) -> Outcome<i64> {
    word(Some(i128::from(x).lcm(&y.into())))
}

/// Where both domains are 1.
fn shared(x: Option<&Settled>, y: Option<&Settled>) -> Outcome<Option<Settled>> {
    match (x, y) {
        (Some(x), Some(y)) => Ok(Some(x.only_where(y)?)),
        _ => Ok(x.or(y).cloned()),
    }
}

/// Making one, and reading it.
impl Varying {
    fn new(
        mut top: Settled,
        mut denominator: i64,
        domain: Option<Settled>,
        work: &mut Work,
    ) -> Made {
        let shares = |gcd: i64, value: &i64| Some(value.gcd(&gcd)).filter(|&it| it > 1);
        if let Some(common) = top.values().iter().try_fold(denominator, shares) {
            (top, denominator) = (top.floor_over(common)?, denominator / common);
        }
        let domain = domain.filter(|it| it.as_constant() != Some(1));
        let size = top.values().len() + domain.as_ref().map_or(0, |it| it.values().len());
        work.spend(100 + 4 * size as u64)?;
        Ok(Rc::new(Self {
            top,
            denominator,
            domain,
            numerators: Default::default(),
            _room: work.take_room(size / 2)?,
        }))
    }

    pub fn of_integers(values: Settled, work: &mut Work) -> Made {
        Self::new(values, 1, None, work)
    }

    /// `None` is NULL.
    pub fn constant(value: Option<&Fraction>, work: &mut Work) -> Made {
        let [top, denominator] = value.map_or(Ok([0, 1]), parts)?;
        let domain = Settled::constant(value.is_some().into())?;
        Self::new(Settled::constant(top)?, denominator, Some(domain), work)
    }

    /// From `values` whose last `period` repeats. `None` is NULL.
    pub fn of_periodic(values: &[Option<Fraction>], period: usize, work: &mut Work) -> Made {
        let mut denominator = 1;
        for value in values.iter().flatten() {
            denominator = common_denominator(denominator, parts(value)?[1])?;
        }
        let top = |value: &Option<Fraction>| match value {
            Some(value) => word((value * &Fraction::Integer(denominator)).to_i128()),
            None => Ok(0),
        };
        let tops = Settled::of_rising(values.iter().map(top).collect::<Outcome<_>>()?, period, 0)?;
        let domain = Settled::of_rising(
            values.iter().map(|it| it.is_some().into()).collect(),
            period,
            0,
        )?;
        Self::new(tops, denominator, Some(domain), work)
    }

    /// Of one that is bounded. `None` is NULL.
    pub fn at(&self, n: i64) -> Option<Fraction> {
        let is_defined = self.domain.as_ref().is_none_or(|it| it.at(n) != 0);
        let value = Fraction::Integer(self.top.at(n)).over(&Fraction::Integer(self.denominator));
        value.filter(|_| is_defined)
    }

    /// Other `values`, which are integers, with the same domain.
    pub fn with_values(&self, values: Settled, work: &mut Work) -> Made {
        Self::new(values, 1, self.domain.clone(), work)
    }

    /// The same values over another `top`, and never NULL.
    pub fn with_top(&self, top: Settled, work: &mut Work) -> Made {
        Self::new(top, self.denominator, None, work)
    }

    /// 1 where it is not NULL.
    pub fn defined(&self) -> Outcome<Settled> {
        Ok(self
            .domain
            .clone()
            .map_or_else(|| Settled::constant(1), Ok)?)
    }

    /// 1 where it is NULL.
    pub fn undefined(&self) -> Outcome<Settled> {
        Ok(self.defined()?.where_sign(Ordering::is_eq)?)
    }

    /// 1 where it has this `truth`. A number is true where it is not 0.
    pub fn is(&self, truth: bool) -> Outcome<Settled> {
        let is_so = self.top.where_sign(|sign| sign.is_ne() == truth)?;
        Ok(is_so.only_where(&self.defined()?)?)
    }

    /// NULL where the `condition` is 0.
    pub fn within(&self, condition: &Settled, work: &mut Work) -> Made {
        let domain = shared(self.domain.as_ref(), Some(condition))?;
        Self::new(self.top.clone(), self.denominator, domain, work)
    }
}

/// The arithmetic.
impl Varying {
    /// What `combine` makes of the two tops over a common denominator, and that.
    fn aligned(
        &self,
        other: &Self,
        combine: impl FnOnce(&Settled, &Settled) -> nsurvey_math::support::error::Result<Settled>,
    ) -> Outcome<(Settled, i64)> {
        if self.denominator == other.denominator {
            return Ok((combine(&self.top, &other.top)?, self.denominator));
        }
        let denominator = common_denominator(self.denominator, other.denominator)?;
        let [x, y] = [self, other].map(|it| it.top.scaled(denominator / it.denominator));
        Ok((combine(&x?, &y?)?, denominator))
    }

    /// It is NULL where either is.
    fn joined(&self, other: &Self, (top, denominator): (Settled, i64), work: &mut Work) -> Made {
        Self::new(
            top,
            denominator,
            shared(self.domain.as_ref(), other.domain.as_ref())?,
            work,
        )
    }

    pub fn plus(&self, other: &Self, work: &mut Work) -> Made {
        self.joined(other, self.aligned(other, Settled::plus)?, work)
    }

    pub fn minus(&self, other: &Self, work: &mut Work) -> Made {
        self.joined(other, self.aligned(other, Settled::minus)?, work)
    }

    /// `None` if both grow on some class.
    pub fn times(&self, other: &Self, work: &mut Work) -> Outcome<Option<Rc<Self>>> {
        let denominator = word(Some(
            i128::from(self.denominator) * i128::from(other.denominator),
        ))?;
        let top = self.top.times(&other.top)?;
        top.map(|top| self.joined(other, (top, denominator), work))
            .transpose()
    }

    pub fn negated(&self, work: &mut Work) -> Made {
        Self::new(
            self.top.scaled(-1)?,
            self.denominator,
            self.domain.clone(),
            work,
        )
    }

    pub fn floor(&self, work: &mut Work) -> Made {
        self.with_values(self.top.floor_over(self.denominator)?, work)
    }

    pub fn ceil(&self, work: &mut Work) -> Made {
        self.negated(work)?.floor(work)?.negated(work)
    }

    /// 1 where it is negative.
    pub fn below_zero(&self) -> Outcome<Settled> {
        Ok(self.top.where_sign(Ordering::is_lt)?)
    }

    /// Whether its order against the `other` `holds`.
    pub fn compared(
        &self,
        other: &Self,
        holds: impl Fn(Ordering) -> bool,
        work: &mut Work,
    ) -> Made {
        let (difference, _) = self.aligned(other, Settled::minus)?;
        self.joined(other, (difference.where_sign(holds)?, 1), work)
    }

    /// Itself where the `condition` is 1, and `otherwise` where that is 0.
    pub fn or_else(&self, condition: &Settled, otherwise: &Self, work: &mut Work) -> Made {
        let chosen = |x: &Settled, y: &Settled| x.minus(y)?.only_where(condition)?.plus(y);
        let (top, denominator) = self.aligned(otherwise, chosen)?;
        let domain = match (&self.domain, &otherwise.domain) {
            (None, None) => None,
            _ => Some(chosen(&self.defined()?, &otherwise.defined()?)?),
        };
        Self::new(top, denominator, domain, work)
    }

    /// `both` where neither it nor the `other` is NULL, and otherwise the one that is not.
    pub fn past_nulls(&self, other: &Self, both: Rc<Self>, work: &mut Work) -> Made {
        match &both.domain {
            None => Ok(both),
            Some(domain) => {
                both.or_else(domain, &*self.or_else(&self.defined()?, other, work)?, work)
            }
        }
    }

    /// The larger of the two, or else the smaller. It passes over NULL.
    pub fn extreme(&self, other: &Self, is_largest: bool, work: &mut Work) -> Made {
        let wins = |sign: Ordering| sign.is_gt() == is_largest;
        let better = |x: &Settled, y: &Settled| {
            let lead = x.minus(y)?;
            lead.only_where(&lead.where_sign(wins)?)?.plus(y)
        };
        let both = self.joined(other, self.aligned(other, better)?, work)?;
        self.past_nulls(other, both, work)
    }

    /// OR, if the `decisive` truth is true, and otherwise AND.
    pub fn connected(&self, other: &Self, decisive: bool, work: &mut Work) -> Made {
        let decided = self
            .is(decisive)?
            .plus(&other.is(decisive)?)?
            .where_sign(Ordering::is_gt)?;
        let open = self.joined(other, (Settled::constant((!decisive).into())?, 1), work)?;
        Self::constant(Some(&Fraction::Integer(decisive.into())), work)?
            .or_else(&decided, &open, work)
    }
}
