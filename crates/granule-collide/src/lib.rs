//! From particles, bodies and their paths to the contacts of a time step.
//!
//! A contact exists before its sides touch, as a bound on how fast they may close. That is what allows steps in which a
//! particle moves a diameter. Each contact costs every sweep of the solver, so only those that may matter are kept.
//!
//! ```
//! use granule_collide::fearless_simd::Level;
//! use granule_collide::glam::DVec3;
//! use granule_collide::granule_geom::{Cell, StepTimes};
//! use granule_collide::{Rules, Search, SortedParticle, SpatialOrder};
//!
//! // The first sphere will cross the gap to the second within the step. The third is far away.
//! let sphere = |x: f64, speed: f64| SortedParticle::new(DVec3::X * x, DVec3::X * speed, 0.5, 1.0);
//! let particles = [sphere(0.0, 1.0), sphere(1.5, 0.0), sphere(9.0, 0.0)];
//! let rules = Rules::new(Cell::OPEN, StepTimes { step: 1.0, previous: 1.0, impulse: 1.0 }, 0.0, None, true);
//!
//! let (mut search, mut pairs) = (Search::default(), Vec::new());
//! search.begin(rules, &particles[..], 1.0);
//! search.find_candidates(&particles, &mut SpatialOrder::default(), false);
//! search.pairs(Level::new(), &particles, 0.5, &mut pairs, |first, second| [first, second]);
//! assert_eq!(pairs, [[0, 1]]);
//! assert_eq!(rules.between(&particles[0], &particles[1]).time_left, 0.5);
//! ```

mod body;
mod insertion;
mod lanes;
mod order;
mod pairs;
mod particle;
mod relax;
mod relax_clumps;
mod room;
mod rules;
mod seams;
mod search;
mod sift;
mod walls;

pub use body::BodyPath;
pub use insertion::InsertionRegion;
pub use lanes::GeometryLanes;
pub use order::SpatialOrder;
pub use pairs::{Overlaps, PairSummary};
pub use particle::{Paths, SortedParticle};
pub use room::Room;
pub use rules::Rules;
pub use search::Search;
pub use sift::sift;
pub use walls::{SAFE_TRAVEL, WallTouch, WallTouches};

// The crates whose types appear in this one's signatures.
pub use {fearless_simd, glam, granule_geom};

/// The number of items in one task for a thread. It is fixed, so that sums have the same order at any thread count.
const CHUNK: usize = 1024;
