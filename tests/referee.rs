//! What a referee is given: a test for GAP, and JSON that says what made it. `scripts/compare_gap_tests.py`
//! runs such tests in GAP itself.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};
use serde_json::Value;

#[test]
fn a_json_answer_names_the_version_and_the_command() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 8 --out s");
    for command in [
        "check 'genus > 0' --genus 3",
        "hunt 'genus > 0' --max-frobenius 9 --tries 50",
        "fit frobenius --generators 'n, n+1' --for 'n=2..20'",
        "prove frobenius --generators 'n, n+1' --for 'n=2..'",
        "count --genus 9 --sample 20",
        "verify s",
        "show 3 5",
        "glue '2,3' 1 --factors '2,5'",
    ] {
        let answer = sandbox.json(0, command);
        let object = answer.get(0).unwrap_or(&answer);
        assert_eq!(object["nsurvey"], env!("CARGO_PKG_VERSION"));
        assert_eq!(
            object["command"],
            format!("nsurvey {command} --format json")
        );
    }
    let status = sandbox.json(0, "status s");
    assert_eq!(status["nsurvey"], env!("CARGO_PKG_VERSION"));
    assert_eq!(status["command"], "nsurvey run --max-frobenius 8 --out s");
}

#[test]
fn an_answer_is_the_same_on_any_threads_and_a_row_has_only_its_columns() {
    let sandbox = Sandbox::new();
    let answer = |flags: &str| {
        sandbox.ok(&format!(
            "check {flags} --genus 3 --format json -- '-1 < genus'"
        ))
    };
    assert_eq!(answer("--threads 1 --quiet"), answer("--threads=2"));
    let rows = sandbox.json(0, "list --genus 1");
    assert_eq!(rows[0].get("nsurvey"), None::<&Value>);
    sandbox.write("shown.json", sandbox.ok("show 3 5 --format json"));
    contains(&sandbox.ok("list --input shown.json"), "⟨3,5⟩");
}

#[test]
fn a_test_for_gap_has_what_its_columns_need() {
    let test = Sandbox::new().ok(
        "list --generators 'n, n+1' --for n=3..4 --only 'genus > 3' --format gap-test \
         --columns 'frobenius - n AS f, betti_numbers[2] AS b, generators[3] AS third'",
    );
    for part in [
        "\nfrobenius := s -> FrobeniusNumber(s);;\n",
        r#"rec(name := "f", value := s -> frobenius(s) - given.("n")),"#,
        r#"rec(name := "b", lacks := "a short definition of betti_numbers"),"#,
        r#"rec(name := "n", given := "n"),"#,
        r#"rec(name := "genus > 3", value := s -> genus(s) > 3),"#,
        "rows := [\n  [[4, 5], 7, 1, fail, 4],\n];;",
    ] {
        contains(&test, part);
    }
    assert!(!test.contains("max_len"));
}

#[test]
fn a_test_for_gap_has_the_verdict_and_keeps_text_in_strings() {
    let sandbox = Sandbox::new();
    sandbox.write("my.defs", r#""a"");Error(\" := genus;"#);
    let (test, _) = sandbox.exits(
        1,
        "check '\"a\"\");Error(\\\" \n> 1' --defs my.defs --max-genus 2 --limit 1 --format gap-test",
    );
    contains(
        &test,
        r#"rec(name := "a\");Error(\\", value := s -> own1_aError(s)),"#,
    );
    contains(&test, r#"\012> 1", value := s -> own1_aError(s) > 1),"#);
    contains(&test, "  [[2, 3], 1, false, ");
    contains(&test, "  [[3, 4, 5], 2, true, ");
}
