//! Polynomials in several variables, and conditions on them, as expressions that a user could type.

use nsurvey_language::syntax::quoted;
use nsurvey_math::support::text::joined;
use nsurvey_prove::template::Condition;
use nsurvey_prove::template::checker::{Fraction, Polynomial, Value};
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::factors::{Term, over_one_denominator};

/// What the variables of a polynomial stand for.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub variables: &'a [String],
    /// If this is given, each stands for this number to the power of its name.
    pub base: Option<u64>,
}

impl<'a> Names<'a> {
    pub fn plain(variables: &'a [String]) -> Self {
        Self {
            variables,
            base: None,
        }
    }

    fn raised(self, name: &str, power: usize) -> String {
        match (self.base, power) {
            (Some(base), _) => format!("{}^{}", BigInt::from(base).pow(power as u32), quoted(name)),
            (None, 1) => quoted(name),
            (None, _) => format!("{}^{power}", quoted(name)),
        }
    }
}

/// A sum of products, each with whether it is negative.
pub fn signed_sum(terms: impl Iterator<Item = (bool, String)>) -> String {
    let signed = |(is_negative, it)| format!("{} {it}", if is_negative { '-' } else { '+' });
    match joined(terms.map(signed), " ").split_at_checked(2) {
        Some(("+ ", rest)) => rest.into(),
        Some((_, rest)) => format!("-{rest}"),
        None => "0".into(),
    }
}

/// Of some exponents and coefficients. The highest degree comes first, unless the sum would then start with a minus.
fn sum(mut terms: Vec<(Vec<usize>, BigInt)>, names: Names) -> String {
    terms.sort_by_key(|it| std::cmp::Reverse(it.0.iter().sum::<usize>()));
    if let Some(first) = terms.iter().position(|it| it.1.is_positive()) {
        terms[..=first].rotate_right(1);
    }
    let term = |(powers, coefficient): (Vec<usize>, BigInt)| {
        let raised = names.variables.iter().zip(&powers).filter(|it| *it.1 > 0);
        let mut factors = Vec::from_iter(raised.map(|(name, &power)| names.raised(name, power)));
        if factors.is_empty() || !coefficient.abs().is_one() {
            factors.insert(0, coefficient.abs().to_string());
        }
        (coefficient.is_negative(), factors.join("*"))
    };
    signed_sum(terms.into_iter().map(term))
}

fn polynomial(polynomial: &Polynomial, names: Names) -> String {
    let terms = polynomial.terms().iter().rev();
    sum(
        terms
            .map(|(powers, it)| (powers.map(|it| it as usize).into(), it.clone()))
            .collect(),
        names,
    )
}

/// Over one denominator.
pub fn of_terms(terms: &[Term], names: Names) -> String {
    let (tops, bottom) = over_one_denominator(terms.iter().map(|it| &it.1));
    let top = sum(
        terms.iter().map(|it| it.0.clone()).zip(tops).collect(),
        names,
    );
    if bottom.is_one() {
        top
    } else {
        format!("({top})/{bottom}")
    }
}

fn enclosed(sum: &Polynomial, names: Names) -> String {
    match sum.terms().len() {
        0 | 1 if names.base.is_none() => polynomial(sum, names),
        _ => format!("({})", polynomial(sum, names)),
    }
}

/// With `of_booleans`, each number is a truth.
pub fn value(value: &Value, names: Names, of_booleans: bool) -> String {
    match value {
        Value::Null => "NULL".into(),
        Value::List(items) => {
            let items = items.iter().map(|it| self::value(it, names, of_booleans));
            format!("[{}]", joined(items, ", "))
        }
        Value::Number(it) if of_booleans => (!it.top.is_zero()).to_string(),
        Value::Number(it) if it.bottom.is_one() => polynomial(&it.top, names),
        Value::Number(Fraction { top, bottom }) => {
            format!("{}/{}", enclosed(top, names), bottom.leading())
        }
    }
}

/// The last variable that it has stands on the left.
pub fn condition(condition: &Condition, names: Names) -> String {
    let (sum, signs) = match condition {
        Condition::Zero(sum) => (sum, ["=", "="]),
        Condition::NotNegative(sum) => (sum, [">=", "<="]),
        Condition::Congruent(sum, modulus, remainder) => {
            return format!("{} % {modulus} = {remainder}", enclosed(sum, names));
        }
    };
    let last = sum
        .terms()
        .iter()
        .max_by_key(|it| Vec::from_iter(it.0.iter().rev()));
    let Some(last) = last else {
        return "true".into();
    };
    let (left, is_turned) = (Polynomial::of_terms([last.clone()]), last.1.is_negative());
    let sides = [left.clone(), &left - sum].map(|it| it.times(if is_turned { -1 } else { 1 }));
    let [left, right] = sides.map(|it| polynomial(&it, names));
    format!("{left} {} {right}", signs[usize::from(is_turned)])
}
