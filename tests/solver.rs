//! `prove` for a multiplicity, with stand-ins for z3. scripts/compare_solver.py runs the real one.
#![cfg(feature = "cli")]

mod common;

use std::process::{Command, Stdio};
use std::time::Duration;

use common::{Sandbox, contains};
use rustix::process::{Pid, Signal, kill_process};

const WILF: &str = "prove 'wilf_number >= 0' --multiplicity 3 --format json";
/// It reads up to the check, as z3 does before it answers.
const READ_PROBLEM: &str = "while read -r line; do case $line in *check-sat*) break;; esac; done";

/// The command in `line`, with a z3 that runs this `script` first on the PATH.
fn with_solver(sandbox: &Sandbox, script: &str, line: &str) -> Command {
    sandbox.write("script", format!("#!/bin/sh\n{script}\n"));
    // A file that this process has written may still be open in a child of another test.
    assert!(
        sandbox
            .shell("cp script z3 && chmod +x z3")
            .status
            .success()
    );
    let mut command = sandbox.command(line);
    command.env(
        "PATH",
        format!("{}:/usr/bin:/bin", sandbox.path("").display()),
    );
    command
}

#[test]
fn only_a_clean_unsat_is_a_proof() {
    let sandbox = Sandbox::new();
    for (reply, status, reason) in [
        ("echo unknown", 4, "`unknown`"),
        ("exec sleep 60", 4, "--time"),
        ("echo timeout", 3, "timeout"),
        ("echo '(error \"line 3\")'; echo unsat", 3, "line 3"),
        ("echo unsat; exit 1", 3, "status: 1"),
        ("kill -KILL $$", 3, "signal"),
        ("echo sat; cat >/dev/null", 3, "no clear answer"),
        (
            "echo 'libz3.so: not found' >&2; exit 127",
            3,
            "libz3.so: not found",
        ),
    ] {
        let script = format!("{READ_PROBLEM}; {reply}");
        let time = if reason == "--time" { "0.3s" } else { "60s" };
        let line = format!("{WILF} --time {time}");
        let output = with_solver(&sandbox, &script, &line).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{reply}");
        let said = [output.stdout, output.stderr].concat();
        contains(&String::from_utf8_lossy(&said), reason);
    }
}

#[test]
fn a_counterexample_is_computed_again() {
    let script = format!("{READ_PROBLEM}; echo sat; read -r line; echo '((x1 1) (x2 1))'");
    let output = with_solver(&Sandbox::new(), &script, WILF)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(4));
    contains(
        &String::from_utf8_lossy(&output.stdout),
        "`check` finds no counterexample",
    );
}

#[test]
fn no_solver_outlives_the_command() {
    let wait_until = |is_so: &dyn Fn() -> bool| {
        let mut tries = (0..3000).inspect(|_| std::thread::sleep(Duration::from_millis(10)));
        assert!(tries.any(|_| is_so()));
    };
    for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
        let sandbox = Sandbox::new();
        // The script is only a wrapper, and its child is the solver.
        let script =
            format!("trap '' INT TERM; {READ_PROBLEM}; sleep 600 & echo $! >new; mv new pid; wait");
        let mut command = with_solver(&sandbox, &script, &format!("{WILF} --threads 1"));
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        wait_until(&|| sandbox.path("pid").exists());
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert!(!child.wait().unwrap().success());
        // A process that has ended but was not waited for has the state Z.
        wait_until(&|| {
            sandbox
                .shell("ps -o stat= -p $(cat pid) | grep -v Z")
                .stdout
                .is_empty()
        });
    }
}

#[test]
fn without_a_solver_the_message_says_how_to_get_one() {
    let output = Sandbox::new()
        .command(WILF)
        .env("PATH", "/nowhere")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    contains(
        &String::from_utf8_lossy(&output.stderr),
        "pip install z3-solver",
    );
}

#[test]
fn what_is_not_linear_is_undecided_and_named() {
    let sandbox = Sandbox::new();
    for (statement, part) in [
        ("min_len_harmonic", "min_len_harmonic"),
        ("weight > 0", "weight"),
        ("genus > 0 OR max_len(9) > 1", "max_len"),
        ("genus * frobenius > 0", "product"),
        ("frobenius // genus < 2", "divisor"),
        ("forall(x IN range(genus), x < frobenius)", "list"),
    ] {
        let objects = sandbox.json(4, &format!("prove '{statement}' --multiplicity 4"));
        contains(objects[0]["reason"].as_str().unwrap(), part);
    }
    sandbox.refuses("prove symmetric --max-multiplicity 51", "limit of 50");
    sandbox.refuses("prove symmetric --max-genus 9", "--max-multiplicity");
}
