//! The commands that make a survey: `run` and `submit`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Host;
use super::definitions::texts;
use super::family::FamilyArgs;
use super::shared::{With, Work};
use super::terminal::{note, stop_on_signals};
use crate::report::headline;
use crate::source::Scope;
use crate::source::list::Spool;
use crate::source::sieve::KnownRows;
use crate::support::shell::{as_argument, shell};
use crate::survey::conjecture::Conjecture;
use crate::survey::given::Given;
use crate::survey::questions::Questions;
use crate::survey::request::{Request, TallyRequest};
use crate::survey::run;
use crate::survey::shard::Shard;
use crate::survey::slurm;
use crate::survey::store::Survey;
use nsurvey_language::Expression;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::{Event, Observer};
use nsurvey_math::support::text::{counted, joined};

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
    /// Keep a table of counts by these expressions, with any statistics such as max(EXPR),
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
    /// Store these as the last columns of each row: named invariants, definitions or any expressions
    #[arg(
        long,
        value_name = "EXPR[ AS NAME][, …]",
        conflicts_with = "no_rows",
        allow_hyphen_values = true
    )]
    pub store: Vec<String>,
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

fn folder(args: &RunArgs) -> Result<&Path> {
    match &args.out {
        Some(folder) => Ok(folder),
        None => refuse!("there is no output folder; add --out DIR, or `out` to the config file"),
    }
}

/// The request, as far as the flags tell it. It has every definition, used or not.
fn request(args: &RunArgs, observer: &dyn Observer) -> Result<Request> {
    let (mut definitions, mut store) = (
        args.family.region.definitions.read(&[], observer)?,
        Vec::new(),
    );
    for text in &args.store {
        store.extend(
            definitions
                .add_stored(text, observer)
                .map_err(|error| error.at("--store"))?,
        );
    }
    Ok(Request {
        scope: args.family.scope(definitions)?,
        filter: args.filter.as_ref().map(|filter| filter.trim().to_owned()),
        no_rows: args.no_rows,
        conjectures: args.conjecture.clone(),
        with: args.with.extras(),
        functions: args.with.functions(),
        tallies: args.tally.clone(),
        keep_variables: args.keep_variables,
        store,
    })
}

/// The scope of the survey in `folder`, if `given` is its own copy of a table. That has the values of
/// the table's columns without their names, so it cannot be read as a list.
fn scope_of_own_copy(given: Option<&Given>, folder: &Path) -> Option<Scope> {
    let Some(Given::Input(input)) = given else {
        return None;
    };
    let scope = Survey::open(folder).ok()?.request().scope.clone();
    let is_copy = !scope.input_columns.is_empty()
        && input.path.is_file()
        && scope.input.as_ref()?.is_at(&input.path);
    is_copy.then_some(scope)
}

/// The stored columns that a user's table is likely to state too.
const MOST_STATED: &str = "frobenius, genus, multiplicity, embedding_dim, cm_type, symmetric";

/// Checks everything that can be checked before any work, and writes nothing.
fn plan(args: &RunArgs, observer: &dyn Observer) -> Result<(Survey, Option<Spool>)> {
    let mut request = request(args, observer)?;
    let mut given = args.family.list(&request.scope)?;
    let (expressions, is_input) = (request.texts(), matches!(given, Some(Given::Input(_))));
    let used = request.scope.definitions.used_by(texts(&expressions));
    let all = std::mem::replace(&mut request.scope.definitions, used);
    if let Some(stored) = scope_of_own_copy(given.as_ref(), folder(args)?) {
        (request.scope.input, request.scope.input_columns, given) =
            (stored.input, stored.input_columns, None);
    }
    let with_stored = [texts(&expressions), vec![MOST_STATED]].concat();
    let unusable = given
        .as_mut()
        .map(|it| it.find_columns(&mut request.scope, &with_stored));
    let mut vocabulary = request.vocabulary();
    vocabulary
        .unusable
        .extend(unusable.transpose()?.into_iter().flatten());
    // The columns of a table that only an unused definition names have not been looked for.
    let mut checked = vocabulary.clone();
    if !is_input {
        checked.definitions = all.clone();
    }
    checked.admit_definitions()?;
    let unused = all.iter().filter(|it| !vocabulary.definitions.contains(it));
    if let unused @ [_, ..] = &Vec::from_iter(unused.map(|it| &it.name))[..] {
        observer.hear(Event::Remark(&format_args!("The survey keeps only the definitions that it uses, so not {}. --store makes a column of one.", joined(unused, ", "))));
    }
    // A survey that is under way goes on with the meaning that it has.
    match request.admit_comments(observer) {
        Err(doubt) if Survey::open(folder(args)?).is_ok() => observer.warn(&doubt),
        admitted => admitted?,
    }
    let questions = Questions::new(&request, &vocabulary)?;
    let mut of_functions = questions.function_columns.iter();
    of_functions
        .try_for_each(Expression::admit_function)
        .map_err(|error| error.at("--with"))?;
    let spool = given
        .map(|given| given.spool(&request, &questions, observer))
        .transpose()?;
    if let Some(spool) = &spool {
        request.scope.input = Some(spool.list_id.clone());
    }
    Ok((Survey::plan(folder(args)?, request, spool.as_ref())?, spool))
}

fn take_known(spool: &mut Option<Spool>) -> KnownRows {
    let known = spool.as_mut().map(|spool| std::mem::take(&mut spool.known));
    known.unwrap_or_default()
}

/// Makes or resumes the survey, or its shard.
pub fn survey(args: &RunArgs, observer: &dyn Observer) -> Result<Survey> {
    let (survey, mut spool) = plan(args, observer)?;
    let known = take_known(&mut spool);
    let survey = survey.establish(spool)?;
    run::run(&survey, args.shard.unwrap_or(Shard::WHOLE), known, observer).map(|()| survey)
}

pub fn run(args: &RunArgs, out: &mut dyn Write) -> Result<()> {
    stop_on_signals(folder(args)?)?;
    let terminal = args.work.terminal();
    let (survey, shard) = (survey(args, &terminal)?, args.shard.unwrap_or(Shard::WHOLE));
    let (done, missing) = survey.done_and_missing()?;
    if missing.is_empty() {
        return headline::write(&survey, &done, &terminal, out);
    }
    let status = shell(["nsurvey", "status", &as_argument(&survey.folder)]);
    let left = counted(missing.len() as u64, "part");
    Ok(writeln!(
        out,
        "Shard {}/{} is done. The survey still lacks {left}; see `{status}`.",
        shard.index, shard.count
    )?)
}

pub fn submit(
    args: &RunArgs,
    tasks: usize,
    dry_run: bool,
    sbatch: &[String],
    host: &Host,
    out: &mut dyn Write,
) -> Result<()> {
    if args.shard.is_some() {
        refuse!(
            "submit gives each task its own shard, so leave out --shard; \
             to submit only some tasks, add `-- --array=3,7`"
        );
    }
    slurm::admit_tasks(tasks)?;
    let terminal = args.work.terminal();
    let (survey, mut spool) = plan(args, &terminal)?;
    let missing = survey.done_and_missing()?.1;
    if missing.is_empty() {
        note("The survey is complete, so there is nothing to submit.");
        return Ok(());
    }
    // The jobs read a list from the survey's own copy, which a dry run does not make.
    let input = match args.family.input()? {
        Some(Given::Input(input)) if dry_run => input.flags(),
        _ => None,
    };
    let program = host.program()?;
    let script = slurm::script(&program, &survey, input, &missing, tasks, args.work.threads)?;
    if dry_run {
        note(format_args!(
            "This script would be piped to: {}",
            shell(["sbatch".to_owned()].iter().chain(sbatch))
        ));
        return Ok(write!(out, "{script}")?);
    }
    let logs = slurm::admit_machine(sbatch)?;
    let mut questions = Questions::of(survey.request())?;
    questions.known = take_known(&mut spool);
    let survey = survey.establish(spool)?;
    let cpus = slurm::cpus_per_task(sbatch)
        .or(args.work.threads)
        .unwrap_or(1);
    run::announce(
        &survey,
        &questions,
        missing.len(),
        Shard::holding(&missing, tasks).len().saturating_mul(cpus),
        &terminal,
    );
    note(logs);
    slurm::submit(&script, sbatch, out)
}
