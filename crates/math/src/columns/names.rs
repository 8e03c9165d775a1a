//! From a name to a column, or to what the user may have meant by it.

use super::{Column, Extra, Extras, all, functions, named};
use crate::support::error::{Error, Result};
use crate::support::text::{alternatives, suggestion};

/// Names from papers and from other software, in lower case, and what to write for them.
const OTHER_NAMES: &[(&[&str], &str)] = &[
    (
        &["f", "frob", "frobenius_number", "frobeniusnumber"],
        "frobenius",
    ),
    (&["g"], "genus"),
    (&["pf"], "pseudo_frobenius"),
    (&["kunz"], "kunz_coordinates"),
    (&["e"], "embedding_dim or multiplicity"),
    (
        &[
            "edim",
            "embdim",
            "emb_dim",
            "dim",
            "k",
            "embedding_dimension",
        ],
        "embedding_dim",
    ),
    (&["type", "t"], "cm_type"),
    (&["m", "a", "mult"], "multiplicity"),
    (&["b"], "max_generator"),
    (&["c", "conductor"], "(frobenius + 1)"),
    (&["q"], "depth"),
    (&["wilf"], "wilf_number"),
    (&["eliahou"], "eliahou_number"),
    (&["gens"], "generators"),
    (&["irreducible"], "(symmetric OR pseudo_symmetric)"),
];

/// Whether a column of a survey or of an extra has this name, in any letter case. No name of the
/// user's own can hide one of those.
pub fn is_name(name: &str) -> bool {
    all().any(|(column, _)| column.name.eq_ignore_ascii_case(name))
}

/// The extra that a survey needs to store the column of this name.
pub fn extra_of(name: &str) -> Option<Extra> {
    all()
        .find(|(column, _)| column.name == name)
        .and_then(|(_, extra)| extra)
}

/// What to write for `name`, which is in lower case and names no column.
fn instead_of(name: &str) -> Option<String> {
    if let Some((_, instead)) = OTHER_NAMES.iter().find(|(names, _)| names.contains(&name)) {
        return Some((*instead).to_owned());
    }
    let index = name
        .strip_prefix(['n', 'a', 'g'])
        .map(|rest| rest.trim_start_matches('_'));
    if let Some(index) = index.and_then(|digits| digits.parse::<u32>().ok()) {
        return Some(format!("generators[{}]", index.max(1)));
    }
    // Either half of a name such as `max_len_harmonic`.
    let is_half = |column: &&str| {
        column
            .strip_suffix(name)
            .is_some_and(|f| f.ends_with("_len_"))
            || (name.ends_with("_len") && column.starts_with(name))
    };
    let of_functions = functions(&Extras::new())
        .into_iter()
        .flat_map(|function| &function.columns);
    let wholes = Vec::from_iter(of_functions.map(|column| column.name).filter(is_half));
    (!wholes.is_empty()).then(|| alternatives(&wholes))
}

pub fn every_column() -> impl Iterator<Item = &'static Column> {
    all().map(|(column, _)| column).chain(&*named::COLUMNS)
}

/// The column of this name, in any letter case, with its place among all.
pub fn find(name: &str) -> Result<(usize, &'static Column)> {
    let mut columns = every_column().enumerate();
    let found = columns.find(|(_, column)| column.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| unknown(name, &[]))
}

/// The refusal of a `name` that is no column, and none of some `others`.
pub fn unknown(name: &str, others: &[&str]) -> Error {
    let lower = name.to_lowercase();
    let names = every_column()
        .map(|column| column.name)
        .chain(others.iter().copied());
    let advice = match instead_of(&lower) {
        Some(instead) => format!("; write {instead}"),
        None if lower == "n" => {
            "; it can be a variable of a template, which `run` knows only with --keep-variables"
                .into()
        }
        None => suggestion(&lower, names),
    };
    Error::Input(format!("there is no column {name}{advice}"))
}
