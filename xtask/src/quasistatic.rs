//! `granule pack` and `granule shear`, driven as a user drives them.

use std::path::Path;

use crate::granule::Job;
use crate::results::Results;

/// The packing fraction of Krijgsman and Luding's tests.
pub const FRACTION: f64 = 0.86;

/// The two minimisers, as values of `--method`.
pub const TRUST_REGION: &str = "trust-region";
pub const LBFGS: &str = "lbfgs";
/// The paper's minimiser, and then Granule's default.
pub const METHODS: [&str; 2] = [TRUST_REGION, LBFGS];

/// The particles of a random packing.
#[derive(Clone, Copy)]
pub enum Grains {
    /// The paper's discs, of which the largest has twice the radius of the smallest.
    Discs,
    /// Spheres with the radii of the paper's discs.
    Spheres,
    EqualSpheres,
}

impl Grains {
    /// A job that relaxes a random start of `count` such particles at a packing fraction.
    pub fn pack(self, binary: &Path, count: usize, fraction: f64, seed: usize) -> Job {
        let (dimensions, radius_ratio) = match self {
            Self::Discs => (2, 2),
            Self::Spheres => (3, 2),
            Self::EqualSpheres => (3, 1),
        };
        Job::new(binary, "pack")
            .option("--dim", dimensions)
            .option("--ratio", radius_ratio)
            .option("--count", count)
            .option("--fraction", fraction)
            .option("--seed", seed)
    }
}

/// A job that relaxes a file of discs in the unit square.
pub fn relax(binary: &Path, discs: &Path) -> Job {
    let job = Job::new(binary, "pack").option("--cell", "1,1");
    (job.arguments(["--from".as_ref(), discs])).reading(discs.to_owned())
}

/// A job that shears a finished packing, and samples it at `points` strains after the start.
pub fn shear(binary: &Path, packing: &Results, strain: f64, points: usize) -> Job {
    Job::new(binary, "shear")
        .arguments(["--from".as_ref(), packing.folder()])
        .reading(packing.file("final.csv"))
        .option("--strain", strain)
        .option("--points", points)
}
