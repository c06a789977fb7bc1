//! Running one simulation of a campaign, and recording how it ended.

use std::error::Error;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::PoisonError;

use granule_format::Scene;
use granule_mcp::SimdLevel;
use granule_results::names::FINAL;
use granule_results::{Existing, Outcome, RunError, move_results, remove_results};
use granule_run::Simulation;

use super::record::{Record, Status};
use super::sweep::DRAFT;
use super::{InitialStates, Job, Shard, Stage, Sweep, figures};

/// The outcome and the warnings of one simulation of a campaign.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JobReport {
    /// How the simulation ended.
    pub outcome: Outcome,
    /// The warnings from setting up and from running. Each says what to change.
    pub warnings: Vec<String>,
}

impl Sweep {
    /// Simulates a job on the current rayon pool. Returns `None`, and does nothing, if the job is finished already.
    ///
    /// Before each step, `watch` is given the share of the job that is done, and may stop it. Any error becomes this
    /// job's failure, and does not affect other jobs.
    pub fn execute(
        &self,
        job: Job,
        simd: SimdLevel,
        watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Option<JobReport> {
        let report = (!self.is_finished(job)).then(|| {
            self.attempt(job, simd, watch).unwrap_or_else(|error| {
                let outcome = Outcome::Failed(error.to_string());
                // If the record cannot be written either, the first error is the one to report.
                let _ = (self.ended(job, &outcome)).write(&self.job_folder(job), self.shard);
                let warnings = Vec::new();
                JobReport { outcome, warnings }
            })
        });
        if job.stage == Stage::States {
            let is_finished = (report.as_ref()).is_none_or(|it| it.outcome == Outcome::Finished);
            let mut states = self.states.lock().unwrap_or_else(PoisonError::into_inner);
            states.insert(job.number, is_finished);
        }
        report
    }

    fn attempt(
        &self,
        job: Job,
        simd: SimdLevel,
        mut watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<JobReport, Box<dyn Error>> {
        let place = self.job_folder(job);
        // Several shards may need the same state at once, so each simulates it in a draft folder of its own.
        let draft = (job.stage == Stage::States && self.shard != Shard::WHOLE)
            .then(|| place.with_file_name(format!("{DRAFT}{}-{}", self.shard.index, job.number)));
        let site = draft.as_ref().unwrap_or(&place);
        if draft.is_none() {
            self.blank_record(job).write(&place, self.shard)?;
            // Older results must not outlive their record, even if the scene cannot be built.
            remove_results(&place)?;
        }
        let simulation = Simulation::new(self.scene(job)?, simd)?;
        let overview = simulation.overview();
        let (duration, mut warnings) = (overview.duration, overview.warnings.clone());
        // A campaign resumes by skipping its finished runs, so they need no checkpoints.
        let summary = simulation.run_without_checkpoints(site, Existing::Replace, |progress| {
            watch(progress.time / duration)
        })?;
        let (outcome, mut record) = (summary.outcome.clone(), self.ended(job, &summary.outcome));
        warnings.extend(summary.warnings);
        if outcome != Outcome::Interrupted {
            record.figures = figures::read(site)?;
            match &draft {
                None => record.write(&place, self.shard)?,
                Some(_) if self.is_finished(job) => {}
                Some(draft) => self.publish(job, draft, &record)?,
            }
        }
        if let Some(draft) = draft {
            let _ = fs::remove_dir_all(draft);
        }
        Ok(JobReport { outcome, warnings })
    }

    /// Moves a state from its `draft` folder into its own. Each file is replaced atomically, since another shard's runs
    /// may be reading an earlier copy, which has the same bytes.
    fn publish(&self, job: Job, draft: &Path, record: &Record) -> Result<(), RunError> {
        let place = self.job_folder(job);
        self.blank_record(job).write(&place, self.shard)?;
        move_results(draft, &place)?;
        record.write(&place, self.shard)
    }

    fn ended(&self, job: Job, outcome: &Outcome) -> Record {
        let (status, error) = match outcome {
            Outcome::Finished => (Status::Finished, None),
            Outcome::Failed(reason) => (Status::Failed, Some(reason.clone())),
            _ => (Status::Pending, None),
        };
        Record {
            status,
            error,
            ..self.blank_record(job)
        }
    }

    fn scene(&self, job: Job) -> Result<Scene, Box<dyn Error>> {
        let campaign = &self.campaign;
        if let (Stage::States, InitialStates::Simulated(design)) =
            (job.stage, &campaign.initial_states)
        {
            return Ok(campaign.variation(design, job.number, None)?);
        }
        let run = campaign.plan.runs[job.number];
        let path = match (run.state, &campaign.initial_states) {
            (None, _) => None,
            (Some(state), InitialStates::Files(files)) => Some(files[state].0.clone()),
            (Some(state), _) if self.has_state(state) => {
                Some(self.job_folder(Job::state(state)).join(FINAL))
            }
            (Some(state), _) => {
                return Err(format!("it needs {}, which failed", Job::state(state)).into());
            }
        };
        let path = path.map(|path| path.display().to_string());
        let start = path.as_deref().zip(run.state);
        Ok(campaign.variation(&campaign.runs, run.variation, start)?)
    }

    fn has_state(&self, state: usize) -> bool {
        let states = self.states.lock().unwrap_or_else(PoisonError::into_inner);
        (states.get(&state).copied()).unwrap_or_else(|| self.is_finished(Job::state(state)))
    }
}
