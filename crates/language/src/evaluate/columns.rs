//! What the rows hold, and what is computed of a semigroup only once.

use std::rc::Rc;

use nsurvey_math::columns::{Column, Values, named};
use nsurvey_math::value::{Field, Heading, Type};

use super::{Evaluator, Shared, slot};
use crate::definitions::OwnFunction;
use crate::tree::{Defined, Node};
use crate::values::{List, Outcome, Subject, Value, fail};

impl Evaluator<'_> {
    #[inline]
    pub(super) fn once(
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
    pub(super) fn subject(&mut self) -> Outcome<Rc<Subject>> {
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

    pub(super) fn column(&mut self, place: usize, column: &Column) -> Outcome<Value> {
        if !column.kind.is_list() {
            self.rows.reach(column)?;
            *slot(&mut self.columns, place) = self.rows.values(column);
            return Ok(self.columns[place][self.row].into());
        }
        self.once(Shared::Column(place), |this| {
            this.buffer.clear();
            if let Values::Plain(_) = column.values {
                this.subject()?
                    .append(column, &mut this.buffer, &mut this.work)?;
            } else {
                this.rows.reach(column)?;
                this.rows.append(column, this.row, &mut this.buffer);
            }
            this.list_in_buffer(column)
        })
    }

    #[inline(never)]
    pub fn column_of(&mut self, subject: &Subject, column: &Column) -> Outcome<Value> {
        self.buffer.clear();
        match subject.append(column, &mut self.buffer, &mut self.work)? {
            false => Ok(Value::Null),
            true if column.kind.is_list() => self.list_in_buffer(column),
            true => Ok(self.buffer[0].into()),
        }
    }

    /// A definition without parameters, of the `subject` that is its one argument.
    #[inline(never)]
    pub(super) fn defined_of(&mut self, defined: &Defined, subject: &[Node]) -> Outcome<Value> {
        /// So many values are kept, each of up to this size.
        const MOST_KEPT: usize = 64;
        const LARGEST_KEPT: u64 = 10_000;
        let Value::Semigroup(of) = self.value(&subject[0])? else {
            return Ok(Value::Null);
        };
        let key = Shared::Definition(defined.place, defined.aspect);
        if let Some(known) = self
            .derived
            .iter()
            .find(|it| it.0 == key && Rc::ptr_eq(&it.1, &of))
        {
            return Ok(known.2.clone());
        }
        let argument = |_: &mut Self, _: &Node| Ok(Value::Semigroup(of.clone()));
        let value = self.entered_with(argument, defined, subject, Value::Null, Self::value)?;
        self.work.spend(MOST_KEPT as u64)?;
        if value.size() <= LARGEST_KEPT {
            self.derived.truncate(MOST_KEPT - 1);
            self.derived.push_front((key, of, value.clone()));
        }
        Ok(value)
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
    pub(super) fn given(&mut self, place: usize, name: &str, of: Type) -> Outcome<Value> {
        Value::of_field(&self.rows.given(place, name, self.row), of, &mut self.work)
    }

    #[inline(never)]
    pub(super) fn stored(&mut self, place: usize, name: &str, of: Type) -> Outcome<Value> {
        self.once(Shared::Stored(place), |this| {
            Value::of_field(&this.rows.stored(name, this.row), of, &mut this.work)
        })
    }

    /// The function is called once, on all rows.
    #[inline(never)]
    pub(super) fn own_value(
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
