//! `granule sweep`.

mod group;
mod launch;
mod progress;

#[cfg(feature = "mpi")]
mod ranks;
mod workers;

use std::path::{Path, PathBuf};

use clap::Args;
use granule_format::SceneError;
use granule_run::{Fingerprint, SimdLevel};
use granule_study::{Campaign, Shard, Stage, Sweep};

use crate::work::{WorkArguments, simd_level};
use crate::{Status, messages, signals};
use group::{ProcessGroup, SingleProcess};
use launch::Launch;
use progress::StageProgress;

#[derive(Args)]
#[command(
    mut_arg("force", |force| force.help("Replace the results in the folder that came from other inputs")),
)]
pub struct SweepArguments {
    /// A campaign file, or the name of a built-in campaign
    campaign: PathBuf,
    /// The folder for the results, by default `runs/` and the campaign's name
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Do only part K of N, with K counted from 0, as in a Slurm array
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Override one value of the scene in every state and run, as in duration=0.5; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    pub work: WorkArguments,
}

/// A campaign to run, whichever command asks for it.
pub struct Task<'a> {
    pub load: &'a (dyn Fn() -> Result<Campaign, SceneError> + Sync),
    /// The folder, by default `runs/` and the campaign's name.
    pub out: Option<&'a Path>,
    pub shard: Option<Shard>,
    pub work: &'a WorkArguments,
    /// What another command makes of the runs. That command then reports their warnings.
    pub sequel: Option<&'a (dyn Sequel + Sync)>,
}

/// Work that follows a campaign's runs. Only the first member of a group does it, while the sweep owns the folder.
pub trait Sequel {
    /// Removes what was made of the folder's earlier runs, before any is replaced.
    fn forget(&self, folder: &Path) -> anyhow::Result<()>;

    /// Makes its results, once every run has finished.
    fn conclude(&self, folder: &Path) -> anyhow::Result<()>;
}

pub fn sweep(arguments: &SweepArguments) -> anyhow::Result<Status> {
    let overrides = Vec::from_iter(arguments.set.iter().map(String::as_str));
    carry_out(&Task {
        load: &|| Campaign::load(&arguments.campaign, &overrides),
        out: arguments.out.as_deref(),
        shard: arguments.shard,
        work: &arguments.work,
        sequel: None,
    })
}

pub fn carry_out(task: &Task) -> anyhow::Result<Status> {
    const SEPARATE: &str =
        "`--shard K/N`, which is `--shard 0/1` for a task that has a campaign to itself";
    let (count, is_sharded) = match (Launch::of_this_process(), task.shard.is_some()) {
        (Launch::Alone, _) | (Launch::Tasks(_), true) => {
            return run_as_member(task, &SingleProcess);
        }
        (Launch::Ranks(count), is_sharded) => (Some(count), is_sharded),
        (Launch::Tasks(count), is_sharded) => (count, is_sharded),
    };
    let refuse = |cause: &str, fix: &str| {
        let count = count.map_or("several".to_owned(), |count| count.to_string());
        let cause = format!("this is one of {count} MPI ranks, and {cause}");
        Err(SceneError::new(cause, fix).into())
    };
    if is_sharded && cfg!(feature = "mpi") {
        return refuse("`--shard` divides the runs too", "remove `--shard`");
    }
    #[cfg(feature = "mpi")]
    {
        let ranks = ranks::Ranks::join()?;
        if count.is_none_or(|count| count == ranks.size()) {
            return run_as_member(task, &ranks);
        }
        let fix = format!(
            "start it with this MPI library's own `mpirun`, or start separate processes with {SEPARATE}"
        );
        refuse("the MPI library cannot reach the others", &fix)
    }
    #[cfg(not(feature = "mpi"))]
    refuse(
        "Granule was built without MPI",
        &format!("build it with `--features mpi`, or start separate processes with {SEPARATE}"),
    )
}

fn load(task: &Task) -> anyhow::Result<(Campaign, PathBuf, SimdLevel)> {
    let simd = simd_level()?;
    let campaign = (task.load)()?;
    let folder = (task.out).map_or_else(|| Path::new("runs").join(campaign.name()), Path::to_owned);
    Ok((campaign, folder, simd))
}

fn open(
    task: &Task,
    campaign: Campaign,
    folder: &Path,
    group: &impl ProcessGroup,
) -> anyhow::Result<Sweep> {
    let place = Fingerprint::of_text(&folder.display().to_string());
    if !group.all_have(campaign.fingerprint().and(place)) {
        let cause = "the MPI ranks would share their runs, but they differ in their campaign, its files or the folder";
        let fix =
            "give all ranks the same command, or start separate processes, each with `--shard 0/1`";
        return Err(SceneError::new(cause, fix).into());
    }
    let (shard, existing) = (task.shard.unwrap_or(Shard::WHOLE), task.work.existing());
    Ok(Sweep::open_exclusively(
        campaign,
        folder,
        shard,
        existing,
        group.rank(),
    )?)
}

fn run_as_member(task: &Task, group: &impl ProcessGroup) -> anyhow::Result<Status> {
    let Some((campaign, folder, simd)) = group.agree(load(task))? else {
        return Ok(Status::BadInput);
    };
    let Some(sweep) = group.agree(open(task, campaign, &folder, group))? else {
        return Ok(Status::BadInput);
    };
    let sequel = task.sequel.filter(|_| group.is_first());
    let Some(()) = group.agree(sequel.map_or(Ok(()), |sequel| sequel.forget(&folder)))? else {
        return Ok(Status::Failed);
    };
    let (quiet, name) = (task.work.quiet, sweep.campaign().name());
    let threads = match task.work.threads {
        Some(threads) => threads.into(),
        None => (rayon::current_num_threads() / group.on_this_machine()).max(1),
    };
    signals::stop_gently();
    let mut has_failed = false;
    for stage in [Stage::States, Stage::Runs] {
        let jobs = sweep.jobs(stage);
        let pending = jobs.iter().filter(|&&job| !sweep.is_finished(job)).count();
        if group.is_first() && !quiet && !jobs.is_empty() && signals::verdict().is_continue() {
            let (all, kept) = (sweep.campaign().count(stage), jobs.len() - pending);
            let stage = stage.name();
            messages::note(&format!(
                "{name}: {pending} of {all} {stage} to do here, {kept} finished before"
            ));
        }
        // One rank among several cannot know how much of the work will be its own.
        let progress = StageProgress::new(
            stage,
            (group.size() == 1).then_some(pending),
            quiet,
            task.sequel.is_none(),
        );
        let pools = workers::pools(threads, pending.div_ceil(group.size()));
        let Some(pools) = group.agree(pools)? else {
            return Ok(Status::Failed);
        };
        group.share_jobs(|next_number| {
            let next = || jobs.get(next_number()).copied();
            workers::run_jobs(&pools, &next, &sweep, simd, &progress);
        });
        has_failed |= progress.has_failed();
    }
    // `mpirun` ends every rank once one has failed, so none may leave before the table is written.
    let gathered = group.is_first().then(|| sweep.gather()).transpose();
    let Some(tally) = group.agree(gathered.map_err(Into::into))? else {
        return Ok(Status::Failed);
    };
    if let Some(sequel) = sequel
        && tally.is_some_and(|tally| tally.failed + tally.pending == 0)
    {
        sequel.conclude(&folder)?;
    } else if let Some(tally) = tally.filter(|_| !quiet) {
        let (finished, failed, pending) = (tally.finished, tally.failed, tally.pending);
        let runs = format!("runs: {finished} finished, {failed} failed, {pending} pending");
        let table = folder.join("results.csv");
        messages::note(&format!("{runs}; results are in {}", table.display()));
    }
    Ok(if signals::verdict().is_break() {
        Status::Interrupted
    } else if has_failed {
        Status::Failed
    } else {
        Status::Done
    })
}
