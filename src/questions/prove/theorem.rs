//! What is proved along a template, as a theorem in each format.

use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{counted, joined, wrapped};
use nsurvey_prove::template::certificate::Whole;
use nsurvey_prove::template::{Closed, Rational, Theorem};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use serde::Serialize;

use super::{Outcome, Status, as_json};
use crate::formula::quasipolynomial::Quasipolynomial;
use crate::formula::spelling::{Spelling, joined_classes};
use crate::output::latex;

/// The most exceptions that text and LaTeX list.
const MAX_SHOWN: usize = 200;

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

pub struct Hypothesis {
    pub generators: String,
    pub variable: String,
    pub first: BigInt,
    pub restrictions: Option<String>,
    pub definitions: Vec<String>,
}

pub struct Finding<'a> {
    pub hypothesis: &'a Hypothesis,
    pub name: &'a str,
    pub kind: Kind,
    pub theorem: Theorem,
    /// The generators at any first failure.
    pub counterexample: Closed,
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
    generators: Json,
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
    })
}

fn degree(value: &Closed) -> usize {
    match value {
        Closed::Number(coefficients) => coefficients.len().saturating_sub(1),
        Closed::List(items) => items.iter().map(degree).max().unwrap_or(0),
        _ => 0,
    }
}

fn padded(coefficients: &[Rational], degree: usize) -> Vec<Rational> {
    (0..=degree)
        .map(|it| coefficients.get(it).cloned().unwrap_or_else(Rational::zero))
        .collect()
}

impl Finding<'_> {
    fn degree(&self) -> usize {
        self.theorem.classes.iter().map(degree).max().unwrap_or(0)
    }

    fn values(&self) -> impl Iterator<Item = &Closed> {
        let early = self
            .theorem
            .exceptions
            .iter()
            .flatten()
            .map(|(_, value)| value);
        self.theorem.classes.iter().chain(early)
    }

    pub fn outcome(&self) -> Result<Outcome> {
        let Theorem {
            classes,
            from,
            exceptions,
            first_failure,
        } = &self.theorem;
        let (status, degree) = (
            if first_failure.is_some() {
                Status::False
            } else {
                Status::Proved
            },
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
            variable: &self.hypothesis.variable,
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
                generators: Json::at_one_value(&self.counterexample),
            }),
            among: self.hypothesis.restrictions.as_deref(),
        })?;
        let [text, latex] = [false, true].map(|in_latex| Wording::new(self, in_latex).whole());
        Ok(Outcome {
            status,
            json,
            text,
            latex,
        })
    }
}

struct Wording<'a> {
    finding: &'a Finding<'a>,
    spelling: Spelling<'a>,
}

impl<'a> Wording<'a> {
    fn new(finding: &'a Finding, in_latex: bool) -> Self {
        let spelling = Spelling {
            name: finding.name,
            variables: std::slice::from_ref(&finding.hypothesis.variable),
            is_boolean: matches!(
                finding.kind,
                Kind::Condition | Kind::List { of_booleans: true }
            ),
            in_latex,
        };
        Self { finding, spelling }
    }

    /// One of two spellings: that for text, or that for LaTeX.
    fn either<T>(&self, text: T, latex: T) -> T {
        if self.spelling.in_latex { latex } else { text }
    }

    fn math(&self, formula: &str) -> String {
        self.either(formula.into(), format!("${formula}$"))
    }

    fn prose(&self, text: &str) -> String {
        self.either(text.into(), latex::escaped(text))
    }

    /// The variable, a sign and a number.
    fn beside(&self, signs: [&str; 2], number: &BigInt) -> String {
        self.math(&format!(
            "{} {} {number}",
            self.spelling.variable(0),
            self.either(signs[0], signs[1])
        ))
    }

    fn from(&self, first: &BigInt) -> String {
        self.beside(["≥", "\\ge"], first)
    }

    fn angled(&self, generators: &str) -> String {
        self.either(
            format!("⟨{generators}⟩"),
            format!("\\langle {generators} \\rangle"),
        )
    }

    /// `c·t^e`, with its sign in front.
    fn term(&self, exponent: &[Rational], coefficient: &[Rational]) -> String {
        let is_negative = coefficient.last().is_some_and(Signed::is_negative);
        let size = Vec::from_iter(
            coefficient
                .iter()
                .map(|it| if is_negative { -it } else { it.clone() }),
        );
        let enclosed = |text: String| match text.chars().all(|c| c.is_ascii_alphanumeric()) {
            true => text,
            false => format!("({text})"),
        };
        let t = if self.finding.hypothesis.variable == "t" {
            "z"
        } else {
            "t"
        };
        let [factor, power] = [&size[..], exponent].map(|it| self.spelling.polynomial(it));
        let power = self.either(
            format!("{t}^{}", enclosed(power.clone())),
            format!("{t}^{{{power}}}"),
        );
        let product = match &size[..] {
            _ if exponent.is_empty() => enclosed(factor),
            [only] if only.is_one() => power,
            [_] => factor + &power,
            _ => enclosed(factor) + self.either("·", "\\,") + &power,
        };
        format!(
            "{} {product}",
            if is_negative {
                self.spelling.minus()
            } else {
                "+"
            }
        )
    }

    fn value(&self, value: &Closed) -> String {
        match value {
            Closed::Number(coefficients) => self.spelling.polynomial(coefficients),
            Closed::List(both)
                if self.finding.kind == Kind::Numerator
                    && let [Closed::List(exponents), Closed::List(coefficients)] = &both[..] =>
            {
                let terms = exponents
                    .iter()
                    .zip(coefficients)
                    .filter_map(|pair| match pair {
                        (Closed::Number(exponent), Closed::Number(coefficient)) => {
                            Some(self.term(exponent, coefficient))
                        }
                        _ => None,
                    });
                joined(terms, " ").trim_start_matches("+ ").into()
            }
            Closed::List(items) => format!(
                "[{}]",
                joined(
                    items.iter().map(|it| self.value(it)),
                    self.either(", ", ",\\allowbreak ")
                )
            ),
            Closed::Absent | Closed::Null => self.spelling.words("undefined"),
        }
    }

    fn hypothesis(&self) -> String {
        let Hypothesis {
            generators,
            first,
            restrictions,
            definitions,
            ..
        } = self.finding.hypothesis;
        let semigroup =
            self.angled(&self.either(generators.clone(), latex::expression(generators)));
        let mut text = format!(
            "Let {}, where {} is an integer",
            self.math(&format!("S = {semigroup}")),
            self.from(first)
        );
        if restrictions.is_some()
            || self.finding.theorem.exceptions.is_none()
            || self.finding.values().any(|it| *it == Closed::Absent)
        {
            text += &format!(
                " for which {} is a numerical semigroup other than {}",
                self.math("S"),
                self.either("ℕ", "$\\mathbf{N}$")
            );
        }
        if let Some(restrictions) = restrictions {
            text += &self.prose(&format!(" ({restrictions})"));
        }
        if !definitions.is_empty() {
            text += &self.prose(&format!(". Define {}", definitions.join("; ")));
        }
        text + "."
    }

    /// A sentence for each value that some classes have.
    fn by_classes(&self) -> String {
        let classes = &self.finding.theorem.classes;
        let name = match (self.finding.kind, self.finding.name.strip_suffix("_chihat")) {
            (Kind::Numerator, Some(function)) => self.either(
                format!("χ̂ of {function}"),
                format!("\\hat\\chi_{{{}}}", self.spelling.words(function)),
            ),
            (Kind::Numerator, None) => "K".into(),
            _ => self.spelling.words(self.finding.name),
        };
        let line = |(value, residues): (&Closed, Vec<usize>)| {
            let equation = self.math(&format!("{name} = {}", self.value(value)));
            let condition = (classes.len() > 1)
                .then(|| self.math(&self.spelling.condition(&residues, classes.len())));
            match (condition, self.spelling.in_latex) {
                (Some(condition), true) => format!("\\item {condition}, then {equation}"),
                (None, true) => format!("\\item {equation}"),
                (Some(condition), false) => format!(
                    "  {condition}:\n      {}",
                    wrapped(&equation).replace('\n', "\n        ")
                ),
                (None, false) => format!("  {}", wrapped(&equation).replace('\n', "\n    ")),
            }
        };
        let cases = joined_classes(classes.iter())
            .into_iter()
            .filter(|case| *case.0 != Closed::Absent);
        let lines = joined(cases.map(line), "\n");
        self.either(
            lines.clone(),
            format!("\\begin{{itemize}}\\raggedright\n{lines}\n\\end{{itemize}}"),
        )
    }

    fn display(&self) -> String {
        let degree = self.finding.degree();
        let class = |value: &Closed| match value {
            Closed::Number(coefficients) => Some(padded(coefficients, degree)),
            _ => None,
        };
        let classes = Vec::from_iter(self.finding.theorem.classes.iter().map(class));
        if classes.iter().all(Option::is_none) {
            return self.by_classes();
        }
        let formula = self.spelling.of(&Quasipolynomial { degree, classes });
        self.either(
            format!("  {}", formula.replace('\n', "\n  ")),
            format!("\\[\n{formula}\n\\]"),
        )
    }

    /// Those among the members, unless there are too many to show.
    fn exceptions(&self) -> Option<Vec<&(BigInt, Closed)>> {
        let all = self.finding.theorem.exceptions.as_ref()?;
        Some(Vec::from_iter(
            all.iter().filter(|it| it.1 != Closed::Absent),
        ))
        .filter(|it| it.len() <= MAX_SHOWN)
    }

    fn except(&self, exceptions: &[&(BigInt, Closed)]) -> String {
        let one = |(n, value): &&(BigInt, Closed)| {
            format!(
                "{} at {}",
                self.math(&self.value(value)),
                self.beside(["=", "="], n)
            )
            .replace(' ', self.either("\u{a0}", " "))
        };
        let unbroken = |it| {
            if self.finding.kind == Kind::Numerator {
                one(it).replace('\u{a0}', " ")
            } else {
                one(it)
            }
        };
        format!(
            "except that it is {}.",
            joined(exceptions.iter().map(unbroken), "; ")
        )
    }

    /// The hypothesis, then what holds for all large n, and then the values that differ.
    fn formula(&self, opening: &str) -> String {
        let Theorem {
            classes,
            from,
            exceptions,
            ..
        } = &self.finding.theorem;
        let has_no_late_member = classes.iter().all(|it| *it == Closed::Absent);
        let early = match self.exceptions() {
            Some(shown) if shown.is_empty() && has_no_late_member => {
                return wrapped(&format!(
                    "{opening} There is no such integer, so the statement says nothing."
                ));
            }
            Some(shown) if shown.is_empty() => {
                return format!(
                    "{}\n{}",
                    wrapped(&format!("{opening} Then")),
                    self.display()
                );
            }
            Some(shown) if has_no_late_member => self.except(&shown).replace(
                "except that it is",
                &format!("Before that, {} is", self.prose(self.finding.name)),
            ),
            Some(shown) => format!(
                "The same holds for {}, {}",
                self.beside(["<", "<"], from),
                self.except(&shown)
            ),
            None => match exceptions {
                Some(all) => self.prose(&format!(
                    "It differs at {} before that, which --format json lists.",
                    counted(all.len() as u64, "value")
                )),
                None => String::new(),
            },
        };
        let late = match has_no_late_member {
            true => wrapped(&format!(
                "{opening} There is no such integer with {}.",
                self.from(from)
            )),
            false => format!(
                "{}\n{}",
                wrapped(&format!("{opening} If {}, then", self.from(from))),
                self.display()
            ),
        };
        format!("{late}\n{}", wrapped(&early)).trim_end().into()
    }

    fn whole(&self) -> String {
        let Finding {
            name,
            kind,
            theorem,
            counterexample,
            ..
        } = self.finding;
        let heading =
            |word: &str| self.either(format!("{word}."), format!("\\noindent\\textbf{{{word}.}}"));
        let opening = format!("{} {}", heading("Theorem"), self.hypothesis());
        let statement = self.math(&self.either((*name).into(), latex::expression(name)));
        let text = match &theorem.first_failure {
            Some(n) => {
                let generators = Json::at_one_value(counterexample);
                let generators = as_json(&generators)
                    .unwrap_or_default()
                    .replace(['[', ']'], "")
                    .replace(',', ", ");
                let (n, semigroup) = (
                    self.beside(["=", "="], n),
                    self.math(&self.angled(&generators)),
                );
                let verdict = format!(
                    "{} {statement} first fails at {n}, for {semigroup}.",
                    heading("False")
                );
                format!("{}\n\n{}", wrapped(&verdict), self.formula(&opening))
            }
            None if *kind == Kind::Condition
                && self
                    .finding
                    .values()
                    .any(|it| matches!(it, Closed::Number(_))) =>
            {
                let may_be_null = theorem.exceptions.is_none()
                    || self.finding.values().any(|it| *it == Closed::Null);
                let defined = if may_be_null {
                    ", wherever that is defined"
                } else {
                    ""
                };
                wrapped(&format!("{opening} Then {statement}{defined}."))
            }
            None => self.formula(&opening),
        };
        text.replace('\u{a0}', " ")
    }
}
