//! The command lines of `granule pack` and `granule shear`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};
use granule_format::SceneError;
use granule_format::limits::{beyond_memory, peak_memory};
use granule_pack::{Deformation, MinimiserKind, PackingRequest, PackingStart, StrainMode};

use crate::work::WorkArguments;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct PackArguments {
    /// 2 for discs, 3 for spheres
    #[arg(long, value_name = "2|3", required_unless_present = "from", value_parser = value_parser!(u8).range(2..=3))]
    dim: Option<u8>,
    /// The number of particles, placed at random in a unit cell
    #[arg(long, value_name = "N", required_unless_present = "from")]
    count: Option<usize>,
    /// The share of the cell that they take; with --pressure, only at the start
    #[arg(long, value_name = "F", required_unless_present_any = ["from", "pressure"])]
    fraction: Option<f64>,
    /// Decides their places and sizes
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The greatest radius over the least; 1 gives equal sizes
    #[arg(long, value_name = "R", default_value_t = 2.0)]
    ratio: f64,
    /// Start from a particle file, or from the folder of an earlier pack or shear and its settings
    #[arg(long, value_name = "FILE|DIR", conflicts_with_all = ["dim", "count", "fraction", "seed", "ratio"])]
    from: Option<PathBuf>,
    /// The lengths of a file's cell, which starts at the origin
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["dim", "count"])]
    cell: Vec<f64>,
    /// The stiffness of a contact, or E* with --hertz [default: 1]
    #[arg(long, value_name = "K")]
    stiffness: Option<f64>,
    /// Use Hertz contacts in place of linear ones
    #[arg(long)]
    hertz: bool,
    /// The axes that have walls in place of periodic faces
    #[arg(long, value_name = "AXES", value_delimiter = ',', value_parser = ["x", "y", "z"])]
    walls: Option<Vec<String>>,
    /// Density times gravity
    #[arg(long, value_name = "WX,WY[,WZ]", value_delimiter = ',')]
    #[arg(allow_hyphen_values = true)]
    weight: Option<Vec<f64>>,
    /// Change the cell's volume until the packing has this pressure
    #[arg(long, value_name = "P")]
    pressure: Option<f64>,
    /// The minimiser [default: lbfgs]
    #[arg(long)]
    method: Option<Method>,
    /// The rms net force at which to stop, over the mean contact force [default: 1e-8]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The most iterations of one minimisation; 0 only evaluates [default: 1000000]
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
    /// Also find the bulk and shear moduli of the final packing
    #[arg(long)]
    moduli: bool,
    /// The folder for the results, by default `runs/` and the command's name
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Go on from the folder's checkpoint; the other options must be as they were
    #[arg(long, conflicts_with = "force")]
    pub resume: bool,
    #[command(flatten)]
    pub work: WorkArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Lbfgs,
    TrustRegion,
}

impl PackArguments {
    pub fn request(&self) -> PackingRequest {
        let (dimension, count) = (self.dim.map_or(0, usize::from), self.count.unwrap_or(0));
        let mut request = PackingRequest::new(match &self.from {
            Some(path) => PackingStart::saved(path, self.cell.clone()),
            None => PackingStart::random(dimension, count, self.fraction, self.ratio, self.seed),
        });
        request.stiffness = self.stiffness;
        request.hertz = self.hertz.then_some(true);
        request.walls = self.walls.clone();
        request.weight = self.weight.clone();
        request.pressure = self.pressure;
        request.method = self.method.map(|method| match method {
            Method::Lbfgs => MinimiserKind::Lbfgs,
            Method::TrustRegion => MinimiserKind::TrustRegion,
        });
        request.tolerance = self.tolerance;
        request.max_iterations = self.max_iterations;
        request.moduli = self.moduli;
        request
    }
}

#[derive(Args)]
pub struct ShearArguments {
    /// How the cell deforms
    #[arg(long, default_value = "pure")]
    mode: Mode,
    /// The true strain to reach
    #[arg(long, value_name = "G", default_value_t = 0.04)]
    #[arg(allow_hyphen_values = true)]
    strain: f64,
    /// The number of even steps to it
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(1..=10_000_000))]
    points: u32,
    /// The strains to visit, in order, in place of --strain and --points
    #[arg(long, value_name = "G1,G2,...", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["strain", "points"])]
    at: Option<Vec<f64>>,
    /// Go out and back to zero strain this many times
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    cycles: Option<u32>,
    /// Move soft particles by Newton's law, with this many time steps in each leg
    #[arg(long, value_name = "STEPS", value_parser = value_parser!(u64).range(1..=1_000_000_000))]
    soft: Option<u64>,
    /// The number of frames for ParaView
    #[arg(long, value_name = "N", default_value_t = 11, value_parser = value_parser!(u16).range(..=10_000))]
    frames: u16,
    #[command(flatten)]
    pub packing: PackArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    /// Stretch x and squeeze y by half the strain each
    Pure,
    /// Squeeze all axes alike; the strain is that of the volume
    Compression,
    /// Squeeze the last axis
    Uniaxial,
}

impl ShearArguments {
    pub fn deformation(&self) -> Result<Deformation, SceneError> {
        if let Some(need) = beyond_memory(peak_memory(8.0 * f64::from(self.points))) {
            return Err(SceneError::new(
                format!("{} points {need}", self.points),
                "lower `--points`",
            ));
        }
        let even = (1..=self.points)
            .map(|point| self.strain * (f64::from(point) / f64::from(self.points)));
        let mode = match self.mode {
            Mode::Pure => StrainMode::Pure,
            Mode::Compression => StrainMode::Compression,
            Mode::Uniaxial => StrainMode::Uniaxial,
        };
        let mut deformation =
            Deformation::new(mode, self.at.clone().unwrap_or_else(|| even.collect()));
        deformation.cycles = self.cycles.unwrap_or(0);
        deformation.soft_steps = self.soft;
        deformation.frames = self.frames.into();
        Ok(deformation)
    }
}
