//! From a term to its value for every semigroup whose Frobenius number lies in one class.

use std::collections::HashMap;

use super::formula::{Builder, FALSE, TRUE, Truth};
use super::kunz::Kunz;
use super::linear::Linear;
use super::lists::{MAX_ITEMS, ascending, in_order, too_long};
use super::value::{Fraction, Item, Value};
use super::{Obstacle, Settled};
use crate::term::{Definitions, Term};

type Locals<'a> = Vec<(&'a str, Value)>;

pub struct Encoder<'a> {
    builder: &'a Builder,
    kunz: &'a Kunz<'a>,
    /// The class of the Frobenius number.
    class: usize,
    definitions: &'a Definitions,
    /// The names without parameters that have been encoded.
    known: HashMap<&'a str, Value>,
}

/// Whether the `term` reads the `name`, which a `for` does not do by binding it.
fn reads(term: &Term, name: &str) -> bool {
    match term {
        Term::Name(own) => own == name,
        _ => {
            let (operator, operands) = term.parts();
            let bound = if operator == "for" { 2 } else { 0 };
            operands.iter().skip(bound).any(|it| reads(it, name))
        }
    }
}

fn unknown(word: &str) -> Obstacle {
    Obstacle::Beyond(format!("`{word}` is not linear arithmetic"))
}

impl<'a> Encoder<'a> {
    pub fn new(
        builder: &'a Builder,
        kunz: &'a Kunz<'a>,
        class: usize,
        definitions: &'a Definitions,
    ) -> Self {
        Self {
            builder,
            kunz,
            class,
            definitions,
            known: HashMap::new(),
        }
    }

    /// The value of a `term` that matters only where the `condition` holds.
    pub fn value_where(&mut self, condition: Truth, term: &'a Term) -> Settled<Value> {
        self.within_where(condition, term, &mut Locals::new())
    }

    fn within_where(
        &mut self,
        condition: Truth,
        term: &'a Term,
        locals: &mut Locals<'a>,
    ) -> Settled<Value> {
        match condition {
            FALSE => Ok(Value::null()),
            _ => self.within(term, locals),
        }
    }

    fn within(&mut self, term: &'a Term, locals: &mut Locals<'a>) -> Settled<Value> {
        self.builder.check_limits()?;
        match term {
            Term::Number(number) => Ok(Value::of(Linear::from(number.clone()))),
            Term::Name(name) => match locals.iter().rfind(|it| it.0 == name) {
                Some((_, value)) => Ok(value.clone()),
                None => self.named(name),
            },
            Term::Call(operator, operands) => self.call(operator, operands, locals),
        }
    }

    fn named(&mut self, name: &'a str) -> Settled<Value> {
        if let Some(value) = self.known.get(name) {
            return Ok(value.clone());
        }
        let value = match self.definitions.get(name) {
            Some(definition) => self.within(&definition.body, &mut Locals::new())?,
            None => self.column(name).ok_or_else(|| unknown(name))?,
        };
        self.known.insert(name, value.clone());
        Ok(value)
    }

    fn column(&self, name: &str) -> Option<Value> {
        let (b, kunz) = (self.builder, self.kunz);
        let (classes, less_m) = (0..kunz.m, |r| &kunz.apery(r) - &kunz.m.into());
        let is_maximal = |r: usize| {
            if r == self.class {
                TRUE
            } else {
                kunz.is_maximal[r]
            }
        };
        Some(match name {
            "null" => Value::null(),
            "multiplicity" => Value::of(Linear::from(kunz.m)),
            "frobenius" => Value::of(less_m(self.class)),
            "genus" => Value::of(kunz.genus()),
            "embedding_dim" => Value::of(b.count(kunz.is_generator.iter().copied())),
            "cm_type" => Value::of(b.count(classes.map(is_maximal))),
            "generators" => ascending(classes.map(|r| (kunz.is_generator[r], kunz.generator(r)))),
            "pseudo_frobenius" => ascending(classes.map(|r| (is_maximal(r), less_m(r)))),
            "apery_set" => ascending(classes.map(|r| (TRUE, kunz.apery(r)))),
            "kunz_coordinates" => in_order(
                kunz.coordinates[1..]
                    .iter()
                    .map(|it| (TRUE, Value::of(it.clone()))),
            ),
            "symmetric" => b.of_truth(b.equal(&kunz.genus().times(2), &less_m(self.class).plus(1))),
            "almost_symmetric" => b.of_truth(kunz.is_almost_symmetric(self.class)),
            "max_len_harmonic" => b.of_truth(kunz.is_harmonic()),
            "arf" => b.of_truth(kunz.is_arf()),
            "nearly_gorenstein" => b.of_truth(kunz.is_nearly_gorenstein()),
            _ => return None,
        })
    }

    fn call(
        &mut self,
        operator: &str,
        operands: &'a [Term],
        locals: &mut Locals<'a>,
    ) -> Settled<Value> {
        let b = self.builder;
        match (operator, operands) {
            ("and" | "or", [first, second]) => {
                let (decisive, first) = (operator == "or", self.within(first, locals)?);
                let second = self.within_where(!b.is(&first, decisive), second, locals)?;
                Ok(b.connected(decisive, &in_order([(TRUE, first), (TRUE, second)]).items))
            }
            ("if", [given @ .., otherwise]) => {
                let (mut is_open, mut arms) = (TRUE, Vec::new());
                for arm in given.chunks_exact(2) {
                    let holds = b.is(&self.within_where(is_open, &arm[0], locals)?, true);
                    let is_taken = b.all([is_open, holds]);
                    arms.push((is_taken, self.within_where(is_taken, &arm[1], locals)?));
                    is_open = b.all([is_open, !holds]);
                }
                arms.push((is_open, self.within_where(is_open, otherwise, locals)?));
                // One of these arms is taken, so it is NULL only where that one is.
                let is_null = b.any(arms.iter().map(|(when, it)| b.all([*when, it.is_null])));
                Ok(Value {
                    is_null,
                    ..b.chosen(&arms)
                })
            }
            ("for", [Term::Name(item), Term::Name(position), list, body]) => {
                self.joined([item, position], list, body, locals)
            }
            _ => {
                let values = operands
                    .iter()
                    .map(|it| self.within(it, locals))
                    .collect::<Settled<Vec<_>>>()?;
                let Some(definition) = self.definitions.get(operator) else {
                    return self.apply(operator, values);
                };
                let parameters = definition.parameters.iter().map(String::as_str);
                self.within(&definition.body, &mut parameters.zip(values).collect())
            }
        }
    }

    /// The lists that `body` gives for each item of `list`, one after another.
    fn joined(
        &mut self,
        names: [&'a str; 2],
        list: &'a Term,
        body: &'a Term,
        locals: &mut Locals<'a>,
    ) -> Settled<Value> {
        let (b, list, mut all) = (self.builder, self.within(list, locals)?, Vec::new());
        for item in list.items.iter() {
            let position = match reads(body, names[1]) {
                true => Value::of(b.position(&list.items, item)?),
                false => Value::null(),
            };
            locals.extend(names.into_iter().zip([item.value.clone(), position]));
            let more = self.within_where(item.is_present, body, locals)?;
            locals.truncate(locals.len() - 2);
            all.extend(more.items.iter().map(|own| Item {
                is_present: b.all([item.is_present, !more.is_null, own.is_present]),
                key: [&item.key[..], &own.key].concat(),
                value: own.value.clone(),
            }));
            if all.len() > MAX_ITEMS {
                return Err(too_long());
            }
        }
        Ok(b.or_null(Value::list(all), list.is_null))
    }

    fn apply(&mut self, operator: &str, operands: Vec<Value>) -> Settled<Value> {
        let b = self.builder;
        let has_null = b.any(operands.iter().map(|it| it.is_null));
        let integer = |value: &Value| b.floor(&value.number).map(|[whole, _]| whole);
        let value = match (operator, &operands[..]) {
            ("list", _) => return Ok(in_order(operands.into_iter().map(|it| (TRUE, it)))),
            ("is_null", _) => return Ok(b.of_truth(has_null)),
            _ if has_null == TRUE => Value::null(),
            ("not", [x]) => b.of_truth(b.equal(&x.number.top, &0.into())),
            ("floor", [x]) => Value::of(integer(x)?),
            ("integer", [x]) if x.number.bottom == 1.into() => x.clone(),
            ("integer", _) => {
                let reason =
                    "a quotient stands where an integer is needed; use `//`, floor or ceil";
                return Err(Obstacle::Beyond(reason.into()));
            }
            ("in_semigroup", [x]) => {
                let [whole, rest] = b.floor(&x.number)?;
                b.of_truth(b.all([b.equal(&rest, &0.into()), self.kunz.contains(&whole)]))
            }
            ("range", [first, end, step]) => {
                b.range(&integer(first)?, &integer(end)?, &integer(step)?)?
            }
            ("item", [list, index]) => b.item(&list.items, &integer(index)?)?,
            ("order", [x, y]) => Value::of(b.order(&x.items, &y.items)?),
            ("len", [list]) => Value::of(b.len(&list.items)),
            ("sort", [list]) => b.sorted(&list.items)?,
            ("all" | "any", [list]) => b.connected(operator == "any", &list.items),
            ("sum" | "product" | "min" | "max", [list]) => b.folded(operator, &list.items)?,
            (_, [x, y]) => self.on_numbers(operator, &x.number, &y.number)?,
            _ => return Err(unknown(operator)),
        };
        Ok(b.or_null(value, has_null))
    }

    fn on_numbers(&self, operator: &str, x: &Fraction, y: &Fraction) -> Settled<Value> {
        let b = self.builder;
        let is_by_zero = || b.equal(&y.top, &0.into());
        let compared = |relation: fn(&Builder, &Linear, &Linear) -> Truth| {
            b.tops(x, y).map(|[p, q]| b.of_truth(relation(b, &p, &q)))
        };
        Ok(match operator {
            "<" => compared(Builder::less)?,
            "<=" => compared(Builder::at_most)?,
            "=" => compared(Builder::equal)?,
            "+" => Value::of(b.plus(x, 1, y)?),
            "-" => Value::of(b.plus(x, -1, y)?),
            "*" => Value::of(b.times(x, y)?),
            "^" => Value::of(b.power(x, y)?),
            "gcd" | "lcm" => Value::of(b.gcd_or_lcm(x, y, operator == "gcd")?),
            "/" => b.or_null(Value::of(b.over(x, y)?), is_by_zero()),
            "//" | "%" => {
                let [quotient, rest] = b.truncated(x, y)?;
                b.or_null(
                    Value::of(if operator == "//" { quotient } else { rest }),
                    is_by_zero(),
                )
            }
            _ => return Err(unknown(operator)),
        })
    }
}
