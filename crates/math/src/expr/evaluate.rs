//! Evaluating a typed tree, a row at a time.

use std::ops::Range;

use super::Rows;
use super::operations::{self, Checked, NULL, Word};
use super::tree::{Comparison, Node, NodeKind, Operation};
use crate::columns::Column;
use crate::semigroup::membership::is_element;
use crate::support::error::{Error, Result};
use crate::value::{Field, Type};

pub struct Evaluator<'a> {
    rows: &'a dyn Rows,
    pub(super) row: usize,
    /// The columns and the variables that have been read so far, by their places.
    columns: Vec<Vec<i64>>,
    variables: Vec<Vec<i64>>,
    /// The items of the lists of this row, and the list columns among those.
    items: Vec<i64>,
    lists: Vec<(usize, Word)>,
    /// The first error in this row. From then on, values mean nothing.
    fault: Option<Error>,
}

fn list_at(places: Range<usize>) -> Word {
    (places.start << 32 | places.len()) as Word
}

fn places_of(list: Word) -> Range<usize> {
    let start = (list >> 32) as usize;
    start..start + list as u32 as usize
}

impl<'a> Evaluator<'a> {
    pub fn new(rows: &'a dyn Rows) -> Self {
        let (columns, variables, items, lists) = Default::default();
        Self {
            rows,
            row: 0,
            columns,
            variables,
            items,
            lists,
            fault: None,
        }
    }

    /// What `read` makes of each row in turn.
    #[inline]
    pub fn each_row<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Result<Vec<T>> {
        let mut results = Vec::with_capacity(self.rows.count());
        for row in 0..self.rows.count() {
            self.row = row;
            self.items.clear();
            self.lists.clear();
            results.push(read(self));
            if self.fault.is_some() {
                break;
            }
        }
        self.fault.take().map_or(Ok(results), Err)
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
    fn fail(&mut self, error: Error) -> Word {
        self.fault.get_or_insert(error);
        NULL
    }

    #[inline(always)]
    fn checked(&mut self, result: Checked) -> Word {
        #[cold]
        fn overflow(what: &str) -> Error {
            Error::Input(format!("overflow: a value does not fit {what}"))
        }
        result.unwrap_or_else(|what| self.fail(overflow(what)))
    }

    #[inline(always)]
    pub fn value(&mut self, node: &Node) -> Word {
        match node.kind {
            NodeKind::Constant(word) => word,
            NodeKind::Column(place, column) => {
                match self.columns.get(place).and_then(|it| it.get(self.row)) {
                    Some(&value) => value.into(),
                    None => self.read_column(place, column),
                }
            }
            _ => self.compound(node),
        }
    }

    fn read_column(&mut self, place: usize, column: &Column) -> Word {
        if !column.kind.is_list() {
            self.columns
                .resize(self.columns.len().max(place + 1), Vec::new());
            self.columns[place] = self.rows.values(column);
            return self.columns[place][self.row].into();
        }
        if let Some(&(_, list)) = self.lists.iter().find(|known| known.0 == place) {
            return list;
        }
        let start = self.items.len();
        self.rows.append(column, self.row, &mut self.items);
        self.lists.push((place, list_at(start..self.items.len())));
        list_at(start..self.items.len())
    }

    fn variable(&mut self, place: usize, name: &str) -> Word {
        if self.variables.get(place).is_none_or(Vec::is_empty) {
            let Some(values) = self.rows.variable(place, name) else {
                let overflow =
                    format!("overflow: the variable {name} does not fit a 64-bit integer");
                return self.fail(Error::Input(overflow));
            };
            self.variables
                .resize(self.variables.len().max(place + 1), Vec::new());
            self.variables[place] = values;
        }
        self.variables[place][self.row].into()
    }

    fn compound(&mut self, node: &Node) -> Word {
        match &node.kind {
            NodeKind::Apply(operation, operands) => {
                let mut result = self.value(&operands[0]);
                for operand in &operands[1..] {
                    let next = self.value(operand);
                    result = self.checked(operations::combine(
                        *operation, result, next, operand.of, node.of,
                    ));
                }
                result
            }
            NodeKind::Map(map, inner) => {
                let value = self.value(inner);
                self.checked(operations::map(*map, value, inner.of, node.of))
            }
            NodeKind::Against(value, others, fold) => self.against(value, others, *fold),
            // Only the arm that is taken is evaluated, so a condition can guard against an overflow.
            NodeKind::Case(arms, otherwise) => {
                let taken = arms
                    .iter()
                    .find(|(condition, _)| self.value(condition) == 1);
                self.value(taken.map_or(otherwise, |(_, value)| value))
            }
            NodeKind::Variable { place, name } => self.variable(*place, name),
            NodeKind::Index(operands) | NodeKind::Contains(operands) => {
                let (list, x) = (self.value(&operands[0]), self.value(&operands[1]));
                if list == NULL || x == NULL {
                    return NULL;
                }
                let items = &self.items[places_of(list)];
                if let NodeKind::Contains(_) = node.kind {
                    return items.contains(&(x as i64)).into();
                }
                // As in DuckDB: from 1, or from −1 at the end.
                let place = usize::try_from(if x < 0 {
                    items.len() as i128 + x
                } else {
                    x - 1
                });
                place
                    .ok()
                    .and_then(|place| items.get(place))
                    .map_or(NULL, |&item| item.into())
            }
            NodeKind::IsElement(x) => match self.value(x) {
                NULL => NULL,
                x => is_element(self.rows.generators(self.row), x as i64)
                    .map_or_else(|limit| self.fail(limit), Word::from),
            },
            NodeKind::Constant(_) | NodeKind::Column(..) => self.value(node),
        }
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

    /// The value of `node`, as a table holds it.
    pub fn field(&mut self, node: &Node) -> Field {
        let word = self.value(node);
        self.field_of(word, node.of)
    }

    /// Appends numbers that compare as the value does, or with the `sign` −1 the other way. As in
    /// DuckDB, NULL comes last in either direction, and a list comes before a longer one.
    pub fn append_ranks(&self, word: Word, of: Type, sign: i128, ranks: &mut Vec<i128>) {
        match of.item() {
            _ if word == NULL => ranks.push(i128::MAX),
            None => ranks.extend(
                super::Datum::of_word(word, of)
                    .exact()
                    .map(|rank| sign * rank),
            ),
            Some(of) => {
                for &item in &self.items[places_of(word)] {
                    ranks.push(sign);
                    self.append_ranks(item.into(), of, sign, ranks);
                }
                ranks.push(0);
            }
        }
    }

    fn field_of(&self, word: Word, of: Type) -> Field {
        let items = || self.items[places_of(word)].iter();
        match (of, of.item()) {
            _ if word == NULL => Field::Null,
            (Type::Semigroup, _) => Field::Semigroup(items().map(|&n| n as u32).collect()),
            (_, Some(of)) => Field::List(
                items()
                    .map(|&item| self.field_of(item.into(), of))
                    .collect(),
            ),
            _ => super::Datum::of_word(word, of).field(of),
        }
    }
}
