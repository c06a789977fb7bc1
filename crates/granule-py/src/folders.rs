//! Those files of a folder of results that Python cannot read or write by itself: the frames, and the report.

use std::path::PathBuf;

use granule_io::{read_collection, read_polydata};
use pyo3::prelude::*;

use crate::arrays::Arrays;
use crate::worker;

/// The time and the file of the particles in each frame of a collection.
#[pyfunction]
pub fn list_frames(py: Python<'_>, collection: PathBuf) -> PyResult<Vec<(f64, PathBuf)>> {
    worker::once(py, || {
        let entries = read_collection(collection)?.into_iter();
        let of_particles = entries.filter(|entry| entry.part == "particles");
        Ok(of_particles.map(|entry| (entry.time, entry.file)).collect())
    })
}

/// The arrays in a frame's file of particles.
#[pyfunction]
pub fn read_frame(py: Python<'_>, file: PathBuf) -> PyResult<Arrays> {
    worker::once(py, || {
        let (data, mut arrays) = (read_polydata(file)?, Arrays::default());
        arrays.vectors("position", data.points());
        for name in ["velocity", "spin", "displacement"] {
            (data.vectors(name).into_iter()).for_each(|values| arrays.vectors(name, values));
        }
        (data.scalars("diameter").into_iter()).for_each(|values| arrays.reals("diameter", values));
        for name in ["id", "material", "clump", "aggregate"] {
            (data.integers(name).into_iter()).for_each(|values| arrays.integers(name, values));
        }
        Ok(arrays)
    })
}

/// Writes a folder's report, and returns what it had to leave out.
#[pyfunction]
pub fn write_report(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<String>> {
    worker::once(py, || Ok(granule_report::write_report(folder)?.warnings))
}
