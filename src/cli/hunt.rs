//! The command `hunt`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::{ArgGroup, Args};

use super::definitions::texts;
use super::family::{ReadingArgs, RegionArgs, WhereArg, bound};
use super::shared::{DEFAULT_TIME, OF_EXAMPLES, PlotArg, Work, count, formats, time};
use super::terminal::{StopRequest, note};
use crate::output::Format;
use crate::output::origin::Origin;
use crate::questions::Reply;
use crate::questions::hunt::{Aim, Budget, Findings, Objective, hunt};
use nsurvey_language::{Expression, Statement, Vocabulary};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;

#[derive(Args)]
#[command(group = ArgGroup::new("aim").required(true).args(["statement", "maximize", "minimize"]))]
pub struct HuntArgs {
    /// The statement to find a counterexample to
    #[arg(allow_hyphen_values = true)]
    statement: Option<String>,
    /// Search for the largest value of EXPR instead
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    maximize: Option<String>,
    /// Search for the least value of EXPR instead
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    minimize: Option<String>,
    /// How long to search, such as 90s, 10m or 8h [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    #[arg(conflicts_with = "tries")]
    time: Option<Duration>,
    /// Measure N semigroups instead. The result is then the same on any number of threads
    #[arg(long, value_name = "N", value_parser = bound, allow_negative_numbers = true)]
    tries: Option<u64>,
    /// The random seed. Another seed gives another search
    #[arg(
        long,
        value_name = "S",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: u64,
    /// Stop at the first counterexample, without looking for a smaller one
    #[arg(long, conflicts_with_all = ["maximize", "minimize"])]
    first: bool,
    /// How many semigroups to list
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = count(10_000))]
    limit: usize,
    /// Try these semigroups first: a list in any form that --input takes, or the folder of a survey
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    pub work: Work,
    /// How to print the result; gap-test is a file in which GAP confirms it
    #[arg(long, default_value = "text", value_parser = formats(OF_EXAMPLES))]
    format: Format,
    #[command(flatten)]
    plot: PlotArg,
    #[command(flatten)]
    filter: WhereArg,
    #[command(flatten)]
    pub region: RegionArgs,
}

impl HuntArgs {
    /// An objective of the caller's `own` takes the place of the text after `--maximize` or
    /// `--minimize`.
    fn aim(
        &self,
        own: Option<Objective>,
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<Aim> {
        vocabulary.admit_definitions()?;
        let (text, sign) = match (&self.maximize, &self.minimize) {
            (Some(text), _) => (text, 1),
            (_, Some(text)) => (text, -1),
            _ => {
                let statement =
                    Statement::new(self.statement.as_deref().unwrap_or_default(), vocabulary)?;
                return Ok(Aim::Counterexample(Box::new(statement)));
            }
        };
        if let Some(objective) = own {
            return Ok(Aim::Extreme(objective, sign));
        }
        match <[Expression; 1]>::try_from(Expression::list(text, vocabulary, observer)?) {
            Ok([expression]) => Ok(Aim::Extreme(
                Objective::Expression(Box::new(expression.scalar()?)),
                sign,
            )),
            Err(_) => {
                refuse!("a hunt goes after one expression at a time, and `{text}` has several")
            }
        }
    }

    pub fn hunt(
        &self,
        own: Option<Objective>,
        stop: Arc<AtomicBool>,
        observer: &dyn Observer,
    ) -> Result<Findings> {
        let time = self
            .tries
            .is_none()
            .then(|| self.time.unwrap_or(DEFAULT_TIME));
        let budget = Budget {
            time,
            tries: self.tries,
            stops_at_first: self.first,
            seed: self.seed,
            room: self.limit,
            stop,
        };
        self.plot.file()?;
        let start = self.reading.list(self.start.as_ref(), "--start", false)?;
        let aims = texts(self.maximize.iter().chain(&self.minimize));
        let scope = self
            .region
            .scope(self.region.definitions.read(&aims, observer)?);
        hunt(
            self.aim(own, &scope.vocabulary(Vec::new()), observer)?,
            self.filter.narrow(scope, observer),
            start.as_ref(),
            &budget,
            observer,
        )
    }

    pub fn draw(&self, findings: &Findings) -> Result<()> {
        self.plot.draw(|| findings.chart())
    }

    pub fn run(&self, reply: &mut Reply, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        let request = StopRequest::listen()?;
        let findings = self.hunt(None, request.is_made.clone(), &self.work.terminal())?;
        *reply = findings.reply();
        if self.format != Format::Text {
            findings.beside_table().iter().for_each(note);
        }
        let drawn = self.draw(&findings);
        match self.format {
            Format::Text => write!(out, "{findings}")?,
            Format::Json => writeln!(out, "{}", findings.json(origin))?,
            Format::GapTest => findings.print_gap_test(origin, out)?,
            _ => findings.table().write(self.format, out)?,
        }
        out.flush()?;
        request.obey();
        drawn
    }
}
