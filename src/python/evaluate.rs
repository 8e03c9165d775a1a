//! One expression, on values that Python gives.

use nsurvey_language::{Definitions, Expression, GivenRows, OtherRows, Vocabulary};
use nsurvey_math::support::observer::Deaf;
use nsurvey_math::value::{Field, Heading, Type};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::convert;
use super::work::apart;

fn integer(value: &Bound<PyAny>) -> PyResult<Field> {
    match convert::integer(value)? {
        Ok(word) => Ok(Field::Integer(word.into())),
        Err(_) => Err(PyValueError::new_err(
            "an integer is past the limit of 64 bits here",
        )),
    }
}

/// An integer, or a list of integers.
fn given(value: &Bound<PyAny>) -> PyResult<(Field, Type)> {
    match value.extract::<Vec<Bound<PyAny>>>() {
        Ok(items) => Ok((
            Field::List(items.iter().map(integer).collect::<PyResult<_>>()?),
            Type::INTEGERS,
        )),
        Err(_) => Ok((integer(value)?, Type::Integer)),
    }
}

/// As [`convert::object`], but a fraction stays one.
fn exact_object<'py>(py: Python<'py>, field: &Field) -> PyResult<Bound<'py, PyAny>> {
    match (field, field.fraction()) {
        (Field::List(items), _) => {
            let items = items.iter().map(|it| exact_object(py, it));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        (Field::Real { is_exact: true, .. } | Field::Decimal { .. }, Some(value)) => {
            let [top, bottom] = value.parts().map(|it| convert::big(py, &it));
            match value.is_whole() {
                true => top,
                false => py
                    .import("fractions")?
                    .call_method1("Fraction", (top?, bottom?)),
            }
        }
        _ => convert::object(py, field),
    }
}

/// The value of `text`, in which x0, x1, … are the `values`. With it come how deep its lists are, and
/// what is inside them: "semigroup", "ideal" or "number".
#[pyfunction]
pub fn evaluate<'py>(
    text: String,
    values: Vec<Bound<'py, PyAny>>,
    definitions: Vec<String>,
    listener: &Bound<'py, PyAny>,
) -> PyResult<(Bound<'py, PyAny>, u8, &'static str)> {
    let (line, types): (Vec<_>, Vec<_>) = values.iter().map(given).collect::<PyResult<_>>()?;
    let (field, of) = apart(listener, Some(1), move |_| {
        let headings = Vec::from_iter(
            (0..)
                .zip(types)
                .map(|(place, of)| Heading::new(format!("x{place}"), of)),
        );
        let mut own = Definitions::default();
        definitions
            .iter()
            .try_for_each(|it| own.read(it, None, &Deaf))?;
        let vocabulary = Vocabulary {
            without_semigroups: Some(OtherRows::Table(Heading::names(&headings))),
            input_columns: headings,
            definitions: own,
            ..Vocabulary::default()
        };
        let expression = Expression::list(&text, &vocabulary, &Deaf)?.remove(0);
        Ok((
            expression.evaluate(&GivenRows(&[line]))?.remove(0),
            expression.root.of,
        ))
    })?;
    let kind = match of.innermost() {
        Type::Semigroup => "semigroup",
        Type::Ideal => "ideal",
        _ => "number",
    };
    Ok((exact_object(listener.py(), &field)?, of.depth(), kind))
}

/// Each name that can be asked of a semigroup, with whether it takes arguments.
#[pyfunction]
pub fn names() -> Vec<(&'static str, bool)> {
    nsurvey_language::names_of_a_semigroup()
}
