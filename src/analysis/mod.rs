//! Answers from stored surveys and from single semigroups.

pub mod check;
pub mod export;
pub mod headline;
pub mod query;

use crate::error::{Result, refuse};
use crate::survey::store::Survey;

/// The finished parts of a survey whose rows are about to be read, and every reason why those
/// rows are not the whole family.
fn stored_parts(survey: &Survey) -> Result<(Vec<usize>, Vec<String>)> {
    if survey.request().no_rows {
        refuse!(
            "{} was run with --no-rows, so it stores no rows; see `nsurvey report`, or run a survey with --conjecture",
            survey.folder.display()
        );
    }
    let (done, missing) = survey.done_and_missing()?;
    Ok((done, survey.unfinished(&missing).into_iter().chain(filtered(survey)).collect()))
}

fn filtered(survey: &Survey) -> Option<String> {
    let filter = survey.request().filter.as_ref()?;
    Some(format!("FILTERED SURVEY: it stores only the rows where `{filter}`, so they are not the whole family."))
}

/// How many values of the Frobenius number to show as one, so that `span` of them fit `most` lines.
fn bin_width(span: i64, most: i64) -> i64 {
    let round = (0..13).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
    round.into_iter().find(|width| width * most >= span).unwrap_or(span)
}

/// The label of the `bin`th run of `width` positive integers, within `least..=largest`.
fn bin_label(bin: i64, width: i64, (least, largest): (i64, i64)) -> String {
    let (first, last) = ((bin * width + 1).max(least), ((bin + 1) * width).min(largest));
    if first == last { first.to_string() } else { format!("{first}–{last}") }
}
