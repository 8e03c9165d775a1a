//! The `nsurvey` command of the wheel, whose `query` runs on Python's polars.

use std::ffi::OsString;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList};
use serde_json::Value;

use crate::analysis::query::{BUILT_IN, Cell, Engine, Printer, Tables};
use crate::cli::{self, Host};
use crate::error::Error;

/// What JSON has no type for becomes text.
fn json(value: &Bound<PyAny>) -> PyResult<Value> {
    let plain = if value.is_none() {
        Some(Value::Null)
    } else if value.is_instance_of::<PyBool>() {
        Some(value.is_truthy()?.into())
    } else if value.is_instance_of::<PyInt>() {
        value.extract::<i64>().map(Value::from).or_else(|_| value.extract::<u64>().map(Value::from)).ok()
    } else if value.is_instance_of::<PyFloat>() {
        let number = value.extract::<f64>()?;
        Some(if number.is_finite() { number.into() } else { number.to_string().into() })
    } else if let Ok(items) = value.cast::<PyList>() {
        Some(items.iter().map(|item| json(&item)).collect::<PyResult<_>>()?)
    } else {
        None
    };
    plain.map_or_else(|| Ok(value.str()?.to_string().into()), Ok)
}

fn cell(value: &Bound<PyAny>) -> PyResult<Cell> {
    let integer = value.is_exact_instance_of::<PyInt>().then(|| value.extract().ok()).flatten();
    integer.map_or_else(|| json(value).map(Cell::Plain), |number| Ok(Cell::Integer(number)))
}

/// `engine` takes the tables and a statement. It yields the names of the columns, and then each row.
fn execute(engine: &Bound<PyAny>, tables: &Tables, sql: &str, printer: &mut Printer) -> Result<(), Error> {
    let ours = |error: PyErr| {
        let message = error.value(engine.py()).to_string();
        if error.is_instance_of::<PyValueError>(engine.py()) { Error::Input(message) } else { Error::Failure(message) }
    };
    let mut lines = engine.call1((tables, sql)).and_then(|lines| lines.try_iter()).map_err(ours)?;
    let names: Vec<String> = lines.next().map_or(Ok(Vec::new()), |names| names?.extract()).map_err(ours)?;
    printer.names = names.into_iter().map(Value::from).collect();
    let cells = |line: PyResult<Bound<PyAny>>| line?.try_iter()?.map(|value| cell(&value?)).collect::<PyResult<_>>();
    lines.try_for_each(|line| printer.row(cells(line).map_err(ours)?))
}

/// Returns the exit status. `program` starts this command again.
#[pyfunction]
pub fn main(words: Vec<OsString>, program: Vec<OsString>, engine: Option<Bound<PyAny>>) -> u8 {
    let engine = engine
        .map(|engine| move |tables: &Tables, sql: &str, printer: &mut Printer| execute(&engine, tables, sql, printer));
    cli::main(
        words,
        &Host { program: Some(program), engine: engine.as_ref().map(|engine| engine as Engine).or(BUILT_IN) },
    )
}
