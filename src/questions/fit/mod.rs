//! Guessing a formula along a family with one variable.

mod quasipolynomial;
mod search;
mod spelling;

use std::io::Write;
use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::subject::Subject;
use crate::figures::chart::{Chart, Curve, Point};
use crate::output::{Format, latex};
use crate::source::{GO_ON, Template};
use nsurvey_math::columns::StagedRow;
use nsurvey_math::expr::{Datum, Expression};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::{counted, grouped};
use nsurvey_math::value::Type;
use quasipolynomial::Quasipolynomial;
use search::{MAX_DEGREE, Sequence};
use spelling::Spelling;

/// The most values of the variable.
const MAX_VALUES: i128 = 1_000_000;

/// One expression along the family.
pub struct Fit {
    expression: Expression,
    sequence: Sequence,
    formula: Option<Quasipolynomial>,
    /// What a value of the template must meet to count, in words.
    restrictions: Option<String>,
}

pub struct Fits {
    /// The family in words, and its variable.
    family: String,
    variable: String,
    fits: Vec<Fit>,
}

/// The one variable of the template, and its values.
fn range(template: Option<&Template>) -> Result<(String, RangeInclusive<i64>)> {
    let Some((template, [variable])) =
        template.and_then(|it| Some((it, <[String; 1]>::try_from(it.variables()).ok()?)))
    else {
        refuse!(
            "fit needs a template with one variable, as in --generators 'n, n+3, n+10' --for \
             n=4..1000"
        );
    };
    let (first, last) = template.first_range()?.into_inner();
    match (i32::try_from(first), i32::try_from(last)) {
        (Ok(low), Ok(high)) if last - first < MAX_VALUES => {
            Ok((variable, low.into()..=high.into()))
        }
        _ => refuse!(
            "--for is past the limit of a fit: {} values, each below 2³¹ in size",
            grouped(MAX_VALUES)
        ),
    }
}

pub fn fit(subject: &Subject, text: &str, observer: &dyn Observer) -> Result<Fits> {
    let (variable, range) = range(subject.scope.template.as_ref())?;
    let expressions = Expression::list(text, &subject.vocabulary, observer)?;
    let expressions = expressions
        .into_iter()
        .map(Expression::scalar)
        .collect::<Result<Vec<_>>>()?;
    if let Some(inexact) = expressions
        .iter()
        .find(|it| !matches!(it.value_type(), Type::Integer | Type::Boolean))
    {
        refuse!(
            "a fit is exact, and `{}` is a decimal or a double; use `//`, or fit the two sides of \
             a quotient apart",
            inexact.name
        );
    }
    let evaluate = |rows: &[&StagedRow]| -> Result<(Vec<i64>, Vec<Vec<Datum>>)> {
        let values = expressions
            .iter()
            .map(|expression| expression.evaluate(&rows));
        Ok((
            rows.iter().map(|row| row.variables[0]).collect(),
            values.collect::<Result<_>>()?,
        ))
    };
    let mut sequences = vec![Sequence::new(range); expressions.len()];
    let mut enter = |(places, values): (Vec<i64>, Vec<Vec<Datum>>)| {
        for (sequence, values) in sequences.iter_mut().zip(values) {
            places
                .iter()
                .zip(values)
                .for_each(|(&n, datum)| sequence.set(n, datum.exact()));
        }
        GO_ON
    };
    subject.in_order(
        expressions.iter().map(Expression::stages).collect(),
        &evaluate,
        &mut enter,
        observer,
    )?;
    let fit = |(expression, sequence): (Expression, Sequence)| Fit {
        expression,
        formula: sequence.fit(),
        restrictions: subject.scope.restrictions(),
        sequence,
    };
    Ok(Fits {
        family: subject.in_words(),
        variable,
        fits: expressions.into_iter().zip(sequences).map(fit).collect(),
    })
}

impl Fit {
    fn spelling<'a>(&'a self, variable: &'a str, in_latex: bool) -> Spelling<'a> {
        let is_boolean = self.expression.value_type() == Type::Boolean;
        Spelling {
            name: &self.expression.name,
            variable,
            is_boolean,
            in_latex,
        }
    }

    /// ` (only where …)`, or nothing.
    fn among(&self) -> String {
        self.restrictions
            .as_ref()
            .map_or(String::new(), |words| format!(" ({words})"))
    }

    /// What was tried, and what would allow more.
    fn no_fit(&self, variable: &str) -> String {
        let (range, name) = (
            self.sequence.range(),
            self.expression.name.clone() + &self.among(),
        );
        if self.sequence.known().next().is_none() {
            return format!("{name}: no fit, as it has no value in this range.");
        }
        let [constant, highest] =
            [0, MAX_DEGREE].map(|degree| self.sequence.longest_period(degree));
        let longer = (4 * (range.end() - range.start() + 1).max(25)).min(MAX_VALUES as i64);
        let last = (range.start() + longer - 1).min(i32::MAX.into());
        let wider = match last > *range.end() {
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

    fn text(&self, variable: &str) -> String {
        let Some(formula) = &self.formula else {
            return self.no_fit(variable);
        };
        format!(
            "{}\nPeriod {}, degree {}. It holds for {} ≤ {variable} ≤ {}{}: {} shaped it, and \
             {} more confirm it.",
            self.spelling(variable, false).of(formula),
            formula.period(),
            formula.degree,
            formula.from,
            self.sequence.range().end(),
            self.among(),
            counted(formula.shaped_by() as u64, "value"),
            grouped(formula.confirmed_by as u64)
        )
    }

    fn latex(&self, variable: &str) -> String {
        let Some(formula) = &self.formula else {
            return latex::escaped(&self.no_fit(variable));
        };
        let spelling = self.spelling(variable, true);
        let range = format!(
            "{} \\le {} \\le {}",
            formula.from,
            spelling.variable(),
            self.sequence.range().end()
        );
        let among = latex::escaped(&self.among());
        format!("For ${range}${among},\n\\[\n{}\n\\]", spelling.of(formula))
    }

    fn json(&self, variable: &str) -> Value {
        let formula = self.formula.as_ref();
        let mut object = json!({
            "expr": self.expression.name,
            "period": formula.map(Quasipolynomial::period),
            "degree": formula.map(|it| it.degree),
            "from": formula.map(|it| it.from),
            "coefficients": formula.map(Quasipolynomial::coefficients),
            "to": self.sequence.range().end(),
            "variable": variable,
            "confirmed": formula.map(|it| it.confirmed_by),
        });
        if let Some(restrictions) = &self.restrictions {
            object["among"] = json!(restrictions);
        }
        object
    }

    /// The values as points, and the formula as a line.
    fn curves(&self) -> Vec<Curve> {
        let name = &self.expression.name;
        let values = self
            .sequence
            .known()
            .map(|(n, value)| Point::plain(n as f64, value as f64));
        let mut curves = vec![Curve {
            is_unjoined: true,
            ..Curve::new(name, values.collect())
        }];
        if let Some(formula) = &self.formula {
            let covered = curves[0]
                .points
                .iter()
                .filter(|point| point.x >= formula.from as f64);
            let name = format!("its fit, from {} on", formula.from);
            curves.push(Curve {
                is_unmarked: true,
                ..Curve::new(&name, covered.copied().collect())
            });
        }
        curves
    }
}

impl Fits {
    pub fn are_all_found(&self) -> bool {
        self.fits.iter().all(|fit| fit.formula.is_some())
    }

    /// For each expression: its object in JSON, its text, and its LaTeX.
    #[cfg(feature = "python")]
    pub fn each_in_every_format(&self) -> Vec<(String, String, String)> {
        let variable = &self.variable;
        self.fits
            .iter()
            .map(|fit| {
                (
                    fit.json(variable).to_string(),
                    fit.text(variable),
                    fit.latex(variable),
                )
            })
            .collect()
    }

    pub fn chart(&self) -> Chart {
        let y_label = if let [only] = &self.fits[..] {
            only.expression.name.clone()
        } else {
            String::new()
        };
        let is_restricted = self.fits.iter().any(|fit| fit.restrictions.is_some());
        let lines = self.fits.iter().flat_map(Fit::curves).collect();
        Chart {
            x_label: self.variable.clone(),
            y_label,
            lines,
            notes: Vec::from_iter(is_restricted.then(|| format!("Along {}.", self.family))),
            ..Chart::default()
        }
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<()> {
        let (variable, fits) = (&self.variable, self.fits.iter());
        match format {
            Format::Json => writeln!(
                out,
                "{}",
                Value::from_iter(fits.map(|fit| fit.json(variable)))
            )?,
            Format::Jsonl => self
                .fits
                .iter()
                .try_for_each(|fit| writeln!(out, "{}", fit.json(variable)))?,
            Format::Latex => self
                .fits
                .iter()
                .try_for_each(|fit| writeln!(out, "{}\n", fit.latex(variable)))?,
            _ => {
                writeln!(out, "Along {}:", self.family)?;
                self.fits
                    .iter()
                    .try_for_each(|fit| writeln!(out, "\n{}", fit.text(variable)))?;
                if self.fits.iter().any(|fit| fit.formula.is_some()) {
                    writeln!(out, "\nA fit is evidence, not a proof.")?;
                }
            }
        }
        Ok(())
    }
}
