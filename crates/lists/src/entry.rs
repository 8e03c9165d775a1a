//! One entry: from its items to its numbers.

use crate::constructors::construct;
use crate::item::{Item, Value};
use crate::listed::Listed;
use crate::names::{Columns, Meaning, meaning};
use crate::numbers::{colon_range, numbers, unquoted, unreadable};
use crate::options::{Declared, EntryKind, Options};
use nsurvey_math::support::error::{Error, Result, refuse};

impl Listed {
    /// The entry that `items` are, or `None` if they hold lists beside or inside each other.
    pub fn of(items: &[Item], declared: Declared, options: &Options) -> Result<Option<Self>> {
        let (bracket, inside) = match Item::only(items) {
            Some(Value::Call(name, arguments)) => {
                return construct(name, arguments, options.thousands).map(Some);
            }
            Some(Value::List(bracket, inside)) => (*bracket, &inside[..]),
            _ => (' ', items),
        };
        let unquoted = unquoted(inside, options.thousands)?;
        let inside = unquoted.as_deref().unwrap_or(inside);
        if inside
            .iter()
            .any(|item| item.is_compound() || item.is_label())
        {
            return Ok(None);
        }
        let (inside, declared) = match inside {
            [elements @ .., last] if last.value == Value::Arrow => {
                (elements, Declared::Surely(EntryKind::SmallElements))
            }
            _ if bracket == '<' && declared == Declared::Nothing => {
                (inside, Declared::Hint(EntryKind::Generators))
            }
            _ => (inside, declared),
        };
        Ok(Some(Self {
            numbers: numbers(inside, bracket, options.thousands)?,
            declared,
        }))
    }

    /// The one entry that a cell or an argument must be. It may have a label.
    pub fn only(items: &[Item], declared: Declared, options: &Options) -> Result<Self> {
        if let Some(listed) = Self::of(items, declared, options)? {
            return Ok(listed);
        }
        colon_range(items).map_or(Ok(()), |(_, doubt)| doubt.admit(options))?;
        match items
            .split_first()
            .map(|(first, rest)| (&first.value, rest))
        {
            Some((Value::List(_, inside), [])) => Self::only(inside, declared, options),
            Some((Value::Label(name) | Value::Word(name), rest)) => match meaning(name) {
                Meaning::Lists(kind) => Self::only(rest, Declared::Surely(kind), options),
                Meaning::Name => Self::only(rest, declared, options),
                _ => refuse!("`{name}` is no list that determines a semigroup"),
            },
            _ => refuse!(
                "there are several semigroups, or numbers beside a list, where one list is expected"
            ),
        }
    }

    /// The entry in a record's `columns`, whose items `cell` gives.
    pub fn of_record(
        columns: &Columns,
        cell: &dyn Fn(usize) -> Result<Vec<Item>>,
        options: &Options,
    ) -> Result<Self> {
        if let [column] = columns.wanted[..] {
            let items = cell(column)?;
            if items.iter().all(Item::is_missing) {
                refuse!("there are no generators: the cell is empty");
            }
            return Self::only(&items, columns.declared, options);
        }
        let (mut listed, mut has_ended) = (Vec::new(), false);
        for &column in &columns.wanted {
            let items = cell(column)?;
            let items = match Item::only(&items) {
                Some(Value::List('"' | '$', inside)) => inside,
                _ => &items,
            };
            match numbers(items, ' ', options.thousands)?[..] {
                [] => has_ended = true,
                [number] if has_ended => {
                    refuse!(
                        "a generator is missing before `{number}`; only a row's last columns may \
                         be empty"
                    )
                }
                [number] => listed.push(number),
                _ => refuse!(
                    "a cell is not one whole number; if it has a thousands separator, add \
                     --input-thousands yes"
                ),
            }
        }
        if let Some(column) = columns.multiplicity
            && let Some(extra) = cell(column)?.first().and_then(Item::numeral)
            && listed.iter().all(|&n| n == 0 || n > extra.value)
        {
            refuse!(
                "the multiplicity {} is less than every numbered column, so it may be a \
                 generator; name the columns with --input-column A,B,…",
                extra.value
            );
        }
        if listed.is_empty() {
            return cell(columns.wanted[0])?.first().map_or(
                Err(Error::Input("there are no generators".into())),
                unreadable,
            );
        }
        Ok(Self {
            numbers: listed,
            declared: columns.declared,
        })
    }
}
