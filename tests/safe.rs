//! Under default settings, nothing untested passes, no file is lost, and memory is bounded.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};
use serde_json::json;

#[test]
fn what_was_not_tested_is_undecided() {
    let sandbox = Sandbox::new();
    for line in [
        "check 'generators[4] > 1000' --embedding-dim 3 --max-frobenius 20",
        "check false --genus 3 --only 'genus > 3'",
        "check 'genus > 9 IMPLIES false' --genus 3",
        "hunt 'generators[4] > 1000' --embedding-dim 3 --tries 50",
        "hunt --maximize 'generators[4]' --embedding-dim 3 --tries 50",
        "prove 'symmetric IMPLIES genus < 0' --generators '3, 3*n+1, 3*n+2' --for n=1..",
        "prove 'generators[3] > 0' --generators 'n, n+1' --for n=2..",
        "prove genus --generators '2*n, 2*n+2' --for n=2..",
    ] {
        sandbox.exits(4, line);
    }
    let partly = "prove 'generators[3] > 0' --generators '3, 5, n' --for n=4..";
    contains(&sandbox.ok(partly), "Suppose that the statement below");
    assert_eq!(sandbox.json(0, partly)[0]["sometimes_null"], true);
}

#[test]
fn an_unfinished_survey_confirms_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-frobenius 34 --shard 1/3 --where 'genus < 9' --out s");
    for line in [
        "check s 'genus > 0'",
        "check s 'genus > 0' --strict",
        "check 'genus > 0' --input s",
    ] {
        assert_eq!(sandbox.json(4, line)["whole_family"], false);
    }
    sandbox.exits(1, "check s 'genus < 0'");
    contains(&sandbox.exits(0, "count s").1, "UNFINISHED");
    sandbox.refuses("fit s count --along genus", "unfinished");
    sandbox.refuses("run --input s --out t", "unfinished");
}

#[test]
fn only_a_file_of_nsurvey_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --genus 3 --out s");
    for (file, line) in [
        (
            "paper.tex",
            "count --max-genus 3 --by genus --plot paper.tex",
        ),
        ("a.svg", "show 3,5 --plot a.svg"),
        ("b.svg", "show 3,5 --element 15 --plot b.svg"),
        ("README.md", "report s --out README.md"),
        ("s/report.html", "report s"),
        (
            "c.json",
            "prove genus --generators n,n+1 --for n=2.. --certificate c.json",
        ),
    ] {
        sandbox.write(file, "");
        sandbox.ok(line);
        sandbox.ok(line);
        let own = sandbox.read(file);
        for users in [
            "a := 1;\n".to_owned(),
            format!("mine\n{own}"),
            format!("{own}mine\n"),
        ] {
            sandbox.write(file, &users);
            let (printed, message) = sandbox.exits(2, line);
            contains(&message, "is not replaced");
            assert_eq!((printed, sandbox.read(file)), (String::new(), users));
        }
    }
    sandbox.write("problems/multiplicity-3.smt2", "mine");
    sandbox.refuses(
        "prove true --max-multiplicity 3 --smt problems",
        "is not replaced",
    );
    assert_eq!(sandbox.files("problems").len(), 1);
    sandbox.ok("prove genus --generators n,n+1 --for n=2.. --certificate /dev/null");
}

#[test]
fn a_column_of_a_table_is_used_rightly_or_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("own", "generators,frobenius\n5 7 9,13\n6 9 20,44\n");
    for line in [
        "check 'frobenius > 0' --input own",
        "list --input own",
        "run --input own --out s",
    ] {
        sandbox.refuses(
            line,
            "line 3: the table has its own column `frobenius`, with 44",
        );
    }
    assert_eq!(sandbox.ok("count --input own --only 'genus > 0'"), "2\n");
    sandbox.write("comma", "generators;ratio\n6 9 20;3,33\n");
    sandbox.refuses(
        "check 'ratio > 3' --input comma",
        "`3,33` may have a decimal comma",
    );
    sandbox.write("lists", r#"{"gens": [5, 6], "earlier": [1, 2, 1]}"#);
    sandbox.refuses("check 'len(earlier) = 3' --input lists", "is a list");
    let rows = (1..20).map(|n| format!("{n},{},\"row\n{n}\"\n", n * n));
    sandbox.write("notes", "n,v,note\n".to_owned() + &String::from_iter(rows));
    contains(&sandbox.ok("fit v --table notes --along n"), "v = n²");
}

#[test]
fn stored_rows_answer_as_computed_ones_do() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-genus 17 --out s");
    for question in [
        "count # --by 'genus, symmetric' --stat 'max(cm_type), avg(frobenius / genus)' --least",
        "count # --by pseudo_frobenius[:2] --only 'frobenius > 29' --format csv",
        "list # --columns 'generators, weight' --order-by 'cm_type / genus DESC' --limit 7",
        "list # --only 'genus = 5' --order-by gaps",
        "check # 'cm_type <= genus - 3' --only 'genus > 2' --format csv",
    ] {
        let [stored, computed] = ["s", "--max-genus 17"].map(|it| {
            sandbox
                .command(&question.replace('#', it))
                .output()
                .unwrap()
        });
        assert!(stored.stdout.len() > 50, "{question}");
        assert_eq!(
            String::from_utf8(stored.stdout),
            String::from_utf8(computed.stdout),
            "{question}"
        );
    }
    let examples = |rows: &str| {
        sandbox.json(1, &format!("check {rows} 'frobenius < 30'"))["counterexamples"].take()
    };
    assert_eq!(examples("s"), examples("--max-genus 17"));
    let fitted = sandbox.json(0, "fit 'max(frobenius)' s --along genus");
    assert_eq!(fitted[0]["coefficients"], json!([["-1", "2"]]));
    sandbox.ok("run --generators n,n+1 --for n=2..30 --keep-variables --out t");
    contains(&sandbox.ok("fit t frobenius"), "frobenius = n² − n − 1");
}

#[test]
fn long_lists_do_not_fill_the_memory() {
    let sandbox = Sandbox::new();
    let long = "--embedding-dim 2 --min-multiplicity 1000 --max-generator 1012";
    for (question, end) in [
        (
            format!("list {long} --order-by gaps --limit 1 --format gap"),
            "]",
        ),
        (
            "list --max-frobenius 9 --columns 'range(300000)' --format csv | wc -l".into(),
            "58",
        ),
        (
            "count --max-frobenius 14 --by 'range(genus, 300000 + weight)' 2>&1".into(),
            "`x // 10`",
        ),
    ] {
        let output = sandbox.shell(&format!(
            "ulimit -v 1200000; nsurvey {}",
            question.replacen(' ', " --threads 1 ", 1)
        ));
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(printed.trim().ends_with(end), "{question}: {printed}");
    }
}
