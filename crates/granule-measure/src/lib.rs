//! Measures of a pile of spheres: its centre of mass, surface, slope and mixing, what flows
//! through it, and how far it lies from another. Lengths are in metres and angles in radians.
//!
//! ```
//! use granule_measure::glam::DVec3;
//! use granule_measure::{Ball, Surface};
//!
//! // A staircase of 1 cm balls that climbs by one ball for each ball along x.
//! let sites = (0..12).flat_map(|x| (0..4).flat_map(move |y| (0..=x).map(move |z| [x, y, z])));
//! let balls: Vec<Ball> = sites
//!     .map(|site| DVec3::from_array(site.map(f64::from)) * 0.01)
//!     .map(|position| Ball { position, diameter: 0.01, mass: 0.002 })
//!     .collect();
//!
//! let surface = Surface::new(&balls, DVec3::Z)?;
//! let slope = surface.slope(DVec3::X, |centre| centre.x < 0.08).unwrap();
//! assert!((slope.to_degrees() - 45.0).abs() < 1e-9);
//! # Ok::<(), granule_measure::MeasureError>(())
//! ```

mod ball;
mod batches;
mod bulk;
mod durations;
mod error;
mod facets;
mod fields;
mod flight;
mod grid;
mod height;
mod mixing;
mod network;
mod plan;
mod rigid;
mod segment;
mod slope;
mod subspace;
mod support;
mod surface;

pub use ball::{Ball, centre_of_mass};
pub use batches::standard_error;
pub use durations::Durations;
pub use error::MeasureError;
pub use facets::{Facets, Spot};
pub use fields::{Fields, Kernel, speed_error};
pub use flight::in_flight;
pub use grid::Grid;
pub use height::HeightMap;
pub use mixing::lacey_index;
pub use network::{Bond, Tensor, backbone};
pub use segment::{PathSegment, Zone};
pub use subspace::{SubspaceErrors, subspace_errors};
pub use support::Ground;
pub use surface::Surface;

// The crates whose types appear in this one's signatures.
pub use {glam, granule_geom};
