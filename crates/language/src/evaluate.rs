//! Evaluating a typed tree, a row at a time.

use std::borrow::Borrow;
use std::ops::ControlFlow;
use std::rc::Rc;

use nsurvey_math::columns::{Column, Values, named};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::semigroup::membership::is_element;
use nsurvey_math::semigroup::{Generators, abridged};
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::{Field, Heading, Type};

use crate::builtins::{Builtin, Evaluation, IN_SEMIGROUP, INDEX, Items, place_in};
use crate::definitions::OwnFunction;
use crate::rows::Rows;
use crate::tree::{Clause, Comparison, Connective, Defined, Loop, Node, NodeKind};
use crate::values::arithmetic::order;
use crate::values::{Fault, List, Outcome, Subject, Value, Work, fail};

/// The most items of a list in a table, those of inner lists included.
const MAX_SHOWN: u64 = 1_000_000;

/// What a row computes only once, by its place among the columns, the stored columns or the
/// definitions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shared {
    Column(usize),
    Stored(usize),
    Definition(usize),
}

pub struct Evaluator<'a> {
    rows: &'a dyn Rows,
    pub row: usize,
    pub work: Work,
    /// The columns and the values of the caller's own functions that have been read so far, for all
    /// rows and by their places.
    columns: Vec<Vec<i64>>,
    own_values: Vec<Vec<Field>>,
    shared: Vec<(Shared, Value)>,
    /// The semigroup of the row that is `loaded`.
    subject: Option<Rc<Subject>>,
    loaded: Option<usize>,
    /// The parameters and the variables of loops. Those of the definition in hand start at `frame`.
    locals: Vec<Value>,
    frame: usize,
    /// Those of the calls of definitions whose other arguments are still being evaluated.
    arguments: Vec<Value>,
    /// Where a column puts its items.
    buffer: Vec<i64>,
    /// Whether the fault in hand names the definition in which it arose.
    is_fault_placed: bool,
}

fn slot<T>(slots: &mut Vec<Vec<T>>, place: usize) -> &mut Vec<T> {
    slots.resize_with(slots.len().max(place + 1), Vec::new);
    &mut slots[place]
}

/// Two truths, of which the first has not decided the `connective`. `None` is NULL.
#[inline]
pub fn connected(
    connective: Connective,
    first: Option<bool>,
    second: Option<bool>,
) -> Option<bool> {
    match second {
        Some(truth) if truth != connective.decisive() => first,
        _ => second,
    }
}

/// Rows.
impl<'a> Evaluator<'a> {
    pub fn new(rows: &'a dyn Rows) -> Self {
        Self {
            rows,
            row: 0,
            work: Work::default(),
            columns: Vec::new(),
            own_values: Vec::new(),
            shared: Vec::new(),
            subject: None,
            loaded: None,
            locals: Vec::new(),
            frame: 0,
            arguments: Vec::new(),
            buffer: Vec::new(),
            is_fault_placed: false,
        }
    }

    /// What `read` makes of this `row`. An error names the semigroup.
    #[inline]
    pub fn in_row<T>(
        &mut self,
        row: usize,
        read: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Result<T> {
        self.row = row;
        self.work.start_row();
        if !self.shared.is_empty() {
            self.shared.clear();
        }
        read(self).map_err(|fault| self.error_of(*fault))
    }

    #[cold]
    fn error_of(&mut self, fault: Error) -> Error {
        self.is_fault_placed = false;
        match self.rows.generators(self.row).to_vec() {
            none if none.is_empty() => fault,
            generators => fault.at(format_args!("for {}", abridged(&generators))),
        }
    }

    /// What `read` makes of each row in turn.
    #[inline]
    pub fn each_row<T>(&mut self, mut read: impl FnMut(&mut Self) -> Outcome<T>) -> Result<Vec<T>> {
        let mut results = Vec::with_capacity(self.rows.count());
        for row in 0..self.rows.count() {
            results.push(self.in_row(row, &mut read)?);
        }
        Ok(results)
    }

    /// What `read` gives, unless it meets a limit.
    pub fn within_limits<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        match read(self) {
            Err(fault) if matches!(*fault, Error::Input(_)) => {
                self.is_fault_placed = false;
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Adds the [`Self::field`] of `node` to `fields`.
    #[inline(always)]
    pub fn push_field(&mut self, node: &Node, fields: &mut Vec<Field>) -> Outcome<()> {
        match (self.word_at_hand(node), node.of) {
            (Some(word), Type::Integer) => fields.push(Field::Integer(word.into())),
            (Some(bit), Type::Boolean) => fields.push(Field::Boolean(bit != 0)),
            _ => fields.push(self.field(node)?),
        }
        Ok(())
    }

    /// The value of `node`, as a table holds it.
    #[inline]
    pub fn field(&mut self, node: &Node) -> Outcome<Field> {
        match &node.kind {
            NodeKind::Column(..) if node.of == Type::Generators => {
                Ok(Field::Semigroup(self.rows.generators(self.row).to_vec()))
            }
            NodeKind::Stored(_, name) => Ok(self.rows.stored(name, self.row)),
            _ => match self.value(node)? {
                list @ Value::List(_) if list.size() > MAX_SHOWN + 1 => {
                    fail!(
                        "a list in a table is past the limit of {} items",
                        grouped(MAX_SHOWN)
                    )
                }
                value => value.into_field(node.of),
            },
        }
    }
}

/// Values.
impl Evaluator<'_> {
    /// The value of `node`, if it is an integer that is at hand. Most operands are.
    #[inline(always)]
    fn word_at_hand(&self, node: &Node) -> Option<i64> {
        match node.kind {
            NodeKind::Column(place, _) => self.columns.get(place)?.get(self.row).copied(),
            NodeKind::Constant(Some(Fraction::Integer(word))) => Some(word),
            NodeKind::Local(place) => self.locals[self.frame + place].as_word(),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn value(&mut self, node: &Node) -> Outcome<Value> {
        match (self.word_at_hand(node), &node.kind) {
            (Some(word), _) => Ok(word.into()),
            (_, NodeKind::Call(builtin, operands)) => match builtin.evaluation {
                Evaluation::Arithmetic(on_words, on_any) => {
                    self.arithmetic(on_words, on_any, operands)
                }
                _ => self.call(builtin, operands),
            },
            _ => self.compound(node),
        }
    }

    fn arithmetic(
        &mut self,
        on_words: fn(i64, i64) -> Option<i64>,
        on_any: fn(&Value, &Value, &mut Work) -> Outcome<Value>,
        operands: &[Node],
    ) -> Outcome<Value> {
        let (x, y) = (self.value(&operands[0])?, self.value(&operands[1])?);
        if let (Some(first), Some(second)) = (x.as_word(), y.as_word())
            && let Some(word) = on_words(first, second)
        {
            // As in `Value::set`.
            std::mem::forget((x, y));
            return Ok(word.into());
        }
        match x.is_null() || y.is_null() {
            true => Ok(Value::Null),
            false => on_any(&x, &y, &mut self.work),
        }
    }

    /// Of a condition. `None` is NULL.
    #[inline(always)]
    pub fn truth(&mut self, node: &Node) -> Outcome<Option<bool>> {
        if let NodeKind::Compared(comparison, sides) = &node.kind
            && let Some(x) = self.word_at_hand(&sides[0])
            && let Some(y) = self.word_at_hand(&sides[1])
        {
            return Ok(Some(comparison.holds(x.cmp(&y))));
        }
        match self.word_at_hand(node) {
            Some(bit) => Ok(Some(bit != 0)),
            None => self.compound_truth(node),
        }
    }

    fn compound_truth(&mut self, node: &Node) -> Outcome<Option<bool>> {
        match &node.kind {
            NodeKind::Compared(comparison, sides) => {
                let (x, y) = (self.value(&sides[0])?, self.value(&sides[1])?);
                if let (Some(first), Some(second)) = (x.as_word(), y.as_word()) {
                    // As in `Value::set`.
                    std::mem::forget((x, y));
                    return Ok(Some(comparison.holds(first.cmp(&second))));
                }
                self.compared(*comparison, &x, &y)
            }
            NodeKind::Connected(connective, both) => match self.truth(&both[0])? {
                Some(first) if first == connective.decisive() => Ok(Some(first)),
                first => Ok(connected(*connective, first, self.truth(&both[1])?)),
            },
            NodeKind::Not(inner) => Ok(self.truth(inner)?.map(|truth| !truth)),
            _ => Ok(self.value(node)?.truth()),
        }
    }

    #[inline]
    pub fn compared(
        &mut self,
        comparison: Comparison,
        x: &Value,
        y: &Value,
    ) -> Outcome<Option<bool>> {
        if x.is_null() || y.is_null() {
            return Ok(None);
        }
        Ok(Some(comparison.holds(order(x, y, &mut self.work)?)))
    }

    fn compound(&mut self, node: &Node) -> Outcome<Value> {
        match &node.kind {
            NodeKind::Constant(value) => Ok(value.clone().into()),
            NodeKind::Local(place) => Ok(self.locals[self.frame + place].clone()),
            NodeKind::Row => Ok(Value::Semigroup(self.subject()?)),
            NodeKind::Column(place, column) => self.column(*place, column),
            NodeKind::Call(builtin, operands) => self.call(builtin, operands),
            NodeKind::Compared(..) | NodeKind::Connected(..) | NodeKind::Not(_) => {
                Ok(self.compound_truth(node)?.into())
            }
            NodeKind::Retyped(inner) => self.value(inner),
            NodeKind::IsNull(inner) => Ok(self.value(inner)?.is_null().into()),
            NodeKind::Case(arms, otherwise) => {
                let taken = self.taken_arm(arms, otherwise)?;
                self.value(taken)
            }
            NodeKind::Defined(defined, arguments) if arguments.is_empty() => self
                .once(Shared::Definition(defined.place), |this| {
                    this.entered(defined, &[], Value::Null, Self::value)
                }),
            NodeKind::Defined(defined, arguments) => {
                self.entered(defined, arguments, Value::Null, Self::value)
            }
            NodeKind::Loop(of) => match of.quantifier {
                Some(quantifier) => Ok(self.quantified(of, quantifier)?.into()),
                None => self.collected(of),
            },
            NodeKind::List(items) => self.list(items),
            NodeKind::Against(value, others, connective) => {
                Ok(self.against(value, others, *connective)?.into())
            }
            NodeKind::ColumnOf(subject, column) => self.column_of(subject, column),
            NodeKind::Given { place, name, .. } => self.given(*place, name, node.of),
            NodeKind::Stored(place, name) => self.stored(*place, name, node.of),
            NodeKind::Own(place, function, inputs) => self.own_value(*place, function, inputs),
        }
    }

    fn list(&mut self, items: &[Node]) -> Outcome<Value> {
        let mut list = List::new(&self.work);
        for item in items {
            list.push(self.value(item)?)?;
        }
        Ok(list.into())
    }

    fn against(
        &mut self,
        value: &Node,
        others: &[(Comparison, Node)],
        connective: Connective,
    ) -> Outcome<Option<bool>> {
        let (value, mut truth) = (self.value(value)?, Some(!connective.decisive()));
        for (comparison, other) in others {
            if truth != Some(connective.decisive()) {
                let other = self.value(other)?;
                truth = connected(
                    connective,
                    truth,
                    self.compared(*comparison, &value, &other)?,
                );
            }
        }
        Ok(truth)
    }

    /// Only the arm that is taken is evaluated, so a condition can guard against a limit.
    pub fn taken_arm<'n>(
        &mut self,
        arms: &'n [(Node, Node)],
        otherwise: &'n Node,
    ) -> Outcome<&'n Node> {
        for (condition, value) in arms {
            if self.truth(condition)? == Some(true) {
                return Ok(value);
            }
        }
        Ok(otherwise)
    }
}

/// What the rows hold.
impl Evaluator<'_> {
    #[inline]
    fn once(
        &mut self,
        key: Shared,
        compute: impl FnOnce(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        if let Some((_, known)) = self.shared.iter().find(|it| it.0 == key) {
            return Ok(known.clone());
        }
        let value = compute(self)?;
        self.shared.push((key, value.clone()));
        Ok(value)
    }

    /// The semigroup of the row.
    #[inline]
    fn subject(&mut self) -> Outcome<Rc<Subject>> {
        match &self.subject {
            Some(subject) if self.loaded == Some(self.row) => Ok(subject.clone()),
            _ => self.load_subject(),
        }
    }

    /// In the memory of the last one, unless a value still holds that.
    fn load_subject(&mut self) -> Outcome<Rc<Subject>> {
        let unshared = self.subject.take().filter(|it| Rc::strong_count(it) == 1);
        let mut subject = unshared.unwrap_or_default();
        if let Some(subject) = Rc::get_mut(&mut subject) {
            subject.start(&*self.rows.semigroup(self.row)?)?;
        }
        (self.subject, self.loaded) = (Some(subject.clone()), Some(self.row));
        Ok(subject)
    }

    fn column(&mut self, place: usize, column: &Column) -> Outcome<Value> {
        if !column.kind.is_list() {
            self.rows.reach(column)?;
            *slot(&mut self.columns, place) = self.rows.values(column);
            return Ok(self.columns[place][self.row].into());
        }
        self.once(Shared::Column(place), |this| {
            this.buffer.clear();
            if let Values::Plain(_) = column.values {
                this.subject()?.append(column, &mut this.buffer)?;
            } else {
                this.rows.reach(column)?;
                this.rows.append(column, this.row, &mut this.buffer);
            }
            this.list_in_buffer(column)
        })
    }

    #[inline(never)]
    fn column_of(&mut self, subject: &Node, column: &Column) -> Outcome<Value> {
        let Value::Semigroup(subject) = self.value(subject)? else {
            return Ok(Value::Null);
        };
        self.buffer.clear();
        self.work.spend(subject.append(column, &mut self.buffer)?)?;
        match column.kind.is_list() {
            true => self.list_in_buffer(column),
            false => Ok(self.buffer[0].into()),
        }
    }

    fn list_in_buffer(&mut self, column: &Column) -> Outcome<Value> {
        if matches!(column.values, Values::Measured { .. })
            && self.buffer.contains(&named::PAST_64_BITS)
        {
            fail!(
                "overflow: an item of {} does not fit a 64-bit integer",
                column.name
            );
        }
        List::of_integers(&self.buffer, &mut self.work)
    }

    #[inline(never)]
    fn given(&mut self, place: usize, name: &str, of: Type) -> Outcome<Value> {
        Value::of_field(&self.rows.given(place, name, self.row), of, &mut self.work)
    }

    #[inline(never)]
    fn stored(&mut self, place: usize, name: &str, of: Type) -> Outcome<Value> {
        self.once(Shared::Stored(place), |this| {
            Value::of_field(&this.rows.stored(name, this.row), of, &mut this.work)
        })
    }

    /// The function is called once, on all rows.
    #[inline(never)]
    fn own_value(
        &mut self,
        place: usize,
        function: &OwnFunction,
        inputs: &[Node],
    ) -> Outcome<Value> {
        if slot(&mut self.own_values, place).is_empty() {
            let heading = |input: &Node| Heading::new(input.name().unwrap_or_default(), input.of);
            let lines = Self::new(self.rows)
                .each_row(|row| inputs.iter().map(|it| row.field(it)).collect())?;
            self.own_values[place] =
                (function.compute)(&Vec::from_iter(inputs.iter().map(heading)), &lines)?;
        }
        let field = self.own_values[place].get(self.row).unwrap_or(&Field::Null);
        Value::of_field(field, function.kind, &mut self.work)
    }
}

/// Calls.
impl Evaluator<'_> {
    /// What `apply` makes of the values of the `operands`, or `None` if one that the function needs is
    /// NULL.
    #[inline]
    fn applied<T>(
        &mut self,
        builtin: &Builtin,
        operands: &[Node],
        apply: impl FnOnce(&[Value], &mut Work) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let call = |values: &[Value], work: &mut Work| {
            if values.iter().take(builtin.strict).any(Value::is_null) {
                return Ok(None);
            } else if builtin.steps > 0 {
                let size = values.iter().map(Value::size).fold(0, u64::saturating_add);
                work.spend(size.saturating_mul(builtin.steps))?;
            }
            apply(values, work).map(Some)
        };
        match operands {
            [x] => call(&[self.value(x)?], &mut self.work),
            [x, y] => call(&[self.value(x)?, self.value(y)?], &mut self.work),
            [x, y, z] => call(
                &[self.value(x)?, self.value(y)?, self.value(z)?],
                &mut self.work,
            ),
            _ => {
                let values = operands.iter().map(|it| self.value(it));
                call(&values.collect::<Outcome<Vec<_>>>()?, &mut self.work)
            }
        }
    }

    fn call(&mut self, builtin: &Builtin, operands: &[Node]) -> Outcome<Value> {
        match (builtin.evaluation, &operands[0].kind) {
            (_, NodeKind::Column(..))
                if operands[0].of == Type::Generators && *builtin == INDEX =>
            {
                self.generator(&operands[1])
            }
            (_, NodeKind::Row)
                if *builtin == IN_SEMIGROUP
                    && let Some(truth) = self.has_element(&operands[1])? =>
            {
                Ok(truth)
            }
            (Evaluation::Plain(apply), _) => Ok(self.applied(builtin, operands, apply)?.into()),
            (Evaluation::Arithmetic(on_words, on_any), _) => {
                self.arithmetic(on_words, on_any, operands)
            }
            (Evaluation::Sequence(start), _) => {
                let Some(items) = self.applied(builtin, operands, start)? else {
                    return Ok(Value::Null);
                };
                let mut list = List::new(&self.work);
                { items }.try_for_each(|item| self.work.spend(1).and_then(|()| list.push(item)))?;
                Ok(list.into())
            }
        }
    }

    /// The generators are at hand, so one of them needs no list.
    fn generator(&mut self, index: &Node) -> Outcome<Value> {
        let (index, generators) = (self.value(index)?, self.rows.generators(self.row));
        if index.is_null() {
            return Ok(index);
        }
        Ok(place_in(generators.count(), index.place()?)
            .map(|it| generators.get(it) as i64)
            .into())
    }

    /// Of a stored row, one small element is told more quickly than the semigroup is made. `None` if
    /// this is not the first such question of the row.
    fn has_element(&mut self, number: &Node) -> Outcome<Option<Value>> {
        if self.loaded != Some(self.row)
            && self.work.steps() == 0
            && let Generators::Small(generators) = self.rows.generators(self.row)
        {
            self.work.spend(1)?;
            let truth = self
                .value(number)?
                .as_word()
                .map(|n| is_element(generators, n));
            return Ok(truth.transpose()?.map(Value::from));
        }
        Ok(None)
    }

    /// What `read` makes of the body of a definition. That is `of_null` for a semigroup that is NULL.
    #[inline]
    pub fn entered<T>(
        &mut self,
        defined: &Defined,
        arguments: &[Node],
        of_null: T,
        read: impl FnOnce(&mut Self, &Node) -> Outcome<T>,
    ) -> Outcome<T> {
        let first = self.arguments.len();
        let given = arguments
            .iter()
            .try_for_each(|it| self.value(it).map(|it| self.arguments.push(it)));
        let outer = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(self.arguments.drain(first..));
        let result =
            given.and_then(
                |()| match !defined.is_of_row && self.locals[self.frame].is_null() {
                    true => Ok(of_null),
                    false => {
                        let result = self
                            .work
                            .spend(defined.body.extent.nodes + 4)
                            .and_then(|()| read(self, &defined.body));
                        result.map_err(|fault| self.placed(fault, defined))
                    }
                },
            );
        self.locals
            .truncate(std::mem::replace(&mut self.frame, outer));
        result
    }

    /// Only the innermost definition is named.
    #[cold]
    fn placed(&mut self, fault: Fault, defined: &Defined) -> Fault {
        match std::mem::replace(&mut self.is_fault_placed, true) {
            true => fault,
            false => Box::new(fault.at(&defined.origin)),
        }
    }
}

/// Whether a loop goes on.
pub type Turn = Outcome<ControlFlow<()>>;

/// Loops.
impl Evaluator<'_> {
    /// Calls `visit` with the variables bound in each way that the `clauses` allow, until it breaks.
    /// `None` if the first list is NULL. A later one that is NULL counts as empty.
    pub fn each_binding(
        &mut self,
        of: &Loop,
        clauses: &[Clause],
        visit: &mut impl FnMut(&mut Self) -> Turn,
    ) -> Outcome<Option<ControlFlow<()>>> {
        let (list, later) = (clauses[0].node(), &clauses[1..]);
        if let NodeKind::Call(builtin, operands) = &list.kind
            && let Evaluation::Sequence(start) = builtin.evaluation
        {
            let items: Option<Items> = self.applied(builtin, operands, start)?;
            return items
                .map(|items| self.each_item(items, of, later, visit))
                .transpose();
        }
        match self.value(list)? {
            Value::Null => Ok(None),
            list => self
                .each_item(list.items().iter(), of, later, visit)
                .map(Some),
        }
    }

    fn each_item(
        &mut self,
        items: impl Iterator<Item = impl Borrow<Value>>,
        of: &Loop,
        later: &[Clause],
        visit: &mut impl FnMut(&mut Self) -> Turn,
    ) -> Turn {
        let conditions = later
            .iter()
            .take_while(|it| matches!(it, Clause::If(_)))
            .count();
        let ((conditions, inner), local) = (later.split_at(conditions), self.locals.len());
        self.locals.extend([Value::Null, Value::Null]);
        let each_turn = || {
            'turns: for (item, position) in items.zip(1i64..) {
                match item.borrow().as_word() {
                    Some(word) => self.locals[local].set(word.into()),
                    None => self.locals[local] = item.borrow().clone(),
                }
                self.locals[local + 1].set(position.into());
                self.work.spend(of.steps)?;
                for condition in conditions {
                    if self.truth(condition.node())? != Some(true) {
                        continue 'turns;
                    }
                }
                let flow = match inner {
                    [] => Some(visit(self)?),
                    _ => self.each_binding(of, inner, visit)?,
                };
                if flow.is_some_and(|it| it.is_break()) {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        };
        let flow = { each_turn }();
        self.locals.truncate(local);
        flow
    }

    fn collected(&mut self, of: &Loop) -> Outcome<Value> {
        let mut list = List::new(&self.work);
        let mut collect =
            |this: &mut Self| list.push(this.value(&of.body)?).map(ControlFlow::Continue);
        let ended = self.each_binding(of, &of.clauses, &mut collect)?;
        Ok(ended.map(|_| list).into())
    }

    fn quantified(&mut self, of: &Loop, quantifier: Connective) -> Outcome<Option<bool>> {
        let mut truth = Some(!quantifier.decisive());
        let ended = self.each_binding(of, &of.clauses, &mut |this| {
            truth = connected(quantifier, truth, this.truth(&of.body)?);
            Ok(match truth == Some(quantifier.decisive()) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            })
        })?;
        Ok(ended.and(truth))
    }
}
