//! `hunt`: what it reports is true, and nothing but the command decides what that is.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};
use serde_json::Value;

const FALSE: &str = "'max_len_chihat_terms <= max_len_chi_terms'";

fn lists(found: &Value) -> String {
    found
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{}\n", it["generators"]))
        .collect()
}

#[test]
fn what_is_reported_is_in_the_family_and_fails_the_statement() {
    let sandbox = Sandbox::new();
    for (statement, family) in [
        (
            "max_len_chihat_terms <= max_len_chi_terms",
            "--embedding-dim 6 --min-frobenius 40 --max-frobenius 90",
        ),
        ("cm_type <= 6", "--embedding-dim 4 --max-frobenius 2000"),
        ("max_len_harmonic", "--class symmetric --frobenius 61"),
        (
            "min_len_harmonic",
            "--class pseudo-symmetric --min-genus 20 --max-genus 40",
        ),
        (
            "cm_type < 5",
            "--class almost-symmetric --min-frobenius 50 --max-frobenius 70",
        ),
        (
            "max_len_harmonic",
            "--class complete-intersection --embedding-dim 4 --max-frobenius 900",
        ),
        (
            "depth < 4 OR NOT in_semigroup(31)",
            "--genus 45 --only 'cm_type = 3'",
        ),
        (
            "symmetric => catenary_degree < 5",
            "--max-generator 60 --min-multiplicity 20",
        ),
    ] {
        let hunt = sandbox.json(1, &format!("hunt '{statement}' {family} --tries 3000"));
        sandbox.write("found", lists(&hunt["found"]));
        let table = sandbox.json(
            0,
            &format!(
                "count --input found --input-as generators {family} --by '({statement}) AS holds'"
            ),
        );
        let count = hunt["found"].as_array().unwrap().len();
        let expected = serde_json::json!([{ "holds": false, "count": count }]);
        assert_eq!(table, expected, "{statement} {family}");
        assert!(
            hunt["found"]
                .as_array()
                .unwrap()
                .is_sorted_by_key(|it| it["frobenius"].as_i64())
        );
    }
}

#[test]
fn theorems_survive_and_are_not_said_to_hold() {
    let sandbox = Sandbox::new();
    for theorem in [
        "2 * genus > frobenius",
        "cm_type < multiplicity AND embedding_dim <= multiplicity",
        "symmetric IFF cm_type = 1",
        "embedding_dim = 3 IMPLIES cm_type <= 2",
        "max_len_harmonic => NOT hilbert_function_decreases",
        "in_semigroup(frobenius + 1) AND NOT in_semigroup(frobenius)",
    ] {
        let (text, notices) = sandbox.exits(0, &format!("hunt '{theorem}' --tries 2000"));
        contains(&text, "No counterexample was found in 2,000 tries");
        contains(&notices, "--max-frobenius 200");
        assert!(!text.contains("holds"), "{text}");
        assert_eq!(
            notices.contains("no lead"),
            theorem.starts_with("in_"),
            "{theorem}"
        );
    }
}

#[test]
fn threads_change_nothing_and_a_timed_hunt_can_be_repeated() {
    let sandbox = Sandbox::new();
    let hunt = |flags: &str| {
        sandbox.answer(
            0,
            &format!("hunt --maximize 'max_len_dissonance / frobenius' --embedding-dim 4 {flags}"),
        )
    };
    let timed = hunt("--time 0.3s --seed 7 --threads 3");
    assert_eq!(
        hunt(&format!("--tries {} --seed 7 --threads 1", timed["tries"])),
        timed
    );
    assert_ne!(
        hunt("--tries 300 --seed 1")["found"],
        hunt("--tries 300 --seed 2")["found"]
    );
}

#[test]
fn a_small_family_is_used_up_and_gives_the_true_answer() {
    let sandbox = Sandbox::new();
    let all = sandbox.json(
        0,
        "hunt --minimize 'frobenius - num_len_dissonance' --max-frobenius 14",
    );
    let truth = &sandbox.json(
        0,
        "count --max-frobenius 14 --stat 'min(frobenius - num_len_dissonance) AS it'",
    )[0];
    assert_eq!(
        (&all["tries"], &all["used_up"]),
        (&truth["count"], &true.into())
    );
    assert_eq!(
        (&all["found"][0]["value"], &all["found"][0]["generators"]),
        (&truth["it"], &truth["it_at"])
    );

    // These are a few thousand among a million symmetric ones.
    let family = "--class complete-intersection --min-frobenius 20 --max-frobenius 100";
    let all = sandbox.json(0, &format!("hunt 'genus < frobenius' {family}"));
    assert_eq!(all["tries"], sandbox.json(0, &format!("count {family}")));
    assert_eq!(all["used_up"], true);

    sandbox.ok("run --max-frobenius 14 --out a");
    let least = &sandbox.json(1, &format!("check a {FALSE}"))["counterexamples"][0];
    assert_eq!(
        sandbox.json(1, &format!("hunt {FALSE}"))["found"][0]["generators"],
        least["generators"]
    );
    for empty in [
        "--class symmetric --frobenius 40",
        "--embedding-dim 9 --max-multiplicity 5",
    ] {
        contains(
            &sandbox.exits(4, &format!("hunt 'genus < 0' {empty}")).0,
            "the family is empty",
        );
    }
}

#[test]
fn the_printed_commands_run() {
    let sandbox = Sandbox::new();
    let (text, _) = sandbox.exits(
        1,
        "hunt 'depth < 3 OR omega_dissonance < 0' --min-multiplicity 4 --tries 3000",
    );
    let proof = sandbox.shell(text.lines().last().unwrap());
    let least = text
        .split("found is ")
        .nth(1)
        .unwrap()
        .split(", with")
        .next()
        .unwrap();
    contains(
        &String::from_utf8_lossy(&proof.stdout),
        &format!("the least counterexample is {least}"),
    );

    let closing = sandbox.ok("run --max-frobenius 12 --conjecture 'c: genus <= 12' --out a");
    for text in [
        closing,
        sandbox.ok("check a 'genus <= 12' --where 'cm_type > 1'"),
    ] {
        let suggested = text
            .lines()
            .find_map(|line| line.split_once("counterexample: nsurvey "))
            .unwrap()
            .1;
        sandbox.exits(1, &format!("{suggested} --first"));
    }
}

#[test]
fn it_claims_no_more_than_it_did() {
    let sandbox = Sandbox::new();
    let printed = |line: &str| sandbox.exits(1, &format!("hunt {line} --tries 2000")).0;
    contains(&printed(FALSE), "by a second method");
    contains(&printed("'omega_harmonic'"), "in part by the same method");
    for (family, cause) in [
        ("--frobenius 150", "estimated work"),
        (
            "--embedding-dim 3 --min-frobenius 20000000 --max-frobenius 30000000",
            "generators past",
        ),
    ] {
        let text = printed(&format!("'genus < 5' {family}"));
        contains(text.split("would refuse it").nth(1).unwrap(), cause);
    }
}

#[test]
fn starts_are_tried_first_and_what_was_found_is_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mine",
        "3 5\n9 30 33 100 137\n14 22 23 57 61 62 63\n1000 1001\n",
    );
    let line = "hunt 'eliahou_number >= 0 AND min_len_chihat_terms <= min_len_chi_terms' \
         --min-frobenius 50";
    let (csv, warnings) = sandbox.exits(1, &format!("{line} --start mine --first --format csv"));
    contains(&warnings, "2 semigroups outside the family");
    sandbox.write("found.csv", csv);
    let again = sandbox.json(1, &format!("{line} --start found.csv --first"));
    assert_eq!(
        (&again["first_at"], lists(&again["found"])),
        (&1.into(), "[9,30,33,100,137]\n".into())
    );
    assert_eq!(again["found"][0]["values"].as_object().unwrap().len(), 3);
}

#[test]
fn what_cannot_be_judged_is_counted() {
    let sandbox = Sandbox::new();
    let hunt = sandbox.json(
        0,
        "hunt '2 ^ (3300 * genus) > 0' --max-frobenius 60 --tries 500",
    );
    assert!((1..500).contains(&hunt["skipped"].as_i64().unwrap()));
    contains(
        &sandbox.exits(4, "hunt 'generators[0] > 1' --tries 50").0,
        "Nothing was tested",
    );
    sandbox.refuses("hunt 'genus > 0' --time 0", "positive time");
    sandbox.refuses("hunt --maximize 'genus, depth'", "one expression");
}

#[test]
fn ctrl_c_prints_the_result_so_far() {
    let output = Sandbox::new()
        .shell("timeout --foreground --preserve-status -s INT 2 nsurvey hunt 'genus > 0'");
    assert_eq!(output.status.code(), Some(130));
    contains(
        &String::from_utf8_lossy(&output.stdout),
        "interrupted.\nTo repeat this hunt, give --tries",
    );
}
