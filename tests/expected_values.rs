//! The binary against published counts and against values computed from the definitions.
#![cfg(feature = "cli")]

mod common;

use std::collections::BTreeMap;

use common::{Sandbox, contains, fixture};
use serde_json::Value;

fn published(family: &str) -> BTreeMap<u64, u64> {
    let counts = fixture("data/counts.csv");
    let lines = counts
        .lines()
        .map(|line| line.split(',').collect::<Vec<_>>())
        .filter(|cells| cells[0] == family);
    lines
        .map(|cells| (cells[1].parse().unwrap(), cells[2].parse().unwrap()))
        .collect()
}

fn counted(flags: &str) -> BTreeMap<u64, u64> {
    let csv = Sandbox::new().ok(&format!("count {flags} --format csv"));
    csv.lines()
        .skip(1)
        .map(|line| line.split_once(',').unwrap())
        .map(|(n, count)| (n.parse().unwrap(), count.parse().unwrap()))
        .collect()
}

#[track_caller]
fn agrees(family: &str, bound: u64, ours: impl Fn(u64) -> u64) {
    let published = published(family);
    assert!(published.contains_key(&bound));
    for (&n, &count) in published.range(..=bound) {
        assert_eq!(ours(n), count, "{family} for n = {n}");
    }
}

fn counts_agree(frobenius: u64, genus: u64, generator: u64) {
    let by_frobenius = counted(&format!("--max-frobenius {frobenius} --by frobenius"));
    agrees("frobenius = n", frobenius, |n| by_frobenius[&n]);
    let by_genus = counted(&format!("--max-genus {genus} --by genus"));
    agrees("genus = n", genus, |n| by_genus[&n]);
    let by_generator = counted(&format!("--max-generator {generator} --by max-generator"));
    agrees("max_generator <= n", generator, |n| {
        by_generator.range(..=n).map(|entry| entry.1).sum()
    });
}

#[test]
fn counts_equal_the_oeis() {
    counts_agree(42, 34, 38);
    for (k, bound) in [(2, 209), (3, 75)] {
        let counts = counted(&format!(
            "--embedding-dim {k} --max-frobenius {bound} --by frobenius"
        ));
        agrees(
            &format!("frobenius = n and embedding_dim = {k}"),
            bound,
            |n| counts.get(&n).copied().unwrap_or(0),
        );
    }
    let irreducible = |n: u64| {
        counted(&format!(
            "--frobenius {n} --genus {} --by frobenius",
            n / 2 + 1
        ))[&n]
    };
    agrees(
        "frobenius = n and symmetric or pseudo_symmetric",
        60,
        irreducible,
    );
}

#[test]
#[ignore = "about a minute in a release build"]
fn larger_counts_equal_the_oeis() {
    counts_agree(44, 44, 45);
}

#[test]
fn counts_by_embedding_dimension() {
    for (bound, counts) in [
        (100, &[136, 4146, 77_473, 949_393][..]),
        (200, &[318, 21_691, 891_446]),
        (1000, &[2053, 894_625]),
    ] {
        let flags = format!(
            "--max-frobenius {bound} --max-embedding-dim {} --by embedding-dim",
            counts.len() + 1
        );
        assert_eq!(counted(&flags).into_values().collect::<Vec<_>>(), counts);
    }
}

#[test]
fn no_machine_word_caps_the_frobenius_number() {
    let sandbox = Sandbox::new();
    contains(
        &sandbox.ok("run --min-multiplicity 148 --max-frobenius 150 --out a"),
        "8 semigroups",
    );
    contains(&sandbox.ok("verify a --sample 1"), "sound and complete");
    assert_eq!(
        sandbox.ok("count --multiplicity 2 --max-frobenius 100001"),
        "50001\n"
    );
    // By Kunz's inequalities: (x, y) ≥ 1 with 2x ≥ y and 2y + 1 ≥ x.
    let kunz = (1..200)
        .flat_map(|x| (1..200).map(move |y| (x, y)))
        .filter(|&(x, y)| 2 * x >= y && 2 * y + 1 >= x);
    let expected = kunz
        .filter(|&(x, y)| i32::max(3 * x - 2, 3 * y - 1) <= 400)
        .count();
    assert_eq!(
        counted("--max-multiplicity 4 --max-frobenius 400 --by multiplicity")[&3],
        expected as u64
    );
}

#[test]
fn every_row_up_to_frobenius_14() {
    let (sandbox, expected) = (
        Sandbox::new(),
        fixture("tests/expected/rows-frobenius-14.csv"),
    );
    sandbox.ok("run --max-frobenius 14 --out a");
    let ours = sandbox.ok(&format!(
        "export a --columns {}",
        expected.lines().next().unwrap()
    ));
    let sorted = |text: &str| {
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        lines.sort();
        lines
    };
    assert_eq!(sorted(&ours), sorted(&expected));
}

#[test]
fn large_semigroups_and_whole_numerators() {
    let (sandbox, lines) = (
        Sandbox::new(),
        fixture("tests/expected/large.jsonl") + &fixture("tests/expected/numerators.jsonl"),
    );
    let expected: Vec<Value> = lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    sandbox.write(
        "list",
        expected
            .iter()
            .map(|row| format!("{}\n", row["generators"]))
            .collect::<String>(),
    );
    sandbox.ok("run --input list --out a");
    let exported = sandbox.ok("export a");
    let table: Vec<Vec<&str>> = exported
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(table.len(), expected.len() + 1);
    for (row, stored) in expected.iter().zip(&table[1..]) {
        let shown = sandbox.json(0, &format!("show {}", row["generators"]));
        for (key, value) in row.as_object().unwrap() {
            assert_eq!(&shown[key], value, "{key} of {}", row["generators"]);
        }
        for (name, cell) in table[0].iter().zip(stored).skip(1) {
            assert_eq!(shown[name].to_string(), *cell);
        }
    }
}

#[test]
fn the_comparison_up_to_frobenius_32() {
    let sandbox = Sandbox::new();
    let closing = sandbox.ok("run --max-frobenius 32 --out a");
    [
        "270,037 semigroups",
        "257,203",
        "4,039",
        "8,795",
        "'a/rows/part-*.parquet'",
        "pl.scan_parquet(\"a/rows/part-",
    ]
    .iter()
    .for_each(|part| contains(&closing, part));
    let least = |expr: &str| {
        sandbox.json(1, &format!("check a '{expr}'"))["counterexamples"][0]["generators"]
            .to_string()
    };
    assert_eq!(
        sandbox.json(1, "check a 'max_len_chihat_terms <= max_len_chi_terms'")["fails"],
        8795
    );
    assert_eq!(
        least("max_len_chihat_terms <= max_len_chi_terms"),
        "[8,9,10,11,12,13,14,15]"
    );
    assert_eq!(
        least("min_len_chihat_terms <= min_len_chi_terms"),
        "[8,10,12,15,17,21]"
    );
    assert_eq!(
        ["max_len_harmonic", "min_len_harmonic", "num_len_harmonic"].map(least),
        ["[4,5,11]", "[3,7,8]", "[3,7,8]"]
    );
    for f in ["max_len", "min_len", "num_len"] {
        sandbox.ok(&format!(
            "check a '{f}_dissonance = {f}_chihat_degree - generator_sum'"
        ));
    }
    sandbox.ok(
        "check a 'almost_symmetric AND cm_type = 1 + (frobenius + 1) % 2' --where 'symmetric \
             OR pseudo_symmetric'",
    );
    sandbox.ok("check a 'num_len_chi_terms = 2' --where 'embedding_dim = 3'");
}

/// The term counts are those of `Row` in scripts/peers/peer.g.
#[test]
fn the_counterexamples_in_the_reports() {
    for (generators, f, terms) in [
        ("9,30,33,100,137", "min_len", [186, 188]),
        (
            "21,31,32,44,46,47,48,49,50,51,54,57,58,59,60,61",
            "num_len",
            [737, 736],
        ),
        (
            "23,33,36,45,50,51,52,53,54,55,57,60,62,63,64,65,67,70",
            "num_len",
            [930, 930],
        ),
    ] {
        let shown = Sandbox::new().json(0, &format!("show {generators}"));
        assert_eq!(
            ["chi", "chihat"].map(|kind| &shown[format!("{f}_{kind}_terms")]),
            terms,
            "{generators}"
        );
    }
}

#[test]
#[ignore = "about ten seconds in a release build"]
fn the_comparison_up_to_frobenius_40() {
    let closing = Sandbox::new().ok("run --max-frobenius 40 --no-rows --out a");
    ["4,601,655 semigroups", "4,475,575", "38,824", "87,256"]
        .iter()
        .for_each(|part| contains(&closing, part));
}

#[test]
fn classic_and_presentation_columns_equal_gaps() {
    let (sandbox, expected) = (Sandbox::new(), fixture("tests/expected/classic.csv"));
    sandbox.write("list.csv", &expected);
    sandbox.ok("run --input list.csv --with classic,presentation --out a");
    assert_eq!(
        sandbox.ok(&format!(
            "export a --columns {}",
            expected.lines().next().unwrap()
        )),
        expected
    );
}

#[test]
fn three_generators_near_a_short_relation() {
    let sandbox = Sandbox::new();
    for line in fixture("tests/expected/three.jsonl").lines() {
        let expected: serde_json::Map<String, Value> = serde_json::from_str(line).unwrap();
        let page = sandbox.json(0, &format!("show {}", expected["generators"]));
        expected
            .iter()
            .for_each(|(key, value)| assert_eq!(&page[key], value, "{key} in {line}"));
    }
}
