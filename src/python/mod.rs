//! The module `nsurvey._native`. It only converts: `python/nsurvey` is the interface.

mod command;
mod convert;
mod evaluate;
mod functions;
mod questions;
mod semigroups;
mod surveys;
mod table;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command::main;
    #[pymodule_export]
    use super::convert::flags;
    #[pymodule_export]
    use super::evaluate::{evaluate, names};
    #[pymodule_export]
    use super::questions::{check, count, fit, hunt, prove, rows};
    #[pymodule_export]
    use super::semigroups::{Semigroup, measure, write_lists};
    #[pymodule_export]
    use super::surveys::{Survey, run};
    #[pymodule_export]
    use super::table::Table;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
