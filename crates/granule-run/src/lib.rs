//! Running a Granule scene: stepping it, measuring it, and recording the results.
//!
//! A [`Simulation`] is a [`Scene`] with its files read and its particles placed. Running it fills a folder with results,
//! and [`Run::resume`] goes on from the folder's checkpoint. `docs/commands.md` describes the folder.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use granule_run::{Existing, Outcome, Scene, SimdLevel, Simulation};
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

mod arrays;
mod build;
mod facts;
mod fields;
mod frames;
mod measures;
mod run;
mod snapshots;

pub use build::Simulation;
pub use fields::SavedFields;
pub use granule_format::{Scene, SceneError};
pub use granule_mcp::SimdLevel;
pub use granule_results::{Existing, Outcome, RunError};
pub use granule_setup::{JointOverview, Overview};
pub use run::{Progress, Run, Start, Summary};
pub use snapshots::{SavedSnapshots, Snapshot};
