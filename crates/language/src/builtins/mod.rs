//! The functions and the operators that are built in. Each is one [`Builtin`], from which its type
//! check, its evaluation, its cost, its errors, the help, LaTeX and the proofs all follow.

mod entry;

mod lists;
mod numbers;
mod semigroups;

pub use entry::{Builtin, Parameter};
pub(crate) use entry::{Evaluation, Items};
pub use lists::{CONTAINS, FLATTEN, INDEX, SERIES, SLICE};
pub use numbers::{
    DIVIDE, MINUS, PLUS, POWER, QUOTIENT, REMAINDER, ROUND_HALF_AWAY, ROUND_HALF_EVEN, TIMES,
};
pub use semigroups::IN_SEMIGROUP;

pub(crate) use lists::place_in;

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    [numbers::ALL, lists::ALL, semigroups::ALL]
        .into_iter()
        .flatten()
}

/// Those that are called by their names, and not by a sign or in another way.
pub fn functions() -> impl Iterator<Item = &'static Builtin> {
    all().filter(|it| {
        it.usage
            .strip_prefix(it.name)
            .is_some_and(|rest| rest.starts_with('('))
    })
}

/// `name` is in lower case.
pub fn function(name: &str) -> Option<&'static Builtin> {
    functions().find(|it| it.name == name)
}
