//! Answers from stored surveys and from single semigroups.

mod bins;
mod chart;
pub mod check;
pub mod export;
pub mod headline;
pub mod inspect;
pub mod query;
pub mod report;

use crate::error::{Result, refuse};
use crate::survey::store::Survey;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum TableFormat {
    #[default]
    Text,
    Json,
    Csv,
}

/// Every reason why the stored rows are not the whole family.
fn caveats(survey: &Survey, missing: &[usize]) -> Vec<String> {
    let request = survey.request();
    let filtered = request.filter.iter().map(|filter| {
        format!("FILTERED SURVEY: it stores only the rows where `{filter}`, so they are not the whole family.")
    });
    let empty = request.no_rows.then(|| "This survey was run with --no-rows, so it stores no rows.".to_owned());
    survey.unfinished(missing).into_iter().chain(filtered).chain(empty).collect()
}

/// The finished parts of a survey whose rows are about to be read, and its [`caveats`].
fn stored_parts(survey: &Survey) -> Result<(Vec<usize>, Vec<String>)> {
    if survey.request().no_rows {
        refuse!(
            "{} was run with --no-rows, so it stores no rows; see `nsurvey report`, or run a survey with --conjecture",
            survey.folder.display()
        );
    }
    let (done, missing) = survey.done_and_missing()?;
    Ok((done, caveats(survey, &missing)))
}

/// Writes a file that the user named. It is their mistake if it cannot be made, and a failure if it
/// cannot be filled.
pub fn save(path: &std::path::Path, text: &str) -> Result<()> {
    use crate::error::OnFile;
    use std::io::Write;
    std::fs::File::create(path).or_refuse("write", path)?.write_all(text.as_bytes()).or_fail("write", path)
}
