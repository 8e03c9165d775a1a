use fastrand::Rng;
use nsurvey_math::fraction::Fraction;

use super::{assert_refusals, assert_values, value};
use crate::builtins::{self, Evaluation};
use crate::values::{Value, Work, arithmetic};

#[test]
fn fractions_are_exact_at_any_size() {
    assert_values(&[
        ("1 - 4/5 >= 1/5", "true"),
        ("0.1 + 0.2 = 3e-1", "true"),
        ("elasticity", "10/3"),
        ("(10^20 + 1) / 10^20 > 1", "true"),
        ("frobenius^30 = frobenius^30 + 1", "false"),
        (
            "9223372036854775807 * 9223372036854775807 + 1",
            "85070591730234615847396907784232501250",
        ),
        ("floor(10^40 / 3) % 1000", "333"),
        (
            "[ceil(-7/2), floor(-7/2), (-7/2) // 1, (5/2)::INT, (7/2)::INT, (-2.5)::INT]",
            "[-3,-4,-3,2,4,-3]",
        ),
        ("(-7/2) % (3/2)", "-1/2"),
        ("(2/3) ^ -2", "9/4"),
        ("(-1) ^ (10^30 + 1)", "-1"),
        (
            "[gcd(2^70, 6^40), lcm(2^70, 3) / 2^70]",
            "[1099511627776.0,3.0]",
        ),
        ("list_sum([1/x FOR x IN 1..10])", "7381/2520"),
        (
            "list_sort([1/3, 0.33, NULL, 1/3 + 1/10^30], 'DESC') = [1/3 + 1/10^30, 1/3, 0.33, NULL]",
            "true",
        ),
        ("[2^x FOR x IN range(-1, 2)]", "[0.5,1,2]"),
        (
            "[in_semigroup(12/2), in_semigroup(13/2), in_semigroup(10^30), max_len(121/2) = 0]",
            "[true,false,true,true]",
        ),
        (
            "range(10^20, 10^20 + 2)",
            "[100000000000000000000,100000000000000000001]",
        ),
    ]);
}

#[test]
fn what_has_no_value_is_null() {
    for text in [
        "1 / 0",
        "0 / 0",
        "0.5 % 0",
        "0 ^ -1",
        "sqrt(-1)",
        "ln(0)",
        "(-8) ^ (1/3)",
        "0 ^ -sqrt(2)",
        "0/0 > 1000",
    ] {
        assert_eq!(value(text), "null", "{text}");
    }
}

#[test]
fn a_root_or_a_logarithm_is_exact_or_between_bounds() {
    assert_values(&[
        ("sqrt(9/4)", "3/2"),
        ("(8/27) ^ (-2/3)", "9/4"),
        ("ln(1) + 0 * sqrt(2)", "0"),
        ("sqrt(2)", "1.4142135623730951"),
        ("ln(10)", "2.302585092994046"),
        ("2 ^ sqrt(2)", "2.665144142690225"),
        ("sqrt(2) * sqrt(2) - 2", "0.0"),
        ("sqrt(10^40 + 1) > 10^20", "true"),
        ("sqrt(genus) <= sqrt(22)", "true"),
        ("greatest(sqrt(8), 2 * sqrt(2)) < 3", "true"),
        // The digits are those of OEIS A002193, A002162 and A002580.
        (
            "floor(sqrt(2) * 10^60)",
            "1414213562373095048801688724209698078569671875376948073176679",
        ),
        (
            "floor(ln(2) * 10^60)",
            "693147180559945309417232121458176568075500134360255254120680",
        ),
        (
            "floor(2^(1/3) * 10^60)",
            "1259921049894873164767210607278228350570251464701507980081975",
        ),
    ]);
    for undecided in [
        "sqrt(2) * sqrt(2) = 2",
        "floor(ln(8) / ln(2))",
        "1 / (sqrt(8) - 2 * sqrt(2))",
        "2 IN [sqrt(2)^2]",
    ] {
        assert_refusals(&[(undecided, "for ⟨6,9,20⟩"), (undecided, "cannot tell")]);
    }
    assert_refusals(&[("sqrt(10^200 + 1) - 10^100", "has lost its digits")]);
}

#[test]
fn bounds_hold_the_number_and_are_narrow() {
    let mut random = Rng::with_seed(3);
    for _ in 0..300 {
        let [x, y] = [(); 2].map(|()| {
            format!(
                "({}/{})",
                random.u64(2..) >> random.u8(..50),
                random.u32(1..)
            )
        });
        let degree = random.u8(2..9);
        for zero in [
            format!("({x} ^ (1/{degree})) ^ {degree} / {x} - 1"),
            format!("ln({x} * {y}) - ln({x}) - ln({y})"),
            format!("ln({x} ^ sqrt({degree})) - sqrt({degree}) * ln({x})"),
            format!("abs(-sqrt({x})) / sqrt({x} / {y}) / sqrt({y}) - 1"),
        ] {
            assert_eq!(value(&format!("abs({zero}) < 1e-70")), "true", "{zero}");
            let is_zero = value(&format!("{zero} = 0"));
            assert!(
                is_zero == "true" || is_zero.contains("cannot tell"),
                "{zero}"
            );
        }
    }
}

#[test]
fn the_quick_way_of_each_operator_agrees_with_the_general_one() {
    let words = [
        i64::MIN,
        i64::MIN + 1,
        -(1 << 32),
        -7,
        -2,
        -1,
        0,
        1,
        2,
        6,
        62,
        3_037_000_500,
        i64::MAX,
    ];
    for builtin in builtins::all() {
        let Evaluation::Arithmetic(on_words, on_any) = builtin.evaluation else {
            continue;
        };
        for (x, y) in words.into_iter().flat_map(|x| words.map(|y| (x, y))) {
            if let Some(word) = on_words(x, y) {
                let general = on_any(&x.into(), &y.into(), &mut Work::default()).unwrap();
                assert_eq!(general.as_word(), Some(word), "{x} {} {y}", builtin.name);
            }
        }
    }
}

#[test]
fn large_numbers_count_against_the_limits() {
    assert_refusals(&[
        ("10 ^ (10^9)", "past the limit of 65,536 bits"),
        ("1.5 ^ (10^9 + 0.5)", "past the limit of 65,536 bits"),
        ("(1/2) ^ 70000", "past the limit of 65,536 bits"),
        ("1e10001", "past the limit of 10,000 digits"),
        ("10^400 / 3", "past the limit of 10³⁰⁸"),
        (
            "len([b + x FOR b IN [2^60000] FOR x IN range(10^6)])",
            "past the limit",
        ),
        ("gcd(5/2, 2)", "5/2 stands where an integer is needed"),
    ]);
    let (mut work, large) = (
        Work::default(),
        Value::from(Fraction::Integer(3).pow(40_000)),
    );
    arithmetic::gcd(&large, &large, &mut work).unwrap();
    assert!(work.steps() > 10_000_000);
}
