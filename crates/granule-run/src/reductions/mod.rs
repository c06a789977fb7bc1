//! From a scene's `reduction` key to the reduction that takes part in the world's steps.

pub(crate) mod aggregates;
pub(crate) mod velocity_field;
