//! The commands, with their help.

use clap::{Parser, Subcommand};

use super::describe::{GlueArgs, ShowArgs};
use super::help;
use super::hunt::HuntArgs;
use super::prove::ProveArgs;
use super::questions::{CheckArgs, CountArgs, ExportArgs, FitArgs, ListArgs};
use super::shared::{Work, count};
use super::stored::{QueryArgs, ReportArgs, StatusArgs, VerifyArgs};
use super::surveys::RunArgs;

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
    /// Prove a formula or a statement along a whole template, or for every semigroup of a
    /// multiplicity. Exits with 1 if it is false, and with 4 if it stays undecided
    #[command(after_help = help::prove())]
    Prove(ProveArgs),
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
            | Self::Prove(ProveArgs { work, .. })
            | Self::Verify(VerifyArgs { work, .. })
            | Self::Check(CheckArgs { work, .. })
            | Self::Report(ReportArgs { work, .. })
            | Self::Export(ExportArgs { work, .. }) => Some(work),
            // The threads of `submit` are those of its tasks, and polars starts its own.
            _ => None,
        }
    }
}
