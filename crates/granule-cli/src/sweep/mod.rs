//! `granule sweep`.

mod board;
mod crew;
mod launch;
#[cfg(feature = "mpi")]
mod ranks;
mod workers;

use std::path::{Path, PathBuf};

use clap::Args;
use granule_run::SimdLevel;
use granule_study::{Campaign, Shard, Stage, Sweep};

use crate::Status;
use crate::messages::{self, Usage};
use crate::work::{self, WorkArguments, simd_level};
use board::Board;
use crew::{Alone, Crew};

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
    work: WorkArguments,
}

pub fn sweep(arguments: &SweepArguments) -> anyhow::Result<Status> {
    work::start(&arguments.work, || {
        let ranks = launch::ranks();
        if ranks <= 1 {
            return take_part(arguments, &Alone);
        }
        #[cfg(feature = "mpi")]
        if arguments.shard.is_none() {
            return take_part(arguments, &ranks::Ranks::join()?);
        }
        let (cause, fix) = if cfg!(feature = "mpi") {
            ("`--shard` divides the runs too", "remove `--shard`")
        } else {
            (
                "Granule was built without MPI",
                "build it with `--features mpi`, or start separate processes with `--shard K/N`",
            )
        };
        let cause = format!("this is one of {ranks} MPI ranks, and {cause}");
        let fix = fix.into();
        Err(Usage { cause, fix }.into())
    })
}

fn take_part(arguments: &SweepArguments, crew: &impl Crew) -> anyhow::Result<Status> {
    match crew.agree(prepare(arguments))? {
        Some((sweep, folder, simd)) => conduct(arguments, crew, &sweep, &folder, simd),
        None => Ok(Status::BadInput),
    }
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

fn conduct(
    arguments: &SweepArguments,
    crew: &impl Crew,
    sweep: &Sweep,
    folder: &Path,
    simd: SimdLevel,
) -> anyhow::Result<Status> {
    let (quiet, name) = (arguments.work.quiet, sweep.campaign().name());
    let threads = match arguments.work.threads {
        Some(threads) => threads.into(),
        None => (rayon::current_num_threads() / crew.on_this_machine()).max(1),
    };
    work::stop_gently();
    let mut has_failed = false;
    for stage in [Stage::States, Stage::Runs] {
        let jobs = sweep.jobs(stage);
        let pending = jobs.iter().filter(|&&job| !sweep.is_finished(job)).count();
        if crew.is_first() && !quiet && !jobs.is_empty() && work::verdict().is_continue() {
            let (all, kept) = (sweep.campaign().count(stage), jobs.len() - pending);
            let stage = stage.name();
            messages::note(&format!(
                "{name}: {pending} of {all} {stage} to do here, {kept} finished before"
            ));
        }
        // One rank among several cannot know how much of the work will be its own.
        let board = Board::new(stage, (crew.size() == 1).then_some(pending), quiet);
        let pools = workers::pools(threads, pending.div_ceil(crew.size()));
        let Some(pools) = crew.agree(pools)? else {
            return Ok(Status::Failed);
        };
        crew.deal(|ticket| {
            let next = || jobs.get(ticket()).copied();
            workers::drain(&pools, &next, sweep, simd, &board);
        });
        has_failed |= board.has_failed();
    }
    // `mpirun` ends every rank once one has failed, so none may leave before the table is written.
    let gathered = crew.is_first().then(|| sweep.gather()).transpose();
    let Some(tally) = crew.agree(gathered.map_err(Into::into))? else {
        return Ok(Status::Failed);
    };
    if let Some(tally) = tally.filter(|_| !quiet) {
        messages::note(&format!(
            "runs: {} finished, {} failed, {} pending; results are in {}",
            tally.finished,
            tally.failed,
            tally.pending,
            folder.join("results.csv").display()
        ));
    }
    Ok(if work::verdict().is_break() {
        Status::Interrupted
    } else if has_failed {
        Status::Failed
    } else {
        Status::Done
    })
}
