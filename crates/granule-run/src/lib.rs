//! Running a Granule scene: stepping it, reading and steering it, and recording the results.
//!
//! A [`Simulation`] is a [`Scene`] with its files read and its particles placed. It can be stepped, read, steered, saved
//! and loaded. A [`Run`] records it in a folder of results, and [`Run::resume`] goes on from that folder's checkpoint.
//! `docs/library.md` is the manual, and `docs/commands.md` describes the folder.
//!
//! ```
//! use granule_run::{Scene, SimdLevel, Simulation};
//!
//! let text = r#"Scene(
//!     duration: 1.0,
//!     materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)},
//!     bodies: {"floor": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "ore")},
//!     particles: [List(material: "ore", items: [(position: (0, 0, 0.1), diameter: 0.01)])],
//! )"#;
//! let mut simulation = Simulation::new(Scene::parse("drop", text, ".", &[])?, SimdLevel::best())?;
//! simulation.advance(0.5)?;
//! let weight = 9.81 * simulation.particles()[0].mass;
//! assert!((simulation.body("floor")?.force.z + weight).abs() < 1e-3 * weight);
//!
//! simulation.remove_body("floor")?;
//! simulation.advance(0.1)?;
//! assert!(simulation.particles()[0].position.z < 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod additions;
mod arrays;
mod checkpoint;
mod engine;
mod error;
mod facts;
mod fields;
mod frames;
mod id_order;
mod measures;
mod model;
mod origin;
mod readings;
mod reductions;
mod run;
mod simulation;
mod snapshots;
mod steering;
mod surfaces;
mod tables;

pub use error::SimulationError;
pub use fields::SavedFields;
pub use granule_format::{Scene, SceneError};
pub use granule_mcp::SimdLevel;
pub use granule_results::{Claim, Existing, Fingerprint, Outcome, RunError};
pub use granule_setup::{JointOverview, Overview};
pub use readings::{ParticleState, Progress};
pub use run::{Recording, Run, Start, Summary};
pub use simulation::{BodyState, FieldsNow, Simulation};
pub use snapshots::{SavedSnapshots, Snapshot};
pub use surfaces::SurfaceMap;

// The crates whose types appear in this one's signatures.
pub use {glam, granule_geom, granule_measure, granule_world, serde_json};

/// Compiles and runs the example of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
