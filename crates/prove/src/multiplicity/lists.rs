//! The operators on lists, whose items may each be present or not.

use num_traits::{Signed, ToPrimitive};

use super::formula::{Builder, FALSE, TRUE, Truth};
use super::linear::{Interval, Linear};
use super::value::{Fraction, Item, Value};
use super::{Obstacle, Settled};

/// The most items that a list may have.
pub const MAX_ITEMS: usize = 10_000;

pub fn too_long() -> Obstacle {
    Obstacle::Beyond(format!(
        "a list is not bounded by the multiplicity, or is past the limit of {MAX_ITEMS} items"
    ))
}

/// A list whose items stand in the order in which they are given.
pub fn in_order(items: impl IntoIterator<Item = (Truth, Value)>) -> Value {
    let item = |(place, (is_present, value)): (usize, _)| Item {
        is_present,
        key: vec![place.into()],
        value,
    };
    Value::list(items.into_iter().enumerate().map(item))
}

/// The list of some different numbers, from the least on.
pub fn ascending(items: impl IntoIterator<Item = (Truth, Linear)>) -> Value {
    let item = |(is_present, number): (Truth, Linear)| Item {
        is_present,
        key: vec![number.clone()],
        value: Value::of(number),
    };
    Value::list(items.into_iter().map(item))
}

impl Builder {
    pub fn len(&self, items: &[Item]) -> Linear {
        self.count(items.iter().map(|it| it.is_present))
    }

    fn is_before(&self, one: &[Linear], other: &[Linear]) -> Truth {
        let step =
            |later, (p, q)| self.any([self.less(p, q), self.all([self.at_most(p, q), later])]);
        one.iter().zip(other).rfold(FALSE, step)
    }

    /// The place of an `item` among the `items`, from 1 on.
    pub fn position(&self, items: &[Item], item: &Item) -> Settled<Linear> {
        self.check_limits()?;
        let earlier = items
            .iter()
            .map(|it| self.all([it.is_present, self.is_before(&it.key, &item.key)]));
        Ok(self.count(earlier).plus(1))
    }

    /// A negative `index` counts from the end.
    pub fn item(&self, items: &[Item], index: &Linear) -> Settled<Value> {
        let from_end = &self.len(items) + &index.plus(1);
        let wanted = self.either(self.less(index, &0.into()), from_end, index.clone());
        let arm = |item: &Item| {
            let is_there = self.equal(&self.position(items, item)?, &wanted);
            Ok((self.all([item.is_present, is_there]), item.value.clone()))
        };
        Ok(self.chosen(&items.iter().map(arm).collect::<Settled<Vec<_>>>()?))
    }

    pub fn range(&self, first: &Linear, end: &Linear, step: &Linear) -> Settled<Value> {
        let step = step.as_constant().ok_or(Obstacle::Beyond(
            "the step of a range is not constant".into(),
        ))?;
        let distance = (end - first).times(step.signum());
        let Interval { high, .. } = self.interval(&distance);
        let most = high.map(|it| it.max(0.into()) / step.abs().max(1.into()));
        let most = most
            .and_then(|it| it.to_usize())
            .filter(|&it| it < MAX_ITEMS)
            .ok_or_else(too_long)?;
        let item = |steps: usize| {
            let is_present = self.less(&(step.abs() * steps).into(), &distance);
            (is_present, Value::of(first.plus(step * steps)))
        };
        Ok(in_order((0..=most).map(item)))
    }

    /// A key by which numbers ascend, and NULL is last and equals itself.
    fn rank(&self, value: &Value) -> Settled<Vec<Linear>> {
        let Fraction { top, bottom } = &value.number;
        if *bottom != 1.into() {
            return Err(Obstacle::Beyond(
                "a list of fractions is sorted or compared".into(),
            ));
        }
        Ok(vec![
            self.indicator(value.is_null),
            self.either(value.is_null, 0.into(), top.clone()),
        ])
    }

    pub fn sorted(&self, items: &[Item]) -> Settled<Value> {
        let item = |(place, item): (usize, &Item)| {
            let key = [self.rank(&item.value)?, vec![place.into()]].concat();
            Ok(Item {
                key,
                ..item.clone()
            })
        };
        items
            .iter()
            .enumerate()
            .map(item)
            .collect::<Settled<Vec<_>>>()
            .map(Value::list)
    }

    /// −1, 0 or 1, as the lists are ordered in a dictionary.
    pub fn order(&self, one: &[Item], other: &[Item]) -> Settled<Linear> {
        let key = |items: &[Item]| {
            let (length, mut key) = (self.len(items), Vec::new());
            for place in (1..=one.len().max(other.len())).map(Linear::from) {
                key.push(self.indicator(self.at_most(&place, &length)));
                key.extend(self.rank(&self.item(items, &place)?)?);
            }
            Ok(key)
        };
        let [one, other] = [key(one)?, key(other)?];
        Ok(&self.indicator(self.is_before(&other, &one))
            - &self.indicator(self.is_before(&one, &other)))
    }

    /// AND if the `decisive` truth is false, and otherwise OR.
    pub fn connected(&self, decisive: bool, items: &[Item]) -> Value {
        let is_decided = self.any(
            items
                .iter()
                .map(|it| self.all([it.is_present, self.is(&it.value, decisive)])),
        );
        let has_null = self.any(
            items
                .iter()
                .map(|it| self.all([it.is_present, it.value.is_null])),
        );
        let truth = self.of_truth(if decisive { is_decided } else { !is_decided });
        self.or_null(truth, self.all([!is_decided, has_null]))
    }

    /// The sum, the product, the least or the largest of the items that are not NULL.
    pub fn folded(&self, operator: &str, items: &[Item]) -> Settled<Value> {
        let counts = |item: &Item| self.all([item.is_present, !item.value.is_null]);
        let is_a_truth = |Item { value, .. }: &Item| {
            let values = self.interval(&value.number.top).values(2);
            value.number.bottom == 1.into()
                && values
                    .is_some_and(|all| all.iter().all(|it| it.bits() <= 1 && !it.is_negative()))
        };
        let is_empty = !self.any(items.iter().map(counts));
        if operator == "sum" && items.iter().all(is_a_truth) {
            let ones = items
                .iter()
                .map(|it| self.all([it.is_present, self.is(&it.value, true)]));
            return Ok(self.or_null(Value::of(self.count(ones)), is_empty));
        }
        let either = |condition: Truth, then: &Fraction, otherwise: &Fraction| Fraction {
            top: self.either(condition, then.top.clone(), otherwise.top.clone()),
            bottom: self.either(condition, then.bottom.clone(), otherwise.bottom.clone()),
        };
        let neutral = Fraction::from(Linear::from(operator == "product"));
        let (mut result, mut is_first) = (neutral.clone(), TRUE);
        for item in items {
            self.check_limits()?;
            let (counts, own) = (counts(item), &item.value.number);
            result = match operator {
                "sum" => self.plus(&result, 1, &either(counts, own, &neutral))?,
                "product" => self.times(&result, &either(counts, own, &neutral))?,
                _ => {
                    let [new, best] = self.tops(own, &result)?;
                    let is_better = if operator == "min" {
                        self.less(&new, &best)
                    } else {
                        self.less(&best, &new)
                    };
                    either(
                        self.all([counts, self.any([is_first, is_better])]),
                        own,
                        &result,
                    )
                }
            };
            is_first = self.all([is_first, !counts]);
        }
        Ok(self.or_null(Value::of(result), is_empty))
    }
}
