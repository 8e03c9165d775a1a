//! From the syntax of an expression to its typed tree.

use std::sync::Arc;

use nsurvey_math::columns::{self, Extras};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::Type;

use crate::builtins::{self, Builtin, Parameter};
use crate::definitions::{Body, Definition, Definitions, LIBRARY, OwnFunction};
use crate::syntax::{self, Infix, MAX_DEPTH, MAX_DEPTH_THROUGH_DEFINITIONS, Name, Prefix, Syntax};
use crate::tree::{Clause, Comparison, Connective, Defined, Node, NodeKind};
use crate::vocabulary::{Meaning, Vocabulary};
use crate::{advice, typing};

/// The most ways in which definitions are called by one expression, each with other types.
const MAX_COMPILED: usize = 10_000;

fn too_deep_through_definitions() -> Error {
    let too_deep = syntax::too_deep(MAX_DEPTH_THROUGH_DEFINITIONS);
    too_deep.reworded(|it| format!("with its definitions written out, {it}"))
}

/// The expression or the definition in hand.
#[derive(Default)]
struct Frame {
    /// The place of the definition.
    within: Option<usize>,
    /// Its parameters, and the variables of the loops around the part in hand.
    locals: Vec<(String, Type)>,
    /// Whether `self` is the first of those, and not the semigroup of the row.
    has_own_subject: bool,
}

pub struct Compiler<'a> {
    vocabulary: &'a Vocabulary,
    frame: Frame,
    depth: usize,
    compiled: Vec<Arc<Defined>>,
    /// Of a fault: whether it is one for any types, and whether it names its definition.
    is_fault_in_a_name: bool,
    is_fault_placed: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self {
            vocabulary,
            frame: Frame::default(),
            depth: 0,
            compiled: Vec::new(),
            is_fault_in_a_name: false,
            is_fault_placed: false,
        }
    }

    pub fn any(&mut self, syntax: &Syntax) -> Result<Node> {
        match (self.frame.within, self.depth) {
            (None, MAX_DEPTH..) => return Err(syntax::too_deep(MAX_DEPTH)),
            (_, MAX_DEPTH_THROUGH_DEFINITIONS..) => return Err(too_deep_through_definitions()),
            _ => {}
        }
        self.depth += 1;
        let node = self.node(syntax);
        self.depth -= 1;
        node
    }

    pub fn boolean(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::boolean(self.any(syntax)?, syntax)
    }

    fn scalar(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::scalar(self.any(syntax)?, syntax)
    }

    fn list(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::list(self.any(syntax)?, syntax)
    }

    /// Any value, or NULL itself.
    fn any_or_null(&mut self, syntax: &Syntax) -> Result<Node> {
        match syntax {
            Syntax::Null => Ok(Node::null(Type::Integer)),
            _ => self.any(syntax),
        }
    }

    fn item(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::item(self.any_or_null(syntax)?)
    }

    fn node(&mut self, syntax: &Syntax) -> Result<Node> {
        match syntax {
            Syntax::Number(digits) => typing::literal(digits),
            Syntax::Truth(truth) => {
                let bit = Fraction::Integer((*truth).into());
                Ok(Node::new(NodeKind::Constant(Some(bit)), Type::Boolean))
            }
            Syntax::Name(name) if let Some(local) = self.local(&name.text) => Ok(local),
            Syntax::Name(_) | Syntax::Call(..) => self.asked_of(self.subject(), syntax),
            Syntax::Member(semigroup, asked) => match self.any(semigroup)? {
                subject if subject.of == Type::Semigroup => self.asked_of(subject, asked),
                _ => refuse!("`{semigroup}` is no semigroup, so it has no `{asked}`"),
            },
            Syntax::Parenthesized(inner) => self.any(inner),
            Syntax::Prefix(prefix, inner) => self.prefixed(*prefix, inner),
            Syntax::Infix(left, operator, right) => self.infix(left, *operator, right),
            Syntax::IsNull { value, is_negated } => {
                let test = NodeKind::IsNull(Box::new(self.any(value)?));
                Ok(Node::new(test, Type::Boolean).negated_if(*is_negated))
            }
            Syntax::Between {
                value,
                is_negated,
                ends,
            } => {
                let ends = [Comparison::AtLeast, Comparison::AtMost]
                    .into_iter()
                    .zip(&**ends);
                Ok(self
                    .against(value, ends, Connective::All)?
                    .negated_if(*is_negated))
            }
            Syntax::Among {
                value,
                is_negated,
                others,
            } => {
                let others = others.iter().map(|it| (Comparison::Equal, it));
                Ok(self
                    .against(value, others, Connective::Any)?
                    .negated_if(*is_negated))
            }
            Syntax::Cast { value, to, .. } => typing::cast(self.scalar(value)?, to),
            Syntax::Case {
                operand,
                arms,
                otherwise,
            } => self.case(operand.as_deref(), arms, otherwise.as_deref()),
            Syntax::List(items) => self.written_list(items),
            Syntax::Comprehension(body, clauses) => self.scoped(|this| {
                let clauses = clauses
                    .iter()
                    .map(|it| this.clause(it))
                    .collect::<Result<_>>()?;
                Ok(Node::of_loop(None, clauses, this.item(body)?))
            }),
            Syntax::Index(list, place) => {
                self.built_in(&builtins::INDEX, Vec::new(), &[list, place])
            }
            Syntax::Slice(list, ends) => {
                let whole = ["1", "-1"].map(|end| Syntax::Number(end.into()));
                let [first, last] = [0, 1].map(|it| ends[it].as_ref().unwrap_or(&whole[it]));
                self.built_in(&builtins::SLICE, Vec::new(), &[list, first, last])
            }
            Syntax::Null | Syntax::Text(_) | Syntax::Lambda(..) => Err(advice::unsupported(syntax)),
        }
    }

    fn prefixed(&mut self, prefix: Prefix, inner: &Syntax) -> Result<Node> {
        if prefix == Prefix::Not {
            return Ok(self.boolean(inner)?.negated_if(true));
        }
        let node = typing::number(self.any(inner)?, inner)?;
        Ok(match node.constant() {
            _ if prefix == Prefix::Plus => node,
            Some(value) => Node::new(NodeKind::Constant(Some(-value)), node.of),
            None => Node::call(&builtins::MINUS, vec![Node::integer(0), node]),
        })
    }

    fn infix(&mut self, left: &Syntax, operator: Infix, right: &Syntax) -> Result<Node> {
        let builtin = match operator {
            Infix::Implies | Infix::Iff => return self.implication(left, operator, right),
            Infix::And | Infix::Or => {
                let connective = if operator == Infix::And {
                    Connective::All
                } else {
                    Connective::Any
                };
                return Ok(Node::connected(
                    connective,
                    [self.boolean(left)?, self.boolean(right)?],
                ));
            }
            Infix::Compare(comparison) => return self.compared(left, comparison, right),
            Infix::In | Infix::NotIn => {
                let contains = self.built_in(&builtins::CONTAINS, Vec::new(), &[right, left])?;
                return Ok(contains.negated_if(operator == Infix::NotIn));
            }
            Infix::Through => &builtins::SERIES,
            Infix::Plus => &builtins::PLUS,
            Infix::Minus => &builtins::MINUS,
            Infix::Times => &builtins::TIMES,
            Infix::Over => &builtins::DIVIDE,
            Infix::Quotient => &builtins::QUOTIENT,
            Infix::Remainder => &builtins::REMAINDER,
            Infix::Power => &builtins::POWER,
        };
        self.built_in(builtin, Vec::new(), &[left, right])
    }

    fn implication(&mut self, left: &Syntax, operator: Infix, right: &Syntax) -> Result<Node> {
        let mut side = |syntax: &Syntax| match self.scalar(syntax)? {
            node if node.of == Type::Boolean => Ok(node),
            _ => refuse!(
                "`=>` and `<=>` join two conditions, and `{syntax}` is a number; to compare \
                 numbers, write >=, <= or ="
            ),
        };
        let [first, second] = [side(left)?, side(right)?];
        Ok(match operator {
            Infix::Implies => Node::connected(Connective::Any, [first.negated_if(true), second]),
            _ => Node::compared(Comparison::Equal, [first, second]),
        })
    }

    fn compared(&mut self, left: &Syntax, comparison: Comparison, right: &Syntax) -> Result<Node> {
        let both = match [self.any(left)?, self.any(right)?] {
            [x, y] if x.of.is_scalar() || y.of.is_scalar() => {
                [typing::scalar(x, left)?, typing::scalar(y, right)?]
            }
            both => both,
        };
        typing::shared_type(&both).map(|_| Node::compared(comparison, both))
    }

    fn against<'s>(
        &mut self,
        value: &Syntax,
        others: impl Iterator<Item = (Comparison, &'s Syntax)>,
        connective: Connective,
    ) -> Result<Node> {
        let value = Box::new(self.scalar(value)?);
        let others = others.map(|(comparison, it)| Ok((comparison, self.scalar(it)?)));
        let kind = NodeKind::Against(value, others.collect::<Result<_>>()?, connective);
        Ok(Node::new(kind, Type::Boolean))
    }

    fn case(
        &mut self,
        operand: Option<&Syntax>,
        arms: &[[Syntax; 2]],
        otherwise: Option<&Syntax>,
    ) -> Result<Node> {
        let operand = operand.map(|operand| self.scalar(operand)).transpose()?;
        let (mut conditions, mut values) = (Vec::new(), Vec::new());
        for [when, then] in arms {
            conditions.push(match &operand {
                None => self.boolean(when)?,
                // Each arm repeats the operand, so nested ones would grow without bound.
                Some(operand) if operand.extent.nodes > MAX_DEPTH as u64 => {
                    refuse!("the value after CASE is too long; write `CASE WHEN x = … THEN`")
                }
                Some(operand) => {
                    Node::compared(Comparison::Equal, [operand.clone(), self.scalar(when)?])
                }
            });
            values.push(self.any_or_null(then)?);
        }
        let last = self.any_or_null(otherwise.unwrap_or(&Syntax::Null))?;
        if values.iter().chain([&last]).all(Node::is_null) {
            refuse!("this CASE is always NULL");
        }
        let of = typing::shared_type(values.iter().chain([&last]))?;
        let typed = |value: Node| match value.is_null() || value.of == Type::Boolean {
            true => value.retyped(of),
            false => value,
        };
        let arms = conditions.into_iter().zip(values.into_iter().map(typed));
        Ok(Node::new(
            NodeKind::Case(arms.collect(), Box::new(typed(last))),
            of,
        ))
    }

    /// `[x, y]`, in which a run such as `1..5` stands for its items.
    fn written_list(&mut self, items: &[Syntax]) -> Result<Node> {
        let is_run = |item: &Syntax| matches!(item, Syntax::Infix(_, Infix::Through, _));
        let has_run = items.iter().any(is_run);
        let part = |item: &Syntax| match self.item(item)? {
            node if has_run && !is_run(item) => typing::list_of(vec![node]),
            node => Ok(node),
        };
        let list = typing::list_of(items.iter().map(part).collect::<Result<_>>()?)?;
        Ok(if has_run {
            Node::call(&builtins::FLATTEN, vec![list])
        } else {
            list
        })
    }
}

/// Names and calls.
impl Compiler<'_> {
    /// What `self` is here.
    fn subject(&self) -> Node {
        let kind = if self.frame.has_own_subject {
            NodeKind::Local(0)
        } else {
            NodeKind::Row
        };
        Node::new(kind, Type::Semigroup)
    }

    /// One that is spelt the same goes before one in another letter case, and so does a variable.
    fn local(&self, name: &str) -> Option<Node> {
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

    fn fault_in_name(&mut self, error: Error) -> Error {
        self.is_fault_in_a_name = true;
        error
    }

    /// A name or a call, as a function of the semigroup `subject`.
    fn asked_of(&mut self, subject: Node, asked: &Syntax) -> Result<Node> {
        match asked {
            Syntax::Name(name) => self.named(subject, &name.text),
            Syntax::Call(name, arguments) => {
                self.called(subject, &name.text.to_lowercase(), arguments, asked)
            }
            _ => Err(advice::unsupported(asked)),
        }
    }

    fn named(&mut self, subject: Node, name: &str) -> Result<Node> {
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
        let defined = self.vocabulary.defined(name, true, self.frame.within);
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
        match builtins::function(name).filter(fits) {
            Some(builtin)
                if builtin.is_of_semigroup() && self.vocabulary.without_semigroups.is_some() =>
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
    fn built_in(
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
                Parameter::Function => {
                    self.tabulated(&operands[0], written, arguments.as_slice()[0])?
                }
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

/// Loops.
impl Compiler<'_> {
    /// The variables that `compile` binds end with it.
    fn scoped<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.frame.locals.len();
        let compiled = compile(self);
        self.frame.locals.truncate(outer);
        compiled
    }

    /// Binds the first of `names` to each item of `list`, and any second to its position. Returns that
    /// item too.
    fn bind(&mut self, names: &[Name], list: Node) -> Result<(Clause, Node)> {
        let (item, position) = match names {
            [item] => (item.text.clone(), String::new()),
            [item, position] => (item.text.clone(), position.text.clone()),
            _ => refuse!("a loop has one variable, or two for an item and its position"),
        };
        let (place, of) = (
            self.frame.locals.len(),
            list.of.item().unwrap_or(Type::Integer),
        );
        self.frame
            .locals
            .extend([(item, of), (position, Type::Integer)]);
        Ok((Clause::For(list), Node::new(NodeKind::Local(place), of)))
    }

    fn clause(&mut self, clause: &syntax::Clause) -> Result<Clause> {
        match clause {
            syntax::Clause::If(condition) => self.boolean(condition).map(Clause::If),
            syntax::Clause::For(names, list) => {
                let list = self.list(list)?;
                Ok(self.bind(names, list)?.0)
            }
        }
    }

    /// `x IN L`, in a quantifier.
    fn binder(&mut self, binder: &Syntax) -> Result<Clause> {
        let (variable, list) = match binder {
            Syntax::Infix(variable, Infix::In, list) => (variable, self.list(list)?),
            Syntax::Among {
                value,
                is_negated: false,
                others,
            } => match &others[..] {
                [only]
                    if let list = self.any(only)?
                        && list.of.is_list() =>
                {
                    (value, list)
                }
                _ => (value, self.written_list(others)?),
            },
            _ => refuse!("`{binder}` binds no variable; write `x IN L`"),
        };
        match &**variable {
            Syntax::Name(name) => Ok(self.bind(std::slice::from_ref(name), list)?.0),
            _ => refuse!("`{variable}` is no name for a variable; write `x IN L`"),
        }
    }

    /// Binds the variables of `lambda` to the items of `list`, and returns its body too.
    fn lambda<'s>(&mut self, lambda: &'s Syntax, list: Node) -> Result<(Clause, Node, &'s Syntax)> {
        let Syntax::Lambda(names, body) = lambda else {
            refuse!("`{lambda}` is no function; write `lambda x: {lambda}`");
        };
        self.bind(names, list)
            .map(|(clause, item)| (clause, item, &**body))
    }

    /// `None` if there is no such function with a loop in it.
    fn looping(&mut self, name: &str, arguments: &[Syntax]) -> Result<Option<Node>> {
        Ok(Some(match (name, arguments) {
            ("forall" | "exists", [binders @ .., body]) if !binders.is_empty() => {
                let quantifier = if name == "forall" {
                    Connective::All
                } else {
                    Connective::Any
                };
                let clauses = binders
                    .iter()
                    .map(|it| self.binder(it))
                    .collect::<Result<_>>()?;
                Node::of_loop(Some(quantifier), clauses, self.boolean(body)?)
            }
            ("list_transform" | "list_filter", [list, lambda]) => {
                let list = self.list(list)?;
                match (name, self.lambda(lambda, list)?) {
                    ("list_filter", (clause, item, body)) => {
                        Node::of_loop(None, vec![clause, Clause::If(self.boolean(body)?)], item)
                    }
                    (_, (clause, _, body)) => Node::of_loop(None, vec![clause], self.item(body)?),
                }
            }
            _ => return Ok(None),
        }))
    }

    /// f(0), …, f(`last`), where f is `lambda` on the semigroup `subject` and 0 elsewhere.
    fn tabulated(&mut self, subject: &Node, lambda: &Syntax, last: &Syntax) -> Result<Node> {
        let integers = self.built_in(&builtins::SERIES, Vec::new(), &[last])?;
        self.scoped(|this| {
            let (clause, n, body) = this.lambda(lambda, integers)?;
            let is_element = Node::call(&builtins::IN_SEMIGROUP, vec![subject.clone(), n]);
            let value = typing::scalar(this.item(body)?, body)?;
            let of = value.of.common(Type::Integer).unwrap_or(value.of);
            let f = NodeKind::Case(
                vec![(is_element, value.retyped(of))],
                Box::new(Node::integer(0)),
            );
            Ok(Node::of_loop(None, vec![clause], Node::new(f, of)))
        })
    }
}

/// Definitions.
impl Compiler<'_> {
    fn call_definition(
        &mut self,
        place: usize,
        subject: Node,
        mut arguments: Vec<Node>,
    ) -> Result<Node> {
        let Definition {
            name, parameters, ..
        } = self.vocabulary.definition(place);
        if parameters.len() != arguments.len() {
            let usage = format!("`{name}` is defined as {name}({})", parameters.join(", "));
            return Err(self.fault_in_name(Error::Input(usage)));
        }
        let is_of_row = matches!(subject.kind, NodeKind::Row);
        if !is_of_row {
            arguments.insert(0, subject);
        }
        let defined =
            self.compiled(place, is_of_row, arguments.iter().map(|it| it.of).collect())?;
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
        is_of_row: bool,
        types: Vec<Type>,
    ) -> Result<Arc<Defined>> {
        if let Some(known) = self
            .compiled
            .iter()
            .find(|it| it.place == place && it.types == types)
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
        let body = match &definition.body {
            Body::Written(syntax) => self.any(syntax),
            Body::Own(function) => self.own_function(place, function),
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
            name: definition.name.clone(),
            origin: definition.place(),
            is_built_in: !self.vocabulary.is_users(place),
            place,
            is_of_row,
            types,
            body,
        }));
        Ok(self.compiled[self.compiled.len() - 1].clone())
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
            (compiler.is_fault_in_a_name, compiler.is_fault_placed) = (false, false);
            let types = vec![Type::Integer; definition.parameters.len()];
            match compiler.compiled(place, true, types) {
                Err(error) if definition.parameters.is_empty() || compiler.is_fault_in_a_name => {
                    return Err(error);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
