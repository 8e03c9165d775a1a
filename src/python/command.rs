//! The `nsurvey` command of the wheel, whose `query` runs on Python's polars.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList};

use crate::cli::{self, Host};
use crate::questions::query::{Answer, BUILT_IN, Engine, FILES, SqlTable};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::Error;
use nsurvey_math::value::{Field, Type};

/// What a field has no type for becomes text.
fn field(value: &Bound<PyAny>) -> PyResult<Field> {
    Ok(if value.is_none() {
        Field::Null
    } else if value.is_instance_of::<PyBool>() {
        Field::Boolean(value.is_truthy()?)
    } else if value.is_instance_of::<PyFloat>() {
        Field::Double(value.extract()?)
    } else if let Ok(items) = value.cast::<PyList>() {
        Field::List(fields(items)?)
    } else if let (true, Ok(number)) = (value.is_instance_of::<PyInt>(), value.extract()) {
        Field::Integer(number)
    } else if value.hasattr("denominator")?
        && let Some(fraction) = Fraction::of_text(&value.str()?.to_cow()?)
    {
        Field::of_fraction(fraction, Type::Integer)
    } else {
        Field::Text(value.str()?.to_string())
    })
}

pub fn fields(values: &Bound<PyAny>) -> PyResult<Vec<Field>> {
    values.try_iter()?.map(|value| field(&value?)).collect()
}

/// `engine` takes the tables, the name that their views read, and a statement. It yields the names
/// of the columns, and then each row.
fn execute(
    engine: &Bound<PyAny>,
    tables: &[SqlTable],
    sql: &str,
    answer: &mut Answer,
) -> Result<(), Error> {
    let ours = |error: PyErr| {
        let message = error.value(engine.py()).to_string();
        if error.is_instance_of::<PyValueError>(engine.py()) {
            Error::Input(message)
        } else {
            Error::Failure(message)
        }
    };
    let tables = Vec::from_iter(
        tables
            .iter()
            .map(|table| (table.name, &table.files, &table.view)),
    );
    let mut lines = engine
        .call1((tables, FILES, sql))
        .and_then(|lines| lines.try_iter())
        .map_err(ours)?;
    answer.name_columns(
        lines
            .next()
            .map_or(Ok(Vec::new()), |names| names?.extract())
            .map_err(ours)?,
    );
    for line in lines {
        answer.add_row(line.and_then(|line| fields(&line)).map_err(ours)?)?;
    }
    Ok(())
}

/// Returns the exit status. `program` starts this command again.
#[pyfunction]
pub fn main(
    words: Vec<OsString>,
    program: Vec<OsString>,
    engine: Option<Bound<PyAny>>,
    solver: Option<PathBuf>,
) -> u8 {
    let engine = engine.map(|engine| {
        move |tables: &[SqlTable], sql: &str, answer: &mut Answer| {
            execute(&engine, tables, sql, answer)
        }
    });
    cli::main(
        words,
        &Host {
            program: Some(program),
            engine: engine.as_ref().map(|engine| engine as Engine).or(BUILT_IN),
            solver,
        },
    )
}
