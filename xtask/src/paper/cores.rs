//! Keeping two cores busy, and never more.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

/// The number of runs at a time. It is fixed, so that timings are taken under the same load on every machine.
pub const RUNS_AT_ONCE: usize = 2;

/// Maps the items on [`RUNS_AT_ONCE`] threads, starting them in order.
pub fn in_parallel<I: Sync, T: Send + Sync>(items: &[I], map: impl Fn(&I) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let slots: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    let work = || {
        let claim = || next.fetch_add(1, Ordering::Relaxed);
        while let Some((item, slot)) = items.iter().zip(&slots).nth(claim()) {
            slot.get_or_init(|| map(item));
        }
    };
    thread::scope(|scope| {
        for _ in 0..RUNS_AT_ONCE {
            scope.spawn(work);
        }
    });
    slots.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// Locks a mutex even if an experiment panicked while it held the lock, since the others must go on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The cores that all experiments share.
#[derive(Default)]
pub struct Cores {
    /// The next thread in line holds this lock while it waits, so that work which needs every core is not overtaken for
    /// ever.
    queue: Mutex<()>,
    busy: Mutex<usize>,
    freed: Condvar,
}

impl Cores {
    /// Waits for `count` cores, and holds them through the work.
    pub fn occupy<T>(&self, count: usize, work: impl FnOnce() -> T) -> T {
        {
            let (_turn, busy) = (lock(&self.queue), lock(&self.busy));
            let waited = (self.freed).wait_while(busy, |busy| *busy + count > RUNS_AT_ONCE);
            *waited.unwrap_or_else(PoisonError::into_inner) += count;
        }
        let _reservation = Reservation { cores: self, count };
        work()
    }
}

/// Occupied cores, which are given back on drop, even if the work panics.
struct Reservation<'a> {
    cores: &'a Cores,
    count: usize,
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *lock(&self.cores.busy) -= self.count;
        self.cores.freed.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn nested_work_keeps_its_order_and_never_takes_a_third_core() {
        let (cores, busy) = (Cores::default(), AtomicUsize::new(0));
        let work = |&count: &usize| {
            cores.occupy(count, || {
                let before = busy.fetch_add(count, Ordering::SeqCst);
                assert!(before + count <= RUNS_AT_ONCE);
                thread::sleep(Duration::from_millis(5));
                busy.fetch_sub(count, Ordering::SeqCst);
                count
            })
        };
        let lists = [[1, 1, 2, 1], [1, 2, 1, 1], [2, 1, 1, 2]];
        assert_eq!(in_parallel(&lists, |list| in_parallel(list, work)), lists);
    }
}
