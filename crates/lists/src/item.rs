//! The tree that every form of file is parsed into, so that one grammar says what a record means.

/// A whole number, with what its spelling tells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Numeral {
    pub value: u64,
    /// How many digits were written, or `usize::MAX` if it cannot be part of a longer number.
    pub digits: usize,
    /// As in numpy's `6.`, or in the `1.` that numbers a line.
    pub ends_in_point: bool,
}

impl Numeral {
    pub const fn plain(value: u64) -> Self {
        Self {
            value,
            digits: usize::MAX,
            ends_in_point: false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dots {
    /// `..`
    Two,
    /// `…`
    Ellipsis,
    /// `--`
    Dash,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Number(Numeral),
    Fraction(u64, u64),
    Dots(Dots),
    /// The `→` that ends a list of small elements.
    Arrow,
    /// The `_44` after a closing bracket.
    Subscript(u64),
    Word(String),
    /// Something unreadable, as the complaint to make if it is needed.
    Junk(String),
    /// It names the items up to the next label.
    Label(String),
    /// The opening bracket or quote, and what it holds.
    List(char, Vec<Item>),
    Call(String, Vec<Item>),
}

/// What stands between an item and the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Joint {
    /// A blank, if there is no other.
    pub separator: char,
    /// Whether no blank comes directly before the item.
    pub is_tight: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    pub value: Value,
    pub joint: Joint,
    pub line: u64,
}

impl Item {
    /// An item of a form that has its own syntax, such as JSON.
    pub fn new(value: Value, line: u64) -> Self {
        Self {
            value,
            joint: Joint {
                separator: ',',
                is_tight: false,
            },
            line,
        }
    }

    /// The value of the one item that `items` are.
    pub fn only(items: &[Self]) -> Option<&Value> {
        if let [only] = items {
            Some(&only.value)
        } else {
            None
        }
    }

    pub fn numeral(&self) -> Option<Numeral> {
        if let Value::Number(numeral) = self.value {
            Some(numeral)
        } else {
            None
        }
    }

    pub fn word(&self) -> Option<&str> {
        if let Value::Word(word) = &self.value {
            Some(word)
        } else {
            None
        }
    }

    pub fn is_label(&self) -> bool {
        matches!(self.value, Value::Label(_))
    }

    pub fn is_compound(&self) -> bool {
        matches!(self.value, Value::List(..) | Value::Call(..))
    }

    /// Whether it says of itself that it is a semigroup: ⟨6,9,20⟩, or a call of a constructor.
    pub fn is_semigroup(&self) -> bool {
        matches!(self.value, Value::List('<', _) | Value::Call(..))
    }

    /// Its words and numbers between blanks, as a name has them.
    pub fn text(&self) -> String {
        match &self.value {
            Value::Word(word) | Value::Label(word) => word.clone(),
            Value::Number(numeral) => numeral.value.to_string(),
            Value::List(_, inside) => inside.iter().map(Self::text).collect::<Vec<_>>().join(" "),
            _ => "?".into(),
        }
    }

    /// Whether it is a list that holds lists or named fields.
    pub fn is_nested(&self) -> bool {
        let Value::List(_, items) = &self.value else {
            return false;
        };
        items
            .iter()
            .any(|item| item.is_compound() || item.is_label())
    }

    /// Whether it is how a table spells an empty cell.
    pub fn is_missing(&self) -> bool {
        let spellings = ["na", "nan", "null", "none", "-"];
        self.word().is_some_and(|word| {
            spellings
                .iter()
                .any(|spelling| word.eq_ignore_ascii_case(spelling))
        })
    }
}

/// A cell of a form that stores numbers as such: the number, if it is whole and exact.
pub fn of_float(number: f64, mantissa_digits: u32) -> Value {
    match number {
        _ if number.is_nan() => Value::Word("nan".into()),
        _ if number < 0.0 => {
            Value::Junk(format!("{number} is negative, and a generator cannot be"))
        }
        _ if number.fract() != 0.0 => Value::Junk(format!("`{number}` is not a whole number")),
        _ if number >= (1u64 << mantissa_digits) as f64 => Value::Junk(format!(
            "{number} is past the limit of an exact number there"
        )),
        _ => Value::Number(Numeral::plain(number as u64)),
    }
}
