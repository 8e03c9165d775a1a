//! The types of columns and of expressions, and one value of such a type.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::semigroup::angled;
use crate::support::text::joined;

/// NULL among the items of a list, and in a column of an `--input` table.
pub const NULL_ITEM: i64 = i64::MIN;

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
    Semigroup(Vec<u64>),
    List(Vec<Field>),
}

/// What a column or an expression holds, besides NULL.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Type {
    Boolean,
    /// Of 64 bits.
    Integer,
    /// An integer of 38 digits, over a power of ten. With the scale 0, its fields are integers.
    Decimal {
        scale: u32,
    },
    Double,
    /// A list of integers or of Booleans if its depth is 1, and otherwise a list of lists.
    List {
        depth: u8,
        of_booleans: bool,
    },
    /// A list of integers that is shown as the semigroup that it generates.
    Semigroup,
}

impl Type {
    pub const INTEGERS: Self = Self::List {
        depth: 1,
        of_booleans: false,
    };

    pub fn scale(self) -> u32 {
        if let Self::Decimal { scale } = self {
            scale
        } else {
            0
        }
    }

    /// The type to which both convert, if they have one [`depth`](Self::depth).
    pub fn common(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            _ if self.is_list() => Self::List {
                depth: self.depth(),
                of_booleans: false,
            },
            (Self::Double, _) | (_, Self::Double) => Self::Double,
            (Self::Decimal { .. }, _) | (_, Self::Decimal { .. }) => Self::Decimal {
                scale: self.scale().max(other.scale()),
            },
            _ => Self::Integer,
        }
    }

    /// The type of its items, if it is a list.
    pub fn item(self) -> Option<Self> {
        match self {
            Self::Semigroup | Self::INTEGERS => Some(Self::Integer),
            Self::List { depth: 1, .. } => Some(Self::Boolean),
            Self::List { depth, of_booleans } => Some(Self::List {
                depth: depth - 1,
                of_booleans,
            }),
            _ => None,
        }
    }

    /// That of a list with such items, if there is one.
    pub fn list(self) -> Option<Self> {
        let of_booleans = match self {
            Self::Decimal { .. } | Self::Double => return None,
            Self::List { of_booleans, .. } => of_booleans,
            item => item == Self::Boolean,
        };
        Some(Self::List {
            depth: self.depth().checked_add(1)?,
            of_booleans,
        })
    }

    /// How many lists lie inside each other.
    pub fn depth(self) -> u8 {
        match self {
            Self::List { depth, .. } => depth,
            _ => (self == Self::Semigroup).into(),
        }
    }

    pub fn is_list(self) -> bool {
        self.item().is_some()
    }
}

impl Field {
    /// How many values it holds, those inside lists included.
    pub fn size(&self) -> usize {
        match self {
            Self::List(items) => items.iter().map(Self::size).sum::<usize>() + 1,
            Self::Semigroup(generators) => generators.len() / 4 + 1,
            _ => 1,
        }
    }

    /// The value of an integer or a Boolean.
    pub fn of_integer(value: i64, of: Type) -> Self {
        if of == Type::Boolean {
            Self::Boolean(value != 0)
        } else {
            Self::Integer(value.into())
        }
    }
}

/// The name and the type of a column.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heading {
    pub name: String,
    pub kind: Type,
}

impl Heading {
    pub fn new(name: impl Into<String>, kind: Type) -> Self {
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
            Self::List(items) => format!("[{}]", joined(items.iter().map(Self::text), ",")),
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
