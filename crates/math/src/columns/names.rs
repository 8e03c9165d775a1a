//! From a name to a column, or to what the user may have meant by it.

use super::{Column, Extra, Extras, all, functions};
use crate::support::error::{Result, refuse};
use crate::support::text::{alternatives, suggestion};

/// Names from papers and from other software, in lower case, and what to write for them.
const OTHER_NAMES: &[(&[&str], &str)] = &[
    (
        &["f", "frob", "frobenius_number", "frobeniusnumber"],
        "frobenius",
    ),
    (&["g"], "genus"),
    (&["gaps"], "genus for their number"),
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

/// Whether a column has this name, in any letter case.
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

/// The column of this name, in any letter case, with its place among all.
pub fn find(name: &str) -> Result<(usize, &'static Column)> {
    let lower = name.to_lowercase();
    match all()
        .map(|(column, _)| column)
        .enumerate()
        .find(|(_, column)| column.name == lower)
    {
        Some(found) => Ok(found),
        None if lower == "n" => refuse!(
            "there is no column {name}; it can be a variable of a template, which `run` knows \
             only with --keep-variables"
        ),
        None => {
            let names = all().map(|(column, _)| column.name);
            let instead = instead_of(&lower).map(|instead| format!("; write {instead}"));
            refuse!(
                "there is no column {name}{}",
                instead.unwrap_or_else(|| suggestion(&lower, names))
            )
        }
    }
}
