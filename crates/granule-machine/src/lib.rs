//! Walls and machine parts: driven and free rigid bodies, their joints, and their contacts with each other.
//!
//! [`Machines`] holds them. For each step it [assembles](Machines::assemble) the rows that `granule_mcp` solves together
//! with the particles', and [advances](Machines::advance) as the solution says. `granule_world` does both for you.
//!
//! ```
//! use granule_machine::glam::DVec3;
//! use granule_machine::granule_geom::Shape;
//! use granule_machine::granule_mcp::Solution;
//! use granule_machine::{Body, Free, Machines, Moment, Motion};
//!
//! let mut ball = Body::new(Shape::Sphere { centre: DVec3::ZERO, radius: 0.1 }, 0);
//! ball.motion = Motion::Free(Free::default());
//! let (mut machines, now) = (Machines::default(), Moment::new(0.0, 0.1, DVec3::Z * -10.0));
//! let number = machines.add_body(ball, Some(7800.0), false, &now)?;
//!
//! // With no joint and no contact there is nothing to solve, and the ball falls.
//! let rigid = machines.assemble(&[], &now);
//! machines.advance(&rigid, &Solution::default(), &now, |_| 0.0, &mut 0.0);
//! assert!((machines.centre(number, &now).z + 0.1).abs() < 1e-12);
//! # Ok::<(), granule_machine::MachineError>(())
//! ```

mod assembly;
mod body;
mod constraint;
mod contacts;
mod error;
mod joint;
mod machines;
mod moment;
mod motion;
mod moving;
mod rigid;
mod running;
mod state;

use granule_geom::{Aabb, MassProperties, Pose};
use granule_mcp::{Impulse, Twist};
use granule_state::stored;

pub use assembly::{Attachment, RigidBodies, Work};
pub use body::{Body, PlacedBody};
pub use contacts::contact_of;
pub use error::MachineError;
pub use joint::{Goal, Joint, JointKind, JointReading, Motor};
pub use machines::Machines;
pub use moment::{Extrapolation, HalfStep, Moment, Toward};
pub use motion::{Free, Motion};
pub use rigid::{RigidState, Wrench};
pub use state::BodyState;

// The crates whose types appear in this one's signatures.
pub use {glam, granule_collide, granule_contact, granule_geom, granule_mcp, granule_state};

/// The marker by way of which poses, boxes, mass properties, twists and impulses are [`Stored`](granule_state::Stored). A type
/// with such fields is declared by `stored!(via EngineTypes: ...)`.
#[derive(Clone, Copy, Debug)]
pub struct EngineTypes;

stored!(foreign EngineTypes: Aabb { "min" => min, "max" => max });
stored!(foreign EngineTypes: Pose { "rotation" => rotation, "translation" => translation });
stored!(foreign EngineTypes: MassProperties { "mass" => mass, "centre" => centre, "inertia" => inertia });
stored!(foreign EngineTypes: Twist { "linear" => linear, "angular" => angular });
stored!(foreign EngineTypes: Impulse { "linear" => linear, "angular" => angular });
