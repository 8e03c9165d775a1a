//! Each computable statement of Glenn, O'Neill, Ponomarenko and Sepanski, "Augmented Hilbert series
//! of numerical semigroups", under its number there.

use num_bigint::BigInt;

use crate::columns::gluing::Extreme;
use crate::columns::{linf, omega};
use crate::semigroup::gluing::Gluing;
use crate::semigroup::{AperySet, Semigroup};
use crate::series::element::Element;
use crate::series::quasipolynomial::SquareForm;
use crate::series::reference::Reference;
use crate::series::sparse::{Bases, Steps};
use crate::series::{Length, Polynomial, Series};
use crate::testing::{semigroup, up_to_frobenius};

/// Reads `1 -t^18 +3t^60`.
fn printed(text: &str) -> Polynomial {
    Polynomial::collect(
        text.split_whitespace()
            .map(|term| match term.split_once("t^") {
                None => (0, term.parse().unwrap()),
                Some((sign @ ("" | "+" | "-"), exponent)) => {
                    (exponent.parse().unwrap(), if sign == "-" { -1 } else { 1 })
                }
                Some((coefficient, exponent)) => {
                    (exponent.parse().unwrap(), coefficient.parse().unwrap())
                }
            }),
    )
}

fn big(text: &str) -> Polynomial<BigInt> {
    printed(text).into_big()
}

fn series(generators: &[u32]) -> Series {
    Series::new(&semigroup(generators)).unwrap()
}

/// The first coefficients of `numerator` / ∏ (1 − tⁿ).
fn expand(numerator: &Polynomial<BigInt>, denominator: &[u32], count: usize) -> Vec<i64> {
    let mut values = vec![0; count];
    for (n, c) in numerator.0.iter().filter(|term| term.0 < count as i64) {
        values[*n as usize] = c.try_into().unwrap();
    }
    for &g in denominator {
        (g as usize..count).for_each(|n| values[n] += values[n - g as usize]);
    }
    values
}

/// The first coefficients of λ times `values`.
fn times_lambda(values: &[i64], generators: &[u32]) -> Vec<i64> {
    let at = |n: usize| {
        generators
            .iter()
            .flat_map(|&g| (1..=n / g as usize).map(move |j| values[n - j * g as usize]))
            .sum()
    };
    (0..values.len()).map(at).collect()
}

const EXAMPLES: [&[u32]; 4] = [&[6, 9, 20], &[9, 10, 23], &[9, 11], &[7, 8, 9, 19]];

fn coprime_pairs() -> impl Iterator<Item = (i64, i64, Series)> {
    let pairs = (2..40).flat_map(|a| (a + 1..60).map(move |b| (a, b)));
    pairs.filter_map(|(a, b)| {
        Some((
            a as i64,
            b as i64,
            Series::new(&Semigroup::new([a, b]).ok()?).unwrap(),
        ))
    })
}

/// Several hundred gluings, ℕ among their parts, each with its semigroup.
fn gluings() -> Vec<(Gluing, Semigroup)> {
    let parts: [&[u32]; 5] = [&[1], &[2, 3], &[2, 5], &[3, 4, 5], &[4, 5, 11]];
    let pairs = parts
        .iter()
        .flat_map(|first| parts.map(|second| [first.to_vec(), second.to_vec()]));
    let all = pairs.flat_map(|parts| {
        (0..121).map(move |d| Gluing {
            parts: parts.clone(),
            factors: [2 + d / 11, 2 + d % 11],
        })
    });
    let all: Vec<_> = all
        .filter(|g| g.check().is_ok())
        .map(|g| (g.clone(), Semigroup::new(g.glued()).unwrap()))
        .collect();
    assert!(all.len() > 500);
    all
}

/// M or m by its recurrence, `None` at a gap.
fn extreme_table(generators: &[u32], f: Extreme, count: usize) -> Vec<Option<i64>> {
    let mut table = vec![Some(0)];
    for n in 1..count {
        let below = generators
            .iter()
            .filter_map(|&g| table[n.checked_sub(g as usize)?]);
        table.push(
            if f == Extreme::Longest {
                below.max()
            } else {
                below.min()
            }
            .map(|length| length + 1),
        );
    }
    table
}

#[test]
fn definition_2_1_an_apery_set_has_n_elements() {
    let reference = Reference::new(&[6, 9, 20]);
    for n in [6, 9, 15, 20, 44] {
        let mut fast = AperySet::new(n as u32, &[6, 9, 20]).least;
        fast.sort_unstable();
        assert_eq!(
            fast,
            (0..200)
                .filter(|&m| reference.contains(m) && !reference.contains(m - n))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn theorem_2_5_the_length_functions_are_eventually_quasilinear() {
    for reference in EXAMPLES.map(Reference::new) {
        for f in Length::ALL.map(|f| reference.length(f)) {
            assert!(
                (f.settled - 100..f.settled)
                    .all(|n| (f.value)(n + f.period) == (f.value)(n) + f.step)
            );
        }
    }
}

#[test]
fn remark_2_7_a_contractible_complex_has_chi_0() {
    assert_eq!(
        [6, 15, 138].map(|n| Reference::new(&[6, 9, 20]).chi(n)),
        [0, 0, 0].map(BigInt::from)
    );
}

#[test]
fn theorem_2_8_both_forms_give_the_hilbert_series() {
    for generators in EXAMPLES {
        let (reference, apery) = (
            Reference::new(generators),
            Polynomial::of_set(semigroup(generators).apery_set().least),
        );
        let members: Vec<i64> = (0..200).map(|n| reference.contains(n).into()).collect();
        assert_eq!(expand(&apery.into_big(), &generators[..1], 200), members);
        assert_eq!(
            expand(&series(generators).hilbert().0, generators, 200),
            members
        );
    }
}

#[test]
fn example_2_9_the_hilbert_series_of_6_9_20() {
    let s = semigroup(&[6, 9, 20]);
    assert_eq!(s.apery_set().least, [0, 49, 20, 9, 40, 29]);
    assert_eq!(
        Steps::longest(&[6, 9, 20]).unwrap().apery_polynomial,
        printed("1 t^9 t^20 t^29 t^40 t^49")
    );
    assert_eq!(series(&[6, 9, 20]).hilbert().0, big("1 -t^18 -t^60 t^78"));
    // Two points; an edge and a point; a hollow triangle.
    let sizes = |n| {
        Element::new(&s, n)
            .unwrap()
            .faces(9)
            .unwrap()
            .iter()
            .map(|face| face.generators.len())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [18, 60, 78].map(sizes),
        [
            vec![0, 1, 1],
            vec![0, 1, 1, 1, 2],
            vec![0, 1, 1, 1, 2, 2, 2]
        ]
    );
}

#[test]
fn remark_2_10_the_semigroup_polynomial_of_6_9_20() {
    let apery = Polynomial::of_set(semigroup(&[6, 9, 20]).apery_set().least);
    let expected = "1 -t^1 t^6 -t^7 t^9 -t^10 t^12 -t^13 t^15 -t^16 t^18 -t^19 t^20 -t^22 t^24 \
         -t^25 t^26 -t^28 t^29 -t^31 t^32 -t^34 t^35 -t^37 t^38 -t^43 t^44";
    assert_eq!(
        apery.differenced(1).undifferenced(6, 100),
        Some(printed(expected))
    );
}

#[test]
fn example_3_2_the_complex_of_138_in_6_9_20() {
    let (s, reference) = (semigroup(&[6, 9, 20]), Reference::new(&[6, 9, 20]));
    let labels: Vec<_> = Element::new(&s, 138)
        .unwrap()
        .faces(9)
        .unwrap()
        .iter()
        .map(|face| face.labels[Length::Max])
        .collect();
    assert_eq!(labels, [23, 22, 21, 15, 20, 14, 13, 12]);
    let longest = reference.length(Length::Max);
    assert_eq!(
        [
            reference.chi_f(&longest, 138),
            reference.chihat_f(&longest, 138)
        ],
        [0, 0].map(BigInt::from)
    );
}

#[test]
fn proposition_3_3_both_forms_give_the_augmented_series() {
    for generators in EXAMPLES {
        let (s, reference) = (semigroup(generators), Reference::new(generators));
        for f in Length::ALL {
            let values: Vec<i64> = (0..150).map(reference.length(f).value).collect();
            assert_eq!(
                expand(&series(generators).chi(f).0, generators, 150),
                values
            );
            let base = &Bases::new(&s).unwrap().lengths[f];
            let form = SquareForm::new(
                base,
                [s.multiplicity(), s.max_generator()],
                f.period(&s),
                usize::MAX,
            )
            .unwrap();
            assert_eq!(
                expand(&form.numerator.into_big(), &[form.period as u32; 2], 150),
                values
            );
        }
    }
}

#[test]
fn example_3_4_chi_against_chihat_for_9_10_23() {
    let chi = "t^9 t^10 t^18 t^20 t^23 t^27 t^30 t^36 t^40 t^45 -t^46 -3t^50 t^54 -t^55 -t^56 \
         -t^59 -4t^63 -t^64 -t^66 -t^68 2t^73 -t^76 -t^77 3t^86 -t^90 t^113";
    assert_eq!(series(&[9, 10, 23]).chi(Length::Max).0, big(chi));
    assert_eq!(
        series(&[9, 10, 23]).chihat(Length::Max).0,
        big("-2t^46 -4t^50 -5t^63 5t^73 6t^86 -t^90 t^113")
    );
}

#[test]
fn example_3_5_the_number_of_lengths_for_9_10_23() {
    let chihat = "1 -t^9 -t^10 -t^18 -t^20 -t^23 -t^27 -t^30 -t^36 -t^40 -t^45 -t^46 -t^50 -t^54 \
         t^55 t^56 t^59 -t^63 t^64 t^66 t^68 3t^73 t^76 t^77 3t^86 -t^140";
    assert_eq!(series(&[9, 10, 23]).chi(Length::Count).0, big("1 -t^140"));
    assert_eq!(series(&[9, 10, 23]).chihat(Length::Count).0, big(chihat));
}

#[test]
fn lemma_3_7_z_times_lambda_sums_the_lengths() {
    for generators in EXAMPLES {
        let reference = Reference::new(generators);
        let sums: Vec<i64> = (0..90)
            .map(|n| reference.factorizations(n).iter().flatten().sum())
            .collect();
        assert_eq!(
            times_lambda(&expand(&big("1"), generators, 90), generators),
            sums
        );
    }
}

#[test]
fn theorem_3_8_the_series_is_lambda_h_plus_chihat_over_d() {
    for generators in EXAMPLES {
        let (series, reference) = (series(generators), Reference::new(generators));
        let lambda_h = times_lambda(&expand(&series.hilbert().0, generators, 150), generators);
        for f in Length::ALL {
            let sums = expand(&series.chihat(f).0, generators, 150)
                .into_iter()
                .zip(&lambda_h)
                .map(|(x, y)| x + y);
            assert!(sums.eq((0..150).map(reference.length(f).value)));
        }
    }
}

#[test]
fn example_4_2_the_dissonance_point_of_9_10_23_is_71() {
    let reference = Reference::new(&[9, 10, 23]);
    assert_eq!(
        [71, 80].map(|n| reference.factorizations(n)),
        [vec![vec![2, 3, 1]], vec![vec![0, 8, 0], vec![3, 3, 1]]]
    );
    assert_eq!(series(&[9, 10, 23]).dissonance(Length::Max), 71);
    assert!(series(&[6, 9, 20]).is_harmonic(Length::Max));
}

#[test]
fn proposition_4_3_the_numerators_end() {
    for generators in EXAMPLES {
        let reference = Reference::new(generators);
        for f in Length::ALL {
            let (invariant, degree) =
                (reference.length(f), series(generators).chihat(f).0.degree());
            let vanish = |n| {
                [
                    reference.chi_f(&invariant, n),
                    reference.chihat_f(&invariant, n),
                ] == [0, 0].map(BigInt::from)
            };
            assert!((degree + 1..invariant.settled + 30).all(vanish));
        }
    }
}

#[test]
fn theorem_4_4_the_dissonance_point_is_the_degree_of_chihat_less_sigma() {
    for s in up_to_frobenius(16) {
        let series = Series::new(&s).unwrap();
        for f in [Length::Max, Length::Min] {
            assert_eq!(
                series.dissonance(f),
                series.chihat(f).0.degree() - s.generator_sum(),
                "{s}"
            );
        }
    }
}

#[test]
fn section_5_the_hilbert_series_of_a_gluing_is_a_product() {
    for (Gluing { parts, factors }, glued) in gluings() {
        let part = |i: usize| {
            if parts[i] == [1] {
                big("1")
            } else {
                series(&parts[i]).hilbert().0.stretched(factors[i].into())
            }
        };
        assert_eq!(
            part(0)
                .times(&part(1))
                .differenced((factors[0] * factors[1]).into()),
            Series::new(&glued).unwrap().hilbert().0
        );
    }
}

#[test]
fn example_5_3_a_gluing_of_harmonic_semigroups_that_is_not_harmonic() {
    // The paper prints S₂ = ⟨5,7⟩, which lacks 23. Its generators and its 30 integers are those of
    // ⟨5,6⟩.
    assert!(
        Gluing {
            parts: [vec![6, 10, 15], vec![5, 7]],
            factors: [23, 27]
        }
        .check()
        .is_err()
    );
    let glued = Semigroup::new(
        Gluing {
            parts: [vec![6, 10, 15], vec![5, 6]],
            factors: [23, 27],
        }
        .glued(),
    )
    .unwrap();
    assert_eq!(glued.generators(), [135, 138, 162, 230, 345]);
    assert_eq!(
        [&[6, 10, 15][..], &[5, 6], glued.generators()].map(|g| series(g).is_harmonic(Length::Max)),
        [true, true, false]
    );
    let steps = Steps::longest(glued.generators()).unwrap();
    let longest = steps.function();
    let failing: Vec<_> = (0..50_000)
        .filter(|&n| steps.apery.contains(n) && longest(n + 135) != longest(n) + 1)
        .collect();
    let printed = [
        831, 969, 993, 1061, 1131, 1155, 1199, 1223, 1291, 1293, 1317, 1361, 1385, 1429, 1453,
        1455, 1479, 1523, 1547, 1591, 1615, 1617, 1685, 1709, 1753, 1777, 1847, 1915, 1939, 2077,
    ];
    assert_eq!(failing, printed);
}

#[test]
fn definition_5_4_harmonic_gluing_depends_on_the_order() {
    let failure = |factors| {
        Gluing {
            parts: [vec![2, 3], vec![2, 3]],
            factors,
        }
        .first_failure(&[8, 10, 12, 15], Extreme::Longest)
    };
    assert_eq!([failure([4, 5]), failure([5, 4])], [Ok(None), Ok(Some(32))]);
}

#[test]
fn definition_5_4_and_theorem_5_5_over_many_gluings() {
    const COUNT: usize = 4000;
    let mut harmonic = [0, 0];
    for (gluing, glued) in gluings() {
        for f in [Extreme::Longest, Extreme::Shortest] {
            let (lead, trail) = (f.leading_part(), 1 - f.leading_part());
            let [d, e] = [lead, trail].map(|i| gluing.factors[i] as usize);
            let [whole, leading, trailing] = [
                glued.generators(),
                &gluing.parts[lead],
                &gluing.parts[trail],
            ]
            .map(|g| extreme_table(g, f, COUNT));
            let split = |n: usize| {
                (0..=n / e)
                    .filter(|y| (n - e * y).is_multiple_of(d))
                    .find_map(|y| Some(leading[(n - e * y) / d]? + trailing[y]?))
            };
            let failure = (0..COUNT).find(|&n| whole[n] != split(n));
            assert_eq!(
                gluing.first_failure(glued.generators(), f).unwrap(),
                failure.map(|n| n as i64),
                "{gluing:?} {f:?}"
            );
            if failure.is_none() {
                harmonic[lead] += 1;
                let [plain, weighted] = gluing.apery_sums(f).unwrap();
                let first_terms = |table: &[Option<i64>], value: fn(i64) -> i64| {
                    Polynomial::collect(
                        (0..300)
                            .zip(table)
                            .filter_map(|(n, length)| Some((n, value((*length)?)))),
                    )
                };
                let [members, lengths] = [|_| 1, |length| length]
                    .map(|value| first_terms(&leading, value).stretched(d as i64));
                let mut claimed = members.times(&weighted).plus(&lengths.times(&plain), 0);
                claimed.0.retain(|term| term.0 < 300);
                assert_eq!(
                    claimed,
                    first_terms(&whole, |length| length),
                    "{gluing:?} {f:?}"
                );
            }
        }
    }
    assert!(harmonic.iter().all(|&count| count > 100), "{harmonic:?}");
}

#[test]
fn theorem_6_1_chihat_has_one_term_for_two_generators() {
    for (a, b, series) in coprime_pairs() {
        assert_eq!(series.chihat(Length::Max).terms(), [(a * b, (-a).into())]);
        assert_eq!(series.chihat(Length::Min).terms(), [(a * b, (-b).into())]);
    }
}

#[test]
fn remark_6_2_the_number_of_lengths_is_the_denumerant_for_two_generators() {
    coprime_pairs().for_each(|(_, _, series)| assert_eq!(series.chi(Length::Count).0, big("1")));
}

#[test]
fn remark_6_3_chi_against_chihat_for_9_11() {
    let chi = "t^9 t^11 t^18 t^22 t^27 t^33 t^36 t^44 t^45 t^54 t^55 t^63 t^66 t^72 t^77 t^81 \
         t^88 t^90 -7t^99";
    assert_eq!(series(&[9, 11]).chi(Length::Max).0, big(chi));
    assert_eq!(series(&[9, 11]).chihat(Length::Max).0, big("-9t^99"));
}

#[test]
fn problem_7_1_omega_vanishes_far_to_the_left_and_is_quasilinear_to_the_right() {
    let (s, reference) = (semigroup(&[6, 9, 20]), Reference::new(&[6, 9, 20]));
    assert_eq!([-44, -43].map(|n| reference.omega(n)), [0, 1]);
    let last = omega::measure(&s).unwrap().z_dissonance;
    assert_eq!(
        (last..200)
            .filter(|&n| reference.omega(n + 6) != reference.omega(n) + 1)
            .collect::<Vec<_>>(),
        [last]
    );
}

#[test]
fn problem_7_2_the_linf_series_has_no_finite_numerator_over_d() {
    let numerator = linf::measure(&semigroup(&[6, 9, 20])).unwrap().1;
    let times_d = [6, 9, 20]
        .into_iter()
        .fold(numerator, |p, n| p.differenced(n));
    assert_eq!(
        times_d
            .undifferenced(1, usize::MAX)
            .unwrap()
            .undifferenced(35, usize::MAX),
        None
    );
}

#[test]
fn problem_7_3_nabla_has_the_euler_characteristic_of_delta() {
    let reference = Reference::new(&[6, 9, 20]);
    for n in (0..=138).filter(|&n| reference.contains(n)) {
        let vertices = reference.factorizations(n);
        let shares = |set: u32, i: usize| {
            vertices
                .iter()
                .enumerate()
                .all(|(v, z)| set >> v & 1 == 0 || z[i] > 0)
        };
        let faces = (0..1u32 << vertices.len()).filter(|&set| (0..3).any(|i| shares(set, i)));
        assert_eq!(
            reference.chi(n),
            faces
                .map(|set| (-1i64).pow(set.count_ones()))
                .sum::<i64>()
                .into(),
            "{n}"
        );
    }
}
