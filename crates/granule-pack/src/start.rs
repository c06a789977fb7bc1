//! The first state of a packing: at random, from a file, or from a folder.

use std::array::from_fn;
use std::path::{Path, PathBuf};
use std::time::Instant;

use granule_format::limits::{beyond_memory, peak_memory, too_many_particles};
use granule_format::{AXES, SceneError, figure};
use granule_io::{ParticleFile, ParticleFormat, read_particles_or_discs, read_text};
use granule_quasistatic::{Packing, PackingError};
use granule_results::names::{FINAL, SUMMARY};
use granule_results::{SUMMARY_VERSION, require_known_version};
use serde::Deserialize;

use crate::path::Deformation;
use crate::refusal::{refusal, require};
use crate::request::{PackingRequest, PackingStart, Settings};

/// The default packing fractions of discs and of spheres, which are a little under those of jamming.
const DEFAULT_FRACTIONS: [f64; 2] = [0.8, 0.6];

/// The part of a job that does not depend on the number of dimensions, and is known before it has any particles.
#[derive(Debug)]
pub(crate) struct Plan {
    pub request: PackingRequest,
    /// The particle file, unless the particles are placed at random.
    pub file: Option<PathBuf>,
    pub cell: Vec<f64>,
    pub settings: Settings,
    pub warnings: Vec<String>,
    /// What identifies the particle file: its fingerprint, or that it is the result which the work replaces.
    pub source: Option<String>,
    pub start: Instant,
    /// The wall time of the work before it was resumed, in s.
    pub earlier_seconds: f64,
}

/// The keys that are read from an earlier packing's `summary.json`.
#[derive(Deserialize)]
struct Saved {
    cell: Vec<f64>,
    settings: Settings,
}

impl Plan {
    pub fn new(request: PackingRequest) -> Result<Self, SceneError> {
        let start = Instant::now();
        let (file, cell, settings) = match &request.start {
            &PackingStart::Random { dimension, .. } => {
                let cause = "a packing has 2 or 3 dimensions";
                require(matches!(dimension, 2 | 3), cause, "correct `--dim`")?;
                (None, vec![1.0; dimension], Settings::new(dimension))
            }
            PackingStart::Saved { path, cell } if path.is_dir() => {
                let fix = "remove `--cell`, or start from the folder's final.csv";
                require(cell.is_empty(), "a folder brings its own cell", fix)?;
                let saved = read_summary(path)?;
                (Some(path.join(FINAL)), saved.cell, saved.settings)
            }
            PackingStart::Saved { path, cell } => {
                let cause = format!("there is no file or folder `{}`", path.display());
                require(path.exists(), cause, "check the path after `--from`")?;
                (Some(path.clone()), cell.clone(), Settings::new(cell.len()))
            }
        };
        let are_lengths = (cell.iter()).all(|length| length.is_finite() && *length > 0.0);
        let cause = "a particle file needs a cell of two or three lengths above zero";
        let fix = "give `--cell X,Y` for discs, or `--cell X,Y,Z` for spheres";
        require(matches!(cell.len(), 2 | 3) && are_lengths, cause, fix)?;
        let settings = settings.overridden(&request);
        request.check(&settings)?;
        Ok(Self {
            request,
            file,
            cell,
            settings,
            warnings: Vec::new(),
            source: None,
            start,
            earlier_seconds: 0.0,
        })
    }

    pub fn wall_seconds(&self) -> f64 {
        self.earlier_seconds + self.start.elapsed().as_secs_f64()
    }

    /// Reads or makes the particles, and checks the settings and the deformation on them. `D` must be the cell's number
    /// of dimensions.
    pub fn packing<const D: usize>(&mut self) -> Result<Packing<D>, SceneError> {
        let packing = match self.request.start.clone() {
            PackingStart::Random {
                count,
                fraction,
                ratio,
                seed,
                ..
            } => {
                if let Some(cause) = too_many_particles(count as u64) {
                    return Err(SceneError::new(cause, "lower `--count`"));
                }
                let fraction = fraction.unwrap_or(DEFAULT_FRACTIONS[D - 2]);
                let fix = "check `--count`, `--fraction` and `--ratio`";
                let placed = Packing::random(count, fraction, ratio, seed);
                let mut packing = placed.map_err(|error| refusal(&error, fix))?;
                self.settings.apply(&mut packing)?;
                let fix = "check `--count`, `--ratio`, `--stiffness` and `--weight`";
                packing.validate().map_err(|error| refusal(&error, fix))?;
                packing
            }
            PackingStart::Saved { path, .. } => self.read(&self.file.clone().unwrap_or(path))?,
        };
        (self.request.deformation.iter()).try_for_each(|it| it.check(&packing))?;
        self.require_memory(&packing)?;
        Ok(packing)
    }

    /// Refuses a packing whose relaxation does not fit in the memory.
    fn require_memory<const D: usize>(&self, packing: &Packing<D>) -> Result<(), SceneError> {
        let (count, minimiser) = (packing.radii.len(), self.request.minimiser(&self.settings));
        // The stride is odd, so that it meets both of two sizes that alternate.
        let radii = Vec::from_iter(packing.radii.iter().copied().step_by((count / 256) | 1));
        let bytes = minimiser.peak_bytes::<D>(count, packing.fraction(), &radii)
            + (self.request.deformation.as_ref()).map_or(0.0, Deformation::peak_bytes);
        let Some(need) = beyond_memory(peak_memory(bytes)) else {
            return Ok(());
        };
        let fix = match self.file {
            Some(_) => "allow more memory, or start from fewer particles",
            None => "lower `--count`",
        };
        Err(SceneError::new(
            format!("these {count} particles {need}"),
            fix,
        ))
    }

    fn read<const D: usize>(&mut self, path: &Path) -> Result<Packing<D>, SceneError> {
        const CHECK_CELL: &str =
            "check that `--cell` holds the particles, starts at the origin, and is in their unit";
        let fault = |line, cause: &str, fix: &str| SceneError::in_file(path, line, cause, fix);
        let mut file = read_particles_or_discs(path)?;
        self.warnings.extend(file_warnings(&file, path));
        file.separate_molecules();
        let rows = &file.rows;
        if rows.is_empty() {
            return Err(fault(None, "it holds no particles", "add a row for each"));
        }
        if let Some(row) = rows.iter().find(|row| row.clump.is_some()) {
            let fix = "remove the `clump` column";
            return Err(fault(Some(row.line), "a packing cannot have clumps", fix));
        }
        let axes = axes(&file, D).map_err(|(cause, fix)| fault(None, cause, fix))?;
        let centres = (rows.iter()).map(|row| from_fn(|axis| row.position[axes[axis]]));
        let radii = rows.iter().map(|row| 0.5 * row.diameter).collect();
        let mut packing =
            Packing::<D>::new(centres.collect(), radii, from_fn(|axis| self.cell[axis]));
        self.settings.apply(&mut packing)?;
        if packing.fraction() >= 1.0 {
            let fraction = figure(packing.fraction());
            let cause = format!("its particles would take {fraction} times the cell");
            return Err(fault(None, &cause, CHECK_CELL));
        }
        let cause = "this particle is too small or too far from the cell";
        packing.validate().map_err(|error| match error {
            PackingError::Particle(index) => fault(Some(rows[index].line), cause, CHECK_CELL),
            _ => refusal(&error, "check `--cell`, `--stiffness` and `--weight`"),
        })?;
        for (axis, length) in packing.size.into_iter().enumerate() {
            let coordinates = || packing.positions.iter().map(|position| position[axis]);
            let spread =
                coordinates().fold(f64::MIN, f64::max) - coordinates().fold(f64::MAX, f64::min);
            if !packing.periodic[axis] {
                let is_beyond = |(coordinate, radius): (f64, &f64)| {
                    !(-radius..=length + radius).contains(&coordinate)
                };
                if let Some(index) = coordinates().zip(&packing.radii).position(is_beyond) {
                    let cause = format!("this particle is beyond the walls along {}", AXES[axis]);
                    return Err(fault(Some(rows[index].line), &cause, CHECK_CELL));
                }
            } else if spread > length + 2.0 * packing.radii.iter().copied().fold(0.0, f64::max) {
                let (spread, name, length) = (figure(spread), AXES[axis], figure(length));
                self.warnings.push(format!(
                    "the particles spread over {spread} along {name}, and are wrapped into a cell of {length}; check `--cell`"
                ));
            }
        }
        Ok(packing)
    }
}

/// The warnings about a particle file as such.
fn file_warnings(file: &ParticleFile, path: &Path) -> Vec<String> {
    let mut warnings = Vec::from_iter(file.warnings().iter().map(|it| it.in_file(path)));
    let path = path.display();
    if file.has_molecules() {
        warnings.push(format!(
            "{path}: its molecules are taken as loose spheres, since a packing cannot have clumps; remove the `mol` column or the `Molecules` section"
        ));
    }
    if file.assumes_si && file.format != ParticleFormat::LammpsData {
        warnings.push(format!(
            "{path}: this file does not state its units, so its lengths are taken as those of `--cell`; write the dump with `modify units yes`"
        ));
    }
    warnings
}

/// For each axis of the packing, the axis of the file that gives it. An error is a cause and a fix.
fn axes(file: &ParticleFile, dimension: usize) -> Result<[usize; 3], (&'static str, &'static str)> {
    let is_level = |axis: usize| {
        (file.rows.windows(2)).all(|pair| pair[0].position[axis] == pair[1].position[axis])
    };
    match dimension {
        3 if file.format == ParticleFormat::Discs => Err((
            "it has no column for z, but the cell has three lengths",
            "add the column, or give `--cell X,Y` for discs",
        )),
        3 => Ok([0, 1, 2]),
        _ if is_level(2) => Ok([0, 1, 2]),
        // The discs of a planar scene lie in the plane y = 0.
        _ if is_level(1) => Ok([0, 2, 1]),
        _ => Err((
            "its particles are not in one plane, but the cell has two lengths",
            "give `--cell X,Y,Z` for spheres",
        )),
    }
}

fn read_summary(folder: &Path) -> Result<Saved, SceneError> {
    const FIX: &str = "give a folder that `granule pack` or `granule shear` wrote, or a particle file and `--cell`";
    let path = folder.join(SUMMARY);
    let cause = format!("`{}` has no {SUMMARY}", folder.display());
    require(path.exists(), cause, FIX)?;
    require_known_version(&path, SUMMARY_VERSION)?;
    serde_json::from_str(&read_text(&path)?).map_err(|error| {
        let cause = format!("it does not describe a packing: {error}");
        SceneError::in_file(&path, None, cause, FIX)
    })
}
