//! Jammed packings and slow deformation of frictionless discs and spheres, by energy minimisation (Krijgsman and
//! Luding, "Simulating granular materials by energy minimization"). Any consistent units will do.
//!
//! ```
//! use granule_quasistatic::{Minimiser, Outcome, Packing};
//!
//! // Discs whose radii differ by up to a factor of two, in a periodic unit square.
//! let mut packing = Packing::<2>::random(300, 0.88, 2.0, 1)?;
//! assert_eq!(Minimiser::default().relax(&mut packing)?.outcome, Outcome::Jammed);
//! assert!(packing.state()?.coordination > 4.0);
//!
//! // Squeezed along x and stretched along y, it pushes back harder along x.
//! packing.deform([-0.01, 0.01])?;
//! Minimiser::default().relax(&mut packing)?;
//! let stress = packing.state()?.stress.0;
//! assert!(stress[0][0] > stress[1][1]);
//! # Ok::<(), granule_quasistatic::PackingError>(())
//! ```

mod contacts;
mod convergence;
mod error;
mod fast;
mod hessian;
mod memory;
mod minimiser;
mod moduli;
mod packing;
mod pressure;
mod saving;
mod soft;
mod state;
mod trust_region;
mod vector;
mod walls;

pub use convergence::{Outcome, Progress};
pub use error::PackingError;
pub use minimiser::{Method, Minimiser, Relaxation};
pub use moduli::Moduli;
pub use packing::Packing;
pub use soft::SoftParticles;
pub use state::State;
pub use walls::Wall;

// The crates whose types appear in this one's signatures.
pub use {glam, granule_contact, granule_geom, granule_measure, granule_state};
