//! A quasipolynomial in one variable, in each format.

use std::ops::RangeInclusive;

use nsurvey_language::print::Markup;
use nsurvey_math::support::text::{counted, grouped};
use nsurvey_math::value::Heading;
use serde_json::{Value, json};

use super::search::{Found, MAX_DEGREE, Sequence};
use super::values::{MAX_VALUES, Values};
use super::{Fitted, among};
use crate::figures::chart::{Curve, Point};
use crate::formula::quasipolynomial::Quasipolynomial;
use crate::formula::spelling::Spelling;
use crate::output::latex;

pub struct OneVariable {
    heading: Heading,
    variable: String,
    sequence: Sequence,
    found: Option<Found>,
    restrictions: Option<String>,
    is_of_template: bool,
}

impl OneVariable {
    /// Of the heading at this `place`.
    pub fn new(values: &Values, place: usize, range: RangeInclusive<i64>) -> Self {
        let mut sequence = Sequence::new(range);
        values
            .points
            .iter()
            .for_each(|(at, line)| sequence.set(at[0], line[place]));
        Self {
            heading: values.headings[place].clone(),
            variable: values.variables[0].clone(),
            found: sequence.fit(),
            sequence,
            restrictions: values.restrictions.clone(),
            is_of_template: values.is_of_template,
        }
    }

    fn spelling(&self, markup: Markup) -> Spelling<'_> {
        Spelling::of_fit(&self.heading, std::slice::from_ref(&self.variable), markup)
    }

    /// What was tried, and what would allow more.
    fn no_fit(&self) -> String {
        let variable = &self.variable;
        let (range, name) = (
            self.sequence.range(),
            self.heading.name.clone() + &among(&self.restrictions),
        );
        if self.sequence.known().next().is_none() {
            return format!("{name}: no fit, as it has no value in this range.");
        }
        let [constant, highest] =
            [0, MAX_DEGREE].map(|degree| self.sequence.longest_period(degree));
        let longer = (4 * (range.end() - range.start() + 1).max(25)).min(MAX_VALUES as i64);
        let last = (range.start() + longer - 1).min(i32::MAX.into());
        let wider = match self.is_of_template && last > *range.end() {
            true => format!(
                " --for {variable}={}..{last} would allow longer periods and a later start.",
                range.start()
            ),
            false => String::new(),
        };
        let tried = match (constant, highest) {
            (0, _) => "The range is too short for any formula".into(),
            (_, 0) => format!(
                "The range is too short for degree {MAX_DEGREE}. Lower degrees were tried, with \
                 periods up to {constant} for degree 0"
            ),
            _ => format!(
                "Degrees 0 to {MAX_DEGREE} were tried, with periods up to {constant} for degree 0 \
                 and up to {highest} for degree {MAX_DEGREE}"
            ),
        };
        format!(
            "{name}: no fit.\n{tried}.\nA formula must hold on the last half of the range.{wider}"
        )
    }
}

impl Fitted for OneVariable {
    fn is_found(&self) -> bool {
        self.found.is_some()
    }

    fn text(&self) -> String {
        let variable = &self.variable;
        let Some(Found {
            formula,
            from,
            shaped_by,
            confirmed_by,
        }) = &self.found
        else {
            return self.no_fit();
        };
        format!(
            "{}\nPeriod {}, degree {}. It holds for {} ≤ {variable} ≤ {}{}: {} shaped it, and \
             {} more confirm it.",
            self.spelling(Markup::Text).of(formula),
            formula.period(),
            formula.degree,
            from,
            self.sequence.range().end(),
            among(&self.restrictions),
            counted(*shaped_by as u64, "value"),
            grouped(*confirmed_by as u64)
        )
    }

    fn latex(&self) -> String {
        let Some(Found { formula, from, .. }) = &self.found else {
            return latex::escaped(&self.no_fit());
        };
        let spelling = self.spelling(Markup::Latex);
        let range = format!(
            "{} \\le {} \\le {}",
            from,
            spelling.variable(0),
            self.sequence.range().end()
        );
        let among = latex::escaped(&among(&self.restrictions));
        format!("For ${range}${among},\n\\[\n{}\n\\]", spelling.of(formula))
    }

    fn json(&self) -> Value {
        let variable = &self.variable;
        let formula = self.found.as_ref().map(|it| &it.formula);
        let mut object = json!({
            "expr": self.heading.name,
            "period": formula.map(Quasipolynomial::period),
            "degree": formula.map(|it| it.degree),
            "from": self.found.as_ref().map(|it| it.from),
            "coefficients": formula.map(Quasipolynomial::coefficients),
            "to": self.sequence.range().end(),
            "variable": variable,
            "confirmed": self.found.as_ref().map(|it| it.confirmed_by),
        });
        if let Some(restrictions) = &self.restrictions {
            object["among"] = json!(restrictions);
        }
        object
    }

    /// The values as points, and the formula as a line.
    fn curves(&self) -> Vec<Curve> {
        let name = &self.heading.name;
        let values = self
            .sequence
            .known()
            .map(|(n, value)| Point::plain(n as f64, value as f64));
        let mut curves = vec![Curve {
            is_unjoined: true,
            ..Curve::new(name, values.collect())
        }];
        if let Some(Found { from, .. }) = &self.found {
            let covered = curves[0]
                .points
                .iter()
                .filter(|point| point.x >= *from as f64);
            let name = format!("its fit, from {} on", from);
            curves.push(Curve {
                is_unmarked: true,
                ..Curve::new(&name, covered.copied().collect())
            });
        }
        curves
    }
}
