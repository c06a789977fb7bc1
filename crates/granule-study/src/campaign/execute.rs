//! Running one simulation of a campaign, and recording how it ended.

use std::error::Error;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::PoisonError;
use std::time::{Duration, Instant};
use std::{fs, thread};

use granule_format::{Scene, SceneError};
use granule_mcp::SimdLevel;
use granule_results::names::FINAL;
use granule_results::{Claim, Existing, Outcome, RunError, move_results, remove_results};
use granule_run::Simulation;

use super::record::{Record, Status};
use super::sweep::DRAFT;
use super::{InitialStates, Job, Shard, Stage, Sweep, figures};

/// How long a shard waits for another that is moving the same state into place. That takes only a rename for each file.
const PUBLISHING_WAIT: Duration = Duration::from_secs(60);

/// The outcome and the warnings of one simulation of a campaign.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JobReport {
    /// How the simulation ended.
    pub outcome: Outcome,
    /// The warnings from setting up and from running. Each says what to change.
    pub warnings: Vec<String>,
}

impl JobReport {
    fn failure(error: &dyn Error) -> Self {
        let (outcome, warnings) = (Outcome::Failed(error.to_string()), Vec::new());
        Self { outcome, warnings }
    }

    /// This report, unless the job's record could not be `saved`. A job that had failed already keeps its own cause.
    fn once_saved(self, saved: Result<(), RunError>) -> Result<Self, RunError> {
        match self.outcome {
            Outcome::Failed(_) => Ok(self),
            _ => saved.map(|()| self),
        }
    }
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
        let attempt = || match job.stage == Stage::States && self.shard != Shard::WHOLE {
            true => self.simulate_in_draft(job, simd, watch).map(Some),
            false => self.simulate_in_place(job, simd, watch),
        };
        let report = (!self.is_finished(job))
            .then(|| attempt().unwrap_or_else(|error| Some(JobReport::failure(&error))))
            .flatten();
        if job.stage == Stage::States {
            let is_finished = (report.as_ref()).is_none_or(|it| it.outcome == Outcome::Finished);
            let record = || (self.finished_record(job)).unwrap_or_else(|| self.blank_record(job));
            let record = is_finished.then(record);
            let mut states = self.states.lock().unwrap_or_else(PoisonError::into_inner);
            states.insert(job.number, record);
        }
        report
    }

    /// Simulates a job in its own folder, unless another process has finished it by the time that the folder is claimed.
    fn simulate_in_place(
        &self,
        job: Job,
        simd: SimdLevel,
        watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Option<JobReport>, RunError> {
        let claim = Claim::new(&self.job_folder(job))?;
        if self.is_finished(job) {
            return Ok(None);
        }
        self.blank_record(job).write(claim.path(), self.shard)?;
        let (report, record) = self.simulate(job, &claim, simd, watch);
        report
            .once_saved(record.write(claim.path(), self.shard))
            .map(Some)
    }

    /// Simulates a state in a folder of this shard's, since other shards may need the same state at once.
    fn simulate_in_draft(
        &self,
        job: Job,
        simd: SimdLevel,
        watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<JobReport, RunError> {
        let name = format!("{DRAFT}{}-{}", self.shard.label(), job.number);
        let draft = Claim::new(&self.job_folder(job).with_file_name(name))?;
        let (report, record) = self.simulate(job, &draft, simd, watch);
        let published = match record.status {
            Status::Pending => Ok(()),
            _ => self.publish(job, draft.path(), &record),
        };
        // NFS cannot remove a folder while its lock is open.
        let path = draft.path().to_owned();
        drop(draft);
        let _ = fs::remove_dir_all(path);
        report.once_saved(published)
    }

    /// Fills a claimed folder with a job's results, and gives the record that describes them.
    fn simulate(
        &self,
        job: Job,
        claim: &Claim,
        simd: SimdLevel,
        mut watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> (JobReport, Record) {
        let mut attempt = || -> Result<_, Box<dyn Error>> {
            // Older results must not outlive their record, even if the scene cannot be built.
            remove_results(claim.path())?;
            let simulation = self.build(job, simd)?;
            let overview = simulation.overview();
            let (duration, mut warnings) = (overview.duration, overview.warnings.clone());
            // A campaign resumes by skipping its finished runs, so they need no checkpoints.
            let run = simulation.record_claimed(claim.clone(), Existing::Replace)?;
            let summary = (run.without_checkpoints()).finish(|now| watch(now.time / duration))?;
            let (outcome, mut record) =
                (summary.outcome.clone(), self.ended(job, &summary.outcome));
            warnings.extend(summary.warnings);
            if outcome != Outcome::Interrupted {
                record.figures = figures::read(claim.path())?;
                record.describe_tables(claim.path(), job.stage == Stage::States)?;
            }
            Ok((JobReport { outcome, warnings }, record))
        };
        attempt().unwrap_or_else(|error| {
            let report = JobReport::failure(&*error);
            let record = self.ended(job, &report.outcome);
            (report, record)
        })
    }

    /// Moves a state from its `draft` folder into its own, unless another shard has finished it first. Each file is
    /// replaced atomically, since without locks another shard's runs may be reading an earlier copy of the same bytes.
    fn publish(&self, job: Job, draft: &Path, record: &Record) -> Result<(), RunError> {
        let (place, start) = (self.job_folder(job), Instant::now());
        let _claim = loop {
            match Claim::new(&place) {
                _ if self.is_finished(job) => return Ok(()),
                Err(error) if error.is_in_use() && start.elapsed() < PUBLISHING_WAIT => {
                    thread::sleep(Duration::from_millis(10));
                }
                claimed => break claimed?,
            }
        };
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

    /// Builds a job's simulation. It is an error if a file is no longer what the job's fingerprint was made from.
    fn build(&self, job: Job, simd: SimdLevel) -> Result<Simulation, Box<dyn Error>> {
        let state = self.simulated_state(job)?;
        let mut scene = self.scene(job, state.as_ref().map(|(path, _)| path.as_path()))?;
        let paths = Vec::from_iter(
            scene
                .description
                .paths_mut()
                .map(|path| scene.folder.join(path)),
        );
        let simulation = Simulation::new(scene, simd)?;
        for (path, read) in paths.iter().zip(simulation.input_fingerprints()) {
            let planned = match &state {
                Some((of_state, record)) if of_state == path => record.final_fingerprint.clone(),
                _ => (self.campaign.plan.files.get(path)).map(|planned| planned.text()),
            };
            if planned.is_some_and(|planned| planned != read.text()) {
                let fix = "put it back and give the command again, or add `--force` to run the campaign on the new file";
                return Err(format!(
                    "`{}` has changed since the sweep began; {fix}",
                    path.display()
                )
                .into());
            }
        }
        Ok(simulation)
    }

    /// The file and the record of the state that a run starts from, if the campaign simulates its states.
    fn simulated_state(&self, job: Job) -> Result<Option<(PathBuf, Record)>, String> {
        let campaign = &self.campaign;
        let (Stage::Runs, InitialStates::Simulated(_)) = (job.stage, &campaign.initial_states)
        else {
            return Ok(None);
        };
        let Some(state) = campaign.plan.runs[job.number].state.map(Job::state) else {
            return Ok(None);
        };
        let executed = self
            .states
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&state.number)
            .cloned();
        let record = executed.unwrap_or_else(|| self.finished_record(state));
        let record = record.ok_or_else(|| format!("it needs {state}, which failed"))?;
        Ok(Some((self.job_folder(state).join(FINAL), record)))
    }

    fn scene(&self, job: Job, simulated_state: Option<&Path>) -> Result<Scene, SceneError> {
        let campaign = &self.campaign;
        if let (Stage::States, InitialStates::Simulated(design)) =
            (job.stage, &campaign.initial_states)
        {
            return campaign.variation(design, job.number, None);
        }
        let run = campaign.plan.runs[job.number];
        let path = match (run.state, &campaign.initial_states) {
            (Some(state), InitialStates::Files(files)) => Some(files[state].0.as_path()),
            _ => simulated_state,
        };
        let path = path.map(|path| path.display().to_string());
        campaign.variation(
            &campaign.runs,
            run.variation,
            path.as_deref().zip(run.state),
        )
    }
}
