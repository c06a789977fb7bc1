//! The checkpoint of a packing, and what tells whether a request is the one that wrote it.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use granule_io::{Archive, ArchiveError};
use granule_results::{Fingerprint, RunError, read_state, write_state};
use granule_state::State;
use serde::{Deserialize, Serialize};

use crate::request::{PackingRequest, PackingStart, Settings};
use crate::start::Plan;

const ARCHIVE: Archive = Archive {
    kind: "packing",
    version: 1,
};

/// What stands for a particle file's fingerprint if the file is the `final.csv` that the work replaces.
pub(crate) const OWN_RESULT: &str = "the folder's own result";

/// What was asked for, as text by the command's flag. A flag that was not given is left out.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct Flags(BTreeMap<String, String>);

/// The header of a checkpoint. The names of the fields are part of the file's format.
#[derive(Debug, Deserialize, Serialize)]
struct Origin {
    flags: Flags,
    cell: Vec<f64>,
    settings: Settings,
    warnings: Vec<String>,
    wall_seconds: f64,
}

impl Flags {
    /// `source` is the fingerprint of the particle file, if the request has one.
    pub fn new(request: &PackingRequest, source: Option<String>) -> Self {
        let mut flags = Self::default();
        match &request.start {
            PackingStart::Random {
                dimension,
                count,
                fraction,
                ratio,
                seed,
            } => {
                flags.add("--dim", Some(dimension));
                flags.add("--count", Some(count));
                flags.add("--fraction", *fraction);
                flags.add("--ratio", Some(ratio));
                flags.add("--seed", Some(seed));
            }
            PackingStart::Saved { cell, .. } => {
                flags.add("--from", source);
                flags.add("--cell", Some(cell).filter(|cell| !cell.is_empty()));
            }
        }
        flags.add("--stiffness", request.stiffness);
        flags.add("--hertz", request.hertz);
        flags.add("--walls", request.walls.as_ref());
        flags.add("--weight", request.weight.as_ref());
        flags.add("--method", request.method);
        flags.add("--tolerance", request.tolerance);
        flags.add("--max-iterations", request.max_iterations);
        flags.add("--pressure", request.pressure);
        flags.add("--moduli", request.moduli.then_some(true));
        if let Some(deformation) = &request.deformation {
            let strains = Fingerprint::of_text(&format!("{:?}", deformation.strains));
            flags.add("--mode", Some(deformation.mode));
            flags.add("--strain, --points or --at", Some(strains.text()));
            flags.add("--cycles", Some(deformation.cycles));
            flags.add("--soft", deformation.soft_steps);
            flags.add("--frames", Some(deformation.frames));
        }
        flags
    }

    fn add(&mut self, flag: &str, value: Option<impl Serialize>) {
        if let Some(value) = value {
            let value = serde_json::json!(value);
            let text = value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned);
            self.0.insert(flag.to_owned(), text);
        }
    }

    /// Says how the request differs from the `saved` one, if it does.
    pub fn difference(&self, saved: &Self) -> Option<String> {
        let command = |flags: &Self| flags.0.contains_key("--mode");
        if command(self) != command(saved) {
            let name = if command(saved) { "shear" } else { "pack" };
            return Some(format!("it was begun by `granule {name}`"));
        }
        let mut flags = self.0.keys().chain(saved.0.keys());
        let flag = flags.find(|&flag| self.0.get(flag) != saved.0.get(flag))?;
        Some(match (saved.0.get(flag), flag.as_str()) {
            (None, _) => format!("it was begun without `{flag}`"),
            (_, "--from") => "it was begun `--from` other particles".to_owned(),
            (_, "--strain, --points or --at") => format!("it was begun with another {flag}"),
            (Some(value), _) => format!("it was begun with `{flag}` as {value}"),
        })
    }
}

impl Plan {
    pub fn flags(&self) -> Flags {
        Flags::new(&self.request, self.source.clone())
    }

    pub fn write_checkpoint(&self, path: &Path, state: State) -> Result<(), RunError> {
        let origin = Origin {
            flags: self.flags(),
            cell: self.cell.clone(),
            settings: self.settings.clone(),
            warnings: self.warnings.clone(),
            wall_seconds: self.wall_seconds(),
        };
        write_state(ARCHIVE, path, origin, &state)
            .map_err(|error| RunError::checkpoint(path, error.cause))
    }

    /// The plan that a checkpoint was written by, with the flags that it had and the state that it saved. `request` and
    /// `source` are taken as given, so the caller must compare the flags.
    pub fn read_checkpoint(
        path: &Path,
        request: PackingRequest,
        source: Option<String>,
    ) -> Result<(Self, Flags, State), ArchiveError> {
        let start = Instant::now();
        let (origin, state): (Origin, _) = read_state(ARCHIVE, path)?;
        let plan = Self {
            request,
            file: None,
            cell: origin.cell,
            settings: origin.settings,
            warnings: origin.warnings,
            source,
            start,
            earlier_seconds: origin.wall_seconds,
        };
        Ok((plan, origin.flags, state))
    }
}
