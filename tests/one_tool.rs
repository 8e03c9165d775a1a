//! The commands take the same flags, and each answer says what it leaves out.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, contains};
use serde_json::{Value, json};

const FILTERS: &str = "--only --where";
const WORK: &str = "--threads --quiet";

/// Each command with its exit status, the common flags that it takes, and its formats.
const COMMANDS: [(&str, i32, [&str; 3], &str); 12] = [
    ("run --max-genus 5 --out new", 0, [FILTERS, WORK, ""], ""),
    (
        "list --max-genus 5 --columns genus,cm_type",
        0,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    (
        "count --max-genus 5 --by genus",
        0,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    (
        "fit genus --generators n,n+1 --for n=2..60",
        0,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    (
        "hunt 'genus < 3' --max-genus 5 --tries 99",
        1,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    (
        "check 'genus < 3' --max-genus 5",
        1,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    (
        "check stored 'genus < 3'",
        1,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    (
        "export stored --columns genus,depth",
        0,
        [FILTERS, WORK, "--plot"],
        "json jsonl latex",
    ),
    ("verify stored", 0, ["", WORK, ""], "json jsonl"),
    ("report stored", 0, ["", WORK, ""], ""),
    ("status stored", 0, ["", "", ""], "json jsonl"),
    ("show 4,5,11", 0, ["", "", "--plot"], "json jsonl latex"),
];

#[test]
fn each_command_takes_the_common_flags_and_formats() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --max-genus 5 --out stored");
    for (command, status, flags, formats) in COMMANDS {
        let output = |more: &str| {
            let _ = std::fs::remove_dir_all(sandbox.path("new"));
            sandbox.exits(status, &format!("{command} {more}"))
        };
        // A hunt says how long it took.
        let answer = |more: &str| {
            output(&format!(
                "{more} {}",
                if formats.is_empty() {
                    ""
                } else {
                    "--format json"
                }
            ))
            .0
        };
        for flag in flags.join(" ").split_whitespace() {
            match flag {
                "--threads" => {
                    assert_eq!(answer("--threads 1"), answer("--threads 3"), "{command}")
                }
                "--quiet" => assert!(!output("--quiet").1.contains("computed now"), "{command}"),
                "--plot" => {
                    for (file, start) in [("p.svg", "<svg"), ("p.tex", "% This needs")] {
                        sandbox.write(file, "");
                        output(&format!("--plot {file}"));
                        assert!(sandbox.read(file).starts_with(start), "{command}");
                    }
                }
                _ => assert_ne!(
                    answer(&format!("{flag} 'multiplicity % 2 = 0'")),
                    answer(""),
                    "{command} {flag}"
                ),
            }
        }
        for format in formats.split_whitespace() {
            let text = output(&format!("--format {format}")).0;
            let is_sound = match format {
                "json" => text.parse::<Value>().is_ok(),
                "jsonl" => text
                    .lines()
                    .all(|line| line.parse::<Value>().unwrap().is_object()),
                _ => text.contains('\\'),
            };
            assert!(is_sound && !text.is_empty(), "{command} {format}: {text}");
        }
    }
}

#[test]
fn a_family_is_checked_as_its_survey_is() {
    let sandbox = Sandbox::new();
    for (index, family) in [
        "--max-frobenius 19",
        "--genus 14 --sample 300",
        "--generators n,n+3,n+10 --for n=4..90",
    ]
    .iter()
    .enumerate()
    {
        sandbox.ok(&format!("run {family} --out s{index}"));
        for statement in [
            "'cm_type <= 1'",
            "'symmetric IMPLIES reduction_number <= 2'",
        ] {
            let stored = sandbox.answer(1, &format!("check s{index} {statement}"));
            assert_eq!(
                sandbox.answer(1, &format!("check {statement} {family}")),
                stored
            );
        }
    }
    sandbox.refuses("check s0", "give the statement");
    sandbox.refuses("check s0 symmetric --max-genus 4", "takes no --max-genus");
    sandbox.refuses("check symmetric", "infinitely many");
    contains(
        &sandbox.exits(4, "check symmetric --genus 3 --only false").0,
        "the family is empty",
    );
    assert_eq!(
        sandbox.ok("count --max-genus 6 --only 'genus > 4' --where 'genus < 6'"),
        "12\n"
    );
}

#[test]
fn a_conjecture_computes_what_it_names_and_stores_no_more() {
    let sandbox = Sandbox::new();
    let run = "run --max-genus 8 --conjecture 'r: reduction_number < 4' --where 'omega_harmonic'";
    let verdict = |flags: &str| {
        let printed = sandbox.ok(&format!("{run} {flags}"));
        printed
            .lines()
            .find(|line| line.contains("fails for"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(verdict("--out a"), verdict("--with classic,omega --out b"));
    assert!(!sandbox.ok("export a").contains("omega"));
    assert_eq!(
        sandbox.ok("export a --columns omega_dissonance"),
        sandbox.ok("export b --columns omega_dissonance")
    );
}

#[test]
fn json_has_no_key_twice() {
    let line =
        Sandbox::new().ok("list --genus 1 --columns 'genus, genus, 5 AS genus_1' --format jsonl");
    assert_eq!(line, "{\"genus\":1,\"genus_2\":1,\"genus_1\":5}\n");
}

#[test]
fn a_guess_is_only_for_a_slip_or_a_prefix() {
    let sandbox = Sandbox::new();
    sandbox.refuses("count --genus 3 --by frobenious", "did you mean frobenius?");
    sandbox.refuses("count --max-genuss 3", "'--max-genus'");
    for command in [
        "count --genus 3 --by min_generator",
        "count --min-generator 3",
    ] {
        let message = sandbox.exits(2, command).1;
        assert!(!message.contains("max"), "{message}");
    }
}

#[test]
fn a_hunt_says_in_every_format_that_nothing_was_tested() {
    let sandbox = Sandbox::new();
    for format in ["csv", "json", "jsonl", "latex"] {
        let flags = format!("--embedding-dim 3 --max-frobenius 30 --quiet --format {format}");
        contains(
            &sandbox
                .exits(4, &format!("hunt 'generators[4] < 0' {flags}"))
                .1,
            "Nothing was tested",
        );
        let overflowing = format!("hunt '2 ^ (6600 * genus) > 0' {flags}");
        contains(&sandbox.exits(0, &overflowing).1, "were skipped");
    }
}

#[test]
fn latex_and_figures_say_what_they_rest_on() {
    let sandbox = Sandbox::new();
    sandbox.ok("run --genus 12 --sample 50 --out drawn");
    for (command, note) in [
        (
            "count --genus 12 --sample 50 --by depth --stat 'max(cm_type)'",
            "SAMPLE",
        ),
        (
            "list --genus 12 --sample 50 --columns depth,cm_type",
            "SAMPLE",
        ),
        ("check 'depth > 0' --genus 12 --sample 50", "SAMPLE"),
        ("export drawn --columns frobenius,cm_type", "SAMPLE"),
        (
            "fit genus --generators n,n+1 --for n=2..60 --only 'n > 7'",
            "only where n",
        ),
    ] {
        contains(
            &sandbox.ok(&format!("{command} --format latex --plot p.tex")),
            note,
        );
        sandbox.ok(&format!("{command} --plot p.svg"));
        ["p.tex", "p.svg"]
            .iter()
            .for_each(|file| contains(&sandbox.read(file), note));
    }
    sandbox.ok("report drawn --out r/r.md");
    for (name, figure) in sandbox.files("r") {
        assert!(
            String::from_utf8(figure).unwrap().contains("SAMPLE"),
            "{name}"
        );
    }
    let fit = sandbox.json(
        0,
        "fit genus --generators n,n+1 --for n=2..60 --only 'n > 7'",
    );
    assert_eq!(fit[0]["among"], json!("only where n > 7"));
}

#[test]
fn a_listing_never_passes_over_a_semigroup_or_ends_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "3 5\n600 601\n".to_owned() + &"3 7\n".repeat(500));
    for threads in [1, 4] {
        let list = format!(
            "list --input list --columns omega_dissonance --format csv --threads {threads}"
        );
        assert_eq!(sandbox.ok(&format!("{list} --limit 1")).lines().count(), 2);
        let (out, messages) = sandbox.exits(2, &format!("{list} --limit 3"));
        assert_eq!(out.lines().count(), 2);
        contains(&messages, "⟨600,601⟩");
        contains(&messages, "The output is incomplete: it stops after 1 row.");
    }
    for (flags, cause) in [
        (
            "n=1999999..2000003 --columns hilbert_terms",
            "2000002 is past the limit",
        ),
        (
            "n=3037000490..3037000510",
            "the Frobenius number is past the limit of 64 bits",
        ),
    ] {
        let (out, messages) = sandbox.exits(2, &format!("list --generators n,n+1 --for {flags}"));
        assert_eq!(out, "");
        contains(&messages, cause);
    }
}

#[test]
fn a_figure_survives_a_closed_pipe_and_any_values() {
    let sandbox = Sandbox::new();
    let list = "list --max-genus 18 --columns genus,frobenius --plot";
    assert!(
        sandbox
            .shell(&format!("nsurvey {list} cut.svg | head -1"))
            .status
            .success()
    );
    sandbox.ok(&format!("{list} whole.svg"));
    assert_eq!(sandbox.read("cut.svg"), sandbox.read("whole.svg"));

    sandbox.ok("list --genus 3 --columns 'frobenius, 1e308 * (frobenius - 4) AS \"x\u{ffff}\"' --plot c.svg");
    let figure = sandbox.read("c.svg");
    assert!(figure.contains("-1e308") && !figure.contains('\u{ffff}'));
}

#[test]
fn a_hunt_is_refused_at_once_or_reaches_its_family() {
    let sandbox = Sandbox::new();
    sandbox.refuses(
        "hunt symmetric --frobenius 9223372036854775807 --tries 5",
        "limit",
    );
    sandbox.refuses(
        "hunt symmetric --min-embedding-dim 600 --max-frobenius 5000",
        "limit of 512",
    );
    let family = "--class complete-intersection --embedding-dim 7 --max-frobenius 500";
    assert_eq!(sandbox.ok(&format!("count {family}")), "1012\n");
    let hunted = sandbox.json(0, &format!("hunt 'cm_type <= 1' {family} --tries 5000"));
    assert_eq!(
        (&hunted["tries"], &hunted["used_up"]),
        (&json!(1012), &json!(true))
    );
}

#[test]
fn a_second_method_is_named_only_where_one_ran() {
    let sandbox = Sandbox::new();
    for (bounds, words) in [
        ("--max-frobenius 40", "by a second method"),
        (
            "--min-frobenius 128 --max-frobenius 200",
            "in part by the same method",
        ),
    ] {
        contains(
            &sandbox
                .exits(
                    1,
                    &format!("hunt 'reduction_number < 3' {bounds} --tries 500"),
                )
                .0,
            words,
        );
    }
    sandbox.ok("run --max-genus 4 --with omega,classic --out a");
    assert_eq!(
        sandbox.json(0, "verify a")["extras_by_one_method"],
        json!(["omega"])
    );
}
