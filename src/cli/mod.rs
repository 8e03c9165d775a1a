//! The command line: from arguments to a command, and from its outcome to an exit status.

pub mod arguments;
pub mod config;
pub mod definitions;
mod describe;
mod family;
mod help;
mod hunt;
mod prove;
mod questions;
mod shared;
mod stored;
pub mod surveys;
mod terminal;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, FromArgMatches};

use crate::output::origin::Origin;
use crate::questions::Reply;
use crate::questions::query::{self, Engine};
use arguments::{Cli, Command};
use nsurvey_lists::panic_as_refusal;
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::text::meant;
use terminal::note;

/// What differs between the binary and the wheel's command.
pub struct Host<'a> {
    /// The words that start this program again, unless it is the current executable.
    pub program: Option<Vec<OsString>>,
    pub engine: Option<Engine<'a>>,
    /// A z3 that came with the Python package.
    pub solver: Option<PathBuf>,
}

impl Host<'_> {
    fn program(&self) -> Result<Vec<OsString>> {
        let current = || Ok(vec![std::env::current_exe()?.into()]);
        self.program.clone().map_or_else(current, Ok)
    }
}

/// Runs the `nsurvey` command with the arguments of this process. It is the whole of the binary.
pub fn command_line() -> ExitCode {
    main(
        std::env::args_os().collect(),
        &Host {
            program: None,
            engine: query::BUILT_IN,
            solver: None,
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
    let mut reply = Reply::Yes;
    let outcome = parse(words.clone(), |error| error.exit()).and_then(|command| {
        if let Command::Query(args) = &command {
            args.restart_with_threads(&words, host)?;
        }
        execute(command, &Origin::of(&words), host, &mut reply, &mut out)
    });
    match outcome.and(out.flush().map_err(Error::from)) {
        Ok(()) | Err(Error::ClosedPipe) => reply as u8,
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

/// clap guesses at any similar name, such as `--max-generator` for `--min-generator`. This keeps
/// only what may be [`meant`].
fn without_far_guesses(mut error: clap::Error) -> clap::Error {
    for (wrong, guess) in [
        (ContextKind::InvalidArg, ContextKind::SuggestedArg),
        (
            ContextKind::InvalidSubcommand,
            ContextKind::SuggestedSubcommand,
        ),
        (ContextKind::InvalidValue, ContextKind::SuggestedValue),
    ] {
        let typed = error
            .get(wrong)
            .map(ToString::to_string)
            .unwrap_or_default();
        let mut guesses = match error.remove(guess) {
            Some(ContextValue::String(one)) => vec![one],
            Some(ContextValue::Strings(several)) => several,
            _ => continue,
        };
        let bare = |word: &str| word.trim_start_matches('-').to_lowercase();
        guesses.retain(|name| !meant(&bare(&typed), [&*bare(name)].into_iter()).is_empty());
        if guesses.is_empty() {
            // The usage would show the guess.
            error.remove(ContextKind::Usage);
        } else {
            error.insert(guess, ContextValue::Strings(guesses));
        }
    }
    error
}

/// `refuse` hears what the parser has to say, be it an error or the help.
pub fn parse(mut words: Vec<OsString>, refuse: fn(clap::Error) -> Error) -> Result<Command> {
    let refuse = |error| refuse(without_far_guesses(error));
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

/// Runs a command. One that answers a question sets the `reply` before it prints.
fn execute(
    command: Command,
    origin: &Origin,
    host: &Host,
    reply: &mut Reply,
    out: &mut dyn Write,
) -> Result<()> {
    if let Some(work) = command.work() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(work.threads.unwrap_or(0));
        pool.build_global().map_err(no_threads)?;
    }
    match command {
        Command::Run(args) => surveys::run(&args, out),
        Command::Submit {
            run,
            tasks,
            dry_run,
            sbatch,
        } => surveys::submit(&run, tasks, dry_run, &sbatch, host, out),
        Command::Count(args) => args.run(origin, out),
        Command::List(args) => args.run(origin, out),
        Command::Fit(args) => args.run(reply, origin, out),
        Command::Hunt(args) => args.run(reply, origin, out),
        Command::Prove(args) => args.run(host.solver.as_deref(), reply, origin, out),
        Command::Status(args) => args.run(reply, out),
        Command::Verify(args) => args.run(reply, origin, out),
        Command::Check(args) => args.run(reply, origin, out),
        Command::Export(args) => args.run(origin, out),
        Command::Report(args) => args.run(out),
        Command::Query(args) => args.run(host, out),
        Command::Show(args) => args.run(origin, out),
        Command::Glue(args) => args.run(origin, out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "nsurvey", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}
