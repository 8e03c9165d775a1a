//! The command `prove`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use clap::builder::PossibleValuesParser;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::interrupt::Stop;
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::joined;
use nsurvey_prove::template::NUMERATORS;

use super::definitions::texts;
use super::family::{RegionArgs, WhereArg};
use super::shared::{DEFAULT_TIME, Work, formats, time};
use super::terminal::StopRequest;
use crate::output::origin::Origin;
use crate::output::{Format, files};
use crate::questions::Reply;
use crate::questions::prove::{Clock, Closing, Emit, Outcome, Status, along, multiplicity};
use crate::source::{Scope, Template};

#[derive(Args)]
pub struct ProveArgs {
    /// Along a template: the integers, conditions or lists to settle. For a multiplicity: one statement
    #[arg(
        value_name = "EXPR[, …]",
        allow_hyphen_values = true,
        required_unless_present = "numerator"
    )]
    expr: Option<String>,
    /// A template: generators that depend on the variable of --for, such as 'n, n+3, n+10'
    #[arg(long, value_name = "EXPRS", allow_hyphen_values = true)]
    generators: Option<String>,
    /// The variable of --generators and its first value, such as n=4..
    #[arg(long = "for", value_name = "NAME=FIRST..", requires = "generators")]
    ranges: Vec<String>,
    /// Along a template, also prove what this numerator is, as a polynomial in t. May be repeated
    #[arg(
        long,
        value_name = "NAME",
        requires = "generators",
        value_delimiter = ','
    )]
    #[arg(value_parser = PossibleValuesParser::new(NUMERATORS))]
    numerator: Vec<String>,
    /// Along a template, write the certificate of what is settled, for a referee to check
    #[arg(long, value_name = "FILE", requires = "generators")]
    certificate: Option<PathBuf>,
    /// For a multiplicity, write the commented problem that the solver is given, as
    /// FOLDER/multiplicity-M.smt2
    #[arg(long, value_name = "FOLDER", conflicts_with = "generators")]
    smt: Option<PathBuf>,
    /// How long to work in all, such as 90s, 10m or 8h. What is left then is undecided [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    time: Option<Duration>,
    #[command(flatten)]
    pub work: Work,
    /// How to print the result
    #[arg(long, default_value = "text", value_parser = formats(&["text", "json", "jsonl", "latex"]))]
    format: Format,
    #[command(flatten)]
    filter: WhereArg,
    #[command(flatten)]
    pub region: RegionArgs,
}

impl ProveArgs {
    /// The `solver` serves if none is on the PATH.
    pub fn prove(
        &self,
        stop: Stop,
        solver: Option<&Path>,
        observer: &dyn Observer,
        emit: Emit,
    ) -> Result<Closing> {
        let clock = Clock::new(self.time.unwrap_or(DEFAULT_TIME), stop, observer);
        let definitions = self.region.definitions.read(&texts(&self.expr), observer)?;
        let scope = Scope {
            template: self
                .generators
                .as_ref()
                .map(|it| Template::typed(it, &self.ranges, &definitions)),
            ..self.filter.narrow(self.region.scope(definitions), observer)
        };
        let Some(template) = &scope.template else {
            let statement = self.expr.as_deref().unwrap_or_default();
            let question = multiplicity::Question::new(&scope, statement, observer)?;
            return question.answer(self.smt.as_deref(), solver, &clock, emit);
        };
        self.certificate
            .iter()
            .try_for_each(|it| files::admit(it))?;
        let question = along::Question::new(
            &scope,
            template,
            self.expr.as_deref(),
            &self.numerator,
            observer,
        )?;
        question.answer(self.certificate.as_deref(), &clock, emit)?;
        Ok(Closing::default())
    }

    pub fn run(
        &self,
        solver: Option<&Path>,
        reply: &mut Reply,
        origin: &Origin,
        out: &mut dyn Write,
    ) -> Result<()> {
        let (request, mut objects) = (StopRequest::listen()?, Vec::new());
        let stop = Stop {
            flag: request.is_made.clone(),
            deadline: None,
        };
        // Work that ends early has not proved all.
        let mut worst = Status::Proved;
        *reply = Reply::Undecided;
        let mut print = |outcome: Outcome| {
            worst = worst.max(outcome.status);
            *reply = worst.max(Status::Undecided).into();
            let gap = if objects.is_empty() { "" } else { "\n" };
            match (self.format, &outcome.line) {
                (Format::Json, _) | (Format::Latex, Some(_)) => {}
                (Format::Jsonl, _) => writeln!(out, "{}", origin.added_to(&outcome.json))?,
                (Format::Latex, None) => writeln!(out, "{gap}{}", outcome.latex)?,
                (_, Some(line)) => writeln!(out, "{line}")?,
                (_, None) => writeln!(out, "{gap}{}", outcome.text)?,
            }
            objects.push(origin.added_to(outcome.json));
            Ok(out.flush()?)
        };
        let proved = self.prove(stop, solver, &self.work.terminal(), &mut print);
        if proved.is_ok() {
            *reply = worst.into();
        }
        let closing = match (self.format, &proved) {
            (Format::Json, _) if !objects.is_empty() => Some(format!("[{}]", joined(objects, ","))),
            (Format::Text, Ok(closing)) => closing.text.as_ref().map(|it| format!("\n{it}")),
            (Format::Latex, Ok(closing)) => closing.latex.clone(),
            _ => None,
        };
        closing.iter().try_for_each(|it| writeln!(out, "{it}"))?;
        out.flush()?;
        request.obey();
        proved.map(drop)
    }
}
