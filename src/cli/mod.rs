//! The command line: from arguments to a command, and from its outcome to an exit status.

pub mod arguments;
pub mod config;
mod family;
mod help;
mod hunt;
mod questions;
pub mod surveys;
mod terminal;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use serde_json::{Value, json};

use crate::input::{panic_as_refusal, read_semigroup};
use crate::output::field::Field;
use crate::output::plain::csv_line;
use crate::output::{Format, save};
use crate::questions::query::{self, Engine, query};
use crate::series::dense::InstructionSet;
use crate::support::error::{Error, Result};
use crate::support::text::joined;
use crate::survey::status::Status;
use crate::survey::store::Survey;
use crate::survey::verify::verify;
use crate::{describe, report};
use arguments::{Cli, Command, Threads};
use terminal::{Terminal, note};

/// What differs between the binary and the wheel's command.
pub struct Host<'a> {
    /// The words that start this program again, unless it is the current executable.
    pub program: Option<Vec<OsString>>,
    pub engine: Option<Engine<'a>>,
}

/// Runs the `nsurvey` command with the arguments of this process. It is the whole of the binary.
pub fn command_line() -> ExitCode {
    main(
        std::env::args_os().collect(),
        &Host {
            program: None,
            engine: query::BUILT_IN,
        },
    )
    .into()
}

/// Runs the command that `words` spell, and returns its exit status. It owns the process, and may
/// end it.
pub fn main(words: Vec<OsString>, host: &Host) -> u8 {
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let Some(refusal) = panic_as_refusal() else {
            return default_hook(panic);
        };
        note(format_args!("error: {refusal}"));
        std::process::exit(2);
    }));
    let mut out = BufWriter::new(std::io::stdout().lock());
    // A closed pipe ends a command quietly, but must not turn a "no" into a "yes".
    let mut answer = true;
    let outcome = parse(words, |error| error.exit())
        .and_then(|command| execute(command, host, &mut answer, &mut out));
    match outcome.and(out.flush().map_err(Error::from)) {
        Ok(()) | Err(Error::ClosedPipe) => u8::from(!answer),
        Err(error) => {
            note(format_args!("error: {error}"));
            if matches!(error, Error::Damaged(_)) {
                note("`nsurvey verify` names every damaged part and says how to redo it.");
            }
            if matches!(error, Error::Input(_) | Error::Naturals) {
                2
            } else {
                3
            }
        }
    }
}

/// `refuse` hears what the parser has to say, be it an error or the help.
pub fn parse(mut words: Vec<OsString>, refuse: fn(clap::Error) -> Error) -> Result<Command> {
    let mut matches = Cli::command()
        .try_get_matches_from(&words)
        .map_err(refuse)?;
    if let Some(("run" | "submit", given)) = matches.subcommand()
        && let Some(path) = given.get_one::<std::path::PathBuf>("config")
    {
        words.splice(
            2..2,
            config::flags(path, given)?.into_iter().map(OsString::from),
        );
        matches = Cli::command()
            .try_get_matches_from(&words)
            .map_err(refuse)?;
    }
    Ok(Cli::from_arg_matches(&matches).map_err(refuse)?.command)
}

pub fn no_threads(cause: impl std::fmt::Display) -> Error {
    Error::Failure(format!(
        "cannot start the worker threads: {cause}; lower --threads"
    ))
}

fn start(Threads { threads }: &Threads) -> Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .build_global()
        .map_err(no_threads)
}

/// An object as a header and one line of CSV.
fn one_line_csv(object: &Value) -> String {
    let entries = object.as_object().into_iter().flatten();
    let field = |value: &Value| match value {
        Value::Null => Field::Null,
        Value::String(text) => Field::Text(text.clone()),
        Value::Array(items) => Field::Text(joined(items, " ")),
        other => Field::Text(other.to_string()),
    };
    let (names, cells): (Vec<_>, Vec<_>) = entries
        .map(|(name, value)| (Field::Text(name.clone()), field(value)))
        .unzip();
    csv_line(&names) + &csv_line(&cells)
}

/// Runs a command. One that answers a question sets `answer` before it prints.
fn execute(command: Command, host: &Host, answer: &mut bool, out: &mut dyn Write) -> Result<()> {
    let terminal = Terminal::new(false);
    match command {
        Command::Run(args) => start(&args.threads).and_then(|()| surveys::run(&args, out))?,
        Command::Submit {
            run,
            tasks,
            dry_run,
            sbatch,
        } => surveys::submit(&run, tasks, dry_run, &sbatch, host, out)?,
        Command::Count(args) => start(&args.work.threads).and_then(|()| args.run(out))?,
        Command::List(args) => start(&args.work.threads).and_then(|()| args.run(out))?,
        Command::Fit(args) => start(&args.work.threads).and_then(|()| args.run(answer, out))?,
        Command::Hunt(args) => start(&args.work.threads).and_then(|()| args.run(answer, out))?,
        Command::Status {
            dir,
            shards,
            format,
        } => {
            let status = Status::of(&Survey::open(&dir)?, shards)?;
            *answer = status.complete;
            match format {
                Format::Json => writeln!(out, "{}", json!(status))?,
                Format::Csv => write!(out, "{}", one_line_csv(&json!(status)))?,
                _ => write!(out, "{status}")?,
            }
        }
        Command::Verify {
            dir,
            sample,
            threads,
        } => {
            start(&threads)?;
            let mut findings = Vec::new();
            *answer = verify(
                &Survey::open(&dir)?,
                sample,
                InstructionSet::chosen()?,
                &mut findings,
            )?;
            out.write_all(&findings)?;
        }
        Command::Check(args) => start(&args.threads).and_then(|()| args.run(answer, out))?,
        Command::Export(args) => args.run(out)?,
        Command::Report { dirs, out: path } => {
            let path = path.unwrap_or_else(|| report::default_path(&dirs[0], dirs.len() > 1));
            let surveys = dirs
                .iter()
                .map(|dir| Survey::open(dir))
                .collect::<Result<Vec<_>>>()?;
            report::write(&surveys, &path)?
                .iter()
                .try_for_each(|paragraph| writeln!(out, "{paragraph}"))?;
            writeln!(out, "The report is in {}", path.display())?;
        }
        Command::Query { dir, sql, format } => query(
            &Survey::open(&dir)?,
            &sql,
            format,
            host.engine,
            &terminal,
            out,
        )?,
        Command::Show {
            generators,
            spelling,
            with,
            element,
            full,
            svg,
            format,
        } => {
            let (semigroup, extras) = (
                read_semigroup(&generators.join(" "), &spelling.options())?,
                with.with.into_iter().collect(),
            );
            let page = match element {
                Some(n) => describe::element(&semigroup, n, &extras, svg.is_some())?,
                None => describe::show(&semigroup, &extras, svg.is_some())?,
            };
            svg.iter()
                .zip(&page.svg)
                .try_for_each(|(path, drawing)| save(path, drawing))?;
            let refusal = page.refusal.clone();
            write!(out, "{}", page.render(format, !full && element.is_none()))?;
            refusal.map_or(Ok(()), Err)?;
        }
        Command::Glue {
            first,
            second,
            factors,
            format,
        } => {
            write!(
                out,
                "{}",
                describe::glue([&first, &second], &factors)?.render(format, false)
            )?;
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "nsurvey", &mut script);
            out.write_all(&script)?;
        }
    }
    Ok(())
}
