//! The sentences of a theorem along a template, in text and in LaTeX.

use nsurvey_math::support::text::{counted, joined, wrapped};
use nsurvey_prove::template::{Closed, Rational, Theorem};
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::Markup;
use super::theorem::{Finding, Hypothesis, Kind, padded};
use crate::formula::quasipolynomial::Quasipolynomial;
use crate::formula::spelling::{Spelling, joined_classes};
use crate::output::latex;

/// The most exceptions that are listed.
const MAX_SHOWN: usize = 200;

pub struct Wording<'a> {
    finding: &'a Finding<'a>,
    spelling: Spelling<'a>,
    markup: Markup,
}

impl<'a> Wording<'a> {
    pub fn new(finding: &'a Finding, markup: Markup) -> Self {
        let spelling = Spelling {
            name: finding.name,
            variables: std::slice::from_ref(&finding.hypothesis.variable),
            is_boolean: matches!(
                finding.kind,
                Kind::Condition | Kind::List { of_booleans: true }
            ),
            in_latex: markup == Markup::Latex,
        };
        Self {
            finding,
            spelling,
            markup,
        }
    }

    /// The variable, a sign and a number.
    fn beside(&self, signs: [&str; 2], number: &BigInt) -> String {
        self.markup.math(&format!(
            "{} {} {number}",
            self.spelling.variable(0),
            self.markup.either(signs[0], signs[1])
        ))
    }

    fn from(&self, first: &BigInt) -> String {
        self.beside(["≥", "\\ge"], first)
    }

    fn angled(&self, generators: &str) -> String {
        self.markup.either(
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
        let power = self.markup.either(
            format!("{t}^{}", enclosed(power.clone())),
            format!("{t}^{{{power}}}"),
        );
        let product = match &size[..] {
            _ if exponent.is_empty() => enclosed(factor),
            [only] if only.is_one() => power,
            [_] => factor + &power,
            _ => enclosed(factor) + self.markup.either("·", "\\,") + &power,
        };
        let sign = if is_negative {
            self.spelling.minus()
        } else {
            "+"
        };
        format!("{sign} {}", self.unbroken(&product))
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
                let sum = joined(terms, " ").replacen(' ', "", 1);
                sum.trim_start_matches('+').into()
            }
            Closed::List(items) => format!(
                "[{}]",
                joined(
                    items.iter().map(|it| self.value(it)),
                    self.markup.either(", ", ",\\allowbreak ")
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
        let semigroup = self.angled(
            &self
                .markup
                .either(generators.clone(), latex::expression(generators)),
        );
        let mut text = format!(
            "Let {}, where {} is an integer",
            self.markup.math(&format!("S = {semigroup}")),
            self.from(first)
        );
        if restrictions.is_some()
            || self.finding.theorem.exceptions.is_none()
            || self.finding.values().any(|it| *it == Closed::Absent)
        {
            text += &format!(
                " for which {} is a numerical semigroup other than {}",
                self.markup.math("S"),
                self.markup.either("ℕ", "$\\mathbf{N}$")
            );
        }
        text + &self
            .markup
            .restrictions(restrictions.as_deref(), definitions)
            + "."
    }

    /// A sentence for each value that some classes have.
    fn by_classes(&self) -> String {
        let classes = &self.finding.theorem.classes;
        let name = match (self.finding.kind, self.finding.name.strip_suffix("_chihat")) {
            (Kind::Numerator, Some(function)) => self.markup.either(
                format!("χ̂ of {function}"),
                format!("\\hat\\chi_{{{}}}", self.spelling.words(function)),
            ),
            (Kind::Numerator, None) => "K".into(),
            _ => self.spelling.words(self.finding.name),
        };
        let line = |(value, residues): (&Closed, Vec<usize>)| {
            let equation = self.markup.math(&format!("{name} = {}", self.value(value)));
            let condition = (classes.len() > 1).then(|| {
                self.markup
                    .math(&self.spelling.condition(&residues, classes.len()))
            });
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
        self.markup.either(
            lines.clone(),
            format!("\\begin{{itemize}}\\raggedright\n{lines}\n\\end{{itemize}}"),
        )
    }

    fn display(&self) -> String {
        if let (Kind::Condition, [value]) = (self.finding.kind, &self.finding.theorem.classes[..]) {
            let statement = self.markup.expression(self.finding.name);
            return format!("  {statement} is {}.", self.markup.math(&self.value(value)));
        }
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
        self.markup.either(
            format!("  {}", formula.replace('\n', "\n  ")),
            format!("\\[\n{formula}\n\\]"),
        )
    }

    /// Those among the members, in runs of neighbours that have one value, unless those are too many to show.
    fn exceptions(&self) -> Option<Vec<&[(BigInt, Closed)]>> {
        let all = self.finding.theorem.exceptions.as_ref()?;
        let runs = all.chunk_by(|one, next| &one.0 + 1 == next.0 && one.1 == next.1);
        Some(Vec::from_iter(runs.filter(|it| it[0].1 != Closed::Absent)))
            .filter(|it| it.len() <= MAX_SHOWN)
    }

    /// Text is not broken into lines inside this.
    fn unbroken(&self, text: &str) -> String {
        text.replace(' ', self.markup.either("\u{a0}", " "))
    }

    fn values_at(&self, exceptions: &[&[(BigInt, Closed)]]) -> String {
        let one = |run: &&[(BigInt, Closed)]| {
            let (first, value) = &run[0];
            let place = match &run[1..] {
                [] => format!("at {}", self.beside(["=", "="], first)),
                [.., (last, _)] => format!("from {} to {last}", self.beside(["=", "="], first)),
            };
            let gap = self.unbroken(" ");
            self.markup.math(&self.value(value)) + &gap + &self.unbroken(&place)
        };
        joined(exceptions.iter().map(one), "; ")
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
            Some(shown) if has_no_late_member => format!(
                "Before that, {} is {}.",
                self.markup.prose(self.finding.name),
                self.values_at(&shown)
            ),
            Some(shown) => format!(
                "The same holds for {}, except that it is {}.",
                self.beside(["<", "<"], from),
                self.values_at(&shown)
            ),
            None => match exceptions {
                Some(all) => self.markup.prose(&format!(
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

    pub fn whole(&self) -> String {
        let Finding {
            name,
            kind,
            theorem,
            counterexample,
            ..
        } = self.finding;
        let heading = |word: &str| self.markup.heading(word);
        let opening = format!("{} {}", heading("Theorem"), self.hypothesis());
        let statement = self.markup.expression(name);
        let text = match &theorem.first_failure {
            Some(n) => {
                let generators = joined(counterexample, ", ");
                let (n, semigroup) = (
                    self.beside(["=", "="], n),
                    self.markup.math(&self.angled(&generators)),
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
