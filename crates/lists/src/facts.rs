//! The cells of a table that are no part of an entry, for the expressions that name their columns.

use crate::item::{Item, Value};
use crate::names::Columns;
use crate::words::excerpt;
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::text::joined;
use nsurvey_math::value::{Field, Heading, Type};

/// A cell that no expression can use is the text that says why.
pub fn unusable(cause: &str) -> Field {
    Field::Text(cause.into())
}

fn no_number(cell: &str) -> Field {
    let is_digits = |part: &str| part.trim().trim_start_matches('-').parse::<u64>().is_ok();
    let cause = match cell.split_once(',') {
        Some((whole, rest)) if is_digits(whole) && is_digits(rest) => {
            "may have a decimal comma or a thousands separator, or be a list; write a decimal with a point"
        }
        _ if cell.starts_with(['[', '{'])
            || cell
                .split([' ', ',', ';'])
                .filter(|it| is_digits(it))
                .count()
                > 1 =>
        {
            LIST
        }
        _ if cell.ends_with(".000") => "may have a thousands separator; write it without one",
        _ => "is no number and no truth",
    };
    unusable(&format!("`{}` {cause}", excerpt(cell)))
}

const LIST: &str = "is a list, and only the entry can be one; give each item a column";

pub fn of_text(cell: &str) -> Field {
    let as_text = || no_number(cell.trim());
    let cell = cell
        .trim()
        .trim_matches('$')
        .replace('−', "-")
        .to_lowercase();
    match cell.as_str() {
        "" | "na" | "n/a" | "nan" | "null" | "none" | "-" | "--" => Field::Null,
        "true" | "yes" => Field::Boolean(true),
        "false" | "no" => Field::Boolean(false),
        // In many countries `1.000` is a thousand.
        _ if cell.ends_with(".000")
            && !cell.starts_with("0.")
            && cell.trim_start_matches('-').len() <= 7 =>
        {
            as_text()
        }
        _ => Fraction::of_decimal(&cell)
            .or_else(|| Fraction::of_text(&cell))
            .map_or_else(as_text, of_number),
    }
}

/// A whole number is an integer, however it was written.
pub fn of_number(value: Fraction) -> Field {
    Field::of_fraction(value, Type::Integer)
}

pub fn of_items(items: &[Item]) -> Field {
    match Item::only(items) {
        _ if items.is_empty() => Field::Null,
        Some(Value::Number(numeral)) => Field::Integer(numeral.value.into()),
        Some(Value::Word(word)) => of_text(word),
        Some(Value::List('"', inside)) => of_items(inside),
        // The complaint about a negative number or a fraction starts with it, perhaps as a double.
        Some(Value::Junk(complaint)) => match of_text(
            complaint
                .split(' ')
                .next()
                .unwrap_or_default()
                .trim_matches('`'),
        ) {
            Field::Integer(n) if n.unsigned_abs() < 1 << 53 => Field::Integer(n),
            fraction @ Field::Real { .. } => fraction,
            _ => Field::Text(complaint.clone()),
        },
        Some(&Value::Fraction(top, bottom @ 1..)) => {
            of_number(Fraction::new(top.into(), bottom.into()))
        }
        Some(Value::List(..)) => unusable(&format!("it {LIST}")),
        _ => no_number(&joined(items.iter().map(Item::text), ",")),
    }
}

/// The places among `names` of the columns that `wanted` may mean. Those of the entry are left out.
pub fn places<'a>(
    wanted: &'a str,
    names: &'a [String],
    entry: &'a Columns,
) -> impl Iterator<Item = usize> {
    let lower = |name: &'a str| name.trim().chars().flat_map(char::to_lowercase);
    let is_meant = move |&place: &usize| lower(&names[place]).eq(lower(wanted));
    (0..names.len())
        .filter(is_meant)
        .filter(|place| !entry.wanted.contains(place))
}

/// What the cells of one column have held so far.
#[derive(Clone, Default)]
pub struct Cells {
    kind: Option<Type>,
    /// The first line whose cell is of no type, or of another, and why.
    fault: Option<(u64, String)>,
}

impl Cells {
    pub fn add(&mut self, line: u64, cell: &Field) {
        let kind = match cell {
            _ if self.fault.is_some() => return,
            Field::Null => return,
            Field::Text(cause) => return self.fault = Some((line, cause.clone())),
            Field::Boolean(_) => Type::Boolean,
            Field::Integer(n) if n.unsigned_abs() < 1 << 63 => Type::Integer,
            _ => Type::Real,
        };
        match self.kind.unwrap_or(kind) {
            known if known.is_number() == kind.is_number() => self.kind = kind.common(known),
            _ => self.fault = Some((line, "the column holds both numbers and truths".into())),
        }
    }

    /// Its heading, or else why no expression can use it. `unit` is what the file numbers.
    pub fn heading(&self, name: &str, unit: &str) -> Result<Heading, String> {
        match &self.fault {
            None => Ok(Heading::new(name, self.kind.unwrap_or(Type::Integer))),
            Some((line, cause)) => Err(format!(
                "the column `{name}` of the table cannot be used: on {unit} {line}, {cause}"
            )),
        }
    }
}
