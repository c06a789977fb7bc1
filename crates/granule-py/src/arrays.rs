//! Copying between NumPy's arrays and Rust's lists. No array is a view, since a step may move or free what it would show.

use granule_run::glam::DVec3;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::fault::Fault;

/// The values of an array in C order, with its shape.
enum Values {
    Reals(Vec<f64>, Vec<usize>),
    Integers(Vec<i64>),
}

/// Named arrays that are gathered without the interpreter, and become a dictionary of NumPy's arrays without another copy.
#[derive(Default)]
pub struct Arrays(Vec<(&'static str, Values)>);

impl Arrays {
    pub fn shaped(
        &mut self,
        name: &'static str,
        shape: &[usize],
        values: impl IntoIterator<Item = f64>,
    ) {
        (self.0).push((
            name,
            Values::Reals(values.into_iter().collect(), shape.to_vec()),
        ));
    }

    pub fn reals(&mut self, name: &'static str, values: impl IntoIterator<Item = f64>) {
        let values = Vec::from_iter(values);
        self.shaped(name, &[values.len()], values);
    }

    pub fn vectors(&mut self, name: &'static str, values: impl IntoIterator<Item = DVec3>) {
        let rows = Vec::from_iter(values.into_iter().map(|vector| vector.to_array()));
        self.shaped(name, &[rows.len(), 3], rows.into_flattened());
    }

    pub fn integers(&mut self, name: &'static str, values: impl IntoIterator<Item = i64>) {
        (self.0).push((name, Values::Integers(values.into_iter().collect())));
    }
}

impl<'py> IntoPyObject<'py> for Arrays {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let dictionary = PyDict::new(py);
        for (name, values) in self.0 {
            match values {
                Values::Reals(values, shape) => {
                    dictionary.set_item(name, PyArray1::from_vec(py, values).reshape(shape)?)?
                }
                Values::Integers(values) => {
                    dictionary.set_item(name, PyArray1::from_vec(py, values))?
                }
            }
        }
        Ok(dictionary)
    }
}

/// The rows of an array with three columns in C order, which the Python code has made sure of.
pub fn vectors(array: &PyReadonlyArray2<'_, f64>) -> Result<Vec<DVec3>, Fault> {
    let view = array.as_array();
    let values = view.as_slice().filter(|_| view.ncols() == 3);
    let values = values.ok_or_else(|| {
        Fault::input(
            "this is not a list of vectors",
            "give an array of shape (n, 3)",
        )
    })?;
    Ok(values.chunks_exact(3).map(DVec3::from_slice).collect())
}

/// The ids in an array. Python has them signed, so that -1 can stand for none.
pub fn particle_ids(array: &PyReadonlyArray1<'_, i64>) -> PyResult<Vec<u64>> {
    let ids = array.as_slice()?;
    match ids.iter().min() {
        Some(least @ ..0) => Err(Fault::not_found(format!(
            "there is no particle with the id {least}; ids count from 0"
        ))
        .into()),
        _ => Ok(ids.iter().map(|id| id.cast_unsigned()).collect()),
    }
}
