//! From a Granule scene file to a finished run.
//!
//! This crate only gathers items from `granule-format`, `granule-run`, `granule-pack` and `granule-study`, under the
//! paths that they had in release 0.1.0. What has been added since is in those crates.
//!
//! ```
//! use granule_scene::{Scene, SimdLevel, Simulation};
//!
//! let scene = Scene::load("collapse", &["particles.0.count=100"])?;
//! assert_eq!(Simulation::new(scene, SimdLevel::best())?.overview().particles, 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use granule_format::{Example, Excerpt, Scene, SceneError};
pub use granule_io::WriteError;
pub use granule_pack::{
    Deformation, MinimiserKind, PackingJob, PackingProgress, PackingRequest, PackingStart,
    PackingSummary, StrainMode,
};
pub use granule_run::{
    Existing, JointOverview, Outcome, Overview, Progress, Run, RunError, SimdLevel, Simulation,
    Start, Summary,
};
pub use granule_study::{
    Assessment, Campaign, ClusterForce, CompareError, Comparison, Difference, ElasticRuns, Errors,
    Fit, HybridRequest, Job, JobReport, LoadErrors, ModeCount, MotionError, Pair, PositionErrors,
    RunErrors, Shard, ShardError, Stage, SurfaceError, Sweep, Tally, TimeSeries, TrainError,
    TrainedField, TrainedHybrid, TrainingRuns, compare,
};
