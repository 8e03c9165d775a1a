//! A formula as a person would write it: the terms that all classes share once, equal classes
//! together, a floor where one serves all, and factors where those are shorter.

use num_bigint::BigInt;

use num_traits::{One, Signed, Zero};

use super::factors::{Factor, Term, linear_factors, over_one_denominator};
use super::quasipolynomial::{Coefficients, Quasipolynomial, Rational};
use crate::output::plain::Alignment;
use nsurvey_language::print::{Markup, Printer};
use nsurvey_language::{Definitions, Formula};
use nsurvey_math::support::text::joined;
use nsurvey_math::value::{Heading, Type};

const LINES_OF_A_PAGE: usize = 32;
const RESIDUES_OF_A_LINE: usize = 12;

#[derive(Clone)]
pub struct Spelling<'a> {
    /// What has the formula, as one side of an equation.
    pub side: String,
    pub variables: &'a [String],
    pub is_boolean: bool,
    pub markup: Markup,
    /// The letter for what depends on a class. No other name is like it.
    pub remainder: String,
    /// Whether a class without values gets a line that says so. A theorem has that in its hypothesis.
    pub names_empty_classes: bool,
}

/// A polynomial, if there is one, and the residues that it is for.
type Case = (Option<Coefficients>, Vec<usize>);

/// The terms that every class has, and what is left of the classes.
fn split(formula: &Quasipolynomial) -> (Coefficients, Vec<Case>) {
    let polynomials = Vec::from_iter(formula.classes.iter().flatten());
    let shared_at = |power: usize| {
        let first = &polynomials[0][power];
        if polynomials.iter().all(|it| it[power] == *first) {
            first.clone()
        } else {
            Rational::zero()
        }
    };
    let shared = Vec::from_iter((0..=formula.degree).map(shared_at));
    let rest = |class: &Coefficients| {
        class
            .iter()
            .zip(&shared)
            .map(|(own, all)| own - all)
            .collect()
    };
    let cases = joined_classes(formula.classes.iter().map(|class| class.as_ref().map(rest)));
    (shared, cases)
}

/// Each of the values of some `classes` once, with the residues that have it.
pub fn joined_classes<T: PartialEq>(classes: impl Iterator<Item = T>) -> Vec<(T, Vec<usize>)> {
    let mut cases: Vec<(T, Vec<usize>)> = Vec::new();
    for (residue, value) in classes.enumerate() {
        match cases.iter_mut().find(|case| case.0 == value) {
            Some((_, residues)) => residues.push(residue),
            None => cases.push((value, vec![residue])),
        }
    }
    cases
}

/// Highest first.
fn terms_of(coefficients: &[Rational]) -> Vec<Term> {
    let terms = coefficients
        .iter()
        .enumerate()
        .rev()
        .filter(|term| !term.1.is_zero());
    terms.map(|(power, it)| (vec![power], it.clone())).collect()
}

impl<'a> Spelling<'a> {
    /// Of the column with this `heading`.
    pub fn of_fit(heading: &Heading, variables: &'a [String], markup: Markup) -> Self {
        let (name, is_boolean) = (markup.words(&heading.name), heading.kind == Type::Boolean);
        let vocabulary = Formula::vocabulary(variables, &Definitions::default());
        Self {
            side: if is_boolean && heading.name.contains(' ') {
                format!("({name})")
            } else {
                name
            },
            variables,
            is_boolean,
            markup,
            remainder: Printer::new(&vocabulary, markup, &[&heading.name]).unused(Self::REMAINDERS),
            names_empty_classes: true,
        }
    }

    pub const REMAINDERS: &'static str = "rcuvw";

    fn in_latex(&self) -> bool {
        self.markup == Markup::Latex
    }

    pub fn variable(&self, place: usize) -> String {
        self.markup.name(&self.variables[place])
    }

    /// That it has this `value`.
    pub fn equation(&self, value: &str) -> String {
        let sign = if self.is_boolean {
            self.markup.either(" is ", r"\ \mathrm{is}\ ")
        } else {
            " = "
        };
        format!("{}{sign}{value}", self.side)
    }

    fn raised(&self, base: &str, power: usize) -> String {
        match power {
            1 => base.into(),
            _ => self.markup.raised(base, &power.to_string()),
        }
    }

    /// The product of `top` and the `factors`. Names of several letters need a sign between them.
    fn product(&self, top: &BigInt, factors: Vec<String>) -> String {
        let number = (!top.is_one() || factors.is_empty()).then(|| top.to_string());
        let are_letters = self.variables.iter().all(|it| it.chars().count() == 1);
        let sign = match (are_letters, self.in_latex()) {
            (true, _) => "",
            (_, true) => " \\cdot ",
            _ => "·",
        };
        joined(number.into_iter().chain(factors), sign)
    }

    fn over(&self, top: String, bottom: &BigInt) -> String {
        match (bottom.is_one(), self.in_latex()) {
            (true, _) => top,
            (false, true) => format!("\\frac{{{top}}}{{{bottom}}}"),
            (false, false) => format!("{top}/{bottom}"),
        }
    }

    fn sum(&self, terms: &[Term]) -> String {
        if self.is_boolean
            && terms
                .iter()
                .all(|term| term.0.iter().all(|&power| power == 0))
        {
            return self.markup.words(&(!terms.is_empty()).to_string());
        }
        let (mut text, minus) = (String::new(), self.markup.minus());
        for (exponents, coefficient) in terms {
            text += &match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => String::new(),
                (true, true) => minus.into(),
                (false, false) => " + ".into(),
                (false, true) => format!(" {minus} "),
            };
            let powers = exponents.iter().enumerate().filter(|it| *it.1 > 0);
            let factors = powers.map(|(place, &power)| self.raised(&self.variable(place), power));
            text += &self.over(
                self.product(&coefficient.numer().abs(), factors.collect()),
                coefficient.denom(),
            );
        }
        if text.is_empty() { "0".into() } else { text }
    }

    pub fn of_terms(&self, terms: &[Term]) -> String {
        self.equation(&self.shortest(terms))
    }

    fn factored(&self, content: &Rational, factors: &[Factor]) -> String {
        let spelt = |(terms, power): &Factor| match self.sum(terms) {
            variable if terms.len() == 1 => self.raised(&variable, *power),
            sum => self.raised(&format!("({sum})"), *power),
        };
        let top = self.product(&content.numer().abs(), factors.iter().map(spelt).collect());
        let sign = if content.is_negative() {
            self.markup.minus()
        } else {
            ""
        };
        format!("{sign}{}", self.over(top, content.denom()))
    }

    /// Factored where that has fewer signs. A pair of parentheses counts as one.
    fn shortest(&self, terms: &[Term]) -> String {
        let length = |text: String| text.chars().filter(|c| !" )·".contains(*c)).count();
        let in_text = Spelling {
            markup: Markup::Text,
            ..self.clone()
        };
        match linear_factors(terms) {
            Some((content, factors))
                if length(in_text.factored(&content, &factors)) < length(in_text.sum(terms)) =>
            {
                self.factored(&content, &factors)
            }
            _ => self.sum(terms),
        }
    }

    pub fn polynomial(&self, coefficients: &[Rational]) -> String {
        self.shortest(&terms_of(coefficients))
    }

    /// If the classes differ only in their constants, and by less than 1, then each value is the floor
    /// of one polynomial: with any constant from the largest on, and below 1 more than the least.
    fn floored(&self, formula: &Quasipolynomial) -> Option<String> {
        let classes: Vec<_> = formula
            .classes
            .iter()
            .map(Option::as_ref)
            .collect::<Option<_>>()?;
        let constants = || classes.iter().map(|class| &class[0]);
        let (least, most) = (constants().min()?, constants().max()?);
        let end = least + Rational::one();
        if least == most
            || *most >= end
            || classes.iter().any(|class| class[1..] != classes[0][1..])
        {
            return None;
        }
        let unit = Rational::from(over_one_denominator(classes[0][1..].iter()).1);
        let plain = [most.ceil(), (most * &unit).ceil() / &unit]
            .into_iter()
            .find(|it| *it < end);
        let (whole, bottom) = over_one_denominator(
            [&plain.unwrap_or(most.clone())]
                .into_iter()
                .chain(&classes[0][1..]),
        );
        let top = self.sum(&terms_of(&Vec::from_iter(
            whole.into_iter().map(Rational::from),
        )));
        Some(match (self.in_latex(), top.contains(' ')) {
            (true, _) => format!("\\left\\lfloor {} \\right\\rfloor", self.over(top, &bottom)),
            (_, true) => format!("⌊({top})/{bottom}⌋"),
            _ => format!("⌊{top}/{bottom}⌋"),
        })
    }

    pub fn congruence(&self, residues: &[usize], period: usize) -> String {
        let (variable, residues) = (self.variable(0), joined(residues, ", "));
        self.markup.either(
            format!("{variable} ≡ {residues} (mod {period})"),
            format!("{variable} \\equiv {residues} \\pmod{{{period}}}"),
        )
    }

    pub fn condition(&self, residues: &[usize], period: usize) -> String {
        self.markup.either("if ", "\\mathrm{if}\\ ").to_owned() + &self.congruence(residues, period)
    }

    pub fn of(&self, formula: &Quasipolynomial) -> String {
        let (name, (shared, mut cases)) = (&self.side, split(formula));
        cases.retain(|case| case.0.is_some() || self.names_empty_classes);
        if let Some(floor) = self.floored(formula) {
            return self.equation(&floor);
        }
        if let [(_, residues)] = &Vec::from_iter(cases.iter().filter(|case| case.0.is_some()))[..] {
            let gap = if self.in_latex() { " \\quad " } else { "   " };
            let condition = if cases.len() > 1 {
                format!("{gap}{}", self.condition(residues, formula.period()))
            } else {
                String::new()
            };
            return self.equation(&self.polynomial(&shared)) + &condition;
        }
        if let Some(parts) = shorter_as_sum(formula, cases.len()) {
            return self.of_sum(&parts);
        }
        let table = self.cases(&cases, formula.period());
        let shared = shared
            .iter()
            .any(|it| !it.is_zero())
            .then(|| self.polynomial(&shared));
        match (shared, self.in_latex()) {
            (Some(shared), true) => format!("{name} = {shared} + {table}"),
            (Some(shared), false) => format!(
                "{name} = {shared} + {0}, where {0} is{table}",
                self.remainder
            ),
            (None, true) => self.equation(&table),
            (None, false) => format!("{name} is{table}"),
        }
    }

    /// The first of the `parts` is a polynomial, and each other is named by its period.
    fn of_sum(&self, parts: &[Quasipolynomial]) -> String {
        let (name, polynomial) = (&self.side, self.polynomial(&split(&parts[0]).0));
        let symbol = |part: &Quasipolynomial| match self.in_latex() {
            true => format!("{}_{{{}}}", self.remainder, part.period()),
            false => format!("{}{}", self.remainder, part.period()),
        };
        let table = |part: &Quasipolynomial| {
            let cases = self.cases(&joined_classes(part.classes.iter().cloned()), part.period());
            match self.in_latex() {
                true => format!("\n\\]\n\\[\n{} = {cases}", symbol(part)),
                false => format!("\n  {} is{cases}", symbol(part)),
            }
        };
        format!(
            "{name} = {polynomial} + {}{}{}",
            joined(parts[1..].iter().map(symbol), " + "),
            if self.in_latex() { "" } else { ", where" },
            joined(parts[1..].iter().map(table), "")
        )
    }

    /// A line for each.
    fn cases(&self, cases: &[Case], period: usize) -> String {
        let line = |(value, residues): (&Option<Coefficients>, &[usize])| {
            let value = value
                .as_ref()
                .map_or_else(|| self.markup.words("no value"), |it| self.polynomial(it));
            vec![value, self.condition(residues, period)]
        };
        let pieces = cases.iter().flat_map(|(value, residues)| {
            residues
                .chunks(RESIDUES_OF_A_LINE)
                .map(move |it| (value, it))
        });
        let lines = Vec::from_iter(pieces.map(line));
        if self.in_latex() {
            // LaTeX can turn the page only between two displays.
            let array = |lines: &[Vec<String>]| {
                let lines = joined(
                    lines.iter().map(|line| format!("  {}", line.join(" & "))),
                    " \\\\[2pt]\n",
                );
                format!("\\left\\{{\\begin{{array}}{{ll}}\n{lines}\n\\end{{array}}\\right.")
            };
            return joined(lines.chunks(LINES_OF_A_PAGE).map(array), "\n\\]\n\\[\n");
        }
        let table = Alignment::flush_left(2).lay_out(&lines);
        format!("\n    {}", table.trim_end().replace('\n', "\n    "))
    }
}

/// The parts of a formula whose `cases` would not fit a page, if they take under half as many lines.
fn shorter_as_sum(formula: &Quasipolynomial, cases: usize) -> Option<Vec<Quasipolynomial>> {
    let parts = (cases > LINES_OF_A_PAGE).then(|| formula.as_sum())??;
    (2 * parts.iter().map(Quasipolynomial::period).sum::<usize>() < cases).then_some(parts)
}
