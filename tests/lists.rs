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
    assert_eq!(sandbox.exits(0, "run --input list --quiet --out a").1, "");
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
fn a_list_that_is_easy_to_misread_is_read_rightly_or_refused() {
    let sandbox = Sandbox::new();
    let lines = |folder| {
        let all = fixture(&format!("tests/inputs/{folder}/expected.jsonl"));
        Vec::from_iter(all.lines().map(|line| (folder, line.to_owned())))
    };
    for (folder, line) in ["unsure", "cells"].map(lines).concat() {
        let expected: Value = serde_json::from_str(&line).unwrap();
        let flags = format!(
            "--input '{ROOT}/tests/inputs/{folder}/{}'",
            expected["file"].as_str().unwrap()
        );
        let output = sandbox.command(&format!("count {flags}")).output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        if output.status.success() && surveyed(&sandbox, &flags) == expected["semigroups"] {
            continue;
        }
        assert_eq!(
            (output.status.code(), &expected["may_refuse"]),
            (Some(2), &true.into()),
            "{line}"
        );
        [": line ", " may ", "--input-"]
            .iter()
            .for_each(|part| contains(&messages, part));
    }
    assert_eq!(
        sandbox.ok("show '<11,17,18>_{44}'"),
        sandbox.ok("show 11,17,18,48,49")
    );
    sandbox.refuses("show 'c(6:9, 11)'", "may be a range");
}

#[test]
fn a_doubtful_cell_is_named() {
    let sandbox = Sandbox::new();
    for (text, cause) in [
        ("7,9,11\n6,,13\n", "line 2: a cell is empty"),
        ("\t7\t9\t11\n\t\t9\t20\n", "line 2: a cell is empty"),
        (
            "# 1\t7\t9\t11\n6\t9\t20\n",
            "line 1: `# 1 7 9 11` starts as a comment",
        ),
        (
            "6\t9\t20\n% 2\t7\t9\t11\n",
            "line 2: `% 2 7 9 11` starts as a comment",
        ),
        (
            "name,gens\n# 1,\"7,9\"\nb,\"3,5\"\n",
            "line 2: `# 1 7,9` starts as a comment",
        ),
        ("n1,n2,x\n3,5,12\n", "`x` may hold generators"),
        (
            "Semigroup: [5,7,9]\nRelations: [14,25,27]\n",
            "line 2: `Relations` may name a fact",
        ),
        ("kunz,,F\n2,1,4\n", "`kunz` may head the columns"),
        (
            "a,b,c,n1,n2\n6,9,20,43,22\n",
            "`a`, `b`, `c` may hold generators",
        ),
        (
            "{\"p\":3,\"q\":5,\"g1\":7,\"g2\":4}\n",
            "`p`, `q` may hold generators",
        ),
        ("997,\"1,009\"\n", "--input-thousands"),
        (
            "0 5 10 7\n",
            "--input-as small-elements or --input-as apery",
        ),
        ("<7,9> ∪ [15,20]\n", "a union is read only"),
    ] {
        sandbox.write("list", text);
        contains(&sandbox.exits(2, "count --input list --quiet").1, cause);
    }
    for (text, flags, expected) in [
        (",7,9,11\n,6,9,20\n", "", "[[7,9,11],[6,9,20]]"),
        ("id,n1,n2,F,g\n4,3,5,7,4\n", "", "[[3,5]]"),
        ("997,\"1,009\"\n", "--input-thousands yes", "[[997,1009]]"),
        (
            "kunz,,F\n2,1,4\n",
            "--input-as kunz --input-column 1-2",
            "[[3,5,7]]",
        ),
        (
            "$\\langle 4,7 \\rangle \\cup (8, +\\infty)$\n",
            "",
            "[[4,7,9,10]]",
        ),
        (
            "i1 : {4,6,9} -- example #2\n",
            "--input-as generators",
            "[[4,6,9]]",
        ),
    ] {
        sandbox.write("list", text);
        let (out, messages) = sandbox.exits(
            0,
            &format!("list --input list --quiet --format gap {flags}"),
        );
        assert_eq!(
            (&*out.replace([' ', '\n'], ""), &*messages),
            (expected, ""),
            "{text}"
        );
    }
}

#[test]
fn a_workbook_is_read_only_as_far_as_it_is_plain_what_is_meant() {
    let sandbox = Sandbox::new();
    let list = |name: &str| {
        format!("list --quiet --format gap --input '{ROOT}/tests/inputs/cells/{name}.xlsx'")
    };
    for (name, cause, flag, expected) in [
        (
            "two-sheets",
            "`small`, `more`",
            "--input-sheet MORE",
            "[[4,5,11]]",
        ),
        (
            "hidden-sheet",
            "the hidden `",
            "--input-hidden no",
            "[[7,9,11]]",
        ),
        (
            "hidden-row",
            "line 3: the row is hidden",
            "--input-hidden no",
            "[[6,9,20],[5,7,9]]",
        ),
    ] {
        sandbox.refuses(&list(name), cause);
        assert_eq!(
            sandbox
                .ok(&format!("{} {flag}", list(name)))
                .replace([' ', '\n'], ""),
            expected
        );
    }
    sandbox.refuses(&list("hidden-cells"), "line 1: column 3 is hidden");
    sandbox.ok(&format!("{} --input-hidden yes", list("hidden-cells")));
    // Its title is merged, and its formula gives 0 in a column that holds no generator.
    sandbox.ok(&list("harmless"));
}
