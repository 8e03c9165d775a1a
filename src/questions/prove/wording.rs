//! The sentences of a theorem along a template, in text and in LaTeX.

use nsurvey_language::Formula;
use nsurvey_language::print::{Markup, Printer};
use nsurvey_math::support::text::{counted, joined, wrapped};
use nsurvey_prove::template::{Closed, Rational, Theorem};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::IF_DEFINED;
use super::theorem::{Finding, Hypothesis, Kind, padded};
use crate::formula::quasipolynomial::Quasipolynomial;
use crate::formula::spelling::{Spelling, joined_classes};

/// The most exceptions that are listed.
const MAX_SHOWN: usize = 200;

/// Of some terms, each with its sign and a blank in front.
pub fn signed_sum(terms: impl IntoIterator<Item = String>) -> String {
    joined(terms, " ")
        .replacen(' ', "", 1)
        .trim_start_matches('+')
        .into()
}

/// Some equations one below another, each with any condition and its word "if".
pub fn list_of_cases(
    markup: Markup,
    cases: impl IntoIterator<Item = (Option<String>, String)>,
) -> String {
    let line = |(condition, equation): (Option<String>, String)| match (
        condition,
        markup == Markup::Latex,
    ) {
        (Some(condition), true) => format!("\\item {condition}, then {equation}"),
        (None, true) => format!("\\item {equation}"),
        (Some(condition), false) => format!(
            "  {condition}:\n      {}",
            wrapped(&equation).replace('\n', "\n        ")
        ),
        (None, false) => format!("  {}", wrapped(&equation).replace('\n', "\n    ")),
    };
    let lines = joined(cases.into_iter().map(line), "\n");
    markup.either(
        lines.clone(),
        format!("\\begin{{itemize}}\\raggedright\n{lines}\n\\end{{itemize}}"),
    )
}

pub struct Wording<'a> {
    finding: &'a Finding<'a>,
    printer: Printer<'a>,
    spelling: Spelling<'a>,
    markup: Markup,
}

impl<'a> Wording<'a> {
    pub fn new(finding: &'a Finding, markup: Markup) -> Self {
        let Hypothesis {
            generators,
            variables,
            first,
            ..
        } = finding.hypothesis;
        let mut printer = finding.setting.printer(markup, &joined(generators, ", "));
        printer
            .natural
            .extend((!first.is_negative()).then(|| variables[0].clone()));
        let spelling = Spelling {
            side: match finding.kind {
                Kind::Numerator => printer.numerator(finding.name),
                _ => printer.side(&finding.setting.claim),
            },
            variables,
            is_boolean: finding.kind.is_boolean(),
            markup,
            remainder: printer.unused(Spelling::REMAINDERS),
            names_empty_classes: false,
        };
        Self {
            finding,
            printer,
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

    /// `c·t^e`, with its sign in front.
    fn term(&self, exponent: &[Rational], coefficient: &[Rational]) -> String {
        let is_negative = coefficient.last().is_some_and(Signed::is_negative);
        let size = Vec::from_iter(
            coefficient
                .iter()
                .map(|it| if is_negative { -it } else { it.clone() }),
        );
        let enclosed =
            |text: String| match text.chars().count() == 1 || text.parse::<BigInt>().is_ok() {
                true => text,
                false => format!("({text})"),
            };
        let t = self.printer.unused("tzx");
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
            self.markup.minus()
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
                signed_sum(terms)
            }
            Closed::List(items) => format!(
                "[{}]",
                joined(
                    items.iter().map(|it| self.value(it)),
                    self.markup.either(", ", ",\\allowbreak ")
                )
            ),
            Closed::Absent | Closed::Null => self.markup.words("undefined"),
        }
    }

    /// That the claim has this `value`.
    fn equation(&self, value: &Closed) -> String {
        let is_boolean =
            !matches!(value, Closed::List(_)) && self.spelling.is_boolean || *value == Closed::Null;
        Spelling {
            is_boolean,
            ..self.spelling.clone()
        }
        .equation(&self.value(value))
    }

    /// What the variable must be for the generators to give a member, if its class tells that.
    fn kind_of_integer(&self) -> Option<String> {
        let Theorem {
            classes,
            exceptions,
            ..
        } = &self.finding.theorem;
        let is_member = |class: usize| classes[class % classes.len()] != Closed::Absent;
        let class_of = |n: &BigInt| n.mod_floor(&classes.len().into()).try_into().unwrap_or(0);
        if exceptions
            .as_ref()?
            .iter()
            .any(|(n, _)| !is_member(class_of(n)))
        {
            return None;
        }
        let repeats =
            |&period: &usize| (0..classes.len()).all(|it| is_member(it) == is_member(it + period));
        let period = (1..=classes.len()).find(repeats)?;
        let members = Vec::from_iter((0..period).filter(|&it| is_member(it)));
        let is_prime_to = (0..period).all(|it| is_member(it) == (it.gcd(&period) == 1));
        Some(match (period, &members[..]) {
            (_, []) => return None,
            (1, _) => "an integer".into(),
            (2, [remainder]) => ["even", "odd"][*remainder].into(),
            _ if is_prime_to => format!("prime to {period}"),
            _ => format!(
                "an integer with {}",
                self.markup
                    .math(&self.spelling.congruence(&members, period))
            ),
        })
    }

    fn hypothesis(&self) -> String {
        let Finding {
            hypothesis,
            setting,
            theorem,
            ..
        } = self.finding;
        // In a template, a name means its variable and never a column.
        let vocabulary = Formula::vocabulary(self.spelling.variables, setting.definitions());
        let generators = self
            .printer
            .with_vocabulary(&vocabulary, |it| it.items(&hypothesis.generators));
        let (letter, kind) = (self.printer.semigroup(), self.kind_of_integer());
        let has_other_gaps = kind.is_none()
            || theorem
                .exceptions
                .iter()
                .flatten()
                .any(|it| it.1 == Closed::Absent);
        let is_semigroup = (has_other_gaps || setting.restrictions.is_some()).then(|| {
            let naturals = self.markup.either("ℕ", r"$\mathbf{N}$");
            format!(
                "{} is a numerical semigroup other than {naturals}",
                self.markup.math(&letter)
            )
        });
        format!(
            "Let {} be {}, and {}.{}",
            self.from(&hypothesis.first),
            kind.unwrap_or("an integer".into()),
            self.markup
                .math(&format!("{letter} = {}", self.markup.angled(&generators))),
            setting.sentences(&self.printer, is_semigroup)
        )
    }

    /// A sentence for each value that some classes have.
    fn by_classes(&self) -> String {
        let classes = &self.finding.theorem.classes;
        let mut cases = joined_classes(classes.iter());
        cases.retain(|case| *case.0 != Closed::Absent);
        let has_several = cases.len() > 1;
        let line = |(value, residues): (&Closed, Vec<usize>)| {
            let equation = self.markup.math(&self.equation(value));
            let condition = has_several.then(|| {
                self.markup
                    .math(&self.spelling.condition(&residues, classes.len()))
            });
            (condition, equation)
        };
        list_of_cases(self.markup, cases.into_iter().map(line))
    }

    fn display(&self) -> String {
        let degree = self.finding.degree();
        let class = |value: &Closed| match value {
            Closed::Number(coefficients) => Some(padded(coefficients, degree)),
            _ => None,
        };
        let classes = Vec::from_iter(self.finding.theorem.classes.iter().map(class));
        if classes.iter().all(Option::is_none)
            || self.finding.theorem.classes.contains(&Closed::Null)
        {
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
            Some(shown) if shown.is_empty() => {
                return format!(
                    "{}\n{}",
                    wrapped(&format!("{opening} Then")),
                    self.display()
                );
            }
            Some(shown) if has_no_late_member => format!(
                "Before that, {} is {}.",
                self.markup.math(&self.spelling.side),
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
            setting,
            kind,
            theorem,
            counterexample,
            ..
        } = self.finding;
        let heading = |word: &str| self.markup.heading(word);
        let opening = format!("{} {}", heading("Theorem"), self.hypothesis());
        let statement = self.markup.math(&self.printer.formula(&setting.claim));
        let text = match &theorem.first_failure {
            Some(n) => {
                let generators = joined(counterexample, ", ");
                let (n, semigroup) = (
                    self.beside(["=", "="], n),
                    self.markup.math(&self.markup.angled(&generators)),
                );
                let verdict = format!(
                    "{} The statement {statement} first fails at {n}, for {semigroup}.",
                    heading("False")
                );
                format!("{}\n\n{}", wrapped(&verdict), self.formula(&opening))
            }
            None if *kind == Kind::Condition => {
                let defined = if theorem.is_sometimes_null {
                    IF_DEFINED
                } else {
                    ""
                };
                wrapped(&format!("{opening}{defined} Then {statement}."))
            }
            None => self.formula(&opening),
        };
        (text + &self.printer.legend().replacen(' ', "\n", 1)).replace('\u{a0}', " ")
    }
}
