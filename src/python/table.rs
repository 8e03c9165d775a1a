//! Tables on their way to Python, by Arrow's C stream interface. No buffer is copied.

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::SchemaRef;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::output::table::Lines;
use crate::table::fields;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::{Field, Type};

#[pyclass(frozen, module = "nsurvey._native")]
pub struct Table {
    pub schema: SchemaRef,
    pub batches: Vec<RecordBatch>,
}

impl From<RecordBatch> for Table {
    fn from(batch: RecordBatch) -> Self {
        Self {
            schema: batch.schema(),
            batches: vec![batch],
        }
    }
}

impl Table {
    /// A sum of integers is a plain integer where all of its values fit one.
    pub fn of_lines(
        Lines {
            mut headings,
            lines,
            ..
        }: Lines,
    ) -> Result<Self> {
        for (place, heading) in headings.iter_mut().enumerate() {
            let is_wide = |line: &Vec<Field>| match line[place] {
                Field::Integer(n) => i64::try_from(n).is_err(),
                _ => false,
            };
            if heading.kind == (Type::Decimal { scale: 0 }) && !lines.iter().any(is_wide) {
                heading.kind = Type::Integer;
            }
        }
        Ok(fields::batch(&headings, &lines, &[])?.into())
    }
}

#[pymethods]
impl Table {
    /// The interface lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let reader = RecordBatchIterator::new(
            self.batches.clone().into_iter().map(Ok),
            self.schema.clone(),
        );
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }
}
