//! The page of one semigroup.

use super::function::OwnFunction;
use super::invariants::invariants;
use super::page::{Page, Visibility, denominator};
use crate::figures::chart::{Chart, Curve, Point};
use nsurvey_math::columns::{self, Extras, SeriesForm, Shown, Stage, StagedRow};
use nsurvey_math::semigroup::limits::MAX_GENERATOR;
use nsurvey_math::semigroup::{AperySet, Semigroup};
use nsurvey_math::series::quasipolynomial::SquareForm;
use nsurvey_math::series::sparse::Bases;
use nsurvey_math::series::{Expanded, Length, Polynomial};
use nsurvey_math::support::error::{Result, refuse};

/// The most entries of any part that is longer than the generators are large, and of one to be
/// drawn.
const MOST_LISTED: usize = 250_000;
const MOST_DRAWN: usize = 2_500_000;

struct Writer<'a> {
    page: Page,
    semigroup: &'a Semigroup,
    /// `None` if the generators are too large.
    apery: Option<AperySet>,
    most: usize,
}

impl Writer<'_> {
    fn hilbert_forms(&mut self) {
        let (page, a) = (&mut self.page, self.semigroup.multiplicity());
        let Some(apery) = &self.apery else {
            page.omit("apery_set", "Apery set");
            return page.omit("hilbert_series", "other numerators");
        };
        let apery = Polynomial::of_set(apery.least.iter().copied());
        page.list(
            "apery_set",
            &format!("Apery set of {a}"),
            &apery.0.iter().map(|term| term.0).collect::<Vec<_>>(),
        );
        page.polynomial(
            "hilbert_series.apery",
            &format!("numerator over {}", denominator([a])),
            &apery,
        );
        match apery.differenced(1).undifferenced(a, self.most) {
            Some(polynomial) => page.polynomial(
                "hilbert_series.p_s",
                "numerator P_S over (1 - t)",
                &polynomial,
            ),
            None => page.omit("hilbert_series.p_s", "numerator P_S over (1 - t)"),
        }
    }

    /// The form over (1 − t^p)², the quasipolynomial g, and f − g.
    fn eventual(&mut self, shown: &Shown) {
        let &Shown {
            ref name,
            ref base,
            period,
            dissonance,
            ..
        } = shown;
        let outer = [
            self.semigroup.multiplicity(),
            self.semigroup.max_generator(),
        ];
        let (over, first) = match shown.form {
            SeriesForm::OnSemigroup => (outer, 0),
            SeriesForm::OnIntegers => (outer, -self.semigroup.frobenius()),
            SeriesForm::Over(over) => (over, 0),
        };
        let (page, key) = (&mut self.page, |part: &str| {
            format!("functions.{name}.{part}")
        });
        page.fact(&key("period"), "period p", period);
        // For a period that is a product of two generators, this form has about that many terms.
        let form = base
            .as_ref()
            .filter(|_| self.apery.is_some())
            .and_then(|base| SquareForm::new(base, over, period, 4 * self.most));
        let label = format!("numerator over {}^2", denominator([period]));
        match &form {
            Some(form) => page.polynomial(&key("square_numerator"), &label, &form.numerator),
            None => page.omit(&key("square_numerator"), &label),
        }
        match form
            .as_ref()
            .and_then(|form| form.quasipolynomial(self.most))
        {
            Some(g) => {
                let has_one_step = g.steps.iter().all(|it| *it == g.steps[0]);
                let step = match g.steps[0] {
                    _ if !has_one_step => format!("s(n mod {period}) "),
                    1 => String::new(),
                    step => step.to_string(),
                };
                page.formula(
                    "eventual quasipolynomial",
                    format!("g(n) = ({step}n + c(n mod {period})) / {period}"),
                );
                match has_one_step {
                    true => page.data(&key("step"), g.steps[0]),
                    false => page.list(&key("steps"), "steps s(0), s(1), …", &g.steps),
                }
                page.list(&key("constants"), "constants c(0), c(1), …", &g.constants);
            }
            None => page.omit(&key("constants"), "eventual quasipolynomial"),
        }
        let Some(differences) = form.and_then(|form| form.differences(first, self.most)) else {
            return page.omit(&key("differences"), "where f differs from g");
        };
        let (inside, outside): (Vec<_>, Vec<_>) = differences.0.iter().partition(|term| {
            self.apery
                .as_ref()
                .is_some_and(|apery| apery.contains(term.0))
        });
        let (json, spell) = (
            |(n, e): &(i64, i64)| format!("[{n},{e}]"),
            |(n, e): &(i64, i64)| format!("{n} → {e}"),
        );
        page.list_with(
            &key("differences"),
            "f - g on S, where it is not 0",
            &inside,
            json,
            spell,
        );
        page.list_with(
            &key("differences_off_s"),
            "f - g off S, where it is not 0",
            &outside,
            json,
            spell,
        );
        let line = |name: &str, terms: &[(i64, i64)]| {
            Curve::new(
                name,
                terms
                    .iter()
                    .map(|&(n, e)| Point::plain(n as f64, e as f64))
                    .collect(),
            )
        };
        let frobenius = self.semigroup.frobenius();
        self.page.charts.push(Chart {
            x_label: "n".into(),
            y_label: format!("{name}: f − g, where not 0"),
            lines: vec![line("n in S", &inside), line("n not in S", &outside)],
            marks: vec![
                (format!("F = {frobenius}"), frobenius as f64),
                (
                    format!("dissonance point = {dissonance}"),
                    dissonance as f64,
                ),
            ],
            scatter: true,
            ..Chart::default()
        });
    }
}

fn apery_set(semigroup: &Semigroup) -> Option<AperySet> {
    (semigroup.max_generator() <= MAX_GENERATOR as i64).then(|| semigroup.apery_set())
}

/// The page of all that is within the limits. It names the rest, and keeps the refusal.
pub fn show(
    semigroup: &Semigroup,
    extras: &Extras,
    own: &[OwnFunction],
    draw: bool,
) -> Result<Page> {
    let Err(limit) = StagedRow::new(semigroup, extras) else {
        return whole(semigroup, extras, own, draw);
    };
    let is_within = |extras: Extras| StagedRow::new(semigroup, &extras).is_ok();
    let (mut page, shown) = if !extras.is_empty() && is_within(Extras::new()) {
        let within = extras
            .iter()
            .copied()
            .filter(|&extra| is_within([extra].into()))
            .collect();
        (
            whole(semigroup, &within, own, draw)?,
            columns::stored(&within),
        )
    } else {
        let mut row = StagedRow::unmeasured(semigroup);
        row.reach(Stage::Type.into())?;
        let known: Vec<_> = columns::stored(extras)
            .into_iter()
            .filter(|column| column.stage <= Stage::Type)
            .collect();
        (
            invariants(&row, &known, apery_set(semigroup).as_ref(), MOST_LISTED),
            known,
        )
    };
    let names = columns::stored(extras)
        .into_iter()
        .map(|column| column.name);
    page.leave_out(
        &names
            .filter(|name| shown.iter().all(|column| column.name != *name))
            .collect::<Vec<_>>(),
        limit,
    );
    Ok(page)
}

fn whole(semigroup: &Semigroup, extras: &Extras, own: &[OwnFunction], draw: bool) -> Result<Page> {
    let row = StagedRow::new(semigroup, extras)?;
    let most = if draw {
        MOST_DRAWN
    } else {
        MOST_LISTED.max(semigroup.max_generator().min(MAX_GENERATOR as i64) as usize)
    };
    let apery = apery_set(semigroup);
    let page = invariants(&row, &columns::stored(extras), apery.as_ref(), MOST_LISTED);
    let mut writer = Writer {
        page,
        semigroup,
        most,
        apery,
    };
    let page = &mut writer.page;

    let expanded = Expanded::new(semigroup)?;
    let longest_base = if writer.apery.is_some() { 16 * most } else { 0 };
    let of_length = |f: Length| Shown {
        name: f.name().into(),
        heading: format!("f = {}", f.name()),
        base: expanded.base(semigroup, f, longest_base),
        form: SeriesForm::OnSemigroup,
        period: f.period(semigroup),
        dissonance: row.measures.lengths[f].dissonance,
    };
    let mut series: Vec<Shown> = Length::ALL.map(of_length).into();
    let Expanded {
        hilbert,
        mut expansions,
        ..
    } = expanded;
    for series_of in extras.iter().filter_map(|extra| extra.group().series) {
        for shown in series_of(&row)? {
            if let (Some(base), SeriesForm::OnSemigroup | SeriesForm::OnIntegers) =
                (&shown.base, shown.form)
            {
                expansions.extend(
                    Bases::of_hilbert(semigroup)
                        .expand(semigroup, std::slice::from_ref(base))?
                        .1,
                );
            }
            series.push(shown);
        }
    }
    let over = denominator(semigroup.generators().iter().map(|&n| n.into()));
    page.visibility = Visibility::InBrief;
    page.heading("Numerators over the product of 1 - t^n for each generator n (--full gives more)");
    page.terms("Hilbert series", &hilbert);
    page.visibility = Visibility::InFull;
    page.heading("Hilbert series H");
    page.formula("D", over);
    page.polynomial("numerators.hilbert", "numerator over D", &hilbert);
    writer.hilbert_forms();
    let mut expansions = expansions.iter();
    for shown in &series {
        let (page, key) = (&mut writer.page, |suffix: &str| {
            format!("numerators.{}{suffix}", shown.name)
        });
        page.heading(&shown.heading);
        if let (SeriesForm::Over(over), Some(base)) = (shown.form, &shown.base) {
            page.polynomial(
                &key(""),
                &format!("numerator over {}", denominator(over)),
                base,
            );
            page.terms(
                &format!("{}, over {} alone", shown.name, denominator(over)),
                base,
            );
        } else if let Some(expansion) = expansions.next() {
            page.polynomial(
                &key("_chi"),
                "χ numerator (the series times D)",
                &expansion.chi,
            );
            page.terms(&format!("{} χ", shown.name), &expansion.chi);
            if matches!(shown.form, SeriesForm::OnSemigroup) {
                page.polynomial(
                    &key("_chihat"),
                    "χ̂ numerator (the series less λH, times D)",
                    &expansion.chihat,
                );
                page.terms(&format!("{} χ̂", shown.name), &expansion.chihat);
            }
        }
        writer.eventual(shown);
    }
    for function in own {
        if let Some(shown) = function.describe(semigroup, &mut writer.page)? {
            writer.eventual(&shown);
        }
    }
    if draw && writer.page.charts.is_empty() {
        refuse!(
            "f − g is past the limit of {most} points for every function, so it cannot be drawn; \
             leave out the figure"
        );
    }
    Ok(writer.page)
}
