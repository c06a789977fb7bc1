//! Velocity-field models of a pile and a blade, measured on runs that their training never saw.
//! `reproduce-paper` and `bench` share these runs. Whatever comes in twos is reduced, then resolved.

pub mod blade;
pub mod cost;
pub mod exits;
pub mod pile;
pub mod prediction;
pub mod surfaces;
pub mod training;

use crate::granule::Job;

/// Of the first state that is tested on. No campaign uses it, or any above it.
const UNSEEN_SEED: usize = 101;

fn with_all(job: Job, assignments: &[&str]) -> Job {
    (assignments.iter()).fold(job, |job, assignment| job.set(assignment))
}
