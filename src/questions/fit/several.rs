//! A fit in several variables, in each format.

use nsurvey_language::print::Markup;
use nsurvey_language::syntax::quoted;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{counted, grouped, joined};
use nsurvey_math::value::{Heading, Type};
use serde_json::{Value, json};

use super::classes::{Classes, MAX_CLASSES, MAX_DEGREE_OF_A_CLASS, MAX_PERIOD};
use super::polynomial::Point;
use super::search::MAX_DEGREE;
use super::{Fitted, among};
use crate::formula::expression;
use crate::formula::factors::Term;
use crate::formula::spelling::Spelling;
use crate::output::latex;

pub struct SeveralVariables {
    heading: Heading,
    variables: Vec<String>,
    restrictions: Option<String>,
    values: usize,
    found: Option<Classes>,
}

impl SeveralVariables {
    pub fn new(
        heading: Heading,
        variables: Vec<String>,
        restrictions: Option<String>,
        points: Vec<Point>,
    ) -> Result<Self> {
        Ok(Self {
            values: points.len(),
            found: Classes::fit(variables.len(), points)?,
            heading,
            variables,
            restrictions,
        })
    }

    /// That the variables are in one of some `classes`, with these words for `and` and `or`.
    fn condition(
        &self,
        found: &Classes,
        classes: &[Vec<i64>],
        [and, or]: [&str; 2],
        congruence: impl Fn(usize, i64, i64) -> String,
    ) -> String {
        let of_class = |remainders: &Vec<i64>| {
            let periodic = (0..self.variables.len()).filter(|&it| found.periods[it] > 1);
            joined(
                periodic.map(|it| congruence(it, remainders[it], found.periods[it])),
                and,
            )
        };
        joined(classes.iter().map(of_class), or)
    }

    /// A line for each case.
    fn formula(&self, found: &Classes, markup: Markup) -> String {
        let spelling = Spelling::of_fit(&self.heading, &self.variables, markup);
        let congruence = |place: usize, remainder: i64, period: i64| {
            let of_variable = Spelling {
                variables: &self.variables[place..],
                ..spelling.clone()
            };
            markup.math(&of_variable.congruence(&[remainder as usize], period as usize))
        };
        let line = |(terms, classes): &(Vec<Term>, Vec<Vec<i64>>)| {
            let formula = spelling.of_terms(terms);
            let formula = markup.either(formula.clone(), format!("\\[\n{formula}\n\\]"));
            match self.condition(found, classes, [" and ", ", or "], congruence) {
                condition if condition.is_empty() => formula,
                condition => format!("if {condition}:\n    {formula}"),
            }
        };
        joined(found.cases.iter().map(line), "\n")
    }

    fn case(&self, found: &Classes, (terms, classes): &(Vec<Term>, Vec<Vec<i64>>)) -> Value {
        // The remainder of a negative number is negative, so only 0 is compared with.
        let congruence =
            |place: usize, remainder: i64, period: i64| match quoted(&self.variables[place]) {
                name if remainder == 0 => format!("{name} % {period} = 0"),
                name => format!("({name} - {remainder}) % {period} = 0"),
            };
        let conditions = self.condition(found, classes, [" AND ", " OR "], congruence);
        let formula = expression::of_terms(terms, expression::Names::plain(&self.variables));
        json!({
            "conditions": if conditions.is_empty() { "true" } else { &conditions },
            "formula": if self.heading.kind == Type::Boolean { format!("{formula} <> 0") } else { formula },
        })
    }
}

impl Fitted for SeveralVariables {
    fn is_found(&self) -> bool {
        self.found.is_some()
    }

    fn text(&self) -> String {
        let (name, among) = (&self.heading.name, among(&self.restrictions));
        let values = counted(self.values as u64, "value");
        match &self.found {
            Some(
                found @ Classes {
                    degree, shaped_by, ..
                },
            ) => format!(
                "{}\nDegree {degree}. It holds for all {values}{among}: {shaped_by} shaped it, and {} more confirm it.",
                self.formula(found, Markup::Text),
                grouped((self.values - shaped_by) as u64)
            ),
            None if self.values < 4 => {
                format!("{name}{among}: no fit, as {values} cannot confirm any formula.")
            }
            None => format!(
                "{name}{among}: no fit.\nPolynomials in {} were tried, as far as {values} can confirm them: one up to degree {MAX_DEGREE},\n\
                 or one up to degree {MAX_DEGREE_OF_A_CLASS} for each of at most {MAX_CLASSES} classes, with periods up to {MAX_PERIOD}.\n\
                 They must give every value, and the values must determine them. If the formula starts late, choose those values with --only.",
                joined(&self.variables, ", ")
            ),
        }
    }

    fn latex(&self) -> String {
        let Some(found) = &self.found else {
            return latex::escaped(&self.text());
        };
        format!(
            "For all {} that were tried{},\n{}",
            counted(self.values as u64, "value"),
            latex::escaped(&among(&self.restrictions)),
            self.formula(found, Markup::Latex)
        )
    }

    fn json(&self) -> Value {
        let found = self.found.as_ref();
        let spelt = |(exponents, c): &Term| json!([exponents, c.to_string()]);
        let only = found
            .filter(|it| it.cases.len() == 1)
            .map(|it| &it.cases[0].0);
        let mut object = json!({
            "expr": self.heading.name,
            "variables": self.variables,
            "degree": found.map(|it| it.degree),
            "terms": only.map(|terms| Value::from_iter(terms.iter().map(spelt))),
            "periods": found.map(|it| &it.periods),
            "cases": found.map(|found| Value::from_iter(found.cases.iter().map(|it| self.case(found, it)))),
            "confirmed": found.map(|it| self.values - it.shaped_by),
        });
        if let Some(restrictions) = &self.restrictions {
            object["among"] = json!(restrictions);
        }
        object
    }
}
