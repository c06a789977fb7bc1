//! Granule's errors on their way to becoming the exceptions of `granule_dem._errors`.

use granule_io::ReadError;
use granule_report::ReportError;
use granule_run::{RunError, SceneError, SimulationError};
use pyo3::prelude::*;

/// An error that can cross threads without the interpreter.
pub struct Fault {
    /// The name of the exception's class.
    class: &'static str,
    cause: String,
    fix: Option<String>,
    /// The file, the line's number and its text.
    excerpt: Option<(String, usize, String)>,
}

impl Fault {
    fn new(class: &'static str, cause: impl ToString, fix: Option<&str>) -> Self {
        Self {
            class,
            cause: cause.to_string(),
            fix: fix.map(str::to_owned),
            excerpt: None,
        }
    }

    pub fn input(cause: impl ToString, fix: &str) -> Self {
        Self::new("InputError", cause, Some(fix))
    }

    pub fn not_found(cause: impl ToString) -> Self {
        Self::new("NotFoundError", cause, None)
    }

    pub fn failed(cause: impl ToString) -> Self {
        Self::new("RunError", cause, None)
    }

    pub fn panicked() -> Self {
        Self::failed(
            "Granule stopped at a fault of its own, which it has printed; this simulation cannot be used further",
        )
    }

    pub fn busy(cause: &str, fix: &str) -> Self {
        Self::new("BusyError", cause, Some(fix))
    }
}

impl From<SceneError> for Fault {
    fn from(error: SceneError) -> Self {
        Self {
            excerpt: (error.excerpt).map(|excerpt| (excerpt.origin, excerpt.line, excerpt.text)),
            ..Self::input(error.cause, &error.fix)
        }
    }
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        SceneError::from(error).into()
    }
}

impl From<ReportError> for Fault {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Write { .. } => Self::failed(error),
            _ => Self::new("InputError", error, None),
        }
    }
}

impl From<RunError> for Fault {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Input(error) => error.into(),
            RunError::Occupied(_) => Self::input(
                error,
                "pass `force=True` to replace them, or choose another folder",
            ),
            RunError::ForeignScene(_) | RunError::Folder { .. } => {
                Self::input(error, "choose another folder")
            }
            _ => Self::failed(error),
        }
    }
}

impl From<SimulationError> for Fault {
    fn from(error: SimulationError) -> Self {
        match error {
            SimulationError::Files(error) => error.into(),
            SimulationError::Refused { cause, fix, .. } => Self::input(cause, &fix),
            SimulationError::UnknownName { .. } | SimulationError::UnknownParticle(_) => {
                Self::not_found(error)
            }
            _ => Self::failed(error),
        }
    }
}

impl From<Fault> for PyErr {
    fn from(
        Fault {
            class,
            cause,
            fix,
            excerpt,
        }: Fault,
    ) -> Self {
        Python::attach(|py| {
            let made = (py.import("granule_dem._errors"))
                .and_then(|module| module.call_method1(class, (cause, fix, excerpt)));
            made.map_or_else(|error| error, Self::from_value)
        })
    }
}
