//! `run`, and stored surveys. Keywords become flags, and go through the command's own
//! parser.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::convert::raised;
use super::convert::{command, other_command};
use super::table::Table;
use super::work::apart;
use crate::cli::arguments::Command;
use crate::cli::surveys;
use crate::report::{self, headline};
use crate::survey::status::Status;
use crate::survey::store::{self, ROWS};
use crate::survey::verdict::warn_of_untested;
use crate::table::tally::{self, AfterMean, Tally};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::suggestion;

/// Returns the folder of the survey.
#[pyfunction]
pub fn run(keywords: &Bound<PyDict>, listener: &Bound<PyAny>) -> PyResult<PathBuf> {
    let (Command::Run(args), _) = command("run", keywords, &[])? else {
        return Err(other_command());
    };
    listener.setattr("quiet", args.work.quiet)?;
    apart(listener, args.work.threads, move |observer| {
        let survey = surveys::survey(&args, observer)?;
        survey.rounding().inspect(|warning| observer.warn(warning));
        if let (done, true) = survey
            .done_and_missing()
            .map(|(done, missing)| (done, missing.is_empty()))?
            && !survey.request().conjectures.is_empty()
        {
            warn_of_untested(&survey, &headline::total(&survey, &done)?, observer);
        }
        Ok(survey.folder)
    })
}

/// Each call reads the folder afresh, as other processes may be at work in it.
#[pyclass(frozen, module = "nsurvey._native")]
pub struct Survey {
    #[pyo3(get)]
    folder: PathBuf,
}

impl Survey {
    fn with<T: Send + 'static>(
        &self,
        listener: &Bound<PyAny>,
        threads: Option<usize>,
        work: impl FnOnce(store::Survey, &dyn Observer) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let folder = self.folder.clone();
        apart(listener, threads, move |observer| {
            work(store::Survey::open(&folder)?, observer)
        })
    }
}

/// The finished parts, with a warning for each reason why their `table` is not about the whole
/// family.
fn done(survey: &store::Survey, table: &str, observer: &dyn Observer) -> Result<Vec<usize>> {
    let (done, missing) = survey.done_and_missing()?;
    let caveats = if table == ROWS {
        survey.caveats(&done, &missing)
    } else {
        survey.summary_caveats(&done, &missing)
    };
    caveats?.iter().for_each(|caveat| observer.warn(caveat));
    Ok(done)
}

#[pymethods]
impl Survey {
    #[new]
    fn new(folder: PathBuf) -> PyResult<Self> {
        store::Survey::open(&folder).map_err(raised)?;
        Ok(Self {
            folder: std::path::absolute(folder)?,
        })
    }

    /// Whether it is complete, and what `status` prints.
    fn status(&self, listener: &Bound<PyAny>) -> PyResult<(bool, String)> {
        self.with(listener, None, |survey, _| {
            Status::of(&survey, None).map(|status| (status.complete, status.to_string()))
        })
    }

    fn files(&self, table: String, listener: &Bound<PyAny>) -> PyResult<Vec<PathBuf>> {
        self.with(listener, None, move |survey, observer| {
            Ok(survey.files(&table, &done(&survey, &table, observer)?))
        })
    }

    fn tally(&self, name: String, listener: &Bound<PyAny>) -> PyResult<Table> {
        self.with(listener, None, move |survey, observer| {
            let (tallies, mut total) = (&survey.request().tallies, Tally::default());
            let Some(index) = tallies.iter().position(|tally| tally.name == name) else {
                let names = tallies.iter().map(|tally| tally.name.as_str());
                refuse!(
                    "this survey has no tally `{name}`{}",
                    suggestion(&name, names)
                );
            };
            let done = done(&survey, &store::tally_table(&tallies[index]), observer)?;
            survey.add_tally(index, &done, &mut total)??;
            let after_mean = survey
                .sampling(&done)?
                .map_or(AfterMean::Nothing, |it| AfterMean::on(it.basis()));
            let grouping = survey.request().grouping(&tallies[index])?;
            Table::of_lines(tally::lines(&grouping, &total.finish(), after_mean))
        })
    }

    fn report(&self, path: Option<PathBuf>, listener: &Bound<PyAny>) -> PyResult<PathBuf> {
        let path = path.unwrap_or_else(|| report::default_path(&self.folder, false));
        self.with(listener, None, move |survey, observer| {
            survey
                .unfinished(&survey.done_and_missing()?.1)
                .inspect(|warning| observer.warn(warning));
            survey.rounding().inspect(|warning| observer.warn(warning));
            report::write(&[survey], &path).map(|_| path)
        })
    }
}
