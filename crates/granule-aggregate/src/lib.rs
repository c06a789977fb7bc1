//! Adaptive rigid aggregates: a step costs only what moves (Servin and Wang, section 3).
//!
//! Particles that barely move against each other are merged, and become *members* of a rigid frame. The frame moves
//! with the wall, belt or drum under them, or is a free rigid body. The step only sees the members that something may
//! touch. The members' contacts are frozen as *links* with their last impulses, which give the loads on walls and start
//! the trial solves that test whether the members are still in balance.
//!
//! ```
//! use granule_aggregate::glam::DVec3;
//! use granule_aggregate::granule_geom::Shape;
//! use granule_aggregate::granule_world::granule_contact::{Material, MaterialTable, Stiffness};
//! use granule_aggregate::granule_world::{self, Body, Motion, Particle, World};
//! use granule_aggregate::{Aggregates, Settings};
//!
//! let mut ore = Material::new(Stiffness::Linear(3000.0));
//! (ore.density, ore.friction, ore.rolling) = (Some(3700.0), 0.9, 0.3);
//! let mut world = World::new(granule_world::Settings::new(0.005), MaterialTable::new(vec![ore], &[])?)?;
//! let mut belt = Body::new(Shape::Plane { point: DVec3::ZERO, normal: DVec3::Z }, 0);
//! belt.motion = Motion::Belt { velocity: (DVec3::X * 0.1).into() };
//! world.add_body(belt)?;
//! world.add_particle(Particle::new(DVec3::Z * 0.005, 0.01, 0))?;
//!
//! let mut aggregates = Aggregates::new(Settings::default())?;
//! while world.time() < 2.0 {
//!     world.step(&mut aggregates)?;
//! }
//! assert_eq!(aggregates.level(&world), 1.0);
//! aggregates.publish(&mut world);
//! assert!(world.particles().all(|particle| particle.position.x > 0.19));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aggregates;
mod audit;
mod between_carriers;
mod bundle;
mod drive;
mod economy;
mod events;
mod extrusion;
mod forecast;
mod frame;
mod geometry;
mod grain;
mod grid;
mod link;
mod load_change;
mod loads;
mod members;
mod merge;
mod nearby;
mod outlets;
mod overload;
mod pace;
mod plug;
mod pushes;
mod settings;
mod sharing;
mod split;
mod state;
mod surfaces;
mod thresholds;
mod torques;
mod trial;
mod unforeseen;
mod wall_doubts;
mod wall_load;
mod watch;

pub use aggregates::Aggregates;
pub use audit::Audit;
pub use settings::{Bounds, ContactSplit, Merge, Settings, SettingsError, Trial};

// The crates whose types appear in this one's signatures.
pub use {glam, granule_geom, granule_mcp, granule_world};
