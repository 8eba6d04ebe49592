//! The library's tables as the parts of DataFrames.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyNotImplementedError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tailrace::{Column, Month, Table, Values};

/// A column's name, kind and values.
pub type ColumnParts = (&'static str, &'static str, Py<PyAny>);

/// The columns of the one of `tables` that is called `name`.
pub fn find(py: Python<'_>, tables: Vec<Table>, name: &str) -> PyResult<Option<Vec<ColumnParts>>> {
    let table = tables.into_iter().find(|table| table.name == name);
    table.map(|table| columns(py, table)).transpose()
}

fn columns(py: Python<'_>, table: Table) -> PyResult<Vec<ColumnParts>> {
    table.columns.into_iter().map(|column| parts(py, column)).collect()
}

fn parts(py: Python<'_>, column: Column) -> PyResult<ColumnParts> {
    // How pandas numbers a monthly period.
    let ordinal = |month: Month| (month.year() - 1970) * 12 + month.number() as i32 - 1;
    let (kind, values) = match column.values {
        Values::Months(months) => {
            let ordinals = Vec::from_iter(months.into_iter().map(ordinal));
            ("months", ordinals.into_py_any(py))
        }
        Values::Text(texts) => ("text", texts.into_py_any(py)),
        Values::Numbers(numbers) => ("numbers", numbers.into_py_any(py)),
        _ => return Err(PyNotImplementedError::new_err(column.name)),
    };
    Ok((column.name, kind, values?))
}

/// Inflows by scenario, plant and month, as the bytes of an array of that shape.
pub fn flows<'py, 'a>(
    py: Python<'py>,
    scenarios: impl Iterator<Item = &'a Vec<Vec<f64>>> + Clone,
) -> PyResult<Bound<'py, PyBytes>> {
    let count: usize = scenarios.clone().flatten().map(Vec::len).sum();
    PyBytes::new_with(py, count * size_of::<f64>(), |bytes| {
        let cells = bytes.as_chunks_mut().0.iter_mut();
        cells
            .zip(scenarios.flatten().flatten())
            .for_each(|(cell, flow)| *cell = flow.to_ne_bytes());
        Ok(())
    })
}
