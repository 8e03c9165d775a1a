//! What one cell of a table has gathered for one statistic.

use std::cmp::Ordering;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::sum::ExactSum;
use crate::support::statistics::{Basis, interval_of_mean};
use crate::table::summary::Witness;
use nsurvey_language::{Aggregate, Rows, Statistic};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::value::{Field, Heading, Type};

/// A value, and the least semigroup that has it. A file has the value in a column, and not in its footer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attained(
    #[serde(serialize_with = "left_out", deserialize_with = "passed_over")] pub Field,
    pub Witness,
);

fn left_out<S: Serializer>(_: &Field, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_unit()
}

fn passed_over<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Field, D::Error> {
    IgnoredAny::deserialize(deserializer).map(|_| Field::Null)
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Accumulator {
    Max(Option<Attained>),
    Min(Option<Attained>),
    Sum(Moments),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moments {
    /// The values that are not NULL.
    count: u64,
    sum: ExactSum,
    /// Only for the interval of a mean, so each square is rounded to a double.
    squares: ExactSum,
    /// The sum is that of the digits of decimals, which have so many after the point.
    #[serde(skip)]
    pub(super) scale: u32,
    /// Whether a term was irrational.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    has_irrational: bool,
}

/// What follows a mean in a table.
#[derive(Clone, Copy)]
pub enum AfterMean {
    Nothing,
    /// In a sample: the ends of its 95% interval. So many draws of the whole sample are undecided.
    Interval {
        undecided: i128,
    },
    /// In one part of a tally: the sum and the count, from which a reader can add the parts up.
    SumAndCount,
}

impl AfterMean {
    /// For a reader of a table that rests on `basis`.
    pub fn on(basis: Basis) -> Self {
        if basis.is_sample {
            Self::Interval {
                undecided: basis.undecided,
            }
        } else {
            Self::Nothing
        }
    }
}

impl Moments {
    fn add(&mut self, statistic: &Statistic, field: &Field) {
        match field {
            Field::Null => return,
            Field::Real { value, is_exact } if self.scale == 0 => {
                self.has_irrational |= !is_exact;
                self.sum.add(value);
            }
            Field::Decimal { digits, .. } => self.sum.add(&(*digits).into()),
            Field::Real { value, is_exact } => {
                self.has_irrational |= !is_exact;
                self.sum.add(&(value * &self.unit()));
            }
            _ => self.sum.add(&field.fraction().unwrap_or(Fraction::ZERO)),
        }
        self.count += 1;
        if statistic.aggregate == Aggregate::Avg && !matches!(field, Field::Boolean(_)) {
            self.squares
                .add_double(field.number().map_or(f64::INFINITY, |it| it * it));
        }
    }

    fn unit(&self) -> Fraction {
        10i128.pow(self.scale).into()
    }

    /// The sum over a `divisor`, in a column of this type.
    fn over(&self, divisor: u64, of: Type) -> Field {
        let (sum, is_exact) = match self.sum.total(self.count) {
            _ if self.count == 0 => return Field::Null,
            Ok((sum, is_exact)) => (sum, is_exact && !self.has_irrational),
            Err(not_finite) => return Field::Double(not_finite),
        };
        let value = sum.over(&(&self.unit() * &i128::from(divisor).into()));
        match value.map(|it| (it.to_double().is_finite(), it)) {
            Some((true, value)) if is_exact => Field::of_fraction(value, of),
            Some((true, value)) => Field::Real { value, is_exact },
            // No double is near it, and its fraction is far too small to show in one.
            Some((false, value)) => Field::of_fraction(value.floor(), Type::Integer),
            None => Field::Null,
        }
    }

    fn mean(&self) -> Field {
        self.over(self.count, Type::Real)
    }

    fn interval(&self, of: Type, undecided: i128) -> Option<[f64; 2]> {
        let mean = self.mean().number()?;
        if of == Type::Boolean {
            let basis = Basis {
                decided: self.count.into(),
                undecided,
                is_sample: true,
            };
            return basis.interval(self.sum.total(self.count).ok()?.0.to_i128()?);
        }
        let squares = self.squares.total(self.count).ok()?.0;
        interval_of_mean(
            mean,
            squares.over(&i128::from(self.count).into())?.to_double(),
            self.count,
        )
    }
}

/// How a `value` ranks against another. The better is the less.
fn rank(aggregate: Aggregate, value: &Field, other: &Field) -> Ordering {
    if aggregate == Aggregate::Max {
        other.cmp(value)
    } else {
        value.cmp(other)
    }
}

/// Those of some rows. The generators of a stored row are read only if they are needed.
pub(super) struct Semigroups<'a> {
    pub rows: &'a dyn Rows,
    pub frobenius: &'a [i64],
}

impl Semigroups<'_> {
    pub fn witness(&self, row: usize) -> Witness {
        Witness::new(self.frobenius[row], self.rows.generators(row))
    }

    #[inline]
    pub fn is_below(&self, row: usize, witness: &Witness) -> bool {
        let frobenius = self.frobenius[row];
        frobenius <= witness.frobenius
            && witness
                .cmp_with(frobenius, self.rows.generators(row))
                .is_gt()
    }
}

impl Accumulator {
    pub fn new(statistic: &Statistic) -> Self {
        match statistic.aggregate {
            Aggregate::Max => Self::Max(None),
            Aggregate::Min => Self::Min(None),
            Aggregate::Sum | Aggregate::Avg => Self::Sum(Moments {
                scale: statistic.argument.value_type().scale(),
                ..Moments::default()
            }),
        }
    }

    /// Takes the `values` that the statistic's argument has in `rows`.
    pub(super) fn add<'a>(
        &mut self,
        statistic: &Statistic,
        values: impl Iterator<Item = (&'a Field, usize)>,
        semigroups: &Semigroups,
    ) {
        let best = match self {
            Self::Sum(moments) => {
                return values.for_each(|(value, _)| moments.add(statistic, value));
            }
            Self::Max(best) | Self::Min(best) => best,
        };
        for (value, row) in values.filter(|it| !it.0.is_null()) {
            let beats =
                |Attained(held, witness): &Attained| match rank(statistic.aggregate, value, held) {
                    Ordering::Equal => semigroups.is_below(row, witness),
                    order => order.is_lt(),
                };
            if best.as_ref().is_none_or(beats) {
                *best = Some(Attained(value.clone(), semigroups.witness(row)));
            }
        }
    }

    /// Both are for the same statistic.
    pub fn merge(&mut self, other: Self) {
        let (aggregate, best, offer) = match (self, other) {
            (Self::Max(best), Self::Max(Some(offer))) => (Aggregate::Max, best, offer),
            (Self::Min(best), Self::Min(Some(offer))) => (Aggregate::Min, best, offer),
            (Self::Sum(moments), Self::Sum(more)) => {
                moments.count += more.count;
                moments.has_irrational |= more.has_irrational;
                moments.sum.merge(&more.sum);
                return moments.squares.merge(&more.squares);
            }
            _ => return,
        };
        let beats = |held: &Attained| {
            rank(aggregate, &offer.0, &held.0)
                .then_with(|| offer.1.cmp(&held.1))
                .is_lt()
        };
        if best.as_ref().is_none_or(beats) {
            *best = Some(offer);
        }
    }

    /// The value of an extreme, and where it is attained.
    pub fn attained(&self) -> Option<&Attained> {
        match self {
            Self::Max(best) | Self::Min(best) => best.as_ref(),
            Self::Sum(_) => None,
        }
    }

    fn type_of_sum(of: Type) -> Type {
        match of {
            Type::Real => Type::Real,
            _ => Type::Decimal { scale: of.scale() },
        }
    }

    /// The columns of [`Self::fields`].
    pub fn headings(statistic: &Statistic, after_mean: AfterMean) -> Vec<Heading> {
        let of = statistic.argument.value_type();
        let of_sum = Self::type_of_sum(of);
        let (own, companions) = match (statistic.aggregate, after_mean) {
            (Aggregate::Max | Aggregate::Min, _) => (of, vec![("at", Type::Generators)]),
            (Aggregate::Sum, _) => (of_sum, Vec::new()),
            (Aggregate::Avg, AfterMean::Nothing) => (Type::Real, Vec::new()),
            (Aggregate::Avg, AfterMean::Interval { .. }) => {
                (Type::Real, vec![("low", Type::Real), ("high", Type::Real)])
            }
            (Aggregate::Avg, AfterMean::SumAndCount) => {
                (Type::Real, vec![("sum", of_sum), ("count", Type::Integer)])
            }
        };
        let companions = companions
            .into_iter()
            .map(|(suffix, kind)| Heading::new(statistic.companion(suffix), kind));
        [Heading::new(&statistic.name, own)]
            .into_iter()
            .chain(companions)
            .collect()
    }

    pub fn fields(&self, statistic: &Statistic, after_mean: AfterMean) -> Vec<Field> {
        let (of, double) = (statistic.argument.value_type(), |x: Option<f64>| {
            x.map_or(Field::Null, Field::Double)
        });
        let Self::Sum(moments) = self else {
            return match self.attained() {
                Some(Attained(value, at)) => {
                    vec![value.clone(), Field::Semigroup(at.generators.clone())]
                }
                None => vec![Field::Null; 2],
            };
        };
        let (mean, total) = (moments.mean(), moments.over(1, Self::type_of_sum(of)));
        match after_mean {
            _ if statistic.aggregate == Aggregate::Sum => vec![total],
            AfterMean::Nothing => vec![mean],
            AfterMean::Interval { undecided } => {
                let ends = moments.interval(of, undecided);
                vec![
                    mean,
                    double(ends.map(|ends| ends[0])),
                    double(ends.map(|ends| ends[1])),
                ]
            }
            AfterMean::SumAndCount => vec![mean, total, Field::Integer(moments.count.into())],
        }
    }
}
