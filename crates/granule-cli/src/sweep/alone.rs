//! The crew of a build without MPI: this one process.

use std::env;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::messages::Usage;

pub struct Crew;

impl Crew {
    /// Refuses to be one of several ranks, which would all write the same files.
    pub fn join() -> anyhow::Result<Self> {
        let ranks = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
            .into_iter()
            .find_map(|name| env::var(name).ok()?.parse::<usize>().ok());
        match ranks {
            Some(ranks @ 2..) => Err(Usage {
                cause: format!(
                    "this is one of {ranks} MPI ranks, and Granule was built without MPI"
                ),
                fix:
                    "build it with `--features mpi`, or start separate processes with `--shard K/N`"
                        .into(),
            }
            .into()),
            _ => Ok(Self),
        }
    }

    pub fn size(&self) -> usize {
        1
    }

    pub fn on_this_machine(&self) -> usize {
        1
    }

    pub fn is_first(&self) -> bool {
        true
    }

    pub fn agree<T>(&self, own: anyhow::Result<T>) -> anyhow::Result<Option<T>> {
        own.map(Some)
    }

    /// Gives `work` a source of tickets, which count from 0.
    pub fn deal(&self, work: impl FnOnce(&(dyn Fn() -> usize + Sync)) + Send) {
        let next = AtomicUsize::new(0);
        work(&|| next.fetch_add(1, Ordering::Relaxed));
    }
}
