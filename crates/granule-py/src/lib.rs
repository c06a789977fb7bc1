//! The compiled part of the Python package `granule_dem`, as its private module `_native`.
//!
//! It passes plain values and arrays to and from [`granule_run::Simulation`]. The package's interface is the Python code in
//! `python/`, and `docs/python.md` is its manual.
#![cfg(feature = "python")]

mod arrays;
mod fault;
mod folders;
mod readings;
mod session;
mod simulation;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use granule_cli::Audience;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::folders::{list_frames, read_frame, write_report};
    #[pymodule_export]
    use crate::simulation::Simulation;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `granule` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>, is_for_a_program: bool) -> u8 {
        let audience = match is_for_a_program {
            true => Audience::Program,
            false => Audience::Person,
        };
        py.detach(|| granule_cli::main(arguments, audience))
    }
}
