//! Making and deforming jammed packings: the jobs of `granule pack` and `granule shear`.
//!
//! A [`PackingRequest`] becomes a [`PackingJob`], which fills a folder with results. `docs/packings.md` is the manual.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use granule_pack::{Existing, PackingJob, PackingRequest, PackingStart};
//!
//! let (dimension, count, fraction, ratio, seed) = (2, 100, Some(0.88), 2.0, 1);
//! let start = PackingStart::random(dimension, count, fraction, ratio, seed);
//! let folder = tempfile::tempdir()?;
//! let job = PackingJob::new(PackingRequest::new(start))?;
//! assert!(job.run(folder.path(), Existing::Keep, |_| ControlFlow::Continue(()))?.jammed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod files;
mod path;
mod refusal;
mod request;
mod start;
mod summary;
mod work;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use granule_format::figure;
use granule_quasistatic::Packing;
use granule_results::prepare_for_packing;

pub use granule_format::SceneError;
pub use granule_results::{Existing, Outcome, RunError};
pub use path::{Deformation, StrainMode};
pub use request::{MinimiserKind, PackingRequest, PackingStart};
use start::Plan;
pub use summary::PackingSummary;
pub use work::PackingProgress;
use work::{Watcher, Work};

/// A checked request with its particles in place, ready to [`run`](Self::run). It displays as a short description.
#[derive(Debug)]
pub struct PackingJob {
    plan: Plan,
    particles: Particles,
}

#[derive(Debug)]
enum Particles {
    Discs(Packing<2>),
    Spheres(Packing<3>),
}

impl PackingJob {
    /// Reads or makes the particles, and writes nothing.
    ///
    /// # Errors
    ///
    /// If the request makes no sense, or a file cannot be used.
    pub fn new(request: PackingRequest) -> Result<Self, SceneError> {
        let mut plan = Plan::new(request)?;
        let particles = match plan.cell.len() {
            2 => Particles::Discs(plan.packing()?),
            _ => Particles::Spheres(plan.packing()?),
        };
        Ok(Self { plan, particles })
    }

    /// Warnings about input that is probably not as intended. Each says what to change.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }

    /// Works on the current rayon pool, and writes the results into `folder`. `watch` is called at each iteration and
    /// may stop the work. However it ends, `final.csv` and `summary.json` hold the state that was reached.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written. A minimisation that fails is an [`Outcome`].
    pub fn run(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
        mut watch: impl FnMut(PackingProgress) -> ControlFlow<()> + Send,
    ) -> Result<PackingSummary, RunError> {
        let (folder, plan) = (folder.as_ref(), self.plan);
        let has_frames =
            (plan.request.deformation.as_ref()).is_none_or(|deformation| deformation.frames > 0);
        prepare_for_packing(folder, existing, plan.file.as_deref(), has_frames)?;
        match self.particles {
            Particles::Discs(packing) => plan.run(packing, folder, &mut watch),
            Particles::Spheres(packing) => plan.run(packing, folder, &mut watch),
        }
    }
}

impl fmt::Display for PackingJob {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, kind, fraction) = match &self.particles {
            Particles::Discs(packing) => (packing.radii.len(), "discs", packing.fraction()),
            Particles::Spheres(packing) => (packing.radii.len(), "spheres", packing.fraction()),
        };
        write!(formatter, "{count} {kind} at fraction {}", figure(fraction))
    }
}

impl Plan {
    fn run<const D: usize>(
        &self,
        packing: Packing<D>,
        folder: &Path,
        watch: Watcher<'_>,
    ) -> Result<PackingSummary, RunError> {
        let mut work = Work::new(packing, self.request.minimiser(&self.settings), watch);
        let ended = match &self.request.deformation {
            None => work.pack(self.request.pressure, folder),
            Some(deformation) => work.shear(self.request.pressure, deformation, folder),
        };
        files::write_final(folder, &work.packing)?;
        summary::write(folder, self, &work, ended)
    }
}
