//! What a name stands for.
//!
//! A column of every survey or of an extra goes first, then the user's own names, and last the named
//! invariants and the functions. The definitions of the library see no name of the user's.

use nsurvey_math::columns::{self, Column};
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::{Heading, Type};

use crate::builtins::{self, Builtin};
use crate::definitions::{Definition, Definitions, LIBRARY};

/// One of the last columns of stored rows.
#[derive(Debug, Clone)]
pub struct StoredColumn {
    pub heading: Heading,
    /// Whether it holds the whole values: no rounded number, and no ideal without its semigroup.
    /// Otherwise an expression that names it computes it again.
    pub is_exact: bool,
    /// Whether it came with the row, as a variable or a column of a table does. Otherwise it is
    /// computed anew of any other semigroup.
    pub is_given: bool,
}

/// The names that an expression may use, besides those of nsurvey.
#[derive(Debug, Clone, Default)]
pub struct Vocabulary {
    /// Integers that come with each semigroup: the variables of a template, or the line of a list.
    /// Unlike columns, they are told apart by letter case.
    pub variables: Vec<String>,
    /// The columns of an `--input` table. In a row, their values follow the variables.
    pub input_columns: Vec<Heading>,
    pub definitions: Definitions,
    pub stored: Vec<StoredColumn>,
    /// Names of the user's that cannot be used here, each with the reason.
    pub unusable: Vec<(String, String)>,
    /// If the rows hold no semigroups, what they are.
    pub without_semigroups: Option<OtherRows>,
}

#[derive(Debug, Clone)]
pub enum OtherRows {
    /// The values of the variables of a template.
    Template,
    /// The user's own table, with all of its names.
    Table(Vec<String>),
}

pub(crate) enum Meaning<'a> {
    /// With its place among all columns.
    Column(usize, &'static Column),
    /// With its place among the values that come with each semigroup.
    Given(usize, &'a str, Type),
    Stored(usize, &'a Heading),
    /// By its place, as in [`Vocabulary::definition`].
    Definition(usize),
    /// The place of a definition with one parameter, and that of a column of its function.
    OfFunction(usize, usize),
    /// A function of the semigroup alone.
    Builtin(&'static Builtin),
    /// `self`.
    Semigroup,
}

fn are_alike(name: &str, other: &str) -> bool {
    name.to_lowercase() == other.to_lowercase()
}

impl Vocabulary {
    /// A variable that these `texts` or their definitions name, and whose name a column has too.
    pub fn hidden_variable(&self, texts: &[&str]) -> Option<&str> {
        let named = self.definitions.words_in(texts);
        let mut variables = self.variables.iter().map(String::as_str);
        variables.find(|name| columns::is_name(name) && named.iter().any(|it| are_alike(it, name)))
    }

    /// The names of the values that come with each semigroup, in their order.
    pub fn given_names(&self) -> Vec<String> {
        [self.variables.clone(), Heading::names(&self.input_columns)].concat()
    }

    /// The definitions of the library follow those of the user.
    pub(crate) fn definition(&self, place: usize) -> &Definition {
        let own = &self.definitions;
        own.get(place)
            .unwrap_or_else(|| &LIBRARY[place - own.len()])
    }

    pub(crate) fn is_users(&self, place: usize) -> bool {
        place < self.definitions.len()
    }

    /// Whether there is a semigroup to ask: that of the row, or else another.
    pub(crate) fn has_semigroup(&self, is_of_row: bool) -> bool {
        self.without_semigroups.is_none() || !is_of_row
    }

    /// The place of the definition that `name` means `within` another, or outside all. It has
    /// parameters if it `is_called`. Unless it `is_of_row`, it is asked of another semigroup.
    pub(crate) fn defined(
        &self,
        name: &str,
        is_called: bool,
        within: Option<usize>,
        is_of_row: bool,
    ) -> Result<Option<usize>> {
        let is_meant = |it: &Definition| it.is_named(name) && it.parameters.is_empty() != is_called;
        let of_library = LIBRARY
            .iter()
            .position(is_meant)
            .filter(|_| is_called || self.has_semigroup(is_of_row));
        let of_library = of_library.map(|place| self.definitions.len() + place);
        let Some(place) = self.definitions.iter().position(is_meant) else {
            return Ok(of_library);
        };
        match within {
            Some(within) if !self.is_users(within) => Ok(of_library),
            Some(within)
                if self.definition(place).is_alias && !self.definition(within).is_alias =>
            {
                Ok(of_library)
            }
            Some(within) if place == within => refuse!("a definition cannot use itself"),
            Some(within) if place > within => {
                refuse!("`{name}` is defined after it, and a definition may use only earlier ones")
            }
            _ => Ok(Some(place)),
        }
    }

    /// A variable, a column of an input table or a stored column.
    fn given(&self, name: &str, is_of_row: bool) -> Result<Option<Meaning<'_>>> {
        if let Some(place) = self.variables.iter().position(|it| it == name) {
            return Ok(Some(Meaning::Given(
                place,
                &self.variables[place],
                Type::Integer,
            )));
        }
        let is_defined = self.definitions.iter().any(|it| it.is_named(name));
        let is_read = |it: &StoredColumn| {
            it.is_exact && (is_of_row || it.is_given) && are_alike(&it.heading.name, name)
        };
        if let Some(place) = self.stored.iter().position(is_read) {
            return Ok(Some(Meaning::Stored(place, &self.stored[place].heading)));
        }
        if let Some(place) = self
            .input_columns
            .iter()
            .position(|it| are_alike(&it.name, name))
        {
            let Heading { name, kind } = &self.input_columns[place];
            return Ok(Some(Meaning::Given(
                self.variables.len() + place,
                name,
                *kind,
            )));
        }
        match self.unusable.iter().find(|it| it.0 == name && !is_defined) {
            Some((_, reason)) => refuse!("{reason}"),
            None => Ok(None),
        }
    }

    /// Of a `name` that is not called, `within` a definition or outside all. Unless it `is_of_row`, it
    /// is asked of another semigroup.
    pub(crate) fn meaning(
        &self,
        name: &str,
        within: Option<usize>,
        is_of_row: bool,
    ) -> Result<Option<Meaning<'_>>> {
        let has_semigroup = self.has_semigroup(is_of_row);
        if !has_semigroup || !columns::is_name(name) {
            if within.is_none_or(|place| self.is_users(place))
                && let Some(given) = self.given(name, is_of_row)?
            {
                return Ok(Some(given));
            } else if let Some(place) = self.defined(name, false, within, is_of_row)? {
                return Ok(Some(Meaning::Definition(place)));
            }
        }
        let column = columns::find(name).map(|(place, it)| Meaning::Column(place, it));
        let own = name
            .eq_ignore_ascii_case("self")
            .then_some(Meaning::Semigroup);
        match column
            .ok()
            .or(own)
            .or(builtins::invariant(name).map(Meaning::Builtin))
        {
            _ if !has_semigroup => Ok(None),
            None => self.column_of_function(name, within),
            meaning => Ok(meaning),
        }
    }

    /// A `name` such as `spread_harmonic`, where the user has defined `spread(n)`.
    fn column_of_function(&self, name: &str, within: Option<usize>) -> Result<Option<Meaning<'_>>> {
        let Some((function, column)) = builtins::function_column(name) else {
            return Ok(None);
        };
        let is_function =
            |&place: &usize| self.is_users(place) && self.definition(place).parameters.len() == 1;
        let place = self
            .defined(function, true, within, true)?
            .filter(is_function);
        Ok(place.map(|place| Meaning::OfFunction(place, column)))
    }

    /// The refusal of a `name` that has no meaning, where these `locals` have.
    pub(crate) fn unknown(&self, name: &str, locals: &[&str]) -> Error {
        let definitions = || self.definitions.iter().chain(LIBRARY.iter());
        let function = definitions().find(|it| it.is_named(name) && !it.parameters.is_empty());
        Error::Input(match (function, &self.without_semigroups) {
            (Some(it), _) => format!(
                "`{name}` is a function; write {name}({})",
                it.parameters.join(", ")
            ),
            (_, Some(OtherRows::Table(names))) => format!(
                "the table has no column {name}; it has {}",
                names.join(", ")
            ),
            (_, Some(OtherRows::Template)) => {
                format!("{name} has no range yet; add `--for {name}=FIRST..LAST`")
            }
            _ if let Some(it) = builtins::function(&name.to_lowercase())
                && !name.ends_with("_len") =>
            {
                format!("`{name}` is a function; write {}", it.usage)
            }
            _ => {
                let others = definitions()
                    .map(|it| it.name.as_str())
                    .chain(builtins::invariants().map(|it| it.name))
                    .chain(locals.iter().copied());
                return columns::unknown(name, &Vec::from_iter(others));
            }
        })
    }
}
