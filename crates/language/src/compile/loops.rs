//! What binds a variable: loops, and the functions f.

use std::fmt::Display;

use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::value::Type;

use super::Compiler;
use crate::syntax::{self, Infix, MAX_DEPTH, Name, Syntax};
use crate::tree::{Clause, Connective, Loop, Node, NodeKind};
use crate::typing;

/// The most times that one expression has the body of a `list_reduce` compiled again.
const MAX_WIDENINGS: usize = 1000;

impl Compiler<'_> {
    /// The variables that `compile` binds end with it.
    pub(super) fn scoped<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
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

    pub(super) fn clause(&mut self, clause: &syntax::Clause) -> Result<Clause> {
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
    pub(super) fn looping(&mut self, name: &str, arguments: &[Syntax]) -> Result<Option<Node>> {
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
            ("list_reduce", [list, lambda, first @ ..]) if first.len() <= 1 => {
                self.fold(list, lambda, first.first())?
            }
            _ => return Ok(None),
        }))
    }

    /// `list_reduce`. The result so far has a type that holds the first value and each later one.
    fn fold(&mut self, list: &Syntax, lambda: &Syntax, first: Option<&Syntax>) -> Result<Node> {
        let Syntax::Lambda(names, body) = lambda else {
            refuse!("`{lambda}` is no function; write `lambda a, x: {lambda}`");
        };
        if !(2..=3).contains(&names.len()) {
            refuse!(
                "the function of list_reduce takes the result so far and an item, as in `lambda a, x: a + x`"
            );
        }
        let first = first.map(|it| self.item(it)).transpose()?;
        let so_far = self.frame.locals.len();
        self.frame.locals.push((String::new(), Type::Integer));
        let list = self.list(list)?;
        let (clause, item) = self.bind(&names[1..], list)?;
        let start = first.as_ref().unwrap_or(&item);
        let mut of = start.of;
        loop {
            self.frame.locals[so_far] = (names[0].text.clone(), of);
            let body = match self.scoped(|this| this.item(body)) {
                // An empty list does not say how deep the lists are that it will hold.
                Err(_) if start.is_list_of_nothing() && of.depth() == 1 => {
                    self.frame.locals[so_far].1 = of.list();
                    self.item(body)?
                }
                body => body?,
            };
            let wider = typing::shared_type([start, &body])?;
            if of.common(wider) == Some(of) {
                let fold = NodeKind::Fold(Loop::new(None, vec![clause], body), first.map(Box::new));
                return Ok(Node::new(fold, of));
            }
            self.widenings += 1;
            if self.widenings > MAX_WIDENINGS {
                refuse!(
                    "the result of list_reduce has no one type; give it a first value of the type that it ends with"
                );
            }
            // A product of decimals has more places at each turn.
            of = typing::without_decimals(
                typing::item(Node::new(NodeKind::Local(so_far), wider))?.of,
            );
        }
    }

    /// The argument f, on the semigroup `subject`. It is `written` as `lambda n: E`, or as a name.
    pub(super) fn function(&mut self, subject: &Node, written: &Syntax) -> Result<Node> {
        let (variable, body) = match written {
            Syntax::Lambda(names, body) if let [variable] = &names[..] => {
                (variable.clone(), (**body).clone())
            }
            Syntax::Name(name) if self.local(&name.text).is_none() => {
                let variable = Name::plain("n");
                (
                    variable.clone(),
                    Syntax::Call(name.clone(), vec![Syntax::Name(variable)]),
                )
            }
            _ => refuse!("`{written}` is no function of one variable; write `lambda n: E`"),
        };
        // The semigroup is repeated, so nested ones would grow without bound.
        if subject.extent.nodes > MAX_DEPTH as u64 {
            refuse!("the semigroup of `{written}` is too long; give it a name with --define");
        }
        self.function_on(subject.clone(), &variable.text, &body, |this, _| {
            this.any(&body)
        })
    }

    /// The function whose value `compile` gives for the `variable`. That was `written` so.
    pub(super) fn function_on(
        &mut self,
        subject: Node,
        variable: &str,
        written: &dyn Display,
        compile: impl FnOnce(&mut Self, Node) -> Result<Node>,
    ) -> Result<Node> {
        let value = self.scoped(|this| {
            let n = Node::new(NodeKind::Local(this.frame.locals.len()), Type::Integer);
            this.frame.locals.push((variable.into(), Type::Integer));
            compile(this, n)
        })?;
        let value = typing::with_whole_powers(typing::scalar(value, written)?);
        let of = value.of;
        Ok(Node::new(
            NodeKind::Function(Box::new([subject, value])),
            of,
        ))
    }
}
