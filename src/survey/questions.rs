//! The expressions of a request, checked.

use super::conjecture::Conjecture;
use super::request::{Request, TallyRequest};
use crate::source::sieve::{KnownRows, Sieve};
use crate::table::tally::{LEAST, SEMIGROUPS};
use nsurvey_language::Selection;
use nsurvey_language::{Condition, Expression, Grouping, Vocabulary};
use nsurvey_math::columns::Stages;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Result, refuse};

/// The most conjectures, and the most tallies.
const MOST: usize = 100;
const MAX_NAME: usize = 100;

/// Estimated nanoseconds for what is done with a row: encoding it, which `cargo bench` times, and
/// evaluating a short expression on it.
const STORING: usize = 700;
const CONJECTURE: usize = 20;
const TALLY: usize = 50;
const FUNCTION: usize = 7000;

pub struct Questions {
    pub selection: Selection,
    pub filter: Option<Condition>,
    pub conjectures: Vec<Condition>,
    pub tallies: Vec<Grouping>,
    pub last_columns: Vec<Expression>,
    /// The last of those, which the summary reads too.
    pub function_columns: Vec<Expression>,
    /// The rows of a list that were computed ahead.
    pub known: KnownRows,
    /// Estimated nanoseconds for what is done with a row.
    handling: f64,
}

fn conjectures(request: &Request, vocabulary: &Vocabulary) -> Result<Vec<Condition>> {
    let mut conditions = Vec::new();
    for (index, Conjecture { name, expr }) in request.conjectures.iter().enumerate() {
        if request.conjectures[..index]
            .iter()
            .any(|earlier| earlier.name == *name)
        {
            refuse!("two conjectures are named `{name}`");
        }
        let condition = Condition::new(expr, vocabulary);
        conditions.push(condition.map_err(|error| error.at(format_args!("conjecture `{name}`")))?);
    }
    Ok(conditions)
}

impl Request {
    pub fn grouping(&self, tally: &TallyRequest) -> Result<Grouping> {
        grouping(tally, self.vocabulary())
    }
}

fn grouping(
    TallyRequest { name, keys }: &TallyRequest,
    mut vocabulary: Vocabulary,
) -> Result<Grouping> {
    let is_safe = name
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    if !is_safe || !(1..=MAX_NAME).contains(&name.len()) {
        refuse!(
            "the tally `{name}` names a folder, so its name must be 1 to {MAX_NAME} ASCII \
                 letters, digits, - and _"
        );
    }
    let admitted = |grouping: Grouping| grouping.admit(&[SEMIGROUPS, LEAST]).map(|()| grouping);
    vocabulary.definitions.add_aliases(keys);
    let grouping = Grouping::new(keys, &vocabulary).and_then(admitted);
    grouping.map_err(|error| error.at(format_args!("tally `{name}`")))
}

fn tallies(request: &Request, vocabulary: &Vocabulary) -> Result<Vec<Grouping>> {
    for (index, TallyRequest { name, .. }) in request.tallies.iter().enumerate() {
        // On macOS their folders would be one.
        if request.tallies[..index]
            .iter()
            .any(|earlier| earlier.name.eq_ignore_ascii_case(name))
        {
            refuse!("two tallies are named `{name}`, letter case aside");
        }
    }
    request
        .tallies
        .iter()
        .map(|tally| grouping(tally, vocabulary.clone()))
        .collect()
}

impl Questions {
    pub fn of(request: &Request) -> Result<Self> {
        Self::new(request, &request.vocabulary())
    }

    pub fn new(request: &Request, vocabulary: &Vocabulary) -> Result<Self> {
        for (what, count) in [
            ("conjectures", request.conjectures.len()),
            ("tallies", request.tallies.len()),
        ] {
            if count > MOST {
                refuse!("the {what} are past the limit of {MOST}");
            }
        }
        request.admit_variables()?;
        let (conjectures, tallies) = (
            conjectures(request, vocabulary)?,
            tallies(request, vocabulary)?,
        );
        let last_columns = request.last_columns(vocabulary)?;
        let filter = request
            .filter
            .as_ref()
            .map(|text| Condition::new(text, vocabulary));
        let filter = filter.transpose().map_err(|error| error.at("--where"))?;
        let of_conditions = conjectures.iter().chain(&filter).map(Condition::stages);
        let wanted = of_conditions
            .chain(tallies.iter().map(Grouping::stages))
            .chain(last_columns.iter().map(Expression::stages))
            .fold(Stages::of_survey(&request.with), Stages::and);
        let selection = Selection::new(request.scope.only.as_deref(), vocabulary, wanted)?;

        let storing = if request.no_rows { 0 } else { STORING };
        let of_questions = CONJECTURE * conjectures.len() + TALLY * tallies.len();
        let handling = (storing + of_questions + FUNCTION * request.functions.len()) as f64;
        Ok(Self {
            selection,
            filter,
            conjectures,
            tallies,
            last_columns,
            function_columns: request.function_columns(vocabulary)?,
            known: KnownRows::default(),
            handling,
        })
    }

    pub fn sieve(&self) -> Sieve<'_> {
        Sieve::new(&self.selection).with_known(&self.known)
    }

    /// Estimated nanoseconds for one semigroup.
    pub fn cost(&self, semigroup: &Semigroup) -> f64 {
        self.selection.cost(semigroup, self.handling)
    }
}
