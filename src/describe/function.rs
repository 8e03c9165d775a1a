//! A function of the user's, on the page of a semigroup or of an element.

use nsurvey_language::syntax::quoted;
use nsurvey_language::{Expression, Vocabulary};
use nsurvey_math::columns::{SeriesForm, Shown};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::series::Polynomial;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Deaf;
use nsurvey_math::value::Field;

use super::columns::{line, row};
use super::page::{Page, Visibility};
use crate::table::summary::own_profile;

pub struct OwnFunction<'a> {
    name: &'a str,
    vocabulary: &'a Vocabulary,
    /// Those that a survey stores.
    columns: Vec<Expression>,
}

/// From a list of all its `coefficients`, each of which is spelt by `spell`.
fn polynomial<C>(
    coefficients: &Field,
    spell: impl Fn(&Field) -> Option<C>,
) -> Option<Polynomial<C>> {
    let Field::List(all) = coefficients else {
        return None;
    };
    let terms = (0..).zip(all).filter(|it| *it.1 != Field::Integer(0));
    terms
        .map(|(exponent, it)| Some((exponent, spell(it)?)))
        .collect::<Option<_>>()
        .map(Polynomial)
}

fn word(field: &Field) -> Option<i64> {
    field.fraction()?.to_i128()?.try_into().ok()
}

impl<'a> OwnFunction<'a> {
    pub fn new(name: &'a str, vocabulary: &'a Vocabulary) -> Result<Self> {
        Ok(Self {
            columns: Expression::of_function(name, vocabulary)
                .map_err(|error| error.at("--with"))?,
            name,
            vocabulary,
        })
    }

    fn expressions(&self, text: &str) -> Result<Vec<Expression>> {
        Expression::list(text, self.vocabulary, &Deaf)
    }

    pub(super) fn describe_at(&self, semigroup: &Semigroup, n: i64, page: &mut Page) -> Result<()> {
        let text = format!(
            "CASE WHEN in_semigroup({n}) THEN {}({n}) ELSE 0 END",
            quoted(self.name)
        );
        page.field(self.name, &line(semigroup, &self.expressions(&text)?)?[0]);
        Ok(())
    }

    /// Writes its columns and its numerators. Returns its series, if it has one.
    pub(super) fn describe(&self, semigroup: &Semigroup, page: &mut Page) -> Result<Option<Shown>> {
        let (name, f) = (self.name, quoted(self.name));
        let period = quoted(&format!("{name}_period"));
        let mut columns = self.columns.clone();
        columns.extend(self.expressions(&period)?);
        let values = line(semigroup, &columns)?;
        let heading = format!("f = {name}");
        page.visibility = Visibility::Always;
        page.heading(&heading);
        for (column, value) in columns.iter().zip(&values) {
            page.field(&column.name, value);
        }
        let Some(period) = values.last().and_then(word) else {
            page.note("A value of f on the semigroup is NULL, so it has no series.");
            return Ok(None);
        };
        // Each may be too long to list.
        let texts = [
            format!("chi({f})"),
            format!("chihat({f})"),
            format!("numerator({f}, [{period}, {period}])"),
        ];
        let lists = self.expressions(&texts.join(", "))?;
        let lists = Expression::line(&lists, &[&row(semigroup, &lists)?].as_slice())?;
        for (suffix, label, list) in [
            ("chi", "χ numerator", &lists[0]),
            ("chihat", "χ̂ numerator", &lists[1]),
        ] {
            let key = format!("numerators.{name}_{suffix}");
            match polynomial(list, |it| Some(it.json())) {
                Some(numerator) => page.polynomial(&key, label, &numerator),
                None if values[2].is_null() => page.note(format!("The {label} is no polynomial.")),
                None => page.omit(&key, label),
            }
        }
        page.visibility = Visibility::InFull;
        Ok(Some(Shown {
            name: name.into(),
            heading,
            base: polynomial(&lists[2], word),
            form: SeriesForm::Over([period; 2]),
            period,
            dissonance: own_profile(&values).dissonance,
        }))
    }
}
