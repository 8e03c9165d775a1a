//! Each extra and single elements against their definitions.

use proptest::prelude::*;

use super::gluing;
use super::{Stage, StagedRow, every_extra, linf, omega, presentation, stored};
use crate::semigroup::Semigroup;
use crate::semigroup::gluing::Gluing;
use crate::series::element::Element;
use crate::series::reference::{Invariant, Reference};
use crate::series::{Length, Polynomial};
use crate::testing::{seeded, semigroup, semigroups, up_to_frobenius};

/// `function` on `first..=last`, computed once, as an invariant that rises by 1 each `period`.
fn tabulated(
    function: impl Fn(i64) -> i64,
    first: i64,
    last: i64,
    period: i64,
    settled: i64,
) -> Invariant<'static> {
    let table: Vec<i64> = (first..=last).map(function).collect();
    let value = move |n: i64| {
        if n < first {
            0
        } else {
            table[(n - first) as usize]
        }
    };
    assert!(
        (settled..=last - period).all(|n| value(n + period) == value(n) + 1),
        "the rule fails past the stopping point"
    );
    Invariant {
        value: Box::new(value),
        period,
        step: 1,
        settled,
    }
}

fn check_omega(s: &Semigroup) {
    let (reference, fast) = (Reference::new(s.generators()), omega::measure(s).unwrap());
    let (frobenius, a) = (s.frobenius(), s.multiplicity());
    let settled = omega::table(s).unwrap().len() as i64 - frobenius;
    let last = settled + s.generator_sum();
    let on_integers = tabulated(|n| reference.omega(n), -frobenius - 3, last, a, settled);
    for n in (-frobenius - 3..=last).step_by(5) {
        assert_eq!(
            omega::at(s, n).unwrap(),
            (on_integers.value)(n),
            "{s} at {n}"
        );
    }
    let on_semigroup = tabulated(
        |n| (on_integers.value)(n) * i64::from(reference.contains(n)),
        0,
        last,
        a,
        settled,
    );
    assert_eq!(fast.on_semigroup, reference.profile(&on_semigroup), "{s}");
    let differs = |&n: &i64| (on_integers.value)(n) != on_integers.g(n);
    assert_eq!(
        Some(fast.z_dissonance),
        (-frobenius - 3 * a..settled).rfind(differs),
        "{s}"
    );
    let series = Polynomial::collect((-frobenius..=last).map(|n| (n, (on_integers.value)(n))));
    let numerator = s
        .generators()
        .iter()
        .fold(series, |p, &n| p.differenced(n.into()));
    assert_eq!(numerator.0[0].0, -frobenius);
    assert_eq!(
        fast.z_chi_terms,
        numerator.0.iter().filter(|term| term.0 <= last).count() as i64,
        "{s}"
    );
}

fn check_linf(s: &Semigroup) {
    let (reference, (fast, numerator), sum) = (
        Reference::new(s.generators()),
        linf::measure(s).unwrap(),
        s.generator_sum(),
    );
    let settled = linf::table(s).unwrap().len() as i64 - sum;
    let f = tabulated(|n| reference.linf(n), 0, settled + 2 * sum, sum, settled);
    assert_eq!(
        (fast.harmonic, fast.dissonance),
        (reference.is_harmonic(&f), reference.dissonance(&f)),
        "{s}"
    );
    let terms = (0..=settled + 2 * sum).map(|n| {
        (
            n,
            (f.value)(n) - (f.value)(n - 1) - (f.value)(n - sum) + (f.value)(n - 1 - sum),
        )
    });
    assert_eq!(numerator, Polynomial::collect(terms), "{s}");
    assert_eq!(
        linf::at(s, settled + 2 * sum).unwrap(),
        (f.value)(settled + 2 * sum)
    );
}

fn check_classic_and_presentation(s: &Semigroup) {
    let reference = Reference::new(s.generators());
    let hilbert = reference.hilbert_function();
    let reduction = hilbert.iter().position(|&h| h == s.multiplicity()).unwrap() as i64;
    // Well past the last candidate.
    let elements = || 0..=s.frobenius() + 3 * s.max_generator();
    let relations: Vec<_> = elements()
        .map(|n| reference.relations(n))
        .filter(|&count| count > 0)
        .collect();
    let catenary = elements()
        .map(|n| reference.catenary_degree(n))
        .max()
        .unwrap();
    let rest = [
        reduction,
        (!hilbert.is_sorted()).into(),
        relations.len() as i64,
        relations.iter().sum(),
        catenary,
    ];
    let expected = [
        &reference.wilf_invariants()[..],
        &rest,
        &[reference.delta_max()],
    ]
    .concat();
    let extras = [super::Extra::Classic, super::Extra::Presentation];
    // The first may know its gaps from the walk, and the second does not.
    for s in [s.clone(), semigroup(s.generators())] {
        let row = StagedRow::new(&s, &extras.into()).unwrap();
        let found: Vec<_> = extras
            .iter()
            .flat_map(|extra| extra.group().columns)
            .map(|c| c.scalars(&[&row])[0])
            .collect();
        assert_eq!(found, expected, "{s}");
        assert_eq!(
            presentation::measure_in::<u128>(&s, |_| ()),
            row.extras.presentation
        );
        assert_eq!(
            presentation::measure_in::<num_bigint::BigUint>(&s, |_| ()),
            row.extras.presentation
        );
    }
}

#[test]
fn classic_and_presentation_equal_their_definitions_up_to_frobenius_9() {
    up_to_frobenius(9)
        .iter()
        .filter(|s| s.embedding_dim() <= 6)
        .for_each(check_classic_and_presentation);
}

#[test]
fn each_column_is_right_at_its_own_stage() {
    let extras = every_extra();
    for s in up_to_frobenius(13)
        .into_iter()
        .chain([semigroup(&[31, 57, 200]), semigroup(&[3, 200, 202])])
    {
        let whole = StagedRow::new(&s, &extras).unwrap();
        for column in stored(&extras)
            .into_iter()
            .filter(|c| c.stage <= Stage::Terms || s.frobenius() < 8)
        {
            let mut row = StagedRow::unmeasured(&s);
            row.reach(column.stage.into()).unwrap();
            assert_eq!(
                column.field(&row),
                column.field(&whole),
                "{} of {s}",
                column.name
            );
        }
    }
}

#[test]
fn omega_and_linf_equal_their_definitions_up_to_frobenius_9() {
    for s in up_to_frobenius(9).iter().filter(|s| s.embedding_dim() <= 5) {
        check_omega(s);
        check_linf(s);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn omega_and_linf_equal_their_definitions(s in semigroups(2..15, 4)) {
        check_omega(&s);
        check_linf(&s);
    }

    #[test]
    fn classic_and_presentation_equal_their_definitions(s in semigroups(2..20, 5)) {
        check_classic_and_presentation(&s);
    }

    #[test]
    fn an_element_equals_its_definition(s in semigroups(2..20, 5), n in 0..40i64) {
        let (reference, element) = (Reference::new(s.generators()), Element::new(&s, n).unwrap());
        prop_assert_eq!(element.factorizations(10_000).unwrap(), reference.factorizations(n));
        prop_assert!(
            element
                .lengths
                .iter()
                .map(|&length| length as i64)
                .eq(reference.length_set(n).iter().copied())
        );
        for f in Length::ALL {
            let faces = element.faces(1000).unwrap();
            let sign = |size: usize| (-1i64).pow(size as u32);
            let signed = faces
                .iter()
                .map(|face| sign(face.generators.len()) * i64::from(face.labels[f]));
            prop_assert_eq!(
                reference.chi_f(&reference.length(f), n),
                signed.sum::<i64>().into()
            );
        }
    }
}

/// From the manual of GAP's numericalsgps.
#[test]
fn omega_of_10_11_13() {
    let s = semigroup(&[10, 11, 13]);
    assert_eq!(
        [0, 10, 11, 13, 20, 21, 22, 23, 100].map(|n| omega::at(&s, n).unwrap()),
        [0, 4, 5, 5, 4, 6, 7, 6, 13]
    );
}

#[test]
fn the_linf_rule_last_fails_at_83_and_896() {
    assert_eq!(
        [&[6, 9, 20][..], &[3, 31]].map(|g| linf::measure(&semigroup(g)).unwrap().0.dissonance),
        [83, 896]
    );
}

#[test]
fn trying_gcds_finds_the_gluings_that_trying_subsets_does() {
    let gcd = |part: &[u32]| part.iter().fold(0, |d, n| num_integer::gcd(d, *n));
    for s in up_to_frobenius(25)
        .iter()
        .filter(|s| s.embedding_dim() <= 6)
    {
        let by_subset = |subset: u32| {
            let side = |bit| {
                (0..)
                    .zip(s.generators())
                    .filter(|(i, _)| subset >> i & 1 == bit)
                    .map(|(_, &n)| n)
                    .collect::<Vec<_>>()
            };
            let factors = [gcd(&side(1)), gcd(&side(0))];
            let parts = [0, 1].map(|i| side(1 - i as u32).iter().map(|n| n / factors[i]).collect());
            Some(Gluing { parts, factors }).filter(|gluing| gluing.check().is_ok())
        };
        let mut expected: Vec<_> = (1..(1 << s.embedding_dim()) - 1)
            .filter_map(by_subset)
            .collect();
        expected.sort_by_key(|gluing| gluing.factors);
        assert_eq!(Gluing::all(s.generators()), expected, "{s}");
    }
}

/// As GAP's numericalsgps counts them. A complete intersection is symmetric, so its genus is 29.
#[test]
fn there_are_34_complete_intersections_with_frobenius_57() {
    use crate::enumerate::{Family, Quantity};
    let (family, mut count) = (
        Family::new()
            .at_least(Quantity::Frobenius, 57)
            .at_most(Quantity::Genus, 29),
        0,
    );
    family
        .for_each(|s| {
            count += u32::from(
                gluing::measure(s.generators())
                    .unwrap()
                    .complete_intersection,
            )
        })
        .unwrap();
    assert_eq!(count, 34);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn both_tables_of_omega_agree(s in semigroups(2..60, 12)) {
        prop_assert_eq!(
            super::omega::table_in_lanes(&s),
            super::omega::table_by_supports(&s)
        );
    }
}
