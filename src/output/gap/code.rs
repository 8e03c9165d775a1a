//! A piece of GAP code that has a value.

use std::fmt;

use nsurvey_math::support::text::joined;
use nsurvey_math::value::{Field, Type};

/// How tightly the outermost operator binds in GAP.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Whole,
}

/// Bit d is set if what lies d lists deep in a value may be NULL. Code that cannot meet a NULL is
/// written without the tests for one, so that a referee can read it.
pub type Nulls = u16;
pub const MAY_BE_NULL: Nulls = 1;

#[derive(Clone)]
pub struct Code {
    text: String,
    binding: Binding,
    pub nulls: Nulls,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A literal, in which no `text` can be more than text.
pub fn string(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_ascii_control() => format!("\\{:03o}", u32::from(letter)),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

impl Code {
    pub fn whole(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            binding: Binding::Whole,
            nulls: 0,
        }
    }

    pub fn literal(field: &Field) -> Self {
        let text = match field {
            Field::Null => return Self::whole("fail").with_nulls(MAY_BE_NULL),
            Field::List(items) => {
                let item = |item: &Field| match item {
                    Field::Boolean(truth) => Self::whole(u8::from(*truth).to_string()),
                    other => Self::literal(other),
                };
                return Self::list(&Vec::from_iter(items.iter().map(item)));
            }
            Field::Semigroup(generators) => format!("[{}]", joined(generators, ", ")),
            Field::Real {
                value,
                is_exact: false,
            } => format!("rec(about := {value})"),
            Field::Decimal { .. } | Field::Real { .. } | Field::Double(_) => match field.fraction()
            {
                Some(value) => value.to_string(),
                None => return Self::literal(&Field::Null),
            },
            Field::Text(text) => string(text),
            Field::Boolean(_) | Field::Integer(_) => field.plain(),
        };
        Self {
            binding: if text.starts_with('-') {
                Binding::Sum
            } else if text.contains('/') {
                Binding::Product
            } else {
                Binding::Whole
            },
            ..Self::whole(text)
        }
    }

    pub fn list(items: &[Self]) -> Self {
        Self::whole(format!("[{}]", joined(items, ", "))).with_nulls(Self::nulls_of(items) << 1)
    }

    pub fn nulls_of(all: &[Self]) -> Nulls {
        all.iter().fold(0, |nulls, it| nulls | it.nulls)
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        Self::whole(format!("{function}({})", joined(arguments, ", ")))
    }

    pub fn given_to(&self, function: &str) -> Self {
        Self::whole(format!("{function}({self})"))
    }

    /// Only `and`, `or`, sums and products may chain, and they group to the left.
    pub fn infix(&self, sign: &str, binding: Binding, right: &Self) -> Self {
        let chains = !matches!(binding, Binding::Comparison | Binding::Power);
        let left = self.enclosed_if(self.binding < binding || self.binding == binding && !chains);
        let right = right.enclosed_if(right.binding <= binding);
        Self {
            binding,
            ..Self::whole(format!("{left} {sign} {right}"))
        }
    }

    pub fn negated(&self) -> Self {
        let operand = self.enclosed_if(self.binding < Binding::Whole);
        Self {
            binding: Binding::Not,
            ..Self::whole(format!("not {operand}"))
        }
    }

    fn enclosed_if(&self, is_needed: bool) -> String {
        if is_needed {
            format!("({self})")
        } else {
            self.text.clone()
        }
    }

    pub fn with_nulls(self, nulls: Nulls) -> Self {
        Self { nulls, ..self }
    }

    pub fn may_be_null(&self) -> bool {
        self.nulls & MAY_BE_NULL != 0
    }

    /// What `build` makes of the `operands`, and NULL if one of the first `strict` is NULL.
    pub fn unless_null(
        operands: &[Self],
        strict: usize,
        build: impl FnOnce(&[Self]) -> Self,
    ) -> Self {
        let (mut operands, mut names, mut values) = (operands.to_vec(), Vec::new(), Vec::new());
        let tested = operands.iter_mut().take(strict);
        for (operand, name) in tested.filter(|it| it.may_be_null()).zip(["u", "v", "w"]) {
            let known = Self::whole(name).with_nulls(operand.nulls & !MAY_BE_NULL);
            values.push(std::mem::replace(operand, known));
            names.push(name);
        }
        let result = build(&operands);
        if names.is_empty() {
            return result;
        }
        let function = Self::whole(format!("{{{}}} -> {result}", names.join(", ")));
        Self::call("unless_null", &[function, Self::list(&values)])
            .with_nulls(result.nulls | MAY_BE_NULL)
    }

    /// Whether it is true, and neither false nor NULL.
    pub fn holds(&self) -> Self {
        if self.may_be_null() {
            self.infix("=", Binding::Comparison, &Self::whole("true"))
        } else {
            self.clone()
        }
    }

    /// As a number or as an item of a list, if it has this type.
    pub fn as_item(&self, of: Type) -> Self {
        self.converted(of, "bit")
    }

    /// The inverse of [`Self::as_item`].
    pub fn as_value(&self, of: Type) -> Self {
        self.converted(of, "truth")
    }

    fn converted(&self, of: Type, function: &str) -> Self {
        if of == Type::Boolean {
            self.given_to(function).with_nulls(self.nulls)
        } else {
            self.clone()
        }
    }

    /// Of a semigroup, an ideal or NULL.
    pub fn as_ideal(&self) -> Self {
        self.given_to("as_ideal").with_nulls(self.nulls)
    }

    /// A list without its items that are NULL.
    pub fn present(&self) -> Self {
        const OF_ITEMS: Nulls = MAY_BE_NULL << 1;
        if self.nulls & OF_ITEMS == 0 {
            self.clone()
        } else {
            self.given_to("present").with_nulls(self.nulls & !OF_ITEMS)
        }
    }

    /// A list that is empty in place of NULL.
    pub fn or_empty(&self) -> Self {
        if self.may_be_null() {
            self.given_to("or_empty")
                .with_nulls(self.nulls & !MAY_BE_NULL)
        } else {
            self.clone()
        }
    }
}
