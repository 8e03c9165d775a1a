//! One entry: from its items to its numbers, and from those to a semigroup.

use super::constructors::construct;
use super::doubt::{Doubt, Handling};
use super::item::{Item, Value};
use super::names::{Columns, Meaning, meaning};
use super::numbers::{colon_range, numbers, unquoted, unreadable};
use super::{EntryKind, Options};
use nsurvey_math::semigroup::{Semigroup, descriptions};
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::joined;

/// What a file says that a list is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    Nothing,
    /// By a column's name or by brackets, which `--input-as` overrules.
    Hint(EntryKind),
    /// By a constructor, an arrow or a label.
    Surely(EntryKind),
    /// Generators that were worked out from a constructor's arguments.
    Derived,
}

impl Declared {
    pub fn of(meaning: Meaning) -> Self {
        if let Meaning::Lists(kind) = meaning {
            Self::Hint(kind)
        } else {
            Self::Nothing
        }
    }
}

#[derive(Debug, Clone)]
pub struct Listed {
    pub numbers: Vec<u64>,
    pub declared: Declared,
}

impl EntryKind {
    pub const ALL: [Self; 5] = [
        Self::Generators,
        Self::Gaps,
        Self::SmallElements,
        Self::Apery,
        Self::Kunz,
    ];

    /// What `--input-as` takes for it.
    pub fn flag_value(self) -> &'static str {
        match self {
            Self::Generators => "generators",
            Self::Gaps => "gaps",
            Self::SmallElements => "small-elements",
            Self::Apery => "apery",
            Self::Kunz => "kunz",
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Generators => "generators",
            Self::Gaps => "gaps",
            Self::SmallElements => "small elements",
            Self::Apery => "Apéry set",
            Self::Kunz => "Kunz coordinates",
        }
    }

    /// The semigroup that `numbers` describe in this way, if they describe one.
    pub fn read(self, numbers: &[u64]) -> Result<Option<Semigroup>> {
        match self {
            Self::Generators if numbers.is_empty() => refuse!("there are no generators"),
            Self::Generators => Semigroup::of_any_size(numbers).map(Some),
            Self::Gaps => descriptions::from_gaps(numbers),
            Self::SmallElements => descriptions::from_small_elements(numbers),
            Self::Apery => descriptions::from_apery_set(numbers),
            Self::Kunz => descriptions::from_kunz_coordinates(numbers),
        }
    }
}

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
        if let Some(doubt) =
            colon_range(items, false).filter(|doubt| doubt.handling(options) == Handling::Refuse)
        {
            return Err(doubt.refusal());
        }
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

    /// What the numbers are, if the file or the user has said.
    pub fn kind(&self, options: &Options) -> Option<EntryKind> {
        match self.declared {
            Declared::Nothing => options.kind,
            Declared::Hint(kind) => options.kind.or(Some(kind)),
            Declared::Surely(kind) => Some(kind),
            Declared::Derived => Some(EntryKind::Generators),
        }
    }

    /// `0, 5, 7, …`, for a message.
    pub fn excerpt(&self) -> String {
        joined(self.numbers.iter().take(8), ", ")
            + if self.numbers.len() > 8 { ", …" } else { "" }
    }

    /// The semigroup, or [`Error::Naturals`]. Numbers of no stated kind are generators, unless they
    /// hold 0 and describe another semigroup too.
    pub fn semigroup(&self, options: &Options) -> Result<Semigroup> {
        let stated = self.kind(options);
        let kind = stated.unwrap_or(EntryKind::Generators);
        let reading = kind.read(&self.numbers);
        if stated.is_none() && self.numbers.len() > 1 && self.numbers.contains(&0) {
            let mut others = vec![EntryKind::SmallElements, EntryKind::Apery];
            others.retain(|other| ![&Ok(None), &reading].contains(&&other.read(&self.numbers)));
            if !others.is_empty() {
                return Err(Doubt::HoldsZero(self.excerpt(), others).refusal());
            }
        }
        let reading = reading?;
        if !options.takes_any_size {
            reading.iter().try_for_each(Semigroup::admit_stored)?;
        }
        reading.ok_or_else(|| {
            Error::Input(format!(
                "no numerical semigroup has the {} {}",
                kind.in_words(),
                self.excerpt()
            ))
        })
    }
}
