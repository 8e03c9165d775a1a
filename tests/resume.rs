//! Whatever happens to the real binary, the same command finishes the survey with the same rows.
#![cfg(feature = "cli")]

mod common;

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use common::{Sandbox, contains};
use parquet::file::reader::{FileReader, SerializedFileReader};

/// Few rows in several parts: the plan cannot know how little `--only` keeps.
const RUN: &str = "run --max-frobenius 33 --only 'cm_type < 4' --conjecture 'c: max_len_harmonic' \
    --tally 't: genus // 4, min_len_harmonic' --out a";

struct Unbroken {
    rows: BTreeMap<String, Vec<u8>>,
    tally: BTreeMap<String, Vec<u8>>,
    closing: String,
    time: Duration,
}

static UNBROKEN: LazyLock<Unbroken> = LazyLock::new(|| {
    let (sandbox, start) = (Sandbox::new(), Instant::now());
    let closing = sandbox.ok(&format!("{RUN} --threads 1"));
    let unbroken = Unbroken {
        rows: sandbox.files("a/rows"),
        tally: sandbox.files("a/tally/t"),
        closing,
        time: start.elapsed(),
    };
    assert!(unbroken.rows.len() > 4, "{} files", unbroken.rows.len());
    unbroken
});

#[track_caller]
fn finishes_like_an_unbroken_run(sandbox: &Sandbox) {
    assert_eq!(sandbox.ok(RUN), UNBROKEN.closing);
    assert!(
        sandbox.files("a/rows") == UNBROKEN.rows && sandbox.files("a/tally/t") == UNBROKEN.tally
    );
    assert!(sandbox.files("a/tmp").is_empty());
    sandbox.ok("verify a --sample 10");
}

fn only_whole_files(sandbox: &Sandbox) {
    for (name, bytes) in sandbox.files("a/rows") {
        assert!(UNBROKEN.rows[&name] == bytes, "{name}");
    }
    for bytes in sandbox.files("a/summary").into_values() {
        assert!(
            SerializedFileReader::new(bytes::Bytes::from(bytes))
                .unwrap()
                .metadata()
                .file_metadata()
                .num_rows()
                >= 0
        );
    }
    assert!(
        sandbox
            .files("a/tmp")
            .keys()
            .all(|name| !name.ends_with(".parquet"))
    );
}

#[test]
fn the_rows_do_not_depend_on_the_threads() {
    for threads in [2, 7] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("{RUN} --threads {threads}"));
        assert!(sandbox.files("a/rows") == UNBROKEN.rows);
    }
}

#[test]
fn sigkill_at_random_moments() {
    let (sandbox, mut random, mut killed) = (Sandbox::new(), fastrand::Rng::with_seed(7), 0);
    for round in 0..14 {
        let mut child = sandbox.spawn(&format!("{RUN} --threads {}", random.usize(1..5)));
        std::thread::sleep(
            UNBROKEN
                .time
                .mul_f64(random.f64() * f64::from(round) / 30.0),
        );
        only_whole_files(&sandbox);
        child.kill().unwrap();
        killed += u32::from(!child.wait().unwrap().success());
        only_whole_files(&sandbox);
    }
    assert!(killed > 0);
    finishes_like_an_unbroken_run(&sandbox);
}

#[test]
fn signals_stop_a_run_and_say_how_to_go_on() {
    use rustix::process::{Pid, Signal, kill_process};
    for signal in [Signal::INT, Signal::TERM, Signal::USR1] {
        let sandbox = Sandbox::new();
        let child = sandbox.spawn("run --max-frobenius 46 --threads 1 --out a");
        let deadline = Instant::now() + Duration::from_secs(120);
        while !sandbox.path("a/summary/part-000000.parquet").exists() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        let output = child.wait_with_output().unwrap();
        // A shell leaves its loop only if the command dies of SIGINT, and reports 128 + signal for
        // that too.
        let expected = if signal == Signal::INT {
            (None, Some(2))
        } else {
            (Some(128 + signal.as_raw()), None)
        };
        assert_eq!(
            (
                output.status.code(),
                std::os::unix::process::ExitStatusExt::signal(&output.status)
            ),
            expected
        );
        contains(
            &String::from_utf8_lossy(&output.stderr),
            "same command again",
        );
        assert_eq!(sandbox.json(1, "status a")["complete"], false);
    }
}

/// A limit on file size fails writes as a full disk does. scripts/full-disk.sh fills a real one.
#[test]
fn a_failed_write_keeps_the_finished_parts() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{RUN} --shard 1/3"));
    let (before, output) = (
        sandbox.files("a/summary"),
        sandbox.shell(&format!("ulimit -f 16; exec nsurvey {RUN}")),
    );
    assert_eq!(output.status.code(), Some(3));
    contains(
        &String::from_utf8_lossy(&output.stderr),
        "Finished parts are kept",
    );
    only_whole_files(&sandbox);
    finishes_like_an_unbroken_run(&sandbox);
    assert!(
        before
            .iter()
            .all(|(name, bytes)| sandbox.files("a/summary")[name] == *bytes),
        "a finished part was done again"
    );
}

#[test]
fn racing_processes_and_shards_that_start_together() {
    let shards = |count: usize| {
        (1..=count)
            .map(|index| format!("--shard {index}/{count}"))
            .collect::<Vec<_>>()
    };
    for flags in [vec![String::new(); 2], shards(1), shards(3), shards(16)] {
        let sandbox = Sandbox::new();
        let children: Vec<_> = flags
            .iter()
            .map(|flag| sandbox.spawn(&format!("{RUN} --threads 1 {flag}")))
            .collect();
        for output in children
            .into_iter()
            .map(|child| child.wait_with_output().unwrap())
        {
            assert!(
                output.status.success(),
                "{}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
        sandbox.ok("status a");
        finishes_like_an_unbroken_run(&sandbox);
    }
}

#[test]
fn shards_in_separate_folders_with_a_changing_count() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{RUN} --shard 2/3"));
    assert_eq!(
        sandbox.json(1, "status a")["missing_shards"].to_string(),
        "[1,3]"
    );
    contains(
        &sandbox.exits(1, "check a max_len_harmonic").0,
        "UNFINISHED",
    );
    contains(&sandbox.ok("report a --out r.md"), "UNFINISHED");
    contains(&sandbox.read("r.md"), "UNFINISHED");
    sandbox.ok(&format!("{RUN}1 --shard 1/2"));
    sandbox.ok(&format!("{RUN}2 --shard 2/2"));
    assert!(sandbox.shell("cp -r a1/. a2/. a").status.success());
    sandbox.ok("status a");
    finishes_like_an_unbroken_run(&sandbox);
}

#[test]
fn only_abandoned_temporary_files_are_cleared() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{RUN} --shard 1/99"));
    let host = rustix::system::uname()
        .nodename()
        .to_string_lossy()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let owners = [
        (&host[..], i32::MAX as u32),
        (&host, std::process::id()),
        ("elsewhere", 1),
        ("asleep", 1),
    ];
    let names = owners.map(|(host, pid)| format!("a/tmp/{host}.{pid}.x.nsurvey-tmp"));
    names.iter().for_each(|name| sandbox.write(name, "half"));
    std::fs::File::open(sandbox.path(&names[3]))
        .unwrap()
        .set_modified(std::time::SystemTime::UNIX_EPOCH)
        .unwrap();
    sandbox.ok(&format!("{RUN} --shard 1/99"));
    assert_eq!(
        names.map(|name| sandbox.path(&name).exists()),
        [false, true, true, false]
    );
    let in_a_container = format!("a/tmp/{host}.{}.another-namespace.x.nsurvey-tmp", i32::MAX);
    sandbox.write(&in_a_container, "half");
    sandbox.ok(&format!("{RUN} --shard 1/99"));
    assert!(sandbox.path(&in_a_container).exists());
}

#[test]
fn verify_names_each_bad_part_and_its_advice_mends_them() {
    let sandbox = Sandbox::new();
    sandbox.ok(RUN);
    let damage = |name: &str, change: fn(&mut Vec<u8>)| {
        let mut bytes = std::fs::read(sandbox.path(name)).unwrap();
        change(&mut bytes);
        sandbox.write(name, bytes);
    };
    damage("a/rows/part-000001.parquet", |bytes| bytes[900] ^= 4);
    damage("a/rows/part-000002.parquet", |bytes| bytes.truncate(500));
    damage("a/summary/part-000003.parquet", |bytes| bytes[700] ^= 1);
    std::fs::remove_file(sandbox.path("a/rows/part-000004.parquet")).unwrap();
    damage("a/tally/t/part-000000.parquet", |bytes| bytes[40] ^= 1);
    sandbox.write("a/rows/stray.parquet", "");
    let findings = sandbox.exits(1, "verify a --sample 1").0;
    (0..=4).for_each(|part| contains(&findings, &format!("part-00000{part}.parquet")));
    contains(&findings, "stray.parquet is extra");
    contains(&sandbox.exits(3, "export a").1, "is damaged");
    contains(&sandbox.exits(3, "report a").1, "is damaged");
    assert_eq!(
        sandbox.json(1, "status a")["damaged_parts"].to_string(),
        "[3]"
    );
    let advice = findings.split("To redo just those parts:").nth(1).unwrap();
    assert!(
        sandbox
            .shell(&format!("set -e; rm a/rows/stray.parquet {advice}"))
            .status
            .success()
    );
    finishes_like_an_unbroken_run(&sandbox);
}

#[test]
fn another_request_or_a_newer_format_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "3,5\n");
    sandbox.ok("run --input list --out a");
    sandbox.write("list", "3,7\n");
    sandbox.refuses(
        "run --input list --out a",
        "asked:  --input with 1 semigroup",
    );
    sandbox.ok("run --max-frobenius 5 --out b");
    sandbox.refuses(
        "run --max-frobenius 6 --out b",
        "stored: --max-frobenius 5\n  asked:  --max-frobenius 6",
    );
    let manifest = sandbox.read("b/manifest.json");
    sandbox.write(
        "b/manifest.json",
        manifest.replace("\"frobenius\": 5", "\"frobenius\": 7"),
    );
    sandbox.refuses("report b", "damaged or was edited");
    sandbox.write(
        "b/manifest.json",
        manifest.replace("\"format_version\": 5", "\"format_version\": 99"),
    );
    ["run --max-frobenius 5 --out b", "status b", "verify b"]
        .iter()
        .for_each(|line| sandbox.refuses(line, "format version 99"));
}

/// Each format version as it was released. These files must never be made again.
#[test]
fn stored_surveys_open_and_resume() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .shell(&format!(
                "for old in '{}'/tests/format-*; do cp -r \"$old/.\" .; done",
                common::ROOT
            ))
            .status
            .success()
    );
    let first = [("tree", 57), ("lists", 23), ("input", 3)];
    let samples = [
        ("by-frobenius", 12),
        ("by-genus", 12),
        ("by-generators", 12),
    ];
    let second = [
        ("questions", 24),
        ("almost-symmetric", 2),
        ("intersections", 36),
        ("template", 7),
    ];
    let later = [
        ("statistics", 26),
        ("variables", 7),
        ("unstored-extra", 26),
        ("definitions", 26),
        ("input-columns", 3),
        ("fractions", 3),
    ];
    for (name, rows) in first.into_iter().chain(samples).chain(second).chain(later) {
        let (status, exported) = (
            sandbox.json(0, &format!("status {name}")),
            sandbox.ok(&format!("export {name}")),
        );
        assert_eq!(status["rows_done"], rows);
        assert_eq!(exported, sandbox.read(&format!("{name}.csv")));
        sandbox.ok(&format!("verify {name}"));
        let answer = sandbox.ok(&format!("report {name}"));
        std::fs::remove_file(sandbox.path(&format!("{name}/summary/part-000001.parquet"))).unwrap();
        let command = status["command"].as_str().unwrap();
        assert!(sandbox.shell(command).status.success(), "{command}");
        // It takes a mean of doubles, so its parts must not be joined by exact ones.
        if name == "statistics" {
            contains(&answer, "ROUNDED SURVEY");
            assert_eq!(sandbox.ok("export statistics-exact"), exported);
            let resumed = command.replace("nsurvey ", "").replace("-exact", "");
            sandbox.refuses(&resumed, "Its parts are kept");
            continue;
        }
        assert_eq!(
            (
                sandbox.ok(&format!("export {name}")),
                sandbox.ok(&format!("report {name}"))
            ),
            (exported, answer)
        );
    }
}
