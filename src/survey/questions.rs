//! The expressions of a request, checked.

use super::conjecture::Conjecture;
use super::request::{Request, TallyRequest};
use crate::columns::{Extra, Stages};
use crate::expr::{Condition, Key};
use crate::semigroup::Semigroup;
use crate::source::sieve::Selection;
use crate::support::error::{Result, refuse};
use crate::table::tally::{LEAST, SEMIGROUPS};

/// The most conjectures, and the most tallies.
const MOST: usize = 100;
const MAX_NAME: usize = 100;

pub struct Questions {
    pub selection: Selection,
    pub filter: Option<Condition>,
    pub conjectures: Vec<Condition>,
    /// The keys of each tally.
    pub tallies: Vec<Vec<Key>>,
    /// Whether a survey of format version 1 cannot hold the request.
    pub is_extended: bool,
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
        conditions.push(
            Condition::new(expr, &request.with)
                .map_err(|e| e.at(format_args!("conjecture `{name}`")))?,
        );
    }
    Ok(conditions)
}

impl TallyRequest {
    pub fn keys(&self) -> Result<Vec<Key>> {
        let Self { name, keys } = self;
        let is_safe = name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        if !is_safe || !(1..=MAX_NAME).contains(&name.len()) {
            refuse!(
                "the tally `{name}` names a folder, so its name must be 1 to {MAX_NAME} ASCII \
                 letters, digits, - and _"
            );
        }
        Key::list(keys, &[SEMIGROUPS, LEAST])
            .map_err(|error| error.at(format_args!("tally `{name}`")))
    }
}

fn tallies(requests: &[TallyRequest]) -> Result<Vec<Vec<Key>>> {
    for (index, TallyRequest { name, .. }) in requests.iter().enumerate() {
        // On macOS their folders would be one.
        if requests[..index]
            .iter()
            .any(|earlier| earlier.name.eq_ignore_ascii_case(name))
        {
            refuse!("two tallies are named `{name}`, letter case aside");
        }
    }
    requests.iter().map(TallyRequest::keys).collect()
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
        let (conjectures, tallies) = (conjectures(request)?, tallies(&request.tallies)?);
        let filter = request
            .filter
            .as_ref()
            .map(|text| Condition::new(text, &request.with));
        let filter = filter.transpose().map_err(|error| error.at("--where"))?;
        let wanted = tallies
            .iter()
            .flatten()
            .map(Key::stages)
            .fold(Stages::of_survey(&request.with), Stages::and);
        let is_extended = request.scope.is_extended()
            || !tallies.is_empty()
            || request.with.iter().any(|&extra| extra > Extra::Gluing)
            || conjectures
                .iter()
                .chain(&filter)
                .any(|condition| condition.is_extended);
        let storing = if request.no_rows { 0 } else { 700 };
        let handling = (storing + 20 * conjectures.len() + 50 * tallies.len()) as f64;
        let selection = Selection::new(request.scope.only.as_deref(), wanted)?;
        Ok(Self {
            selection,
            filter,
            conjectures,
            tallies,
            is_extended,
            handling,
        })
    }

    /// Estimated nanoseconds for one semigroup.
    pub fn cost(&self, semigroup: &Semigroup) -> f64 {
        self.selection.cost(semigroup, self.handling)
    }
}
