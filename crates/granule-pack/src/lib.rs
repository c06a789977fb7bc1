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

mod checkpoint;
mod files;
mod path;
mod refusal;
mod request;
mod run;
mod standing;
mod start;
mod summary;
mod work;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use granule_format::figure;
use granule_results::{FileWatch, has_whole_final, saved_summary};

pub use granule_format::SceneError;
pub use granule_results::{Claim, Existing, Outcome, RunError};
pub use path::{Deformation, StrainMode};
pub use request::{MinimiserKind, PackingRequest, PackingStart};
pub use run::PackingRun;
pub use standing::PackingProgress;
use standing::Standing;
use start::Plan;
pub use summary::PackingSummary;

/// A checked request with its particles in place, ready to [`run`](Self::run). It displays as a short description.
#[derive(Debug)]
pub struct PackingJob {
    plan: Plan,
    particles: Particles,
}

#[derive(Debug)]
enum Particles {
    Discs(Standing<2>),
    Spheres(Standing<3>),
}

impl PackingJob {
    /// Reads or makes the particles, and writes nothing.
    ///
    /// # Errors
    ///
    /// If the request makes no sense, or a file cannot be used.
    pub fn new(request: PackingRequest) -> Result<Self, SceneError> {
        let watch = request.start.file().map(FileWatch::begin);
        let mut plan = Plan::new(request)?;
        let particles = match plan.cell.len() {
            2 => Particles::Discs(Standing::new(plan.packing()?)),
            _ => Particles::Spheres(Standing::new(plan.packing()?)),
        };
        if let PackingStart::Saved { path, .. } = &plan.request.start
            && saved_summary(path).is_some_and(|summary| !has_whole_final(path, &summary))
        {
            plan.warnings.push(format!(
                "the final.csv in {} has fewer whole rows than its summary has particles; \
                 unless you have removed some, it is cut short, so restore it or make the packing again",
                path.display()
            ));
        }
        plan.source = watch
            .map(FileWatch::end)
            .transpose()?
            .map(|file| file.text());
        Ok(Self { plan, particles })
    }

    /// Warnings about input that is probably not as intended. Each says what to change.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }

    /// Works on the current rayon pool, and writes the results into `folder`. `watch` is called at each iteration and
    /// may stop the work. However it ends, `final.csv` and `summary.json` hold the state that was reached, and
    /// [`PackingRun::resume`] can go on from the last checkpoint.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written. A minimisation that fails is an [`Outcome`].
    pub fn run(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
        watch: impl FnMut(PackingProgress) -> ControlFlow<()> + Send,
    ) -> Result<PackingSummary, RunError> {
        self.record(folder, existing)?.finish(watch)
    }
}

impl fmt::Display for PackingJob {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, kind, fraction) = match &self.particles {
            Particles::Discs(Standing { packing, .. }) => {
                (packing.radii.len(), "discs", packing.fraction())
            }
            Particles::Spheres(Standing { packing, .. }) => {
                (packing.radii.len(), "spheres", packing.fraction())
            }
        };
        write!(formatter, "{count} {kind} at fraction {}", figure(fraction))
    }
}
