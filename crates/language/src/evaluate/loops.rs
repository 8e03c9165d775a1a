//! Loops over lists, whose items may come one at a time.

use std::borrow::Borrow;
use std::ops::ControlFlow;

use super::{Evaluator, connected};
use crate::builtins::{Evaluation, Items};
use crate::tree::{Clause, Connective, Loop, Node, NodeKind};
use crate::values::{List, Outcome, Value, Work};

/// Whether a loop goes on.
pub type Turn = Outcome<ControlFlow<()>>;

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
            && (builtin.order.is_none() || of.quantifier.is_some())
        {
            let items: Option<Items> = self.applied(builtin, operands, start)?;
            return items
                .map(|items| self.each_item(items, of, later, visit))
                .transpose();
        }
        match self.value(list)? {
            Value::Null => Ok(None),
            list => {
                let mut items = list.items().iter();
                self.each_item(|_| Ok(items.next()), of, later, visit)
                    .map(Some)
            }
        }
    }

    fn each_item<Item: Borrow<Value>>(
        &mut self,
        mut next: impl FnMut(&mut Work) -> Outcome<Option<Item>>,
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
            'turns: for position in 1i64.. {
                let Some(item) = next(&mut self.work)? else {
                    break;
                };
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

    pub(super) fn collected(&mut self, of: &Loop) -> Outcome<Value> {
        let mut list = List::new(&self.work);
        let mut collect =
            |this: &mut Self| list.push(this.value(&of.body)?).map(ControlFlow::Continue);
        let ended = self.each_binding(of, &of.clauses, &mut collect)?;
        Ok(ended.map(|_| list).into())
    }

    /// `read` gives the `first` value, and each later one.
    pub(super) fn folded(
        &mut self,
        of: &Loop,
        first: Option<&Node>,
        read: fn(&mut Self, &Node) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let first = first.map(|it| read(self, it)).transpose()?;
        let (so_far, mut has_begun) = (self.locals.len(), first.is_some());
        self.locals.push(first.into());
        let ended = self.each_binding(of, &of.clauses, &mut |this| {
            this.locals[so_far] = match std::mem::replace(&mut has_begun, true) {
                true => read(this, &of.body)?,
                false => this.locals[so_far + 1].clone(),
            };
            Ok(ControlFlow::Continue(()))
        });
        let result = self.locals.pop();
        Ok(ended?.and(result).into())
    }

    pub(super) fn quantified(
        &mut self,
        of: &Loop,
        quantifier: Connective,
    ) -> Outcome<Option<bool>> {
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
