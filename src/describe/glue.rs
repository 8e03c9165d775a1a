//! The page of one gluing.

use serde_json::json;

use super::page::{Page, denominator};
use nsurvey_lists::{EntryKind, Options, read_semigroup};
use nsurvey_math::columns::GENERATORS;
use nsurvey_math::columns::gluing::Extreme;
use nsurvey_math::semigroup::gluing::Gluing;
use nsurvey_math::semigroup::limits::MAX_GENERATOR;
use nsurvey_math::semigroup::{Semigroup, angled};
use nsurvey_math::series::{Length, Polynomial, Series};
use nsurvey_math::support::error::{Error, Result, refuse};

/// The minimal generators of a part, and its Hilbert numerator.
fn part(text: &str) -> Result<(Vec<u32>, Polynomial<num_bigint::BigInt>)> {
    match read_semigroup(
        text,
        &Options {
            kind: Some(EntryKind::Generators),
            ..Options::default()
        },
    ) {
        Err(Error::Naturals) => Ok((vec![1], Polynomial::of_set([0]).into_big())),
        semigroup => {
            let semigroup = semigroup?;
            semigroup.admit()?;
            Ok((
                semigroup.generators().to_vec(),
                Series::new(&semigroup)?.hilbert().0.clone(),
            ))
        }
    }
}

pub fn glue(texts: [&str; 2], factors: &[u64]) -> Result<Page> {
    let &[d1, d2] = factors else {
        refuse!("--factors takes two numbers, as in --factors 23,27")
    };
    if d1.max(d2) > MAX_GENERATOR {
        refuse!(
            "the factor {} is past the limit of {MAX_GENERATOR} on a generator",
            d1.max(d2)
        );
    }
    let ((first, k1), (second, k2)) = (
        part(texts[0]).map_err(|e| e.at("S1"))?,
        part(texts[1]).map_err(|e| e.at("S2"))?,
    );
    let gluing = Gluing {
        parts: [first, second],
        factors: [d1 as u32, d2 as u32],
    };
    gluing.check()?;
    let semigroup = Semigroup::new(gluing.glued())?;
    semigroup.admit()?;
    let series = Series::new(&semigroup)?;

    let mut page = Page::default();
    page.heading(format!(
        "S = {d1}·{} + {d2}·{}",
        angled(&gluing.parts[0]),
        angled(&gluing.parts[1])
    ));
    page.data("parts", json!(gluing.parts));
    page.data("factors", json!(factors));
    page.list(GENERATORS.name, GENERATORS.name, semigroup.generators());
    page.fact("frobenius", "frobenius", semigroup.frobenius());
    page.fact("genus", "genus", semigroup.genus());

    page.heading("Hilbert series");
    page.formula(
        "product formula",
        format!(
            "H(t) = {} H_1(t^{d1}) H_2(t^{d2})",
            denominator([(d1 * d2) as i64])
        ),
    );
    page.formula(
        "D",
        denominator(semigroup.generators().iter().map(|&n| n.into())),
    );
    let product = k1
        .stretched(d1 as i64)
        .times(&k2.stretched(d2 as i64))
        .differenced((d1 * d2) as i64);
    page.polynomial(
        "numerators.hilbert",
        "numerator over D, by that formula",
        &product,
    );

    for (extreme, f, letter) in [
        (Extreme::Longest, Length::Max, "M"),
        (Extreme::Shortest, Length::Min, "m"),
    ] {
        let (name, failure) = (
            f.name(),
            gluing.first_failure(semigroup.generators(), extreme)?,
        );
        page.heading(format!("f = {name}"));
        page.fact(
            &format!("{name}_harmonic_gluing"),
            &format!("{letter}-harmonic gluing"),
            failure.is_none(),
        );
        let key = format!("{name}_first_failure");
        if let Some(n) = failure {
            page.fact(&key, "first failing element", n);
            continue;
        }
        page.data(&key, "null");
        let (lead, trail) = (extreme.leading_part() + 1, 2 - extreme.leading_part());
        let (d, e) = (factors[lead - 1], factors[trail - 1]);
        let [plain, weighted] = gluing.apery_sums(extreme)?;
        page.formula(
            "the theorem's series",
            format!("H_f(t) = H_{lead}(t^{d}) W(t) + (H_f)_{lead}(t^{d}) A(t)"),
        );
        page.note(format!(
            "A sums t^{e}n over the Apery set of {d} in S{trail}, and W weights each term by \
             {name}(n) there."
        ));
        page.polynomial(&format!("theorem.{name}.apery"), "A", &plain);
        page.polynomial(&format!("theorem.{name}.weighted"), "W", &weighted);
        page.polynomial(
            &format!("numerators.{name}_chi"),
            "its numerator over D",
            &series.chi(f).0,
        );
    }
    Ok(page)
}
