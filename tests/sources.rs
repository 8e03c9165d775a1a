//! Samples, classes and templates.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};
use serde_json::Value;

fn covers(low: &Value, high: &Value, exact: f64) -> bool {
    (low.as_f64().unwrap()..=high.as_f64().unwrap()).contains(&exact)
}

#[test]
fn a_draw_depends_only_on_the_seed_and_its_index() {
    let sandbox = Sandbox::new();
    let draws = |flags: &str| {
        assert!(sandbox.shell("rm -rf a").status.success());
        for shard in ["2/2 --threads 1", "1/2 --threads 3"] {
            sandbox.ok(&format!(
                "run --frobenius 30 --only 'cm_type < 5' {flags} --shard {shard} --out a"
            ));
        }
        sandbox.ok("export a --columns generators")
    };
    let (few, many) = (
        draws("--sample 50"),
        draws("--sample 3000 --seed 0 --with gluing"),
    );
    assert!(sandbox.json(0, "status a")["parts"].as_u64() > Some(1));
    contains(&sandbox.ok("verify a --sample 20"), "redrawn");
    sandbox.ok("check a 'cm_type < 5 AND frobenius = 30'");
    assert!(
        many.starts_with(&few)
            && many.lines().count() == 3001
            && draws("--sample 50 --seed 1") != few
    );
}

#[test]
fn intervals_cover_the_exact_figures() {
    let sandbox = Sandbox::new();
    for family in [
        "--frobenius 24",
        "--genus 14",
        "--max-generator 30 --embedding-dim 4",
        "--max-genus 12 --class symmetric",
    ] {
        let exact = sandbox.json(0, &format!("count {family} --by 'multiplicity % 2'"));
        let [even, odd] = [0, 1].map(|cell| exact[cell]["count"].as_f64().unwrap());
        let size = &sandbox.json(0, &format!("count {family} --sample 2000"))["size"];
        let cell = &sandbox.json(
            0,
            &format!("count {family} --sample 2000 --by 'multiplicity % 2'"),
        )[0];
        assert!(
            covers(&size["low"], &size["high"], even + odd),
            "{family}: {size} for {}",
            even + odd
        );
        assert!(
            covers(&cell["share_low"], &cell["share_high"], even / (even + odd)),
            "{family}: {cell}"
        );
    }
}

#[test]
fn every_output_about_a_sample_says_so() {
    let sandbox = Sandbox::new();
    let asks =
        "--conjecture 'yes: genus > 0' --conjecture 'no: max_len_harmonic' --tally 't: cm_type'";
    let closing = sandbox.ok(&format!("run --frobenius 40 --sample 1000 {asks} --out a"));
    contains(
        &closing,
        "no counterexample in 1,000 draws, so it fails for under 0.39%",
    );
    contains(&closing, "the least counterexample found is");
    for line in [
        "status a",
        "check a 'genus > 0'",
        "export a",
        "report a --out r.md",
        "count --genus 9 --sample 9 --by depth",
    ] {
        let (out, messages) = sandbox.exits(0, line);
        contains(&(out + &messages), "SAMPLE");
    }
    assert_eq!(sandbox.json(0, "check a true")["whole_family"], false);
    contains(&sandbox.read("r.md"), "0% \\[0, 0.39\\]");
    contains(
        &sandbox.read("r-harmonic-by-embedding-dim.svg"),
        "95% intervals",
    );
    sandbox.ok("run --max-frobenius 12 --conjecture 'yes: genus > 0' --out whole");
    sandbox.ok("run --frobenius 12 --sample 100 --conjecture 'yes: genus > 1' --out b");
    sandbox.ok("report whole a b --out all.md");
    let page = sandbox.read("all.md");
    [
        "| 12 | all 40 |",
        "| 12 | sample of 100 |",
        "| 40 | sample of 1,000 |",
    ]
    .iter()
    .for_each(|row| contains(&page, row));
    // A table for each statement, and one name for two statements does not join them.
    let tables: Vec<_> = page
        .split("## ")
        .filter(|part| part.starts_with("Conjecture “yes”"))
        .collect();
    let surveys_in = |table: &&str| {
        (
            table.matches("holds for all").count(),
            table.matches("no counterexample").count(),
        )
    };
    assert_eq!(
        tables.iter().map(surveys_in).collect::<Vec<_>>(),
        [(1, 1), (0, 1)]
    );
    sandbox.refuses("report whole whole a", "do not prove");
}

#[test]
fn a_draw_past_a_limit_is_counted_and_named() {
    let sandbox = Sandbox::new();
    let family = "--embedding-dim 2 --min-multiplicity 3000 --max-generator 4000 --sample 40";
    let closing = sandbox.ok(&format!(
        "run {family} --only 'multiplicity % 2 = 0 OR delta_max > 0' --out a"
    ));
    let status = sandbox.json(0, "status a");
    let (undecided, rows) = (
        status["sample"]["undecided"].as_array().unwrap().len(),
        status["rows_done"].as_u64().unwrap(),
    );
    assert!(undecided > 0 && rows > 0 && undecided as u64 + rows == 40);
    contains(&closing, &format!("UNDECIDED: {undecided} draws"));
    sandbox.ok("verify a --sample 1");
    contains(&sandbox.ok("report a"), "UNDECIDED");
    let closing = sandbox.ok(&format!(
        "run {family} --with presentation --conjecture 'c: delta_max > 0' --out b"
    ));
    ["UNDECIDED: 40 draws", "nothing was tested"]
        .iter()
        .for_each(|part| contains(&closing, part));
    sandbox.ok("report a b");
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("--frobenius 20 --multiplicity 5", "leaves no semigroup"),
        ("--frobenius 20 --max-genus 9", "leaves no semigroup"),
        (
            "--frobenius 300 --only 'cm_type < 0 AND hilbert_terms > 0'",
            "--only is to blame",
        ),
        ("--frobenius 100000", "past the limit"),
        ("--embedding-dim 3", "infinitely many"),
        ("--input list", "cannot be used with"),
    ] {
        sandbox.refuses(&format!("run --sample 10 {flags} --out a"), cause);
    }
    sandbox.refuses("run --frobenius 9 --seed 1 --out a", "needs --sample");
    assert!(sandbox.files("").is_empty());
}

#[test]
fn classes_equal_the_filtered_family_and_the_published_counts() {
    let sandbox = Sandbox::new();
    for (class, condition, known) in [
        ("symmetric", "symmetric", 59),
        ("pseudo-symmetric", "pseudo_symmetric", 60),
        ("irreducible", "symmetric OR pseudo_symmetric", 45),
        ("almost-symmetric", "almost_symmetric", 26),
        (
            "complete-intersection",
            "symmetric AND complete_intersection",
            79,
        ),
    ] {
        let table = |flags: String| {
            sandbox.ok(&format!(
                "count --max-frobenius 35 {flags} --by frobenius,genus,generator_sum --least"
            ))
        };
        assert_eq!(
            table(format!("--class {class}")),
            table(format!("--only '{condition}'")),
            "{class}"
        );
        let at = format!(
            "--class {class} --min-frobenius {} --max-frobenius {known}",
            known - 2
        );
        sandbox.ok(&format!("run {at} --no-rows --out {class}"));
        let findings = sandbox.ok(&format!("verify {class} --sample 2"));
        assert!(
            findings.contains("2 known counts") || findings.contains("3 known counts"),
            "{findings}"
        );
    }
    assert_eq!(
        sandbox.ok("count --class complete-intersection --frobenius 301"),
        "4760\n"
    );
    // With three generators these two classes are one, and here they are found in different ways.
    let [symmetric, glued] = ["symmetric", "complete-intersection"].map(|class| {
        sandbox.ok(&format!(
            "count --class {class} --max-embedding-dim 3 --max-frobenius 300"
        ))
    });
    assert_eq!(symmetric, glued);
}

#[test]
fn a_template_is_a_list() {
    let sandbox = Sandbox::new();
    let run = "run --generators 'a^2, a*b, b^2' --for a=2..3 --for b=a+1..6 --out a";
    contains(&sandbox.exits(0, run).1, "Skipped 3 values");
    assert_eq!(
        sandbox.ok("export a --columns generators"),
        "generators\n4 6 9\n4 10 25\n9 12 16\n9 15 25\n"
    );
    assert!(
        sandbox
            .shell(sandbox.json(0, "status a")["command"].as_str().unwrap())
            .status
            .success()
    );
    assert_eq!(
        sandbox.ok("count --generators '<n, n+3, n*(n+1)/2>' --for n=4..500 --max-multiplicity 5"),
        "2\n"
    );
    for (flags, cause) in [
        ("'n, n+m' --for n=2..9", "--for m=FIRST..LAST"),
        (
            "'n, m' --for n=2..99999 --for m=n..99999999999",
            "past the limit",
        ),
        ("'n, 2n+1' --for n=2..9", "2*n"),
        ("'n, n/2' --for n=4..9", "at n = 5: `n / 2` is no integer"),
        (
            "'n, 7-n' --for n=5..9",
            "at n = 8: the generator -1 is negative",
        ),
        ("'3, 2^n' --for n=200..201", "overflows"),
        ("'n, n+1' --for n=9..2", "has no values"),
        ("'n, n+1' --for 2..9", "NAME=FIRST..LAST"),
    ] {
        sandbox.refuses(&format!("run --generators {flags} --out b"), cause);
    }
    assert!(!sandbox.path("b").exists());
}
