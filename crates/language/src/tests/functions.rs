//! Functions f that are evaluated for all n at once, against plain tables.

use nsurvey_math::fraction::Fraction;

use super::*;

#[test]
fn the_numerators_are_whole() {
    assert_values(&[
        ("terms(chi(max_len)) = max_len_chi_terms", "true"),
        (
            "len(chihat(lambda n: num_len(n))) - 1 = num_len_chihat_degree",
            "true",
        ),
        (
            "terms(numerator(linf, [1, generator_sum])) = linf_terms",
            "true",
        ),
        ("terms(chi(omega)) = omega_chi_terms", "true"),
        ("chi(linf)", "null"),
        ("chi(lambda n: 0)", "[]"),
        ("chi(lambda n: 1 // (n > 6)::INT)", "null"),
        ("chi(lambda n: n = 0, 36)[1:7]", "[1,0,0,0,0,0,-1]"),
        ("len(chi(lambda n: n = 0, 36))", "37"),
        (
            "[half_period, half_dissonance, half_harmonic::INT]",
            "[1,43,1]",
        ),
        ("half_chi_coefficients[1]", "3"),
        ("quotient(3).half_dissonance", "1"),
        ("quotient(6).numerator(lambda n: n, [1, 1])", "[0,1]"),
    ]);
    assert_refusals(&[
        (
            "chi(lambda n: n = 0, 34)",
            "N = 34 cuts off terms of a numerator of degree 35",
        ),
        ("chi(linf, 1000)", "no polynomial"),
        (
            "chi(lambda n: 1 + catenary(n))",
            "`catenary(n)` is not known",
        ),
        (
            "chi(lambda n: n * max_len(n))",
            "`n * max_len(n)` is not known",
        ),
        ("chi(lambda n: len(lengths(n)))", "`fit` it along x"),
        ("chi(lambda n: floor(sqrt(2) * n))", "is not known"),
        ("chi(lambda n: n % 10^8)", "past the limit of 10,000,000"),
        (
            "chi(lambda n: greatest(n, 10^15))",
            "past the limit of 10,000,000",
        ),
        ("chi(lambda n: 2^59 * n)", "overflow"),
        ("numerator(linf, [0])", "positive"),
    ]);
}

impl Maker {
    /// A function of x that settles.
    fn settling(&mut self, depth: u32) -> String {
        let plain = [
            "x",
            "max_len(x)",
            "min_len(x)",
            "num_len(x)",
            "omega(x)",
            "omega_z(x - 9)",
            "linf(x)",
            "max_len(2 * x - 7)",
            "min_len(60 - x)",
            "max_weight(x, [g % 3 - 1 FOR g IN generators])",
            "min_weight(x + 1, [-g % 4 FOR g IN generators])",
            "num_len(x / 2)",
            "genus",
            "3",
            "-2",
            "40",
            "1/2",
        ];
        let compound = [
            "# + #",
            "# - #",
            "2 * #",
            "# / 3",
            "# // 2",
            "# // -3",
            "# % 3",
            "(# % 2) * #",
            "abs(#)",
            "floor(#)",
            "ceil(#)",
            "(# / 2)::INT",
            "least(#, #)",
            "greatest(#, 30)",
            "max_len(#)",
            "gcd(floor(#) % 4, 6)",
            "(floor(#) % 3) ^ 2",
            "CASE WHEN ? THEN # ELSE # END",
            "greatest(CASE WHEN ? THEN # END, -5)",
            "(?)::INT",
            "list_sum([max_len(x - g) + # FOR g IN generators])",
            "list_max([#, #, CASE WHEN ? THEN # END])",
            "len([g FOR g IN generators IF in_semigroup(x - g)])",
            "terms([#, x % 2])",
            "least(7, list_min([i * g + # FOR g, i IN [g FOR g IN generators IF (x + g) % 2 = 0]]))",
            "list_reduce(generators, lambda a, g: greatest(a, # - g), 0)",
        ];
        let conditions = [
            "# < #",
            "# = #",
            "# >= # AND NOT # <> 3",
            "# BETWEEN 2 AND 20 OR # IN (1, 2)",
            "in_semigroup(# - 3)",
            "# IN generators",
            "# IN maximal_ideal + 2",
            "exists(g IN generators, # > 5 * g)",
            "(# // 0) IS NULL",
            "forall(g IN [g FOR g IN generators IF g < x], # <> g)",
        ];
        let form = self
            .0
            .choice(if depth == 0 { &plain[..] } else { &compound })
            .unwrap();
        self.filled(form, &conditions, depth)
    }

    fn filled(&mut self, form: &str, conditions: &[&str], depth: u32) -> String {
        let part = |letter| match letter {
            '#' => {
                let depth = self.0.u32(0..depth.max(1));
                format!("({})", self.settling(depth))
            }
            '?' => {
                let condition = self.0.choice(conditions).unwrap();
                self.filled(condition, conditions, depth)
            }
            _ => letter.to_string(),
        };
        form.chars().map(part).collect()
    }
}

fn numbers(list: &Field) -> Option<Vec<Fraction>> {
    let Field::List(items) = list else {
        return None;
    };
    items.iter().map(Field::fraction).collect()
}

/// The coefficients of a series times 1 − t^`step`.
fn differenced(series: &[Fraction], step: usize) -> Vec<Fraction> {
    let at = |n: usize| {
        n.checked_sub(step)
            .map_or(series[n].clone(), |it| &series[n] - &series[it])
    };
    (0..series.len()).map(at).collect()
}

#[test]
fn seeded_functions_agree_with_plain_tables() {
    const LAST: usize = 4000;
    let (mut maker, mut compared) = (Maker(Rng::with_seed(2018)), 0);
    let families: [&[u32]; 5] = [&[2, 3], &[3, 5, 7], &[4, 5, 11], &[4, 6, 9], &[5, 6, 7, 9]];
    let late = ["greatest(max_len(x), 500)", "least(x - 1500, min_len(x))"].map(String::from);
    for (round, f) in late
        .into_iter()
        .chain((0..400).map(|it| maker.settling(1 + it % 3)))
        .enumerate()
    {
        let (generators, vocabulary) = (families[round % 5], vocabulary(&format!("f(x) := {f};")));
        let mut rows = [StagedRow::unmeasured(&semigroup(generators))];
        let mut ask = |text: &str| match values(text, &vocabulary, &mut rows) {
            Ok(mut values) => values.remove(0),
            Err(error) => panic!("{f} on {generators:?}: {error}"),
        };
        let table = numbers(&ask(&format!(
            "[CASE WHEN in_semigroup(x) THEN f(x) ELSE 0 END FOR x IN 0..{LAST}]"
        )));
        let (table, period) = (table.unwrap(), ask("f_period").number().unwrap() as usize);
        let square = numbers(&ask("numerator(f, [f_period, f_period])")).unwrap();
        let padded = |list: &[Fraction]| {
            Vec::from_iter((0..=LAST).map(|n| list.get(n).cloned().unwrap_or(Fraction::ZERO)))
        };
        let over = |steps: &[usize]| {
            steps
                .iter()
                .fold(table.clone(), |series, &it| differenced(&series, it))
        };
        assert_eq!(padded(&square), over(&[period; 2]), "{f} on {generators:?}");
        if square.len() + 4 * period > LAST {
            continue;
        }
        compared += 1;

        // The table is long enough to show the least period, and whether χ is a polynomial.
        let ends = |series: &[Fraction]| {
            series[LAST - 2 * period..]
                .iter()
                .all(|it| it.sign().is_eq())
        };
        assert!(
            (1..period).all(|it| period % it > 0 || !ends(&over(&[it; 2]))),
            "{f}"
        );
        let chi = over(&Vec::from_iter(generators.iter().map(|&it| it as usize)));
        assert_eq!(
            numbers(&ask("chi(f)")).map(|it| padded(&it)),
            ends(&chi).then_some(chi),
            "{f}"
        );
        let mut lines = table.clone();
        for n in (0..LAST - 2 * period).rev() {
            lines[n] = &(&lines[n + period] + &lines[n + period]) - &lines[n + 2 * period];
        }
        let (apery, frobenius) = (
            semigroup(generators).apery_set(),
            semigroup(generators).frobenius(),
        );
        let mut exceptions = (0..LAST)
            .filter(|&n| lines[n] != table[n])
            .map(|n| n as i64);
        let dissonance = exceptions.clone().fold(frobenius, i64::max);
        assert_eq!(
            ask("f_dissonance"),
            Field::Integer(dissonance.into()),
            "{f}"
        );
        assert_eq!(
            ask("f_harmonic"),
            Field::Boolean(!exceptions.any(|n| apery.contains(n))),
            "{f}"
        );
    }
    assert!(compared > 350, "{compared}");
}
