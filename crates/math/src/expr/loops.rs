//! Evaluating lists, loops and calls, within the limits of a row.

use super::evaluate::Evaluator;
use super::lists::{indexed, item_of, list_at, places_of, word_of};
use super::operations::{NULL, Word};
use super::tree::{Clause, Fold, Function, Loop, Node, NodeKind};
use crate::semigroup::Generators;
use crate::semigroup::membership::is_element;
use crate::support::error::{Error, Result};
use crate::support::interrupt;
use crate::support::text::grouped;
use crate::value::{NULL_ITEM, Type};

/// The most items of one list, and of all that a row holds at one time.
pub const MAX_LIST: usize = 10_000_000;
const MAX_ITEMS: usize = 16_000_000;
/// The most steps for one row: a few seconds. A step is one operation, or one item that a function
/// passes over.
pub const MAX_STEPS: u64 = 1_000_000_000;
/// After so many steps, an interrupt is looked for.
pub const STEPS_BETWEEN_CHECKS: u64 = 1 << 18;

impl Evaluator<'_> {
    /// Counts some `steps`, and returns whether the row may go on.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps as u64;
        if self.steps >= self.next_check {
            self.check_steps();
        }
        self.fault.is_none()
    }

    #[cold]
    fn check_steps(&mut self) {
        self.next_check = self.steps + STEPS_BETWEEN_CHECKS;
        if self.steps > MAX_STEPS {
            self.fail(Error::Input(format!(
                "one row is past the limit of {} steps",
                grouped(MAX_STEPS)
            )));
        } else if let Err(interrupted) = interrupt::check() {
            self.fail(interrupted);
        }
    }

    /// Counts `each` steps for every item of a value, those of inner lists included.
    #[inline]
    pub(super) fn spend_on(&mut self, value: Word, depth: u8, each: usize) -> bool {
        match (value, depth) {
            (NULL, _) | (_, 0) => true,
            (_, 1) => self.spend(each * places_of(value).len()),
            _ => self.spend_on_inner_lists(value, depth, each),
        }
    }

    fn spend_on_inner_lists(&mut self, value: Word, depth: u8, each: usize) -> bool {
        let mut inner = places_of(value);
        inner.all(|place| {
            self.spend(each) && self.spend_on(word_of(self.lists.items[place]), depth - 1, each)
        })
    }

    /// Whether there is room for a list of `len` items, of which `more` are not held yet.
    #[inline]
    pub(super) fn has_room(&mut self, len: usize, more: usize) -> bool {
        let has_room =
            len <= MAX_LIST && self.lists.items.len() + self.collected.len() + more <= MAX_ITEMS;
        if !has_room {
            self.refuse_list(len);
        }
        has_room
    }

    #[cold]
    fn refuse_list(&mut self, len: usize) {
        self.fail(Error::Input(match len {
            ..=MAX_LIST => format!(
                "the lists of one row are past the limit of {} items",
                grouped(MAX_ITEMS as u64)
            ),
            _ => format!(
                "a list is past the limit of {} items",
                grouped(MAX_LIST as u64)
            ),
        }));
    }

    /// The list that `append` adds to the items.
    pub(super) fn appended(&mut self, append: impl FnOnce(&mut Self) -> Result<()>) -> Word {
        let start = self.lists.items.len();
        if let Err(error) = append(self) {
            return self.fail(error);
        }
        let len = self.lists.items.len() - start;
        if self.has_room(len, 0) && self.spend(len) {
            self.lists.since(start)
        } else {
            NULL
        }
    }

    /// Adds `word` to the list that is being collected from `start` on.
    #[inline]
    pub(super) fn collect(&mut self, start: usize, word: Word) -> bool {
        let item = item_of(word).unwrap_or_else(|what| self.checked(Err(what)) as i64);
        self.collected.push(item);
        self.has_room(self.collected.len() - start, 0)
    }

    pub(super) fn collected_since(&mut self, start: usize) -> Word {
        let first = self.lists.items.len();
        self.lists.items.extend(self.collected.drain(start..));
        self.lists.since(first)
    }

    /// Forgets the lists from `start` on, unless the row keeps them.
    #[inline]
    pub(super) fn forget_lists(&mut self, start: usize) {
        self.lists.items.truncate(start.max(self.kept_items));
    }

    /// Calls `visit` with the variables bound in each way that the `clauses` allow, until it returns
    /// false. Returns whether it never did, or `None` if the first list is NULL.
    pub(super) fn each_binding(
        &mut self,
        of: &Loop,
        clauses: &[Clause],
        visit: &mut impl FnMut(&mut Self) -> bool,
    ) -> Option<bool> {
        let Some((Clause::For(list), later)) = clauses.split_first() else {
            return Some(visit(self));
        };
        let list = Some(self.value(list)).filter(|&list| list != NULL)?;
        let conditions = later
            .iter()
            .take_while(|it| matches!(it, Clause::If(_)))
            .count();
        let (conditions, inner) = later.split_at(conditions);
        let (local, start) = (self.locals.len(), self.lists.items.len());
        self.locals.extend([0, 0]);
        let goes_on = places_of(list).zip(1..).all(|(place, position)| {
            (self.locals[local], self.locals[local + 1]) =
                (word_of(self.lists.items[place]), position);
            let goes_on = self.spend(of.steps)
                && (conditions.iter().any(|it| self.value(it.node()) != 1)
                    || if inner.is_empty() {
                        visit(self)
                    } else {
                        self.each_binding(of, inner, visit) != Some(false)
                    });
            // Only a list of lists still needs what one turn has made.
            if !of.body.of.is_list() {
                self.forget_lists(start);
            }
            goes_on
        });
        self.locals.truncate(local);
        Some(goes_on)
    }

    pub(super) fn run_loop(&mut self, of: &Loop) -> Word {
        let (start, items) = (self.collected.len(), self.lists.items.len());
        let decisive = match of.fold {
            Fold::All => 0,
            Fold::Any => 1,
            Fold::List => {
                let ended = self.each_binding(of, &of.clauses, &mut |this| {
                    let item = this.value(&of.body);
                    this.collect(start, item)
                });
                if !of.body.of.is_list() {
                    self.forget_lists(items);
                }
                let list = self.collected_since(start);
                return if ended == Some(true) { list } else { NULL };
            }
        };
        let mut result = 1 - decisive;
        let ended = self.each_binding(of, &of.clauses, &mut |this| {
            let truth = this.value(&of.body);
            if truth != 1 - decisive {
                result = truth;
            }
            truth != decisive
        });
        self.forget_lists(items);
        ended.map_or(NULL, |_| result)
    }

    #[inline]
    pub(super) fn call(&mut self, function: Function, operands: &[Node], of: Type) -> Word {
        // The generators are at hand, so one of them needs no list.
        if let (Function::Index, NodeKind::Column(_, column)) = (function, &operands[0].kind)
            && column.kind == Type::Semigroup
        {
            let (index, generators) = (self.value(&operands[1]), self.rows.generators(self.row));
            return indexed(generators.count(), index).map_or(NULL, |it| generators.get(it).into());
        }
        let (start, mut words) = (self.lists.items.len(), [0; 3]);
        for (word, operand) in words.iter_mut().zip(operands) {
            *word = self.value(operand);
        }
        let result = match function {
            _ if words[0] == NULL || self.fault.is_some() => NULL,
            Function::Range | Function::Series => self.range(words, function == Function::Series),
            Function::Flatten => self.flatten(words[0]),
            Function::Numerator { is_hat } => self.numerator(words[0], is_hat),
            _ if operands[0].of.is_list() => self.on_list(function, operands, words),
            _ => self.on_element(function, words[0] as i64),
        };
        if !of.is_list() {
            self.forget_lists(start);
        }
        result
    }

    fn on_list(&mut self, function: Function, operands: &[Node], words: [Word; 3]) -> Word {
        use Function::{Distinct, HasAll, HasAny, Index, Intersect, Len, Slice, Sort};
        let steps = match function {
            Len | Index | Slice => 0,
            Sort { .. } | Distinct | HasAll | HasAny | Intersect => 8,
            _ => 1,
        };
        // An empty list may stand beside deeper ones.
        let mut depth = operands[0].of.depth();
        for (operand, word) in operands.iter().zip(words).filter(|_| steps > 0) {
            depth = depth.max(operand.of.depth());
            if !self.spend_on(word, operand.of.depth(), steps) {
                return NULL;
            }
        }
        let result = self.lists.apply(function, words, depth - 1);
        if self.has_room(0, 0) {
            self.checked(result)
        } else {
            NULL
        }
    }

    fn range(&mut self, [first, end, step]: [Word; 3], is_inclusive: bool) -> Word {
        if end == NULL || step == NULL {
            return NULL;
        }
        let span = (end - first) * step.signum() + Word::from(is_inclusive);
        let len = if step == 0 || span <= 0 {
            0
        } else {
            (span - 1) / step.abs() + 1
        };
        let len = usize::try_from(len).unwrap_or(usize::MAX);
        if len == 0 {
            return list_at(0..0);
        } else if !self.has_room(len, len) {
            return NULL;
        }
        // Every item lies between the first and the last.
        let least = first.min(first + (len as Word - 1) * step);
        self.checked(item_of(least).map(Word::from));
        let items = (0..len as Word).map(|place| (first + place * step) as i64);
        self.appended(|this| {
            this.lists.items.extend(items);
            Ok(())
        })
    }

    fn flatten(&mut self, lists: Word) -> Word {
        let inner = |item: i64| places_of(if item == NULL_ITEM { 0 } else { item.into() });
        let len = self
            .lists
            .of(lists)
            .iter()
            .map(|&item| inner(item).len())
            .sum();
        if !self.has_room(len, len) || !self.spend(places_of(lists).len()) {
            return NULL;
        }
        self.appended(|this| {
            let items = &mut this.lists.items;
            places_of(lists).for_each(|place| items.extend_from_within(inner(items[place])));
            Ok(())
        })
    }

    fn numerator(&mut self, values: Word, is_hat: bool) -> Word {
        /// Its series take six times the room of a list.
        const MAX_DEGREE: usize = 2_000_000;
        let len = places_of(values).len();
        if len > MAX_DEGREE + 1 {
            return self.fail(Error::Input(format!(
                "the degree of a numerator is past the limit of {}",
                grouped(MAX_DEGREE as u64)
            )));
        }
        let passes = self
            .rows
            .generators(self.row)
            .iter()
            .take_while(|&n| n < len as u64)
            .count();
        if self.lists.of(values).contains(&NULL_ITEM) || !self.spend(passes * len) {
            return NULL;
        }
        self.appended(|this| {
            this.load_semigroup()?;
            let fits = this
                .elements
                .numerator(this.lists.of(values), is_hat, &mut this.series)?
                .is_some();
            if !fits
                || this
                    .series
                    .iter()
                    .any(|it| it.unsigned_abs() > i64::MAX as u128)
            {
                return Err(Error::Input(
                    "overflow: a coefficient does not fit a 64-bit integer".into(),
                ));
            }
            this.lists
                .items
                .extend(this.series.iter().map(|&it| it as i64));
            Ok(())
        })
    }

    fn is_element(&mut self, n: i64) -> Result<bool> {
        // Of a stored row, one small element is told more quickly than the semigroup is made.
        if self.loaded != Some(self.row)
            && self.steps == 0
            && let Generators::Small(generators) = self.rows.generators(self.row)
        {
            self.steps = 1;
            return is_element(generators, n);
        }
        self.load_semigroup()?;
        self.elements.membership.contains(n)
    }

    fn on_element(&mut self, function: Function, n: i64) -> Word {
        let mut evaluate = || {
            let is_element = self.is_element(n)?;
            if function == Function::IsElement {
                return Ok(is_element.into());
            }
            self.load_semigroup()?;
            Ok(match function {
                Function::Apery if n == 0 || !is_element => NULL,
                Function::Apery if !self.has_room(n as usize, n as usize) => NULL,
                Function::Apery => self.appended(|this| {
                    if this.spend(n as usize * this.elements.membership.semigroup.generators.len())
                    {
                        let mut elements = this.elements.membership.apery_set(n)?;
                        elements.sort_unstable();
                        this.lists.items.extend(elements);
                    }
                    Ok(())
                }),
                Function::Lengths if !is_element => list_at(0..0),
                Function::Lengths => {
                    self.appended(|this| this.elements.append_lengths(n, &mut this.lists.items))
                }
                _ if !is_element => 0,
                Function::Length(f) => {
                    let (value, steps) = self.elements.length(f, n)?;
                    self.spend(steps);
                    value.into()
                }
                Function::Omega => self.elements.omega(n)?.into(),
                _ => self.elements.factorizations(n)?.into(),
            })
        };
        evaluate().unwrap_or_else(|error| self.fail(error))
    }
}
