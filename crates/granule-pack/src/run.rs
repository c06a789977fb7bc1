//! A packing job with the folder that it owns: beginning there, going on from a checkpoint, and ending.

use std::ops::ControlFlow;
use std::path::Path;

use granule_format::SceneError;
use granule_io::ArchiveError;
use granule_results::names::{CHECKPOINT, COLLECTION, NEXT_PACKING, SERIES, SUMMARY};
use granule_results::{
    Claim, Existing, FINISHED, FileWatch, Outcome, RunError, SUMMARY_VERSION, has_results,
    has_rows, has_whole_final, is_blank, remove, require_known_version, saved_summary,
};

use crate::checkpoint::{Flags, OWN_RESULT};
use crate::files::{self, StrainSeries};
use crate::standing::{Counts, Standing};
use crate::start::Plan;
use crate::work::{Watcher, Work};
use crate::{PackingJob, PackingProgress, PackingRequest, PackingSummary, Particles, summary};

/// A [`PackingJob`] with the folder that it writes, which nothing else can have meanwhile.
#[derive(Debug)]
pub struct PackingRun {
    job: PackingJob,
    claim: Claim,
}

impl PackingJob {
    /// Claims and clears `folder`, and saves the particles there in a first checkpoint.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written.
    pub fn record(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
    ) -> Result<PackingRun, RunError> {
        self.begin_in(Claim::new(folder.as_ref())?, existing)
    }

    fn begin_in(mut self, claim: Claim, existing: Existing) -> Result<PackingRun, RunError> {
        let continues =
            (self.plan.request.start.file()).is_some_and(|file| claim.is_own_final(&file));
        if continues {
            self.plan.source = Some(OWN_RESULT.to_owned());
        }
        let state = match &self.particles {
            Particles::Discs(standing) => standing.save(),
            Particles::Spheres(standing) => standing.save(),
        };
        let save = |path: &Path| self.plan.write_checkpoint(path, state);
        claim.prepare_for_packing(existing, continues, self.plan.request.has_frames(), save)?;
        Ok(PackingRun { job: self, claim })
    }

    /// The job that the checkpoint at `path` was written by, if `request` asks for the same.
    fn from_checkpoint(
        path: &Path,
        request: PackingRequest,
        source: Option<String>,
    ) -> Result<Self, SceneError> {
        let unusable = |error: ArchiveError| {
            let fix = "nothing was changed; restore a copy of the checkpoint, or start again with `--force`";
            SceneError::new(format!("the checkpoint cannot be used: {error}"), fix)
        };
        let (plan, saved, state) =
            Plan::read_checkpoint(path, request, source).map_err(unusable)?;
        require_same(&plan.flags(), &saved, path.parent().unwrap_or(path))?;
        let particles = match plan.cell.len() {
            2 => Standing::load(&state, &plan.settings).map(Particles::Discs),
            _ => Standing::load(&state, &plan.settings).map(Particles::Spheres),
        };
        let particles = particles.map_err(|error| unusable(ArchiveError::new(path, error)))?;
        Ok(Self { plan, particles })
    }

    fn counts(&self) -> &Counts {
        match &self.particles {
            Particles::Discs(standing) => &standing.counts,
            Particles::Spheres(standing) => &standing.counts,
        }
    }
}

impl PackingRun {
    /// Takes up the work in `folder` from its checkpoint, or begins it if the folder holds no results. It ends with the
    /// same bytes as work that never stopped. It gives `None`, and changes nothing, if the work has finished.
    ///
    /// # Errors
    ///
    /// If the folder is in use, holds the results of another request, or has no checkpoint that can be used.
    pub fn resume(
        request: PackingRequest,
        folder: impl AsRef<Path>,
    ) -> Result<Option<Self>, RunError> {
        let folder = folder.as_ref();
        if !has_results(folder) {
            return PackingJob::new(request)?
                .record(folder, Existing::Keep)
                .map(Some);
        }
        require_known_version(&folder.join(SUMMARY), SUMMARY_VERSION)?;
        let claim = Claim::new(folder)?;
        let source = match request.start.file() {
            Some(file) if claim.is_own_final(&file) => Some(OWN_RESULT.to_owned()),
            Some(file) => Some(FileWatch::begin(file).end()?.text()),
            None => None,
        };
        let [next, latest] = [NEXT_PACKING, CHECKPOINT].map(|name| folder.join(name));
        if next.exists() {
            // The work was killed while it cleared the folder, and had been allowed to replace whatever is left there.
            let job = PackingJob::from_checkpoint(&next, request, source)?;
            return job.begin_in(claim, Existing::Replace).map(Some);
        }
        let finished = saved_summary(folder).filter(|summary| summary["status"] == FINISHED);
        if let Some(summary) = finished
            && let Ok(saved) = serde_json::from_value(summary["flags"].clone())
        {
            require_same(&Flags::new(&request, source.clone()), &saved, folder)?;
            let rows = match &request.deformation {
                Some(deformation) => deformation.path().len() as u64,
                None => summary["iterations"].as_u64().unwrap_or(0) + 1,
            };
            if has_whole_final(folder, &summary)
                && has_rows(&folder.join(SERIES), rows)
                && !is_blank(&folder.join(COLLECTION))
            {
                return Ok(None);
            } else if source.as_deref() != Some(OWN_RESULT) {
                // Files have been lost since, and the same request gives them again.
                return PackingJob::new(request)?
                    .begin_in(claim, Existing::Replace)
                    .map(Some);
            }
        }
        if !latest.exists() {
            let cause = format!(
                "{} holds results, and no checkpoint to go on from",
                folder.display()
            );
            let fix = "choose another folder with `--out`; to replace them, use `--force`";
            return Err(SceneError::new(cause, fix).into());
        }
        let job = PackingJob::from_checkpoint(&latest, request, source)?;
        Ok(Some(Self { job, claim }))
    }

    /// The job, with its particles as they were at the checkpoint.
    pub fn job(&self) -> &PackingJob {
        &self.job
    }

    /// How far the work had come at the checkpoint.
    pub fn progress(&self) -> PackingProgress {
        self.job.counts().progress
    }

    /// The ownership of the folder. A clone keeps the folder after the work has ended, so that more can be written.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// Does the rest of the work, as [`PackingJob::run`] does. Whatever was written after the checkpoint is cut off first.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or has lost rows that were written before the checkpoint.
    pub fn finish(
        self,
        mut watch: impl FnMut(PackingProgress) -> ControlFlow<()> + Send,
    ) -> Result<PackingSummary, RunError> {
        let PackingJob { plan, particles } = self.job;
        match particles {
            Particles::Discs(standing) => finish(&plan, standing, &self.claim, &mut watch),
            Particles::Spheres(standing) => finish(&plan, standing, &self.claim, &mut watch),
        }
    }
}

fn finish<'a, const D: usize>(
    plan: &'a Plan,
    standing: Standing<D>,
    claim: &'a Claim,
    watch: Watcher<'a>,
) -> Result<PackingSummary, RunError> {
    let (folder, counts) = (claim.path(), &standing.counts);
    claim.drop_summary(|| StrainSeries::<D>::require_rows(folder, counts.points))?;
    claim.drop_final_state()?;
    claim.cut_back(counts.framed.len(), plan.request.has_frames())?;
    let mut work = Work::open(standing, plan, folder, watch)?;
    let ended = work.finish();
    files::write_final(folder, &work.standing.packing)?;
    let summary = summary::write(folder, plan, &work, ended)?;
    if summary.outcome == Outcome::Finished {
        remove(&folder.join(CHECKPOINT))?;
    }
    Ok(summary)
}

fn require_same(flags: &Flags, saved: &Flags, folder: &Path) -> Result<(), SceneError> {
    flags.difference(saved).map_or(Ok(()), |difference| {
        let cause = format!(
            "the work in {} cannot go on as asked: {difference}",
            folder.display()
        );
        Err(SceneError::new(
            cause,
            "repeat the command as it was, or start again with `--force`",
        ))
    })
}
