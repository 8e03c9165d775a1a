//! One value in a table, as each format spells it.

use serde_json::{Value, json};

use super::latex;
use crate::semigroup::angled;
use crate::support::text::joined;

#[derive(Debug, Clone, PartialEq)]
pub enum Field {
    Null,
    Boolean(bool),
    Integer(i128),
    /// `digits` / 10^`scale`.
    Decimal {
        digits: i128,
        scale: u32,
    },
    Double(f64),
    Text(String),
    /// By its minimal generators.
    Semigroup(Vec<u32>),
    #[cfg_attr(not(any(feature = "query", feature = "python")), expect(dead_code))]
    List(Vec<Field>),
}

/// What a column of a table holds, besides NULL.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldType {
    Boolean,
    /// Of 64 bits.
    Integer,
    /// Of 38 digits. With the scale 0, its fields are integers.
    Decimal {
        scale: u32,
    },
    Double,
    Semigroup,
}

/// The name and the type of a column.
#[derive(Debug, Clone)]
pub struct Heading {
    pub name: String,
    pub kind: FieldType,
}

impl Heading {
    pub fn new(name: impl Into<String>, kind: FieldType) -> Self {
        Self {
            name: name.into(),
            kind,
        }
    }

    pub fn names(headings: &[Self]) -> Vec<String> {
        headings
            .iter()
            .map(|heading| heading.name.clone())
            .collect()
    }
}

/// Six significant digits, but every digit before the point. Only a whole number is shown as one,
/// as a share of 1 would say that there is no exception.
fn rounded(number: f64) -> String {
    let magnitude = number.abs().log10().floor();
    if !magnitude.is_finite() || number.fract() == 0.0 && magnitude < 15.0 {
        number.to_string()
    } else if (-5.0..15.0).contains(&magnitude) {
        let with_decimals = |decimals: usize| {
            let text = format!("{number:.decimals$}");
            text.trim_end_matches('0').to_owned()
        };
        // This ends, since a double has finitely many decimals.
        let mut spellings = ((5.0 - magnitude).max(1.0) as usize..).map(with_decimals);
        spellings
            .find(|text| !text.ends_with('.'))
            .unwrap_or_default()
    } else {
        format!("{number:.5e}")
    }
}

impl Field {
    /// For a program: nothing for NULL, and a list as its items between blanks.
    pub fn plain(&self) -> String {
        match self {
            Self::Null => String::new(),
            Self::Text(text) => text.clone(),
            Self::Double(number) if !number.is_finite() => number.to_string(),
            Self::Semigroup(generators) => joined(generators, " "),
            Self::List(items) => joined(items.iter().map(Self::json), " "),
            _ => self.json(),
        }
    }

    /// For a reader.
    pub fn text(&self) -> String {
        match self {
            Self::Null => "NULL".into(),
            Self::Double(number) => rounded(*number),
            Self::Semigroup(generators) => angled(generators),
            _ => self.plain(),
        }
    }

    /// JSON has no number that is not finite, so those become text.
    pub fn json(&self) -> String {
        match self {
            Self::Null => "null".into(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Integer(number) => itoa::Buffer::new().format(*number).to_owned(),
            Self::Decimal { digits, scale } => {
                let (size, unit) = (digits.unsigned_abs(), 10u128.pow(*scale));
                let (sign, width) = (if *digits < 0 { "-" } else { "" }, *scale as usize);
                format!("{sign}{}.{:0width$}", size / unit, size % unit)
            }
            Self::Double(number) if number.is_finite() => json!(number).to_string(),
            Self::Double(_) | Self::Text(_) => json!(self.plain()).to_string(),
            Self::Semigroup(generators) => format!("[{}]", joined(generators, ",")),
            Self::List(items) => format!("[{}]", joined(items.iter().map(Self::json), ",")),
        }
    }

    /// As a part of a larger document. An integer past 64 bits becomes text there, so that it keeps
    /// every digit.
    pub fn json_value(&self) -> Value {
        match self {
            Self::Integer(number) => {
                i64::try_from(*number).map_or_else(|_| json!(self.plain()), Value::from)
            }
            _ => self.json().parse().unwrap_or_default(),
        }
    }

    pub fn latex(&self) -> String {
        match self {
            Self::Null => "--".into(),
            Self::Semigroup(generators) => {
                format!("$\\langle {} \\rangle$", joined(generators, ", "))
            }
            Self::Double(number) if number.is_infinite() => {
                format!("${}\\infty$", if *number < 0.0 { "-" } else { "" })
            }
            _ if self.number().is_none() || matches!(self, Self::Boolean(_)) => {
                latex::escaped(&self.text())
            }
            _ => match self.text().split_once('e') {
                Some((digits, power)) => format!("${digits} \\cdot 10^{{{power}}}$"),
                None => format!("${}$", self.text()),
            },
        }
    }

    /// What a chart plots. A Boolean is 0 or 1.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Boolean(truth) => Some(f64::from(*truth)),
            Self::Integer(number) => Some(*number as f64),
            Self::Decimal { digits, scale } => Some(*digits as f64 / 10f64.powi(*scale as i32)),
            Self::Double(number) => number.is_finite().then_some(*number),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_number_is_shown_as_one() {
        for (number, text) in [
            (1.0, "1"),
            (2.0 / 3.0, "0.666667"),
            (1.0 - 1e-9, "0.999999999"),
            (-3.000_000_2, "-3.0000002"),
            (123_456.012, "123456.01"),
        ] {
            assert_eq!(Field::Double(number).text(), text);
        }
    }
}
