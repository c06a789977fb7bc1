//! The nonsmooth discrete element time step, with walls, machines, sources and sinks.
//!
//! ```
//! use granule_world::glam::DVec3;
//! use granule_world::granule_contact::{Material, MaterialTable, Stiffness};
//! use granule_world::granule_geom::Shape;
//! use granule_world::{Body, Particle, Resolved, Settings, World};
//!
//! let mut ore = Material::new(Stiffness::Linear(3000.0));
//! ore.density = Some(3700.0);
//! let mut world = World::new(Settings::new(0.005), MaterialTable::new(vec![ore], &[])?)?;
//! let floor = world.add_body(Body::new(Shape::Plane { point: DVec3::ZERO, normal: DVec3::Z }, 0))?;
//! world.add_particle(Particle::new(DVec3::new(0.0, 0.0, 0.1), 0.01, 0))?;
//!
//! while world.time() < 1.0 {
//!     world.step(&mut Resolved)?;
//! }
//! let weight: f64 = world.particles().map(|particle| 9.81 * particle.mass()).sum();
//! assert!((world.body_force(floor).z + weight).abs() < 1e-4 * weight);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`World`] is a few parts with one job each, and `step.rs` passes them through the phases of a step. A reduced model
//! takes part through [`Reduction`].

mod advance;
mod air;
mod assembly;
mod clock;
mod contacts;
mod control;
mod edit;
mod error;
mod history;
mod idle;
mod ledger;
mod observe;
mod particles;
mod physics;
mod reduction;
mod report;
mod save;
mod settings;
mod solve;
mod sources;
mod steer;
mod step;
mod surfaces;
mod survey;
mod world;

pub use air::{Air, AirLoad, WindGrid};
pub use control::StepLimit;
pub use error::{SetupError, StepError};
pub use granule_machine::{
    Attachment, Body, EngineTypes, Free, Goal, Joint, JointKind, JointReading, Motion, Motor,
    RigidState,
};
pub use granule_state::{State, StateError, Stored, stored};
pub use ledger::Energy;
pub use observe::ContactForce;
pub use particles::{Clump, Particle};
pub use reduction::{Other, Reduction, Reductions, Resolved, Seam, SolvedContact, conformance};
pub use report::{PhaseSeconds, StepReport};
pub use settings::{Scheme, Settings, suggested_time_step};
pub use sources::{Amount, Emitter, Fill, Ingredient, Passage, Rate, Sizes, Tally};
pub use surfaces::SurfaceContact;
pub use survey::Pinch;
pub use world::World;

// The crates whose types appear in this one's signatures.
pub use {glam, granule_contact, granule_geom, granule_mcp};

/// The number of items in one task for a thread. It is fixed, so that sums have the same order at any thread count.
const CHUNK: usize = 1024;
