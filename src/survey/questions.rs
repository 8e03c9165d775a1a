//! The expressions of a request, checked.

use super::conjecture::Conjecture;
use super::request::{Request, TallyRequest};
use crate::source::sieve::{KnownRows, Sieve};
use crate::table::tally::{LEAST, SEMIGROUPS};
use nsurvey_math::columns::Stages;
use nsurvey_math::expr::{Condition, Grouping};
use nsurvey_math::rows::Selection;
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

pub struct Questions {
    pub selection: Selection,
    pub filter: Option<Condition>,
    pub conjectures: Vec<Condition>,
    pub tallies: Vec<Grouping>,
    /// The rows of a list that were computed ahead.
    pub known: KnownRows,
    /// Estimated nanoseconds for what is done with a row.
    handling: f64,
}

fn conjectures(request: &Request) -> Result<Vec<Condition>> {
    let mut conditions = Vec::new();
    for (index, Conjecture { name, expr }) in request.conjectures.iter().enumerate() {
        if request.conjectures[..index]
            .iter()
            .any(|earlier| earlier.name == *name)
        {
            refuse!("two conjectures are named `{name}`");
        }
        let condition = Condition::new(expr, &request.vocabulary());
        conditions.push(condition.map_err(|error| error.at(format_args!("conjecture `{name}`")))?);
    }
    Ok(conditions)
}

impl Request {
    pub fn grouping(&self, TallyRequest { name, keys }: &TallyRequest) -> Result<Grouping> {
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
        let grouping = Grouping::new(keys, &self.vocabulary()).and_then(admitted);
        grouping.map_err(|error| error.at(format_args!("tally `{name}`")))
    }
}

fn tallies(request: &Request) -> Result<Vec<Grouping>> {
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
        .map(|tally| request.grouping(tally))
        .collect()
}

impl Questions {
    pub fn of(request: &Request) -> Result<Self> {
        for (what, count) in [
            ("conjectures", request.conjectures.len()),
            ("tallies", request.tallies.len()),
        ] {
            if count > MOST {
                refuse!("the {what} are past the limit of {MOST}");
            }
        }
        request.admit_variables()?;
        let (conjectures, tallies) = (conjectures(request)?, tallies(request)?);
        let filter = request
            .filter
            .as_ref()
            .map(|text| Condition::new(text, &request.vocabulary()));
        let filter = filter.transpose().map_err(|error| error.at("--where"))?;
        let of_conditions = conjectures.iter().chain(&filter).map(Condition::stages);
        let wanted = of_conditions
            .chain(tallies.iter().map(Grouping::stages))
            .fold(Stages::of_survey(&request.with), Stages::and);
        let selection =
            Selection::new(request.scope.only.as_deref(), &request.vocabulary(), wanted)?;

        let storing = if request.no_rows { 0 } else { STORING };
        let handling = (storing + CONJECTURE * conjectures.len() + TALLY * tallies.len()) as f64;
        Ok(Self {
            selection,
            filter,
            conjectures,
            tallies,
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
