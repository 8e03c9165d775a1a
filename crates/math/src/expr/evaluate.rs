//! Evaluating a typed tree, a row at a time. All memory serves one row after another.

use super::definitions::OwnFunction;
use super::elements::Elements;
use super::lists::{Lists, places_of, word_of};
use super::loops::STEPS_BETWEEN_CHECKS;
use super::operations::{self, Checked, NULL, Word, of_double};
use super::tree::{Comparison, Defined, Node, NodeKind, Operation};
use super::{Datum, Rows};
use crate::columns::{Column, Values};
use crate::support::error::{Error, Result};
use crate::support::text::grouped;
use crate::value::{Field, Heading, NULL_ITEM, Type};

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
    pub(super) rows: &'a dyn Rows,
    pub(super) row: usize,
    /// The columns, the variables and the values of the caller's own functions that have been read
    /// so far, for all rows and by their places.
    columns: Vec<Vec<i64>>,
    variables: Vec<Vec<i64>>,
    own_values: Vec<Vec<Field>>,
    shared: Vec<(Shared, Word)>,
    pub(super) lists: Lists,
    /// So many items may belong to what is shared.
    pub(super) kept_items: usize,
    /// The items of the lists that are not yet complete, the innermost last.
    pub(super) collected: Vec<i64>,
    /// The parameters and the variables of loops. Those of the definition in hand start at `frame`.
    pub(super) locals: Vec<Word>,
    frame: usize,
    arguments: Vec<Word>,
    /// Those of the row that is `loaded`.
    pub(super) elements: Elements,
    pub(super) loaded: Option<usize>,
    pub(super) series: Vec<i128>,
    pub(super) steps: u64,
    pub(super) next_check: u64,
    /// The first error in this row. From then on, values mean nothing.
    pub(super) fault: Option<Error>,
    /// Whether it names the definition in which it arose.
    is_fault_placed: bool,
}

fn slot<T>(slots: &mut Vec<Vec<T>>, place: usize) -> &mut Vec<T> {
    slots.resize_with(slots.len().max(place + 1), Vec::new);
    &mut slots[place]
}

impl<'a> Evaluator<'a> {
    pub fn new(rows: &'a dyn Rows) -> Self {
        let (columns, variables, own_values, shared, lists, collected) = Default::default();
        let (locals, arguments, elements, series) = Default::default();
        Self {
            rows,
            row: 0,
            columns,
            variables,
            own_values,
            shared,
            lists,
            kept_items: 0,
            collected,
            locals,
            frame: 0,
            arguments,
            elements,
            loaded: None,
            series,
            steps: 0,
            next_check: 0,
            fault: None,
            is_fault_placed: false,
        }
    }

    #[inline]
    pub fn start_row(&mut self, row: usize) {
        (self.row, self.kept_items, self.steps, self.next_check) =
            (row, 0, 0, STEPS_BETWEEN_CHECKS);
        self.lists.items.clear();
        self.shared.clear();
    }

    /// The first error of the row, after which it can go on.
    #[inline]
    pub fn take_fault(&mut self) -> Result<()> {
        if self.fault.is_none() {
            return Ok(());
        }
        self.shared.clear();
        self.is_fault_placed = false;
        self.fault.take().map_or(Ok(()), Err)
    }

    /// What `read` gives, or else the `fallback` if it meets a limit or an overflow.
    pub fn or_else<T>(&mut self, fallback: T, read: impl FnOnce(&mut Self) -> T) -> T {
        let result = read(self);
        match self.fault {
            Some(Error::Input(_)) => self.take_fault().map_or(fallback, |()| result),
            _ => result,
        }
    }

    /// What `read` makes of each row in turn.
    #[inline]
    pub fn each_row<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Result<Vec<T>> {
        let mut results = Vec::with_capacity(self.rows.count());
        for row in 0..self.rows.count() {
            self.start_row(row);
            results.push(read(self));
            if self.fault.is_some() {
                break;
            }
        }
        self.take_fault().map(|()| results)
    }

    /// Does `work`, and names the expression `text` in any error that it meets.
    #[inline]
    pub fn within<T>(&mut self, text: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_sound = self.fault.is_none();
        let result = work(self);
        if was_sound && self.fault.is_some() {
            self.fault = self.fault.take().map(|error| error.at(super::place(text)));
        }
        result
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> Word {
        self.fault.get_or_insert(error);
        NULL
    }

    #[inline(always)]
    pub(super) fn checked(&mut self, result: Checked) -> Word {
        #[cold]
        fn overflow(what: &str) -> Error {
            Error::Input(format!("overflow: a value does not fit {what}"))
        }
        result.unwrap_or_else(|what| self.fail(overflow(what)))
    }

    #[inline]
    pub(super) fn load_semigroup(&mut self) -> Result<()> {
        if self.loaded != Some(self.row) {
            let semigroup = self.rows.semigroup(self.row)?;
            semigroup.admit_stored()?;
            self.elements.start(&semigroup);
            self.loaded = Some(self.row);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn value(&mut self, node: &Node) -> Word {
        match node.kind {
            NodeKind::Constant(word) => word,
            NodeKind::Local(place) => self.locals[self.frame + place],
            NodeKind::Column(place, column) => {
                match self.columns.get(place).and_then(|it| it.get(self.row)) {
                    Some(&value) => value.into(),
                    None => self.read_column(place, column),
                }
            }
            NodeKind::Apply(operation, ref operands) => self.apply(operation, operands, node.of),
            _ => self.compound(node),
        }
    }

    /// AND and OR stop at an operand that decides them, so that one can guard the next.
    fn apply(&mut self, operation: Operation, operands: &[Node], of: Type) -> Word {
        let mut result = self.value(&operands[0]);
        for operand in &operands[1..] {
            if matches!(
                (operation, result),
                (Operation::And, 0) | (Operation::Or, 1)
            ) {
                break;
            }
            let next = self.value(operand);
            result = self.checked(operations::combine(operation, result, next, operand.of, of));
        }
        result
    }

    #[inline]
    fn once(&mut self, key: Shared, compute: impl FnOnce(&mut Self) -> Word) -> Word {
        if let Some(&(_, known)) = self.shared.iter().find(|it| it.0 == key) {
            return known;
        }
        let (start, word) = (self.lists.items.len(), compute(self));
        if self.lists.items.len() > start {
            self.kept_items = self.lists.items.len();
        }
        self.shared.push((key, word));
        word
    }

    fn read_column(&mut self, place: usize, column: &Column) -> Word {
        if !column.kind.is_list() {
            *slot(&mut self.columns, place) = self.rows.values(column);
            return self.columns[place][self.row].into();
        }
        let append = |this: &mut Self| {
            if let Values::Plain(append) = column.values {
                this.load_semigroup()?;
                return append(&this.elements.membership, &mut this.lists.items);
            }
            let start = this.lists.items.len();
            this.rows.append(column, this.row, &mut this.lists.items);
            if this.lists.items[start..].contains(&NULL_ITEM) {
                return Err(Error::Input(format!(
                    "overflow: an item of {} does not fit a 64-bit integer",
                    column.name
                )));
            }
            Ok(())
        };
        self.once(Shared::Column(place), |this| this.appended(append))
    }

    fn variable(&mut self, place: usize, name: &str) -> i64 {
        if self.variables.get(place).is_none_or(Vec::is_empty) {
            let Some(values) = self.rows.variable(place, name) else {
                let overflow =
                    format!("overflow: the variable {name} does not fit a 64-bit integer");
                return self.fail(Error::Input(overflow)) as i64;
            };
            *slot(&mut self.variables, place) = values;
        }
        self.variables[place][self.row]
    }

    fn compound(&mut self, node: &Node) -> Word {
        match &node.kind {
            NodeKind::Call(function, operands) => self.call(*function, operands, node.of),
            NodeKind::Map(map, inner) => {
                let value = self.value(inner);
                self.checked(operations::map(*map, value, inner.of, node.of))
            }
            NodeKind::Against(value, others, fold) => self.against(value, others, *fold),
            NodeKind::Case(arms, otherwise) => {
                let taken = self.taken_arm(arms, otherwise);
                self.value(taken)
            }
            NodeKind::Loop(of) => self.run_loop(of),
            NodeKind::Defined(defined, arguments) if arguments.is_empty() => self
                .once(Shared::Definition(defined.place), |this| {
                    this.entered(defined, &[], NULL, Self::value)
                }),
            NodeKind::Defined(defined, arguments) => {
                self.entered(defined, arguments, NULL, Self::value)
            }
            _ => self.rare(node),
        }
    }

    #[inline(never)]
    fn rare(&mut self, node: &Node) -> Word {
        match &node.kind {
            NodeKind::Variable { place, name } => self.variable(*place, name).into(),
            NodeKind::InputColumn { place, name } => match self.variable(*place, name) {
                bits if node.of == Type::Double && bits != NULL_ITEM => {
                    of_double(f64::from_bits(bits as u64))
                }
                value => word_of(value),
            },
            NodeKind::List(items) => {
                let start = self.collected.len();
                for item in items {
                    let word = self.value(item);
                    self.collect(start, word);
                }
                self.collected_since(start)
            }
            NodeKind::Stored(place, name) => self.once(Shared::Stored(*place), |this| {
                this.word_of_field(&this.rows.stored(name, this.row))
            }),
            NodeKind::Own(place, function, inputs) => self.own_value(*place, function, inputs),
            _ => self.value(node),
        }
    }

    /// Only the arm that is taken is evaluated, so a condition can guard against an overflow.
    pub(super) fn taken_arm<'n>(
        &mut self,
        arms: &'n [(Node, Node)],
        otherwise: &'n Node,
    ) -> &'n Node {
        let taken = arms
            .iter()
            .find(|(condition, _)| self.value(condition) == 1);
        taken.map_or(otherwise, |(_, value)| value)
    }

    /// What `read` makes of the body of a definition, or else `after_fault`.
    pub(super) fn entered<T>(
        &mut self,
        defined: &Defined,
        arguments: &[Node],
        after_fault: T,
        read: impl FnOnce(&mut Self, &Node) -> T,
    ) -> T {
        let (first, items) = (self.arguments.len(), self.lists.items.len());
        for argument in arguments {
            let word = self.value(argument);
            self.arguments.push(word);
        }
        let outer = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(self.arguments.drain(first..));
        let mut result = after_fault;
        if self.spend(defined.steps) {
            result = read(self, &defined.body);
            if self.fault.is_some() && !std::mem::replace(&mut self.is_fault_placed, true) {
                self.fault = self.fault.take().map(|error| error.at(&defined.origin));
            }
        }
        self.locals
            .truncate(std::mem::replace(&mut self.frame, outer));
        if !defined.body.of.is_list() {
            self.forget_lists(items);
        }
        result
    }

    /// The function is called once, on all rows.
    fn own_value(&mut self, place: usize, function: &OwnFunction, inputs: &[Node]) -> Word {
        if slot(&mut self.own_values, place).is_empty() {
            let heading = |input: &Node| Heading::new(input.name().unwrap_or_default(), input.of);
            let lines = Self::new(self.rows)
                .each_row(|row| inputs.iter().map(|it| row.field(it)).collect());
            match lines.and_then(|lines| {
                (function.compute)(&Vec::from_iter(inputs.iter().map(heading)), &lines)
            }) {
                Ok(values) => self.own_values[place] = values,
                Err(error) => return self.fail(error),
            }
        }
        self.word_of_field(
            &self.own_values[place]
                .get(self.row)
                .cloned()
                .unwrap_or(Field::Null),
        )
    }

    fn against(&mut self, value: &Node, others: &[(Comparison, Node)], fold: Operation) -> Word {
        let (x, mut result) = (self.value(value), Word::from(fold == Operation::And));
        for (comparison, other) in others {
            let (y, compare) = (self.value(other), Operation::Compare(*comparison));
            let truth = self.checked(operations::combine(compare, x, y, value.of, Type::Boolean));
            result = self.checked(operations::combine(
                fold,
                result,
                truth,
                Type::Boolean,
                Type::Boolean,
            ));
        }
        result
    }
}

/// Between words and the fields of a table.
impl Evaluator<'_> {
    fn word_of_field(&mut self, field: &Field) -> Word {
        let start = self.collected.len();
        match field {
            Field::Null | Field::Text(_) => return NULL,
            Field::Boolean(truth) => return (*truth).into(),
            Field::Integer(digits) | Field::Decimal { digits, .. } => return *digits,
            Field::Double(number) => return of_double(*number),
            Field::Semigroup(generators) => {
                self.collected.extend(generators.iter().map(|&n| n as i64))
            }
            Field::List(items) => {
                for item in items {
                    let word = self.word_of_field(item);
                    self.collect(start, word);
                }
            }
        }
        self.collected_since(start)
    }

    /// The value of `node`, if it is short enough for a table.
    pub fn value_to_show(&mut self, node: &Node) -> Word {
        let (word, before) = (self.value(node), self.steps);
        if self.spend_on(word, node.of.depth(), 1) && self.steps - before > MAX_SHOWN {
            self.fail(Error::Input(format!(
                "a list in a table is past the limit of {} items",
                grouped(MAX_SHOWN)
            )));
        }
        if self.fault.is_some() { NULL } else { word }
    }

    /// The value of `node`, as a table holds it.
    #[inline]
    pub fn field(&mut self, node: &Node) -> Field {
        match node.kind {
            NodeKind::Column(..) if node.of == Type::Semigroup => {
                Field::Semigroup(self.rows.generators(self.row).to_vec())
            }
            _ if node.of.is_list() => {
                let word = self.value_to_show(node);
                self.field_of(word, node.of)
            }
            _ => Datum::of_word(self.value(node), node.of).field(node.of),
        }
    }

    fn field_of(&self, word: Word, of: Type) -> Field {
        let items = || self.lists.of(word).iter();
        match (of, of.item()) {
            _ if word == NULL => Field::Null,
            (Type::Semigroup, _) => Field::Semigroup(items().map(|&n| n as u64).collect()),
            (_, Some(of)) => Field::List(
                items()
                    .map(|&item| self.field_of(word_of(item), of))
                    .collect(),
            ),
            _ => Datum::of_word(word, of).field(of),
        }
    }

    /// Appends numbers that compare as the value does, or with the `sign` −1 the other way. As in
    /// DuckDB, NULL comes last in either direction, and a list comes before a longer one. Inside a
    /// list, NULL is the largest item.
    pub fn append_ranks(&self, word: Word, of: Type, sign: i128, ranks: &mut Vec<i128>) {
        match of.item() {
            _ if word == NULL => ranks.push(i128::MAX),
            None => ranks.extend(Datum::of_word(word, of).exact().map(|rank| sign * rank)),
            Some(of) => {
                for &item in &self.lists.items[places_of(word)] {
                    ranks.push(if item == NULL_ITEM { 2 * sign } else { sign });
                    self.append_ranks(word_of(item), of, sign, ranks);
                }
                ranks.push(0);
            }
        }
    }
}
