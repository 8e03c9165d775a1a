//! What is proved along a template, and its object in JSON.

use nsurvey_language::print::Markup;
use nsurvey_language::syntax::Syntax;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::wrapped;
use nsurvey_prove::template::certificate::Whole;
use nsurvey_prove::template::{Closed, Rational, Theorem};
use num_bigint::BigInt;
use num_traits::Zero;
use serde::Serialize;

use super::setting::Setting;
use super::wording::Wording;
use super::{Outcome, Status, as_json};
use crate::output::latex;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Condition,
    List {
        of_booleans: bool,
    },
    /// The list of its exponents, and that of its coefficients.
    Numerator,
}

impl Kind {
    /// Whether its numbers are truths.
    pub fn is_boolean(self) -> bool {
        matches!(self, Self::Condition | Self::List { of_booleans: true })
    }
}

pub struct Hypothesis {
    pub generators: Vec<Syntax>,
    pub variables: Vec<String>,
    /// The first value of the first variable, and that of each other in the earlier ones.
    pub first: BigInt,
    pub further: Vec<Syntax>,
}

impl Hypothesis {
    /// The first value of each variable, as an expression.
    pub fn firsts(&self) -> Vec<String> {
        let further = self.further.iter().map(Syntax::to_string);
        [self.first.to_string()]
            .into_iter()
            .chain(further)
            .collect()
    }
}

pub struct Finding<'a> {
    pub hypothesis: &'a Hypothesis,
    pub setting: &'a Setting,
    pub name: &'a str,
    pub kind: Kind,
    pub theorem: Theorem,
    /// The generators at any first failure.
    pub counterexample: Vec<BigInt>,
    /// Why it says nothing of any member, if it does not.
    pub silence: Option<&'static str>,
}

/// A value in JSON: that at one n, or a polynomial by its coefficients.
#[derive(Serialize)]
#[serde(untagged)]
enum Json {
    Null,
    Integer(Whole),
    Fraction(String),
    List(Vec<Self>),
}

impl Json {
    fn of(value: &Closed, number: &dyn Fn(&[Rational]) -> Self) -> Self {
        match value {
            Closed::Absent | Closed::Null => Self::Null,
            Closed::Number(coefficients) => number(coefficients),
            Closed::List(items) => {
                Self::List(items.iter().map(|it| Self::of(it, number)).collect())
            }
        }
    }

    fn at_one_value(value: &Closed) -> Self {
        Self::of(value, &|it| {
            Self::Integer(Whole(it.first().map_or(BigInt::ZERO, Rational::to_integer)))
        })
    }
}

#[derive(Serialize)]
struct Counterexample {
    n: Whole,
    generators: Vec<Whole>,
}

#[derive(Serialize)]
struct Object<'a> {
    expr: &'a str,
    status: Status,
    variable: &'a str,
    first: Whole,
    period: usize,
    degree: usize,
    from: Whole,
    coefficients: Vec<Json>,
    exceptions: Option<Vec<(Whole, Json)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    among: Option<&'a str>,
    vacuous: bool,
    sometimes_null: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

pub fn undecided(name: &str, reason: &str) -> Result<Outcome> {
    let sentence = format!("Undecided: {name}, because {reason}.");
    Ok(Outcome {
        status: Status::Undecided,
        json: as_json(
            &serde_json::json!({"expr": name, "status": Status::Undecided, "reason": reason}),
        )?,
        latex: latex::escaped(&sentence),
        text: wrapped(&sentence),
        line: None,
    })
}

fn degree(value: &Closed) -> usize {
    match value {
        Closed::Number(coefficients) => coefficients.len().saturating_sub(1),
        Closed::List(items) => items.iter().map(degree).max().unwrap_or(0),
        _ => 0,
    }
}

pub fn padded(coefficients: &[Rational], degree: usize) -> Vec<Rational> {
    (0..=degree)
        .map(|it| coefficients.get(it).cloned().unwrap_or_else(Rational::zero))
        .collect()
}

impl Finding<'_> {
    pub fn degree(&self) -> usize {
        self.theorem.classes.iter().map(degree).max().unwrap_or(0)
    }

    pub fn outcome(&self) -> Result<Outcome> {
        let Theorem {
            classes,
            from,
            exceptions,
            first_failure,
            ..
        } = &self.theorem;
        let (status, degree) = (
            Status::of(first_failure.is_some(), self.silence),
            self.degree(),
        );
        let polynomial = |it: &[Rational]| {
            Json::List(
                padded(it, degree)
                    .iter()
                    .map(|c| Json::Fraction(c.to_string()))
                    .collect(),
            )
        };
        let exception =
            |(n, value): &(BigInt, Closed)| (Whole(n.clone()), Json::at_one_value(value));
        let json = as_json(&Object {
            expr: self.name,
            status,
            variable: &self.hypothesis.variables[0],
            first: Whole(self.hypothesis.first.clone()),
            period: classes.len(),
            degree,
            from: Whole(from.clone()),
            coefficients: classes.iter().map(|it| Json::of(it, &polynomial)).collect(),
            exceptions: exceptions
                .as_ref()
                .map(|all| all.iter().map(exception).collect()),
            counterexample: first_failure.clone().map(|n| Counterexample {
                n: Whole(n),
                generators: self.counterexample.iter().cloned().map(Whole).collect(),
            }),
            among: self.setting.restrictions.as_deref(),
            vacuous: self.silence.is_some(),
            sometimes_null: self.theorem.is_sometimes_null,
            reason: self.silence,
        })?;
        if let Some(reason) = self.silence {
            return Ok(Outcome {
                json,
                ..undecided(self.name, reason)?
            });
        }
        let [text, latex] = [Markup::Text, Markup::Latex].map(|it| Wording::new(self, it).whole());
        Ok(Outcome {
            status,
            json,
            text,
            latex,
            line: None,
        })
    }
}
