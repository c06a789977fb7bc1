//! `granule pack` and `granule shear`, driven as a user drives them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::granule::{self, Run};
use crate::process::Finished;
use crate::results::Results;

/// The packing fraction of Krijgsman and Luding's tests.
pub const FRACTION: f64 = 0.86;

/// Values of `--method`.
pub const TRUST_REGION: &str = "trust-region";
pub const LBFGS: &str = "lbfgs";
/// The paper's, and then the default.
pub const METHODS: [&str; 2] = [TRUST_REGION, LBFGS];

/// What a random packing is made of.
#[derive(Clone, Copy)]
pub struct Grains {
    dimensions: usize,
    /// Of the greatest radius to the least.
    ratio: f64,
}

impl Grains {
    /// The paper's.
    pub const DISCS: Self = Self {
        dimensions: 2,
        ratio: 2.0,
    };
    /// With the radii of the paper's discs.
    pub const SPHERES: Self = Self {
        dimensions: 3,
        ..Self::DISCS
    };
    pub const EQUAL_SPHERES: Self = Self {
        ratio: 1.0,
        ..Self::SPHERES
    };
}

/// A packing or a shear that is yet to start. It uses one thread.
#[derive(Clone)]
pub struct PackingJob {
    binary: PathBuf,
    arguments: Vec<OsString>,
    /// The particle file that it reads, if any.
    input: Option<PathBuf>,
}

impl PackingJob {
    /// Relaxes a random start.
    pub fn random(binary: &Path, grains: Grains, count: usize, fraction: f64, seed: usize) -> Self {
        let job = Self {
            binary: binary.to_owned(),
            arguments: vec!["pack".into()],
            input: None,
        };
        job.option("--dim", grains.dimensions)
            .option("--ratio", grains.ratio)
            .option("--count", count)
            .option("--fraction", fraction)
            .option("--seed", seed)
    }

    /// Relaxes a file of discs in the unit square.
    pub fn from_file(binary: &Path, discs: &Path) -> Self {
        let job = Self {
            binary: binary.to_owned(),
            arguments: vec!["pack".into(), "--from".into(), discs.into()],
            input: Some(discs.to_owned()),
        };
        job.option("--cell", "1,1")
    }

    /// Shears a finished packing, and samples it at `points` strains after the start.
    pub fn shear(binary: &Path, packing: &Results, strain: f64, points: usize) -> Self {
        let job = Self {
            binary: binary.to_owned(),
            arguments: vec!["shear".into(), "--from".into(), packing.folder().into()],
            input: Some(packing.file("final.csv")),
        };
        job.option("--strain", strain).option("--points", points)
    }

    pub fn method(self, method: &str) -> Self {
        self.option("--method", method)
    }

    /// Measures the start, and moves nothing.
    pub fn unrelaxed(self) -> Self {
        self.option("--max-iterations", 0)
    }

    /// Shears soft particles over this many time steps, instead of minimising.
    pub fn soft(self, steps: usize) -> Self {
        self.option("--soft", steps)
    }

    fn option(mut self, name: &str, value: impl ToString) -> Self {
        (self.arguments).extend([name.into(), value.to_string().into()]);
        self
    }

    /// A hash of the input file and the arguments.
    pub fn fingerprint(&self) -> Result<u64> {
        granule::fingerprint(self.input.iter(), &self.arguments)
    }

    /// Runs into a temporary folder.
    pub fn run(&self) -> Result<Run> {
        Run::in_scratch(|results| self.run_into(results))
    }

    /// Runs into a folder that stays, replacing any results in it.
    pub fn run_into(&self, results: &Results) -> Result<Finished> {
        let mut command = Command::new(&self.binary);
        granule::run(command.args(&self.arguments), 1, results.folder())
    }
}
