//! Elastic bodies made of particles, with whole regions reduced to a few modes (Glösmann, "Reduction of discrete
//! element models by Karhunen–Loève transform: a hybrid model approach").
//!
//! [`Dynamics`] steps a [`Body`] in full. From [`Recording`]s of that, a [`Model`] learns the shapes in which its
//! calm regions move, and the hybrid then steps only their amplitudes and the particles that remain free. Either
//! becomes a [`CoupledBody`] to touch the grains and walls of a world, or a [`LoneBody`] in a world of its own.
//!
//! ```
//! use granule_klt::glam::DVec3;
//! use granule_klt::{Body, Drive, Dynamics, Model, Potential, Recording, Settings, Support, Training};
//!
//! // A chain that is shaken along its length at one end.
//! let positions = Vec::from_iter((0..40).map(|link| DVec3::X * f64::from(link)));
//! let mut chain = Body::new(positions, vec![1e-3; 40], Potential::Bonds { stiffness: 100.0, reach: 1.5 });
//! let drive = Drive::Sine { amplitude: DVec3::X * 0.1, frequency: 1.0 };
//! chain.supports.push(Support::new(vec![0], drive));
//!
//! let mut full = Dynamics::full(chain.clone(), &Settings::default())?;
//! let mut recording = Recording::new(chain.clone());
//! full.set_time_step(1e-3, 1.0)?;
//! for _ in 0..100 {
//!     full.advance(10)?;
//!     recording.add(full.time(), full.displacements(), full.velocities());
//! }
//!
//! let model = Model::train(&full, &[recording], &Training::default())?;
//! let mut hybrid = Dynamics::hybrid(chain, &model, &Settings::default())?;
//! hybrid.set_time_step(1e-3, 1.0)?;
//! hybrid.advance(1000)?;
//! assert!(hybrid.displacements()[39].distance(full.displacements()[39]) < 5e-3);
//! # Ok::<(), granule_klt::KltError>(())
//! ```

mod body;
mod coupled;
mod drive;
mod dynamics;
mod equations;
mod error;
mod fast;
mod integrator;
mod lone;
mod model;
mod monitor;
mod neighbours;
mod pairs;
mod piece;
mod projection;
mod relax;
mod series;
mod stability;
mod state;
mod support_shares;
mod survey;
mod train;
mod unknowns;
mod work;

pub use body::{Body, Relax, Support};
pub use coupled::CoupledBody;
pub use drive::Drive;
pub use dynamics::{Dynamics, Settings};
pub use error::KltError;
pub use granule_contact::Potential;
pub use integrator::Integrator;
pub use lone::LoneBody;
pub use model::Model;
pub use monitor::Trust;
pub use piece::Piece;
pub use survey::Survey;
pub use train::{Cluster, ClusterForce, ModeCount, Recording, Training};

// The crates whose types appear in this one's signatures.
pub use {glam, granule_contact, granule_geom, granule_io, granule_mcp, granule_world};
