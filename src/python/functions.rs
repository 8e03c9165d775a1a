//! The caller's own functions, which `define` gives names to. `python/nsurvey/_functions.py` checks
//! what they give.

use std::sync::Arc;

use nsurvey_language::{Definition, OwnFunction};
use nsurvey_math::support::error::{Error, Result};
use nsurvey_math::support::interrupt;
use nsurvey_math::value::{Field, Heading, Type};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::command::fields;
use super::convert::raised;
use super::table::Table;

fn definition(name: &str, function: Bound<PyAny>) -> PyResult<Definition> {
    let item: String = function.getattr("item")?.extract()?;
    let item = match item.as_str() {
        "bool" => Type::Boolean,
        "float" => Type::Real,
        _ => Type::Integer,
    };
    let depth: u8 = function.getattr("depth")?.extract()?;
    let kind = (0..depth).fold(item, |of, _| of.list());
    let function = function.unbind();
    let compute = move |headings: &[Heading], lines: &[Vec<Field>]| -> Result<Vec<Field>> {
        let table = Table::from(crate::table::fields::batch(headings, lines, &[])?);
        // It gives None once it has raised, and the caller raises that again.
        Python::attach(|py| fields(&function.bind(py).call1((table,))?)).map_err(|_| {
            interrupt::stop_all();
            Error::Interrupted
        })
    };
    Definition::of_function(
        name,
        OwnFunction {
            kind,
            compute: Arc::new(compute),
        },
    )
    .map_err(raised)
}

/// The value of `define` without its functions, which join `functions`.
pub fn without_functions<'py>(
    value: Bound<'py, PyAny>,
    functions: &mut Vec<Definition>,
) -> PyResult<Bound<'py, PyAny>> {
    let Ok(entries) = value.cast::<PyDict>() else {
        return Ok(value);
    };
    let written = PyDict::new(value.py());
    for (name, body) in entries {
        match body.is_callable() {
            true => functions.push(definition(&name.extract::<String>()?, body)?),
            false => written.set_item(name, body)?,
        }
    }
    Ok(written.into_any())
}
