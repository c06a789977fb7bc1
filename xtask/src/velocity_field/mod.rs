//! Velocity-field models of a pile and a blade, measured on runs that their training never saw. `reproduce-paper` and
//! `bench` share these runs. In every pair of runs or values, the reduced one comes first.

pub mod blade;
pub mod exits;
pub mod machines;
pub mod pile;
pub mod prediction;
pub mod surfaces;
pub mod training;

/// The seed of the first state that is tested on. No campaign uses this seed or any above it.
const UNSEEN_SEED: usize = 101;
