//! A formula as a person would write it: the terms that all classes share once, and equal classes
//! together.

use num_traits::{One, Signed, Zero};

use super::quasipolynomial::{Coefficients, Quasipolynomial, Rational};
use crate::output::latex::in_formula;
use crate::output::plain::Alignment;
use nsurvey_math::support::text::joined;

pub struct Spelling<'a> {
    /// Of what is fitted.
    pub name: &'a str,
    pub variable: &'a str,
    pub is_boolean: bool,
    pub in_latex: bool,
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
    let mut cases: Vec<Case> = Vec::new();
    for (residue, class) in formula.classes.iter().enumerate() {
        let rest = class.as_ref().map(|class| {
            class
                .iter()
                .zip(&shared)
                .map(|(own, all)| own - all)
                .collect()
        });
        match cases.iter_mut().find(|case| case.0 == rest) {
            Some((_, residues)) => residues.push(residue),
            None => cases.push((rest, vec![residue])),
        }
    }
    (shared, cases)
}

impl Spelling<'_> {
    fn words(&self, words: &str) -> String {
        if self.in_latex {
            in_formula(words)
        } else {
            words.into()
        }
    }

    pub fn variable(&self) -> String {
        let is_letter = self.variable.len() == 1;
        if is_letter {
            self.variable.into()
        } else {
            self.words(self.variable)
        }
    }

    /// Without its sign.
    fn term(&self, coefficient: &Rational, power: usize) -> String {
        let (top, bottom) = (coefficient.numer().abs(), coefficient.denom());
        let raised = match (power, self.in_latex) {
            (0, _) => String::new(),
            (1, _) => self.variable(),
            (_, true) => format!("{}^{power}", self.variable()),
            (_, false) => format!("{}{}", self.variable(), ["²", "³", "⁴"][power - 2]),
        };
        let numerator = if top.is_one() && power > 0 {
            raised
        } else {
            format!("{top}{raised}")
        };
        match (bottom.is_one(), self.in_latex) {
            (true, _) => numerator,
            (false, true) => format!("\\frac{{{numerator}}}{{{bottom}}}"),
            (false, false) => format!("{numerator}/{bottom}"),
        }
    }

    fn polynomial(&self, coefficients: &[Rational]) -> String {
        if let (true, [truth]) = (self.is_boolean, coefficients) {
            return self.words(&truth.is_one().to_string());
        }
        let (mut text, minus) = (String::new(), if self.in_latex { "-" } else { "−" });
        for (power, coefficient) in coefficients
            .iter()
            .enumerate()
            .rev()
            .filter(|term| !term.1.is_zero())
        {
            text += &match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => String::new(),
                (true, true) => minus.into(),
                (false, false) => " + ".into(),
                (false, true) => format!(" {minus} "),
            };
            text += &self.term(coefficient, power);
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn condition(&self, residues: &[usize], period: usize) -> String {
        let (variable, residues) = (self.variable(), joined(residues, ", "));
        if self.in_latex {
            format!("\\mathrm{{if}}\\ {variable} \\equiv {residues} \\pmod{{{period}}}")
        } else {
            format!("if {variable} ≡ {residues} (mod {period})")
        }
    }

    pub fn of(&self, formula: &Quasipolynomial) -> String {
        let (name, (shared, cases)) = (self.words(self.name), split(formula));
        if let [(_, residues)] = &Vec::from_iter(cases.iter().filter(|case| case.0.is_some()))[..] {
            let gap = if self.in_latex { " \\quad " } else { "   " };
            let condition = if cases.len() > 1 {
                format!("{gap}{}", self.condition(residues, formula.period()))
            } else {
                String::new()
            };
            return format!("{name} = {}{condition}", self.polynomial(&shared));
        }
        let line = |(rest, residues): &Case| {
            let value = rest
                .as_ref()
                .map_or_else(|| self.words("no value"), |rest| self.polynomial(rest));
            vec![value, self.condition(residues, formula.period())]
        };
        let lines = Vec::from_iter(cases.iter().map(line));
        let shared = shared
            .iter()
            .any(|it| !it.is_zero())
            .then(|| self.polynomial(&shared));
        if self.in_latex {
            let lines = joined(
                lines.iter().map(|line| format!("  {}", line.join(" & "))),
                " \\\\[2pt]\n",
            );
            let start = shared.map_or(String::new(), |shared| format!("{shared} + "));
            return format!(
                "{name} = {start}\\left\\{{\\begin{{array}}{{ll}}\n{lines}\n\\end{{array}}\\right."
            );
        }
        let start = shared.map_or(format!("{name} is"), |shared| {
            format!("{name} = {shared} + r, where r is")
        });
        let table = Alignment::flush_left(2).lay_out(&lines);
        format!("{start}\n    {}", table.trim_end().replace('\n', "\n    "))
    }
}
