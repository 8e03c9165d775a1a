//! Tables on their way to Python, by Arrow's C stream interface. No buffer is copied.

use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, Float64Array, RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::questions::count::counts::{COUNT, Counts, SHARES};
use crate::support::error::{Error, Result};
use crate::table::tally::{self, LEAST, SEMIGROUPS};

#[pyclass(frozen, module = "nsurvey._native")]
pub struct Table {
    pub schema: SchemaRef,
    pub batches: Vec<RecordBatch>,
}

pub fn failed(error: ArrowError) -> Error {
    Error::Failure(format!("cannot make the table: {error}"))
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
    /// The columns that `count --format csv` has.
    pub fn of_counts(counts: &Counts) -> Result<Self> {
        let tally = tally::batch(&counts.keys, &counts.cells).map_err(failed)?;
        let mut columns = Vec::from_iter(
            counts
                .keys
                .iter()
                .map(|key| key.name.as_str())
                .zip(tally.columns().iter().cloned()),
        );
        columns.push((COUNT, tally[SEMIGROUPS].clone()));
        for (index, name) in SHARES
            .into_iter()
            .enumerate()
            .filter(|_| counts.sampling.is_some())
        {
            let shares = counts
                .cells
                .iter()
                .map(|(_, count)| counts.shares(count).map(|shares| shares[index]));
            columns.push((name, Arc::new(Float64Array::from_iter(shares)) as ArrayRef));
        }
        columns.extend(counts.has_least.then(|| (LEAST, tally[LEAST].clone())));
        Ok(RecordBatch::try_from_iter(columns).map_err(failed)?.into())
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
