//! `granule sweep`.

mod group;
mod progress;

#[cfg(feature = "mpi")]
mod ranks;
mod workers;

use std::env;
use std::path::{Path, PathBuf};

use clap::Args;
use granule_format::SceneError;
use granule_run::SimdLevel;
use granule_study::{Campaign, Shard, Stage, Sweep};

use crate::work::{self, WorkArguments, simd_level};
use crate::{Status, messages};
use group::{ProcessGroup, SingleProcess};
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

pub fn sweep(arguments: &SweepArguments) -> anyhow::Result<Status> {
    let ranks = launched_ranks();
    if ranks <= 1 {
        return run_as_member(arguments, &SingleProcess);
    }
    #[cfg(feature = "mpi")]
    if arguments.shard.is_none() {
        return run_as_member(arguments, &ranks::Ranks::join()?);
    }
    let (cause, fix) = if cfg!(feature = "mpi") {
        ("`--shard` divides the runs too", "remove `--shard`")
    } else {
        let fix = "build it with `--features mpi`, or start separate processes with `--shard K/N`";
        ("Granule was built without MPI", fix)
    };
    let cause = format!("this is one of {ranks} MPI ranks, and {cause}");
    Err(SceneError::new(cause, fix).into())
}

fn prepare(arguments: &SweepArguments) -> anyhow::Result<(Sweep, PathBuf, SimdLevel)> {
    let simd = simd_level()?;
    let overrides: Vec<_> = arguments.set.iter().map(String::as_str).collect();
    let campaign = Campaign::load(&arguments.campaign, &overrides)?;
    let folder = (arguments.out.clone()).unwrap_or_else(|| Path::new("runs").join(campaign.name()));
    let shard = arguments.shard.unwrap_or(Shard::WHOLE);
    let sweep = Sweep::open(campaign, &folder, shard, arguments.work.existing())?;
    Ok((sweep, folder, simd))
}

fn run_as_member(arguments: &SweepArguments, group: &impl ProcessGroup) -> anyhow::Result<Status> {
    let Some((sweep, folder, simd)) = group.agree(prepare(arguments))? else {
        return Ok(Status::BadInput);
    };
    let (quiet, name) = (arguments.work.quiet, sweep.campaign().name());
    let threads = match arguments.work.threads {
        Some(threads) => threads.into(),
        None => (rayon::current_num_threads() / group.on_this_machine()).max(1),
    };
    work::stop_gently();
    let mut has_failed = false;
    for stage in [Stage::States, Stage::Runs] {
        let jobs = sweep.jobs(stage);
        let pending = jobs.iter().filter(|&&job| !sweep.is_finished(job)).count();
        if group.is_first() && !quiet && !jobs.is_empty() && work::verdict().is_continue() {
            let (all, kept) = (sweep.campaign().count(stage), jobs.len() - pending);
            let stage = stage.name();
            messages::note(&format!(
                "{name}: {pending} of {all} {stage} to do here, {kept} finished before"
            ));
        }
        // One rank among several cannot know how much of the work will be its own.
        let progress = StageProgress::new(stage, (group.size() == 1).then_some(pending), quiet);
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
    if let Some(tally) = tally.filter(|_| !quiet) {
        let (finished, failed, pending) = (tally.finished, tally.failed, tally.pending);
        let runs = format!("runs: {finished} finished, {failed} failed, {pending} pending");
        let table = folder.join("results.csv");
        messages::note(&format!("{runs}; results are in {}", table.display()));
    }
    Ok(if work::verdict().is_break() {
        Status::Interrupted
    } else if has_failed {
        Status::Failed
    } else {
        Status::Done
    })
}

/// The number of ranks that an MPI launcher started, this one included, as its environment tells.
fn launched_ranks() -> usize {
    let variables = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];
    let size = |name| env::var(name).ok()?.parse().ok();
    variables.into_iter().find_map(size).unwrap_or(1)
}
