//! The command line, with its help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::family::{FamilyArgs, Spelling, bound};
use super::help;
use super::hunt::HuntArgs;
use super::questions::{CheckArgs, CountArgs, ExportArgs, FitArgs, ListArgs};
use crate::columns::Extra;
use crate::describe::PageFormat;
use crate::output::Format;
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
    Status {
        /// The folder of the survey
        dir: PathBuf,
        /// List the missing shards out of this many [default: as in the latest run]
        #[arg(long, value_name = "N", value_parser = count(1_000_000))]
        shards: Option<usize>,
        /// How to print the result
        #[arg(long, default_value = "text", value_parser = formats(&["text", "json", "csv"]))]
        format: Format,
    },
    /// Check a survey's checksums and counts, and recompute a sample. Exits with 1 if it is damaged
    /// or incomplete
    #[command(after_help = help::verify())]
    Verify {
        /// The folder of the survey
        dir: PathBuf,
        /// About how many stored rows, and as many semigroups that the summary names, to recompute
        /// by a second method [default: 500, or as many as about a minute allows]
        #[arg(long, value_name = "N", value_parser = count(10_000_000))]
        sample: Option<usize>,
        #[command(flatten)]
        threads: Threads,
    },
    /// Test a condition on the stored rows. Exits with 1 if there is a counterexample
    #[command(after_help = help::check())]
    Check(CheckArgs),
    /// Write a report with charts, from the summaries of one or more surveys
    #[command(after_help = help::report())]
    Report {
        /// The folders of the surveys. They are added up if their bounds prove that they share no
        /// semigroup. With a sample among them, each is a point on a curve instead
        #[arg(required = true, value_name = "DIR")]
        dirs: Vec<PathBuf>,
        /// FILE.html for one page, or FILE.md for Markdown with SVG files beside it
        /// [default: DIR/report.html, or report-combined.html in the first of several]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Print the stored rows, as CSV or in another format
    #[command(after_help = help::export())]
    Export(ExportArgs),
    /// Run polars SQL on a survey (needs the Python wheel, or the Cargo feature `query`)
    #[command(after_help = help::query())]
    Query {
        /// The folder of the survey
        dir: PathBuf,
        /// A SELECT statement over the tables `rows` and `summary`
        sql: String,
        /// How to print the result
        #[arg(long, default_value = "text", value_parser = formats(&["text", "json", "csv"]))]
        format: Format,
    },
    /// Show one semigroup's invariants and numerators, or the complexes of one element
    #[command(after_help = help::show())]
    Show {
        /// The generators, such as 6,9,20 or '<6, 9, 20>' or '[4..7]'
        #[arg(required = true, allow_negative_numbers = true)]
        generators: Vec<String>,
        #[command(flatten)]
        spelling: Spelling,
        #[command(flatten)]
        with: With,
        /// Show the factorizations and complexes of this element
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        element: Option<i64>,
        /// Print every series and quasipolynomial, where one screen is the default. JSON and LaTeX
        /// always do
        #[arg(long)]
        full: bool,
        /// Also draw f − g, or with --element the labelled complex, into this file
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: PageFormat,
    },
    /// Glue two semigroups, and decide whether the gluing is harmonic
    #[command(after_help = help::glue())]
    Glue {
        /// The generators of S1
        #[arg(value_name = "GENERATORS")]
        first: String,
        /// The generators of S2
        #[arg(value_name = "GENERATORS")]
        second: String,
        /// What S1 and S2 are multiplied by
        #[arg(
            long,
            value_name = "D1,D2",
            required = true,
            value_delimiter = ',',
            allow_hyphen_values = true
        )]
        #[arg(value_parser = bound)]
        factors: Vec<u64>,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: PageFormat,
    },
    /// Print a script that makes a shell complete nsurvey's commands and flags
    #[command(after_help = help::completions())]
    Completions {
        /// The shell to write for
        shell: clap_complete::Shell,
    },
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

#[derive(Args)]
pub struct Threads {
    /// Worker threads [default: one for each CPU]
    #[arg(long, value_name = "N", value_parser = count(4096), allow_negative_numbers = true)]
    pub threads: Option<usize>,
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
    pub threads: Threads,
    /// Do the I-th of N equal shares of the work, so that N processes can share the survey
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Print no progress
    #[arg(long)]
    pub quiet: bool,
    #[command(flatten)]
    pub family: FamilyArgs,
}
