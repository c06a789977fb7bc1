//! The group of all ranks that `mpirun` or `srun` started.
//!
//! Results are exchanged through the shared file system. Messages only hand out jobs, so that a rank with short runs
//! takes more of them. MPI's own waits spin on a processor that a simulation could use, so long waits poll and sleep.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, ensure};
use granule_run::Fingerprint;
use mpi::Threading;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use super::group::ProcessGroup;

const POLL_INTERVAL: Duration = Duration::from_millis(5);

pub struct Ranks {
    universe: Universe,
    on_this_machine: usize,
}

impl Ranks {
    pub fn join() -> anyhow::Result<Self> {
        let (universe, threading) =
            mpi::initialize_with_threading(Threading::Serialized).context("cannot start MPI")?;
        ensure!(
            threading >= Threading::Serialized,
            "this MPI library takes calls from one thread only; use Open MPI, or `--shard K/N`"
        );
        let on_this_machine = universe.world().split_shared(0).size() as usize;
        Ok(Self {
            universe,
            on_this_machine,
        })
    }
}

impl ProcessGroup for Ranks {
    fn size(&self) -> usize {
        self.universe.world().size() as usize
    }

    fn on_this_machine(&self) -> usize {
        self.on_this_machine
    }

    fn rank(&self) -> usize {
        self.universe.world().rank() as usize
    }

    fn all_have(&self, own: Fingerprint) -> bool {
        let own = own.text().into_bytes();
        let mut all = vec![0_u8; own.len() * self.size()];
        (self.universe.world()).all_gather_into(&own[..], &mut all[..]);
        all.chunks(own.len()).all(|other| other == own)
    }

    fn agree<T>(&self, own: anyhow::Result<T>) -> anyhow::Result<Option<T>> {
        let (world, mut failed) = (self.universe.world(), vec![0_u8; self.size()]);
        world.all_gather_into(&u8::from(own.is_err()), &mut failed[..]);
        match failed.iter().position(|&flag| flag != 0) {
            Some(first) if first != world.rank() as usize => Ok(None),
            _ => own.map(Some),
        }
    }

    fn share_jobs(&self, work: impl FnOnce(&(dyn Fn() -> usize + Sync)) + Send) {
        let (world, next) = (self.universe.world(), AtomicUsize::new(0));
        let draw = || next.fetch_add(1, Ordering::Relaxed);
        let serve = || {
            while let Some((request, _)) = world.any_process().immediate_matched_probe() {
                let (_, status) = request.matched_receive::<u8>();
                world.process_at_rank(status.source_rank()).send(&draw());
            }
            thread::sleep(POLL_INTERVAL);
        };
        if self.is_first() {
            thread::scope(|scope| {
                let own = scope.spawn(|| work(&draw));
                while !own.is_finished() {
                    serve();
                }
            });
        } else {
            work(&|| {
                let world = SimpleCommunicator::world();
                world.process_at_rank(0).send(&0_u8);
                world.process_at_rank(0).receive::<usize>().0
            });
        }
        let mut barrier = world.immediate_barrier();
        while let Err(waiting) = barrier.test() {
            barrier = waiting;
            if self.is_first() {
                serve();
            } else {
                thread::sleep(POLL_INTERVAL);
            }
        }
    }
}
