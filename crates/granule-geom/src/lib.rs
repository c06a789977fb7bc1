//! Shapes with their mass properties and contacts, periodic cells, and neighbour search: a tree for spheres that move a
//! long way in one step, and a hashed grid for things that stand still. Lengths are in metres.
//!
//! ```
//! use granule_geom::glam::DVec3;
//! use granule_geom::{MovingSphere, Shape, close_pairs};
//!
//! // Two spheres that are apart at both ends of the step, but meet on the way.
//! let spheres = [
//!     MovingSphere { centre: DVec3::ZERO, radius: 0.1, travel: DVec3::X * 2.0 },
//!     MovingSphere { centre: DVec3::X, radius: 0.1, travel: DVec3::ZERO },
//! ];
//! assert_eq!(close_pairs(&spheres), [[0, 1]]);
//!
//! let floor = Shape::Plane { point: DVec3::ZERO, normal: DVec3::Z };
//! assert_eq!(floor.touches(DVec3::new(3.0, 0.0, 0.25), 1.0)[0].distance, 0.25);
//! ```

mod aabb;
mod box_tree;
mod cell;
mod contact;
mod coplanar;
mod disjoint_sets;
mod error;
mod grid;
mod mass;
mod mesh;
mod nearest;
mod neighbours;
mod outline;
mod path;
mod pose;
pub mod quick;
mod region;
mod schedule;
mod shape;
mod sphere_fit;
mod tessellate;
mod touch;
mod weld;

pub use aabb::Aabb;
pub use box_tree::BoxTree;
pub use cell::Cell;
pub use contact::{ContactGeometry, StepTimes};
pub use disjoint_sets::DisjointSets;
pub use error::GeomError;
pub use grid::{GridRange, HashGrid};
pub use mass::MassProperties;
pub use mesh::Mesh;
pub use nearest::Touch;
pub use neighbours::{
    MovingSphere, Skin, SphereTree, close_pairs, close_pairs_in_order, sort_spatially,
};
pub use outline::{Abutment, Outline};
pub use path::closest_approach;
pub use pose::Pose;
pub use region::Region;
pub use schedule::Schedule;
pub use shape::Shape;
pub use sphere_fit::SphereFit;
pub use touch::Patch;

// The crates whose types appear in this one's signatures.
pub use glam;
