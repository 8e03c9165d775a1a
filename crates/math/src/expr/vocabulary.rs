//! The names that an expression may use, besides the columns.

use super::compile::Compiler;
use super::definitions::{Definition, Definitions, LIBRARY, quoted};
use super::{Expression, comments, parse, place};
use crate::columns;
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use crate::value::Heading;

#[derive(Debug, Clone, Default)]
pub struct Vocabulary {
    /// Integers that come with each semigroup: the variables of a template, or the line of a list.
    /// Unlike columns, they are told apart by letter case.
    pub variables: Vec<String>,
    /// The columns of an `--input` table. In a row, their values follow the variables.
    pub input_columns: Vec<Heading>,
    pub definitions: Definitions,
    /// The last columns of stored rows, which are read and not computed again.
    pub stored: Vec<Heading>,
    /// Names of the user's that cannot be used here, each with the reason.
    pub unusable: Vec<(String, String)>,
    /// Of a table that holds no semigroups, all of its names. Then nsurvey has no columns of its own.
    pub table_columns: Option<Vec<String>>,
}

/// Whether nsurvey has an invariant of this name, which a name of the user's hides.
fn is_named_invariant(name: &str) -> bool {
    !columns::is_name(name)
        && (columns::find(name).is_ok() || LIBRARY.iter().any(|it| it.is_named(name)))
}

impl Vocabulary {
    /// A variable that an expression cannot name, because a column has that name.
    pub fn hidden_variable(&self) -> Option<&str> {
        self.variables
            .iter()
            .map(String::as_str)
            .find(|name| columns::is_name(name))
    }

    /// With some `more` definitions, which are checked.
    pub fn with(mut self, more: &Definitions) -> Result<Self> {
        for definition in more.iter() {
            let is_stored = self.stored.iter().any(|it| definition.is_named(&it.name));
            if is_stored
                && !self
                    .definitions
                    .iter()
                    .any(|it| it.is_named(&definition.name))
            {
                refuse!(
                    "{}: the survey stores a column of that name",
                    definition.place()
                );
            }
            self.definitions.add(definition.clone())?;
        }
        self.admit_definitions().map(|()| self)
    }

    /// The names of the values that come with each semigroup, in their order.
    pub fn given_names(&self) -> Vec<String> {
        [self.variables.clone(), Heading::names(&self.input_columns)].concat()
    }

    /// Refuses a definition that is faulty, even if nothing uses it. That of a function can be
    /// checked only for its names, as its types come with each call.
    pub fn admit_definitions(&self) -> Result<()> {
        let (mut compiler, given) = (Compiler::new(self), self.given_names());
        for (place, definition) in self
            .definitions
            .iter()
            .enumerate()
            .filter(|it| !it.1.is_alias)
        {
            if given.contains(&definition.name) {
                refuse!(
                    "{}: that name is a variable too, so choose another",
                    definition.place()
                );
            }
            compiler.admit_definition(place)?;
        }
        Ok(())
    }
}

/// Reads `EXPR [AS NAME], …` as the user has just written it, without compiling it.
fn typed_items(text: &str, observer: &dyn Observer) -> Result<Vec<parse::Item>> {
    comments::admit_in_list(text, &|text| parse::named_list(text).is_ok(), observer)?;
    parse::named_list(text).map_err(|error| error.at(place(text)))
}

/// Each expression of `EXPR [AS NAME], …` and its alias, as they are written.
pub fn items_of(text: &str, observer: &dyn Observer) -> Result<Vec<(String, Option<String>)>> {
    Ok(typed_items(text, observer)?
        .into_iter()
        .map(|it| (it.text, it.alias.as_deref().map(quoted)))
        .collect())
}

impl Definitions {
    /// Lets each alias in the list `text` that is also the name of an invariant stand for the user's
    /// own expression. A fault in the list is left for its reader to name.
    pub fn add_aliases(&mut self, text: &str) {
        for item in parse::named_list(text).unwrap_or_default() {
            let is_statistic = super::grouping::aggregate_call(&item.expr).is_some();
            let alias = item
                .alias
                .filter(|name| is_named_invariant(name) && !is_statistic);
            // In `width + 1 AS width`, there is only the invariant to mean.
            if let Some(Ok(mut definition)) =
                alias.map(|name| Definition::of_alias(&name, &item.text))
                && !definition.uses(&definition.name)
            {
                definition.is_alias = true;
                // A definition of the same name goes before it.
                let _ = self.add(definition);
            }
        }
    }

    /// Reads the `EXPR [AS NAME], …` of `--store`. Each that is more than a name becomes a
    /// definition, so that a survey keeps only the names, which this returns.
    pub fn add_stored(&mut self, text: &str, observer: &dyn Observer) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for item in typed_items(text, observer)? {
            let plain = item.as_name();
            let name = item
                .alias
                .clone()
                .or(plain.clone())
                .unwrap_or(item.text.clone());
            if plain.as_ref() != Some(&name) {
                self.add(Definition::of_alias(&name, &item.text)?)?;
            }
            names.push(name);
        }
        Ok(names)
    }
}

impl Expression {
    /// What this name stands for.
    pub fn named(name: &str, vocabulary: &Vocabulary) -> Result<Self> {
        Self::of(
            &parse::one(&quoted(name))?,
            Some(name.to_owned()),
            vocabulary,
        )
    }
}
