//! Exact numbers and bounded work, in every command.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};
use serde_json::json;

const WILF: &str = "'1 - genus/(frobenius+1) >= 1/embedding_dim'";

#[test]
fn no_verdict_is_rounded() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.json(0, &format!("hunt {WILF} --tries 2000"))["counterexamples"],
        0
    );
    sandbox.ok(&format!("check {WILF} --max-genus 12"));
    let pairs = "--generators n,n+1 --for n=20000..20010";
    sandbox.exits(1, &format!("check 'frobenius^2 = frobenius^2 + 1' {pairs}"));
    sandbox.ok(&format!(
        "check 'frobenius^9 + 1 - frobenius^9 = 0.1 * 10' {pairs}"
    ));
    let line = "check '(cm_type-1)/(cm_type-1) > 1000 OR cm_type > 1' --genus 3";
    assert_eq!(sandbox.json(0, line)["undefined"], 2);
}

#[test]
fn a_survey_is_as_exact_as_a_check() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-genus 8 --store 'elasticity, genus / frobenius AS ratio' --tally 't: elasticity' --out s");
    let direct = sandbox.ok("list --max-genus 8 --only 'elasticity = 5/3' --format gap");
    assert_eq!(
        sandbox.ok("export s --where 'elasticity = 5/3' --format gap"),
        direct
    );
    contains(&direct, "[ 3, 5 ]");
    sandbox.refuses("check s 'sqrt(genus) ^ 2 = genus'", "for ⟨");
    sandbox.ok("check s 'ratio * frobenius = genus'");
    sandbox.ok(&format!("check s {WILF}"));
}

#[test]
fn a_decimal_in_a_table_is_the_number_that_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.csv",
        "generators,x\n2 3,0.1\n3 5,0.40000000000000000001\n",
    );
    let verdicts = "list --input t.csv --columns 'x * 10 = genus AS same, x * 10 > genus AS more'";
    let expected = json!([{"same": true, "more": false}, {"same": false, "more": true}]);
    assert_eq!(sandbox.json(0, verdicts), expected);
    sandbox.ok("run --input t.csv --store x --out s");
    let stored = sandbox.ok("export s --where 'x * 10 > genus' --format gap");
    assert_eq!(stored.replace([' ', '\n'], ""), "[[3,5]]");
}

#[test]
fn a_long_integer_is_written_with_all_its_digits() {
    let printed = Sandbox::new().ok("list --genus 1 --columns '2^200 + genus AS x' --format csv");
    assert_eq!(
        printed,
        "x\n1606938044258990275541962092341162602522202993782792835301377\n"
    );
}

#[test]
fn no_error_comes_through_a_guard() {
    for costly in ["frobenius*frobenius*frobenius", "2^frobenius"] {
        let only = format!("max_len_dissonance < 1000 AND {costly} > 0");
        let line = format!("count --generators n,n+1 --for n=2..300 --only '{only}'");
        assert_eq!(Sandbox::new().ok(&line), "31\n");
    }
}

#[test]
fn a_hunt_ends_though_one_try_would_not() {
    let sandbox = Sandbox::new();
    let doubling = (1..=40).map(|n| format!("f{n}(x) := f{0}(x) + f{0}(x + 1);\n", n - 1));
    sandbox.write(
        "slow.defs",
        "f0(x) := x;\n".to_owned() + &String::from_iter(doubling),
    );
    let hunt = "nsurvey hunt 'f40(genus) > 0' --defs slow.defs --time 0.2s";
    let output = sandbox.shell(&format!("timeout -s KILL 120 {hunt}"));
    contains(
        &String::from_utf8_lossy(&output.stdout),
        "Nothing was tested",
    );
}
