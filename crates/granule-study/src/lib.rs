//! Work on many Granule runs: campaigns, training reduced models, and comparing.
//!
//! A [`Campaign`] varies a scene, and a [`Sweep`] runs the variations. [`compare()`] measures one run against another, and a
//! [`Verification`] gives a scene's results with their errors.
//! [`TrainingRuns`] fit a velocity field to runs of grains, and [`ElasticRuns`] a Karhunen-Loève model to runs of an
//! elastic body.
//!
//! ```
//! use granule_study::{Campaign, Stage};
//!
//! let campaign = Campaign::load("calibration", &["runs.vary=[Grid({\"seed\": [1, 2, 3]})]"])?;
//! // Each of the three seeds runs from both of the campaign's states.
//! assert_eq!(campaign.count(Stage::Runs), 6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod campaign;
mod compare;
mod train;
mod verify;

pub use campaign::{Campaign, Job, JobReport, Shard, ShardError, Stage, Sweep, Tally};
pub use compare::{
    CompareError, Comparison, Difference, MotionError, Pair, PositionErrors, SurfaceError, compare,
};
pub use granule_klt::{ClusterForce, ModeCount};
pub use train::{
    Assessment, ElasticRuns, Errors, Fit, HybridRequest, LoadErrors, RunErrors, TimeSeries,
    TrainError, TrainedField, TrainedHybrid, TrainingRuns,
};
pub use verify::{Estimate, Findings, Samples, Verification};
