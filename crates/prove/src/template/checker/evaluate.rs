//! The value of a term, for every x of a piece at once.

use std::cmp::Ordering;
use std::collections::HashMap;

use num_traits::ToPrimitive;

use super::basis::Basis;
use super::piece::Piece;
use super::polynomial::Polynomial;
use super::semigroup::Semigroup;
use super::series::{self, WithRuns};
use super::value::{Fraction, MAX_ITEMS, Value, compared};
use super::{Checked, Obstacle, Part, require};
use crate::template::certificate::Order;
use crate::term::{Definitions, Term};
use crate::translate::VARIABLES;

/// The deepest nesting of terms, through their definitions.
const MAX_DEPTH: usize = 1000;
/// The largest number that a lower bound on the terms of χ is tried against.
const MAX_SHOWN_TERMS: i64 = 1000;

type Locals<'a> = Vec<(&'a str, Value)>;

pub struct Evaluator<'a> {
    definitions: &'a Definitions,
    piece: &'a Piece,
    /// The variables and the semigroup are in the outer variable of the piece.
    variables: &'a [Polynomial],
    semigroup: Option<&'a Semigroup>,
    /// The names without parameters that have been evaluated.
    known: HashMap<&'a str, Value>,
    depth: usize,
}

/// The function that a column is about, as its order and that which shows its harmonicity, and the
/// rest of the name.
fn of_function(name: &str) -> Option<([Order; 2], &str)> {
    let longest = name
        .strip_prefix("max_len_")
        .map(|rest| ([Order::Longest, Order::MostLeast], rest));
    longest.or(name
        .strip_prefix("min_len_")
        .map(|rest| ([Order::Shortest, Order::MostLargest], rest)))
}

fn list(items: impl IntoIterator<Item = Polynomial>) -> Value {
    Value::List(items.into_iter().map(Value::from).collect())
}

impl<'a> Evaluator<'a> {
    pub fn new(
        definitions: &'a Definitions,
        piece: &'a Piece,
        variables: &'a [Polynomial],
        semigroup: Option<&'a Semigroup>,
    ) -> Self {
        let (known, depth) = Default::default();
        Self {
            definitions,
            piece,
            variables,
            semigroup,
            known,
            depth,
        }
    }

    pub fn value(&mut self, term: &'a Term) -> Checked<Value> {
        self.within(term, &mut Locals::new())
    }

    fn within(&mut self, term: &'a Term, locals: &mut Locals<'a>) -> Checked<Value> {
        Obstacle::check_interrupt()?;
        if self.depth == MAX_DEPTH {
            return Err(Obstacle::Beyond(format!(
                "the nesting is past the limit of {MAX_DEPTH} levels"
            )));
        }
        self.depth += 1;
        let value = match term {
            Term::Number(number) => Ok(Polynomial::constant(number.clone()).into()),
            Term::Name(name) => match locals.iter().rfind(|it| it.0 == name) {
                Some((_, value)) => Ok(value.clone()),
                None => self.named(name),
            },
            Term::Call(operator, operands) => self.call(operator, operands, locals),
        };
        self.depth -= 1;
        value
    }

    fn named(&mut self, name: &'a str) -> Checked<Value> {
        if let Some(value) = self.known.get(name) {
            return Ok(value.clone());
        }
        let value = match (self.definitions.get(name), name) {
            (Some(definition), _) => self.value(&definition.body)?,
            (_, "null") => Value::Null,
            _ if let Some((_, value)) = VARIABLES
                .iter()
                .zip(self.variables)
                .find(|it| *it.0 == name) =>
            {
                self.here(value).into()
            }
            _ => self.column(name)?,
        };
        self.known.insert(name, value.clone());
        Ok(value)
    }

    fn call(
        &mut self,
        operator: &str,
        operands: &'a [Term],
        locals: &mut Locals<'a>,
    ) -> Checked<Value> {
        let piece = self.piece;
        match (operator, operands) {
            // The pseudo-Frobenius numbers are counted without their order.
            ("len", [Term::Name(name)]) if name == "pseudo_frobenius" => {
                Ok((self.pseudo_frobenius()?.len() as i64).into())
            }
            ("and" | "or", _) => piece.connected(
                operator == "or",
                operands.iter().map(|it| self.within(it, locals)),
            ),
            ("if", [arms @ .., otherwise]) => {
                for arm in arms.chunks_exact(2) {
                    if piece.truth(&self.within(&arm[0], locals)?)? == Some(true) {
                        return self.within(&arm[1], locals);
                    }
                }
                self.within(otherwise, locals)
            }
            ("for", [Term::Name(item), Term::Name(position), list, body]) => {
                self.joined([item, position], list, body, locals)
            }
            ("<" | "<=" | "=", [x, y])
                if let Some(order) = self.order_by_bound(x, y, locals)? =>
            {
                compared(operator, order)
            }
            _ => {
                let values = operands
                    .iter()
                    .map(|it| self.within(it, locals))
                    .collect::<Checked<Vec<_>>>()?;
                let Some(definition) = self.definitions.get(operator) else {
                    return piece.apply(operator, values);
                };
                require(
                    definition.parameters.len() == values.len(),
                    "a call has the wrong operands",
                )?;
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
    ) -> Checked<Value> {
        let Value::List(items) = self.within(list, locals)? else {
            return Ok(Value::Null);
        };
        let mut all = Vec::new();
        for (position, item) in (1..).zip(items.iter()) {
            locals.extend(names.into_iter().zip([item.clone(), Value::from(position)]));
            let more = self.within(body, locals);
            locals.truncate(locals.len() - 2);
            if let Value::List(more) = more? {
                all.extend_from_slice(&more);
            }
            if all.len() as i64 > MAX_ITEMS {
                return Err(Obstacle::Beyond(format!(
                    "a list is past the limit of {MAX_ITEMS} items"
                )));
            }
        }
        Ok(Value::List(all.into()))
    }

    /// The order of `x` and `y`, if one is the number of terms of χ and a lower bound on it tells.
    fn order_by_bound(
        &mut self,
        x: &'a Term,
        y: &'a Term,
        locals: &mut Locals<'a>,
    ) -> Checked<Option<Ordering>> {
        for (terms, other, order) in [(x, y, Ordering::Greater), (y, x, Ordering::Less)] {
            if let Term::Name(name) = terms
                && let Some(([of_function, _], "chi_terms")) = of_function(name)
                && !self.definitions.contains_key(name)
                && locals.iter().all(|it| it.0 != name)
                && let Value::Number(Fraction { top, bottom }) = self.within(other, locals)?
                && let (Some(count @ 0..=MAX_SHOWN_TERMS), 0, true) =
                    (top.leading().to_i64(), top.degree(), bottom.is_one())
                && self.basis(of_function)?.derivative.quotients.is_empty()
                && self.piece.shows_more_terms(
                    &self.chi(of_function)?,
                    &self.here(&self.semigroup()?.generators[0]),
                    count,
                )?
            {
                return Ok(Some(order));
            }
        }
        Ok(None)
    }

    fn here(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.at(&self.piece.outer)
    }

    pub fn semigroup(&self) -> Checked<&'a Semigroup> {
        self.semigroup
            .ok_or(Obstacle::Lacks(Part::Basis(Order::MostLeast)))
    }

    fn basis(&self, order: Order) -> Checked<&'a Basis> {
        self.semigroup()?
            .bases
            .get(&order)
            .ok_or(Obstacle::Lacks(Part::Basis(order)))
    }

    fn chihat(&self, order: Order) -> Checked<WithRuns> {
        Ok(self.basis(order)?.derivative.at(&self.piece.outer))
    }

    /// χ̂ + Σ t^g·K/(1 − t^g), where g goes through the generators.
    fn chi(&self, order: Order) -> Checked<WithRuns> {
        let (mut chi, semigroup) = (self.chihat(order)?, self.semigroup()?);
        let hilbert = series::collected(self.hilbert()?, self.piece)?;
        for generator in semigroup.generators.iter().map(|it| self.here(it)) {
            chi.quotients.push((
                series::scaled(&hilbert, &Polynomial::constant(1), &generator),
                generator,
            ));
        }
        Ok(chi)
    }

    fn hilbert(&self) -> Checked<Vec<series::Term>> {
        Ok(series::sum(series::at(
            &self.semigroup()?.hilbert,
            &self.piece.outer,
        )))
    }

    fn terms_of_chihat(&self, order: Order) -> Checked<Vec<series::Term>> {
        match self.chihat(order)? {
            WithRuns { terms, quotients } if quotients.is_empty() => Ok(series::sum(terms)),
            _ => Err(Obstacle::Beyond(
                "the terms of χ̂ are no list of a fixed length".into(),
            )),
        }
    }

    fn pseudo_frobenius(&self) -> Checked<Vec<Polynomial>> {
        let all = self.semigroup()?.pseudo_frobenius.as_ref();
        let all = all.ok_or(Obstacle::Lacks(Part::NormalForms))?;
        Ok(all.iter().map(|it| self.here(it)).collect())
    }

    /// The list of the exponents of a numerator and that of its coefficients, in no order.
    pub fn numerator(&self, name: &str) -> Checked<Value> {
        let terms = match of_function(name) {
            Some(([order, _], _)) => self.terms_of_chihat(order)?,
            None => self.hilbert()?,
        };
        let lists = [0, 1].map(|place| list(terms.iter().map(|it| it[place].clone())));
        Ok(Value::List(lists.into()))
    }

    fn column(&self, name: &str) -> Checked<Value> {
        let (semigroup, piece) = (self.semigroup()?, self.piece);
        let generators = || semigroup.generators.iter().map(|it| self.here(it));
        let of_terms = |terms: Vec<series::Term>, place: usize| {
            let ordered = series::collected(terms, piece)?;
            Ok(list(ordered.into_iter().map(|term| term[place].clone())))
        };
        Ok(match (name, of_function(name)) {
            ("generators", _) => list(generators()),
            ("frobenius", _) => {
                let degree = series::degree(&self.hilbert()?, piece)?;
                generators().fold(degree, |rest, it| &rest - &it).into()
            }
            ("genus", _) => Value::Number(Fraction {
                top: self.here(&semigroup.twice_genus),
                bottom: Polynomial::constant(2),
            }),
            ("pseudo_frobenius", _) => list(piece.ascending(self.pseudo_frobenius()?)?),
            ("hilbert_exponents", _) => of_terms(self.hilbert()?, 0)?,
            ("hilbert_coefficients", _) => of_terms(self.hilbert()?, 1)?,
            ("max_len_harmonic", Some(([_, order], _))) => {
                self.basis(order)?.is_harmonic(1, piece)?.into()
            }
            ("min_len_harmonic", Some(([_, order], _))) => {
                self.basis(order)?.is_harmonic(-1, piece)?.into()
            }
            (_, Some(([order, _], "chihat_exponents"))) => {
                of_terms(self.terms_of_chihat(order)?, 0)?
            }
            (_, Some(([order, _], "chihat_coefficients"))) => {
                of_terms(self.terms_of_chihat(order)?, 1)?
            }
            (_, Some(([order, _], "chihat_degree"))) => {
                self.chihat(order)?.degree(self.piece)?.into()
            }
            (_, Some(([order, _], "chihat_terms"))) => {
                self.piece.terms(&self.chihat(order)?)?.into()
            }
            (_, Some(([order, _], "chi_terms"))) => self.piece.terms(&self.chi(order)?)?.into(),
            _ => return Err(Obstacle::unknown(name)),
        })
    }
}
