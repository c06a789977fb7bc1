//! A campaign's folder: what it already holds, and what may be replaced.

use std::collections::HashMap;
use std::fs;
use std::path::{self, Path, PathBuf};
use std::sync::Mutex;

use granule_results::names::{FINAL, SUMMARY};
use granule_results::{Existing, RunError, has_results, remove_results, require_known_version};

use super::record::{RECORD, Record, Status, VERSION};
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
    /// By number, whether each state that this process has executed finished. Its record on disk is not reliable for
    /// that, since another shard may be rewriting it.
    pub(super) states: Mutex<HashMap<usize, bool>>,
}

impl Sweep {
    /// Opens `folder` for the campaign. Finished results with the same inputs are kept, whatever `existing` says.
    ///
    /// # Errors
    ///
    /// If the folder cannot be made, or holds other results that are to be kept.
    pub fn open(
        campaign: Campaign,
        folder: impl AsRef<Path>,
        shard: Shard,
        existing: Existing,
    ) -> Result<Self, RunError> {
        let given = folder.as_ref();
        let sweep = Self {
            campaign,
            folder: path::absolute(given).map_err(RunError::folder(given))?,
            shard,
            states: Mutex::default(),
        };
        sweep.protect_inputs()?;
        let refusal = |part: String| Err(RunError::OtherCampaign(given.join(part)));
        let runs = given.join(Stage::Runs.name());
        if existing == Existing::Keep && given.join(TABLE).exists() && !runs.exists() {
            return refusal(TABLE.to_owned());
        }
        for job in sweep.present() {
            let place = sweep.job_folder(job);
            require_known_version(&place.join(RECORD), VERSION)?;
            let is_planned = job.number < sweep.campaign.count(job.stage);
            // A job's record is written before its results, so looking in the other order cannot miss a job that has
            // begun.
            let is_used = has_results(&place) || place.join(RECORD).exists();
            if !is_used || (is_planned && sweep.record(job).is_some()) {
                continue;
            }
            if existing == Existing::Keep {
                return refusal(job.to_string());
            }
            if !is_planned {
                let _ = fs::remove_file(place.join(RECORD));
                remove_results(&place)?;
                // This fails, as it should, if the folder holds anything of the user's.
                let _ = fs::remove_dir(&place);
            }
        }
        fs::create_dir_all(&runs).map_err(RunError::folder(given))?;
        if shard == Shard::WHOLE {
            let names = sweep.names(Stage::States);
            for draft in names.filter(|name| name.starts_with(DRAFT)) {
                let _ = fs::remove_dir_all(sweep.folder.join(Stage::States.name()).join(draft));
            }
        }
        Ok(sweep)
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
        (self.record(job)).is_some_and(|record| record.status == Status::Finished)
    }

    pub(super) fn job_folder(&self, job: Job) -> PathBuf {
        self.folder.join(job.to_string())
    }

    /// The job's record, unless it came from other inputs. A finished job whose results were deleted is pending again.
    pub(super) fn record(&self, job: Job) -> Option<Record> {
        let (place, blank) = (self.job_folder(job), self.blank_record(job));
        let record = Record::read(&place).filter(|record| record.inputs == blank.inputs)?;
        let is_lost = record.status == Status::Finished
            && ![FINAL, SUMMARY].iter().all(|it| place.join(it).exists());
        Some(if is_lost { blank } else { record })
    }

    pub(super) fn blank_record(&self, job: Job) -> Record {
        Record {
            version: VERSION,
            inputs: self.campaign.plan.inputs(job).text(),
            status: Status::Pending,
            error: None,
            figures: Vec::new(),
        }
    }

    /// Refuses a campaign that reads a file from inside the folders that it writes.
    fn protect_inputs(&self) -> Result<(), RunError> {
        let stages = [Stage::States, Stage::Runs].map(|stage| self.folder.join(stage.name()));
        let stages: Vec<_> = stages.iter().flat_map(fs::canonicalize).collect();
        let mut files = self.campaign.plan.files.iter().flat_map(fs::canonicalize);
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
