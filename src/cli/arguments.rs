//! The command line, with its help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::analysis::TableFormat;
use crate::analysis::inspect::PageFormat;
use crate::enumerate::{Family, Quantity};
use crate::error::refuse;
use crate::input;
use crate::survey::list::Given;
use crate::survey::request::Conjecture;
use crate::survey::run::Shard;
use crate::table::columns::Extra;

macro_rules! expressions {
    () => {
        "EXPR is a SQL condition on a row's columns, as DuckDB reads it: numbers, + - * / %, comparisons, AND, \
         OR, NOT, \
         BETWEEN, IN, abs, least, greatest. The columns are frobenius, genus, multiplicity, embedding_dim, \
         max_generator, \
         generator_sum, cm_type, symmetric, pseudo_symmetric, almost_symmetric, hilbert_terms, and for f in \
         max_len, min_len \
         and num_len: f_harmonic, f_dissonance, f_chi_terms, f_chihat_terms, f_chi_degree, f_chihat_degree."
    };
}

macro_rules! terms {
    () => {
        "For an element n, max_len, min_len and num_len are the longest, the shortest and the number of its \
         factorization \
         lengths. Each such f ends as a quasipolynomial g. The semigroup is harmonic for f if f = g on all of it; the \
         dissonance point is the last n with f(n) ≠ g(n), or the Frobenius number if that is larger. χ and χ̂ are two \
         numerators of the series Σ f(n) tⁿ, and their terms are their non-zero coefficients."
    };
}

/// Exact surveys of numerical semigroups and their augmented Hilbert series, written to Parquet
#[derive(Parser)]
#[command(name = "nsurvey", version, max_term_width = 110, after_help = concat!(
    "Example:\n  nsurvey run --max-frobenius 32 --out data/f32\n  nsurvey report data/f32 --out f32.html\n\n", terms!(),
    "\n\nExit status: 0 done; 1 the answer is no; 2 bad arguments or input; 3 a failure while working; 128 + signal."
))]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Survey a family into a folder. The same command again resumes it
    #[command(after_help = concat!(
        "Examples:\n  nsurvey run --max-frobenius 32 --out data/f32\n  nsurvey run --max-embedding-dim 3 \
         --max-frobenius 500 --no-rows \\\n      \
         --conjecture 'shorter: max_len_chihat_terms <= max_len_chi_terms' --out \
         data/k3\n\n", terms!(), "\n\n", expressions!()
    ))]
    Run(RunArgs),
    /// Count the semigroups of a family, and compute nothing else
    #[command(after_help = "Example:\n  nsurvey count --max-genus 20 --by genus")]
    Count {
        #[command(flatten)]
        family: FamilyArgs,
        /// Give a count for each value of this
        #[arg(long, value_enum)]
        by: Option<By>,
        #[command(flatten)]
        threads: Threads,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: TableFormat,
    },
    /// Run a survey as a Slurm job array. The same command again submits the unfinished tasks
    #[command(after_help = concat!(
        "Example:\n  nsurvey submit --max-frobenius 60 --no-rows --out f60 --tasks 64 -- --time=2:00:00 \
         --cpus-per-task=8\n\n\
         The folder and this program must be on a file system that the nodes share. The logs go to the current \
         folder, which must be writable from the nodes. --threads asks for that \
         many CPUs a task.\n\n", expressions!()
    ))]
    Submit {
        #[command(flatten)]
        run: RunArgs,
        /// How many array tasks share the parts; task I runs shard I/N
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
    #[command(after_help = "Example:\n  nsurvey status data/f32\n\nA survey is cut into parts. Shard I of N is the \
            parts I, I + N, I + 2N and so on.")]
    Status {
        /// The folder of the survey
        dir: PathBuf,
        /// List the missing shards out of this many [default: as in the latest run]
        #[arg(long, value_name = "N", value_parser = count(1_000_000))]
        shards: Option<usize>,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: TableFormat,
    },
    /// Check a survey's checksums and counts, and recompute a sample. Exits with 1 if it is damaged or incomplete
    #[command(after_help = "Example:\n  nsurvey verify data/f32\n\nA survey is cut into parts. Each bad part is \
            named, with the commands that redo just those.")]
    Verify {
        /// The folder of the survey
        dir: PathBuf,
        /// About how many rows, and as many witnesses from the summary, to recompute by an independent route
        #[arg(long, value_name = "N", default_value_t = 500, value_parser = count(10_000_000))]
        sample: usize,
        #[command(flatten)]
        threads: Threads,
    },
    /// Test a condition on the stored rows. Exits with 1 if there is a counterexample
    #[command(after_help = concat!("Example:\n  nsurvey check data/f32 'max_len_chihat_terms <= \
        max_len_chi_terms'\n\n", expressions!()))]
    Check {
        /// The folder of the survey
        dir: PathBuf,
        /// The condition to test
        #[arg(allow_hyphen_values = true)]
        expr: String,
        /// Test only the rows where this holds
        #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
        filter: Option<String>,
        /// How many of the least counterexamples to list, by (frobenius, embedding_dim, generators)
        #[arg(long, value_name = "N", default_value_t = 10, value_parser = count(10_000))]
        limit: usize,
        #[command(flatten)]
        threads: Threads,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: TableFormat,
    },
    /// Write a report with charts, from the summary of a survey
    #[command(after_help = concat!("Example:\n  nsurvey report data/f32 --out f32.html\n\n", terms!()))]
    Report {
        /// The folder of the survey
        dir: PathBuf,
        /// FILE.html for one page, or FILE.md for Markdown with SVG files beside it [default: DIR/report.html]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Print the stored rows as CSV, or as a list for GAP
    #[command(after_help = concat!("Example:\n  nsurvey export data/f32 --where 'NOT max_len_harmonic' \
        --columns generators,frobenius\n\n", expressions!()))]
    Export {
        /// The folder of the survey
        dir: PathBuf,
        /// Print only the rows where this holds
        #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
        filter: Option<String>,
        /// The columns to print [default: all]
        #[arg(long, value_name = "A,B", value_delimiter = ',')]
        columns: Vec<String>,
        /// gap prints a list of lists of generators
        #[arg(long, default_value = "csv", value_parser = ["csv", "gap"])]
        format: String,
    },
    /// Run polars SQL on a survey (needs the Cargo feature `query`)
    #[command(after_help = "Example:\n  nsurvey query data/f32 'SELECT embedding_dim, count(*) AS n FROM rows GROUP \
            BY 1 ORDER BY 1'\n\n\
        The table `rows` has a row for each stored semigroup. `summary` has exact aggregates for each part, \
        Frobenius number and embedding dimension.")]
    Query {
        /// The folder of the survey
        dir: PathBuf,
        /// A SELECT statement over the tables `rows` and `summary`
        sql: String,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: TableFormat,
    },
    /// Show one semigroup's series and numerators, or the complexes of one element
    #[command(after_help = concat!("Examples:\n  nsurvey show 9,10,23 --svg difference.svg\n  nsurvey show \
        '<6,9,20>' --element 138\n\n", terms!(),
        " The complex Δ_N has a face for each set of generators that can be subtracted from N within the semigroup."))]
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
        /// Also draw f − g, or with --element the labelled complex, into this file
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: PageFormat,
    },
    /// Glue two semigroups, and decide whether the gluing is harmonic
    #[command(after_help = "Example:\n  nsurvey glue 6,10,15 5,6 --factors 23,27\n\n\
        D1·S1 + D2·S2 is a gluing if D1 is in S2 and D2 in S1, neither as a minimal generator, and gcd(D1, D2) \
        = 1. It is \
        M-harmonic (m-harmonic) if the longest (shortest) factorization length of every element is the sum of \
        those of its two parts.")]
    Glue {
        /// The generators of S1
        #[arg(value_name = "GENERATORS")]
        first: String,
        /// The generators of S2
        #[arg(value_name = "GENERATORS")]
        second: String,
        /// What S1 and S2 are multiplied by
        #[arg(long, value_name = "D1,D2", required = true, value_delimiter = ',', allow_hyphen_values = true)]
        #[arg(value_parser = bound)]
        factors: Vec<u64>,
        #[arg(long, value_enum, default_value_t, help = "How to print the result")]
        format: PageFormat,
    },
    /// Print a script that makes a shell complete nsurvey's commands and flags
    #[command(after_help = "Example:\n  nsurvey completions bash > ~/.local/share/bash-completion/completions/nsurvey")]
    Completions {
        /// The shell to write for
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum By {
    Frobenius,
    Genus,
    Multiplicity,
    #[value(alias = "embedding_dim")]
    EmbeddingDim,
    #[value(alias = "max_generator")]
    MaxGenerator,
}

impl From<By> for Quantity {
    fn from(by: By) -> Self {
        [Self::Frobenius, Self::Genus, Self::Multiplicity, Self::EmbeddingDim, Self::MaxGenerator][by as usize]
    }
}

fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn extra() -> impl TypedValueParser<Value = Extra> {
    let named = |name: String| Extra::ALL.into_iter().find(|extra| extra.name() == name).ok_or("unknown extra");
    PossibleValuesParser::new(Extra::ALL.map(Extra::name)).try_map(named)
}

fn bound(text: &str) -> Result<u64, String> {
    match text.trim().parse::<u64>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Err("it is past every limit".into()),
        parsed => parsed.ok().filter(|&n| n > 0).ok_or_else(|| "it must be a positive whole number".into()),
    }
}

#[derive(Args)]
pub struct Threads {
    /// Worker threads [default: one for each CPU]
    #[arg(long, value_name = "N", value_parser = count(4096), allow_negative_numbers = true)]
    pub threads: Option<usize>,
}

#[derive(Args)]
pub struct With {
    /// More columns: omega (ω-primality), linf (least ℓ∞ norm of a factorization), gluing (gluings and complete
    /// intersections)
    #[arg(long, value_name = "EXTRAS", value_delimiter = ',', value_parser = extra())]
    pub with: Vec<Extra>,
}

#[derive(Args)]
pub struct Spelling {
    /// What the numbers of an entry are [default: what the list says, or else generators]
    #[arg(long, value_name = "KIND", value_enum)]
    input_as: Option<input::Kind>,
    /// Whether a comma or a blank before three digits is a thousands separator, as in 14,321
    #[arg(long, value_name = "ANSWER", value_parser = ["yes", "no"])]
    input_thousands: Option<String>,
}

impl Spelling {
    pub fn options(&self) -> input::Options {
        let thousands = self.input_thousands.as_deref().map(|answer| answer == "yes");
        input::Options { kind: self.input_as, columns: Vec::new(), thousands }
    }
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
    #[arg(long = "where", value_name = "EXPR", conflicts_with = "no_rows", allow_hyphen_values = true)]
    pub filter: Option<String>,
    /// Store the summary only
    #[arg(long)]
    pub no_rows: bool,
    /// Count where EXPR holds and fails over the whole family, and keep its least counterexamples. May be repeated
    #[arg(long, value_name = "NAME: EXPR", allow_hyphen_values = true)]
    pub conjecture: Vec<Conjecture>,
    #[command(flatten)]
    pub with: With,
    #[command(flatten)]
    pub threads: Threads,
    /// Do only the parts I, I + N, I + 2N, …, so that N processes can share the survey
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Print no progress
    #[arg(long)]
    pub quiet: bool,
    #[command(flatten)]
    pub family: FamilyArgs,
}

/// Declares the flags for each quantity: at most, at least and exactly.
macro_rules! family_args {
    ($($quantity:ident $meaning:literal: $max:ident $min:ident $exact:ident,)*) => {
        #[derive(Args)]
        #[command(next_help_heading = "Family (bounds are inclusive, and all must hold)")]
        pub struct FamilyArgs {
            $(
                #[arg(long, value_name = "N", value_parser = bound, allow_negative_numbers = true)]
                #[arg(help = concat!($meaning, " is at most N"))]
                $max: Option<u64>,
                #[arg(long, value_name = "N", value_parser = bound, allow_negative_numbers = true)]
                #[arg(help = "… at least N")]
                $min: Option<u64>,
                #[arg(long, value_name = "N", value_parser = bound, allow_negative_numbers = true)]
                #[arg(help = "… exactly N")]
                $exact: Option<u64>,
            )*
            /// No minimal generator is larger than N
            #[arg(long, value_name = "N", value_parser = bound, allow_negative_numbers = true)]
            max_generator: Option<u64>,
            /// Your own list, which the bounds then filter: text, a table, a transcript, JSON, Parquet or the folder
            /// of a survey; - is standard input
            #[arg(long, value_name = "FILE")]
            input: Option<PathBuf>,
            /// The column or key that holds an entry, or the columns that hold its numbers, by name or position
            #[arg(long, value_name = "A[,B…]", value_delimiter = ',')]
            input_column: Vec<String>,
            #[command(flatten)]
            spelling: Spelling,
        }

        impl FamilyArgs {
            pub fn list(&self) -> crate::error::Result<Option<Given>> {
                let options = input::Options { columns: self.input_column.clone(), ..self.spelling.options() };
                if let (None, [flag, ..]) = (&self.input, &options.flags()[..]) {
                    refuse!("{flag} says how to read a list, so it needs --input");
                }
                Ok(self.input.clone().map(|path| Given { path, options }))
            }

            pub fn family(&self) -> Family {
                let mut family = Family::new();
                if let Some(n) = self.max_generator {
                    family = family.at_most(Quantity::MaxGenerator, n);
                }
                $(
                    for n in self.$max.into_iter().chain(self.$exact) {
                        family = family.at_most(Quantity::$quantity, n);
                    }
                    for n in self.$min.into_iter().chain(self.$exact) {
                        family = family.at_least(Quantity::$quantity, n);
                    }
                )*
                family
            }
        }
    };
}

family_args! {
    Frobenius "The Frobenius number (the largest gap)": max_frobenius min_frobenius frobenius,
    Genus "The genus (the number of gaps)": max_genus min_genus genus,
    EmbeddingDim "The embedding dimension (the number of minimal \
        generators)": max_embedding_dim min_embedding_dim embedding_dim,
    Multiplicity "The multiplicity (the least generator)": max_multiplicity min_multiplicity multiplicity,
}
