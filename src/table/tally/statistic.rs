//! What one cell of a table has gathered for one statistic.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::sum::ExactSum;
use crate::support::statistics::{Basis, interval_of_mean};
use crate::table::summary::Witness;
use nsurvey_math::columns::StagedRow;
use nsurvey_math::expr::{Aggregate, Datum, Statistic};
use nsurvey_math::value::{Field, Heading, Type};

/// A value, and the least semigroup that has it.
type Attained = Option<(Datum, Witness)>;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Accumulator {
    Max(Attained),
    Min(Attained),
    Sum(Moments),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moments {
    /// The values that are not NULL.
    count: u64,
    sum: ExactSum,
    /// Only for the interval of a mean, so each square is rounded to a double.
    squares: ExactSum,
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
    fn add(&mut self, statistic: &Statistic, datum: Datum) {
        let of = statistic.argument.value_type();
        let Some((exact, number)) = datum.exact().zip(datum.approximately(of)) else {
            return;
        };
        self.count += 1;
        if of == Type::Double {
            self.sum.add_double(number)
        } else {
            self.sum.add_integer(exact)
        }
        if statistic.aggregate == Aggregate::Avg && of != Type::Boolean {
            self.squares.add_double(number * number);
        }
    }

    fn total(&self, of: Type) -> Field {
        match of {
            _ if self.count == 0 => Field::Null,
            Type::Double => Field::Double(self.sum.over(&1.into())),
            _ => match (self.sum.integer().to_i128(), of.scale()) {
                (Some(sum), 0) => Field::Integer(sum),
                (Some(digits), scale) => Field::Decimal { digits, scale },
                (None, scale) => Field::Text(format!("{}e-{scale}", self.sum.integer())),
            },
        }
    }

    fn mean(&self, of: Type) -> Option<f64> {
        (self.count > 0).then(|| {
            self.sum
                .over(&(BigInt::from(10).pow(of.scale()) * self.count))
        })
    }

    fn interval(&self, of: Type, undecided: i128) -> Option<[f64; 2]> {
        let mean = self.mean(of)?;
        if of == Type::Boolean {
            let basis = Basis {
                decided: self.count.into(),
                undecided,
                is_sample: true,
            };
            return basis.interval(self.sum.integer().to_i128()?);
        }
        interval_of_mean(mean, self.squares.over(&self.count.into()), self.count)
    }
}

fn is_better(aggregate: Aggregate, datum: Datum, than: Datum) -> bool {
    if aggregate == Aggregate::Max {
        datum > than
    } else {
        datum < than
    }
}

impl Accumulator {
    pub fn new(statistic: &Statistic) -> Self {
        match statistic.aggregate {
            Aggregate::Max => Self::Max(None),
            Aggregate::Min => Self::Min(None),
            Aggregate::Sum | Aggregate::Avg => Self::Sum(Moments::default()),
        }
    }

    /// Takes the `values` that the statistic's argument has in `rows`.
    pub fn add(&mut self, statistic: &Statistic, values: &[Datum], rows: &[&StagedRow]) {
        let best = match self {
            Self::Sum(moments) => {
                return values
                    .iter()
                    .for_each(|&datum| moments.add(statistic, datum));
            }
            Self::Max(best) | Self::Min(best) => best,
        };
        for (&datum, row) in values
            .iter()
            .zip(rows)
            .filter(|(datum, _)| **datum != Datum::NULL)
        {
            let beats = |(held, witness): &(Datum, Witness)| {
                is_better(statistic.aggregate, datum, *held)
                    || (datum == *held && witness.is_above(&row.semigroup))
            };
            if best.as_ref().is_none_or(beats) {
                *best = Some((datum, Witness::of(&row.semigroup)));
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
                moments.sum.merge(&more.sum);
                return moments.squares.merge(&more.squares);
            }
            _ => return,
        };
        let beats = |held: &(Datum, Witness)| {
            is_better(aggregate, offer.0, held.0) || (offer.0 == held.0 && offer < *held)
        };
        if best.as_ref().is_none_or(beats) {
            *best = Some(offer);
        }
    }

    /// The value of an extreme, and where it is attained.
    pub fn attained(&self) -> Option<&(Datum, Witness)> {
        match self {
            Self::Max(best) | Self::Min(best) => best.as_ref(),
            Self::Sum(_) => None,
        }
    }

    /// The columns of [`Self::fields`].
    pub fn headings(statistic: &Statistic, after_mean: AfterMean) -> Vec<Heading> {
        let of = statistic.argument.value_type();
        let of_sum = if of == Type::Double {
            Type::Double
        } else {
            Type::Decimal { scale: of.scale() }
        };
        let (own, companions) = match (statistic.aggregate, after_mean) {
            (Aggregate::Max | Aggregate::Min, _) => (of, vec![("at", Type::Semigroup)]),
            (Aggregate::Sum, _) => (of_sum, Vec::new()),
            (Aggregate::Avg, AfterMean::Nothing) => (Type::Double, Vec::new()),
            (Aggregate::Avg, AfterMean::Interval { .. }) => (
                Type::Double,
                vec![("low", Type::Double), ("high", Type::Double)],
            ),
            (Aggregate::Avg, AfterMean::SumAndCount) => (
                Type::Double,
                vec![("sum", of_sum), ("count", Type::Integer)],
            ),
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
                Some((datum, at)) => vec![datum.field(of), Field::Semigroup(at.generators.clone())],
                None => vec![Field::Null; 2],
            };
        };
        let mean = double(moments.mean(of));
        match after_mean {
            _ if statistic.aggregate == Aggregate::Sum => vec![moments.total(of)],
            AfterMean::Nothing => vec![mean],
            AfterMean::Interval { undecided } => {
                let ends = moments.interval(of, undecided);
                vec![
                    mean,
                    double(ends.map(|ends| ends[0])),
                    double(ends.map(|ends| ends[1])),
                ]
            }
            AfterMean::SumAndCount => vec![
                mean,
                moments.total(of),
                Field::Integer(moments.count.into()),
            ],
        }
    }
}
