//! Lists, definitions and the named invariants, through every command.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains, fixture};
use serde_json::{Value, json};

const PAIRED: &str = "--define 'paired := forall(x IN pseudo_frobenius, x = frobenius OR frobenius - x IN pseudo_frobenius)'";

/// The value of `expr` on ⟨6,9,20⟩.
fn value(sandbox: &Sandbox, expr: &str) -> Value {
    sandbox.json(0, &format!("show 6,9,20 --columns '{expr} AS it'"))["it"].take()
}

#[test]
fn the_named_invariants_have_the_values_of_gap_and_singular() {
    let (sandbox, text) = (Sandbox::new(), fixture("tests/expected/vocabulary.jsonl"));
    let expected = Vec::from_iter(text.lines().map(|line| line.parse::<Value>().unwrap()));
    sandbox.write(
        "list",
        String::from_iter(
            expected
                .iter()
                .map(|row| format!("{}\n", row["generators"])),
        ),
    );
    let names = Vec::from_iter(expected[0].as_object().unwrap().keys().cloned()).join(",");
    let found = sandbox.json(0, &format!("list --input list --columns {names}"));
    assert_eq!(found.as_array().unwrap().len(), 122);
    for (expected, found) in expected.iter().zip(found.as_array().unwrap()) {
        for (name, value) in expected
            .as_object()
            .unwrap()
            .iter()
            .filter(|it| !it.1.is_null())
        {
            assert_eq!(found[name], *value, "{name} of {}", expected["generators"]);
        }
    }
}

#[test]
fn lists_loops_and_functions_of_an_element() {
    let sandbox = Sandbox::new();
    for (expr, expected) in [
        (
            "[x * y FOR x IN generators[:2] FOR y IN range(x, 10, 3) IF x < y]",
            json!([54]),
        ),
        (
            "[[x, i] FOR x, i IN generators IF i > 1]",
            json!([[9, 2], [20, 3]]),
        ),
        (
            "[list_sum(range(x)) FOR x IN [3, NULL, 0]]",
            json!([3, null, null]),
        ),
        (
            "[forall(x IN [], false), exists(x IN [], true), forall(x IN [1, NULL], x > 0)]",
            json!([true, false, null]),
        ),
        ("[6 IN (generators)[2:], 6 IN (6, 7)]", json!([false, true])),
        ("exists(x IN gaps, y IN gaps, x + y = 86)", json!(true)),
        ("[x ^ 2 FOR x IN generators]", json!([36, 81, 400])),
        (
            "list_product([3037000499, 3037000499])",
            json!(9_223_372_030_926_249_001_i64),
        ),
        ("list_intersect([20, 6, 6, 7], generators)", json!([6, 20])),
        (
            "[generators = [6, 9, 20], generators < [6, 10], 7 NOT IN gaps]",
            json!([true, true, false]),
        ),
        (
            "[max_len(60), min_len(60), num_len(60), num_factorizations(60), omega(6)]",
            json!([10, 3, 5, 5, 3]),
        ),
        (
            "[max_len(-6), min_len(43), num_len(1), num_factorizations(43), omega(43)]",
            json!([0, 0, 0, 0, 0]),
        ),
        (
            "[max_len(6 * 10^15), min_len(2 * 10^15), omega(6 * 10^15) - omega(6 * 10^15 - 6)]",
            json!([1_000_000_000_000_000_i64, 100_000_000_000_000_i64, 1]),
        ),
        (
            "num_len(120 * 10^12) - num_len(120 * 10^12 - 120)",
            json!(14),
        ),
        (
            "[lengths(60), lengths(43), apery(6), apery(7)]",
            json!([[3, 7, 8, 9, 10], [], [0, 9, 20, 29, 40, 49], null]),
        ),
        (
            "[hilbert_exponents, hilbert_coefficients]",
            json!([[0, 18, 60, 78], [1, -1, -1, 1]]),
        ),
    ] {
        assert_eq!(value(&sandbox, expr), expected, "{expr}");
    }
}

#[test]
fn the_numerators_of_a_lambda_are_the_built_in_ones() {
    let sandbox = Sandbox::new();
    for f in ["max_len", "min_len", "num_len", "omega"] {
        for kind in ["chi", "chihat"] {
            let own = format!("own := {kind}(lambda n: {f}(n), {f}_{kind}_degree + 30)");
            let same = format!(
                "[c FOR c IN own IF c <> 0] = {f}_{kind}_coefficients AND [i - 1 FOR c, i IN own IF c <> 0] = {f}_{kind}_exponents AND terms(own) = {f}_{kind}_terms"
            );
            sandbox.ok(&format!(
                "check '{same}' --define '{own}' --max-genus 9 --strict"
            ));
        }
    }
}

#[test]
fn limits_and_overflows_are_refused() {
    let sandbox = Sandbox::new();
    for (expr, cause) in [
        ("len(range(10^12))", "past the limit of 10,000,000 items"),
        (
            "len([range(10^6) FOR x IN range(100)])",
            "the lists of one row are past the limit",
        ),
        (
            "[len(r) FOR r IN [range(10^6)] FOR x IN range(10^6) IF list_max(r) < 0]",
            "1,000,000,000 steps",
        ),
        ("range(2 * 10^6)", "a list in a table"),
        ("list_product(1..10^4)", "past the limit of 65,536 bits"),
        ("[2 ^ 70000]", "past the limit of 65,536 bits"),
        ("range(genus / 3)", "where an integer is needed"),
        ("lengths(10^12)", "past the limit"),
        ("[1, [2]]", "a list stands beside"),
        ("forall(gaps, true)", "binds no variable"),
        ("list_summ(gaps)", "list_sum"),
    ] {
        sandbox.refuses(&format!("show 6,9,20 --columns '{expr}'"), cause);
    }
    sandbox.refuses("show '[40..79]' --columns betti_numbers", "past its limit");
    sandbox.refuses(
        "show '[90..179]' --columns hilbert_coefficients",
        "overflow",
    );
    sandbox.ok("show '[90..179]' --columns hilbert_exponents");
}

#[test]
fn only_the_limits_of_the_named_columns_apply() {
    let sandbox = Sandbox::new();
    let shown = sandbox.json(0, "show '[20000..39999]' --columns 'frobenius, embedding_dim, wilf_number, width, len(gaps) AS g'");
    assert_eq!(
        shown,
        json!({"frobenius": 19999, "embedding_dim": 20000, "wilf_number": 0, "width": 19999, "g": 19999})
    );
    let three = "show 100000000,100000003,100000010 --columns 'free, betti_numbers'";
    assert_eq!(
        sandbox.json(0, three),
        json!({"free": true, "betti_numbers": [1, 2, 1]})
    );
    sandbox.write("list", "[600..1199]\n3 5\n");
    assert_eq!(
        sandbox.json(0, "list --input list --columns cm_type,arf")[0],
        json!({"cm_type": 599, "arf": true})
    );
    sandbox.refuses("list --input list --columns hilbert_terms", "512");
    sandbox.refuses("run --input list --out all", "512");
    sandbox.ok("run --input list --only 'genus < 9' --out some");
}

#[test]
fn a_fault_in_a_definition_names_it_and_its_line() {
    let sandbox = Sandbox::new();
    for (text, cause) in [
        (
            "a := 1;\n-- note\nb := a +\n genuss;",
            "my.defs, line 3: in the definition of `b`: there is no column genuss",
        ),
        (
            "\na := a + 1;",
            "line 2: in the definition of `a`: a definition cannot use itself",
        ),
        (
            "a := 1; f(x) := f(x - 1);",
            "`f`: a definition cannot use itself",
        ),
        ("a := width; width := 1;", "`width` is defined after it"),
        ("a := 1\nb := 2;", "end each definition with `;`"),
        ("a = 1;", "line 1: in `a = 1`: write a definition as"),
        ("a := 1; A := 2;", "defined already"),
        ("genus := 1;", "is a column"),
        ("a := genus --1\n;", "is a comment"),
        (
            "big(x) := x ^ 100000;\na := big(genus);",
            "line 1: in the definition of `big`: overflow",
        ),
    ] {
        sandbox.write("my.defs", text);
        sandbox.refuses("list --genus 3 --defs my.defs --columns a", cause);
    }
    sandbox.write("my.defs", "a := genus + 1");
    contains(
        &sandbox
            .exits(0, "list --genus 3 --defs my.defs --columns a")
            .1,
        "may be cut short",
    );
    // Written out, the last of these has 2⁶⁰ terms.
    let doubling = (1..=60).map(|n| format!("a{n} := a{0} + a{0};", n - 1));
    sandbox.write(
        "my.defs",
        format!("a0 := 1; {}", String::from_iter(doubling)),
    );
    assert_eq!(
        sandbox.json(0, "show 2,3 --defs my.defs --columns a60")["a60"],
        1u64 << 60
    );
}

#[test]
fn the_users_name_wins() {
    let sandbox = Sandbox::new();
    let first = |line: &str| sandbox.json(0, line)[0].take();
    for name in ["width", "weight", "gaps", "lambda", "free"] {
        let template = format!("--generators '{name}, {name}+1' --for {name}=3..5");
        assert_eq!(
            first(&format!(
                "list {template} --only '{name} > 4' --columns '{name} AS x'"
            )),
            json!({"x": 5})
        );
        sandbox.refuses(
            &format!("run {template} --where '{name} > 4' --out o"),
            "--keep-variables",
        );
        assert_eq!(
            first(&format!(
                "list {template} --only '{name} > 4' --columns 'genus AS {name}'"
            ))[name],
            10
        );
        let aliased = format!("list --genus 3 --columns '-frobenius AS {name}'");
        assert_eq!(first(&format!("{aliased} --order-by {name}"))[name], -5);
    }
    assert_eq!(
        first(
            "list --genus 3 --columns '-frobenius AS width' --only 'width = -4' --order-by 'width + 1'"
        )["width"],
        -4
    );
    assert_eq!(
        first("list --generators 3,5 --columns 'width + 1 AS width'")["width"],
        3
    );
    assert_eq!(
        first(
            "list --generators 3,5 --define 'gaps := 7' --define 'len(x) := x' --columns 'len(gaps) AS g, weight'"
        ),
        json!({"g": 7, "weight": 4})
    );
}

#[test]
fn the_columns_of_a_table_are_names() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.csv",
        "generators,Weight,known,share,note\n3 5,-7,true,0.5,a\n2 3,,false,2,b\n",
    );
    sandbox.write("t.jsonl", "{\"generators\":[3,5],\"weight\":-7,\"known\":true,\"share\":0.5,\"note\":\"a\"}\n{\"generators\":[2,3],\"known\":false,\"share\":2}\n");
    let columns = "--columns 'weight + 1 AS w, known, share, width'";
    let expected = json!([{"w": -6, "known": true, "share": 0.5, "width": 2}, {"w": null, "known": false, "share": 2.0, "width": 1}]);
    for file in ["t.csv", "t.jsonl"] {
        assert_eq!(
            sandbox.json(0, &format!("list --input {file} {columns}")),
            expected
        );
        sandbox.refuses(
            &format!("list --input {file} --columns note"),
            "`a` is no number",
        );
    }
    let piped = sandbox
        .command("count --input - --only known")
        .stdin(std::fs::File::open(sandbox.path("t.csv")).unwrap())
        .output()
        .unwrap();
    assert_eq!(piped.stdout, b"1\n");

    assert_eq!(
        sandbox
            .shell("cat t.csv | nsurvey count --input /dev/stdin --only known")
            .stdout,
        b"1\n"
    );

    let asked = "--conjecture 'c: weight < 0 OR known' --store share --out s";
    sandbox.ok(&format!("run --input t.csv {asked}"));
    sandbox.ok(&format!("run --input s/input.txt {asked}"));
    assert_eq!(sandbox.json(0, &format!("export s {columns}")), expected);
    sandbox.ok("verify s");
}

#[test]
fn a_survey_keeps_its_definitions_and_its_stored_columns() {
    let sandbox = Sandbox::new();
    let asked = "--max-genus 7 --define 'above(x) := [s FOR s IN small_elements IF s > x]' --store 'delta_set, elasticity, above(multiplicity)[1] AS late, [gaps[1:2]] AS nested, 0.5 * genus AS half'";
    let run = format!(
        "run {asked} {PAIRED} --define 'unused := 1' --conjecture 'same: paired = almost_symmetric' --tally 't: arf' --out s"
    );
    contains(&sandbox.ok(&run), "--define 'paired := forall(");
    let manifest = sandbox.read("s/manifest.json");
    assert!(!manifest.contains("unused"));
    sandbox.ok(&run);
    sandbox.refuses(
        &run.replace("s > x", "s >= x"),
        "stored: --define 'above(x)",
    );
    sandbox.ok("verify s");

    let computed = "generators, delta_set, elasticity, [s FOR s IN small_elements IF s > multiplicity][1] AS late, [gaps[1:2]] AS nested, 0.5 * genus AS half, betti_numbers";
    let order = "--order-by generators";
    assert_eq!(
        sandbox.json(0, &format!("export s --columns 'generators, delta_set, elasticity, late, nested, half, betti_numbers' {order}")),
        sandbox.json(0, &format!("list --max-genus 7 --columns '{computed}' {order}"))
    );
    contains(
        &sandbox.ok("export s --limit 1"),
        ",delta_set,elasticity,late,nested,half\n",
    );
    sandbox.ok(
        "check s 'paired IMPLIES mine' --define 'mine := nearly_gorenstein AND len(above(0)) > 0'",
    );
    sandbox.refuses(
        "check s paired --define 'paired := true'",
        "defined already",
    );

    sandbox.write(
        "c.toml",
        "max-genus = 4\nout = 'c'\nstore = ['\"<b>\"']\n[define]\n'\"<b>\"' = 'genus < 3'\n",
    );
    sandbox.ok("run --config c.toml");
    sandbox.ok("report c");
    contains(
        &sandbox.read("c/report.html"),
        "&lt;b&gt;&quot; := genus &lt; 3",
    );
}

#[test]
fn surveys_with_other_definitions_share_no_conjecture() {
    let sandbox = Sandbox::new();
    for genus in [3, 4] {
        sandbox.ok(&format!(
            "run --genus {genus} --define 'p := genus = {genus}' --conjecture 'c: p' --out g{genus}"
        ));
    }
    sandbox.ok("report g3 g4 --out both.md");
    contains(
        &sandbox.read("both.md"),
        "Left out, as not every survey has the same",
    );
}

#[test]
fn definitions_work_in_count_fit_and_samples() {
    let sandbox = Sandbox::new();
    let count = |line: &str| sandbox.ok(&format!("count --max-frobenius 20 {line}"));
    assert_eq!(
        count(&format!("--only paired {PAIRED}")),
        count("--only almost_symmetric")
    );
    assert_eq!(sandbox.ok("count --genus 16 --only buchweitz"), "2\n");
    sandbox.ok(&format!(
        "check almost_symmetric --genus 12 --sample 20 --only paired {PAIRED} --strict"
    ));
    let fits = sandbox.json(
        0,
        "fit top --define 'top := list_max(apery_set) - n' --generators n,n+1 --for n=2..60",
    );
    assert_eq!(fits[0]["degree"], 2);
}

#[test]
fn a_hunt_is_led_through_definitions_and_quantifiers() {
    let sandbox = Sandbox::new();
    let flags = "--define 'miss := abs(multiplicity - 77) + abs(max_generator - 140); off(t) := t > 0' \
        --embedding-dim 4 --max-frobenius 3000 --tries 10000 --first";
    for statement in [
        "off(miss)",
        "forall(t IN [miss, miss + 1], off(t))",
        "exists(t IN [miss - 1, miss], t > 0)",
    ] {
        sandbox.exits(1, &format!("hunt '{statement}' {flags}"));
    }
    // A search without a lead does not get there.
    sandbox.ok(&format!("hunt 'miss NOT IN [0]' {flags}"));
}
