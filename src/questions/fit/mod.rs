//! Guessing a formula for some values.

mod advice;
mod classes;
mod growing;
mod one;
mod polynomial;
mod recurrence;
mod search;
mod several;
pub mod table;
pub mod values;

use std::io::Write;

use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::text::joined;
use serde_json::Value;

use crate::figures::chart::{Chart, Curve};
use crate::output::Format;
use crate::output::origin::Origin;
use crate::questions::prove;
use crate::source::Scope;
use one::OneVariable;
use several::SeveralVariables;
use values::Values;

/// A formula for one expression, or the news that there is none.
trait Fitted: Send {
    fn is_found(&self) -> bool;
    fn text(&self) -> String;
    fn latex(&self) -> String;
    fn json(&self) -> Value;

    fn curves(&self) -> Vec<Curve> {
        Vec::new()
    }

    /// Tells it of a later last value of its variable, which it may advise.
    fn allow_up_to(&mut self, _last: i64) {}
}

/// ` (only where …)`, or nothing.
fn among(restrictions: &Option<String>) -> String {
    restrictions
        .as_ref()
        .map_or(String::new(), |words| format!(" ({words})"))
}

pub struct Fits {
    values: Values,
    fits: Vec<Box<dyn Fitted>>,
    /// The command that would prove some of them.
    next_command: Option<String>,
}

impl Fits {
    pub fn new(values: Values) -> Result<Self> {
        let fit = |place: usize| -> Result<Box<dyn Fitted>> {
            if let Some(range) = values.range.clone() {
                return Ok(Box::new(OneVariable::new(&values, place, range)));
            }
            let points = values
                .points
                .iter()
                .filter_map(|(at, line)| Some((at.clone(), line[place]?)));
            let (heading, variables) = (values.headings[place].clone(), values.variables.clone());
            Ok(Box::new(SeveralVariables::new(
                heading,
                variables,
                values.restrictions.clone(),
                points.collect(),
            )?))
        };
        let fits = (0..values.headings.len()).map(fit).collect::<Result<_>>()?;
        Ok(Self {
            values,
            fits,
            next_command: None,
        })
    }

    /// For the fits of the expressions in `text` along the template of this `scope`.
    #[must_use]
    pub fn with_advice(mut self, scope: &Scope, text: &str) -> Self {
        let are_found = Vec::from_iter(self.fits.iter().map(|fit| fit.is_found()));
        if !self.are_all_found()
            && let Some(last) = advice::later_end(&self.values, scope, text)
        {
            self.fits.iter_mut().for_each(|it| it.allow_up_to(last));
        }
        Self {
            next_command: prove::along::command_for(scope, text, &are_found),
            ..self
        }
    }

    pub fn are_all_found(&self) -> bool {
        self.fits.iter().all(|fit| fit.is_found())
    }

    /// For each expression: its object in JSON, its text, and its LaTeX.
    #[cfg(feature = "python")]
    pub fn each_in_every_format(&self, origin: &Origin) -> Vec<(String, String, String)> {
        self.fits
            .iter()
            .map(|fit| (origin.added_to(fit.json()), fit.text(), fit.latex()))
            .collect()
    }

    pub fn chart(&self) -> Result<Chart> {
        let Values {
            origin,
            restrictions,
            variables,
            headings,
            ..
        } = &self.values;
        let [variable] = &variables[..] else {
            refuse!("--plot draws a fit along one variable only");
        };
        Ok(Chart {
            x_label: variable.clone(),
            y_label: if let [only] = &headings[..] {
                only.name.clone()
            } else {
                String::new()
            },
            lines: self.fits.iter().flat_map(|fit| fit.curves()).collect(),
            notes: Vec::from_iter(restrictions.as_ref().map(|_| format!("Along {origin}."))),
            ..Chart::default()
        })
    }

    pub fn write(&self, format: Format, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        let mut fits = self.fits.iter();
        match format {
            Format::Json => writeln!(
                out,
                "[{}]",
                joined(fits.map(|fit| origin.added_to(fit.json())), ",")
            )?,
            Format::Jsonl => {
                fits.try_for_each(|fit| writeln!(out, "{}", origin.added_to(fit.json())))?
            }
            Format::Latex => fits.try_for_each(|fit| writeln!(out, "{}\n", fit.latex()))?,
            _ => {
                writeln!(out, "Along {}:", self.values.origin)?;
                fits.try_for_each(|fit| writeln!(out, "\n{}", fit.text()))?;
                if self.fits.iter().any(|fit| fit.is_found()) {
                    writeln!(out, "\nA fit is evidence, not a proof.")?;
                }
                if let Some(command) = &self.next_command {
                    writeln!(out, "To prove it for every value, run:\n  {command}")?;
                }
            }
        }
        Ok(())
    }
}
