//! Python's values as ours, and our errors as Python's.

use std::ffi::OsString;

use clap::CommandFactory;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use pyo3::exceptions::{
    PyKeyboardInterrupt, PyOSError, PyOverflowError, PyTypeError, PyValueError,
};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyMapping, PyString};
use toml::Value;

use super::functions::without_functions;
use crate::cli::arguments::{Cli, Command};
use crate::cli::{self, config};
use crate::output::origin::Origin;
use nsurvey_math::semigroup::limits::MAX_LISTED;
use nsurvey_math::support::error::Error;
use nsurvey_math::support::text::suggestion;
use nsurvey_math::value::Field;
use pyo3::IntoPyObjectExt;

pub fn raised(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input(_) | Error::Naturals => PyValueError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(message),
        _ => PyOSError::new_err(message),
    }
}

fn wrong_type(value: &Bound<PyAny>, wanted: &str) -> PyErr {
    let name = value
        .get_type()
        .name()
        .map_or("this".into(), |name| name.to_string());
    PyTypeError::new_err(format!("expected {wanted}, not {name}"))
}

/// Anything with `__index__`, but no Boolean. Past 64 bits it is `Err`, with the nearest that fits.
pub fn integer(value: &Bound<PyAny>) -> PyResult<Result<i64, i64>> {
    match value.extract::<i64>() {
        Ok(number) if !value.is_exact_instance_of::<PyBool>() => Ok(Ok(number)),
        Err(error) if error.is_instance_of::<PyOverflowError>(value.py()) => {
            Ok(Err(if value.call_method0("__index__")?.lt(0)? {
                i64::MIN
            } else {
                i64::MAX
            }))
        }
        Err(error) if !error.is_instance_of::<PyTypeError>(value.py()) => Err(error),
        _ => Err(wrong_type(value, "an integer")),
    }
}

pub fn big<'py>(py: Python<'py>, number: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    match number.to_i64() {
        Some(small) => Ok(PyInt::new(py, small).into_any()),
        None => py.get_type::<PyInt>().call1((number.to_str_radix(16), 16)),
    }
}

/// Appends the integers in `entry` to `numbers`.
pub fn generators(entry: &Bound<PyAny>, numbers: &mut Vec<u64>) -> PyResult<()> {
    let is_no_list = entry.is_instance_of::<PyString>()
        || entry.is_instance_of::<PyBytes>()
        || entry.is_instance_of::<PyByteArray>()
        || entry.is_instance_of::<PyDict>();
    let items = entry
        .try_iter()
        .ok()
        .filter(|_| !is_no_list)
        .ok_or_else(|| wrong_type(entry, "a list of integers"))?;
    for (count, item) in (1..).zip(items) {
        let refusal = match integer(&item?)? {
            _ if count > MAX_LISTED => {
                format!(
                    "this entry is past the limit of {MAX_LISTED} on the number of listed \
                     generators"
                )
            }
            Err(_) => "a number is past every limit".into(),
            Ok(number @ ..0) => format!("{number} is negative, and a generator cannot be"),
            Ok(number) => {
                numbers.push(number as u64);
                continue;
            }
        };
        return Err(PyValueError::new_err(refusal));
    }
    Ok(())
}

/// The value of a keyword, as a config file would hold it.
fn setting(value: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    if let Ok(truth) = value.extract::<bool>() {
        Ok(truth.into())
    } else if value.is_instance_of::<PyString>() || value.hasattr("__fspath__")? {
        let path: std::path::PathBuf = value.extract()?;
        path.to_str()
            .map(Value::from)
            .ok_or_else(|| PyValueError::new_err("text and paths must be UTF-8"))
    } else if let Ok(number) = value.call_method0("__index__") {
        Ok(number.str()?.to_string().into())
    } else if depth == 0
        && let Ok(mapping) = value.cast::<PyMapping>()
    {
        let entries: Vec<(String, Bound<PyAny>)> = mapping.items()?.extract()?;
        entries
            .into_iter()
            .map(|(name, value)| Ok((name, setting(&value, 1)?)))
            .collect::<PyResult<_>>()
            .map(Value::Table)
    } else if depth == 0
        && !value.is_instance_of::<PyBytes>()
        && value.len().is_ok_and(|len| len as u64 <= MAX_LISTED)
    {
        value
            .try_iter()?
            .map(|item| setting(&item?, 1))
            .collect::<PyResult<_>>()
            .map(Value::Array)
    } else {
        Err(wrong_type(value, "an integer, a Boolean, text or a path"))
    }
}

pub fn other_command() -> PyErr {
    PyValueError::new_err("the keywords spell another command")
}

/// The flags of the command `name` that keywords stand for. Python has its own formats.
fn known_flags<'a>(program: &'a clap::Command, name: &str) -> Vec<&'a clap::Arg> {
    let flags = program
        .find_subcommand(name)
        .into_iter()
        .flat_map(clap::Command::get_arguments);
    flags
        .filter(|arg| arg.get_long().is_some_and(|long| long != "format"))
        .collect()
}

/// Each such flag without its dashes, and its help.
#[pyfunction]
pub fn flags(name: &str) -> Vec<(String, String)> {
    let described =
        |arg: &clap::Arg| Some((arg.get_long()?.to_owned(), arg.get_help()?.to_string()));
    known_flags(&Cli::command(), name)
        .into_iter()
        .filter_map(described)
        .collect()
}

/// The command line that prints the JSON of a call. The `words` are the program, the command and its flags.
fn as_typed(words: &[OsString], arguments: &[OsString]) -> Vec<OsString> {
    let ((command, flags), format) = (words.split_at(2), ["--format=json".into()]);
    if arguments
        .iter()
        .any(|it| it.as_encoded_bytes().starts_with(b"-"))
    {
        [command, flags, &format, &["--".into()], arguments].concat()
    } else {
        [command, arguments, flags, &format].concat()
    }
}

/// The command `name` with these positional `arguments`, and with the flags that `keywords` stand
/// for.
pub fn command(
    name: &str,
    keywords: &Bound<PyDict>,
    arguments: &[OsString],
) -> PyResult<(Command, Origin)> {
    let program = Cli::command();
    let known = known_flags(&program, name);
    let (mut words, mut functions) = (vec!["nsurvey".into(), name.into()], Vec::new());
    for (keyword, value) in keywords {
        let keyword: String = keyword.extract()?;
        // Python reserves `with`, `for` and `class`.
        let key = if keyword == "extras" {
            "with"
        } else {
            keyword.trim_end_matches('_')
        };
        let Ok(arg) = config::find(key, &known) else {
            let keywords = Vec::from_iter(
                known
                    .iter()
                    .filter_map(|arg| Some(arg.get_long()?.replace('-', "_"))),
            );
            let guess = suggestion(key, keywords.iter().map(String::as_str));
            return Err(PyTypeError::new_err(format!(
                "{name}() has no keyword `{keyword}`{guess}"
            )));
        };
        let value = if key == "define" {
            without_functions(value, &mut functions)?
        } else {
            value
        };
        if !value.is_none() {
            let value = match value.cast_exact::<PyFloat>() {
                Ok(seconds) if key == "time" => seconds.value().to_string().into(),
                _ => setting(&value, 0).map_err(|error| placed(keywords.py(), error, &keyword))?,
            };
            let flags = config::spell(arg, &value)
                .map_err(|error| PyTypeError::new_err(error.to_string()))?;
            words.extend(flags.into_iter().map(Into::into));
        }
    }
    let origin = Origin::of(&as_typed(&words, arguments));
    words.extend(["--".into()].into_iter().chain(arguments.iter().cloned()));
    let mut command = cli::parse(words, config::objection).map_err(raised)?;
    let region = match &mut command {
        Command::Count(args) => &mut args.family.region,
        Command::List(args) => &mut args.family.region,
        Command::Fit(args) => &mut args.family.region,
        Command::Check(args) => &mut args.family.region,
        Command::Hunt(args) => &mut args.region,
        _ if functions.is_empty() => return Ok((command, origin)),
        Command::Prove(_) => {
            return Err(PyTypeError::new_err(
                "a proof must be repeatable, so its definitions must be text; write the function as an expression",
            ));
        }
        _ => {
            return Err(PyTypeError::new_err(
                "a survey must be repeatable, so its definitions must be text; give the function to Survey.check, or to rows with the survey as its input",
            ));
        }
    };
    region.definitions.functions = functions;
    Ok((command, origin))
}

/// Says where a TypeError or a ValueError arose. Any other error is the caller's own, and stays as
/// it is.
pub fn placed(py: Python, error: PyErr, place: impl std::fmt::Display) -> PyErr {
    let (kind, message) = (error.get_type(py), format!("{place}: {}", error.value(py)));
    let is_ours = kind.is(py.get_type::<PyTypeError>()) || kind.is(py.get_type::<PyValueError>());
    if is_ours {
        PyErr::from_type(kind, message)
    } else {
        error
    }
}

/// The value of a column.
pub fn object<'py>(py: Python<'py>, field: &Field) -> PyResult<Bound<'py, PyAny>> {
    match field {
        Field::Boolean(truth) => truth.into_bound_py_any(py),
        Field::Integer(number) => number.into_bound_py_any(py),
        Field::Real { value, .. } if field.as_double().is_none() => {
            let digits = format!("{:x}", value.parts()[0]);
            py.get_type::<pyo3::types::PyInt>().call1((digits, 16))
        }
        Field::Semigroup(generators) => generators.into_bound_py_any(py),
        Field::List(items) => items
            .iter()
            .map(|item| object(py, item))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py),
        other => other.number().into_bound_py_any(py),
    }
}
