//! The command line, with its help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::describe::{GlueArgs, ShowArgs};
use super::family::FamilyArgs;
use super::help;
use super::hunt::HuntArgs;
use super::questions::{CheckArgs, CountArgs, ExportArgs, FitArgs, ListArgs};
use super::stored::{QueryArgs, ReportArgs, StatusArgs, VerifyArgs};
use super::terminal::Terminal;
use crate::columns::Extra;
use crate::figures::chart::Chart;
use crate::figures::plot::PlotFile;
use crate::output::Format;
use crate::support::error::Result;
use crate::survey::conjecture::Conjecture;
use crate::survey::request::TallyRequest;
use crate::survey::shard::Shard;

/// Exact surveys of numerical semigroups and their augmented Hilbert series, written to Parquet
#[derive(Parser)]
#[command(name = "nsurvey", version, max_term_width = 110, after_help = help::nsurvey())]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute a row for each semigroup of a family, and store them in a folder. The same command
    /// again resumes the work
    #[command(after_help = help::run())]
    Run(RunArgs),
    /// Count the semigroups of a family, in all or as a table with statistics
    #[command(after_help = help::count())]
    Count(CountArgs),
    /// Print the semigroups of a family with any columns, in any order, without storing anything
    #[command(after_help = help::list())]
    List(ListArgs),
    /// Find a formula in n for a column, along semigroups such as <n, n+3, n+10>. Exits with 1 if
    /// there is none
    #[command(after_help = help::fit())]
    Fit(FitArgs),
    /// Search for a counterexample or an extreme, far beyond any survey. Exits with 1 if it finds a
    /// counterexample
    #[command(after_help = help::hunt())]
    Hunt(HuntArgs),
    /// Run a survey as a Slurm job array. The same command again submits the unfinished tasks
    #[command(after_help = help::submit())]
    Submit {
        #[command(flatten)]
        run: RunArgs,
        /// How many array tasks share the work. Task I runs the survey with --shard I/N
        #[arg(long, value_name = "N", value_parser = count(1_000_000))]
        tasks: usize,
        /// Print the batch script, and write and submit nothing
        #[arg(long)]
        dry_run: bool,
        /// Arguments for sbatch
        #[arg(last = true, value_name = "SBATCH ARGUMENTS")]
        sbatch: Vec<String>,
    },
    /// Say how far a survey is. Exits with 1 if it is incomplete
    #[command(after_help = help::status())]
    Status(StatusArgs),
    /// Check a survey's checksums and counts, and recompute a sample. Exits with 1 if it is damaged
    /// or incomplete
    #[command(after_help = help::verify())]
    Verify(VerifyArgs),
    /// Test a statement on a family, or on the stored rows of a survey. Exits with 1 if there is a
    /// counterexample
    #[command(after_help = help::check())]
    Check(CheckArgs),
    /// Write a report with charts, from the summaries of one or more surveys
    #[command(after_help = help::report())]
    Report(ReportArgs),
    /// Print the stored rows, as CSV or in another format
    #[command(after_help = help::export())]
    Export(ExportArgs),
    /// Run polars SQL on a survey (needs the Python wheel, or the Cargo feature `query`)
    #[command(after_help = help::query())]
    Query(QueryArgs),
    /// Show one semigroup's invariants and numerators, or the complexes of one element
    #[command(after_help = help::show())]
    Show(ShowArgs),
    /// Glue two semigroups, and decide whether the gluing is harmonic
    #[command(after_help = help::glue())]
    Glue(GlueArgs),
    /// Print a script that makes a shell complete nsurvey's commands and flags
    #[command(after_help = help::completions())]
    Completions {
        /// The shell to write for
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The threads that it asks for, if it takes any.
    pub fn work(&self) -> Option<&Work> {
        match self {
            Self::Run(RunArgs { work, .. })
            | Self::Count(CountArgs { work, .. })
            | Self::List(ListArgs { work, .. })
            | Self::Fit(FitArgs { work, .. })
            | Self::Hunt(HuntArgs { work, .. })
            | Self::Verify(VerifyArgs { work, .. })
            | Self::Check(CheckArgs { work, .. })
            | Self::Report(ReportArgs { work, .. })
            | Self::Export(ExportArgs { work, .. }) => Some(work),
            // The threads of `submit` are those of its tasks, and polars starts its own.
            _ => None,
        }
    }
}

/// One of the formats with these `names`.
pub fn formats(names: &'static [&'static str]) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(names).try_map(|name| clap::ValueEnum::from_str(&name, false))
}

pub fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn extra() -> impl TypedValueParser<Value = Extra> {
    PossibleValuesParser::new(Extra::ALL.iter().map(|extra| extra.name()))
        .try_map(|name| Extra::named(&name))
}

/// The formats of every command whose answer is a table.
pub const OF_A_TABLE: &[&str] = &["text", "json", "csv", "jsonl", "latex"];

#[derive(Args)]
pub struct Work {
    /// Worker threads [default: one for each CPU]
    #[arg(long, value_name = "N", value_parser = count(4096), allow_negative_numbers = true)]
    pub threads: Option<usize>,
    /// Print no progress and no remarks. Warnings stay
    #[arg(long)]
    pub quiet: bool,
}

impl Work {
    pub fn terminal(&self) -> Terminal {
        Terminal::new(self.quiet)
    }
}

#[derive(Args)]
pub struct PlotArg {
    /// Also draw a figure into FILE.svg, or FILE.tex for pgfplots. The first key or column is the
    /// horizontal axis
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl PlotArg {
    pub fn file(&self) -> Result<Option<PlotFile>> {
        self.plot.as_deref().map(PlotFile::new).transpose()
    }

    /// Makes and saves the chart, if one is asked for.
    pub fn draw(&self, chart: impl FnOnce() -> Result<Chart>) -> Result<()> {
        self.file()?.map_or(Ok(()), |file| file.save(&[chart()?]))
    }
}

#[derive(Args)]
pub struct With {
    #[arg(long, value_name = "EXTRAS", value_delimiter = ',', value_parser = extra())]
    #[arg(help = help::extras())]
    pub with: Vec<Extra>,
}

#[derive(Args)]
pub struct RunArgs {
    /// The folder of the survey: new, empty, or holding this same survey
    #[arg(long, value_name = "DIR", required_unless_present = "config")]
    pub out: Option<PathBuf>,
    /// A TOML file whose keys are these flags; a flag given here overrides it
    #[arg(long, value_name = "FILE.toml")]
    pub config: Option<PathBuf>,
    /// Store only the rows where this holds. The summary still covers every semigroup
    #[arg(
        long = "where",
        value_name = "EXPR",
        conflicts_with = "no_rows",
        allow_hyphen_values = true
    )]
    pub filter: Option<String>,
    /// Store no rows, but only the summary: totals, records and counterexamples
    #[arg(long)]
    pub no_rows: bool,
    /// Count where EXPR holds and fails over the whole family, and keep its least counterexamples.
    /// May be repeated
    #[arg(long, value_name = "NAME: EXPR", allow_hyphen_values = true)]
    pub conjecture: Vec<Conjecture>,
    /// Keep a table of counts by these integers or Booleans, with any statistics such as max(EXPR),
    /// whatever rows are stored. May be repeated
    #[arg(
        long,
        value_name = "NAME: EXPR[ AS COLUMN][, …]",
        allow_hyphen_values = true
    )]
    pub tally: Vec<TallyRequest>,
    /// Store the variables of a template as last columns, which expressions may then name
    #[arg(long)]
    pub keep_variables: bool,
    #[command(flatten)]
    pub with: With,
    #[command(flatten)]
    pub work: Work,
    /// Do the I-th of N equal shares of the work, so that N processes can share the survey
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub family: FamilyArgs,
}
