//! `--only`, tables of counts, and reports on several surveys.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};

#[test]
fn only_gives_the_rows_of_where_and_narrows_the_summary() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 16 --with classic,gluing --out all");
    let conditions = [
        "symmetric",
        "generators[4] > 2 * generators[1] OR NOT max_len_harmonic",
        "NOT (genus > 9 AND almost_symmetric) AND (gluing OR min_len_chihat_terms % 3 = 0)",
        "(generators[5] < 12) IS NULL OR reduction_number = wilf_number // 2",
        "NOT (genus % (embedding_dim - 3) = 0 OR num_len_harmonic)",
        "true",
    ];
    for (index, condition) in conditions.iter().enumerate() {
        sandbox.ok(&format!(
            "run --max-frobenius 16 --with classic,gluing --only '{condition}' --out {index}"
        ));
        let rows = sandbox.ok(&format!("export all --where '{condition}'"));
        assert_eq!(sandbox.ok(&format!("export {index}")), rows, "{condition}");
        let count = rows.lines().count() - 1;
        assert_eq!(
            sandbox.ok(&format!("count --max-frobenius 16 --only '{condition}'")),
            format!("{count}\n")
        );
        assert_eq!(
            sandbox.json(0, &format!("status {index}"))["rows_done"],
            count
        );
        sandbox.ok(&format!("verify {index} --sample 5"));
    }
    contains(&sandbox.ok("report 0"), "evidence of 31 semigroups");
}

#[test]
fn a_row_that_a_cheap_stage_settles_never_meets_a_later_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "3 5\n600 601\n");
    sandbox.refuses(
        "count --input list --only 'omega_dissonance > 0'",
        "⟨600,601⟩: ω is past its limit",
    );
    assert_eq!(
        sandbox.ok("count --input list --only 'omega_dissonance > 0 AND genus < 9'"),
        "1\n"
    );
    contains(
        &sandbox.ok("run --input list --with omega --only 'genus < 9' --out a"),
        "1 semigroup ",
    );
}

#[test]
fn count_tabulates_by_any_keys() {
    let sandbox = Sandbox::new();
    let count = |flags: &str| sandbox.ok(&format!("count --max-frobenius 4 {flags}"));
    assert_eq!(
        count("--by embedding-dim"),
        "embedding_dim  count\n2                  2\n3                  2\n4                  1\n\
         5                  1\ntotal              6\n"
    );
    assert_eq!(
        count("--by 'generators[3] AS third, symmetric' --least --format csv"),
        "third,symmetric,count,least\n5,false,1,3 4 5\n6,false,1,4 5 6 7\n7,false,2,3 5 7\n\
         ,true,2,2 3\n"
    );
    assert_eq!(
        count("--by 'gcd(genus, 2)' --format json"),
        "[{\"gcd(genus, 2)\":1,\"count\":3},{\"gcd(genus, 2)\":2,\"count\":3}]\n"
    );
    assert_eq!(
        count("--only 'genus > 2' --least --format csv"),
        "count,least\n3,4 5 6 7\n"
    );
    contains(&count("--by -genus --format csv"), "'-genus,count\n-4,1\n");
    sandbox.write("list", "5 6 7 8 9\n3 5 7\n2 3\n");
    assert_eq!(
        sandbox.ok("count --input list --by frobenius --least --format csv"),
        "frobenius,count,least\n1,1,2 3\n4,2,3 5 7\n"
    );
}

#[test]
fn expressions_are_keys_of_a_table() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "6 9 20\n");
    for (expr, value) in [
        ("generators[-1] - generators[2]", "11"),
        ("generators[0]", ""),
        (
            "list_contains(generators, 9) AND NOT list_contains(generators, 15)",
            "true",
        ),
        ("-7 // 2", "-3"),
        ("(2 * 3 ^ 2)::INT", "18"),
        ("lcm(-4, 6) + gcd(0, -5)", "17"),
        ("2.5::INT * 10 + (5 / 2)::INT", "32"),
        (
            "floor(-0.5)::INT + ceil(sqrt(frobenius))::INT + floor(ln(20))::INT",
            "8",
        ),
        (
            "CASE WHEN genus > 99 THEN 9223372036854775807 + genus WHEN symmetric THEN 1 END",
            "1",
        ),
        ("CASE multiplicity WHEN 5 THEN 1 ELSE NULL END", ""),
    ] {
        assert_eq!(
            sandbox.ok(&format!(
                "count --input list --by '{expr} AS x' --format csv"
            )),
            format!("x,count\n{value},1\n")
        );
    }
}

#[test]
fn bad_questions_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("--only genus", "a condition is needed"),
        ("--only '2 ^ 3 ^ genus > 1'", "add parentheses"),
        ("--only 'generators[1:2] > 1'", "is a list"),
        ("--only 'TRY_CAST(genus AS INT) > 1'", "in `TRY_CAST"),
        ("--tally 't: genus, GENUS'", "two columns"),
        ("--tally 't: genus AS Least'", "two columns"),
        ("--tally 'genus::INT'", "NAME: EXPR"),
        ("--tally '../t: genus'", "letters, digits"),
        ("--tally ': genus'", "letters, digits"),
        ("--tally 't: genus' --tally 'T: genus'", "two tallies"),
    ] {
        sandbox.refuses(&format!("run --max-frobenius 9 {flags} --out a"), cause);
    }
    assert!(sandbox.files("").is_empty());
}

#[test]
fn a_raised_bound_surveys_the_rest_and_the_report_adds_up() {
    let sandbox = Sandbox::new();
    let asks = "--conjecture 'c: max_len_harmonic' --tally 'g: genus, cm_type' --tally 'k: \
         symmetric AS \"<b>\"'";
    for (small, large) in [
        ("--max-frobenius 10", "--max-frobenius 13"),
        (
            "--max-generator 8 --max-genus 9 --min-multiplicity 4",
            "--max-generator 11 --max-genus 12",
        ),
    ] {
        assert!(sandbox.shell("rm -rf a* whole").status.success());
        sandbox.ok(&format!("run {small} {asks} --out a"));
        sandbox.ok(&format!("run {large} {asks} --out whole"));
        let refusal = sandbox.exits(2, &format!("run {large} {asks} --out a")).1;
        let commands = refusal
            .split_once("on all of it:")
            .unwrap()
            .1
            .split_once("\nChoose")
            .unwrap()
            .0;
        assert!(
            sandbox
                .shell(&format!("set -e {commands} --out sum/r.md"))
                .status
                .success(),
            "{commands}"
        );
        sandbox.ok("report whole --out one/r.md");
        let [sum, one] = ["sum", "one"].map(|name| sandbox.read(&format!("{name}/r.md")));
        assert_eq!(sum.split("## Method").next(), one.split("## Method").next());
        contains(&sum, "| &lt;b&gt; | semigroups | share | least |");
        contains(&sandbox.read("sum/r-tally-g.svg"), "cm_type");
    }
    sandbox.refuses(
        "report a whole",
        "do not prove that they share no semigroup",
    );
    sandbox.ok("run --genus 13 --with linf --out other");
    contains(
        &sandbox.ok("report other whole"),
        "Left out, as not every survey has the same: the conjecture “c”, the extra linf",
    );
}

#[test]
fn the_answer_comes_first() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 9 --out a");
    let verdict = sandbox.exits(1, "check a max_len_harmonic").0;
    assert!(
        verdict.starts_with("It fails for 4 of 57 rows"),
        "{verdict}"
    );
    contains(verdict.lines().nth(1).unwrap(), "⟨4,5,11⟩");
    let (brief, full) = (
        sandbox.ok("show 9,10,23"),
        sandbox.ok("show 9,10,23 --full"),
    );
    assert!(
        brief.lines().count() <= 24
            && !brief.contains("quasipolynomial")
            && full.contains("quasipolynomial")
    );
    contains(&brief, "max_len χ̂: ");
    let page = sandbox.json(0, "show 3,7,8");
    let lists = ["gaps", "pseudo_frobenius", "kunz_coordinates"].map(|key| page[key].to_string());
    assert_eq!(lists, ["[1,2,4,5]", "[4,5]", "[2,2]"]);
}
