//! What a name stands for.
//!
//! A column of every survey or of an extra goes first, then the user's own names, and last the named
//! invariants and the functions. The definitions of the library see no name of the user's.

use nsurvey_math::columns::{self, Column};
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::{Heading, Type};

use crate::definitions::{Definition, Definitions, LIBRARY};

/// One of the last columns of stored rows.
#[derive(Debug, Clone)]
pub struct StoredColumn {
    pub heading: Heading,
    /// Whether it holds the exact values. Otherwise an expression that names it computes it again.
    pub is_exact: bool,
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

    /// The place of the definition that `name` means `within` another, or outside all. It has
    /// parameters if it `is_called`.
    pub(crate) fn defined(
        &self,
        name: &str,
        is_called: bool,
        within: Option<usize>,
    ) -> Result<Option<usize>> {
        let is_meant = |it: &Definition| it.is_named(name) && it.parameters.is_empty() != is_called;
        let of_library = LIBRARY
            .iter()
            .position(is_meant)
            .filter(|_| self.without_semigroups.is_none());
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
            it.is_exact && (is_of_row || !is_defined) && are_alike(&it.heading.name, name)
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
        let has_semigroup = self.without_semigroups.is_none();
        if !has_semigroup || !columns::is_name(name) {
            if within.is_none_or(|place| self.is_users(place))
                && let Some(given) = self.given(name, is_of_row)?
            {
                return Ok(Some(given));
            } else if let Some(place) = self.defined(name, false, within)? {
                return Ok(Some(Meaning::Definition(place)));
            }
        }
        let column = columns::find(name).map(|(place, it)| Meaning::Column(place, it));
        let own = name
            .eq_ignore_ascii_case("self")
            .then_some(Meaning::Semigroup);
        Ok(column.ok().or(own).filter(|_| has_semigroup))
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
            _ => {
                let others = definitions()
                    .map(|it| it.name.as_str())
                    .chain(locals.iter().copied());
                return columns::unknown(name, &Vec::from_iter(others));
            }
        })
    }
}
