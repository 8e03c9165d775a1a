//! Reading the user's own list, and trying its hard entries, before anything is written.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, Seek};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

use super::input_columns;
use super::questions::Questions;
use super::request::Request;
use super::store::Survey;
use crate::source::list::Spool;
use crate::source::sieve::{KnownRows, PastLimit, Sieve};
use crate::source::{Flow, GO_ON, Scope, Template};
use nsurvey_language::Selection;
use nsurvey_language::{Expression, Rows};
use nsurvey_lists::{self as lists, Cells, Options, Reading, Rejects, Sink};
use nsurvey_math::columns::{GENERATORS, StagedRow};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{OnFile, Result, refuse};
use nsurvey_math::support::interrupt;
use nsurvey_math::support::observer::{Event, Observer};
use nsurvey_math::support::text::counted;
use nsurvey_math::value::{Field, Heading};

/// A file, the folder of a survey, or `-` for standard input.
pub struct Input {
    pub path: PathBuf,
    options: Options,
    /// Those of the [`Options::facts`], once they are found.
    columns: Vec<Heading>,
    /// The columns of nsurvey that the command uses. A table must not have other values under their names.
    own_columns: Vec<Expression>,
    /// Of standard input or of a pipe, if it must be read twice.
    copy: Option<File>,
}

impl Input {
    pub fn new(path: PathBuf, options: Options) -> Self {
        Self {
            path,
            options,
            columns: Vec::new(),
            own_columns: Vec::new(),
            copy: None,
        }
    }

    /// Reads the table once to learn which of these `names` are its columns, and what they hold.
    /// Returns those that no expression can use, each with the reason.
    fn find_columns(&mut self, names: Vec<String>) -> Result<Vec<(String, String)>> {
        if self.path == Path::new("-") {
            self.copy = Some(lists::seekable(io::stdin().lock())?);
        } else if !self.path.is_file() {
            self.copy = Some(lists::seekable(
                File::open(&self.path).or_refuse("read", &self.path)?,
            )?);
        }
        let (mut cells, mut unusable) = (vec![Cells::default(); names.len()], Vec::new());
        self.options.facts.clone_from(&names);
        let mut add = |line, _, facts: &[Field]| {
            cells
                .iter_mut()
                .zip(facts)
                .for_each(|(cells, cell)| cells.add(line, cell));
            interrupt::check()
        };
        let reading = self.read(&mut add)?;
        for ((name, cells), _) in names
            .into_iter()
            .zip(cells)
            .zip(reading.has_fact)
            .filter(|it| it.1)
        {
            match cells.heading(&name, reading.unit) {
                Ok(heading) => self.columns.push(heading),
                Err(reason) => unusable.push((name, reason)),
            }
        }
        self.options.facts = Heading::names(&self.columns);
        Ok(unusable)
    }

    fn name(&self) -> String {
        if self.path == Path::new("-") {
            "standard input".into()
        } else {
            self.path.display().to_string()
        }
    }

    /// The flags that read this list again, from any folder. Standard input cannot be.
    pub fn flags(&self) -> Option<Vec<String>> {
        let path = std::path::absolute(&self.path)
            .ok()
            .filter(|_| self.path != Path::new("-"))?;
        Some(
            ["--input".into(), path.to_string_lossy().into_owned()]
                .into_iter()
                .chain(self.options.flags())
                .collect(),
        )
    }

    fn read_survey(&self, sink: Sink) -> Result<Reading> {
        let survey = Survey::open(&self.path)?;
        if !self.options.flags().is_empty() {
            refuse!(
                "a survey stores generators, so leave out {}",
                self.options.flags()[0]
            );
        }
        let parts = survey.stored_parts()?.0;
        let each = |visit: &mut dyn FnMut(Vec<u64>) -> Result<()>| {
            for &part in &parts {
                for stored in
                    survey.rows(&survey.summary(part)?.0, &[GENERATORS.name], 0..usize::MAX)?
                {
                    let stored = stored?;
                    (0..stored.count())
                        .try_for_each(|row| visit(stored.generators(row).to_vec()))?;
                }
            }
            Ok(())
        };
        lists::read_rows("the rows of a survey", each, sink)
    }

    fn read(&self, sink: Sink) -> Result<Reading> {
        if self.path.is_dir() {
            return self.read_survey(sink);
        }
        let mut options = self.options.clone();
        options
            .facts
            .extend(self.own_columns.iter().map(|it| it.name.clone()));
        let sink = &mut |line, semigroup: Semigroup, facts: &[Field]| {
            let (facts, stated) = facts.split_at(self.options.facts.len());
            input_columns::admit_same(&self.own_columns, stated, &semigroup)?;
            sink(line, semigroup, facts)
        };
        let reading = match self.path.to_str() {
            _ if let Some(mut copy) = self.copy.as_ref() => {
                copy.rewind()?;
                lists::read_list(copy, &options, sink)
            }
            Some("-") => lists::read_list(io::stdin().lock(), &options, sink),
            _ => lists::read_list(
                File::open(&self.path).or_refuse("read", &self.path)?,
                &options,
                sink,
            ),
        };
        reading.map_err(|error| error.at(self.name()))
    }
}

/// The name of the variable that says where an entry of a file starts.
const LINE: &str = "line";

/// Takes the line of an entry, its semigroup and its [`Given::variables`].
pub type TakeEntry<'a> = &'a mut dyn FnMut(u64, Semigroup, &[Field]) -> Flow;

/// The user's own semigroups.
pub enum Given {
    Input(Input),
    Template(Template),
}

impl Given {
    pub fn name(&self) -> String {
        match self {
            Self::Input(input) => input.name(),
            Self::Template(template) => template.in_words(),
        }
    }

    /// Puts into `scope` the columns of a table that the expressions `texts` name. Returns the names of
    /// those that no expression can use, each with the reason.
    pub fn find_columns(
        &mut self,
        scope: &mut Scope,
        texts: &[&str],
    ) -> Result<Vec<(String, String)>> {
        let texts = Vec::from_iter(texts.iter().copied().chain(scope.only.as_deref()));
        let names = input_columns::candidates(&texts, &scope.definitions);
        let Self::Input(input) = self else {
            return Ok(Vec::new());
        };
        let is_needed = !names.is_empty() && !input.path.is_dir();
        let unusable = is_needed.then(|| input.find_columns(names)).transpose()?;
        scope.input_columns.clone_from(&input.columns);
        input.own_columns = input_columns::own_columns(&texts, &scope.definitions)?;
        Ok(unusable.unwrap_or_default())
    }

    /// The survey whose rows are the list, if it is one.
    pub fn survey(&self) -> Result<Option<Survey>> {
        match self {
            Self::Input(input) if input.path.is_dir() => Survey::open(&input.path).map(Some),
            _ => Ok(None),
        }
    }

    /// The integers that come with each semigroup.
    pub fn variables(&self) -> Vec<String> {
        match self {
            Self::Input(_) => vec![LINE.into()],
            Self::Template(template) => template.variables(),
        }
    }

    /// Sends each entry that `scope` admits to `take`. A file is read to its end even after a
    /// break, as its end may cast doubt on its start.
    pub fn read(&self, scope: &Scope, take: TakeEntry, observer: &dyn Observer) -> Result<Reading> {
        scope.family.check()?;
        let flow = Cell::new(ControlFlow::Continue(()));
        let mut offer = |line: u64, semigroup: Semigroup, variables: &[Field]| {
            interrupt::check()?;
            if flow.get().is_continue() && scope.admits(&semigroup) {
                flow.set(take(line, semigroup, variables)?);
            }
            Ok(())
        };
        let template = match self {
            Self::Input(input) => {
                let mut variables = Vec::new();
                let mut enter = |line: u64, semigroup, facts: &[Field]| {
                    variables.clear();
                    variables.push(Field::Integer(line.into()));
                    variables.extend_from_slice(facts);
                    offer(line, semigroup, &variables)
                };
                return input.read(&mut enter);
            }
            Self::Template(template) => template,
        };
        // The variables of the entry in hand.
        let variables = RefCell::new(Vec::new());
        let expand = |enter: &mut dyn FnMut(Vec<u64>) -> Result<()>| {
            let skipped = template.expand(&mut |numbers, values| {
                variables.replace(values.iter().map(|&it| Field::Integer(it)).collect());
                enter(numbers).map(|()| flow.get())
            })?;
            if skipped > 0 {
                let skipped = counted(skipped, "value");
                observer.hear(Event::Notice(&format_args!(
                    "Skipped {skipped} of the template with a gcd above 1."
                )));
            }
            Ok(())
        };
        lists::read_rows("a template", expand, &mut |line, it, _| {
            offer(line, it, &variables.borrow())
        })
    }

    /// Says what was understood, or refuses the list for its bad entries.
    pub fn conclude(&self, mut reading: Reading, observer: &dyn Observer) -> Result<()> {
        let name = self.name();
        reading
            .skipped()
            .inspect(|it| observer.warn(&format_args!("{name}: {it}")));
        reading.admit().map_err(|error| error.at(&name))?;
        observer.hear(Event::Remark(&format_args!(
            "Read {name} as {}.",
            reading.in_words()
        )));
        Ok(())
    }

    /// The clean list of the entries in `scope`, once each is known to be within the limits.
    pub fn spool(
        &self,
        request: &Request,
        questions: &Questions,
        observer: &dyn Observer,
    ) -> Result<Spool> {
        if let Some(survey) = self.survey()? {
            let (parts, caveats) = survey.stored_parts()?;
            if survey.lacks_some(&parts) {
                refuse!(
                    "{} is an unfinished survey, and a survey of its rows would not say so; finish it first",
                    self.name()
                );
            }
            caveats
                .iter()
                .for_each(|it| observer.warn(&format_args!("{}: {it}", self.name())));
        }
        let kept = match self {
            // A survey does not keep the line.
            Self::Input(input) => 1..1 + input.columns.len(),
            Self::Template(_) => 0..request.variables().len(),
        };
        let (waiting, rejects, known) = Default::default();
        let mut trial = Trial {
            selection: &questions.selection,
            observer,
            is_announced: false,
            waiting,
            rejects,
            known,
        };
        let spool = Spool::new(&|semigroup| questions.cost(semigroup), |write| {
            let mut take = |line, semigroup: Semigroup, variables: &[Field]| {
                if let Err(limit) = semigroup.admit_stored() {
                    trial.rejects.add(line, &limit);
                    return GO_ON;
                }
                let variables = &variables[kept.clone()];
                if variables
                    .iter()
                    .any(|it| matches!(it, Field::Integer(n) if n.unsigned_abs() >= 1 << 63))
                {
                    refuse!(
                        "a variable is past the limit of 64 bits, so leave out --keep-variables"
                    );
                }
                let flow = write(&semigroup, variables);
                trial.offer(line, semigroup, variables);
                flow
            };
            let mut reading = self.read(&request.scope, &mut take, observer)?;
            trial.try_waiting();
            reading.rejects.merge(std::mem::take(&mut trial.rejects));
            self.conclude(reading, observer)
        });
        spool.map(|mut spool| {
            spool.known = trial.known;
            spool
        })
    }

    /// The entries in `scope` with their variables, once all of the list is understood.
    pub fn understood(&self, scope: &Scope, observer: &dyn Observer) -> Result<Spool> {
        Spool::new(&|_| 0.0, |write| {
            let reading = self.read(
                scope,
                &mut |_, semigroup, variables| write(&semigroup, variables),
                observer,
            )?;
            self.conclude(reading, observer)
        })
    }
}

/// Entries that may be past a limit on work. Only computing their rows can tell, so that is done
/// ahead.
struct Trial<'a> {
    selection: &'a Selection,
    observer: &'a dyn Observer,
    is_announced: bool,
    waiting: Vec<(u64, Semigroup, Vec<Field>)>,
    rejects: Rejects,
    /// The run goes on with these, so that no row is computed twice.
    known: KnownRows,
}

impl Trial<'_> {
    const BATCH: usize = 256;
    /// So many rows take about 300 MB. Any more are computed again.
    const MOST_KNOWN: usize = 400_000;

    fn offer(&mut self, line: u64, semigroup: Semigroup, variables: &[Field]) {
        let is_safe = self.selection.is_surely_within_limits(&semigroup);
        self.waiting
            .extend((!is_safe).then(|| (line, semigroup, variables.to_vec())));
        if self.waiting.len() == Self::BATCH {
            self.try_waiting();
        }
    }

    fn try_waiting(&mut self) {
        if !self.waiting.is_empty() && !std::mem::replace(&mut self.is_announced, true) {
            self.observer.hear(Event::Remark(
                &"Some rows could be past a limit, so those are computed before anything is \
                 written.",
            ));
        }
        let tried =
            |sieve: &mut Sieve, (line, semigroup, variables): (u64, Semigroup, Vec<Field>)| {
                let (mut kept, start) = (None, Instant::now());
                let mut keep = |rows: &[&StagedRow], _| {
                    kept = rows.first().map(|&row| row.clone());
                    GO_ON
                };
                let sifted = sieve.sift(
                    |visit| visit(&semigroup, &variables),
                    PastLimit::Refuse,
                    &mut keep,
                );
                (line, sifted.map(|_| kept), start.elapsed())
            };
        let outcomes: Vec<_> = self
            .waiting
            .par_drain(..)
            .map_init(|| Sieve::new(self.selection), tried)
            .collect();
        for (line, outcome, time) in outcomes {
            match outcome {
                Ok(Some(row)) if self.known.len() < Self::MOST_KNOWN => {
                    self.known
                        .insert(row.semigroup.generators().to_vec(), (row, time));
                }
                Ok(_) => {}
                Err(error) => self.rejects.add(line, &error),
            }
        }
    }
}
