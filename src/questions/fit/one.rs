//! A fit in one variable, in each format.

use std::ops::RangeInclusive;

use nsurvey_language::print::{Markup, Printer};
use nsurvey_language::{Definitions, Formula, syntax};
use nsurvey_math::support::text::{counted, grouped, joined};
use nsurvey_math::value::Heading;
use serde_json::{Value, json};

use super::growing::{Growing, MAX_ORDER};
use super::search::{Found, MAX_DEGREE, Sequence};
use super::values::Values;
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
    /// It is looked for if there is no quasipolynomial.
    growing: Option<Growing>,
    restrictions: Option<String>,
    /// A later last value of the variable, at which the values can still be computed.
    later_end: Option<i64>,
}

impl OneVariable {
    /// Of the heading at this `place`.
    pub fn new(values: &Values, place: usize, range: RangeInclusive<i64>) -> Self {
        let mut sequence = Sequence::new(range);
        values
            .points
            .iter()
            .for_each(|(at, line)| sequence.set(at[0], line[place]));
        let found = sequence.fit();
        Self {
            heading: values.headings[place].clone(),
            variable: values.variables[0].clone(),
            growing: found.is_none().then(|| Growing::fit(&sequence)).flatten(),
            found,
            sequence,
            restrictions: values.restrictions.clone(),
            later_end: None,
        }
    }

    fn spelling(&self, markup: Markup) -> Spelling<'_> {
        Spelling::of_fit(&self.heading, std::slice::from_ref(&self.variable), markup)
    }

    /// A sum of powers, or else a recurrence with its first values.
    fn grown(&self, growing: &Growing, markup: Markup) -> String {
        let spelling = self.spelling(markup);
        if growing.powers.is_some()
            && let Ok(sum) = syntax::one(&growing.formula(&self.variable))
        {
            let vocabulary = Formula::vocabulary(spelling.variables, &Definitions::default());
            return spelling.equation(&Printer::new(&vocabulary, markup, &[]).formula(&sum));
        }
        let (u, n) = (&spelling.remainder, spelling.variable(0));
        let earlier = growing.recurrence("", |back| format!("{u}({n} - {back})"));
        let initial = (growing.from..)
            .zip(&growing.initial)
            .map(|(at, it)| format!("{u}({at}) = {it}"));
        let parts = [spelling.equation(&format!("{u}({n}) = {earlier}"))]
            .into_iter()
            .chain(initial);
        let text = joined(parts, markup.either(", ", ",\\quad "));
        text.replace(" - ", &format!(" {} ", markup.minus()))
    }

    /// The least n from which the fit holds.
    fn from(&self) -> Option<i64> {
        self.found
            .as_ref()
            .map(|it| it.from)
            .or(self.growing.as_ref().map(|it| it.from))
    }

    /// How many values shaped the fit, and how many more confirm it.
    fn evidence(&self) -> Option<[usize; 2]> {
        let growing = self
            .growing
            .as_ref()
            .map(|it| [2 * it.weights.len(), it.confirmed_by]);
        self.found
            .as_ref()
            .map(|it| [it.shaped_by, it.confirmed_by])
            .or(growing)
    }

    fn formula(&self, markup: Markup) -> Option<String> {
        let growing = self.growing.as_ref().map(|it| self.grown(it, markup));
        self.found
            .as_ref()
            .map(|it| self.spelling(markup).of(&it.formula))
            .or(growing)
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
        let wider = self.later_end.map_or(String::new(), |last| {
            format!(
                " --for {variable}={}..{last} would allow longer periods and a later start.",
                range.start()
            )
        });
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
            "{name}: no fit.\n{tried}.\nNo recurrence of order up to {MAX_ORDER} was confirmed.\nA formula must hold on the last half of the range.{wider}"
        )
    }
}

impl Fitted for OneVariable {
    fn is_found(&self) -> bool {
        self.from().is_some()
    }

    fn allow_up_to(&mut self, last: i64) {
        self.later_end = Some(last);
    }

    fn text(&self) -> String {
        let (Some(formula), Some(from), Some([shaped_by, confirmed_by])) =
            (self.formula(Markup::Text), self.from(), self.evidence())
        else {
            return self.no_fit();
        };
        let kind = match &self.found {
            Some(Found { formula, .. }) => {
                format!("Period {}, degree {}", formula.period(), formula.degree)
            }
            None => format!("A recurrence of order {}", shaped_by / 2),
        };
        format!(
            "{formula}\n{kind}. It holds for {from} ≤ {} ≤ {}{}: {} shaped it, and {} more confirm it.",
            self.variable,
            self.sequence.range().end(),
            among(&self.restrictions),
            counted(shaped_by as u64, "value"),
            grouped(confirmed_by as u64)
        )
    }

    fn latex(&self) -> String {
        let (Some(formula), Some(from)) = (self.formula(Markup::Latex), self.from()) else {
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
        format!("For ${range}${among},\n\\[\n{formula}\n\\]")
    }

    fn json(&self) -> Value {
        let variable = &self.variable;
        let formula = self.found.as_ref().map(|it| &it.formula);
        let mut object = json!({
            "expr": self.heading.name,
            "period": formula.map(Quasipolynomial::period),
            "degree": formula.map(|it| it.degree),
            "from": self.from(),
            "coefficients": formula.map(Quasipolynomial::coefficients),
            "to": self.sequence.range().end(),
            "variable": variable,
            "confirmed": self.evidence().map(|it| it[1]),
        });
        if let Some(growing) = &self.growing {
            object["formula"] = json!(growing.formula(variable));
            object["recurrence"] = growing.weights.iter().map(ToString::to_string).collect();
        }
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
        if let Some(from) = self.from() {
            let covered = curves[0]
                .points
                .iter()
                .filter(|point| point.x >= from as f64);
            let name = format!("its fit, from {} on", from);
            curves.push(Curve {
                is_unmarked: true,
                ..Curve::new(&name, covered.copied().collect())
            });
        }
        curves
    }
}
