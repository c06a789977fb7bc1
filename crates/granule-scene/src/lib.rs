//! From a Granule scene file to a finished run.
//!
//! A [`Scene`] is checked text. A [`Simulation`] is a scene with its files read and its particles placed. Running it
//! fills a folder with results, [`Run::resume`] goes on from its checkpoint, and [`compare()`] measures one such folder
//! against another. The format is described in `docs/scenes.md`, and the folder in `docs/commands.md`. A
//! [`PackingJob`] makes or deforms a jammed packing, as `docs/packings.md` describes. [`TrainingRuns`] fit a velocity
//! field to the fields that runs wrote, and [`ElasticRuns`] a Karhunen-Loève model to the runs of an elastic body.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use granule_scene::{Existing, Outcome, Scene, SimdLevel, Simulation};
//!
//! let text = r#"Scene(
//!     duration: 1.0,
//!     materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)},
//!     bodies: {"floor": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "ore")},
//!     particles: [List(material: "ore", items: [(position: (0, 0, 0.1), diameter: 0.01)])],
//! )"#;
//! let scene = Scene::parse("drop", text, ".", &["duration=0.5"])?;
//! let simulation = Simulation::new(scene, SimdLevel::best())?;
//!
//! let folder = tempfile::tempdir()?;
//! let summary = simulation.run(folder.path(), Existing::Keep, |_| ControlFlow::Continue(()))?;
//! assert_eq!((summary.outcome, summary.reached.time), (Outcome::Finished, 0.5));
//! assert!(folder.path().join("final.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod campaign;
mod compare;
mod error;
mod examples;
mod fields;
mod fingerprint;
mod format;
mod limits;
mod measures;
mod packing;
mod run;
mod scene;
mod snapshots;
mod text;
mod train;
mod validate;
mod version;
mod wording;

pub use build::{JointOverview, Overview, Simulation};
pub use campaign::{Campaign, Job, JobReport, Shard, ShardError, Stage, Sweep, Tally};
pub use compare::{
    CompareError, Comparison, Difference, MotionError, Pair, PositionErrors, SurfaceError, compare,
};
pub use error::{Excerpt, RunError, SceneError};
pub use examples::Example;
pub use granule_io::WriteError;
pub use granule_klt::{ClusterForce, ModeCount};
pub use granule_mcp::SimdLevel;
pub use packing::{
    Deformation, MinimiserKind, PackingJob, PackingProgress, PackingRequest, PackingStart,
    PackingSummary, StrainMode,
};
pub use run::{Existing, Outcome, Progress, Run, Start, Summary};
pub use scene::Scene;
pub use train::{
    Assessment, ElasticRuns, Errors, Fit, HybridRequest, LoadErrors, RunErrors, TimeSeries,
    TrainError, TrainedField, TrainedHybrid, TrainingRuns,
};
pub use wording::figure;
