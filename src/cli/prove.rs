//! The command `prove`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::PossibleValuesParser;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::interrupt::Stop;
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::joined;

use super::definitions::texts;
use super::family::{RegionArgs, WhereArg};
use super::shared::{DEFAULT_TIME, Work, formats, time};
use super::terminal::StopRequest;
use crate::output::{Format, admit_folder_of};
use crate::questions::prove::along::{NUMERATORS, Question};
use crate::questions::prove::{Clock, Emit, Outcome, Status};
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
    pub fn prove(&self, stop: Stop, observer: &dyn Observer, emit: Emit) -> Result<()> {
        let clock = Clock::new(self.time.unwrap_or(DEFAULT_TIME), stop, observer);
        let definitions = self.region.definitions.read(&texts(&self.expr), observer)?;
        if let Some(function) = self.region.definitions.functions.first() {
            refuse!(
                "a proof must be repeatable, so `{}` cannot be a Python function; write it as an expression",
                function.name
            );
        }
        let scope = Scope {
            template: self
                .generators
                .as_ref()
                .map(|it| Template::typed(it, &self.ranges)),
            ..self.filter.narrow(self.region.scope(definitions), observer)
        };
        let Some(template) = &scope.template else {
            refuse!("prove needs a template");
        };
        self.certificate
            .iter()
            .try_for_each(|it| admit_folder_of(it))?;
        let question = Question::new(
            &scope,
            template,
            self.expr.as_deref(),
            &self.numerator,
            observer,
        )?;
        question.answer(self.certificate.as_deref(), &clock, emit)
    }

    pub fn run(&self, status: &mut Status, out: &mut dyn Write) -> Result<()> {
        let (request, mut objects) = (StopRequest::listen()?, Vec::new());
        let stop = Stop {
            flag: request.is_made.clone(),
            deadline: None,
        };
        // Work that ends early has not proved all.
        let mut worst = Status::Proved;
        *status = Status::Undecided;
        let mut print = |outcome: Outcome| {
            worst = worst.max(outcome.status);
            *status = worst.max(Status::Undecided);
            let gap = if objects.is_empty() { "" } else { "\n" };
            match self.format {
                Format::Json => {}
                Format::Jsonl => writeln!(out, "{}", outcome.json)?,
                Format::Latex => writeln!(out, "{gap}{}", outcome.latex)?,
                _ => writeln!(out, "{gap}{}", outcome.text)?,
            }
            objects.push(outcome.json);
            Ok(out.flush()?)
        };
        let proved = self.prove(stop, &self.work.terminal(), &mut print);
        if proved.is_ok() {
            *status = worst;
        }
        if self.format == Format::Json && !objects.is_empty() {
            writeln!(out, "[{}]", joined(objects, ","))?;
            out.flush()?;
        }
        request.obey();
        proved
    }
}
