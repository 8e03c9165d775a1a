//! `prove` along a template: its theorems against computed rows, and its two checkers.
#![cfg(feature = "cli")]

mod common;

use std::process::Command;

use common::{ROOT, Sandbox, contains};
use nsurvey_prove::template::checker;
use serde_json::{Value, json};

const SHIFTED: &str = "--generators 'n, n+1, n+3' --for n=4..";
/// The relations of `min_len` grow with n, so its certificate holds a run.
const WITH_A_RUN: &str = "--generators '3, 3*n+1, 3*n+2' --for n=1..";

/// The value at `n` of a formula in JSON, which is a polynomial by its coefficients or a list of those.
fn formula_at(formula: &Value, n: i128) -> Value {
    let Some(parts) = formula.as_array() else {
        return Value::Null;
    };
    if !parts.first().is_some_and(Value::is_string) {
        return parts.iter().map(|it| formula_at(it, n)).collect();
    }
    let (mut top, mut bottom) = (0i128, 1i128);
    for text in parts.iter().rev().map(|it| it.as_str().unwrap()) {
        let (p, q) = text.split_once('/').unwrap_or((text, "1"));
        let [p, q] = [p, q].map(|it| it.parse::<i128>().unwrap());
        (top, bottom) = (top * n * q + p * bottom, bottom * q);
    }
    assert_eq!(top % bottom, 0);
    json!(i64::try_from(top / bottom).unwrap())
}

fn proved_value(object: &Value, n: i64) -> Value {
    let exceptions = object["exceptions"].as_array().unwrap();
    match exceptions.iter().find(|it| it[0] == n) {
        Some(exception) => exception[1].clone(),
        None => {
            let class = n % object["period"].as_i64().unwrap();
            formula_at(&object["coefficients"][class as usize], n.into())
        }
    }
}

fn in_integers(value: &Value) -> Value {
    match value {
        Value::Bool(truth) => json!(u8::from(*truth)),
        Value::Number(number) if number.is_f64() => json!(number.as_f64().unwrap() as i64),
        Value::Array(items) => items.iter().map(in_integers).collect(),
        other => other.clone(),
    }
}

/// Each expression must be settled, and agree with `list` for every n from `first` to `last`.
fn assert_agrees(template: &str, first: i64, last: i64, expressions: &[&str]) {
    let named = expressions.iter().enumerate();
    let text = Vec::from_iter(named.map(|(place, it)| format!("{it} AS c{place}"))).join(", ");
    let (sandbox, family) = (
        Sandbox::new(),
        format!("--generators '{template}' --for n={first}.."),
    );
    let line = format!("prove '{text}' {family} --format json");
    let printed = sandbox.command(&line).output().unwrap();
    let objects: Vec<Value> = serde_json::from_slice(&printed.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&printed.stderr)));
    let rows = sandbox.json(0, &format!("list --columns 'n, {text}' {family}{last}"));
    assert_eq!(objects.len(), expressions.len());
    for (place, object) in objects.iter().enumerate() {
        assert_ne!(object["status"], "undecided", "{template}: {object}");
        for n in first..=last {
            let row = rows.as_array().unwrap().iter().find(|it| it["n"] == n);
            let computed = row.map(|it| in_integers(&it[format!("c{place}")]));
            assert_eq!(
                proved_value(object, n),
                computed.unwrap_or_default(),
                "{} of {template} at {n}",
                expressions[place]
            );
        }
    }
}

#[test]
fn every_column_agrees_with_computed_rows() {
    let columns = "generators frobenius genus multiplicity max_generator embedding_dim cm_type \
        pseudo_frobenius symmetric pseudo_symmetric almost_symmetric depth wilf_number eliahou_number \
        left_generators width hilbert_terms hilbert_exponents hilbert_coefficients \
        max_len_harmonic min_len_harmonic max_len_dissonance min_len_dissonance max_len_chihat_terms \
        min_len_chihat_terms max_len_chihat_degree min_len_chihat_degree max_len_chi_terms \
        min_len_chi_terms max_len_chihat_terms<max_len_chi_terms";
    let columns = Vec::from_iter(columns.split_whitespace());
    for template in [
        "n, n+1, n+3",
        "n, n+2, n+6, n+8",
        "n^2, (n+1)^2, (n+2)^2",
        "3, 3*n+1, 3*n+2",
        "n, n+1, 3*n-1",
        "6, 2*n, 15",
    ] {
        assert_agrees(template, 1, 70, &columns);
    }
}

#[test]
fn every_function_agrees_with_the_evaluator() {
    let expressions = "abs(20 - n); (7 - n) // 3; (7 - n) % 4; frobenius // n; frobenius % (n + 2); \
        n // (n - 9); gcd(n, 12); lcm(n + 1, 6); least(n, 11, pseudo_frobenius[2]); greatest(genus, 40); floor(-n / 3); \
        ceil(n / 4); (n / 2)::INTEGER; ((11 - n) * 0.5)::INTEGER; n BETWEEN 7 AND 12; n IN (5, 8, pseudo_frobenius[2]); \
        CASE WHEN n < 9 THEN 1 WHEN n % 2 = 0 THEN n END; pseudo_frobenius[2]; generators[-1]; \
        generators[2:]; generators[-2:-1]; pseudo_frobenius[2] IS NULL; pseudo_frobenius[2] > 30 OR n < 6; \
        list_sum(pseudo_frobenius); list_product(generators); list_sort([n, 20, 30 - n]); \
        list_distinct([n, 10, 20 - n, pseudo_frobenius[2]]); list_position(generators, 12); \
        list_intersect(generators, [9, 10]); list_has_all(generators, [9, 10]); list_has_any(generators, [9]); \
        12 IN generators; terms([n - 8, 0, 1]); flatten([generators, [1]]); range(n, n + 5, 2); \
        generate_series(n + 2, n, -1); generators = [9, 10, 12]; [g % 2 = 0 FOR g IN generators IF g > 9]; \
        forall(f IN pseudo_frobenius, f > 30); exists(g IN generators, g % 5 = 0); genus / frobenius < 0.55";
    assert_agrees(
        "n, n+1, n+3",
        4,
        50,
        &Vec::from_iter(expressions.split(';')),
    );
}

#[test]
fn seeded_templates_agree_with_computed_rows() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..30 {
        let entry = |_| format!("{}*n + {}", random.u8(1..3), random.u8(0..5));
        let template = Vec::from_iter((0..3).map(entry)).join(", ");
        let columns = ["frobenius", "genus", "pseudo_frobenius", "max_len_harmonic"];
        assert_agrees(&template, 1, 150, &columns);
    }
}

/// With fractions, decimals, powers and divisors that are 0 at some n.
fn a_number(random: &mut fastrand::Rng, depth: u8) -> String {
    let plain = [
        "n",
        "genus",
        "frobenius",
        "(n - 9)",
        "3",
        "0.1",
        "2.5",
        "10^17",
    ];
    if depth == 0 {
        return random.choice(plain).unwrap().into();
    }
    let (x, y) = (a_number(random, depth - 1), a_number(random, 0));
    match random.u8(0..9) {
        0 => format!("({x} + {y})"),
        1 => format!("({y} - {x})"),
        2 => format!("({x} * {y})"),
        3 => format!("({x})^{}", random.choice([2, -1]).unwrap()),
        4 => format!(
            "{}({x} / 4)",
            random.choice(["floor", "ceil", "abs"]).unwrap()
        ),
        5 => format!("least({x}, {y})"),
        _ => format!("({x} / {y})"),
    }
}

#[test]
fn seeded_statements_with_fractions_agree_with_the_evaluator() {
    let mut random = fastrand::Rng::with_seed(41);
    let mut statement = |_| {
        let sign = random.choice(["<", "<=", "=", ">="]).unwrap();
        let (x, y) = (a_number(&mut random, 2), a_number(&mut random, 1));
        format!("{x} {sign} {y}").replace("10^17", "(1 + 10^-17)")
    };
    let statements = Vec::from_iter((0..150).map(&mut statement));
    let texts = Vec::from_iter(statements.iter().map(String::as_str));
    assert_agrees("n, n+1", 2, 40, &texts);
}

#[test]
fn a_theorem_says_what_was_proved() {
    let sandbox = Sandbox::new();
    let pairs = "--generators 'n, n+1' --for n=2..";
    for (line, part) in [
        (
            format!("'genus = n/2*(n-1)' {pairs} --format latex"),
            r"g(S) = \frac{n}{2} \cdot (n - 1)",
        ),
        (
            format!("'symmetric <=> cm_type = 1 -- a note' {pairs} --format latex"),
            r"\Leftrightarrow t(S) = 1",
        ),
        (
            format!("max_len_chihat_terms {pairs} --format latex"),
            r"\hat\chi_M",
        ),
        (
            "--numerator hilbert --generators '3, n' --for n=4..".into(),
            "t^(3n)",
        ),
        ("genus --generators '3, n' --for n=4..".into(), "prime to 3"),
        (
            format!("'genus AS weight, weight < frobenius + 1' {pairs}"),
            "weight := genus",
        ),
    ] {
        let text = sandbox.ok(&format!("prove {line}"));
        contains(&text, part);
        assert!(
            !text.contains("no value") && !text.contains("a note$"),
            "{text}"
        );
    }
}

#[test]
fn a_certificate_of_each_released_format_is_accepted() {
    let text = common::fixture("tests/certificates/format-1.json");
    let certificate = serde_json::from_str(&text).unwrap();
    assert_eq!(verdicts(&Sandbox::new(), &certificate), [true; 2]);
}

#[test]
fn a_theorem_has_its_hypothesis_its_classes_and_its_exceptions() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok(&format!("prove max_len_chi_terms {SHIFTED}"));
    for part in [
        "S = ⟨n, n + 1, n + 3⟩",
        "n ≥ 4",
        "If n ≥ 7",
        "(mod 3)",
        "at n = 6",
    ] {
        contains(&text, part);
    }
    let text = sandbox.ok("prove --numerator hilbert --generators 'n, n+1' --for n=2..");
    contains(&text, "the Hilbert numerator = 1 − t^(n");
    let fitted = sandbox.ok(&format!("fit 'frobenius, num_len_chi_terms' {SHIFTED}99"));
    let command = fitted.lines().find(|it| it.contains("nsurvey prove"));
    assert!(sandbox.shell(command.unwrap()).status.success());
}

#[test]
fn a_statement_that_fails_late_is_false_at_the_least_n() {
    // F = n² − n − 1.
    let line = "prove 'frobenius < 10^12' --generators 'n, n+1' --for n=2..";
    let object = &Sandbox::new().json(1, line)[0];
    let counterexample = json!({"n": 1_000_001, "generators": [1_000_001, 1_000_002]});
    assert_eq!(object["counterexample"], counterexample);
    assert_eq!(object["coefficients"], json!([["0"]]));
}

#[test]
fn what_is_out_of_reach_is_undecided_with_the_reason() {
    let sandbox = Sandbox::new();
    for (line, reason) in [
        (format!("num_len_harmonic {SHIFTED}"), "max_len_harmonic"),
        (format!("'n % 10007' {SHIFTED}"), "the limit of 5,040"),
        (format!("genus {SHIFTED} --time 0.000001s"), "--time"),
        ("genus --generators 'n..2*n' --for n=2..".into(), "grows"),
        (
            "genus --generators 'n..n+12' --for n=2..".into(),
            "12 generators",
        ),
        (
            "genus --generators 'n^9, n^9+1' --for n=2..".into(),
            "degree",
        ),
    ] {
        let object = &sandbox.json(4, &format!("prove {line}"))[0];
        contains(object["reason"].as_str().unwrap(), reason);
    }
    sandbox.refuses(&format!("prove genus {SHIFTED}9"), "n=4..");
}

/// Whether the checker in Rust accepts it, and whether the one in Python does.
fn verdicts(sandbox: &Sandbox, certificate: &Value) -> [bool; 2] {
    let text = certificate.to_string();
    sandbox.write("given.json", &text);
    let script = format!("{ROOT}/python/nsurvey/check_certificate.py");
    let mut python = Command::new("python3");
    let printed = python.args(["-I", &script]).arg(sandbox.path("given.json"));
    let printed = String::from_utf8(printed.output().unwrap().stdout).unwrap();
    assert!(printed.starts_with("Accepted") || printed.starts_with("Refused"));
    [
        serde_json::from_str(&text).is_ok_and(|it| checker::check(&it).is_ok()),
        printed.starts_with("Accepted"),
    ]
}

/// Adds 1 to a number, and takes the first item from a list.
fn damage(part: &mut Value) {
    match part {
        Value::Array(items) => drop(items.remove(0)),
        _ => *part = json!(part.as_i64().unwrap() + 1),
    }
}

/// `CASE` in a path stands for the last case, which is a class.
fn assert_refused(line: &str, paths: &[&str], replacements: &[(&str, Value)]) {
    let sandbox = Sandbox::new();
    sandbox
        .command(&format!("prove {line} --certificate c.json"))
        .output()
        .unwrap();
    let sound: Value = serde_json::from_str(&sandbox.read("c.json")).unwrap();
    assert_eq!(verdicts(&sandbox, &sound), [true; 2]);
    let case = format!("/cases/{}", sound["cases"].as_array().unwrap().len() - 1);
    let changes = paths.iter().map(|&path| (path, None));
    for (path, replacement) in changes.chain(replacements.iter().map(|it| (it.0, Some(&it.1)))) {
        let mut damaged = sound.clone();
        let part = damaged
            .pointer_mut(&path.replace("CASE", &case))
            .expect(path);
        match replacement {
            Some(other) => *part = other.clone(),
            None => damage(part),
        }
        assert_ne!(damaged, sound, "{path}");
        assert_eq!(verdicts(&sandbox, &damaged), [false; 2], "{path}");
    }
}

#[test]
fn both_checkers_refuse_each_damaged_part() {
    let claims =
        "max_len_chi_terms, frobenius < 1000, cm_type, min_len_dissonance, min_len_harmonic";
    let mut paths = Vec::from_iter(
        [
            "/format",
            "/cases",
            "CASE/start",
            "CASE/step",
            "CASE/threshold",
            "CASE/semigroup/generators",
            "CASE/semigroup/generators/1/0",
            "CASE/semigroup/factorizations",
            "CASE/semigroup/factorizations/0/0/0",
            "CASE/semigroup/bezout/1/0",
            "CASE/semigroup/normal_forms",
            "/claims/0/formulas",
            "/claims/0/exceptions",
            "/claims/1/first_failure",
        ]
        .map(String::from),
    );
    for order in ["most_least", "most_largest", "longest", "shortest"] {
        let relations = format!("CASE/semigroup/bases/{order}/relations");
        paths.extend([format!("{relations}/0/1/0"), relations]);
    }
    assert_refused(
        &format!("'{claims}' {SHIFTED}"),
        &Vec::from_iter(paths.iter().map(String::as_str)),
        &[
            ("CASE/threshold", json!(0)),
            ("/family/first", json!(3)),
            ("/family/template", json!("(list n (+ n 1) (+ n 4))")),
            ("/family/only", json!("(< n 1000000)")),
            ("/claims/0/expression", json!("max_len_chihat_terms")),
            ("/claims/0/formulas/1", json!("(+ n 7)")),
            ("/claims/0/formulas/1", json!(null)),
            ("/claims/0/from", json!(4)),
            ("/claims", json!([])),
        ],
    );
}

#[test]
fn both_checkers_refuse_an_edit_of_a_claim_a_name_or_a_type() {
    let with = |name: &str, parameters: &[&str], body: &str| {
        (
            "/family/definitions",
            json!({name: {"parameters": parameters, "body": body}}),
        )
    };
    assert_refused(
        "'genus, 2 * genus = frobenius + 1, 2' --generators 'n, n+1, n+3' --for n=4..",
        &[],
        &[
            ("/claims/1/formulas/1", json!(0)),
            ("/claims/1/formulas/1", json!("")),
            ("/claims/1/formulas/1", json!(false)),
            ("/claims/1/first_failure", json!(4.0)),
            ("/claims/2/expression", json!("(len frobenius)")),
            (
                "/claims/2/expression",
                json!("(len (for x i genus (list x)))"),
            ),
            ("/claims/2/expression", json!("2 ; frobenius")),
            (
                "/claims/2/expression",
                json!("(sum (for frobenius i (list 2) (list frobenius)))"),
            ),
            ("/claims/2/formulas", json!("2")),
            ("/claims/2/exceptions", json!({})),
            ("/format", json!(true)),
            ("/family/first", json!("4")),
            with("n", &[], "7"),
            with("hilbert_exponents", &[], "7"),
            with("cm_type", &[], "7"),
            with("num_len_harmonic", &[], "1"),
            with("gcd", &["x", "y"], "1"),
            with("@a", &["n"], "n"),
            with("@a\nFrom n = 4 on", &[], "1"),
        ],
    );
}

#[test]
fn the_second_checker_prints_ordinary_notation() {
    let sandbox = Sandbox::new();
    sandbox.ok("prove 'genus, frobenius - (n - 1) * -2' --generators '4, 2*n+1, 6*n-1' --for n=2.. --certificate c.json");
    let printed = sandbox.shell(&format!(
        "python3 -I '{ROOT}/python/nsurvey/check_certificate.py' c.json"
    ));
    let printed = String::from_utf8(printed.stdout).unwrap();
    for part in [
        "[4, 2·n + 1, 6·n − 1]",
        "for genus:\n  it is 3·n − 1\n",
        "frobenius − (n − 1)·(",
    ] {
        contains(&printed, part);
    }
}

#[test]
fn both_checkers_refuse_a_damaged_run() {
    let runs = "CASE/semigroup/bases/shortest/runs";
    let paths = ["", "/0/count/1", "/0/step/1/0", "/0/first/0/0/0"];
    let paths = paths.map(|it| format!("{runs}{it}"));
    assert_refused(
        &format!("min_len_chihat_terms {WITH_A_RUN}"),
        &Vec::from_iter(paths.iter().map(String::as_str)),
        &[(&format!("{runs}/0/count"), json!([2]))],
    );
}
