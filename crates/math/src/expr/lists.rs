//! The lists of one row, and DuckDB's functions on them.

use std::cmp::Ordering;
use std::ops::Range;

use super::operations::{Checked, NULL, Word, fitted};
use super::tree::Function;
use crate::value::{NULL_ITEM, Type};

/// The items of all lists, one list after another. An item is an integer, a Boolean or a list.
#[derive(Default)]
pub struct Lists {
    pub items: Vec<i64>,
    /// Room to sort in.
    sorted: Vec<i64>,
}

pub fn list_at(places: Range<usize>) -> Word {
    (places.start << 32 | places.len()) as Word
}

pub fn places_of(list: Word) -> Range<usize> {
    let start = (list >> 32) as usize;
    start..start + list as u32 as usize
}

#[inline]
pub fn word_of(item: i64) -> Word {
    if item == NULL_ITEM { NULL } else { item.into() }
}

/// The least integer stands for NULL in a list, so it cannot be an item.
#[inline]
pub fn item_of(word: Word) -> Result<i64, &'static str> {
    match word {
        NULL => Ok(NULL_ITEM),
        _ if word == NULL_ITEM.into() => Err("a list, whose integers are below 2⁶³ in size"),
        _ => Ok(word as i64),
    }
}

/// The order of two items with so many lists inside each other. NULL is last, and equals itself.
#[inline]
fn order(items: &[i64], x: i64, y: i64, depth: u8) -> Ordering {
    match depth {
        // NULL is the least integer, and becomes the largest.
        0 => x.wrapping_sub(1).cmp(&y.wrapping_sub(1)),
        _ => order_of_lists(items, x, y, depth),
    }
}

fn order_of_lists(items: &[i64], x: i64, y: i64, depth: u8) -> Ordering {
    if x == NULL_ITEM || y == NULL_ITEM {
        return order(items, x, y, 0);
    }
    let [x, y] = [x, y].map(|list| &items[places_of(list.into())]);
    let mut orders = x
        .iter()
        .zip(y)
        .map(|(&x, &y)| order(items, x, y, depth - 1));
    orders
        .find(|it| it.is_ne())
        .unwrap_or(x.len().cmp(&y.len()))
}

/// From the ends of `L[first:last]`, which count from 1, or from −1 at the end.
fn slice(places: Range<usize>, first: Word, last: Word) -> Range<usize> {
    let len = places.len() as Word;
    let from_start = |place: Word| if place < 0 { len + 1 + place } else { place };
    let start = (from_start(first) - 1).clamp(0, len);
    places.start + start as usize..places.start + from_start(last).clamp(start, len) as usize
}

/// The place of `L[index]` in a list of so many items.
#[inline]
pub fn indexed(len: usize, index: Word) -> Option<usize> {
    let place = if index < 0 {
        len as Word + index
    } else {
        index - 1
    };
    usize::try_from(place).ok().filter(|&place| place < len)
}

impl Lists {
    pub fn of(&self, list: Word) -> &[i64] {
        &self.items[places_of(list)]
    }

    /// The list of the items from `start` on.
    pub fn since(&self, start: usize) -> Word {
        list_at(start..self.items.len())
    }

    fn present(&self, list: Word) -> impl Iterator<Item = i64> {
        self.of(list)
            .iter()
            .copied()
            .filter(|&item| item != NULL_ITEM)
    }

    fn sort(&mut self, list: Word, depth: u8) {
        self.sorted.clear();
        self.sorted.extend(&self.items[places_of(list)]);
        match depth {
            0 => self
                .sorted
                .sort_unstable_by_key(|item| item.wrapping_sub(1)),
            _ => self
                .sorted
                .sort_unstable_by(|&x, &y| order(&self.items, x, y, depth)),
        }
    }

    /// Sorts, and leaves out repeats and NULL.
    fn sort_as_set(&mut self, list: Word, depth: u8) {
        self.sort(list, depth);
        self.sorted
            .dedup_by(|x, y| order(&self.items, *x, *y, depth).is_eq());
        self.sorted.pop_if(|last| *last == NULL_ITEM);
    }

    fn is_among_sorted(&self, item: i64, depth: u8) -> bool {
        self.sorted
            .binary_search_by(|&other| order(&self.items, other, item, depth))
            .is_ok()
    }

    fn keep_sorted(&mut self) -> Word {
        let start = self.items.len();
        self.items.extend(&self.sorted);
        self.since(start)
    }

    /// `depth` is that of the items of the first operand, which is a list and not NULL.
    #[inline]
    pub fn apply(
        &mut self,
        function: Function,
        [list, second, third]: [Word; 3],
        depth: u8,
    ) -> Checked {
        let by_order = |x: &i64, y: &i64| order(&self.items, *x, *y, depth);
        let position = |wanted: i64| match depth {
            0 => self.of(list).iter().position(|&item| item == wanted),
            _ => self
                .of(list)
                .iter()
                .position(|item| by_order(item, &wanted).is_eq()),
        };
        Ok(match function {
            Function::Position => {
                position(item_of(second)?).map_or(NULL, |place| place as Word + 1)
            }
            Function::Intersect if second == NULL => list_at(0..0),
            Function::Contains if self.of(list).is_empty() => 0,
            _ if second == NULL || third == NULL => NULL,
            Function::Contains => item_of(second)
                .is_ok_and(|it| position(it).is_some())
                .into(),
            Function::Index => {
                indexed(self.of(list).len(), second).map_or(NULL, |it| word_of(self.of(list)[it]))
            }
            Function::Slice => list_at(slice(places_of(list), second, third)),
            Function::Len => self.of(list).len() as Word,
            Function::Terms => self.present(list).filter(|&item| item != 0).count() as Word,
            Function::Order => order(&self.items, list as i64, second as i64, depth + 1) as Word,
            Function::Min => self.present(list).min_by(by_order).map_or(NULL, Word::from),
            Function::Max => self.present(list).max_by(by_order).map_or(NULL, Word::from),
            Function::Sum | Function::Product if self.present(list).next().is_none() => NULL,
            // A list is far too short for its sum to pass 128 bits.
            Function::Sum => {
                return fitted(
                    Some(self.present(list).map(Word::from).sum()),
                    Type::Integer,
                );
            }
            Function::Product if self.of(list).contains(&0) => 0,
            Function::Product => {
                return fitted(
                    self.present(list)
                        .map(Word::from)
                        .try_fold(1, Word::checked_mul),
                    Type::Integer,
                );
            }
            _ => self.apply_by_sorting(function, list, second, depth),
        })
    }

    fn apply_by_sorting(&mut self, function: Function, list: Word, other: Word, depth: u8) -> Word {
        match function {
            Function::Sort { descends } => {
                self.sort(list, depth);
                // NULL stays last.
                let present = self.sorted.partition_point(|&item| item != NULL_ITEM);
                self.sorted[..if descends { present } else { 0 }].reverse();
            }
            _ => self.sort_as_set(list, depth),
        }
        match function {
            Function::HasAll => self
                .present(other)
                .all(|it| self.is_among_sorted(it, depth))
                .into(),
            Function::HasAny => self
                .present(other)
                .any(|it| self.is_among_sorted(it, depth))
                .into(),
            Function::Intersect => {
                let start = self.items.len();
                for place in places_of(other) {
                    let item = self.items[place];
                    self.items
                        .extend(self.is_among_sorted(item, depth).then_some(item));
                }
                self.sort_as_set(self.since(start), depth);
                self.items.truncate(start);
                self.keep_sorted()
            }
            _ => self.keep_sorted(),
        }
    }
}
