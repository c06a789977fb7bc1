//! The group of processes that share one campaign: this one alone, or all ranks of an MPI job.

use std::sync::atomic::{AtomicUsize, Ordering};

use granule_run::Fingerprint;

/// A group of processes. All members must make the same calls of `all_have`, `agree` and `share_jobs`, in the same order.
pub trait ProcessGroup {
    fn size(&self) -> usize;

    /// The number of members that share this one's processors, itself included.
    fn on_this_machine(&self) -> usize;

    /// This member's number, counted from 0.
    fn rank(&self) -> usize;

    fn is_first(&self) -> bool {
        self.rank() == 0
    }

    /// Whether every member gave the same fingerprint.
    fn all_have(&self, own: Fingerprint) -> bool;

    /// Returns this member's value if no member has an error. Otherwise the first member with an error returns it and
    /// the others return `None`, so that only one error is printed.
    fn agree<T>(&self, own: anyhow::Result<T>) -> anyhow::Result<Option<T>>;

    /// Calls `work` with a function that draws the next job number, counted from 0 over all members. Returns when every
    /// member's `work` has returned. Only one thread at a time may draw a number.
    fn share_jobs(&self, work: impl FnOnce(&(dyn Fn() -> usize + Sync)) + Send);
}

/// The group that consists of this process alone.
pub struct SingleProcess;

impl ProcessGroup for SingleProcess {
    fn size(&self) -> usize {
        1
    }

    fn on_this_machine(&self) -> usize {
        1
    }

    fn rank(&self) -> usize {
        0
    }

    fn all_have(&self, _: Fingerprint) -> bool {
        true
    }

    fn agree<T>(&self, own: anyhow::Result<T>) -> anyhow::Result<Option<T>> {
        own.map(Some)
    }

    fn share_jobs(&self, work: impl FnOnce(&(dyn Fn() -> usize + Sync)) + Send) {
        let next = AtomicUsize::new(0);
        work(&|| next.fetch_add(1, Ordering::Relaxed));
    }
}
