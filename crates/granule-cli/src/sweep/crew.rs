//! The processes that share one sweep.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Every member must make the same calls of `agree` and `deal`, in the same order.
pub trait Crew {
    fn size(&self) -> usize;

    /// The members that share this one's processors, itself included.
    fn on_this_machine(&self) -> usize;

    fn is_first(&self) -> bool;

    /// This member's value, if every member has one. Otherwise the first to have failed keeps its error, and the rest
    /// get nothing, so that it is told once.
    fn agree<T>(&self, own: anyhow::Result<T>) -> anyhow::Result<Option<T>>;

    /// Gives `work` a source of tickets, which count from 0 over all members, and returns when every member's work has.
    /// One thread at a time may draw a ticket.
    fn deal(&self, work: impl FnOnce(&(dyn Fn() -> usize + Sync)) + Send);
}

/// This one process.
pub struct Alone;

impl Crew for Alone {
    fn size(&self) -> usize {
        1
    }

    fn on_this_machine(&self) -> usize {
        1
    }

    fn is_first(&self) -> bool {
        true
    }

    fn agree<T>(&self, own: anyhow::Result<T>) -> anyhow::Result<Option<T>> {
        own.map(Some)
    }

    fn deal(&self, work: impl FnOnce(&(dyn Fn() -> usize + Sync)) + Send) {
        let next = AtomicUsize::new(0);
        work(&|| next.fetch_add(1, Ordering::Relaxed));
    }
}
