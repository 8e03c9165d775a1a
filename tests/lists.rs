//! The user's own list, through the real binary.
#![cfg(feature = "cli")]

mod common;

use common::{ROOT, Sandbox, contains, fixture};
use serde_json::Value;

fn surveyed(sandbox: &Sandbox, flags: &str) -> Value {
    let _ = std::fs::remove_dir_all(sandbox.path("out"));
    sandbox.ok(&format!("run {flags} --out out"));
    serde_json::from_str(&sandbox.ok("export out --format gap")).unwrap()
}

#[test]
fn lists_from_the_field_are_read_or_name_the_flag_that_settles_them() {
    let sandbox = Sandbox::new();
    let settled = [
        ("gaps-only.txt", "--input-as gaps"),
        ("small-elements.g", "--input-as small-elements"),
        ("multiplicity-column.csv", "--input-column m,n2,n3"),
        ("thousands-comma.txt", "--input-thousands yes"),
    ];
    for line in fixture("tests/inputs/field/expected.jsonl").lines() {
        let expected: Value = serde_json::from_str(line).unwrap();
        let mut flags = format!(
            "--input '{ROOT}/tests/inputs/field/{}'",
            expected["file"].as_str().unwrap()
        );
        if let Some((_, flag)) = settled.iter().find(|(name, _)| expected["file"] == *name) {
            assert_eq!(expected["may_refuse"], true);
            let messages = sandbox.exits(2, &format!("count {flags}")).1;
            ["line 1: ", flag.split(' ').next().unwrap()]
                .iter()
                .for_each(|part| contains(&messages, part));
            flags = format!("{flags} {flag}");
        }
        assert_eq!(surveyed(&sandbox, &flags), expected["semigroups"], "{line}");
    }
}

#[test]
fn it_says_what_was_understood() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "F,n1,n2,n3\n7,5,3,8\n17,5,8,11\n");
    let expected = "Read list as a table, columns `n1`, `n2`, `n3`, by generators: 2 entries, the \
         first ⟨3,5⟩; 1 lost a redundant generator.";
    contains(&sandbox.exits(0, "count --input list").1, expected);
    contains(
        &sandbox.exits(0, "run --input list --quiet --out a").1,
        expected,
    );
}

#[test]
fn a_survey_and_its_parquet_files_are_lists() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 9 --where 'embedding_dim < 4' --out a");
    let all: Value = serde_json::from_str(&sandbox.ok("export a --format gap")).unwrap();
    assert_eq!(surveyed(&sandbox, "--input a"), all);
    assert_eq!(
        surveyed(&sandbox, "--input a/rows/part-000001.parquet"),
        all
    );
    contains(&sandbox.exits(0, "count --input a").1, "FILTERED");
    assert_eq!(
        sandbox
            .shell("gzip < a/rows/part-000001.parquet | nsurvey count --input - --frobenius 3")
            .stdout,
        b"1\n"
    );
    sandbox.refuses("count --input a/rows", "is not a survey");
    sandbox.refuses(
        "count --input a/summary/part-000001.parquet",
        "--input-column",
    );
    assert!(
        sandbox
            .shell("seq -f '2 %g' 3 2 9999 | gzip | head -c 3000 > cut.gz")
            .status
            .success()
    );
    sandbox.refuses("count --input cut.gz", "cut.gz");
}

#[test]
fn parquet_that_its_decoder_panics_on_is_refused() {
    for name in ["negative-offset", "short-page"] {
        let command = format!("run --input '{ROOT}/tests/damaged/{name}.parquet' --out a");
        Sandbox::new().refuses(&command, "cannot read this Parquet file");
    }
}

#[test]
fn every_entry_past_a_limit_is_named_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "list",
        "3 5\n100003 150001 200003 250007\n3 2000002\n3 7\n600 601\n",
    );
    let messages = sandbox.exits(2, "run --input list --with omega --out a").1;
    [
        "3 entries are refused",
        "line 2: ⟨100003,",
        "line 3: ",
        "line 5: ",
    ]
    .iter()
    .for_each(|part| contains(&messages, part));
    assert!(!sandbox.path("a").exists());
    // Its default columns are quick, and its extras are not.
    sandbox.write("list", "3 5\n12223 12224 36674\n");
    sandbox.refuses("run --input list --with classic --out a", "line 2: ⟨12223,");
    assert!(!sandbox.path("a").exists());
    sandbox.write("list", "4 6\n".repeat(30));
    sandbox.refuses(
        "count --input list",
        "30 entries are refused, on the lines 1-30",
    );
}

#[test]
fn show_and_a_dry_run_take_the_kind_of_entry() {
    let sandbox = Sandbox::new();
    for spelling in [
        "1,2,4,7 --input-as gaps",
        "0,5,10 --input-as apery",
        "3,1 --input-as kunz",
        "'{0,3,5,6,8,->}'",
    ] {
        assert_eq!(
            sandbox.ok(&format!("show {spelling}")),
            sandbox.ok("show 3,5")
        );
    }
    sandbox.refuses("show 0,3,5", "--input-as small-elements");
    sandbox.write("list", "3 1\n");
    sandbox.write(
        "job.sh",
        sandbox.ok("submit --input list --input-as kunz --out a --tasks 1 --dry-run"),
    );
    assert!(
        sandbox
            .shell("SLURM_ARRAY_TASK_ID=1 sh job.sh")
            .status
            .success()
    );
    assert_eq!(sandbox.read("a/input.txt"), "3 5\n");
}

#[test]
fn a_list_that_is_easy_to_misread_is_read_rightly_or_not_in_silence() {
    let sandbox = Sandbox::new();
    for line in fixture("tests/inputs/unsure/expected.jsonl").lines() {
        let expected: Value = serde_json::from_str(line).unwrap();
        let flags = format!(
            "--input '{ROOT}/tests/inputs/unsure/{}'",
            expected["file"].as_str().unwrap()
        );
        let output = sandbox.command(&format!("count {flags}")).output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        if output.status.success() && surveyed(&sandbox, &flags) == expected["semigroups"] {
            continue;
        }
        assert_eq!(
            expected[if output.status.success() {
                "may_warn"
            } else {
                "may_refuse"
            }],
            true,
            "{line}"
        );
        [": line ", " may ", "--input-"]
            .iter()
            .for_each(|part| contains(&messages.replace("seems", "may"), part));
    }
    assert_eq!(
        sandbox.ok("show '<11,17,18>_{44}'"),
        sandbox.ok("show 11,17,18,48,49")
    );
    sandbox.refuses("show 'c(6:9, 11)'", "may be a range");
}
