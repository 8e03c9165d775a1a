//! The format versions of a survey, and what needs each.
//!
//! A survey takes the lowest version that every release of that version reads rightly, so that an
//! older release opens it if it can. The table in docs/format.md says the same in words.

use nsurvey_math::columns::{Extra, extra_of};
use nsurvey_math::enumerate::Quantity;
use nsurvey_math::expr::{Condition, Constructs, Grouping};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::triple::BestFactorizations;
use nsurvey_math::series::sparse;

use super::questions::Questions;
use super::request::Request;
use crate::source::Scope;

pub const NEWEST: u64 = 4;

/// What the language of expressions gained in versions 1, 2 and 3. Anything else is newer.
const CONSTRUCTS: [&str; 3] = [
    "abs least greatest",
    "// ^ CASE CAST floor ceil gcd lcm sqrt ln index list_contains",
    "IMPLIES variable in_semigroup",
];

fn of_constructs(constructs: &Constructs) -> u64 {
    let of_one = |construct: &String| {
        let mut versions = (1..).zip(CONSTRUCTS);
        let first = versions.find(|(_, gained)| gained.split(' ').any(|it| it == construct));
        first.map_or(NEWEST, |(version, _)| version)
    };
    constructs.iter().map(of_one).fold(1, u64::max)
}

/// Whether the sparse route may refuse `semigroup`. Its searches keep the best factorizations
/// without a, and without b. From n of them, a numerator has at most 2·(2n + b) terms.
fn needs_route_of_three(semigroup: &Semigroup) -> bool {
    let &[a, middle, b] = semigroup.generators() else {
        return false;
    };
    let is_within = |own: u32, far: u32| {
        let best = BestFactorizations::new(own.into(), middle.into(), far.into());
        best.is_ok_and(|best| best.without_own <= (sparse::MAX_TERMS as i64 / 2 - i64::from(b)) / 2)
    };
    let is_sparse_enough = || semigroup.admit().is_ok() && is_within(a, b) && is_within(b, a);
    !(sparse::is_surely_within_limits(semigroup) || is_sparse_enough())
}

/// The version of a list that holds `semigroup`. One whose series are past a limit can be there only
/// if `--only` leaves it out.
pub fn of_entry(semigroup: &Semigroup) -> u64 {
    match semigroup.embedding_dim() {
        3 => 1 + u64::from(needs_route_of_three(semigroup)),
        _ if semigroup.max_generator() > 500 && semigroup.admit().is_err() => 4,
        _ => 1,
    }
}

/// The version of a new survey, apart from the entries of its list.
pub fn needed(request: &Request, questions: &Questions) -> u64 {
    // Every field is named, so that a new one cannot be forgotten here.
    let Request {
        scope,
        with,
        keep_variables,
        store,
        filter: _,
        no_rows: _,
        conjectures: _,
        tallies: _,
    } = request;
    let Scope {
        family,
        template,
        class,
        only,
        sample,
        definitions,
        input_columns,
        input: _,
    } = scope;
    let (tallies, on_rows) = (&questions.tallies, || {
        questions.conjectures.iter().chain(&questions.filter)
    });
    let is_not_stored = |name| extra_of(name).is_some_and(|extra| !with.contains(&extra));
    let needs = [
        (
            2,
            template.is_some() || class.is_some() || only.is_some() || sample.is_some(),
        ),
        (2, family.min.contains_key(&Quantity::MaxGenerator)),
        (2, with.iter().any(|&extra| extra > Extra::Gluing)),
        (2, !tallies.is_empty()),
        (3, tallies.iter().any(|tally| !tally.statistics.is_empty())),
        (3, *keep_variables),
        (4, template.as_ref().is_some_and(|it| !it.is_plain())),
        (
            4,
            !store.is_empty() || !definitions.is_empty() || !input_columns.is_empty(),
        ),
        (4, on_rows().flat_map(Condition::names).any(is_not_stored)),
    ];
    let conditions = on_rows()
        .chain(questions.selection.only())
        .map(|it| &it.constructs);
    let keys = tallies
        .iter()
        .flat_map(Grouping::expressions)
        .map(|it| &it.constructs);
    let of_flags = needs
        .into_iter()
        .filter_map(|(version, is_needed)| is_needed.then_some(version));
    conditions
        .chain(keys)
        .map(of_constructs)
        .chain(of_flags)
        .fold(1, u64::max)
}
