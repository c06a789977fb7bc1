//! The mixed complementarity problem of frictional contact, and its solvers.
//!
//! Given spheres with the velocities that they would have without contacts, find the impulses that stop them from
//! closing on each other, within Coulomb's cone and a bound on the rolling torque. A [`Subspace`] says which of the
//! velocities are unknowns.
//!
//! ```
//! use granule_mcp::glam::DVec3;
//! use granule_mcp::{Contact, ContactProblem, Identity, Solver, SolverSettings, Sphere, Twist};
//!
//! // A ball lands on rough ground while it moves sideways, and starts to roll at 5/7 of its speed.
//! let mut problem = ContactProblem::default();
//! let velocity = Twist { linear: DVec3::new(1.0, 0.0, -1.0), angular: DVec3::ZERO };
//! let ball = problem.add_sphere(Sphere::solid(0.01, 0.003, velocity));
//! let mut contact = Contact::new(DVec3::Z);
//! contact.friction = 0.5;
//! problem.add_contact(ball, None, contact);
//!
//! let solution = Solver::default().solve(&problem, &Identity, &SolverSettings::default())?;
//! assert!(solution.velocities[0].linear.abs_diff_eq(DVec3::X * 5.0 / 7.0, 1e-6));
//! # Ok::<(), granule_mcp::SolveError>(())
//! ```

pub mod conformance;
mod fast;
mod iteration;
mod multibody;
mod problem;
mod reduced;
mod reference;
mod rows;
mod settings;
mod solver;
mod subspace;

// Hidden because it is no part of a solver's API. It is here only so that all unsafe code is in one module.
#[doc(hidden)]
pub use fast::prefetch;
pub use multibody::{BodyContact, BodyPoint, JointRow};
pub use problem::{Contact, ContactProblem, Impulse, Pair, Problem, Sphere, Twist};
pub use rows::{ContactRows, WIDTH, set_bits};
pub use settings::{Backend, SimdLevel, SolverSettings};
pub use solver::{Solution, SolveError, SolveReport, Solver};
pub use subspace::{Identity, Image, Modes, RigidBody, Subspace};

// The crates whose types appear in this one's signatures.
pub use glam;
