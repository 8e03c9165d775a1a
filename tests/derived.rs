//! Semigroups, ideals and functions as values, through the commands.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains, fixture};
use serde_json::{Value, json};

fn expected(name: &str) -> Vec<Value> {
    let lines = fixture(&format!("tests/expected/{name}.jsonl"));
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn shown(sandbox: &Sandbox, generators: &Value, flags: &str) -> Value {
    sandbox.json(0, &format!("show '{generators}' {flags}"))
}

#[test]
fn derived_values_agree_with_gap() {
    let sandbox = Sandbox::new();
    for row in expected("derived") {
        let columns = row
            .as_object()
            .unwrap()
            .keys()
            .map(|it| format!("--columns '{it} AS \"{it}\"' "));
        assert_eq!(
            shown(&sandbox, &row["generators"], &String::from_iter(columns)),
            row
        );
    }
}

#[test]
fn the_columns_of_functions_agree_with_long_tables() {
    let sandbox = Sandbox::new();
    let names = [
        "period",
        "harmonic",
        "dissonance",
        "chi_terms",
        "chihat_terms",
    ];
    let columns = String::from_iter(names.map(|it| format!(" --columns 'f_{it} AS {it}'")));
    for row in expected("functions") {
        let f = row["f"].as_str().unwrap();
        let found = shown(
            &sandbox,
            &row["generators"],
            &format!("--define 'f(n) := {f}' {columns}"),
        );
        assert_eq!(
            names.map(|it| &found[it]),
            names.map(|it| &row[it]),
            "{row}"
        );
    }
    let late = "--define 'f(n) := num_len(n)' --columns 'f_dissonance, f_chihat_terms = num_len_chihat_terms AS same'";
    assert_eq!(
        shown(&sandbox, &json!([3, 2000, 2002]), late),
        json!({"f_dissonance": 3_993_995, "same": true})
    );
}

#[test]
fn a_function_that_repeats_a_built_in_one_has_its_columns() {
    let sandbox = Sandbox::new();
    let columns = "harmonic dissonance chi_terms chihat_terms chi_degree chihat_degree chi_exponents chihat_coefficients";
    for f in ["max_len", "min_len", "num_len", "omega"] {
        let same =
            Vec::from_iter(columns.split(' ').map(|it| format!("f_{it} = {f}_{it}"))).join(" AND ");
        sandbox.ok(&format!(
            "check '{same}' --define 'f(n) := {f}(n)' --max-frobenius 17"
        ));
    }
}

#[test]
fn published_statements_are_one_line() {
    let sandbox = Sandbox::new();
    for statement in [
        "arf IMPLIES blowup.arf AND blowup.genus = genus - multiplicity + 1",
        "semigroup(maximal_ideal - maximal_ideal).symmetric IFF almost_symmetric AND embedding_dim = multiplicity",
        "almost_symmetric AND cm_type % 2 = 1 IMPLIES cm_type <= 2 * quotient(2).cm_type + 1",
        "duplication(canonical_ideal, 2 * frobenius + 3).symmetric",
        "forall(s IN gaps, (self - ideal([0, s])) + (self - ideal([0, s])) <> self - ideal([0, s, 2 * s]) OR NOT symmetric)",
    ] {
        sandbox.ok(&format!("check '{statement}' --max-genus 10"));
        sandbox.ok(&format!(
            "hunt '{statement}' --max-frobenius 40 --tries 300"
        ));
    }
    let hunted = sandbox.json(
        1,
        "hunt 'quotient(2).cm_type <= cm_type + 6' --tries 20000 --threads 1",
    );
    assert!(hunted["found"][0]["generators"].is_array());
}

#[test]
fn a_survey_stores_semigroups_and_ideals() {
    let sandbox = Sandbox::new();
    let stored = "quotient(2) AS half, canonical_ideal, children, delta_set";
    sandbox.ok(&format!(
        "run --max-genus 6 --store '{stored}' --tally 'sets: delta_set, blowup' --out a"
    ));
    assert_eq!(
        sandbox.ok("export a --format jsonl --where 'frobenius = 2' --columns half,canonical_ideal,children"),
        "{\"half\":[2,3],\"canonical_ideal\":[0,1],\"children\":[[4,5,6,7],[3,5,7],[3,4]]}\n"
    );
    sandbox.ok("check a 'half = quotient(2) AND (canonical_ideal = self) = symmetric AND forall(T IN children, T.parent = self)'");
    sandbox.ok("verify a");
    // What is stored of the row says nothing of another semigroup.
    let question = "--by 'half.delta_set = delta_set'";
    assert_eq!(
        sandbox.ok(&format!("count a {question} --format csv")),
        sandbox.ok(&format!(
            "count --max-genus 6 --define 'half := quotient(2)' {question} --format csv"
        ))
    );
}

#[test]
fn a_template_may_use_definitions_and_ignore_a_variable() {
    let sandbox = Sandbox::new();
    let listed = sandbox
        .ok("list --generators 6,9,20 --for x=58..60 --columns 'x, catenary(x) AS c' --format csv");
    assert_eq!(listed, "x,c\n58,3\n59,3\n60,7\n");
    let template =
        "--define 'f(i) := fibonacci(n + i)' --generators 'f(0), f(2), f(3)' --for n=4..9";
    sandbox.ok(&format!("run {template} --out a"));
    sandbox.ok(&format!("run {template} --out a"));
    sandbox.refuses(
        &format!("run {} --out a", template.replace("n + i", "n + 2 * i")),
        "--define",
    );
    let quotients = sandbox.ok("list --generators 'semigroup([7, 9]).quotient(d)' --for d=2..2 --columns generators --format gap");
    contains(&quotients.replace(' ', ""), "[7,8,9]");
    let theorem = sandbox
        .ok("prove frobenius --define 'next(x) := x + 1' --generators 'n, next(n)' --for n=2..");
    contains(&theorem, "Define next(x)");
    contains(
        &sandbox
            .exits(
                4,
                "prove 'quotient(2).genus' --generators 'n, n + 1' --for n=2..",
            )
            .0,
        "quotient is not proved",
    );
}

#[test]
fn a_survey_has_a_line_for_each_function_of_the_user() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.defs",
        "spread(n) := max_len(n) - min_len(n); norm(n) := linf(n); copy(n) := min_len(n);",
    );
    let command = "run --max-frobenius 16 --defs f.defs --with spread,classic,norm,copy";
    let printed = sandbox.ok(&format!("{command} --where 'genus % 2 = 0' --out a"));
    let line = |text: &str, name: &str| {
        let line = text.lines().find(|it| it.starts_with(name)).unwrap();
        Vec::from_iter(line.split_whitespace().skip(1).map(String::from))
    };
    assert_eq!(line(&printed, "copy"), line(&printed, "min_len"));
    contains(&printed, "The numerators of norm are no polynomials in");
    sandbox.ok("check a 'copy_chihat_terms = min_len_chihat_terms AND spread_chi_terms = terms(chi(spread))'");
    sandbox.ok("verify a");
    contains(
        &sandbox.ok("report a"),
        "For spread, your function spread(n) :=",
    );
    for shard in ["1/2", "2/2"] {
        sandbox.ok(&format!("{command} --no-rows --shard {shard} --out b"));
    }
    assert_eq!(
        line(
            &sandbox.ok(&format!("{command} --no-rows --out b")),
            "spread"
        ),
        line(&printed, "spread")
    );
    sandbox.refuses(
        "run --max-frobenius 16 --defs f.defs --with spread --no-rows --out b",
        "--with",
    );
    sandbox.refuses(
        "run --genus 3 --with spread --out c",
        "--define 'spread(n) := …'",
    );
    sandbox.refuses(
        "run --genus 3 --define 'c(n) := catenary(n)' --with c --out c",
        "`catenary(n)` is not known",
    );
    assert!(!sandbox.path("c").exists());

    let page = sandbox.json(0, "show 9,10,23 --defs f.defs --with copy,norm");
    assert_eq!(
        page["numerators"]["copy_chihat"],
        page["numerators"]["min_len_chihat"]
    );
    assert_eq!(page["functions"]["copy"], page["functions"]["min_len"]);
    assert_eq!(page["norm_chi_terms"], Value::Null);
}
