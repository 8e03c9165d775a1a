//! Running z3, as a separate program for each question.
//!
//! It reads commands from standard input with `-in`, and answers a check with `sat`, `unsat` or
//! `unknown`. After a command that it cannot take, it prints `(error …)`, goes on, and ends with the
//! status 1. So only an `unsat` that is its first line, followed by the status 0, counts.

use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use num_bigint::BigInt;

use super::{Obstacle, Settled};

/// Without relevancy, and without the preprocessing of the logic, these problems take a third as long.
const ARGUMENTS: [&str; 2] = ["-in", "smt.relevancy=0"];
const CHECK: &str = "(check-sat-using smt)\n";
/// A shell that kills its group of processes once its own input ends. That happens when this process
/// does, even by SIGKILL. The solver joins that group, with whatever it starts if it is a script.
const WATCHER: &str = "trap '' HUP INT QUIT TERM; read -r _; kill -KILL 0";
/// How much of a broken solver's output an error shows.
const MOST_SAID: u64 = 2000;
const POLL: Duration = Duration::from_millis(20);

pub struct Solver(PathBuf);

/// It is awaited when it is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // The watcher then ends both.
        drop(self.0.stdin.take());
        _ = self.0.wait();
    }
}

fn is_program(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
}

/// All that the solver prints. It is asked for the values of the `unknowns` only if it has found some.
fn converse(
    mut input: ChildStdin,
    output: ChildStdout,
    problem: &str,
    unknowns: &str,
) -> std::io::Result<String> {
    let (mut output, mut reply) = (BufReader::new(output), String::new());
    // A solver that does not read may still have said why.
    _ = input.write_all([problem, CHECK].concat().as_bytes());
    output.read_line(&mut reply)?;
    if reply.trim() == "sat" {
        writeln!(input, "(get-value ({unknowns}))")?;
    }
    drop(input);
    output.read_to_string(&mut reply)?;
    Ok(reply)
}

/// From `sat ((x1 4) (x2 7))`.
fn values(reply: &str, unknowns: &[String]) -> Option<Vec<BigInt>> {
    let words = reply.split(|letter: char| letter.is_whitespace() || "()".contains(letter));
    let mut words = words.filter(|it| !it.is_empty()).skip(1);
    let value = |name: &String| (words.next()? == name).then(|| words.next()?.parse().ok())?;
    unknowns.iter().map(value).collect()
}

impl Solver {
    /// The z3 on the PATH, or else the `other` one.
    pub fn find(other: Option<&Path>) -> Option<Self> {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let on_path =
            std::env::split_paths(&folders).map(|folder| Path::new(".").join(folder).join("z3"));
        on_path
            .chain(other.map(PathBuf::from))
            .find(|it| is_program(it))
            .map(Self)
    }

    /// Values of the `unknowns` that meet all assertions of the `problem`, or `None` if there are none.
    /// It asks `goes_on` many times a second.
    pub fn solve(
        &self,
        problem: String,
        unknowns: &[String],
        goes_on: &dyn Fn() -> Settled<()>,
    ) -> Settled<Option<Vec<BigInt>>> {
        goes_on()?;
        let failed = |error: std::io::Error| {
            Obstacle::Broken(format!("{} failed ({error})", self.0.display()))
        };
        let start = |command: &mut Command, group: u32| {
            let started = command
                .stdin(Stdio::piped())
                .process_group(group as i32)
                .spawn();
            started.map(Process).map_err(failed)
        };
        // It is declared before the watcher, so that it is awaited after that has ended it.
        let mut solver;
        let watcher = start(
            Command::new("/bin/sh")
                .args(["-c", WATCHER])
                .stdout(Stdio::null())
                .stderr(Stdio::null()),
            0,
        )?;
        let mut complaints = tempfile::tempfile().map_err(failed)?;
        let mut command = Command::new(&self.0);
        command
            .args(ARGUMENTS)
            .stdout(Stdio::piped())
            .stderr(complaints.try_clone().map_err(failed)?);
        solver = start(&mut command, watcher.0.id())?;

        let (Some(input), Some(output)) = (solver.0.stdin.take(), solver.0.stdout.take()) else {
            return Err(failed(std::io::ErrorKind::BrokenPipe.into()));
        };
        let ((sender, receiver), names) = (mpsc::channel(), unknowns.join(" "));
        let conversation = move || sender.send(converse(input, output, &problem, &names));
        std::thread::Builder::new()
            .spawn(conversation)
            .map_err(failed)?;
        let reply = loop {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => goes_on()?,
                reply => break reply.unwrap_or_else(|error| Err(std::io::Error::other(error))),
            }
        };
        let status = loop {
            match solver.0.try_wait().map_err(failed)? {
                Some(status) => break status,
                None => goes_on().map(|()| std::thread::sleep(POLL / 100))?,
            }
        };
        let reply = reply.unwrap_or_default();
        match reply.lines().next().unwrap_or_default().trim() {
            "unsat" if status.success() && reply.trim() == "unsat" => Ok(None),
            "sat" if let Some(values) = values(&reply, unknowns) => Ok(Some(values)),
            "unknown" => Err(Obstacle::Beyond("z3 answered `unknown`".into())),
            _ => {
                let mut said = reply.into_bytes();
                complaints
                    .rewind()
                    .and_then(|()| complaints.take(MOST_SAID).read_to_end(&mut said))
                    .map_err(failed)?;
                let said = String::from_iter(
                    String::from_utf8_lossy(&said)
                        .trim()
                        .chars()
                        .take(MOST_SAID as usize),
                );
                let program = self.0.display();
                Err(Obstacle::Broken(format!(
                    "{program} gave no clear answer: it ended with {status}, and printed {said:?}"
                )))
            }
        }
    }
}
