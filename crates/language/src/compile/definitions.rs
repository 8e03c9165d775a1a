//! Calls of definitions. Each body is compiled once for each list of types.

use std::sync::Arc;

use nsurvey_math::columns::{self, Extras};
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::Type;

use super::{Compiler, Frame, too_deep_through_definitions};
use crate::builtins::{Builtin, FUNCTION_COLUMNS, HARMONIC};
use crate::definitions::{Body, Definition, Definitions, LIBRARY, OwnFunction};
use crate::syntax::{MAX_DEPTH_THROUGH_DEFINITIONS, quoted};
use crate::tree::{Aspect, Comparison, Defined, Node, NodeKind};
use crate::vocabulary::Vocabulary;

/// The most ways in which definitions are called by one expression, each with other types.
const MAX_COMPILED: usize = 10_000;

impl Compiler<'_> {
    pub(super) fn call_definition(
        &mut self,
        place: usize,
        subject: Node,
        arguments: Vec<Node>,
    ) -> Result<Node> {
        let Definition {
            name, parameters, ..
        } = self.vocabulary.definition(place);
        if parameters.len() != arguments.len() {
            let usage = format!("`{name}` is defined as {name}({})", parameters.join(", "));
            return Err(self.fault_in_name(Error::Input(usage)));
        }
        self.call_aspect(place, Aspect::Body, subject, arguments)
    }

    pub(super) fn call_aspect(
        &mut self,
        place: usize,
        aspect: Aspect,
        subject: Node,
        mut arguments: Vec<Node>,
    ) -> Result<Node> {
        let is_of_row = matches!(subject.kind, NodeKind::Row);
        if !is_of_row {
            arguments.insert(0, subject);
        }
        let defined = self.compiled(
            place,
            aspect,
            is_of_row,
            arguments.iter().map(|it| it.of).collect(),
        )?;
        if self.depth + defined.body.extent.depth > MAX_DEPTH_THROUGH_DEFINITIONS {
            return Err(too_deep_through_definitions());
        }
        let of = defined.body.of;
        Ok(Node::new(NodeKind::Defined(defined, arguments), of))
    }

    /// The body of a definition, for arguments of these `types`.
    fn compiled(
        &mut self,
        place: usize,
        aspect: Aspect,
        is_of_row: bool,
        types: Vec<Type>,
    ) -> Result<Arc<Defined>> {
        if let Some(known) = self
            .compiled
            .iter()
            .find(|it| it.place == place && it.aspect == aspect && it.types == types)
        {
            return Ok(known.clone());
        } else if self.compiled.len() == MAX_COMPILED {
            refuse!("the calls of definitions are past the limit of {MAX_COMPILED} kinds");
        }
        let definition = self.vocabulary.definition(place);
        let names = (!is_of_row)
            .then(String::new)
            .into_iter()
            .chain(definition.parameters.clone());
        let frame = Frame {
            within: Some(place),
            locals: names.zip(types.iter().copied()).collect(),
            has_own_subject: !is_of_row,
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let body = match (aspect, &definition.body) {
            (Aspect::Body, Body::Written(syntax)) => self.any(syntax),
            (Aspect::Body, Body::Own(function)) => self.own_function(place, function),
            (Aspect::Function, _) => {
                self.function_on(self.subject(), "n", &definition.name, |this, n| {
                    this.call_definition(place, this.subject(), vec![n])
                })
            }
            (Aspect::Column(column), _) => {
                self.column_of_function(place, &FUNCTION_COLUMNS[column])
            }
        };
        self.frame = outer;
        // Only the definition in which the fault lies is named.
        let body =
            body.map_err(
                |error| match std::mem::replace(&mut self.is_fault_placed, true) {
                    true => error,
                    false => error.at(definition.place()),
                },
            )?;
        self.compiled.push(Arc::new(Defined {
            name: match aspect {
                Aspect::Column(column) => {
                    format!("{}_{}", definition.name, FUNCTION_COLUMNS[column].name)
                }
                _ => definition.name.clone(),
            },
            origin: definition.place(),
            is_built_in: !self.vocabulary.is_users(place),
            place,
            aspect,
            is_of_row,
            types,
            body,
        }));
        Ok(self.compiled[self.compiled.len() - 1].clone())
    }

    /// All columns share the one evaluation of the function that the definition at `place` gives.
    fn column_of_function(&mut self, place: usize, column: &'static Builtin) -> Result<Node> {
        let function = self.call_aspect(place, Aspect::Function, self.subject(), Vec::new())?;
        let value = Node::call(column, vec![self.subject(), function]);
        Ok(match *column == HARMONIC {
            true => Node::compared(Comparison::AtMost, [value, Node::integer(0)]),
            false => value,
        })
    }

    /// A function of the calling program, on the default columns and on what comes with them.
    fn own_function(&mut self, place: usize, function: &OwnFunction) -> Result<Node> {
        if self.vocabulary.without_semigroups.is_some() || self.frame.has_own_subject {
            refuse!("a Python function takes only the rows of a family of semigroups");
        }
        let columns = columns::stored(&Extras::new())
            .into_iter()
            .map(|it| it.name.to_owned());
        let given = self
            .vocabulary
            .given_names()
            .into_iter()
            .filter(|it| !columns::is_name(it));
        let inputs = columns
            .chain(given)
            .map(|name| self.named(self.subject(), &name));
        let kind = NodeKind::Own(place, function.clone(), inputs.collect::<Result<_>>()?);
        Ok(Node::new(kind, function.kind))
    }
}

impl Node {
    /// What the library defines the column `name` as, if it does.
    pub fn of_library(name: &str) -> Option<Self> {
        let (vocabulary, place) = (
            Vocabulary::default(),
            LIBRARY.iter().position(|it| it.name == name)?,
        );
        let mut compiler = Compiler::new(&vocabulary);
        compiler
            .call_definition(place, compiler.subject(), Vec::new())
            .ok()
    }
}

impl Vocabulary {
    /// With some `more` definitions, which are checked.
    pub fn with(mut self, more: &Definitions) -> Result<Self> {
        for definition in more.iter() {
            let is_stored = self
                .stored
                .iter()
                .any(|it| definition.is_named(&it.heading.name));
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
            // It may serve only the template. Any other use of it is refused with the reason.
            let words = || self.definitions.words_in(&[&quoted(&definition.name)]);
            if self.unusable.iter().any(|it| words().contains(&it.0)) {
                continue;
            }
            (compiler.is_fault_in_a_name, compiler.is_fault_placed) = (false, false);
            let types = vec![Type::Integer; definition.parameters.len()];
            match compiler.compiled(place, Aspect::Body, true, types) {
                Err(error) if definition.parameters.is_empty() || compiler.is_fault_in_a_name => {
                    return Err(error);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
