//! A simulation with its recording and its threads, which stays usable after Ctrl-C and in a forked process.
//!
//! The state is handed to the pool for each call, and comes back when the work ends. So an interrupted call can return at once,
//! even in the middle of a long step, and the next call waits for that step.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::{mem, process};

use granule_run::{Recording, Simulation, SimulationError};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::fault::Fault;
use crate::worker;

pub struct State {
    pub simulation: Simulation,
    pub recording: Option<Recording>,
}

impl State {
    pub fn step(&mut self) -> Result<(), SimulationError> {
        match &mut self.recording {
            Some(recording) => recording.step(&mut self.simulation),
            None => self.simulation.step(),
        }
    }
}

enum Whereabouts {
    Here(Box<State>),
    AtWork(Receiver<Box<State>>),
}

pub struct Session {
    /// These are absent only while they are being handed over or dropped.
    parts: Option<(Whereabouts, ThreadPool)>,
    /// The process whose threads the pool has.
    process: u32,
}

impl Session {
    /// Builds a state on a new pool of this many threads.
    pub fn new(
        py: Python<'_>,
        threads: usize,
        build: impl FnOnce() -> Result<State, Fault> + Send + 'static,
    ) -> PyResult<Self> {
        let pool = worker::pool(threads)?;
        let state = worker::wait(py, &mut worker::start(&pool, build))??;
        Ok(Self {
            parts: Some((Whereabouts::Here(Box::new(state)), pool)),
            process: process::id(),
        })
    }

    /// The state, once any work that was interrupted has ended.
    fn state(&mut self, py: Python<'_>) -> PyResult<&mut State> {
        self.follow_fork()?;
        let (whereabouts, _) = self
            .parts
            .as_mut()
            .expect("a session has its parts between calls");
        loop {
            match whereabouts {
                Whereabouts::Here(state) => return Ok(state),
                Whereabouts::AtWork(receiver) => {
                    *whereabouts = Whereabouts::Here(worker::wait(py, receiver)?)
                }
            }
        }
    }

    /// Does work that uses no threads on the calling one, which spares waking the pool and moving the particles to its cache.
    pub fn call_here<T>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut State) -> Result<T, Fault>,
    ) -> PyResult<T> {
        let state = self.state(py)?;
        let result = catch_unwind(AssertUnwindSafe(|| work(state)));
        if let (Err(_), Some((whereabouts, _))) = (&result, &mut self.parts) {
            // The state never comes back, as after a panic on the pool.
            *whereabouts = Whereabouts::AtWork(channel().1);
        }
        Ok(result.map_err(|_| Fault::panicked())??)
    }

    /// Does work with the state on its pool.
    pub fn call<T: Send + 'static>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut State) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        self.state(py)?;
        let Some((Whereabouts::Here(mut state), pool)) = self.parts.take() else {
            unreachable!("the state has just been fetched");
        };
        let (sender, receiver) = channel();
        let mut result = worker::start(&pool, move || {
            let result = work(&mut state);
            drop(sender.send(state));
            result
        });
        self.parts = Some((Whereabouts::AtWork(receiver), pool));
        let result = worker::wait(py, &mut result)?;
        self.state(py)?;
        Ok(result?)
    }

    /// In a forked process, replaces the pool, whose threads were left behind, and leaves the recording to the parent.
    fn follow_fork(&mut self) -> Result<(), Fault> {
        match &mut self.parts {
            _ if self.process == process::id() => {}
            Some((Whereabouts::Here(state), pool)) => {
                mem::forget(mem::replace(
                    pool,
                    worker::pool(pool.current_num_threads())?,
                ));
                if let Some(recording) = state.recording.take() {
                    recording.disown(&mut state.simulation);
                }
                self.process = process::id();
            }
            _ => {
                let cause = "this process was forked while the simulation was at work";
                return Err(Fault::busy(cause, "fork between two calls, or pass a copy"));
            }
        }
        Ok(())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // In a forked process, dropping would wake threads that do not exist, and unlock the parent's folder.
        if self.process != process::id() {
            mem::forget(self.parts.take());
        }
    }
}
