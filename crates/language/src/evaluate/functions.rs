//! A function f on a semigroup, evaluated for all n at once.
//!
//! The variable n holds the identity as a [`Varying`] value. A part that does not depend on n is
//! evaluated as usual. Every other part has a rule that says why it settles, or else is refused.

use std::rc::Rc;

use nsurvey_math::fraction::Fraction;
use nsurvey_math::series::settled::Settled;
use nsurvey_math::support::error::Error;

use super::Evaluator;
use crate::builtins::{Builtin, Evaluation, Settling, VaryingItem};
use crate::tree::{Clause, Comparison, Connective, Loop, Node, NodeKind};
use crate::values::{Fault, Outcome, Value, Varying, Work};

/// An item of a list, with 1 for each n whose list has it. That is `None` if every list has.
type Item = (Value, Option<Rc<Varying>>);

pub const UNSETTLED: &str = "is not known to become linear on each class modulo some period";

/// The refusal of the `part` that has no rule.
fn unsettled(part: &Node) -> Fault {
    let part = match (&part.written, &part.kind) {
        (Some(text), _) => format!("`{text}`"),
        (_, NodeKind::Call(builtin, _)) => format!("a part of the form `{}`", builtin.usage),
        _ => "a part".into(),
    };
    Box::new(Error::Input(format!(
        "{part} {UNSETTLED}, so the series of this function is not certain; to see its form, `fit` it \
         along x, as in `nsurvey fit 'catenary(x)' --generators 6,9,20 --for x=0..300`"
    )))
}

/// A `value` of this `part`.
fn varying(value: &Value, part: &Node, work: &mut Work) -> Outcome<Rc<Varying>> {
    value.varying(work)?.ok_or_else(|| unsettled(part))
}

fn truth(truth: bool, work: &mut Work) -> Outcome<Rc<Varying>> {
    Varying::constant(Some(&Fraction::Integer(truth.into())), work)
}

/// The results of a `builtin`, one n at a time, if each of the `arguments` that varies is bounded.
fn periodic(
    builtin: &Builtin,
    arguments: &[Value],
    work: &mut Work,
) -> Outcome<Option<Rc<Varying>>> {
    let mut parts = Vec::new();
    for argument in arguments {
        if let Value::Varying(it) = argument {
            parts.extend([&it.top].into_iter().chain(&it.domain));
        }
    }
    if !parts.iter().all(|it| it.is_bounded()) {
        return Ok(None);
    }
    let apply = |values: &[Value], work: &mut Work| match builtin.evaluation {
        Evaluation::Arithmetic(_, on_any) => on_any(&values[0], &values[1], work).map(Some),
        Evaluation::Plain(apply) => apply(values, work).map(Some),
        Evaluation::Sequence(_) => Ok(None),
    };
    let ((length, period), mut results) = (Settled::common_table(parts)?, Vec::new());
    for n in 0..(length - period) as i64 {
        let at_n = |argument: &Value| match argument {
            Value::Varying(it) => it.at(n).into(),
            fixed => fixed.clone(),
        };
        work.spend(100)?;
        results.push(
            match builtin.applied(&Vec::from_iter(arguments.iter().map(at_n)), work, apply)? {
                None | Some(Some(Value::Null)) => None,
                Some(Some(Value::Exact(fraction))) => Some(fraction),
                _ => return Ok(None),
            },
        );
    }
    Varying::of_periodic(&results, period, work).map(Some)
}

impl Evaluator<'_> {
    /// The `body` on the semigroup `subject`, and 0 at each gap. NULL if it is NULL at an element.
    #[inline(never)]
    pub(super) fn function(&mut self, subject: &Node, body: &Node) -> Outcome<Value> {
        let Value::Semigroup(subject) = self.value(subject)? else {
            return Ok(Value::Null);
        };
        let n = Varying::of_integers(Settled::identity(), &mut self.work)?;
        self.locals.push(Value::Varying(n));
        let f = self.number(body);
        self.locals.pop();
        let (f, of) = (f?, subject.membership());
        if f.domain.is_some() && f.undefined()?.on_semigroup(&of)?.as_constant() != Some(0) {
            return Ok(Value::Null);
        }
        f.with_top(f.top.on_semigroup(&of)?, &mut self.work)
            .map(Value::Varying)
    }

    /// A local that is not bound yet belongs to a loop inside the `node`.
    fn varies(&self, node: &Node) -> bool {
        match node.kind {
            NodeKind::Local(place) => {
                matches!(self.locals.get(self.frame + place), Some(Value::Varying(_)))
            }
            _ => node.children().into_iter().any(|it| self.varies(it)),
        }
    }

    /// Of a number or a truth.
    fn number(&mut self, node: &Node) -> Outcome<Rc<Varying>> {
        varying(&self.for_all_n(node)?, node, &mut self.work)
    }

    /// The value of `node`, which may be one that varies.
    fn for_all_n(&mut self, node: &Node) -> Outcome<Value> {
        self.work.spend(20 * node.extent.nodes)?;
        let function = match &node.kind {
            _ if !self.varies(node) => return self.value(node),
            NodeKind::Local(_) => return self.value(node),
            NodeKind::Retyped(inner) => return self.for_all_n(inner),
            NodeKind::Call(builtin, operands) => {
                return self.call_for_all_n(node, builtin, operands);
            }
            NodeKind::Defined(defined, arguments) => {
                return self.entered_with(
                    Self::for_all_n,
                    defined,
                    arguments,
                    Value::Null,
                    Self::for_all_n,
                );
            }
            NodeKind::Fold(of, first) if !self.varies_in_fold(of) => {
                return self.folded(of, first.as_deref(), Self::for_all_n);
            }
            NodeKind::Case(arms, otherwise) => return self.case_for_all_n(node, arms, otherwise),
            NodeKind::Loop(of) if let Some(quantifier) = of.quantifier => {
                return self.quantified_for_all_n(of, quantifier);
            }
            NodeKind::Not(inner) => {
                let inner = self.number(inner)?;
                inner.with_values(inner.is(false)?, &mut self.work)?
            }
            NodeKind::IsNull(inner) => {
                Varying::of_integers(self.number(inner)?.undefined()?, &mut self.work)?
            }
            NodeKind::Connected(connective, both) => match self.number(&both[0])? {
                first if first.is(connective.decisive())?.as_constant() == Some(1) => first,
                first => first.connected(
                    &*self.number(&both[1])?,
                    connective.decisive(),
                    &mut self.work,
                )?,
            },
            NodeKind::Compared(comparison, sides) => {
                let left = self.number(&sides[0])?;
                self.compared_for_all_n(&left, *comparison, &sides[1])?
            }
            NodeKind::Against(value, others, connective) => {
                let (value, decisive) = (self.number(value)?, connective.decisive());
                let mut whole = truth(!decisive, &mut self.work)?;
                for (comparison, other) in others {
                    let own = self.compared_for_all_n(&value, *comparison, other)?;
                    whole = whole.connected(&own, decisive, &mut self.work)?;
                }
                whole
            }
            _ => return Err(unsettled(node)),
        };
        Ok(Value::Varying(function))
    }

    /// Whether the list of `list_reduce` does.
    fn varies_in_fold(&self, of: &Loop) -> bool {
        self.varies(of.clauses[0].node())
    }

    fn compared_for_all_n(
        &mut self,
        left: &Varying,
        comparison: Comparison,
        right: &Node,
    ) -> Outcome<Rc<Varying>> {
        left.compared(
            &*self.number(right)?,
            |it| comparison.holds(it),
            &mut self.work,
        )
    }

    /// An arm that no n takes is not evaluated.
    fn case_for_all_n(
        &mut self,
        node: &Node,
        arms: &[(Node, Node)],
        otherwise: &Node,
    ) -> Outcome<Value> {
        let (mut taken, mut last) = (Vec::new(), otherwise);
        for (condition, value) in arms {
            let holds = Varying::of_integers(self.number(condition)?.is(true)?, &mut self.work)?;
            match holds.top.as_constant() {
                Some(0) => {}
                Some(_) => {
                    last = value;
                    break;
                }
                None => taken.push((holds, value)),
            }
        }
        let mut result = self.for_all_n(last)?;
        for (holds, value) in taken.into_iter().rev() {
            let (own, later) = (self.number(value)?, varying(&result, node, &mut self.work)?);
            result = Value::Varying(own.or_else(&holds.top, &later, &mut self.work)?);
        }
        Ok(result)
    }

    fn call_for_all_n(
        &mut self,
        node: &Node,
        builtin: &Builtin,
        operands: &[Node],
    ) -> Outcome<Value> {
        let mut arguments = Vec::new();
        let takes_items = matches!(builtin.settling, Settling::OfItems(..));
        for operand in &operands[usize::from(takes_items)..] {
            arguments.push(self.for_all_n(operand)?);
        }
        let result = match builtin.settling {
            Settling::OfItems(first, step) => {
                let Some(items) = self.items_for_all_n(&operands[0])? else {
                    return Ok(Value::Null);
                };
                let work = &mut self.work;
                let mut so_far = Varying::constant(first.map(Fraction::Integer).as_ref(), work)?;
                for (value, is_present) in items {
                    let is_present = &is_present.map_or_else(|| truth(true, work), Ok)?.top;
                    let value = &varying(&value, node, work)?.within(is_present, work)?;
                    let next = step(&so_far, VaryingItem { value, is_present }, &arguments, work)?;
                    so_far = next.ok_or_else(|| unsettled(node))?;
                }
                Some(so_far)
            }
            _ if arguments.iter().take(builtin.strict).any(Value::is_null) => {
                return Ok(Value::Null);
            }
            Settling::OfValues(rule) if let Some(result) = rule(&arguments, &mut self.work)? => {
                Some(result)
            }
            _ => periodic(builtin, &arguments, &mut self.work)?,
        };
        result.map(Value::Varying).ok_or_else(|| unsettled(node))
    }
}

/// Lists whose items vary, or are there only for some n.
impl Evaluator<'_> {
    /// `None` if the `list` is NULL.
    fn items_for_all_n(&mut self, list: &Node) -> Outcome<Option<Vec<Item>>> {
        match &list.kind {
            _ if !self.varies(list) => {
                let list = self.value(list)?;
                let items = list.items().iter().map(|it| (it.clone(), None));
                Ok((!list.is_null()).then(|| items.collect()))
            }
            NodeKind::Retyped(inner) => self.items_for_all_n(inner),
            NodeKind::List(items) => {
                let items = items.iter().map(|it| Ok((self.for_all_n(it)?, None)));
                items.collect::<Outcome<_>>().map(Some)
            }
            NodeKind::Defined(defined, arguments) => self.entered_with(
                Self::for_all_n,
                defined,
                arguments,
                None,
                Self::items_for_all_n,
            ),
            NodeKind::Loop(of) => self.bodies_for_all_n(of),
            _ => Err(unsettled(list)),
        }
    }

    fn bodies_for_all_n(&mut self, of: &Loop) -> Outcome<Option<Vec<Item>>> {
        let mut bodies = Vec::new();
        let has_list = self.bind_for_all_n(&of.clauses, &of.body, None, &mut bodies)?;
        Ok(has_list.then_some(bodies))
    }

    /// Adds the `body` for each binding that the `clauses` allow at some n for which it `is_present`.
    /// Returns whether any first list is not NULL.
    fn bind_for_all_n(
        &mut self,
        clauses: &[Clause],
        body: &Node,
        is_present: Option<Rc<Varying>>,
        bodies: &mut Vec<Item>,
    ) -> Outcome<bool> {
        match clauses {
            _ if is_present
                .as_ref()
                .is_some_and(|it| it.top.as_constant() == Some(0)) => {}
            [] => {
                self.work.spend(200)?;
                bodies.push((self.for_all_n(body)?, is_present));
            }
            [Clause::If(condition), later @ ..] => {
                let holds =
                    Varying::of_integers(self.number(condition)?.is(true)?, &mut self.work)?;
                let is_present = self.both_present(is_present, Some(holds))?;
                self.bind_for_all_n(later, body, is_present, bodies)?;
            }
            [Clause::For(list), later @ ..] => {
                let Some(items) = self.items_for_all_n(list)? else {
                    return Ok(false);
                };
                let (local, mut position) = (self.locals.len(), Value::from(0));
                for (item, has_item) in items {
                    position = self.next_position(&position, has_item.as_deref(), list)?;
                    let is_present = self.both_present(is_present.clone(), has_item)?;
                    self.locals.extend([item, position.clone()]);
                    let bound = self.bind_for_all_n(later, body, is_present, bodies);
                    self.locals.truncate(local);
                    bound?;
                }
            }
        }
        Ok(true)
    }

    fn both_present(
        &mut self,
        x: Option<Rc<Varying>>,
        y: Option<Rc<Varying>>,
    ) -> Outcome<Option<Rc<Varying>>> {
        let both = match (x, y) {
            (Some(x), Some(y)) => Some(Varying::of_integers(
                x.top.only_where(&y.top)?,
                &mut self.work,
            )?),
            (x, y) => x.or(y),
        };
        Ok(both.filter(|it| it.top.as_constant() != Some(1)))
    }

    /// The position in a `list` varies once an item `is_present` only for some n.
    fn next_position(
        &mut self,
        position: &Value,
        is_present: Option<&Varying>,
        list: &Node,
    ) -> Outcome<Value> {
        let work = &mut self.work;
        Ok(match (position.as_word(), is_present) {
            (Some(position), None) => (position + 1).into(),
            (_, Some(step)) => Value::Varying(varying(position, list, work)?.plus(step, work)?),
            (_, None) => {
                Value::Varying(varying(position, list, work)?.plus(&*truth(true, work)?, work)?)
            }
        })
    }

    fn quantified_for_all_n(&mut self, of: &Loop, quantifier: Connective) -> Outcome<Value> {
        let Some(bodies) = self.bodies_for_all_n(of)? else {
            return Ok(Value::Null);
        };
        let (decisive, work) = (quantifier.decisive(), &mut self.work);
        let mut whole = truth(!decisive, work)?;
        for (body, is_present) in bodies {
            let with_it = whole.connected(&*varying(&body, &of.body, work)?, decisive, work)?;
            whole = match is_present {
                Some(is_present) => with_it.or_else(&is_present.top, &whole, work)?,
                None => with_it,
            };
        }
        Ok(Value::Varying(whole))
    }
}
