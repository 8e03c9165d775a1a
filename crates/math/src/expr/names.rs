//! What a name stands for.
//!
//! The variable of a loop or a parameter goes first, then a column of every survey or of an extra,
//! then the user's own names, and last the named invariants. The definitions of those see no name of
//! the user's.

use std::sync::Arc;

use super::compile::{Arithmetic, Compiler, MAX_DEPTH_THROUGH_DEFINITIONS};
use super::definitions::{Body, Definition, LIBRARY};
use super::tree::{Defined, Node, NodeKind};
use crate::columns::{self, Extras};
use crate::support::error::{Result, refuse};
use crate::value::Type;

/// The most ways in which functions are called by one expression, each with other types.
const MAX_COMPILED: usize = 10_000;

impl<'a> Compiler<'a> {
    /// The definitions of the library follow those of the user.
    fn definition(&self, place: usize) -> &'a Definition {
        let own = &self.vocabulary.definitions;
        own.get(place)
            .unwrap_or_else(|| &LIBRARY[place - own.len()])
    }

    fn sees_users_names(&self) -> bool {
        self.within
            .is_none_or(|place| place < self.vocabulary.definitions.len())
    }

    /// The place of the user's own definition of this name.
    pub(super) fn users_definition(
        &mut self,
        name: &str,
        is_called: bool,
    ) -> Result<Option<usize>> {
        let is_meant = |it: &Definition| it.is_named(name) && it.parameters.is_empty() != is_called;
        let place = self.vocabulary.definitions.iter().position(is_meant);
        match (place.filter(|_| self.sees_users_names()), self.within) {
            (Some(place), Some(within))
                if self.definition(place).is_alias && !self.definition(within).is_alias =>
            {
                Ok(None)
            }
            (Some(place), Some(within)) if place >= within => {
                self.has_unknown_name = true;
                if place == within {
                    refuse!("a definition cannot use itself");
                }
                refuse!("`{name}` is defined after it, and a definition may use only earlier ones")
            }
            (place, _) => Ok(place),
        }
    }

    /// A variable, a column of an input table or a stored column.
    fn given(&mut self, name: &str) -> Result<Option<Node>> {
        let vocabulary = self.vocabulary;
        if let Some(place) = vocabulary.variables.iter().position(|it| it == name) {
            self.note("variable");
            return Ok(Some(Node::variable(place, name)));
        }
        let is_meant = |other: &str| other.to_lowercase() == name.to_lowercase();
        if let Some(place) = vocabulary.stored.iter().position(|it| is_meant(&it.name)) {
            let heading = &vocabulary.stored[place];
            return Ok(Some(Node::new(
                NodeKind::Stored(place, heading.name.clone()),
                heading.kind,
            )));
        }
        if let Some(place) = vocabulary
            .input_columns
            .iter()
            .position(|it| is_meant(&it.name))
        {
            self.note("input column");
            return Ok(Some(Node::input_column(
                vocabulary.variables.len() + place,
                &vocabulary.input_columns[place],
            )));
        }
        let is_defined = vocabulary.definitions.iter().any(|it| it.is_named(name));
        match vocabulary
            .unusable
            .iter()
            .find(|it| it.0 == name && !is_defined)
        {
            Some((_, reason)) => refuse!("{reason}"),
            None => Ok(None),
        }
    }

    pub(super) fn identifier(&mut self, name: &str) -> Result<Node> {
        // One that is spelt the same goes before one in another letter case.
        let local = self.locals.iter().rposition(|it| it.0 == name).or_else(|| {
            let loosely = self
                .locals
                .iter()
                .rposition(|it| it.0.to_lowercase() == name.to_lowercase());
            loosely.filter(|_| !self.vocabulary.variables.iter().any(|it| it == name))
        });
        if let Some(place) = local {
            return Ok(Node::new(NodeKind::Local(place), self.locals[place].1));
        }
        if !self.has_semigroup() {
            return self.without_semigroup(name);
        }
        if !columns::is_name(name) {
            if self.sees_users_names()
                && let Some(node) = self.given(name)?
            {
                return Ok(node);
            }
            self.note("definition");
            let of_library = LIBRARY.iter().position(|it| it.is_named(name));
            let of_library = of_library.map(|place| self.vocabulary.definitions.len() + place);
            if let Some(place) = self.users_definition(name, false)?.or(of_library) {
                return self.call_definition(place, Vec::new());
            }
        }
        if let Ok((place, column)) = columns::find(name) {
            return Ok(Node::new(NodeKind::Column(place, column), column.kind));
        }
        self.has_unknown_name = true;
        let definitions = || self.vocabulary.definitions.iter().chain(LIBRARY.iter());
        if let Some(function) = definitions().find(|it| it.is_named(name)) {
            refuse!(
                "`{name}` is a function; write {name}({})",
                function.parameters.join(", ")
            );
        }
        let others = definitions()
            .map(|it| &it.name)
            .chain(self.locals.iter().map(|it| &it.0));
        Err(columns::unknown(
            name,
            &Vec::from_iter(others.map(String::as_str)),
        ))
    }

    pub(super) fn has_semigroup(&self) -> bool {
        self.arithmetic == Arithmetic::Sql && self.vocabulary.table_columns.is_none()
    }

    /// In a template, or on a table of numbers.
    fn without_semigroup(&mut self, name: &str) -> Result<Node> {
        if let Some(node) = self.given(name)? {
            return Ok(node);
        }
        match (
            self.users_definition(name, false)?,
            &self.vocabulary.table_columns,
        ) {
            (Some(place), _) => self.call_definition(place, Vec::new()),
            (_, Some(names)) => refuse!(
                "the table has no column {name}; it has {}",
                names.join(", ")
            ),
            _ => refuse!("{name} has no range yet; add `--for {name}=FIRST..LAST`"),
        }
    }

    /// The body of a definition, for arguments of these `types`.
    fn compiled(&mut self, place: usize, types: Vec<Type>) -> Result<Arc<Defined>> {
        if let Some(known) = self
            .compiled
            .iter()
            .find(|it| it.place == place && it.types == types)
        {
            return Ok(known.clone());
        }
        if self.compiled.len() == MAX_COMPILED {
            refuse!("the calls of definitions are past the limit of {MAX_COMPILED} kinds");
        }
        let definition = self.definition(place);
        let parameters = definition
            .parameters
            .iter()
            .cloned()
            .zip(types.iter().copied());
        let outer_locals = std::mem::replace(&mut self.locals, parameters.collect());
        let outer = self.within.replace(place);
        let body = match &definition.body {
            Body::Written(expr) => self.any(expr),
            Body::Own(_) if !self.has_semigroup() => Err(self.unsupported(&definition.name)),
            Body::Own(function) => {
                let names = columns::stored(&Extras::new())
                    .into_iter()
                    .map(|it| it.name.to_owned());
                let given = self
                    .vocabulary
                    .given_names()
                    .into_iter()
                    .filter(|it| !columns::is_name(it));
                let inputs = names
                    .chain(given)
                    .map(|name| self.identifier(&name))
                    .collect::<Result<_>>();
                inputs.map(|inputs| {
                    Node::new(
                        NodeKind::Own(place, function.clone(), inputs),
                        function.kind,
                    )
                })
            }
        };
        (self.locals, self.within) = (outer_locals, outer);
        // Only the definition in which the fault lies is named.
        let body =
            body.map_err(
                |error| match std::mem::replace(&mut self.is_fault_placed, true) {
                    true => error,
                    false => error.at(definition.place()),
                },
            )?;
        self.compiled
            .push(Arc::new(Defined::new(definition, place, types, body)));
        Ok(self.compiled[self.compiled.len() - 1].clone())
    }

    pub(super) fn call_definition(&mut self, place: usize, arguments: Vec<Node>) -> Result<Node> {
        self.note("definition");
        let Definition {
            name, parameters, ..
        } = self.definition(place);
        if parameters.len() != arguments.len() {
            self.has_unknown_name = true;
            refuse!("`{name}` is defined as {name}({})", parameters.join(", "));
        }
        let defined = self.compiled(place, arguments.iter().map(|it| it.of).collect())?;
        if self.depth + defined.depth > MAX_DEPTH_THROUGH_DEFINITIONS {
            return Err(super::compile::too_deep_through_definitions());
        }
        let of = defined.body.of;
        Ok(Node::new(NodeKind::Defined(defined, arguments), of))
    }

    pub(super) fn admit_definition(&mut self, place: usize) -> Result<()> {
        let types = vec![Type::Integer; self.definition(place).parameters.len()];
        let is_function = !types.is_empty();
        (self.depth, self.has_unknown_name, self.is_fault_placed) = (0, false, false);
        match self.compiled(place, types) {
            Err(error) if !is_function || self.has_unknown_name => Err(error),
            _ => Ok(()),
        }
    }
}
