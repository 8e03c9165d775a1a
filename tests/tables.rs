//! `list`, statistics, sharpness, the variables of a template, `fit` and figures.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains, fixture};
use serde_json::{Value, json};

#[test]
fn list_gives_what_export_gives_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    for family in [
        "--max-frobenius 19",
        "--genus 30 --sample 300",
        "--generators 'n,n+3,n+10' --for n=4..400",
    ] {
        sandbox.ok(&format!("run {family} --out a"));
        for options in [
            "--columns 'generators, max_len_dissonance / frobenius AS ratio, 0.5 * genus' \
             --format csv",
            "--columns 'generators, cm_type AS t' --order-by 't DESC, generators[4]' --limit 30 \
             --format jsonl",
            "--order-by 'generators DESC' --format gap",
            "--columns frobenius --limit 7 --format latex",
        ] {
            let exported = sandbox.ok(&format!("export a {options}"));
            for threads in [1, 3] {
                assert_eq!(
                    sandbox.ok(&format!("list {family} {options} --threads {threads}")),
                    exported,
                    "{options}"
                );
            }
        }
        std::fs::remove_dir_all(sandbox.path("a")).unwrap();
    }
}

#[test]
fn list_stops_early_and_shows_where_each_entry_came_from() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox
            .ok("list --max-frobenius 120 --limit 2")
            .lines()
            .count(),
        3
    );
    let piped = sandbox.shell("nsurvey list --max-frobenius 90 | head -n 1");
    assert_eq!(
        (piped.stdout.starts_with(b"generators"), &piped.stderr[..]),
        (true, &b""[..])
    );
    sandbox.write("mine", "# two\n6 9 20\n\n3,5,8\n");
    assert_eq!(
        sandbox.ok("list --input mine --format csv"),
        "line,generators,frobenius\n2,6 9 20,43\n4,3 5,7\n"
    );
    sandbox.write("numbered", "1 6 9 20\n2 3 5\n3 4 5 6\n4 7 8\n");
    assert_eq!(sandbox.exits(2, "list --input numbered").0, "");
    sandbox.refuses("list --max-frobenius 50 --order-by genus", "2,000,000");
}

#[test]
fn statistics_are_exact_and_the_same_in_shards() {
    let sandbox = Sandbox::new();
    let statistics = "max(genus) AS top, min(1 / cm_type) AS low, sum(genus / 3) AS thirds, \
         avg(symmetric) AS share_symmetric";
    let table = sandbox.ok(&format!(
        "count --max-frobenius 5 --by 'depth > 1 AS deep' --stat '{statistics}' --format csv"
    ));
    assert_eq!(
        table,
        "deep,count,top,top_at,low,low_at,thirds,share_symmetric\n\
         false,5,5,6 7 8 9 10 11,0.2,6 7 8 9 10 11,5.0,0.2\n\
         true,6,4,3 7 8,0.3333333333333333,4 6 7 9,6.333333333333333,0.5\n"
    );
    let run = format!("run --max-frobenius 30 --no-rows --tally 't: embedding_dim, {statistics}'");
    sandbox.ok(&format!("{run} --out whole"));
    [2, 1]
        .iter()
        .for_each(|shard| drop(sandbox.ok(&format!("{run} --out shards --shard {shard}/2"))));
    let tally = |name: &str| {
        sandbox.ok(&format!("verify {name} --sample 20"));
        sandbox.ok(&format!("report {name} --out r.md"));
        sandbox
            .read("r.md")
            .split("## ")
            .find(|part| part.starts_with("Tally: t"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(tally("whole"), tally("shards"));
    contains(&tally("whole"), "| top | top_at |");

    let large = "--generators '1000000007, 1500000001, 2147483647 + 0*n' --for n=1..11";
    let one = sandbox.json(0, "show 1000000007,1500000001,2147483647")["num_len_dissonance"]
        .as_i64()
        .unwrap();
    let sum = sandbox.ok(&format!(
        "count {large} --stat 'sum(num_len_dissonance) AS s' --format csv"
    ));
    assert_eq!(sum, format!("count,s\n11,{}\n", 11 * i128::from(one)));
    let sample = &sandbox.json(
        0,
        "count --genus 30 --sample 500 --stat 'avg(frobenius) AS f'",
    )[0];
    assert!(
        ["f_low", "f", "f_high"]
            .map(|name| sample[name].as_f64().unwrap())
            .is_sorted()
    );
}

#[test]
fn check_tells_how_sharp_a_bound_is() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 16 --out a");
    let count = |only: &str| sandbox.json(0, &format!("count --max-frobenius 16 --only '{only}'"));
    let check = sandbox.json(
        0,
        "check a 'embedding_dim > 2 => 2 * genus >= frobenius + cm_type'",
    );
    assert_eq!(check["hypothesis_holds"], count("embedding_dim > 2"));
    assert_eq!(
        check["equal"],
        count("embedding_dim > 2 AND almost_symmetric")
    );
    assert_eq!(
        check["tightest"][0],
        json!({ "generators": [3, 4, 5], "left": 4, "right": 4 })
    );

    let (text, notice) =
        sandbox.exits(1, "check a 'catenary_degree <= multiplicity' --format json");
    let check: Value = serde_json::from_str(&text).unwrap();
    contains(&notice, "computed now");
    assert_eq!(check["fails"], count("catenary_degree > multiplicity"));
    assert_eq!(
        check["counterexamples"][0]["values"],
        json!({ "catenary_degree": 3, "multiplicity": 2 })
    );
    assert!(sandbox.exits(1, "check a 'cm_type < 4'").0.lines().count() <= 24);
    contains(
        &sandbox
            .exits(1, "check a 'genus < 0 IMPLIES symmetric' --strict")
            .0,
        "no row meets the hypothesis",
    );
}

#[test]
fn the_variables_of_a_template_are_columns() {
    let (sandbox, family) = (
        Sandbox::new(),
        "--generators 'a, a+d+9' --for a=2..9 --for d=-8..-6 --only 'd < -6'",
    );
    let listed = sandbox.ok(&format!(
        "list {family} --columns 'a, d, frobenius' --format csv"
    ));
    assert!(
        listed.starts_with("a,d,frobenius\n2,-8,1\n3,-8,5\n3,-7,7\n"),
        "{listed}"
    );
    sandbox.refuses(&format!("run {family} --out a"), "no column d");
    let closing = sandbox.ok(&format!(
        "run {family} --keep-variables --conjecture 'c: multiplicity = a' --tally 't: d' --out a"
    ));
    contains(&closing, "holds for all 12");
    assert_eq!(sandbox.ok("export a --columns a,d,frobenius"), listed);
    assert!(
        sandbox
            .ok("export a")
            .lines()
            .next()
            .unwrap()
            .ends_with(",a,d")
    );
    sandbox.ok("verify a");
    sandbox.ok("check a 'frobenius = a * (a + d + 9) - 2 * a - d - 9' --strict");
    sandbox.refuses(
        "run --generators 'genus, 7' --for genus=2..3 --keep-variables --out b",
        "rename",
    );
}

#[test]
fn every_known_fit_is_found() {
    let sandbox = Sandbox::new();
    for line in fixture("tests/expected/fits.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [expr, generators, range] = ["expr", "generators", "for"].map(|key| &case[key]);
        let found = sandbox.json(
            case["period"].is_null().into(),
            &format!("fit {expr} --generators {generators} --for {range}"),
        );
        for key in ["expr", "period", "degree", "from", "coefficients"] {
            assert_eq!(found[0][key], case[key], "{key} of {line}");
        }
    }
    contains(
        &sandbox.ok("fit frobenius --generators 'n, n+2' --for n=3..99"),
        "frobenius = n² − 2   if n ≡ 1 (mod 2)",
    );
    contains(
        &sandbox
            .exits(1, "fit frobenius --generators 'n, n+3, n+10' --for n=4..40")
            .0,
        "--for n=4..151",
    );
}

#[test]
fn figures_keep_the_users_names_as_text() {
    let sandbox = Sandbox::new();
    let line = concat!(
        r#"count --genus 20 --sample 300 --by 'depth AS "<a> & b_1"' "#,
        r#"--stat 'avg(cm_type) AS "50%"'"#
    );
    sandbox.ok(&format!("{line} --plot a.svg"));
    ["&lt;a&gt; &amp; b_1", "95% intervals"]
        .iter()
        .for_each(|part| contains(&sandbox.read("a.svg"), part));
    contains(
        &sandbox.ok(&format!("{line} --plot a.tex --format latex")),
        r"${<}$a${>}$ \& b\_1 & count",
    );
    contains(&sandbox.read("a.tex"), r"ylabel={50\%}");
    sandbox.refuses("count --genus 5 --plot a.svg", "--by");
    sandbox.refuses("list --genus 5 --plot a.svg", "two numbers");
    sandbox.refuses("count --genus 5 --by depth --plot a.png", ".svg");
}

#[test]
fn a_figure_that_is_refused_loses_no_formula() {
    let line = "fit frobenius --generators '2, 2*n+1' --for n=1..4000 --plot a.tex";
    let (printed, error) = Sandbox::new().exits(2, line);
    contains(&printed, "frobenius = 2n − 1");
    contains(&error, "6,000 points");
}

#[test]
fn a_report_draws_all_of_a_statistic_or_says_why_not() {
    let sandbox = Sandbox::new();
    sandbox.ok(concat!(
        "run --generators '2, 2*n+1' --for n=1..8000 --keep-variables --out a ",
        "--tally 'long: n, max(genus)' --tally 'wide: n % 2, n % 13, max(genus)'"
    ));
    sandbox.ok("report a --out a.md");
    let page = sandbox.read("a.md");
    contains(&page, "the first 5,000 of 8,000 cells");
    contains(&sandbox.read("a-tally-long-statistic-1.svg"), "\n8000\n");
    contains(&page, "is not drawn, as the further keys");
}

#[test]
fn errors_say_what_to_type() {
    let sandbox = Sandbox::new();
    for (typed, instead) in [
        ("symmetric && genus > 1", "write AND"),
        ("!symmetric", "write NOT"),
        ("F > 1", "write frobenius"),
        ("g > 1", "write genus"),
        ("edim > 1", "write embedding_dim"),
        ("type > 1", "write cm_type"),
        ("n2 > 1", "write generators[2]"),
        (
            "harmonic",
            "write max_len_harmonic, min_len_harmonic or num_len_harmonic",
        ),
        ("genus ≤ 3", "write <="),
        ("genus => 3", "write >="),
        ("max(genus, 3) > 1", "greatest"),
        ("symmetric => true => false", "parentheses"),
    ] {
        sandbox.refuses(&format!("count --genus 3 --only '{typed}'"), instead);
    }
}
