//! The names that a certificate may give. None can pass for a variable, for an operator or for a column.

use super::{Checked, require};
use crate::template::certificate::Certificate;
use crate::template::{NUMERATORS, SCOPE};
use crate::term::{Definitions, Term};
use crate::translate::VARIABLES;

const OF_THE_LANGUAGE: &str = "null and or not if for list is_null gcd floor integer order range item len sort \
    sum product min max all any";

/// A constant has a name that starts with `@`, unless it is one of these columns.
const DERIVED_COLUMNS: &str = "
    multiplicity (item generators 1)
    max_generator (max generators)
    embedding_dim (len generators)
    generator_sum (sum generators)
    cm_type (len pseudo_frobenius)
    symmetric (= (* 2 genus) (+ frobenius 1))
    pseudo_symmetric (= (* 2 genus) (+ frobenius 2))
    almost_symmetric (= (* 2 genus) (+ frobenius cm_type))
    depth (+ (// frobenius multiplicity) 1)
    left_elements (- (+ frobenius 1) genus)
    left_generators (sum (for g i generators (list (<= g frobenius))))
    wilf_number (- (* embedding_dim left_elements) (+ frobenius 1))
    eliahou_number
      (- (+ (* left_generators left_elements) (* depth (- embedding_dim left_generators))) (+ frobenius 1))
    hilbert_terms (len hilbert_exponents)
    max_len_dissonance (max (list frobenius (- max_len_chihat_degree generator_sum)))
    min_len_dissonance (max (list frobenius (- min_len_chihat_degree generator_sum)))";

fn is_free(name: &str) -> bool {
    let letters = name.strip_prefix('@').unwrap_or(name);
    let is_plain = letters
        .chars()
        .all(|it| it.is_ascii_alphanumeric() || it == '_');
    let is_taken = [SCOPE, &NUMERATORS, &VARIABLES].concat().contains(&name)
        || OF_THE_LANGUAGE.split(' ').any(|it| it == name);
    is_plain && !is_taken && name.starts_with(|it: char| it == '@' || it.is_ascii_lowercase())
}

fn is_variable(name: &str, definitions: &Definitions) -> bool {
    is_free(name)
        && definitions
            .get(name)
            .is_none_or(|it| !it.parameters.is_empty())
}

fn binds_only_variables(term: &Term, definitions: &Definitions) -> bool {
    let (operator, operands) = term.parts();
    let bound = operands.iter().take(if operator == "for" { 2 } else { 0 });
    bound
        .map(|it| it.parts().0)
        .all(|it| is_variable(it, definitions))
        && operands
            .iter()
            .all(|it| binds_only_variables(it, definitions))
}

pub fn check(
    Certificate {
        family,
        claims,
        tables,
        ..
    }: &Certificate,
) -> Checked<()> {
    let (definitions, derived) = (
        &family.definitions,
        Term::read_all(DERIVED_COLUMNS).unwrap_or_default(),
    );
    for (name, definition) in definitions {
        let is_derived = derived
            .chunks(2)
            .any(|it| it == [Term::name(name), definition.body.clone()]);
        let is_own = name.starts_with('@') || !definition.parameters.is_empty();
        require(
            is_free(name) && (is_own || is_derived),
            "a definition takes a name that is not its own",
        )?;
        let are_variables = definition
            .parameters
            .iter()
            .all(|it| is_variable(it, definitions));
        require(are_variables, "a parameter hides a name")?;
    }
    let bodies = definitions.values().map(|it| &it.body);
    let mut terms = bodies
        .chain(claims.iter().map(|it| &it.expression))
        .chain(tables.iter().map(|it| &it.expression))
        .chain(&family.further)
        .chain([&family.template, &family.only]);
    require(
        terms.all(|it| binds_only_variables(it, definitions)),
        "a variable hides a name",
    )
}
