//! No text is dropped unsaid, and no statement passes without a test.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};

#[test]
fn the_statement_that_is_tested_is_the_one_that_was_given() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "named.toml",
        "[conjectures]\n'c: old -- x' = 'genus > 100 -- was: genus > 0'",
    );
    for (out, flags) in [
        ("a", "--conjecture 'c: genus > 100 -- was: genus > 0'"),
        ("b", "--config named.toml"),
    ] {
        let printed = sandbox.ok(&format!("run --max-frobenius 10 {flags} --out {out}"));
        contains(&printed, "fails for 79 of 79");
        contains(&printed, "\n    genus > 100 -- was: genus > 0\n");
        let refusal = sandbox
            .exits(2, &format!("run --max-frobenius 9 --out {out}"))
            .1;
        assert!(
            sandbox
                .shell(refusal.lines().last().unwrap())
                .status
                .success(),
            "{refusal}"
        );
    }
    sandbox.write("two.toml", "[conjectures]\nc = 'was: genus > 0'");
    sandbox.refuses(
        "run --max-frobenius 10 --config two.toml --out c",
        "conjecture `c`",
    );
    sandbox.refuses(
        "run --max-frobenius 10 --conjecture 'a: genus > 9, b: genus > 0' --out d",
        "only `genus > 0` tested",
    );
}

#[test]
fn a_comment_that_may_be_meant_to_count_is_refused() {
    let sandbox = Sandbox::new();
    for flags in [
        "--generators 'n, n+1, n+5--n+7' --for n=10..10",
        "--generators '<n, n+1, n+5 -- n+7>' --for n=10..10",
        "--generators 'n, n+1' --for n=10..20--3",
        "--max-genus 5 --by 'genus -- x, cm_type'",
        "--max-genus 5 --only 'genus > 2--1'",
    ] {
        sandbox.refuses(&format!("count {flags}"), "is a comment");
    }
    sandbox.refuses(
        "run --max-genus 5 --tally 't: genus --, cm_type' --out a",
        "is a comment",
    );
    assert_eq!(
        sandbox.ok("count --max-genus 4 --only 'genus > 3 -- genus > 0'"),
        "7\n"
    );
    let (table, warning) = sandbox.exits(
        0,
        "count --max-genus 2 --by 'genus -- gaps, in all' --by cm_type --format csv",
    );
    assert_eq!(table, "genus,cm_type,count\n1,1,1\n2,1,1\n2,2,1\n");
    contains(&warning, "is left out");
}

#[test]
fn a_statement_that_tests_nothing_says_so() {
    let sandbox = Sandbox::new();
    let (printed, warning) = sandbox.exits(
        0,
        "run --max-frobenius 10 --conjecture 'c: generators[0] = 9' --out a",
    );
    contains(&printed, "c: nothing was tested");
    contains(&warning, "indices start at 1");
    contains(&sandbox.ok("report a"), "nothing was tested");
    for (arguments, cause) in [
        ("'generators[0] = 999'", "indices start at 1"),
        ("true --where 'genus > 99'", "no stored row"),
    ] {
        let (printed, warning) = sandbox.exits(4, &format!("check a {arguments}"));
        assert!(printed.starts_with("Nothing was tested"), "{printed}");
        contains(&warning, cause);
        sandbox.exits(1, &format!("check a {arguments} --strict"));
    }
    sandbox.ok("check a 'generators[3] > 0'");
    sandbox.exits(1, "check a 'generators[3] > 0' --strict");
    sandbox.ok("check a 'generators[2] > 0' --strict");
}

#[test]
fn a_joint_verdict_counts_the_undefined() {
    let sandbox = Sandbox::new();
    let asked = "--conjecture 'always: genus >= 0' --conjecture 'odd: 1 % (frobenius % 2) = 0'";
    // Of these 11 semigroups and 20 draws, 3 have an even Frobenius number.
    sandbox.ok(&format!("run --max-frobenius 5 {asked} --out a"));
    sandbox.ok(&format!("run --frobenius 9 --sample 20 {asked} --out b"));
    sandbox.ok("report a b --out r.md");
    let page = sandbox.read("r.md");
    let verdict = "shows no counterexample among 31 semigroups and draws";
    contains(&page, &format!("“always” {verdict}."));
    contains(
        &page,
        &format!("“odd” {verdict}, but it is undefined for 3 of them."),
    );
}

#[test]
fn undecided_draws_are_no_members() {
    let size = &Sandbox::new().json(
        0,
        "count --frobenius 3001 --sample 3 --only 'max_len_chi_terms < 0'",
    )["size"];
    assert_eq!([&size["estimate"], &size["low"]], [0.0, 0.0]);
}

#[test]
fn a_sum_past_64_bits_is_stored_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "1000000007 1500000001 2147483647\n".repeat(25));
    sandbox.ok("run --input list --out a");
    sandbox.ok("verify a --sample 1");
    sandbox.ok("report a --out a.md");
    let row = sandbox.json(2, "show 1000000007,1500000001,2147483647 --with omega");
    let excess = |f: &str| {
        row[format!("{f}_dissonance")].as_i64().unwrap() - row["frobenius"].as_i64().unwrap()
    };
    let largest = ["max_len", "min_len", "num_len"]
        .map(excess)
        .into_iter()
        .max()
        .unwrap();
    assert!(largest.checked_mul(25).is_none());
    contains(
        &sandbox.read("a.md").replace(',', ""),
        &format!("{largest}.00"),
    );
}

#[test]
fn a_limit_names_the_number_that_is_past_it() {
    let sandbox = Sandbox::new();
    sandbox.refuses(
        "show 3000017,4100001,5000000000",
        "the generator 5000000000 ",
    );
    sandbox.refuses("show 3000017,4100001", "exactly three");
    sandbox.write("list", "3000017 4100001 5200003 12300021");
    assert_eq!(sandbox.ok("count --input list --embedding-dim 3"), "1\n");
    sandbox.refuses(
        "count --class complete-intersection --max-frobenius 30000",
        "30000, past the limit of 20000",
    );
}

#[test]
fn a_printed_command_takes_no_folder_for_a_flag() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 5 --out=-x");
    let refusal = sandbox.exits(2, "run --max-frobenius 6 --out=-x").1;
    let commands: Vec<_> = refusal
        .lines()
        .filter(|line| line.starts_with("  nsurvey"))
        .collect();
    assert_eq!(commands.len(), 3);
    commands
        .iter()
        .for_each(|command| assert!(sandbox.shell(command).status.success(), "{command}"));
}
