//! From a Granule scene to a world at time zero.
//!
//! Setting up reads the files that the scene names, chooses the time step, places the particles, and warns of the usual
//! mistakes. It takes no step and writes no file.
//!
//! ```
//! use granule_setup::{GranularSetup, StepHints};
//!
//! let mut scene = granule_format::Scene::load("collapse", &["particles.0.count=100"])?;
//! let setup = GranularSetup::new(&mut scene, granule_mcp::SimdLevel::best(), StepHints::default())?;
//! assert_eq!(setup.world.particle_count(), 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod additions;
mod air;
mod bodies;
mod clumps;
mod confines;
mod dense;
mod elastic;
mod file;
mod granular;
mod inspect;
mod joints;
mod linkage;
mod memory;
mod misspelt;
mod molecules;
mod overview;
mod room;
mod sample;
mod settings;
mod sources;
mod speeds;
mod timing;
mod wall;

pub use bodies::{body_motion, prescribed_bodies};
pub use elastic::ElasticBody;
pub use granular::{GranularSetup, StepHints};
pub use memory::MemoryBudget;
pub use overview::{JointOverview, Overview};
pub use settings::field_grid;
pub use timing::Timing;
