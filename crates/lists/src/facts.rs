//! The cells of a table that are no part of an entry, for the expressions that name their columns.

use nsurvey_math::fraction::Fraction;
use nsurvey_math::value::{Field, Type};

use super::item::{Item, Value};
use super::names::Columns;
use super::reader::Reader;

/// What is no number, truth or empty cell stays text.
pub fn of_text(cell: &str) -> Field {
    let as_text = Field::Text(super::lexer::excerpt(cell));
    let cell = cell
        .trim()
        .trim_matches('$')
        .replace('−', "-")
        .to_lowercase();
    match cell.as_str() {
        "" | "na" | "n/a" | "nan" | "null" | "none" | "-" | "--" => Field::Null,
        "true" | "false" => Field::Boolean(cell == "true"),
        // In many countries `1.000` is a thousand.
        _ if cell.ends_with(".000")
            && !cell.starts_with("0.")
            && cell.trim_start_matches('-').len() <= 7 =>
        {
            as_text
        }
        _ => Fraction::of_decimal(&cell).map_or(as_text, of_number),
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
        _ => Field::Text(String::new()),
    }
}

/// The places among `names` of the columns that `wanted` may mean. Those of the entry are left out.
pub fn places<'a>(
    wanted: &'a str,
    names: &'a [String],
    entry: &'a Columns,
) -> impl Iterator<Item = usize> {
    let is_meant =
        move |&place: &usize| names[place].trim().to_lowercase() == wanted.to_lowercase();
    (0..names.len())
        .filter(is_meant)
        .filter(|place| !entry.wanted.contains(place))
}

impl Reader<'_> {
    /// Takes the cells that the options ask for, from the record that is about to be entered.
    pub fn take_facts(&mut self, names: &[String], entry: &Columns, cell: impl Fn(usize) -> Field) {
        for (index, wanted) in self.options.facts.iter().enumerate() {
            let mut places = places(wanted, names, entry);
            if let Some(place) = places.next() {
                self.reading.has_fact[index] = true;
                self.facts[index] = places
                    .next()
                    .map_or_else(|| cell(place), |_| Field::Text(String::new()));
            }
        }
    }
}
