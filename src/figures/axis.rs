//! The range and the ticks of an axis, for every language that a chart is written in.
//!
//! A tick is a whole multiple of a step of 1, 2 or 5 times a power of ten. Its label is spelt from
//! those integers, so it is exact at any size.

/// The room at each end, as a share of the range of the values.
const MARGIN: f64 = 0.03;
/// About the characters that fit along an axis, with a blank between two labels.
const CHARACTERS: usize = 40;

/// `digits` × 10^`power`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decimal {
    digits: i64,
    power: i32,
}

impl Decimal {
    pub fn new(mut digits: i64, mut power: i32) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, power) = (digits / 10, power + 1);
        }
        Self {
            digits,
            power: if digits == 0 { 0 } else { power },
        }
    }

    pub fn value(self) -> f64 {
        format!("{}e{}", self.digits, self.power)
            .parse()
            .unwrap_or_default()
    }

    /// The power of ten of its first digit.
    fn magnitude(self) -> i32 {
        self.power + self.digits.unsigned_abs().checked_ilog10().unwrap_or(0) as i32
    }

    /// All digits of this number over 10^`unit`.
    fn over(self, unit: i32) -> String {
        let (sign, digits) = (
            if self.digits < 0 { "-" } else { "" },
            self.digits.unsigned_abs(),
        );
        match usize::try_from(unit - self.power) {
            _ if digits == 0 => "0".into(),
            Ok(places @ 1..) => {
                let padded = format!("{digits:0>width$}", width = places + 1);
                let (whole, fraction) = padded.split_at(padded.len() - places);
                format!("{sign}{whole}.{fraction}")
            }
            _ => format!("{sign}{digits}{}", "0".repeat((self.power - unit) as usize)),
        }
    }

    /// `2500`, `25k`, `2.5M` or `2.5e-7`.
    pub fn text(self) -> String {
        Notation::shortest(&[self], true).text(self)
    }
}

/// How the labels of one axis are written.
#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Plain,
    /// With k, M, G or T.
    Prefixed,
    Scientific,
}

impl Notation {
    fn text(self, number: Decimal) -> String {
        let magnitude = number.magnitude();
        match self {
            Self::Prefixed if (3..15).contains(&magnitude) => {
                let prefix = ["k", "M", "G", "T"][magnitude as usize / 3 - 1];
                format!("{}{prefix}", number.over(magnitude / 3 * 3))
            }
            Self::Scientific if number.digits != 0 => {
                format!("{}e{magnitude}", number.over(magnitude))
            }
            _ => number.over(0),
        }
    }

    fn longest(self, numbers: &[Decimal]) -> usize {
        numbers
            .iter()
            .map(|&number| self.text(number).len())
            .max()
            .unwrap_or(0)
    }

    /// Plain digits, unless they are long and another notation is clearly shorter.
    fn shortest(numbers: &[Decimal], with_prefixes: bool) -> Self {
        let plain = Self::Plain.longest(numbers);
        let is_large = numbers.iter().any(|number| number.magnitude() >= 4);
        if with_prefixes && is_large && Self::Prefixed.longest(numbers) < plain {
            Self::Prefixed
        } else if plain > 7 && Self::Scientific.longest(numbers) + 1 < plain {
            Self::Scientific
        } else {
            Self::Plain
        }
    }
}

#[derive(Clone)]
pub struct Axis {
    /// Of the values. The two differ.
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<Decimal>,
    /// Whether a value is the logarithm of what its label says.
    is_logarithmic: bool,
}

/// What an axis is for.
#[derive(Clone, Copy)]
pub struct Scale {
    pub is_horizontal: bool,
    /// Whether its ticks must be whole numbers.
    pub is_whole: bool,
    pub is_logarithmic: bool,
}

impl Axis {
    /// An axis that holds the finite `values`.
    pub fn new(values: impl Iterator<Item = f64>, scale: Scale) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let ends = values
            .filter(|value| value.is_finite())
            .fold((f64::MAX, f64::MIN), widen);
        let (mut low, mut high) = if ends.0 <= ends.1 { ends } else { (0.0, 1.0) };
        // A double cannot tell the ticks of a shorter range apart.
        let finest = (1e-12 * low.abs().max(high.abs())).max(1e-300);
        let is_whole = scale.is_whole || scale.is_logarithmic;
        let shortest = if is_whole || low == high {
            finest.max(1.0)
        } else {
            finest
        };
        if high - low < shortest {
            (low, high) = if low > 1e300 {
                (high - shortest, high)
            } else {
                (low, low + shortest)
            };
        }
        let mut axis = Self {
            low,
            high,
            ticks: Vec::new(),
            is_logarithmic: scale.is_logarithmic,
        };
        let least_power = (axis.half_length().log10() - 1.0).floor() as i32;
        let powers = if is_whole {
            least_power.max(0)
        } else {
            least_power
        }..;
        for (digit, power) in powers.flat_map(|power| [1, 2, 5].map(|digit| (digit, power))) {
            axis.ticks = axis.multiples(digit, power);
            let room = axis.labels().iter().map(String::len).max().unwrap_or(0) + 1;
            let is_crowded = scale.is_horizontal && axis.ticks.len() * room > CHARACTERS;
            if axis.ticks.len() <= 2 || (axis.ticks.len() <= 8 && !is_crowded) {
                break;
            }
        }
        axis
    }

    /// The whole length may be past the largest double.
    fn half_length(&self) -> f64 {
        self.high / 2.0 - self.low / 2.0
    }

    fn multiples(&self, digit: i64, power: i32) -> Vec<Decimal> {
        let step = Decimal::new(digit, power).value();
        let near = (self.low / step).floor() as i64..=(self.high / step).ceil() as i64;
        near.map(|times| Decimal::new(times * digit, power))
            .filter(|tick| (0.0..=1.0).contains(&self.share(tick.value())))
            .collect()
    }

    /// How far along the axis `value` stands, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let of_values = (value / 2.0 - self.low / 2.0) / self.half_length();
        (of_values + MARGIN) / (1.0 + 2.0 * MARGIN)
    }

    /// The room at each end, for values from `low` to `high`.
    pub fn margin(low: f64, high: f64) -> f64 {
        MARGIN * (high - low)
    }

    fn spelt(&self, with_prefixes: bool) -> Vec<String> {
        let shown = |&tick: &Decimal| match self.is_logarithmic {
            true => Decimal::new(1, tick.value() as i32),
            false => tick,
        };
        let numbers = Vec::from_iter(self.ticks.iter().map(shown));
        let notation = Notation::shortest(&numbers, with_prefixes);
        numbers
            .into_iter()
            .map(|number| notation.text(number))
            .collect()
    }

    pub fn labels(&self) -> Vec<String> {
        self.spelt(true)
    }

    /// For the mathematics mode.
    pub fn labels_in_latex(&self) -> Vec<String> {
        let raised = |label: String| match label.split_once('e') {
            Some((digits, power)) => format!("{digits}{{\\cdot}}10^{{{power}}}"),
            None => label,
        };
        self.spelt(false).into_iter().map(raised).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use nsurvey_math::testing::seeded;

    fn axis(low: f64, high: f64, is_whole: bool) -> Axis {
        let scale = Scale {
            is_horizontal: true,
            is_whole,
            is_logarithmic: false,
        };
        Axis::new([low, high].into_iter(), scale)
    }

    #[test]
    fn labels_are_exact_at_every_size() {
        for (low, high, is_whole, labels) in [
            (300.0, 310.0, true, "300 302 304 306 308 310"),
            (1e6, 1e6 + 10.0, true, "1000000 1000005 1000010"),
            (0.0, 3e6, true, "0 500k 1M 1.5M 2M 2.5M 3M"),
            (0.0, 3e-7, false, "0 1e-7 2e-7 3e-7"),
            (-1e308, 1e308, false, "-1e308 -5e307 0 5e307 1e308"),
            (3.0, 3.0, true, "3 4"),
        ] {
            assert_eq!(axis(low, high, is_whole).labels().join(" "), labels);
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_values_lie_within_an_axis_with_a_few_ticks(x: f64, y: f64, is_near: bool, is_whole: bool) {
            let y = if is_near { x.next_up() } else { y };
            let axis = axis(x, y, is_whole);
            prop_assert!((1..=8).contains(&axis.ticks.len()));
            prop_assert!([x, y].iter().all(|&value| (0.0..=1.0).contains(&axis.share(value))));
            prop_assert!(axis.ticks.is_sorted_by(|p, q| p.value() < q.value()));
        }
    }
}
