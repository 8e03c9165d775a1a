//! Names and calls.

use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::Type;

use super::Compiler;
use crate::builtins::{self, Builtin, Parameter};
use crate::syntax::Syntax;
use crate::tree::{Aspect, Node, NodeKind};
use crate::vocabulary::Meaning;
use crate::{advice, typing};

impl Compiler<'_> {
    /// What `self` is here.
    pub(super) fn subject(&self) -> Node {
        let kind = if self.frame.has_own_subject {
            NodeKind::Local(0)
        } else {
            NodeKind::Row
        };
        Node::new(kind, Type::Semigroup)
    }

    /// One that is spelt the same goes before one in another letter case, and so does a variable.
    pub(super) fn local(&self, name: &str) -> Option<Node> {
        let locals = &self.frame.locals;
        let loosely = || {
            let place = locals
                .iter()
                .rposition(|it| it.0.to_lowercase() == name.to_lowercase());
            place.filter(|_| !self.vocabulary.variables.iter().any(|it| it == name))
        };
        let place = locals
            .iter()
            .rposition(|it| it.0 == name)
            .or_else(loosely)?;
        Some(Node::new(NodeKind::Local(place), locals[place].1))
    }

    pub(super) fn fault_in_name(&mut self, error: Error) -> Error {
        self.is_fault_in_a_name = true;
        error
    }

    /// A name or a call, as a function of the semigroup `subject`.
    pub(super) fn asked_of(&mut self, subject: Node, asked: &Syntax) -> Result<Node> {
        match asked {
            Syntax::Name(name) => self.named(subject, &name.text),
            Syntax::Call(name, arguments) => {
                self.called(subject, &name.text.to_lowercase(), arguments, asked)
            }
            _ => Err(advice::unsupported(asked)),
        }
    }

    pub(super) fn named(&mut self, subject: Node, name: &str) -> Result<Node> {
        let is_of_row = matches!(subject.kind, NodeKind::Row);
        let meaning = self.vocabulary.meaning(name, self.frame.within, is_of_row);
        Ok(match meaning.map_err(|error| self.fault_in_name(error))? {
            Some(Meaning::Column(place, column)) if is_of_row => {
                Node::new(NodeKind::Column(place, column), column.kind)
            }
            Some(Meaning::Column(_, column)) => {
                Node::new(NodeKind::ColumnOf(Box::new(subject), column), column.kind)
            }
            Some(Meaning::Given(place, name, of)) => {
                Node::given(place, name, of, place < self.vocabulary.variables.len())
            }
            Some(Meaning::Stored(place, it)) => {
                Node::new(NodeKind::Stored(place, it.name.clone()), it.kind)
            }
            Some(Meaning::Definition(place)) => self.call_definition(place, subject, Vec::new())?,
            Some(Meaning::OfFunction(place, column)) => {
                self.call_aspect(place, Aspect::Column(column), subject, Vec::new())?
            }
            Some(Meaning::Builtin(builtin)) => Node::call(builtin, vec![subject]),
            Some(Meaning::Semigroup) => subject,
            None => {
                let locals = Vec::from_iter(self.frame.locals.iter().map(|it| it.0.as_str()));
                return Err(self.fault_in_name(self.vocabulary.unknown(name, &locals)));
            }
        })
    }

    /// The `name` of the `call` is in lower case.
    fn called(
        &mut self,
        subject: Node,
        name: &str,
        arguments: &[Syntax],
        call: &Syntax,
    ) -> Result<Node> {
        let is_of_row = matches!(subject.kind, NodeKind::Row);
        let defined = self
            .vocabulary
            .defined(name, true, self.frame.within, is_of_row);
        if let Some(place) = defined.map_err(|error| self.fault_in_name(error))? {
            let arguments = arguments
                .iter()
                .map(|it| self.any(it))
                .collect::<Result<_>>()?;
            return self.call_definition(place, subject, arguments);
        }
        let fits = |builtin: &&Builtin| {
            let most = builtin.parameters.len() - usize::from(builtin.is_of_semigroup());
            arguments.len() >= most - builtin.defaults.len()
                && (builtin.repeats || arguments.len() <= most)
        };
        match builtins::functions()
            .filter(|it| it.name == name)
            .find(fits)
        {
            Some(builtin)
                if builtin.is_of_semigroup() && !self.vocabulary.has_semigroup(is_of_row) =>
            {
                refuse!("`{call}` is not supported here, where there is no semigroup")
            }
            Some(builtin) => {
                let operands = Vec::from_iter(builtin.is_of_semigroup().then_some(subject));
                self.built_in(builtin, operands, &Vec::from_iter(arguments))
            }
            None => match self.scoped(|this| this.looping(name, arguments))? {
                Some(node) => Ok(node),
                None => Err(self.fault_in_name(advice::unknown_call(call, name, self.vocabulary))),
            },
        }
    }

    /// The `arguments` are as many as it takes. They follow the `operands`, which hold any semigroup.
    pub(super) fn built_in(
        &mut self,
        builtin: &'static Builtin,
        mut operands: Vec<Node>,
        arguments: &[&Syntax],
    ) -> Result<Node> {
        let count = operands.len() + arguments.len();
        let defaults = &builtin.defaults[..builtin.parameters.len().saturating_sub(count)];
        let mut arguments = arguments.iter();
        for place in operands.len()..count + defaults.len() {
            let (parameter, default) = (
                builtin.parameter(place),
                defaults.iter().find(|it| it.0 == place),
            );
            let Some(&written) = default.map_or_else(|| arguments.next(), |_| None) else {
                operands.extend(default.map(|it| Node::integer(it.1)));
                continue;
            };
            let operand = match parameter {
                Parameter::Direction => direction(written)?,
                Parameter::Function => self.function(&operands[0], written)?,
                Parameter::Item | Parameter::Integer => {
                    typing::argument(self.any_or_null(written)?, written, parameter, &operands)?
                }
                _ if builtin.is_of_semigroup() => {
                    typing::argument(self.any_or_null(written)?, written, parameter, &operands)?
                }
                _ => typing::argument(self.any(written)?, written, parameter, &operands)?,
            };
            operands.push(operand);
        }
        Ok(Node::call(builtin, operands))
    }
}

fn direction(written: &Syntax) -> Result<Node> {
    match written {
        Syntax::Text(it) if it.eq_ignore_ascii_case("ASC") => Ok(Node::integer(0)),
        Syntax::Text(it) if it.eq_ignore_ascii_case("DESC") => Ok(Node::integer(1)),
        _ => refuse!("`{written}` is no direction; write 'ASC' or 'DESC'"),
    }
}
