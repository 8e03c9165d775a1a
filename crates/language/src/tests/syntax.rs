use fastrand::Rng;

use super::{Maker, assert_refusals, assert_values, value};
use crate::syntax::{one, quoted};

/// Stored surveys have columns of these names.
#[test]
fn the_name_of_a_column_without_an_alias_stays_as_it_is() {
    for (typed, name) in [
        ("1_000+.5+5.+1E3", "1_000 + .5 + 5. + 1E3"),
        ("genus/* a /* b */ c */+1 -- more", "genus + 1"),
        ("floor(x)+Ceil(x)+ABS(x)", "FLOOR(x) + CEIL(x) + ABS(x)"),
        ("cast(x as int4)//x::bigint", "CAST(x AS INT4) // x::BIGINT"),
        (
            "list_filter(L,lambda x,i:x!=i)",
            "list_filter(L, lambda x, i : x <> i)",
        ),
        (
            "[x for x,i in L[:2] if x==1]",
            "[x FOR x , i IN L[:2] IF x = 1]",
        ),
        ("x not in (1,2,)=>TRUE", "x NOT IN (1, 2) IMPLIES true"),
        (
            "case \"a\"\"b\" when 1 then null end",
            "CASE \"a\"\"b\" WHEN 1 THEN NULL END",
        ),
        ("- -(x)is not null", "- -(x) IS NOT NULL"),
    ] {
        assert_eq!(one(typed).unwrap().to_string(), name);
    }
    assert_eq!(
        ["lambda", "mean type", "null"].map(quoted),
        ["lambda", "\"mean type\"", "\"null\""]
    );
}

#[test]
fn the_spelling_of_a_tree_gives_that_tree() {
    let mut maker = Maker(Rng::with_seed(1));
    for _ in 0..2000 {
        let tree = one(&maker.condition(4)).unwrap();
        assert_eq!(
            one(&tree.to_string()).unwrap().to_string(),
            tree.to_string()
        );
    }
}

#[test]
fn operators_group_as_in_mathematics() {
    assert_values(&[
        ("-2 ^ 2", "-4"),
        ("2 ^ -1 * 4", "2"),
        ("2 * 3 ^ 2", "18"),
        ("-7 % 3", "-1"),
        ("12 / 2 * 3", "18"),
        ("1 - 2 - 3", "-4"),
        ("NOT false AND false", "false"),
        ("true OR false IMPLIES false", "false"),
        ("[1..3, 7]", "[1,2,3,7]"),
        ("forall(x IN (1+1)..4, x > 1)", "true"),
    ]);
}

#[test]
fn what_two_readers_would_take_in_two_ways_is_refused() {
    assert_refusals(&[
        ("2 < genus < 5", "do not chain"),
        ("true => true => true", "do not chain"),
        ("2 ^ 3 ^ 2", "add parentheses"),
        ("true = 1 IN (1)", "add parentheses"),
        ("genus --1", "is a comment"),
        ("genus ≥ 2", "write >="),
        ("genus ** 2", "write ^"),
        ("2genus", "found `genus`"),
        ("(genus", "expected `)`"),
        ("genus /* 1", "never closed"),
    ]);
}

#[test]
fn no_text_makes_it_panic() {
    let parts = [
        "(",
        ")",
        "[",
        "]",
        ",",
        ".",
        "..",
        ":",
        "::",
        "'",
        "\"",
        "1",
        "1e",
        "é",
        "²",
        " ",
        "-",
        "/",
        "*",
        "^",
        "=",
        "x",
        "gaps",
        "self",
        " IN ",
        " NOT ",
        " FOR ",
        " IF ",
        "CASE ",
        " WHEN ",
        " END",
        "lambda x:",
        "chi(",
        "forall(",
        "range(",
        "least(",
        "list_sort(",
        "flatten(",
        "NULL",
        " AS ",
    ];
    let mut random = Rng::with_seed(2);
    for _ in 0..30_000 {
        let text = String::from_iter((0..random.u8(1..8)).map(|_| random.choice(parts).unwrap()));
        assert!(!value(&text).is_empty(), "{text}");
    }
    for deep in [
        "(".repeat(3000),
        "-+".repeat(3000),
        "+1".repeat(4900),
        "[1]".repeat(3000),
    ] {
        assert!(value(&format!("1+{deep}1")).contains("past the limit of 100 levels"));
    }
}
