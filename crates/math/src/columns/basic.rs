//! The columns of every survey.

use super::Stage::{Additive, Dissonance, Terms, Type, Walk};
use super::group::{Column, Function, Values, function, scalar};
use crate::series::Length;

pub const GENERATORS: Column = Column {
    name: "generators",
    kind: crate::value::Type::Generators,
    stage: Walk,
    values: Values::List(|row, items| {
        items.extend(row.semigroup.whole_generators().iter().map(|n| n as i64))
    }),
    distance: None,
};
pub const FROBENIUS: Column = scalar! { "frobenius", Integer, Walk, |row| row.semigroup.frobenius };
pub const EMBEDDING_DIM: Column =
    scalar! { "embedding_dim", Integer, Walk, |row| row.semigroup.embedding_dim() };

static COLUMNS: &[Column] = &[
    GENERATORS,
    FROBENIUS,
    scalar! { "genus", Integer, Walk, |row| row.semigroup.genus },
    scalar! { "multiplicity", Integer, Walk, |row| row.semigroup.multiplicity() },
    EMBEDDING_DIM,
    scalar! { "max_generator", Integer, Walk, |row| row.semigroup.max_generator() },
    scalar! { "generator_sum", Integer, Walk, |row| row.semigroup.generator_sum() },
    scalar! { "cm_type", Integer, Type, |row| row.measures.cm_type },
    scalar! { "symmetric", Boolean, Walk, |row| row.semigroup.asymmetry() == 1,
    distance: (row.semigroup.asymmetry() - 1) as f64 },
    scalar! { "pseudo_symmetric", Boolean, Walk, |row| row.semigroup.asymmetry() == 2,
    distance: (row.semigroup.asymmetry() - 2).abs() as f64 },
    scalar! { "almost_symmetric", Boolean, Type, |row| row.semigroup.asymmetry() == row.measures.cm_type,
    distance: (row.semigroup.asymmetry() - row.measures.cm_type) as f64 },
    scalar! { "hilbert_terms", Integer, Terms, |row| row.measures.hilbert_terms },
];

pub static FUNCTIONS: [Function; 3] = [
    function!(
        "max_len",
        "the longest factorization length",
        Additive,
        Dissonance,
        Terms,
        |row| row.measures.lengths[Length::Max]
    ),
    function!(
        "min_len",
        "the shortest factorization length",
        Dissonance,
        Dissonance,
        Terms,
        |row| row.measures.lengths[Length::Min]
    ),
    function!(
        "num_len",
        "the number of factorization lengths",
        Dissonance,
        Dissonance,
        Terms,
        |row| row.measures.lengths[Length::Count]
    ),
];

pub fn columns() -> impl Iterator<Item = &'static Column> {
    COLUMNS
        .iter()
        .chain(FUNCTIONS.iter().flat_map(|function| &function.columns))
}
