//! A campaign's folder: what it already holds, and what may be replaced.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::path::{self, Path, PathBuf};
use std::sync::Mutex;
use std::{fs, process};

use granule_results::names::SWEEP_RECORD;
use granule_results::{
    Claim, Existing, RunError, has_results, is_blank, remove, remove_results, require_known_version,
};

use super::record::{Record, Status, VERSION};
use super::{Campaign, Job, Shard, Stage};

pub(super) const TABLE: &str = "results.csv";
/// The prefix of the temporary folders in which shards simulate states.
pub(super) const DRAFT: &str = ".draft-";

/// A campaign, or one shard of it, together with the folder that holds its results.
///
/// Call [`execute`](Self::execute) for each of the [`jobs`](Self::jobs) of the states, then for those of the runs,
/// and then [`gather`](Self::gather). The jobs of a stage may be spread over any threads and processes.
#[derive(Debug)]
pub struct Sweep {
    pub(super) campaign: Campaign,
    pub(super) folder: PathBuf,
    pub(super) shard: Shard,
    /// By number, the record of each state that this process has executed, or `None` if it did not finish. The record
    /// on disk is not reliable for that, since another shard may be rewriting it.
    pub(super) states: Mutex<HashMap<usize, Option<Record>>>,
    _claim: Claim,
}

impl Sweep {
    /// Opens `folder` for the campaign. Finished results with the same inputs are kept, whatever `existing` says.
    ///
    /// Until the sweep is dropped, only sweeps of the same campaign can open the folder: those of shards if this is one,
    /// or else those of the whole.
    ///
    /// # Errors
    ///
    /// If the folder cannot be made, is in use, or holds other results that are to be kept.
    pub fn open(
        campaign: Campaign,
        folder: impl AsRef<Path>,
        shard: Shard,
        existing: Existing,
    ) -> Result<Self, RunError> {
        let unique = RandomState::new().hash_one(process::id());
        let member = format!("{unique:016x}");
        Self::open_as(campaign, folder.as_ref(), shard, existing, &member)
    }

    /// Opens `folder` as [`open`](Self::open) does, and refuses a second sweep of the same shard. Processes that divide
    /// one shard's jobs among themselves each give their own `rank`, counted from 0.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn open_exclusively(
        campaign: Campaign,
        folder: impl AsRef<Path>,
        shard: Shard,
        existing: Existing,
        rank: usize,
    ) -> Result<Self, RunError> {
        let member = format!("{}-{rank}", shard.label());
        Self::open_as(campaign, folder.as_ref(), shard, existing, &member)
    }

    fn open_as(
        campaign: Campaign,
        given: &Path,
        shard: Shard,
        existing: Existing,
        member: &str,
    ) -> Result<Self, RunError> {
        // Shards publish their states in a way that a sweep of the whole does not expect.
        let kind = if shard == Shard::WHOLE {
            "whole"
        } else {
            "shards"
        };
        let team = format!("{}-{kind}", campaign.fingerprint().text());
        let sweep = Self {
            _claim: Claim::shared(given, &team, member)?,
            campaign,
            folder: path::absolute(given).map_err(RunError::folder(given))?,
            shard,
            states: Mutex::default(),
        };
        sweep.protect_inputs()?;
        let others = sweep.results_of_other_inputs()?;
        let runs = given.join(Stage::Runs.name());
        let foreign_table = (given.join(TABLE).exists() && !runs.exists()).then(|| TABLE.into());
        if let Some(part) = foreign_table.or(others.first().map(Job::to_string)) {
            if existing == Existing::Keep {
                return Err(RunError::OtherCampaign(given.join(part)));
            }
            // The table must not outlive the results that it lists.
            remove(&given.join(TABLE))?;
        }
        let mut unplanned = others.into_iter().filter(|&job| !sweep.is_planned(job));
        unplanned.try_for_each(|job| sweep.remove_job(job))?;
        fs::create_dir_all(&runs).map_err(RunError::folder(given))?;
        if shard == Shard::WHOLE {
            let names = sweep.names(Stage::States);
            for draft in names.filter(|name| name.starts_with(DRAFT)) {
                let _ = fs::remove_dir_all(sweep.folder.join(Stage::States.name()).join(draft));
            }
        }
        Ok(sweep)
    }

    /// The jobs whose folders hold results that this campaign would not give.
    fn results_of_other_inputs(&self) -> Result<Vec<Job>, RunError> {
        let mut others = Vec::new();
        for job in self.present() {
            let (place, record) = (
                self.job_folder(job),
                self.job_folder(job).join(SWEEP_RECORD),
            );
            require_known_version(&record, VERSION)?;
            // A job's record is written before its results, so looking in the other order cannot miss a job that has
            // begun.
            let is_used = has_results(&place) || record.exists();
            if is_used
                && !(self.is_planned(job) && (self.record(job).is_some() || is_blank(&record)))
            {
                others.push(job);
            }
        }
        Ok(others)
    }

    fn is_planned(&self, job: Job) -> bool {
        job.number < self.campaign.count(job.stage)
    }

    fn remove_job(&self, job: Job) -> Result<(), RunError> {
        let place = self.job_folder(job);
        // Another shard may be removing it too.
        if let Ok(_claim) = Claim::new(&place) {
            remove(&place.join(SWEEP_RECORD))?;
            remove_results(&place)?;
        }
        // This fails, as it should, if the folder holds anything of the user's.
        let _ = fs::remove_dir(&place);
        Ok(())
    }

    /// The campaign that is being run.
    pub fn campaign(&self) -> &Campaign {
        &self.campaign
    }

    /// The shard's simulations in one stage, finished or not.
    pub fn jobs(&self, stage: Stage) -> Vec<Job> {
        self.shard.jobs(&self.campaign, stage)
    }

    /// Whether the folder holds this job's finished results.
    pub fn is_finished(&self, job: Job) -> bool {
        self.finished_record(job).is_some()
    }

    pub(super) fn finished_record(&self, job: Job) -> Option<Record> {
        (self.record(job)).filter(|record| record.status == Status::Finished)
    }

    pub(super) fn job_folder(&self, job: Job) -> PathBuf {
        self.folder.join(job.to_string())
    }

    /// The job's record, unless it came from other inputs. A finished job whose results were deleted or damaged is pending
    /// again.
    pub(super) fn record(&self, job: Job) -> Option<Record> {
        let (place, blank) = (self.job_folder(job), self.blank_record(job));
        let record = Record::read(&place).filter(|record| record.inputs == blank.inputs)?;
        let is_lost = record.status == Status::Finished && !record.has_results_in(&place);
        Some(if is_lost { blank } else { record })
    }

    pub(super) fn blank_record(&self, job: Job) -> Record {
        Record {
            version: VERSION,
            inputs: self.campaign.plan.inputs(job).text(),
            status: Status::Pending,
            error: None,
            figures: Vec::new(),
            final_bytes: None,
            series_bytes: None,
            final_fingerprint: None,
        }
    }

    /// Refuses a campaign that reads a file from inside the folders that it writes.
    fn protect_inputs(&self) -> Result<(), RunError> {
        let stages = [Stage::States, Stage::Runs].map(|stage| self.folder.join(stage.name()));
        let stages: Vec<_> = stages.iter().flat_map(fs::canonicalize).collect();
        let mut files = self.campaign.plan.files.keys().flat_map(fs::canonicalize);
        match files.find(|file| stages.iter().any(|stage| file.starts_with(stage))) {
            Some(file) => Err(RunError::InputAmongResults(file)),
            None => Ok(()),
        }
    }

    /// The jobs that have a folder here, whether they belong to this campaign or to an earlier one.
    fn present(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for stage in [Stage::States, Stage::Runs] {
            let mut numbers: Vec<_> = self.names(stage).flat_map(|name| name.parse()).collect();
            numbers.sort_unstable();
            jobs.extend(numbers.into_iter().map(|number| Job { stage, number }));
        }
        jobs
    }

    fn names(&self, stage: Stage) -> impl Iterator<Item = String> {
        let entries = fs::read_dir(self.folder.join(stage.name())).into_iter();
        (entries.flatten().flatten()).flat_map(|entry| entry.file_name().into_string())
    }
}
